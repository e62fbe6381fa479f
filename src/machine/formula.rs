//! A breakpoint's condition with its names looked up, so that a sprint can pass where it is false.
//!
//! A formula only ever rules a stop out. Wherever it is true or cannot tell, the debugger evaluates the condition itself.

use std::cell::Cell;
use std::cmp::Ordering;
use std::ops::RangeInclusive;

use super::view::Scalar;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Formula {
    Constant(Scalar),
    /// SP.
    Top,
    /// The address of a cell.
    Address(Spot),
    /// What that cell holds. The scalar is what it stands for if it is only filled with zero.
    Variable(Spot, Scalar),
    /// The same for a computed address.
    Content(Box<Formula>, Scalar),
    /// An item of the global vector.
    Global(u32),
    /// An index, which has no value outside these bounds.
    Within(Box<Formula>, RangeInclusive<i64>),
    Not(Box<Formula>),
    Binary(Operator, Box<[Formula; 2]>),
}

/// A cell at some distance from one of the machine's anchors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spot {
    pub anchor: u32,
    pub offset: i64,
}

/// A step from a variable to a part of it.
pub enum Part<'a> {
    Index(Vec<Formula>),
    Field(&'a str),
    Dereference,
}

/// Why a formula has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// The condition has none either, such as on a closure that is not evaluated.
    NoValue,
    Unknown,
}

pub type Reading = Result<Scalar, Obstacle>;

/// A machine in the middle of a sprint.
pub trait Reader {
    fn top(&self) -> i64;
    /// An address that variables are counted from, such as a frame's base.
    fn anchor(&self, number: u32) -> Option<i64>;
    fn content(&self, address: i64, zero: Scalar) -> Reading;

    fn global(&self, _index: u32) -> Reading {
        Err(Obstacle::Unknown)
    }
}

/// The conditions of all the breakpoints at one address.
#[derive(Debug)]
pub struct Condition {
    pub formulas: Vec<Formula>,
    /// The debugger has seen it lack a value, and will say so.
    pub is_obstacle_known: Cell<bool>,
}

impl Condition {
    #[inline(always)]
    pub fn is_false(&self, reader: &impl Reader) -> bool {
        self.formulas.iter().all(|formula| match formula.value(reader) {
            Ok(value) => !is_true(value),
            Err(obstacle) => obstacle == Obstacle::NoValue && self.is_obstacle_known.replace(true),
        })
    }
}

#[inline(always)]
pub fn is_true(value: Scalar) -> bool {
    value.ordinal().is_some_and(|value| value != 0)
}

impl Formula {
    pub fn integer(value: i64) -> Self {
        Self::Constant(Scalar::Integer(value))
    }

    pub fn binary(operator: Operator, left: Self, right: Self) -> Self {
        Self::Binary(operator, Box::new([left, right]))
    }

    /// This address, moved on by so many cells.
    pub fn plus(self, cells: i64) -> Self {
        match self {
            Self::Address(spot) => Self::Address(Spot { offset: spot.offset.saturating_add(cells), ..spot }),
            address => Self::binary(Operator::Add, address, Self::integer(cells)),
        }
    }

    /// What lies at this address.
    pub fn content(self, zero: Scalar) -> Self {
        match self {
            Self::Address(spot) => Self::Variable(spot, zero),
            address => Self::Content(Box::new(address), zero),
        }
    }

    /// The usual operands need no call.
    #[inline(always)]
    fn operand(&self, reader: &impl Reader) -> Reading {
        match self {
            Self::Constant(value) => Ok(*value),
            Self::Variable(spot, zero) => reader.content(spot.address(reader)?, *zero),
            _ => self.value(reader),
        }
    }

    fn value(&self, reader: &impl Reader) -> Reading {
        let ordinal = |formula: &Self| formula.operand(reader)?.ordinal().ok_or(Obstacle::Unknown);
        let holds = |formula: &Self| formula.operand(reader).map(is_true);
        match self {
            Self::Binary(Operator::And, both) => Ok(Scalar::Boolean(holds(&both[0])? && holds(&both[1])?)),
            Self::Binary(Operator::Or, both) => Ok(Scalar::Boolean(holds(&both[0])? || holds(&both[1])?)),
            Self::Binary(operator, both) => match (both[0].operand(reader), both[1].operand(reader)) {
                (Ok(x), Ok(y)) => operator.apply(x, y).ok_or(Obstacle::Unknown),
                // Two variables without values may still be compared as references.
                _ if both
                    .iter()
                    .all(|side| matches!(side, Self::Variable(..) | Self::Global(_) | Self::Content(..)))
                    && matches!(operator, Operator::Equal | Operator::Unequal) =>
                {
                    Err(Obstacle::Unknown)
                }
                (Err(obstacle), _) | (_, Err(obstacle)) => Err(obstacle),
            },
            Self::Constant(value) => Ok(*value),
            Self::Top => Ok(Scalar::Integer(reader.top())),
            Self::Address(spot) => spot.address(reader).map(Scalar::Integer),
            Self::Variable(spot, zero) => reader.content(spot.address(reader)?, *zero),
            Self::Content(address, zero) => reader.content(ordinal(address)?, *zero),
            Self::Global(index) => reader.global(*index),
            Self::Within(index, bounds) => Some(ordinal(index)?)
                .filter(|index| bounds.contains(index))
                .map(Scalar::Integer)
                .ok_or(Obstacle::NoValue),
            Self::Not(inner) => Ok(Scalar::Boolean(!holds(inner)?)),
        }
    }
}

impl Spot {
    #[inline(always)]
    fn address(self, reader: &impl Reader) -> Result<i64, Obstacle> {
        Ok(reader.anchor(self.anchor).ok_or(Obstacle::Unknown)?.wrapping_add(self.offset))
    }
}

impl Operator {
    /// `And` and `Or` have no value here, because they may leave their second operand alone.
    #[inline(always)]
    pub fn apply(self, x: Scalar, y: Scalar) -> Option<Scalar> {
        match (x.ordinal(), y.ordinal()) {
            (Some(x), Some(y)) => self.compare(Some(x.cmp(&y))).or_else(|| self.on_wholes(x, y).map(Scalar::Integer)),
            _ => self.on_others(x, y),
        }
    }

    #[inline(always)]
    fn compare(self, ordering: Option<Ordering>) -> Option<Scalar> {
        Some(Scalar::Boolean(match self {
            Self::Equal => ordering.is_some_and(Ordering::is_eq),
            Self::Unequal => ordering != Some(Ordering::Equal),
            Self::Less => ordering.is_some_and(Ordering::is_lt),
            Self::AtMost => ordering.is_some_and(Ordering::is_le),
            Self::Greater => ordering.is_some_and(Ordering::is_gt),
            Self::AtLeast => ordering.is_some_and(Ordering::is_ge),
            _ => return None,
        }))
    }

    fn on_wholes(self, x: i64, y: i64) -> Option<i64> {
        match self {
            Self::Add => x.checked_add(y),
            Self::Subtract => x.checked_sub(y),
            Self::Multiply => x.checked_mul(y),
            Self::Divide => x.checked_div(y),
            Self::Remainder => x.checked_rem(y),
            _ => None,
        }
    }

    fn on_others(self, x: Scalar, y: Scalar) -> Option<Scalar> {
        let real =
            |value| if let Scalar::Real(real) = value { Some(real) } else { value.ordinal().map(|whole| whole as f64) };
        let reals = real(x).zip(real(y));
        let ordering = reals.and_then(|(x, y)| x.partial_cmp(&y)).or((x == y).then_some(Ordering::Equal));
        self.compare(ordering).or_else(|| {
            let (x, y) = reals?;
            Some(Scalar::Real(match self {
                Self::Add => x + y,
                Self::Subtract => x - y,
                Self::Multiply => x * y,
                Self::Divide => x / y,
                Self::Remainder => x % y,
                _ => return None,
            }))
        })
    }
}
