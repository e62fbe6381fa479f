use std::path::PathBuf;

use super::language::Language;
use crate::machine::Settings;
use crate::machine::term::Term;
use crate::pmachine::dialect::Dialect;
use crate::{pascal, puf};

/// The user's choices about how a file is read, compiled and run.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Without one, the file's content decides.
    pub language: Option<Language>,
    pub dialect: Option<Dialect>,
    /// Without one, a Pascal program's text decides.
    pub mode: Option<pascal::Mode>,
    pub puf: puf::Options,
    /// With it, the text is an open term and no program.
    pub term: Option<Term>,
    pub include_folders: Vec<PathBuf>,
    /// The file with the program's input.
    pub input: Option<PathBuf>,
    pub settings: Settings,
}
