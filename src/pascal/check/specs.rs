//! The lecture's `elab_specs`, which gives each formal parameter its relative address.

use std::sync::Arc;

use super::Checker;
use super::arrays::{ConformantArray, NamedBound};
use super::environment::Protection;
use super::headings::{Formal, Specs};
use crate::pascal::errors::{Checked, check_cells};
use crate::pascal::tree::{Heading, Name, Passing, Spec, TypeKind};
use crate::pascal::typed::Declared;
use crate::pmachine::LINK_CELLS;
use crate::pmachine::symbols::{Storage, Variable, descriptor};
use crate::pmachine::types::{INTEGER, Parameter, Signature, Type, TypeId, Types};

impl Checker<'_> {
    /// A function whose heading names no result type has `default_result`.
    pub(super) fn elab_specs(&mut self, heading: &Heading, default_result: Option<TypeId>) -> Checked<Specs> {
        let result = match &heading.result {
            Some(written) => Some(self.elab_type(written)?),
            None if heading.is_function => default_result,
            None => None,
        };
        let mut list = ParameterList { parameters: Vec::new(), formals: Vec::new(), n_a: LINK_CELLS as i64 };
        if result.is_some_and(|result| self.types.kind(result).is_none()) {
            self.names.note_free_pascal();
            // The address of the result comes first.
            list.n_a += 1;
        }
        for spec in heading.specs.iter().flatten() {
            self.elab_spec(spec, &mut list)?;
        }
        let signature = Arc::new(Signature { parameters: list.parameters, result });
        let of = self.types.add(Type::Routine(signature.clone()));
        Ok(Specs { of, signature, formals: list.formals, size: list.n_a - LINK_CELLS as i64 })
    }

    fn elab_spec(&mut self, spec: &Spec, list: &mut ParameterList) -> Checked {
        match spec {
            Spec::Procedure(formal) => {
                let of = self.elab_specs(formal, Some(INTEGER))?.of;
                list.add(&formal.name, Passing::Value, of, &self.types)?;
                list.formals.last_mut().expect("it was just added").protection = Protection::FormalProcedure;
                Ok(())
            }
            Spec::Data { passing, names, of } => {
                let of = match self.conformant_array(of)? {
                    Some(ConformantArray { of, bounds }) => {
                        list.add_bounds(bounds, *passing);
                        of
                    }
                    None => match &of.kind {
                        TypeKind::OpenArray(element) => self.open_array(element)?,
                        _ => self.elab_type(of)?,
                    },
                };
                names.iter().try_for_each(|name| list.add(name, *passing, of, &self.types))
            }
        }
    }
}

/// The specifications so far.
struct ParameterList {
    parameters: Vec<Parameter>,
    formals: Vec<Formal>,
    /// The next free relative address.
    n_a: i64,
}

impl ParameterList {
    fn add(&mut self, name: &Name, passing: Passing, of: TypeId, types: &Types) -> Checked {
        let by_reference = passing == Passing::Var;
        let storage = if by_reference { Storage::Reference } else { Storage::Direct };
        let protection = if passing == Passing::Const { Protection::ConstParameter } else { Protection::None };
        let declared = Declared { name: name.clone(), variable: Variable { offset: self.n_a, of, storage } };
        self.formals.push(Formal { declared, protection });
        self.parameters.push(Parameter { name: name.text.clone(), of, by_reference });
        self.n_a += if by_reference { 1 } else { types.size(of) };
        check_cells(self.n_a, name.span)
    }

    /// The bounds are cells of the next parameter's descriptor.
    fn add_bounds(&mut self, bounds: Vec<NamedBound>, passing: Passing) {
        for (cell, NamedBound { name, of }) in (descriptor::lower_bound(1)..).zip(bounds) {
            let storage = Storage::Bound { cell, by_reference: passing == Passing::Var };
            let declared = Declared { name, variable: Variable { offset: self.n_a, of, storage } };
            self.formals.push(Formal { declared, protection: Protection::Bound });
        }
    }
}
