//! The lecture's translation schemes, in the tum convention. They only emit: the typed tree says all that they need to
//! know, and nothing but the size of the code or of a frame can still go wrong.
//!
//! | scheme | file |
//! | --- | --- |
//! | code for the program, for functions and for calls | `functions` |
//! | code for statements | `statements`, `switch` |
//! | codeR | `expressions`, `updates` |
//! | codeL | `places` |

mod emitter;
mod expressions;
mod functions;
mod places;
mod statements;
mod switch;
mod updates;

use super::errors::Checked;
use super::typed::{Phrase, Program, Term};
use crate::cma::Code;
use crate::source::{Sources, Span};
use emitter::Emitter;

pub fn code(program: Program, sources: &Sources) -> Checked<Code> {
    let Program { k, initialisations, functions, main, symbols } = program;
    let mut emitter = Emitter::new(functions[main].heading, symbols, sources);
    emitter.program(k, &initialisations, &functions[main]);
    for function in &functions {
        emitter.function(function);
    }
    emitter.finish(&[])
}

/// The code of an open term, with no program around it.
pub fn term(Term { phrase, assumed, symbols }: Term, sources: &Sources) -> Checked<Code> {
    let mut emitter = Emitter::new(Span::default(), symbols, sources);
    match &phrase {
        Phrase::Value(e) => emitter.code_r(e),
        Phrase::Address(e) => emitter.code_l(e),
        Phrase::Statements(statements) => emitter.sequence(statements),
        Phrase::Functions(functions) => functions.iter().for_each(|function| emitter.function(function)),
    }
    emitter.finish(&assumed)
}
