//! Statements.

use super::Checker;
use super::conversions::into_place;
use super::environment::{Meaning, Protection};
use crate::pascal::errors::Checked;
use crate::pascal::tree::{self, Name};
use crate::pascal::typed::{Binding, For, Place, PlaceKind, Statement, StatementKind};
use crate::pmachine::types::{BOOLEAN, Type};
use crate::source::Span;

impl Checker<'_> {
    pub(super) fn statement(&mut self, statement: &tree::Statement) -> Checked<Statement> {
        use tree::StatementKind::*;
        let span = statement.span;
        let kind = match &statement.kind {
            Sequence(statements) => self.statements(statements).map(StatementKind::Sequence),
            Assignment { target, value } => self.assignment(target, value),
            Update { target, operator, value } => self.compound_assignment(target, *operator, value),
            Call { name, arguments } => self.call_statement(name, arguments, span),
            Apply { procedure, arguments } => self.applied_procedure(procedure, arguments, span),
            Labelled(label, statement) => self.labelled(label, statement),
            Goto(label) => self.labels.goto(label),
            If { condition, then, otherwise } => self.conditional(condition, then, otherwise.as_deref()),
            While { condition, body } => self.while_loop(condition, body),
            Repeat { body, condition } => self.repeat_loop(body, condition),
            For(for_loop) => self.for_loop(for_loop, span),
            ForIn(for_in) => self.for_in(for_in, span),
            Case(case) => self.case(case, span),
            With { records, body } => self.with(records, body, span),
        }?;
        Ok(Statement { kind, span })
    }

    pub(super) fn statements(&mut self, statements: &[tree::Statement]) -> Checked<Vec<Statement>> {
        let mut checked = Vec::with_capacity(statements.len());
        for statement in statements {
            checked.push(self.statement(statement)?);
        }
        Ok(checked)
    }

    fn labelled(&mut self, label: &Name, statement: &tree::Statement) -> Checked<StatementKind> {
        let label = self.labels.place(label, self.frame.st(), self.frame.enclosure())?;
        Ok(StatementKind::Labelled(label, Box::new(self.statement(statement)?)))
    }

    fn conditional(
        &mut self,
        condition: &tree::Expr,
        then: &tree::Statement,
        otherwise: Option<&tree::Statement>,
    ) -> Checked<StatementKind> {
        let condition = self.value(condition, BOOLEAN)?;
        let then = Box::new(self.statement(then)?);
        let otherwise = otherwise.map(|otherwise| self.statement(otherwise)).transpose()?;
        Ok(StatementKind::If { condition, then, otherwise: otherwise.map(Box::new) })
    }

    fn while_loop(&mut self, condition: &tree::Expr, body: &tree::Statement) -> Checked<StatementKind> {
        let condition = self.value(condition, BOOLEAN)?;
        self.frame.enter_loop(None);
        let body = Box::new(self.statement(body)?);
        self.frame.leave_loop();
        Ok(StatementKind::While { condition, body })
    }

    fn repeat_loop(&mut self, body: &[tree::Statement], condition: &tree::Expr) -> Checked<StatementKind> {
        self.frame.enter_loop(None);
        let body = self.statements(body)?;
        self.frame.leave_loop();
        let condition = self.value(condition, BOOLEAN)?;
        Ok(StatementKind::Repeat { body, condition })
    }

    fn for_loop(&mut self, written: &tree::For, span: Span) -> Checked<StatementKind> {
        let Place { kind, of, span: counter_span } = self.assignable(&written.variable, "a `for` loop")?;
        let counter = match kind {
            PlaceKind::Variable(counter) if self.types.bounds(of).is_some() => counter,
            _ => return Err(self.mismatch(counter_span, "a plain variable of an ordinal type", of)),
        };
        let host = self.types.host(of);
        let from = self.value(&written.from, host)?;
        let to = self.value(&written.to, host)?;
        let body = self.counted_body(&written.body, Some(counter), span)?;
        Ok(StatementKind::For(Box::new(For {
            heading: Span { end: to.span.end, ..span },
            counter,
            counter_span,
            first_check: self.check_for(&from, of, counter_span),
            step_check: self.subrange_check(of, counter_span),
            from,
            to,
            direction: written.direction,
            body,
        })))
    }

    /// The body of the `for` loop at `span`.
    pub(super) fn counted_body(
        &mut self,
        body: &tree::Statement,
        counter: Option<Binding>,
        span: Span,
    ) -> Checked<Statement> {
        self.frame.enter_loop(counter);
        self.frame.enclose(span);
        let body = self.statement(body)?;
        self.frame.disclose();
        self.frame.leave_loop();
        Ok(body)
    }

    fn with(&mut self, records: &[tree::Expr], body: &tree::Statement, span: Span) -> Checked<StatementKind> {
        let names = self.names.mark();
        let records = records.iter().map(|record| self.open_record(record)).collect::<Checked<Vec<_>>>()?;
        self.frame.enclose(span);
        let body = Box::new(self.statement(body)?);
        self.frame.disclose();
        self.frame.close_records(records.len());
        self.names.release(names);
        Ok(StatementKind::With { records, body })
    }

    /// Brings a record's fields into scope. They may change only if the record may.
    fn open_record(&mut self, written: &tree::Expr) -> Checked<Place> {
        let record = self.expression(written)?;
        let Type::Record(fields) = self.types[record.of].clone() else {
            return Err(self.mismatch(record.span, "a record", record.of));
        };
        let whole = match written.whole().as_name() {
            Some(name) => self.read_name(name)?,
            None => None,
        };
        let protection = whole.map_or(Protection::None, |whole| whole.protection);
        let open = self.frame.open_record();
        for field in fields.iter() {
            let name = Name { text: field.name.clone(), span: record.span };
            self.declare(&name, Meaning::Field(open, field.clone(), protection))?;
        }
        Ok(into_place(record)?.for_writing())
    }
}
