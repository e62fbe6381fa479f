//! Variables and their parts, and which of them a program may change.

use super::Checker;
use super::conversions::{checked, into_place};
use super::environment::{Meaning, Protection};
use super::records::select;
use crate::pascal::errors::Checked;
use crate::pascal::tree::{self, Name};
use crate::pascal::typed::{Binding, DynamicIndex, Expr, Index, Place, PlaceKind, ProcedureId, RangeCheck};
use crate::pmachine::symbols::{Check, Variable};
use crate::pmachine::types::{Bounds, CHAR, INTEGER, Type, TypeId};
use crate::source::{Diagnostic, Span};

/// A name that stands for cells.
pub struct Named {
    pub place: Place,
    pub protection: Protection,
}

impl Checker<'_> {
    /// `None` if the name stands for no cells. In its own body, a function's name is its result unless it is a call.
    pub(super) fn read_name(&self, name: &Name) -> Checked<Option<Named>> {
        let is_call = match self.names.meaning(&name.text) {
            Some(&Meaning::Procedure(id)) => {
                let known = &self.headings[id];
                let is_single_value = known.specs.signature.result.is_some_and(|of| self.types.kind(of).is_some());
                is_single_value && known.heading.specs.is_none() && !self.directives.bare_name_is_result(self.mode)
            }
            _ => false,
        };
        if is_call { Ok(None) } else { self.assigned_name(name) }
    }

    /// The same where a function's name is always its result. A formal procedure is no variable.
    fn assigned_name(&self, name: &Name) -> Checked<Option<Named>> {
        Ok(self.cells_named(name)?.filter(|named| !matches!(named.protection, Protection::FormalProcedure)))
    }

    /// `None` if the name stands for no cells.
    pub(super) fn cells_named(&self, name: &Name) -> Checked<Option<Named>> {
        let span = name.span;
        let named = |binding, protection| Named { place: Place::variable(binding, span), protection };
        if name.text.eq_ignore_ascii_case("result")
            && self.names.find(&name.text).is_none()
            && let Some(result) = self.own_result()
        {
            return Ok(Some(named(result, Protection::None)));
        }
        let entry = self.names.look_up(name)?;
        Ok(match entry.meaning {
            Meaning::Variable(variable, protection) => {
                Some(named(Binding { variable, depth: entry.depth }, protection))
            }
            Meaning::Static(variable) => Some(named(Binding { variable, depth: 1 }, Protection::None)),
            Meaning::Field(record, field, protection) if field.variants.is_empty() => {
                let kind = PlaceKind::WithField { record, offset: field.offset };
                Some(Named { place: Place { kind, of: field.of, span }, protection })
            }
            Meaning::Field(record, field, protection) => {
                let whole = Place { kind: PlaceKind::WithField { record, offset: 0 }, of: field.of, span };
                Some(Named { place: select(whole, &field, name, span), protection })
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
    pub(super) fn result_of(&self, id: ProcedureId) -> Option<Binding> {
        let procedure = &self.headings[id];
        let frame = self.outer.get(procedure.depth as usize).unwrap_or(&self.frame);
        if frame.procedure() != Some(id) {
            return None;
        }
        let variable = Variable::result(&self.types, &procedure.specs.signature)?;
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
                return Ok(named.place.for_writing());
            }
        }
        Ok(into_place(self.expression(e)?)?.for_writing())
    }

    fn why_unchangeable(&self, named: &Named) -> Option<String> {
        let is_counter = matches!(named.place.kind, PlaceKind::Variable(binding) if self.frame.is_counter(binding));
        match named.protection {
            Protection::None if is_counter => Some("it counts a `for` loop".to_owned()),
            Protection::None | Protection::FormalProcedure => None,
            Protection::ConstParameter => Some("it is a `const` parameter".to_owned()),
            Protection::Bound => Some("it is the bound of an array".to_owned()),
            Protection::LocalConstant => {
                Some("a local typed constant keeps a new value only with --mode fpc".to_owned())
            }
        }
    }

    /// `pointer^`.
    pub(super) fn target(&mut self, pointer: &tree::Expr, span: Span) -> Checked<Place> {
        let pointer = self.expression(pointer)?;
        let of = self.target_type(pointer.of, pointer.span)?;
        Ok(Place { kind: PlaceKind::Target(pointer), of, span })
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
        let mut selects_length = false;
        for index in &written[dynamic.len()..] {
            let is_last = dynamic.len() + indices.len() + 1 == written.len();
            // Turbo Pascal keeps a string's length in `s[0]`.
            if is_last && matches!(index.kind, tree::ExprKind::Integer(0)) && self.types.capacity(of).is_some() {
                selects_length = true;
                continue;
            }
            let index = self.static_index(index, of, array.span)?;
            of = index.element;
            indices.push(index);
        }
        let array = Box::new(into_place(array)?);
        let element = Place { kind: PlaceKind::Element { array, dynamic, indices }, of, span: e.span };
        Ok(if selects_length { self.length_cell(element, e.span) } else { element })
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
        if let Some(capacity) = self.types.capacity(array) {
            let value = self.index_value(written, INTEGER)?;
            let bounds = Bounds { low: 1, high: capacity };
            let check = RangeCheck { bounds, check: Check { is_index: true, of: INTEGER }, subject };
            return Ok(Index { value: checked(value, Some(check)), low: 0, element: CHAR });
        }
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
