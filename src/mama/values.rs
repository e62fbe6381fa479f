//! Values as `print` shows them: as far as they are evaluated, and no further.

use super::Mama;
use super::cell::{Cell, Tag};
use super::heap::{Object, Ref};
use crate::machine::view::{Inspect, Place, Scalar, Selector};
use crate::machine::{Location, ObjectId, ValueError};
use crate::source::text::{Suggestion, clip};

/// Objects that one `print` shows, at most.
const BUDGET: usize = 200;

impl Mama {
    pub(super) fn content(&self, place: &Place) -> Result<Cell, ValueError> {
        match &place.location {
            Location::Cells(cells) => usize::try_from(cells.start)
                .ok()
                .and_then(|address| self.cell_at(address))
                .ok_or(ValueError::NotOnStack),
            Location::Object(id) if id.0 >= self.heap.made() => Err(ValueError::NotAllocated(*id)),
            Location::Object(id) => self.heap.find(*id).map(Cell::reference).ok_or(ValueError::Collected(*id)),
        }
    }

    pub(super) fn select_part(&self, place: &Place, selector: Selector<'_>) -> Result<ObjectId, ValueError> {
        let cell = self.content(place)?;
        let lacks = |what: String| ValueError::no_part(self.describe(cell), what);
        let mut reference = cell.points_to().ok_or_else(|| lacks("parts".to_owned()))?;
        match selector {
            Selector::Dereference => {}
            Selector::Index(indices) => {
                for index in indices {
                    let position = if let Scalar::Integer(index) = *index { usize::try_from(index).ok() } else { None };
                    let item = self
                        .heap
                        .vector_at(reference)
                        .zip(position)
                        .and_then(|(vector, index)| self.heap.item(vector, index));
                    reference = item.ok_or_else(|| lacks(format!("item {index}")))?;
                }
            }
            Selector::Field(name) => {
                let parts = self.named_parts(reference);
                let missing = || ValueError::NoPart {
                    it: self.describe(cell),
                    part: format!("part `{name}`"),
                    suggestion: Suggestion::new(name, parts.iter().map(|part| &part.name)),
                };
                reference = parts.iter().find(|part| part.name == name).ok_or_else(missing)?.value;
            }
        }
        self.id_of(Cell::reference(reference)).ok_or_else(|| lacks("global vector".to_owned()))
    }

    fn named_parts(&self, reference: Ref) -> Vec<Named> {
        let named = |name: &str, value| vec![Named { name: name.to_owned(), value }];
        let parts = match self.heap.get(reference) {
            Some(&Object::Cons { head, tail }) => vec![named("head", head), named("tail", tail)],
            Some(&Object::Closure { gp, .. }) => vec![self.named_items(gp), named("gp", gp)],
            Some(&Object::Function { ap, gp, .. }) => {
                vec![self.named_items(ap), self.named_items(gp), named("ap", ap), named("gp", gp)]
            }
            _ => vec![self.named_items(reference)],
        };
        parts.into_iter().flatten().collect()
    }

    fn named_items(&self, reference: Ref) -> Vec<Named> {
        let Some(vector) = self.heap.vector_at(reference) else { return Vec::new() };
        let items = self.heap.items(vector).iter().take(BUDGET).enumerate();
        items.map(|(index, &value)| Named { name: self.item_name(vector, index), value }).collect()
    }

    pub(super) fn show_cell(&self, cell: Cell) -> String {
        let Some(reference) = cell.points_to().filter(|_| cell.tag == Tag::Reference) else {
            return self.cell_text(cell);
        };
        let mut printer = Printer { machine: self, budget: BUDGET, path: Vec::new() };
        let id = self.heap.id(reference);
        let code = |cp: u32| {
            self.code_text(cp).unwrap_or_else(|| format!("code at {}", self.program().address_name(cp as usize)))
        };
        match self.heap.get(reference) {
            Some(&Object::Closure { cp, gp, running }) => {
                let state = if running { "running" } else { "waiting" };
                format!("closure {id}, {state}: {}{}", code(cp), printer.bindings("captures", self.named_items(gp)))
            }
            Some(&Object::Function { cp, ap, gp }) => {
                let arguments = printer.bindings("already has", self.named_items(ap).into_iter().rev().collect());
                format!("function {id}: {}{arguments}{}", code(cp), printer.bindings("captures", self.named_items(gp)))
            }
            _ => printer.value(reference),
        }
    }

    /// A value in a few columns, for a sentence.
    pub(super) fn glimpse(&self, cell: Cell) -> String {
        match cell.points_to().filter(|_| cell.tag == Tag::Reference) {
            Some(reference) => clip(&Printer { machine: self, budget: 8, path: Vec::new() }.value(reference), 48),
            None => self.cell_text(cell),
        }
    }
}

struct Named {
    name: String,
    value: Ref,
}

struct Printer<'a> {
    machine: &'a Mama,
    budget: usize,
    /// The lists and tuples being printed. Meeting one of them again is a cycle.
    path: Vec<Ref>,
}

impl Printer<'_> {
    fn bindings(&mut self, verb: &str, bindings: Vec<Named>) -> String {
        let shown: Vec<String> =
            bindings.iter().map(|Named { name, value }| format!("{name} = {}", self.value(*value))).collect();
        if shown.is_empty() { String::new() } else { format!("; {verb} {}", shown.join(", ")) }
    }

    fn value(&mut self, reference: Ref) -> String {
        let heap = &self.machine.heap;
        let Some(budget) = self.budget.checked_sub(1) else { return "…".to_owned() };
        self.budget = budget;
        if self.path.contains(&reference) {
            return format!("<{} again>", heap.id(reference));
        }
        let outer = self.path.len();
        let text = match heap.get(reference) {
            Some(Object::Basic(value)) => value.to_string(),
            Some(Object::Nil) => "[]".to_owned(),
            Some(Object::Cons { .. }) => self.list(reference),
            Some(&Object::Vector(vector)) => {
                self.path.push(reference);
                let items = heap.items(vector).iter().take(self.budget + 1);
                format!("({})", items.map(|&item| self.value(item)).collect::<Vec<_>>().join(", "))
            }
            _ => format!("<{}>", self.machine.brief(reference)),
        };
        self.path.truncate(outer);
        text
    }

    fn list(&mut self, mut rest: Ref) -> String {
        let is_inner = !self.path.is_empty();
        let mut items = Vec::new();
        while let Some(&Object::Cons { head, tail }) = self.machine.heap.get(rest) {
            if self.budget == 0 || self.path.contains(&rest) {
                break;
            }
            self.path.push(rest);
            items.push(self.value(head));
            rest = tail;
        }
        if self.machine.heap.get(rest) == Some(&Object::Nil) {
            return format!("[{}]", items.join(", "));
        }
        items.push(self.value(rest));
        if is_inner { format!("({})", items.join(" : ")) } else { items.join(" : ") }
    }
}
