//! Checks an open term under the ρ that it was given.

use super::Checker;
use super::environment::{Meaning, Protection};
use super::frame::Frame;
use crate::pascal::errors::Checked;
use crate::pascal::mode::{Directives, Mode};
use crate::pascal::term::Home;
use crate::pascal::tree::{self, Declaration};
use crate::pascal::typed::{Phrase, Term};
use crate::pmachine::LINK_CELLS;
use crate::pmachine::symbols::{self, Storage, Symbol, Variable};
use crate::source::{Diagnostic, Sources, Span};

/// `homes` has an entry for each of the term's declarations.
pub fn term(term: &tree::Term, homes: &[Home], st: u32, sources: &Sources, mode: Mode) -> Checked<Term> {
    let mut checker = Checker::new(mode, Directives::default(), &[], sources)?;
    checker.frame = Frame::new(None, st);
    let mut symbols = Vec::new();
    let mut n_a = LINK_CELLS as i64;
    for (declaration, home) in term.declarations.iter().zip(homes) {
        let Declaration::Variables(tree::Variables { names, of, .. }) = declaration else { continue };
        let of = checker.elab_type(of)?;
        checker.aim_pointers()?;
        let storage = if home.is_reference { Storage::Reference } else { Storage::Direct };
        let variable = Variable { offset: home.offset, of, storage };
        checker.names.bind(&names[0], home.depth, Meaning::Variable(variable, Protection::None))?;
        symbols.push(Symbol {
            name: names[0].text.clone(),
            depth: home.depth,
            meaning: symbols::Meaning::Variable(variable),
        });
        if home.depth == st {
            n_a = n_a.max(home.offset + if home.is_reference { 1 } else { checker.types.size(of) });
        }
    }
    // A statement may take cells of its own, behind those of ρ.
    checker.frame.reserve(n_a - LINK_CELLS as i64, Span::default())?;
    let phrase = match &term.phrase {
        tree::Phrase::Statements(statements) => Phrase::Statements(checker.statements(statements)?),
        tree::Phrase::Address(e) => Phrase::Address(checker.assignable(e, "the term of codeL")?),
        tree::Phrase::Value(e) => match checker.expression(e)? {
            value if checker.types.kind(value.of).is_some() => Phrase::Value(value),
            _ => return Err(Diagnostic::new(e.span, "codeR needs a value that fits one cell; try --scheme codeL")),
        },
    };
    symbols.extend(checker.frame.take_symbols());
    Ok(Term { st, n_a: checker.frame.n_a(), symbols, phrase, types: checker.types, mode })
}
