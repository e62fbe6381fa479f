//! The registers and store as instructions use them. Nothing here changes anything before it can no longer fail.
//!
//! What a sprint runs must not hand `self` to a closure that stays out of line: the registers would go to memory.

use std::sync::Arc;

use super::cell::{Cell, Kind};
use super::code::Source;
use super::convention::Convention;
use super::fault::Trap;
use super::printing::Printer;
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
    pub fp: i64,
    /// The cells that the stack may use now.
    pub stack: &'a mut [Cell],
    pub rest: &'a mut Rest,
    pub probe: &'a mut P,
}

/// The state that few instructions touch.
pub struct Rest {
    pub ep: i64,
    pub halted: bool,
    pub heap: Heap<Cell>,
    /// A call's base is the cell of its saved EP, so that `mark` has pushed it in every convention.
    pub calls: CallStack,
    pub printer: Printer,
    pub formats: Vec<Arc<[u8]>>,
    pub convention: Convention,
    pub source: Source,
    /// What a fresh cell holds.
    pub blank: Cell,
    pub code_length: usize,
}

cpu_stack!();

impl<P: Probe> Cpu<'_, P> {
    /// S[SP-depth], to compute with.
    #[inline(always)]
    pub fn operand(&self, depth: usize) -> Outcome<Cell> {
        let cell = self.peek(depth)?;
        if cell.is_defined() { Ok(cell) } else { Err(Trap::Operand { depth }) }
    }

    /// The top, as an address to follow.
    #[inline(always)]
    pub fn pointer(&self) -> Outcome<i64> {
        let cell = self.operand(0)?;
        if cell.is_null() {
            rarely();
            if self.rest.source == Source::C {
                return Err(Trap::Null { depth: 0 });
            }
        }
        Ok(cell.value.into())
    }

    /// The address of the lowest of the top `count` cells.
    #[inline(always)]
    pub fn top_cells(&self, count: usize) -> Outcome<usize> {
        self.height.checked_sub(count).ok_or(Trap::Underflow { wanted: count })
    }

    /// Short exercises keep their variables above SP, so a listing may use those cells.
    #[inline(always)]
    pub fn slot(&mut self, address: i64) -> Outcome<&mut Cell> {
        let index = address as usize;
        if index < self.height {
            return self.stack.get_mut(index).ok_or(Trap::Address(address));
        }
        rarely();
        let may_use = !P::SPRINTING && self.rest.source != Source::C && index < self.rest.heap.ceiling();
        match self.rest.heap.get_mut(address) {
            Some(cell) if cell.kind != Kind::Freed => Ok(cell),
            None if may_use => self.stack.get_mut(index).ok_or(Trap::Grow { height: index + 1 }),
            _ => Err(Trap::Address(address)),
        }
    }

    /// S[address], to compute with.
    #[inline(always)]
    pub fn content(&mut self, address: i64) -> Outcome<Cell> {
        let cell = *self.slot(address)?;
        if cell.is_defined() { Ok(cell) } else { Err(Trap::Undefined(address)) }
    }

    #[inline(always)]
    pub fn write(&mut self, address: i64, cell: Cell) -> Outcome {
        *self.slot(address)? = cell;
        self.probe.event(|| Event::Wrote(Location::cell(address)));
        Ok(())
    }

    /// Makes sure that the `count` cells from `first` on exist.
    #[inline(always)]
    pub fn check_block(&mut self, first: i64, count: usize) -> Outcome {
        self.probe.bulk(count)?;
        if count > 0 {
            // The stack grows once, and not page by page.
            self.slot(first)?;
            self.slot(first + count as i64 - 1)?;
        }
        for offset in 0..count as i64 {
            self.slot(first + offset)?;
        }
        Ok(())
    }

    #[inline(always)]
    pub fn code_address(&self, address: i64) -> Outcome<usize> {
        if address as usize <= self.rest.code_length { Ok(address as usize) } else { Err(Trap::Jump(address)) }
    }
}
