//! Finds a statement, by running instructions on a stack of expressions.

use std::rc::Rc;

use super::sources;
use super::value::{Slot, Value};
use crate::machine::formula::Condition;
use crate::machine::plan::Plan;
use crate::pmachine::LINK_CELLS;
use crate::pmachine::cell::{Cell, Kind};
use crate::pmachine::dialect::Rules;
use crate::pmachine::instruction::{Instruction, Op};

/// It bounds how deep expressions nest.
const MOST_INSTRUCTIONS: usize = 64;
/// No statement adds more cells to the stack.
pub const MOST_CELLS: usize = 256;
const MOST_LINKS: i32 = 64;

/// What a statement does.
pub enum Deed {
    Store {
        place: Value,
        value: Value,
        kind: Kind,
    },
    Push {
        value: Value,
        kind: Kind,
    },
    Branch {
        condition: Value,
        target: usize,
    },
    /// It steps a variable towards `limit`, or goes to `target` if it is there.
    Count {
        slot: Slot,
        kind: Kind,
        limit: Value,
        by: i64,
        target: usize,
        steps_to_leave: usize,
    },
    Call(Call),
    Enter(Prologue),
    Return(Op),
    /// One instruction, by its definition. The block goes on if that leads to `next`.
    Defined {
        instruction: Instruction,
        address: usize,
        next: Option<usize>,
    },
    /// The sprint ends here, unless there is a condition and that is false.
    Stop(Option<Rc<Condition>>),
    /// It is only jumps.
    Nothing,
}

/// From `mst` to the callee's `sep`.
pub struct Call {
    /// What waits on the stack for the call to return.
    pub under: Vec<Entry>,
    pub links: u32,
    pub arguments: Vec<Entry>,
    /// The address of `cup`.
    pub site: usize,
    pub entry: usize,
    pub prologue: Prologue,
}

/// The operands of `ssp` and of the `sep` behind it.
#[derive(Clone, Copy)]
pub struct Prologue {
    pub size: usize,
    pub depth: Option<i64>,
}

/// A statement as far as it has been read.
pub struct Draft {
    pub start: usize,
    pub next: usize,
    pub done: Vec<Done>,
    stack: Vec<Entry>,
    /// The cells that it has taken from the real stack.
    pub pops: usize,
}

/// One instruction of a draft.
pub struct Done {
    pub address: usize,
    /// The height behind it, from that at the start.
    rise: i64,
}

#[derive(Clone)]
pub struct Entry {
    pub value: Value,
    pub kind: Kind,
    /// The instructions of the draft before its first.
    since: usize,
}

/// What an instruction makes of its `count` operands.
struct Computed {
    count: usize,
    value: Value,
    kind: Kind,
}

impl Draft {
    pub fn new(start: usize) -> Self {
        Self { start, next: start, done: Vec::new(), stack: Vec::new(), pops: 0 }
    }

    pub fn read(code: &[Instruction], start: usize, plan: &Plan, rules: Rules) -> (Self, Deed) {
        let mut draft = Self::new(start);
        let deed = loop {
            let has_room = draft.done.len() < MOST_INSTRUCTIONS && draft.peak() < MOST_INSTRUCTIONS as i64;
            let may_go_on = has_room && (draft.done.is_empty() || !plan.stops_at(draft.next));
            let Some(instruction) = code.get(draft.next).filter(|_| may_go_on) else { break draft.cut(code) };
            if instruction.op == Op::Ujp {
                draft.note(instruction.q as usize);
            } else if rules.untyped {
                // Cells above SP can be read, so intermediate values must really lie there.
                break draft.alone(code);
            } else if let Some(Computed { count, value, kind }) = draft.expression(instruction, rules) {
                let since = draft.pop(count);
                draft.stack.push(Entry { value, kind, since });
                draft.note(draft.next + 1);
            } else if let Some(deed) = draft.effect(instruction).or_else(|| draft.protocol(code, plan)) {
                break deed;
            } else if draft.stack.is_empty() {
                break draft.alone(code);
            } else {
                break draft.cut(code);
            }
        };
        (draft, deed)
    }

    fn note(&mut self, next: usize) {
        let cells = |entry: &Entry| if let Value::Frame(_) = entry.value { LINK_CELLS as i64 } else { 1 };
        self.note_at(self.stack.iter().map(cells).sum::<i64>() - self.pops as i64, next);
    }

    fn note_at(&mut self, rise: i64, next: usize) {
        self.done.push(Done { address: self.next, rise });
        self.next = next;
    }

    pub fn peak(&self) -> i64 {
        self.done.iter().map(|done| done.rise).max().unwrap_or(0).max(0)
    }

    /// The most that it adds to the stack, for a moment or for good.
    pub fn growth(&self, deed: &Deed) -> usize {
        match deed {
            Deed::Enter(prologue) => prologue.size,
            Deed::Defined { instruction: Instruction { op: Op::Ssp | Op::Ent | Op::Movs, q, .. }, .. } => {
                (*q as usize).min(MOST_CELLS)
            }
            Deed::Defined { .. } => LINK_CELLS,
            _ => self.peak() as usize,
        }
    }

    /// The next instruction by its definition, if a sprint can run that.
    fn alone(&mut self, code: &[Instruction]) -> Deed {
        let address = self.next;
        let instruction = code[address];
        if !super::actions::DEFINED.contains(&instruction.op) {
            return self.cut(code);
        }
        self.note_at(0, if instruction.op == Op::Cup { instruction.q as usize } else { address + 1 });
        let always_jumps = matches!(instruction.op, Op::Retf | Op::Retp | Op::Retu | Op::Cupi | Op::Ixj);
        Deed::Defined { instruction, address, next: (!always_jumps).then_some(self.next) }
    }

    /// Ends the draft where its lowest entry is complete.
    fn cut(&mut self, code: &[Instruction]) -> Deed {
        let mut entries = std::mem::take(&mut self.stack).into_iter();
        let Some(Entry { value, kind, since }) = entries.next() else {
            return if self.done.is_empty() { Deed::Stop(None) } else { Deed::Nothing };
        };
        if let Value::Frame(_) = value {
            self.rewind(since);
            return self.alone(code);
        }
        entries.next().into_iter().for_each(|second| self.rewind(second.since));
        Deed::Push { value, kind }
    }

    fn rewind(&mut self, steps: usize) {
        self.next = self.done[steps].address;
        self.done.truncate(steps);
    }

    /// The top `N` cells, the deepest first, if they have the `wanted` types. What the draft lacks comes from the real
    /// stack, where a cell of `Any` type is taken to be an integer.
    fn operands<const N: usize>(&self, wanted: [Kind; N]) -> Option<[Entry; N]> {
        let missing = N.saturating_sub(self.stack.len());
        let entries = std::array::from_fn(|index| match index.checked_sub(missing) {
            Some(own) => self.stack[self.stack.len() - (N - missing) + own].clone(),
            None => {
                let kind = if wanted[index] == Kind::Any { Kind::Int } else { wanted[index] };
                Entry { value: Value::Stacked(self.pops + missing - 1 - index, kind), kind, since: 0 }
            }
        });
        entries.iter().zip(wanted).all(|(entry, wanted)| wanted.admits(entry.kind)).then_some(entries)
    }

    /// Pops `count` operands, and returns where the first of them began.
    fn pop(&mut self, count: usize) -> usize {
        let kept = self.stack.len().saturating_sub(count);
        let since = if count == 0 { self.done.len() } else { self.stack.get(kept).map_or(0, |lowest| lowest.since) };
        self.pops += count.saturating_sub(self.stack.len());
        self.stack.truncate(kept);
        since
    }

    fn expression(&self, instruction: &Instruction, rules: Rules) -> Option<Computed> {
        let &Instruction { op, kind, second, p, q } = instruction;
        // What works on the real stack alone is quickest by its definition.
        if self.stack.is_empty() && !matches!(op, Op::Ldc | Op::Lda | Op::Lod | Op::Ldo | Op::Mst) {
            return None;
        }
        let typed = Some(kind).filter(|&kind| kind != Kind::Any);
        // Without a letter, the real stack's cells could have any type.
        let is_known = typed.is_some() || self.stack.len() >= 2;
        let wrapped = |value: Value| if rules.wraps { value.within(i32::MIN.into()..=i32::MAX.into()) } else { value };
        let is_ordinal = |entry: &Entry| matches!(entry.kind, Kind::Int | Kind::Char | Kind::Bool);
        let (count, value, kind) = match op {
            Op::Ldc if Kind::Any.admits(second) && second != Kind::Any => (0, Value::Constant(q), second),
            Op::Mst => (0, Value::Frame(slot(p, 0)?.links), Kind::Undefined),
            Op::Lda => (0, Value::Address(slot(p, q)?), Kind::Address),
            Op::Lod => (0, Value::Variable(slot(p, q)?, typed?), kind),
            Op::Ldo => (0, Value::Constant(q).content(typed?), kind),
            Op::Ind => (1, self.only(Kind::Address)?.value.content(typed?), kind),
            Op::Dpl => self
                .stack
                .last()
                .filter(|top| top.value.is_cheap() && kind.admits(top.kind))
                .map(|top| (0, top.value.clone(), top.kind))?,
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod if is_known => match self.operands([kind; 2])? {
                [x, y] if x.kind == Kind::Int && y.kind == Kind::Int => {
                    (2, wrapped(Value::binary(op, x.kind, x.value, y.value)), x.kind)
                }
                [x, y] if x.kind == Kind::Real && y.kind == Kind::Real && op != Op::Mod => {
                    (2, Value::binary(op, x.kind, x.value, y.value), x.kind)
                }
                _ => return None,
            },
            Op::Equ | Op::Neq | Op::Les | Op::Leq | Op::Grt | Op::Geq if is_known => {
                let [x, y] = self.operands([kind; 2]).filter(|[x, y]| x.kind == y.kind)?;
                (2, Value::binary(op, x.kind, x.value, y.value), Kind::Bool)
            }
            Op::And | Op::Or => {
                let [x, y] = self.operands([Kind::Bool; 2])?;
                (2, Value::binary(op, Kind::Bool, x.value, y.value), Kind::Bool)
            }
            Op::Not => {
                (1, Value::binary(Op::Equ, Kind::Bool, self.only(Kind::Bool)?.value, Value::Constant(0)), Kind::Bool)
            }
            Op::Inc | Op::Dec => {
                let x = self.only(kind).filter(|x| x.kind != Kind::Real)?;
                (1, wrapped(x.value.shifted(if op == Op::Inc { q } else { q.checked_neg()? })), x.kind)
            }
            Op::Chk => {
                let x = self.only(Kind::Any).filter(is_ordinal)?;
                (1, x.value.within(p.into()..=q), x.kind)
            }
            Op::Ixa => {
                let [array, index] =
                    self.operands([Kind::Address, Kind::Any]).filter(|[_, index]| is_ordinal(index))?;
                (2, array.value.indexed(index.value, q), Kind::Address)
            }
            Op::Neg | Op::Abs | Op::Conv => {
                let x = self.only(kind)?;
                let result = if op == Op::Conv { second } else { x.kind };
                let is_plain =
                    if op == Op::Conv { second != Kind::Any } else { matches!(x.kind, Kind::Int | Kind::Real) };
                is_plain.then(|| (1, unary(op, x, result, rules), result))?
            }
            Op::Sqrt | Op::Sin | Op::Cos | Op::Exp | Op::Ln | Op::Arctan | Op::Round => {
                let result = if op == Op::Round { Kind::Int } else { Kind::Real };
                (1, unary(op, self.only(Kind::Real)?, result, rules), result)
            }
            _ => return None,
        };
        Some(Computed { count, value, kind })
    }

    fn only(&self, wanted: Kind) -> Option<Entry> {
        self.operands([wanted]).map(|[entry]| entry)
    }

    /// A store or a branch, if its operands are all that the draft holds.
    fn effect(&mut self, instruction: &Instruction) -> Option<Deed> {
        let &Instruction { op, kind, p, q, .. } = instruction;
        let count = if op == Op::Sto { 2 } else { 1 };
        if !(1..=count).contains(&self.stack.len()) {
            return None;
        }
        let store = |place, Entry { value, kind, .. }| Deed::Store { place, value, kind };
        let deed = match op {
            Op::Fjp => Deed::Branch { condition: self.only(Kind::Bool)?.value, target: q as usize },
            Op::Sto => self.operands([Kind::Address, kind]).map(|[address, x]| store(address.value, x))?,
            Op::Str => store(Value::Address(slot(p, q)?), self.only(kind)?),
            Op::Sro => store(Value::Constant(q), self.only(kind)?),
            _ => return None,
        };
        self.pop(count);
        self.note(self.next + 1);
        Some(deed)
    }

    /// A call whose whole frame the draft holds, a procedure's start, or a return.
    fn protocol(&mut self, code: &[Instruction], plan: &Plan) -> Option<Deed> {
        let Instruction { op, p, q, .. } = code[self.next];
        match op {
            Op::Retf | Op::Retp | Op::Retu if self.stack.is_empty() => {
                self.note(self.next + 1);
                Some(Deed::Return(op))
            }
            Op::Ssp if self.stack.is_empty() && (q as usize) < MOST_CELLS / 2 => {
                Some(Deed::Enter(self.prologue(code, plan, 0)))
            }
            Op::Cup if self.pops == 0 => {
                let frame = self.stack.len().checked_sub(p as usize + 1)?;
                let is_frame = |entry: &&Entry| matches!(entry.value, Value::Frame(_));
                let Value::Frame(links) = self.stack[frame].value else { return None };
                let entry = q as usize;
                let size = code.get(entry).filter(|first| first.op == Op::Ssp && !plan.stops_at(entry))?.q as usize;
                if self.stack.iter().filter(is_frame).count() > 1
                    || !(LINK_CELLS + p as usize..MOST_CELLS / 2).contains(&size)
                {
                    return None;
                }
                let site = self.next;
                self.note(entry);
                let prologue = self.prologue(code, plan, (frame + size) as i64);
                let arguments = self.stack.split_off(frame + 1);
                let under = self.stack.drain(..frame).collect();
                Some(Deed::Call(Call { under, links, arguments, site, entry, prologue }))
            }
            _ => None,
        }
    }

    /// Takes the `ssp` that comes next, and a `sep` behind it.
    fn prologue(&mut self, code: &[Instruction], plan: &Plan, rise: i64) -> Prologue {
        let size = code[self.next].q as usize;
        self.note_at(rise, self.next + 1);
        let depth = code.get(self.next).filter(|next| next.op == Op::Sep && !plan.stops_at(self.next)).map(|sep| sep.q);
        depth.into_iter().for_each(|_| self.note_at(rise, self.next + 1));
        Prologue { size, depth }
    }
}

fn slot(p: i32, q: i64) -> Option<Slot> {
    (0..=MOST_LINKS).contains(&p).then_some(Slot { links: p as u32, offset: q })
}

/// On a constant, it is done now.
fn unary(op: Op, x: Entry, result: Kind, rules: Rules) -> Value {
    let folded = if let Value::Constant(bits) = x.value {
        sources::unary(op, Cell { kind: x.kind, bits }, result, &rules)
    } else {
        None
    };
    folded.map_or_else(|| Value::Unary(op, [x.kind, result], Box::new(x.value)), Value::Constant)
}
