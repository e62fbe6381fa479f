//! Heap blocks as views: structs and arrays joined by pointers.

use super::Cma;
use super::cell::{Cell, Kind};
use super::names::Label;
use super::types::{CHAR, TypeId};
use crate::machine::ObjectId;
use crate::machine::view::{Content, Field, Holder, Inspect, Object, Root, Shape};
use crate::source::text;

const FIELDS_SHOWN: usize = 24;
const SUMMARY_WIDTH: usize = 24;
const ROOTS_SHOWN: usize = 200;

/// What a block holds, as far as the compiler could tell.
#[derive(Clone, Copy)]
pub struct Elements {
    pub of: TypeId,
    pub count: i64,
}

impl Cma {
    pub(super) fn elements(&self, id: ObjectId) -> Option<Elements> {
        let of = *self.code.symbols.allocations.get(&(self.rest.heap.block(id)?.site as usize))?;
        let cells = self.rest.heap.cells_of(id);
        let count = (cells.end - cells.start) as u64;
        Some(Elements { of, count: count.div_ceil(self.code.symbols.types.cells(of) as u64) as i64 })
    }

    /// The label of cell `offset` of a block that is called `name`.
    pub(super) fn block_label(&self, id: ObjectId, name: String, offset: i64) -> Label {
        let Some(Elements { of, count }) = self.elements(id) else { return Label::default() };
        let size = self.code.symbols.types.cells(of);
        let name = if count > 1 { format!("{name}[{}]", offset / size) } else { name };
        self.part_label(name, of, offset % size)
    }

    pub(super) fn pointers_in(&self, frame: usize) -> Vec<Root> {
        self.rest
            .heap
            .searched(self.frame_cells(frame))
            .filter_map(|address| self.root_at(address))
            .take(ROOTS_SHOWN)
            .collect()
    }

    /// A listing does not tell its variables, so there any cell may be one.
    fn root_at(&self, address: usize) -> Option<Root> {
        let object = self.rest.heap.pointee(self.stack[address])?;
        let is_bare = self.program().is_bare();
        let name = self.name_at(address as i64).filter(|_| !is_bare);
        let holder = if name.is_some() || is_bare { Holder::Variable } else { Holder::Temporary };
        Some(Root { name: name.unwrap_or_else(|| format!("S[{address}]")), object, holder })
    }

    pub(super) fn block_view(&self, id: ObjectId) -> Option<Object> {
        let cells = self.rest.heap.cells_of(id);
        let first = self.rest.heap.contents(id).next()?;
        let elements = self.elements(id);
        let mut view = Object {
            id,
            tag: elements.map_or_else(|| format!("block at {}", cells.start), |elements| self.tag(elements)),
            shape: Shape::Record,
            summary: String::new(),
            state: None,
            fields: Vec::new(),
            omitted: 0,
            is_definition: false,
        };
        if first.kind == Kind::Freed {
            return Some(Object { shape: Shape::Invalid, summary: first.to_string(), ..view });
        }
        if let Some(summary) = elements.and_then(|elements| self.plain_value(cells.start, elements)) {
            return Some(Object { shape: Shape::Value, summary, ..view });
        }
        let shown = (0..).zip(self.rest.heap.contents(id).take(FIELDS_SHOWN));
        view.fields = shown.map(|(offset, cell)| self.field_view(id, offset, cell)).collect();
        view.omitted = (cells.end - cells.start) as usize - view.fields.len();
        match view.fields.iter().filter(|field| field.is_link).count() {
            0 => self.mark_only_pointer(&mut view),
            1 => view.shape = Shape::ListCell,
            _ => {}
        }
        Some(view)
    }

    fn tag(&self, Elements { of, count }: Elements) -> String {
        let name = self.code.symbols.types.name(of);
        let name = name.strip_prefix("struct ").unwrap_or(&name);
        if count > 1 { format!("{name}[{count}]") } else { name.to_owned() }
    }

    /// A single number, or a string.
    fn plain_value(&self, first: i64, Elements { of, count }: Elements) -> Option<String> {
        let cell = self.cell_at(first)?;
        if count == 1 && self.code.symbols.types.is_scalar(of) && self.rest.heap.pointee(cell).is_none() {
            return Some(self.value_text(cell, Some(of)));
        }
        let string = (of == CHAR).then(|| self.string_at(first, count))??;
        Some(text::clip(&string, SUMMARY_WIDTH))
    }

    fn field_view(&self, id: ObjectId, offset: i64, cell: Cell) -> Field {
        let label = self.block_label(id, String::new(), offset);
        let own_type = self.elements(id).map(|elements| elements.of);
        let is_link = match label.of {
            Some(of) => self.code.symbols.types.target(of) == own_type,
            None => self.rest.heap.points_to_alike(cell, id),
        };
        let name = match label.name.trim_start_matches('.') {
            "" if label.of.is_some() => "*".to_owned(),
            "" => format!("+{offset}"),
            name => name.to_owned(),
        };
        let content = self
            .rest
            .heap
            .pointee(cell)
            .map_or_else(|| Content::Text(self.value_text(cell, label.of)), Content::Reference);
        Field { name, content, address: Some(self.rest.heap.cells_of(id).start + offset), is_link }
    }

    /// A struct's only pointer leads on as a list's does, for instance from a vertex to its edges.
    fn mark_only_pointer(&self, view: &mut Object) {
        let is_pointer = |offset: &usize| {
            let of = self.block_label(view.id, String::new(), *offset as i64).of;
            of.is_some_and(|of| self.code.symbols.types.target(of).is_some())
        };
        if let [only] = (0..view.fields.len()).filter(is_pointer).collect::<Vec<_>>()[..] {
            view.fields[only].is_link = true;
        }
    }
}
