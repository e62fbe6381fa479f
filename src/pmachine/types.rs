//! The types that give cells their meaning. The compiler checks with them, and the views name and print by them.

use std::sync::Arc;

use super::cell::Kind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(pub u32);

pub const INTEGER: TypeId = TypeId(0);
pub const REAL: TypeId = TypeId(1);
pub const BOOLEAN: TypeId = TypeId(2);
pub const CHAR: TypeId = TypeId(3);
/// The type of `nil`, which fits every pointer.
pub const NIL_TYPE: TypeId = TypeId(4);

#[derive(Clone, Debug)]
pub enum Type {
    Integer,
    Real,
    Boolean,
    Char,
    Nil,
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
    /// A formal procedure's descriptor.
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
            Type::Record(fields) => fields.last().map_or(0, |last| last.offset.saturating_add(self.size(last.of))),
            Type::Routine(_) => 2,
            _ => 1,
        };
        self.entries.push(Entry { definition, size, name: None });
        TypeId(self.entries.len() as u32 - 1)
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
