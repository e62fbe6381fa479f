//! What all the rules share.

use crate::pascal::errors;
use crate::pascal::tree::Name;
use crate::source::lexer::Kind;
use crate::source::syntax::{Parsed, Tokens, of_kind};

/// Which statements are closed by `fi` and `od`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Closers {
    None,
    IfAndWhile,
    AlsoFor,
}

pub fn name(input: Tokens<'_>) -> Parsed<'_, Name> {
    let (rest, token) = of_kind(Kind::Name, "a name")(input)?;
    Ok((rest, Name { text: token.text.into(), span: token.span }))
}

/// A name, or a number without its leading zeros.
pub fn label(input: Tokens<'_>) -> Parsed<'_, Name> {
    if sees_a_name(input) {
        return name(input);
    }
    let (rest, token) = of_kind(Kind::Integer, "a label")(input)?;
    let digits = token.text.trim_start_matches('0');
    let text = if digits.is_empty() { "0" } else { digits };
    Ok((rest, Name { text: text.into(), span: token.span }))
}

pub fn sees_a_name(input: Tokens<'_>) -> bool {
    input.peek().kind == Kind::Name
}

/// Whether one of these keywords or symbols comes next.
pub fn sees_any(input: Tokens<'_>, texts: &[&str]) -> bool {
    texts.iter().any(|text| input.sees(text))
}

pub fn unsupported<'a, T>(input: Tokens<'a>, feature: &str) -> Parsed<'a, T> {
    input.reject(errors::unsupported(feature))
}
