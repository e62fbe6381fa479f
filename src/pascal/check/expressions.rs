//! Expressions and their types.

use std::sync::Arc;

use super::compatibility::{operand_type, text_length};
use super::constants::Constant;
use super::conversions::content;
use super::environment::Meaning;
use super::{Checker, Evaluation};
use crate::pascal::errors::{Checked, unsupported};
use crate::pascal::tree::{self, Class, Name, Operator, Prefix};
use crate::pascal::typed::{Expr, ExprKind, Place, PlaceKind, Text};
use crate::pmachine::cell::{Cell, NIL};
use crate::pmachine::instruction::Op;
use crate::pmachine::types::{BOOLEAN, Bounds, CHAR, INTEGER, NIL_TYPE, REAL, Type, TypeId};
use crate::source::{Diagnostic, Span};

impl Checker<'_> {
    /// `e` with its own type.
    pub(super) fn expression(&mut self, e: &tree::Expr) -> Checked<Expr> {
        use tree::ExprKind::*;
        let span = e.span;
        match &e.kind {
            Integer(value) => Ok(literal(Cell::int(*value), INTEGER, span)),
            Real(value) => Ok(literal(Cell::real(*value), REAL, span)),
            Text(text) if text.len() == 1 => Ok(literal(Cell::character(text[0]), CHAR, span)),
            Text(text) => Ok(self.string(text.clone(), span)),
            Nil => Ok(literal(Cell::address(NIL), NIL_TYPE, span)),
            Name(name) => self.name(name, span),
            Call { name, arguments } => self.call_expression(name, arguments, span),
            Index { .. } => self.element(e).map(content),
            Field { record, name } => self.field(record, name, span).map(content),
            Dereference(pointer) => self.target(pointer, span).map(content),
            Unary(prefix, operand) => self.unary(*prefix, operand, span),
            Binary(operator, left, right) => self.binary(*operator, left, right, span),
            Formatted { .. } => Err(Diagnostic::new(span, "a field width belongs only in `write` and `writeln`")),
        }
    }

    /// `e` as a single value of the `wanted` type.
    pub(super) fn value(&mut self, e: &tree::Expr, wanted: TypeId) -> Checked<Expr> {
        let value = self.expression(e)?;
        self.assigned(value, wanted, e.span)
    }

    /// `e` for its type or its constant value alone. Calls in it lack their arguments.
    pub(super) fn unevaluated(&mut self, e: &tree::Expr) -> Checked<Expr> {
        let outer = std::mem::replace(&mut self.evaluation, Evaluation::Never);
        let result = self.expression(e);
        self.evaluation = outer;
        result
    }

    fn name(&mut self, name: &Name, span: Span) -> Checked<Expr> {
        match self.names.meaning(&name.text) {
            Some(&Meaning::Constant(Constant::Value(value, of))) => {
                Ok(Expr { kind: ExprKind::Constant { value, name: Some(name.text.clone()) }, of, span })
            }
            Some(Meaning::Constant(Constant::Text(text))) => Ok(self.string(text.clone(), span)),
            _ => match self.read_name(name)? {
                Some(named) => Ok(content(named.place)),
                None => self.call_expression(name, &[], span),
            },
        }
    }

    fn string(&mut self, characters: Arc<[char]>, span: Span) -> Expr {
        let length = characters.len();
        let bounds = Bounds { low: 1, high: length as i64 };
        let of = self.types.add(Type::Array { index: INTEGER, bounds, element: CHAR, dimensions: 1 });
        content(Place { kind: PlaceKind::Text(Text { characters, length }), of, span })
    }

    fn call_expression(&mut self, name: &Name, arguments: &[tree::Expr], span: Span) -> Checked<Expr> {
        let call = self.function_call(name, arguments)?;
        Ok(Expr { of: call.result, kind: ExprKind::Call(Box::new(call)), span })
    }

    fn unary(&mut self, prefix: Prefix, operand: &tree::Expr, span: Span) -> Checked<Expr> {
        let operand = self.expression(operand)?;
        let of = match prefix {
            Prefix::Not => self.expect(&operand, BOOLEAN).map(|()| BOOLEAN)?,
            Prefix::Plus | Prefix::Minus => self.numeric_type(&operand)?,
        };
        Ok(Expr { kind: ExprKind::Unary(prefix, Box::new(operand)), of, span })
    }

    fn binary(&mut self, operator: Operator, left: &tree::Expr, right: &tree::Expr, span: Span) -> Checked<Expr> {
        let left = self.expression(left)?;
        let right = self.expression(right)?;
        let common = self.common_type(operator, &left, &right)?;
        let of = if operator.class == Class::Comparison { BOOLEAN } else { common };
        Ok(Expr { kind: self.join(operator.op, left, right, common)?, of, span })
    }

    fn join(&self, op: Op, left: Expr, right: Expr, common: TypeId) -> Checked<ExprKind> {
        if self.types.kind(common).is_none() {
            let left = self.structure(left, common)?;
            let right = self.structure(right, common)?;
            return Ok(ExprKind::TextComparison(op, Box::new(left), Box::new(right)));
        }
        let left = Box::new(self.converted(left, common));
        let right = Box::new(self.converted(right, common));
        Ok(match op {
            Op::And | Op::Or => ExprKind::Logical(op, left, right),
            _ => ExprKind::Binary(op, left, right),
        })
    }

    fn common_type(&self, operator: Operator, left: &Expr, right: &Expr) -> Checked<TypeId> {
        let x = self.types.host(left.of);
        let y = self.types.host(right.of);
        if let Some(common) = operand_type(&self.types, operator, x, y) {
            return Ok(common);
        }
        let message = format!("`{}` cannot join {} and {}", operator.symbol, self.types.name(x), self.types.name(y));
        Err(Diagnostic::new(left.span.to(right.span), message).note(self.operator_hint(operator, x)))
    }

    fn operator_hint(&self, operator: Operator, left: TypeId) -> Option<String> {
        let is_text = left == CHAR || text_length(&self.types, left).is_some();
        match operator.class {
            Class::Logical => {
                let brackets = "comparisons need brackets beside it, as in `(a < b) and (c < d)`";
                Some(format!("{brackets}; bit operations are unsupported"))
            }
            Class::Integer => Some("`/` divides reals".to_owned()),
            Class::Arithmetic if is_text => Some(unsupported("`string` operations")),
            _ => None,
        }
    }
}

fn literal(value: Cell, of: TypeId, span: Span) -> Expr {
    Expr { kind: ExprKind::Constant { value, name: None }, of, span }
}
