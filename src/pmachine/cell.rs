use crate::machine::heap::HeapCell;
use crate::machine::packing::Packable;
use crate::machine::view::Scalar;

/// The address that `nil` stands for. It is so far from every real one that a field's offset keeps it recognisable.
pub const NIL: i64 = -(1 << 62);

/// A cell of the store. It is two scalars rather than an enum, so that it travels in two registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cell {
    pub kind: Kind,
    pub bits: i64,
}

/// The type of a cell, or the type that an instruction asks for. Each proper type is one bit of `Any`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Kind {
    Undefined = 0,
    Int = 1,
    Real = 2,
    Bool = 4,
    Char = 8,
    Address = 16,
    Code = 32,
    /// Only instructions have it.
    Any = 63,
    /// What `clr` and `--zero-fill` put in a fresh cell: the zero of whichever type reads it.
    Zero = 64,
    Disposed = 128,
}

const LETTERS: [(Kind, &str); 6] = [
    (Kind::Int, "i"),
    (Kind::Real, "r"),
    (Kind::Bool, "b"),
    (Kind::Char, "c"),
    (Kind::Address, "a"),
    (Kind::Code, "p"),
];

impl Kind {
    #[inline(always)]
    pub fn admits(self, found: Kind) -> bool {
        self as u8 & found as u8 != 0
    }

    pub fn from_letter(word: &str) -> Option<Kind> {
        LETTERS.iter().find(|(_, letter)| word.eq_ignore_ascii_case(letter)).map(|&(kind, _)| kind)
    }

    pub fn letter(self) -> Option<&'static str> {
        LETTERS.iter().find(|(kind, _)| *kind == self).map(|&(_, letter)| letter)
    }

    pub fn noun(self) -> &'static str {
        match self {
            Kind::Int | Kind::Zero => "integer",
            Kind::Real => "real",
            Kind::Bool => "boolean",
            Kind::Char => "character",
            Kind::Address => "address",
            Kind::Code => "code address",
            Kind::Any => "value",
            Kind::Undefined => "undefined cell",
            Kind::Disposed => "disposed cell",
        }
    }

    /// `an integer`.
    pub fn with_article(self) -> String {
        format!("{} {}", if self.noun().starts_with(['a', 'i', 'u']) { "an" } else { "a" }, self.noun())
    }
}

impl Cell {
    pub const UNDEFINED: Cell = Cell { kind: Kind::Undefined, bits: 0 };
    pub const ZERO: Cell = Cell { kind: Kind::Zero, bits: 0 };

    #[inline(always)]
    pub fn int(bits: i64) -> Self {
        Self { kind: Kind::Int, bits }
    }

    #[inline(always)]
    pub fn address(bits: i64) -> Self {
        Self { kind: Kind::Address, bits }
    }

    #[inline(always)]
    pub fn boolean(value: bool) -> Self {
        Self { kind: Kind::Bool, bits: value.into() }
    }

    pub fn real(value: f64) -> Self {
        Self { kind: Kind::Real, bits: value.to_bits() as i64 }
    }

    pub fn character(value: char) -> Self {
        Self { kind: Kind::Char, bits: u32::from(value).into() }
    }

    /// Whether a program has given it a value of its own.
    pub fn is_set(self) -> bool {
        Kind::Any.admits(self.kind)
    }

    pub fn as_real(self) -> f64 {
        if self.kind == Kind::Real { f64::from_bits(self.bits as u64) } else { self.bits as f64 }
    }

    /// A C compiler's characters can be negative, and then stand for a byte.
    pub fn as_char(self) -> char {
        let code = if (-128..0).contains(&self.bits) { self.bits + 256 } else { self.bits };
        u32::try_from(code).ok().and_then(char::from_u32).unwrap_or('\u{fffd}')
    }

    pub fn scalar(self) -> Option<Scalar> {
        match self.kind {
            Kind::Real => Some(Scalar::Real(self.as_real())),
            Kind::Bool => Some(Scalar::Boolean(self.bits != 0)),
            Kind::Char => Some(Scalar::Character(self.as_char())),
            Kind::Address if self.bits == NIL => Some(Scalar::Nil),
            Kind::Int | Kind::Address | Kind::Code | Kind::Zero => Some(Scalar::Integer(self.bits)),
            Kind::Undefined | Kind::Disposed | Kind::Any => None,
        }
    }

    /// `the real 1.5`.
    pub fn describe(self) -> String {
        if self.scalar().is_some() { format!("the {} {self}", self.kind.noun()) } else { self.kind.with_article() }
    }
}

pub fn is_near_nil(address: i64) -> bool {
    address.abs_diff(NIL) < 1 << 40
}

impl std::fmt::Display for Cell {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.scalar() {
            Some(Scalar::Integer(bits)) if self.kind == Kind::Address && is_near_nil(bits) => {
                write!(formatter, "nil{:+}", bits - NIL)
            }
            Some(scalar) => scalar.fmt(formatter),
            None => formatter.write_str(if self.kind == Kind::Disposed { "disposed" } else { "?" }),
        }
    }
}

impl Packable for Cell {
    type Kind = Kind;

    fn kind(self) -> Kind {
        self.kind
    }

    fn bits(self) -> i64 {
        self.bits
    }

    fn unpacked(kind: Kind, bits: i64) -> Self {
        Self { kind, bits }
    }
}

impl HeapCell for Cell {
    fn pointer(self) -> Option<i64> {
        (self.kind == Kind::Address).then_some(self.bits)
    }

    fn is_released(self) -> bool {
        self.kind == Kind::Disposed
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::machine::packing::Packed;
    use crate::machine::snapshot::Page;

    #[test]
    fn cells_of_every_spread_come_back_from_a_checkpoint() {
        for far in [0, 255, 256, 65_535, 65_536, 1 << 32, i64::MAX, i64::MIN] {
            for kind in [Kind::Int, Kind::Address] {
                let cells = [Cell::int(0), Cell { kind, bits: far }, Cell::int(0)];
                let packed = Packed::new(&cells);
                let mut restored = Vec::new();
                packed.append_to(&mut restored);
                assert_eq!(restored, cells);
                assert!(packed.holds(&cells) && !packed.holds(&cells[..2]) && !packed.holds(&[Cell::int(1); 3]));
            }
        }
    }
}
