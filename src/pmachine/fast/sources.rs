//! From values to closures.
//!
//! A call costs about as much as an operation. So an operator's closure has the code for simple operands inside it, and
//! the closure that stores or tests its result has the operator inside: `i := i + 1` is one call. Generics write out
//! the combinations, because a [`Taker`] gets each closure with its own type.

use super::Fast;
use super::value::{Element, Slot, Value};
use crate::machine::plan::rarely;
use crate::pmachine::arithmetic;
use crate::pmachine::cell::{Cell, Kind, NIL};
use crate::pmachine::dialect::Rules;
use crate::pmachine::instruction::Op;

/// Works out a value's bits, or gives up.
pub trait Source: Fn(&Fast<'_>) -> Option<i64> + 'static {}

impl<F: Fn(&Fast<'_>) -> Option<i64> + 'static> Source for F {}

/// What becomes of a value.
pub trait Taker {
    type Made;

    fn take(self, source: impl Source) -> Self::Made;
}

/// Gives `$name` the closure for `$value`, which is a call unless the value is simple.
macro_rules! with_operand {
    ($name:ident = $value:expr, $pops:expr => $body:expr) => {
        match $value {
            &Value::Variable(slot, kind) => {
                let $name = variable(slot, kind);
                $body
            }
            &Value::Constant(bits) => {
                let $name = constant(bits);
                $body
            }
            other => {
                let $name = boxed(other, $pops);
                $body
            }
        }
    };
}

pub(super) use with_operand;

/// Hands `$taker` the closure that computes `$result` from the bits `$x` and `$y` of two operands.
macro_rules! operator {
    ($taker:expr, $both:expr, $pops:expr, |$x:ident, $y:ident| $result:expr) => {
        with_operand!(left = $both[0], $pops => with_operand!(right = $both[1], $pops => {
            $taker.take(#[inline(always)] move |cpu: &Fast<'_>| {
                let $x = left(cpu)?;
                let $y = right(cpu)?;
                $result
            })
        }))
    };
}

pub fn constant(bits: i64) -> impl Source {
    #[inline(always)]
    move |_: &Fast<'_>| Some(bits)
}

pub fn address_of(slot: Slot) -> impl Source {
    #[inline(always)]
    move |cpu: &Fast<'_>| Some(cpu.frame_away(slot.links)?.wrapping_add(slot.offset))
}

pub fn variable(slot: Slot, kind: Kind) -> impl Source {
    #[inline(always)]
    move |cpu: &Fast<'_>| bits(cpu.stack_cell(cpu.frame_away(slot.links)?.wrapping_add(slot.offset))?, kind)
}

#[inline(always)]
fn bits(cell: Cell, kind: Kind) -> Option<i64> {
    if cell.kind == kind {
        return Some(cell.bits);
    }
    rarely();
    (cell.kind == Kind::Zero).then_some(if kind == Kind::Address { NIL } else { 0 })
}

#[inline(always)]
fn real(bits: i64) -> f64 {
    f64::from_bits(bits as u64)
}

#[inline(always)]
fn finite(real: f64) -> Option<i64> {
    real.is_finite().then_some(real.to_bits() as i64)
}

pub fn unary(op: Op, x: Cell, to: Kind, rules: &Rules) -> Option<i64> {
    let result = if op == Op::Conv { arithmetic::convert(x, to, rules) } else { arithmetic::unary(op, x, rules) };
    result.ok().map(|cell| cell.bits)
}

struct Boxing;

impl Taker for Boxing {
    type Made = Box<dyn Source>;

    fn take(self, source: impl Source) -> Self::Made {
        Box::new(source)
    }
}

/// The statement has taken `pops` cells from the stack by the time that this runs.
pub fn boxed(value: &Value, pops: usize) -> Box<dyn Source> {
    match *value {
        Value::Stacked(depth, kind) => {
            let above = pops - 1 - depth;
            Box::new(move |cpu: &Fast<'_>| {
                cpu.stack.get(cpu.height + above).filter(|cell| cell.kind == kind).map(|cell| cell.bits)
            })
        }
        Value::Within(ref inner, ref bounds) => {
            let (low, high) = bounds.clone().into_inner();
            with_operand!(x = &**inner, pops => Box::new(move |cpu: &Fast<'_>| x(cpu).filter(|x| (low..=high).contains(x))))
        }
        Value::Unary(Op::Conv, [Kind::Int, Kind::Real], ref inner) => {
            with_operand!(x = &**inner, pops => Box::new(move |cpu: &Fast<'_>| finite(x(cpu)? as f64)))
        }
        Value::Unary(Op::Conv, [Kind::Int, Kind::Bool], ref inner) => {
            boxed(&Value::binary(Op::Neq, Kind::Int, (**inner).clone(), Value::Constant(0)), pops)
        }
        Value::Unary(op, [kind, to], ref inner) => {
            with_operand!(x = &**inner, pops => Box::new(move |cpu: &Fast<'_>| unary(op, Cell { kind, bits: x(cpu)? }, to, &cpu.rest.rules)))
        }
        Value::Address(_) | Value::Element(_) => address(value, pops, Boxing),
        Value::Binary(Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod, ..) => number(value, pops, Boxing),
        Value::Binary(..) => truth(value, pops, Boxing),
        Value::Frame(_) => Box::new(|_: &Fast<'_>| None),
        Value::Constant(_) | Value::Variable(..) | Value::Content(..) => plain(value, pops, Boxing),
    }
}

/// With arithmetic inside the taker's closure.
pub fn number<T: Taker>(value: &Value, pops: usize, taker: T) -> T::Made {
    let Value::Binary(op, kind, both) = value else { return plain(value, pops, taker) };
    let both = both.each_ref();
    match (op, *kind == Kind::Real) {
        (Op::Add, false) => operator!(taker, both, pops, |x, y| x.checked_add(y)),
        (Op::Sub, false) => operator!(taker, both, pops, |x, y| x.checked_sub(y)),
        (Op::Mul, false) => operator!(taker, both, pops, |x, y| x.checked_mul(y)),
        (Op::Div, false) => operator!(taker, both, pops, |x, y| x.checked_div(y)),
        (Op::Mod, false) => operator!(taker, both, pops, |x, y| x.checked_rem(y)),
        (Op::Add, true) => operator!(taker, both, pops, |x, y| finite(real(x) + real(y))),
        (Op::Sub, true) => operator!(taker, both, pops, |x, y| finite(real(x) - real(y))),
        (Op::Mul, true) => operator!(taker, both, pops, |x, y| finite(real(x) * real(y))),
        (Op::Div, true) => operator!(taker, both, pops, |x, y| finite(real(x) / real(y))),
        _ => plain(value, pops, taker),
    }
}

/// With comparisons inside the taker's closure. Two of them do for all six.
pub fn truth<T: Taker>(value: &Value, pops: usize, taker: T) -> T::Made {
    let Value::Binary(op, kind, both) = value else { return plain(value, pops, taker) };
    let [left, right] = &**both;
    let both = if matches!(op, Op::Grt | Op::Leq) { [right, left] } else { [left, right] };
    let is_negated = matches!(op, Op::Neq | Op::Leq | Op::Geq);
    let answer = move |holds: bool| Some(i64::from(holds != is_negated));

    match (op, *kind == Kind::Real) {
        (Op::Equ | Op::Neq, false) => operator!(taker, both, pops, |x, y| answer(x == y)),
        (Op::Equ | Op::Neq, true) => operator!(taker, both, pops, |x, y| answer(real(x) == real(y))),
        (Op::Les | Op::Leq | Op::Grt | Op::Geq, false) => operator!(taker, both, pops, |x, y| answer(x < y)),
        (Op::Les | Op::Leq | Op::Grt | Op::Geq, true) => operator!(taker, both, pops, |x, y| answer(real(x) < real(y))),
        (Op::And, _) => operator!(taker, both, pops, |x, y| answer((x != 0) & (y != 0))),
        (Op::Or, _) => operator!(taker, both, pops, |x, y| answer((x != 0) | (y != 0))),
        _ => plain(value, pops, taker),
    }
}

/// With loads inside the taker's closure.
fn plain<T: Taker>(value: &Value, pops: usize, taker: T) -> T::Made {
    match value {
        Value::Content(place, kind) => address(place, pops, Loading(*kind, taker)),
        other => with_operand!(x = other, pops => taker.take(x)),
    }
}

struct Loading<T>(Kind, T);

impl<T: Taker> Taker for Loading<T> {
    type Made = T::Made;

    fn take(self, address: impl Source) -> T::Made {
        let Self(kind, taker) = self;
        taker.take(
            #[inline(always)]
            move |cpu: &Fast<'_>| bits(cpu.cell_at(address(cpu)?)?, kind),
        )
    }
}

/// With elements and fields inside the taker's closure.
pub fn address<T: Taker>(value: &Value, pops: usize, taker: T) -> T::Made {
    match value {
        &Value::Address(slot) => taker.take(address_of(slot)),
        Value::Element(parts) => match parts.array {
            Value::Address(slot) => element(address_of(slot), parts, pops, taker),
            Value::Variable(slot, kind) => element(variable(slot, kind), parts, pops, taker),
            Value::Element(ref row) => match (&row.array, &row.index) {
                (&Value::Address(slot), &Value::Variable(index, kind)) => {
                    element(subscripted(address_of(slot), variable(index, kind), row), parts, pops, taker)
                }
                (&Value::Variable(slot, Kind::Address), &Value::Variable(index, kind)) => {
                    element(subscripted(variable(slot, Kind::Address), variable(index, kind), row), parts, pops, taker)
                }
                _ => element(boxed(&parts.array, pops), parts, pops, taker),
            },
            ref other => element(boxed(other, pops), parts, pops, taker),
        },
        Value::Binary(Op::Add, Kind::Int, both) => match **both {
            [Value::Variable(slot, kind), Value::Constant(offset)] => {
                let record = variable(slot, kind);
                taker.take(
                    #[inline(always)]
                    move |cpu: &Fast<'_>| record(cpu)?.checked_add(offset),
                )
            }
            _ => taker.take(boxed(value, pops)),
        },
        other => with_operand!(x = other, pops => taker.take(x)),
    }
}

fn element<T: Taker>(array: impl Source, parts: &Element, pops: usize, taker: T) -> T::Made {
    with_operand!(index = &parts.index, pops => taker.take(subscripted(array, index, parts)))
}

fn subscripted<A: Source, I: Source>(array: A, index: I, parts: &Element) -> impl Source + use<A, I> {
    let (low, high) = parts.bounds.clone().into_inner();
    let Element { size, bias, offset, .. } = *parts;
    let offset = offset.unwrap_or(0);
    #[inline(always)]
    move |cpu: &Fast<'_>| {
        let index = index(cpu)?.checked_add(bias).filter(|index| (low..=high).contains(index))?;
        array(cpu)?.checked_add(index.wrapping_mul(size))?.checked_add(offset)
    }
}
