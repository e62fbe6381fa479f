//! The MaMa: a stack machine with a heap of tagged objects, for a lazy functional language.

mod cell;
mod code;
mod compare;
mod cpu;
mod definitions;
mod execute;
mod explain;
mod fault;
mod formula;
mod heap;
pub mod instruction;
mod layout;
mod lessons;
pub mod listing;
mod objects;
mod packing;
mod reference;
mod result;
mod sprint;
mod values;
mod variables;
mod verify;
mod view;

use std::rc::Rc;
use std::sync::Arc;

use cell::Cell;
pub use code::{Address, Code, Variable};
use cpu::Cpu;
use fault::Trap;
use heap::{Heap, Need, Object, Ref, SavedHeap};
use instruction::{Instruction, Op};
pub use reference::MANUAL;
use result::Printer;
use variables::Departed;

use crate::machine::calls::{Call, CallStack};
use crate::machine::engine::Engine;
use crate::machine::guard::Guard;
use crate::machine::io::{Input, Output};
use crate::machine::loan::Loan;
use crate::machine::observer::{Observed, Probe};
use crate::machine::plan::Plan;
use crate::machine::program::Program;

use crate::machine::snapshot::{Pages, Snapshot, downcast};
use crate::machine::{Answer, DEFAULT_STORE, Executable, Machine, Parts, Pause, Settings, stack};

impl Executable for Code {
    fn program(&self) -> &Program {
        &self.program
    }

    fn start(self: Arc<Self>, settings: Settings, input: Input) -> Box<dyn Machine> {
        Box::new(Mama::new(self, settings.store.unwrap_or(DEFAULT_STORE), input))
    }

    fn lend(self: Arc<Self>, listing: Arc<dyn Executable>, loan: &Loan) -> Option<Arc<dyn Executable>> {
        let compiled = Arc::into_inner(self)?;
        let listing: Self = crate::machine::unwrapped(listing)?;
        let instructions = listing.instructions[..listing.eval_address()].to_vec();
        Some(Arc::new(Self::new(listing.program.borrowing(compiled.program, loan), instructions, compiled.scopes)))
    }
}

struct Mama {
    code: Arc<Code>,
    store: usize,
    registers: Registers,
    /// It is longer than the stack, and grows as needed.
    stack: Vec<Cell>,
    heap: Heap,
    calls: CallStack,
    half_done: Option<HalfDone>,
    /// It is there from `halt` on.
    printer: Option<Rc<Printer>>,
    departed: Rc<[Departed]>,
    input: Input,
    output: Output,
}

#[derive(Clone, Copy)]
struct Registers {
    steps: u64,
    pc: usize,
    height: usize,
    frame_height: usize,
    gp: Ref,
    halted: bool,
}

/// A compound instruction of which some parts have run.
#[derive(Clone)]
struct HalfDone {
    address: usize,
    parts: Vec<Instruction>,
    done: usize,
}

impl Mama {
    fn new(code: Arc<Code>, store: usize, input: Input) -> Self {
        let registers = Registers { steps: 0, pc: 0, height: 0, frame_height: 0, gp: Ref::NONE, halted: false };
        let heap = Heap::new(store);
        let calls = CallStack::default();
        let output = Output::default();
        Self {
            code,
            store,
            registers,
            stack: Vec::new(),
            heap,
            calls,
            half_done: None,
            printer: None,
            departed: Rc::default(),
            input,
            output,
        }
    }

    #[inline(always)]
    fn with_cpu<P: Probe, T>(&mut self, probe: &mut P, work: impl FnOnce(&mut Cpu<'_, P>, &[Instruction]) -> T) -> T {
        let Registers { pc, height, frame_height, gp, halted, steps } = self.registers;
        let stack = &mut self.stack[..];
        let heap = &mut self.heap;
        let calls = &mut self.calls;
        let mut cpu = Cpu { pc, height, frame_height, gp, halted, stack, heap, calls, probe };
        let result = work(&mut cpu, &self.code.instructions);
        let Cpu { pc, height, frame_height, gp, halted, .. } = cpu;
        self.registers = Registers { steps, pc, height, frame_height, gp, halted };
        result
    }

    fn grow(&mut self, height: usize) -> bool {
        stack::grow(&mut self.stack, height, self.store, Cell::plain(0))
    }

    fn collect(&mut self, need: Need) -> bool {
        let height = self.registers.height;
        let Ok(moves) = self.heap.collect(&self.live_objects(), need, height, self.store) else { return false };
        for cell in &mut self.stack[..height] {
            if let Some(reference) = cell.points_to() {
                cell.value = moves.apply(reference).0.into();
            }
        }
        self.registers.gp = moves.apply(self.registers.gp);
        if let Some(printer) = &mut self.printer {
            Rc::make_mut(printer).follow(&moves);
        }
        true
    }

    fn live_objects(&self) -> Vec<bool> {
        let on_stack = self.cells().iter().filter_map(|cell| cell.points_to());
        let unprinted = self.printer.iter().flat_map(|printer| printer.roots());
        self.heap.reachable(on_stack.chain([self.registers.gp]).chain(unprinted))
    }

    fn cells(&self) -> &[Cell] {
        &self.stack[..self.registers.height]
    }

    fn cell_at(&self, address: usize) -> Option<Cell> {
        self.cells().get(address).copied()
    }

    /// S[SP-depth].
    fn peek(&self, depth: usize) -> Option<Cell> {
        self.cell_at(self.registers.height.checked_sub(depth + 1)?)
    }

    fn object_on_top(&self) -> Option<&Object> {
        self.heap.get(self.peek(0)?.points_to()?)
    }

    /// The parts that the next instruction consists of in this state.
    fn next_parts(&self) -> Option<HalfDone> {
        let address = self.registers.pc;
        let Instruction { op, operand: k, .. } = *self.code.instructions.get(address).filter(|_| !self.halted())?;
        let in_frame = self.registers.height as i64 - self.registers.frame_height as i64;
        let parts = match op {
            Op::Eval if matches!(self.object_on_top(), Some(Object::Closure { .. })) => {
                vec![Op::Mark0.bare(), Op::Pushloc.with(3), Op::Apply0.bare()]
            }
            Op::Targ if in_frame < k => vec![Op::Mkvec0.bare(), Op::Wrap.with(address as i64), Op::Popenv.bare()],
            Op::Return if in_frame > k + 1 => vec![Op::Slide.with(k), Op::Apply.bare()],
            Op::Return => vec![Op::Popenv.bare()],
            Op::Update => vec![Op::Popenv.bare(), Op::Rewrite.with(1)],
            _ => return None,
        };
        Some(HalfDone { address, parts, done: 0 })
    }
}

impl Engine for Mama {
    type Instruction = Instruction;
    type Trap = Trap;

    fn pc_mut(&mut self) -> &mut usize {
        &mut self.registers.pc
    }

    fn attempt(&mut self, instruction: Instruction, probe: &mut Observed<'_>) -> Result<(), Trap> {
        self.with_cpu(probe, |cpu, _| cpu.execute(instruction.op, &instruction))
    }

    fn make_room(&mut self, trap: Trap, probe: &mut Observed<'_>) -> bool {
        match trap {
            Trap::Grow { height } => self.grow(height),
            Trap::Collect(need) => {
                let has_room = self.collect(need);
                probe.tire(self.heap.objects.len());
                has_room
            }
            _ => false,
        }
    }

    fn pause(&self, instruction: Instruction, trap: Trap) -> Pause {
        Pause::Fault(self.fault(instruction.op, trap))
    }
}

impl Machine for Mama {
    fn steps(&self) -> u64 {
        self.registers.steps
    }

    fn halted(&self) -> bool {
        self.registers.halted
    }

    fn step(&mut self, probe: &mut Observed<'_>) -> Result<(), Pause> {
        let pc = self.registers.pc;
        let &instruction = self.code.instructions.get(pc).filter(|_| !self.registers.halted).ok_or(Pause::Halted)?;
        if pc == self.code.closing_slides.start && !self.code.closing_slides.is_empty() {
            self.departed = self.top_level_objects();
        }
        if pc == self.code.print_address() {
            self.print(probe)?;
        } else {
            self.perform(instruction, pc + 1, probe)?;
        }
        self.registers.steps += 1;
        self.notice_halt();
        Ok(())
    }

    fn sprint(&mut self, until: u64, plan: &Plan) {
        let budget = until.saturating_sub(self.registers.steps);
        self.registers.steps += sprint::sprint(self, plan, budget);
        self.notice_halt();
    }

    fn sprint_guarded(&mut self, until: u64, plan: &Plan, guard: &mut Guard) {
        let budget = until.saturating_sub(self.registers.steps);
        self.registers.steps += sprint::sprint_guarded(self, plan, budget, guard);
    }

    fn plan(&self, stops: &[usize]) -> Plan {
        let mut ops: Vec<Op> = self.code.instructions.iter().map(|instruction| instruction.op).collect();
        // No sequence holds `halt`, so these are left to the single step.
        ops[self.code.closing_slides.clone()].fill(Op::Halt);
        ops[self.code.eval_address()] = Op::Halt;
        sprint::plan(&ops, stops)
    }

    fn parts(&self) -> Option<Parts> {
        let HalfDone { parts, done, .. } = self.half_done.clone().or_else(|| self.next_parts())?;
        let name = |part: &Instruction| if part.op == Op::Wrap { part.op.to_string() } else { part.to_string() };
        Some(Parts { names: parts.iter().map(name).collect(), done })
    }

    fn step_part(&mut self, probe: &mut Observed<'_>) -> Result<(), Pause> {
        let Some(mut compound) = self.half_done.clone().or_else(|| self.next_parts()) else { return self.step(probe) };
        let &part = compound.parts.get(compound.done).ok_or(Pause::Reached)?;
        self.perform(part, self.registers.pc + usize::from(compound.done == 0), probe)?;
        compound.done += 1;
        self.half_done = Some(compound);
        Ok(())
    }

    fn halt_step(&self) -> Option<u64> {
        self.printer.as_ref().map(|printer| printer.halt_step)
    }

    fn result(&self) -> Option<Answer> {
        self.printer.as_ref()?.answer()
    }

    fn save(&self, like: Option<&dyn Snapshot>, mut allowance: usize) -> Option<Box<dyn Snapshot>> {
        let like = like.and_then(downcast::<Saved>);
        allowance = allowance.checked_sub(self.printer.as_deref().map_or(0, Printer::size))?;
        Some(Box::new(Saved {
            registers: self.registers,
            printer: self.printer.clone(),
            departed: Rc::clone(&self.departed),
            stack: Pages::capture(self.cells(), like.map(|like| &like.stack), &mut allowance)?,
            calls: Pages::capture(&self.calls.calls, like.map(|like| &like.calls), &mut allowance)?,
            heap: self.heap.save(like.map(|like| &like.heap), &mut allowance)?,
        }))
    }

    fn restore(&mut self, snapshot: &dyn Snapshot) {
        let Some(saved) = downcast::<Saved>(snapshot) else { return };
        self.registers = saved.registers;
        self.half_done = None;
        self.printer.clone_from(&saved.printer);
        self.departed = Rc::clone(&saved.departed);
        saved.stack.restore(&mut self.stack);
        saved.calls.restore(&mut self.calls.calls);
        self.heap.restore(&saved.heap);
    }

    fn size(&self) -> usize {
        let printer = self.printer.as_deref().map_or(0, Printer::size);
        size_of_val(self.cells()) + size_of_val(self.calls.calls.as_slice()) + self.heap.size() + printer
    }

    fn restarted(&self) -> Box<dyn Machine> {
        Box::new(Self::new(Arc::clone(&self.code), self.store, self.input.clone()))
    }

    fn input(&self) -> &Input {
        &self.input
    }

    fn output(&self) -> &Output {
        &self.output
    }
}

struct Saved {
    registers: Registers,
    printer: Option<Rc<Printer>>,
    departed: Rc<[Departed]>,
    stack: Pages<Cell>,
    calls: Pages<Call>,
    heap: SavedHeap,
}

impl Snapshot for Saved {
    fn own_bytes(&self) -> usize {
        let printer = self.printer.as_deref().map_or(0, Printer::size);
        self.stack.own_bytes() + self.calls.own_bytes() + self.heap.own_bytes() + printer
    }
}
