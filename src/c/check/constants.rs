//! Constant expressions: the lengths of arrays, the values of enums and the labels of cases.

use super::Checker;
use crate::c::errors::{Checked, refuse};
use crate::c::tree::{self, Connective};
use crate::c::typed::{Expr, ExprKind};
use crate::cma::arithmetic::{binary, unary};
use crate::cma::instruction::Op;

impl Checker<'_> {
    pub(super) fn constant(&mut self, written: &tree::Expr) -> Checked<i32> {
        match constant(&self.integer(written)?) {
            Some(value) => Ok(value),
            None => refuse(written.span, format!("expected a constant, found {}", self.quoted(written.span))),
        }
    }
}

/// The value that the machine would compute, if it needs no cell and does not divide by zero.
pub fn constant(e: &Expr) -> Option<i32> {
    match &e.kind {
        ExprKind::Constant(value) => Some(*value),
        ExprKind::Unary(op, operand) => Some(unary(*op, constant(operand)?)),
        ExprKind::Narrowed(operand) => Some(unary(Op::Tochar, constant(operand)?)),
        ExprKind::Binary(op, left, right) => binary(*op, constant(left)?, constant(right)?),
        ExprKind::Logical(connective, left, right) => match (connective, constant(left)? != 0) {
            (Connective::And, false) => Some(0),
            (Connective::Or, true) => Some(1),
            _ => Some((constant(right)? != 0).into()),
        },
        ExprKind::Conditional { condition, then, otherwise } => {
            constant(if constant(condition)? != 0 { then } else { otherwise })
        }
        _ => None,
    }
}
