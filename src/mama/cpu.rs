//! The registers and stack as instructions use them. Nothing here changes anything before it can no longer fail.

use super::cell::{Cell, Tag};
use super::fault::{Trap, Want};
use super::heap::{Heap, Need, Object, Ref, Vector};
use crate::machine::Location;
use crate::machine::calls::CallStack;
use crate::machine::observer::{Event, Probe};
use crate::machine::stack::{Stack, cpu_stack};

pub type Outcome<T = ()> = Result<T, Trap>;

/// The machine while it runs. The registers are copies, so that they can live in the processor's.
pub struct Cpu<'a, P> {
    pub pc: usize,
    /// SP + 1.
    pub height: usize,
    /// FP + 1.
    pub frame_height: usize,
    pub gp: Ref,
    pub halted: bool,
    pub stack: &'a mut [Cell],
    pub heap: &'a mut Heap,
    pub calls: &'a mut CallStack,
    pub probe: &'a mut P,
}

/// The organisational cells of the current frame.
pub struct Links {
    pub gp: Ref,
    pub frame_height: usize,
    pub return_address: usize,
}

cpu_stack!();

impl<P: Probe> Cpu<'_, P> {
    #[inline(always)]
    pub fn wanted<T>(&self, depth: usize, want: Want) -> Outcome<T> {
        Err(Trap::Wanted { address: self.height - 1 - depth, want })
    }

    #[inline(always)]
    pub fn plain(&self, depth: usize) -> Outcome<i64> {
        let cell = self.peek(depth)?;
        if cell.tag == Tag::Plain { Ok(cell.value) } else { self.wanted(depth, Want::Plain) }
    }

    #[inline(always)]
    pub fn reference(&self, depth: usize, want: Want) -> Outcome<Ref> {
        let cell = self.peek(depth)?;
        if cell.tag == Tag::Reference { Ok(Ref(cell.value as u32)) } else { self.wanted(depth, want) }
    }

    #[inline(always)]
    pub fn object(&self, depth: usize, want: Want) -> Outcome<&Object> {
        match self.heap.get(self.reference(depth, want)?) {
            Some(object) => Ok(object),
            None => self.wanted(depth, want),
        }
    }

    #[inline(always)]
    pub fn vector_on_top(&self) -> Outcome<Vector> {
        match *self.object(0, Want::Vector)? {
            Object::Vector(vector) => Ok(vector),
            _ => self.wanted(0, Want::Vector),
        }
    }

    /// A vector, or the missing one that `copyglob` pushes in the main program.
    #[inline(always)]
    pub fn globals_on_top(&self) -> Outcome<Ref> {
        let gp = self.reference(0, Want::Vector)?;
        if gp != Ref::NONE {
            self.vector_on_top()?;
        }
        Ok(gp)
    }

    #[inline(always)]
    pub fn links(&self) -> Outcome<Links> {
        if self.height < self.frame_height {
            return Err(Trap::ShortFrame { wanted: 0 });
        }
        let first = self.frame_height.wrapping_sub(3);
        let Some(&[gp, fp, to]) = self.stack.get(first..self.frame_height) else { return Err(Trap::NoFrame) };
        for (offset, cell, tag) in [(0, gp, Tag::SavedGp), (1, fp, Tag::SavedFp), (2, to, Tag::ReturnAddress)] {
            if cell.tag != tag {
                return Err(Trap::Wanted { address: first + offset, want: Want::Link(tag) });
            }
        }
        Ok(Links { gp: Ref(gp.value as u32), frame_height: (fp.value + 1) as usize, return_address: to.value as usize })
    }

    /// It comes last among an instruction's checks, so that a step that faults has collected nothing.
    #[inline(always)]
    pub fn reserve(&self, objects: usize, items: usize) -> Outcome {
        let need = Need { objects, items };
        if self.heap.has_room(need) { Ok(()) } else { Err(Trap::Collect(need)) }
    }

    /// Replaces the top cell by the items of `vector`.
    #[inline(always)]
    pub fn unpack(&mut self, vector: Vector) -> Outcome {
        let first = self.height - 1;
        let count = vector.len as usize;
        if count > 0 {
            self.probe.bulk(count)?;
            self.room_for(count - 1)?;
            for (cell, &item) in self.stack[first..].iter_mut().zip(self.heap.items(vector)) {
                *cell = Cell::reference(item);
            }
            self.probe.wrote(first, count);
        }
        self.height = first + count;
        Ok(())
    }

    #[inline(always)]
    pub fn allocate(&mut self, object: Object) -> Ref {
        let reference = self.heap.add(object);
        self.wrote_object(reference);
        reference
    }

    /// Pops `count` cells and pushes a reference to a new object.
    #[inline(always)]
    pub fn replace_by_new(&mut self, count: usize, object: Object) -> Outcome {
        self.reserve(1, 0)?;
        let reference = self.allocate(object);
        self.replace(count, Cell::reference(reference))
    }

    #[inline(always)]
    pub fn wrote_object(&mut self, reference: Ref) {
        self.probe.event(|| Event::Wrote(Location::Object(self.heap.id(reference))));
    }

    /// Goes on at `cp` with this global vector, in the current frame.
    #[inline(always)]
    pub fn enter(&mut self, cp: u32, gp: Ref) {
        let entry = cp as usize;
        if let Some(fp) = self.frame_height.checked_sub(1) {
            let is_first = self.calls.enter(fp, entry, self.pc.wrapping_sub(1), self.height);
            let entered = Event::Entered { base: fp as i64, entry };
            self.probe.event(|| if is_first { entered } else { Event::Reused { base: fp as i64, entry } });
        }
        self.pc = entry;
        self.gp = gp;
    }
}
