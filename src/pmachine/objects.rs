//! Heap blocks as views: records joined by pointers.

use super::PMachine;
use super::cell::{Cell, Kind, NIL};
use super::types::{Type, TypeId};
use crate::machine::ObjectId;
use crate::machine::view::{Content, Field, Holder, Inspect, Object, Role, Root, Shape};

const FIELDS_SHOWN: usize = 24;
/// The fields of a very large block are looked for among this many cells.
const CELLS_SEARCHED: usize = 20_000;
const ROOTS_SHOWN: usize = 200;

/// Where the fields of a block's view lie, and how many cells come behind them.
struct Starts {
    addresses: Vec<i64>,
    omitted: usize,
}

impl PMachine {
    pub(super) fn block_type(&self, id: ObjectId) -> Option<TypeId> {
        self.code.symbols.allocations.get(&(self.rest.heap.block(id)?.site as usize)).copied()
    }

    /// The block that the cell points into.
    pub(super) fn pointee(&self, cell: Cell) -> Option<ObjectId> {
        self.rest.heap.pointee(cell)
    }

    pub(super) fn pointers_in(&self, frame: usize) -> Vec<Root> {
        let roots = self.rest.heap.searched(self.frame_cells(frame)).filter_map(|address| {
            let object = self.pointee(self.stack[address])?;
            let name = self.label(address as i64).name;
            // A listing does not tell its variables, so any cell may be one.
            let holder =
                if name.is_empty() && !self.program().is_bare() { Holder::Temporary } else { Holder::Variable };
            let name = match name.strip_prefix("var ").unwrap_or(&name) {
                name if name.is_empty() || self.program().is_bare() => format!("S[{address}]"),
                name => name.to_owned(),
            };
            Some(Root { name, object, holder })
        });
        roots.take(ROOTS_SHOWN).collect()
    }

    pub(super) fn block_view(&self, id: ObjectId) -> Option<Object> {
        let types = &self.code.symbols.types;
        let of = self.block_type(id);
        let cells = self.rest.heap.cells_of(id);
        let first = self.rest.heap.contents(id).next()?;
        let tag = of.map_or_else(|| format!("block at {}", cells.start), |of| types.name(of));
        let mut view = Object {
            id,
            tag,
            shape: Shape::Record,
            summary: String::new(),
            state: None,
            fields: Vec::new(),
            omitted: 0,
            is_definition: false,
        };
        if first.kind == Kind::Disposed {
            return Some(Object { shape: Shape::Invalid, summary: "disposed".to_owned(), ..view });
        }
        if of.is_some_and(|of| types.kind(of).is_some()) && self.pointee(first).is_none() {
            return Some(Object { shape: Shape::Value, summary: self.value_text(first, of), ..view });
        }
        if let Some(of) = of.filter(|&of| matches!(types[of], Type::String { .. } | Type::Set { .. })) {
            return Some(Object { shape: Shape::Value, summary: self.whole_text(cells.start, of), ..view });
        }
        let Starts { addresses, omitted } = self.field_starts(id);
        for address in addresses {
            let offset = address - cells.start;
            let cell = self.rest.heap.get(address)?;
            let mut label = of.map(|of| self.part_label(String::new(), of, offset, address));
            if let Some(whole) = label.as_mut().and_then(|label| label.whole.take()) {
                let name = whole.name.trim_start_matches('.').to_owned();
                let content = Content::Text(self.whole_text(address, whole.of));
                view.fields.push(Field { name, content, address: Some(address), is_link: false });
                continue;
            }
            let field_type = label.as_ref().and_then(|label| label.of);
            let is_link = match field_type {
                Some(field) => matches!(types[field], Type::Pointer(target) if Some(target) == of),
                None => cell == Cell::address(NIL) || self.rest.heap.points_to_alike(cell, id),
            };
            let name =
                label.map_or_else(|| format!("+{offset}"), |label| label.name.trim_start_matches('.').to_owned());
            let name = if name.is_empty() { "^".to_owned() } else { name };
            let content =
                self.pointee(cell).map_or_else(|| Content::Text(self.value_text(cell, field_type)), Content::Reference);
            view.fields.push(Field { name, content, address: Some(address), is_link });
        }
        view.omitted = omitted;
        match view.fields.iter().filter(|field| field.is_link).count() {
            0 => self.mark_only_pointer(&mut view, of),
            1 => view.shape = Shape::ListCell,
            _ => {}
        }
        Some(view)
    }

    /// A record's only pointer leads on as a list's does, for instance from a vertex to its edges.
    fn mark_only_pointer(&self, view: &mut Object, of: Option<TypeId>) {
        let Some(of) = of else { return };
        let first = self.rest.heap.cells_of(view.id).start;
        let is_pointer = |index: &usize| {
            let address = view.fields[*index].address.unwrap_or(first);
            let field_type = self.part_label(String::new(), of, address - first, address).of;
            field_type.is_some_and(|field| matches!(self.code.symbols.types[field], Type::Pointer(_)))
        };
        if let [only] = (0..view.fields.len()).filter(is_pointer).collect::<Vec<_>>()[..] {
            view.fields[only].is_link = true;
        }
    }

    pub(super) fn block_behind(&self, id: ObjectId, field: usize) -> Option<ObjectId> {
        let address = match self.mixed_type(id) {
            Some(_) => *self.field_starts(id).addresses.get(field)?,
            None => self.rest.heap.cells_of(id).nth(field)?,
        };
        self.pointee(self.rest.heap.get(address)?)
    }

    /// The block's type, if that has strings, sets or variants in it.
    fn mixed_type(&self, id: ObjectId) -> Option<TypeId> {
        self.block_type(id).filter(|&of| !self.code.symbols.types.is_plain(of))
    }

    /// A string or a set is one field, and what only serves variants is none.
    fn field_starts(&self, id: ObjectId) -> Starts {
        let cells = self.rest.heap.cells_of(id);
        let mixed = self.mixed_type(id);
        let mut addresses = Vec::new();
        let mut next = cells.start;
        while next < cells.end.min(cells.start + CELLS_SEARCHED as i64) && addresses.len() < FIELDS_SHOWN {
            let label =
                mixed.map(|of| self.part_label(String::new(), of, next - cells.start, next)).unwrap_or_default();
            if label.role != Role::Organisation {
                addresses.push(next);
            }
            next += label.whole.map_or(1, |whole| self.code.symbols.types.size(whole.of));
        }
        Starts { addresses, omitted: (cells.end - next).max(0) as usize }
    }
}
