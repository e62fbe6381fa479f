//! The lecture's translation schemes. They only emit: the typed tree says all that they need to know, and nothing but
//! the size of the code or of a frame can still go wrong.
//!
//! | scheme | file |
//! | --- | --- |
//! | code for the program and for procedures, codeS, codeP | `blocks` |
//! | code for statements | `statements`, `for_loop`, `case`, `jumps`, `standard`, `text_io` |
//! | codeR | `expressions`, `standard` |
//! | codeL, codeM | `places`, `structures` |
//! | code for calls, codeA | `calls` |

mod blocks;
mod calls;
mod case;
mod emitter;
mod expressions;
mod for_loop;
mod frame;
mod jumps;
mod places;
mod standard;
mod statements;
mod structures;
mod text_io;

use std::collections::HashSet;

use super::errors::Checked;
use super::typed::{Phrase, Program, Term};
use crate::machine::program::{Routine, RoutineKind};
use crate::pmachine::Code;
use crate::source::lexer::Lexicon;
use crate::source::{Sources, Span};
use emitter::{Emitter, Semantics};

/// The code of a whole program, which was read with `lexicon`.
pub fn code(program: Program, sources: &Sources, lexicon: &'static Lexicon) -> Checked<Code> {
    let Program { name, heading, block, types, mode, discarded } = program;
    let name = name.as_ref().map_or("main", |name| &name.text).to_owned();
    let main = Routine { name, kind: RoutineKind::Main, entry: 0, span: heading, depth: Some(block.st) };
    let mut emitter = Emitter::new(main, block.st, block.n_a, types, Semantics { mode, discarded }, sources);
    emitter.main_program(heading, &block);
    emitter.finish(lexicon)
}

/// The code of an open term, with no frame around it and no `stp`.
pub fn term(term: Term, sources: &Sources) -> Checked<Code> {
    let Term { st, n_a, symbols, phrase, types, mode } = term;
    let main =
        Routine { name: "term".to_owned(), kind: RoutineKind::Main, entry: 0, span: Span::default(), depth: Some(st) };
    let mut emitter = Emitter::new(main, st, n_a, types, Semantics { mode, discarded: HashSet::new() }, sources);
    symbols.into_iter().for_each(|symbol| emitter.bind(symbol));
    match &phrase {
        Phrase::Statements(statements) => emitter.sequence(statements),
        Phrase::Value(e) => emitter.code_r(e),
        Phrase::Address(x) => emitter.code_l(x),
    }
    let exit = emitter.frame().exit();
    emitter.place(exit);
    emitter.finish(&super::STANDARD_LEXICON)
}
