//! Constant expressions. They are computed by the machine's own arithmetic.

use std::sync::Arc;

use super::Checked;
use super::builtins::Builtin;
use super::compiler::Compiler;
use super::environment::Meaning;
use super::tree::{Class, Expr, ExprKind, Name};
use crate::pmachine::arithmetic::{binary, convert, shift, unary};
use crate::pmachine::cell::{Cell, Kind, NIL};
use crate::pmachine::dialect::Dialect;
use crate::pmachine::fault::Trap;
use crate::pmachine::instruction::Op;
use crate::pmachine::types::{CHAR, INTEGER, NIL_TYPE, REAL, TypeId};
use crate::source::Diagnostic;

#[derive(Clone, Debug)]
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

#[derive(Clone, Copy)]
pub struct Ordinal {
    pub value: i64,
    pub of: TypeId,
}

impl Compiler<'_> {
    /// The value of a literal, or of a constant's name.
    pub fn literal(&self, e: &Expr) -> Option<Constant> {
        Some(match &e.kind {
            ExprKind::Integer(value) => Constant::Value(Cell::int(*value), INTEGER),
            ExprKind::Real(value) => Constant::Value(Cell::real(*value), REAL),
            ExprKind::Text(text) if text.len() == 1 => Constant::Value(Cell::character(text[0]), CHAR),
            ExprKind::Text(text) => Constant::Text(text.clone()),
            ExprKind::Nil => Constant::Value(Cell::address(NIL), NIL_TYPE),
            ExprKind::Name(name) => match &self.names.find(&name.text)?.meaning {
                Meaning::Constant(constant) => constant.clone(),
                _ => return None,
            },
            _ => return None,
        })
    }

    /// `None` if the value is known only at run time.
    pub fn constant(&mut self, e: &Expr) -> Checked<Option<Constant>> {
        let (of, rules) = (self.type_of(e)?, Dialect::Book.rules());
        let result = match &e.kind {
            ExprKind::Unary(op, operand) => self.constant_cell(operand)?.map(|x| match op {
                Op::Neg => unary(Op::Neg, x, &rules),
                Op::Not => Ok(Cell::boolean(x.bits == 0)),
                _ => Ok(x),
            }),
            ExprKind::Binary(operator, left, right) => {
                self.constant_cell(left)?.zip(self.constant_cell(right)?).map(|(x, y)| {
                    let are_reals =
                        operator.class == Class::RealDivision || x.kind == Kind::Real || y.kind == Kind::Real;
                    let (x, y) = if are_reals { (Cell::real(x.as_real()), Cell::real(y.as_real())) } else { (x, y) };
                    match operator.op {
                        Op::And => Ok(Cell::boolean(x.bits & y.bits != 0)),
                        Op::Or => Ok(Cell::boolean(x.bits | y.bits != 0)),
                        op => binary(op, Kind::Any, x, y, &rules),
                    }
                })
            }
            ExprKind::Call { name, arguments } if arguments.len() == 1 => {
                self.constant_call(name, &arguments[0], of)?
            }
            _ => return Ok(self.literal(e)),
        };
        let cause = |trap| if trap == Trap::DivisionByZero { "divides by zero" } else { "is out of range" };
        let cell = result
            .transpose()
            .map_err(|trap| Diagnostic::new(e.span, format!("this constant expression {}", cause(trap))))?;
        Ok(cell.map(|cell| Constant::Value(cell, of)))
    }

    fn constant_cell(&mut self, e: &Expr) -> Checked<Option<Cell>> {
        Ok(self.constant(e)?.and_then(|constant| constant.cell()))
    }

    fn constant_call(&mut self, name: &Name, argument: &Expr, of: TypeId) -> Checked<Option<Result<Cell, Trap>>> {
        let Meaning::Builtin(builtin) = self.names.look_up(name)?.meaning else { return Ok(None) };
        let (rules, kind) = (Dialect::Book.rules(), self.types().kind(of).unwrap_or(Kind::Int));
        if let Builtin::Low | Builtin::High | Builtin::Length = builtin {
            return Ok(self.static_extreme(builtin, argument)?.map(|bits| Ok(Cell { kind, bits })));
        }
        let Some(x) = self.constant_cell(argument)? else { return Ok(None) };
        Ok(match builtin {
            Builtin::Ord | Builtin::Chr | Builtin::Trunc => Some(convert(x, kind, &rules)),
            Builtin::Succ => Some(shift(Op::Inc, x, 1, &rules)),
            Builtin::Pred => Some(shift(Op::Dec, x, 1, &rules)),
            Builtin::Sqr => Some(binary(Op::Mul, Kind::Any, x, x, &rules)),
            Builtin::Odd => Some(Ok(Cell::boolean(x.bits % 2 != 0))),
            Builtin::Abs => Some(unary(Op::Abs, x, &rules)),
            Builtin::Round => Some(unary(Op::Round, x, &rules)),
            Builtin::OfReal(op) => Some(unary(op, x, &rules)),
            _ => None,
        })
    }

    pub fn required_constant(&mut self, e: &Expr) -> Checked<Constant> {
        self.constant(e)?
            .ok_or_else(|| Diagnostic::new(e.span, "expected a constant, found a value that is known only at run time"))
    }

    pub fn ordinal_constant(&mut self, e: &Expr) -> Checked<Ordinal> {
        let of = self.ordinal_type(e)?;
        Ok(Ordinal { value: self.required_constant(e)?.cell().map_or(0, |cell| cell.bits), of })
    }
}
