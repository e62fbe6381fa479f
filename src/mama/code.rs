//! MaMa code, with what is known about it.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::instruction::{Instruction, Op};
use super::verify::MamaVerifier;
use crate::machine::finding::Finding;
use crate::machine::program::{Line, Program};
use crate::machine::scopes::Scopes;
use crate::verify;

/// A program that is ready to run.
pub struct Code {
    pub(super) program: Program,
    /// The printer's two instructions come last.
    pub(super) instructions: Vec<Instruction>,
    pub(super) scopes: Scopes<Variable>,
    /// The `slide`s before a compiled program's `halt`, which drop its top-level variables.
    pub(super) closing_slides: Range<usize>,
    findings: OnceLock<Vec<Finding>>,
}

/// An entry of an address environment.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Arc<str>,
    pub address: Address,
}

/// Where a variable lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Address {
    /// (L, i): relative to SP as it was on entry.
    Local(i32),
    /// (G, j): an item of the global vector.
    Global(u32),
    /// A cell of the main program's frame.
    Absolute(u32),
}

impl Code {
    /// Adds the instructions that print the result.
    pub fn new(mut program: Program, mut instructions: Vec<Instruction>, scopes: Scopes<Variable>) -> Self {
        let halt = instructions.iter().position(|instruction| instruction.op == Op::Halt);
        let halt = halt.unwrap_or(instructions.len() - 1);
        let slides = instructions[..halt].iter().rev().take_while(|instruction| instruction.op == Op::Slide).count();
        let closing_slides = if program.is_bare() { 0..0 } else { halt - slides..halt };
        let Line { span, scope, .. } = program.lines[halt];
        for text in ["eval", "print"] {
            program.lines.push(Line { text: text.to_owned(), span, scope, is_unlisted: true, ..Line::default() });
        }
        // `print` is no opcode. The machine knows it by its address.
        instructions.extend([Op::Eval.bare(), Op::Halt.bare()]);
        Self { program, instructions, scopes, closing_slides, findings: OnceLock::new() }
    }

    pub(super) fn findings(&self) -> &[Finding] {
        let listed = &self.instructions[..self.eval_address()];
        self.findings.get_or_init(|| verify::findings(&MamaVerifier { program: &self.program }, listed, &self.program))
    }

    /// The address of the printer's `eval`, which is the end of the listed code.
    pub(super) fn eval_address(&self) -> usize {
        self.instructions.len() - 2
    }

    pub(super) fn print_address(&self) -> usize {
        self.instructions.len() - 1
    }

    /// The variables of the outermost `let`s and `letrec`s, innermost first.
    pub(super) fn top_level(&self) -> impl Iterator<Item = &Variable> {
        self.scopes.entries(self.program.scope_at(self.closing_slides.start))
    }
}

impl std::fmt::Display for Address {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Local(i) => write!(formatter, "(L,{i})"),
            Self::Global(j) => write!(formatter, "(G,{j})"),
            Self::Absolute(address) => write!(formatter, "(A,{address})"),
        }
    }
}
