//! Counts for `run --stats`.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use crate::machine::Machine;
use crate::machine::observer::{Event, Observer};

pub struct Statistics {
    by_address: Vec<u64>,
    pub deepest_stack: usize,
}

impl Observer for Statistics {
    fn event(&mut self, _: Event) {}

    fn stepped(&mut self, address: usize, height: usize) -> ControlFlow<()> {
        self.by_address[address] += 1;
        self.deepest_stack = self.deepest_stack.max(height);
        ControlFlow::Continue(())
    }
}

impl Statistics {
    pub fn new(machine: &dyn Machine) -> Self {
        Self { by_address: vec![0; machine.program().lines.len()], deepest_stack: machine.height() }
    }

    /// How often each opcode ran, the most frequent first.
    pub fn by_opcode<'a>(&self, machine: &'a dyn Machine) -> Vec<(&'a str, u64)> {
        let mut counts = BTreeMap::new();
        for (line, &count) in machine.program().lines.iter().zip(&self.by_address).filter(|(_, count)| **count > 0) {
            *counts.entry(line.opcode()).or_default() += count;
        }
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        counts
    }
}
