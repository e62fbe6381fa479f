//! Pascal, type-checked and compiled to the P-machine by the lecture's schemes.

mod builtins;
mod calls;
mod case;
mod compiler;
mod constants;
mod declarations;
mod definitions;
mod environment;
mod expressions;
mod parser;
mod procedures;
mod statements;
mod text_io;
mod tree;
mod typing;
mod variables;

pub use parser::STANDARD_LEXICON;

use crate::machine::program::Program;
use crate::pmachine::dialect::Dialect;
use crate::pmachine::{self, Code};
use crate::source::{Diagnostic, Sources};

type Checked<T = ()> = Result<T, Diagnostic>;

pub fn compile(sources: &Sources) -> Checked<Code> {
    let parser::Reading { program, lexicon } = parser::parse(&sources.main().text)?;
    let mut compiler = compiler::Compiler::new(&program, sources);
    compiler.program(&program)?;

    let mut assembly = compiler.out.finish();
    let labels = assembly.link(|index| format!("l{}", index + 1));
    let program = Program {
        manual: &pmachine::MANUAL,
        variant: "Pascal".to_owned(),
        sources: sources.clone(),
        lexicon,
        lines: assembly.lines,
        labels,
        routines: assembly.routines,
        derivations: assembly.derivations,
        uses_heap: pmachine::uses_heap(&assembly.code),
        uses_output: pmachine::uses_output(&assembly.code),
    };
    Ok(Code { program, instructions: assembly.code, dialect: Dialect::Book, symbols: compiler.symbols })
}

fn unsupported(feature: &str) -> String {
    format!("{feature} are unsupported in keller's Pascal")
}
