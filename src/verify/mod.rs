//! Verifies code without running it, as a JVM verifies bytecode, and looks for the edit that would mend it.
//!
//! A machine brings a [`Verifier`], which finds the places where something shows. The slip itself is often earlier.
//! `repair` finds it by trying small edits until the code verifies.

pub mod flow;
mod habits;
mod repair;
pub mod stack;

use std::fmt::Display;
use std::hash::Hash;

use crate::machine::assembler::Jumps;
use crate::machine::finding::{Finding, Severity};
use crate::machine::program::Program;

/// A listing with more problems than this is beyond small edits, and the rest would only be noise.
const MOST_FINDINGS: usize = 50;

/// What a machine knows about its code.
pub trait Verifier {
    type Instruction: Copy + PartialEq + Jumps + Display;
    /// An instruction without its numbers. What usually follows what is counted by these.
    type Habit: Copy + Eq + Hash;

    /// It must take time in step with the code, which may be an edited copy of the listing's.
    fn verify(&self, code: &[Self::Instruction]) -> Report;

    /// The code address that it names.
    fn target(instruction: &Self::Instruction) -> Option<usize>;

    fn habit(instruction: &Self::Instruction) -> Self::Habit;

    /// What it may have been meant to be, jump targets aside: with an operand off by one, or a related opcode.
    fn variations(&self, instruction: &Self::Instruction) -> Vec<Self::Instruction>;

    /// Instructions that may be missing even though the listing has none of their kind.
    fn staples(&self) -> Vec<Self::Instruction>;
}

/// The outcome of one pass over the code.
#[derive(Debug, Default)]
pub struct Report {
    pub problems: Vec<Problem>,
    /// The instructions that can be reached.
    pub reached: usize,
    /// The first instructions of the stretches that cannot. A jump to one of them may be missing.
    pub stranded: Vec<usize>,
}

/// A place where something shows.
#[derive(Clone, Debug)]
pub struct Problem {
    pub severity: Severity,
    pub address: usize,
    pub message: String,
    /// Other instructions that take part in it, such as the one that pushed a wrong value.
    pub related: Vec<usize>,
}

impl Problem {
    pub fn error(address: usize, message: String) -> Self {
        Self { severity: Severity::Error, address, message, related: Vec::new() }
    }

    pub fn warning(address: usize, message: String) -> Self {
        Self { severity: Severity::Warning, ..Self::error(address, message) }
    }

    #[must_use]
    pub fn with(mut self, related: impl IntoIterator<Item = usize>) -> Self {
        self.related.extend(related);
        self
    }
}

/// A finding, with its problem's place in the report and the number of problems that its remedy mends.
struct Found {
    problem: usize,
    explained: usize,
    finding: Finding,
}

/// The likeliest cause comes first. Problems that go away with its remedy are its echoes, and are dropped.
pub fn findings<V: Verifier>(verifier: &V, code: &[V::Instruction], program: &Program) -> Vec<Finding> {
    let report = verifier.verify(code);
    if report.problems.is_empty() {
        return Vec::new();
    }
    let mut open: Vec<usize> = (0..report.problems.len()).collect();
    open.sort_by_key(|&index| report.problems[index].severity);
    let mut search = repair::Search::new(verifier, code, &report);
    let mut found = Vec::new();
    while !open.is_empty() && found.len() < MOST_FINDINGS {
        let index = open.remove(0);
        let problem = &report.problems[index];
        let repair = search.repair(problem);
        let echoes = repair.as_ref().map_or(&[][..], |repair| &repair.mended);
        open.retain(|index| !echoes.contains(index));
        // An earlier finding may turn out to be an echo of this one.
        found.retain(|earlier: &Found| !echoes.contains(&earlier.problem) || earlier.explained >= echoes.len());
        let finding = Finding {
            severity: problem.severity,
            address: repair.as_ref().map_or(problem.address, |repair| repair.edit.address().min(code.len() - 1)),
            message: problem.message.clone(),
            symptom: problem.address,
            remedy: repair.as_ref().map(|repair| repair.edit.advice::<V>(code, program)),
        };
        found.push(Found { problem: index, explained: echoes.len(), finding });
    }
    found.sort_by_key(|Found { explained, finding, .. }| {
        (finding.severity, std::cmp::Reverse(*explained), finding.address)
    });
    found.into_iter().map(|found| found.finding).collect()
}
