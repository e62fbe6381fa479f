//! Variables and their parts, and which of them a program may change.

use super::Checker;
use super::conversions::{checked, into_place};
use super::environment::{Meaning, Protection};
use crate::pascal::errors::{Checked, unsupported};
use crate::pascal::tree::{self, Name};
use crate::pascal::typed::{Binding, DynamicIndex, Expr, Index, Place, PlaceKind, ProcedureId, RangeCheck};
use crate::pmachine::symbols::{Check, Storage, Variable};
use crate::pmachine::types::{Field, Type, TypeId};
use crate::source::{Diagnostic, Span, text};

/// A name that stands for cells.
pub struct Named {
    pub place: Place,
    pub protection: Protection,
}

impl Checker<'_> {
    /// `None` if the name stands for no cells. In its own body, a function's name is its result unless it is a call.
    pub(super) fn read_name(&self, name: &Name) -> Checked<Option<Named>> {
        let is_call = match self.names.meaning(&name.text) {
            Some(Meaning::Procedure(id)) => !self.is_free_pascal && self.headings[*id].heading.specs.is_none(),
            _ => false,
        };
        if is_call { Ok(None) } else { self.assigned_name(name) }
    }

    /// `None` if the name stands for no cells. In its own body, a function's name is its result.
    fn assigned_name(&self, name: &Name) -> Checked<Option<Named>> {
        let named = |binding, protection| Named { place: Place::variable(binding, name.span), protection };
        if name.text.eq_ignore_ascii_case("result")
            && self.names.find(&name.text).is_none()
            && let Some(result) = self.own_result()
        {
            return Ok(Some(named(result, Protection::None)));
        }
        let entry = self.names.look_up(name)?;
        Ok(match entry.meaning {
            Meaning::Variable(variable, _) if matches!(self.types[variable.of], Type::Routine(_)) => None,
            Meaning::Variable(variable, protection) => {
                Some(named(Binding { variable, depth: entry.depth }, protection))
            }
            Meaning::Field(record, field, protection) => {
                let kind = PlaceKind::WithField { record, offset: field.offset };
                Some(Named { place: Place { kind, of: field.of, span: name.span }, protection })
            }
            Meaning::Procedure(id) => self.result_of(id).map(|result| named(result, Protection::None)),
            _ => None,
        })
    }

    /// The result cell of the innermost procedure, if that is a function.
    pub(super) fn own_result(&self) -> Option<Binding> {
        self.result_of(self.frame.procedure()?)
    }

    /// The result cell of a function, inside that function.
    fn result_of(&self, id: ProcedureId) -> Option<Binding> {
        let procedure = &self.headings[id];
        let frame = self.outer.get(procedure.depth as usize).unwrap_or(&self.frame);
        if frame.procedure() != Some(id) {
            return None;
        }
        let variable = Variable { offset: 0, of: procedure.specs.signature.result?, storage: Storage::Direct };
        Some(Binding { variable, depth: frame.st() })
    }

    /// `e`, which must be something that a program may change. `role` says what it is wanted for.
    pub(super) fn assignable(&mut self, e: &tree::Expr, role: &str) -> Checked<Place> {
        let whole = e.whole();
        if !matches!(whole.kind, tree::ExprKind::Dereference(_)) {
            let named = match whole.as_name() {
                Some(name) => self.assigned_name(name)?,
                None => None,
            };
            let Some(named) = named else {
                let message = format!("{role} needs a variable, and {} is none", self.quoted_excerpt(e.span));
                return Err(Diagnostic::new(e.span, message));
            };
            if let Some(reason) = self.why_unchangeable(&named) {
                let message = format!("{} cannot be changed: {reason}", self.quoted_excerpt(whole.span));
                return Err(Diagnostic::new(e.span, message));
            }
            if e.as_name().is_some() {
                return Ok(named.place);
            }
        }
        into_place(self.expression(e)?)
    }

    fn why_unchangeable(&self, named: &Named) -> Option<String> {
        let is_counter = matches!(named.place.kind, PlaceKind::Variable(binding) if self.frame.is_counter(binding));
        match named.protection {
            Protection::None if is_counter => Some("it counts a `for` loop".to_owned()),
            Protection::None => None,
            Protection::ConstParameter => Some("it is a `const` parameter".to_owned()),
            Protection::Bound => Some("it is the bound of an array".to_owned()),
            Protection::LocalConstant => Some(unsupported("local typed constants that change")),
        }
    }

    /// `pointer^`.
    pub(super) fn target(&mut self, pointer: &tree::Expr, span: Span) -> Checked<Place> {
        let pointer = self.expression(pointer)?;
        let of = self.target_type(pointer.of, pointer.span)?;
        Ok(Place { kind: PlaceKind::Target(pointer), of, span })
    }

    /// `record.name`.
    pub(super) fn field(&mut self, record: &tree::Expr, name: &Name, span: Span) -> Checked<Place> {
        let record = self.expression(record)?;
        let Field { offset, of, .. } = *self.field_of(record.of, name)?;
        let record = Box::new(into_place(record)?);
        Ok(Place { kind: PlaceKind::Field { record, name: name.clone(), offset }, of, span })
    }

    pub(super) fn field_of(&self, record: TypeId, name: &Name) -> Checked<&Field> {
        if let Some(field) = self.types.field(record, &name.text) {
            return Ok(field);
        }
        let hint = match self.types[record] {
            Type::Pointer(_) => Some(format!("it is a pointer; follow it first, with `^.{}`", name.text)),
            _ => text::suggestion(&name.text, self.types.fields(record).iter().map(|field| &field.name)),
        };
        let message = format!("{} has no field {}", self.types.name(record), text::quoted(&name.text));
        Err(Diagnostic::new(name.span, message).note(hint))
    }

    /// `a[i][j, k]`, with all its indices.
    pub(super) fn element(&mut self, e: &tree::Expr) -> Checked<Place> {
        let Subscripted { array, indices: written } = Subscripted::new(e);
        let array = self.expression(array)?;
        let mut of = array.of;
        let mut dynamic = Vec::new();
        if let Type::Dynamic { indices: wanted, element } = self.types[of].clone() {
            dynamic = self.dynamic_indices(&written, &wanted, e.span)?;
            of = element;
        }
        let mut indices = Vec::new();
        for index in &written[dynamic.len()..] {
            let index = self.static_index(index, of, array.span)?;
            of = index.element;
            indices.push(index);
        }
        let array = Box::new(into_place(array)?);
        Ok(Place { kind: PlaceKind::Element { array, dynamic, indices }, of, span: e.span })
    }

    fn dynamic_indices(
        &mut self,
        written: &[&tree::Expr],
        wanted: &[TypeId],
        span: Span,
    ) -> Checked<Vec<DynamicIndex>> {
        if written.len() < wanted.len() {
            let message = format!("this dynamic array takes all its {} indices at once", wanted.len());
            return Err(Diagnostic::new(span, message));
        }
        let mut indices = Vec::new();
        for (index, &of) in written.iter().zip(wanted) {
            indices.push(DynamicIndex { value: self.index_value(index, of)?, of });
        }
        Ok(indices)
    }

    /// An index into something of the type `array`, which `subject` names.
    fn static_index(&mut self, written: &tree::Expr, array: TypeId, subject: Span) -> Checked<Index> {
        let Type::Array { index, bounds, element, .. } = self.types[array] else {
            let message = format!("this index has no array: what stands before it is {}", self.types.name(array));
            return Err(Diagnostic::new(written.span, message));
        };
        let value = self.index_value(written, index)?;
        let check = RangeCheck { bounds, check: Check { is_index: true, of: index }, subject };
        Ok(Index { value: checked(value, Some(check)), low: bounds.low, element })
    }

    fn index_value(&mut self, written: &tree::Expr, wanted: TypeId) -> Checked<Expr> {
        let value = self.expression(written)?;
        self.expect(&value, wanted)?;
        Ok(value)
    }
}

/// `a[i][j, k]` as `a` and `i, j, k`.
struct Subscripted<'e> {
    array: &'e tree::Expr,
    indices: Vec<&'e tree::Expr>,
}

impl<'e> Subscripted<'e> {
    fn new(mut array: &'e tree::Expr) -> Self {
        let mut indices = Vec::new();
        while let tree::ExprKind::Index { array: inner, indices: more } = &array.kind {
            indices.extend(more.iter().rev());
            array = inner;
        }
        indices.reverse();
        Self { array, indices }
    }
}
