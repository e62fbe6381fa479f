//! The CMa's stack, frames and variables as views.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::Cma;
use super::cell::{Cell, Kind};
use super::functions::SAVED_FP;
use super::instruction::{Instruction, Op};
use super::names::short_names;
use super::symbols::Meaning;
use super::values::NULL;
use crate::machine::calls::CallStack;
use crate::machine::effect::Effect;
use crate::machine::finding::Finding;
use crate::machine::formula::{self, Formula};
use crate::machine::program::Program;
use crate::machine::scopes::ScopeId;
use crate::machine::view::{
    self, Datum, Entry, Frame, Group, Inspect, Layout, Link, LinkKind, Object, Place, PointsTo, Register, Resolution,
    Role, Root, Scalar, Selector, Table, Target,
};
use crate::machine::{Location, ObjectId, ValueError};

impl Cma {
    fn dynamic_link(&self, frame: usize) -> Link {
        let cell = self.fp_of(frame) + SAVED_FP;
        let caller = self.rest.calls.caller(frame);
        let found = self.cell_at(cell).and_then(Cell::number);
        Link {
            kind: LinkKind::Dynamic,
            cell: cell as usize,
            target: Target::checked(found, caller, self.fp_of(caller)),
        }
    }
}

impl Inspect for Cma {
    fn program(&self) -> &Program {
        &self.code.program
    }

    fn pc(&self) -> usize {
        self.pc
    }

    fn registers(&self) -> Vec<Register> {
        let cell = |name, value| Register { name, value, points_to: PointsTo::Cell };
        vec![
            Register { name: "PC", value: self.pc as i64, points_to: PointsTo::Code },
            cell("SP", self.sp()),
            cell("FP", self.fp),
            cell("EP", self.rest.ep),
            cell("NP", self.rest.heap.np()),
        ]
    }

    fn effect(&self) -> Option<Effect> {
        self.effect_of(*self.code.instructions.get(self.pc)?)
    }

    fn findings(&self) -> &[Finding] {
        self.code.findings()
    }

    fn copy_source(&self) -> Option<Location> {
        let Instruction { op, q, m, .. } = *self.code.instructions.get(self.pc)?;
        let address = match op {
            _ if m != 1 => return None,
            Op::Load => self.peek(0)?.number()?,
            Op::Loada => q.into(),
            Op::Loadr => self.fp + i64::from(q),
            Op::Store => self.sp() - 1,
            Op::Storea | Op::Storer | Op::Dup | Op::Slide => self.sp(),
            // A field of a null pointer comes from where the pointer does.
            Op::Add if self.peek(1)?.is_null() && self.is_followed_next() => self.sp() - 1,
            _ => return None,
        };
        self.cell_at(address).map(|_| Location::cell(address))
    }

    fn height(&self) -> usize {
        self.height
    }

    fn datum(&self, address: i64) -> Option<Datum> {
        let cell = self.cell_at(address)?;
        let kind = match cell.kind {
            Kind::Int | Kind::FromZero => "int",
            Kind::Address => "address",
            Kind::Code => "code",
            Kind::Freed => "freed",
            Kind::Undefined => "undefined",
        };
        Some(Datum { kind, value: cell.number().map(Scalar::Integer) })
    }

    fn cell(&self, address: usize) -> view::Cell {
        let cell = self.cell_at(address as i64).unwrap_or(Cell::UNDEFINED);
        let label = self.label(address as i64);
        let is_link = label.role == Role::Organisation;
        let text = match cell.kind {
            Kind::Code if !is_link && label.of.is_none() => self.program().address_name(cell.value as usize),
            Kind::Address if !is_link => self.block_address(cell).unwrap_or_else(|| cell.to_string()),
            _ => self.value_text(cell, label.of),
        };
        view::Cell {
            text,
            short_names: short_names(&label.name),
            name: label.name,
            role: label.role,
            object: self.rest.heap.pointee(cell),
            target: self.target_name(cell).filter(|_| !is_link),
        }
    }

    fn calls(&self) -> &CallStack {
        &self.rest.calls
    }

    fn frame(&self, index: usize) -> Frame {
        let entered = self.is_entered(index);
        Frame {
            name: self.frame_name(index),
            base: self.fp_of(index),
            first: self.first_of(index),
            entered,
            pc: self.frame_pc(index),
            depth: None,
            links: (index > 0 && entered).then(|| self.dynamic_link(index)).into_iter().collect(),
        }
    }

    fn frame_of(&self, address: usize) -> usize {
        self.frame_holding(address as i64)
    }

    fn groups(&self, frame: usize) -> Vec<Group> {
        self.cell_groups(frame)
    }

    fn roots(&self, frame: usize) -> Vec<Root> {
        self.pointers_in(frame)
    }

    fn object(&self, id: ObjectId) -> Option<Object> {
        self.block_view(id)
    }

    fn object_holding(&self, location: &Location) -> Option<ObjectId> {
        if let Location::Cells(cells) = location { self.rest.heap.block_at(cells.start) } else { None }
    }

    fn follow(&self, id: ObjectId, field: usize) -> Option<ObjectId> {
        self.rest.heap.follow(id, field)
    }

    fn object_count(&self) -> usize {
        self.rest.heap.blocks.len()
    }

    fn object_at(&self, index: usize) -> ObjectId {
        ObjectId(index as u64)
    }

    fn reachable(&self) -> Vec<bool> {
        self.rest.heap.reachable(&self.stack[..self.height])
    }

    fn objects_made(&self) -> u64 {
        self.object_count() as u64
    }

    fn environment(&self, scope: ScopeId) -> Box<dyn Iterator<Item = Entry<'_>> + '_> {
        Box::new(self.code.symbols.scopes.entries(scope).map(|symbol| Entry {
            name: &symbol.name,
            address: symbol.entry(),
            is_variable: matches!(symbol.meaning, Meaning::Variable { .. }),
        }))
    }

    fn top_level_names(&self) -> Vec<&str> {
        let file = self.code.symbols.scopes.entries(self.code.symbols.file_scope).map(|symbol| &*symbol.name);
        file.chain((!self.program().is_bare()).then_some(NULL)).collect()
    }

    fn layout(&self, body: &[usize]) -> Layout {
        self.code.layout(body)
    }

    fn formula(&self, address: usize, name: &str, parts: Vec<formula::Part<'_>>) -> Option<Formula> {
        self.code.formula(address, name, parts)
    }

    fn resolve(&self, frame: usize, name: &str) -> Option<Resolution> {
        self.resolve_name(frame, name)
    }

    fn select(&self, place: &Place, selector: Selector<'_>) -> Result<Place, ValueError> {
        self.select_part(place, selector)
    }

    fn scalar(&self, place: &Place) -> Result<Scalar, ValueError> {
        self.number_in(place).map(Scalar::Integer)
    }

    fn show(&self, place: &Place) -> String {
        self.show_place(place)
    }

    fn table(&self, place: &Place) -> Option<Table<'_>> {
        self.array_table(place)
    }

    fn extent(&self, place: &Place) -> Location {
        let cells = self.typed(place).cells;
        if cells.is_empty() { place.location.clone() } else { Location::Cells(cells) }
    }

    fn fingerprint(&self, location: &Location) -> u64 {
        let mut hasher = DefaultHasher::new();
        for address in self.typed(&Place { location: location.clone(), shape: None }).cells {
            let cell = self.cell_at(address).unwrap_or(self.rest.blank);
            (cell.number(), cell == Cell::FREED).hash(&mut hasher);
        }
        hasher.finish()
    }
}
