//! The expressions of `print`, `watch`, `origin` and conditions: their syntax.

use nom::Parser;
use nom::combinator::cut;
use nom::sequence::terminated;

use super::SyntaxError;
use crate::machine::ObjectId;
pub use crate::machine::formula::Operator;
use crate::machine::notation::{Notation, Pointers};
use crate::machine::view::Scalar;
use crate::source::lexer::{self, Kind};
use crate::source::syntax::{self, Parsed, Tokens, integer, of_kind, separated, token};
use crate::source::{Diagnostic, text};

/// It also bounds their nesting, so that no thread's stack is too small for them.
const MAX_TOKENS: usize = 200;

/// An expression, with its text for titles.
#[derive(Clone, Debug, PartialEq)]
pub struct Expression {
    pub text: String,
    pub term: Term,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Constant(Scalar),
    /// A quoted text that is not one character long.
    Text(String),
    Name(String),
    /// `S[address]`.
    Cell(Box<Term>),
    Object(u64),
    Index(Box<Term>, Vec<Term>),
    Field(Box<Term>, String),
    Dereference(Box<Term>),
    /// `&variable`.
    Address(Box<Term>),
    Not(Box<Term>),
    Binary(Operator, Box<Term>, Box<Term>),
}

const COMPARISON_LEVEL: u8 = 2;

impl Expression {
    pub fn parse(written: &str, notation: &Notation) -> Result<Self, SyntaxError> {
        let complaint =
            |error: Diagnostic| SyntaxError::BadExpression { written: written.to_owned(), message: error.message };
        let grammar = Grammar { pointers: notation.pointers };
        let read = |lexicon| {
            let tokens = lexer::tokenize(written, 0, lexicon).map_err(complaint)?;
            if tokens.len() > MAX_TOKENS {
                return Err(SyntaxError::LongExpression(MAX_TOKENS));
            }
            let all = |input| terminated(|input| grammar.whole(input), of_kind(Kind::End, "an operator")).parse(input);
            syntax::parse(&tokens, "its end", all).map_err(complaint)
        };
        let first_reading =
            notation.lexicons.iter().map(read).reduce(|first, next| first.or_else(|error| next.map_err(|_| error)));
        let term = first_reading.unwrap_or(Err(SyntaxError::Empty))?;
        Ok(Self { text: text::printable(written.trim()).into_owned(), term })
    }

    /// `S[address]`.
    pub fn cell(address: usize) -> Self {
        Self {
            text: format!("S[{address}]"),
            term: Term::Cell(Box::new(Term::Constant(Scalar::Integer(address as i64)))),
        }
    }

    /// `@7`.
    pub fn object(id: ObjectId) -> Self {
        Self { text: id.to_string(), term: Term::Object(id.0) }
    }
}

impl Term {
    /// The plain names in it.
    pub fn names(&self) -> Vec<&str> {
        match self {
            Term::Name(name) => vec![name],
            Term::Constant(_) | Term::Text(_) | Term::Object(_) => Vec::new(),
            Term::Cell(inner)
            | Term::Field(inner, _)
            | Term::Dereference(inner)
            | Term::Address(inner)
            | Term::Not(inner) => inner.names(),
            Term::Index(array, indices) => indices.iter().chain([&**array]).flat_map(Term::names).collect(),
            Term::Binary(_, left, right) => [left.names(), right.names()].concat(),
        }
    }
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

#[derive(Clone, Copy)]
struct Grammar {
    pointers: Pointers,
}

impl Grammar {
    fn whole(self, input: Tokens<'_>) -> Parsed<'_, Term> {
        cut(|input| self.operators(input, 0)).parse(input)
    }

    fn operators(self, input: Tokens<'_>, lowest: u8) -> Parsed<'_, Term> {
        let (mut input, mut left) = self.operand(input)?;
        while let Some((level, operator)) = infix(input).filter(|(level, _)| *level >= lowest) {
            let (rest, right) = self.operators(input.advance(), level + 1)?;
            input = rest;
            left = Term::Binary(operator, Box::new(left), Box::new(right));
        }
        Ok((input, left))
    }

    fn operand(self, input: Tokens<'_>) -> Parsed<'_, Term> {
        let after = input.advance();
        let prefix: fn(Box<Term>) -> Term = match self.pointers {
            _ if input.sees("not") => {
                return self.operators(after, COMPARISON_LEVEL).map(|(rest, inner)| (rest, Term::Not(Box::new(inner))));
            }
            _ if input.sees("-") => {
                |inner| Term::Binary(Operator::Subtract, Box::new(Term::Constant(Scalar::Integer(0))), inner)
            }
            Pointers::Star if input.sees("*") => Term::Dereference,
            Pointers::Star if input.sees("&") => Term::Address,
            Pointers::Star if input.sees("!") => Term::Not,
            _ => return self.selection(input),
        };
        self.operand(after).map(|(rest, inner)| (rest, prefix(Box::new(inner))))
    }

    /// An atom, and the selectors behind it.
    fn selection(self, input: Tokens<'_>) -> Parsed<'_, Term> {
        let (mut input, mut term) = self.atom(input)?;
        loop {
            let after = input.advance();
            (input, term) = match self.pointers {
                _ if input.sees("[") => {
                    let (rest, indices) =
                        terminated(separated(",", |input| self.whole(input)), token("]")).parse(after)?;
                    (rest, Term::Index(Box::new(term), indices))
                }
                _ if input.sees(".") => field(after, term)?,
                Pointers::Star if input.sees("->") => field(after, Term::Dereference(Box::new(term)))?,
                Pointers::Caret if input.sees("^") => (after, Term::Dereference(Box::new(term))),
                _ => return Ok((input, term)),
            };
        }
    }

    fn atom(self, input: Tokens<'_>) -> Parsed<'_, Term> {
        let first = input.peek();
        let after = input.advance();
        let whole = |input| self.whole(input);
        match (first.kind, first.text) {
            (Kind::Integer, _) => integer.map(|value| Term::Constant(Scalar::Integer(value))).parse(input),
            (Kind::Real, digits) => Ok((after, Term::Constant(Scalar::Real(digits.parse().unwrap_or(0.0))))),
            (Kind::Text, quoted) => match lexer::unquote(quoted)[..] {
                [character] => Ok((after, Term::Constant(Scalar::Character(character)))),
                ref characters => Ok((after, Term::Text(characters.iter().collect()))),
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
}

fn field(input: Tokens<'_>, record: Term) -> Parsed<'_, Term> {
    let (rest, name) = of_kind(Kind::Name, "a field's name")(input)?;
    Ok((rest, Term::Field(Box::new(record), name.text.to_owned())))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::machine::notation::OPERATORS;

    fn term(written: &str, pointers: Pointers) -> Option<Term> {
        let notation = Notation { lexicons: &[OPERATORS], pointers, selectors: "", end_of_list: "" };
        Expression::parse(written, &notation).ok().map(|expression| expression.term)
    }

    #[test]
    fn each_notation_follows_a_pointer_in_its_own_way() {
        let with_caret = term("p^.next^", Pointers::Caret);
        assert!(with_caret.is_some());
        assert_eq!(term("*p->next", Pointers::Star), with_caret);
        assert_eq!(term("*p->next", Pointers::Caret), None);
    }
}
