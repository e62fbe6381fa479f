//! The schemes for statements.

use super::emitter::Emitter;
use super::frame::Loop;
use crate::machine::assembler::Label;
use crate::pascal::typed::{Expr, FunctionCall, Place, Statement, StatementKind};
use crate::pmachine::cell::Kind;
use crate::pmachine::instruction::Op;
use crate::pmachine::symbols::{Meaning, Storage, Variable};
use crate::source::Span;

impl Emitter<'_> {
    /// Leaves the stack as it was.
    pub(super) fn code(&mut self, statement: &Statement) {
        match rule_name(&statement.kind) {
            Some(rule) => self.rule(rule, statement.span, |this| this.action(&statement.kind)),
            None => self.action(&statement.kind),
        }
    }

    /// What a statement does, or a step of one.
    pub(super) fn action(&mut self, kind: &StatementKind) {
        use StatementKind::*;
        match kind {
            Sequence(statements) => self.sequence(statements),
            Assignment { target, value } => self.assignment(target, value),
            Copy { target, source } => self.copy(target, source),
            Call(call) => self.call(call),
            Discard(call) => self.discard(call),
            Standard(call) => self.standard_procedure(call),
            If { condition, then, otherwise: None } => self.if_then(condition, then),
            If { condition, then, otherwise: Some(otherwise) } => self.if_then_else(condition, then, otherwise),
            While { condition, body } => self.while_loop(condition, body),
            Repeat { body, condition } => self.repeat_loop(body, condition),
            For(for_loop) => self.for_loop(for_loop),
            Case(case) => self.case(case),
            With { records, body } => self.with(records, body),
            Labelled(label, statement) => self.labelled(*label, statement),
            Goto { label, depth } => self.goto(*label, *depth),
            Steps(steps) => steps.iter().for_each(|step| self.action(step)),
            Held { place, body } => self.held(place, body),
        }
    }

    pub(super) fn sequence(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.code(statement);
        }
    }

    /// A use of `code` for one statement, whose temporaries end with it.
    fn rule(&mut self, rule: &'static str, span: Span, emit: impl FnOnce(&mut Self)) {
        self.start_here();
        self.with_temporaries(|this| this.scheme("code", rule, span, emit));
    }

    fn assignment(&mut self, target: &Place, value: &Expr) {
        self.code_l(target);
        self.code_r(value);
        self.emit_about(Op::Sto.typed(self.kind(target.of)), target.span);
    }

    fn copy(&mut self, target: &Place, source: &Place) {
        self.code_l(target);
        self.copy_from(source, target.of, target.span);
    }

    fn discard(&mut self, call: &FunctionCall) {
        self.function_call(call);
        let after_call = self.address();
        self.strictness().discards.insert(after_call);
        self.emit(Op::Pop.bare());
    }

    fn if_then(&mut self, condition: &Expr, then: &Statement) {
        let l = self.label();
        self.unless(condition, l);
        self.code(then);
        self.place(l);
    }

    fn if_then_else(&mut self, condition: &Expr, then: &Statement, otherwise: &Statement) {
        let l1 = self.label();
        let l2 = self.label();
        self.unless(condition, l1);
        self.code(then);
        self.emit_to(Op::Ujp.bare(), l2).span = then.span;
        self.place(l1);
        self.code(otherwise);
        self.place(l2);
    }

    fn while_loop(&mut self, condition: &Expr, body: &Statement) {
        let labels = self.loop_labels();
        self.place(labels.next_round);
        self.unless(condition, labels.end);
        self.loop_body(labels, std::slice::from_ref(body));
        self.emit_to(Op::Ujp.bare(), labels.next_round);
        self.place(labels.end);
    }

    fn repeat_loop(&mut self, body: &[Statement], condition: &Expr) {
        let start = self.label();
        let labels = self.loop_labels();
        self.place(start);
        self.loop_body(labels, body);
        self.place(labels.next_round);
        self.start_here();
        self.unless(condition, start);
        self.place(labels.end);
    }

    /// Each record's address is worked out once, and kept in the frame.
    fn with(&mut self, records: &[Place], body: &Statement) {
        for record in records {
            let purpose = format!("with {}", self.excerpt(record.span));
            let variable = self.hold(record, &purpose);
            self.bind_own(&purpose, Meaning::With(variable));
        }
        self.code(body);
    }

    fn held(&mut self, place: &Place, body: &StatementKind) {
        self.with_temporaries(|this| {
            let purpose = this.excerpt(place.span);
            let variable = this.hold(place, &purpose);
            this.bind_own(&purpose, Meaning::Temporary(variable));
            this.action(body);
        });
    }

    /// Keeps the address of `place` as the next open record.
    fn hold(&mut self, place: &Place, purpose: &str) -> Variable {
        let ra = self.reserve(1, place.span);
        self.code_l(place);
        self.emit(Op::Str.typed(Kind::Address).q(ra)).about(purpose);
        self.frame().open_record(ra);
        Variable { offset: ra, of: place.of, storage: Storage::Reference }
    }

    fn unless(&mut self, condition: &Expr, label: Label) {
        self.code_r(condition);
        self.emit_to(Op::Fjp.bare(), label).span = condition.span;
    }

    pub(super) fn loop_labels(&mut self) -> Loop {
        Loop { next_round: self.label(), end: self.label() }
    }

    pub(super) fn loop_body(&mut self, labels: Loop, body: &[Statement]) {
        self.frame().enter_loop(labels);
        self.sequence(body);
        self.frame().leave_loop();
    }
}

/// The rule of `code` for a statement. `None` if it only wraps other statements.
fn rule_name(kind: &StatementKind) -> Option<&'static str> {
    use StatementKind::*;
    Some(match kind {
        Sequence(_) | Labelled(..) => return None,
        Assignment { .. } | Copy { .. } => "assignment",
        Call(_) | Discard(_) | Standard(_) => "procedure call",
        If { .. } => "if",
        While { .. } => "while",
        Repeat { .. } => "repeat",
        For(_) => "for",
        Case(_) => "case",
        With { .. } => "with",
        Goto { .. } => "goto",
        Steps(steps) => steps.last().and_then(rule_name).unwrap_or("procedure call"),
        Held { body, .. } => rule_name(body).unwrap_or("procedure call"),
    })
}
