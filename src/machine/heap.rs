//! The heap: the part of the store from NP up. It takes memory only as it is used, and never reuses a cell.

use std::ops::Range;

use super::ObjectId;
use super::packing::{Packable, Packed};
use super::snapshot::Pages;

/// Of a very large frame, this many cells at either end are searched for pointers.
const CELLS_SEARCHED: usize = 20_000;

/// What the heap must know about a machine's cells to follow them.
pub trait HeapCell: Packable {
    fn pointer(self) -> Option<i64>;
    /// Whether the program has given its block back.
    fn is_released(self) -> bool;
}

/// The blocks of a machine whose heap and stack share one store.
#[derive(Clone, Debug)]
pub struct Heap<Cell> {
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

/// A heap in a snapshot.
pub struct SavedHeap<Cell: Packable> {
    cells: Pages<Cell, Packed<Cell>>,
    blocks: Pages<Block>,
}

impl<Cell: Packable> SavedHeap<Cell> {
    pub fn own_bytes(&self) -> usize {
        self.cells.own_bytes() + self.blocks.own_bytes()
    }
}

impl<Cell: HeapCell> Heap<Cell> {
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

    #[inline(always)]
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

    pub fn contents(&self, id: ObjectId) -> impl Iterator<Item = Cell> {
        self.cells_of(id).filter_map(|address| self.get(address))
    }

    /// The block that the cell points into.
    pub fn pointee(&self, cell: Cell) -> Option<ObjectId> {
        self.block_at(cell.pointer()?)
    }

    /// The block that cell `offset` of this one points into.
    pub fn follow(&self, id: ObjectId, offset: usize) -> Option<ObjectId> {
        self.pointee(self.get(self.cells_of(id).nth(offset)?)?)
    }

    /// Without types, a block's own kind is that of its size.
    pub fn points_to_alike(&self, cell: Cell, id: ObjectId) -> bool {
        let size = |id| self.cells_of(id).size_hint().0;
        self.pointee(cell).is_some_and(|target| size(target) == size(id))
    }

    /// The cells of a frame in which to look for pointers into the heap.
    pub fn searched(&self, frame: Range<usize>) -> impl Iterator<Item = usize> + use<Cell> {
        let cells = if self.blocks.is_empty() { 0..0 } else { frame };
        let low = cells.start..cells.end.min(cells.start + CELLS_SEARCHED);
        let high = low.end.max(cells.end.saturating_sub(CELLS_SEARCHED))..cells.end;
        low.chain(high)
    }

    /// For each block, whether pointers lead to it from `roots`.
    pub fn reachable(&self, roots: &[Cell]) -> Vec<bool> {
        let mut live = vec![false; self.blocks.len()];
        let mut pending: Vec<ObjectId> = roots.iter().filter_map(|&cell| self.pointee(cell)).collect();
        while let Some(id) = pending.pop() {
            let is_released = self.contents(id).next().is_some_and(Cell::is_released);
            if !is_released && !std::mem::replace(&mut live[id.0 as usize], true) {
                pending.extend(self.contents(id).filter_map(|cell| self.pointee(cell)));
            }
        }
        live
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.cells.as_slice()) + size_of_val(self.blocks.as_slice())
    }

    /// As [`Pages::capture`] does.
    pub fn save(&self, like: Option<&SavedHeap<Cell>>, allowance: &mut usize) -> Option<SavedHeap<Cell>> {
        Some(SavedHeap {
            cells: Pages::capture(&self.cells, like.map(|like| &like.cells), allowance)?,
            blocks: Pages::capture(&self.blocks, like.map(|like| &like.blocks), allowance)?,
        })
    }

    pub fn restore(&mut self, saved: &SavedHeap<Cell>) {
        saved.cells.restore(&mut self.cells);
        saved.blocks.restore(&mut self.blocks);
    }
}
