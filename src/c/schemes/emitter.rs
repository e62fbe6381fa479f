//! Where the schemes put their instructions, and what the debugger is told about them.

use std::collections::HashMap;
use std::sync::Arc;

use crate::c::LEXICON;
use crate::c::errors::{Checked, check_cells};
use crate::c::typed::{Assumed, Function, FunctionId, Mark};
use crate::cma::instruction::{Exchange, Instruction, Op};
use crate::cma::symbols::Symbols;
use crate::cma::types::{INT, TypeId, Types};
use crate::cma::{Code, Convention, Parts, Source};
use crate::machine::assembler::{Assembler, Label};
use crate::machine::program::{Line, Routine, RoutineKind};
use crate::machine::scopes::ScopeId;
use crate::source::{Diagnostic, Sources, Span};

/// The name of the code that calls `main`, and of the frame that holds the globals.
const START: &str = "program";

pub struct Emitter<'a> {
    out: Assembler<Instruction>,
    symbols: Symbols,
    formats: Vec<Arc<[u8]>>,
    entries: HashMap<FunctionId, Label>,
    pub body: Body,
    /// The first limit that was passed. From then on, schemes are skipped.
    excess: Option<Diagnostic>,
    sources: &'a Sources,
}

/// What the schemes know about the function that they are in.
pub struct Body {
    pub result: TypeId,
    /// Where `break` and `continue` lead, innermost last.
    pub breaks: Vec<Label>,
    pub continues: Vec<Label>,
    marks: HashMap<Mark, Label>,
    /// The cells above FP now, and the most that there ever are.
    height: i64,
    deepest: i64,
}

impl Body {
    fn returning(result: TypeId) -> Self {
        Self { result, breaks: Vec::new(), continues: Vec::new(), marks: HashMap::new(), height: 0, deepest: 0 }
    }
}

impl<'a> Emitter<'a> {
    /// `start` is what the code before the first function is shown as.
    pub fn new(start: Span, symbols: Symbols, sources: &'a Sources) -> Self {
        let main = Routine { name: START.to_owned(), kind: RoutineKind::Main, entry: 0, span: start, depth: None };
        let mut out = Assembler::new(main);
        out.scope = symbols.file_scope;
        let body = Body::returning(INT);
        Self { out, symbols, formats: Vec::new(), entries: HashMap::new(), body, excess: None, sources }
    }

    /// A function that is only assumed gets an address of its own behind the code.
    pub fn finish(mut self, assumed: &[Assumed]) -> Checked<Code> {
        if let Some(excess) = self.excess {
            return Err(excess);
        }
        let behind = self.out.address() + 1..;
        for (function, address) in assumed.iter().zip(behind.clone()) {
            let entry = self.entry_of(function.id);
            self.out.place_at(entry, address);
        }
        let mut assembly = self.out.finish();
        let mut labels = assembly.link(letters);
        labels.extend(behind.zip(assumed).map(|(address, function)| (address, vec![function.label.clone()])));
        for function in &assembly.routines[1..] {
            labels.insert(function.entry, vec![format!("_{}", function.name)]);
        }
        Ok(Code::new(Parts {
            assembly,
            labels,
            formats: self.formats,
            convention: Convention::Tum,
            source: Source::C,
            symbols: self.symbols,
            sources: self.sources,
            lexicon: &LEXICON,
        }))
    }

    pub fn types(&self) -> &Types {
        &self.symbols.types
    }

    /// The cells that a value of this type takes on the stack.
    pub fn cells(&self, of: TypeId) -> i64 {
        self.types().cells(of)
    }

    pub fn excerpt(&self, span: Span) -> String {
        self.sources.excerpt(span, 32)
    }

    /// Records that what `emit` produces comes from this use of a scheme.
    pub fn scheme(&mut self, scheme: &'static str, rule: &'static str, span: Span, emit: impl FnOnce(&mut Self)) {
        if let Err(excess) = self.out.check_size(span).and(check_cells(self.body.deepest, span)) {
            self.excess.get_or_insert(excess);
        }
        self.out.begin_scheme(scheme, rule, span, 0);
        if self.excess.is_none() {
            emit(self);
        }
        self.out.end_scheme();
    }

    pub fn emit(&mut self, instruction: Instruction) -> &mut Line {
        self.track(instruction);
        self.out.emit(instruction)
    }

    pub fn emit_to(&mut self, instruction: Instruction, label: Label) -> &mut Line {
        self.track(instruction);
        self.out.emit_to(instruction, label)
    }

    fn track(&mut self, instruction: Instruction) {
        let Exchange { takes, leaves } = instruction.exchange();
        self.body.height += leaves - takes;
        self.body.deepest = self.body.deepest.max(self.body.height);
        if self.symbols.frames.is_empty() {
            self.symbols.deepest_outside = self.body.deepest;
        }
    }

    /// The next instruction is reached by a jump only, which finds this many cells more than the last one left.
    pub fn correct_height(&mut self, cells: i64) {
        self.body.height += cells;
    }

    /// Emits an instruction whose note is the text of `subject`.
    pub fn emit_about(&mut self, instruction: Instruction, subject: Span) {
        let subject = self.excerpt(subject);
        self.emit(instruction).about(&subject);
    }

    /// Emits `call`, and records the cells below the links that belong to the new frame.
    pub fn emit_call(&mut self, argument_cells: i64, callee: Span) {
        self.symbols.argument_cells.insert(self.out.address(), argument_cells);
        self.emit_about(Op::Call.bare(), callee);
    }

    /// Emits `new`, and records the type of its block's elements.
    pub fn emit_new(&mut self, element: Option<TypeId>) {
        self.symbols.allocations.extend(element.map(|of| (self.out.address(), of)));
        self.emit(Op::New.bare()).note = element.map(|of| self.symbols.types.name(of).into());
    }

    pub fn emit_printf(&mut self, format: &Arc<[u8]>, arguments: usize) {
        self.emit(Op::Printf.with(self.formats.len() as i64).cells(arguments as i64));
        self.formats.push(Arc::clone(format));
    }

    /// `enter q` and what `emit` produces, where q is the most cells that this pushes.
    pub fn entered(&mut self, emit: impl FnOnce(&mut Self)) {
        let enter = self.out.address();
        self.emit(Op::Enter.bare());
        emit(self);
        self.out.patch(enter, Op::Enter.with(self.body.deepest));
    }

    pub fn label(&mut self) -> Label {
        self.out.label()
    }

    pub fn place(&mut self, label: Label) {
        self.out.place(label);
    }

    pub fn label_of(&mut self, mark: Mark) -> Label {
        *self.body.marks.entry(mark).or_insert_with(|| self.out.label())
    }

    pub fn entry_of(&mut self, function: FunctionId) -> Label {
        *self.entries.entry(function).or_insert_with(|| self.out.label())
    }

    /// A step by statements stops at the next instruction.
    pub fn start_here(&mut self) {
        self.out.start_here();
    }

    /// Sets the ρ that the debugger sees, and returns the one before.
    pub fn set_scope(&mut self, scope: ScopeId) -> ScopeId {
        std::mem::replace(&mut self.out.scope, scope)
    }

    /// What `emit` produces is the code of `function`, and runs in its frame.
    pub fn inside(&mut self, function: &Function, emit: impl FnOnce(&mut Self)) {
        let entry = self.entry_of(function.id);
        self.place(entry);
        self.body = Body::returning(function.frame.result);
        self.symbols.frames.insert(self.out.address(), function.frame.clone());
        self.set_scope(function.first_scope);
        let name = function.name.text.to_string();
        let outer = self.out.begin_routine(name, RoutineKind::Function, function.heading, None);
        emit(self);
        self.out.end_routine(outer);
    }
}

/// `A` to `Z`, then `A1` to `Z1`, and so on.
fn letters(index: usize) -> String {
    let letter = char::from(b'A' + (index % 26) as u8);
    if index < 26 { letter.to_string() } else { format!("{letter}{}", index / 26) }
}
