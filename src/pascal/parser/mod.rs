//! Standard Pascal and the lecture's notation, one function for each rule.

mod common;
mod conditionals;
mod declarations;
mod expressions;
mod respelling;
mod statements;
mod tokens;
mod types;

pub use tokens::STANDARD_LEXICON;

use super::errors::Checked;
use super::mode::Directives;
use super::tree::{Phrase, Program, Term};
use crate::machine::term::Scheme;
use crate::source::lexer::{Kind, Lexicon, Token};
use crate::source::syntax::{Parsed, Tokens};
use crate::source::{Diagnostic, syntax};
use common::Closers;
use tokens::{LEXICON, NESTING_LEXICON, Scanned};

/// A program, and the lexicon under which its text makes sense.
pub struct Reading {
    pub program: Program,
    pub lexicon: &'static Lexicon,
    pub directives: Directives,
    /// It has `uses`, `{$mode}` or a literal that only Free Pascal knows.
    pub is_free_pascal: bool,
}

/// Comments nest in Free Pascal, but not in standard Pascal, so both readings are tried.
pub fn parse(text: &str) -> Checked<Reading> {
    or_further(read(text, &LEXICON), || read(text, &NESTING_LEXICON))
}

fn read(text: &str, lexicon: &'static Lexicon) -> Checked<Reading> {
    let Scanned { tokens, directives, has_free_pascal_literal } = tokens::scan(text, lexicon)?;
    let program = program(text, &tokens)?;
    let is_free_pascal = has_free_pascal_literal || directives.flavour.is_some() || !program.units.is_empty();
    Ok(Reading { program, lexicon, directives, is_free_pascal })
}

/// The first `length` bytes of `text` are an open term, and the rest is a program that declares its variables.
pub fn parse_term(text: &str, length: usize, scheme: Option<Scheme>) -> Checked<Term> {
    let declarations = parse(&(" ".repeat(length) + &text[length..]))?.program.block.declarations;
    let tokens = tokens::scan(&text[..length], &LEXICON)?.tokens;
    let reserved: Vec<Token<'_>> = tokens.iter().map(reserve_closer).collect();
    let closed = |closers| whole(&reserved, |input| statements::sequence(input, closers)).map(Phrase::Statements);
    let statements = || match tokens.iter().any(|token| closer(token).is_some()) {
        true => or_further(closed(Closers::IfAndWhile), || closed(Closers::AlsoFor)),
        false => closed(Closers::None),
    };
    let expression = || whole(&tokens, expressions::expression);
    // A call of a standard procedure reads as an expression too.
    let procedures = ["write", "writeln", "read", "readln", "new", "dispose", "inc", "dec"];
    let is_call = procedures.iter().any(|name| name.eq_ignore_ascii_case(tokens[0].text));
    let phrase = match scheme {
        Some(Scheme::L) => Phrase::Address(expression()?),
        Some(Scheme::R) => Phrase::Value(expression()?),
        None if !is_call => or_further(expression().map(Phrase::Value), statements)?,
        _ => statements()?,
    };
    Ok(Term { declarations, phrase })
}

fn whole<'a, T>(tokens: &'a [Token<'a>], parser: impl FnOnce(Tokens<'a>) -> Parsed<'a, T>) -> Checked<T> {
    syntax::parse(tokens, "the end of the term", |input| match parser(input)? {
        (rest, _) if rest.peek().kind != Kind::End => rest.expected("the end of the term"),
        parsed => Ok(parsed),
    })
}

/// The first reading that works. If neither does, the one that gets further is the one that was meant.
fn or_further<T>(first: Checked<T>, second: impl FnOnce() -> Checked<T>) -> Checked<T> {
    let Err(first) = first else { return first };
    second().map_err(|second| if second.span.start > first.span.start { second } else { first })
}

/// `fi` and `od` may close statements, with or without `for`, or they may be names.
fn program(text: &str, tokens: &[Token<'_>]) -> Checked<Program> {
    if let [end] = tokens[..] {
        return Err(Diagnostic::new(end.span, "the program is empty"));
    }
    let end = name_of_end(text, tokens);
    if !tokens.iter().any(|token| closer(token).is_some()) {
        return attempt(tokens, end, Closers::None);
    }
    let reserved: Vec<Token<'_>> = tokens.iter().map(reserve_closer).collect();
    let closed = or_further(attempt(&reserved, end, Closers::IfAndWhile), || attempt(&reserved, end, Closers::AlsoFor));
    if tokens.windows(3).any(declares_closer) {
        return or_further(closed, || attempt(tokens, end, Closers::None));
    }
    closed
}

fn attempt(tokens: &[Token<'_>], end: &str, closers: Closers) -> Checked<Program> {
    syntax::parse(tokens, end, |input| declarations::program(input, closers))
}

/// What a message calls the end of the tokens.
fn name_of_end(text: &str, tokens: &[Token<'_>]) -> &'static str {
    let behind = tokens.last().map_or(text, |end| &text[end.span.end as usize..]);
    if behind.trim_start().starts_with('.') { "the `.` that ends the program" } else { "the end of the file" }
}

fn closer(token: &Token<'_>) -> Option<&'static str> {
    ["fi", "od"].into_iter().find(|word| token.kind == Kind::Name && token.text.eq_ignore_ascii_case(word))
}

fn reserve_closer<'a>(token: &Token<'a>) -> Token<'a> {
    closer(token).map_or(*token, |text| Token { kind: Kind::Keyword, text, ..*token })
}

/// Whether the middle one of three tokens is a `fi` or `od` that stands where only a name can.
fn declares_closer(around: &[Token<'_>]) -> bool {
    let follows_opener =
        ["procedure", "function", "program", "label", "goto", "(", ",", ".."].contains(&around[0].text);
    let starts_item = [":", ",", "="].contains(&around[2].text);
    closer(&around[1]).is_some() && (follows_opener || starts_item)
}
