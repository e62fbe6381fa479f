//! Calls of the standard functions, and casts.

use super::builtins::BuiltinFunction;
use super::calls::call_expression;
use super::conversions::{checked, content, into_place};
use super::environment::Meaning;
use super::library::type_of;
use super::{Checker, Evaluation};
use crate::pascal::errors::{Checked, unsupported};
use crate::pascal::mode::Mode;
use crate::pascal::tree::{self, Name};
use crate::pascal::typed::{Expr, Extreme, Function, FunctionCall, Place, RangeCheck, Standard};
use crate::pmachine::cell::{Cell, Kind};
use crate::pmachine::library::Primitive;
use crate::pmachine::symbols::Check;
use crate::pmachine::types::{BOOLEAN, Bounds, CHAR, INTEGER, REAL, Type, TypeId};
use crate::source::{Diagnostic, Span};

impl Checker<'_> {
    /// The number of arguments is right.
    pub(super) fn builtin_function(
        &mut self,
        function: BuiltinFunction,
        name: &Name,
        arguments: &[tree::Expr],
        span: Span,
    ) -> Checked<Expr> {
        match function {
            BuiltinFunction::Standard(Standard::Round) if self.mode == Mode::Fpc => {
                let x = self.expression(&arguments[0])?;
                self.library_call(Primitive::RoundEven, span, vec![x])
            }
            BuiltinFunction::Standard(function) => {
                let x = self.expression(&arguments[0])?;
                Ok(call_expression(self.standard_function(function, name, x)?, span))
            }
            BuiltinFunction::Extreme(which) => self.extreme(which, &arguments[0], span),
            BuiltinFunction::AtEnd(op) => {
                if self.evaluation == Evaluation::AtRunTime {
                    self.expect_standard_file(arguments, "input")?;
                }
                Ok(call_expression(FunctionCall { function: Function::AtEnd(op), result: BOOLEAN }, span))
            }
            BuiltinFunction::Idle(value) => {
                let result = type_of(value.kind);
                Ok(call_expression(FunctionCall { function: Function::Idle(value), result }, span))
            }
            BuiltinFunction::Assigned => self.is_assigned(&arguments[0], span),
            BuiltinFunction::Concat => self.concat(arguments, span),
            BuiltinFunction::Format => self.format(arguments, span),
            BuiltinFunction::TryVal => self.try_val(arguments, span),
            BuiltinFunction::CompareText(test) => self.compare_text(test, arguments, span),
            BuiltinFunction::RandSeed => Err(Diagnostic::new(span, unsupported("readings of `randseed`"))),
            BuiltinFunction::Library(function) => self.library_function(function, name, arguments, span),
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

    /// `name(x)`, where the name stands for the type `to`.
    pub(super) fn cast(&mut self, name: &Name, x: &tree::Expr, to: TypeId, span: Span) -> Checked<Expr> {
        let x = self.expression(x)?;
        // The lecture's type `int` has the name of Free Pascal's function.
        if self.is_predeclared(name, "int")
            && (x.of == REAL || (self.mode == Mode::Fpc && self.types.host(x.of) == INTEGER))
        {
            self.names.note_free_pascal();
            return self.library_call(Primitive::Int, span, vec![x]);
        }
        if self.types.bounds(to).is_none() {
            self.names.note_free_pascal();
            return match self.types.kind(to) {
                Some(_) => self.assigned(x, to, name.span),
                None => self.structure(x, to).map(content),
            };
        }
        self.refuse_pointer(x.of, span)?;
        self.ordinal_type(&x)?;
        let argument = self.retyped(x, to, name.span);
        let function = Function::Standard { function: Standard::Cast, argument, check: None };
        Ok(call_expression(FunctionCall { function, result: to }, span))
    }

    /// The value of the type `to` that has the same ordinal number as `x`.
    fn retyped(&self, x: Expr, to: TypeId, subject: Span) -> Expr {
        let bounds = self.types.bounds(to).filter(|_| to != INTEGER);
        let check = bounds.map(|bounds| RangeCheck { bounds, check: Check { is_index: false, of: x.of }, subject });
        self.converted(checked(x, check), to)
    }

    /// `low`, `high` or `length` of a type or of a value.
    fn extreme(&mut self, which: Extreme, written: &tree::Expr, span: Span) -> Checked<Expr> {
        if let Some(name) = written.as_name()
            && let Some(Meaning::Type(_)) = self.names.meaning(&name.text)
        {
            let mut of = self.named_type(name)?;
            if self.mode == Mode::Fpc && self.directives.has_short_integers() && self.is_predeclared(name, "integer") {
                let bounds = Bounds { low: i16::MIN.into(), high: i16::MAX.into() };
                of = self.types.add(Type::Subrange { of, bounds });
            }
            return Ok(call_expression(self.static_extreme(which, of, written.span)?, span));
        }
        // Only a string's length needs code. For all else, a call may lack its arguments.
        let x = match self.expression(written) {
            Err(error) if self.evaluation == Evaluation::Never => return Err(error),
            Err(error) => {
                Some(self.unevaluated(written)?).filter(|x| self.types.capacity(x.of).is_none()).ok_or(error)?
            }
            Ok(x) => x,
        };
        let asks_for_length = match which {
            Extreme::Length => self.types.capacity(x.of).is_some(),
            Extreme::High => self.types.is_long_string(x.of),
            Extreme::Low => false,
        };
        if asks_for_length {
            return Ok(self.string_length(into_place(x)?, span));
        }
        if let Type::Dynamic { indices, .. } = &self.types[x.of] {
            return Ok(dynamic_extreme(which, into_place(x)?, indices[0], span));
        }
        let mut call = self.static_extreme(which, x.of, x.span)?;
        // A string of one character is a constant of the type char.
        let is_character = x.as_constant().is_some() || (self.mode == Mode::Fpc && x.of == CHAR);
        if matches!(which, Extreme::Length) && is_character {
            call.function = Function::Known(Cell::int(1));
        }
        Ok(call_expression(call, span))
    }

    fn static_extreme(&self, which: Extreme, of: TypeId, span: Span) -> Checked<FunctionCall> {
        let index = match self.types[of] {
            Type::Array { index, .. } | Type::Set { of: index, .. } => index,
            Type::String { .. } => INTEGER,
            _ => self.types.host(of),
        };
        let bounds = match self.types[of] {
            Type::Array { bounds, .. } | Type::Set { bounds, .. } => bounds,
            Type::String { capacity } => Bounds { low: self.types.is_long_string(of).into(), high: capacity },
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

/// `low`, `high` or `length` of a dynamic array, whose first index has the type `index`.
pub fn dynamic_extreme(which: Extreme, array: Place, index: TypeId, span: Span) -> Expr {
    let function = Function::Extreme { which, array, index };
    call_expression(FunctionCall { function, result: extreme_type(which, index) }, span)
}

fn extreme_type(which: Extreme, index: TypeId) -> TypeId {
    match which {
        Extreme::Low | Extreme::High => index,
        Extreme::Length => INTEGER,
    }
}
