//! Which declaration a name means. The debugger's ρ is recorded on the way.

use std::collections::HashMap;
use std::sync::Arc;

use crate::c::errors::{Checked, refuse};
use crate::c::tree::Name;
use crate::c::typed::FunctionId;
use crate::cma::symbols::{Address, Meaning, Symbol};
use crate::cma::types::TypeId;
use crate::machine::scopes::{ScopeId, Scopes};
use crate::source::text;

#[derive(Clone, Copy, Debug)]
pub enum Binding {
    Variable { address: Address, of: TypeId },
    Constant(i32),
    Function(FunctionId),
    Type(TypeId),
}

/// The tags of structs and enums are apart from all other names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Space {
    Ordinary,
    Tag,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    space: Space,
    name: Arc<str>,
}

struct Declared {
    binding: Binding,
    /// The blocks around it.
    level: u32,
}

#[derive(Default)]
pub struct Environment {
    /// For each name, its declarations that are in scope, the innermost last.
    names: HashMap<Key, Vec<Declared>>,
    order: Vec<Key>,
    level: u32,
    scopes: Scopes<Symbol>,
    scope: ScopeId,
}

/// Goes back to the block around the one that was opened.
#[must_use]
pub struct Outer {
    declared: usize,
    scope: ScopeId,
}

impl Environment {
    pub fn scope(&self) -> ScopeId {
        self.scope
    }

    pub fn into_scopes(self) -> Scopes<Symbol> {
        self.scopes
    }

    pub fn is_file_level(&self) -> bool {
        self.level == 0
    }

    pub fn open(&mut self) -> Outer {
        self.level += 1;
        Outer { declared: self.order.len(), scope: self.scope }
    }

    pub fn close(&mut self, outer: Outer) {
        for key in self.order.drain(outer.declared..) {
            self.names.entry(key).or_default().pop();
        }
        self.level -= 1;
        self.scope = outer.scope;
    }

    fn innermost(&self, space: Space, name: &Name) -> Option<&Declared> {
        self.names.get(&Key { space, name: name.text.clone() })?.last()
    }

    pub fn find(&self, space: Space, name: &Name) -> Option<Binding> {
        self.innermost(space, name).map(|declared| declared.binding)
    }

    /// Looks into the innermost block only.
    pub fn find_here(&self, space: Space, name: &Name) -> Option<Binding> {
        self.innermost(space, name).filter(|declared| declared.level == self.level).map(|declared| declared.binding)
    }

    pub fn ordinary_names(&self) -> impl Iterator<Item = &str> {
        self.order.iter().filter(|key| key.space == Space::Ordinary).map(|key| &*key.name)
    }

    pub fn declare(&mut self, space: Space, name: &Name, binding: Binding) -> Checked {
        if self.find_here(space, name).is_some() {
            return refuse(name.span, format!("{} is declared twice", text::quoted(&name.text)));
        }
        let key = Key { space, name: name.text.clone() };
        self.names.entry(key.clone()).or_default().push(Declared { binding, level: self.level });
        self.order.push(key);
        let meaning = match binding {
            Binding::Variable { address, of } => Meaning::Variable { address, of },
            Binding::Constant(value) => Meaning::Constant(value),
            Binding::Function(_) => Meaning::Function,
            Binding::Type(_) => return Ok(()),
        };
        self.scope = self.scopes.extend(self.scope, Symbol { name: name.text.clone(), meaning });
        Ok(())
    }
}
