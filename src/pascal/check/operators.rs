//! Operators. Those on strings and on sets are in `strings` and `sets`.

use super::Checker;
use super::compatibility::{is_number, is_text, operand_type, same, text_length};
use super::expressions::integer;
use super::library::value_call;
use crate::pascal::errors::Checked;
use crate::pascal::mode::Mode;
use crate::pascal::tree::{self, Class, Operator, Prefix};
use crate::pascal::typed::{Expr, ExprKind};
use crate::pmachine::instruction::Op;
use crate::pmachine::library::Primitive;
use crate::pmachine::types::{BOOLEAN, Bounds, CHAR, INTEGER, REAL, Type, TypeId};
use crate::source::{Diagnostic, Span};

impl Checker<'_> {
    pub(super) fn unary(&mut self, prefix: Prefix, operand: &tree::Expr, span: Span) -> Checked<Expr> {
        let operand = self.expression(operand)?;
        let of = match prefix {
            Prefix::Not if self.types.host(operand.of) == INTEGER => return Ok(self.complement(operand, span)),
            Prefix::Not => self.expect(&operand, BOOLEAN).map(|()| BOOLEAN)?,
            Prefix::Plus | Prefix::Minus => self.numeric_type(&operand)?,
        };
        Ok(Expr { kind: ExprKind::Unary(prefix, Box::new(operand)), of, span })
    }

    /// `not` flips only the bits that an unsigned type has.
    fn complement(&self, operand: Expr, span: Span) -> Expr {
        self.names.note_free_pascal();
        let all_bits = match self.types.bounds(operand.of) {
            Some(Bounds { low: 0, high: high @ (0xff | 0xffff | 0xffff_ffff) }) => high,
            _ => -1,
        };
        value_call(Primitive::BitXor, span, vec![operand, integer(all_bits, span)])
    }

    pub(super) fn binary(&mut self, operator: Operator, left: Expr, right: Expr, span: Span) -> Checked<Expr> {
        let x = self.types.host(left.of);
        let y = self.types.host(right.of);
        let is_set = |of| matches!(self.types[of], Type::Set { .. });
        let is_procedure = |of| matches!(self.types[of], Type::Routine(_));
        let are_texts = is_text(&self.types, x) && is_text(&self.types, y);
        match operator.class {
            Class::Membership => return self.membership(left, right, span),
            _ if is_set(x) && is_set(y) => return self.set_operation(operator, left, right, span),
            Class::Comparison if is_procedure(x) || is_procedure(y) => {
                return self.procedure_comparison(operator, left, right, span);
            }
            Class::Arithmetic if are_texts && operator.op == Op::Add => return self.concatenation(left, right, span),
            Class::Comparison if are_texts && !self.compares_cell_by_cell(&left, &right) => {
                return self.string_comparison(operator.op, left, right, span);
            }
            _ => {}
        }
        if let Some(primitive) = numeric_primitive(operator, x, y) {
            self.names.note_free_pascal();
            let common = if primitive == Primitive::Power { REAL } else { INTEGER };
            return Ok(value_call(primitive, span, vec![self.converted(left, common), self.converted(right, common)]));
        }
        let Some(common) = operand_type(&self.types, operator, x, y) else {
            return Err(self.cannot_join(operator, &left, &right));
        };
        let of = if operator.class == Class::Comparison { BOOLEAN } else { common };
        Ok(Expr { kind: self.join(operator.op, left, right, common)?, of, span })
    }

    /// Two characters, or arrays of one length. In the `lecture` mode, blanks fill a shorter literal up.
    fn compares_cell_by_cell(&self, left: &Expr, right: &Expr) -> bool {
        let Some((x, y)) = text_length(&self.types, left.of).zip(text_length(&self.types, right.of)) else {
            return self.types.host(left.of) == CHAR && self.types.host(right.of) == CHAR;
        };
        let adapts = if x >= y { right } else { left };
        let is_padded = x != y && self.mode == Mode::Fpc;
        same(&self.types, left.of, right.of) || (adapts.as_text().is_some() && !is_padded)
    }

    fn join(&mut self, op: Op, left: Expr, right: Expr, common: TypeId) -> Checked<ExprKind> {
        if self.types.kind(common).is_none() {
            let left = self.structure(left, common)?;
            let right = self.structure(right, common)?;
            return Ok(ExprKind::TextComparison(op, Box::new(left), Box::new(right)));
        }
        let left = Box::new(self.converted(left, common));
        let right = Box::new(self.converted(right, common));
        let stops_early = self.mode == Mode::Fpc && !self.directives.evaluates_both_sides;
        Ok(match op {
            Op::And | Op::Or if stops_early => ExprKind::ShortCircuit(op, left, right),
            Op::And | Op::Or => ExprKind::Logical(op, left, right),
            _ => ExprKind::Binary(op, left, right),
        })
    }

    pub(super) fn cannot_join(&self, operator: Operator, left: &Expr, right: &Expr) -> Diagnostic {
        let x = self.types.name(self.types.host(left.of));
        let y = self.types.name(self.types.host(right.of));
        let is_comparison = |e: &Expr| matches!(e.kind, ExprKind::Binary(..)) && e.of == BOOLEAN;
        let lacks_brackets = operator.class == Class::Comparison && is_comparison(left);
        let hint = match operator.class {
            _ if lacks_brackets || operator.class == Class::Logical => {
                Some("comparisons need brackets beside `and` and `or`, as in `(a < b) and (c < d)`")
            }
            Class::Integer => Some("`/` divides reals"),
            _ => None,
        };
        let message = format!("`{}` cannot join {x} and {y}", operator.symbol);
        Diagnostic::new(left.span.to(right.span), message).note(hint.map(str::to_owned))
    }
}

/// A comparison of two single values of one kind.
pub fn comparison(op: Op, left: Expr, right: Expr, span: Span) -> Expr {
    Expr { kind: ExprKind::Binary(op, Box::new(left), Box::new(right)), of: BOOLEAN, span }
}

/// What does the work of an operator that has no instruction for the host types `x` and `y`.
fn numeric_primitive(operator: Operator, x: TypeId, y: TypeId) -> Option<Primitive> {
    let are_integers = x == INTEGER && y == INTEGER;
    match (operator.class, operator.op) {
        (Class::Logical, Op::And) if are_integers => Some(Primitive::BitAnd),
        (Class::Logical, Op::Or) if are_integers => Some(Primitive::BitOr),
        (Class::Logical, _) if are_integers => Some(Primitive::BitXor),
        (Class::Shift(primitive), _) if are_integers => Some(primitive),
        (Class::Power, _) if are_integers => Some(Primitive::IntPower),
        (Class::Power, _) if is_number(x) && is_number(y) => Some(Primitive::Power),
        _ => None,
    }
}
