//! The types that give cells their meaning. The compiler checks with them, and the views name and print by them.

use std::sync::Arc;

use super::cell::Kind;
use super::library::Set;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(pub u32);

pub const INTEGER: TypeId = TypeId(0);
pub const REAL: TypeId = TypeId(1);
pub const BOOLEAN: TypeId = TypeId(2);
pub const CHAR: TypeId = TypeId(3);
/// The type of `nil`, which fits every pointer.
pub const NIL_TYPE: TypeId = TypeId(4);
/// The type of the first cell of a procedure's descriptor.
pub const CODE: TypeId = TypeId(5);

/// The characters that a plain `string` holds. Up to here, what is too long for a string is cut off.
pub const SHORT_STRING: i64 = 255;
/// The same for an `ansistring`, where more is a fault.
pub const LONG_STRING: i64 = 1023;

#[derive(Clone, Debug)]
pub enum Type {
    Integer,
    Real,
    Boolean,
    Char,
    Nil,
    Code,
    Enumeration(Arc<[Arc<str>]>),
    Subrange {
        of: TypeId,
        bounds: Bounds,
    },
    Pointer(TypeId),
    /// One dimension. `dimensions` counts it and those inside it that were written in the same brackets.
    Array {
        index: TypeId,
        bounds: Bounds,
        element: TypeId,
        dimensions: u32,
    },
    /// An array whose bounds are known only at run time. It is reached through a descriptor.
    Dynamic {
        indices: Arc<[TypeId]>,
        element: TypeId,
    },
    Record(Arc<[Field]>),
    /// Its length, followed by a cell for each character that it can hold.
    String {
        capacity: i64,
    },
    /// `of` is the host type of its members.
    Set {
        of: TypeId,
        bounds: Bounds,
    },
    /// A procedure's descriptor.
    Routine(Arc<Signature>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub low: i64,
    pub high: i64,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: Arc<str>,
    pub offset: i64,
    pub of: TypeId,
    /// Those that it lies in, outermost first.
    pub variants: Vec<Arc<Variant>>,
}

/// One of the alternatives that share cells of a record. Offsets count from the record's start.
#[derive(Debug)]
pub struct Variant {
    /// The offset of the tag field, if there is one.
    pub tag: Option<i64>,
    /// The values of the tag that select it, in order.
    pub labels: Vec<Bounds>,
    /// The offset of the cell that holds the `number` of the variant that was last written.
    pub marker: i64,
    pub number: i32,
    /// The shared cells, which follow the marker.
    pub room: i64,
}

impl Variant {
    /// The ranges for `chv` that together admit just its labels: all from first to last, and then each gap left out.
    pub fn tag_checks(&self) -> Vec<Bounds> {
        let all = self.labels.iter().fold(Bounds::EMPTY, |all, &label| all.hull(label));
        let gaps = self.labels.windows(2).filter(|pair| pair[0].high + 1 < pair[1].low);
        [all].into_iter().chain(gaps.map(|pair| Bounds { low: pair[1].low, high: pair[0].high })).collect()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Signature {
    pub parameters: Vec<Parameter>,
    pub result: Option<TypeId>,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: Arc<str>,
    pub of: TypeId,
    pub by_reference: bool,
}

#[derive(Debug)]
pub struct Types {
    entries: Vec<Entry>,
}

#[derive(Debug)]
struct Entry {
    definition: Type,
    size: i64,
    /// It has no string, set or variant in it, so each of its cells is a value.
    is_plain: bool,
    name: Option<Arc<str>>,
}

impl Default for Types {
    fn default() -> Self {
        let mut types = Self { entries: Vec::new() };
        let basic = [
            (Type::Integer, "integer"),
            (Type::Real, "real"),
            (Type::Boolean, "boolean"),
            (Type::Char, "char"),
            (Type::Nil, "nil"),
            (Type::Code, "code address"),
        ];
        for (definition, name) in basic {
            let id = types.add(definition);
            types.christen(id, name.into());
        }
        types
    }
}

impl std::ops::Index<TypeId> for Types {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.entries[id.0 as usize].definition
    }
}

impl Bounds {
    pub const EMPTY: Self = Self { low: 1, high: 0 };
    pub const ALL: Self = Self { low: i64::MIN, high: i64::MAX };

    pub fn includes(self, other: Self) -> bool {
        other.count() == 0 || (self.contains(other.low) && self.contains(other.high))
    }

    /// The least range that includes both.
    pub fn hull(self, other: Self) -> Self {
        match (self.count(), other.count()) {
            (_, 0) => self,
            (0, _) => other,
            _ => Self { low: self.low.min(other.low), high: self.high.max(other.high) },
        }
    }

    pub fn count(self) -> i64 {
        self.high.saturating_sub(self.low).saturating_add(1).max(0)
    }

    pub fn contains(self, value: i64) -> bool {
        (self.low..=self.high).contains(&value)
    }
}

impl Types {
    pub fn add(&mut self, definition: Type) -> TypeId {
        let size = match &definition {
            Type::Array { bounds, element, .. } => bounds.count().saturating_mul(self.size(*element)),
            Type::Dynamic { indices, .. } => super::symbols::descriptor::size(indices.len() as i64),
            Type::Record(fields) => {
                fields.iter().map(|field| field.offset.saturating_add(self.size(field.of))).max().unwrap_or(0)
            }
            Type::String { capacity } => capacity + 1,
            Type::Set { .. } => Set::CELLS as i64,
            Type::Routine(_) => 2,
            _ => 1,
        };
        let is_plain = match &definition {
            Type::Array { element, .. } | Type::Dynamic { element, .. } => self.is_plain(*element),
            Type::Record(fields) => fields.iter().all(|field| field.variants.is_empty() && self.is_plain(field.of)),
            Type::String { .. } | Type::Set { .. } => false,
            _ => true,
        };
        self.entries.push(Entry { definition, size, is_plain, name: None });
        TypeId(self.entries.len() as u32 - 1)
    }

    pub fn string(&mut self, capacity: i64) -> TypeId {
        self.add(Type::String { capacity })
    }

    /// The characters that it can hold, if it is a string.
    pub fn capacity(&self, id: TypeId) -> Option<i64> {
        if let Type::String { capacity } = self[id] { Some(capacity) } else { None }
    }

    pub fn is_long_string(&self, id: TypeId) -> bool {
        self.capacity(id).is_some_and(|capacity| capacity > SHORT_STRING)
    }

    /// Whether each of its cells is a value by itself.
    pub fn is_plain(&self, id: TypeId) -> bool {
        self.entries[id.0 as usize].is_plain
    }

    /// A pointer may be declared before its target.
    pub fn aim(&mut self, pointer: TypeId, target: TypeId) {
        self.entries[pointer.0 as usize].definition = Type::Pointer(target);
    }

    /// A type keeps the first name that it is given.
    pub fn christen(&mut self, id: TypeId, name: Arc<str>) {
        self.entries[id.0 as usize].name.get_or_insert(name);
    }

    /// gr(t): the cells that a value takes. For a dynamic array, those of its descriptor.
    pub fn size(&self, id: TypeId) -> i64 {
        self.entries[id.0 as usize].size
    }

    /// The type that a subrange is part of, and any other type itself.
    pub fn host(&self, id: TypeId) -> TypeId {
        if let Type::Subrange { of, .. } = self[id] { of } else { id }
    }

    /// The type of its cell, if it is a single value.
    pub fn kind(&self, id: TypeId) -> Option<Kind> {
        match self[self.host(id)] {
            Type::Integer | Type::Enumeration(_) => Some(Kind::Int),
            Type::Real => Some(Kind::Real),
            Type::Boolean => Some(Kind::Bool),
            Type::Char => Some(Kind::Char),
            Type::Pointer(_) | Type::Nil => Some(Kind::Address),
            Type::Code => Some(Kind::Code),
            _ => None,
        }
    }

    /// The values of an ordinal type.
    pub fn bounds(&self, id: TypeId) -> Option<Bounds> {
        let (low, high) = match &self[id] {
            Type::Subrange { bounds, .. } => return Some(*bounds),
            Type::Integer => (i32::MIN.into(), i32::MAX.into()),
            Type::Boolean => (0, 1),
            Type::Char => (0, 255),
            Type::Enumeration(names) => (0, names.len() as i64 - 1),
            _ => return None,
        };
        Some(Bounds { low, high })
    }

    pub fn field(&self, record: TypeId, name: &str) -> Option<&Field> {
        self.fields(record).iter().find(|field| same_name(&field.name, name))
    }

    pub fn fields(&self, record: TypeId) -> &[Field] {
        if let Type::Record(fields) = &self[record] { fields } else { &[] }
    }

    /// A value of an ordinal type, as a program would write it.
    pub fn ordinal_text(&self, id: TypeId, value: i64) -> String {
        let cell = super::cell::Cell { kind: self.kind(id).unwrap_or(Kind::Int), bits: value };
        match &self[self.host(id)] {
            Type::Enumeration(names) => {
                names.get(value as usize).map_or_else(|| value.to_string(), |name| name.to_string())
            }
            _ => cell.to_string(),
        }
    }

    pub fn name(&self, id: TypeId) -> String {
        self.name_within(id, 4)
    }

    fn name_within(&self, id: TypeId, levels: u32) -> String {
        let inner = |id| if levels == 0 { "…".to_owned() } else { self.name_within(id, levels - 1) };
        let range = |of, bounds: &Bounds| {
            format!("{}..{}", self.ordinal_text(of, bounds.low), self.ordinal_text(of, bounds.high))
        };
        match (&self.entries[id.0 as usize].name, &self[id]) {
            (Some(name), _) => name.to_string(),
            (_, Type::Subrange { of, bounds }) => range(*of, bounds),
            (_, Type::String { capacity }) if *capacity >= SHORT_STRING => "string".to_owned(),
            (_, Type::String { capacity }) => format!("string[{capacity}]"),
            (_, Type::Set { of: NIL_TYPE, .. }) => "[]".to_owned(),
            (_, Type::Set { of, bounds }) if self.bounds(*of) == Some(*bounds) => format!("set of {}", inner(*of)),
            (_, Type::Set { of, bounds }) => format!("set of {}", range(*of, bounds)),
            (_, Type::Pointer(target)) => format!("^{}", inner(*target)),
            (_, Type::Array { index, bounds, element, .. }) => {
                format!("array [{}] of {}", range(*index, bounds), inner(*element))
            }
            (_, Type::Dynamic { indices, element }) => {
                format!("array [{}] of {}", vec!["…"; indices.len().min(9)].join(", "), inner(*element))
            }
            (_, Type::Enumeration(names)) => format!("({}{})", names[0], if names.len() > 1 { ", …" } else { "" }),
            (_, Type::Routine(signature)) => {
                let parameter = |parameter: &Parameter| {
                    format!("{}{}", if parameter.by_reference { "var " } else { "" }, inner(parameter.of))
                };
                let list = signature.parameters.iter().take(8).map(parameter).collect::<Vec<_>>().join("; ");
                signature.result.map_or_else(
                    || format!("procedure ({list})"),
                    |result| format!("function ({list}): {}", inner(result)),
                )
            }
            _ => "record".to_owned(),
        }
    }
}

/// Pascal's names ignore letter case.
pub fn same_name(one: &str, other: &str) -> bool {
    one.chars().flat_map(char::to_lowercase).eq(other.chars().flat_map(char::to_lowercase))
}
