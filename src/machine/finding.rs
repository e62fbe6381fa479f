//! What a look at the code finds wrong with it, without running it.

use super::program::Program;
use crate::source::Diagnostic;

/// How sure a finding is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// The code faults if it gets there.
    Error,
    Warning,
}

/// One slip in a listing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub severity: Severity,
    /// The instruction that is likeliest to be wrong.
    pub address: usize,
    /// What is wrong, at the instruction `symptom`.
    pub message: String,
    pub symptom: usize,
    /// The small edit at `address` with which the code would verify.
    pub remedy: Option<String>,
}

impl std::fmt::Display for Severity {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
        })
    }
}

impl Finding {
    /// On one line, for the place `address`.
    pub fn summary(&self, program: &Program) -> String {
        match &self.remedy {
            None => self.message.clone(),
            Some(remedy) if self.symptom == self.address => format!("{}; {remedy}", self.message),
            Some(remedy) => format!("{remedy}: in line {}, {}", program.listing_line(self.symptom), self.message),
        }
    }

    /// With its line, for a message that is about something else.
    pub fn note(&self, program: &Program) -> String {
        let text = program.labelled_text(self.address);
        let summary = self.summary(program);
        let named = if summary.starts_with(&format!("`{text}`")) { String::new() } else { format!("`{text}` in ") };
        format!("{named}line {} looks wrong: {summary}", program.listing_line(self.address))
    }

    pub fn diagnostic(&self, program: &Program) -> Diagnostic {
        let span = program.listing_span(self.address);
        match &self.remedy {
            Some(remedy) if self.symptom != self.address => {
                let place = program.sources.place(program.listing_span(self.symptom));
                Diagnostic::new(span, remedy).note(format!("it shows at {place}: {}", self.message))
            }
            remedy => {
                Diagnostic::new(span, &self.message).note(remedy.as_ref().map(|remedy| format!("help: {remedy}")))
            }
        }
    }
}
