//! The values of constant expressions, computed by the machine's own arithmetic. The schemes never see them folded:
//! `1 + 2` in a statement stays an addition, as in the lecture.

use std::sync::Arc;

use crate::pascal::errors::Checked;
use crate::pascal::tree::Prefix;
use crate::pascal::typed::{Expr, ExprKind, Function, FunctionCall, LibraryCall, Members, Place, PlaceKind, Standard};
use crate::pmachine::arithmetic::{binary, convert, shift, unary};
use crate::pmachine::cell::{Cell, Kind};
use crate::pmachine::dialect::Dialect;
use crate::pmachine::fault::Trap;
use crate::pmachine::instruction::Op;
use crate::pmachine::library::{Set, Value};
use crate::pmachine::types::{CHAR, REAL, TypeId};
use crate::source::{Diagnostic, Span};

#[derive(Clone)]
pub enum Constant {
    Value(Cell, TypeId),
    /// A string that is not one character long.
    Text(Arc<[char]>),
    Set(Set, TypeId),
}

impl Constant {
    pub fn cell(&self) -> Option<Cell> {
        if let Self::Value(cell, _) = self { Some(*cell) } else { None }
    }
}

/// The value of `e`, which must be a constant.
pub fn required(e: &Expr) -> Checked<Constant> {
    Ok(match fold_value(e)?.ok_or_else(|| not_constant(e))? {
        Value::Cell(cell) => Constant::Value(cell, e.of),
        Value::Text(text) if text.len() == 1 => Constant::Value(Cell::character(text[0]), CHAR),
        Value::Text(text) => Constant::Text(text.into()),
        Value::Set(set) => Constant::Set(set, e.of),
    })
}

/// The value of `e`, which must be a constant of one cell.
pub fn required_cell(e: &Expr) -> Checked<Cell> {
    fold(e)?.ok_or_else(|| not_constant(e))
}

fn not_constant(e: &Expr) -> Diagnostic {
    Diagnostic::new(e.span, "expected a constant, found a value that is known only at run time")
}

pub fn is_known_only_at_run_time(e: &Expr) -> bool {
    matches!(fold_value(e), Ok(None))
}

/// The same as [`fold`], also for strings and sets.
fn fold_value(e: &Expr) -> Checked<Option<Value>> {
    match &e.kind {
        ExprKind::Content(place) => fold_place(place),
        _ => Ok(fold(e)?.map(Value::Cell)),
    }
}

fn fold_place(place: &Place) -> Checked<Option<Value>> {
    match &place.kind {
        PlaceKind::Text(text) => Ok(Some(Value::Text(text.characters.to_vec()))),
        PlaceKind::String(characters) => Ok(Some(Value::Text(characters.to_vec()))),
        PlaceKind::Set(members) => fold_set(members),
        PlaceKind::Computed(call) => fold_library(call)?.transpose().map_err(|trap| failure(trap, place.span)),
        _ => Ok(None),
    }
}

fn fold_set(members: &[Members]) -> Checked<Option<Value>> {
    let mut set = Set::default();
    for Members { low, high } in members {
        let Some(first) = fold(low)? else { return Ok(None) };
        let Some(last) = high.as_ref().map_or(Ok(Some(first)), fold)? else { return Ok(None) };
        set = set.with(first.bits, last.bits).map_err(|trap| failure(trap, low.span))?;
    }
    Ok(Some(Value::Set(set)))
}

fn fold_library(call: &LibraryCall) -> Checked<Option<Result<Value, Trap>>> {
    let mut operands = Vec::new();
    for operand in &call.operands {
        let Some(value) = fold_value(operand)? else { return Ok(None) };
        operands.push(value);
    }
    Ok(call.primitive.fold(operands))
}

fn failure(trap: Trap, span: Span) -> Diagnostic {
    let cause = if trap == Trap::DivisionByZero { "divides by zero" } else { "is out of range" };
    Diagnostic::new(span, format!("this constant expression {cause}"))
}

/// `None` if the value is known only at run time.
fn fold(e: &Expr) -> Checked<Option<Cell>> {
    let outcome = match &e.kind {
        ExprKind::Constant { value, .. } => Some(Ok(*value)),
        ExprKind::Unary(prefix, operand) => fold(operand)?.map(|x| prefixed(*prefix, x)),
        ExprKind::Binary(op, left, right)
        | ExprKind::Logical(op, left, right)
        | ExprKind::ShortCircuit(op, left, right) => {
            let x = fold(left)?;
            let y = fold(right)?;
            x.zip(y).map(|(x, y)| joined(*op, x, y, left.of))
        }
        ExprKind::Call(call) => fold_call(call)?,
        // The operations take their operands as they are, so that `trunc` keeps a large integer exact.
        ExprKind::Converted(value) | ExprKind::Checked(value, _) => fold(value)?.map(Ok),
        ExprKind::Content(_) | ExprKind::Address(_) | ExprKind::TextComparison(..) => None,
    };
    outcome.transpose().map_err(|trap| failure(trap, e.span))
}

type Outcome = Result<Cell, Trap>;

fn fold_call(call: &FunctionCall) -> Checked<Option<Outcome>> {
    Ok(match &call.function {
        Function::Known(value) => Some(Ok(*value)),
        Function::Standard { function: Standard::Cast, .. } => None,
        Function::Standard { function, argument, .. } => fold(argument)?.map(|x| applied(*function, x)),
        Function::Library(call) => fold_library(call)?.map(|outcome| outcome.map(|value| value.cell())),
        Function::User(_) | Function::Extreme { .. } | Function::AtEnd(_) | Function::Idle(_) => None,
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
