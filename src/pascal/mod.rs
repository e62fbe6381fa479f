//! Pascal, compiled to the P-machine in three passes: `parser` builds the syntax `tree`, `check` turns that into the
//! `typed` tree, and the lecture's `schemes` emit its code.

mod check;
mod errors;
mod parser;
mod schemes;
mod term;
mod tree;
mod typed;

pub use parser::STANDARD_LEXICON;
pub use term::compile as compile_term;

use crate::pmachine::Code;
use crate::source::{Diagnostic, Sources};

/// The code of the main file with its debug information, or the first error.
pub fn compile(sources: &Sources) -> Result<Code, Diagnostic> {
    let reading = parser::parse(&sources.main().text)?;
    let program = check::program(reading.program, sources)?;
    schemes::code(program, sources, reading.lexicon)
}
