//! How a subcommand ends badly, and how that is said.

use std::io::Write;

use crate::machine::program::Program;
use crate::session::{self, LoadError};
use crate::source::text;

/// The ways to end that have an exit status of their own.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// With the rendered report.
    #[error("{0}")]
    Faulted(String),
    /// `check` or `diff` has found something, and has said so.
    #[error("something was found")]
    Found,
    #[error("keller: {0}")]
    Usage(String),
    #[error("keller: in the command {}: {error}", text::quoted(.command))]
    BadCommand { command: String, error: session::Error },
    #[error("{}{}", if matches!(.0, LoadError::Rejected { .. }) { "" } else { "keller: " }, .0)]
    Unloadable(#[from] LoadError),
    /// With the rendered report.
    #[error("{0}")]
    Limit(String),
    #[error("keller: {0:#}")]
    Other(anyhow::Error),
}

impl Failure {
    pub fn of(error: anyhow::Error) -> Self {
        error.downcast().or_else(|other| other.downcast().map(Self::Unloadable)).unwrap_or_else(Self::Other)
    }

    pub fn exit_status(&self) -> u8 {
        match self {
            Self::Faulted(_) | Self::Found => 1,
            Self::Usage(_) | Self::BadCommand { .. } => 2,
            Self::Unloadable(_) | Self::Other(_) => 3,
            Self::Limit(_) => 4,
        }
    }
}

/// Unlike `eprintln!`, this cannot panic.
pub fn complain(message: &str) {
    let _ = writeln!(std::io::stderr(), "{}", text::printable_lines(message));
}

/// Says where a program may have been read otherwise than it was meant.
pub fn warn_about(program: &Program) {
    program.warnings.iter().for_each(|warning| complain(&warning.render("warning", &program.sources)));
}
