//! The P-machine's stack, frames and variables as views.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::PMachine;
use super::cell::{Cell, Kind, NIL};
use super::instruction::{Instruction, Op};
use super::names::short_names;
use super::procedures::{DYNAMIC_LINK, STATIC_LINK};
use super::symbols::Meaning;
use super::types::Type;
use super::values::Typed;
use crate::machine::calls::CallStack;
use crate::machine::effect::Effect;
use crate::machine::finding::Finding;
use crate::machine::formula::{Formula, Part};
use crate::machine::program::Program;
use crate::machine::scopes::ScopeId;
use crate::machine::view::{
    self, Compound, Datum, Entry, Frame, Group, Inspect, Link, LinkKind, Object, Place, PointsTo, Register, Resolution,
    Root, Scalar, Selector, Table, Target,
};
use crate::machine::{Location, Machine, ObjectId, ValueError};

/// How far behind a `mst` its `cup` is looked for.
const LOOKAHEAD: usize = 2000;

impl PMachine {
    /// The procedure that the `mst` or `mstf` at `site` prepares for, when it is run in the frame at `caller`.
    pub(super) fn callee_name(&self, site: usize, caller: i64) -> String {
        let Instruction { op, p, q, .. } = self.code.instructions[site];
        let mut open = 0;
        let entry = match op {
            Op::Mstf => self
                .links_from(caller, p as u32)
                .and_then(|bases| self.number_at(bases[bases.len() - 1].checked_add(q)?)),
            _ => self.code.instructions[site..]
                .iter()
                .take(LOOKAHEAD)
                .find(|next| {
                    open += i32::from(matches!(next.op, Op::Mst | Op::Mstf))
                        - i32::from(matches!(next.op, Op::Cup | Op::Cupi));
                    open == 0
                })
                .filter(|call| call.op == Op::Cup)
                .map(|call| call.q),
        };
        entry.map_or("a procedure".to_owned(), |entry| self.program().routine_name(entry as usize))
    }

    fn links(&self, index: usize, is_entered: bool) -> Vec<Link> {
        let link = |kind, offset: i64, frame: &dyn Fn(Option<i64>) -> usize| {
            let cell = self.base_of(index) + offset;
            let found = self.number_at(cell);
            Link { kind, cell: cell as usize, target: Target::checked(found, frame(found), self.base_of(frame(found))) }
        };
        let any_older =
            |found: Option<i64>| found.map_or(0, |address| self.rest.calls.frame_at(address).min(index - 1));
        let mut links = vec![link(LinkKind::Static, STATIC_LINK, &any_older)];
        links.extend(is_entered.then(|| link(LinkKind::Dynamic, DYNAMIC_LINK, &|_| self.rest.calls.caller(index))));
        links
    }
}

impl Inspect for PMachine {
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
            cell("SP", self.height as i64 - 1),
            cell("MP", self.mp as i64),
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
        let Instruction { op, p, q, .. } = *self.code.instructions.get(self.pc)?;
        let address = match op {
            Op::Ind => self.peek(0)?.bits,
            Op::Ldo => q,
            Op::Lod => self.links_from(self.mp as i64, p as u32)?.pop()?.checked_add(q)?,
            Op::Sto | Op::Str | Op::Sro | Op::Dpl | Op::Sli => self.height as i64 - 1,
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
            Kind::Int | Kind::Zero => "int",
            Kind::Real => "real",
            Kind::Bool => "bool",
            Kind::Char => "char",
            Kind::Address => "address",
            Kind::Code => "code",
            Kind::Disposed => "disposed",
            Kind::Undefined | Kind::Any => "undefined",
        };
        Some(Datum { kind, value: cell.scalar() })
    }

    fn cell(&self, address: usize) -> view::Cell {
        let cell = self.cell_at(address as i64).unwrap_or(Cell::UNDEFINED);
        let label = self.label(address as i64);
        let object = self.pointee(cell);
        let text = match (cell.kind, object) {
            (Kind::Code, _) if label.role != view::Role::Organisation => {
                self.program().address_name(cell.bits as usize)
            }
            (_, Some(block)) => match cell.bits - self.rest.heap.cells_of(block).start {
                0 => block.to_string(),
                offset => format!("{block}+{offset}"),
            },
            _ => self.value_text(cell, label.of),
        };
        // An address says little by itself, so it gets the name of the cell that it points to.
        let points_to_variable = cell.kind == Kind::Address && label.of.is_none() && !label.name.contains('.');
        let is_data = matches!(label.role, view::Role::Temporary | view::Role::Variable);
        let target = Some(cell.bits).filter(|&target| points_to_variable && is_data && self.cell_at(target).is_some());
        let target = target.and_then(|target| self.whole_name(target));
        view::Cell { text, short_names: short_names(&label.name), name: label.name, role: label.role, object, target }
    }

    fn calls(&self) -> &CallStack {
        &self.rest.calls
    }

    fn frame(&self, index: usize) -> Frame {
        let program = self.program();
        let calls = &self.rest.calls;
        let base = self.base_of(index);
        let pc = self.frame_pc(index);
        let mut frame = Frame {
            name: program.main_name(),
            base,
            first: base as usize,
            entered: true,
            pc,
            depth: program.routines.first().and_then(|main| main.depth),
            links: Vec::new(),
        };
        if let Some(call) = calls.get(index) {
            let caller = self.number_at(base + DYNAMIC_LINK);
            frame.name = call
                .entry()
                .map_or_else(|| self.callee_name(pc, caller.unwrap_or(0)), |entry| program.routine_name(entry));
            frame.entered = call.entry().is_some();
            frame.depth = call.entry().and_then(|entry| program.routine_at(entry)?.depth);
            frame.links = self.links(index, frame.entered);
        }
        frame
    }

    fn frame_of(&self, address: usize) -> usize {
        self.frame_holding(address as i64)
    }

    fn groups(&self, frame: usize) -> Vec<Group> {
        self.cell_groups(frame)
    }

    fn compound(&self, address: usize) -> Option<Compound> {
        self.compound_at(address)
    }

    fn followed_links(&self) -> Vec<i64> {
        let next = self.code.instructions.get(self.pc).filter(|_| !self.halted());
        let from = next.and_then(|next| match next.op {
            Op::Lod | Op::Lda | Op::Str | Op::Mst | Op::Mstf | Op::Ujo => Some(self.mp as i64),
            Op::Cupi => self.number_at(self.mp as i64 + DYNAMIC_LINK),
            _ => None,
        });
        let mut bases =
            next.zip(from).and_then(|(next, from)| self.links_from(from, next.p as u32)).unwrap_or_default();
        bases.pop();
        bases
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
        self.block_behind(id, field)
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
        let symbols = &self.code.symbols;
        Box::new(symbols.scopes.entries(scope).flat_map(|symbol| {
            let entry = |name| Entry {
                name,
                address: symbol.entry(),
                is_variable: matches!(symbol.meaning, Meaning::Variable(_)),
            };
            match symbol.meaning {
                Meaning::Temporary(_) => Vec::new(),
                Meaning::With(record) => {
                    symbols.types.fields(record.of).iter().map(|field| entry(&*field.name)).collect()
                }
                _ => vec![entry(&*symbol.name)],
            }
        }))
    }

    fn layout(&self, body: &[usize]) -> view::Layout {
        self.code.layout(body)
    }

    fn formula(&self, address: usize, name: &str, parts: Vec<Part<'_>>) -> Option<Formula> {
        self.code.formula(address, name, parts)
    }

    fn resolve(&self, frame: usize, name: &str) -> Option<Resolution> {
        self.resolve_name(frame, name)
    }

    fn select(&self, place: &Place, selector: Selector<'_>) -> Result<Place, ValueError> {
        self.select_part(place, selector)
    }

    fn scalar(&self, place: &Place) -> Result<Scalar, ValueError> {
        let types = &self.code.symbols.types;
        let Typed { cells, of } = self.typed(place);
        let kind = of.map_or(Ok(Kind::Any), |of| {
            types.kind(of).ok_or_else(|| ValueError::Mismatch { it: self.value_of_type(of), wanted: "number" })
        })?;
        let cell = self
            .cell_at(cells.start)
            .filter(|_| !cells.is_empty())
            .ok_or_else(|| ValueError::Missing(place.location.clone()))?;
        let cell = super::arithmetic::coerce(cell, kind, self.rest.rules).unwrap_or(cell);
        cell.scalar().ok_or_else(|| ValueError::Undefined { it: self.cell_title(cells.start) })
    }

    fn text(&self, place: &Place) -> Option<String> {
        let Typed { cells, of } = self.typed(place);
        self.string_at(cells.start, of?)?.collect()
    }

    fn show(&self, place: &Place) -> String {
        self.show_place(place)
    }

    fn table(&self, place: &Place) -> Option<Table<'_>> {
        self.array_table(place)
    }

    fn extent(&self, place: &Place) -> Location {
        let Typed { cells, of } = self.typed(place);
        let elements = of.and_then(|of| match &self.code.symbols.types[of] {
            Type::Dynamic { indices, .. } => self.shape_at(cells.start, indices.len()),
            _ => None,
        });
        if cells.is_empty() {
            place.location.clone()
        } else {
            Location::Cells(elements.map_or(cells, |shape| shape.cells))
        }
    }

    fn fingerprint(&self, location: &Location) -> u64 {
        let mut hasher = DefaultHasher::new();
        let cells = self.typed(&Place { location: location.clone(), shape: None }).cells;
        for address in cells {
            let cell = self.cell_at(address).unwrap_or(self.rest.blank);
            // Storing a zero where `clr` has put one is no change.
            let is_zero = cell == Cell::address(NIL) || (cell.bits == 0 && cell.is_set() && cell.kind != Kind::Address);
            (if is_zero { Cell::ZERO } else { cell }).hash(&mut hasher);
        }
        hasher.finish()
    }
}
