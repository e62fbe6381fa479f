//! What is known about a cell, a frame and a piece of code before it runs.

use std::collections::BTreeSet;

use crate::source::text::count;
use crate::verify::stack::Stack;

/// A cell, and the instruction that gave it its content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value {
    pub sort: Sort,
    pub site: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Unknown,
    Plain,
    /// One of the three cells of a `mark`.
    Link,
    /// A reference that may lead to a closure.
    Lazy,
    /// A reference to a value of any kind.
    Evaluated,
    Basic,
    Function,
    Closure,
    List,
    Vector(Option<usize>),
}

impl Sort {
    pub fn is_reference(self) -> bool {
        !matches!(self, Self::Plain | Self::Link)
    }

    pub fn join(self, other: Self) -> Self {
        match (self, other) {
            _ if self == other => self,
            (Self::Unknown, _) | (_, Self::Unknown) => Self::Unknown,
            _ if !self.is_reference() || !other.is_reference() => Self::Unknown,
            (Self::Lazy | Self::Closure, _) | (_, Self::Lazy | Self::Closure) => Self::Lazy,
            _ => Self::Evaluated,
        }
    }

    pub fn describe(self) -> String {
        match self {
            Self::Unknown => "a cell",
            Self::Plain => "a plain value",
            Self::Link => "a link of the frame that mark began",
            Self::Lazy | Self::Evaluated => "a reference",
            Self::Basic => "a B-object",
            Self::Function => "a function",
            Self::Closure => "a closure",
            Self::List => "a list",
            Self::Vector(None) => "a vector",
            Self::Vector(Some(items)) => return format!("a vector of {}", count(items, "item")),
        }
        .to_owned()
    }
}

/// The main program, or the code of a function or closure.
pub struct Body {
    pub kind: BodyKind,
    /// The `mkclos` or `mkfunval`.
    pub maker: usize,
    /// The items of its global vector, if it is known to get one that is all its own.
    pub globals: Option<usize>,
    pub used_globals: BTreeSet<usize>,
    /// Its vector was built for it alone, so it should need every item.
    pub needs_all_globals: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BodyKind {
    Main,
    Closure,
    /// With the `targ` that it starts with.
    Function {
        arguments: usize,
        targ: usize,
    },
}

/// What is known on one path.
#[derive(Clone, Copy)]
pub struct State {
    /// An index into the bodies.
    pub body: usize,
    /// The cells above the frame's links.
    pub stack: Stack,
    /// The newest frame that has been begun, as an index into the marks.
    pub mark: Option<usize>,
    /// After a problem with the height, nothing more is said about heights on this path.
    pub is_vague: bool,
}

/// A frame between its `mark` and its `apply`.
#[derive(Clone, Copy)]
pub struct Mark {
    pub site: usize,
    pub return_address: usize,
    /// With its links.
    pub height: usize,
    pub outer: Option<usize>,
}
