//! The instructions that work on runs of cells: array descriptors, copies, variants and the heap.

use super::cell::{Cell, Kind};
use super::cpu::{Cpu, Outcome};
use super::fault::Trap;
use super::symbols::descriptor::{FICTITIOUS_START, SIZE, SUBTRACTED, extent, lower_bound};
use crate::machine::Location;
use crate::machine::observer::{Event, Probe};
use crate::machine::stack::Stack;

impl<P: Probe> Cpu<'_, P> {
    #[inline(always)]
    pub fn ldd(&mut self, q: i64) -> Outcome {
        let cell = self.load(self.address(2)?.wrapping_add(q), Kind::Any)?;
        self.push(cell)
    }

    #[inline(always)]
    pub fn chd(&mut self, p: usize, q: i64) -> Outcome {
        let bounds = self.address(p)?.wrapping_add(q);
        let low = self.bound(bounds)?;
        let high = self.bound(bounds.wrapping_add(1))?;
        self.chk(low, high)
    }

    #[inline(always)]
    fn bound(&mut self, address: i64) -> Outcome<i64> {
        Ok(self.load(address, Kind::Any)?.bits)
    }

    pub fn mkd(&mut self, dimensions: i64, q: i64) -> Outcome {
        let descriptor = self.mp as i64 + q;
        let element_size = self.operand(0, Kind::Int)?.bits;
        self.check_block(descriptor, 3 * dimensions as usize + 2)?;
        let mut size = element_size.max(0);
        let mut subtracted = 0i64;
        let mut extents = Vec::new();
        for j in (1..=dimensions).rev() {
            let low = self.bound(descriptor + lower_bound(j))?;
            let high = self.bound(descriptor + lower_bound(j) + 1)?;
            extents.push((j, high.saturating_sub(low).saturating_add(1).max(0)));
            subtracted = low.checked_mul(size).and_then(|part| part.checked_add(subtracted)).ok_or(Trap::Overflow)?;
            size = size.saturating_mul(extents[extents.len() - 1].1);
        }
        let first = self.height - 1;
        let start = (first as i64).checked_sub(subtracted).ok_or(Trap::Overflow)?;
        self.room_up_to(first.saturating_add(size as usize))?;
        for (j, cells) in extents.into_iter().filter(|&(j, _)| j > 1) {
            self.store(descriptor + extent(dimensions, j), Cell::int(cells))?;
        }
        self.store(descriptor + FICTITIOUS_START, Cell::address(start))?;
        self.store(descriptor + SIZE, Cell::int(size))?;
        self.store(descriptor + SUBTRACTED, Cell::int(subtracted))?;
        self.drop_cells(1)?;
        self.set_height(first + size as usize)
    }

    #[inline(always)]
    pub fn movs(&mut self, count: usize) -> Outcome {
        let source = self.address(0)?;
        let first = self.height - 1;
        self.copy_to_stack(source, first, count)
    }

    pub fn movd(&mut self, q: i64) -> Outcome {
        let descriptor = self.mp as i64 + q;
        let start = self.number_at(descriptor + FICTITIOUS_START, Kind::Address)?;
        let subtracted = self.number_at(descriptor + SUBTRACTED, Kind::Int)?;
        let size = self.number_at(descriptor + SIZE, Kind::Int)?.max(0) as usize;
        let first = self.height;
        self.copy_to_stack(start.wrapping_add(subtracted), first, size)?;
        self.store(descriptor + FICTITIOUS_START, Cell::address((first as i64).wrapping_sub(subtracted)))
    }

    /// The copy starts at `first` and ends at the new SP.
    #[inline(always)]
    fn copy_to_stack(&mut self, source: i64, first: usize, count: usize) -> Outcome {
        self.room_up_to(first.saturating_add(count))?;
        self.check_block(source, count)?;
        for offset in (0..count).rev() {
            self.stack[first + offset] = *self.slot(source + offset as i64)?;
        }
        self.height = first + count;
        self.probe.wrote(first, count);
        Ok(())
    }

    pub fn mov(&mut self, count: usize) -> Outcome {
        let target = self.address(1)?;
        let source = self.address(0)?;
        self.check_block(target, count)?;
        self.check_block(source, count)?;
        for offset in 0..count as i64 {
            *self.slot(target + offset)? = *self.slot(source + offset)?;
        }
        self.probe.event(|| Event::Wrote(Location::Cells(target..target + count as i64)));
        self.drop_cells(2)
    }

    pub fn fill(&mut self, count: usize, cell: Cell) -> Outcome {
        self.fill_from(self.address(0)?, count, cell)?;
        self.drop_cells(1)
    }

    fn fill_from(&mut self, first: i64, count: usize, cell: Cell) -> Outcome {
        self.check_block(first, count)?;
        let cells = first..first + count as i64;
        for address in cells.clone() {
            *self.slot(address)? = cell;
        }
        self.probe.event(|| Event::Wrote(Location::Cells(cells)));
        Ok(())
    }

    #[inline(always)]
    pub fn chv(&mut self, low: i64, high: i64) -> Outcome {
        let address = self.address(0)?;
        if !admits_variant(*self.slot(address)?, low, high) {
            return Err(Trap::Variant(address));
        }
        self.drop_cells(1)
    }

    pub fn stv(&mut self, number: i64, count: usize) -> Outcome {
        let marker = self.address(0)?;
        let active = *self.slot(marker)?;
        if active != Cell::int(number) {
            if active.is_set() {
                self.fill_from(marker + 1, count, self.rest.blank)?;
            }
            self.store(marker, Cell::int(number))?;
        }
        self.drop_cells(1)
    }

    pub fn cmps(&mut self, count: usize) -> Outcome {
        let ordering = self.string(1, count)?.cmp(&self.string(0, count)?);
        self.replace(2, Cell::int(ordering as i64))
    }

    /// The `count` characters at the address in S[SP-depth].
    pub fn string(&mut self, depth: usize, count: usize) -> Outcome<String> {
        let first = self.address(depth)?;
        self.check_block(first, count)?;
        (0..count as i64).map(|offset| Ok(self.load(first + offset, Kind::Char)?.as_char())).collect()
    }

    pub fn new_block(&mut self) -> Outcome {
        let pointer = self.address(1)?;
        let size = self.operand(0, Kind::Int)?.bits;
        let size = usize::try_from(size).map_err(|_| Trap::Range { low: 0, high: i64::MAX })?;
        self.slot(pointer)?;
        self.probe.bulk(size)?;
        let highest = self.rest.ep.max(self.height as i64 - 1).max(if self.rest.heap.get(pointer).is_some() {
            0
        } else {
            pointer
        });
        if self.rest.heap.ep_limit().saturating_sub(size as i64) <= highest {
            return Err(Trap::StoreOverflow);
        }
        let first = self.rest.heap.allocate(size, self.rest.blank, self.pc - 1);
        self.probe.event(|| Event::Wrote(Location::Cells(first..first + size as i64)));
        self.store(pointer, Cell::address(first))?;
        self.drop_cells(2)
    }

    pub fn dispose(&mut self) -> Outcome {
        let first = self.address(0)?;
        self.slot(first)?;
        let block =
            self.rest.heap.block_at(first).map(|id| self.rest.heap.cells_of(id)).filter(|cells| cells.start == first);
        let cells = block.ok_or(Trap::Address(first))?;
        self.probe.bulk((cells.end - cells.start) as usize)?;
        for address in cells.clone() {
            *self.slot(address)? = Cell { kind: Kind::Disposed, bits: 0 };
        }
        self.probe.event(|| Event::Wrote(Location::Cells(cells)));
        self.drop_cells(1)
    }
}

/// The test of `chv`. A range whose ends are crossed holds all that lies outside the gap between them.
#[inline(always)]
pub fn admits_variant(selector: Cell, low: i64, high: i64) -> bool {
    let from_low = selector.bits >= low;
    let up_to_high = selector.bits <= high;
    !selector.is_set() || if low <= high { from_low && up_to_high } else { from_low || up_to_high }
}
