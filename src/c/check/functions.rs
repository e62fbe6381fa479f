//! Prototypes and definitions of functions.

use std::collections::HashMap;
use std::sync::Arc;

use super::Checker;
use super::environment::{Binding, Space};
use super::specifiers::declared_name;
use super::statements::Body;
use crate::c::errors::{Checked, refuse};
use crate::c::tree::{self, Layer, Name, Parameters};
use crate::c::typed::{Assumed, Function, FunctionId};
use crate::cma::types::{Signature, TypeId, VOID};
use crate::source::{Span, text};

/// All functions that are declared so far, in whatever block.
#[derive(Default)]
pub struct Functions {
    known: Vec<Known>,
    by_name: HashMap<Arc<str>, FunctionId>,
}

struct Known {
    name: Arc<str>,
    of: TypeId,
    is_defined: bool,
    first_use: Option<Span>,
}

impl Functions {
    /// Returns the function's type.
    pub fn mention(&mut self, id: FunctionId, span: Span) -> TypeId {
        let known = &mut self.known[id.0];
        known.first_use.get_or_insert(span);
        known.of
    }

    /// Each function that is used needs a body, unless it is one of `assumed`.
    pub fn check_defined(&self, assumed: &[Assumed]) -> Checked {
        for (index, known) in self.known.iter().enumerate().filter(|(_, known)| !known.is_defined) {
            if let Some(span) = known.first_use.filter(|_| assumed.iter().all(|each| each.id.0 != index)) {
                return refuse(span, format!("{} is declared, but never defined", text::quoted(&known.name)));
            }
        }
        Ok(())
    }
}

impl Checker<'_> {
    pub(super) fn declare_function(&mut self, name: &Name, of: TypeId) -> Checked<FunctionId> {
        let fresh = FunctionId(self.functions.known.len());
        let id = *self.functions.by_name.entry(name.text.clone()).or_insert(fresh);
        if id == fresh {
            self.functions.known.push(Known { name: name.text.clone(), of, is_defined: false, first_use: None });
        }
        let known = &self.functions.known[id.0];
        if known.of != of && !self.is_bare_announcement(known, of) {
            let name_text = text::quoted(&name.text);
            let message =
                format!("{name_text} is {} here, but was declared as {}", self.shown(of), self.shown(known.of));
            return refuse(name.span, message);
        }
        self.functions.known[id.0].of = of;
        if !matches!(self.environment.find_here(Space::Ordinary, name), Some(Binding::Function(_))) {
            self.environment.declare(Space::Ordinary, name, Binding::Function(id))?;
        }
        Ok(id)
    }

    /// `int f();` may leave the parameters to a later declaration, as long as nothing has used `f` without them.
    fn is_bare_announcement(&self, known: &Known, later: TypeId) -> bool {
        let (Some(first), Some(later)) = (self.types.signature(known.of), self.types.signature(later)) else {
            return false;
        };
        first.parameters.is_empty() && first.result == later.result && !known.is_defined && known.first_use.is_none()
    }

    pub(super) fn function(&mut self, function: &tree::Function) -> Checked {
        let tree::Function { specifiers, declarator, body, end } = function;
        let name = declared_name(declarator)?;
        let base = self.base(specifiers)?;
        let of = self.layered(base, &declarator.layers, name.span)?;
        let (Some(Layer::Function(parameters)), Some(signature)) = (declarator.layers.last(), self.types.signature(of))
        else {
            return refuse(name.span, "only a function has a body");
        };
        let signature = signature.clone();
        let id = self.declare_function(name, of)?;
        if std::mem::replace(&mut self.functions.known[id.0].is_defined, true) {
            return refuse(name.span, format!("{} is defined twice", text::quoted(&name.text)));
        }
        self.check_result(name, signature.result)?;

        self.frame = Default::default();
        self.body = Body::returning(signature.result);
        let outer = self.environment.open();
        self.parameters(parameters, &signature)?;
        let first_scope = self.environment.scope();
        let body = self.statements(body)?;
        let last_scope = self.environment.scope();
        self.environment.close(outer);
        self.body.check_labels()?;

        let frame = std::mem::take(&mut self.frame);
        self.definitions.push(Function {
            id,
            name: name.clone(),
            heading: specifiers.span.to(declarator.span),
            m: frame.parameter_cells(),
            frame: frame.into_plan(signature.result),
            first_scope,
            last_scope,
            body,
            end: *end,
        });
        Ok(())
    }

    fn check_result(&self, name: &Name, result: TypeId) -> Checked {
        if result == VOID {
            return Ok(());
        }
        if &*name.text == "main" && !self.types.is_integer(result) {
            return refuse(name.span, "`main` must return an `int`");
        }
        self.size_of(result, name.span).map(drop)
    }

    fn parameters(&mut self, parameters: &Parameters, signature: &Signature) -> Checked {
        for (parameter, &of) in parameters.list.iter().zip(signature.parameters.iter()) {
            let name = declared_name(&parameter.declarator)?;
            self.size_of(of, name.span)?;
            let address = self.parameter(name, of)?;
            self.environment.declare(Space::Ordinary, name, Binding::Variable { address, of })?;
        }
        Ok(())
    }
}
