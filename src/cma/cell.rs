//! A cell of the store: a 32-bit integer, and what keller remembers about where it came from.

use crate::machine::heap::HeapCell;
use crate::machine::packing::Packable;

/// To the program, every defined cell is just its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub kind: Kind,
    pub value: i32,
}

/// A sum has the greater of its operands' kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
pub enum Kind {
    Undefined,
    /// It lies in a block that `free` has given back.
    Freed,
    Int,
    /// Something was added to 0. Where C code uses that as an address, it is a field or an element of null.
    FromZero,
    Code,
    Address,
}

impl Cell {
    pub const UNDEFINED: Cell = Cell { kind: Kind::Undefined, value: 0 };
    pub const FREED: Cell = Cell { kind: Kind::Freed, value: 0 };

    #[inline(always)]
    pub fn int(value: i32) -> Self {
        Self { kind: Kind::Int, value }
    }

    #[inline(always)]
    pub fn address(value: i32) -> Self {
        Self { kind: Kind::Address, value }
    }

    #[inline(always)]
    pub fn code(address: usize) -> Self {
        Self { kind: Kind::Code, value: address as i32 }
    }

    #[inline(always)]
    pub fn is_defined(self) -> bool {
        self.kind >= Kind::Int
    }

    /// Whether it is null, or an offset from null, if it is taken for a pointer of C.
    #[inline(always)]
    pub fn is_null(self) -> bool {
        self.value == 0 || self.kind == Kind::FromZero
    }

    pub fn number(self) -> Option<i64> {
        self.is_defined().then_some(self.value.into())
    }
}

impl std::fmt::Display for Cell {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.kind {
            Kind::Undefined => formatter.write_str("?"),
            Kind::Freed => formatter.write_str("freed"),
            _ => self.value.fmt(formatter),
        }
    }
}

impl Packable for Cell {
    type Kind = Kind;

    fn kind(self) -> Kind {
        self.kind
    }

    fn bits(self) -> i64 {
        self.value.into()
    }

    fn unpacked(kind: Kind, bits: i64) -> Self {
        Self { kind, value: bits as i32 }
    }
}

impl HeapCell for Cell {
    fn pointer(self) -> Option<i64> {
        (self.kind == Kind::Address).then_some(self.value.into())
    }

    fn is_released(self) -> bool {
        self.kind == Kind::Freed
    }
}
