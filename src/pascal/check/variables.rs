//! The lecture's `elab_vdecls`, which gives each variable its relative address, and what a variable starts with.

use super::Checker;
use super::constants;
use super::environment::{Meaning, Protection};
use crate::pascal::errors::Checked;
use crate::pascal::tree::{self, Initial, TypeExpr, TypeKind};
use crate::pascal::typed::{Declared, Dimension, InitialPart, Variables};
use crate::pmachine::cell::{Cell, Kind};
use crate::pmachine::symbols::{Storage, Variable, descriptor};
use crate::pmachine::types::{Type, TypeId};
use crate::source::{Diagnostic, Span, text};

/// Variables that have their cells. Their bounds and initial value wait until the whole block is declared.
pub struct Elaborated<'t> {
    declared: Vec<Declared>,
    of: TypeId,
    computed_indices: Vec<&'t TypeExpr>,
    initial: Option<&'t Initial>,
}

impl Checker<'_> {
    pub(super) fn elab_vdecls<'t>(&mut self, variables: &'t tree::Variables) -> Checked<Elaborated<'t>> {
        let is_local = self.frame.procedure().is_some();
        let computed = if is_local { self.computed_array(&variables.of)? } else { None };
        let of = match &computed {
            Some(array) => array.of,
            None => self.elab_type(&variables.of)?,
        };
        let mut storage = Storage::Direct;
        let mut cells = self.types.size(of);
        if let Type::Array { dimensions, .. } = self.types[of] {
            storage = Storage::Described(dimensions.into());
            cells += descriptor::size(dimensions.into());
        }
        let protection = if variables.is_constant && is_local { Protection::LocalConstant } else { Protection::None };
        let mut declared = Vec::new();
        for name in &variables.names {
            let variable = Variable { offset: self.frame.reserve(cells, name.span)?, of, storage };
            self.declare(name, Meaning::Variable(variable, protection))?;
            declared.push(Declared { name: name.clone(), variable });
        }
        let computed_indices = computed.map(|array| array.indices).unwrap_or_default();
        Ok(Elaborated { declared, of, computed_indices, initial: variables.initial.as_ref() })
    }

    pub(super) fn variables(&mut self, elaborated: Elaborated<'_>) -> Checked<Variables> {
        let mut dimensions = Vec::new();
        for index in elaborated.computed_indices {
            dimensions.push(self.dimension(index)?);
        }
        let mut initial = Vec::new();
        if let Some(written) = elaborated.initial {
            self.initial(written, elaborated.of, 0, &mut initial)?;
        }
        Ok(Variables { declared: elaborated.declared, dimensions, initial })
    }

    fn dimension(&mut self, index: &TypeExpr) -> Checked<Dimension> {
        if let TypeKind::Range { low, high, .. } = &index.kind {
            let low = self.expression(low)?;
            let of = self.ordinal_type(&low)?;
            let high = self.value(high, of)?;
            return Ok(Dimension::Computed { low, high });
        }
        let index = self.index_type(index)?;
        let kind = self.types.kind(index.of).unwrap_or(Kind::Int);
        let low = Cell { kind, bits: index.bounds.low };
        let high = Cell { kind, bits: index.bounds.high };
        Ok(Dimension::Fixed { low, high })
    }

    /// Adds the `parts` of a value of the type `of` that starts at `offset`.
    fn initial(&mut self, written: &Initial, of: TypeId, offset: i64, parts: &mut Vec<InitialPart>) -> Checked {
        match (written, &self.types[of]) {
            (Initial::Value(value), _) => parts.push(self.initial_part(value, of, offset)?),
            (Initial::Elements(elements, span), &Type::Array { bounds, element, .. }) => {
                if elements.len() as i64 != bounds.count() {
                    return Err(self.wrong_initial(*span, of, &text::count(elements.len(), "value")));
                }
                for (index, value) in (0..).zip(elements) {
                    self.initial(value, element, offset + index * self.types.size(element), parts)?;
                }
            }
            (Initial::Fields(values, _), Type::Record(_)) => {
                for value in values {
                    let field = self.field_of(of, &value.name)?.clone();
                    self.initial(&value.value, field.of, offset + field.offset, parts)?;
                }
            }
            // A single value in brackets.
            (Initial::Elements(elements, _), _) if elements.len() == 1 => {
                self.initial(&elements[0], of, offset, parts)?
            }
            (Initial::Elements(_, span) | Initial::Fields(_, span), _) => {
                return Err(self.wrong_initial(*span, of, "a list of values"));
            }
        }
        Ok(())
    }

    fn initial_part(&mut self, written: &tree::Expr, of: TypeId, offset: i64) -> Checked<InitialPart> {
        // A constant calls no declared function, so nothing is missing from its tree.
        let value = self.unevaluated(written)?;
        constants::required(&value)?;
        if self.types.kind(of).is_some() {
            return Ok(InitialPart::Value { offset, value: self.assigned(value, of, written.span)? });
        }
        match self.text_for(&value, of)? {
            Some(text) => Ok(InitialPart::Text { offset, text }),
            None => Err(self.wrong_initial(written.span, of, "a single value")),
        }
    }

    fn wrong_initial(&self, span: Span, wanted: TypeId, found: &str) -> Diagnostic {
        Diagnostic::new(span, format!("expected {}, found {found}", self.types.name(wanted)))
    }
}
