//! Taking cells from the stack and pushing them, and what is wrong if they do not fit.

use super::Walker;
use crate::pmachine::arithmetic::coerce;
use crate::pmachine::cell::{Cell, Kind};
use crate::pmachine::dialect::Dialect;
use crate::pmachine::verify::knowledge::{Access, Use, Value, Variable};
use crate::verify::Problem;

impl Walker<'_> {
    pub(super) fn push(&mut self, kind: Kind) {
        self.push_many(kind, 1);
    }

    pub(super) fn push_many(&mut self, kind: Kind, cells: usize) {
        self.state.stack =
            self.stacks.push(self.state.stack, Value { kind, site: self.address, variable: None }, cells);
    }

    pub(super) fn push_value(&mut self, value: Value) {
        self.state.stack = self.stacks.push(self.state.stack, value, 1);
    }

    pub(super) fn note(&mut self, site: usize, variable: Variable, how: Use) {
        self.facts.accesses.push(Access { site, procedure: self.state.procedure, variable, how });
    }

    pub(super) fn peek(&self, depth: usize) -> Value {
        let known = self.stacks.peek(self.state.stack, depth).filter(|_| !self.state.is_vague);
        known.unwrap_or(Value { kind: Kind::Any, site: self.address, variable: None })
    }

    /// Pops an operand. The result has the `wanted` type where its own is not known.
    pub(super) fn take(&mut self, wanted: Kind) -> Value {
        if self.operands() == 0 {
            let message =
                format!("`{}` needs {}, but no operand is left", self.code[self.address], wanted.with_article());
            // It takes a cell of the frame instead, and that may happen to fit.
            let is_empty = self.state.procedure == 0 && self.height() == 0 && self.state.reserved_by.is_none();
            let is_certain = is_empty && self.dialect != Dialect::Haifa;
            self.report_height(if is_certain {
                Problem::error(self.address, message)
            } else {
                Problem::warning(self.address, message)
            });
        }
        let found = self.peek(0);
        self.expect(found, wanted);
        self.state.stack = self.stacks.pop(self.state.stack, 1);
        Value { kind: if found.kind == Kind::Any { wanted } else { found.kind }, ..found }
    }

    pub(super) fn expect(&mut self, found: Value, wanted: Kind) {
        if found.kind != Kind::Any && coerce(Cell { kind: found.kind, bits: 0 }, wanted, self.dialect.rules()).is_none()
        {
            let needs = format!("`{}` needs {}", self.code[self.address], wanted.with_article());
            let message =
                format!("{needs}, but gets {} from line {}", found.kind.with_article(), self.line(found.site));
            self.report(Problem::error(self.address, message).with([found.site]));
        }
    }

    pub(super) fn take_ordinal(&mut self) -> Value {
        let kind = self.peek(0).kind;
        self.take(if matches!(kind, Kind::Char | Kind::Bool | Kind::Any) { kind } else { Kind::Int })
    }

    pub(super) fn expect_address_at(&mut self, depth: Option<usize>) {
        match depth {
            Some(depth) if depth >= self.operands() => {
                let message = format!(
                    "`{}` needs a descriptor's address {depth} under the top, but finds none",
                    self.code[self.address]
                );
                self.report_height(Problem::warning(self.address, message));
            }
            Some(depth) => self.expect(self.peek(depth), Kind::Address),
            None => {}
        }
    }

    pub(super) fn through_address(&mut self, how: Use) {
        let address = self.take(Kind::Address);
        if let Some(variable) = address.variable {
            self.note(address.site, variable, how);
        }
    }
}
