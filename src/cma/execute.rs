//! What each instruction does. This file and the three that it hands on to are its only definition.

use super::arithmetic::{binary, result_kind, unary};
use super::cell::Cell;
use super::cpu::{Cpu, Outcome};
use super::fault::Trap;
use super::instruction::{Instruction, Op};
use crate::machine::observer::Probe;
use crate::machine::plan::rarely;
use crate::machine::stack::Stack;

impl<P: Probe> Cpu<'_, P> {
    /// PC has already advanced. `op` repeats the instruction's own, so that a sprint can pass a constant.
    #[inline(always)]
    pub fn execute(&mut self, op: Op, instruction: &Instruction) -> Outcome {
        let q = i64::from(instruction.q);
        let count = instruction.q as u32 as usize;
        let m = instruction.m as u32 as usize;
        match op {
            Op::Loadc => self.push(instruction.constant()),
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod => self.binary(op),
            Op::And | Op::Or | Op::Xor | Op::Shl | Op::Shr => self.binary(op),
            Op::Eq | Op::Neq | Op::Le | Op::Leq | Op::Gr | Op::Geq => self.binary(op),
            Op::Neg | Op::Not | Op::Bnot | Op::Tochar => self.replace(1, Cell::int(unary(op, self.operand(0)?.value))),
            Op::Load => self.load(1, self.pointer()?, m),
            Op::Loada => self.load(0, q, m),
            Op::Loadr => self.load(0, self.fp + q, m),
            Op::Store => self.store(1, self.pointer()?, m),
            Op::Storea => self.store(0, q, m),
            Op::Storer => self.store(0, self.fp + q, m),
            Op::Loadrc => self.push(Cell::address((self.fp + q) as i32)),
            Op::Pop => self.pop_cells(m),
            Op::Dup => self.push(self.peek(0)?),
            Op::Jump => self.jump(count),
            Op::Jumpz => self.jumpz(count),
            Op::Jumpi => self.jumpi(q),
            Op::Halt => self.halt(),
            Op::Nop => Ok(()),

            Op::Move => self.load_block(1, self.pointer()?, count),
            Op::Clear => self.clear(count),
            Op::New => self.new_block(),
            Op::Free => self.free(),

            Op::Alloc => self.alloc(count),
            Op::Enter => self.enter(q),
            Op::Mark => self.mark(),
            Op::Call => self.call(instruction.counted_arguments()),
            Op::Return => self.ret(q),
            Op::Slide => self.slide(count, m),

            Op::Print | Op::Putc | Op::Printf | Op::Printfs => self.print(instruction),
        }
    }

    #[inline(always)]
    fn binary(&mut self, op: Op) -> Outcome {
        let a = self.operand(1)?;
        let b = self.operand(0)?;
        let value = binary(op, a.value, b.value).ok_or(Trap::DivisionByZero)?;
        self.replace(2, Cell { kind: result_kind(op, a, b), value })
    }

    /// `popped` is 1 if the address lies on the stack, and 0 if the instruction has it.
    #[inline(always)]
    fn load(&mut self, popped: usize, p: i64, m: usize) -> Outcome {
        if m != 1 {
            rarely();
            return if P::SPRINTING { Err(Trap::TooSlow) } else { self.load_block(popped, p, m) };
        }
        let cell = self.content(p)?;
        self.replace(popped, cell)
    }

    #[inline(always)]
    fn store(&mut self, popped: usize, p: i64, m: usize) -> Outcome {
        if m != 1 {
            rarely();
            return if P::SPRINTING { Err(Trap::TooSlow) } else { self.store_block(popped, p, m) };
        }
        self.write(p, self.peek(popped)?)?;
        self.height -= popped;
        Ok(())
    }

    #[inline(always)]
    fn pop_cells(&mut self, m: usize) -> Outcome {
        if P::SPRINTING && m != 1 {
            return Err(Trap::TooSlow);
        }
        self.height = self.top_cells(m)?;
        Ok(())
    }

    #[inline(always)]
    fn jump(&mut self, target: usize) -> Outcome {
        self.pc = target;
        Ok(())
    }

    #[inline(always)]
    fn jumpz(&mut self, target: usize) -> Outcome {
        if self.operand(0)?.value == 0 {
            // It must stay a branch: with a conditional move, the next instruction would wait for the condition.
            rarely();
            self.pc = target;
        }
        self.height -= 1;
        Ok(())
    }

    #[inline(always)]
    fn jumpi(&mut self, table: i64) -> Outcome {
        self.pc = self.code_address(table + i64::from(self.operand(0)?.value))?;
        self.height -= 1;
        Ok(())
    }

    fn halt(&mut self) -> Outcome {
        self.rest.halted = true;
        Ok(())
    }
}
