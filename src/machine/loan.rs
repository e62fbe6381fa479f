//! Lends a compiled program's source, names and schemes to a listing of the same program.

use std::collections::HashMap;

use super::program::{Line, Program, Routine};
use crate::source::Span;

/// How the instructions of a listing line up with those of a compiled program.
pub struct Loan {
    /// For each of the listing's, the compiled one that it stands for or stands nearest to.
    pub lenders: Vec<usize>,
    /// For each compiled one, where the listing has it, or would have it.
    pub borrowers: Vec<usize>,
}

impl Loan {
    /// What is known about compiled instructions, by the addresses of their borrowers.
    pub fn moved<Fact: Clone>(&self, facts: &HashMap<usize, Fact>) -> HashMap<usize, Fact> {
        let lenders = self.lenders.iter().enumerate();
        lenders.filter_map(|(address, lender)| Some((address, facts.get(lender)?.clone()))).collect()
    }
}

impl Program {
    /// This listing's code with the debug information of `compiled`. The listing becomes the last of the files.
    pub fn borrowing(self, compiled: Program, loan: &Loan) -> Program {
        let mut sources = compiled.sources;
        let file = sources.add(&self.sources.main().name, self.sources.main().text.clone());
        let offset = sources.files()[file].offset as u32;
        let moved = |span: Span| Span { start: span.start + offset, end: span.end + offset };
        let listed = self.lines.into_iter().filter(|line| !line.is_unlisted);
        let lent = |(line, &lender): (Line, &usize)| Line {
            text: line.text,
            target: line.target,
            sd: line.sd,
            listed_at: Some(moved(line.span)),
            ..compiled.lines[lender].clone()
        };
        let entered = |routine: Routine| Routine { entry: loan.borrowers[routine.entry], ..routine };
        let mut warnings = self.warnings;
        warnings.iter_mut().for_each(|warning| warning.span = moved(warning.span));
        Program {
            variant: format!("{} against its source", crate::source::text::file_name(&self.sources.main().name)),
            lines: listed.zip(&loan.lenders).map(lent).collect(),
            routines: compiled.routines.into_iter().map(entered).collect(),
            derivations: compiled.derivations,
            lexicon: compiled.lexicon,
            sources,
            warnings,
            ..self
        }
    }
}
