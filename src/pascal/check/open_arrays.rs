//! `array of T` as a parameter. It is a dynamic array whose descriptor always starts at 0.

use super::Checker;
use super::compatibility::same;
use super::conversions::{content, into_place};
use crate::pascal::errors::{Checked, unsupported};
use crate::pascal::tree::{self, TypeExpr, ValueRange};
use crate::pascal::typed::{ArrayArgument, Descriptor, Expr, Place, PlaceKind};
use crate::pmachine::types::{Bounds, INTEGER, Type, TypeId};
use crate::source::{Diagnostic, Span};

impl Checker<'_> {
    pub(super) fn open_array(&mut self, element: &TypeExpr) -> Checked<TypeId> {
        self.names.note_free_pascal();
        let element = self.elab_type(element)?;
        let of = self.types.add(Type::Dynamic { indices: [INTEGER].into(), element });
        self.open_arrays.insert(of);
        Ok(of)
    }

    /// The array for a value parameter of the `formal` type. For an open one, it may be written out.
    pub(super) fn array_value(&mut self, e: &tree::Expr, formal: TypeId) -> Checked<Expr> {
        match (&e.kind, &self.types[formal]) {
            (tree::ExprKind::Brackets(values), &Type::Dynamic { element, .. })
                if self.open_arrays.contains(&formal) =>
            {
                self.elements(values, element, e.span).map(content)
            }
            _ => self.expression(e),
        }
    }

    fn elements(&mut self, values: &[ValueRange], element: TypeId, span: Span) -> Checked<Place> {
        let of = self.sized(starting_at_zero(values.len() as i64, element), span)?;
        let mut parts = Vec::new();
        for (index, value) in (0..).zip(values) {
            if let Some(high) = &value.high {
                return Err(Diagnostic::new(high.span, "an array's elements stand one by one, and not as a range"));
            }
            parts.push(self.part(&value.low, element, index * self.types.size(element))?);
        }
        Ok(Place { kind: PlaceKind::Elements(parts), of, span })
    }

    pub(super) fn open_argument(&mut self, array: Expr, formal: TypeId, element: TypeId) -> Checked<ArrayArgument> {
        let descriptor = match self.types[array.of] {
            Type::Array { bounds, element: found, .. } if same(&self.types, found, element) => {
                let of = self.types.add(starting_at_zero(bounds.count(), element));
                Descriptor::Missing(Place { of, ..into_place(array)? })
            }
            _ if !same(&self.types, array.of, formal) => {
                let wanted = format!("an array of {}", self.types.name(element));
                return Err(self.mismatch(array.span, &wanted, array.of));
            }
            _ if self.open_arrays.contains(&array.of) => Descriptor::Dynamic(into_place(array)?),
            _ => return Err(Diagnostic::new(array.span, unsupported("arrays with computed bounds for an open array"))),
        };
        Ok(ArrayArgument { descriptor, dimensions: 1, formal })
    }
}

fn starting_at_zero(count: i64, element: TypeId) -> Type {
    Type::Array { index: INTEGER, bounds: Bounds { low: 0, high: count - 1 }, element, dimensions: 1 }
}
