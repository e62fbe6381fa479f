//! Heap blocks as views: records joined by pointers.

use super::PMachine;
use super::cell::{Cell, Kind};
use super::types::{Type, TypeId};
use crate::machine::ObjectId;
use crate::machine::view::{Content, Field, Inspect, Object, Root, Shape};

const FIELDS_SHOWN: usize = 24;
/// Of a very large frame, this many cells at either end are searched for pointers, and this many pointers are taken.
const CELLS_SEARCHED: usize = 20_000;
const ROOTS_SHOWN: usize = 200;

impl PMachine {
    pub(super) fn block_type(&self, id: ObjectId) -> Option<TypeId> {
        self.code.symbols.allocations.get(&(self.rest.heap.block(id)?.site as usize)).copied()
    }

    /// The block that the cell points into.
    pub(super) fn pointee(&self, cell: Cell) -> Option<ObjectId> {
        if cell.kind == Kind::Address { self.rest.heap.block_at(cell.bits) } else { None }
    }

    fn block_cells(&self, id: ObjectId) -> impl Iterator<Item = Cell> {
        self.rest.heap.cells_of(id).filter_map(|address| self.rest.heap.get(address))
    }

    pub(super) fn pointers_in(&self, frame: usize) -> Vec<Root> {
        let cells = if self.rest.heap.blocks.is_empty() { 0..0 } else { self.frame_cells(frame) };
        let low = cells.start..cells.end.min(cells.start + CELLS_SEARCHED);
        let high = low.end.max(cells.end.saturating_sub(CELLS_SEARCHED))..cells.end;
        let roots = low.chain(high).filter_map(|address| {
            let object = self.pointee(self.stack[address])?;
            let name = self.label(address as i64).name;
            let is_variable = !name.is_empty() && !self.program().is_bare();
            Some(Root { name: if is_variable { name } else { format!("S[{address}]") }, object, is_variable })
        });
        roots.take(ROOTS_SHOWN).collect()
    }

    pub(super) fn block_view(&self, id: ObjectId) -> Option<Object> {
        let (types, of) = (&self.code.symbols.types, self.block_type(id));
        let cells = self.rest.heap.cells_of(id);
        let first = self.block_cells(id).next()?;
        let tag = of.map_or_else(|| format!("block at {}", cells.start), |of| types.name(of));
        let mut view = Object {
            id,
            tag,
            shape: Shape::Record,
            summary: String::new(),
            state: None,
            fields: Vec::new(),
            omitted: 0,
        };
        if first.kind == Kind::Disposed {
            return Some(Object { shape: Shape::Invalid, summary: "disposed".to_owned(), ..view });
        }
        if of.is_some_and(|of| types.kind(of).is_some()) && self.pointee(first).is_none() {
            return Some(Object { shape: Shape::Value, summary: self.value_text(first, of), ..view });
        }
        let mut to_own_type = 0;
        for (offset, cell) in (0..).zip(self.block_cells(id).take(FIELDS_SHOWN)) {
            let label = of.map(|of| self.part_label(String::new(), of, offset));
            let field_type = label.as_ref().and_then(|label| label.of);
            to_own_type += usize::from(
                field_type.is_some_and(|field| matches!(types[field], Type::Pointer(target) if Some(target) == of)),
            );
            let name =
                label.map_or_else(|| format!("+{offset}"), |label| label.name.trim_start_matches('.').to_owned());
            let content =
                self.pointee(cell).map_or_else(|| Content::Text(self.value_text(cell, field_type)), Content::Reference);
            view.fields.push(Field { name: if name.is_empty() { "^".to_owned() } else { name }, content });
        }
        view.omitted = (cells.end - cells.start) as usize - view.fields.len();
        view.shape = if to_own_type == 1 { Shape::ListCell } else { Shape::Record };
        Some(view)
    }

    /// The one block of its own size that a block points to.
    pub(super) fn next_block(&self, id: ObjectId) -> Option<ObjectId> {
        let size = |id| self.rest.heap.cells_of(id).size_hint().0;
        let mut alike = self
            .block_cells(id)
            .take(FIELDS_SHOWN)
            .filter_map(|cell| self.pointee(cell))
            .filter(|&next| size(next) == size(id));
        alike.next().filter(|_| alike.next().is_none())
    }

    pub(super) fn live_blocks(&self) -> Vec<bool> {
        let mut live = vec![false; self.rest.heap.blocks.len()];
        let mut pending: Vec<ObjectId> =
            self.stack[..self.height].iter().filter_map(|&cell| self.pointee(cell)).collect();
        while let Some(id) = pending.pop() {
            let is_disposed = self.block_cells(id).next().is_some_and(|cell| cell.kind == Kind::Disposed);
            if !is_disposed && !std::mem::replace(&mut live[id.0 as usize], true) {
                pending.extend(self.block_cells(id).filter_map(|cell| self.pointee(cell)));
            }
        }
        live
    }
}
