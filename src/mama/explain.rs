//! Each instruction in plain words, with the values and names of the state before it.

use super::Mama;
use super::cell::{Cell, Tag};
use super::execute::calculate;
use super::heap::{Object, Ref};
use super::instruction::{Instruction, Op};
use crate::machine::ObjectId;
use crate::machine::view::Inspect;
use crate::source::text::{count, listed, quoted};

impl Mama {
    pub(super) fn explain_instruction(&self, instruction: Instruction) -> Option<String> {
        let Instruction { op, operand, kept } = instruction;
        let n = operand as usize;
        let target = || self.program().address_name(n);
        let new = ObjectId(self.heap.made());
        let top = || self.peek(0).map(|cell| self.describe(cell));
        Some(match op {
            Op::Loadc => format!("pushes the plain value {operand}"),
            Op::Pop => format!("drops {}", top()?),
            Op::Neg | Op::Not => {
                format!("computes {op} {}, which is {}", self.plain(0)?, calculate(op, 0, self.plain(0)?).ok()?)
            }
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod | Op::And | Op::Or | Op::Xor => self.explain_binary(op)?,
            Op::Eq | Op::Neq | Op::Le | Op::Leq | Op::Gr | Op::Geq => self.explain_binary(op)?,
            Op::Jump if self.program().lines.get(self.pc() + 1)?.routine != self.program().lines[self.pc()].routine => {
                format!("jumps over the code of {}, to {}", self.program().routine_name(self.pc() + 1), target())
            }
            Op::Jump => format!("jumps to {}", target()),
            Op::Jumpz if self.plain(0)? == 0 => format!("jumps to {}, because the condition is 0", target()),
            Op::Jumpz => format!("goes on without a jump, because the condition is {}", self.plain(0)?),
            Op::Mkbasic => format!("puts the plain value {} into a new B-object {new}", self.plain(0)?),
            Op::Getbasic => {
                let Object::Basic(value) = self.object_on_top()? else { return None };
                format!("replaces the reference {} by its plain value {value}", self.id_of(self.peek(0)?)?)
            }
            Op::Pushloc => self.explain_copy(self.height().checked_sub(n + 1)?, &format!("S[SP-{n}]"))?,
            Op::Pushabs => self.explain_copy(n, &format!("S[{n}]"))?,
            Op::Pushglob => {
                let vector = self.heap.vector_at(self.registers.gp)?;
                let (name, item) = (self.item_name(vector, n), Cell::reference(self.heap.item(vector, n)?));
                let name = if name.starts_with('#') { String::new() } else { format!("{name}, which is ") };
                format!("pushes item {n} of the global vector {}: {name}{}", self.gp_text(), self.value_text(item))
            }
            Op::Copyglob => {
                format!("pushes the global vector {}, to share it instead of building another", self.gp_text())
            }
            Op::Mkvec if n == 0 => format!("makes the empty vector {new}"),
            Op::Mkvec => format!("packs {} into the new vector {new}", self.top_cells(n)?),
            Op::Mkvec0 => {
                format!("packs the {} above FP into the new vector {new}", count(self.in_frame()?, "argument"))
            }
            Op::Mkfunval => format!(
                "makes the function {} from the code at {}, no arguments yet, and the global vector {}",
                ObjectId(new.0 + 1),
                target(),
                self.cell_id(0)?
            ),
            Op::Mkclos => {
                let text = self.code_text(n as u32).map_or(String::new(), |text| format!(" to put off {text},"));
                format!(
                    "makes the closure {new}{text} with the code at {} and the global vector {}",
                    target(),
                    self.cell_id(0)?
                )
            }
            Op::Wrap => format!(
                "wraps the arguments {} and GP into the function {new}, which starts again at targ",
                self.cell_id(0)?
            ),
            Op::Slide if n == 0 => "changes nothing: there are no cells to drop".to_owned(),
            Op::Slide => format!(
                "drops the {} under the top, keeping {}",
                count(n, "cell"),
                self.value_text(self.peek(n).and(self.peek(0))?)
            ),
            Op::Move => format!(
                "moves the top {} down over {} that the frame no longer needs",
                count(kept, "cell"),
                count(n, "cell")
            ),
            Op::Get => {
                let item = self.heap.item(self.heap.vector_at(self.peek(0)?.points_to()?)?, n)?;
                format!(
                    "replaces the vector {} by its item {n}: {}",
                    self.cell_id(0)?,
                    self.value_text(Cell::reference(item))
                )
            }
            Op::Getvec => format!(
                "replaces {} by its items",
                top().filter(|_| matches!(self.object_on_top(), Some(Object::Vector(_))))?
            ),
            Op::Nil => format!("makes the empty list {new}"),
            Op::Cons => {
                format!("makes the list cell {new} with head {} and tail {}", self.cell_id(1)?, self.cell_id(0)?)
            }
            Op::Tlist => match self.object_on_top()? {
                Object::Nil => "goes on without a jump, dropping the list, because it is empty".to_owned(),
                Object::Cons { .. } => {
                    format!("jumps to {} with the head and the tail of {} on the stack", target(), top()?)
                }
                _ => return None,
            },
            Op::Mark => {
                let callee = self.program().lines[self.pc()]
                    .note
                    .as_ref()
                    .map_or("a call".to_owned(), |name| format!("calling {name}"));
                format!("begins a frame for {callee}, saving GP, FP and the return address {}", target())
            }
            Op::Mark0 => {
                format!("begins a frame for the closure, saving GP, FP and the return address {}", self.pc() + 1)
            }
            Op::Apply => self.explain_apply()?,
            Op::Apply0 => {
                let &Object::Closure { cp, .. } = self.object_on_top()? else { return None };
                format!(
                    "enters {}, taking GP from it and going to {}",
                    top()?,
                    self.program().address_name(cp as usize)
                )
            }
            Op::Targ => self.explain_targ(n)?,
            Op::Return => self.explain_return(n)?,
            Op::Popenv => format!(
                "gives up the frame, returning {} to {}",
                self.value_text(self.peek(0)?),
                self.return_address()?
            ),
            Op::Alloc => {
                let names = self.program().lines[self.pc()]
                    .note
                    .as_ref()
                    .map_or(String::new(), |names| format!(" for {names}"));
                let dummies = if n == 1 { "a dummy".to_owned() } else { format!("{n} dummies") };
                format!("pushes {dummies}{names}, so that definitions can refer to what is not built yet")
            }
            Op::Rewrite => format!("overwrites {} with a copy of {}", self.describe(self.peek(n)?), top()?),
            Op::Eval => match self.object_on_top()? {
                Object::Closure { running: false, .. } => {
                    format!("enters {} in a new frame, because its value is needed now", top()?)
                }
                Object::Closure { .. } | Object::Dummy { .. } => return None,
                _ => format!("changes nothing, because {} is already a value", top()?),
            },
            Op::Update => {
                let closure = self.describe(self.peek(self.in_frame()? + 3)?);
                format!(
                    "overwrites {closure} with its value, {}, so it never runs again",
                    self.value_text(self.peek(0)?)
                )
            }
            Op::Halt => {
                format!("stops the machine{}", top().map_or(String::new(), |top| format!(", with {top} as the result")))
            }
        })
    }

    pub(super) fn explain_print(&self) -> Option<String> {
        let next = self.next_print()?;
        let text = quoted(&next.text);
        Some(match next.closure.map(|closure| self.describe_object(closure)) {
            Some(closure) if next.text.is_empty() => format!("pushes {closure}, whose value is to be printed next"),
            Some(closure) => format!("prints {text}, pushing {closure}, whose value comes next"),
            None => format!("prints {text}, the end of the result"),
        })
    }

    fn explain_binary(&self, op: Op) -> Option<String> {
        let (x, y) = (self.plain(1)?, self.plain(0)?);
        let symbol = super::MANUAL.find(&op.to_string())?.stack.split(' ').nth_back(1)?;
        Some(format!("computes {x} {symbol} {y}, which is {}", calculate(op, x, y).ok()?))
    }

    fn explain_copy(&self, address: usize, from: &str) -> Option<String> {
        let name = self.cell_name(address).map_or(String::new(), |name| format!("{name}, which is "));
        Some(format!("copies {from} to the top: {name}{}", self.value_text(self.cell_at(address)?)))
    }

    fn explain_apply(&self) -> Option<String> {
        let &Object::Function { ap, gp, .. } = self.object_on_top()? else { return None };
        let earlier = match self.heap.vector_at(ap)?.len {
            0 => String::new(),
            earlier => format!(", and {earlier} more that it already has"),
        };
        let (function, arguments) = (self.describe(self.peek(0)?), count(self.in_frame()?.checked_sub(1)?, "argument"));
        Some(format!("enters {function} with {arguments}{earlier}. Its global vector is {}", self.vector_text(gp)))
    }

    fn explain_targ(&self, k: usize) -> Option<String> {
        let supplied = self.in_frame()?;
        let found = count(supplied, "argument");
        Some(match supplied.cmp(&k) {
            std::cmp::Ordering::Less => {
                format!("returns a function that waits for {} more: {found} of {k} is too few", k - supplied)
            }
            std::cmp::Ordering::Equal => format!("finds the {found} that the function takes, so its body can run"),
            std::cmp::Ordering::Greater => {
                format!("finds {found} where {k} will do. The body can run, and return deals with the rest")
            }
        })
    }

    fn explain_return(&self, k: usize) -> Option<String> {
        let result = self.value_text(self.peek(0)?);
        match self.in_frame()?.checked_sub(k + 1)? {
            0 => Some(format!(
                "returns {result} to {}, giving up the frame, as no argument is left over",
                self.return_address()?
            )),
            surplus => matches!(self.object_on_top()?, Object::Function { .. }).then(|| {
                format!(
                    "applies the result, {result}, to the {} left over, in the same frame",
                    count(surplus, "argument")
                )
            }),
        }
    }

    fn plain(&self, depth: usize) -> Option<i64> {
        self.peek(depth).filter(|cell| cell.tag == Tag::Plain).map(|cell| cell.value)
    }

    fn in_frame(&self) -> Option<usize> {
        self.height().checked_sub(self.registers.frame_height)
    }

    fn return_address(&self) -> Option<String> {
        let cell = self.cell_at(self.registers.frame_height.checked_sub(1)?)?;
        (cell.tag == Tag::ReturnAddress).then(|| self.program().address_name(cell.value as usize))
    }

    fn cell_id(&self, depth: usize) -> Option<String> {
        self.peek(depth).filter(|cell| cell.tag == Tag::Reference).map(|cell| self.vector_text(Ref(cell.value as u32)))
    }

    fn vector_text(&self, reference: Ref) -> String {
        self.id_of(Cell::reference(reference)).map_or("-1".to_owned(), |id| id.to_string())
    }

    fn gp_text(&self) -> String {
        self.vector_text(self.registers.gp)
    }

    /// Evaluated data by its value, and everything else by what it is.
    fn value_text(&self, cell: Cell) -> String {
        match cell.points_to().and_then(|reference| self.heap.get(reference)) {
            Some(Object::Basic(_) | Object::Nil | Object::Cons { .. }) if !self.glimpse(cell).contains('<') => {
                self.glimpse(cell)
            }
            _ => self.describe(cell),
        }
    }

    fn top_cells(&self, n: usize) -> Option<String> {
        if n > 4 {
            return self.peek(n - 1).map(|_| format!("{n} references"));
        }
        Some(listed(&(0..n).rev().map(|depth| self.cell_id(depth)).collect::<Option<Vec<_>>>()?, "and"))
    }
}
