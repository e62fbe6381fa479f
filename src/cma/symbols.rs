//! What the compiler tells the views about names and cells. A bare listing has none of it.

use std::collections::HashMap;
use std::sync::Arc;

use super::types::{TypeId, Types};
use crate::machine::scopes::{ScopeId, Scopes};
use crate::source::Span;

#[derive(Debug, Default)]
pub struct Symbols {
    pub types: Types,
    pub scopes: Scopes<Symbol>,
    /// The names that the whole file declares.
    pub file_scope: ScopeId,
    /// All that lies below the first frame, lowest first: globals, static locals and strings.
    pub globals: Vec<Variable>,
    /// The most cells that the code outside the functions pushes.
    pub deepest_outside: i64,
    /// By the address of the function's first instruction.
    pub frames: HashMap<usize, FramePlan>,
    /// For each `new`, the type of its block's elements.
    pub allocations: HashMap<usize, TypeId>,
    /// For each `call`, the cells below the links that hold the arguments and the result.
    pub argument_cells: HashMap<usize, i64>,
}

/// An entry of the address environment ρ.
#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: Arc<str>,
    pub meaning: Meaning,
}

#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    Variable { address: Address, of: TypeId },
    Constant(i32),
    Function,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Address {
    Global(i64),
    /// Relative to FP.
    Local(i64),
}

/// The owner of a run of cells.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Arc<str>,
    pub address: Address,
    pub of: TypeId,
    pub declared: Span,
}

/// A function's frame.
#[derive(Clone, Debug)]
pub struct FramePlan {
    /// Parameters, locals and the compiler's own cells, in the order of the source. Blocks may share cells.
    pub variables: Vec<Variable>,
    pub result: TypeId,
    /// l: the cells above FP that `alloc` takes.
    pub locals: i64,
}

impl Address {
    /// The j of (G,j) or (L,j).
    pub fn number(self) -> i64 {
        let (Self::Global(j) | Self::Local(j)) = self;
        j
    }

    pub fn plus(self, offset: i64) -> Self {
        match self {
            Self::Global(j) => Self::Global(j + offset),
            Self::Local(j) => Self::Local(j + offset),
        }
    }

    /// The cell that it means while FP is `fp`.
    pub fn absolute(self, fp: i64) -> i64 {
        match self {
            Self::Global(j) => j,
            Self::Local(j) => fp + j,
        }
    }
}

impl std::fmt::Display for Address {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Global(j) => write!(formatter, "(G,{j})"),
            Self::Local(j) => write!(formatter, "(L,{j})"),
        }
    }
}

impl Symbol {
    /// ρ(name), as the lecture writes it.
    pub fn entry(&self) -> String {
        match self.meaning {
            Meaning::Variable { address, .. } => address.to_string(),
            Meaning::Constant(value) => value.to_string(),
            Meaning::Function => format!("_{}", self.name),
        }
    }
}
