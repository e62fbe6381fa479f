//! The effect of each instruction, with the values and names of the state before it.

use super::Mama;
use super::cell::{Cell, Tag};
use super::execute::calculate;
use super::heap::{Object, Ref};
use super::instruction::{Instruction, Op};
use crate::machine::ObjectId;
use crate::machine::effect::{Effect, Term, Verb};
use crate::machine::view::Inspect;
use crate::source::text::{count, listed, quoted};

impl Mama {
    pub(super) fn effect_of(&self, instruction: Instruction) -> Option<Effect> {
        let Instruction { op, operand, kept } = instruction;
        let n = operand as usize;
        let target = || self.program().address_name(n);
        let new = ObjectId(self.heap.made());
        let top = || self.peek(0).map(|cell| self.describe(cell));
        Some(match op {
            Op::Loadc => Effect::Push(format!("the plain value {operand}")),
            Op::Pop => Effect::Drop(top()?),
            Op::Neg | Op::Not => {
                let term = Term::Prefix { operator: op.to_string(), operand: self.plain(0)?.to_string() };
                Effect::Compute { term, result: calculate(op, 0, self.plain(0)?).ok()?.to_string() }
            }
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod | Op::And | Op::Or | Op::Xor => self.binary_effect(op)?,
            Op::Eq | Op::Neq | Op::Le | Op::Leq | Op::Gr | Op::Geq => self.binary_effect(op)?,
            Op::Jump if self.program().lines.get(self.pc() + 1)?.routine != self.program().lines[self.pc()].routine => {
                Verb::Jump.with(format!(
                    "over the code of {}, to {}",
                    self.program().routine_name(self.pc() + 1),
                    target()
                ))
            }
            Op::Jump => Effect::Jump { target: target(), because: None },
            Op::Jumpz if self.plain(0)? == 0 => {
                Effect::Jump { target: target(), because: Some("the condition is 0".to_owned()) }
            }
            Op::Jumpz => Effect::GoOn { because: format!("the condition is {}", self.plain(0)?) },
            Op::Mkbasic => Verb::Put.with(format!("the plain value {} into a new B-object {new}", self.plain(0)?)),
            Op::Getbasic => {
                let Object::Basic(value) = self.object_on_top()? else { return None };
                Verb::Replace.with(format!("the reference {} by its plain value {value}", self.id_of(self.peek(0)?)?))
            }
            Op::Pushloc => self.copy_effect(self.height().checked_sub(n + 1)?, &format!("S[SP-{n}]"))?,
            Op::Pushabs => self.copy_effect(n, &format!("S[{n}]"))?,
            Op::Pushglob => {
                let vector = self.heap.vector_at(self.registers.gp)?;
                let name = self.item_name(vector, n);
                let item = Cell::reference(self.heap.item(vector, n)?);
                let name = if name.starts_with('#') { String::new() } else { format!("{name}, which is ") };
                Effect::Push(format!(
                    "item {n} of the global vector {}: {name}{}",
                    self.gp_text(),
                    self.value_text(item)
                ))
            }
            Op::Copyglob => {
                Effect::Push(format!("the global vector {}, to share it instead of building another", self.gp_text()))
            }
            Op::Mkvec if n == 0 => Verb::Make.with(format!("the empty vector {new}")),
            Op::Mkvec => Verb::Pack.with(format!("{} into the new vector {new}", self.top_cells(n)?)),
            Op::Mkvec0 => Verb::Pack
                .with(format!("the {} above FP into the new vector {new}", count(self.in_frame()?, "argument"))),
            Op::Mkfunval => Verb::Make.with(format!(
                "the function {} from the code at {}, no arguments yet, and the global vector {}",
                ObjectId(new.0 + 1),
                target(),
                self.cell_id(0)?
            )),
            Op::Mkclos => {
                let text = self.code_text(n as u32).map_or(String::new(), |text| format!(" to put off {text},"));
                Verb::Make.with(format!(
                    "the closure {new}{text} with the code at {} and the global vector {}",
                    target(),
                    self.cell_id(0)?
                ))
            }
            Op::Wrap => Verb::Wrap.with(format!(
                "the arguments {} and GP into the function {new}, which starts again at targ",
                self.cell_id(0)?
            )),
            Op::Slide if n == 0 => Effect::Nothing { because: "there are no cells to drop".to_owned() },
            Op::Slide => Effect::Drop(format!(
                "the {} under the top, keeping {}",
                count(n, "cell"),
                self.value_text(self.peek(n).and(self.peek(0))?)
            )),
            Op::Move => Verb::Move.with(format!(
                "the top {} down over {} that the frame no longer needs",
                count(kept, "cell"),
                count(n, "cell")
            )),
            Op::Get => {
                let item = self.heap.item(self.heap.vector_at(self.peek(0)?.points_to()?)?, n)?;
                Verb::Replace.with(format!(
                    "the vector {} by its item {n}: {}",
                    self.cell_id(0)?,
                    self.value_text(Cell::reference(item))
                ))
            }
            Op::Getvec => Verb::Replace.with(format!(
                "{} by its items",
                top().filter(|_| matches!(self.object_on_top(), Some(Object::Vector(_))))?
            )),
            Op::Nil => Verb::Make.with(format!("the empty list {new}")),
            Op::Cons => Verb::Make.with(format!(
                "the list cell {new} with head {} and tail {}",
                self.cell_id(1)?,
                self.cell_id(0)?
            )),
            Op::Tlist => match self.object_on_top()? {
                Object::Nil => Verb::Go.with("on without a jump, dropping the list, because it is empty"),
                Object::Cons { .. } => {
                    Verb::Jump.with(format!("to {} with the head and the tail of {} on the stack", target(), top()?))
                }
                _ => return None,
            },
            Op::Mark => {
                let callee = self.program().lines[self.pc()]
                    .note
                    .as_ref()
                    .map_or("a call".to_owned(), |name| format!("calling {name}"));
                Verb::Begin.with(format!("a frame for {callee}, saving GP, FP and the return address {}", target()))
            }
            Op::Mark0 => Verb::Begin
                .with(format!("a frame for the closure, saving GP, FP and the return address {}", self.pc() + 1)),
            Op::Apply => self.apply_effect()?,
            Op::Apply0 => {
                let &Object::Closure { cp, .. } = self.object_on_top()? else { return None };
                Verb::Enter.with(format!(
                    "{}, taking GP from it and going to {}",
                    top()?,
                    self.program().address_name(cp as usize)
                ))
            }
            Op::Targ => self.targ_effect(n)?,
            Op::Return => self.return_effect(n)?,
            Op::Popenv => Verb::Give.with(format!(
                "up the frame, returning {} to {}",
                self.value_text(self.peek(0)?),
                self.return_address()?
            )),
            Op::Alloc => {
                let names = self.program().lines[self.pc()]
                    .note
                    .as_ref()
                    .map_or(String::new(), |names| format!(" for {names}"));
                let dummies = if n == 1 { "a dummy".to_owned() } else { format!("{n} dummies") };
                Effect::Push(format!("{dummies}{names}, so that definitions can refer to what is not built yet"))
            }
            Op::Rewrite => Verb::Overwrite.with(format!("{} with a copy of {}", self.describe(self.peek(n)?), top()?)),
            Op::Eval => match self.object_on_top()? {
                Object::Closure { running: false, .. } => {
                    Verb::Enter.with(format!("{} in a new frame, because its value is needed now", top()?))
                }
                Object::Closure { .. } | Object::Dummy { .. } => return None,
                _ => Effect::Nothing { because: format!("{} is already a value", top()?) },
            },
            Op::Update => {
                let closure = self.describe(self.peek(self.in_frame()? + 3)?);
                Verb::Overwrite.with(format!(
                    "{closure} with its value, {}, so it never runs again",
                    self.value_text(self.peek(0)?)
                ))
            }
            Op::Halt => Effect::Stop { result: top() },
        })
    }

    pub(super) fn print_effect(&self) -> Option<Effect> {
        let next = self.next_print()?;
        let text = quoted(&next.text);
        Some(match next.closure.map(|closure| self.describe_object(closure)) {
            Some(closure) if next.text.is_empty() => {
                Effect::Push(format!("{closure}, whose value is to be printed next"))
            }
            Some(closure) => Effect::Print(format!("{text}, pushing {closure}, whose value comes next")),
            None => Effect::Print(format!("{text}, the end of the result")),
        })
    }

    fn binary_effect(&self, op: Op) -> Option<Effect> {
        let x = self.plain(1)?;
        let y = self.plain(0)?;
        Some(Effect::infix(x, op.symbol()?, y, calculate(op, x, y).ok()?))
    }

    fn copy_effect(&self, address: usize, from: &str) -> Option<Effect> {
        let name = self.cell_name(address).map_or(String::new(), |name| format!("{name}, which is "));
        Some(Verb::Copy.with(format!("{from} to the top: {name}{}", self.value_text(self.cell_at(address)?))))
    }

    fn apply_effect(&self) -> Option<Effect> {
        let &Object::Function { ap, gp, .. } = self.object_on_top()? else { return None };
        let earlier = match self.heap.vector_at(ap)?.len {
            0 => String::new(),
            earlier => format!(", and {earlier} more that it already has"),
        };
        let function = self.describe(self.peek(0)?);
        let arguments = count(self.in_frame()?.checked_sub(1)?, "argument");
        Some(
            Verb::Enter
                .with(format!("{function} with {arguments}{earlier}. Its global vector is {}", self.vector_text(gp))),
        )
    }

    fn targ_effect(&self, k: usize) -> Option<Effect> {
        let supplied = self.in_frame()?;
        let found = count(supplied, "argument");
        Some(match supplied.cmp(&k) {
            std::cmp::Ordering::Less => {
                Verb::Return.with(format!("a function that waits for {} more: {found} of {k} is too few", k - supplied))
            }
            std::cmp::Ordering::Equal => {
                Verb::Find.with(format!("the {found} that the function takes, so its body can run"))
            }
            std::cmp::Ordering::Greater => {
                Verb::Find.with(format!("{found} where {k} will do. The body can run, and return deals with the rest"))
            }
        })
    }

    fn return_effect(&self, k: usize) -> Option<Effect> {
        let result = self.value_text(self.peek(0)?);
        match self.in_frame()?.checked_sub(k + 1)? {
            0 => Some(Verb::Return.with(format!(
                "{result} to {}, giving up the frame, as no argument is left over",
                self.return_address()?
            ))),
            surplus => matches!(self.object_on_top()?, Object::Function { .. }).then(|| {
                Verb::Apply.with(format!(
                    "the result, {result}, to the {} left over, in the same frame",
                    count(surplus, "argument")
                ))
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
