//! The CMa: one store of integers, with a stack of frames from below and a heap from above.

pub mod arithmetic;
mod blocks;
pub mod cell;
mod code;
mod compare;
mod convention;
mod cpu;
mod definitions;
mod execute;
mod explain;
mod fault;
pub mod format;
mod formula;
mod functions;
pub mod instruction;
mod layout;
mod lessons;
pub mod listing;
pub mod literal;
mod names;
mod objects;
mod printing;
mod reference;
mod saved;
mod sprint;
pub mod symbols;
#[cfg(test)]
mod tests;
pub mod types;
mod values;
mod verify;
mod view;

use std::sync::Arc;

use cell::Cell;
pub use code::{Code, Parts, Source};
pub use convention::Convention;
use cpu::{Cpu, Rest};
use fault::Trap;
use instruction::{Instruction, Op};
pub use reference::MANUAL;

use crate::machine::calls::CallStack;
use crate::machine::engine::Engine;
use crate::machine::guard::Guard;
use crate::machine::heap::Heap;
use crate::machine::io::{Input, Output};
use crate::machine::loan::Loan;
use crate::machine::observer::{Observed, Probe};
use crate::machine::plan::Plan;
use crate::machine::program::Program;
use crate::machine::snapshot::{Snapshot, downcast};
use crate::machine::{Answer, DEFAULT_STORE, Ending, Executable, Machine, Pause, Settings, stack, unwrapped};

/// Of the final stack, this many cells are printed.
const MOST_PRINTED: usize = 100_000;

impl Executable for Code {
    fn program(&self) -> &Program {
        &self.program
    }

    fn start(self: Arc<Self>, settings: Settings, input: Input) -> Box<dyn Machine> {
        Box::new(Cma::new(self, settings, input))
    }

    fn lend(self: Arc<Self>, listing: Arc<dyn Executable>, loan: &Loan) -> Option<Arc<dyn Executable>> {
        Some(Arc::new(unwrapped::<Self>(listing)?.borrowing(Arc::into_inner(self)?, loan)))
    }
}

struct Cma {
    code: Arc<Code>,
    settings: Settings,
    /// No instruction reads it.
    input: Input,
    steps: u64,
    pc: usize,
    height: usize,
    fp: i64,
    /// It is longer than the stack, and grows as needed.
    stack: Vec<Cell>,
    rest: Rest,
}

impl Cma {
    fn new(code: Arc<Code>, settings: Settings, input: Input) -> Self {
        let store = settings.store.unwrap_or(DEFAULT_STORE);
        let rest = Rest {
            ep: 0,
            halted: false,
            heap: Heap::new(store as i64, store),
            calls: CallStack::default(),
            printer: Default::default(),
            formats: code.formats.clone(),
            convention: code.convention,
            source: code.source,
            blank: if settings.zero_fill { Cell::int(0) } else { Cell::UNDEFINED },
            code_length: code.instructions.len(),
        };
        let height = code.first_height.min(store);
        Self { code, settings, input, steps: 0, pc: 0, height, fp: 0, stack: vec![rest.blank; height], rest }
    }

    #[inline(always)]
    fn with_cpu<P: Probe, T>(&mut self, probe: &mut P, work: impl FnOnce(&mut Cpu<'_, P>, &[Instruction]) -> T) -> T {
        let usable = self.stack.len().min(self.rest.heap.ceiling());
        let mut cpu = Cpu {
            pc: self.pc,
            height: self.height,
            fp: self.fp,
            stack: &mut self.stack[..usable],
            rest: &mut self.rest,
            probe,
        };
        let result = work(&mut cpu, &self.code.instructions);
        self.pc = cpu.pc;
        self.height = cpu.height;
        self.fp = cpu.fp;
        result
    }

    fn sp(&self) -> i64 {
        self.height as i64 - 1
    }

    /// The part of the stack that a program can tell from a fresh one.
    fn cells(&self) -> &[Cell] {
        if self.code.source != Source::C { &self.stack } else { &self.stack[..self.height] }
    }

    fn cell_at(&self, address: i64) -> Option<Cell> {
        let is_unused = self.code.source != Source::C && (address as usize) < self.rest.heap.ceiling();
        let on_stack = || self.cells().get(address as usize).copied().or(is_unused.then_some(self.rest.blank));
        self.rest.heap.get(address).or_else(on_stack)
    }

    /// S[SP-depth].
    fn peek(&self, depth: usize) -> Option<Cell> {
        Some(self.stack[self.height.checked_sub(depth + 1)?])
    }
}

impl Engine for Cma {
    type Instruction = Instruction;
    type Trap = Trap;

    fn pc_mut(&mut self) -> &mut usize {
        &mut self.pc
    }

    fn attempt(&mut self, instruction: Instruction, probe: &mut Observed<'_>) -> Result<(), Trap> {
        self.with_cpu(probe, |cpu, _| cpu.execute(instruction.op, &instruction))
    }

    fn make_room(&mut self, trap: Trap, _: &mut Observed<'_>) -> bool {
        let Trap::Grow { height } = trap else { return false };
        stack::grow(&mut self.stack, height, self.rest.heap.ceiling(), self.rest.blank)
    }

    fn pause(&self, instruction: Instruction, trap: Trap) -> Pause {
        Pause::Fault(self.fault(instruction, trap))
    }
}

impl Machine for Cma {
    fn steps(&self) -> u64 {
        self.steps
    }

    fn halted(&self) -> bool {
        self.rest.halted || self.pc >= self.rest.code_length
    }

    fn step(&mut self, probe: &mut Observed<'_>) -> Result<(), Pause> {
        let &instruction = self.code.instructions.get(self.pc).filter(|_| !self.rest.halted).ok_or(Pause::Halted)?;
        self.perform(instruction, self.pc + 1, probe)?;
        self.steps += 1;
        Ok(())
    }

    fn sprint(&mut self, until: u64, plan: &Plan) {
        let budget = until.saturating_sub(self.steps);
        self.steps += sprint::sprint(self, plan, budget);
    }

    fn sprint_guarded(&mut self, until: u64, plan: &Plan, guard: &mut Guard) {
        let budget = until.saturating_sub(self.steps);
        self.steps += sprint::sprint_guarded(self, plan, budget, guard);
    }

    fn plan(&self, stops: &[usize]) -> Plan {
        let ops: Vec<Op> = self.code.instructions.iter().map(|instruction| instruction.op).collect();
        sprint::plan(&ops, stops)
    }

    /// The lectures' machine has no output instruction, so its result is its final stack.
    fn result(&self) -> Option<Answer> {
        if self.code.program.uses_output || !self.halted() {
            return None;
        }
        let cells = self.stack[..self.height].iter().skip(self.code.first_height);
        let mut texts: Vec<String> = cells.take(MOST_PRINTED + 1).map(Cell::to_string).collect();
        let mut ending = Ending::Complete;
        if let Some(surplus) = texts.get_mut(MOST_PRINTED) {
            *surplus = "...".to_owned();
            ending = Ending::Truncated;
        }
        Some(Answer { text: texts.join(" "), ending })
    }

    fn save(&self, like: Option<&dyn Snapshot>, allowance: usize) -> Option<Box<dyn Snapshot>> {
        Some(Box::new(self.saved(like.and_then(downcast), allowance)?))
    }

    fn restore(&mut self, snapshot: &dyn Snapshot) {
        if let Some(saved) = downcast(snapshot) {
            self.return_to(saved);
        }
    }

    fn size(&self) -> usize {
        let Rest { heap, calls, printer, .. } = &self.rest;
        size_of_val(self.cells()) + heap.bytes() + size_of_val(calls.calls.as_slice()) + printer.output.size()
    }

    fn restarted(&self) -> Box<dyn Machine> {
        Box::new(Self::new(Arc::clone(&self.code), self.settings, self.input.clone()))
    }

    fn input(&self) -> &Input {
        &self.input
    }

    fn output(&self) -> &Output {
        &self.rest.printer.output
    }
}
