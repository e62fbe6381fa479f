//! Expressions and their types.

use std::sync::Arc;

use super::constants::Constant;
use super::conversions::content;
use super::environment::Meaning;
use super::sets::constant_set;
use super::{Checker, Evaluation};
use crate::pascal::errors::Checked;
use crate::pascal::tree::{self, Name};
use crate::pascal::typed::{Expr, ExprKind, Place, PlaceKind, Text};
use crate::pmachine::cell::{Cell, NIL};
use crate::pmachine::types::{Bounds, CHAR, INTEGER, NIL_TYPE, REAL, Type, TypeId};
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
            Call { name, arguments } => self.function_call(name, arguments, span),
            Apply { function, arguments } => self.applied_function(function, arguments, span),
            Address(x) => self.address(x, span),
            Brackets(members) => self.set(members, span).map(content),
            Index { .. } => self.element(e).map(content),
            Field { record, name } => self.field(record, name, span).map(content),
            Dereference(pointer) => self.target(pointer, span).map(content),
            Unary(prefix, operand) => self.unary(*prefix, operand, span),
            Binary(operator, left, right) => {
                let left = self.expression(left)?;
                let right = self.expression(right)?;
                self.binary(*operator, left, right, span)
            }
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
        if let Some(named) = self.read_name(name)? {
            return Ok(content(named.place));
        }
        match self.names.look_up(name)?.meaning {
            Meaning::Constant(Constant::Value(value, of)) => {
                Ok(Expr { kind: ExprKind::Constant { value, name: Some(name.text.clone()) }, of, span })
            }
            Meaning::Constant(Constant::Text(text)) => Ok(self.string(text, span)),
            Meaning::Constant(Constant::Set(set, of)) => Ok(content(constant_set(&self.types, set, of, span))),
            _ => self.function_call(name, &[], span),
        }
    }

    /// A literal is an array of characters, until something wants it as a string.
    pub(super) fn string(&mut self, characters: Arc<[char]>, span: Span) -> Expr {
        let length = characters.len();
        let bounds = Bounds { low: 1, high: length as i64 };
        let of = self.types.add(Type::Array { index: INTEGER, bounds, element: CHAR, dimensions: 1 });
        content(Place { kind: PlaceKind::Text(Text { characters, length, filler: ' ' }), of, span })
    }
}

pub fn integer(value: i64, span: Span) -> Expr {
    literal(Cell::int(value), INTEGER, span)
}

pub fn literal(value: Cell, of: TypeId, span: Span) -> Expr {
    Expr { kind: ExprKind::Constant { value, name: None }, of, span }
}
