//! The lecture's `elab` functions, which give every declared name its relative address and nesting depth.

use std::sync::Arc;

use super::compiler::{Compiler, MAX_CELLS, too_large};
use super::definitions::WrittenArray;
use super::environment::{Entry, Meaning, ProcedureId, Protection};
use super::tree::{self, Block, Declaration, Heading, Initial, Mode, Name, Spec, TypeExpr, TypeKind, Variables};
use super::{Checked, unsupported};
use crate::machine::assembler::Label;
use crate::machine::scopes::ScopeId;
use crate::pmachine::LINK_CELLS;
use crate::pmachine::symbols::{self, Storage, Symbol, Variable, descriptor};
use crate::pmachine::types::{INTEGER, Parameter, Signature, Type, TypeId};
use crate::source::{Diagnostic, text};

pub struct Procedure<'a> {
    pub heading: &'a Heading,
    /// The declaration that has its body. `None` while there is only a `forward`.
    pub definition: Option<&'a tree::Procedure>,
    pub label: Label,
    /// The nesting depth of its name.
    pub depth: u32,
    pub specs: Specs,
}

/// Elaborated parameter specifications.
#[derive(Clone)]
pub struct Specs {
    /// A `Type::Routine`.
    pub of: TypeId,
    pub signature: Arc<Signature>,
    /// The parameters, and the names of their bounds.
    pub formals: Arc<[Formal]>,
    /// The cells that the parameters take.
    pub size: i64,
    /// The parameters alone, for naming the cells of a frame that is not entered yet.
    pub scope: ScopeId,
}

pub struct Formal {
    pub name: Name,
    pub variable: Variable,
    pub protection: Protection,
}

/// A variable whose cells need code before the body runs.
pub struct Local<'a> {
    pub name: &'a Name,
    pub variable: Variable,
    pub dynamic_indices: Vec<&'a TypeExpr>,
    pub initial: Option<&'a Initial>,
}

/// What a block's declarations leave for code generation.
#[derive(Default)]
pub struct Declared<'a> {
    pub locals: Vec<Local<'a>>,
    pub procedures: Vec<ProcedureId>,
}

impl<'a> Compiler<'a> {
    pub fn elab_block(&mut self, block: &'a Block) -> Checked<Declared<'a>> {
        let mut declared = Declared::default();
        for declaration in &block.declarations {
            if !matches!(declaration, Declaration::Type { .. }) {
                self.aim_pointers()?;
            }
            match declaration {
                Declaration::Constant { name, value } => {
                    let value = self.required_constant(value)?;
                    self.declare(name, Meaning::Constant(value))?;
                }
                Declaration::Type { name, definition } => {
                    let of = self.elab_type(definition)?;
                    self.symbols.types.christen(of, name.text.clone());
                    self.declare(name, Meaning::Type(of))?;
                }
                Declaration::Variables(variables) => self.elab_vdecls(variables, &mut declared.locals)?,
                Declaration::Procedure(procedure) => declared.procedures.extend(self.elab_pdecl(procedure)?),
            }
        }
        self.aim_pointers().map(|()| declared)
    }

    fn elab_vdecls(&mut self, variables: &'a Variables, locals: &mut Vec<Local<'a>>) -> Checked {
        let is_local = self.frame.st > 1;
        let dynamic = WrittenArray::with_dynamic_bounds(&variables.of, |index| match &index.kind {
            TypeKind::Range { low, high, .. } => {
                is_local && [low, high].iter().any(|bound| matches!(self.constant(bound), Ok(None)))
            }
            _ => false,
        });
        let of = match &dynamic {
            Some(array) => self.dynamic_type(array, |this, index| match &index.kind {
                TypeKind::Range { low, .. } => this.ordinal_type(low),
                _ => Ok(this.index_type(index)?.0),
            })?,
            None => self.elab_type(&variables.of)?,
        };
        let (storage, descriptor_cells) = match self.types()[of] {
            Type::Array { dimensions, .. } => {
                (Storage::Described(dimensions.into()), descriptor::size(dimensions.into()))
            }
            _ => (Storage::Direct, 0),
        };
        let protection = if variables.is_constant && is_local { Protection::LocalConstant } else { Protection::None };
        for name in &variables.names {
            let variable =
                Variable { offset: self.reserve(descriptor_cells + self.types().size(of), name.span)?, of, storage };
            self.declare(name, Meaning::Variable(variable, protection))?;
            let dynamic_indices = dynamic.as_ref().map_or_else(Vec::new, |array| array.indices.clone());
            locals.push(Local { name, variable, dynamic_indices, initial: variables.initial.as_ref() });
        }
        Ok(())
    }

    fn dynamic_type(
        &mut self,
        array: &WrittenArray<'_>,
        index_type: impl Fn(&mut Self, &TypeExpr) -> Checked<TypeId>,
    ) -> Checked<TypeId> {
        let indices = array
            .indices
            .iter()
            .map(|index| index_type(self, index).map(|of| self.types().host(of)))
            .collect::<Checked<_>>()?;
        let element = self.elab_type(array.element)?;
        Ok(self.symbols.types.add(Type::Dynamic { indices, element }))
    }

    /// Returns the procedure, unless this only gives a `forward` one its body.
    fn elab_pdecl(&mut self, declaration: &'a tree::Procedure) -> Checked<Option<ProcedureId>> {
        let (heading, definition) = (&declaration.heading, declaration.block.as_ref().map(|_| declaration));
        if let Some(&Entry { meaning: Meaning::Procedure(id), depth, .. }) = self.names.find(&heading.name.text)
            && depth == self.frame.st
            && self.procedures[id.0].definition.is_none()
        {
            let forward = &self.procedures[id.0];
            let (promised, same_kind) = (forward.specs.of, forward.heading.is_function == heading.is_function);
            if heading.specs.is_some() {
                self.procedures[id.0].specs = self.elab_specs(heading, self.procedures[id.0].specs.signature.result)?;
            }
            if !same_kind || !self.same(promised, self.procedures[id.0].specs.of) {
                let message =
                    format!("this heading differs from the `forward` one, which is a {}", self.types().name(promised));
                return Err(Diagnostic::new(heading.span, message));
            }
            self.procedures[id.0].definition = definition;
            return Ok(None);
        }
        if heading.is_function && heading.result.is_none() {
            return Err(Diagnostic::new(
                heading.span,
                format!("the function {} needs a result type", text::quoted(&heading.name.text)),
            ));
        }
        let (id, specs) = (ProcedureId(self.procedures.len()), self.elab_specs(heading, None)?);
        self.procedures.push(Procedure { heading, definition, label: self.out.label(), depth: self.frame.st, specs });
        self.declare(&heading.name, Meaning::Procedure(id)).map(|()| Some(id))
    }

    /// A function whose heading names no result type has `default_result`.
    fn elab_specs(&mut self, heading: &Heading, default_result: Option<TypeId>) -> Checked<Specs> {
        let (mut parameters, mut formals, mut n_a) = (Vec::new(), Vec::new(), LINK_CELLS as i64);
        for spec in heading.specs.iter().flatten() {
            let (mode, names, of, bounds) = match spec {
                Spec::Procedure(formal) => (
                    Mode::Value,
                    std::slice::from_ref(&formal.name),
                    self.elab_specs(formal, Some(INTEGER))?.of,
                    Vec::new(),
                ),
                Spec::Data { mode, names, of } => match self.conformant_array(of)? {
                    Some(array) => (*mode, names.as_slice(), array.of, array.bounds),
                    None => (*mode, names.as_slice(), self.elab_type(of)?, Vec::new()),
                },
            };
            let by_reference = mode == Mode::Var;
            for (cell, bound) in (descriptor::lower_bound(1)..).zip(bounds) {
                let variable = Variable { offset: n_a, of: bound.of, storage: Storage::Bound { cell, by_reference } };
                formals.push(Formal { name: bound.name, variable, protection: Protection::Bound });
            }
            for name in names {
                let variable = Variable {
                    offset: n_a,
                    of,
                    storage: if by_reference { Storage::Reference } else { Storage::Direct },
                };
                let protection = if mode == Mode::Const { Protection::ConstParameter } else { Protection::None };
                formals.push(Formal { name: name.clone(), variable, protection });
                parameters.push(Parameter { name: name.text.clone(), of, by_reference });
                n_a += if by_reference { 1 } else { self.types().size(of) };
                if n_a > MAX_CELLS {
                    return Err(too_large(name.span));
                }
            }
        }
        let result = heading.result.as_ref().map(|written| self.result_type(written)).transpose()?;
        self.aim_pointers()?;
        let signature =
            Arc::new(Signature { parameters, result: result.or(default_result).filter(|_| heading.is_function) });
        let scope = formals.iter().fold(ScopeId::default(), |scope, formal| {
            let symbol = Symbol {
                name: formal.name.text.clone(),
                depth: self.frame.st + 1,
                meaning: symbols::Meaning::Variable(formal.variable),
            };
            self.symbols.scopes.extend(scope, symbol)
        });
        let of = self.symbols.types.add(Type::Routine(signature.clone()));
        Ok(Specs { of, signature, formals: formals.into(), size: n_a - LINK_CELLS as i64, scope })
    }

    fn result_type(&mut self, written: &TypeExpr) -> Checked<TypeId> {
        let of = self.elab_type(written)?;
        let refusal = || Diagnostic::new(written.span, unsupported("functions that return a record or an array"));
        self.types().kind(of).map(|_| of).ok_or_else(refusal)
    }

    /// A parameter's type, if it is an array whose bounds are names that the parameter itself declares.
    fn conformant_array(&mut self, written: &TypeExpr) -> Checked<Option<Conformant>> {
        let is_constant =
            |name: &Name| matches!(self.names.find(&name.text), Some(Entry { meaning: Meaning::Constant(_), .. }));
        let declares_bounds = |index: &TypeExpr| match (&index.kind, bound_names(index)) {
            (TypeKind::Range { of, .. }, Some(names)) => of.is_some() || !names.into_iter().all(is_constant),
            _ => false,
        };
        let Some(array) = WrittenArray::with_dynamic_bounds(written, declares_bounds) else { return Ok(None) };
        let index_type = |this: &mut Self, index: &TypeExpr| match &index.kind {
            TypeKind::Range { of: Some(name), .. } => {
                let of = this.named_type(name)?;
                this.types()
                    .bounds(of)
                    .map(|_| of)
                    .ok_or_else(|| Diagnostic::new(name.span, "an index must be of an ordinal type"))
            }
            _ => Ok(INTEGER),
        };
        let mut bounds = Vec::new();
        for index in &array.indices {
            let names = bound_names(index)
                .ok_or_else(|| Diagnostic::new(index.span, "if one index has named bounds, all must"))?;
            let of = index_type(self, index)?;
            bounds.extend(names.map(|name| NamedBound { name: name.clone(), of }));
        }
        Ok(Some(Conformant { of: self.dynamic_type(&array, index_type)?, bounds }))
    }
}

struct Conformant {
    of: TypeId,
    /// In the order of the descriptor's cells.
    bounds: Vec<NamedBound>,
}

struct NamedBound {
    name: Name,
    of: TypeId,
}

fn bound_names(index: &TypeExpr) -> Option<[&Name; 2]> {
    if let TypeKind::Range { low, high, .. } = &index.kind { Some([low.as_name()?, high.as_name()?]) } else { None }
}
