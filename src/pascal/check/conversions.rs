//! Makes a checked expression into what its context wants, with a conversion and a range check where they are needed.

use std::sync::Arc;

use super::Checker;
use super::compatibility::{fits, is_number, text_length};
use super::left_out::RAW_MEMORY;
use super::library::computed;
use crate::pascal::errors::{Checked, unsupported};
use crate::pascal::mode::Mode;
use crate::pascal::typed::{Expr, ExprKind, Place, PlaceKind, RangeCheck, Text};
use crate::pmachine::cell::Kind;
use crate::pmachine::library::Primitive;
use crate::pmachine::symbols::Check;
use crate::pmachine::types::{CHAR, INTEGER, REAL, Type, TypeId};
use crate::source::{Diagnostic, Span, text};

/// Each blank costs two instructions, so a short string cannot fill any array.
const MAX_PADDED: usize = 65_536;

impl Checker<'_> {
    /// `e` as the value for a variable or parameter of the `wanted` type, which `subject` names.
    pub(super) fn assigned(&self, e: Expr, wanted: TypeId, subject: Span) -> Checked<Expr> {
        self.expect(&e, wanted)?;
        let check = self.check_for(&e, wanted, subject);
        Ok(checked(self.converted(e, wanted), check))
    }

    /// `e` in the kind of cell that the type `to` has.
    pub(super) fn converted(&self, e: Expr, to: TypeId) -> Expr {
        if self.types.kind(e.of) == self.types.kind(to) {
            return e;
        }
        Expr { of: to, span: e.span, kind: ExprKind::Converted(Box::new(e)) }
    }

    /// The check that `e` needs to become a value of the `wanted` type.
    pub(super) fn check_for(&self, e: &Expr, wanted: TypeId, subject: Span) -> Option<RangeCheck> {
        let check = self.subrange_check(wanted, subject)?;
        let is_within = e.as_constant().is_some_and(|cell| check.bounds.contains(cell.bits));
        (!is_within).then_some(check)
    }

    pub(super) fn subrange_check(&self, of: TypeId, subject: Span) -> Option<RangeCheck> {
        let Type::Subrange { bounds, .. } = self.types[of] else { return None };
        Some(RangeCheck { bounds, check: Check { is_index: false, of }, subject })
    }

    /// For a step up or down. Integers and characters have more values than their nominal bounds, and are not checked.
    pub(super) fn step_check(&self, of: TypeId, subject: Span) -> Option<RangeCheck> {
        let bounds = self.types.bounds(of).filter(|_| of != INTEGER && of != CHAR)?;
        Some(RangeCheck { bounds, check: Check { is_index: false, of }, subject })
    }

    /// `e` as a value of the `wanted` type, which is no single value.
    pub(super) fn structure(&mut self, e: Expr, wanted: TypeId) -> Checked<Place> {
        if let Some(text) = self.text_for(&e, wanted)? {
            return Ok(Place { kind: PlaceKind::Text(text), of: wanted, span: e.span });
        }
        match self.types[wanted] {
            Type::String { .. } => self.as_string(e, wanted),
            Type::Set { .. } => self.as_set(e, wanted),
            _ if self.types.capacity(e.of).is_some() && text_length(&self.types, wanted).is_some() => {
                Ok(computed(Primitive::Unpack, e.span, vec![e], wanted))
            }
            _ => {
                self.expect(&e, wanted)?;
                into_place(e)
            }
        }
    }

    /// `None` unless `e` is a string or a character that is written out, and `wanted` an array of characters.
    pub(super) fn text_for(&self, e: &Expr, wanted: TypeId) -> Checked<Option<Text>> {
        let Some(length) = text_length(&self.types, wanted) else { return Ok(None) };
        let Some(characters) = characters(e) else { return Ok(None) };
        let length = length as usize;
        if characters.len() > length || length > MAX_PADDED.max(characters.len()) {
            let found = text::count(characters.len(), "character");
            let wanted = self.types.name(wanted);
            return Err(Diagnostic::new(e.span, format!("a string of {found} does not fit {wanted}")));
        }
        let filler = if self.mode == Mode::Fpc { '\0' } else { ' ' };
        Ok(Some(Text { characters, length, filler }))
    }

    /// `e` must be a value that a variable of the `wanted` type can take.
    pub(super) fn expect(&self, e: &Expr, wanted: TypeId) -> Checked {
        if fits(&self.types, e.of, wanted) {
            return Ok(());
        }
        let is_narrowing = e.of == REAL && self.types.host(wanted) == INTEGER;
        let hint = is_narrowing.then_some("`trunc` and `round` make an integer of a real, and `div` divides integers");
        Err(self.mismatch(e.span, &self.types.name(wanted), e.of).note(hint.map(str::to_owned)))
    }

    /// The host type of `e`, which must be a number.
    pub(super) fn numeric_type(&self, e: &Expr) -> Checked<TypeId> {
        let of = self.types.host(e.of);
        if is_number(of) { Ok(of) } else { Err(self.mismatch(e.span, "a number", of)) }
    }

    /// The host type of `e`, which must be ordinal.
    pub(super) fn ordinal_type(&self, e: &Expr) -> Checked<TypeId> {
        match self.types.bounds(e.of) {
            Some(_) => Ok(self.types.host(e.of)),
            None => Err(self.mismatch(e.span, "an ordinal type", e.of)),
        }
    }

    /// Free Pascal can count with a pointer, and take it for a number.
    pub(super) fn refuse_pointer(&self, of: TypeId, span: Span) -> Checked {
        match self.types[of] {
            Type::Pointer(_) => Err(Diagnostic::new(span, unsupported(RAW_MEMORY))),
            _ => Ok(()),
        }
    }

    /// What the pointer at `span`, of the type `of`, points to.
    pub(super) fn target_type(&self, of: TypeId, span: Span) -> Checked<TypeId> {
        match self.types[of] {
            Type::Pointer(target) => Ok(target),
            _ => Err(self.mismatch(span, "a pointer", of)),
        }
    }

    pub(super) fn mismatch(&self, span: Span, wanted: &str, found: TypeId) -> Diagnostic {
        Diagnostic::new(span, format!("expected {wanted}, found {}", self.types.name(found)))
    }
}

pub fn checked(e: Expr, check: Option<RangeCheck>) -> Expr {
    match check {
        Some(check) => Expr { of: e.of, span: e.span, kind: ExprKind::Checked(Box::new(e), check) },
        None => e,
    }
}

pub fn content(place: Place) -> Expr {
    Expr { of: place.of, span: place.span, kind: ExprKind::Content(Box::new(place)) }
}

pub fn into_place(e: Expr) -> Checked<Place> {
    match e.kind {
        ExprKind::Content(place) => Ok(*place),
        _ => Err(Diagnostic::new(e.span, "expected a variable, found a value")),
    }
}

/// The characters of a literal or of a constant.
pub fn characters(e: &Expr) -> Option<Arc<[char]>> {
    match e.as_constant() {
        Some(cell) if cell.kind == Kind::Char => Some([cell.as_char()].into()),
        _ => e.as_text().cloned(),
    }
}
