//! Expressions that have an address: elements, fields and what pointers point to.

use super::Checker;
use super::expressions::Denoted;
use crate::c::errors::{Checked, refuse};
use crate::c::tree::{self, Name};
use crate::c::typed::{Expr, ExprKind, Place, PlaceKind};
use crate::cma::types::{Field, Type, TypeId, VOID};
use crate::source::{Diagnostic, Span, text};

impl Checker<'_> {
    /// The left side of an assignment.
    pub(super) fn assignable(&mut self, written: &tree::Expr) -> Checked<Place> {
        let reason = match self.denoted(written)? {
            Denoted::Place(place) if matches!(self.types[place.of], Type::Array { .. }) => "it is a whole array",
            Denoted::Place(place) if !matches!(place.root().kind, PlaceKind::Kept { .. }) => {
                return self.size_of(place.of, place.span).map(|_| place);
            }
            _ => "it has no address",
        };
        refuse(written.span, format!("{} cannot be assigned to: {reason}", self.quoted(written.span)))
    }

    pub(super) fn address_of(&mut self, operand: &tree::Expr, span: Span) -> Checked<Expr> {
        match self.denoted(operand)? {
            Denoted::Function(pointer) => Ok(pointer),
            Denoted::Place(place) => {
                Ok(Expr { of: self.types.pointer_to(place.of), kind: ExprKind::Address(Box::new(place)), span })
            }
            Denoted::Value(_) => refuse(operand.span, format!("{} has no address", self.quoted(operand.span))),
        }
    }

    pub(super) fn dereferenced(&mut self, operand: &tree::Expr, span: Span) -> Checked<Denoted> {
        let pointer = self.value(operand)?;
        let of = self.target_of(&pointer, "a pointer")?;
        if self.types.signature(of).is_some() {
            return Ok(Denoted::Function(pointer));
        }
        Ok(Denoted::Place(Place { kind: PlaceKind::Target(pointer), of, span }))
    }

    fn target_of(&self, pointer: &Expr, wanted: &str) -> Checked<TypeId> {
        match self.types.target(pointer.of) {
            Some(VOID) => refuse(pointer.span, "a `void *` cannot be followed: cast it to another pointer first"),
            Some(target) => Ok(target),
            None => Err(self.mismatch(wanted, pointer)),
        }
    }

    pub(super) fn element(&mut self, array: &tree::Expr, index: &tree::Expr, span: Span) -> Checked<Place> {
        let mut array = self.value(array)?;
        let mut index = self.value(index)?;
        if self.types.is_integer(array.of) && self.types.target(index.of).is_some() {
            std::mem::swap(&mut array, &mut index);
        }
        let of = self.target_of(&array, "an array or a pointer")?;
        self.size_of(of, span)?;
        if !self.types.is_integer(index.of) {
            return Err(self.mismatch("an integer", &index));
        }
        Ok(Place { kind: PlaceKind::Element { array, index }, of, span })
    }

    pub(super) fn field(&mut self, record: &tree::Expr, name: &Name, span: Span) -> Checked<Place> {
        let record = match self.denoted(record)? {
            Denoted::Place(place) if self.types.is_struct(place.of) => place,
            other => self.r_value(other).and_then(|value| self.kept(value))?,
        };
        let Field { offset, of, .. } = *self.field_of(record.of, name)?;
        Ok(Place { kind: PlaceKind::Field { record: Box::new(record), offset }, of, span })
    }

    fn kept(&mut self, value: Expr) -> Checked<Place> {
        let Expr { of, span, .. } = value;
        if !self.types.is_struct(of) {
            let hint = self.types.target(of).map(|_| "a pointer reaches a field with `->`".to_owned());
            return Err(self.mismatch("a struct", &value).note(hint));
        }
        let cell = self.temporary("", span, of)?;
        Ok(Place { kind: PlaceKind::Kept { value, cell }, of, span })
    }

    pub(super) fn arrow(&mut self, pointer: &tree::Expr, name: &Name, span: Span) -> Checked<Place> {
        let pointer = self.value(pointer)?;
        let Some(record) = self.types.target(pointer.of).filter(|&target| self.types.is_struct(target)) else {
            let hint = self.types.is_struct(pointer.of).then(|| "a struct reaches a field with `.`".to_owned());
            return Err(self.mismatch("a pointer to a struct", &pointer).note(hint));
        };
        self.size_of(record, span)?;
        let Field { offset, of, .. } = *self.field_of(record, name)?;
        Ok(Place { kind: PlaceKind::Arrow { pointer, offset }, of, span })
    }

    pub(super) fn field_of(&self, record: TypeId, name: &Name) -> Checked<&Field> {
        self.types.field(record, &name.text).ok_or_else(|| {
            let message = format!("{} has no field {}", self.shown(record), text::quoted(&name.text));
            let fields = self.types.fields(record).iter().map(|field| &field.name);
            Diagnostic::new(name.span, message).note(text::suggestion(&name.text, fields))
        })
    }
}
