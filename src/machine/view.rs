//! Plain pictures of a machine's state. Panes, text commands and JSON all draw on these, and each costs only what it shows.

use std::ops::Range;

pub use super::inspect::Inspect;
use super::{Location, ObjectId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Register {
    pub name: &'static str,
    pub value: i64,
    pub points_to: PointsTo,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PointsTo {
    Code,
    Cell,
    /// The value is the object's number, or -1.
    Object,
}

impl Register {
    pub fn text(&self) -> String {
        let marker = if self.points_to == PointsTo::Object && self.value >= 0 { "@" } else { "" };
        format!("{marker}{}", self.value)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scalar {
    Integer(i64),
    Real(f64),
    Boolean(bool),
    Character(char),
    Nil,
}

impl Scalar {
    /// Its place in its type's order.
    #[inline(always)]
    pub fn ordinal(self) -> Option<i64> {
        match self {
            Self::Integer(value) => Some(value),
            Self::Boolean(value) => Some(value.into()),
            Self::Character(value) => Some(u32::from(value).into()),
            Self::Real(_) | Self::Nil => None,
        }
    }
}

impl std::fmt::Display for Scalar {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::Integer(value) => value.fmt(formatter),
            Self::Real(value) => write!(formatter, "{value:?}"),
            Self::Boolean(value) => value.fmt(formatter),
            Self::Character(value) if crate::source::text::visible(value) != value => {
                write!(formatter, "#{}", value as u32)
            }
            Self::Character(value) => write!(formatter, "'{value}'"),
            Self::Nil => formatter.write_str("nil"),
        }
    }
}

/// A cell's bare content.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Datum {
    /// As in JSON, such as `int`.
    pub kind: &'static str,
    pub value: Option<Scalar>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cell {
    pub text: String,
    /// The variable that it holds or the job that it does. Empty for an intermediate value.
    pub name: String,
    /// Shorter ways to say that, the shortest last.
    pub short_names: Vec<String>,
    pub role: Role,
    pub object: Option<ObjectId>,
    /// The name of the cell whose address it holds.
    pub target: Option<String>,
}

/// Several cells that are one value, such as a text.
#[derive(Clone, Debug, PartialEq)]
pub struct Compound {
    pub cells: Range<usize>,
    /// The value, as if it were one cell.
    pub cell: Cell,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Temporary,
    Variable,
    Organisation,
    StaticLink,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    pub name: String,
    pub base: i64,
    /// Its lowest cell.
    pub first: usize,
    pub entered: bool,
    /// The instruction that it is at, or waits at.
    pub pc: usize,
    pub depth: Option<u32>,
    pub links: Vec<Link>,
}

/// A cell of a frame that leads to another frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    pub kind: LinkKind,
    pub cell: usize,
    pub target: Target,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkKind {
    /// To the frame of the code around this one's.
    Static,
    /// To the caller's.
    Dynamic,
}

/// Where a link leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Frame {
        index: usize,
        base: i64,
    },
    /// Not where it should: to this address, if it holds one.
    Broken(Option<i64>),
}

impl Target {
    /// For a link that should lead to the frame `index` at `base`, and holds `found`.
    pub fn checked(found: Option<i64>, index: usize, base: i64) -> Self {
        if found == Some(base) { Self::Frame { index, base } } else { Self::Broken(found) }
    }
}

impl Frame {
    pub fn static_link(&self) -> Option<&Link> {
        self.links.iter().find(|link| link.kind == LinkKind::Static)
    }

    pub fn static_predecessor(&self) -> Option<usize> {
        match self.static_link()?.target {
            Target::Frame { index, .. } => Some(index),
            Target::Broken(_) => None,
        }
    }

    pub fn has_lost_its_caller(&self) -> bool {
        self.broken_links().any(|link| link.kind == LinkKind::Dynamic)
    }

    pub fn broken_links(&self) -> impl Iterator<Item = &Link> {
        self.links.iter().filter(|link| matches!(link.target, Target::Broken(_)))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    pub cells: Range<usize>,
    pub name: String,
    pub is_organisation: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Root {
    pub name: String,
    pub object: ObjectId,
    pub holder: Holder,
}

/// What refers to a root.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holder {
    /// The frame is that of this closure.
    Running,
    Register,
    Variable,
    /// An intermediate value on the stack.
    Temporary,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Object {
    pub id: ObjectId,
    /// Such as `C`, `Cons`, or a record's type.
    pub tag: String,
    pub shape: Shape,
    /// A few words that tell it from others with its tag.
    pub summary: String,
    /// Such as `waiting`.
    pub state: Option<&'static str>,
    pub fields: Vec<Field>,
    /// Fields beyond those.
    pub omitted: usize,
    /// It is a function as the program defines it, or the closure that will make one.
    pub is_definition: bool,
}

/// The kind of thing that an object is, for colours and layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Value,
    Record,
    Vector,
    /// One of its fields leads to the rest of a list.
    ListCell,
    Function,
    Suspended,
    /// A dummy, or something disposed.
    Invalid,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    pub name: String,
    pub content: Content,
    /// Where it lies, if objects lie in the store.
    pub address: Option<i64>,
    /// It leads on in a list or a tree, unless it is nil.
    pub is_link: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content {
    Text(String),
    Reference(ObjectId),
}

impl Object {
    /// `@3 B 17`.
    pub fn brief(&self) -> String {
        format!("{} {} {}", self.id, self.tag, self.summary).trim_end().to_owned()
    }

    /// A plain value itself, and anything else by its number.
    pub fn glimpse(&self) -> String {
        if self.shape == Shape::Value && !self.summary.is_empty() { self.summary.clone() } else { self.id.to_string() }
    }

    /// Like [`Self::brief`], for a picture that also shows the fields, where the state says more than the summary.
    pub fn title(&self) -> String {
        self.state.map_or_else(|| self.brief(), |state| format!("{} {} {state}", self.id, self.tag))
    }
}

impl Content {
    pub fn target(&self) -> Option<ObjectId> {
        if let Self::Reference(object) = self { Some(*object) } else { None }
    }
}

impl std::fmt::Display for Content {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Text(text) => text.fmt(formatter),
            Self::Reference(object) => object.fmt(formatter),
        }
    }
}

/// One name of an address environment.
pub struct Entry<'a> {
    pub name: &'a str,
    /// As the lectures write it, such as `(L,1)`.
    pub address: String,
    /// A variable, rather than a constant or a procedure.
    pub is_variable: bool,
}

/// A routine's frame, as the compiler has planned it.
pub struct Layout {
    /// Lowest first.
    pub slots: Vec<Slot>,
    /// What the slots' remarks tell.
    pub remark_title: &'static str,
    /// The most that its own code has on the stack, in the lecture's terms.
    pub deepest: String,
}

/// Cells of a frame that have one purpose.
#[derive(PartialEq, Eq)]
pub struct Slot {
    pub address: String,
    pub name: String,
    pub remark: String,
}

impl Slot {
    pub fn new(address: impl ToString, name: impl ToString, remark: impl ToString) -> Self {
        Self { address: address.to_string(), name: name.to_string(), remark: remark.to_string() }
    }
}

/// Something that holds a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub location: Location,
    /// Its type, in the machine's own numbering.
    pub shape: Option<u32>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Operand {
    Value(Scalar),
    Place(Place),
}

#[derive(Clone, Copy, Debug)]
pub enum Selector<'a> {
    Index(&'a [Scalar]),
    Field(&'a str),
    Dereference,
}

/// What a name means in a frame, and how the machine gets there.
pub struct Resolution {
    pub operand: Operand,
    /// Its entry in the address environment.
    pub entry: String,
    /// The way from the frame to the variable, in words.
    pub route: String,
    /// The frame that holds it.
    pub owner: Option<usize>,
}

/// An array in rows and columns. One of a single dimension has one row.
pub struct Table<'a> {
    pub rows: Option<Axis<'a>>,
    pub columns: Axis<'a>,
    /// The first element. The others follow it, row by row.
    pub first: Place,
}

/// One dimension of a table.
pub struct Axis<'a> {
    pub count: i64,
    /// The index at a position, as the program would write it.
    pub index: Box<dyn Fn(i64) -> String + 'a>,
}

impl Table<'_> {
    fn first_cells(&self) -> Range<i64> {
        if let Location::Cells(cells) = &self.first.location { cells.clone() } else { 0..0 }
    }

    /// Positions count from 0 and row by row.
    pub fn element(&self, position: i64) -> Place {
        let Range { start, end } = self.first_cells();
        let offset = position.saturating_mul(end - start);
        Place {
            location: Location::Cells(start.saturating_add(offset)..end.saturating_add(offset)),
            shape: self.first.shape,
        }
    }

    /// The position of the element at which `location` starts.
    pub fn position_of(&self, location: &Location) -> Option<i64> {
        let Location::Cells(cells) = location else { return None };
        let Range { start, end } = self.first_cells();
        let count = self.rows.as_ref().map_or(1, |rows| rows.count).saturating_mul(self.columns.count);
        cells.start.checked_sub(start)?.checked_div_euclid(end - start).filter(|position| (0..count).contains(position))
    }
}
