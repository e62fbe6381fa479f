//! C, compiled to the CMa in three passes: `parser` builds the syntax `tree`, `check` turns that into the `typed` tree,
//! and the lecture's `schemes` emit its code.

mod check;
mod errors;
mod parser;
mod schemes;
mod term;
mod tree;
mod typed;

pub use parser::LEXICON;
pub use term::compile as compile_term;

use crate::cma::Code;
use crate::source::{Diagnostic, Sources};

/// The code of the main file with its debug information, or the first error.
pub fn compile(sources: &Sources) -> Result<Code, Diagnostic> {
    let unit = parser::parse(&sources.main().text)?;
    let program = check::program(&unit, sources)?;
    schemes::code(program, sources)
}
