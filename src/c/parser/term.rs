//! An open term, and the types of its ρ.

use super::{Grammar, preprocessor};
use crate::c::errors::Checked;
use crate::c::tree::{External, Phrase, Term, TypeName};
use crate::machine::term::Scheme;
use crate::source::lexer::{self, Kind, Token};
use crate::source::syntax::{self, Parsed, Tokens, token};

const END: &str = "the end of the term";

/// The term is the first `length` bytes of `text`. Without a `scheme`, it is an expression unless it ends as a
/// statement does.
pub fn parse_term(text: &str, length: usize, scheme: Option<Scheme>) -> Checked<Term> {
    let type_tokens = lexer::tokenize(&text[length..], length, &super::LEXICON)?;
    let types = syntax::parse(&type_tokens, "the end of ρ", |input| Grammar::default().type_names(input))?;
    let tokens = preprocessor::tokens(&text[..length])?;
    let ends_as_statement = tokens.iter().rev().nth(1).is_some_and(|last| [";", "}"].contains(&last.text));
    let expression = || whole(&tokens, Grammar::expression);
    let phrase = match scheme {
        Some(Scheme::L) => Phrase::Address(expression()?),
        Some(Scheme::R) => Phrase::Value(expression()?),
        None if !ends_as_statement => Phrase::Value(expression()?),
        _ => statements_or_definitions(&tokens)?,
    };
    Ok(Term { types, phrase })
}

/// If neither reading works, the one that gets further is the one that was meant.
fn statements_or_definitions(tokens: &[Token<'_>]) -> Checked<Phrase> {
    match (whole(tokens, Grammar::file), whole(tokens, Grammar::statements)) {
        (Ok(file), _) if file.iter().any(|external| matches!(external, External::Function(_))) => {
            Ok(Phrase::Definitions(file))
        }
        (Err(as_file), Err(as_statements)) if as_file.span.start > as_statements.span.start => Err(as_file),
        (_, statements) => statements.map(Phrase::Statements),
    }
}

fn whole<'a, T>(tokens: &'a [Token<'a>], rule: fn(&mut Grammar, Tokens<'a>) -> Parsed<'a, T>) -> Checked<T> {
    syntax::parse(tokens, END, |input| match rule(&mut Grammar::default(), input)? {
        (rest, _) if rest.peek().kind != Kind::End => rest.expected(END),
        parsed => Ok(parsed),
    })
}

impl Grammar {
    fn type_names<'a>(&mut self, mut input: Tokens<'a>) -> Parsed<'a, Vec<TypeName>> {
        let mut types = Vec::new();
        while input.peek().kind != Kind::End {
            let (rest, named) = self.type_name(input)?;
            types.push(named);
            input = token(";")(rest)?.0;
        }
        Ok((input, types))
    }
}
