//! The effect of each instruction, with the values and names of the state before it.

use super::PMachine;
use super::arithmetic::{binary, coerce, convert, shift, unary};
use super::blocks::admits_variant;
use super::cell::{Cell, Kind};
use super::fault::Trap;
use super::instruction::{Instruction, Op};
use super::procedures::{DYNAMIC_LINK, LINK_CELLS, RETURN_ADDRESS, STATIC_LINK};
use super::symbols::descriptor;
use crate::machine::ObjectId;
use crate::machine::effect::{Effect, Term, Verb};
use crate::machine::view::Inspect;
use crate::source::text::count;

impl PMachine {
    pub(super) fn effect_of(&self, instruction: Instruction) -> Option<Effect> {
        let Instruction { op, kind, second, p, q } = instruction;
        let rules = &self.rest.rules;
        let mp = self.mp as i64;
        let sp = self.height as i64 - 1;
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
                let x = self.peek(1)?;
                let y = self.peek(0)?;
                Effect::infix(x, op.symbol()?, y, binary(op, kind, x, y, rules).ok()?)
            }
            Op::And | Op::Or => {
                let x = self.truth(1)?;
                let y = self.truth(0)?;
                Effect::infix(x, op.symbol()?, y, if op == Op::And { x && y } else { x || y })
            }
            Op::Not => Verb::Turn.with(format!("{} into {}", self.truth(0)?, !self.truth(0)?)),
            Op::Neg | Op::Abs | Op::Sqrt | Op::Sin | Op::Cos | Op::Exp | Op::Ln | Op::Arctan | Op::Round => {
                let term = Term::Function { name: op.to_string(), argument: top()?.to_string() };
                Effect::Compute { term, result: unary(op, top()?, rules).ok()?.to_string() }
            }
            Op::Inc | Op::Dec => {
                let result = shift(op, top()?, q, rules).ok()?;
                let place = if result.kind == Kind::Address { self.pointing(result.bits) } else { String::new() };
                Effect::infix(top()?, op.symbol()?, q, format!("{result}{place}"))
            }
            Op::Conv => Verb::Convert.with(format!(
                "{} to {}",
                top()?.describe(),
                convert(top()?, second, rules).ok()?.describe()
            )),
            Op::Ldc if second == Kind::Code => Effect::Push(format!(
                "the code address of {}, the first half of its descriptor",
                self.program().routine_name(q as usize)
            )),
            Op::Ldc => Effect::Push(instruction.constant().describe()),
            Op::Ldo => Effect::Push(self.content(q, kind)?),
            Op::Sro => Effect::Store { value: top()?.to_string(), cell: self.cell_title(q) },
            Op::Lod => Effect::Push(format!("{}{}", self.content(self.variable(p, q)?, kind)?, self.way(p)?)),
            Op::Lda if q == 0 && self.follows_ldc_p() => {
                Effect::Push(format!("the static link for the descriptor: {}", self.frame_title(self.variable(p, 0)?)))
            }
            Op::Lda => {
                Effect::Push(format!("the address of {}{}", self.whole_title(self.variable(p, q)?), self.way(p)?))
            }
            Op::Str => {
                Effect::Store { value: top()?.to_string(), cell: self.cell_title(self.variable(p, q)?) + &self.way(p)? }
            }
            Op::Ind => Verb::Replace.with(format!("the address by {}", self.content(self.address(0)?, kind)?)),
            Op::Sto => {
                let address = self.address(1).filter(|&address| self.cell_at(address).is_some())?;
                Effect::Store { value: self.value_text(top()?, self.label(address).of), cell: self.cell_title(address) }
            }
            Op::Ujp => Effect::Jump { target: target(), because: None },
            Op::Fjp if self.truth(0)? => Effect::GoOn { because: "the condition is true".to_owned() },
            Op::Fjp => Effect::Jump { target: target(), because: Some("the condition is false".to_owned()) },
            Op::Ixj => Verb::Jump.with(format!(
                "into the table at {}, with the offset {}",
                target(),
                self.operand(0, Kind::Int)?
            )),
            Op::Ixa => {
                Verb::Step.with(format!("the address {} on by {} × {}", self.address(1)?, top()?, count(q, "cell")))
            }
            Op::Chk if rules.coerces => Effect::Nothing { because: "this dialect does not check ranges".to_owned() },
            Op::Chk => self.check_effect(p.into(), q)?,
            Op::Chd => {
                let bounds = self.address(p as usize)?.checked_add(q)?;
                self.check_effect(self.cell_at(bounds)?.bits, self.cell_at(bounds.checked_add(1)?)?.bits)?
            }
            Op::Nocase => Effect::Fault { because: format!("no case label matches {}", top()?) },
            Op::Dpl => Effect::Push(format!("a copy of {}", top()?.describe())),
            Op::Sli => Effect::Drop(format!("{} from under the top", self.peek(1)?.describe())),
            Op::Pop => Effect::Drop(self.peek(0)?.describe()),
            Op::Stp | Op::Hlt => Effect::Stop { result: None },

            Op::Mst => {
                let callee = self.callee_name(self.pc, mp);
                let link = self.frame_title(self.variable(p, 0)?);
                let way =
                    if p == 0 { ", its caller".to_owned() } else { format!(", {} from its caller", count(p, "link")) };
                Verb::Begin.with(format!("a frame for {callee} at {}. Its static predecessor is {link}{way}", sp + 1))
            }
            Op::Mstf => {
                let link = self.frame_title(self.number_at(self.variable(p, q)?.checked_add(1)?)?);
                Verb::Begin.with(format!(
                    "a frame for {} at {}. Its static link comes from the descriptor: {link}",
                    self.callee_name(self.pc, mp),
                    sp + 1
                ))
            }
            Op::Cup => {
                let base = self.height.checked_sub(p as usize + LINK_CELLS)?;
                Verb::Call.with(format!(
                    "{} with {} of parameters, moving MP to {base}",
                    self.program().routine_name(q as usize),
                    count(p, "cell")
                ))
            }
            Op::Smp => {
                Verb::Move.with(format!("MP to the new frame at {}", self.height.checked_sub(q as usize + LINK_CELLS)?))
            }
            Op::Cupi => self.cupi_effect(p, q)?,
            Op::Ssp | Op::Ent => match mp + q - 1 - sp {
                added @ 1.. => {
                    Verb::Raise.with(format!("SP to {}, making room for {}", mp + q - 1, count(added, "more cell")))
                }
                _ => Verb::Set.with(format!("SP to {}, the end of the frame's static part", mp + q - 1)),
            },
            Op::Sep => Verb::Set.with(format!(
                "EP to {}, as this code needs at most {} of stack",
                sp + q,
                count(q, "more cell")
            )),
            Op::Ujo => {
                let owner = self.variable(p, 0)?;
                let dropped = self.frame_count() - 1 - self.frame_holding(owner);
                Verb::Jump.with(format!("to {}{}, dropping {}", target(), self.way(p)?, count(dropped, "frame")))
            }
            Op::Retf | Op::Retp | Op::Retu => {
                let result = if op != Op::Retp {
                    format!("{} ", self.value_text(self.cell_at(mp)?, self.label(mp).of))
                } else {
                    String::new()
                };
                let caller = self.frame_title(self.number_at(mp + DYNAMIC_LINK)?);
                let to = self.number_at(mp + RETURN_ADDRESS)?;
                Verb::Return.with(format!("{result}to {caller} along the dynamic link, to instruction {to}"))
            }

            Op::Ldd => Effect::Push(self.content(self.address(2)?.checked_add(q)?, Kind::Any)?),
            Op::Mkd => Verb::Complete
                .with(format!("the descriptor at {}, putting the array's elements on the stack from {sp} on", mp + q)),
            Op::Movs => Verb::Copy.with(format!(
                "{} onto the stack, starting with {}",
                count(q, "cell"),
                self.whole_title(self.address(0)?)
            )),
            Op::Movd => {
                let size = self.number_at(mp + q + descriptor::SIZE)?;
                Verb::Copy.with(format!(
                    "the array's {} onto the stack, pointing the descriptor at {} to the copy",
                    count(size, "cell"),
                    mp + q
                ))
            }
            Op::Mov => Verb::Copy.with(format!(
                "{} from {} to {}",
                count(q, "cell"),
                self.whole_title(self.address(0)?),
                self.whole_title(self.address(1)?)
            )),
            Op::Cmps => Verb::Compare.with(format!(
                "the {} at {} with those at {}",
                count(q, "character"),
                self.address(1)?,
                self.address(0)?
            )),
            Op::Clr => Verb::Set.with(format!(
                "{} to zero, starting with {}",
                count(q, "cell"),
                self.whole_title(self.address(0)?)
            )),
            Op::Und => Verb::Make.with(format!(
                "{} undefined, starting with {}",
                count(q, "cell"),
                self.whole_title(self.address(0)?)
            )),
            Op::Chv => self.variant_check_effect(p.into(), q)?,
            Op::Stv => self.variant_change_effect(p.into(), q)?,
            Op::Csp => self.library_effect(instruction)?,
            Op::New => {
                let size = self.operand(0, Kind::Int)?.bits;
                let block = ObjectId(self.objects_made());
                Verb::Take.with(format!(
                    "{} from the heap as {block}, storing its address in {}",
                    count(size, "cell"),
                    self.cell_title(self.address(1)?)
                ))
            }
            Op::Dispose => Verb::Mark.with(format!("{} as disposed", self.pointee(self.peek(0)?)?)),

            Op::In | Op::Read | Op::Eof | Op::Eoln => {
                let found = self.rest.console.look(op, kind, *rules).map(|reading| reading.value);
                match found.or_else(|trap| if trap == Trap::Input { Ok(None) } else { Err(trap) }).ok()? {
                    Some(value) if matches!(op, Op::In | Op::Read) => {
                        Verb::Read.with(format!("{} from the input", value.describe()))
                    }
                    Some(value) => Effect::Push(format!("{value} for {op}")),
                    None => Verb::Wait.with("for input"),
                }
            }
            Op::Inln => Verb::Skip.with("the rest of the input line"),
            Op::Out if second == Kind::Int => {
                Effect::Print(format!("{} with {}", self.peek(1)?, count(self.peek(0)?.bits, "decimal")))
            }
            Op::Out | Op::Prin | Op::Print if top()? == Cell::character('\n') => {
                Effect::Print("a line break".to_owned())
            }
            Op::Out | Op::Prin | Op::Print => Effect::Print(top()?.describe()),
            Op::Outw => Effect::Print(format!("{} in {}", self.peek(1)?, count(self.peek(0)?.bits, "column"))),
            Op::Outr => Effect::Print(format!(
                "{} with {} in {}",
                self.peek(2)?,
                count(self.peek(0)?.bits, "decimal"),
                count(self.peek(1)?.bits, "column")
            )),
            Op::Outs => {
                Effect::Print(format!("{}, starting with {}", count(q, "character"), self.cell_title(self.address(0)?)))
            }
            Op::Pad => Effect::Print(count(self.peek(0)?.bits.saturating_sub(q).max(0), "space")),
        })
    }

    fn cupi_effect(&self, p: i32, q: i64) -> Option<Effect> {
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
        Some(Verb::Call.with(format!(
            "{callee} through the descriptor{formal} at {descriptor}. Its static predecessor is {}{contrast}",
            self.frame_title(link)
        )))
    }

    fn variant_check_effect(&self, low: i64, high: i64) -> Option<Effect> {
        let address = self.address(0)?;
        let selector = self.cell_at(address)?;
        let title = self.cell_title(address);
        let value = self.value_text(selector, self.label(address).of);
        Some(match admits_variant(selector, low, high) {
            true if selector.is_set() => Verb::Find.with(format!("{value} in {title}, which admits this variant")),
            true => Verb::Find.with(format!("{title} not set, which admits any variant")),
            false => Effect::Fault { because: format!("{value} in {title} selects another variant") },
        })
    }

    fn variant_change_effect(&self, number: i64, room: i64) -> Option<Effect> {
        let active = self.cell_at(self.address(0)?)?;
        Some(match active {
            _ if active == Cell::int(number) => {
                Effect::Nothing { because: format!("variant {number} is the active one") }
            }
            _ if active.is_set() => {
                Verb::Make.with(format!("variant {number} the active one, and its {} undefined", count(room, "cell")))
            }
            _ => Verb::Make.with(format!("variant {number} the active one")),
        })
    }

    fn check_effect(&self, low: i64, high: i64) -> Option<Effect> {
        let value = self.operand(0, Kind::Any)?;
        let range = format!("{}..{}", Cell { bits: low, ..value }, Cell { bits: high, ..value });
        Some(if (low..=high).contains(&value.bits) {
            Verb::Find.with(format!("{value} within {range}"))
        } else {
            Effect::Fault { because: format!("{value} is not in {range}") }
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
        self.whole_name(address).map_or(String::new(), |name| format!(", the address of {name}"))
    }
}
