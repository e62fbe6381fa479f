//! Variables as formulas, and how a sprint reads them.

use super::cell::{Cell, Tag};
use super::cpu::Cpu;
use super::heap::{Heap, Object, Ref};
use super::{Address, Code};
use crate::machine::formula::{Formula, Obstacle, Reader, Reading, Spot};
use crate::machine::view::Scalar;

impl Code {
    /// The only anchor is SP. It takes the stack distances of keller's own code.
    pub(super) fn formula(&self, address: usize, name: &str) -> Option<Formula> {
        let line = self.program.listed().get(address).filter(|_| !self.program.is_listing())?;
        let cell = match self.scopes.entries(line.scope).find(|variable| &*variable.name == name)?.address {
            Address::Local(i) => Formula::Address(Spot { anchor: 0, offset: (i - line.sd?).into() }),
            Address::Absolute(cell) => Formula::integer(cell.into()),
            Address::Global(j) => return Some(Formula::Global(j)),
        };
        Some(cell.content(Scalar::Integer(0)))
    }
}

/// Copies of what a formula reads, so that the registers can stay in the processor's.
struct Glance<'a> {
    cells: &'a [Cell],
    heap: &'a Heap,
    gp: Ref,
}

impl<P> Cpu<'_, P> {
    #[inline(always)]
    pub fn reader(&self) -> impl Reader {
        Glance { cells: self.stack.get(..self.height).unwrap_or_default(), heap: self.heap, gp: self.gp }
    }
}

impl Glance<'_> {
    #[inline(always)]
    fn value(&self, reference: Option<Ref>) -> Reading {
        match reference.and_then(|reference| self.heap.get(reference)) {
            Some(&Object::Basic(value)) => Ok(Scalar::Integer(value)),
            Some(Object::Closure { .. }) => Err(Obstacle::NoValue),
            _ => Err(Obstacle::Unknown),
        }
    }
}

impl Reader for Glance<'_> {
    fn top(&self) -> i64 {
        self.cells.len() as i64 - 1
    }

    fn anchor(&self, _: u32) -> Option<i64> {
        Some(self.top())
    }

    #[inline(always)]
    fn content(&self, address: i64, _: Scalar) -> Reading {
        let cell = self.cells.get(address as usize).ok_or(Obstacle::Unknown)?;
        if cell.tag == Tag::Plain { Ok(Scalar::Integer(cell.value)) } else { self.value(cell.points_to()) }
    }

    fn global(&self, index: u32) -> Reading {
        self.value(self.heap.vector_at(self.gp).and_then(|globals| self.heap.item(globals, index as usize)))
    }
}
