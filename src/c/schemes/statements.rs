//! The schemes for statements.

use super::emitter::Emitter;
use crate::c::typed::{Expr, For, Initialisation, PartValue, Statement, StatementKind};
use crate::cma::instruction::Op;
use crate::cma::{literal, types};
use crate::machine::assembler::Label;
use crate::source::Span;

/// Where `continue` and `break` lead.
#[derive(Clone, Copy)]
struct Loop {
    next_round: Label,
    end: Label,
}

impl Emitter<'_> {
    /// Leaves the stack as it was.
    pub(super) fn code(&mut self, statement: &Statement) {
        use StatementKind::*;
        let span = statement.span;
        let outer = self.set_scope(statement.scope);
        match &statement.kind {
            Sequence(statements) => self.sequence(statements),
            Expression(e) => self.rule("expression", span, |this| this.discarded(e)),
            Initialisation(initialisation) => self.initial_value(initialisation),
            If { condition, then, otherwise } => self.rule("if", span, |this| match otherwise {
                Some(otherwise) => this.if_then_else(condition, then, otherwise),
                None => this.if_then(condition, then),
            }),
            While { condition, body } => self.rule("while", span, |this| this.while_loop(condition, body)),
            DoWhile { body, condition } => self.rule("do", span, |this| this.do_loop(body, condition)),
            For(for_loop) => self.rule("for", span, |this| this.for_loop(for_loop)),
            Switch(switch) => self.rule("switch", span, |this| this.switch(switch)),
            Mark(mark) => {
                let label = self.label_of(*mark);
                self.place(label);
            }
            Goto(mark) => {
                let label = self.label_of(*mark);
                self.rule("goto", span, |this| this.jump(label));
            }
            Break => self.leave("break", span, self.body.breaks.last().copied()),
            Continue => self.leave("continue", span, self.body.continues.last().copied()),
            Return(value) => self.rule("return", span, |this| this.return_statement(value.as_ref())),
        }
        self.set_scope(outer);
    }

    pub(super) fn sequence(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.code(statement);
        }
    }

    /// A use of `code` for one statement.
    fn rule(&mut self, rule: &'static str, span: Span, emit: impl FnOnce(&mut Self)) {
        self.start_here();
        self.scheme("code", rule, span, emit);
    }

    fn leave(&mut self, rule: &'static str, span: Span, to: Option<Label>) {
        if let Some(label) = to {
            self.rule(rule, span, |this| this.jump(label));
        }
    }

    pub(super) fn jump(&mut self, label: Label) {
        self.emit_to(Op::Jump.bare(), label);
    }

    pub(super) fn unless(&mut self, condition: &Expr, label: Label) {
        self.code_r(condition);
        self.emit_to(Op::Jumpz.bare(), label).span = condition.span;
    }

    fn if_then(&mut self, condition: &Expr, then: &Statement) {
        let a = self.label();
        self.unless(condition, a);
        self.code(then);
        self.place(a);
    }

    fn if_then_else(&mut self, condition: &Expr, then: &Statement, otherwise: &Statement) {
        let a = self.label();
        let b = self.label();
        self.unless(condition, a);
        self.code(then);
        self.emit_to(Op::Jump.bare(), b).span = then.last().span;
        self.place(a);
        self.code(otherwise);
        self.place(b);
    }

    fn while_loop(&mut self, condition: &Expr, body: &Statement) {
        let labels = self.loop_labels();
        self.place(labels.next_round);
        self.unless(condition, labels.end);
        self.loop_body(labels, body);
        self.jump(labels.next_round);
        self.place(labels.end);
    }

    fn do_loop(&mut self, body: &Statement, condition: &Expr) {
        let a = self.label();
        let labels = self.loop_labels();
        self.place(a);
        self.loop_body(labels, body);
        self.place(labels.next_round);
        self.start_here();
        self.unless(condition, labels.end);
        self.emit_to(Op::Jump.bare(), a).span = condition.span;
        self.place(labels.end);
    }

    fn for_loop(&mut self, For { start, condition, step, body }: &For) {
        let a = self.label();
        let labels = self.loop_labels();
        self.code(start);
        self.set_scope(body.scope);
        self.place(a);
        if let Some(condition) = condition {
            self.start_here();
            self.unless(condition, labels.end);
        }
        self.loop_body(labels, body);
        self.place(labels.next_round);
        if let Some(step) = step {
            self.rule("expression", step.span, |this| this.discarded(step));
        }
        self.jump(a);
        self.place(labels.end);
    }

    fn loop_labels(&mut self) -> Loop {
        Loop { next_round: self.label(), end: self.label() }
    }

    fn loop_body(&mut self, labels: Loop, body: &Statement) {
        self.body.continues.push(labels.next_round);
        self.breakable(labels.end, body);
        self.body.continues.pop();
    }

    pub(super) fn breakable(&mut self, end: Label, body: &Statement) {
        self.body.breaks.push(end);
        self.code(body);
        self.body.breaks.pop();
    }

    /// Each part is an assignment.
    pub(super) fn initial_value(&mut self, initialisation: &Initialisation) {
        let Initialisation { name, address, of, cleared, parts, span } = initialisation;
        self.rule("initial value", *span, |this| {
            if let Some(cells) = *cleared {
                this.address(*address).about(name);
                this.emit(Op::Clear.with(cells));
            }
            for part in parts {
                let cells = this.part_value(&part.value);
                if cells > 0 {
                    let whole = types::Part { name: name.to_string(), of: *of, offset: part.offset };
                    let subject = this.part_name(whole, cells);
                    this.store_variable(address.plus(part.offset), cells).about(&subject);
                    this.emit(Op::Pop.bare().cells(cells));
                }
            }
        });
    }

    /// The smallest part of `whole` that has room for these cells.
    fn part_name(&self, whole: types::Part, cells: i64) -> String {
        let roomy = self.types().parts(whole).take_while(|part| self.cells(part.of) >= cells);
        roomy.last().map_or(String::new(), |part| part.name)
    }

    /// Returns the cells that it has pushed.
    fn part_value(&mut self, value: &PartValue) -> i64 {
        match value {
            PartValue::Single(value) => {
                self.code_r(value);
                self.cells(value.of)
            }
            PartValue::Characters(bytes) => {
                for character in bytes.iter().map(|&byte| i32::from(byte as i8)) {
                    self.emit(Op::Loadc.with(character.into())).note =
                        literal::character_text(character).map(Into::into);
                }
                bytes.len() as i64
            }
        }
    }
}
