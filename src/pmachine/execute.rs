//! What each instruction does. This file and the four that it hands on to are its only definition.

use super::arithmetic::{binary, convert, on_one_type, shift, unary};
use super::cell::{Cell, Kind};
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
        let Instruction { kind, second, p, q, .. } = *instruction;
        let count = q as u32 as usize;
        match op {
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod => self.binary(op, kind),
            Op::Equ | Op::Neq | Op::Les | Op::Leq | Op::Grt | Op::Geq => self.binary(op, kind),
            Op::Neg | Op::Abs => self.replace(1, unary(op, self.operand(0, kind)?, &self.rest.rules)?),
            Op::Sqrt | Op::Sin | Op::Cos | Op::Exp | Op::Ln | Op::Arctan | Op::Round => {
                self.replace(1, unary(op, self.operand(0, Kind::Real)?, &self.rest.rules)?)
            }
            Op::And => self.replace(2, Cell::boolean(self.truth(1)? & self.truth(0)?)),
            Op::Or => self.replace(2, Cell::boolean(self.truth(1)? | self.truth(0)?)),
            Op::Not => self.replace(1, Cell::boolean(!self.truth(0)?)),
            Op::Inc | Op::Dec => self.replace(1, shift(op, self.operand(0, kind)?, q, &self.rest.rules)?),
            Op::Conv => self.replace(1, convert(self.operand(0, kind)?, second, &self.rest.rules)?),
            Op::Ldc => self.push(instruction.constant()),
            Op::Ldo => self.ldo(kind, q),
            Op::Sro => self.sro(kind, q),
            Op::Lod => self.lod(kind, p, q),
            Op::Lda => self.lda(p, q),
            Op::Str => self.str(kind, p, q),
            Op::Ind => self.ind(kind),
            Op::Sto => self.sto(kind),
            Op::Ujp => self.ujp(count),
            Op::Fjp => self.fjp(count),
            Op::Ixj => self.ixj(q),
            Op::Ixa => self.ixa(q),
            Op::Chk => self.chk(p.into(), q),
            Op::Nocase => self.ordinal(0).and(Err(Trap::NoCase)),
            Op::Dpl => self.push(self.cargo(0, kind)?),
            Op::Sli => self.peek(1).and_then(|_| self.replace(2, self.cargo(0, kind)?)),
            Op::Pop => self.pop(),
            Op::Stp | Op::Hlt => self.stp(),

            Op::Mst => self.mst(p),
            Op::Mstf => self.mstf(p, q),
            Op::Cup => self.cup(p as usize, count),
            Op::Smp => self.smp(count),
            Op::Cupi => self.cupi(p, q),
            Op::Ssp => self.ssp(count),
            Op::Sep => self.sep(count),
            Op::Ent => self.ent(p as usize, count),
            Op::Retf | Op::Retp | Op::Retu => self.ret(op),
            Op::Ujo => self.ujo(p, count),

            Op::Ldd => self.ldd(q),
            Op::Chd => self.chd(p as usize, q),
            Op::Mkd => self.mkd(p.into(), q),
            Op::Movs => self.movs(count),
            Op::Movd => self.movd(q),
            Op::Mov => self.mov(count),
            Op::Cmps => self.cmps(count),
            Op::Clr => self.fill(count, Cell::ZERO),
            Op::Und => self.fill(count, self.rest.blank),
            Op::Chv => self.chv(p.into(), q),
            Op::Stv => self.stv(p.into(), count),
            Op::New => self.new_block(),
            Op::Dispose => self.dispose(),

            Op::Csp => self.csp(instruction.primitive(), q),

            Op::In | Op::Read | Op::Inln | Op::Eof | Op::Eoln => self.input(op, kind),
            Op::Out | Op::Prin | Op::Print | Op::Outw | Op::Outr | Op::Outs | Op::Pad => self.output(instruction),
        }
    }

    #[inline(always)]
    fn binary(&mut self, op: Op, kind: Kind) -> Outcome {
        let x = self.peek(1)?;
        let y = self.peek(0)?;
        let rules = &self.rest.rules;
        let result = match P::SPRINTING {
            true => on_one_type(op, kind, x, y, rules).ok_or(Trap::TooSlow)?,
            false => binary(op, kind, x, y, rules),
        };
        self.replace(2, result?)
    }

    #[inline(always)]
    fn truth(&self, depth: usize) -> Outcome<bool> {
        Ok(self.operand(depth, Kind::Bool)?.bits != 0)
    }

    #[inline(always)]
    fn ldo(&mut self, kind: Kind, address: i64) -> Outcome {
        let cell = self.load(address, kind)?;
        self.push(cell)
    }

    #[inline(always)]
    fn sro(&mut self, kind: Kind, address: i64) -> Outcome {
        self.store(address, self.cargo(0, kind)?)?;
        self.drop_cells(1)
    }

    #[inline(always)]
    fn lod(&mut self, kind: Kind, p: i32, q: i64) -> Outcome {
        let address = self.variable(p, q)?;
        self.ldo(kind, address)
    }

    #[inline(always)]
    fn lda(&mut self, p: i32, q: i64) -> Outcome {
        let address = self.variable(p, q)?;
        self.push(Cell::address(address))
    }

    #[inline(always)]
    fn str(&mut self, kind: Kind, p: i32, q: i64) -> Outcome {
        let address = self.variable(p, q)?;
        self.sro(kind, address)
    }

    #[inline(always)]
    fn ind(&mut self, kind: Kind) -> Outcome {
        let cell = self.load(self.address(0)?, kind)?;
        self.replace(1, cell)
    }

    #[inline(always)]
    fn sto(&mut self, kind: Kind) -> Outcome {
        self.store(self.address(1)?, self.cargo(0, kind)?)?;
        self.drop_cells(2)
    }

    #[inline(always)]
    fn ujp(&mut self, target: usize) -> Outcome {
        self.pc = target;
        Ok(())
    }

    #[inline(always)]
    fn fjp(&mut self, target: usize) -> Outcome {
        if !self.truth(0)? {
            // It must stay a branch: with a conditional move, the next instruction would wait for the condition.
            rarely();
            self.pc = target;
        }
        self.drop_cells(1)
    }

    #[inline(always)]
    fn ixj(&mut self, q: i64) -> Outcome {
        self.pc = self.code_address(q.saturating_add(self.ordinal(0)?))?;
        self.drop_cells(1)
    }

    #[inline(always)]
    fn ixa(&mut self, q: i64) -> Outcome {
        let address = self.address(1)?;
        let index = self.ordinal(0)?;
        let element = index.checked_mul(q).and_then(|offset| offset.checked_add(address));
        self.replace(2, Cell::address(element.ok_or(Trap::Overflow)?))
    }

    #[inline(always)]
    pub fn chk(&mut self, low: i64, high: i64) -> Outcome {
        match self.ordinal(0) {
            Ok(value) if low <= value && value <= high => Ok(()),
            _ if self.rest.rules.coerces => Ok(()),
            checked => checked.and(Err(Trap::Range { low, high })),
        }
    }

    fn stp(&mut self) -> Outcome {
        self.rest.halted = true;
        Ok(())
    }
}
