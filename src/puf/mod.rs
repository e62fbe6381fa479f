//! PuF, the lazy functional language, compiled to the MaMa.

mod environment;
mod include;
mod optimise;
mod order;
mod parser;
mod predefined;
mod resolve;
mod schemes;
mod spelling;
mod term;
mod tree;

pub use include::{Included, Includer};
pub use optimise::Optimisation;
pub use parser::LEXICON;

use crate::machine::term::Term;
use crate::mama::Code;
use crate::source::{Diagnostic, Sources};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    #[default]
    ByNeed,
    ByValue,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub strategy: Strategy,
    pub optimisations: std::collections::BTreeSet<Optimisation>,
}

impl Options {
    pub fn has(&self, optimisation: Optimisation) -> bool {
        self.optimisations.contains(&optimisation)
    }
}

impl std::fmt::Display for Options {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(if self.strategy == Strategy::ByNeed { "by need" } else { "by value" })?;
        match self.optimisations.len() {
            0 => Ok(()),
            all if all == Optimisation::ALL.len() => formatter.write_str(", all optimisations"),
            _ => self.optimisations.iter().try_for_each(|optimisation| write!(formatter, ", {}", optimisation.name())),
        }
    }
}

/// Included files are added to `sources`, so that a diagnostic can point into them.
pub fn compile(
    sources: &mut Sources,
    options: &Options,
    term: Option<&Term>,
    includer: &mut dyn Includer,
) -> Result<Code, Diagnostic> {
    let includes = include::load(sources, includer)?;
    let tokens = include::tokens(sources, &includes)?;
    let with_hint = |error: Diagnostic| error.note(spelling::missing_semicolon(&tokens, sources));
    let mut program = parser::parse(&tokens, sources).map_err(with_hint)?;
    let context = term.map(term::context).transpose()?;
    let free = context.iter().flat_map(|context| &context.free).map(|variable| variable.name.clone());
    let names = resolve::resolve(&mut program, free).map_err(with_hint)?;
    drop(tokens);
    let mut options = options.clone();
    // Those two rearrange a whole program.
    options.optimisations.retain(|it| context.is_none() || !matches!(it, Optimisation::Globals | Optimisation::Layout));
    schemes::code(&program, context.as_ref(), &names, &options, sources)
}
