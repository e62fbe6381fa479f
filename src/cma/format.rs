//! The formats of `printf`. The compiler checks arguments against them, and the machine prints by them.

use nom::bytes::complete::take_while;
use nom::character::complete::{char, digit0, digit1};
use nom::combinator::{opt, recognize};
use nom::sequence::preceded;
use nom::{IResult, Parser};

use crate::source::text;

/// The greatest width or precision.
pub const MAX_WIDTH: usize = 65_535;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece<'a> {
    Text(&'a [u8]),
    Conversion(Conversion),
}

/// One `%…`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conversion {
    flags: Vec<u8>,
    pub width: Option<Amount>,
    pub precision: Option<Amount>,
    letter: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Amount {
    Written(i32),
    /// `*`: an argument gives it.
    Passed,
}

/// What a format takes an argument for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    Number,
    String,
    Pointer,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum FormatError {
    #[error("the format ends in the middle of a `%`")]
    Unfinished,
    #[error("`%{}` is unsupported: printf knows %d, %i, %u, %x, %X, %o, %c, %s, %p and %%", text::visible(char::from(*.0)))]
    Unsupported(u8),
    #[error("a width or a precision may be 65535 at most")]
    TooWide,
}

/// A format ends at its first zero.
pub fn pieces(format: &[u8]) -> Result<Vec<Piece<'_>>, FormatError> {
    let mut input = format.split(|&byte| byte == 0).next().unwrap_or_default();
    let mut pieces = Vec::new();
    while let Some(at) = input.iter().position(|&byte| byte == b'%') {
        pieces.push(Piece::Text(&input[..at]));
        let (rest, conversion) = conversion(&input[at + 1..]).map_err(|_| FormatError::Unfinished)?;
        pieces.push(match conversion.letter {
            b'%' => Piece::Text(b"%"),
            b'd' | b'i' | b'u' | b'x' | b'X' | b'o' | b'c' | b's' | b'p' => Piece::Conversion(conversion),
            letter => return Err(FormatError::Unsupported(letter)),
        });
        input = rest;
    }
    pieces.push(Piece::Text(input));
    Ok(pieces)
}

/// The arguments that a format takes, in order.
pub fn arguments(format: &[u8]) -> Result<Vec<Argument>, FormatError> {
    let mut arguments = Vec::new();
    for piece in pieces(format)? {
        let Piece::Conversion(conversion) = piece else { continue };
        for amount in [conversion.width, conversion.precision].into_iter().flatten() {
            match amount {
                Amount::Passed => arguments.push(Argument::Number),
                Amount::Written(amount) if amount as usize > MAX_WIDTH => return Err(FormatError::TooWide),
                Amount::Written(_) => {}
            }
        }
        arguments.push(conversion.argument());
    }
    Ok(arguments)
}

fn conversion(input: &[u8]) -> IResult<&[u8], Conversion> {
    let star = || recognize(char('*'));
    let (input, flags) = take_while(|byte| b"-+ 0#".contains(&byte))(input)?;
    let (input, width) = opt(star().or(digit1).map(amount)).parse(input)?;
    let (input, precision) = opt(preceded(char('.'), star().or(digit0).map(amount))).parse(input)?;
    // `sizeof` is printed with `%zu` or `%lu`, and every integer has one size here.
    let (input, _) = take_while(|byte| b"lz".contains(&byte))(input)?;
    let (input, letter) = nom::number::complete::u8(input)?;
    Ok((input, Conversion { flags: flags.to_vec(), width, precision, letter }))
}

fn amount(written: &[u8]) -> Amount {
    let append = |amount: i32, digit: &u8| amount.saturating_mul(10).saturating_add((digit - b'0').into());
    if written == b"*" { Amount::Passed } else { Amount::Written(written.iter().fold(0, append)) }
}

impl Conversion {
    pub fn argument(&self) -> Argument {
        match self.letter {
            b's' => Argument::String,
            b'p' => Argument::Pointer,
            _ => Argument::Number,
        }
    }

    fn has(&self, flag: u8) -> bool {
        self.flags.contains(&flag)
    }

    /// `text` with blanks to fill the width. A negative width puts them on the right.
    pub fn padded(&self, text: &[u8], width: i32) -> Vec<u8> {
        let blanks = vec![b' '; (width.unsigned_abs() as usize).saturating_sub(text.len())];
        if self.has(b'-') || width < 0 { [text, &blanks].concat() } else { [&blanks, text].concat() }
    }

    pub fn number(&self, value: i32, width: i32, precision: Option<usize>) -> Vec<u8> {
        let digits = match self.letter {
            b'c' => return self.padded(&[value as u8], width),
            _ if value == 0 && precision == Some(0) => String::new(),
            b'u' => (value as u32).to_string(),
            b'x' => format!("{value:x}"),
            b'X' => format!("{value:X}"),
            b'o' => format!("{value:o}"),
            _ => value.unsigned_abs().to_string(),
        };
        let prefix = self.prefix(value);
        let zero_padded = if self.has(b'0') && !self.has(b'-') { width.max(0) as usize } else { 0 };
        let least = precision.unwrap_or(zero_padded.saturating_sub(prefix.len()));
        self.padded(format!("{prefix}{digits:0>least$}").as_bytes(), width)
    }

    fn prefix(&self, value: i32) -> &'static str {
        let names_base = self.has(b'#') && value != 0;
        match self.letter {
            b'd' | b'i' | b'p' if value < 0 => "-",
            b'd' | b'i' if self.has(b'+') => "+",
            b'd' | b'i' if self.has(b' ') => " ",
            b'x' if names_base => "0x",
            b'X' if names_base => "0X",
            b'o' if names_base => "0",
            _ => "",
        }
    }
}
