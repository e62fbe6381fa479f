//! What each instruction does. This is its only definition: runs, steps, parts and replays all come here.

use super::cell::{Cell, Tag};
use super::cpu::{Cpu, Outcome};
use super::fault::{Trap, Want};
use super::heap::{Object, Ref, Vector};
use super::instruction::{Instruction, Op};
use crate::machine::observer::{Event, Probe, TooSlow};
use crate::machine::plan::rarely;
use crate::machine::stack::Stack;

impl<P: Probe> Cpu<'_, P> {
    /// PC has already advanced. `op` repeats the instruction's own, so that a sprint can pass a constant.
    #[inline(always)]
    pub fn execute(&mut self, op: Op, instruction: &Instruction) -> Outcome {
        let n = instruction.operand as u32 as usize;
        match op {
            Op::Loadc => self.push(Cell::plain(instruction.operand)),
            Op::Pop => self.pop(),
            Op::Neg | Op::Not => self.replace(1, Cell::plain(calculate(op, 0, self.plain(0)?)?)),
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod => self.binary(op),
            Op::Eq | Op::Neq | Op::Le | Op::Leq | Op::Gr | Op::Geq | Op::And | Op::Or | Op::Xor => self.binary(op),
            Op::Jump => self.jump(n),
            Op::Jumpz => self.jumpz(n),
            Op::Mkbasic => self.replace_by_new(1, Object::Basic(self.plain(0)?)),
            Op::Getbasic => self.getbasic(),
            Op::Pushloc => self.pushloc(n),
            Op::Pushglob => self.pushglob(n),
            Op::Pushabs => self.pushabs(n),
            Op::Copyglob => self.push(Cell::reference(self.gp)),
            Op::Mkvec => self.mkvec(n, 1),
            Op::Mkfunval => self.mkfunval(n),
            Op::Mkclos => self.mkclos(n),
            Op::Slide => self.slide(n),
            Op::Move => self.move_down(n, instruction.kept as usize),
            Op::Get => self.get(n),
            Op::Getvec => self.getvec(n),
            Op::Nil => self.nil(),
            Op::Cons => self.cons(),
            Op::Tlist => self.tlist(n),
            Op::Mark => self.mark(n),
            Op::Apply => self.apply(),
            Op::Targ => self.targ(n),
            Op::Return => self.return_from(n),
            Op::Alloc => self.alloc(n),
            Op::Rewrite => self.rewrite(n),
            Op::Eval => self.eval(),
            Op::Update => self.update(),
            Op::Halt => self.halt(),
            Op::Mark0 => self.mark(self.pc),
            Op::Apply0 => self.apply0(),
            Op::Mkvec0 => self.mkvec(self.arguments()?, 1),
            Op::Wrap => self.wrap(n),
            Op::Popenv => self.popenv(),
        }
    }

    #[inline(always)]
    fn binary(&mut self, op: Op) -> Outcome {
        let x = self.plain(1)?;
        let y = self.plain(0)?;
        self.replace(2, Cell::plain(calculate(op, x, y)?))
    }

    #[inline(always)]
    fn jump(&mut self, target: usize) -> Outcome {
        self.pc = target;
        Ok(())
    }

    #[inline(always)]
    fn jumpz(&mut self, target: usize) -> Outcome {
        if self.plain(0)? == 0 {
            // It must stay a branch: with a conditional move, the next instruction would wait for the condition.
            rarely();
            self.pc = target;
        }
        self.pop()
    }

    #[inline(always)]
    fn getbasic(&mut self) -> Outcome {
        let Object::Basic(value) = *self.object(0, Want::Basic)? else { return self.wanted(0, Want::Basic) };
        self.replace(1, Cell::plain(value))
    }

    #[inline(always)]
    fn pushloc(&mut self, n: usize) -> Outcome {
        self.push(self.peek(n)?)
    }

    #[inline(always)]
    fn pushglob(&mut self, index: usize) -> Outcome {
        let Some(&Object::Vector(globals)) = self.heap.get(self.gp) else { return Err(Trap::NoGlobals) };
        let item = self.heap.item(globals, index).ok_or(Trap::NoItem { vector: self.gp, index })?;
        self.push(Cell::reference(item))
    }

    #[inline(always)]
    fn pushabs(&mut self, address: usize) -> Outcome {
        let depth = self.height.checked_sub(address + 1).ok_or(Trap::Underflow { wanted: address + 1 })?;
        self.pushloc(depth)
    }

    /// `objects` is how many objects the whole instruction makes.
    #[inline(always)]
    fn mkvec(&mut self, g: usize, objects: usize) -> Outcome {
        self.probe.bulk(g)?;
        let first = self.height.checked_sub(g).ok_or(Trap::Underflow { wanted: g })?;
        let cells = self.stack.get(first..self.height).ok_or(Trap::Underflow { wanted: g })?;
        if let Some(offset) = cells.iter().position(|cell| cell.tag != Tag::Reference) {
            return Err(Trap::Wanted { address: first + offset, want: Want::Reference });
        }
        self.room_for(usize::from(g == 0))?;
        self.reserve(objects, g)?;
        let vector = self.heap.vector(cells.iter().map(|cell| Ref(cell.value as u32)), self.pc - 1);
        self.replace_by_new(g, Object::Vector(vector))
    }

    #[inline(always)]
    fn mkfunval(&mut self, cp: usize) -> Outcome {
        let gp = self.globals_on_top()?;
        self.reserve(2, 0)?;
        let no_arguments = self.heap.vector(std::iter::empty(), self.pc - 1);
        let ap = self.allocate(Object::Vector(no_arguments));
        self.replace_by_new(1, Object::Function { cp: cp as u32, ap, gp })
    }

    #[inline(always)]
    fn mkclos(&mut self, cp: usize) -> Outcome {
        let gp = self.globals_on_top()?;
        self.replace_by_new(1, Object::Closure { cp: cp as u32, gp, running: false })
    }

    #[inline(always)]
    fn slide(&mut self, k: usize) -> Outcome {
        self.peek(k)?;
        self.replace(k + 1, self.peek(0)?)
    }

    #[inline(always)]
    fn move_down(&mut self, r: usize, k: usize) -> Outcome {
        self.probe.bulk(k)?;
        let first = self.height.checked_sub(r + k).ok_or(Trap::Underflow { wanted: r + k })?;
        for address in first..first + k {
            self.stack[address] = self.stack[address + r];
        }
        self.height -= r;
        self.probe.wrote(first, k);
        Ok(())
    }

    #[inline(always)]
    fn get(&mut self, index: usize) -> Outcome {
        let vector = self.reference(0, Want::Vector)?;
        let item = self.heap.item(self.vector_on_top()?, index).ok_or(Trap::NoItem { vector, index })?;
        self.replace(1, Cell::reference(item))
    }

    #[inline(always)]
    fn getvec(&mut self, k: usize) -> Outcome {
        let vector = self.vector_on_top()?;
        if vector.len as usize == k { self.unpack(vector) } else { self.wanted(0, Want::VectorOf(k as u32)) }
    }

    #[inline(always)]
    fn nil(&mut self) -> Outcome {
        self.room_for(1)?;
        self.replace_by_new(0, Object::Nil)
    }

    #[inline(always)]
    fn cons(&mut self) -> Outcome {
        let head = self.reference(1, Want::Reference)?;
        let tail = self.reference(0, Want::Reference)?;
        self.replace_by_new(2, Object::Cons { head, tail })
    }

    #[inline(always)]
    fn tlist(&mut self, target: usize) -> Outcome {
        match *self.object(0, Want::List)? {
            Object::Nil => self.pop(),
            Object::Cons { head, tail } => {
                self.room_for(1)?;
                self.replace(1, Cell::reference(head))?;
                self.push(Cell::reference(tail))?;
                self.jump(target)
            }
            _ => self.wanted(0, Want::List),
        }
    }

    #[inline(always)]
    fn mark(&mut self, return_address: usize) -> Outcome {
        self.room_for(3)?;
        self.push(Cell { tag: Tag::SavedGp, value: self.gp.0.into() })?;
        self.push(Cell { tag: Tag::SavedFp, value: self.frame_height as i64 - 1 })?;
        self.push(Cell { tag: Tag::ReturnAddress, value: return_address as i64 })?;
        self.frame_height = self.height;
        self.calls.begin(self.height - 1, self.pc.wrapping_sub(1));
        Ok(())
    }

    #[inline(always)]
    fn apply(&mut self) -> Outcome {
        let Callee { cp, arguments, gp } = self.function_on_top()?;
        let function = self.reference(0, Want::Function)?;
        self.unpack(arguments)?;
        self.probe.event(|| Event::Ran(self.heap.id(function)));
        self.enter(cp, gp);
        Ok(())
    }

    #[inline(always)]
    fn targ(&mut self, k: usize) -> Outcome {
        let supplied = self.arguments()?;
        if supplied >= k {
            return Ok(());
        }
        if P::SPRINTING {
            return Err(TooSlow.into());
        }
        self.links()?;
        self.mkvec(supplied, 2)?;
        self.wrap(self.pc - 1)?;
        self.popenv()
    }

    #[inline(always)]
    fn return_from(&mut self, k: usize) -> Outcome {
        let cells = self.arguments()?;
        if cells == k + 1 {
            return self.popenv();
        } else if cells <= k {
            return Err(Trap::ShortFrame { wanted: k + 1 });
        } else if P::SPRINTING {
            return Err(TooSlow.into());
        }
        let callee = self.function_on_top().map_err(|_| Trap::OverSupplied { surplus: cells - k - 1 })?;
        self.room_for((callee.arguments.len as usize).saturating_sub(k + 1))?;
        self.slide(k)?;
        self.apply()
    }

    fn alloc(&mut self, n: usize) -> Outcome {
        self.probe.bulk(n)?;
        self.room_for(n)?;
        self.reserve(n, 0)?;
        (0..n as u32).try_for_each(|index| self.replace_by_new(0, Object::Dummy { site: self.pc as u32 - 1, index }))
    }

    #[inline(always)]
    fn rewrite(&mut self, n: usize) -> Outcome {
        let target = self.prepare_rewrite(n)?;
        self.heap.objects[target.0 as usize] = match *self.object(0, Want::Reference)? {
            Object::Vector(vector) => Object::Vector(self.heap.copy_items(vector)),
            Object::Closure { cp, gp, .. } => Object::Closure { cp, gp, running: false },
            object => object,
        };
        self.wrote_object(target);
        self.pop()
    }

    #[inline(always)]
    fn eval(&mut self) -> Outcome {
        if !matches!(self.object(0, Want::Reference)?, Object::Closure { .. } | Object::Dummy { .. }) {
            return Ok(());
        }
        self.closure_on_top()?;
        self.room_for(4)?;
        self.mark(self.pc)?;
        self.pushloc(3)?;
        self.apply0()
    }

    #[inline(always)]
    fn update(&mut self) -> Outcome {
        self.links()?;
        self.prepare_rewrite(self.results()? + 3)?;
        self.popenv()?;
        self.rewrite(1)
    }

    fn halt(&mut self) -> Outcome {
        self.halted = true;
        Ok(())
    }

    #[inline(always)]
    fn apply0(&mut self) -> Outcome {
        let Suspension { closure, cp, gp } = self.closure_on_top()?;
        self.heap.objects[closure.0 as usize] = Object::Closure { cp, gp, running: true };
        self.pop()?;
        self.probe.event(|| Event::Ran(self.heap.id(closure)));
        self.enter(cp, gp);
        Ok(())
    }

    fn wrap(&mut self, cp: usize) -> Outcome {
        self.vector_on_top()?;
        self.replace_by_new(1, Object::Function { cp: cp as u32, ap: self.reference(0, Want::Vector)?, gp: self.gp })
    }

    #[inline(always)]
    fn popenv(&mut self) -> Outcome {
        let links = self.links()?;
        let fp = self.frame_height - 1;
        self.replace(self.results()? + 3, self.peek(0)?)?;
        self.gp = links.gp;
        self.frame_height = links.frame_height;
        self.pc = links.return_address;
        self.calls.leave(fp);
        self.probe.event(|| Event::Left { base: fp as i64 });
        Ok(())
    }
}

struct Callee {
    cp: u32,
    arguments: Vector,
    gp: Ref,
}

struct Suspension {
    closure: Ref,
    cp: u32,
    gp: Ref,
}

/// The checks that compound instructions make before their first part, so that a fault changes nothing.
impl<P: Probe> Cpu<'_, P> {
    /// SP - FP.
    #[inline(always)]
    fn arguments(&self) -> Outcome<usize> {
        self.height.checked_sub(self.frame_height).ok_or(Trap::ShortFrame { wanted: 0 })
    }

    /// SP - FP, where the frame must hold a result.
    #[inline(always)]
    fn results(&self) -> Outcome<usize> {
        if self.height > self.frame_height { self.arguments() } else { Err(Trap::ShortFrame { wanted: 1 }) }
    }

    #[inline(always)]
    fn function_on_top(&self) -> Outcome<Callee> {
        let Object::Function { cp, ap, gp } = *self.object(0, Want::Function)? else {
            return self.wanted(0, Want::Function);
        };
        match self.heap.get(ap) {
            Some(&Object::Vector(arguments)) => Ok(Callee { cp, arguments, gp }),
            _ => self.wanted(0, Want::Function),
        }
    }

    #[inline(always)]
    fn closure_on_top(&mut self) -> Outcome<Suspension> {
        let closure = self.reference(0, Want::Closure)?;
        let Object::Closure { cp, gp, running } = *self.object(0, Want::Closure)? else {
            return self.wanted(0, Want::Closure);
        };
        if running {
            self.probe.bulk(self.calls.calls.len().max(1000))?;
            // Code that returns without `update` leaves the flag behind, so the frames have the last word.
            let evaluates =
                |base: u32| self.stack.get((base as usize).wrapping_sub(3)) == Some(&Cell::reference(closure));
            if self.calls.calls.iter().any(|call| call.entry() == Some(cp as usize) && evaluates(call.base)) {
                return Err(Trap::DependsOnItself);
            }
        }
        Ok(Suspension { closure, cp, gp })
    }

    /// Returns the object at S[SP-n], once there is room to copy the one on top into it.
    #[inline(always)]
    fn prepare_rewrite(&mut self, n: usize) -> Outcome<Ref> {
        self.object(n, Want::Reference)?;
        if let Object::Vector(vector) = *self.object(0, Want::Reference)? {
            self.probe.bulk(vector.len as usize)?;
            self.reserve(0, vector.len as usize)?;
        }
        self.reference(n, Want::Reference)
    }
}

/// The operators on plain values. A unary one takes `y`.
#[inline(always)]
pub fn calculate(op: Op, x: i64, y: i64) -> Outcome<i64> {
    let result = match op {
        Op::Div | Op::Mod if y == 0 => return Err(Trap::DivisionByZero),
        Op::Add => x.checked_add(y),
        Op::Sub => x.checked_sub(y),
        Op::Mul => x.checked_mul(y),
        Op::Div => x.checked_div(y),
        Op::Mod => Some(x.wrapping_rem(y)),
        Op::Neg => y.checked_neg(),
        Op::Eq => Some((x == y).into()),
        Op::Neq => Some((x != y).into()),
        Op::Le => Some((x < y).into()),
        Op::Leq => Some((x <= y).into()),
        Op::Gr => Some((x > y).into()),
        Op::Geq => Some((x >= y).into()),
        Op::And => Some((x != 0 && y != 0).into()),
        Op::Or => Some((x != 0 || y != 0).into()),
        Op::Xor => Some(((x != 0) != (y != 0)).into()),
        _ => Some((y == 0).into()),
    };
    result.ok_or(Trap::Overflow)
}
