//! Expressions: which have an L-value, and how each gives its R-value.

use super::Checker;
use super::environment::{Binding, Space};
use crate::c::errors::{Checked, refuse};
use crate::c::tree::{self, Name, Prefix};
use crate::c::typed::{Expr, ExprKind, Place, PlaceKind};
use crate::cma::instruction::Op;
use crate::cma::types::{CHAR, INT, Type, TypeId};
use crate::source::{Span, text};

/// An expression, before it is known whether its value or its address is wanted.
pub enum Denoted {
    Value(Expr),
    Place(Place),
    /// A function, as the pointer that it stands for.
    Function(Expr),
}

impl Checker<'_> {
    pub(super) fn value(&mut self, written: &tree::Expr) -> Checked<Expr> {
        let denoted = self.denoted(written)?;
        self.r_value(denoted)
    }

    pub(super) fn r_value(&mut self, denoted: Denoted) -> Checked<Expr> {
        let place = match denoted {
            Denoted::Value(value) | Denoted::Function(value) => return Ok(value),
            Denoted::Place(place) => place,
        };
        let span = place.span;
        if let Type::Array { element, .. } = self.types[place.of] {
            return Ok(Expr { kind: ExprKind::Address(Box::new(place)), of: self.types.pointer_to(element), span });
        }
        self.size_of(place.of, span)?;
        Ok(Expr { of: place.of, kind: ExprKind::Content(Box::new(place)), span })
    }

    /// The type of an expression that is not evaluated. An array stays one.
    pub(super) fn type_of(&mut self, written: &tree::Expr) -> Checked<TypeId> {
        if let tree::ExprKind::String(bytes) = &written.kind {
            return self.array(CHAR, bytes.len() as i64 + 1, written.span);
        }
        Ok(match self.denoted(written)? {
            Denoted::Value(value) | Denoted::Function(value) => value.of,
            Denoted::Place(place) => place.of,
        })
    }

    pub(super) fn denoted(&mut self, written: &tree::Expr) -> Checked<Denoted> {
        use tree::ExprKind as Written;
        let span = written.span;
        let value = match &written.kind {
            Written::Name(name) => return self.named(name),
            Written::String(bytes) => return self.string(bytes, span).map(Denoted::Place),
            Written::Index { array, index } => return self.element(array, index, span).map(Denoted::Place),
            Written::Field { record, name } => return self.field(record, name, span).map(Denoted::Place),
            Written::Arrow { pointer, name } => return self.arrow(pointer, name, span).map(Denoted::Place),
            Written::Prefix(prefix, operand) => return self.prefixed(*prefix, operand, span),
            Written::Integer(value) | Written::Character(value) => Ok(int(ExprKind::Constant(*value), span)),
            Written::Binary(operator, left, right) => self.binary(*operator, left, right, span),
            Written::Logical(connective, left, right) => self.logical(*connective, left, right, span),
            Written::Conditional { condition, then, otherwise } => self.conditional(condition, then, otherwise, span),
            Written::Comma(first, second) => self.comma(first, second, span),
            Written::Assignment { operator: None, target, value } => self.assignment(target, value, span),
            Written::Assignment { operator: Some(operator), target, value } => {
                self.compound_assignment(*operator, target, value, span)
            }
            Written::Step { operator, target, yields } => self.step(*operator, target, *yields, span),
            Written::Call { callee, arguments } => self.call(callee, arguments, span),
            Written::Cast(to, operand) => self.cast(to, operand, span),
            Written::SizeOfType(named) => self.type_name(named).and_then(|of| self.size_constant(of, span)),
        };
        value.map(Denoted::Value)
    }

    fn named(&mut self, name: &Name) -> Checked<Denoted> {
        let span = name.span;
        match self.environment.find(Space::Ordinary, name) {
            Some(Binding::Variable { address, of }) => {
                Ok(Denoted::Place(Place { kind: PlaceKind::Variable(address), of, span }))
            }
            Some(Binding::Constant(value)) => Ok(Denoted::Value(int(ExprKind::Constant(value), span))),
            Some(Binding::Function(id)) => {
                let of = self.functions.mention(id, span);
                Ok(Denoted::Function(Expr { kind: ExprKind::Function(id), of: self.types.pointer_to(of), span }))
            }
            Some(Binding::Type(_)) => refuse(span, format!("{} is a type, and has no value", text::quoted(&name.text))),
            None => self.library_constant(name).map(Denoted::Value),
        }
    }

    fn prefixed(&mut self, prefix: Prefix, operand: &tree::Expr, span: Span) -> Checked<Denoted> {
        let unary = |op, operand| int(ExprKind::Unary(op, Box::new(operand)), span);
        Ok(Denoted::Value(match prefix {
            Prefix::Dereference => return self.dereferenced(operand, span),
            Prefix::Address => self.address_of(operand, span)?,
            Prefix::Plus => Expr { of: INT, ..self.integer(operand)? },
            Prefix::Minus => unary(Op::Neg, self.integer(operand)?),
            Prefix::Not => unary(Op::Not, self.condition(operand)?),
            Prefix::Complement => unary(Op::Bnot, self.integer(operand)?),
            Prefix::SizeOf => self.type_of(operand).and_then(|of| self.size_constant(of, span))?,
        }))
    }

    fn size_constant(&self, of: TypeId, span: Span) -> Checked<Expr> {
        Ok(int(ExprKind::Constant(self.size_of(of, span)? as i32), span))
    }

    fn comma(&mut self, first: &tree::Expr, second: &tree::Expr, span: Span) -> Checked<Expr> {
        let first = Box::new(self.value(first)?);
        let second = Box::new(self.value(second)?);
        Ok(Expr { of: second.of, kind: ExprKind::Comma(first, second), span })
    }
}

pub fn int(kind: ExprKind, span: Span) -> Expr {
    Expr { kind, of: INT, span }
}
