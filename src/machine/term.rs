//! An open term's surroundings, as exercises give them: ρ, the scheme, and its last argument.

use std::str::FromStr;

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while1};
use nom::character::complete::{char, multispace0};
use nom::combinator::opt;
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};

use crate::source::text::quoted;

/// Stack distances, depths and addresses stay below this, so that no sum of them overflows.
pub const LARGEST: i64 = 1_000_000;

/// How to translate a term that is no whole program.
#[derive(Clone, Debug, Default)]
pub struct Term {
    pub rho: Rho,
    /// sd or st.
    pub level: Option<u32>,
    pub scheme: Option<Scheme>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Scheme {
    /// PuF: the basic value
    #[value(name = "codeB", alias = "B")]
    B,
    /// PuF: a reference to the value
    #[value(name = "codeV", alias = "V")]
    V,
    /// PuF: a closure
    #[value(name = "codeC", alias = "C")]
    C,
    /// A statement
    #[value(name = "code")]
    Statement,
    /// An expression's value
    #[value(name = "codeR", alias = "R")]
    R,
    /// A variable's address
    #[value(name = "codeL", alias = "L")]
    L,
}

/// An address environment as it was written. Each language gives the addresses their meaning.
#[derive(Clone, Debug, Default)]
pub struct Rho(pub Vec<Assumption>);

/// `a = (L,1)`, or `x ↦ (5,1): real`.
#[derive(Clone, Debug)]
pub struct Assumption {
    pub name: String,
    pub first: String,
    pub second: Option<String>,
    /// Its type, in the words of the language.
    pub of: Option<String>,
}

#[derive(Debug, thiserror::Error)]
#[error("expected an entry such as `a=(L,1)` or `x=(5,1)`, found {}", quoted(.0))]
pub struct RhoError(String);

impl Assumption {
    /// One part of its address, as a number.
    pub fn number(part: &str) -> Option<i64> {
        part.replace('−', "-").parse().ok().filter(|number| (-LARGEST..=LARGEST).contains(number))
    }
}

impl std::fmt::Display for Assumption {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.second {
            Some(second) => write!(formatter, "{} ↦ ({},{second})", self.name, self.first),
            None => write!(formatter, "{} ↦ {}", self.name, self.first),
        }
    }
}

impl FromStr for Rho {
    type Err = RhoError;

    fn from_str(text: &str) -> Result<Self, RhoError> {
        let text = text.trim();
        let mut rest = text.strip_prefix('{').and_then(|inner| inner.strip_suffix('}')).unwrap_or(text).trim();
        let mut entries = Vec::new();
        while !rest.is_empty() && rest != "∅" {
            let (behind, entry) = assumption(rest).map_err(|_| RhoError(rest.to_owned()))?;
            entries.push(entry);
            rest = behind.trim_start().strip_prefix(',').unwrap_or(behind).trim_start();
        }
        Ok(Self(entries))
    }
}

fn word(input: &str) -> IResult<&str, &str> {
    delimited(multispace0, take_while1(|next: char| next.is_alphanumeric() || "_'−+-".contains(next)), multispace0)
        .parse(input)
}

/// A name with its arrow.
fn head(input: &str) -> IResult<&str, &str> {
    let name =
        delimited(multispace0, take_while1(|next: char| next.is_alphanumeric() || "_'".contains(next)), multispace0);
    terminated(name, alt((tag("="), tag("↦"), tag("|->"), tag("->"), tag("→")))).parse(input)
}

fn assumption(input: &str) -> IResult<&str, Assumption> {
    let pair = delimited((multispace0, char('(')), (word, opt(preceded(char(','), word))), (char(')'), multispace0));
    let (rest, (name, (first, second))) = (head, alt((pair, word.map(|only| (only, None))))).parse(input)?;
    // A type may hold commas, so it reaches to the comma before the next entry.
    let (of, rest) = match rest.strip_prefix(':') {
        Some(typed) => {
            let end = typed.match_indices(',').map(|(at, _)| at).find(|&at| head(&typed[at + 1..]).is_ok());
            let (of, rest) = typed.split_at(end.unwrap_or(typed.len()));
            (Some(of.trim().to_owned()), rest)
        }
        None => (None, rest),
    };
    Ok((rest, Assumption { name: name.to_owned(), first: first.to_owned(), second: second.map(str::to_owned), of }))
}
