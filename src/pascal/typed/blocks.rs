//! The program, its procedures and their variables.

use std::collections::HashSet;

use super::expressions::{Expr, Place, ProcedureId, Text};
use super::statements::{LabelId, Statement};
use crate::pascal::mode::Mode;
use crate::pascal::tree::Name;
use crate::pmachine::cell::Cell;
use crate::pmachine::symbols::{Symbol, Variable};
use crate::pmachine::types::{TypeId, Types};
use crate::source::Span;

/// The whole program, with the types that its `TypeId`s refer to.
pub struct Program {
    pub name: Option<Name>,
    pub heading: Span,
    pub block: Block,
    pub types: Types,
    pub mode: Mode,
    /// The functions that may return without a result, because some call may discard it.
    pub discarded: HashSet<ProcedureId>,
}

/// A declared procedure or function.
pub struct Procedure {
    pub id: ProcedureId,
    pub name: Name,
    pub heading: Span,
    /// The parameters, the names of their bounds, and the address of a result that is no single value.
    pub formals: Vec<Declared>,
    pub result: Option<TypeId>,
    pub block: Block,
}

/// What the main program and a procedure have in common.
pub struct Block {
    /// The nesting depth of its body.
    pub st: u32,
    /// n_a: the first relative address behind the parameters and variables.
    pub n_a: i64,
    /// What it adds to ρ, in order.
    pub symbols: Vec<Symbol>,
    pub labels: Vec<LabelId>,
    pub variables: Vec<Variables>,
    pub procedures: Vec<Procedure>,
    pub body: Vec<Statement>,
    pub end: Span,
}

/// The defining occurrence of a variable or parameter.
#[derive(Clone)]
pub struct Declared {
    pub name: Name,
    pub variable: Variable,
}

/// Variables that are declared together, and so share their bounds and their initial value.
pub struct Variables {
    pub declared: Vec<Declared>,
    /// Empty unless they are dynamic arrays.
    pub dimensions: Vec<Dimension>,
    pub initial: Vec<InitialPart>,
}

/// The bounds of one index of a local dynamic array.
pub enum Dimension {
    Computed { low: Expr, high: Expr },
    Fixed { low: Cell, high: Cell },
}

/// A piece of an initial value. `offset` counts from the value's first cell.
pub enum InitialPart {
    Value { offset: i64, value: Expr },
    Text { offset: i64, text: Text },
    Copy { offset: i64, source: Place },
}

/// An open term, in a frame at the nesting depth `st`.
pub struct Term {
    pub st: u32,
    pub n_a: i64,
    pub symbols: Vec<Symbol>,
    pub phrase: Phrase,
    pub types: Types,
    pub mode: Mode,
}

/// What code, codeR or codeL is asked to translate.
pub enum Phrase {
    Statements(Vec<Statement>),
    Value(Expr),
    Address(Place),
}
