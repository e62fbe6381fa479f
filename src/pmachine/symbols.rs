//! What a compiler tells the views about names and cells. A bare listing has none of it.

use std::collections::HashMap;
use std::sync::Arc;

use super::cell::Cell;
use super::procedures::LINK_CELLS;
use super::strictness::Strictness;
use super::types::{Signature, TypeId, Types};
use crate::machine::scopes::{ScopeId, Scopes};

/// The cells of an array descriptor. Dimensions count from 1.
pub mod descriptor {
    pub const FICTITIOUS_START: i64 = 0;
    pub const SIZE: i64 = 1;
    pub const SUBTRACTED: i64 = 2;

    pub fn size(dimensions: i64) -> i64 {
        3 * dimensions + 2
    }

    /// The upper bound follows it.
    pub fn lower_bound(dimension: i64) -> i64 {
        2 * dimension + 1
    }

    /// The first dimension has none.
    pub fn extent(dimensions: i64, dimension: i64) -> i64 {
        2 * dimensions + 1 + dimension
    }
}

#[derive(Debug, Default)]
pub struct Symbols {
    pub types: Types,
    pub scopes: Scopes<Symbol>,
    /// For each `mst` and `mstf`, the parameters of the frame that it begins.
    pub callees: HashMap<usize, ScopeId>,
    /// For each `new`, the type of its block.
    pub allocations: HashMap<usize, TypeId>,
    /// For each `chk`, `chd` and `nocase`, what it checks.
    pub checks: HashMap<usize, Check>,
    /// Only code of the `lecture` mode has it.
    pub strictness: Option<Strictness>,
}

#[derive(Clone, Copy, Debug)]
pub struct Check {
    pub is_index: bool,
    pub of: TypeId,
}

/// An entry of an address environment.
#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: Arc<str>,
    /// The nesting depth of its defining occurrence.
    pub depth: u32,
    pub meaning: Meaning,
}

#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    Variable(Variable),
    /// A cell that the compiler keeps for itself. Its name says what for.
    Temporary(Variable),
    /// The address of the record of a `with` statement, whose fields are in scope.
    With(Variable),
    Constant(Cell),
    Procedure,
}

#[derive(Clone, Copy, Debug)]
pub struct Variable {
    /// Its relative address.
    pub offset: i64,
    pub of: TypeId,
    pub storage: Storage,
}

impl Variable {
    /// A function's result. One that is no single value lies with the caller, whose first parameter is its address.
    pub fn result(types: &Types, signature: &Signature) -> Option<Self> {
        let of = signature.result?;
        Some(match types.kind(of) {
            Some(_) => Self { offset: 0, of, storage: Storage::Direct },
            None => Self { offset: LINK_CELLS as i64, of, storage: Storage::Reference },
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    /// The value lies here. For a dynamic array, that is its descriptor.
    Direct,
    /// A descriptor of this many dimensions lies here, and the elements follow it.
    Described(i64),
    /// Its address lies here.
    Reference,
    /// A named bound: this cell of the descriptor that lies here, or whose address does.
    Bound { cell: i64, by_reference: bool },
}
