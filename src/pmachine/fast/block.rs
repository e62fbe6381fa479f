//! Statements that follow each other unless one branches. A block goes on through jumps and into calls.

use std::ops::Range;

use super::draft::{Deed, Done, Draft};
use super::sources::{self, Source};
use super::value::{Slot, Value};
use super::{Action, actions};
use crate::machine::plan::Plan;
use crate::pmachine::dialect::Rules;
use crate::pmachine::instruction::{Instruction, Op};

pub const MOST_STATEMENTS: usize = 16;

pub struct Block {
    pub statements: Box<[Statement]>,
    pub steps: u64,
    pub next: usize,
    /// The cells that it may need above the top of the stack.
    pub room: usize,
}

pub struct Statement {
    pub action: Action,
    /// The steps of the block before it, its own, and its own if it leaves the block.
    pub before: u32,
    pub steps: u32,
    pub steps_to_leave: u32,
    pub start: usize,
    /// The instructions of those steps, in stretches.
    pub addresses: Box<[Range<usize>]>,
    pub addresses_to_leave: Box<[Range<usize>]>,
    /// The cells that single steps would write on top of the stack, counted from the first above it.
    pub scratch: Range<i64>,
    pub reach: Reach,
    pub changes_frames: bool,
}

/// What a statement does that a guard may mind, besides writing its scratch cells.
pub enum Reach {
    Scratch,
    Slot(Slot),
    Cell(Box<dyn Source>),
    /// It enters a frame that starts so many cells above the stack.
    NewFrame {
        above: i64,
    },
    Locals {
        size: usize,
    },
    Caller,
    Unknown {
        instruction: Instruction,
        address: usize,
        next: Option<usize>,
    },
}

impl Block {
    pub fn new(code: &[Instruction], start: usize, plan: &Plan, rules: Rules) -> Self {
        let mut statements: Vec<Statement> = Vec::new();
        let mut next = start;
        let mut steps = 0;
        let mut room = 0;
        while statements.len() < MOST_STATEMENTS {
            if plan.stops_at(next) {
                statements.push(Statement::new(
                    &Draft::new(next),
                    &Deed::Stop(plan.conditions.get(&next).cloned()),
                    steps,
                ));
            }
            let (mut draft, mut deed) = Draft::read(code, next, plan, rules);
            if matches!(deed, Deed::Branch { .. }) && draft.pops == 0 && !plan.stops_at(draft.next) {
                let (following, step) = Draft::read(code, draft.next, plan, rules);
                if let Some(count) = counting(&deed, &step, draft.done.len()) {
                    deed = count;
                    draft.done.extend(following.done);
                    draft.next = following.next;
                }
            }
            statements.push(Statement::new(&draft, &deed, steps));
            steps += draft.done.len() as u32;
            room += draft.growth(&deed);
            next = draft.next;
            // A short loop goes round several times.
            let comes_round = statements.len() > MOST_STATEMENTS / 2 && next == start;
            if comes_round || matches!(deed, Deed::Return(_) | Deed::Stop(_) | Deed::Defined { next: None, .. }) {
                break;
            }
        }
        Self { statements: statements.into(), steps: steps.into(), next, room }
    }
}

/// The end of a counting loop as one statement: a test of a variable, and then a step of that variable.
fn counting(test: &Deed, step: &Deed, steps_to_leave: usize) -> Option<Deed> {
    let Deed::Branch { condition: Value::Binary(op @ (Op::Les | Op::Grt), kind, compared), target } = test else {
        return None;
    };
    let Deed::Store { place: Value::Address(slot), value, kind: stored } = step else { return None };
    let [Value::Variable(tested, _), limit] = &**compared else { return None };
    let (&Value::Variable(stepped, read), by) = value.as_sum()? else { return None };
    let is_one_variable = tested == slot && stepped == *slot && [read, *stored] == [*kind; 2];
    // A step of one towards the limit cannot overflow.
    let is_towards_limit = by == if *op == Op::Les { 1 } else { -1 };
    (is_one_variable && is_towards_limit).then(|| Deed::Count {
        slot: *slot,
        kind: *kind,
        limit: limit.clone(),
        by,
        target: *target,
        steps_to_leave,
    })
}

impl Statement {
    fn new(draft: &Draft, deed: &Deed, before: u32) -> Self {
        let to_leave =
            if let Deed::Count { steps_to_leave, .. } = deed { &draft.done[..*steps_to_leave] } else { &draft.done };
        let reach = match deed {
            &Deed::Store { place: Value::Address(slot), .. } | &Deed::Count { slot, .. } => Reach::Slot(slot),
            Deed::Store { place, .. } => Reach::Cell(sources::boxed(place, draft.pops)),
            Deed::Call(call) => Reach::NewFrame { above: call.under.len() as i64 },
            Deed::Enter(prologue) => Reach::Locals { size: prologue.size },
            Deed::Return(_) => Reach::Caller,
            &Deed::Defined { instruction, address, next } => Reach::Unknown { instruction, address, next },
            Deed::Push { .. } | Deed::Branch { .. } | Deed::Stop(_) | Deed::Nothing => Reach::Scratch,
        };
        let is_call =
            |instruction: Instruction| matches!(instruction.op, Op::Cup | Op::Cupi | Op::Retf | Op::Retp | Op::Retu);
        Self {
            action: actions::action(deed, draft.pops),
            before,
            steps: draft.done.len() as u32,
            steps_to_leave: to_leave.len() as u32,
            start: draft.start,
            addresses: stretches(&draft.done),
            addresses_to_leave: stretches(to_leave),
            scratch: -(draft.pops as i64)..draft.peak(),
            changes_frames: match reach {
                Reach::Unknown { instruction, .. } => is_call(instruction),
                _ => matches!(reach, Reach::NewFrame { .. } | Reach::Caller),
            },
            reach,
        }
    }
}

fn stretches(done: &[Done]) -> Box<[Range<usize>]> {
    let stretch = |run: &[Done]| run[0].address..run[0].address + run.len();
    done.chunk_by(|one, next| one.address + 1 == next.address).map(stretch).collect()
}
