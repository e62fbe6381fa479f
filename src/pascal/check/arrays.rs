//! The types of dynamic arrays: local ones whose bounds are computed, and parameters whose bounds are names.

use super::Checker;
use super::constants;
use super::environment::Meaning;
use crate::pascal::errors::Checked;
use crate::pascal::tree::{Expr, Name, TypeExpr, TypeKind};
use crate::pmachine::types::{INTEGER, Type, TypeId};
use crate::source::Diagnostic;

/// A local array whose bounds are computed.
pub struct ComputedArray<'t> {
    pub of: TypeId,
    pub indices: Vec<&'t TypeExpr>,
}

/// An array parameter that declares the names of its bounds.
pub struct ConformantArray {
    pub of: TypeId,
    /// In the order of the descriptor's cells.
    pub bounds: Vec<NamedBound>,
}

pub struct NamedBound {
    pub name: Name,
    pub of: TypeId,
}

impl Checker<'_> {
    /// `None` unless a variable's type is an array with a bound that is known only at run time.
    pub(super) fn computed_array<'t>(&mut self, written: &'t TypeExpr) -> Checked<Option<ComputedArray<'t>>> {
        let Some(array) = WrittenArray::up_to_last(written, |index| self.is_computed(index)) else { return Ok(None) };
        let mut indices = Vec::new();
        for index in &array.indices {
            indices.push(self.computed_index_type(index)?);
        }
        let of = self.dynamic_type(indices, array.element)?;
        Ok(Some(ComputedArray { of, indices: array.indices }))
    }

    fn is_computed(&mut self, index: &TypeExpr) -> bool {
        let TypeKind::Range { low, high, .. } = &index.kind else { return false };
        self.is_computed_bound(low) || self.is_computed_bound(high)
    }

    /// A wrong bound counts as constant, and gets its message when the type is elaborated.
    fn is_computed_bound(&mut self, bound: &Expr) -> bool {
        self.unevaluated(bound).is_ok_and(|bound| constants::is_known_only_at_run_time(&bound))
    }

    fn computed_index_type(&mut self, index: &TypeExpr) -> Checked<TypeId> {
        let TypeKind::Range { low, .. } = &index.kind else { return Ok(self.index_type(index)?.of) };
        let low = self.unevaluated(low)?;
        self.ordinal_type(&low)
    }

    /// `None` unless a parameter's type is an array whose bounds are new names.
    pub(super) fn conformant_array(&mut self, written: &TypeExpr) -> Checked<Option<ConformantArray>> {
        let Some(array) = WrittenArray::up_to_last(written, |index| self.declares_bounds(index)) else {
            return Ok(None);
        };
        let mut indices = Vec::new();
        let mut bounds = Vec::new();
        for index in array.indices {
            let Some(names) = bound_names(index) else {
                return Err(Diagnostic::new(index.span, "if one index has named bounds, all must"));
            };
            let of = self.bound_type(index)?;
            indices.push(self.types.host(of));
            bounds.extend(names.map(|name| NamedBound { name: name.clone(), of }));
        }
        let of = self.dynamic_type(indices, array.element)?;
        Ok(Some(ConformantArray { of, bounds }))
    }

    fn declares_bounds(&self, index: &TypeExpr) -> bool {
        let Some(names) = bound_names(index) else { return false };
        let is_constant = |name: &Name| matches!(self.names.meaning(&name.text), Some(Meaning::Constant(_)));
        let is_typed = matches!(index.kind, TypeKind::Range { of: Some(_), .. });
        is_typed || !names.into_iter().all(is_constant)
    }

    fn bound_type(&self, index: &TypeExpr) -> Checked<TypeId> {
        let TypeKind::Range { of: Some(name), .. } = &index.kind else { return Ok(INTEGER) };
        let of = self.named_type(name)?;
        if self.types.bounds(of).is_none() {
            return Err(Diagnostic::new(name.span, "an index must be of an ordinal type"));
        }
        Ok(of)
    }

    fn dynamic_type(&mut self, indices: Vec<TypeId>, element: &TypeExpr) -> Checked<TypeId> {
        let element = self.elab_type(element)?;
        Ok(self.types.add(Type::Dynamic { indices: indices.into(), element }))
    }
}

/// An array type as it is written, with `array [a] of array [b]` read as `array [a, b]`.
struct WrittenArray<'t> {
    indices: Vec<&'t TypeExpr>,
    element: &'t TypeExpr,
}

impl<'t> WrittenArray<'t> {
    /// Takes in inner arrays up to the last one that has an index that `is_dynamic`. `None` if none has.
    fn up_to_last(written: &'t TypeExpr, mut is_dynamic: impl FnMut(&TypeExpr) -> bool) -> Option<Self> {
        let mut array = Self { indices: Vec::new(), element: written };
        let mut passed = Vec::new();
        let mut inner = written;
        while let TypeKind::Array { indices, element } = &inner.kind {
            passed.extend(indices);
            if indices.iter().any(&mut is_dynamic) {
                array.indices.append(&mut passed);
                array.element = element;
            }
            inner = element;
        }
        (!array.indices.is_empty()).then_some(array)
    }
}

fn bound_names(index: &TypeExpr) -> Option<[&Name; 2]> {
    let TypeKind::Range { low, high, .. } = &index.kind else { return None };
    Some([low.as_name()?, high.as_name()?])
}
