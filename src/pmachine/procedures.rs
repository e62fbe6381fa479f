//! The instructions that enter and leave procedures.

use super::cell::{Cell, Kind};
use super::cpu::{Cpu, Outcome};
use super::dialect::Dialect;
use super::fault::Trap;
use super::instruction::Op;
use crate::machine::observer::{Event, Probe};
use crate::machine::stack::Stack;

/// The cells of a frame that come before its parameters.
pub const LINK_CELLS: usize = 5;
pub const STATIC_LINK: i64 = 1;
pub const DYNAMIC_LINK: i64 = 2;
pub const SAVED_EP: i64 = 3;
pub const RETURN_ADDRESS: i64 = 4;

impl<P: Probe> Cpu<'_, P> {
    #[inline(always)]
    pub fn mst(&mut self, p: i32) -> Outcome {
        let static_link = self.base(p, self.mp as i64)?;
        self.begin_frame(static_link)
    }

    #[inline(always)]
    pub fn mstf(&mut self, p: i32, q: i64) -> Outcome {
        let descriptor = self.variable(p, q)?;
        let static_link = self.number_at(descriptor.wrapping_add(1), Kind::Address)?;
        self.begin_frame(static_link)
    }

    #[inline(always)]
    fn begin_frame(&mut self, static_link: i64) -> Outcome {
        let base = self.height;
        let height = self.height + LINK_CELLS;
        let Some([result, link, caller, ep, return_address]) = self.stack.get_mut(base..height) else {
            return Err(Trap::Grow { height });
        };
        *link = Cell::address(static_link);
        *caller = Cell::address(self.mp as i64);
        *ep = Cell::address(self.rest.ep);
        if self.rest.rules.untyped {
            self.probe.wrote(base + 1, 3);
        } else {
            *result = self.rest.blank;
            *return_address = self.rest.blank;
            self.probe.wrote(base, LINK_CELLS);
        }
        self.height = height;
        self.rest.calls.begin(base, self.pc - 1);
        Ok(())
    }

    #[inline(always)]
    pub fn cup(&mut self, p: usize, target: usize) -> Outcome {
        self.smp(p)?;
        self.call(target)
    }

    #[inline(always)]
    pub fn smp(&mut self, p: usize) -> Outcome {
        self.mp = self.height.checked_sub(p + LINK_CELLS).ok_or(Trap::Underflow { wanted: p + LINK_CELLS })?;
        Ok(())
    }

    #[inline(always)]
    pub fn cupi(&mut self, p: i32, q: i64) -> Outcome {
        let caller = self.number_at(self.mp as i64 + DYNAMIC_LINK, Kind::Address)?;
        let descriptor = self.base(p, caller)?.wrapping_add(q);
        let target = self.number_at(descriptor, Kind::Code)?;
        self.call(self.code_address(target)?)
    }

    #[inline(always)]
    fn call(&mut self, entry: usize) -> Outcome {
        let base = self.mp as i64;
        self.store(base + RETURN_ADDRESS, Cell { kind: Kind::Code, bits: self.pc as i64 })?;
        self.rest.calls.enter(self.mp, entry, self.pc - 1, self.height);
        self.probe.event(|| Event::Entered { base, entry });
        self.pc = entry;
        Ok(())
    }

    #[inline(always)]
    pub fn ssp(&mut self, p: usize) -> Outcome {
        self.set_height(self.mp + p)
    }

    #[inline(always)]
    pub fn sep(&mut self, p: usize) -> Outcome {
        self.rest.ep = self.below_np((self.height + p) as i64 - 1)?;
        Ok(())
    }

    pub fn ent(&mut self, p: usize, q: usize) -> Outcome {
        self.below_np((self.mp + q + p) as i64 - 1)?;
        self.ssp(q)?;
        self.sep(p)
    }

    /// A function's result cell stays.
    #[inline(always)]
    pub fn ret(&mut self, op: Op) -> Outcome {
        let kept = usize::from(op != Op::Retp);
        let base = self.mp as i64;
        let return_address = self.number_at(base + RETURN_ADDRESS, Kind::Code)?;
        let ep = self.number_at(base + SAVED_EP, Kind::Address)?;
        let caller = self.number_at(base + DYNAMIC_LINK, Kind::Address)?;
        // C compilers return from `void` functions by `retf`, so only the book asks for a result.
        if op == Op::Retf && self.slot(base)?.kind == Kind::Undefined && self.rest.rules.dialect == Dialect::Book {
            return Err(Trap::NoResult);
        }
        // A frame that lies in the heap would leave SP beyond the stack.
        self.room_up_to(self.mp + kept)?;
        let mp = u32::try_from(caller).map_err(|_| Trap::Address(caller))?;
        (self.pc, self.rest.ep) = (self.code_address(return_address)?, self.below_np(ep)?);
        self.rest.calls.leave(self.mp);
        self.probe.event(|| Event::Left { base });
        self.height = self.mp + kept;
        self.mp = mp as usize;
        Ok(())
    }

    pub fn ujo(&mut self, p: i32, target: usize) -> Outcome {
        let k = self.operand(0, Kind::Int)?.bits;
        let owner = self.base(p, self.mp as i64)?;
        let oldest = self.frame_called_by(owner)?;
        let ep = self.number_at(oldest + SAVED_EP, Kind::Address)?;
        let sp = ep.saturating_sub(k);
        if !(owner..oldest).contains(&sp) {
            return Err(Trap::Landing { owner, sp });
        }
        self.rest.ep = self.below_np(ep)?;
        self.pc = target;
        self.mp = owner as usize;
        self.height = sp as usize + 1;
        self.rest.calls.leave(self.height);
        self.probe.event(|| Event::Left { base: oldest });
        Ok(())
    }

    /// Follows the dynamic links to the frame that the one at `caller` has called.
    fn frame_called_by(&mut self, caller: i64) -> Outcome<i64> {
        let mut frame = self.mp as i64;
        loop {
            let older = self.number_at(frame + DYNAMIC_LINK, Kind::Address).map_err(|_| Trap::NoCaller(caller))?;
            if !(0..frame).contains(&older) || frame >= self.height as i64 {
                return Err(Trap::NoCaller(caller));
            }
            if older == caller {
                return Ok(frame);
            }
            self.probe.tire(1);
            frame = older;
        }
    }

    #[inline(always)]
    fn below_np(&self, ep: i64) -> Outcome<i64> {
        if ep < self.rest.heap.ep_limit() { Ok(ep) } else { Err(Trap::StoreOverflow) }
    }
}
