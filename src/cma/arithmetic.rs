//! What the operators compute. The compiler works out C's constant expressions with the same functions.

use super::cell::{Cell, Kind};
use super::instruction::Op;

/// `a op b` in 32 bits, wrapping. `None` for a division by zero, and for an `op` that takes no two operands.
#[inline(always)]
pub fn binary(op: Op, a: i32, b: i32) -> Option<i32> {
    Some(match op {
        Op::Add => a.wrapping_add(b),
        Op::Sub => a.wrapping_sub(b),
        Op::Mul => a.wrapping_mul(b),
        Op::Div if b != 0 => a.wrapping_div(b),
        Op::Mod if b != 0 => a.wrapping_rem(b),
        Op::And => a & b,
        Op::Or => a | b,
        Op::Xor => a ^ b,
        Op::Shl => a.wrapping_shl(b as u32),
        Op::Shr => a.wrapping_shr(b as u32),
        Op::Eq => (a == b).into(),
        Op::Neq => (a != b).into(),
        Op::Le => (a < b).into(),
        Op::Leq => (a <= b).into(),
        Op::Gr => (a > b).into(),
        Op::Geq => (a >= b).into(),
        _ => return None,
    })
}

/// `op b`, for an `op` that takes one operand.
#[inline(always)]
pub fn unary(op: Op, b: i32) -> i32 {
    match op {
        Op::Neg => b.wrapping_neg(),
        Op::Not => (b == 0).into(),
        Op::Bnot => !b,
        _ => (b as i8).into(),
    }
}

/// An address stays one when a number is added to it or taken from it.
#[inline(always)]
pub fn result_kind(op: Op, a: Cell, b: Cell) -> Kind {
    match op {
        Op::Add if a.value == 0 => b.kind.max(Kind::FromZero),
        Op::Add => a.kind.max(b.kind),
        Op::Sub if b.kind < Kind::Code => a.kind,
        _ => Kind::Int,
    }
}
