//! From statements to closures.

use super::draft::{Call, Deed, Entry, Prologue};
use super::sources::{Source, Taker, address, address_of, boxed, constant, number, truth, variable, with_operand};
use super::value::{Slot, Value};
use super::{Action, Fast, Flow};
use crate::pmachine::LINK_CELLS;
use crate::pmachine::cell::{Cell, Kind};
use crate::pmachine::instruction::{Instruction, Op};

/// The statement has taken `pops` cells from the real stack.
pub fn action(deed: &Deed, pops: usize) -> Action {
    let action = match *deed {
        Deed::Store { place: Value::Address(slot), ref value, kind } => number(value, pops, Assigning(slot, kind)),
        Deed::Store { ref place, ref value, kind } => address(place, pops, Storing(value, kind, pops)),
        Deed::Push { value: ref value @ Value::Address(_), kind } => address(value, pops, Pushing(kind)),
        Deed::Push { ref value, kind } => number(value, pops, Pushing(kind)),
        Deed::Branch { ref condition, target } => truth(condition, pops, Branching(target)),
        Deed::Count { slot, kind, ref limit, by: 1, target, .. } => {
            with_operand!(limit = limit, 0 => count::<1>(slot, kind, limit, target))
        }
        Deed::Count { slot, kind, ref limit, target, .. } => {
            with_operand!(limit = limit, 0 => count::<-1>(slot, kind, limit, target))
        }
        Deed::Call(ref parts) => call(parts),
        Deed::Enter(prologue) => enter(prologue),
        Deed::Return(op) => leave(op),
        Deed::Defined { instruction, address, next } => defined(instruction, address, next.unwrap_or(usize::MAX)),
        Deed::Stop(ref condition) => {
            let condition = condition.clone();
            acting(move |cpu| condition.as_ref()?.is_false(cpu).then_some(Flow::Next))
        }
        Deed::Nothing => acting(|_| Some(Flow::Next)),
    };
    lowering(pops, action)
}

fn acting(action: impl Fn(&mut Fast<'_>) -> Option<Flow> + 'static) -> Action {
    Box::new(move |cpu| action(cpu).unwrap_or(Flow::Refused))
}

/// `action` finds the stack `pops` cells lower, so that it takes none of them for a variable.
fn lowering(pops: usize, action: Action) -> Action {
    if pops == 0 {
        return action;
    }
    Box::new(move |cpu| {
        let height = cpu.height;
        let Some(lower) = height.checked_sub(pops) else { return Flow::Refused };
        cpu.height = lower;
        let flow = action(cpu);
        if flow == Flow::Refused {
            cpu.height = height;
        }
        flow
    })
}

struct Assigning(Slot, Kind);

impl Taker for Assigning {
    type Made = Action;

    fn take(self, source: impl Source) -> Action {
        let Self(slot, kind) = self;
        storing(address_of(slot), source, kind)
    }
}

struct Storing<'a>(&'a Value, Kind, usize);

impl Taker for Storing<'_> {
    type Made = Action;

    fn take(self, address: impl Source) -> Action {
        let Self(value, kind, pops) = self;
        with_operand!(x = value, pops => storing(address, x, kind))
    }
}

fn storing(address: impl Source, source: impl Source, kind: Kind) -> Action {
    acting(
        #[inline(always)]
        move |cpu| {
            let bits = source(cpu)?;
            let address = address(cpu)?;
            let cell = match (address as usize) < cpu.height {
                true => cpu.stack.get_mut(address as usize)?,
                false => cpu.rest.heap.get_mut(address).filter(|cell| cell.kind != Kind::Disposed)?,
            };
            *cell = Cell { kind, bits };
            Some(Flow::Next)
        },
    )
}

struct Pushing(Kind);

impl Taker for Pushing {
    type Made = Action;

    fn take(self, source: impl Source) -> Action {
        let Self(kind) = self;
        acting(
            #[inline(always)]
            move |cpu| {
                let bits = source(cpu)?;
                *cpu.stack.get_mut(cpu.height)? = Cell { kind, bits };
                cpu.height += 1;
                Some(Flow::Next)
            },
        )
    }
}

struct Branching(usize);

impl Taker for Branching {
    type Made = Action;

    fn take(self, source: impl Source) -> Action {
        let Self(target) = self;
        acting(
            #[inline(always)]
            move |cpu| {
                if source(cpu)? != 0 {
                    return Some(Flow::Next);
                }
                cpu.pc = target;
                Some(Flow::Elsewhere)
            },
        )
    }
}

fn count<const BY: i64>(slot: Slot, kind: Kind, limit: impl Source, target: usize) -> Action {
    acting(move |cpu| {
        let limit = limit(cpu)?;
        let address = address_of(slot)(cpu).map(|address| address as usize).filter(|&address| address < cpu.height)?;
        let counter = cpu.stack.get_mut(address).filter(|counter| counter.kind == kind)?;
        if if BY > 0 { counter.bits < limit } else { counter.bits > limit } {
            counter.bits += BY;
            return Some(Flow::Next);
        }
        cpu.pc = target;
        Some(Flow::Elsewhere)
    })
}

/// A cell that a call computes, so far above the stack.
struct Filling {
    above: usize,
    kind: Kind,
    source: Filler,
}

/// The usual arguments need no call.
enum Filler {
    Address(Slot),
    Variable(Slot),
    Other(Box<dyn Source>),
}

impl Filler {
    fn new(value: &Value) -> Self {
        match *value {
            Value::Address(slot) => Self::Address(slot),
            Value::Variable(slot, _) => Self::Variable(slot),
            _ => Self::Other(boxed(value, 0)),
        }
    }
}

/// It builds the frame above the stack, where no program can see it before the last check has passed.
fn call(call: &Call) -> Action {
    let &Call { links, site, entry, prologue, .. } = call;
    let under = call.under.len();
    let filled = LINK_CELLS + call.arguments.len();
    let filling =
        |(above, entry): (usize, &Entry)| Filling { above, kind: entry.kind, source: Filler::new(&entry.value) };
    let fillings: Box<[Filling]> =
        (0..).zip(&call.under).chain((under + LINK_CELLS..).zip(&call.arguments)).map(filling).collect();
    acting(move |cpu| {
        for filling in &fillings {
            let bits = match filling.source {
                Filler::Address(slot) => address_of(slot)(cpu)?,
                Filler::Variable(slot) => variable(slot, filling.kind)(cpu)?,
                Filler::Other(ref source) => source(cpu)?,
            };
            *cpu.stack.get_mut(cpu.height + filling.above)? = Cell { kind: filling.kind, bits };
        }
        let static_link = cpu.frame_away(links)?;
        let base = cpu.height + under;
        let height = base + prologue.size;
        let ep = extreme_pointer(cpu, height, prologue)?;
        let frame = cpu.stack.get_mut(base..height)?;
        *frame.first_chunk_mut()? = [
            cpu.rest.blank,
            Cell::address(static_link),
            Cell::address(cpu.mp as i64),
            Cell::address(cpu.rest.ep),
            Cell { kind: Kind::Code, bits: site as i64 + 1 },
        ];
        frame.get_mut(filled..)?.fill(cpu.rest.blank);
        cpu.rest.ep = ep;
        cpu.mp = base;
        cpu.height = height;
        cpu.rest.calls.begin_and_enter(base, entry, site, base + filled);
        Some(Flow::Next)
    })
}

#[inline(always)]
fn extreme_pointer(cpu: &Fast<'_>, height: usize, prologue: Prologue) -> Option<i64> {
    let Some(depth) = prologue.depth else { return Some(cpu.rest.ep) };
    Some(height as i64 + depth - 1).filter(|&ep| ep < cpu.rest.heap.ep_limit())
}

fn enter(prologue: Prologue) -> Action {
    acting(move |cpu| {
        let height = cpu.mp + prologue.size;
        // With MP above the stack, the frame would outgrow the block's room.
        let ep = extreme_pointer(cpu, height, prologue).filter(|_| cpu.mp <= cpu.height)?;
        cpu.stack.get_mut(cpu.height..height)?.fill(cpu.rest.blank);
        cpu.rest.ep = ep;
        cpu.height = height;
        Some(Flow::Next)
    })
}

fn leave(op: Op) -> Action {
    let kept = usize::from(op != Op::Retp);
    acting(move |cpu| {
        let base = cpu.mp;
        let &[result, _, caller, ep, to] = cpu.stack.get(base..cpu.height)?.first_chunk()?;
        let is_whole = caller.kind == Kind::Address && ep.kind == Kind::Address && to.kind == Kind::Code;
        let is_within = to.bits as usize <= cpu.rest.code_length && ep.bits < cpu.rest.heap.ep_limit();
        if !is_whole || !is_within || (op == Op::Retf && result.kind == Kind::Undefined) {
            return None;
        }
        cpu.mp = u32::try_from(caller.bits).ok()? as usize;
        cpu.pc = to.bits as usize;
        cpu.rest.ep = ep.bits;
        cpu.height = base + kept;
        cpu.rest.calls.leave(base);
        Some(Flow::Elsewhere)
    })
}

macro_rules! definitions {
    ($($op:ident)+) => {
        /// What a sprint can run by its definition. `new` is not among them, because it takes cells from the stack.
        pub const DEFINED: &[Op] = &[$(Op::$op),+];

        fn defined(instruction: Instruction, address: usize, next: usize) -> Action {
            match instruction.op {
                $(Op::$op => acting(move |cpu| {
                    cpu.pc = address + 1;
                    cpu.execute(Op::$op, &instruction).ok()?;
                    Some(if cpu.pc == next { Flow::Next } else { Flow::Elsewhere })
                }),)+
                _ => acting(|_| None),
            }
        }
    };
}

definitions!(
    Mst Mstf Cup Smp Cupi Ssp Sep Ent Retf Retp Retu Chv Ixj Fjp Ldd Chd Movs Mov Cmps Dpl Sli Pop Chk Ixa Ldc Lda Lod Str Ldo Sro Ind
    Sto Add Sub Mul Div Mod Neg Abs Inc Dec Conv And Or Not Equ Neq Les Leq Grt Geq
);
