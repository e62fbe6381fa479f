//! What a whole run comes to, as seen from outside.

use crate::debugger::Host;
use crate::machine::{Ending, Machine, Pause};

/// A run is looked at after this many steps.
const STRIDE: u64 = 1 << 20;
/// A run that prints more than this counts as endless.
const MOST_OUTPUT: usize = 64 << 20;

/// Whether the blanks in two outputs must be the same. Other courses' machines lay numbers out in their own ways.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    Significant,
    Ignored,
}

pub struct Outcome {
    /// Without blanks, if those are ignored.
    pub output: String,
    pub end: End,
    pub steps: u64,
    /// The instruction that it has stopped at.
    pub address: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum End {
    /// With its result, if the machine has such.
    Halted(Option<String>),
    Faulted(String),
    Unfinished,
}

impl Spacing {
    pub fn applied(self, output: &str) -> String {
        output.chars().filter(|next| self == Self::Significant || !next.is_whitespace()).collect()
    }
}

impl Outcome {
    /// Runs a copy of `machine` from its start.
    pub fn of(machine: &dyn Machine, limit: u64, spacing: Spacing, host: &mut dyn Host) -> Self {
        let mut machine = machine.restarted();
        let plan = machine.plan(&[]);
        let mut output = String::new();
        let end = loop {
            let printed = machine.output().total();
            let pause = machine.run(limit.min(machine.steps() + STRIDE), &plan, None);
            output += &spacing.applied(&machine.output().since(printed));
            match pause {
                Pause::Halted => {
                    let answer = machine.result().filter(|answer| answer.ending != Ending::Unfinished);
                    break End::Halted(answer.map(|answer| answer.text));
                }
                Pause::Fault(fault) => break End::Faulted(fault.message),
                Pause::Input if !host.provides(machine.input()) => break End::Unfinished,
                _ if machine.steps() >= limit || output.len() > MOST_OUTPUT => break End::Unfinished,
                _ => {}
            }
        };
        Self { output, end, steps: machine.steps(), address: machine.pc() }
    }

    /// Two faults agree whatever they say. Of a run that is unfinished, only the output so far is known.
    pub fn agrees_with(&self, expected: &Self) -> bool {
        match (&expected.end, &self.end) {
            (End::Unfinished, End::Unfinished) => {
                self.output.starts_with(&expected.output) || expected.output.starts_with(&self.output)
            }
            (End::Unfinished, _) => self.steps >= expected.steps / 2 && self.output.starts_with(&expected.output),
            (End::Faulted(_), End::Faulted(_)) => self.output == expected.output,
            (expected_end, end) => end == expected_end && self.output == expected.output,
        }
    }

    /// The bytes with which both outputs start.
    pub fn common_output(&self, other: &Self) -> usize {
        let pairs = self.output.chars().zip(other.output.chars());
        pairs.take_while(|(one, other)| one == other).map(|(next, _)| next.len_utf8()).sum()
    }

    /// Whether it shows nothing of what it has worked out.
    pub fn is_mute(&self) -> bool {
        self.output.is_empty() && self.end == End::Halted(None)
    }
}
