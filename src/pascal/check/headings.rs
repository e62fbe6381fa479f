//! What is known of the declared procedures before their bodies are checked.

use std::collections::HashSet;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use super::environment::Protection;
use crate::pascal::tree::{Block, Heading};
use crate::pascal::typed::{Declared, ProcedureId, Target};
use crate::pmachine::types::{Signature, TypeId};

#[derive(Default)]
pub struct Headings<'a> {
    known: Vec<KnownProcedure<'a>>,
    /// The functions whose result some call discards.
    discarded: HashSet<ProcedureId>,
    /// Those that are passed or stored, and whether a call through a descriptor discards a result.
    passed: HashSet<ProcedureId>,
    discards_unknown: bool,
}

pub struct KnownProcedure<'a> {
    /// The first, if there is a `forward` one.
    pub heading: &'a Heading,
    /// `None` while there is only a `forward`.
    pub definition: Option<Definition<'a>>,
    /// The nesting depth of its name.
    pub depth: u32,
    pub specs: Specs,
}

/// The declaration that has the body.
#[derive(Clone, Copy)]
pub struct Definition<'a> {
    pub heading: &'a Heading,
    pub block: &'a Block,
}

/// Elaborated parameter specifications.
#[derive(Clone)]
pub struct Specs {
    /// A `Type::Routine`.
    pub of: TypeId,
    pub signature: Arc<Signature>,
    /// The parameters, and the names of their bounds.
    pub formals: Vec<Formal>,
    /// The cells that the parameters take.
    pub size: i64,
}

#[derive(Clone)]
pub struct Formal {
    pub declared: Declared,
    pub protection: Protection,
}

impl<'a> Headings<'a> {
    pub fn add(&mut self, procedure: KnownProcedure<'a>) -> ProcedureId {
        self.known.push(procedure);
        ProcedureId(self.known.len() - 1)
    }

    pub fn note_discard(&mut self, target: &Target) {
        match target {
            Target::Declared(id) => _ = self.discarded.insert(*id),
            Target::Formal(_) | Target::Stored(_) => self.discards_unknown = true,
        }
    }

    pub fn note_passed(&mut self, id: ProcedureId) {
        self.passed.insert(id);
    }

    /// The functions whose result may be discarded.
    pub fn discarded(&self) -> HashSet<ProcedureId> {
        if self.discards_unknown { &self.discarded | &self.passed } else { self.discarded.clone() }
    }
}

impl<'a> Index<ProcedureId> for Headings<'a> {
    type Output = KnownProcedure<'a>;

    fn index(&self, id: ProcedureId) -> &Self::Output {
        &self.known[id.0]
    }
}

impl IndexMut<ProcedureId> for Headings<'_> {
    fn index_mut(&mut self, id: ProcedureId) -> &mut Self::Output {
        &mut self.known[id.0]
    }
}
