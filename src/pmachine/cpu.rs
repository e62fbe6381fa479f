//! The registers and store as instructions use them. Nothing here changes anything before it can no longer fail.
//!
//! What a sprint runs must not hand `self` to a closure that stays out of line: the registers would go to memory.

use super::arithmetic::coerce;
use super::cell::{Cell, Kind};
use super::console::Console;
use super::dialect::Rules;
use super::fault::Trap;
use crate::machine::Location;
use crate::machine::calls::CallStack;
use crate::machine::heap::Heap;
use crate::machine::observer::{Event, Probe};
use crate::machine::plan::rarely;
use crate::machine::stack::{Stack, cpu_stack};

pub type Outcome<T = ()> = Result<T, Trap>;

/// The machine while it runs. The registers are copies, so that they can live in the processor's.
pub struct Cpu<'a, P> {
    pub pc: usize,
    /// SP + 1.
    pub height: usize,
    pub mp: usize,
    /// The cells that the stack may use now.
    pub stack: &'a mut [Cell],
    pub rest: &'a mut Rest,
    pub probe: &'a mut P,
}

/// The state that few instructions touch.
#[derive(Clone)]
pub struct Rest {
    pub ep: i64,
    pub halted: bool,
    pub heap: Heap<Cell>,
    pub calls: CallStack,
    pub console: Console,
    pub rules: Rules,
    /// What a fresh cell holds.
    pub blank: Cell,
    pub code_length: usize,
}

cpu_stack!();

/// Ways to look without a trap, for a sprint that gives up on anything unusual.
impl<P> Cpu<'_, P> {
    #[inline(always)]
    pub fn stack_cell(&self, address: i64) -> Option<Cell> {
        if (address as usize) < self.height { self.stack.get(address as usize).copied() } else { None }
    }

    #[inline(always)]
    pub fn cell_at(&self, address: i64) -> Option<Cell> {
        if (address as usize) < self.height { self.stack_cell(address) } else { self.rest.heap.get(address) }
    }

    /// base(links, MP).
    #[inline(always)]
    pub fn frame_away(&self, links: u32) -> Option<i64> {
        let mut frame = self.mp as i64;
        for _ in 0..links {
            frame = self.stack_cell(frame.wrapping_add(1)).filter(|link| link.kind == Kind::Address)?.bits;
        }
        Some(frame)
    }
}

impl<P: Probe> Cpu<'_, P> {
    /// S[SP-depth], to compute with.
    #[inline(always)]
    pub fn operand(&self, depth: usize, wanted: Kind) -> Outcome<Cell> {
        let cell = self.peek(depth)?;
        if wanted.admits(cell.kind) {
            Ok(cell)
        } else {
            self.coerced(cell, wanted).ok_or(Trap::Operand { depth, wanted })
        }
    }

    /// S[SP-depth], only to be copied.
    #[inline(always)]
    pub fn cargo(&self, depth: usize, wanted: Kind) -> Outcome<Cell> {
        self.copyable(self.peek(depth)?, wanted).ok_or(Trap::Operand { depth, wanted })
    }

    #[inline(always)]
    pub fn address(&self, depth: usize) -> Outcome<i64> {
        let cell = self.peek(depth)?;
        let is_address = cell.kind == Kind::Address || (cell.kind == Kind::Int && self.rest.rules.untyped);
        if is_address { Ok(cell.bits) } else { Ok(self.operand(depth, Kind::Address)?.bits) }
    }

    /// An index, or anything else that has a place in an order.
    #[inline(always)]
    pub fn ordinal(&self, depth: usize) -> Outcome<i64> {
        let cell = self.peek(depth)?;
        if matches!(cell.kind, Kind::Int | Kind::Char | Kind::Bool) {
            Ok(cell.bits)
        } else {
            Ok(self.operand(depth, Kind::Int)?.bits)
        }
    }

    /// A sprint leaves every coercion to the single step.
    #[inline(always)]
    fn coerced(&self, cell: Cell, wanted: Kind) -> Option<Cell> {
        if P::SPRINTING { None } else { coerce(cell, wanted, self.rest.rules) }
    }

    #[inline(always)]
    fn copyable(&self, cell: Cell, wanted: Kind) -> Option<Cell> {
        if wanted.admits(cell.kind) {
            return Some(cell);
        }
        // A program may read cleared globals all the time, so this much must not end a sprint.
        if cell.kind == Kind::Zero && matches!(wanted, Kind::Int | Kind::Bool | Kind::Real | Kind::Char) {
            rarely();
            return Some(Cell { kind: wanted, bits: 0 });
        }
        let may_stay_undefined = !P::SPRINTING && cell.kind == Kind::Undefined && self.rest.rules.untyped;
        self.coerced(cell, wanted).or(may_stay_undefined.then_some(cell))
    }

    #[inline(always)]
    pub fn slot(&mut self, address: i64) -> Outcome<&mut Cell> {
        let index = address as usize;
        if index < self.height {
            return self.stack.get_mut(index).ok_or(Trap::Address(address));
        }
        rarely();
        let may_use = !P::SPRINTING && self.rest.rules.untyped && index < self.rest.heap.ceiling();
        match self.rest.heap.get_mut(address) {
            Some(cell) if cell.kind != Kind::Disposed => Ok(cell),
            None if may_use => self.stack.get_mut(index).ok_or(Trap::Grow { height: index + 1 }),
            _ => Err(Trap::Address(address)),
        }
    }

    #[inline(always)]
    pub fn load(&mut self, address: i64, wanted: Kind) -> Outcome<Cell> {
        let cell = *self.slot(address)?;
        self.copyable(cell, wanted).ok_or(Trap::Content { address, wanted })
    }

    /// The number in a cell of a descriptor or a frame.
    #[inline(always)]
    pub fn number_at(&mut self, address: i64, wanted: Kind) -> Outcome<i64> {
        if P::SPRINTING && address as usize >= self.height {
            return Err(Trap::TooSlow);
        }
        let cell = *self.slot(address)?;
        // Compilers of several courses fill such cells with integers.
        if cell.kind == wanted || cell.kind == Kind::Int {
            Ok(cell.bits)
        } else {
            Err(Trap::Content { address, wanted })
        }
    }

    #[inline(always)]
    pub fn store(&mut self, address: i64, cell: Cell) -> Outcome {
        *self.slot(address)? = cell;
        self.probe.event(|| Event::Wrote(Location::cell(address)));
        Ok(())
    }

    /// Makes sure that the `count` cells from `first` on exist.
    #[inline(always)]
    pub fn check_block(&mut self, first: i64, count: usize) -> Outcome {
        self.probe.bulk(count)?;
        for offset in 0..count as i64 {
            self.slot(first.saturating_add(offset))?;
        }
        Ok(())
    }

    /// The frame that is `p` static links away from the one at `frame`.
    #[inline(always)]
    pub fn base(&mut self, p: i32, mut frame: i64) -> Outcome<i64> {
        if p != 0 {
            self.probe.bulk(p as usize)?;
            for _ in 0..p {
                let link = frame.wrapping_add(1);
                frame = self.number_at(link, Kind::Address).map_err(|_| Trap::StaticLink(link))?;
            }
        }
        Ok(frame)
    }

    /// base(p, MP) + q.
    #[inline(always)]
    pub fn variable(&mut self, p: i32, q: i64) -> Outcome<i64> {
        Ok(self.base(p, self.mp as i64)?.wrapping_add(q))
    }

    /// Moves SP. Cells that this adds are fresh, unless the dialect keeps what they held.
    #[inline(always)]
    pub fn set_height(&mut self, height: usize) -> Outcome {
        if height > self.height {
            self.probe.bulk(height - self.height)?;
            let added = self.stack.get_mut(self.height..height).ok_or(Trap::Grow { height })?;
            if !self.rest.rules.untyped {
                added.fill(self.rest.blank);
                self.probe.wrote(self.height, height - self.height);
            }
        }
        self.height = height;
        Ok(())
    }

    #[inline(always)]
    pub fn code_address(&self, address: i64) -> Outcome<usize> {
        if address as usize <= self.rest.code_length { Ok(address as usize) } else { Err(Trap::Jump(address)) }
    }
}
