//! The P-machine: one store of typed cells, with frames joined by static links.

pub mod arithmetic;
mod blocks;
pub mod cell;
mod compare;
mod compounds;
mod console;
mod cpu;
mod definitions;
pub mod dialect;

mod execute;
mod explain;
mod explain_library;
mod fast;
pub mod fault;
mod formula;
pub mod instruction;
mod layout;
mod lessons;
pub mod library;
pub mod listing;
mod names;
mod objects;
mod operands;
mod procedures;
mod reals;
mod reference;
mod semicolons;
pub mod strictness;
pub mod symbols;
pub mod types;
mod values;
mod variants;
mod verify;
mod view;

use std::sync::{Arc, OnceLock};

use cell::Cell;
use console::Console;
use cpu::{Cpu, Rest};
use dialect::Dialect;

use fault::Trap;
use instruction::{Instruction, Op};
use library::{Memory, Primitive};
pub use procedures::LINK_CELLS;
pub use reference::MANUAL;
use symbols::Symbols;

use crate::machine::calls::{Call, CallStack};
use crate::machine::engine::Engine;
use crate::machine::finding::Finding;
use crate::machine::guard::Guard;
use crate::machine::heap::{Heap, SavedHeap};
use crate::machine::io::{Input, Output};
use crate::machine::loan::Loan;
use crate::machine::observer::{Observed, Probe, Sprinting};
use crate::machine::packing::Packed;
use crate::machine::plan::Plan;
use crate::machine::program::Program;
use crate::machine::snapshot::{Pages, Snapshot, downcast};
use crate::machine::view::Inspect;
use crate::machine::{DEFAULT_STORE, Executable, Machine, Pause, Settings, stack};

const MADRID_NP: usize = 100;
/// Haifa's machine leaves this many cells to the variables of a listing that never says how many it has.
const HAIFA_VARIABLES: usize = 512;

/// P-code, with what is known about it.
pub struct Code {
    pub program: Program,
    pub instructions: Vec<Instruction>,
    pub dialect: Dialect,
    pub symbols: Symbols,
    findings: OnceLock<Vec<Finding>>,
}

impl Code {
    pub fn new(program: Program, instructions: Vec<Instruction>, dialect: Dialect, symbols: Symbols) -> Self {
        Self { program, instructions, dialect, symbols, findings: OnceLock::new() }
    }

    fn findings(&self) -> &[Finding] {
        let verifier = verify::PVerifier { program: &self.program, dialect: self.dialect };
        self.findings.get_or_init(|| crate::verify::findings(&verifier, &self.instructions, &self.program))
    }
}

pub fn uses_heap(code: &[Instruction]) -> bool {
    code.iter().any(|instruction| instruction.op == Op::New)
}

pub fn uses_output(code: &[Instruction]) -> bool {
    code.iter().any(|instruction| {
        matches!(instruction.op, Op::Out | Op::Outw | Op::Outr | Op::Outs | Op::Pad | Op::Prin | Op::Print)
            || *instruction == Instruction::csp(Primitive::Write)
    })
}

impl Executable for Code {
    fn program(&self) -> &Program {
        &self.program
    }

    fn start(self: Arc<Self>, settings: Settings, input: Input) -> Box<dyn Machine> {
        Box::new(PMachine::new(self, settings, input))
    }

    fn lend(self: Arc<Self>, listing: Arc<dyn Executable>, loan: &Loan) -> Option<Arc<dyn Executable>> {
        let Self { program, mut symbols, .. } = Arc::into_inner(self)?;
        let listing: Self = crate::machine::unwrapped(listing)?;
        symbols.callees = loan.moved(&symbols.callees);
        symbols.allocations = loan.moved(&symbols.allocations);
        symbols.checks = loan.moved(&symbols.checks);
        // No flag changes what a listing does.
        symbols.strictness = None;
        Some(Arc::new(Self { program: listing.program.borrowing(program, loan), symbols, ..listing }))
    }
}

struct PMachine {
    code: Arc<Code>,
    settings: Settings,
    steps: u64,
    pc: usize,
    height: usize,
    mp: usize,
    /// It is longer than the stack, and grows as needed.
    stack: Vec<Cell>,
    rest: Rest,
}

impl PMachine {
    fn new(code: Arc<Code>, settings: Settings, input: Input) -> Self {
        let store = settings.store.unwrap_or(DEFAULT_STORE);
        let (np, ep) = match code.dialect {
            Dialect::Antwerp => (0, 0),
            Dialect::Madrid => (settings.store.unwrap_or(MADRID_NP), -1),
            _ => (store, 0),
        };
        let has_ssp = code.instructions.iter().any(|instruction| instruction.op == Op::Ssp);
        let height = if code.dialect == Dialect::Haifa && !has_ssp { HAIFA_VARIABLES.min(store) } else { 0 };
        let blank = if settings.zero_fill { Cell::ZERO } else { Cell::UNDEFINED };
        let rest = Rest {
            ep,
            halted: false,
            heap: Heap::new(np as i64, store),
            calls: CallStack::default(),
            console: Console::new(input),
            rules: code.dialect.rules(),
            blank,
            code_length: code.instructions.len(),
        };
        Self { code, settings, steps: 0, pc: 0, height, mp: 0, stack: vec![blank; height], rest }
    }

    #[inline(always)]
    fn with_cpu<P: Probe, T>(&mut self, probe: &mut P, work: impl FnOnce(&mut Cpu<'_, P>, &[Instruction]) -> T) -> T {
        let usable = self.stack.len().min(self.rest.heap.ceiling());
        let mut cpu = Cpu {
            pc: self.pc,
            height: self.height,
            mp: self.mp,
            stack: &mut self.stack[..usable],
            rest: &mut self.rest,
            probe,
        };
        let result = work(&mut cpu, &self.code.instructions);
        self.pc = cpu.pc;
        self.height = cpu.height;
        self.mp = cpu.mp;
        result
    }

    fn dash(&mut self, until: u64, plan: &Plan, guard: Option<&mut Guard>) {
        // A single step makes room only for itself, which would keep a run near the end of the stack slow.
        let ceiling = self.rest.heap.ceiling();
        stack::grow(&mut self.stack, ceiling.min(self.height + fast::MOST_ROOM), ceiling, self.rest.blank);
        let budget = until.saturating_sub(self.steps);
        self.steps += self.with_cpu(&mut Sprinting, |cpu, code| fast::sprint(cpu, code, plan, budget, guard));
    }

    /// The part of the stack that a program can tell from a fresh one.
    fn cells(&self) -> &[Cell] {
        if self.rest.rules.untyped { &self.stack } else { &self.stack[..self.height] }
    }

    fn cell_at(&self, address: i64) -> Option<Cell> {
        let is_unused = self.rest.rules.untyped && (address as usize) < self.rest.heap.ceiling();
        let on_stack = || self.cells().get(address as usize).copied().or(is_unused.then_some(self.rest.blank));
        self.rest.heap.get(address).or_else(on_stack)
    }

    fn memory(&self) -> Memory<'_> {
        Memory { stack: &self.stack[..self.height], rest: &self.rest }
    }

    /// S[SP-depth].
    fn peek(&self, depth: usize) -> Option<Cell> {
        Some(self.stack[self.height.checked_sub(depth + 1)?])
    }
}

impl Engine for PMachine {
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
        if trap == Trap::Input { Pause::Input } else { Pause::Fault(self.fault(instruction, trap)) }
    }
}

impl Machine for PMachine {
    fn steps(&self) -> u64 {
        self.steps
    }

    fn halted(&self) -> bool {
        self.rest.halted || self.pc >= self.rest.code_length
    }

    fn step(&mut self, probe: &mut Observed<'_>) -> Result<(), Pause> {
        let pc = self.pc;
        let &instruction = self.code.instructions.get(pc).filter(|_| !self.rest.halted).ok_or(Pause::Halted)?;
        self.perform(instruction, pc + 1, probe)?;
        self.steps += 1;
        Ok(())
    }

    fn sprint(&mut self, until: u64, plan: &Plan) {
        self.dash(until, plan, None);
    }

    fn sprint_guarded(&mut self, until: u64, plan: &Plan, guard: &mut Guard) {
        self.dash(until, plan, Some(guard));
    }

    fn plan(&self, stops: &[usize]) -> Plan {
        Plan::new(&vec![(); self.code.instructions.len()], &[], stops)
    }

    /// Madrid's machine has no output instruction, and shows its registers and store instead.
    fn epilogue(&self) -> Option<String> {
        if self.code.dialect != Dialect::Madrid || !self.halted() {
            return None;
        }
        let registers: Vec<String> =
            self.registers().iter().map(|register| format!("{} = {}", register.name, register.value)).collect();
        let heap = self.rest.heap.np()..self.rest.heap.np() + self.rest.heap.cells.len() as i64;
        let cells = (0..self.height as i64)
            .chain(heap)
            .filter_map(|address| Some(format!("S[{address}] = {}\n", self.cell_at(address)?)));
        Some(format!("{}\n{}", registers.join(", "), cells.collect::<String>()))
    }

    fn save(&self, like: Option<&dyn Snapshot>, mut allowance: usize) -> Option<Box<dyn Snapshot>> {
        let like = like.and_then(downcast::<Saved>);
        let rest = &self.rest;
        allowance = allowance.checked_sub(rest.console.output.size())?;
        Some(Box::new(Saved {
            steps: self.steps,
            pc: self.pc,
            height: self.height,
            mp: self.mp,
            ep: rest.ep,
            halted: rest.halted,
            console: rest.console.clone(),
            stack: Pages::capture(self.cells(), like.map(|like| &like.stack), &mut allowance)?,
            heap: rest.heap.save(like.map(|like| &like.heap), &mut allowance)?,
            calls: Pages::capture(&rest.calls.calls, like.map(|like| &like.calls), &mut allowance)?,
        }))
    }

    fn restore(&mut self, snapshot: &dyn Snapshot) {
        let Some(saved) = downcast::<Saved>(snapshot) else { return };
        self.steps = saved.steps;
        self.pc = saved.pc;
        self.height = saved.height;
        self.mp = saved.mp;
        self.rest.ep = saved.ep;
        self.rest.halted = saved.halted;
        self.rest.console = saved.console.clone();
        saved.stack.restore(&mut self.stack);
        self.rest.heap.restore(&saved.heap);
        saved.calls.restore(&mut self.rest.calls.calls);
    }

    fn size(&self) -> usize {
        let Rest { heap, calls, console, .. } = &self.rest;
        size_of_val(self.cells()) + heap.bytes() + size_of_val(calls.calls.as_slice()) + console.output.size()
    }

    fn restarted(&self) -> Box<dyn Machine> {
        Box::new(Self::new(Arc::clone(&self.code), self.settings, self.input().clone()))
    }

    fn input(&self) -> &Input {
        &self.rest.console.input
    }

    fn output(&self) -> &Output {
        &self.rest.console.output
    }
}

struct Saved {
    steps: u64,
    pc: usize,
    height: usize,
    mp: usize,
    ep: i64,
    halted: bool,
    console: Console,
    stack: Pages<Cell, Packed<Cell>>,
    heap: SavedHeap<Cell>,
    calls: Pages<Call>,
}

impl Snapshot for Saved {
    fn own_bytes(&self) -> usize {
        let pages = self.stack.own_bytes() + self.heap.own_bytes() + self.calls.own_bytes();
        pages + self.console.output.size()
    }
}
