//! The instructions that enter and leave functions.

use super::cell::{Cell, Kind};
use super::code::Source;
use super::convention::Convention;
use super::cpu::{Cpu, Outcome};
use super::fault::Trap;
use super::instruction::LINK_CELLS;
use crate::machine::observer::{Event, Probe};
use crate::machine::stack::Stack;

/// The links, relative to FP. The return address lies at FP itself.
pub const SAVED_EP: i64 = -2;
pub const SAVED_FP: i64 = -1;
/// A result of one cell.
pub const RESULT: i64 = -3;

impl<P: Probe> Cpu<'_, P> {
    #[inline(always)]
    pub fn alloc(&mut self, k: usize) -> Outcome {
        let height = self.height + k;
        self.probe.bulk(k)?;
        let added = self.stack.get_mut(self.height..height).ok_or(Trap::Grow { height })?;
        added.fill(self.rest.blank);
        if self.height == 0 && self.rest.source != Source::Listing {
            added.iter_mut().skip(1).for_each(|global| *global = Cell::int(0));
        }
        self.probe.wrote(self.height, k);
        self.height = height;
        Ok(())
    }

    #[inline(always)]
    pub fn enter(&mut self, q: i64) -> Outcome {
        self.rest.ep = self.below_np(self.height as i64 - 1 + q)?;
        Ok(())
    }

    #[inline(always)]
    pub fn mark(&mut self) -> Outcome {
        let convention = self.rest.convention;
        let first = self.height;
        let height = first + convention.marked_cells();
        let links = first + usize::from(convention == Convention::Old);
        self.room_up_to(height)?;
        if convention.is_old() {
            self.stack[first] = self.rest.blank;
            self.stack[height - 1] = self.rest.blank;
        }
        self.stack[links] = Cell::address(self.rest.ep as i32);
        self.stack[links + 1] = Cell::address(self.fp as i32);
        self.probe.wrote(first, height - first);
        self.height = height;
        self.rest.calls.begin(links, self.pc - 1);
        Ok(())
    }

    /// The old convention has `n` cells of arguments between the links and the function's address.
    #[inline(always)]
    pub fn call(&mut self, n: Option<usize>) -> Outcome {
        let entry = self.code_address(self.pointer()?)?;
        let links = self.top_cells(LINK_CELLS as usize + n.map_or(0, |n| n + 1))?;
        let fp = links as i64 - SAVED_EP;
        self.write(fp, Cell::code(self.pc))?;
        self.height -= usize::from(n.is_some());
        self.rest.calls.enter(links, entry, self.pc - 1, self.height);
        self.probe.event(|| Event::Entered { base: fp, entry });
        self.fp = fp;
        self.pc = entry;
        Ok(())
    }

    #[inline(always)]
    pub fn ret(&mut self, q: i64) -> Outcome {
        let base = self.fp;
        let links = (base + SAVED_EP) as usize;
        let Some(&[ep, fp, return_address]) = self.stack.get(links..links.wrapping_add(LINK_CELLS as usize)) else {
            return Err(Trap::NoFrame);
        };
        self.check_link(return_address, Kind::Code, base)?;
        self.check_link(fp, Kind::Address, base + SAVED_FP)?;
        self.check_link(ep, Kind::Address, base + SAVED_EP)?;
        let height = usize::try_from(base + 1 - q).map_err(|_| Trap::Underflow { wanted: q as usize })?;
        let pc = self.code_address(return_address.value.into())?;
        self.rest.ep = self.below_np(ep.value.into())?;
        self.rest.calls.leave(links);
        self.probe.event(|| Event::Left { base });
        self.pc = pc;
        self.height = height;
        self.fp = fp.value.into();
        Ok(())
    }

    /// Only `mark` and `call` make links, so any other number there is a slip.
    #[inline(always)]
    fn check_link(&self, link: Cell, kind: Kind, address: i64) -> Outcome {
        if link.kind == kind { Ok(()) } else { Err(Trap::Link(address)) }
    }

    #[inline(always)]
    pub fn slide(&mut self, q: usize, m: usize) -> Outcome {
        let first = self.top_cells(q + m)?;
        if m == 1 {
            self.stack[first] = self.peek(0)?;
        } else {
            self.probe.bulk(m)?;
            self.stack.copy_within(first + q..self.height, first);
        }
        if q > 0 {
            self.probe.wrote(first, m);
        }
        self.height = first + m;
        Ok(())
    }

    #[inline(always)]
    fn below_np(&self, ep: i64) -> Outcome<i64> {
        if ep < self.rest.heap.np() { Ok(ep) } else { Err(Trap::StackOverflow { ep }) }
    }
}
