//! Address environments ρ while code is generated, and the record of them that the debugger gets.

use std::collections::HashMap;

use super::resolve::Names;
use super::tree::VarId;
use crate::machine::scopes::{ScopeId, Scopes};
use crate::mama::{Address, Variable};

/// ρ. It is cheap to copy, because variables are unique: only the table of [`Environments`] grows.
#[derive(Clone, Copy, Debug, Default)]
pub struct Env {
    pub scope: ScopeId,
    /// The function or closure whose code this is. Zero is the main program.
    body: u32,
    pub globals: Option<VectorId>,
    /// A global vector that lies on the stack, to be shared.
    pub kept: Option<Kept>,
}

#[derive(Clone, Copy, Debug)]
pub struct Kept {
    pub vector: VectorId,
    /// It is at (L, position).
    pub position: i32,
}

/// The layout of a global vector.
#[derive(Clone, Copy, Debug)]
pub struct VectorId(usize);

struct Layout {
    items: HashMap<VarId, u32>,
    scope: ScopeId,
}

pub struct Environments<'a> {
    names: &'a Names,
    /// Where each variable lives in the body that binds it.
    homes: HashMap<VarId, Home>,
    layouts: Vec<Layout>,
    /// The variables with absolute addresses so far, which every body sees.
    absolute: ScopeId,
    bodies: u32,
    pub scopes: Scopes<Variable>,
}

struct Home {
    body: u32,
    address: Address,
}

impl<'a> Environments<'a> {
    pub fn new(names: &'a Names) -> Self {
        Self {
            names,
            homes: HashMap::new(),
            layouts: Vec::new(),
            absolute: ScopeId::default(),
            bodies: 0,
            scopes: Scopes::default(),
        }
    }

    pub fn address(&self, env: Env, variable: VarId) -> Address {
        let home = &self.homes[&variable];
        match env.globals {
            Some(vector) if home.body != env.body && !self.is_absolute(variable) => {
                Address::Global(self.layouts[vector.0].items[&variable])
            }
            _ => home.address,
        }
    }

    pub fn is_absolute(&self, variable: VarId) -> bool {
        self.homes.get(&variable).is_some_and(|home| matches!(home.address, Address::Absolute(_)))
    }

    /// ρ ⊕ {variable ↦ address}.
    pub fn bind(&mut self, env: Env, variable: VarId, address: Address) -> Env {
        self.homes.insert(variable, Home { body: env.body, address });
        let entry = Variable { name: self.names.name(variable).clone(), address };
        if matches!(address, Address::Absolute(_)) {
            self.absolute = self.scopes.extend(self.absolute, entry.clone());
        }
        Env { scope: self.scopes.extend(env.scope, entry), ..env }
    }

    pub fn vector_of(&mut self, variables: &[VarId]) -> VectorId {
        let mut layout = Layout { items: HashMap::new(), scope: self.absolute };
        // A shared vector can hold two variables of one name. The inner one must hide the other.
        let mut numbered: Vec<(u32, VarId)> = (0..).zip(variables.iter().copied()).collect();
        numbered.sort_by_key(|&(_, variable)| variable);
        for (index, variable) in numbered {
            layout.items.insert(variable, index);
            let entry = Variable { name: self.names.name(variable).clone(), address: Address::Global(index) };
            layout.scope = self.scopes.extend(layout.scope, entry);
        }
        self.layouts.push(layout);
        VectorId(self.layouts.len() - 1)
    }

    pub fn holds_all(&self, vector: VectorId, variables: &[VarId]) -> bool {
        variables.iter().all(|variable| self.layouts[vector.0].items.contains_key(variable))
    }

    /// ρ' for the code of a function or closure with this global vector.
    pub fn inside(&mut self, vector: VectorId) -> Env {
        self.bodies += 1;
        Env { scope: self.layouts[vector.0].scope, body: self.bodies, globals: Some(vector), kept: None }
    }

    /// What is left of `env` once its stack cells are gone.
    pub fn without_locals(&self, env: Env) -> ScopeId {
        env.globals.map_or(self.absolute, |vector| self.layouts[vector.0].scope)
    }
}
