//! Calls of the standard functions, and casts.

use super::builtins::BuiltinFunction;
use super::conversions::{checked, into_place};
use super::environment::Meaning;
use super::{Checker, Evaluation};
use crate::pascal::errors::Checked;
use crate::pascal::tree::{self, Name};
use crate::pascal::typed::{Expr, Extreme, Function, FunctionCall, RangeCheck, Standard};
use crate::pmachine::cell::{Cell, Kind};
use crate::pmachine::symbols::Check;
use crate::pmachine::types::{BOOLEAN, CHAR, INTEGER, REAL, Type, TypeId};
use crate::source::Span;

impl Checker<'_> {
    /// The number of arguments is right.
    pub(super) fn builtin_function(
        &mut self,
        function: BuiltinFunction,
        name: &Name,
        arguments: &[tree::Expr],
    ) -> Checked<FunctionCall> {
        match function {
            BuiltinFunction::Standard(function) => {
                let x = self.expression(&arguments[0])?;
                self.standard_function(function, name, x)
            }
            BuiltinFunction::Extreme(which) => self.extreme(which, &arguments[0]),
            BuiltinFunction::AtEnd(op) => {
                if self.evaluation == Evaluation::AtRunTime {
                    self.expect_standard_input(arguments)?;
                }
                Ok(FunctionCall { function: Function::AtEnd(op), result: BOOLEAN })
            }
            BuiltinFunction::Readkey => Ok(FunctionCall { function: Function::Readkey, result: CHAR }),
        }
    }

    fn standard_function(&self, function: Standard, name: &Name, x: Expr) -> Checked<FunctionCall> {
        let takes = match function {
            Standard::Abs | Standard::Sqr => self.numeric_type(&x)?,
            Standard::OfReal(_) | Standard::Trunc | Standard::Round => REAL,
            Standard::Odd | Standard::Chr => INTEGER,
            Standard::Succ | Standard::Pred | Standard::Ord | Standard::Cast => self.ordinal_type(&x)?,
        };
        let result = match function {
            Standard::Trunc | Standard::Round | Standard::Ord => INTEGER,
            Standard::Odd => BOOLEAN,
            Standard::Chr => CHAR,
            _ => takes,
        };
        self.expect(&x, takes)?;
        let argument = match function {
            Standard::Ord | Standard::Chr => self.retyped(x, result, name.span),
            _ => self.converted(x, takes),
        };
        let check = match function {
            Standard::Succ | Standard::Pred => self.step_check(result, name.span),
            _ => None,
        };
        Ok(FunctionCall { function: Function::Standard { function, argument, check }, result })
    }

    /// `name(x)`, where the name stands for the ordinal type `to`.
    pub(super) fn cast(&mut self, name: &Name, x: &tree::Expr, to: TypeId) -> Checked<FunctionCall> {
        let x = self.expression(x)?;
        self.ordinal_type(&x)?;
        let argument = self.retyped(x, to, name.span);
        Ok(FunctionCall {
            function: Function::Standard { function: Standard::Cast, argument, check: None },
            result: to,
        })
    }

    /// The value of the type `to` that has the same ordinal number as `x`.
    fn retyped(&self, x: Expr, to: TypeId, subject: Span) -> Expr {
        let bounds = self.types.bounds(to).filter(|_| to != INTEGER);
        let check = bounds.map(|bounds| RangeCheck { bounds, check: Check { is_index: false, of: x.of }, subject });
        self.converted(checked(x, check), to)
    }

    /// `low`, `high` or `length` of a type or of a value.
    fn extreme(&mut self, which: Extreme, x: &tree::Expr) -> Checked<FunctionCall> {
        if let Some(&Meaning::Type(of)) = x.as_name().and_then(|name| self.names.meaning(&name.text)) {
            return self.static_extreme(which, of, x.span);
        }
        let x = self.unevaluated(x)?;
        if let Type::Dynamic { indices, .. } = &self.types[x.of] {
            let index = indices[0];
            let function = Function::Extreme { which, array: into_place(x)?, index };
            return Ok(FunctionCall { function, result: extreme_type(which, index) });
        }
        let mut call = self.static_extreme(which, x.of, x.span)?;
        // A string of one character is a constant of the type char.
        if matches!(which, Extreme::Length) && x.as_constant().is_some() {
            call.function = Function::Known(Cell::int(1));
        }
        Ok(call)
    }

    fn static_extreme(&self, which: Extreme, of: TypeId, span: Span) -> Checked<FunctionCall> {
        let index = match self.types[of] {
            Type::Array { index, .. } => index,
            _ => self.types.host(of),
        };
        let bounds = match self.types[of] {
            Type::Array { bounds, .. } => bounds,
            _ => self.types.bounds(of).ok_or_else(|| self.mismatch(span, "an array or an ordinal type", of))?,
        };
        let bits = match which {
            Extreme::Low => bounds.low,
            Extreme::High => bounds.high,
            Extreme::Length => bounds.count(),
        };
        let result = extreme_type(which, index);
        let kind = self.types.kind(result).unwrap_or(Kind::Int);
        Ok(FunctionCall { function: Function::Known(Cell { kind, bits }), result })
    }
}

fn extreme_type(which: Extreme, index: TypeId) -> TypeId {
    match which {
        Extreme::Low | Extreme::High => index,
        Extreme::Length => INTEGER,
    }
}
