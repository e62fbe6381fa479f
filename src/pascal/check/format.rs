//! `format('%5d', [n])`. The pattern must be a constant, and becomes a concatenation.

use nom::character::complete::{anychar, char, u16};
use nom::combinator::opt;
use nom::sequence::preceded;
use nom::{IResult, Parser};

use super::Checker;
use super::constants::{self, Constant};
use super::expressions::integer;
use super::string_procedures::UNFORMATTED;
use crate::pascal::errors::{Checked, unsupported};
use crate::pascal::tree::{self, ValueRange};
use crate::pascal::typed::Expr;
use crate::pmachine::library::Primitive;
use crate::pmachine::types::REAL;
use crate::source::syntax::MAX_NESTING;
use crate::source::{Diagnostic, Span, text};

const DEFAULT_DECIMALS: i64 = 2;

/// What follows a `%`.
struct Specifier {
    /// A negative one puts the blanks behind the text.
    width: Option<i64>,
    precision: Option<i64>,
    letter: char,
}

impl Checker<'_> {
    pub(super) fn format(&mut self, arguments: &[tree::Expr], span: Span) -> Checked<Expr> {
        let at = arguments[0].span;
        let pattern = self.pattern(&arguments[0])?;
        let tree::ExprKind::Brackets(values) = &arguments[1].kind else {
            return Err(Diagnostic::new(arguments[1].span, "expected values in `[ ]`"));
        };
        let mut values = values.iter();
        let mut parts = Vec::new();
        let mut plain = String::new();
        let mut rest = pattern.as_str();
        while let Some((before, after)) = rest.split_once('%') {
            plain += before;
            let (after, specifier) = specifier(after).map_err(|_| Diagnostic::new(at, "this pattern ends in a `%`"))?;
            rest = after;
            if specifier.letter == '%' {
                plain.push('%');
                continue;
            }
            let Some(ValueRange { low: value, high: None }) = values.next() else {
                return Err(Diagnostic::new(arguments[1].span, "the pattern wants more single values than these"));
            };
            parts.extend(self.plain_part(std::mem::take(&mut plain), at));
            parts.push(self.formatted(&specifier, value, at)?);
        }
        parts.extend(self.plain_part(plain + rest, at));
        if parts.len() > MAX_NESTING as usize {
            return Err(Diagnostic::new(at, "this pattern has too many parts: the limit is 10,000"));
        }
        self.joined(parts, span)
    }

    fn pattern(&mut self, written: &tree::Expr) -> Checked<String> {
        let value = self.unevaluated(written)?;
        let value = self.text_operand(value)?;
        if constants::is_known_only_at_run_time(&value) {
            return Err(Diagnostic::new(written.span, unsupported("patterns for `format` that are no constant")));
        }
        Ok(match constants::required(&value)? {
            Constant::Text(text) => text.iter().collect(),
            other => other.cell().map(|cell| cell.as_char()).into_iter().collect(),
        })
    }

    fn plain_part(&mut self, plain: String, span: Span) -> Option<Expr> {
        (!plain.is_empty()).then(|| self.string(plain.chars().collect(), span))
    }

    fn formatted(&mut self, specifier: &Specifier, written: &tree::Expr, pattern: Span) -> Checked<Expr> {
        let span = written.span;
        let value = self.expression(written)?;
        let number = |value| integer(value, span);
        let digits = number(specifier.precision.unwrap_or(1));
        let text = match (specifier.letter.to_ascii_lowercase(), specifier.precision) {
            ('d' | 'u', _) => self.library_call(Primitive::Digits, span, vec![value, digits, number(10)])?,
            ('x', _) => self.library_call(Primitive::Digits, span, vec![value, digits, number(16)])?,
            ('s', None) => self.text_operand(value)?,
            ('s', Some(_)) => self.library_call(Primitive::Left, span, vec![value, digits])?,
            ('g', None) => self.library_call(Primitive::General, span, vec![value])?,
            ('f', decimals) => {
                let real = self.assigned(value, REAL, span)?;
                let decimals = number(decimals.unwrap_or(DEFAULT_DECIMALS));
                self.library_call(Primitive::Str, span, vec![real, number(UNFORMATTED), decimals])?
            }
            (letter, _) => {
                let feature = format!("patterns with this {}", text::quoted(&format!("%{letter}")));
                return Err(Diagnostic::new(pattern, unsupported(&feature)));
            }
        };
        match specifier.width {
            Some(width) => self.library_call(Primitive::Justify, span, vec![text, number(width)]),
            None => Ok(text),
        }
    }
}

fn specifier(input: &str) -> IResult<&str, Specifier> {
    let (input, minus) = opt(char('-')).parse(input)?;
    let (input, width) = opt(u16.map(i64::from)).parse(input)?;
    let (input, precision) = opt(preceded(char('.'), u16.map(i64::from))).parse(input)?;
    let (rest, letter) = anychar(input)?;
    let width = width.map(|width| if minus.is_some() { -width } else { width });
    Ok((rest, Specifier { width, precision, letter }))
}
