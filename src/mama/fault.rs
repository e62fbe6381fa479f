//! Why an instruction could not run, and the words for it. The words are built from the unchanged state afterwards.

use super::Mama;
use super::cell::Tag;
use super::heap::{Need, Object, Ref};
use super::instruction::Op;
use crate::machine::observer::TooSlow;
use crate::machine::view::Inspect;
use crate::machine::{Fault, Location};
use crate::source::text::count;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trap {
    /// It leaves a sprint, and is no fault.
    TooSlow,
    /// It is a fault only if the stack cannot grow to this height.
    Grow {
        height: usize,
    },
    /// It is a fault only if a collection does not help.
    Collect(Need),
    Underflow {
        wanted: usize,
    },
    Wanted {
        address: usize,
        want: Want,
    },
    NoFrame,
    ShortFrame {
        wanted: usize,
    },
    OverSupplied {
        surplus: usize,
    },
    NoGlobals,
    NoItem {
        vector: Ref,
        index: usize,
    },
    DependsOnItself,
    DivisionByZero,
    Overflow,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Want {
    Plain,
    Reference,
    Basic,
    Closure,
    Function,
    Vector,
    VectorOf(u32),
    List,
    Link(Tag),
}

impl From<TooSlow> for Trap {
    fn from(_: TooSlow) -> Self {
        Self::TooSlow
    }
}

impl Mama {
    #[cold]
    pub(super) fn fault(&self, op: Op, trap: Trap) -> Fault {
        let top = self.registers.height.wrapping_sub(1);
        let operand = |depth: usize| self.cell_at(top.wrapping_sub(depth)).map_or(0, |cell| cell.value);
        let in_frame = self.registers.height as i64 - self.registers.frame_height as i64;
        match trap {
            Trap::Grow { .. } | Trap::TooSlow => {
                Fault::new(format!("stack overflow: the store holds {}", count(self.store, "cell")))
                    .hinting("a recursion may never end; --store gives more room")
            }
            Trap::Collect(_) => {
                Fault::new(format!("heap overflow: the live data passes {}", count(self.store, "object")))
                    .hinting("--store gives more room")
            }
            Trap::Underflow { wanted } => Fault::new(format!(
                "stack underflow: {op} wanted {}, but found {}",
                count(wanted, "cell"),
                self.registers.height
            )),
            Trap::Wanted { address, want } => {
                self.missing_list_cell(op, address).unwrap_or_else(|| self.mismatch(op, address, want))
            }
            Trap::NoFrame => Fault::new(format!("{op} wanted a frame to leave, but found none: FP is -1"))
                .hinting("a mark may be missing, or the jump over a function's code"),
            Trap::ShortFrame { .. } if in_frame < 0 => {
                Fault::new(format!("stack underflow: {op} wanted a frame, but found SP below FP"))
            }
            Trap::ShortFrame { wanted } => {
                Fault::new(format!("{op} wanted {} above FP, but found {in_frame}", count(wanted, "cell")))
            }
            Trap::OverSupplied { surplus } => {
                let fault = self.mismatch(op, top, Want::Function);
                let reason = format!("the frame holds {} more than the function takes", count(surplus, "cell"));
                fault.hinting(format!("{reason}, so its result is applied to the rest"))
            }
            Trap::NoGlobals => Fault::new(format!("{op} wanted a global vector, but found none in GP")),
            Trap::NoItem { vector, index } => {
                let id = self.heap.id(vector);
                Fault::new(format!("{op} wanted item {index}, but found {}", self.describe_object(vector)))
                    .blaming(Location::Object(id))
            }
            Trap::DependsOnItself => {
                let closure = self.describe_object(Ref(operand(0) as u32));
                Fault::new(format!("{closure} depends on itself: {op} wanted its value, but found it still running"))
            }
            Trap::DivisionByZero => Fault::new(format!("division by zero: {op} found {} and 0", operand(1)))
                .blaming(Location::cell(top as i64)),
            Trap::Overflow if op == Op::Neg => {
                Fault::new(format!("overflow: neg of {} does not fit 64 bits", operand(0)))
            }
            Trap::Overflow => {
                Fault::new(format!("overflow: {op} of {} and {} does not fit 64 bits", operand(1), operand(0)))
            }
        }
    }

    /// PuF's `head` and `tail` meet an empty list with a `get` that bears their name.
    fn missing_list_cell(&self, op: Op, address: usize) -> Option<Fault> {
        let function = self.program().lines.get(self.pc())?.note.as_deref()?;
        let is_empty = matches!(self.heap.get(self.cell_at(address)?.points_to()?)?, Object::Nil);
        (op == Op::Get && is_empty && ["head", "tail"].contains(&function))
            .then(|| Fault::new(format!("{function} wanted a list with an element, but found the empty list")))
    }

    fn mismatch(&self, op: Op, address: usize, want: Want) -> Fault {
        let Some(cell) = self.cell_at(address) else { return Fault::new(format!("stack underflow in {op}")) };
        let reference = cell.points_to().filter(|_| cell.tag == Tag::Reference);
        let object = reference.and_then(|reference| self.heap.get(reference));
        let wanted = match want {
            Want::Plain => "a plain value".to_owned(),
            Want::Reference => "a reference to a heap object".to_owned(),
            Want::Basic => "a B-object".to_owned(),
            Want::Closure if op == Op::Eval => "a value or a closure".to_owned(),
            Want::Closure => "a closure".to_owned(),
            Want::Function => "a function".to_owned(),
            Want::Vector => "a vector".to_owned(),
            Want::VectorOf(items) => format!("a vector of {}", count(items, "item")),
            Want::List => "a list".to_owned(),
            Want::Link(tag) => format!("the {} in S[{address}]", super::view::link_name(tag)),
        };
        let who = if self.pc() == self.code.eval_address() { "printing the result".to_owned() } else { op.to_string() };
        let mut fault = Fault::new(format!("{who} wanted {wanted}, but found {}", self.describe(cell)));
        let slip = match (object, cell.tag, want) {
            (Some(Object::Dummy { .. }), ..) => {
                fault.culprit = reference.map(|dummy| Location::Object(self.heap.id(dummy)));
                return fault.hinting("a letrec variable is used, or was copied, before its rewrite");
            }
            (.., Want::Link(_)) => Some("the frame was overwritten; a slide or move may reach too deep"),
            (Some(Object::Closure { .. }), ..) => Some("an eval is missing, or the closure ran without its update"),
            (Some(Object::Basic(_)), _, Want::Plain) => Some("a getbasic is missing"),
            (None, Tag::Plain, Want::Reference) => Some("a mkbasic is missing"),
            (None, Tag::Plain, Want::Basic) => Some("a mkbasic is missing, or this getbasic is one too many"),
            (None, Tag::SavedGp | Tag::SavedFp | Tag::ReturnAddress, _) => Some("a stack distance is probably wrong"),
            _ => None,
        };
        // Code from keller's own compiler has none of those slips.
        fault.hint = slip.filter(|_| self.program().is_bare()).map(str::to_owned);
        fault.blaming(Location::cell(address as i64))
    }
}
