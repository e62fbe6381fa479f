//! Calls, and how each argument is passed.

use std::ops::RangeInclusive;

use super::compatibility::{conforms, same};
use super::conversions::{content, into_place};
use super::environment::Meaning;
use super::{Checker, Evaluation};
use crate::pascal::errors::Checked;
use crate::pascal::mode::Mode;
use crate::pascal::tree::{self, Name};
use crate::pascal::typed::{
    Argument, ArgumentKind, ArrayArgument, Call, Callee, Descriptor, Expr, ExprKind, Function, FunctionCall, Place,
    PlaceKind, StandardCall, StatementKind, Target,
};
use crate::pmachine::symbols::Storage;
use crate::pmachine::types::{Parameter, Type, TypeId};
use crate::source::{Diagnostic, Span, text};

impl Checker<'_> {
    pub(super) fn call_statement(
        &mut self,
        name: &Name,
        arguments: &[tree::Expr],
        span: Span,
    ) -> Checked<StatementKind> {
        match self.names.look_up(name)?.meaning {
            Meaning::BuiltinProcedure(procedure) => {
                check_count(name, arguments, procedure.arguments())?;
                self.standard_procedure(procedure, name, arguments, span)
            }
            Meaning::BuiltinFunction(_) | Meaning::Type(_) => {
                let value = self.function_call(name, arguments, span)?;
                Ok(self.discard(value))
            }
            _ => self.procedure_call(self.callee(name)?, name, arguments, span),
        }
    }

    /// A call of the procedure that an element, a field or a result holds.
    pub(super) fn applied_procedure(
        &mut self,
        e: &tree::Expr,
        arguments: &[tree::Expr],
        span: Span,
    ) -> Checked<StatementKind> {
        let value = self.expression(e)?;
        if arguments.is_empty() && !matches!(self.types[value.of], Type::Routine(_)) {
            return Err(Diagnostic::new(e.span, "expected `:=` behind this variable"));
        }
        let callee = self.callee_in(into_place(value)?)?;
        let name = Name { text: callee.name.clone(), span: e.span };
        self.procedure_call(callee, &name, arguments, span)
    }

    pub(super) fn applied_function(&mut self, e: &tree::Expr, arguments: &[tree::Expr], span: Span) -> Checked<Expr> {
        let value = self.expression(e)?;
        let callee = self.callee_in(into_place(value)?)?;
        let name = Name { text: callee.name.clone(), span: e.span };
        self.user_function(callee, &name, arguments, span)
    }

    fn procedure_call(
        &mut self,
        callee: Callee,
        name: &Name,
        arguments: &[tree::Expr],
        span: Span,
    ) -> Checked<StatementKind> {
        if callee.signature.result.is_none() {
            return Ok(StatementKind::Call(self.call(callee, name, arguments)?));
        }
        let value = self.user_function(callee, name, arguments, span)?;
        Ok(self.discard(value))
    }

    fn discard(&mut self, value: Expr) -> StatementKind {
        match value.kind {
            ExprKind::Call(mut call) => {
                if let Function::User(call) = &mut call.function {
                    call.is_bare_recursion = false;
                    if self.mode == Mode::Fpc {
                        self.headings.note_discard(&call.callee.target);
                    }
                }
                StatementKind::Discard(call)
            }
            ExprKind::Content(place) => StatementKind::Held { place, body: Box::new(StatementKind::Steps(Vec::new())) },
            _ => StatementKind::Standard(Box::new(StandardCall::Idle(vec![value]))),
        }
    }

    pub(super) fn function_call(&mut self, name: &Name, arguments: &[tree::Expr], span: Span) -> Checked<Expr> {
        match self.names.look_up(name)?.meaning {
            Meaning::BuiltinFunction(function) => {
                check_count(name, arguments, function.arguments())?;
                self.builtin_function(function, name, arguments, span)
            }
            Meaning::BuiltinProcedure(procedure) => {
                check_count(name, arguments, procedure.arguments())?;
                Err(no_value(name))
            }
            Meaning::Type(to) if arguments.len() == 1 => self.cast(name, &arguments[0], to, span),
            _ => self.user_function(self.callee(name)?, name, arguments, span),
        }
    }

    /// Whether `name` is this `word`, and the program has given it no meaning of its own.
    pub(super) fn is_predeclared(&self, name: &Name, word: &str) -> bool {
        name.text.eq_ignore_ascii_case(word) && self.names.find(word).is_some_and(|entry| entry.depth == 0)
    }

    fn user_function(&mut self, callee: Callee, name: &Name, arguments: &[tree::Expr], span: Span) -> Checked<Expr> {
        let result = callee.signature.result.ok_or_else(|| no_value(name))?;
        let is_own = matches!(callee.target, Target::Declared(id) if self.result_of(id).is_some());
        let call = Call { is_bare_recursion: is_own && span == name.span, ..self.call(callee, name, arguments)? };
        if self.types.kind(result).is_none() {
            return Ok(content(Place { kind: PlaceKind::Result(Box::new(call)), of: result, span }));
        }
        Ok(call_expression(FunctionCall { function: Function::User(call), result }, span))
    }

    fn call(&mut self, callee: Callee, name: &Name, written: &[tree::Expr]) -> Checked<Call> {
        let mut arguments = Vec::new();
        if self.evaluation == Evaluation::AtRunTime {
            let parameters = &callee.signature.parameters;
            check_count(name, written, parameters.len()..=parameters.len())?;
            for (e, parameter) in written.iter().zip(parameters) {
                let kind = self.argument(e, parameter)?;
                arguments.push(Argument { kind, parameter: parameter.name.clone(), span: e.span });
            }
        }
        Ok(Call { callee, arguments, is_bare_recursion: false })
    }

    fn argument(&mut self, e: &tree::Expr, parameter: &Parameter) -> Checked<ArgumentKind> {
        let wanted = parameter.of;
        match self.types[wanted] {
            Type::Dynamic { .. } if parameter.by_reference => {
                let array = content(self.variable_for(e, parameter)?);
                self.array_argument(array, wanted).map(ArgumentKind::VarArray)
            }
            Type::Dynamic { .. } => {
                let array = self.array_value(e, wanted)?;
                self.array_argument(array, wanted).map(ArgumentKind::ValueArray)
            }
            _ if parameter.by_reference => self.var_argument(e, parameter).map(ArgumentKind::Var),
            Type::Routine(_) => Ok(match self.procedure_value(e, wanted)? {
                Place { kind: PlaceKind::Procedure(Some(callee)), .. } => ArgumentKind::Procedure(*callee),
                descriptor => ArgumentKind::Structure(descriptor),
            }),
            Type::String { .. } => {
                let value = self.expression(e)?;
                self.string_argument(value, wanted).map(ArgumentKind::Structure)
            }
            _ if self.types.kind(wanted).is_some() => self.value(e, wanted).map(ArgumentKind::Value),
            _ => {
                let value = self.expression(e)?;
                self.structure(value, wanted).map(ArgumentKind::Structure)
            }
        }
    }

    fn var_argument(&mut self, e: &tree::Expr, parameter: &Parameter) -> Checked<Place> {
        let variable = self.variable_for(e, parameter)?;
        if !same(&self.types, variable.of, parameter.of) {
            let note = format!("the var parameter `{}` needs a variable of exactly its type", parameter.name);
            return Err(self.mismatch(e.span, &self.types.name(parameter.of), variable.of).note(note));
        }
        Ok(variable)
    }

    fn variable_for(&mut self, e: &tree::Expr, parameter: &Parameter) -> Checked<Place> {
        self.assignable(e, &format!("the var parameter `{}`", parameter.name))
    }

    fn array_argument(&mut self, array: Expr, formal: TypeId) -> Checked<ArrayArgument> {
        if let Type::Dynamic { element, .. } = self.types[formal]
            && self.open_arrays.contains(&formal)
        {
            return self.open_argument(array, formal, element);
        }
        let of = array.of;
        let Some(dimensions) = conforms(&self.types, of, formal) else {
            return Err(self.mismatch(array.span, &self.types.name(formal), of));
        };
        let array = self.structure(array, of)?;
        let descriptor = match array.kind {
            PlaceKind::Variable(x) if x.variable.storage == Storage::Described(dimensions) => Descriptor::Declared(x),
            _ if matches!(self.types[of], Type::Dynamic { .. }) => Descriptor::Dynamic(array),
            _ => Descriptor::Missing(array),
        };
        Ok(ArrayArgument { descriptor, dimensions, formal })
    }
}

/// A call as an expression.
pub fn call_expression(call: FunctionCall, span: Span) -> Expr {
    Expr { of: call.result, kind: ExprKind::Call(Box::new(call)), span }
}

fn no_value(name: &Name) -> Diagnostic {
    name.error("is a procedure, and has no value")
}

fn check_count(name: &Name, arguments: &[tree::Expr], allowed: RangeInclusive<usize>) -> Checked {
    if allowed.contains(&arguments.len()) {
        return Ok(());
    }
    if *allowed.end() > allowed.start() + 1 && arguments.len() < *allowed.start() {
        let fewest = text::count(*allowed.start(), "argument");
        return Err(name.error(&format!("takes at least {fewest}, but gets {}", arguments.len())));
    }
    let fewest = if allowed.start() == allowed.end() { String::new() } else { format!("{} or ", allowed.start()) };
    let most = text::count(*allowed.end(), "argument");
    Err(name.error(&format!("takes {fewest}{most}, but gets {}", arguments.len())))
}
