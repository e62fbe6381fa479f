//! Operators of two and three operands, and assignments.

use super::Checker;
use super::expressions::int;
use crate::c::errors::{Checked, refuse};
use crate::c::tree::{self, Connective, Operator, Yields};
use crate::c::typed::{Expr, ExprKind, Operand, Order, Place, PlaceKind, Update};
use crate::cma::instruction::Op;
use crate::cma::types::{INT, TypeId};
use crate::source::Span;

impl Checker<'_> {
    pub(super) fn binary(
        &mut self,
        operator: Operator,
        left: &tree::Expr,
        right: &tree::Expr,
        span: Span,
    ) -> Checked<Expr> {
        let left = Box::new(self.value(left)?);
        let right = Box::new(self.value(right)?);
        let is_pointer = |e: &Expr| self.types.target(e.of).is_some();
        let is_integer = |e: &Expr| self.types.is_integer(e.of);
        match operator.op {
            op if is_integer(&left) && is_integer(&right) => Ok(int(ExprKind::Binary(op, left, right), span)),
            op @ (Op::Add | Op::Sub) if is_pointer(&left) && is_integer(&right) => self.offset(op, left, right, span),
            Op::Add if is_integer(&left) && is_pointer(&right) => self.offset(Op::Add, right, left, span),
            Op::Sub if is_pointer(&left) && left.of == right.of => {
                let size = self.stride(left.of, span)?;
                Ok(int(ExprKind::Distance { left, right, size }, span))
            }
            op @ (Op::Eq | Op::Neq | Op::Le | Op::Leq | Op::Gr | Op::Geq)
                if self.common_type(&left, &right).is_some_and(|common| self.types.is_scalar(common)) =>
            {
                Ok(int(ExprKind::Binary(op, left, right), span))
            }
            _ => refuse(span, self.no_operands(operator.symbol, left.of, right.of)),
        }
    }

    fn no_operands(&self, symbol: &str, left: TypeId, right: TypeId) -> String {
        format!("`{symbol}` does not work on {} and {}", self.shown(left), self.shown(right))
    }

    fn offset(&self, op: Op, pointer: Box<Expr>, index: Box<Expr>, span: Span) -> Checked<Expr> {
        let size = self.stride(pointer.of, span)?;
        Ok(Expr { of: pointer.of, kind: ExprKind::Offset { op, pointer, index, size }, span })
    }

    /// The cells by which a pointer moves in one step.
    fn stride(&self, pointer: TypeId, span: Span) -> Checked<i64> {
        self.size_of(self.types.target(pointer).unwrap_or(pointer), span)
    }

    pub(super) fn logical(
        &mut self,
        connective: Connective,
        left: &tree::Expr,
        right: &tree::Expr,
        span: Span,
    ) -> Checked<Expr> {
        let left = Box::new(self.condition(left)?);
        let right = Box::new(self.condition(right)?);
        Ok(int(ExprKind::Logical(connective, left, right), span))
    }

    pub(super) fn conditional(
        &mut self,
        condition: &tree::Expr,
        then: &tree::Expr,
        otherwise: &tree::Expr,
        span: Span,
    ) -> Checked<Expr> {
        let condition = Box::new(self.condition(condition)?);
        let then = Box::new(self.value(then)?);
        let otherwise = Box::new(self.value(otherwise)?);
        let Some(of) = self.common_type(&then, &otherwise) else {
            return refuse(span, self.no_operands("?:", then.of, otherwise.of));
        };
        Ok(Expr { kind: ExprKind::Conditional { condition, then, otherwise }, of, span })
    }

    pub(super) fn assignment(&mut self, target: &tree::Expr, value: &tree::Expr, span: Span) -> Checked<Expr> {
        let target = Box::new(self.assignable(target)?);
        let value = Box::new(self.value_as(value, target.of)?);
        Ok(Expr { of: target.of, kind: ExprKind::Assignment { target, value }, span })
    }

    pub(super) fn compound_assignment(
        &mut self,
        operator: Operator,
        target: &tree::Expr,
        value: &tree::Expr,
        span: Span,
    ) -> Checked<Expr> {
        let target = self.assignable(target)?;
        let value = self.integer(value)?;
        let commutes = matches!(operator.op, Op::Add | Op::Mul | Op::And | Op::Or | Op::Xor);
        let order = if value.is_pure() {
            Order::AfterTarget
        } else if commutes && self.types.is_integer(target.of) {
            Order::BeforeTarget
        } else {
            Order::Kept(self.temporary("", value.span, INT)?)
        };
        self.update(operator, target, Some(Operand { value, order }), Yields::New, span)
    }

    pub(super) fn step(
        &mut self,
        operator: Operator,
        target: &tree::Expr,
        yields: Yields,
        span: Span,
    ) -> Checked<Expr> {
        let target = self.assignable(target)?;
        self.update(operator, target, None, yields, span)
    }

    fn update(
        &mut self,
        Operator { symbol, op }: Operator,
        target: Place,
        operand: Option<Operand>,
        yields: Yields,
        span: Span,
    ) -> Checked<Expr> {
        let of = target.of;
        let scale = match self.types.target(of) {
            Some(_) if matches!(op, Op::Add | Op::Sub) => Some(self.stride(of, span)?),
            _ if self.types.is_integer(of) => None,
            _ => return refuse(span, format!("`{symbol}` does not work on {}", self.shown(of))),
        };
        let mut address_cell = None;
        if !matches!(target.kind, PlaceKind::Variable(_)) && !target.is_pure() {
            let pointer = self.types.pointer_to(of);
            address_cell = Some(self.temporary("&", target.span, pointer)?);
        }
        let update = Update { target, op, operand, scale, address_cell, yields };
        Ok(Expr { kind: ExprKind::Update(Box::new(update)), of, span })
    }
}
