//! CMa code with what is known about it, whether it was compiled or read.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use super::convention::Convention;
use super::instruction::{Instruction, Op};
use super::symbols::Symbols;
use super::{MANUAL, literal};
use crate::machine::assembler::Assembly;
use crate::machine::finding::Finding;
use crate::machine::loan::Loan;
use crate::machine::program::Program;
use crate::source::Sources;
use crate::source::lexer::Lexicon;

pub struct Code {
    pub program: Program,
    pub instructions: Vec<Instruction>,
    /// What the `printf` instructions print by.
    pub formats: Vec<Arc<[u8]>>,
    pub convention: Convention,
    pub source: Source,
    /// SP + 1 at the start.
    pub first_height: usize,
    pub symbols: Symbols,
    findings: OnceLock<Vec<Finding>>,
}

/// Where code comes from, which decides what the machine may take for granted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// keller's compiler, if only by way of a listing. The globals start as zero, 0 is null, and no cell above SP is
    /// in use.
    C,
    /// A listing of a whole C program from elsewhere, whose globals start as zero too.
    Translation,
    Listing,
}

/// What a compiler or the listing reader has made.
pub struct Parts<'a> {
    pub assembly: Assembly<Instruction>,
    pub labels: BTreeMap<usize, Vec<String>>,
    pub formats: Vec<Arc<[u8]>>,
    pub convention: Convention,
    pub source: Source,
    pub symbols: Symbols,
    pub sources: &'a Sources,
    pub lexicon: &'static Lexicon,
}

/// The variant that the first line of a compiled listing states.
pub const FROM_C: &str = "C";

impl Code {
    pub fn new(parts: Parts<'_>) -> Self {
        let Parts { assembly, labels, formats, convention, source, symbols, sources, lexicon } = parts;
        let Assembly { code: instructions, mut lines, routines, derivations } = assembly;
        for (instruction, line) in instructions.iter().zip(&mut lines) {
            if instruction.op == Op::Printf {
                line.text = format!("{instruction} {}", literal::string(&formats[instruction.q as usize]));
            }
        }
        let program = Program {
            mode: None,
            manual: &MANUAL,
            variant: if source == Source::C { FROM_C } else { convention.name() }.to_owned(),
            sources: sources.clone(),
            lexicon,
            lines,
            labels,
            routines,
            derivations,
            warnings: Vec::new(),
            uses_heap: instructions.iter().any(|instruction| instruction.op == Op::New),
            uses_output: instructions.iter().any(|instruction| instruction.op.is_output()),
        };
        Self { program, instructions, formats, convention, source, first_height: 0, symbols, findings: OnceLock::new() }
    }

    pub(super) fn findings(&self) -> &[Finding] {
        self.findings.get_or_init(|| crate::verify::findings(self, &self.instructions, &self.program))
    }

    /// This listing with what the compiler knows about `compiled`.
    pub(super) fn borrowing(self, compiled: Code, loan: &Loan) -> Self {
        let mut symbols = compiled.symbols;
        symbols.allocations = loan.moved(&symbols.allocations);
        symbols.argument_cells = loan.moved(&symbols.argument_cells);
        symbols.frames = symbols.frames.into_iter().map(|(entry, frame)| (loan.borrowers[entry], frame)).collect();
        // The old convention puts parameters and locals elsewhere than ρ says.
        if self.convention.is_old() {
            symbols.frames.clear();
            symbols.scopes = Default::default();
        }
        Self { program: self.program.borrowing(compiled.program, loan), symbols, ..self }
    }
}
