//! The values of constant expressions, computed by the machine's own arithmetic. The schemes never see them folded:
//! `1 + 2` in a statement stays an addition, as in the lecture.

use std::sync::Arc;

use crate::pascal::errors::Checked;
use crate::pascal::tree::Prefix;
use crate::pascal::typed::{Expr, ExprKind, Function, FunctionCall, Standard};
use crate::pmachine::arithmetic::{binary, convert, shift, unary};
use crate::pmachine::cell::{Cell, Kind};
use crate::pmachine::dialect::Dialect;
use crate::pmachine::fault::Trap;
use crate::pmachine::instruction::Op;
use crate::pmachine::types::{REAL, TypeId};
use crate::source::Diagnostic;

#[derive(Clone)]
pub enum Constant {
    Value(Cell, TypeId),
    /// A string that is not one character long.
    Text(Arc<[char]>),
}

impl Constant {
    pub fn cell(&self) -> Option<Cell> {
        if let Self::Value(cell, _) = self { Some(*cell) } else { None }
    }
}

/// The value of `e`, which must be a constant.
pub fn required(e: &Expr) -> Checked<Constant> {
    match e.as_text() {
        Some(text) => Ok(Constant::Text(text.clone())),
        None => Ok(Constant::Value(required_cell(e)?, e.of)),
    }
}

/// The value of `e`, which must be a constant of one cell.
pub fn required_cell(e: &Expr) -> Checked<Cell> {
    let message = "expected a constant, found a value that is known only at run time";
    fold(e)?.ok_or_else(|| Diagnostic::new(e.span, message))
}

pub fn is_known_only_at_run_time(e: &Expr) -> bool {
    e.as_text().is_none() && matches!(fold(e), Ok(None))
}

/// `None` if the value is known only at run time.
fn fold(e: &Expr) -> Checked<Option<Cell>> {
    let outcome = match &e.kind {
        ExprKind::Constant { value, .. } => Some(Ok(*value)),
        ExprKind::Unary(prefix, operand) => fold(operand)?.map(|x| prefixed(*prefix, x)),
        ExprKind::Binary(op, left, right) | ExprKind::Logical(op, left, right) => {
            let x = fold(left)?;
            let y = fold(right)?;
            x.zip(y).map(|(x, y)| joined(*op, x, y, left.of))
        }
        ExprKind::Call(call) => fold_call(call)?,
        // The operations take their operands as they are, so that `trunc` keeps a large integer exact.
        ExprKind::Converted(value) | ExprKind::Checked(value, _) => fold(value)?.map(Ok),
        ExprKind::Content(_) | ExprKind::TextComparison(..) => None,
    };
    outcome.transpose().map_err(|trap| {
        let cause = if trap == Trap::DivisionByZero { "divides by zero" } else { "is out of range" };
        Diagnostic::new(e.span, format!("this constant expression {cause}"))
    })
}

type Outcome = Result<Cell, Trap>;

fn fold_call(call: &FunctionCall) -> Checked<Option<Outcome>> {
    Ok(match &call.function {
        Function::Known(value) => Some(Ok(*value)),
        Function::Standard { function: Standard::Cast, .. } => None,
        Function::Standard { function, argument, .. } => fold(argument)?.map(|x| applied(*function, x)),
        Function::User(_) | Function::Extreme { .. } | Function::AtEnd(_) | Function::Readkey => None,
    })
}

fn prefixed(prefix: Prefix, x: Cell) -> Outcome {
    match prefix {
        Prefix::Plus => Ok(x),
        Prefix::Minus => unary(Op::Neg, x, &Dialect::Book.rules()),
        Prefix::Not => Ok(Cell::boolean(x.bits == 0)),
    }
}

fn joined(op: Op, x: Cell, y: Cell, operands: TypeId) -> Outcome {
    let rules = Dialect::Book.rules();
    match op {
        Op::And => Ok(Cell::boolean(x.bits & y.bits != 0)),
        Op::Or => Ok(Cell::boolean(x.bits | y.bits != 0)),
        _ if operands == REAL => binary(op, Kind::Any, Cell::real(x.as_real()), Cell::real(y.as_real()), &rules),
        _ => binary(op, Kind::Any, x, y, &rules),
    }
}

fn applied(function: Standard, x: Cell) -> Outcome {
    let rules = Dialect::Book.rules();
    match function {
        Standard::Abs => unary(Op::Abs, x, &rules),
        Standard::Sqr => binary(Op::Mul, Kind::Any, x, x, &rules),
        Standard::OfReal(op) => unary(op, x, &rules),
        Standard::Round => unary(Op::Round, x, &rules),
        Standard::Odd => Ok(Cell::boolean(x.bits % 2 != 0)),
        Standard::Succ => shift(Op::Inc, x, 1, &rules),
        Standard::Pred => shift(Op::Dec, x, 1, &rules),
        Standard::Trunc | Standard::Ord | Standard::Cast => convert(x, Kind::Int, &rules),
        Standard::Chr => convert(x, Kind::Char, &rules),
    }
}
