//! Checks an open term under the ρ that it was given.

use super::Checker;
use super::environment::{Binding, Space};
use super::expressions::Denoted;
use crate::c::errors::{Checked, refuse};
use crate::c::term::{Given, Home};
use crate::c::tree;
use crate::c::typed::{Assumed, Phrase, Term};
use crate::source::Sources;

/// `rho` has an entry for each of the term's types.
pub fn term(term: &tree::Term, rho: &[Given], sources: &Sources) -> Checked<Term> {
    let definitions = if let tree::Phrase::Definitions(file) = &term.phrase { &file[..] } else { &[] };
    let mut checker = Checker::new(definitions, sources);
    let mut assumed = Vec::new();
    for (given, named) in rho.iter().zip(&term.types) {
        assumed.extend(checker.assume(given, named)?);
    }
    let phrase = checker.phrase(&term.phrase)?;
    if let Phrase::Functions(functions) = &phrase {
        assumed.retain(|assumed| functions.iter().all(|function| function.id != assumed.id));
    }
    checker.functions.check_defined(&assumed)?;
    Ok(Term { phrase, assumed, symbols: checker.into_symbols() })
}

impl Checker<'_> {
    fn assume(&mut self, Given { name, home }: &Given, named: &tree::TypeName) -> Checked<Option<Assumed>> {
        let of = self.type_name(named)?;
        match home {
            Home::Code(_) if self.types.signature(of).is_none() => {
                refuse(name.span, "a label needs the type of a function, such as `int (int, int)`")
            }
            Home::Code(label) => Ok(Some(Assumed { id: self.declare_function(name, of)?, label: label.clone() })),
            &Home::Cells(address) => {
                self.size_of(of, name.span)?;
                self.assumed(name, address, of);
                self.environment.declare(Space::Ordinary, name, Binding::Variable { address, of }).map(|()| None)
            }
        }
    }

    fn phrase(&mut self, phrase: &tree::Phrase) -> Checked<Phrase> {
        Ok(match phrase {
            tree::Phrase::Value(e) => Phrase::Value(self.value(e)?),
            tree::Phrase::Address(e) => match self.denoted(e)? {
                Denoted::Place(place) => Phrase::Address(place),
                _ => return refuse(e.span, "this has no address, so there is no codeL for it"),
            },
            tree::Phrase::Statements(statements) => {
                let statements = self.in_block(|this| this.statements(statements))?;
                self.body.check_labels()?;
                Phrase::Statements(statements)
            }
            tree::Phrase::Definitions(file) => {
                file.iter().try_for_each(|external| self.external(external))?;
                Phrase::Functions(std::mem::take(&mut self.definitions))
            }
        })
    }
}
