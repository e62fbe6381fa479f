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
        use StatementKind::*;
        let span = statement.span;
        match &statement.kind {
            Sequence(statements) => self.sequence(statements),
            Assignment { target, value } => self.rule("assignment", span, |this| this.assignment(target, value)),
            Copy { target, source } => self.rule("assignment", span, |this| this.copy(target, source)),
            Call(call) => self.rule("procedure call", span, |this| this.call(call)),
            Discard(call) => self.rule("procedure call", span, |this| this.discard(call)),
            Standard(call) => self.rule("procedure call", span, |this| this.standard_procedure(call)),
            If { condition, then, otherwise } => self.rule("if", span, |this| match otherwise {
                Some(otherwise) => this.if_then_else(condition, then, otherwise),
                None => this.if_then(condition, then),
            }),
            While { condition, body } => self.rule("while", span, |this| this.while_loop(condition, body)),
            Repeat { body, condition } => self.rule("repeat", span, |this| this.repeat_loop(body, condition)),
            For(for_loop) => self.rule("for", span, |this| this.for_loop(for_loop)),
            Case(case) => self.rule("case", span, |this| this.case(case)),
            With { records, body } => self.rule("with", span, |this| this.with(records, body)),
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
        self.code_l(source);
        self.emit_about(Op::Mov.with(self.size(target.of)), target.span);
    }

    fn discard(&mut self, call: &FunctionCall) {
        self.function_call(call);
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
            let ra = self.reserve(1, record.span);
            let purpose = format!("with {}", self.excerpt(record.span));
            self.code_l(record);
            self.emit(Op::Str.typed(Kind::Address).q(ra)).about(&purpose);
            self.bind_own(&purpose, Meaning::With(Variable { offset: ra, of: record.of, storage: Storage::Reference }));
            self.frame().open_record(ra);
        }
        self.code(body);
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
