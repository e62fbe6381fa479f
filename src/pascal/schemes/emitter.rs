//! Where the schemes put their instructions, and what the debugger is told about them.

use std::collections::{HashMap, HashSet};

use super::frame::Frame;
use super::jumps::Landings;
use crate::machine::assembler::{Assembler, Label};
use crate::machine::program::{Line, Program, Routine, RoutineKind};
use crate::machine::scopes::ScopeId;
use crate::pascal::errors::{Checked, check_cells};
use crate::pascal::mode::Mode;
use crate::pascal::typed::{Procedure, ProcedureId};
use crate::pmachine::cell::Kind;
use crate::pmachine::dialect::Dialect;
use crate::pmachine::instruction::Instruction;
use crate::pmachine::strictness::Strictness;
use crate::pmachine::symbols::{Check, Meaning, Storage, Symbol, Symbols, Variable};
use crate::pmachine::types::{TypeId, Types};
use crate::pmachine::{self, Code};
use crate::source::lexer::Lexicon;
use crate::source::{Diagnostic, Sources, Span};

pub struct Emitter<'a> {
    out: Assembler<Instruction>,
    symbols: Symbols,
    frame: Frame,
    entries: HashMap<ProcedureId, Entry>,
    landings: Landings,
    semantics: Semantics,
    strictness: Strictness,
    /// The first limit that was passed. From then on, schemes are skipped.
    excess: Option<Diagnostic>,
    sources: &'a Sources,
}

/// What the mode decides that the typed tree does not spell out.
pub struct Semantics {
    pub mode: Mode,
    /// The functions that may return without a result.
    pub discarded: HashSet<ProcedureId>,
}

/// What a caller needs of a declared procedure.
#[derive(Clone, Copy)]
pub struct Entry {
    pub label: Label,
    /// The parameters alone, for naming the cells of a frame that is not entered yet.
    pub parameters: ScopeId,
}

impl<'a> Emitter<'a> {
    /// Starts in the frame of `main`, at the nesting depth `st` and with its cells below `n_a` taken.
    pub fn new(main: Routine, st: u32, n_a: i64, types: Types, semantics: Semantics, sources: &'a Sources) -> Self {
        let mut out = Assembler::new(main);
        let frame = Frame::new(st, n_a, out.label());
        Self {
            out,
            symbols: Symbols { types, ..Symbols::default() },
            frame,
            entries: HashMap::new(),
            landings: Landings::default(),
            semantics,
            strictness: Strictness::new(n_a),
            excess: None,
            sources,
        }
    }

    pub fn finish(mut self, lexicon: &'static Lexicon) -> Checked<Code> {
        if let Some(excess) = self.excess {
            return Err(excess);
        }
        let mode = self.semantics.mode;
        self.symbols.strictness = (mode == Mode::Lecture).then_some(self.strictness);
        let mut assembly = self.out.finish();
        let labels = assembly.link(|index| format!("l{}", index + 1));
        let program = Program {
            manual: &pmachine::MANUAL,
            variant: "Pascal".to_owned(),
            mode: Some(mode.name()),
            sources: self.sources.clone(),
            lexicon,
            lines: assembly.lines,
            labels,
            routines: assembly.routines,
            derivations: assembly.derivations,
            uses_heap: pmachine::uses_heap(&assembly.code),
            uses_output: pmachine::uses_output(&assembly.code),
            warnings: Vec::new(),
        };
        Ok(Code::new(program, assembly.code, Dialect::Book, self.symbols))
    }

    pub fn semantics(&self) -> &Semantics {
        &self.semantics
    }

    /// Where the code differs from that of the `fpc` mode, for the messages of faults.
    pub fn strictness(&mut self) -> &mut Strictness {
        &mut self.strictness
    }

    pub fn landings(&mut self) -> &mut Landings {
        &mut self.landings
    }

    /// The address of the next instruction.
    pub fn address(&self) -> usize {
        self.out.address()
    }

    pub fn types(&self) -> &Types {
        &self.symbols.types
    }

    /// The type letter for a single value.
    pub fn kind(&self, of: TypeId) -> Kind {
        self.types().kind(of).unwrap_or(Kind::Any)
    }

    /// gr(t).
    pub fn size(&self, of: TypeId) -> i64 {
        self.types().size(of)
    }

    /// st - st': the static links between here and a defining occurrence.
    pub fn distance(&self, depth: u32) -> i32 {
        (self.frame.st() - depth) as i32
    }

    pub fn excerpt(&self, span: Span) -> String {
        self.sources.excerpt(span, 32)
    }

    pub fn frame(&mut self) -> &mut Frame {
        &mut self.frame
    }

    /// Records that what `emit` produces comes from this use of a scheme.
    pub fn scheme(&mut self, scheme: &'static str, rule: &'static str, span: Span, emit: impl FnOnce(&mut Self)) {
        self.begin_scheme(scheme, rule, span);
        if self.excess.is_none() {
            emit(self);
        }
        self.end_scheme();
    }

    /// For a scheme that hands something on to the next one, and so cannot be skipped.
    pub fn begin_scheme(&mut self, scheme: &'static str, rule: &'static str, span: Span) {
        self.keep_to(self.out.check_size(span));
        self.out.begin_scheme(scheme, rule, span, self.frame.st());
    }

    pub fn end_scheme(&mut self) {
        self.out.end_scheme();
    }

    fn keep_to(&mut self, limit: Checked) {
        if let Err(excess) = limit {
            self.excess.get_or_insert(excess);
        }
    }

    pub fn emit(&mut self, instruction: Instruction) -> &mut Line {
        self.frame.track(instruction);
        self.out.emit(instruction)
    }

    pub fn emit_to(&mut self, instruction: Instruction, label: Label) -> &mut Line {
        self.frame.track(instruction);
        self.out.emit_to(instruction, label)
    }

    /// Emits an instruction whose note is the text of `subject`.
    pub fn emit_about(&mut self, instruction: Instruction, subject: Span) {
        let subject = self.excerpt(subject);
        self.emit(instruction).about(&subject);
    }

    /// Emits an instruction that may refuse the value on top, and records what it checks for the fault's message.
    pub fn emit_check(&mut self, instruction: Instruction, check: Check, subject: Span) {
        self.symbols.checks.insert(self.out.address(), check);
        self.emit_about(instruction, subject);
    }

    /// Emits `mst` or `mstf`, and records the parameters of the frame that it begins.
    pub fn emit_mark(&mut self, instruction: Instruction, parameters: ScopeId) -> &mut Line {
        self.symbols.callees.insert(self.out.address(), parameters);
        self.emit(instruction)
    }

    /// Emits `new`, and records the type of its block.
    pub fn emit_allocation(&mut self, instruction: Instruction, of: TypeId) {
        self.symbols.allocations.insert(self.out.address(), of);
        let name = self.types().name(of);
        self.emit(instruction).about(&name);
    }

    /// Emits an instruction whose operand [`Self::patch`] fills in later, and returns its address.
    pub fn emit_unfinished(&mut self, instruction: Instruction) -> usize {
        let address = self.out.address();
        self.emit(instruction);
        address
    }

    pub fn patch(&mut self, address: usize, instruction: Instruction) {
        self.out.patch(address, instruction);
    }

    pub fn label(&mut self) -> Label {
        self.out.label()
    }

    pub fn place(&mut self, label: Label) {
        self.out.place(label);
    }

    /// A step by statements stops at the next instruction.
    pub fn start_here(&mut self) {
        self.out.start_here();
    }

    /// Adds an entry to the ρ that the debugger sees.
    pub fn bind(&mut self, symbol: Symbol) {
        self.out.scope = self.symbols.scopes.extend(self.out.scope, symbol);
    }

    /// Adds a name for cells that the schemes have taken for themselves.
    pub fn bind_own(&mut self, purpose: &str, meaning: Meaning) {
        self.bind(Symbol { name: purpose.into(), depth: self.frame.st(), meaning });
    }

    /// A ρ of nothing but these entries.
    pub fn scope_of(&mut self, symbols: impl IntoIterator<Item = Symbol>) -> ScopeId {
        let mut scope = ScopeId::default();
        for symbol in symbols {
            scope = self.symbols.scopes.extend(scope, symbol);
        }
        scope
    }

    /// Takes cells of the frame for what stands at `span`, and returns their relative address.
    pub fn reserve(&mut self, cells: i64, span: Span) -> i64 {
        let offset = self.frame.reserve(cells);
        self.keep_to(check_cells(self.frame.size(), span));
        offset
    }

    /// Takes cells for a value, and names them.
    pub fn temporary(&mut self, purpose: &str, of: TypeId, span: Span) -> i64 {
        let offset = self.reserve(self.size(of), span);
        self.bind_own(purpose, Meaning::Temporary(Variable { offset, of, storage: Storage::Direct }));
        offset
    }

    /// The cells that `emit` takes, and their names, end with it.
    pub fn with_temporaries(&mut self, emit: impl FnOnce(&mut Self)) {
        let mark = self.frame.mark();
        let scope = self.out.scope;
        emit(self);
        self.out.scope = scope;
        self.frame.release(mark);
    }

    /// Gives a procedure its label, so that it can be called before its code is there.
    pub fn announce(&mut self, procedure: &Procedure) {
        let symbols = procedure.formals.iter().map(|formal| Symbol {
            name: formal.name.text.clone(),
            depth: procedure.block.st,
            meaning: Meaning::Variable(formal.variable),
        });
        let entry = Entry { parameters: self.scope_of(symbols), label: self.label() };
        self.entries.insert(procedure.id, entry);
    }

    pub fn entry(&self, procedure: ProcedureId) -> Entry {
        self.entries[&procedure]
    }

    /// What `emit` produces is the code of `procedure`, and runs in its frame.
    pub fn inside(&mut self, procedure: &Procedure, emit: impl FnOnce(&mut Self)) {
        let Procedure { name, heading, block, .. } = procedure;
        let frame = Frame::new(block.st, block.n_a, self.label());
        let outer_frame = std::mem::replace(&mut self.frame, frame);
        let outer_scope = self.out.scope;
        let outer = self.out.begin_routine(name.text.to_string(), RoutineKind::Function, *heading, Some(block.st));
        emit(self);
        self.out.end_routine(outer);
        self.out.scope = outer_scope;
        self.frame = outer_frame;
    }
}
