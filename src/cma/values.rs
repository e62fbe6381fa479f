//! Variables by name, their parts, and their values by type.

use std::ops::Range;

use super::Cma;
use super::cell::{Cell, Kind};
use super::literal;
use super::objects::Elements;
use super::symbols::{Address, Meaning, Symbols};
use super::types::{CHAR, Type, TypeId};
use crate::machine::view::{Axis, Inspect, Operand, Place, Resolution, Scalar, Selector, Table};
use crate::machine::{Location, ValueError};
use crate::source::text::{self, Suggestion};

/// Cells that one `print` shows, at most.
const BUDGET: usize = 200;
pub const NULL: &str = "NULL";

/// A place as the CMa sees it.
pub struct Typed {
    pub cells: Range<i64>,
    pub of: Option<TypeId>,
}

impl Cma {
    pub(super) fn resolve_name(&self, frame: usize, name: &str) -> Option<Resolution> {
        let Symbols { scopes, file_scope, .. } = &self.code.symbols;
        let scope = self.program().scope_at(self.frame_pc(frame));
        let mut visible = scopes.entries(scope).chain(scopes.entries(*file_scope));
        let Some(symbol) = visible.find(|symbol| &*symbol.name == name) else {
            return (name == NULL).then(|| constant(0, "0".to_owned(), "a constant, which needs no cell"));
        };
        let (address, of) = match symbol.meaning {
            Meaning::Variable { address, of } => (address, of),
            Meaning::Constant(value) => {
                return Some(constant(value.into(), symbol.entry(), "a constant, which needs no cell"));
            }
            Meaning::Function => {
                let function = self.program().routines.iter().skip(1).find(|routine| routine.name == name)?;
                return Some(constant(function.entry as i64, symbol.entry(), "a function, which is a code address"));
            }
        };
        // A frame that is only begun is still at its caller's code.
        let frame = if self.is_entered(frame) { frame } else { self.rest.calls.caller(frame) };
        let fp = self.fp_of(frame);
        let route = match address {
            Address::Global(_) => "a global, which has the same address in every frame".to_owned(),
            Address::Local(j) => format!("FP{j:+} in {}", self.frame_title(frame)),
        };
        Some(Resolution {
            operand: Operand::Place(self.place(address.absolute(fp), of)),
            entry: symbol.entry(),
            route,
            owner: Some(if matches!(address, Address::Global(_)) { 0 } else { frame }),
        })
    }

    /// `fac at 9`.
    pub(super) fn frame_title(&self, frame: usize) -> String {
        format!("{} at {}", self.frame_name(frame), self.fp_of(frame))
    }

    fn place(&self, first: i64, of: TypeId) -> Place {
        let end = first.saturating_add(self.code.symbols.types.cells(of));
        Place { location: Location::Cells(first..end), shape: Some(of.0) }
    }

    pub(super) fn typed(&self, place: &Place) -> Typed {
        match &place.location {
            Location::Cells(cells) => Typed { cells: cells.clone(), of: place.shape.map(TypeId) },
            Location::Object(id) => {
                let single = self.elements(*id).filter(|elements| elements.count == 1);
                Typed { cells: self.rest.heap.cells_of(*id), of: single.map(|single| single.of) }
            }
        }
    }

    /// The elements of an array, or of a block that holds several.
    fn array(&self, place: &Place) -> Option<Elements> {
        match (self.typed(place).of.map(|of| &self.code.symbols.types[of]), &place.location) {
            (Some(&Type::Array { element, length }), _) => Some(Elements { of: element, count: length }),
            (None, Location::Object(id)) => self.elements(*id),
            _ => None,
        }
    }

    /// For a message.
    fn phrase(&self, of: Option<TypeId>) -> String {
        let types = &self.code.symbols.types;
        of.map_or("a cell without a type".to_owned(), |of| format!("a value of type {}", types.name(of)))
    }

    pub(super) fn select_part(&self, place: &Place, selector: Selector<'_>) -> Result<Place, ValueError> {
        match selector {
            Selector::Field(name) => self.field(place, name),
            // `@3->next` reads as well as `@3.next`.
            Selector::Dereference if matches!(place.location, Location::Object(_)) => Ok(place.clone()),
            Selector::Dereference => self.element(place, 0),
            Selector::Index(indices) => indices.iter().try_fold(place.clone(), |array, index| match index.ordinal() {
                Some(index) => self.element(&array, index),
                None => Err(ValueError::Mismatch { it: index.to_string(), wanted: "index" }),
            }),
        }
    }

    fn field(&self, place: &Place, name: &str) -> Result<Place, ValueError> {
        let types = &self.code.symbols.types;
        let Typed { cells, of } = self.typed(place);
        if let Some(field) = of.and_then(|record| types.field(record, name)) {
            return Ok(self.place(cells.start.saturating_add(field.offset), field.of));
        }
        let suggestion = match of {
            Some(of) if types.target(of).is_some() => Suggestion::default().or("a pointer reaches a field with `->`"),
            Some(of) => Suggestion::new(name, types.fields(of).iter().map(|field| &field.name)),
            None => Suggestion::default(),
        };
        Err(ValueError::NoPart { it: self.phrase(of), part: format!("field {}", text::quoted(name)), suggestion })
    }

    /// `place[index]`, of an array or of a pointer.
    fn element(&self, place: &Place, index: i64) -> Result<Place, ValueError> {
        let types = &self.code.symbols.types;
        let Typed { cells, of } = self.typed(place);
        let at = |first: i64, of| self.place(first.saturating_add(index.saturating_mul(types.cells(of))), of);
        if let Some(Elements { of, count }) = self.array(place) {
            let out_of_range = ValueError::IndexRange { index: Scalar::Integer(index), low: 0, high: count - 1 };
            return if (0..count).contains(&index) { Ok(at(cells.start, of)) } else { Err(out_of_range) };
        }
        let first = match place.location {
            Location::Object(_) if of.is_none() => cells.start,
            _ => self.number_in(place)?,
        };
        match of.map(|of| types.target(of)) {
            Some(None) => Err(ValueError::Mismatch { it: self.phrase(of), wanted: "pointer" }),
            Some(Some(_)) if first == 0 => Err(ValueError::NullPointer),
            Some(Some(target)) if types.size(target) > 0 => Ok(at(first, target)),
            _ => Ok(Place { location: Location::cell(first.saturating_add(index)), shape: None }),
        }
    }

    /// An array stands for its address, as in C.
    pub(super) fn number_in(&self, place: &Place) -> Result<i64, ValueError> {
        let Typed { cells, of } = self.typed(place);
        if self.array(place).is_some() {
            return Ok(cells.start);
        }
        if of.is_some_and(|of| !self.code.symbols.types.is_scalar(of)) {
            return Err(ValueError::Mismatch { it: self.phrase(of), wanted: "number" });
        }
        match self.cell_at(cells.start).filter(|_| !cells.is_empty()) {
            None | Some(Cell::FREED) => Err(ValueError::Missing(place.location.clone())),
            Some(cell) => cell.number().ok_or_else(|| ValueError::Undefined { it: self.cell_title(cells.start) }),
        }
    }

    /// A string is no table, nor is an array of three dimensions.
    pub(super) fn array_table(&self, place: &Place) -> Option<Table<'_>> {
        let types = &self.code.symbols.types;
        let axis = |count| Axis { count, index: Box::new(|position: i64| position.to_string()) };
        let first = self.typed(place).cells.start;
        let Elements { of, count } = self.array(place)?;
        match types[of] {
            Type::Char if self.string_at(first, count).is_some() => None,
            Type::Array { element, .. } if matches!(types[element], Type::Array { .. }) => None,
            Type::Array { element, length } => {
                Some(Table { rows: Some(axis(count)), columns: axis(length), first: self.place(first, element) })
            }
            _ => Some(Table { rows: None, columns: axis(count), first: self.place(first, of) }),
        }
    }

    /// One cell, by its type if that is known.
    pub(super) fn value_text(&self, cell: Cell, of: Option<TypeId>) -> String {
        let types = &self.code.symbols.types;
        let by_type = of.filter(|_| cell.is_defined()).and_then(|of| match &types[of] {
            Type::Char => literal::character_text(cell.value),
            Type::Enum(names) => names.iter().find(|each| each.value == cell.value).map(|each| each.name.to_string()),
            Type::Pointer(_) if cell.value == 0 => Some(NULL.to_owned()),
            Type::Pointer(_) if cell.kind == Kind::Code => Some(self.program().routine_name(cell.value as usize)),
            Type::Pointer(_) => self.block_address(cell),
            _ => None,
        });
        by_type.unwrap_or_else(|| cell.to_string())
    }

    /// `@3`, or `@3+1` for an address inside that block.
    pub(super) fn block_address(&self, cell: Cell) -> Option<String> {
        let block = self.rest.heap.pointee(cell)?;
        Some(match i64::from(cell.value) - self.rest.heap.cells_of(block).start {
            0 => block.to_string(),
            offset => format!("{block}+{offset}"),
        })
    }

    /// The text from `first` on in quotes, if a zero ends it within `most` cells.
    pub(super) fn string_at(&self, first: i64, most: i64) -> Option<String> {
        let mut bytes = Vec::new();
        for address in (first..first.saturating_add(most)).take(BUDGET) {
            match self.cell_at(address)?.number()? as u8 {
                0 => return Some(literal::string(&bytes)),
                byte if byte.is_ascii_control() && !byte.is_ascii_whitespace() => return None,
                byte => bytes.push(byte),
            }
        }
        None
    }

    pub(super) fn show_place(&self, place: &Place) -> String {
        let Typed { cells, of } = self.typed(place);
        let mut printer = Printer { machine: self, budget: BUDGET };
        if let Some(elements) = self.array(place) {
            return printer.array(cells.start, elements);
        }
        match (of, &place.location) {
            (_, Location::Object(id)) if cells.is_empty() => format!("<{id} is not allocated yet>"),
            (Some(of), _) => printer.value(cells.start, of) + &printer.behind(cells.start, of).unwrap_or_default(),
            (None, Location::Cells(_)) => printer.cell(cells.start, self.type_at(cells.start)),
            (None, Location::Object(_)) => printer.items(cells, |printer, address| printer.cell(address, None)),
        }
    }

    pub(super) fn type_at(&self, address: i64) -> Option<TypeId> {
        self.name_at(address).and_then(|_| self.label(address).of)
    }
}

fn constant(value: i64, entry: String, route: &str) -> Resolution {
    Resolution { operand: Operand::Value(Scalar::Integer(value)), entry, route: route.to_owned(), owner: None }
}

struct Printer<'a> {
    machine: &'a Cma,
    budget: usize,
}

impl Printer<'_> {
    fn cell(&self, address: i64, of: Option<TypeId>) -> String {
        self.machine.cell_at(address).map_or("<not on the stack>".to_owned(), |cell| self.machine.value_text(cell, of))
    }

    fn items<T>(&mut self, items: impl Iterator<Item = T>, mut show: impl FnMut(&mut Self, T) -> String) -> String {
        let mut shown = Vec::new();
        for item in items {
            let Some(budget) = self.budget.checked_sub(1) else {
                shown.push("…".to_owned());
                break;
            };
            self.budget = budget;
            shown.push(show(self, item));
        }
        format!("{{{}}}", shown.join(", "))
    }

    fn value(&mut self, first: i64, of: TypeId) -> String {
        let machine = self.machine;
        match &machine.code.symbols.types[of] {
            _ if machine.cell_at(first) == Some(Cell::FREED) => Cell::FREED.to_string(),
            &Type::Array { element, length } => self.array(first, Elements { of: element, count: length }),
            Type::Struct(fields) => self.items(fields.iter(), |this, field| {
                format!("{}: {}", field.name, this.value(first.saturating_add(field.offset), field.of))
            }),
            _ => self.cell(first, Some(of)),
        }
    }

    fn array(&mut self, first: i64, Elements { of, count }: Elements) -> String {
        let size = self.machine.code.symbols.types.cells(of);
        let string = (of == CHAR).then(|| self.machine.string_at(first, count)).flatten();
        string.unwrap_or_else(|| {
            self.items(0..count, |this, position| this.value(first.saturating_add(position * size), of))
        })
    }

    /// ` → x = 3`: what the pointer at `address` leads to.
    fn behind(&mut self, address: i64, of: TypeId) -> Option<String> {
        let machine = self.machine;
        let types = &machine.code.symbols.types;
        let target = types.target(of).filter(|&target| types.size(target) > 0)?;
        let pointer = machine.cell_at(address).filter(|cell| cell.is_defined() && !cell.is_null())?;
        let first = i64::from(pointer.value);
        if let Some(string) = (target == CHAR).then(|| machine.string_at(first, i64::MAX)).flatten() {
            return Some(format!(" → {string}"));
        }
        let block =
            machine.rest.heap.pointee(pointer).filter(|&block| machine.rest.heap.cells_of(block).start == first);
        let array = block.and_then(|block| machine.elements(block)).filter(|all| all.of == target && all.count > 1);
        let value = match array {
            Some(elements) if machine.cell_at(first) != Some(Cell::FREED) => self.array(first, elements),
            _ => self.value(first, target),
        };
        let name = machine.target_name(pointer).filter(|_| types.is_scalar(target));
        Some(name.map_or_else(|| format!(" → {value}"), |name| format!(" → {} = {value}", text::clip(&name, 40))))
    }
}
