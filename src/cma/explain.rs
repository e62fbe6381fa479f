//! The effect of each instruction, with the values and names of the state before it.

use super::Cma;
use super::arithmetic::{binary, result_kind, unary};
use super::cell::{Cell, Kind};
use super::code::Source;
use super::functions::{RESULT, SAVED_EP, SAVED_FP};
use super::instruction::{Instruction, LINK_CELLS, Op};
use super::literal;
use super::printing::Store;
use crate::machine::ObjectId;
use crate::machine::effect::{Effect, Term, Verb};
use crate::machine::view::Inspect;
use crate::source::text::{self, count};

const PRINTED_WIDTH: usize = 60;

impl Cma {
    pub(super) fn effect_of(&self, instruction: Instruction) -> Option<Effect> {
        let op = instruction.op;
        let q = i64::from(instruction.q);
        let m = i64::from(instruction.m);
        let target = || self.program().address_name(q as usize);
        Some(match op {
            Op::Loadc => Effect::Push(self.described(instruction.constant())),
            Op::Loadrc => Effect::Push(format!("FP{q:+}, the address of {}", self.cell_title(self.fp + q))),
            Op::Load => Verb::Replace.with(format!("the address by {}", self.content(self.followed()?, m)?)),
            Op::Move => Verb::Replace.with(format!("the address by {}", self.block(self.followed()?, q))),
            Op::Loada => Effect::Push(self.content(q, m)?),
            Op::Loadr => Effect::Push(self.content(self.fp + q, m)?),
            Op::Store => self.stored(1, self.followed()?, m)?,
            Op::Storea => self.stored(0, q, m)?,
            Op::Storer if q == RESULT + 1 - m && self.returns_next() => {
                let result = if m == 1 { self.shown(self.peek(0)?) } else { format!("the top {}", count(m, "cell")) };
                Effect::Store { value: result, cell: format!("S[{}], as the result", self.fp + q) }
            }
            Op::Storer => self.stored(0, self.fp + q, m)?,
            Op::Pop if m == 1 => Effect::Drop(self.described(self.peek(0)?)),
            Op::Pop => Effect::Drop(count(m, "cell")),
            Op::Dup => Effect::Push(format!("a copy of {}", self.described(self.peek(0)?))),
            Op::Jump => Effect::Jump { target: target(), because: None },
            Op::Jumpz => match self.number(0)? {
                0 => Effect::Jump { target: target(), because: Some("the condition is 0".to_owned()) },
                _ => Effect::GoOn { because: format!("the condition is {}, and not 0", self.shown(self.peek(0)?)) },
            },
            Op::Jumpi => Verb::Jump.with(format!("to entry {} of the table at {}", self.number(0)?, target())),
            Op::Halt => Effect::Stop { result: self.peek(0).filter(|_| self.height == 1).map(|only| only.to_string()) },
            Op::Nop => Effect::Nothing { because: "it only fills a place".to_owned() },

            Op::Clear => Verb::Set.with(format!("{} to 0", self.block(self.followed()?, q))),
            Op::New => self.allocation(self.number(0)?.into())?,
            Op::Free if self.number(0)? == 0 => Effect::Nothing { because: "the pointer is null".to_owned() },
            Op::Free => Verb::Mark.with(format!("{} as freed", self.rest.heap.block_at(self.followed()?)?)),

            Op::Alloc => Verb::Raise.with(format!("SP to {}, {}", self.sp() + q, self.purpose_of_alloc(q))),
            Op::Enter => {
                let needs = count(q, "more cell");
                Verb::Set.with(format!("EP to {}, as this code needs at most {needs} of stack", self.sp() + q))
            }
            Op::Mark => self.marking(),
            Op::Call => self.calling(instruction)?,
            Op::Return => self.returning(q)?,
            Op::Slide if q == 0 => Effect::Nothing { because: "the result lies in its place already".to_owned() },
            Op::Slide if m == 1 => {
                Verb::Move.with(format!("{} down over {}", self.described(self.peek(0)?), count(q, "cell")))
            }
            Op::Slide => Verb::Move.with(format!("the top {} down over {}", count(m, "cell"), count(q, "cell"))),

            Op::Print | Op::Putc | Op::Printf | Op::Printfs => {
                let store = Store { stack: &self.stack[..self.height], heap: &self.rest.heap };
                let bytes = store.printed(&instruction, &self.code.formats).ok()?;
                Effect::Print(text::clip(&literal::string(&bytes[..bytes.len().min(1000)]), PRINTED_WIDTH))
            }
            _ if op.is_unary() => {
                let term = Term::Function { name: op.to_string(), argument: self.shown(self.peek(0)?) };
                Effect::Compute { term, result: unary(op, self.number(0)?).to_string() }
            }
            _ => self.computation(op)?,
        })
    }

    fn computation(&self, op: Op) -> Option<Effect> {
        let a = self.peek(1)?;
        let b = self.peek(0)?;
        let result = Cell { kind: result_kind(op, a, b), value: binary(op, self.number(1)?, self.number(0)?)? };
        let name = self.name_at(result.value.into()).filter(|_| result.kind == Kind::Address);
        let result = name.map_or_else(|| self.shown(result), |name| format!("the address of {name}"));
        Some(Effect::infix(self.shown(a), op.symbol()?, self.shown(b), result))
    }

    fn number(&self, depth: usize) -> Option<i32> {
        self.peek(depth).filter(|cell| cell.is_defined()).map(|cell| cell.value)
    }

    /// The address on top, if the instruction may follow it.
    fn followed(&self) -> Option<i64> {
        let top = self.peek(0)?;
        top.number().filter(|_| !(top.is_null() && self.code.source == Source::C))
    }

    /// Whether the next instruction but one follows the address that the next one computes.
    pub(super) fn is_followed_next(&self) -> bool {
        let after = self.code.instructions.get(self.pc + 1);
        self.code.source == Source::C && after.is_some_and(|after| matches!(after.op, Op::Load | Op::Store | Op::Move))
    }

    fn returns_next(&self) -> bool {
        self.code.instructions.get(self.pc + 1).is_some_and(|after| after.op == Op::Return)
    }

    /// A heap address as its block, since its number says nothing.
    fn shown(&self, cell: Cell) -> String {
        self.block_address(cell).unwrap_or_else(|| cell.to_string())
    }

    fn described(&self, cell: Cell) -> String {
        match (cell.kind, self.target_name(cell)) {
            (Kind::Undefined | Kind::Freed, _) => "an undefined cell".to_owned(),
            (Kind::Code, _) => format!("the code address of {}", self.program().routine_name(cell.value as usize)),
            (Kind::Address, Some(name)) => format!("the address of {name} (S[{cell}])"),
            (Kind::Address, None) => format!("the address {}", self.shown(cell)),
            (Kind::Int | Kind::FromZero, _) => format!("the number {cell}"),
        }
    }

    fn content(&self, address: i64, m: i64) -> Option<String> {
        if m != 1 {
            return Some(self.block(address, m));
        }
        let cell = self.cell_at(address).filter(|cell| cell.is_defined())?;
        Some(format!("{}, the content of {}", self.typed_text(cell, address), self.cell_title(address)))
    }

    /// `cell` as the variable at `address` would show it.
    fn typed_text(&self, cell: Cell, address: i64) -> String {
        self.type_at(address).map_or_else(|| self.shown(cell), |of| self.value_text(cell, Some(of)))
    }

    fn block(&self, first: i64, m: i64) -> String {
        format!("the {} from {} on", count(m, "cell"), self.cell_title(first))
    }

    fn stored(&self, depth: usize, address: i64, m: i64) -> Option<Effect> {
        self.cell_at(address).filter(|&cell| cell != Cell::FREED)?;
        if m != 1 {
            return Some(Verb::Copy.with(format!("the top of the stack to {}", self.block(address, m))));
        }
        Some(Effect::Store { value: self.typed_text(self.peek(depth)?, address), cell: self.cell_title(address) })
    }

    fn allocation(&self, size: i64) -> Option<Effect> {
        let np = self.rest.heap.np() - size;
        if np <= self.rest.ep.max(self.sp()) {
            return Some(
                Verb::Give.with(format!("0, because {} would bring NP down to the stack", count(size, "cell"))),
            );
        }
        let block = ObjectId(self.objects_made());
        (size >= 0).then(|| Verb::Take.with(format!("{} from the heap as {block}", count(size, "cell"))))
    }

    fn purpose_of_alloc(&self, k: i64) -> String {
        let rule = self.program().derivation_chain(self.pc).next().map(|derivation| derivation.rule);
        match rule {
            Some("program") if k > 1 => {
                format!("making room for the result and for {} of globals", count(k - 1, "cell"))
            }
            Some("program" | "call") => "making room for the result".to_owned(),
            Some(_) => format!("making room for {} of local variables", count(k, "cell")),
            None => format!("making room for {}", count(k, "more cell")),
        }
    }

    fn marking(&self) -> Effect {
        let entry = self.call_for_mark(self.pc).and_then(|call| self.named_by(call));
        let callee = entry.map_or("a function".to_owned(), |entry| self.program().routine_name(entry));
        Verb::Begin.with(format!("a frame for {callee}, saving EP = {} and FP = {}", self.rest.ep, self.fp))
    }

    fn calling(&self, call: Instruction) -> Option<Effect> {
        let entry = usize::try_from(self.followed()?).ok().filter(|&entry| entry <= self.rest.code_length)?;
        let fp = self.sp() - call.counted_arguments().map_or(0, |n| n as i64 + 1);
        let callee = self.program().routine_name(entry);
        let rest = format!("{callee}, moving FP to {fp}, where the return address {} goes", self.pc + 1);
        (fp + SAVED_EP >= 0).then(|| Verb::Call.with(rest))
    }

    fn returning(&self, q: i64) -> Option<Effect> {
        let to = self.cell_at(self.fp).filter(|link| link.kind == Kind::Code)?;
        let fp = self.cell_at(self.fp + SAVED_FP)?.number()?;
        let running = self.rest.calls.running();
        let caller = self.frame_name(self.rest.calls.caller(running));
        let result = self.stored_result(running).filter(|&of| self.code.symbols.types.cells(of) == 1);
        let value = result.zip(self.cell_at(self.fp + RESULT)).map(|(of, cell)| self.value_text(cell, Some(of)) + " ");
        let mut rest = format!("{}to instruction {to} in {caller}, setting FP to {fp}", value.unwrap_or_default());
        if q > LINK_CELLS.into() {
            rest += &format!(" and dropping {} of arguments", count(q - i64::from(LINK_CELLS), "cell"));
        }
        Some(Verb::Return.with(rest))
    }
}
