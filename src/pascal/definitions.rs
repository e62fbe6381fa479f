//! From the text of a type to the type.

use std::collections::HashSet;

use super::Checked;
use super::compiler::{Compiler, MAX_CELLS, PendingPointer, too_large};
use super::constants::Constant;
use super::environment::Meaning;
use super::tree::{Expr, Fields, Name, TypeExpr, TypeKind};
use crate::pmachine::cell::Cell;
use crate::pmachine::types::{Bounds, CHAR, Field, INTEGER, NIL_TYPE, Type, TypeId};
use crate::source::{Diagnostic, Span, text};

/// An array type as it is written, with `array [a] of array [b]` read as `array [a, b]`.
pub struct WrittenArray<'t> {
    pub indices: Vec<&'t TypeExpr>,
    pub element: &'t TypeExpr,
}

impl<'t> WrittenArray<'t> {
    /// It takes in inner arrays as far as `is_dynamic` holds for one of their indices.
    pub fn with_dynamic_bounds(of: &'t TypeExpr, mut is_dynamic: impl FnMut(&TypeExpr) -> bool) -> Option<Self> {
        let (mut indices, mut found, mut inner) = (Vec::new(), None, of);
        while let TypeKind::Array { indices: more, element } = &inner.kind {
            indices.extend(more);
            inner = element;
            if more.iter().any(&mut is_dynamic) {
                found = Some((indices.len(), inner));
            }
        }
        let (dimensions, element) = found?;
        indices.truncate(dimensions);
        Some(Self { indices, element })
    }
}

impl Compiler<'_> {
    pub fn elab_type(&mut self, written: &TypeExpr) -> Checked<TypeId> {
        match &written.kind {
            TypeKind::Named(name) => self.named_type(name),
            TypeKind::Range { low, high, .. } => self.subrange(low, high, written.span),
            TypeKind::Enumeration(names) => {
                let of =
                    self.symbols.types.add(Type::Enumeration(names.iter().map(|name| name.text.clone()).collect()));
                (0..).zip(names).try_for_each(|(value, name)| {
                    self.declare(name, Meaning::Constant(Constant::Value(Cell::int(value), of)))
                })?;
                Ok(of)
            }
            TypeKind::Pointer(target) => {
                let pointer = self.symbols.types.add(Type::Pointer(NIL_TYPE));
                self.pointers_to_aim.push(PendingPointer { pointer, target: target.clone() });
                Ok(pointer)
            }
            TypeKind::Array { indices, element } => self.array(indices, element, written.span),
            TypeKind::Record(sections) => self.record_type(sections, written.span),
        }
    }

    /// A pointer's target may be declared later in its `type` section, so this runs at the section's end.
    pub fn aim_pointers(&mut self) -> Checked {
        for PendingPointer { pointer, target } in std::mem::take(&mut self.pointers_to_aim) {
            let target = self.named_type(&target)?;
            self.symbols.types.aim(pointer, target);
        }
        Ok(())
    }

    pub fn named_type(&self, name: &Name) -> Checked<TypeId> {
        match self.names.look_up(name)?.meaning {
            Meaning::Type(of) => Ok(of),
            _ => Err(Diagnostic::new(name.span, format!("{} is not a type", text::quoted(&name.text)))),
        }
    }

    fn subrange(&mut self, low: &Expr, high: &Expr, span: Span) -> Checked<TypeId> {
        let first = self.ordinal_constant(low)?;
        self.expect(high, first.of)?;
        let bounds = Bounds { low: first.value, high: self.ordinal_constant(high)?.value };
        if bounds.low > bounds.high {
            return Err(Diagnostic::new(span, "this range is empty: its lower bound is above its upper bound"));
        } else if i32::try_from(bounds.low).is_err() {
            return Err(Diagnostic::new(low.span, "a lower bound must fit 32 bits"));
        }
        let of = self.types().host(first.of);
        Ok(self.symbols.types.add(Type::Subrange { of, bounds }))
    }

    /// The type of an index, and its values.
    pub fn index_type(&mut self, written: &TypeExpr) -> Checked<(TypeId, Bounds)> {
        let index = self.elab_type(written)?;
        let wrong = || format!("an index must be of an ordinal type, and {} is none", self.types().name(index));
        Ok((
            self.types().host(index),
            self.types().bounds(index).ok_or_else(|| Diagnostic::new(written.span, wrong()))?,
        ))
    }

    fn array(&mut self, indices: &[TypeExpr], element: &TypeExpr, span: Span) -> Checked<TypeId> {
        let indices = indices.iter().map(|index| self.index_type(index)).collect::<Checked<Vec<_>>>()?;
        let mut element = self.elab_type(element)?;
        for (dimensions, (index, bounds)) in (1..).zip(indices.into_iter().rev()) {
            element = self.sized(Type::Array { index, bounds, element, dimensions }, span)?;
        }
        Ok(element)
    }

    fn record_type(&mut self, sections: &[Fields], span: Span) -> Checked<TypeId> {
        let (mut fields, mut seen, mut offset) = (Vec::new(), HashSet::new(), 0);
        for section in sections {
            let of = self.elab_type(&section.of)?;
            for name in &section.names {
                if !seen.insert(name.text.to_lowercase()) {
                    return Err(Diagnostic::new(
                        name.span,
                        format!("the field {} is declared twice", text::quoted(&name.text)),
                    ));
                }
                fields.push(Field { name: name.text.clone(), offset, of });
                offset += self.types().size(of);
            }
        }
        self.sized(Type::Record(fields.into()), span)
    }

    fn sized(&mut self, definition: Type, span: Span) -> Checked<TypeId> {
        let of = self.symbols.types.add(definition);
        if self.types().size(of) > MAX_CELLS { Err(too_large(span)) } else { Ok(of) }
    }

    pub fn string_type(&mut self, length: usize) -> TypeId {
        let bounds = Bounds { low: 1, high: length as i64 };
        self.symbols.types.add(Type::Array { index: INTEGER, bounds, element: CHAR, dimensions: 1 })
    }
}
