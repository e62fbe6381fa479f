//! Calls of the standard procedures.

use super::Checker;
use super::builtins::BuiltinProcedure;
use crate::pascal::errors::Checked;
use crate::pascal::tree::{self, Direction, Name};
use crate::pascal::typed::{Expr, StandardCall, Step};
use crate::pmachine::types::INTEGER;
use crate::source::Diagnostic;

impl Checker<'_> {
    /// The number of arguments is right.
    pub(super) fn standard_procedure(
        &mut self,
        procedure: BuiltinProcedure,
        name: &Name,
        arguments: &[tree::Expr],
    ) -> Checked<StandardCall> {
        Ok(match procedure {
            BuiltinProcedure::Read(line_end) => StandardCall::Read(self.inputs(arguments)?, line_end),
            BuiltinProcedure::Write(line_end) => StandardCall::Write(self.outputs(arguments)?, line_end),
            BuiltinProcedure::New => {
                let pointer = self.assignable(&arguments[0], "`new`")?;
                let target = self.target_type(pointer.of, pointer.span)?;
                StandardCall::New { pointer, target }
            }
            BuiltinProcedure::Dispose => {
                let pointer = self.expression(&arguments[0])?;
                self.target_type(pointer.of, pointer.span)?;
                StandardCall::Dispose(pointer)
            }
            BuiltinProcedure::Step(direction) => {
                StandardCall::Step(self.step(direction, &arguments[0], arguments.get(1))?)
            }
            BuiltinProcedure::Exit => StandardCall::Exit(arguments.first().map(|e| self.exit_value(e)).transpose()?),
            BuiltinProcedure::Break | BuiltinProcedure::Continue if !self.frame.is_in_loop() => {
                return Err(name.error("stands outside any loop"));
            }
            BuiltinProcedure::Break => StandardCall::Break,
            BuiltinProcedure::Continue => StandardCall::Continue,
            // The machine has no exit code, so an argument is ignored.
            BuiltinProcedure::Halt => StandardCall::Halt,
            BuiltinProcedure::Clrscr => StandardCall::Clrscr,
        })
    }

    fn step(&mut self, direction: Direction, variable: &tree::Expr, amount: Option<&tree::Expr>) -> Checked<Step> {
        let role = if direction == Direction::Up { "`inc`" } else { "`dec`" };
        let variable = self.assignable(variable, role)?;
        if self.types.bounds(variable.of).is_none() {
            return Err(self.mismatch(variable.span, "an ordinal type", variable.of));
        }
        let amount = amount.map(|amount| self.value(amount, INTEGER)).transpose()?;
        let check = self.step_check(variable.of, variable.span);
        Ok(Step { variable, direction, amount, check })
    }

    fn exit_value(&mut self, e: &tree::Expr) -> Checked<Expr> {
        match self.own_result() {
            Some(result) => self.value(e, result.variable.of),
            None => Err(Diagnostic::new(e.span, "only a function can leave with a value")),
        }
    }
}
