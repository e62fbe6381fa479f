//! The lecture's `elab_vdecls`, which gives each variable its relative address, and what a variable starts with.

use super::Checker;
use super::constants;
use super::conversions::content;
use super::environment::{Meaning, Protection};
use super::expressions::integer;
use crate::pascal::errors::Checked;
use crate::pascal::mode::Mode;
use crate::pascal::tree::{self, Initial, Name, TypeExpr, TypeKind};
use crate::pascal::typed::{Declared, Dimension, Expr, InitialPart, Variables};
use crate::pmachine::cell::{Cell, Kind};
use crate::pmachine::symbols::{self, Storage, Variable, descriptor};
use crate::pmachine::types::{Type, TypeId};
use crate::source::{Diagnostic, Span, text};

/// Variables that have their cells. Their bounds and initial value wait until the whole block is declared.
pub struct Elaborated<'t> {
    declared: Vec<Declared>,
    of: TypeId,
    computed_indices: Vec<&'t TypeExpr>,
    initial: Option<&'t Initial>,
    is_static: bool,
}

impl Checker<'_> {
    pub(super) fn elab_vdecls<'t>(&mut self, variables: &'t tree::Variables) -> Checked<Elaborated<'t>> {
        let is_local = self.frame.procedure().is_some();
        let is_static = is_local && variables.is_constant && self.mode == Mode::Fpc;
        let computed = if is_local && !is_static { self.computed_array(&variables.of)? } else { None };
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
            let frame = if is_static { &mut self.outer[0] } else { &mut self.frame };
            let variable = Variable { offset: frame.reserve(cells, name.span)?, of, storage };
            if is_static {
                self.declare_static(name, variable)?;
            } else {
                self.declare(name, Meaning::Variable(variable, protection))?;
            }
            declared.push(Declared { name: name.clone(), variable });
        }
        let computed_indices = computed.map(|array| array.indices).unwrap_or_default();
        Ok(Elaborated { declared, of, computed_indices, initial: variables.initial.as_ref(), is_static })
    }

    /// A local typed constant keeps its value between calls, so its cells lie in the main program's frame.
    fn declare_static(&mut self, name: &Name, variable: Variable) -> Checked {
        let owner = self.frame.procedure().map_or("", |id| &self.headings[id].heading.name.text);
        self.outer[0].show(format!("{owner}.{}", name.text).into(), symbols::Meaning::Temporary(variable));
        self.frame.show_static(name.text.clone(), symbols::Meaning::Variable(variable));
        self.declare(name, Meaning::Static(variable))
    }

    /// `None` for a local typed constant that the main program initialises.
    pub(super) fn variables(&mut self, elaborated: Elaborated<'_>) -> Checked<Option<Variables>> {
        let mut dimensions = Vec::new();
        for index in elaborated.computed_indices {
            dimensions.push(self.dimension(index)?);
        }
        let mut initial = Vec::new();
        if let Some(written) = elaborated.initial {
            self.initial(written, elaborated.of, 0, &mut initial)?;
        } else if self.types.is_long_string(elaborated.of) && self.frame.procedure().is_some() {
            // Free Pascal starts such a string empty.
            initial.push(InitialPart::Value { offset: 0, value: integer(0, elaborated.declared[0].name.span) });
        }
        let variables = Variables { declared: elaborated.declared, dimensions, initial };
        if elaborated.is_static {
            self.statics.push(variables);
            return Ok(None);
        }
        Ok(Some(variables))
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
                    for variant in &field.variants {
                        let number = integer(variant.number.into(), value.name.span);
                        parts.push(InitialPart::Value { offset: offset + variant.marker, value: number });
                    }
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
        if matches!(self.types[of], Type::Routine(_)) {
            return self.part(written, of, offset);
        }
        // A constant calls no declared function, so nothing is missing from its tree.
        let value = self.unevaluated(written)?;
        constants::required(&value)?;
        if matches!(self.types[of], Type::Array { .. } | Type::Record(_)) {
            let Some(text) = self.text_for(&value, of)? else {
                return Err(self.wrong_initial(written.span, of, "a single value"));
            };
            return Ok(InitialPart::Text { offset, text });
        }
        self.part_from(value, of, offset)
    }

    /// A piece of the type `of`, in a value that is written out.
    pub(super) fn part(&mut self, written: &tree::Expr, of: TypeId, offset: i64) -> Checked<InitialPart> {
        let value = match self.types[of] {
            Type::Routine(_) => content(self.storable_procedure(written, of)?),
            _ => self.expression(written)?,
        };
        self.part_from(value, of, offset)
    }

    fn part_from(&mut self, value: Expr, of: TypeId, offset: i64) -> Checked<InitialPart> {
        let span = value.span;
        match self.types.kind(of) {
            Some(_) => Ok(InitialPart::Value { offset, value: self.assigned(value, of, span)? }),
            None => Ok(InitialPart::Copy { offset, source: self.structure(value, of)? }),
        }
    }

    fn wrong_initial(&self, span: Span, wanted: TypeId, found: &str) -> Diagnostic {
        Diagnostic::new(span, format!("expected {}, found {found}", self.types.name(wanted)))
    }
}
