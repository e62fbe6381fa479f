//! The kinds of file that keller reads. This is the one place that knows them all.

use std::sync::Arc;

use crate::machine::Executable;
use crate::machine::reference::Manual;
use crate::machine::term::Term;
use crate::pmachine::dialect::Dialect;
use crate::puf::Includer;
use crate::source::{Diagnostic, Sources};
use crate::{c, cma, mama, pascal, pmachine, puf};

/// A source language, or a machine's listings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Language {
    Puf,
    Pascal,
    C,
    Mama,
    Pcode,
    Cma,
}

/// What translating may need besides the text.
pub struct Translation<'a> {
    pub puf: &'a puf::Options,
    pub term: Option<&'a Term>,
    pub dialect: Option<Dialect>,
    pub mode: Option<pascal::Mode>,
    pub includer: &'a mut dyn Includer,
}

impl Language {
    /// One for each machine. Where a file fits several, the first of them wins.
    pub const LISTINGS: [Self; 3] = [Self::Mama, Self::Pcode, Self::Cma];

    pub fn with_extension(extension: &str) -> Option<Self> {
        Some(match extension {
            "puf" => Self::Puf,
            "pas" | "pp" | "lpr" | "dpr" => Self::Pascal,
            "c" => Self::C,
            "mama" => Self::Mama,
            "pcode" => Self::Pcode,
            "cma" | "cmm" | "cvm" => Self::Cma,
            _ => return None,
        })
    }

    /// The listings of the machine that it runs on.
    pub fn listing(self) -> Self {
        match self {
            Self::Puf | Self::Mama => Self::Mama,
            Self::Pascal | Self::Pcode => Self::Pcode,
            Self::C | Self::Cma => Self::Cma,
        }
    }

    pub fn manual(self) -> &'static Manual {
        match self {
            Self::Puf | Self::Mama => &mama::MANUAL,
            Self::Pascal | Self::Pcode => &pmachine::MANUAL,
            Self::C | Self::Cma => &cma::MANUAL,
        }
    }

    /// The name under which its machine's manual has an opcode, if `word` is one in any spelling.
    pub fn opcode(self, word: &str) -> Option<String> {
        match self {
            Self::Puf | Self::Mama => mama::instruction::Op::read(word).map(|op| op.to_string()),
            Self::Pascal | Self::Pcode => {
                let is_known = pmachine::instruction::Op::is_opcode(word) || word.eq_ignore_ascii_case("define");
                is_known.then(|| word.to_lowercase())
            }
            Self::C | Self::Cma => cma::instruction::Op::read(word).map(|op| op.to_string()),
        }
    }

    /// Included files are added to `sources`.
    pub fn translate(self, sources: &mut Sources, how: Translation<'_>) -> Result<Arc<dyn Executable>, Diagnostic> {
        Ok(match self {
            Self::Puf => Arc::new(puf::compile(sources, how.puf, how.term, how.includer)?),
            Self::Pascal => Arc::new(match how.term {
                Some(term) => pascal::compile_term(sources, term, how.mode.unwrap_or(pascal::Mode::Lecture))?,
                None => pascal::compile(sources, how.mode)?,
            }),
            Self::C => Arc::new(match how.term {
                Some(term) => c::compile_term(sources, term)?,
                None => c::compile(sources)?,
            }),
            Self::Mama => Arc::new(mama::listing::load(sources)?),
            Self::Pcode => Arc::new(pmachine::listing::load(sources, how.dialect)?),
            Self::Cma => Arc::new(cma::listing::load(sources)?),
        })
    }
}
