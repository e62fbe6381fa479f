//! The grammar of C, one function for each rule.

mod declarations;
mod expressions;
mod preprocessor;
mod statements;
mod term;
mod tokens;
mod types;

use std::collections::HashMap;
use std::sync::Arc;

pub use term::parse_term;
pub use tokens::LEXICON;

use super::errors::{self, Checked, refuse};
use super::tree::{External, Name};
use crate::source::lexer::Kind;
use crate::source::syntax::{self, Parsed, Tokens, of_kind};

pub fn parse(text: &str) -> Checked<Vec<External>> {
    let tokens = preprocessor::tokens(text)?;
    if let [end] = tokens[..] {
        return refuse(end.span, "the program is empty");
    }
    syntax::parse(&tokens, "the end of the file", |input| Grammar::default().file(input))
}

/// `a * b;` is a declaration if `a` names a type, so the rules keep track of that.
#[derive(Default)]
struct Grammar {
    /// For each name, its declarations that are in scope, the innermost last.
    sorts: HashMap<Arc<str>, Vec<Sort>>,
    declared: Vec<Arc<str>>,
    /// The height of the highest expression in the type name that is being read.
    highest: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Type,
    Value,
}

impl Grammar {
    fn declare(&mut self, name: &Name, sort: Sort) {
        self.sorts.entry(name.text.clone()).or_default().push(sort);
        self.declared.push(name.text.clone());
    }

    fn sort_of(&self, name: &str) -> Option<Sort> {
        self.sorts.get(name)?.last().copied()
    }

    /// What `rule` declares ends with it.
    fn scoped<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.declared.len();
        let parsed = rule(self);
        for name in self.declared.drain(outer..) {
            self.sorts.entry(name).or_default().pop();
        }
        parsed
    }
}

fn name(input: Tokens<'_>) -> Parsed<'_, Name> {
    let (rest, token) = of_kind(Kind::Name, "a name")(input)?;
    Ok((rest, Name { text: token.text.into(), span: token.span }))
}

fn sees_a_name(input: Tokens<'_>) -> bool {
    input.peek().kind == Kind::Name
}

/// The keyword or symbol that comes next, and nothing for any other token.
fn next_word<'a>(input: Tokens<'a>) -> &'a str {
    let next = input.peek();
    if matches!(next.kind, Kind::Keyword | Kind::Symbol) { next.text } else { "" }
}

fn unsupported<'a, T>(input: Tokens<'a>, feature: &str) -> Parsed<'a, T> {
    input.reject(errors::unsupported(feature))
}
