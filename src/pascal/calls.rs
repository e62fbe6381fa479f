//! The schemes for calls of declared and of formal procedures, with codeA.

use std::sync::Arc;

use super::Checked;
use super::compiler::Compiler;
use super::environment::{Meaning, ProcedureId};
use super::tree::{Expr, Name};
use crate::machine::scopes::ScopeId;
use crate::pmachine::LINK_CELLS;
use crate::pmachine::cell::{Cell, Kind};
use crate::pmachine::instruction::{Instruction, Op};
use crate::pmachine::symbols::{self, Storage, Symbol, Variable, descriptor};
use crate::pmachine::types::{Parameter, Signature, Type, TypeId};
use crate::source::{Diagnostic, text};

pub struct Callee {
    pub signature: Arc<Signature>,
    of: TypeId,
    /// st - st'.
    distance: i32,
    target: Target,
}

#[derive(Clone, Copy)]
enum Target {
    Declared(ProcedureId),
    /// The relative address of its descriptor.
    Formal(i64),
}

impl Compiler<'_> {
    pub fn callee(&self, name: &Name) -> Checked<Callee> {
        let entry = self.names.look_up(name)?;
        let (of, target) = match entry.meaning {
            Meaning::Procedure(id) => (Some(self.procedures[id.0].specs.of), Target::Declared(id)),
            Meaning::Variable(variable, _) => (Some(variable.of), Target::Formal(variable.offset)),
            _ => (None, Target::Formal(0)),
        };
        if let Some(of) = of
            && let Type::Routine(signature) = &self.types()[of]
        {
            return Ok(Callee { signature: signature.clone(), of, distance: self.distance(entry.depth), target });
        }
        let what = match entry.meaning {
            Meaning::Builtin(_) => "built in, and only a declared procedure can be passed",
            Meaning::Type(_) => "a type",
            Meaning::Variable(variable, _) if matches!(self.types()[variable.of], Type::Array { .. }) => {
                "an array, whose indices stand in `[ ]`"
            }
            _ => "no procedure or function",
        };
        Err(Diagnostic::new(name.span, format!("{} is {what}", text::quoted(&name.text))))
    }

    /// Returns whether the call leaves a result on the stack.
    pub fn call(&mut self, name: &Name, arguments: &[Expr]) -> Checked<bool> {
        match (self.names.look_up(name)?.meaning, arguments) {
            (Meaning::Builtin(builtin), _) => return self.builtin(builtin, name, arguments),
            (Meaning::Type(of), [value]) if self.types().bounds(of).is_some() => {
                return self.cast(name, value, of).map(|()| true);
            }
            _ => {}
        }
        let Callee { signature, distance: d, target, .. } = self.callee(name)?;
        self.check_count(name, arguments, signature.parameters.len()..=signature.parameters.len())?;
        let (below, scope) = (self.frame.height, self.parameter_scope(target, &signature));
        self.symbols.callees.insert(self.out.address(), scope);
        self.emit(if let Target::Formal(ra) = target { Op::Mstf.with(ra) } else { Op::Mst.bare() }.p(d))
            .about(&name.text);
        arguments
            .iter()
            .zip(&signature.parameters)
            .try_for_each(|(argument, parameter)| self.code_a(argument, parameter))?;
        let s = self.frame.height - below - LINK_CELLS as i64;
        match target {
            Target::Declared(id) => _ = self.emit_to(Op::Cup.bare().p(s as i32), self.procedures[id.0].label),
            Target::Formal(ra) => {
                self.emit(Op::Smp.with(s));
                self.emit(Op::Cupi.with(ra).p(d)).about(&name.text);
            }
        }
        self.frame.height = below + i64::from(signature.result.is_some());
        Ok(signature.result.is_some())
    }

    pub fn check_count(&self, name: &Name, arguments: &[Expr], allowed: std::ops::RangeInclusive<usize>) -> Checked {
        if allowed.contains(&arguments.len()) {
            return Ok(());
        }
        let fewest = if allowed.start() == allowed.end() { String::new() } else { format!("{} or ", allowed.start()) };
        let wanted = text::count(*allowed.end(), "argument");
        Err(Diagnostic::new(
            name.span,
            format!("{} takes {fewest}{wanted}, but gets {}", text::quoted(&name.text), arguments.len()),
        ))
    }

    fn parameter_scope(&mut self, target: Target, signature: &Signature) -> ScopeId {
        if let Target::Declared(id) = target {
            return self.procedures[id.0].specs.scope;
        }
        let (mut scope, mut offset) = (ScopeId::default(), LINK_CELLS as i64);
        for Parameter { name, of, by_reference } in signature.parameters.iter().cloned() {
            let variable =
                Variable { offset, of, storage: if by_reference { Storage::Reference } else { Storage::Direct } };
            scope = self
                .symbols
                .scopes
                .extend(scope, Symbol { name, depth: 0, meaning: symbols::Meaning::Variable(variable) });
            offset += if by_reference { 1 } else { self.types().size(of) };
        }
        scope
    }

    /// Passes one actual parameter.
    fn code_a(&mut self, e: &Expr, parameter: &Parameter) -> Checked {
        let of = parameter.of;
        match (&self.types()[of], parameter.by_reference) {
            (Type::Routine(_), _) => self.scheme("codeA", "procedure", e.span, |this| this.procedure_descriptor(e, of)),
            (Type::Dynamic { .. }, _) => {
                self.scheme("codeA", "array descriptor", e.span, |this| this.array_descriptor(e, parameter))
            }
            (_, true) => self.scheme("codeA", "var parameter", e.span, |this| {
                let found = this.var_argument(e, parameter)?;
                if !this.same(found, of) {
                    let note = format!("the var parameter `{}` needs a variable of exactly its type", parameter.name);
                    return Err(this.mismatch(e.span, &this.types().name(of), found).note(note));
                }
                this.code_l(e)
            }),
            _ if self.types().kind(of).is_some() => {
                self.scheme("codeA", "value parameter", e.span, |this| this.value_for(e, of, e.span).map(|_| ()))
            }
            _ => self.scheme("codeA", "structured value parameter", e.span, |this| {
                this.structure(e, of)?;
                this.emit(Op::Movs.with(this.types().size(of))).about(&parameter.name);
                Ok(())
            }),
        }
    }

    fn var_argument(&mut self, e: &Expr, parameter: &Parameter) -> Checked<TypeId> {
        self.assignable(e, &format!("the var parameter `{}`", parameter.name))
    }

    fn procedure_descriptor(&mut self, e: &Expr, wanted: TypeId) -> Checked {
        let name = e
            .as_name()
            .ok_or_else(|| Diagnostic::new(e.span, format!("expected the name of a {}", self.types().name(wanted))))?;
        let Callee { of, distance: d, target, .. } = self.callee(name)?;
        if !self.same(of, wanted) {
            return Err(self.mismatch(e.span, &self.types().name(wanted), of));
        }
        match target {
            Target::Declared(id) => {
                self.emit_to(Instruction::ldc(Cell { kind: Kind::Code, bits: 0 }), self.procedures[id.0].label);
                self.emit(Op::Lda.bare().p(d)).about("static link");
            }
            Target::Formal(ra) => {
                self.emit(Op::Lda.with(ra).p(d)).about(&name.text);
                self.emit(Op::Movs.with(2));
            }
        }
        Ok(())
    }

    /// A value parameter gets a copy of the descriptor, and a var parameter its address.
    fn array_descriptor(&mut self, e: &Expr, parameter: &Parameter) -> Checked {
        let found = if parameter.by_reference { self.var_argument(e, parameter)? } else { self.type_of(e)? };
        let dimensions = self
            .conforms(found, parameter.of)
            .ok_or_else(|| self.mismatch(e.span, &self.types().name(parameter.of), found))?;
        let declared = e.as_name().map(|name| self.variable(name, false)).transpose()?.flatten();
        match declared.filter(|declared| declared.variable.storage == Storage::Described(dimensions)) {
            Some(declared) => {
                let name = self.excerpt(e.span);
                self.emit(Op::Lda.with(declared.variable.offset).p(self.distance(declared.depth))).about(&name);
            }
            None if matches!(self.types()[found], Type::Dynamic { .. }) => self.code_l(e)?,
            None => {
                self.structure(e, found)?;
                let home = parameter
                    .by_reference
                    .then(|| self.temporary(&self.excerpt(e.span), parameter.of, e.span))
                    .transpose()?;
                self.describe(found, dimensions, home);
                return Ok(_ = home.map(|home| _ = self.emit(Op::Lda.with(home))));
            }
        }
        if !parameter.by_reference {
            self.emit(Op::Movs.with(descriptor::size(dimensions))).about(&parameter.name);
        }
        Ok(())
    }

    /// The number of dimensions, if an array of the `found` type can stand for the dynamic `wanted` one.
    fn conforms(&self, mut found: TypeId, wanted: TypeId) -> Option<i64> {
        let Type::Dynamic { indices, element } = &self.types()[wanted] else { return None };
        if !self.same(found, wanted) {
            for wanted in indices.iter() {
                let Type::Array { index, element, .. } = self.types()[found] else { return None };
                found = Some(element).filter(|_| index == *wanted)?;
            }
            self.same(found, *element).then_some(())?;
        }
        Some(indices.len() as i64)
    }
}
