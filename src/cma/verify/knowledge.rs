//! What is known at one instruction.

use crate::verify::stack::Stack;

/// The cells above FP, or all cells outside any function.
#[derive(Clone, Copy)]
pub struct State {
    pub stack: Stack,
    /// The first instruction of the function. `None` outside any.
    pub function: Option<usize>,
    /// The lowest cells are variables, and no intermediate values.
    pub variables: usize,
    /// The last `enter`, and the height of the stack there.
    pub entered: Option<Entered>,
}

#[derive(Clone, Copy)]
pub struct Entered {
    pub address: usize,
    pub height: usize,
}

/// One cell, and the instruction that pushed it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Known {
    pub value: Value,
    pub by: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Value {
    Any,
    Constant(i32),
    Function(usize),
    /// `alloc` or the old `mark` has made it.
    Reserved,
    SavedEp,
    SavedFp,
}

impl Known {
    pub fn join(self, other: Self) -> Self {
        if self.value == other.value { self } else { Self { value: Value::Any, ..self } }
    }

    pub fn is_link(self) -> bool {
        matches!(self.value, Value::SavedEp | Value::SavedFp)
    }
}
