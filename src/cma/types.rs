//! C's types, which give cells their meaning. The compiler checks with them, and the views name and print by them.

use std::collections::HashMap;
use std::sync::Arc;

/// Two types are the same exactly if their numbers are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(pub u32);

pub const VOID: TypeId = TypeId(0);
pub const INT: TypeId = TypeId(1);
pub const CHAR: TypeId = TypeId(2);
pub const VOID_POINTER: TypeId = TypeId(3);

/// Levels of a type that its name spells out.
const NAMED_LEVELS: u32 = 6;
const LONGEST_NAME: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Void,
    Int,
    Char,
    Enum(Arc<[Enumerator]>),
    Pointer(TypeId),
    Array {
        element: TypeId,
        length: i64,
    },
    /// It has no fields until it is defined.
    Struct(Arc<[Field]>),
    Function(Signature),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Enumerator {
    pub name: Arc<str>,
    pub value: i32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Field {
    pub name: Arc<str>,
    pub offset: i64,
    pub of: TypeId,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub parameters: Arc<[TypeId]>,
    pub result: TypeId,
}

/// A value or a part of one, with the cell of it that is meant.
pub struct Part {
    /// Such as `a[2].x`.
    pub name: String,
    pub of: TypeId,
    pub offset: i64,
}

#[derive(Debug)]
pub struct Types {
    entries: Vec<Entry>,
    /// The types that are the same wherever they are written.
    structural: HashMap<Type, TypeId>,
}

#[derive(Debug)]
struct Entry {
    definition: Type,
    size: i64,
    /// How deep arrays and structs nest in it.
    depth: u32,
    name: Option<Arc<str>>,
}

impl Default for Types {
    fn default() -> Self {
        let mut types = Self { entries: Vec::new(), structural: HashMap::new() };
        for definition in [Type::Void, Type::Int, Type::Char, Type::Pointer(VOID)] {
            types.intern(definition);
        }
        types
    }
}

impl std::ops::Index<TypeId> for Types {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.entry(id).definition
    }
}

impl Types {
    fn entry(&self, id: TypeId) -> &Entry {
        &self.entries[id.0 as usize]
    }

    /// The one type with this structure.
    pub fn intern(&mut self, definition: Type) -> TypeId {
        if let Some(&known) = self.structural.get(&definition) {
            return known;
        }
        let id = self.add(definition.clone());
        self.structural.insert(definition, id);
        id
    }

    pub fn pointer_to(&mut self, target: TypeId) -> TypeId {
        self.intern(Type::Pointer(target))
    }

    /// A struct or an enum, which differs from every other.
    pub fn add(&mut self, definition: Type) -> TypeId {
        let id = TypeId(self.entries.len() as u32);
        self.entries.push(Entry { definition: Type::Void, size: 0, depth: 0, name: None });
        self.define(id, definition);
        id
    }

    /// A struct may be mentioned before its fields are.
    pub fn define(&mut self, id: TypeId, definition: Type) {
        let size = match &definition {
            Type::Void | Type::Function(_) => 0,
            Type::Array { element, length } => length.saturating_mul(self.size(*element)),
            Type::Struct(fields) => fields.last().map_or(0, |last| last.offset + self.size(last.of)),
            _ => 1,
        };
        let depth = match &definition {
            Type::Array { element, .. } => self.depth(*element) + 1,
            Type::Struct(fields) => fields.iter().map(|field| self.depth(field.of) + 1).max().unwrap_or(0),
            _ => 0,
        };
        let entry = &mut self.entries[id.0 as usize];
        *entry = Entry { definition, size, depth, name: entry.name.take() };
    }

    /// A struct or an enum keeps the first name that it is given.
    pub fn christen(&mut self, id: TypeId, name: Arc<str>) {
        if matches!(self[id], Type::Struct(_) | Type::Enum(_)) {
            self.entries[id.0 as usize].name.get_or_insert(name);
        }
    }

    /// |t|. It is 0 for what has no values, or is not defined yet.
    pub fn size(&self, id: TypeId) -> i64 {
        self.entry(id).size
    }

    /// The cells that an expression of this type leaves on the stack. One without a value leaves one all the same.
    pub fn cells(&self, id: TypeId) -> i64 {
        self.size(id).max(1)
    }

    pub fn depth(&self, id: TypeId) -> u32 {
        self.entry(id).depth
    }

    pub fn is_integer(&self, id: TypeId) -> bool {
        matches!(self[id], Type::Int | Type::Char | Type::Enum(_))
    }

    pub fn is_scalar(&self, id: TypeId) -> bool {
        self.is_integer(id) || self.target(id).is_some()
    }

    pub fn is_struct(&self, id: TypeId) -> bool {
        matches!(self[id], Type::Struct(_))
    }

    /// What a pointer points to.
    pub fn target(&self, id: TypeId) -> Option<TypeId> {
        if let Type::Pointer(target) = self[id] { Some(target) } else { None }
    }

    pub fn signature(&self, id: TypeId) -> Option<&Signature> {
        if let Type::Function(signature) = &self[id] { Some(signature) } else { None }
    }

    pub fn fields(&self, record: TypeId) -> &[Field] {
        if let Type::Struct(fields) = &self[record] { fields } else { &[] }
    }

    pub fn field(&self, record: TypeId, name: &str) -> Option<&Field> {
        self.fields(record).iter().find(|field| &*field.name == name)
    }

    /// `whole`, and the ever smaller elements and fields of it that hold its cell.
    pub fn parts(&self, whole: Part) -> impl Iterator<Item = Part> {
        std::iter::successors(Some(whole), |Part { name, of, offset }| match &self[*of] {
            _ if name.len() >= LONGEST_NAME => None,
            Type::Array { element, .. } => {
                let size = self.cells(*element);
                Some(Part { name: format!("{name}[{}]", offset / size), of: *element, offset: offset % size })
            }
            Type::Struct(fields) => {
                let field = fields[..fields.partition_point(|field| field.offset <= *offset)].last()?;
                Some(Part { name: format!("{name}.{}", field.name), of: field.of, offset: offset - field.offset })
            }
            _ => None,
        })
    }

    /// As a cast would write it.
    pub fn name(&self, id: TypeId) -> String {
        self.declaration(id, String::new(), NAMED_LEVELS)
    }

    /// `declarator`, with what a declaration of this type puts around it.
    fn declaration(&self, id: TypeId, declarator: String, levels: u32) -> String {
        let based = |base: &str| format!("{base} {declarator}").trim_end().to_owned();
        let bracketed = if declarator.starts_with('*') { format!("({declarator})") } else { declarator.clone() };
        match &self[id] {
            Type::Void => based("void"),
            Type::Int => based("int"),
            Type::Char => based("char"),
            Type::Enum(_) => based(self.entry(id).name.as_deref().unwrap_or("enum")),
            Type::Struct(_) => based(self.entry(id).name.as_deref().unwrap_or("struct")),
            _ if levels == 0 => based("…"),
            Type::Pointer(target) => self.declaration(*target, format!("*{declarator}"), levels - 1),
            Type::Array { element, length } => self.declaration(*element, format!("{bracketed}[{length}]"), levels - 1),
            Type::Function(Signature { parameters, result }) => {
                let parameter = |&of: &TypeId| self.declaration(of, String::new(), levels / 2);
                let list: Vec<String> = parameters.iter().take(8).map(parameter).collect();
                self.declaration(*result, format!("{bracketed}({})", list.join(", ")), levels - 1)
            }
        }
    }
}
