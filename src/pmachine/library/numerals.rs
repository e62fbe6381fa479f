//! Between numbers and their text, as Free Pascal's `val` and `sysutils` go.

use nom::Parser;
use nom::character::complete::{char, digit0, one_of};
use nom::combinator::opt;

use crate::pmachine::types::Bounds;

/// The position of the first character that is wrong or missing. It counts from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slip(pub usize);

const SIGNIFICANT_DIGITS: usize = 15;

pub fn integer(text: &[char], allowed: Bounds) -> Result<i64, Slip> {
    let mut at = blanks(text);
    let is_negative = text.get(at) == Some(&'-');
    at += usize::from(matches!(text.get(at), Some('-' | '+')));
    let (radix, prefix) = match text[at..] {
        ['$' | 'x' | 'X', ..] => (16, 1),
        ['0', 'x' | 'X', ..] => (16, 2),
        ['&', ..] => (8, 1),
        ['%', ..] => (2, 1),
        _ => (10, 0),
    };
    at += prefix;
    if at == text.len() {
        return Err(Slip(at + 1));
    }
    let mut value = 0i64;
    for (position, character) in (at + 1..).zip(&text[at..]) {
        let digit = i64::from(character.to_digit(radix).ok_or(Slip(position))?);
        let digit = if is_negative { -digit } else { digit };
        value = value.checked_mul(radix.into()).and_then(|shifted| shifted.checked_add(digit)).ok_or(Slip(position))?;
    }
    if allowed.contains(value) { Ok(value) } else { Err(Slip(text.len())) }
}

pub fn real(text: &[char]) -> Result<f64, Slip> {
    let written: String = text[blanks(text)..].iter().collect();
    let sign = || opt(one_of::<_, _, ()>("+-"));
    let mut shape = (sign(), digit0, opt((char('.'), digit0)), opt((one_of("eE"), sign(), digit0)));
    let (rest, _) = shape.parse(written.as_str()).map_err(|_| Slip(1))?;
    let numeral = &written[..written.len() - rest.len()];
    let value = numeral.parse::<f64>().ok().filter(|value| value.is_finite() && rest.is_empty());
    value.ok_or(Slip(blanks(text) + numeral.len() + 1))
}

fn blanks(text: &[char]) -> usize {
    text.iter().take_while(|character| matches!(character, ' ' | '\t')).count()
}

/// A negative number in hexadecimal has 32 bits if it fits them.
pub fn digits(value: i64, count: usize, base: i64) -> String {
    let sign = if value < 0 { "-" } else { "" };
    match i32::try_from(value) {
        Ok(short) if base == 16 => format!("{short:0count$X}"),
        _ if base == 16 => format!("{value:0count$X}"),
        _ => format!("{sign}{:0count$}", value.unsigned_abs()),
    }
}

/// `floattostr`.
pub fn general(real: f64) -> String {
    let scientific = format!("{real:.*e}", SIGNIFICANT_DIGITS - 1);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or_default();
    match exponent.parse().unwrap_or(0i32) {
        _ if real == 0.0 => "0".to_owned(),
        -5..15 => scientific.parse().unwrap_or(real).to_string(),
        exponent => format!("{}E{exponent}", mantissa.trim_end_matches('0').trim_end_matches('.')),
    }
}
