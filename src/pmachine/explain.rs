//! Each instruction in plain words, with the values and names of the state before it.

use super::arithmetic::{binary, coerce, convert, shift, unary};
use super::cell::{Cell, Kind};
use super::fault::Trap;
use super::instruction::{Instruction, Op};
use super::procedures::{DYNAMIC_LINK, LINK_CELLS, RETURN_ADDRESS, STATIC_LINK};
use super::symbols::descriptor;
use super::{MANUAL, PMachine};
use crate::machine::ObjectId;
use crate::machine::view::Inspect;
use crate::source::text::count;

impl PMachine {
    pub(super) fn explain_instruction(&self, instruction: Instruction) -> Option<String> {
        let Instruction { op, kind, second, p, q } = instruction;
        let (rules, mp, sp) = (&self.rest.rules, self.mp as i64, self.height as i64 - 1);
        let target = || self.program().address_name(q as usize);
        let top = || self.operand(0, kind);
        Some(match op {
            Op::Add
            | Op::Sub
            | Op::Mul
            | Op::Div
            | Op::Mod
            | Op::Equ
            | Op::Neq
            | Op::Les
            | Op::Leq
            | Op::Grt
            | Op::Geq => {
                let (x, y) = (self.peek(1)?, self.peek(0)?);
                let symbol = MANUAL.find(&op.to_string())?.stack.split(' ').nth_back(1)?;
                format!("computes {x} {symbol} {y}, which is {}", binary(op, kind, x, y, rules).ok()?)
            }
            Op::And | Op::Or => {
                let (x, y) = (self.truth(1)?, self.truth(0)?);
                format!("computes {x} {op} {y}, which is {}", if op == Op::And { x && y } else { x || y })
            }
            Op::Not => format!("turns {} into {}", self.truth(0)?, !self.truth(0)?),
            Op::Neg | Op::Abs | Op::Sqrt | Op::Sin | Op::Cos | Op::Exp | Op::Ln | Op::Arctan | Op::Round => {
                format!("computes {op}({}), which is {}", top()?, unary(op, top()?, rules).ok()?)
            }
            Op::Inc | Op::Dec => {
                let (result, sign) = (shift(op, top()?, q, rules).ok()?, if op == Op::Inc { '+' } else { '-' });
                let place = if result.kind == Kind::Address { self.pointing(result.bits) } else { String::new() };
                format!("computes {} {sign} {q}, which is {result}{place}", top()?)
            }
            Op::Conv => {
                format!("converts {} to {}", top()?.describe(), convert(top()?, second, rules).ok()?.describe())
            }
            Op::Ldc if second == Kind::Code => format!(
                "pushes the code address of {}, the first half of its descriptor",
                self.program().routine_name(q as usize)
            ),
            Op::Ldc => format!("pushes {}", instruction.constant().describe()),
            Op::Ldo => format!("pushes {}", self.content(q, kind)?),
            Op::Sro => format!("stores {} in {}", top()?, self.cell_title(q)),
            Op::Lod => format!("pushes {}{}", self.content(self.variable(p, q)?, kind)?, self.way(p)?),
            Op::Lda if q == 0 && self.follows_ldc_p() => {
                format!("pushes the static link for the descriptor: {}", self.frame_title(self.variable(p, 0)?))
            }
            Op::Lda => format!("pushes the address of {}{}", self.cell_title(self.variable(p, q)?), self.way(p)?),
            Op::Str => format!("stores {} in {}{}", top()?, self.cell_title(self.variable(p, q)?), self.way(p)?),
            Op::Ind => format!("replaces the address by {}", self.content(self.address(0)?, kind)?),
            Op::Sto => {
                let address = self.address(1).filter(|&address| self.cell_at(address).is_some())?;
                format!("stores {} in {}", self.value_text(top()?, self.label(address).of), self.cell_title(address))
            }
            Op::Ujp => format!("jumps to {}", target()),
            Op::Fjp if self.truth(0)? => "goes on without a jump, because the condition is true".to_owned(),
            Op::Fjp => format!("jumps to {}, because the condition is false", target()),
            Op::Ixj => format!("jumps into the table at {}, with the offset {}", target(), self.operand(0, Kind::Int)?),
            Op::Ixa => format!("steps the address {} on by {} × {}", self.address(1)?, top()?, count(q, "cell")),
            Op::Chk if rules.coerces => "changes nothing, because this dialect does not check ranges".to_owned(),
            Op::Chk => self.explain_check(p.into(), q)?,
            Op::Chd => {
                let bounds = self.address(p as usize)?.checked_add(q)?;
                self.explain_check(self.cell_at(bounds)?.bits, self.cell_at(bounds.checked_add(1)?)?.bits)?
            }
            Op::Nocase => format!("faults, because no case label matches {}", top()?),
            Op::Dpl => format!("pushes a copy of {}", top()?.describe()),
            Op::Sli => format!("drops {} from under the top", self.peek(1)?.describe()),
            Op::Pop => format!("drops {}", self.peek(0)?.describe()),
            Op::Stp | Op::Hlt => "stops the machine".to_owned(),

            Op::Mst => {
                let (callee, link) = (self.callee_name(self.pc, mp), self.frame_title(self.variable(p, 0)?));
                let way =
                    if p == 0 { ", its caller".to_owned() } else { format!(", {} from its caller", count(p, "link")) };
                format!("begins a frame for {callee} at {}. Its static predecessor is {link}{way}", sp + 1)
            }
            Op::Mstf => {
                let link = self.frame_title(self.number_at(self.variable(p, q)?.checked_add(1)?)?);
                format!(
                    "begins a frame for {} at {}. Its static link comes from the descriptor: {link}",
                    self.callee_name(self.pc, mp),
                    sp + 1
                )
            }
            Op::Cup => {
                let base = self.height.checked_sub(p as usize + LINK_CELLS)?;
                format!(
                    "calls {} with {} of parameters, moving MP to {base}",
                    self.program().routine_name(q as usize),
                    count(p, "cell")
                )
            }
            Op::Smp => format!("moves MP to the new frame at {}", self.height.checked_sub(q as usize + LINK_CELLS)?),
            Op::Cupi => self.explain_cupi(p, q)?,
            Op::Ssp | Op::Ent => match mp + q - 1 - sp {
                added @ 1.. => format!("raises SP to {}, making room for {}", mp + q - 1, count(added, "more cell")),
                _ => format!("sets SP to {}, the end of the frame's static part", mp + q - 1),
            },
            Op::Sep => format!("sets EP to {}, as this code needs at most {} of stack", sp + q, count(q, "more cell")),
            Op::Retf | Op::Retp => {
                let result = if op == Op::Retf {
                    format!(" {}", self.value_text(self.cell_at(mp)?, self.label(mp).of))
                } else {
                    String::new()
                };
                let (caller, to) =
                    (self.frame_title(self.number_at(mp + DYNAMIC_LINK)?), self.number_at(mp + RETURN_ADDRESS)?);
                format!("returns{result} to {caller} along the dynamic link, to instruction {to}")
            }

            Op::Ldd => format!("pushes {}", self.content(self.address(2)?.checked_add(q)?, Kind::Any)?),
            Op::Mkd => format!(
                "completes the descriptor at {}, putting the array's elements on the stack from {sp} on",
                mp + q
            ),
            Op::Movs => format!(
                "copies {} onto the stack, starting with {}",
                count(q, "cell"),
                self.cell_title(self.address(0)?)
            ),
            Op::Movd => {
                let size = self.number_at(mp + q + descriptor::SIZE)?;
                format!(
                    "copies the array's {} onto the stack, pointing the descriptor at {} to the copy",
                    count(size, "cell"),
                    mp + q
                )
            }
            Op::Mov => format!(
                "copies {} from {} to {}",
                count(q, "cell"),
                self.cell_title(self.address(0)?),
                self.cell_title(self.address(1)?)
            ),
            Op::Cmps => format!(
                "compares the {} at {} with those at {}",
                count(q, "character"),
                self.address(1)?,
                self.address(0)?
            ),
            Op::New => {
                let (size, block) = (self.operand(0, Kind::Int)?.bits, ObjectId(self.objects_made()));
                format!(
                    "takes {} from the heap as {block}, storing its address in {}",
                    count(size, "cell"),
                    self.cell_title(self.address(1)?)
                )
            }
            Op::Dispose => format!("marks {} as disposed", self.pointee(self.peek(0)?)?),

            Op::In | Op::Read | Op::Eof | Op::Eoln => {
                let found = self.rest.console.look(op, kind, *rules).map(|reading| reading.value);
                match found.or_else(|trap| if trap == Trap::Input { Ok(None) } else { Err(trap) }).ok()? {
                    Some(value) if matches!(op, Op::In | Op::Read) => {
                        format!("reads {} from the input", value.describe())
                    }
                    Some(value) => format!("pushes {value} for {op}"),
                    None => "waits for input".to_owned(),
                }
            }
            Op::Inln => "skips the rest of the input line".to_owned(),
            Op::Out if second == Kind::Int => {
                format!("prints {} with {}", self.peek(1)?, count(self.peek(0)?.bits, "decimal"))
            }
            Op::Out | Op::Prin | Op::Print if top()? == Cell::character('\n') => "prints a line break".to_owned(),
            Op::Out | Op::Prin | Op::Print => format!("prints {}", top()?.describe()),
            Op::Outw => format!("prints {} in {}", self.peek(1)?, count(self.peek(0)?.bits, "column")),
            Op::Outr => format!(
                "prints {} with {} in {}",
                self.peek(2)?,
                count(self.peek(0)?.bits, "decimal"),
                count(self.peek(1)?.bits, "column")
            ),
            Op::Outs => {
                format!("prints {}, starting with {}", count(q, "character"), self.cell_title(self.address(0)?))
            }
            Op::Pad => format!("prints {}", count(self.peek(0)?.bits.saturating_sub(q).max(0), "space")),
        })
    }

    fn explain_cupi(&self, p: i32, q: i64) -> Option<String> {
        let caller = self.number_at(self.mp as i64 + DYNAMIC_LINK)?;
        let descriptor = self.links_from(caller, p as u32)?.pop()?.checked_add(q)?;
        let callee = self.program().routine_name(self.number_at(descriptor)? as usize);
        let formal = self.program().lines[self.pc].note.as_ref().map_or(String::new(), |name| format!(" of {name}"));
        let link = self.number_at(self.mp as i64 + STATIC_LINK)?;
        let contrast = if link == caller {
            String::new()
        } else {
            format!(", not its caller {}", self.frame(self.frame_holding(caller)).name)
        };
        Some(format!(
            "calls {callee} through the descriptor{formal} at {descriptor}. Its static predecessor is {}{contrast}",
            self.frame_title(link)
        ))
    }

    fn explain_check(&self, low: i64, high: i64) -> Option<String> {
        let value = self.operand(0, Kind::Any)?;
        let range = format!("{}..{}", Cell { bits: low, ..value }, Cell { bits: high, ..value });
        Some(if (low..=high).contains(&value.bits) {
            format!("finds {value} within {range}")
        } else {
            format!("faults, because {value} is not in {range}")
        })
    }

    fn operand(&self, depth: usize, kind: Kind) -> Option<Cell> {
        coerce(self.peek(depth)?, kind, self.rest.rules)
    }

    fn truth(&self, depth: usize) -> Option<bool> {
        self.operand(depth, Kind::Bool).map(|cell| cell.bits != 0)
    }

    fn address(&self, depth: usize) -> Option<i64> {
        self.operand(depth, Kind::Address).map(|cell| cell.bits)
    }

    fn variable(&self, p: i32, q: i64) -> Option<i64> {
        self.links_from(self.mp as i64, p as u32)?.pop()?.checked_add(q)
    }

    fn follows_ldc_p(&self) -> bool {
        self.peek(0).is_some_and(|top| top.kind == Kind::Code)
            && self.pc > 0
            && self.code.instructions[self.pc - 1].op == Op::Ldc
    }

    /// How `p` static links lead to the frame of a variable.
    fn way(&self, p: i32) -> Option<String> {
        Some(if p == 0 {
            String::new()
        } else {
            format!(", {} away in {}", count(p, "static link"), self.frame_title(self.variable(p, 0)?))
        })
    }

    fn content(&self, address: i64, kind: Kind) -> Option<String> {
        let cell = self
            .cell_at(address)
            .filter(|&cell| self.rest.rules.untyped || coerce(cell, kind, self.rest.rules).is_some())?;
        Some(format!("{}, the content of {}", self.value_text(cell, self.label(address).of), self.cell_title(address)))
    }

    fn pointing(&self, address: i64) -> String {
        let name = self.cell_at(address).map(|_| self.label(address).name).filter(|name| !name.is_empty());
        name.map_or(String::new(), |name| format!(", the address of {name}"))
    }
}
