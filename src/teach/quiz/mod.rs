//! Stops a run where there is something to learn, hides what comes next, and asks.

mod choice;
mod question;

pub use question::{Question, Unreadable};

use crate::machine::Machine;
use crate::source::text::count;

pub const DEFAULT_SEED: u64 = 1;
pub const DEFAULT_LENGTH: usize = 10;

/// Questions in the order of the run, and the answers so far.
pub struct Quiz {
    seed: u64,
    questions: Vec<Question>,
    /// For each that was answered, whether rightly.
    marks: Vec<bool>,
}

impl Quiz {
    /// `None` if the run has nothing to ask about.
    pub fn new(machine: &dyn Machine, seed: u64, length: usize) -> Option<Self> {
        let questions = choice::questions(machine, seed, length);
        (!questions.is_empty()).then_some(Self { seed, questions, marks: Vec::new() })
    }

    /// The first without an answer.
    pub fn open_question(&self) -> Option<&Question> {
        self.questions.get(self.marks.len())
    }

    /// `3 of 10`.
    pub fn progress(&self) -> String {
        format!("{} of {}", self.marks.len() + 1, self.questions.len())
    }

    /// Marks an answer to the open question. `machine` is at its step.
    pub fn answer(&mut self, typed: &str, machine: &dyn Machine) -> Result<String, Unreadable> {
        let Some(question) = self.open_question() else { return Ok(self.score()) };
        let is_right = question.is_right(typed)?;
        let verdict = if is_right { "Right.".to_owned() } else { question.explanation(machine) };
        self.marks.push(is_right);
        Ok(if self.open_question().is_some() { verdict } else { format!("{verdict}\n{}", self.score()) })
    }

    pub fn score(&self) -> String {
        let right = self.marks.iter().filter(|&&is_right| is_right).count();
        let missed = self.questions.iter().zip(&self.marks).filter(|(_, is_right)| !**is_right);
        let mut opcodes: Vec<&str> = missed.map(|(question, _)| question.opcode()).collect();
        opcodes.sort_unstable();
        opcodes.dedup();
        let mut score = format!("Score: {right} of {}", self.marks.len());
        if let open @ 1.. = self.questions.len() - self.marks.len() {
            score += &format!(", with {} left open", count(open, "question"));
        }
        if !opcodes.is_empty() {
            score += &format!(". `explain` has more on {}", crate::source::text::listed(&opcodes, "and"));
        }
        format!("{score}. Seed {} asks others.", self.seed.wrapping_add(1))
    }
}
