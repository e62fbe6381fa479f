//! Pascal, compiled to the P-machine in three passes: `parser` builds the syntax `tree`, `check` turns that into the
//! `typed` tree, and the lecture's `schemes` emit its code.

mod check;
mod errors;
mod mode;
mod parser;
mod schemes;
mod term;
mod tree;
mod typed;

pub use mode::Mode;
pub use parser::STANDARD_LEXICON;
pub use term::compile as compile_term;

use crate::pmachine::Code;
use crate::source::{Diagnostic, Sources};

/// The code of the main file with its debug information, or the first error. Without a `mode`, the text decides.
pub fn compile(sources: &Sources, mode: Option<Mode>) -> Result<Code, Diagnostic> {
    let reading = parser::parse(&sources.main().text)?;
    let program = check::program(&reading, sources, mode)?;
    schemes::code(program, sources, reading.lexicon)
}
