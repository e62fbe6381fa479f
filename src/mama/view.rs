//! The MaMa's stack, frames and variables as views.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::cell::{Cell, Tag};
use super::heap::{Object, Ref};
use super::instruction::Op;
use super::variables::VARIABLE;
use super::{Address, Mama, Variable};
use crate::machine::calls::CallStack;
use crate::machine::effect::Effect;
use crate::machine::finding::Finding;
use crate::machine::formula::{Formula, Part};
use crate::machine::program::Program;
use crate::machine::scopes::ScopeId;
use crate::machine::view::{
    self, Datum, Entry, Frame, Group, Holder, Inspect, Link, LinkKind, Place, PointsTo, Register, Resolution, Role,
    Root, Scalar, Selector, Target,
};
use crate::machine::{Location, Machine, ObjectId, ValueError};

/// Of a very large frame, this many cells at either end serve as roots.
const ROOTS_AT_EACH_END: usize = 100;

pub fn link_name(tag: Tag) -> &'static str {
    match tag {
        Tag::SavedGp => "saved GP",
        Tag::SavedFp => "saved FP",
        _ => "return address",
    }
}

impl Mama {
    /// The variables in scope at a code address, innermost first.
    pub(super) fn variables_at(&self, address: usize) -> impl Iterator<Item = &Variable> {
        self.code.scopes.entries(self.program().scope_at(address))
    }

    /// The cell that (L, 0) stands for in an entered frame.
    pub(super) fn origin(&self, frame: usize) -> i64 {
        self.calls.get(frame).map_or(0, |call| i64::from(call.entry_height)) - 1
    }

    pub(super) fn frame_pc(&self, frame: usize) -> usize {
        // Halfway through `update` or `targ`, the caller already has the machine back.
        let has_returned = self.half_done.as_ref().is_some_and(|half| half.parts[half.done - 1].op == Op::Popenv);
        self.calls.pc_of(frame, if has_returned { self.registers.pc } else { self.pc() - usize::from(self.halted()) })
    }

    /// A waiting frame's GP is saved in the frame above it.
    pub(super) fn gp_of(&self, frame: usize) -> Ref {
        let saved = self.calls.get(frame + 1).and_then(|above| self.cell_at((above.base as usize).checked_sub(2)?));
        saved.filter(|cell| cell.tag == Tag::SavedGp).map_or(self.registers.gp, |cell| Ref(cell.value as u32))
    }

    /// The closure whose code runs in the frame. `eval` leaves it under the frame.
    fn closure_of(&self, frame: usize) -> Option<ObjectId> {
        let call = self.calls.get(frame)?;
        let cell = self.cell_at((call.base as usize).checked_sub(3)?)?;
        let &Object::Closure { cp, running: true, .. } = self.heap.get(cell.points_to()?)? else { return None };
        self.id_of(cell).filter(|_| call.entry() == Some(cp as usize))
    }

    pub(super) fn cell_name(&self, address: usize) -> Option<String> {
        // A part of an instruction leaves its intermediate result on top, where a variable was.
        if self.half_done.is_some() && address + 1 == self.registers.height {
            return None;
        }
        let frame = self.frame_of(address);
        let call = self.calls.get(frame);
        let is_entered = call.is_none_or(|call| call.entry().is_some());
        let owner = if is_entered { frame } else { self.calls.caller(frame) };
        let position = address as i64 - self.origin(owner);
        let is_here = |variable: &&Variable| match variable.address {
            Address::Local(i) => i64::from(i) == position,
            Address::Absolute(absolute) => absolute as usize == address,
            Address::Global(_) => false,
        };
        let variable = self.variables_at(self.frame_pc(owner)).find(is_here);
        let argument = || {
            (is_entered && position <= 0 && call.is_some_and(|call| address > call.base as usize))
                .then(|| format!("argument {}", 1 - position))
        };
        let result = || {
            self.printer.as_ref().filter(|printer| printer.result_cell == Some(address)).map(|_| "result".to_owned())
        };
        variable.map(|variable| variable.name.to_string()).or_else(argument).or_else(result)
    }

    pub(super) fn id_of(&self, cell: Cell) -> Option<ObjectId> {
        cell.points_to().map(|reference| self.heap.id(reference))
    }

    /// The cell's content in a word or two.
    pub(super) fn cell_text(&self, cell: Cell) -> String {
        match (cell.tag, cell.points_to()) {
            (Tag::Reference, Some(reference)) => self.brief(reference),
            (_, Some(reference)) => self.heap.id(reference).to_string(),
            (Tag::Reference | Tag::SavedGp, None) => "-1".to_owned(),
            (Tag::ReturnAddress, _) => {
                let label = self.program().label(cell.value as usize);
                label.map_or_else(|| cell.value.to_string(), |label| format!("{} {label}", cell.value))
            }
            _ => cell.value.to_string(),
        }
    }
}

impl Inspect for Mama {
    fn program(&self) -> &Program {
        &self.code.program
    }

    fn pc(&self) -> usize {
        self.half_done.as_ref().map_or(self.registers.pc, |half| half.address)
    }

    fn registers(&self) -> Vec<Register> {
        let gp = self.id_of(Cell::reference(self.registers.gp)).map_or(-1, |id| id.0 as i64);
        vec![
            Register { name: "PC", value: self.registers.pc as i64, points_to: PointsTo::Code },
            Register { name: "SP", value: self.registers.height as i64 - 1, points_to: PointsTo::Cell },
            Register { name: "FP", value: self.registers.frame_height as i64 - 1, points_to: PointsTo::Cell },
            Register { name: "GP", value: gp, points_to: PointsTo::Object },
        ]
    }

    fn effect(&self) -> Option<Effect> {
        if self.pc() == self.code.print_address() {
            return self.print_effect();
        }
        let part = self.half_done.as_ref().and_then(|half| half.parts.get(half.done));
        self.effect_of(*part.or(self.code.instructions.get(self.registers.pc))?)
    }

    fn part_effect(&self) -> Option<Effect> {
        self.next_parts()
            .filter(|_| self.half_done.is_none())
            .map_or_else(|| self.effect(), |next| self.effect_of(next.parts[0]))
    }

    fn findings(&self) -> &[Finding] {
        self.code.findings()
    }

    fn copy_source(&self) -> Option<Location> {
        let next = self.code.instructions.get(self.pc())?;
        let sp = self.registers.height as i64 - 1;
        match next.op {
            Op::Pushloc => Some(Location::cell(sp - next.operand)),
            Op::Pushabs => Some(Location::cell(next.operand)),
            Op::Slide | Op::Return | Op::Popenv => Some(Location::cell(sp)),
            Op::Pushglob => self.id_of(Cell::reference(self.registers.gp)).map(Location::Object),
            Op::Getbasic | Op::Get | Op::Rewrite | Op::Update => self.id_of(self.peek(0)?).map(Location::Object),
            _ => None,
        }
    }

    fn height(&self) -> usize {
        self.registers.height
    }

    fn datum(&self, address: i64) -> Option<Datum> {
        let cell = self.cell_at(usize::try_from(address).ok()?)?;
        let number = self.id_of(cell).map_or(-1, |id| id.0 as i64);
        let (kind, value) = match cell.tag {
            Tag::Plain => ("int", cell.value),
            Tag::Reference => ("ref", number),
            Tag::SavedGp => ("gp", number),
            Tag::SavedFp => ("fp", cell.value),
            Tag::ReturnAddress => ("code", cell.value),
        };
        Some(Datum { kind, value: Some(Scalar::Integer(value)) })
    }

    fn cell(&self, address: usize) -> view::Cell {
        let Some(cell) = self.cell_at(address) else { return view::Cell::default() };
        let (name, role) = match cell.tag {
            Tag::Plain | Tag::Reference => {
                self.cell_name(address).map_or_else(Default::default, |name| (name, Role::Variable))
            }
            link => (link_name(link).to_owned(), Role::Organisation),
        };
        let short_names = match (cell.tag, name.strip_prefix("argument ")) {
            (Tag::ReturnAddress, _) => vec!["return addr.".to_owned(), "return".to_owned()],
            (Tag::SavedGp, _) => vec!["GP".to_owned()],
            (Tag::SavedFp, _) => vec!["FP".to_owned()],
            (_, number) => number.map(|number| format!("arg {number}")).into_iter().collect(),
        };
        view::Cell { text: self.cell_text(cell), name, short_names, role, object: self.id_of(cell), target: None }
    }

    fn calls(&self) -> &CallStack {
        &self.calls
    }

    fn frame(&self, index: usize) -> Frame {
        let program = self.program();
        let call = self.calls.get(index);
        let base = call.map_or(-1, |call| i64::from(call.base));
        let pc = self.frame_pc(index);
        let callee = || program.lines.get(pc).and_then(|mark| mark.note.as_deref()).unwrap_or("a call").to_owned();
        let name = call.map_or_else(
            || program.main_name(),
            |call| call.entry().map_or_else(callee, |entry| program.routine_name(entry)),
        );
        let below = self.calls.get(index.wrapping_sub(1)).map_or(-1, |below| i64::from(below.base));
        let saved_fp = call.map(|call| (call.base as usize).saturating_sub(1)).map(|cell| {
            let found = self.cell_at(cell).filter(|cell| cell.tag == Tag::SavedFp).map(|cell| cell.value);
            Link { kind: LinkKind::Dynamic, cell, target: Target::checked(found, index - 1, below) }
        });
        let entered = call.is_none_or(|call| call.entry().is_some());
        Frame {
            name,
            base,
            first: (base - 2).max(0) as usize,
            entered,
            pc,
            depth: None,
            links: saved_fp.into_iter().collect(),
        }
    }

    fn frame_of(&self, address: usize) -> usize {
        self.calls.frame_at(address as i64 + 2).min(self.frame_count() - 1)
    }

    fn groups(&self, frame: usize) -> Vec<Group> {
        let links = |base: usize| Group {
            cells: base.saturating_sub(2)..base + 1,
            name: "links".to_owned(),
            is_organisation: true,
        };
        self.calls.get(frame).map(|call| links(call.base as usize)).into_iter().collect()
    }

    fn roots(&self, frame: usize) -> Vec<Root> {
        let cells = self.frame_cells(frame);
        let low = cells.start..cells.end.min(cells.start + ROOTS_AT_EACH_END);
        let high = low.end.max(cells.end.saturating_sub(ROOTS_AT_EACH_END))..cells.end;
        let on_stack =
            low.chain(high).filter(|&address| self.stack[address].tag == Tag::Reference).filter_map(|address| {
                let name = self.cell_name(address);
                let holder = if name.is_some() { Holder::Variable } else { Holder::Temporary };
                let name = name.map_or_else(|| format!("S[{address}]"), |name| name.replace("argument ", "arg"));
                Some(Root { name, object: self.id_of(self.stack[address])?, holder })
            });
        let root = |name: &str, object, holder| Root { name: name.to_owned(), object, holder };
        let running = self.closure_of(frame).map(|object| root("running", object, Holder::Running));
        let is_entered = self.calls.get(frame).is_none_or(|call| call.entry().is_some());
        let gp = self.id_of(Cell::reference(self.gp_of(frame))).filter(|_| is_entered);
        let gp = gp.map(|object| root("GP", object, Holder::Register));
        // They are no longer on the stack, but a lazy result is still made from them.
        let departed = self.departed.iter().rev().filter(|_| frame == 0 && self.is_printing()).take(ROOTS_AT_EACH_END);
        let result = self.printer.as_ref().and_then(|printer| self.id_of(self.cell_at(printer.result_cell?)?));
        let departed = departed
            .filter(|variable| Some(variable.object) != result)
            .map(|variable| root(&format!("({})", variable.name), variable.object, Holder::Variable));
        running.into_iter().chain(gp).chain(on_stack).chain(departed).collect()
    }

    fn object(&self, id: ObjectId) -> Option<view::Object> {
        self.object_view(self.heap.find(id)?)
    }

    fn object_holding(&self, location: &Location) -> Option<ObjectId> {
        if let Location::Object(id) = location { Some(*id) } else { None }
    }

    fn follow(&self, id: ObjectId, field: usize) -> Option<ObjectId> {
        let &Object::Cons { head, tail } = self.heap.get(self.heap.find(id)?)? else { return None };
        [head, tail].get(field).map(|&target| self.heap.id(target))
    }

    fn object_count(&self) -> usize {
        self.heap.objects.len()
    }

    fn object_at(&self, index: usize) -> ObjectId {
        self.heap.id(Ref(index as u32))
    }

    fn reachable(&self) -> Vec<bool> {
        self.live_objects()
    }

    fn objects_made(&self) -> u64 {
        self.heap.made()
    }

    fn environment(&self, scope: ScopeId) -> Box<dyn Iterator<Item = Entry<'_>> + '_> {
        Box::new(self.code.scopes.entries(scope).map(|variable| Entry {
            name: &variable.name,
            address: variable.address.to_string(),
            is_variable: true,
        }))
    }

    fn top_level_names(&self) -> Vec<&str> {
        self.code.top_level().map(|variable| &*variable.name).collect()
    }

    fn layout(&self, body: &[usize]) -> view::Layout {
        self.code.layout(body)
    }

    fn formula(&self, address: usize, name: &str, parts: Vec<Part<'_>>) -> Option<Formula> {
        self.code.formula(address, name).filter(|_| parts.is_empty())
    }

    fn resolve(&self, frame: usize, name: &str) -> Option<Resolution> {
        self.resolve_name(frame, name)
    }

    fn select(&self, place: &Place, selector: Selector<'_>) -> Result<Place, ValueError> {
        self.select_part(place, selector).map(|part| Place { location: Location::Object(part), shape: None })
    }

    fn scalar(&self, place: &Place) -> Result<Scalar, ValueError> {
        let cell = self.content(place)?;
        match cell.points_to().and_then(|reference| self.heap.get(reference)) {
            None => Ok(Scalar::Integer(if cell.tag == Tag::SavedGp { -1 } else { cell.value })),
            Some(&Object::Basic(value)) => Ok(Scalar::Integer(value)),
            Some(Object::Closure { .. }) => Err(ValueError::Unevaluated { it: self.describe(cell) }),
            Some(_) => Err(ValueError::Mismatch { it: self.describe(cell), wanted: "number" }),
        }
    }

    fn show(&self, place: &Place) -> String {
        self.content(place).map_or_else(|reason| format!("<{reason}>"), |cell| self.show_cell(cell))
    }

    fn extent(&self, place: &Place) -> Location {
        let object = self.content(place).ok().and_then(|cell| self.id_of(cell)).filter(|_| place.shape == VARIABLE);
        object.map_or_else(|| place.location.clone(), Location::Object)
    }

    fn fingerprint(&self, location: &Location) -> u64 {
        let mut hasher = DefaultHasher::new();
        let id = |reference: Ref| self.id_of(Cell::reference(reference));
        match location {
            Location::Cells(cells) => {
                cells.clone().for_each(|address| format!("{:?}", self.datum(address)).hash(&mut hasher))
            }
            Location::Object(object) => match self.heap.find(*object).and_then(|reference| self.heap.get(reference)) {
                Some(&Object::Closure { cp, gp, .. }) => (0, cp, id(gp)).hash(&mut hasher),
                Some(&Object::Function { cp, ap, gp }) => (1, cp, id(ap), id(gp)).hash(&mut hasher),
                Some(&Object::Cons { head, tail }) => (2, id(head), id(tail)).hash(&mut hasher),
                Some(&Object::Vector(vector)) => {
                    self.heap.items(vector).iter().for_each(|&item| id(item).hash(&mut hasher))
                }
                leaf => format!("{leaf:?}").hash(&mut hasher),
            },
        }
        hasher.finish()
    }
}
