//! The instructions that work on runs of cells. A struct may be copied while some of its fields are undefined.

use super::cell::Cell;
use super::code::Source;
use super::cpu::{Cpu, Outcome};
use super::fault::Trap;
use crate::machine::Location;
use crate::machine::observer::{Event, Probe};
use crate::machine::stack::Stack;

impl<P: Probe> Cpu<'_, P> {
    pub fn load_block(&mut self, popped: usize, p: i64, m: usize) -> Outcome {
        let first = self.height - popped;
        self.check_block(p, m)?;
        self.room_up_to(first + m)?;
        for offset in (0..m).rev() {
            self.stack[first + offset] = *self.slot(p + offset as i64)?;
        }
        self.height = first + m;
        self.probe.wrote(first, m);
        Ok(())
    }

    pub fn store_block(&mut self, popped: usize, p: i64, m: usize) -> Outcome {
        let first = self.top_cells(popped + m)?;
        self.check_block(p, m)?;
        for offset in 0..m {
            *self.slot(p + offset as i64)? = self.stack[first + offset];
        }
        self.height -= popped;
        self.probe.event(|| Event::Wrote(Location::Cells(p..p + m as i64)));
        Ok(())
    }

    pub fn clear(&mut self, k: usize) -> Outcome {
        let p = self.pointer()?;
        self.check_block(p, k)?;
        self.fill(p..p + k as i64, Cell::int(0))?;
        self.height -= 1;
        Ok(())
    }

    fn fill(&mut self, cells: std::ops::Range<i64>, cell: Cell) -> Outcome {
        for address in cells.clone() {
            *self.slot(address)? = cell;
        }
        self.probe.event(|| Event::Wrote(Location::Cells(cells)));
        Ok(())
    }

    pub fn new_block(&mut self) -> Outcome {
        let asked = usize::try_from(self.operand(0)?.value).map_err(|_| Trap::Size)?;
        // Each pointer that `malloc` gives can be freed by itself.
        let size = if self.rest.source == Source::C { asked.max(1) } else { asked };
        if self.rest.heap.np() - size as i64 <= self.rest.ep.max(self.height as i64 - 1) {
            return self.replace(1, Cell::int(0));
        }
        self.probe.bulk(size)?;
        let np = self.rest.heap.allocate(size, self.rest.blank, self.pc - 1);
        self.probe.wrote(np as usize, size);
        self.replace(1, Cell::address(np as i32))
    }

    pub fn free(&mut self) -> Outcome {
        let p = i64::from(self.operand(0)?.value);
        if p == 0 {
            return Ok(());
        }
        let heap = &self.rest.heap;
        let cells = heap.block_at(p).map(|block| heap.cells_of(block)).filter(|cells| cells.start == p);
        let cells = cells.ok_or(Trap::NoBlock)?;
        self.check_block(p, (cells.end - p) as usize)?;
        self.fill(cells, Cell::FREED)
    }
}
