//! Calls of the standard procedures.

use super::Checker;
use super::builtins::BuiltinProcedure;
use super::constants;
use super::expressions::literal;
use crate::pascal::errors::Checked;
use crate::pascal::tree::{self, Direction, Name};
use crate::pascal::typed::{LineEnd, Output, OutputKind, Place, StandardCall, StatementKind, Step};
use crate::pmachine::cell::Cell;
use crate::pmachine::library::Primitive;
use crate::pmachine::types::{CHAR, INTEGER};
use crate::source::{Diagnostic, Span};

const FORM_FEED: char = '\x0c';

impl Checker<'_> {
    /// The number of arguments is right.
    pub(super) fn standard_procedure(
        &mut self,
        procedure: BuiltinProcedure,
        name: &Name,
        arguments: &[tree::Expr],
        span: Span,
    ) -> Checked<StatementKind> {
        let call = match procedure {
            BuiltinProcedure::Read(line_end) => StandardCall::Read(self.inputs(arguments)?, line_end),
            BuiltinProcedure::Write(line_end) => StandardCall::Write(self.outputs(arguments)?, line_end),
            BuiltinProcedure::New => {
                let pointer = self.assignable(&arguments[0], "`new`")?;
                let target = self.target_type(pointer.of, pointer.span)?;
                self.tags(&arguments[1..])?;
                StandardCall::New { pointer, target }
            }
            BuiltinProcedure::Dispose => {
                let pointer = self.expression(&arguments[0])?;
                self.target_type(pointer.of, pointer.span)?;
                self.tags(&arguments[1..])?;
                StandardCall::Dispose(pointer)
            }
            BuiltinProcedure::Step(direction) => {
                StandardCall::Step(self.step(direction, &arguments[0], arguments.get(1))?)
            }
            BuiltinProcedure::Exit => return self.exit(arguments.first()),
            BuiltinProcedure::Break | BuiltinProcedure::Continue if !self.frame.is_in_loop() => {
                return Err(name.error("stands outside any loop"));
            }
            BuiltinProcedure::Break => StandardCall::Break,
            BuiltinProcedure::Continue => StandardCall::Continue,
            // The machine has no exit code, so an argument is ignored.
            BuiltinProcedure::Halt => StandardCall::Halt,
            BuiltinProcedure::Page => {
                self.expect_standard_file(arguments, "output")?;
                let kind = OutputKind::Value(literal(Cell::character(FORM_FEED), CHAR, span));
                StandardCall::Write(vec![Output { kind, width: None, span }], LineEnd::Without)
            }
            BuiltinProcedure::Flush => {
                self.expect_standard_file(arguments, "output")?;
                StandardCall::Idle(Vec::new())
            }
            BuiltinProcedure::Idle(_) => {
                StandardCall::Idle(arguments.iter().map(|e| self.value(e, INTEGER)).collect::<Checked<_>>()?)
            }
            BuiltinProcedure::Include => return self.change_set(Primitive::Union, arguments, span),
            BuiltinProcedure::Exclude => return self.change_set(Primitive::Minus, arguments, span),
            BuiltinProcedure::Delete => return self.delete(arguments, span),
            BuiltinProcedure::Insert => return self.insert(arguments, span),
            BuiltinProcedure::Str => return self.str(arguments, span),
            BuiltinProcedure::Val => return self.val(arguments, span),
            BuiltinProcedure::SetLength => return self.set_length(arguments),
        };
        Ok(standard(call))
    }

    /// Those of `new(p, tag)`. They change nothing, since a block has room for every variant.
    fn tags(&mut self, tags: &[tree::Expr]) -> Checked {
        for tag in tags {
            let tag = self.unevaluated(tag)?;
            self.ordinal_type(&tag)?;
            constants::required_cell(&tag)?;
        }
        Ok(())
    }

    fn step(&mut self, direction: Direction, variable: &tree::Expr, amount: Option<&tree::Expr>) -> Checked<Step> {
        let role = if direction == Direction::Up { "`inc`" } else { "`dec`" };
        let variable = self.assignable(variable, role)?;
        self.refuse_pointer(variable.of, variable.span)?;
        if self.types.bounds(variable.of).is_none() {
            return Err(self.mismatch(variable.span, "an ordinal type", variable.of));
        }
        let amount = amount.map(|amount| self.value(amount, INTEGER)).transpose()?;
        let check = self.step_check(variable.of, variable.span);
        Ok(Step { variable, direction, amount, check })
    }

    fn exit(&mut self, value: Option<&tree::Expr>) -> Checked<StatementKind> {
        let Some(value) = value else { return Ok(standard(StandardCall::Exit(None))) };
        let Some(result) = self.own_result() else {
            return Err(Diagnostic::new(value.span, "only a function can leave with a value"));
        };
        if self.types.kind(result.variable.of).is_some() {
            return Ok(standard(StandardCall::Exit(Some(self.value(value, result.variable.of)?))));
        }
        let assignment = self.assign_written(Place::variable(result, value.span), value)?;
        Ok(StatementKind::Steps(vec![assignment, standard(StandardCall::Exit(None))]))
    }
}

fn standard(call: StandardCall) -> StatementKind {
    StatementKind::Standard(Box::new(call))
}
