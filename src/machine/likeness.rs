//! What it takes to tell whether two compilers' code for a machine does the same.

use std::collections::HashMap;

use super::program::Line;

/// New texts for some instructions, by their addresses. An empty one drops its instruction.
pub type Abbreviations = HashMap<usize, String>;

/// Instructions are given as [`Line::text`] has them, less their jump target.
#[derive(Debug)]
pub struct Likeness {
    pub role: fn(opcode: &str) -> Role,
    /// Without what a translation by hand may leave out, such as type letters.
    pub essence: fn(instruction: &str) -> String,
    /// An essence as a run of the simplest instructions that do the same. It is empty if no run can tell its absence.
    pub simplest: fn(essence: &str) -> Vec<String>,
    /// The same code with abbreviations for instructions that lie apart.
    pub abbreviated: fn(code: &[Line]) -> Abbreviations,
    /// The opcodes whose operand moves with the stack distance.
    pub relative: &'static [&'static str],
}

/// What an opcode does to the course of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It may go to its target, by what is on top of the stack.
    Branch,
    Jump,
    /// It enters the newest frame.
    Call,
    /// It returns what is on top of the stack.
    Return,
    /// It ends a routine or the program in another way.
    Leave,
    /// It writes the top of the stack into a variable.
    Store,
    /// It keeps the top of the stack in an object.
    Wrap,
    Other,
}

impl Role {
    /// Whether the next instruction can follow it.
    pub fn falls_through(self) -> bool {
        !matches!(self, Self::Jump | Self::Return | Self::Leave)
    }
}
