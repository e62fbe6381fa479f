//! The machine's state in a checkpoint.

use super::Cma;
use super::cell::Cell;
use super::printing::Printer;
use crate::machine::calls::Call;
use crate::machine::heap::SavedHeap;
use crate::machine::packing::Packed;
use crate::machine::snapshot::{Pages, Snapshot};

pub struct Saved {
    steps: u64,
    pc: usize,
    height: usize,
    fp: i64,
    ep: i64,
    halted: bool,
    printer: Printer,
    stack: Pages<Cell, Packed<Cell>>,
    heap: SavedHeap<Cell>,
    calls: Pages<Call>,
}

impl Snapshot for Saved {
    fn own_bytes(&self) -> usize {
        self.stack.own_bytes() + self.heap.own_bytes() + self.calls.own_bytes() + self.printer.output.size()
    }
}

impl Cma {
    pub(super) fn saved(&self, like: Option<&Saved>, allowance: usize) -> Option<Saved> {
        let rest = &self.rest;
        let mut allowance = allowance.checked_sub(rest.printer.output.size())?;
        Some(Saved {
            steps: self.steps,
            pc: self.pc,
            height: self.height,
            fp: self.fp,
            ep: rest.ep,
            halted: rest.halted,
            printer: rest.printer.clone(),
            stack: Pages::capture(self.cells(), like.map(|like| &like.stack), &mut allowance)?,
            heap: rest.heap.save(like.map(|like| &like.heap), &mut allowance)?,
            calls: Pages::capture(&rest.calls.calls, like.map(|like| &like.calls), &mut allowance)?,
        })
    }

    pub(super) fn return_to(&mut self, saved: &Saved) {
        self.steps = saved.steps;
        self.pc = saved.pc;
        self.height = saved.height;
        self.fp = saved.fp;
        self.rest.ep = saved.ep;
        self.rest.halted = saved.halted;
        self.rest.printer = saved.printer.clone();
        self.rest.heap.restore(&saved.heap);
        saved.stack.restore(&mut self.stack);
        saved.calls.restore(&mut self.rest.calls.calls);
    }
}
