//! Counts for `run --stats`.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use crate::machine::Machine;
use crate::machine::guard::{Guard, Tally};
use crate::machine::observer::{Event, Observer};

pub struct Statistics {
    guard: Guard,
}

impl Observer for Statistics {
    fn event(&mut self, _: Event) {}

    fn stepped(&mut self, address: usize, height: usize) -> ControlFlow<()> {
        self.guard.tally.count(address..address + 1);
        self.guard.tally.reach(height);
        ControlFlow::Continue(())
    }

    fn guard(&mut self) -> Option<&mut Guard> {
        Some(&mut self.guard)
    }
}

impl Statistics {
    pub fn new(machine: &dyn Machine) -> Self {
        let mut guard = Guard::new(Vec::new());
        guard.tally = Tally::new(machine.program().lines.len(), machine.height());
        Self { guard }
    }

    pub fn deepest_stack(&self) -> usize {
        self.guard.tally.deepest_stack
    }

    /// How often each opcode ran, the most frequent first.
    pub fn by_opcode<'a>(&self, machine: &'a dyn Machine) -> Vec<(&'a str, u64)> {
        let mut counts = BTreeMap::new();
        for (line, count) in
            machine.program().lines.iter().zip(self.guard.tally.counts()).filter(|(_, count)| *count > 0)
        {
            *counts.entry(line.opcode()).or_default() += count;
        }
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        counts
    }
}
