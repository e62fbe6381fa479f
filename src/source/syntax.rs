//! nom over tokens, with errors that point at the token where parsing could not go on.

use nom::error::{ErrorKind, ParseError};
use nom::{Err, IResult, Needed, Parser};

use super::lexer::{Kind, Token};
use super::{Diagnostic, Span, text};

/// How deep brackets, statements, operator chains and list literals may nest.
pub const MAX_NESTING: u32 = 10_000;
/// Levels that the frame around the nested part may take, such as a program's own `begin`.
const NESTING_GRACE: u32 = 8;

pub type Parsed<'a, T> = IResult<Tokens<'a>, T, SyntaxError<'a>>;

/// The tokens still to be parsed. The last of `all` is an `End` token, which is never consumed.
#[derive(Clone, Copy, Debug)]
pub struct Tokens<'a> {
    all: &'a [Token<'a>],
    at: usize,
    depth: u32,
}

impl<'a> Tokens<'a> {
    pub fn new(all: &'a [Token<'a>]) -> Self {
        Self { all, at: 0, depth: 0 }
    }

    pub fn peek(self) -> &'a Token<'a> {
        &self.all[self.at]
    }

    pub fn advance(self) -> Self {
        Self { at: (self.at + 1).min(self.all.len() - 1), ..self }
    }

    /// Whether this keyword or symbol comes next.
    pub fn sees(self, text: &str) -> bool {
        matches!(self.peek().kind, Kind::Keyword | Kind::Symbol) && self.peek().text == text
    }

    /// Whether this word comes next, in any letter case, as an ordinary name.
    pub fn sees_name(self, word: &str) -> bool {
        self.peek().kind == Kind::Name && self.peek().text.eq_ignore_ascii_case(word)
    }

    /// What was consumed since `start`.
    pub fn since(self, start: Self) -> Span {
        start.peek().span.to(self.all[self.at.saturating_sub(1).max(start.at)].span)
    }

    /// An error that lets an alternative be tried.
    pub fn expected<T>(self, what: &'static str) -> Parsed<'a, T> {
        Err(Err::Error(SyntaxError { at: self, problem: Problem::Expected(what) }))
    }

    /// An error that ends parsing.
    pub fn reject<T>(self, message: impl Into<String>) -> Parsed<'a, T> {
        Err(Err::Failure(SyntaxError { at: self, problem: Problem::Rejected(message.into()) }))
    }

    /// Fails if a tree that starts here has grown higher than the limit.
    pub fn within_nesting(self, levels: u32) -> Parsed<'a, ()> {
        if levels > MAX_NESTING + NESTING_GRACE {
            return self.reject("this is nested too deeply: the limit is 10,000 levels");
        }
        Ok((self, ()))
    }
}

#[derive(Debug)]
pub struct SyntaxError<'a> {
    at: Tokens<'a>,
    problem: Problem,
}

#[derive(Debug)]
enum Problem {
    Expected(&'static str),
    ExpectedToken(&'static str),
    Rejected(String),
}

impl<'a> ParseError<Tokens<'a>> for SyntaxError<'a> {
    fn from_error_kind(at: Tokens<'a>, _: ErrorKind) -> Self {
        Self { at, problem: Problem::Expected("something else") }
    }

    fn append(_: Tokens<'a>, _: ErrorKind, other: Self) -> Self {
        other
    }

    fn or(self, other: Self) -> Self {
        if self.at.at > other.at.at { self } else { other }
    }
}

/// Runs `parser` over `tokens`. `end` names the end of the input in a message.
pub fn parse<'a, T>(
    tokens: &'a [Token<'a>],
    end: &str,
    parser: impl FnOnce(Tokens<'a>) -> Parsed<'a, T>,
) -> Result<T, Diagnostic> {
    let error = match parser(Tokens::new(tokens)) {
        Ok((_, tree)) => return Ok(tree),
        Err(Err::Error(error) | Err::Failure(error)) => error,
        Err(Err::Incomplete(_)) => SyntaxError::from_error_kind(Tokens::new(tokens), ErrorKind::Eof),
    };
    let token = error.at.peek();
    let found = if token.kind == Kind::End { end.to_owned() } else { text::quoted(token.text) };
    let message = match error.problem {
        Problem::Expected(what) => format!("expected {what}, found {found}"),
        Problem::ExpectedToken(text) => format!("expected `{text}`, found {found}"),
        Problem::Rejected(message) => message,
    };
    Err(Diagnostic::new(token.span, message))
}

/// This keyword or symbol.
pub fn token<'a>(text: &'static str) -> impl Fn(Tokens<'a>) -> Parsed<'a, Span> + Copy {
    move |input| match input.sees(text) {
        true => Ok((input.advance(), input.peek().span)),
        false => Err(Err::Error(SyntaxError { at: input, problem: Problem::ExpectedToken(text) })),
    }
}

/// Any of these keywords or symbols. An error asks for `what`.
pub fn any_token<'a>(texts: &'static [&str], what: &'static str) -> impl Fn(Tokens<'a>) -> Parsed<'a, &'a str> + Copy {
    move |input| match texts.iter().any(|text| input.sees(text)) {
        true => Ok((input.advance(), input.peek().text)),
        false => input.expected(what),
    }
}

pub fn of_kind<'a>(kind: Kind, what: &'static str) -> impl Fn(Tokens<'a>) -> Parsed<'a, Token<'a>> + Copy {
    move |input| if input.peek().kind == kind { Ok((input.advance(), *input.peek())) } else { input.expected(what) }
}

pub fn integer(input: Tokens<'_>) -> Parsed<'_, i64> {
    let (rest, digits) = of_kind(Kind::Integer, "a number")(input)?;
    let parsed = digits.text.strip_prefix('$').map_or_else(|| digits.text.parse(), |hex| i64::from_str_radix(hex, 16));
    match parsed {
        Ok(value) => Ok((rest, value)),
        Err(_) => input.reject("this number is too large: integers have 64 bits"),
    }
}

/// One or more items. After a separator, an item must follow.
pub fn separated<'a, T>(
    separator: &'static str,
    mut item: impl Parser<Tokens<'a>, Output = T, Error = SyntaxError<'a>>,
) -> impl FnMut(Tokens<'a>) -> Parsed<'a, Vec<T>> {
    move |input| {
        let (mut input, first) = item.parse(input)?;
        let mut items = vec![first];
        while input.sees(separator) {
            let (rest, next) = nom::combinator::cut(|input| item.parse(input)).parse(input.advance())?;
            items.push(next);
            input = rest;
        }
        Ok((input, items))
    }
}

/// Runs `parser` one level deeper. Every recursive rule goes through here, so recursion is bounded.
pub fn nested<'a, T>(input: Tokens<'a>, parser: impl FnOnce(Tokens<'a>) -> Parsed<'a, T>) -> Parsed<'a, T> {
    input.within_nesting(input.depth)?;
    let (rest, tree) = parser(Tokens { depth: input.depth + 1, ..input })?;
    Ok((Tokens { depth: input.depth, ..rest }, tree))
}

impl<'a> nom::Input for Tokens<'a> {
    type Item = &'a Token<'a>;
    type Iter = std::slice::Iter<'a, Token<'a>>;
    type IterIndices = std::iter::Enumerate<Self::Iter>;

    fn input_len(&self) -> usize {
        self.all.len() - self.at
    }

    fn take(&self, count: usize) -> Self {
        Self { all: &self.all[..self.at + count], ..*self }
    }

    fn take_from(&self, count: usize) -> Self {
        Self { at: self.at + count, ..*self }
    }

    fn take_split(&self, count: usize) -> (Self, Self) {
        (self.take_from(count), self.take(count))
    }

    fn position<P: Fn(Self::Item) -> bool>(&self, predicate: P) -> Option<usize> {
        self.iter_elements().position(predicate)
    }

    fn iter_elements(&self) -> Self::Iter {
        self.all[self.at..].iter()
    }

    fn iter_indices(&self) -> Self::IterIndices {
        self.iter_elements().enumerate()
    }

    fn slice_index(&self, count: usize) -> Result<usize, Needed> {
        if count <= self.input_len() { Ok(count) } else { Err(Needed::Unknown) }
    }
}
