//! What may stand where a value of another type is wanted, with a cast and without.

use super::Checker;
use super::constants::constant;
use crate::c::errors::{Checked, refuse};
use crate::c::tree;
use crate::c::typed::{Expr, ExprKind};
use crate::cma::types::{CHAR, INT, TypeId, VOID, VOID_POINTER};
use crate::source::{Diagnostic, Span};

impl Checker<'_> {
    /// The value as an assignment to something of type `to` would convert it.
    pub(super) fn value_as(&mut self, written: &tree::Expr, to: TypeId) -> Checked<Expr> {
        let value = self.value(written)?;
        let are_integers = self.types.is_integer(value.of) && self.types.is_integer(to);
        if value.of == to || are_integers || self.fits_pointer(&value, to) {
            return Ok(self.converted(value, to));
        }
        let mismatch = self.mismatch(&self.shown(to), &value);
        let can_cast = self.types.is_scalar(value.of) && self.types.is_scalar(to);
        Err(mismatch.note(can_cast.then(|| format!("if that is meant, a cast says so: ({})", self.types.name(to)))))
    }

    /// Whether `value` may stand for a pointer of type `to`.
    pub(super) fn fits_pointer(&self, value: &Expr, to: TypeId) -> bool {
        let Some(wanted) = self.types.target(to) else { return false };
        match self.types.target(value.of) {
            Some(found) => found == wanted || found == VOID || wanted == VOID,
            None => self.types.is_integer(value.of) && constant(value) == Some(0),
        }
    }

    pub(super) fn integer(&mut self, written: &tree::Expr) -> Checked<Expr> {
        let value = self.value(written)?;
        if self.types.is_integer(value.of) { Ok(value) } else { Err(self.mismatch("an integer", &value)) }
    }

    pub(super) fn condition(&mut self, written: &tree::Expr) -> Checked<Expr> {
        let value = self.value(written)?;
        if self.types.is_scalar(value.of) { Ok(value) } else { Err(self.mismatch("an integer or a pointer", &value)) }
    }

    pub(super) fn mismatch(&self, wanted: &str, found: &Expr) -> Diagnostic {
        let has = if found.of == VOID { "has no value".to_owned() } else { format!("is {}", self.shown(found.of)) };
        Diagnostic::new(found.span, format!("expected {wanted}, but {} {has}", self.quoted(found.span)))
    }

    pub(super) fn cast(&mut self, to: &tree::TypeName, operand: &tree::Expr, span: Span) -> Checked<Expr> {
        let to = self.type_name(to)?;
        let value = self.value(operand)?;
        if to == VOID && self.types.is_struct(value.of) {
            let nothing = Expr { kind: ExprKind::Constant(0), of: VOID, span };
            return Ok(Expr { kind: ExprKind::Comma(Box::new(value), Box::new(nothing)), of: VOID, span });
        }
        if to == VOID || (self.types.is_scalar(to) && self.types.is_scalar(value.of)) {
            return Ok(self.converted(value, to));
        }
        refuse(span, format!("{} cannot be cast to {}", self.shown(value.of), self.shown(to)))
    }

    /// Only a `char` costs an instruction. A fresh block takes the type that its pointer is first given.
    fn converted(&self, mut value: Expr, to: TypeId) -> Expr {
        if let ExprKind::Malloc { element, .. } = &mut value.kind {
            *element = self.types.target(to).filter(|&target| self.types.size(target) > 0).or(*element);
        }
        let fits = || constant(&value).is_some_and(|constant| i8::try_from(constant).is_ok());
        if to == CHAR && value.of != CHAR && !fits() {
            return Expr { span: value.span, kind: ExprKind::Narrowed(Box::new(value)), of: CHAR };
        }
        Expr { of: to, ..value }
    }

    /// The type of `?:` with these branches, and the one in which `==` compares.
    pub(super) fn common_type(&self, left: &Expr, right: &Expr) -> Option<TypeId> {
        if self.types.is_integer(left.of) && self.types.is_integer(right.of) {
            Some(INT)
        } else if left.of == right.of || (left.of != VOID_POINTER && self.fits_pointer(right, left.of)) {
            Some(left.of)
        } else if self.fits_pointer(left, right.of) {
            Some(right.of)
        } else {
            self.fits_pointer(right, left.of).then_some(left.of)
        }
    }
}
