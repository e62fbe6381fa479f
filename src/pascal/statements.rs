//! The schemes for statements.

use super::Checked;
use super::compiler::{Compiler, Counter, Loop};
use super::environment::{Meaning, Protection};
use super::tree::{Expr, For, Name, Statement, StatementKind};
use super::variables::{Found, whole_of};
use crate::machine::assembler::Label;
use crate::pmachine::cell::Kind;
use crate::pmachine::instruction::{Instruction, Op};
use crate::pmachine::symbols::{self, Storage, Variable};
use crate::pmachine::types::{BOOLEAN, Type};
use crate::source::{Diagnostic, Span};

impl Compiler<'_> {
    pub fn statements(&mut self, statements: &[Statement]) -> Checked {
        statements.iter().try_for_each(|statement| self.statement(statement))
    }

    pub fn statement(&mut self, statement: &Statement) -> Checked {
        let rule = match &statement.kind {
            StatementKind::Sequence(statements) => return self.statements(statements),
            StatementKind::Assignment { .. } => "assignment",
            StatementKind::Call { .. } => "procedure call",
            StatementKind::If { .. } => "if",
            StatementKind::While { .. } => "while",
            StatementKind::Repeat { .. } => "repeat",
            StatementKind::For(_) => "for",
            StatementKind::Case(_) => "case",
            StatementKind::With { .. } => "with",
        };
        // A statement's temporary cells, and the fields that `with` brings into scope, end with it.
        let (next, scope, names) = (self.frame.next, self.out.scope, self.names.mark());
        self.out.start_here();
        self.scheme("code", rule, statement.span, |this| match &statement.kind {
            StatementKind::Sequence(_) => Ok(()),
            StatementKind::Assignment { target, value } => this.assignment(target, value),
            StatementKind::Call { name, arguments } => this.call_statement(name, arguments),
            StatementKind::If { condition, then, otherwise } => this.conditional(condition, then, otherwise.as_deref()),
            StatementKind::While { condition, body } => this.while_loop(condition, body),
            StatementKind::Repeat { body, condition } => this.repeat_loop(body, condition),
            StatementKind::For(for_loop) => this.for_loop(for_loop, statement.span),
            StatementKind::Case(case) => this.case(case, statement.span),
            StatementKind::With { records, body } => {
                records.iter().try_for_each(|record| this.open_record(record)).and_then(|()| this.statement(body))
            }
        })?;
        (self.frame.next, self.out.scope) = (next, scope);
        self.names.release(names);
        Ok(())
    }

    fn assignment(&mut self, target: &Expr, value: &Expr) -> Checked {
        let of = self.assignable(target, "an assignment")?;
        if matches!(self.types()[of], Type::Dynamic { .. }) {
            return Err(Diagnostic::new(target.span, "a dynamic array cannot be assigned as a whole"));
        }
        self.code_l(target)?;
        let store = match self.types().kind(of) {
            Some(_) => Op::Sto.typed(self.value_for(value, of, target.span)?),
            None => self.structure(value, of).map(|()| Op::Mov.with(self.types().size(of)))?,
        };
        let name = self.excerpt(target.span);
        self.emit(store).about(&name);
        Ok(())
    }

    /// As in Free Pascal, a function's result may be ignored.
    fn call_statement(&mut self, name: &Name, arguments: &[Expr]) -> Checked {
        if self.call(name, arguments)? {
            self.emit(Op::Pop.bare());
        }
        Ok(())
    }

    fn unless(&mut self, condition: &Expr, label: Label) -> Checked {
        self.value_for(condition, BOOLEAN, condition.span)?;
        self.emit_to(Op::Fjp.bare(), label).span = condition.span;
        Ok(())
    }

    fn conditional(&mut self, condition: &Expr, then: &Statement, otherwise: Option<&Statement>) -> Checked {
        let (l1, l2) = (self.out.label(), self.out.label());
        self.unless(condition, l1)?;
        self.statement(then)?;
        if otherwise.is_some() {
            self.emit_to(Op::Ujp.bare(), l2).span = then.span;
        }
        self.out.place(l1);
        otherwise.map_or(Ok(()), |otherwise| self.statement(otherwise))?;
        self.out.place(l2);
        Ok(())
    }

    fn while_loop(&mut self, condition: &Expr, body: &Statement) -> Checked {
        let labels = Loop { next_round: self.out.label(), end: self.out.label() };
        self.out.place(labels.next_round);
        self.unless(condition, labels.end)?;
        self.loop_body(labels, std::slice::from_ref(body))?;
        self.emit_to(Op::Ujp.bare(), labels.next_round);
        self.out.place(labels.end);
        Ok(())
    }

    fn repeat_loop(&mut self, body: &[Statement], condition: &Expr) -> Checked {
        let (start, labels) = (self.out.label(), Loop { next_round: self.out.label(), end: self.out.label() });
        self.out.place(start);
        self.loop_body(labels, body)?;
        self.out.place(labels.next_round);
        self.out.start_here();
        self.unless(condition, start)?;
        self.out.place(labels.end);
        Ok(())
    }

    fn loop_body(&mut self, labels: Loop, body: &[Statement]) -> Checked {
        self.frame.loops.push(labels);
        self.statements(body)?;
        self.frame.loops.pop();
        Ok(())
    }

    /// The test comes before the step, so the variable never leaves its range, even at `maxint`.
    fn for_loop(&mut self, For { variable, from, to, is_downward, body }: &For, span: Span) -> Checked {
        let of = self.assignable(variable, "a `for` loop")?;
        let found = variable.as_name().map(|name| self.variable(name, true)).transpose()?.flatten();
        let found = found.filter(|found| found.field.is_none() && self.types().bounds(of).is_some());
        let found = found.ok_or_else(|| self.mismatch(variable.span, "a plain variable of an ordinal type", of))?;
        let (host, name) = (self.types().host(of), self.excerpt(variable.span));
        let heading = Span { end: to.span.end, ..span };

        let counter = self.scheme("code", "start of the for loop", heading, |this| {
            this.code_l(variable)?;
            let kind = this.value_for(from, host, variable.span)?;
            this.expect(to, host)?;
            let limit = match this.literal(to).and_then(|constant| constant.cell()) {
                Some(constant) => Instruction::ldc(constant),
                None => {
                    let offset = this.temporary(&format!("limit of {name}"), host, to.span)?;
                    this.code_r(to)?;
                    this.emit(Op::Str.typed(kind).q(offset)).about("limit");
                    Op::Lod.typed(kind).q(offset)
                }
            };
            this.emit(Op::Sto.typed(kind)).about(&name);
            Ok(ForCounter { found, name, kind, limit })
        })?;
        let (start, labels) = (self.out.label(), Loop { next_round: self.out.label(), end: self.out.label() });
        let (enters, goes_on, step) =
            if *is_downward { (Op::Geq, Op::Grt, Op::Dec) } else { (Op::Leq, Op::Les, Op::Inc) };
        self.scheme("code", "first test of the for loop", heading, |this| {
            this.test_counter(&counter, enters, labels.end);
            if !this.is_surely_within(from, of) {
                this.load_counter(&counter);
                this.check_subrange(of, variable.span);
                this.emit(Op::Pop.bare());
            }
            Ok(())
        })?;
        self.out.place(start);
        self.frame.counters.push(Counter { depth: counter.found.depth, offset: counter.found.variable.offset });
        self.loop_body(labels, std::slice::from_ref(body))?;
        self.frame.counters.pop();
        self.out.place(labels.next_round);
        self.scheme("code", "next round of the for loop", heading, |this| {
            this.test_counter(&counter, goes_on, labels.end);
            this.step_counter(&counter, step, variable.span);
            this.emit_to(Op::Ujp.bare(), start);
            Ok(())
        })?;
        self.out.place(labels.end);
        Ok(())
    }

    /// `lod` or `str` for the counter, unless it is a var parameter.
    fn direct(&self, counter: &ForCounter, op: Op) -> Option<Instruction> {
        let Found { variable, depth, .. } = counter.found;
        (variable.storage == Storage::Direct).then(|| op.typed(counter.kind).p(self.distance(depth)).q(variable.offset))
    }

    fn load_counter(&mut self, counter: &ForCounter) {
        let lod = self.direct(counter, Op::Lod);
        if lod.is_none() {
            self.address_of(&counter.found, &counter.name);
        }
        self.emit(lod.unwrap_or(Op::Ind.typed(counter.kind))).about(&counter.name);
    }

    fn test_counter(&mut self, counter: &ForCounter, comparison: Op, end: Label) {
        self.load_counter(counter);
        self.emit(counter.limit).about("limit");
        self.emit(comparison.typed(counter.kind));
        self.emit_to(Op::Fjp.bare(), end);
    }

    fn step_counter(&mut self, counter: &ForCounter, step: Op, span: Span) {
        let str = self.direct(counter, Op::Str);
        if str.is_none() {
            self.address_of(&counter.found, &counter.name);
        }
        self.load_counter(counter);
        self.emit(step.typed(counter.kind).q(1));
        self.check_subrange(counter.found.of(), span);
        self.emit(str.unwrap_or(Op::Sto.typed(counter.kind))).about(&counter.name);
    }

    /// The record's address is worked out once, and kept in the frame.
    fn open_record(&mut self, record: &Expr) -> Checked {
        let of = self.type_of(record)?;
        let Type::Record(fields) = self.types()[of].clone() else {
            return Err(self.mismatch(record.span, "a record", of));
        };
        let variable = Variable { offset: self.reserve(1, record.span)?, of, storage: Storage::Reference };
        let purpose = format!("with {}", self.excerpt(record.span));
        self.code_l(record)?;
        self.emit(Op::Str.typed(Kind::Address).q(variable.offset)).about(&purpose);
        self.record(purpose.into(), symbols::Meaning::With(variable));
        let whole = whole_of(record).as_name().map(|name| self.variable(name, false)).transpose()?.flatten();
        let protection = whole.map_or(Protection::None, |whole| whole.protection);
        fields.iter().try_for_each(|field| {
            self.declare(
                &Name { text: field.name.clone(), span: record.span },
                Meaning::Field(variable, field.clone(), protection),
            )
        })
    }
}

struct ForCounter {
    found: Found,
    name: String,
    kind: Kind,
    /// The instruction that pushes the final value.
    limit: Instruction,
}
