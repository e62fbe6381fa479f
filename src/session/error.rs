use std::io;
use std::path::PathBuf;

use crate::debugger;
use crate::source::decode::DecodeError;
use crate::source::text::{Suggestion, quoted};
use crate::source::{Diagnostic, Sources};

/// Why a program, or its input, cannot be had.
#[derive(Debug, thiserror::Error)]
pub enum LoadError {
    #[error("cannot read {name}: {cause}{suggestion}")]
    Unreadable { name: String, cause: io::Error, suggestion: Suggestion },
    #[error("cannot read {name}: {cause}")]
    Undecodable { name: String, cause: DecodeError },
    #[error("there is no built-in program {}{suggestion}", quoted(.name))]
    NoExample { name: String, suggestion: Suggestion },
    #[error("there is no such file beside this one, or in a folder given by -I")]
    NoInclude,
    #[error("{0} is a listing, and the source comes first: SOURCE LISTING")]
    NoSource(String),
    #[error("cannot start the compiler: {0}")]
    NoCompiler(io::Error),
    #[error("{}", .diagnostic.render("error", .sources))]
    Rejected { diagnostic: Diagnostic, sources: Sources },
}

/// Why a command of a session has failed.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("this run has no step that is worth a question")]
    NothingToAsk,
    #[error("no question is open here; `quiz` asks one")]
    NoQuestion,
    #[error(transparent)]
    Answer(#[from] crate::teach::quiz::Unreadable),
    #[error(transparent)]
    Syntax(#[from] debugger::SyntaxError),
    #[error(transparent)]
    Debugger(#[from] debugger::Error),
    #[error(transparent)]
    Load(#[from] LoadError),
    #[error("only a PuF program can be compiled in several ways")]
    NoSwitches,
    #[error("there is no switch {}; there are {known}", quoted(.name))]
    NoSwitch { name: String, known: String },
    #[error("{} exists and is no export of keller's, so it is left as it is", .0.display())]
    ForeignFile(PathBuf),
    #[error("cannot write {}: {cause}", .path.display())]
    Unwritable { path: PathBuf, cause: io::Error },
    #[error("{0} is no file on disk; `keller examples NAME > FILE` saves a built-in program")]
    NotOnDisk(String),
    #[error("{0} needs the screen")]
    NeedsScreen(&'static str),
}
