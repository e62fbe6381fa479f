//! Operators and conversions as functions of cells. They know the types and the dialects, and nothing of the store.

use std::cmp::Ordering;

use super::cell::{Cell, Kind, NIL};
use super::dialect::{Dialect, Rules};
use super::fault::Trap;
use super::instruction::Op;
use crate::machine::plan::rarely;

/// `cell` as a value of the `wanted` type, where the dialect lets it be one.
#[cold]
pub fn coerce(cell: Cell, wanted: Kind, rules: Rules) -> Option<Cell> {
    let is_whole = || cell.as_real().fract() == 0.0 && cell.as_real().abs() < 1e15;
    let bits = match (cell.kind, wanted) {
        (found, _) if wanted.admits(found) => return Some(cell),
        (Kind::Zero, Kind::Any) => return Some(Cell::int(0)),
        (Kind::Zero, Kind::Address) if !rules.untyped => NIL,
        (Kind::Zero, _) => 0,
        (Kind::Int | Kind::Address, Kind::Int | Kind::Address | Kind::Code) if rules.untyped => cell.bits,
        (Kind::Int | Kind::Real | Kind::Address, Kind::Bool) if rules.coerces => (cell.as_real() != 0.0).into(),
        (Kind::Bool | Kind::Code, Kind::Int | Kind::Address) if rules.coerces => cell.bits,
        (Kind::Real, Kind::Int | Kind::Address) if rules.coerces && is_whole() => cell.as_real() as i64,
        _ => return None,
    };
    Some(Cell { kind: wanted, bits })
}

/// `x op y`.
pub fn binary(op: Op, kind: Kind, x: Cell, y: Cell, rules: &Rules) -> Result<Cell, Trap> {
    on_one_type(op, kind, x, y, rules).unwrap_or_else(|| on_mixed_types(op, kind, x, y, rules))
}

/// The usual cases, which are small enough for a sprint.
#[inline(always)]
pub fn on_one_type(op: Op, kind: Kind, x: Cell, y: Cell, rules: &Rules) -> Option<Result<Cell, Trap>> {
    if x.kind == Kind::Int && y.kind == Kind::Int && kind.admits(Kind::Int) {
        return Some(on_whole_numbers(op, Kind::Int, x.bits, y.bits, rules));
    }
    rarely();
    match x.kind {
        _ if x.kind != y.kind || !kind.admits(x.kind) || op == Op::Mod => None,
        Kind::Real => Some(on_reals(op, x.as_real(), y.as_real())),
        _ if is_comparison(op) => Some(Ok(compare(op, x.bits.cmp(&y.bits)))),
        _ => None,
    }
}

#[inline(always)]
fn is_comparison(op: Op) -> bool {
    matches!(op, Op::Equ | Op::Neq | Op::Les | Op::Leq | Op::Grt | Op::Geq)
}

#[inline(always)]
fn on_whole_numbers(op: Op, kind: Kind, x: i64, y: i64, rules: &Rules) -> Result<Cell, Trap> {
    let result = match op {
        Op::Add | Op::Inc => x.checked_add(y),
        Op::Sub | Op::Dec => x.checked_sub(y),
        Op::Mul => x.checked_mul(y),
        Op::Div | Op::Mod if y == 0 => return Err(Trap::DivisionByZero),
        Op::Div | Op::Mod if rules.untyped && (x < 0) != (y < 0) && x % y != 0 => {
            Some(if op == Op::Div { x / y - 1 } else { x % y + y })
        }
        Op::Div => x.checked_div(y),
        Op::Mod => Some(x.wrapping_rem(y)),
        _ => return Ok(compare(op, x.cmp(&y))),
    };
    let bits = result.ok_or(Trap::Overflow)?;
    Ok(Cell { kind, bits: wrap(bits, rules) })
}

#[inline(always)]
fn wrap(bits: i64, rules: &Rules) -> i64 {
    if i32::try_from(bits).is_ok() {
        return bits;
    }
    rarely();
    if rules.wraps { (bits as i32).into() } else { bits }
}

#[inline(always)]
fn compare(op: Op, ordering: Ordering) -> Cell {
    Cell::boolean(match op {
        Op::Equ => ordering.is_eq(),
        Op::Neq => ordering.is_ne(),
        Op::Les => ordering.is_lt(),
        Op::Leq => ordering.is_le(),
        Op::Grt => ordering.is_gt(),
        _ => ordering.is_ge(),
    })
}

/// Namur's comparisons ignore their letter, and ask only that both cells have one type.
fn type_to_compare(letter: Kind, x: Cell, y: Cell) -> Kind {
    if letter.admits(x.kind) || letter.admits(y.kind) {
        return letter;
    }
    [x.kind, y.kind].into_iter().find(|&kind| Kind::Any.admits(kind)).unwrap_or(letter)
}

fn on_mixed_types(op: Op, kind: Kind, x: Cell, y: Cell, rules: &Rules) -> Result<Cell, Trap> {
    let kind = if rules.dialect == Dialect::Namur && is_comparison(op) { type_to_compare(kind, x, y) } else { kind };
    let operand = |cell, kind, depth| coerce(cell, kind, *rules).ok_or(Trap::Operand { depth, wanted: kind });
    let mut x = operand(x, kind, 1)?;
    let mut y = operand(y, kind, 0)?;
    let either = |kind| x.kind == kind || y.kind == kind;
    let common = if either(Kind::Real) && (rules.coerces || x.kind == y.kind) {
        return on_reals(op, x.as_real(), y.as_real());
    } else if either(Kind::Address) && either(Kind::Int) {
        Kind::Address
    } else {
        let common = if rules.coerces || (x.kind == Kind::Bool && !is_comparison(op)) { Kind::Int } else { x.kind };
        (x, y) = (operand(x, common, 1)?, operand(y, common, 0)?);
        common
    };
    on_whole_numbers(op, common, x.bits, y.bits, rules)
}

#[inline(always)]
fn on_reals(op: Op, x: f64, y: f64) -> Result<Cell, Trap> {
    finite(match op {
        Op::Add | Op::Inc => x + y,
        Op::Sub | Op::Dec => x - y,
        Op::Mul => x * y,
        Op::Div | Op::Mod if y == 0.0 => return Err(Trap::DivisionByZero),
        Op::Div => x / y,
        Op::Mod => x % y,
        _ => return Ok(compare(op, x.partial_cmp(&y).unwrap_or(Ordering::Equal))),
    })
}

#[inline(always)]
fn finite(real: f64) -> Result<Cell, Trap> {
    if real.is_finite() { Ok(Cell::real(real)) } else { Err(Trap::Overflow) }
}

/// `inc` and `dec`, which keep the type.
#[inline(always)]
pub fn shift(op: Op, x: Cell, q: i64, rules: &Rules) -> Result<Cell, Trap> {
    if x.kind == Kind::Real {
        on_reals(op, x.as_real(), q as f64)
    } else {
        on_whole_numbers(op, x.kind, x.bits, q, rules)
    }
}

/// `neg`, `abs` and the functions of a real.
#[inline(always)]
pub fn unary(op: Op, x: Cell, rules: &Rules) -> Result<Cell, Trap> {
    let real = x.as_real();
    match op {
        Op::Neg if x.kind == Kind::Real => finite(-real),
        Op::Abs if real >= 0.0 => Ok(x),
        Op::Abs if x.kind == Kind::Real => finite(-real),
        Op::Neg | Op::Abs if x.kind == Kind::Bool && !rules.coerces => {
            Err(Trap::Operand { depth: 0, wanted: Kind::Int })
        }
        Op::Neg | Op::Abs => {
            on_whole_numbers(Op::Sub, if x.kind == Kind::Bool { Kind::Int } else { x.kind }, 0, x.bits, rules)
        }
        Op::Sqrt if real < 0.0 => Err(Trap::Domain),
        Op::Ln if real <= 0.0 => Err(Trap::Domain),
        Op::Sqrt => finite(real.sqrt()),
        Op::Ln => finite(real.ln()),
        Op::Sin => finite(real.sin()),
        Op::Cos => finite(real.cos()),
        Op::Exp => finite(real.exp()),
        Op::Arctan => finite(real.atan()),
        _ => convert(Cell::real(real.round()), Kind::Int, rules),
    }
}

#[inline(always)]
pub fn convert(x: Cell, to: Kind, rules: &Rules) -> Result<Cell, Trap> {
    let bits = match (x.kind, to) {
        (_, Kind::Real) => return Ok(Cell::real(x.as_real())),
        (_, Kind::Bool) => return Ok(Cell::boolean(x.as_real() != 0.0)),
        (Kind::Real, _) if x.as_real().abs() >= i64::MAX as f64 => return Err(Trap::Overflow),
        (Kind::Real, _) => x.as_real() as i64,
        _ => x.bits,
    };
    Ok(Cell { kind: to, bits: wrap(bits, rules) })
}
