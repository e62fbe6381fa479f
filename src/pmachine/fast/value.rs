//! What a cell of the stack would hold, as an expression over the store. Working it out changes nothing.

use std::ops::RangeInclusive;

use crate::pmachine::cell::Kind;
use crate::pmachine::instruction::Op;

/// Indices and sizes below this cannot overflow in a product.
const MODEST: RangeInclusive<i64> = -(1 << 31)..=1 << 31;

/// base(links, MP) + offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot {
    pub links: u32,
    pub offset: i64,
}

/// The bits of a cell. Its type is known from the instructions, and checked wherever a cell is read.
#[derive(Clone, Debug)]
pub enum Value {
    Constant(i64),
    /// The address of a slot.
    Address(Slot),
    Variable(Slot, Kind),
    /// A cell that was on the stack before the statement, this deep.
    Stacked(usize, Kind),
    Content(Box<Value>, Kind),
    /// Arithmetic, a comparison, `and` or `or`, on cells of this type.
    Binary(Op, Kind, Box<[Value; 2]>),
    /// `neg`, `abs`, a function of a real, or `conv` from the first type to the second.
    Unary(Op, [Kind; 2], Box<Value>),
    Within(Box<Value>, RangeInclusive<i64>),
    Element(Box<Element>),
    /// No value, but the cells that `mst` pushes, with its static link so many links away.
    Frame(u32),
}

/// `array + (index + bias) * size + offset`, with the sum in brackets checked.
#[derive(Clone, Debug)]
pub struct Element {
    pub array: Value,
    pub index: Value,
    pub bias: i64,
    pub bounds: RangeInclusive<i64>,
    pub size: i64,
    pub offset: Option<i64>,
}

impl Value {
    pub fn binary(op: Op, kind: Kind, x: Self, y: Self) -> Self {
        Self::Binary(op, kind, Box::new([x, y]))
    }

    pub fn content(self, kind: Kind) -> Self {
        match self {
            Self::Address(slot) => Self::Variable(slot, kind),
            address => Self::Content(Box::new(address), kind),
        }
    }

    pub fn within(self, bounds: RangeInclusive<i64>) -> Self {
        Self::Within(Box::new(self), bounds)
    }

    /// `inc` on anything but a real.
    pub fn shifted(self, by: i64) -> Self {
        match self {
            value if by == 0 => value,
            Self::Element(element) if element.offset.is_none() => {
                Self::Element(Box::new(Element { offset: Some(by), ..*element }))
            }
            value => Self::binary(Op::Add, Kind::Int, value, Self::Constant(by)),
        }
    }

    /// `ixa`.
    pub fn indexed(self, index: Self, size: i64) -> Self {
        match index {
            Self::Within(index, bounds)
                if [bounds.start(), bounds.end(), &size].into_iter().all(|number| MODEST.contains(number)) =>
            {
                let (index, bias) = index.as_sum().unwrap_or((&index, 0));
                let index = index.clone();
                Self::Element(Box::new(Element { array: self, index, bias, bounds, size, offset: None }))
            }
            index => {
                Self::binary(Op::Add, Kind::Int, self, Self::binary(Op::Mul, Kind::Int, index, Self::Constant(size)))
            }
        }
    }

    /// As something plus a constant.
    pub fn as_sum(&self) -> Option<(&Self, i64)> {
        let Self::Binary(op, Kind::Int, both) = self else { return None };
        match (op, &**both) {
            (Op::Add, [value, Self::Constant(constant)]) => Some((value, *constant)),
            (Op::Sub, [value, Self::Constant(constant)]) => Some((value, constant.checked_neg()?)),
            _ => None,
        }
    }

    /// Whether working it out twice costs less than keeping it on the stack.
    pub fn is_cheap(&self) -> bool {
        matches!(self, Self::Constant(_) | Self::Address(_) | Self::Variable(..))
    }
}
