//! String types, and the operators on strings. Characters, literals and arrays of characters serve as strings too.

use super::Checker;
use super::compatibility::{same, text_length};
use super::conversions::{characters, content, into_place};
use super::expressions::{integer, literal};
use super::library::computed;
use super::operators::comparison;
use crate::pascal::errors::Checked;
use crate::pascal::tree::{self, Name};
use crate::pascal::typed::{Expr, ExprKind, Place, PlaceKind};
use crate::pmachine::cell::Cell;
use crate::pmachine::instruction::Op;
use crate::pmachine::library::{Primitive, Sort};
use crate::pmachine::types::{BOOLEAN, Bounds, CHAR, INTEGER, LONG_STRING, NIL_TYPE, SHORT_STRING, Type, TypeId};
use crate::source::{Diagnostic, Span};

impl Checker<'_> {
    /// `string[capacity]`.
    pub(super) fn bounded_string(&mut self, capacity: &tree::Expr) -> Checked<TypeId> {
        self.names.note_free_pascal();
        match self.ordinal_constant(capacity, INTEGER)? {
            room @ 1..=SHORT_STRING => Ok(self.types.string(room)),
            _ => Err(Diagnostic::new(capacity.span, "a string holds from 1 to 255 characters")),
        }
    }

    /// `e` as a character or a string, which is what the library takes for a text.
    pub(super) fn text_operand(&mut self, e: Expr) -> Checked<Expr> {
        self.names.note_free_pascal();
        let span = e.span;
        if self.types.host(e.of) == CHAR || self.types.capacity(e.of).is_some() {
            return Ok(e);
        }
        let Some(length) = text_length(&self.types, e.of) else {
            return Err(self.mismatch(span, "a string", e.of));
        };
        let of = self.types.string(length);
        if let Some(text) = e.as_text() {
            return Ok(content(Place { kind: PlaceKind::String(text.clone()), of, span }));
        }
        let ends_at_zero = matches!(self.types[e.of], Type::Array { bounds: Bounds { low: 0, .. }, .. });
        let operands =
            vec![address(into_place(e)?), integer(length, span), literal(Cell::boolean(ends_at_zero), BOOLEAN, span)];
        Ok(content(computed(Primitive::Pack, span, operands, of)))
    }

    /// `e` for a variable of the string type `wanted`, to which it is cut.
    pub(super) fn as_string(&mut self, e: Expr, wanted: TypeId) -> Checked<Place> {
        let span = e.span;
        match self.text_operand(e)? {
            Expr { kind: ExprKind::Content(place), .. } if matches!(place.kind, PlaceKind::Computed(_)) => {
                Ok(Place { of: wanted, ..*place })
            }
            text => Ok(computed(Primitive::Move, span, vec![text], wanted)),
        }
    }

    /// The same for a value parameter, whose cells `movs` copies.
    pub(super) fn string_argument(&mut self, e: Expr, wanted: TypeId) -> Checked<Place> {
        let capacity = self.types.capacity(wanted).unwrap_or(0) as usize;
        match characters(&e) {
            Some(text) if text.len() <= capacity => {
                Ok(Place { kind: PlaceKind::String(text), of: wanted, span: e.span })
            }
            None if same(&self.types, e.of, wanted) => into_place(e),
            _ => self.as_string(e, wanted),
        }
    }

    /// A string type with room for what `primitive` makes of these operands, as far as strings go.
    pub(super) fn result_string(&mut self, primitive: Primitive, operands: &[Expr]) -> TypeId {
        let sorts = primitive.definition().operands;
        let texts = operands.iter().zip(sorts).filter(|(_, sort)| **sort == Sort::Text);
        let capacities: Vec<i64> = texts.map(|(text, _)| self.types.capacity(text.of).unwrap_or(1)).collect();
        let widest = capacities.iter().copied().max().unwrap_or(0);
        let is_long = self.directives.has_long_strings() || widest > SHORT_STRING;
        let limit = if is_long { LONG_STRING.max(widest) } else { SHORT_STRING };
        let may_grow = capacities.is_empty() || matches!(primitive, Primitive::Replace | Primitive::Justify);
        self.types.string(if may_grow { limit } else { limit.min(capacities.iter().sum()) })
    }

    pub(super) fn concatenation(&mut self, left: Expr, right: Expr, span: Span) -> Checked<Expr> {
        self.library_call(Primitive::Concat, span, vec![left, right])
    }

    pub(super) fn string_comparison(&mut self, op: Op, left: Expr, right: Expr, span: Span) -> Checked<Expr> {
        let order = self.library_call(Primitive::Compare, span, vec![left, right])?;
        Ok(comparison(op, order, integer(0, span), span))
    }

    /// The first cell of a string.
    pub(super) fn length_cell(&mut self, string: Place, span: Span) -> Place {
        let bounds = Bounds { low: 0, high: self.types.capacity(string.of).unwrap_or(0) };
        let of = self.types.add(Type::Subrange { of: INTEGER, bounds });
        let name = Name { text: "length".into(), span };
        Place { kind: PlaceKind::Field { record: Box::new(string), name, offset: 0 }, of, span }
    }

    pub(super) fn is_length_cell(&self, place: &Place) -> bool {
        matches!(&place.kind, PlaceKind::Field { record, .. } if self.types.capacity(record.of).is_some())
    }
}

/// The address of `place`, as an operand for the library.
pub fn address(place: Place) -> Expr {
    Expr { span: place.span, kind: ExprKind::Address(Box::new(place)), of: NIL_TYPE }
}
