//! Variables by name, their parts, and their values by type.

use super::PMachine;
use super::cell::{Cell, Kind};
use super::procedures::STATIC_LINK;
use super::symbols::{Meaning, Storage, Symbol, Variable, descriptor};
use super::types::{Bounds, CHAR, INTEGER, Type, TypeId, same_name};
use super::variants::Presence;
use crate::machine::view::{Axis, Inspect, Operand, Place, Resolution, Scalar, Selector, Table};
use crate::machine::{Location, ValueError};
use crate::source::text::{self, Suggestion, count};

/// Cells that one `print` shows, at most.
const BUDGET: usize = 200;

impl Symbol {
    /// As the lecture writes it: the relative address or the label, and the nesting depth.
    pub(super) fn entry(&self) -> String {
        match self.meaning {
            Meaning::Variable(Variable { offset, storage: Storage::Bound { cell, by_reference: false }, .. }) => {
                format!("({},{})", offset + cell, self.depth)
            }
            Meaning::Variable(variable) | Meaning::Temporary(variable) | Meaning::With(variable) => {
                format!("({},{})", variable.offset, self.depth)
            }
            Meaning::Constant(value) => value.to_string(),
            Meaning::Procedure => format!("({},{})", self.name, self.depth),
        }
    }
}

impl PMachine {
    /// The frames that following `p` static links from `frame` leads through, `frame` first.
    pub(super) fn links_from(&self, frame: i64, p: u32) -> Option<Vec<i64>> {
        let mut bases = vec![frame];
        for _ in 0..p {
            bases.push(self.number_at(bases[bases.len() - 1].checked_add(STATIC_LINK)?)?);
        }
        Some(bases)
    }

    pub(super) fn number_at(&self, address: i64) -> Option<i64> {
        self.cell_at(address)
            .filter(|cell| matches!(cell.kind, Kind::Address | Kind::Int | Kind::Code))
            .map(|cell| cell.bits)
    }

    pub(super) fn resolve_name(&self, frame: usize, name: &str) -> Option<Resolution> {
        let types = &self.code.symbols.types;
        let pc = self.frame_pc(frame);
        let symbol =
            self.code.symbols.scopes.entries(self.program().scope_at(pc)).find(|symbol| match symbol.meaning {
                Meaning::With(record) => types.field(record.of, name).is_some(),
                _ => same_name(&symbol.name, name),
            })?;
        let variable = match symbol.meaning {
            Meaning::Variable(variable) | Meaning::With(variable) => variable,
            Meaning::Constant(value) => {
                let route = "a constant, which needs no cell".to_owned();
                return Some(Resolution {
                    operand: Operand::Value(value.scalar()?),
                    entry: symbol.entry(),
                    route,
                    owner: None,
                });
            }
            Meaning::Procedure => return self.result_named(frame, symbol),
            Meaning::Temporary(_) => return None,
        };
        let depth = self.program().routine_at(pc)?.depth?;
        let bases = self.links_from(self.base_of(frame), depth.checked_sub(symbol.depth)?)?;
        let base = bases[bases.len() - 1];
        let cell = base + variable.offset;
        // A parameter that has not been passed yet leads to no cell.
        let target = self.number_at(cell).unwrap_or(super::cell::NIL);
        let first = match variable.storage {
            Storage::Direct => cell,
            Storage::Described(dimensions) => cell + descriptor::size(dimensions),
            Storage::Reference => target,
            Storage::Bound { cell: bound, by_reference } => (if by_reference { target } else { cell }) + bound,
        };
        let field = types.field(variable.of, name).filter(|_| matches!(symbol.meaning, Meaning::With(_)));
        let place =
            field.map_or_else(|| self.place(first, variable.of), |field| self.place(first + field.offset, field.of));
        let way: Vec<String> = bases.iter().take(12).map(|&base| self.frame_title(base)).collect();
        let mut route = format!("{} from depth {depth}: {}", count(bases.len() - 1, "static link"), way.join(" → "));
        if variable.storage == Storage::Reference {
            route += &format!(", where S[{cell}] holds its address");
        }
        Some(Resolution {
            operand: Operand::Place(place),
            entry: symbol.entry(),
            route,
            owner: Some(self.frame_holding(base)),
        })
    }

    /// Inside a function, its name stands for its result.
    fn result_named(&self, frame: usize, function: &Symbol) -> Option<Resolution> {
        let routine = self.program().routine_at(self.frame_pc(frame))?;
        let is_own = same_name(&routine.name, &function.name) && !same_name(&function.name, "result");
        is_own.then(|| self.resolve_name(frame, "result"))?.filter(|result| result.owner == Some(frame))
    }

    /// `q at 5`.
    pub(super) fn frame_title(&self, base: i64) -> String {
        let frame = self.frame_holding(base);
        if self.base_of(frame) == base {
            format!("{} at {base}", self.frame(frame).name)
        } else {
            format!("no frame, at {base}")
        }
    }

    pub(super) fn value_of_type(&self, of: TypeId) -> String {
        format!("a value of type {}", self.code.symbols.types.name(of))
    }

    fn place(&self, first: i64, of: TypeId) -> Place {
        Place {
            location: Location::Cells(first..first.saturating_add(self.code.symbols.types.size(of))),
            shape: Some(of.0),
        }
    }

    pub(super) fn typed(&self, place: &Place) -> Typed {
        match &place.location {
            Location::Cells(cells) => Typed { cells: cells.clone(), of: place.shape.map(TypeId) },
            Location::Object(id) => Typed { cells: self.rest.heap.cells_of(*id), of: self.block_type(*id) },
        }
    }

    pub(super) fn select_part(&self, place: &Place, selector: Selector<'_>) -> Result<Place, ValueError> {
        let types = &self.code.symbols.types;
        let Typed { cells, of } = self.typed(place);
        let it = of.map_or("a cell without a type".to_owned(), |of| self.value_of_type(of));
        match (selector, of) {
            (Selector::Field(name), Some(string)) if types.capacity(string).is_some() && same_name(name, "length") => {
                Ok(self.place(cells.start, INTEGER))
            }
            (Selector::Field(name), Some(record)) => match types.field(record, name) {
                Some(field) if self.presence(cells.start, field) == Presence::Inactive => {
                    Err(ValueError::no_part(it, format!("field `{name}` now, because that variant is not active")))
                }
                Some(field) => Ok(self.place(cells.start + field.offset, field.of)),
                None => Err(ValueError::NoPart {
                    it,
                    part: format!("field `{name}`"),
                    suggestion: Suggestion::new(name, types.fields(record).iter().map(|field| &field.name)),
                }),
            },
            (Selector::Dereference, _) => match (self.scalar(place)?, of.map(|of| &types[of])) {
                (Scalar::Nil, _) => Err(ValueError::NilPointer),
                (Scalar::Integer(address), Some(Type::Pointer(target))) => Ok(self.place(address, *target)),
                (Scalar::Integer(address), None) => Ok(Place { location: Location::cell(address), shape: None }),
                _ => Err(ValueError::Mismatch { it, wanted: "pointer" }),
            },
            (Selector::Index(indices), Some(array)) => self.index(cells.start, array, indices),
            (Selector::Index(&[Scalar::Integer(offset)]), None) if (0..cells.end - cells.start).contains(&offset) => {
                Ok(Place { location: Location::cell(cells.start + offset), shape: None })
            }
            _ => Err(ValueError::no_part(it, "such part")),
        }
    }

    fn index(&self, mut first: i64, mut of: TypeId, mut indices: &[Scalar]) -> Result<Place, ValueError> {
        let types = &self.code.symbols.types;
        while !indices.is_empty() {
            let (dimensions, element) = match &types[of] {
                Type::Array { bounds, element, .. } => (vec![*bounds], *element),
                Type::String { capacity } => {
                    first += 1;
                    (vec![Bounds { low: 1, high: *capacity }], CHAR)
                }
                Type::Dynamic { indices, element } => {
                    let shape = self.shape_at(first, indices.len()).ok_or(ValueError::NoDescriptor)?;
                    first = shape.cells.start;
                    (shape.bounds, *element)
                }
                _ => return Err(ValueError::Mismatch { it: self.value_of_type(of), wanted: "array" }),
            };
            let (used, rest) =
                indices.split_at_checked(dimensions.len()).ok_or(ValueError::IndexCount(dimensions.len()))?;
            let mut position = 0;
            for (index, bounds) in used.iter().zip(dimensions) {
                let value = index.ordinal().filter(|&value| bounds.contains(value));
                let value =
                    value.ok_or(ValueError::IndexRange { index: *index, low: bounds.low, high: bounds.high })?;
                position = position * bounds.count() + value - bounds.low;
            }
            first += position * types.size(element);
            of = element;
            indices = rest;
        }
        Ok(self.place(first, of))
    }

    /// A text is no table, nor is an array of three dimensions.
    pub(super) fn array_table(&self, place: &Place) -> Option<Table<'_>> {
        let types = &self.code.symbols.types;
        let Typed { cells, of } = self.typed(place);
        let axis = |index: TypeId, bounds: Bounds| Axis {
            count: bounds.count(),
            index: Box::new(move |position| types.ordinal_text(index, bounds.low + position)),
        };
        let mut element = of?;
        let mut first = cells.start;
        let mut axes = Vec::new();
        if let Type::Dynamic { indices, element: inner } = &types[element] {
            let shape = self.shape_at(first, indices.len())?;
            axes.extend(indices.iter().zip(shape.bounds).map(|(&index, bounds)| axis(index, bounds)));
            first = shape.cells.start;
            element = *inner;
        }
        while let Type::Array { index, bounds, element: inner, .. } = &types[element] {
            axes.push(axis(*index, *bounds));
            element = *inner;
        }
        let columns = axes.pop().filter(|_| axes.len() < 2)?;
        let first = self.place(first, element);
        let is_text = element == CHAR && axes.is_empty() && self.show_place(place).starts_with('\'');
        (!is_text).then(|| Table { rows: axes.pop(), columns, first })
    }

    /// One cell, by its type if that is known.
    pub(super) fn value_text(&self, cell: Cell, of: Option<TypeId>) -> String {
        let types = &self.code.symbols.types;
        let cell = of
            .and_then(|of| types.kind(of))
            .and_then(|kind| super::arithmetic::coerce(cell, kind, self.rest.rules))
            .unwrap_or(cell);
        match (cell.kind, of, self.pointee(cell)) {
            (Kind::Int, Some(of), _) => types.ordinal_text(of, cell.bits),
            (_, Some(_), Some(block)) => block.to_string(),
            _ => cell.to_string(),
        }
    }

    pub(super) fn show_place(&self, place: &Place) -> String {
        let Typed { cells, of } = self.typed(place);
        let mut printer = Printer { machine: self, budget: BUDGET };
        match (of, &place.location) {
            (_, Location::Object(id)) if cells.is_empty() => format!("<{id} is not allocated yet>"),
            (Some(of), _) => {
                let target = self.select_part(place, Selector::Dereference).ok().map(|target| self.typed(&target));
                let target =
                    target.and_then(|target| Some(format!(" → {}", printer.value(target.cells.start, target.of?))));
                printer.value(cells.start, of) + &target.unwrap_or_default()
            }
            (None, Location::Cells(_)) => {
                printer.cell(cells.start, self.cell_at(cells.start).and_then(|_| self.label(cells.start).of))
            }
            (None, Location::Object(_)) => printer.items(cells, |printer, address| printer.cell(address, None)),
        }
    }
}

pub struct Typed {
    pub cells: std::ops::Range<i64>,
    pub of: Option<TypeId>,
}

struct Printer<'a> {
    machine: &'a PMachine,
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
        format!("({})", shown.join(", "))
    }

    fn value(&mut self, first: i64, of: TypeId) -> String {
        let machine = self.machine;
        match &machine.code.symbols.types[of] {
            Type::Array { bounds, element, .. } => self.array(first, &[*bounds], *element),
            Type::Dynamic { indices, element } => match machine.shape_at(first, indices.len()) {
                Some(shape) => self.array(shape.cells.start, &shape.bounds, *element),
                None => "<not allocated yet>".to_owned(),
            },
            Type::Record(fields) => {
                let present = fields.iter().filter(|field| machine.presence(first, field) != Presence::Inactive);
                self.items(present, |this, field| match machine.presence(first, field) {
                    Presence::Active => format!("{}: {}", field.name, this.value(first + field.offset, field.of)),
                    _ => format!("{}: ?", field.name),
                })
            }
            Type::String { .. } | Type::Set { .. } => machine.whole_text(first, of),
            Type::Routine(_) if machine.cell_at(first) == Some(Cell::ZERO) => "nil".to_owned(),
            Type::Routine(_) => match (machine.number_at(first), machine.number_at(first + 1)) {
                (Some(code), Some(link)) => {
                    format!(
                        "{}, whose static predecessor is {}",
                        machine.program().routine_name(code as usize),
                        machine.frame_title(link)
                    )
                }
                _ => "?".to_owned(),
            },
            _ => self.cell(first, Some(of)),
        }
    }

    fn array(&mut self, first: i64, dimensions: &[Bounds], element: TypeId) -> String {
        let Some((bounds, inner)) = dimensions.split_first() else { return self.value(first, element) };
        let character =
            |offset| self.machine.cell_at(first + offset).filter(|cell| cell.kind == Kind::Char).map(Cell::as_char);
        let is_short_text = inner.is_empty() && element == CHAR && bounds.count() <= BUDGET as i64;
        if let Some(text) =
            is_short_text.then(|| (0..bounds.count()).map(character).collect::<Option<String>>()).flatten()
        {
            return format!("'{}'", text::printable(&text));
        }
        let size = inner
            .iter()
            .fold(self.machine.code.symbols.types.size(element), |size, bounds| size.saturating_mul(bounds.count()));
        self.items(0..bounds.count(), |this, position| this.array(first + position * size, inner, element))
    }
}
