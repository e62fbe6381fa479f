//! Names for the cells of a frame: links, parameters, variables, descriptor fields, array elements and record fields.

use std::ops::Range;

use super::PMachine;
use super::compounds::Whole;
use super::dialect::Dialect;
use super::instruction::Op;
use super::procedures::LINK_CELLS;
use super::symbols::{Meaning, Storage, Symbol, Variable, descriptor};
use super::types::{Bounds, CHAR, Field, INTEGER, Type, TypeId};
use super::variants::{MARKER_NAME, Presence};
use crate::machine::Machine;
use crate::machine::view::{Group, Inspect, Role};

const LINK_NAMES: [&str; LINK_CELLS] = ["result", "static link", "dynamic link", "saved EP", "return address"];
const LONGEST_NAME: usize = 200;
/// Each costs a search of the frame's names, and no pane has more rows.
const MOST_COMPOUND_GROUPS: usize = 100;

/// What is known about one cell.
#[derive(Default)]
pub struct Label {
    pub name: String,
    pub role: Role,
    pub of: Option<TypeId>,
    pub whole: Option<Whole>,
}

/// A run of cells that one variable owns.
struct Stretch<'a> {
    cells: Range<i64>,
    symbol: &'a Symbol,
    variable: Variable,
    part: Part,
}

enum Part {
    Value,
    Address,
    Descriptor {
        dimensions: i64,
    },
    /// The elements of the dynamic array with this descriptor.
    Elements(Shape),
}

/// A dynamic array as its descriptor has it now.
pub struct Shape {
    pub cells: Range<i64>,
    pub bounds: Vec<Bounds>,
}

impl PMachine {
    pub(super) fn base_of(&self, frame: usize) -> i64 {
        self.rest.calls.get(frame).map_or(0, |call| call.base.into())
    }

    /// A halted machine is still at its last instruction.
    pub(super) fn frame_pc(&self, frame: usize) -> usize {
        self.rest.calls.pc_of(frame, self.pc - usize::from(self.halted()))
    }

    pub(super) fn frame_holding(&self, address: i64) -> usize {
        self.rest.calls.frame_at(address).min(self.frame_count() - 1)
    }

    /// `None` if the descriptor is not filled in yet.
    pub(super) fn shape_at(&self, descriptor: i64, dimensions: usize) -> Option<Shape> {
        let number = |cell: i64| {
            self.cell_at(descriptor.checked_add(cell)?).filter(|cell| cell.scalar().is_some()).map(|cell| cell.bits)
        };
        let first = number(descriptor::FICTITIOUS_START)?.checked_add(number(descriptor::SUBTRACTED)?)?;
        let bounds = |j| {
            Some(Bounds { low: number(descriptor::lower_bound(j))?, high: number(descriptor::lower_bound(j) + 1)? })
        };
        let bounds = (1..=dimensions as i64).map(bounds).collect::<Option<_>>()?;
        Some(Shape { cells: first..first.checked_add(number(descriptor::SIZE)?)?, bounds })
    }

    /// The names that the frame itself declares.
    fn own_symbols(&self, frame: usize) -> impl Iterator<Item = &Symbol> {
        let symbols = &self.code.symbols;
        let pc = self.frame_pc(frame);
        let is_begun = self.rest.calls.get(frame).is_some_and(|call| call.entry().is_none());
        let scope =
            if is_begun { symbols.callees.get(&pc).copied().unwrap_or_default() } else { self.program().scope_at(pc) };
        let depth = self.program().routine_at(pc).and_then(|routine| routine.depth);
        symbols.scopes.entries(scope).take_while(move |symbol| is_begun || Some(symbol.depth) == depth)
    }

    fn stretches(&self, frame: usize) -> impl Iterator<Item = Stretch<'_>> {
        let types = &self.code.symbols.types;
        let base = self.base_of(frame);
        self.own_symbols(frame)
            .flat_map(move |symbol| {
                let (Meaning::Variable(variable) | Meaning::Temporary(variable) | Meaning::With(variable)) =
                    symbol.meaning
                else {
                    return [None, None];
                };
                let first = base + variable.offset;
                let stretch =
                    |first: i64, size: i64, part| Some(Stretch { cells: first..first + size, symbol, variable, part });
                let descriptor =
                    |dimensions| stretch(first, descriptor::size(dimensions), Part::Descriptor { dimensions });
                match (variable.storage, &types[variable.of]) {
                    (Storage::Bound { .. }, _) => [None, None],
                    (Storage::Reference, _) => [stretch(first, 1, Part::Address), None],
                    (Storage::Described(k), _) => {
                        [descriptor(k), stretch(first + descriptor::size(k), types.size(variable.of), Part::Value)]
                    }
                    (Storage::Direct, Type::Dynamic { indices, .. }) => {
                        // Until `movd` has run, the descriptor points at the caller's elements.
                        let own = self.shape_at(first, indices.len()).filter(|shape| shape.cells.start > first);
                        let own = own.filter(|_| matches!(symbol.meaning, Meaning::Variable(_)));
                        let elements = own.map(|shape| Stretch {
                            cells: shape.cells.clone(),
                            symbol,
                            variable,
                            part: Part::Elements(shape),
                        });
                        [descriptor(indices.len() as i64), elements]
                    }
                    (Storage::Direct, _) => [stretch(first, types.size(variable.of), Part::Value), None],
                }
            })
            .flatten()
    }

    pub(super) fn label(&self, address: i64) -> Label {
        if let Some(block) = self.rest.heap.block_at(address) {
            let of = self.block_type(block);
            let offset = address - self.rest.heap.cells_of(block).start;
            return of.map_or_else(Label::default, |of| self.part_label(block.to_string(), of, offset, address));
        }
        let frame = self.frame_holding(address);
        let offset = address - self.base_of(frame);
        let stretch = self.stretches(frame).find(|stretch| stretch.cells.contains(&address));
        if let Some(name) = LINK_NAMES.get(offset as usize).filter(|_| self.has_links(frame)) {
            let role = if offset == 1 && frame > 0 { Role::StaticLink } else { Role::Organisation };
            return Label { name: (*name).to_owned(), role, of: stretch.map(|result| result.variable.of), whole: None };
        }
        let Some(Stretch { cells, symbol, variable, part }) = stretch else {
            if self.spare_cells(frame).is_some_and(|spare| spare.contains(&address)) {
                return Label { role: Role::Organisation, ..Label::default() };
            }
            let is_parameter = self.rest.calls.get(frame).is_some_and(|call| address < call.entry_height.into());
            let name =
                if is_parameter { format!("parameter {}", offset + 1 - LINK_CELLS as i64) } else { String::new() };
            return Label {
                name,
                role: if is_parameter { Role::Variable } else { Role::Temporary },
                of: None,
                whole: None,
            };
        };
        let name = symbol.name.to_string();
        let within = address - cells.start;
        match part {
            Part::Value => self.part_label(name, variable.of, within, address),
            Part::Address if matches!(symbol.meaning, Meaning::With(_)) => {
                Label { name, role: Role::Variable, of: None, whole: None }
            }
            Part::Address => Label { name: format!("var {name}"), role: Role::Variable, of: None, whole: None },
            Part::Descriptor { dimensions } => {
                let names_it = |symbol: &&Symbol| {
                    let bound = Storage::Bound { cell: within, by_reference: false };
                    matches!(symbol.meaning, Meaning::Variable(other) if other.offset == variable.offset && other.storage == bound)
                };
                let alias =
                    self.own_symbols(frame).find(names_it).map_or(String::new(), |bound| format!(" = {}", bound.name));
                Label {
                    name: format!("{name}.{}{alias}", descriptor_cell(dimensions, within)),
                    role: Role::Organisation,
                    of: None,
                    whole: None,
                }
            }
            Part::Elements(shape) => self.element_label(name, variable.of, &shape, within),
        }
    }

    /// Outside the book's schemes, a main program may use its first cells for anything.
    fn has_links(&self, frame: usize) -> bool {
        let start = self.code.instructions[0];
        frame > 0 || (self.code.dialect == Dialect::Book && start.op == Op::Ssp && start.q >= LINK_CELLS as i64)
    }

    fn element_label(&self, name: String, array: TypeId, shape: &Shape, offset: i64) -> Label {
        let types = &self.code.symbols.types;
        let Type::Dynamic { indices, element } = &types[array] else { return Label::default() };
        let size = types.size(*element).max(1);
        let mut position = offset / size;
        let mut subscripts: Vec<String> = shape
            .bounds
            .iter()
            .zip(indices.iter())
            .rev()
            .map(|(bounds, &of)| {
                let index = bounds.low + position % bounds.count().max(1);
                position /= bounds.count().max(1);
                types.ordinal_text(of, index)
            })
            .collect();
        subscripts.reverse();
        self.part_label(
            format!("{name}[{}]", subscripts.join(", ")),
            *element,
            offset % size,
            shape.cells.start + offset,
        )
    }

    /// The label of cell `offset` of a value that is called `name`. That cell is at `address`.
    pub(super) fn part_label(&self, mut name: String, mut of: TypeId, mut offset: i64, address: i64) -> Label {
        let types = &self.code.symbols.types;
        while name.len() < LONGEST_NAME {
            match &types[of] {
                Type::Array { index, bounds, element, .. } => {
                    let size = types.size(*element).max(1);
                    let opening = name.strip_suffix(']').map_or_else(|| format!("{name}["), |open| format!("{open}, "));
                    name = format!("{opening}{}]", types.ordinal_text(*index, bounds.low + offset / size));
                    of = *element;
                    offset %= size;
                }
                Type::Record(fields) => {
                    let Some(field) = self.field_holding(fields, address - offset, offset) else {
                        let is_marker =
                            fields.iter().flat_map(|field| &field.variants).any(|variant| variant.marker == offset);
                        let part = if is_marker { MARKER_NAME } else { "(unused)" };
                        return Label { name: format!("{name}.{part}"), role: Role::Organisation, ..Label::default() };
                    };
                    name = format!("{name}.{}", field.name);
                    of = field.of;
                    offset -= field.offset;
                }
                Type::Routine(_) => {
                    name += if offset == 0 { ".code" } else { ".static link" };
                    return Label { name, role: Role::Variable, of: None, whole: None };
                }
                Type::String { .. } | Type::Set { .. } => {
                    let (part, part_type) = match types.capacity(of) {
                        Some(_) if offset == 0 => (".length".to_owned(), INTEGER),
                        Some(_) => (format!("[{offset}]"), CHAR),
                        None => (format!(".bits {}-{}", 64 * offset, 64 * offset + 63), INTEGER),
                    };
                    let whole = Whole { name: name.clone(), of, first: address - offset };
                    return Label { name: name + &part, role: Role::Variable, of: Some(part_type), whole: Some(whole) };
                }
                _ => break,
            }
        }
        Label { name, role: Role::Variable, of: Some(of), whole: None }
    }

    /// The field of the record at `record` that has the cell `offset` now.
    fn field_holding<'f>(&self, fields: &'f [Field], record: i64, offset: i64) -> Option<&'f Field> {
        if fields.last()?.variants.is_empty() {
            return fields[..fields.partition_point(|field| field.offset <= offset)].last();
        }
        let types = &self.code.symbols.types;
        let holds_it = |field: &&Field| (field.offset..field.offset + types.size(field.of)).contains(&offset);
        fields.iter().filter(holds_it).find(|field| self.presence(record, field) == Presence::Active)
    }

    /// The address behind the last of the frame's variables and temporaries that lie below `end`.
    pub(super) fn end_of_named_cells(&self, frame: usize, end: i64) -> i64 {
        let ends = self.stretches(frame).filter(|stretch| stretch.cells.start < end).map(|stretch| stretch.cells.end);
        ends.fold(self.base_of(frame) + LINK_CELLS as i64, i64::max)
    }

    /// `total (S[5])`, for a sentence.
    pub(super) fn cell_title(&self, address: i64) -> String {
        match self.cell_at(address).map(|_| self.label(address).name).filter(|name| !name.is_empty()) {
            Some(name) => format!("{name} (S[{address}])"),
            None => format!("S[{address}]"),
        }
    }

    pub(super) fn cell_groups(&self, frame: usize) -> Vec<Group> {
        let base = self.base_of(frame) as usize;
        let links = Group { cells: base..base + LINK_CELLS, name: "links".to_owned(), is_organisation: true };
        let mut groups = Vec::from_iter(self.has_links(frame).then_some(links));
        let data = |cells: Range<i64>, name| Group {
            cells: cells.start as usize..cells.end as usize,
            name,
            is_organisation: false,
        };
        let organisation = |cells, name| Group { is_organisation: true, ..data(cells, name) };
        for Stretch { cells, symbol, variable, part } in self.stretches(frame) {
            let name = &symbol.name;
            match part {
                Part::Descriptor { .. } => groups.push(organisation(cells, format!("descriptor of {name}"))),
                Part::Address => {}
                _ if !self.code.symbols.types.is_plain(variable.of) && groups.len() < MOST_COMPOUND_GROUPS => {
                    groups.extend(self.compound_groups(cells, name));
                }
                _ if cells.end - cells.start > 2 => groups.push(data(cells, name.to_string())),
                _ => {}
            }
        }
        groups.extend(self.spare_cells(frame).map(|cells| organisation(cells, "free".to_owned())));
        groups.sort_by_key(|group| group.cells.start);
        groups
    }
}

/// Shorter forms of the names that the machine gives to cells.
pub fn short_names(name: &str) -> Vec<String> {
    let forms: &[&str] = match name {
        "static link" => &["static"],
        "dynamic link" => &["dynamic"],
        "saved EP" => &["EP"],
        "return address" => &["return addr.", "return"],
        _ => return name.strip_prefix("parameter ").map(|number| format!("par {number}")).into_iter().collect(),
    };
    forms.iter().map(|&form| form.to_owned()).collect()
}

fn descriptor_cell(dimensions: i64, cell: i64) -> String {
    let numbered =
        |name: &str, dimension: i64| if dimensions == 1 { name.to_owned() } else { format!("{name} {dimension}") };
    match cell {
        descriptor::FICTITIOUS_START => "fict. start".to_owned(),
        descriptor::SIZE => "size".to_owned(),
        descriptor::SUBTRACTED => "subtracted".to_owned(),
        _ if cell >= descriptor::extent(dimensions, 2) => numbered("extent", cell - descriptor::extent(dimensions, 0)),
        _ => numbered(if cell % 2 == 1 { "low" } else { "high" }, (cell - 1) / 2),
    }
}
