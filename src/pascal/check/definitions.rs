//! From the text of a type to the type.

use super::constants::{self, Constant};
use super::environment::Meaning;
use super::{Checker, PendingPointer};
use crate::pascal::errors::{Checked, check_cells, unsupported};
use crate::pascal::tree::{Expr, Heading, Name, TypeExpr, TypeKind};
use crate::pmachine::cell::Cell;
use crate::pmachine::types::{Bounds, NIL_TYPE, Type, TypeId};
use crate::source::{Diagnostic, Span};

/// The host type of an array's index, and its values.
pub struct IndexType {
    pub of: TypeId,
    pub bounds: Bounds,
}

impl Checker<'_> {
    pub(super) fn elab_type(&mut self, written: &TypeExpr) -> Checked<TypeId> {
        match &written.kind {
            TypeKind::Named(name) => self.named_type(name),
            TypeKind::Range { low, high, .. } => self.subrange(low, high, written.span),
            TypeKind::Enumeration(names) => self.enumeration(names),
            TypeKind::Pointer(target) => {
                let pointer = self.types.add(Type::Pointer(NIL_TYPE));
                self.pointers_to_aim.push(PendingPointer { pointer, target: target.clone() });
                Ok(pointer)
            }
            TypeKind::Array { indices, element } => self.array(indices, element, written.span),
            TypeKind::OpenArray(_) => {
                let hint = "a procedure's own array may have computed bounds, as in `array [1..n] of integer`";
                Err(Diagnostic::new(written.span, unsupported("arrays whose length `setlength` sets"))
                    .note(hint.to_owned()))
            }
            TypeKind::Record(fields) => self.record(fields, written.span),
            TypeKind::Set(base) => self.set_type(base),
            TypeKind::BoundedString(capacity) => self.bounded_string(capacity),
            TypeKind::Procedural(heading) => self.procedural_type(heading),
        }
    }

    /// A pointer's target may be declared later in its `type` section, so this runs at the section's end.
    pub(super) fn aim_pointers(&mut self) -> Checked {
        for PendingPointer { pointer, target } in std::mem::take(&mut self.pointers_to_aim) {
            let target = self.named_type(&target)?;
            self.types.aim(pointer, target);
        }
        Ok(())
    }

    pub(super) fn named_type(&self, name: &Name) -> Checked<TypeId> {
        match self.names.look_up(name)?.meaning {
            Meaning::Type(of) => Ok(of),
            _ => Err(name.error("is not a type")),
        }
    }

    fn enumeration(&mut self, names: &[Name]) -> Checked<TypeId> {
        let spellings = names.iter().map(|name| name.text.clone()).collect();
        let of = self.types.add(Type::Enumeration(spellings));
        for (value, name) in (0..).zip(names) {
            self.declare(name, Meaning::Constant(Constant::Value(Cell::int(value), of)))?;
        }
        Ok(of)
    }

    fn subrange(&mut self, low: &Expr, high: &Expr, span: Span) -> Checked<TypeId> {
        let first = self.unevaluated(low)?;
        let of = self.ordinal_type(&first)?;
        let bounds = Bounds { low: constants::required_cell(&first)?.bits, high: self.ordinal_constant(high, of)? };
        if bounds.low > bounds.high {
            return Err(Diagnostic::new(span, "this range is empty: its lower bound is above its upper bound"));
        }
        if i32::try_from(bounds.low).is_err() {
            return Err(Diagnostic::new(low.span, "a lower bound must fit 32 bits"));
        }
        Ok(self.types.add(Type::Subrange { of, bounds }))
    }

    /// The ordinal number of `e`, which must be a constant of the ordinal type `wanted`.
    pub(super) fn ordinal_constant(&mut self, e: &Expr, wanted: TypeId) -> Checked<i64> {
        let e = self.unevaluated(e)?;
        self.expect(&e, wanted)?;
        Ok(constants::required_cell(&e)?.bits)
    }

    pub(super) fn index_type(&mut self, written: &TypeExpr) -> Checked<IndexType> {
        let index = self.elab_type(written)?;
        let Some(bounds) = self.types.bounds(index) else {
            let message = format!("an index must be of an ordinal type, and {} is none", self.types.name(index));
            return Err(Diagnostic::new(written.span, message));
        };
        Ok(IndexType { of: self.types.host(index), bounds })
    }

    fn array(&mut self, indices: &[TypeExpr], element: &TypeExpr, span: Span) -> Checked<TypeId> {
        let indices = indices.iter().map(|index| self.index_type(index)).collect::<Checked<Vec<_>>>()?;
        let mut element = self.elab_type(element)?;
        for (dimensions, index) in (1..).zip(indices.into_iter().rev()) {
            element = self.sized(Type::Array { index: index.of, bounds: index.bounds, element, dimensions }, span)?;
        }
        Ok(element)
    }

    fn procedural_type(&mut self, heading: &Heading) -> Checked<TypeId> {
        self.names.note_free_pascal();
        if heading.is_function && heading.result.is_none() {
            return Err(Diagnostic::new(heading.span, "a function needs a result type"));
        }
        Ok(self.elab_specs(heading, None)?.of)
    }

    pub(super) fn sized(&mut self, definition: Type, span: Span) -> Checked<TypeId> {
        let of = self.types.add(definition);
        check_cells(self.types.size(of), span)?;
        Ok(of)
    }
}
