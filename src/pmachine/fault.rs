//! Why an instruction could not run, and the words for it. The words are built from the unchanged state afterwards.

use super::PMachine;
use super::cell::{Cell, Kind, is_near_nil};
use super::instruction::{Instruction, Op};
use super::library::Primitive;
use super::symbols::Check;
use super::types::Bounds;
use crate::machine::observer::TooSlow;
use crate::machine::view::Inspect;
use crate::machine::{Fault, Location};
use crate::source::text::{count, quoted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trap {
    /// It leaves a sprint, and is no fault.
    TooSlow,
    /// The input so far does not tell, and more may come.
    Input,
    /// It is a fault only if the stack cannot grow to this height.
    Grow {
        height: usize,
    },
    StoreOverflow,
    Underflow {
        wanted: usize,
    },
    Operand {
        depth: usize,
        wanted: Kind,
    },
    Content {
        address: i64,
        wanted: Kind,
    },
    Address(i64),
    StaticLink(i64),
    Jump(i64),
    Range {
        low: i64,
        high: i64,
    },
    Width(i64),
    /// A set cannot have this member.
    Member {
        value: i64,
        allowed: Bounds,
    },
    /// The string at this address has a negative length.
    Length(i64),
    TooLong {
        room: i64,
    },
    /// This cell selects another variant.
    Variant(i64),
    /// `ujo` aims at a frame that is none of the callers.
    NoCaller(i64),
    Landing {
        owner: i64,
        sp: i64,
    },
    NoCase,
    NoResult,
    DivisionByZero,
    Overflow,
    Domain,
    EndOfInput,
    BadInput,
}

impl From<TooSlow> for Trap {
    fn from(_: TooSlow) -> Self {
        Self::TooSlow
    }
}

const ZERO_FILL: &str = "--zero-fill starts every cell as zero instead";

impl PMachine {
    #[cold]
    pub(super) fn fault(&self, instruction: Instruction, trap: Trap) -> Fault {
        let fault = self.plain_fault(instruction, trap);
        let Some(leniency) = self.leniency(trap) else { return fault };
        let hint = fault.hint.as_ref().map_or(leniency.hint(), |hint| format!("{hint}; {}", leniency.hint()));
        fault.hinting(hint)
    }

    fn plain_fault(&self, instruction: Instruction, trap: Trap) -> Fault {
        let op = instruction.op;
        let kind = match op {
            Op::Csp if instruction.primitive() == Primitive::ReadReal => Kind::Real,
            _ => instruction.kind,
        };
        let sp = self.height as i64 - 1;
        let operand = |depth: i64| self.cell_at(sp - depth).unwrap_or(Cell::UNDEFINED);
        let on_top = |message: String| Fault::new(message).blaming(Location::cell(sp));
        match trap {
            Trap::Grow { .. } | Trap::StoreOverflow | Trap::TooSlow | Trap::Input => Fault::new(format!(
                "store overflow: {op} wanted more room than there is between SP = {sp} and NP = {}",
                self.rest.heap.np()
            ))
            .hinting(self.overflow_hint(instruction)),
            Trap::Underflow { wanted } => {
                Fault::new(format!("stack underflow: {op} wanted {}, but found {}", count(wanted, "cell"), self.height))
            }
            Trap::Operand { depth, wanted } => {
                let place = if depth == 0 { "on top of the stack".to_owned() } else { format!("at SP-{depth}") };
                let address = sp - depth as i64;
                if address < self.first_operand() {
                    return self.missing_operand(op, address, wanted, &place);
                }
                self.mismatch(op, address, wanted, &place)
            }
            Trap::Content { address, .. } if op == Op::Mstf && self.cell_at(address) == Some(Cell::ZERO) => {
                Fault::new(format!("{op} wanted the descriptor of a procedure{}, but found nil", self.noted(" in")))
                    .blaming(Location::cell(address))
            }
            Trap::Content { address, wanted } => {
                let fault = self.mismatch(op, address, wanted, &format!("in {}", self.cell_title(address)));
                if op == Op::Lod && instruction.p > 0 && self.program().is_bare() {
                    return fault
                        .hinting("if that is the wrong frame, see who wrote the static link: origin S[MP + 1]");
                }
                fault
            }
            Trap::Address(address) => self.bad_address(op, address),
            Trap::StaticLink(address) => {
                let found = self.cell_at(address).map_or("no such cell".to_owned(), Cell::describe);
                Fault::new(format!("{op} wanted a static link in S[{address}], but found {found}"))
                    .hinting("the difference of nesting depths may be too large")
                    .blaming(Location::cell(address))
            }
            Trap::Jump(target) => Fault::new(format!(
                "{op} wanted a code address in 0..{}, but found {target}",
                self.rest.code_length - 1
            )),
            Trap::Range { low, high } => on_top(self.out_of_range(op, operand(0), low, high)),
            Trap::Width(width) => Fault::new(format!("{op} wanted a field width of at most 65535, but found {width}")),
            Trap::Member { .. } | Trap::TooLong { .. } | Trap::Domain | Trap::Overflow if op == Op::Csp => {
                self.library_fault(instruction.primitive(), trap)
            }
            Trap::Member { .. } | Trap::TooLong { .. } => unreachable!("only csp has such a trap"),
            Trap::Length(address) => {
                Fault::new(format!("{op} wanted a string at {}, but found a negative length", self.cell_title(address)))
                    .blaming(Location::cell(address))
            }
            Trap::Variant(selector) => self.inactive_variant(selector),
            Trap::NoCaller(base) => {
                Fault::new(format!("{op} wanted to jump out to a caller, but the dynamic links do not lead to {base}"))
            }
            Trap::Landing { owner, sp } => on_top(format!(
                "{op} wanted to set SP to {sp}, which is not in the frame of {}",
                self.frame_title(owner)
            ))
            .hinting("the number on top must be the operand of that frame's sep"),
            Trap::NoCase => on_top(format!("no case label matches {}", self.checked_text(operand(0)))),
            Trap::NoResult => {
                let name = self.frame(self.rest.calls.running()).name;
                Fault::new(format!(
                    "the function {name} returns without a result: {op} found its result cell undefined"
                ))
                .hinting(ZERO_FILL)
            }
            Trap::DivisionByZero => on_top(format!("division by zero: {op} found {} and {}", operand(1), operand(0))),
            Trap::Overflow if matches!(op, Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Ixa) => {
                Fault::new(format!("overflow: {op} of {} and {} does not fit 64 bits", operand(1), operand(0)))
            }
            Trap::Overflow => {
                Fault::new(format!("overflow: the result of {op} on {} does not fit 64 bits", operand(0)))
            }
            Trap::Domain => on_top(format!("{op} is not defined for {}", operand(0))),
            Trap::EndOfInput => {
                Fault::new(format!("the program wanted to read {}, but the input is at its end", kind.with_article()))
            }
            Trap::BadInput => {
                let wanted = if kind == Kind::Any { Kind::Int } else { kind };
                let word = quoted(&self.rest.console.next_word());
                Fault::new(format!(
                    "the program wanted to read {}, but the input has {word}, which is no such number",
                    wanted.with_article()
                ))
            }
        }
    }

    fn overflow_hint(&self, instruction: Instruction) -> String {
        let mut entries = self.rest.calls.calls.iter().rev().filter_map(|call| call.entry());
        let is_recursive = entries.next().is_some_and(|newest| entries.any(|older| older == newest));
        let is_recursive = is_recursive || self.rest.calls.calls.len() > self.program().lines.len();
        let cause = match instruction.op {
            _ if is_recursive => "a recursion may never end".to_owned(),
            Op::Ssp | Op::Ent => format!("this frame alone takes {}", count(instruction.q, "cell")),
            Op::New => "the heap never reuses a cell".to_owned(),
            _ => "the store is full".to_owned(),
        };
        format!("{cause}; --store gives more room")
    }

    /// ` in p^.key`, if the instruction has such a note.
    pub(super) fn noted(&self, preposition: &str) -> String {
        self.program().lines[self.pc].note.as_ref().map_or(String::new(), |name| format!("{preposition} {name}"))
    }

    /// Whoever wrote the cell is not to blame, since it was never meant as an operand.
    fn missing_operand(&self, op: Op, address: i64, wanted: Kind, place: &str) -> Fault {
        let wanted = wanted.with_article();
        let pushed = count((self.height as i64 - self.first_operand()).max(0), "operand");
        Fault::new(format!(
            "an operand is missing: {op} wanted {wanted} {place}, but the stack holds {pushed}, \
             and S[{address}] is a cell of the frame"
        ))
        .hinting("an instruction that pushes it is missing, or an earlier one popped too much")
    }

    fn mismatch(&self, op: Op, address: i64, wanted: Kind, place: &str) -> Fault {
        let cell = self.cell_at(address).unwrap_or(Cell::UNDEFINED);
        let wanted = wanted.with_article();
        let fault = match cell.kind {
            Kind::Undefined => Fault::new(format!("{op} wanted {wanted} {place}, but found it undefined"))
                .hinting(format!("it was never given a value; {ZERO_FILL}")),
            _ => Fault::new(format!("type mismatch: {op} wanted {wanted} {place}, but found {}", cell.describe())),
        };
        fault.blaming(Location::cell(address))
    }

    fn bad_address(&self, op: Op, address: i64) -> Fault {
        let sp = self.height as i64 - 1;
        let pointer = self.noted(" in");
        if self.rest.heap.get(address).is_some_and(|cell| cell.kind == Kind::Disposed) {
            let block = self.rest.heap.block_at(address).map_or(String::new(), |block| format!(" to {block}"));
            return Fault::new(format!("{op} followed a disposed pointer{block}{pointer}"))
                .blaming(Location::cell(address));
        }
        let fault = Fault::new(match op {
            _ if is_near_nil(address) => format!("{op} wanted the address of a cell, but followed nil{pointer}"),
            Op::Dispose => format!("{op} wanted the address of a heap block, but found {address}"),
            _ => format!(
                "{op} wanted the address of a cell, but found {address}: the stack ends at {sp}, and NP is {}",
                self.rest.heap.np()
            ),
        });
        let holds_it = |&holder: &i64| self.cell_at(holder).is_some_and(|cell| cell.bits == address);
        let holder = [sp - i64::from(op == Op::Sto), sp - 1]
            .into_iter()
            .find(holds_it)
            .filter(|_| !matches!(op, Op::Lod | Op::Str));
        Fault { culprit: holder.map(Location::cell), ..fault }
    }

    fn out_of_range(&self, op: Op, value: Cell, low: i64, high: i64) -> String {
        let text = |bits| self.checked_text(Cell { bits, ..value });
        let detail = format!("{op} wanted {}..{}, but found {}", text(low), text(high), text(value.bits));
        let name = self.noted(" for");
        match self.code.symbols.checks.get(&self.pc) {
            Some(Check { is_index: true, .. }) => format!("index out of range{name}: {detail}"),
            _ => format!("value out of range{name}: {detail}"),
        }
    }

    /// A value by the type that the compiler checks it against here.
    fn checked_text(&self, cell: Cell) -> String {
        self.value_text(cell, self.code.symbols.checks.get(&self.pc).map(|check| check.of))
    }
}
