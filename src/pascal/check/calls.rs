//! Calls, and how each argument is passed.

use std::ops::RangeInclusive;

use super::compatibility::{conforms, same};
use super::conversions::content;
use super::environment::Meaning;
use super::{Checker, Evaluation};
use crate::pascal::errors::Checked;
use crate::pascal::tree::{self, Name};
use crate::pascal::typed::{
    Argument, ArgumentKind, ArrayArgument, Call, Callee, Descriptor, Expr, Function, FunctionCall, Place, PlaceKind,
    StatementKind, Target,
};
use crate::pmachine::symbols::Storage;
use crate::pmachine::types::{Parameter, Type, TypeId};
use crate::source::{Diagnostic, text};

impl Checker<'_> {
    pub(super) fn call_statement(&mut self, name: &Name, arguments: &[tree::Expr]) -> Checked<StatementKind> {
        let has_result = match self.names.look_up(name)?.meaning {
            Meaning::BuiltinProcedure(procedure) => {
                check_count(name, arguments, procedure.arguments())?;
                let call = self.standard_procedure(procedure, name, arguments)?;
                return Ok(StatementKind::Standard(Box::new(call)));
            }
            Meaning::BuiltinFunction(_) | Meaning::Type(_) => true,
            _ => self.callee(name)?.signature.result.is_some(),
        };
        if has_result {
            return Ok(StatementKind::Discard(Box::new(self.function_call(name, arguments)?)));
        }
        Ok(StatementKind::Call(self.call(self.callee(name)?, name, arguments)?))
    }

    pub(super) fn function_call(&mut self, name: &Name, arguments: &[tree::Expr]) -> Checked<FunctionCall> {
        let no_value = || name.error("is a procedure, and has no value");
        match self.names.look_up(name)?.meaning {
            Meaning::BuiltinFunction(function) => {
                check_count(name, arguments, function.arguments())?;
                self.builtin_function(function, name, arguments)
            }
            Meaning::BuiltinProcedure(procedure) => {
                check_count(name, arguments, procedure.arguments())?;
                Err(no_value())
            }
            Meaning::Type(to) if arguments.len() == 1 && self.types.bounds(to).is_some() => {
                self.cast(name, &arguments[0], to)
            }
            _ => {
                let callee = self.callee(name)?;
                let result = callee.signature.result.ok_or_else(no_value)?;
                Ok(FunctionCall { function: Function::User(self.call(callee, name, arguments)?), result })
            }
        }
    }

    /// The declared or formal procedure that `name` must stand for.
    fn callee(&self, name: &Name) -> Checked<Callee> {
        let entry = self.names.look_up(name)?;
        let callee =
            |of, signature, target| Callee { name: name.text.clone(), signature, of, depth: entry.depth, target };
        match entry.meaning {
            Meaning::Procedure(id) => {
                let specs = &self.headings[id].specs;
                Ok(callee(specs.of, specs.signature.clone(), Target::Declared(id)))
            }
            Meaning::Variable(variable, _) => match &self.types[variable.of] {
                Type::Routine(signature) => Ok(callee(variable.of, signature.clone(), Target::Formal(variable.offset))),
                Type::Array { .. } => Err(name.error("is an array, whose indices stand in `[ ]`")),
                _ => Err(name.error("is no procedure or function")),
            },
            Meaning::BuiltinProcedure(_) | Meaning::BuiltinFunction(_) => {
                Err(name.error("is built in, and only a declared procedure can be passed"))
            }
            Meaning::Type(_) => Err(name.error("is a type")),
            Meaning::Constant(_) | Meaning::Field(..) => Err(name.error("is no procedure or function")),
        }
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
        Ok(Call { callee, arguments })
    }

    fn argument(&mut self, e: &tree::Expr, parameter: &Parameter) -> Checked<ArgumentKind> {
        let wanted = parameter.of;
        match self.types[wanted] {
            Type::Routine(_) => self.procedure_argument(e, wanted).map(ArgumentKind::Procedure),
            Type::Dynamic { .. } if parameter.by_reference => {
                let array = content(self.variable_for(e, parameter)?);
                self.array_argument(array, wanted).map(ArgumentKind::VarArray)
            }
            Type::Dynamic { .. } => {
                let array = self.expression(e)?;
                self.array_argument(array, wanted).map(ArgumentKind::ValueArray)
            }
            _ if parameter.by_reference => self.var_argument(e, parameter).map(ArgumentKind::Var),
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

    fn procedure_argument(&self, e: &tree::Expr, wanted: TypeId) -> Checked<Callee> {
        let Some(name) = e.as_name() else {
            return Err(Diagnostic::new(e.span, format!("expected the name of a {}", self.types.name(wanted))));
        };
        let callee = self.callee(name)?;
        if !same(&self.types, callee.of, wanted) {
            return Err(self.mismatch(e.span, &self.types.name(wanted), callee.of));
        }
        Ok(callee)
    }

    fn array_argument(&self, array: Expr, formal: TypeId) -> Checked<ArrayArgument> {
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

fn check_count(name: &Name, arguments: &[tree::Expr], allowed: RangeInclusive<usize>) -> Checked {
    if allowed.contains(&arguments.len()) {
        return Ok(());
    }
    let fewest = if allowed.start() == allowed.end() { String::new() } else { format!("{} or ", allowed.start()) };
    let most = text::count(*allowed.end(), "argument");
    Err(name.error(&format!("takes {fewest}{most}, but gets {}", arguments.len())))
}
