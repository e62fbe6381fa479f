//! The expressions of `print`, `watch`, `origin` and conditions: their syntax.

use nom::Parser;
use nom::combinator::cut;
use nom::sequence::terminated;

use crate::machine::view::Scalar;
use crate::source::lexer::{self, Kind, Lexicon};
use crate::source::syntax::{self, Parsed, Tokens, integer, of_kind, separated, token};
use crate::source::text;

/// It also bounds their nesting, so that no thread's stack is too small for them.
const MAX_TOKENS: usize = 200;

const WITH_CHARACTERS: Lexicon = Lexicon {
    line_comments: &[],
    block_comments: &[],
    keywords: &["and", "or", "not", "div", "mod"],
    symbols: &[
        "==", "!=", "/=", "<>", "<=", ">=", "&&", "||", "=", "<", ">", "+", "-", "*", "/", "%", "(", ")", "[", "]",
        ",", ".", "^", "@",
    ],
    ignore_case: true,
    pascal_literals: true,
    nests_comments: false,
};
const WITH_PRIMES: Lexicon = Lexicon { pascal_literals: false, ..WITH_CHARACTERS };

#[derive(Clone, Debug, PartialEq)]
pub struct Expression {
    pub text: String,
    pub term: Term,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Constant(Scalar),
    Name(String),
    /// `S[address]`.
    Cell(Box<Term>),
    Object(u64),
    Index(Box<Term>, Vec<Term>),
    Field(Box<Term>, String),
    Dereference(Box<Term>),
    Not(Box<Term>),
    Binary(Operator, Box<Term>, Box<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

const COMPARISON_LEVEL: u8 = 2;

impl std::str::FromStr for Expression {
    type Err = String;

    fn from_str(written: &str) -> Result<Self, String> {
        let complaint = |error: crate::source::Diagnostic| format!("in {}: {}", text::quoted(written), error.message);
        let read = |lexicon| {
            let tokens = lexer::tokenize(written, 0, lexicon).map_err(complaint)?;
            if tokens.len() > MAX_TOKENS {
                return Err(format!("an expression may have {MAX_TOKENS} parts at most"));
            }
            syntax::parse(&tokens, "its end", |input| terminated(whole, of_kind(Kind::End, "an operator")).parse(input))
                .map_err(complaint)
        };
        let term = read(&WITH_CHARACTERS).or_else(|error| read(&WITH_PRIMES).map_err(|_| error))?;
        Ok(Self { text: text::printable(written.trim()).into_owned(), term })
    }
}

impl Term {
    /// The plain names in it.
    pub fn names(&self) -> Vec<&str> {
        match self {
            Term::Name(name) => vec![name],
            Term::Constant(_) | Term::Object(_) => Vec::new(),
            Term::Cell(inner) | Term::Field(inner, _) | Term::Dereference(inner) | Term::Not(inner) => inner.names(),
            Term::Index(array, indices) => indices.iter().chain([&**array]).flat_map(Term::names).collect(),
            Term::Binary(_, left, right) => [left.names(), right.names()].concat(),
        }
    }
}

fn whole(input: Tokens<'_>) -> Parsed<'_, Term> {
    cut(|input| operators(input, 0)).parse(input)
}

fn infix(input: Tokens<'_>) -> Option<(u8, Operator)> {
    Some(match Some(input.peek()).filter(|token| matches!(token.kind, Kind::Symbol | Kind::Keyword))?.text {
        "or" | "||" => (0, Operator::Or),
        "and" | "&&" => (1, Operator::And),
        "==" | "=" => (COMPARISON_LEVEL, Operator::Equal),
        "!=" | "/=" | "<>" => (COMPARISON_LEVEL, Operator::Unequal),
        "<" => (COMPARISON_LEVEL, Operator::Less),
        "<=" => (COMPARISON_LEVEL, Operator::AtMost),
        ">" => (COMPARISON_LEVEL, Operator::Greater),
        ">=" => (COMPARISON_LEVEL, Operator::AtLeast),
        "+" => (3, Operator::Add),
        "-" => (3, Operator::Subtract),
        "*" => (4, Operator::Multiply),
        "/" | "div" => (4, Operator::Divide),
        "%" | "mod" => (4, Operator::Remainder),
        _ => return None,
    })
}

fn operators(input: Tokens<'_>, lowest: u8) -> Parsed<'_, Term> {
    let (mut input, mut left) = operand(input)?;
    while let Some((level, operator)) = infix(input).filter(|(level, _)| *level >= lowest) {
        let (rest, right) = operators(input.advance(), level + 1)?;
        (input, left) = (rest, Term::Binary(operator, Box::new(left), Box::new(right)));
    }
    Ok((input, left))
}

fn operand(input: Tokens<'_>) -> Parsed<'_, Term> {
    if input.sees("not") {
        return operators(input.advance(), COMPARISON_LEVEL).map(|(rest, inner)| (rest, Term::Not(Box::new(inner))));
    } else if input.sees("-") {
        let zero = Box::new(Term::Constant(Scalar::Integer(0)));
        return operand(input.advance())
            .map(|(rest, inner)| (rest, Term::Binary(Operator::Subtract, zero, Box::new(inner))));
    }
    let (mut input, mut term) = atom(input)?;
    loop {
        let after = input.advance();
        (input, term) = if input.sees("[") {
            terminated(separated(",", whole), token("]"))
                .parse(after)
                .map(|(rest, indices)| (rest, Term::Index(Box::new(term), indices)))?
        } else if input.sees(".") {
            of_kind(Kind::Name, "a field's name")(after)
                .map(|(rest, name)| (rest, Term::Field(Box::new(term), name.text.to_owned())))?
        } else if input.sees("^") {
            (after, Term::Dereference(Box::new(term)))
        } else {
            return Ok((input, term));
        };
    }
}

fn atom(input: Tokens<'_>) -> Parsed<'_, Term> {
    let (first, after) = (input.peek(), input.advance());
    match (first.kind, first.text) {
        (Kind::Integer, _) => integer.map(|value| Term::Constant(Scalar::Integer(value))).parse(input),
        (Kind::Real, digits) => Ok((after, Term::Constant(Scalar::Real(digits.parse().unwrap_or(0.0))))),
        (Kind::Text, quoted) => match lexer::unquote(quoted)[..] {
            [character] => Ok((after, Term::Constant(Scalar::Character(character)))),
            _ => input.expected("a single character"),
        },
        (Kind::Name, "S") if after.sees("[") => {
            terminated(whole, token("]")).map(|address| Term::Cell(Box::new(address))).parse(after.advance())
        }
        (Kind::Name, name) => Ok((after, Term::Name(name.to_owned()))),
        (_, "@") => integer.map(|number| Term::Object(number as u64)).parse(after),
        (_, "(") => terminated(whole, token(")")).parse(after),
        _ => input.expected("a number, a name, a cell such as S[SP], or an object such as @7"),
    }
}
