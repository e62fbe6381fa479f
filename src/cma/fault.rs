//! Why an instruction could not run, and the words for it. The words are built from the unchanged state afterwards.

use super::Cma;
use super::cell::{Cell, Kind};
use super::code::Source;
use super::instruction::{Instruction, Op};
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
    StackOverflow {
        ep: i64,
    },
    Underflow {
        wanted: usize,
    },
    /// S[SP-depth] is undefined.
    Operand {
        depth: usize,
    },
    /// The cell at this address is.
    Undefined(i64),
    Null {
        depth: usize,
    },
    /// There is no such cell, or it is freed.
    Address(i64),
    Jump(i64),
    /// The link at this address is overwritten.
    Link(i64),
    NoFrame,
    DivisionByZero,
    /// `new` found a negative number.
    Size,
    /// `free` found no block's address.
    NoBlock,
    Format,
    TooWide,
}

impl From<TooSlow> for Trap {
    fn from(_: TooSlow) -> Self {
        Self::TooSlow
    }
}

const ZERO_FILL: &str = "--zero-fill starts every cell as zero instead";
const MORE_ROOM: &str = "a recursion may never end; --store gives more room";

impl Cma {
    #[cold]
    pub(super) fn fault(&self, instruction: Instruction, trap: Trap) -> Fault {
        let op = instruction.op;
        let sp = self.sp();
        let np = self.rest.heap.np();
        let operand = |depth| self.peek(depth).unwrap_or(Cell::UNDEFINED);
        let on_top = |message: String| Fault::new(message).blaming(Location::cell(sp));
        match trap {
            Trap::Grow { .. } | Trap::TooSlow => Fault::new(format!(
                "stack overflow: {op} wanted more room than there is between SP = {sp} and NP = {np}"
            ))
            .hinting(MORE_ROOM),
            Trap::StackOverflow { ep } => {
                Fault::new(format!("stack overflow: {op} would set EP to {ep}, but NP is {np}")).hinting(MORE_ROOM)
            }
            Trap::Underflow { wanted } => {
                Fault::new(format!("stack underflow: {op} wanted {}, but found {}", count(wanted, "cell"), self.height))
            }
            Trap::Operand { depth } => self.undefined_operand(op, depth),
            Trap::Undefined(address) => self.undefined_content(op, address),
            Trap::Null { depth } => self.null(op, depth),
            Trap::Address(address) => self.bad_address(op, address),
            Trap::Jump(target) => {
                let last = self.rest.code_length - 1;
                on_top(format!("{op} wanted a code address in 0..{last}, but found {target}"))
            }
            Trap::Link(address) => self.broken_link(address),
            Trap::NoFrame => Fault::new(format!("return found no frame: FP is {}", self.fp))
                .hinting("a `halt` may be missing before the first function"),
            Trap::DivisionByZero => on_top(format!("division by zero: {op} found {} and 0", operand(1))),
            Trap::Size => on_top(format!("new wanted a number of cells, but found {}", operand(0))),
            Trap::NoBlock => {
                let found = self.block_address(operand(0)).unwrap_or_else(|| operand(0).to_string());
                on_top(format!("free wanted an address that malloc gave, but found {found}{}", self.subject()))
            }
            Trap::Format => on_top(format!("{op} found a format that is unsupported, or takes more arguments")),
            Trap::TooWide => {
                Fault::new(format!("{op} would print too much: a width may be 65535 at most, and all 16 MiB"))
            }
        }
    }

    /// ` in p->next`, where the compiler has said what the instruction is about.
    fn subject(&self) -> String {
        self.program().lines[self.pc].note.as_ref().map_or(String::new(), |subject| format!(" in {subject}"))
    }

    fn undefined_operand(&self, op: Op, depth: usize) -> Fault {
        let place = if depth == 0 { "on top of the stack".to_owned() } else { format!("at SP-{depth}") };
        let cause = match self.code.source {
            Source::C => "a function may have ended without `return`",
            Source::Translation | Source::Listing => "an instruction that pushes it may be missing",
        };
        Fault::new(format!("{op} wanted a number {place}, but found it undefined"))
            .hinting(format!("{cause}; {ZERO_FILL}"))
            .blaming(Location::cell(self.sp() - depth as i64))
    }

    fn undefined_content(&self, op: Op, address: i64) -> Fault {
        let cause = if op.is_output() { "the string may lack its closing zero" } else { "it was never given a value" };
        Fault::new(format!("{op} wanted a value in {}, but found it undefined", self.cell_title(address)))
            .hinting(format!("{cause}; {ZERO_FILL}"))
            .blaming(Location::cell(address))
    }

    fn null(&self, op: Op, depth: usize) -> Fault {
        let fault = Fault::new(format!("{op} followed a null pointer{}", self.subject()));
        let fault = fault.blaming(Location::cell(self.sp() - depth as i64));
        let heap_cells = self.rest.heap.cells.len() as i64;
        if self.rest.heap.np() - self.rest.ep < heap_cells / 16 {
            return fault.hinting("malloc gives null once the store is full; --store gives more room");
        }
        fault
    }

    fn bad_address(&self, op: Op, address: i64) -> Fault {
        let subject = self.subject();
        if let Some(block) = self.rest.heap.block_at(address) {
            let message = match op {
                Op::Free => format!("free was given the block {block}{subject}, which is freed already"),
                _ => format!("{op} followed a pointer to the freed block {block}{subject}"),
            };
            return Fault::new(message).blaming(Location::cell(address));
        }
        let bounds = format!("the stack ends at {}, and NP is {}", self.sp(), self.rest.heap.np());
        let mut fault =
            Fault::new(format!("{op} wanted the address of a cell{subject}, but found {address}: {bounds}"));
        if self.code.source == Source::C {
            fault =
                fault.hinting("an index may be out of range, or a pointer may have outlived its variable's function");
        }
        if matches!(op, Op::Load | Op::Move | Op::Store) { fault.blaming(Location::cell(self.sp())) } else { fault }
    }

    fn broken_link(&self, address: i64) -> Fault {
        let link = ["the return address", "the saved FP", "the saved EP"][(self.fp - address) as usize];
        let found = match self.stack[address as usize] {
            Cell { kind: Kind::Undefined, .. } => "it undefined".to_owned(),
            cell => format!("the number {cell}"),
        };
        Fault::new(format!("return wanted {link} in S[{address}], but found {found}")).blaming(Location::cell(address))
    }
}
