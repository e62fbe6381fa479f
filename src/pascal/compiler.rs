//! The state that the schemes share, and the emitting of instructions.

use std::collections::HashMap;
use std::sync::Arc;

use super::Checked;
use super::declarations::Procedure;
use super::environment::{Environment, Meaning, ProcedureId};
use super::tree::{Name, Program};
use crate::machine::assembler::{Assembler, Label};
use crate::machine::program::{Line, Routine, RoutineKind};
use crate::pmachine::LINK_CELLS;
use crate::pmachine::instruction::{Instruction, Op};
use crate::pmachine::symbols::{self, Check, Storage, Symbol, Symbols, Variable};
use crate::pmachine::types::{Bounds, TypeId, Types};
use crate::source::{Diagnostic, Sources, Span};

/// The most cells that one type or one frame may take.
pub const MAX_CELLS: i64 = 1_000_000_000;

pub struct Compiler<'a> {
    pub out: Assembler<Instruction>,
    pub symbols: Symbols,
    pub names: Environment,
    pub procedures: Vec<Procedure<'a>>,
    pub frame: Frame,
    /// The procedures around the one being compiled, outermost first.
    pub outer: Vec<Frame>,
    pub expression_types: HashMap<Span, TypeId>,
    pub pointers_to_aim: Vec<PendingPointer>,
    /// The file asks for a Free Pascal mode in which a function's bare name is its result.
    pub is_free_pascal: bool,
    sources: &'a Sources,
}

pub struct PendingPointer {
    pub pointer: TypeId,
    pub target: Name,
}

/// The frame of the procedure being compiled.
pub struct Frame {
    pub procedure: Option<ProcedureId>,
    /// The nesting depth of its body.
    pub st: u32,
    /// n_a: the next free relative address.
    pub next: i64,
    /// The size of its static part.
    pub size: i64,
    /// Cells on its local stack now, and at the most.
    pub height: i64,
    pub deepest: i64,
    pub exit: Label,
    pub loops: Vec<Loop>,
    /// The variables of the `for` loops that are running.
    pub counters: Vec<Counter>,
}

#[derive(Clone, Copy)]
pub struct Loop {
    pub next_round: Label,
    pub end: Label,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Counter {
    pub depth: u32,
    pub offset: i64,
}

impl Frame {
    pub fn new(procedure: Option<ProcedureId>, st: u32, exit: Label) -> Self {
        let next = LINK_CELLS as i64;
        Self { procedure, st, next, size: next, height: 0, deepest: 0, exit, loops: Vec::new(), counters: Vec::new() }
    }
}

impl<'a> Compiler<'a> {
    pub fn new(program: &Program, sources: &'a Sources) -> Self {
        let name = program.name.as_ref().map_or("main", |name| &name.text).to_owned();
        let mut out =
            Assembler::new(Routine { name, kind: RoutineKind::Main, entry: 0, span: program.heading, depth: Some(1) });
        let text = sources.main().text.to_ascii_lowercase();
        Self {
            frame: Frame::new(None, 1, out.label()),
            out,
            symbols: Symbols::default(),
            names: Environment::default(),
            procedures: Vec::new(),
            outer: Vec::new(),
            expression_types: HashMap::new(),
            pointers_to_aim: Vec::new(),
            is_free_pascal: ["{$mode objfpc", "{$mode fpc", "{$mode delphi"].iter().any(|mode| text.contains(mode)),
            sources,
        }
    }

    pub fn types(&self) -> &Types {
        &self.symbols.types
    }

    pub fn excerpt(&self, span: Span) -> String {
        self.sources.excerpt(span, 32)
    }

    /// Records that what `emit` produces comes from this use of a scheme.
    pub fn scheme<T>(
        &mut self,
        scheme: &'static str,
        rule: &'static str,
        span: Span,
        emit: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        self.out.check_size(span)?;
        self.out.begin_scheme(scheme, rule, span, self.frame.st);
        let result = emit(self);
        self.out.end_scheme();
        result
    }

    pub fn emit(&mut self, instruction: Instruction) -> &mut Line {
        self.grow(stack_effect(instruction));
        self.out.emit(instruction)
    }

    pub fn emit_to(&mut self, instruction: Instruction, label: Label) -> &mut Line {
        self.grow(stack_effect(instruction));
        self.out.emit_to(instruction, label)
    }

    /// Tracks the local stack, whose greatest depth is the operand of `sep`.
    pub fn grow(&mut self, cells: i64) {
        self.frame.height += cells;
        self.frame.deepest = self.frame.deepest.max(self.frame.height);
    }

    /// Emits an instruction that may refuse the value on top, and records what it checks for the fault's message.
    pub fn emit_check(&mut self, instruction: Instruction, check: Check, subject: Span) {
        self.symbols.checks.insert(self.out.address(), check);
        let subject = self.excerpt(subject);
        self.emit(instruction).about(&subject);
    }

    pub fn chk(&mut self, bounds: Bounds, check: Check, subject: Span) {
        // Only `int64` starts lower than `chk` can say, and it holds every integer.
        if let Ok(low) = i32::try_from(bounds.low) {
            self.emit_check(Op::Chk.bare().p(low).q(bounds.high), check, subject);
        }
    }

    /// Binds a name in the current block, for the compiler and for the debugger.
    pub fn declare(&mut self, name: &Name, meaning: Meaning) -> Checked {
        let recorded = match &meaning {
            Meaning::Variable(variable, _) => Some(symbols::Meaning::Variable(*variable)),
            Meaning::Constant(constant) => constant.cell().map(symbols::Meaning::Constant),
            Meaning::Procedure(_) => Some(symbols::Meaning::Procedure),
            Meaning::Type(_) | Meaning::Field(..) | Meaning::Builtin(_) => None,
        };
        if let Some(recorded) = recorded {
            self.record(name.text.clone(), recorded);
        }
        self.names.bind(name, self.frame.st, meaning)
    }

    /// Adds an entry to the environment that the debugger sees.
    pub fn record(&mut self, name: Arc<str>, meaning: symbols::Meaning) {
        self.out.scope = self.symbols.scopes.extend(self.out.scope, Symbol { name, depth: self.frame.st, meaning });
    }

    /// Takes the next cells of the frame's static part, and returns their relative address.
    pub fn reserve(&mut self, cells: i64, span: Span) -> Checked<i64> {
        let offset = self.frame.next;
        self.frame.next = offset.saturating_add(cells);
        self.frame.size = self.frame.size.max(self.frame.next);
        if self.frame.size > MAX_CELLS { Err(too_large(span)) } else { Ok(offset) }
    }

    /// Cells for the compiler's own use, until the current statement ends.
    pub fn temporary(&mut self, purpose: &str, of: TypeId, span: Span) -> Checked<i64> {
        let offset = self.reserve(self.types().size(of), span)?;
        self.record(purpose.into(), symbols::Meaning::Temporary(Variable { offset, of, storage: Storage::Direct }));
        Ok(offset)
    }
}

pub fn too_large(span: Span) -> Diagnostic {
    Diagnostic::new(span, "this is too large: the limit is 1,000,000,000 cells")
}

/// Calls account for their frames themselves.
fn stack_effect(instruction: Instruction) -> i64 {
    match instruction.op {
        Op::Mst | Op::Mstf => LINK_CELLS as i64,
        Op::Movs => instruction.q - 1,
        Op::Ldc | Op::Lod | Op::Lda | Op::Dpl | Op::Ldd | Op::In | Op::Eof | Op::Eoln => 1,
        Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod | Op::And | Op::Or | Op::Ixa | Op::Sli | Op::Cmps => -1,
        Op::Equ | Op::Neq | Op::Les | Op::Leq | Op::Grt | Op::Geq => -1,
        Op::Str | Op::Fjp | Op::Ixj | Op::Pop | Op::Out | Op::Outs | Op::Pad | Op::Dispose | Op::Mkd | Op::Nocase => -1,
        Op::Sto | Op::New | Op::Mov | Op::Outw => -2,
        Op::Outr => -3,
        _ => 0,
    }
}
