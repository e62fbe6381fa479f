//! Assignments, and the statements that read a variable and write it back.

use super::Checker;
use super::builtins::BuiltinFunction;
use super::conversions::content;
use super::environment::Meaning;
use crate::pascal::errors::Checked;
use crate::pascal::tree::{self, Operator};
use crate::pascal::typed::{Binding, Expr, LibraryCall, OpenRecord, Place, PlaceKind, StandardCall, StatementKind};
use crate::pmachine::library::Primitive;
use crate::pmachine::symbols::{self, Storage, Variable};
use crate::pmachine::types::{CHAR, INTEGER, Type, TypeId};
use crate::source::{Diagnostic, Span};

/// A place that can be used again and again, without working out its address anew.
#[derive(Clone, Copy)]
pub struct Held {
    route: Route,
    of: TypeId,
    span: Span,
}

#[derive(Clone, Copy)]
enum Route {
    Variable(Binding),
    Kept(OpenRecord),
}

impl Held {
    pub fn place(self) -> Place {
        let kind = match self.route {
            Route::Variable(binding) => PlaceKind::Variable(binding),
            Route::Kept(record) => PlaceKind::WithField { record, offset: 0 },
        };
        Place { kind, of: self.of, span: self.span }
    }
}

impl Checker<'_> {
    pub(super) fn assignment(&mut self, target: &tree::Expr, value: &tree::Expr) -> Checked<StatementKind> {
        if let Some(name) = target.as_name()
            && let Some(Meaning::BuiltinFunction(BuiltinFunction::RandSeed)) = self.names.meaning(&name.text)
        {
            self.names.note_free_pascal();
            let call = LibraryCall { primitive: Primitive::Seed, operands: vec![self.value(value, INTEGER)?] };
            return Ok(StatementKind::Standard(Box::new(StandardCall::Library(call))));
        }
        let target = self.assignable(target, "an assignment")?;
        self.assign_written(target, value)
    }

    pub(super) fn assign_written(&mut self, target: Place, value: &tree::Expr) -> Checked<StatementKind> {
        let value = match self.types[target.of] {
            Type::Routine(_) => content(self.storable_procedure(value, target.of)?),
            _ => self.expression(value)?,
        };
        self.assign(target, value)
    }

    pub(super) fn assign(&mut self, target: Place, mut value: Expr) -> Checked<StatementKind> {
        if matches!(self.types[target.of], Type::Dynamic { .. }) {
            return Err(Diagnostic::new(target.span, "a dynamic array cannot be assigned as a whole"));
        }
        // Turbo Pascal's `s[0] := chr(n)`.
        if self.is_length_cell(&target) && value.of == CHAR {
            value = self.converted(value, INTEGER);
        }
        let target = Box::new(target);
        if self.types.kind(target.of).is_some() {
            let value = self.assigned(value, target.of, target.span)?;
            Ok(StatementKind::Assignment { target, value })
        } else {
            let source = Box::new(self.structure(value, target.of)?);
            Ok(StatementKind::Copy { target, source })
        }
    }

    /// `target += value` and its kin.
    pub(super) fn compound_assignment(
        &mut self,
        target: &tree::Expr,
        operator: Operator,
        value: &tree::Expr,
    ) -> Checked<StatementKind> {
        self.names.note_free_pascal();
        let span = target.span.to(value.span);
        let target = self.assignable(target, "an assignment")?;
        self.update(target, |this, old| {
            let value = this.expression(value)?;
            this.binary(operator, old, value, span)
        })
    }

    /// Gives `target` what `change` makes of its value.
    pub(super) fn update(
        &mut self,
        target: Place,
        change: impl FnOnce(&mut Self, Expr) -> Checked<Expr>,
    ) -> Checked<StatementKind> {
        self.holding(target, |this, target| {
            let value = change(this, content(target.place()))?;
            this.assign(target.place(), value)
        })
    }

    /// A statement that works out the address of `place` once, and then does what `body` makes.
    pub(super) fn holding(
        &mut self,
        place: Place,
        body: impl FnOnce(&mut Self, Held) -> Checked<StatementKind>,
    ) -> Checked<StatementKind> {
        let held = |route| Held { route, of: place.of, span: place.span };
        if let PlaceKind::Variable(binding) = place.kind {
            return body(self, held(Route::Variable(binding)));
        }
        let record = self.frame.open_record();
        let body = Box::new(body(self, held(Route::Kept(record)))?);
        self.frame.close_records(1);
        Ok(StatementKind::Held { place: Box::new(place), body })
    }

    /// A cell of the frame that the program has no name for.
    pub(super) fn hidden_variable(&mut self, purpose: &str, of: TypeId, span: Span) -> Checked<Binding> {
        let variable =
            Variable { offset: self.frame.reserve(self.types.size(of), span)?, of, storage: Storage::Direct };
        self.frame.show(purpose.into(), symbols::Meaning::Temporary(variable));
        Ok(Binding { variable, depth: self.frame.st() })
    }
}
