//! Statements, and the places that they jump to.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::Checker;
use crate::c::errors::{Checked, refuse};
use crate::c::tree::{self, Label, Name};
use crate::c::typed::{Case, Expr, For, Mark, Statement, StatementKind, Switch};
use crate::cma::types::{INT, TypeId, VOID};
use crate::source::{Span, text};

/// What the statements of one function have in common.
pub struct Body {
    result: TypeId,
    /// The loops and the switches around the current statement.
    loops: usize,
    switches: Vec<Cases>,
    labels: HashMap<Arc<str>, Target>,
    marks: usize,
}

#[derive(Default)]
struct Cases {
    by_value: BTreeMap<i32, Mark>,
    default: Option<Mark>,
}

/// A label of `goto`.
struct Target {
    mark: Mark,
    first_mention: Span,
    is_placed: bool,
}

impl Default for Body {
    fn default() -> Self {
        Self::returning(INT)
    }
}

impl Body {
    pub fn returning(result: TypeId) -> Self {
        Self { result, loops: 0, switches: Vec::new(), labels: HashMap::new(), marks: 0 }
    }

    fn mark(&mut self) -> Mark {
        self.marks += 1;
        Mark(self.marks)
    }

    fn target(&mut self, name: &Name) -> &mut Target {
        let fresh = Target { mark: self.mark(), first_mention: name.span, is_placed: false };
        self.labels.entry(name.text.clone()).or_insert(fresh)
    }

    fn cases(&mut self, label: Span) -> Checked<&mut Cases> {
        match self.switches.last_mut() {
            Some(cases) => Ok(cases),
            None => refuse(label, "this label belongs to no `switch`"),
        }
    }

    pub fn check_labels(&self) -> Checked {
        let missing = self.labels.iter().filter(|(_, target)| !target.is_placed);
        match missing.min_by_key(|(_, target)| target.first_mention.start) {
            Some((name, target)) => refuse(target.first_mention, format!("there is no label {}", text::quoted(name))),
            None => Ok(()),
        }
    }
}

impl Checker<'_> {
    pub(super) fn statements(&mut self, statements: &[tree::Statement]) -> Checked<Vec<Statement>> {
        statements.iter().map(|statement| self.statement(statement)).collect()
    }

    fn statement(&mut self, statement: &tree::Statement) -> Checked<Statement> {
        let scope = self.environment.scope();
        let placed = |kind| Statement { kind, span: statement.span, scope };
        let mut sequence = Vec::new();
        for label in &statement.labels {
            sequence.push(placed(StatementKind::Mark(self.label(label)?)));
        }
        let taken = self.frame.taken();
        let checked = placed(self.unlabelled(&statement.kind, statement.span)?);
        if !matches!(statement.kind, tree::StatementKind::Declaration(_)) {
            self.frame.release(taken);
        }
        if sequence.is_empty() {
            return Ok(checked);
        }
        sequence.push(checked);
        Ok(placed(StatementKind::Sequence(sequence)))
    }

    fn label(&mut self, label: &Label) -> Checked<Mark> {
        let mark = self.body.mark();
        match label {
            Label::Named(name) => {
                let target = self.body.target(name);
                if std::mem::replace(&mut target.is_placed, true) {
                    return refuse(name.span, format!("the label {} is defined twice", text::quoted(&name.text)));
                }
                return Ok(target.mark);
            }
            Label::Case(written) => {
                let value = self.constant(written)?;
                if self.body.cases(written.span)?.by_value.insert(value, mark).is_some() {
                    return refuse(written.span, format!("this `switch` has two cases for {value}"));
                }
            }
            Label::Default(span) => {
                if self.body.cases(*span)?.default.replace(mark).is_some() {
                    return refuse(*span, "this `switch` has two defaults");
                }
            }
        }
        Ok(mark)
    }

    fn unlabelled(&mut self, kind: &tree::StatementKind, span: Span) -> Checked<StatementKind> {
        use tree::StatementKind as Written;
        Ok(match kind {
            Written::Empty => StatementKind::Sequence(Vec::new()),
            Written::Declaration(declaration) => StatementKind::Sequence(self.declaration(declaration)?),
            Written::Expression(e) => StatementKind::Expression(self.value(e)?),
            Written::Block(statements) => StatementKind::Sequence(self.in_block(|this| this.statements(statements))?),
            Written::If { condition, then, otherwise } => StatementKind::If {
                condition: self.condition(condition)?,
                then: Box::new(self.statement(then)?),
                otherwise: otherwise.as_ref().map(|otherwise| self.statement(otherwise)).transpose()?.map(Box::new),
            },
            Written::While { condition, body } => {
                StatementKind::While { condition: self.condition(condition)?, body: Box::new(self.loop_body(body)?) }
            }
            Written::DoWhile { body, condition } => {
                StatementKind::DoWhile { body: Box::new(self.loop_body(body)?), condition: self.condition(condition)? }
            }
            Written::For(for_loop) => StatementKind::For(self.in_block(|this| this.for_loop(for_loop))?),
            Written::Switch { selector, body } => StatementKind::Switch(self.switch(selector, body)?),
            Written::Break if self.body.loops == 0 && self.body.switches.is_empty() => {
                return refuse(span, "`break` must stand in a loop or a `switch`");
            }
            Written::Break => StatementKind::Break,
            Written::Continue if self.body.loops == 0 => return refuse(span, "`continue` must stand in a loop"),
            Written::Continue => StatementKind::Continue,
            Written::Goto(label) => StatementKind::Goto(self.body.target(label).mark),
            Written::Return(value) => StatementKind::Return(self.returned(value.as_ref(), span)?),
        })
    }

    pub(super) fn in_block<T>(&mut self, check: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let outer = self.environment.open();
        let checked = check(self);
        self.environment.close(outer);
        checked
    }

    fn loop_body(&mut self, body: &tree::Statement) -> Checked<Statement> {
        self.body.loops += 1;
        let body = self.statement(body);
        self.body.loops -= 1;
        body
    }

    fn for_loop(&mut self, tree::For { start, condition, step, body }: &tree::For) -> Checked<Box<For>> {
        Ok(Box::new(For {
            start: self.statement(start)?,
            condition: condition.as_ref().map(|condition| self.condition(condition)).transpose()?,
            step: step.as_ref().map(|step| self.value(step)).transpose()?,
            body: self.loop_body(body)?,
        }))
    }

    fn switch(&mut self, selector: &tree::Expr, body: &tree::Statement) -> Checked<Box<Switch>> {
        let selector = self.integer(selector)?;
        self.body.switches.push(Cases::default());
        let body = self.statement(body)?;
        let Cases { by_value, default } = self.body.switches.pop().unwrap_or_default();
        let cases = by_value.into_iter().map(|(value, mark)| Case { value, mark }).collect();
        Ok(Box::new(Switch { selector, cases, default, body }))
    }

    fn returned(&mut self, value: Option<&tree::Expr>, span: Span) -> Checked<Option<Expr>> {
        let result = self.body.result;
        match value {
            None if result == VOID => Ok(None),
            None => refuse(span, format!("this function must return a value of type {}", self.shown(result))),
            Some(value) if result == VOID && self.type_of(value)? != VOID => {
                refuse(value.span, "a `void` function returns no value")
            }
            Some(value) => self.value_as(value, result).map(Some),
        }
    }
}
