//! The heap: the part of the store from NP up. It takes memory only as it is used, and never reuses a cell.

use std::ops::Range;

use super::cell::Cell;
use crate::machine::ObjectId;

#[derive(Clone, Debug)]
pub struct Heap {
    /// From the highest address down.
    pub cells: Vec<Cell>,
    /// What each `new` took, in order.
    pub blocks: Vec<Block>,
    /// NP at the start.
    top: i64,
    /// The cells that stack and heap have together.
    store: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block {
    /// The heap's size once this block was added.
    end: u32,
    /// The `new` that made it, which tells its type.
    pub site: u32,
}

impl Heap {
    pub fn new(top: i64, store: usize) -> Self {
        Self { cells: Vec::new(), blocks: Vec::new(), top, store }
    }

    #[inline(always)]
    pub fn np(&self) -> i64 {
        self.top - self.cells.len() as i64
    }

    /// EP must stay below this. It is NP, unless heap addresses are negative.
    #[inline(always)]
    pub fn ep_limit(&self) -> i64 {
        (if self.top == 0 { self.store as i64 } else { self.top }) - self.cells.len() as i64
    }

    /// The most cells that the stack can have. Madrid's may pass its small NP, as long as nothing lies there.
    #[inline(always)]
    pub fn ceiling(&self) -> usize {
        if self.cells.is_empty() { self.store } else { self.ep_limit() as usize }
    }

    #[inline(always)]
    fn index(&self, address: i64) -> usize {
        self.top.wrapping_sub(1).wrapping_sub(address) as usize
    }

    pub fn get(&self, address: i64) -> Option<Cell> {
        self.cells.get(self.index(address)).copied()
    }

    #[inline(always)]
    pub fn get_mut(&mut self, address: i64) -> Option<&mut Cell> {
        let index = self.index(address);
        self.cells.get_mut(index)
    }

    /// Returns the new NP.
    pub fn allocate(&mut self, size: usize, blank: Cell, site: usize) -> i64 {
        if size > 0 {
            self.cells.resize(self.cells.len() + size, blank);
            self.blocks.push(Block { end: self.cells.len() as u32, site: site as u32 });
        }
        self.np()
    }

    pub fn block_at(&self, address: i64) -> Option<ObjectId> {
        let index = self.index(address);
        (index < self.cells.len())
            .then(|| ObjectId(self.blocks.partition_point(|block| block.end as usize <= index) as u64))
    }

    pub fn block(&self, id: ObjectId) -> Option<&Block> {
        self.blocks.get(usize::try_from(id.0).ok()?)
    }

    /// No cells, if there is no such block.
    pub fn cells_of(&self, id: ObjectId) -> Range<i64> {
        let Some(block) = self.block(id) else { return 0..0 };
        let older = id.0.checked_sub(1).and_then(|older| self.block(ObjectId(older))).map_or(0, |older| older.end);
        self.top - i64::from(block.end)..self.top - i64::from(older)
    }
}
