//! Collects a compiler's instructions together with their labels, spans, scopes and schemes.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Display;
use std::sync::Arc;

use super::program::{Derivation, Line, Routine, RoutineKind};
use super::scopes::ScopeId;
use crate::source::{Diagnostic, Span, text};

/// The schemes can need code quadratic in the source, so its size has a limit of its own.
const MAX_INSTRUCTIONS: usize = 10_000_000;

/// An instruction whose last operand may be a code address.
pub trait Jumps: Display {
    fn set_target(&mut self, address: usize);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(usize);

/// Finished code. `lines` and `code` run in step.
pub struct Assembly<I> {
    pub code: Vec<I>,
    pub lines: Vec<Line>,
    pub routines: Vec<Routine>,
    pub derivations: Vec<Derivation>,
}

pub struct Assembler<I> {
    assembly: Assembly<I>,
    placed: Vec<usize>,
    routine: u32,
    derivation: Option<u32>,
    starting: bool,
    /// The names in scope for the instructions to come.
    pub scope: ScopeId,
}

/// Goes back to the routine around the one that was begun.
#[must_use]
pub struct OuterRoutine(u32);

impl<I: Jumps> Assembler<I> {
    pub fn new(main: Routine) -> Self {
        let assembly = Assembly { code: Vec::new(), lines: Vec::new(), routines: vec![main], derivations: Vec::new() };
        Self { assembly, placed: Vec::new(), routine: 0, derivation: None, starting: false, scope: ScopeId::default() }
    }

    pub fn address(&self) -> usize {
        self.assembly.code.len()
    }

    /// The result lets the caller add what it knows about the instruction.
    pub fn emit(&mut self, instruction: I) -> &mut Line {
        let Assembly { code, lines, derivations, .. } = &mut self.assembly;
        let span = self.derivation.map_or(Span::default(), |index| derivations[index as usize].span);
        let starts = std::mem::take(&mut self.starting);
        let routine = self.routine;
        let derivation = self.derivation;
        let scope = self.scope;
        code.push(instruction);
        lines.push(Line { span, routine, derivation, scope, starts, ..Line::default() });
        &mut lines[code.len() - 1]
    }

    pub fn emit_to(&mut self, instruction: I, label: Label) -> &mut Line {
        let line = self.emit(instruction);
        // Until `finish`, a target is the label's number.
        line.target = Some(label.0);
        line
    }

    pub fn patch(&mut self, address: usize, instruction: I) {
        self.assembly.code[address] = instruction;
    }

    pub fn label(&mut self) -> Label {
        self.placed.push(0);
        Label(self.placed.len() - 1)
    }

    pub fn place(&mut self, label: Label) {
        self.place_at(label, self.address());
    }

    pub fn place_at(&mut self, label: Label, address: usize) {
        self.placed[label.0] = address;
    }

    /// The next instruction starts a statement or sub-expression.
    pub fn start_here(&mut self) {
        self.starting = true;
    }

    /// Instructions belong to this use of a scheme until [`Self::end_scheme`].
    pub fn begin_scheme(
        &mut self,
        scheme: &'static str,
        rule: &'static str,
        span: Span,
        level: u32,
    ) -> &mut Derivation {
        let derivations = &mut self.assembly.derivations;
        let index = derivations.len();
        let parent = self.derivation.replace(index as u32);
        derivations.push(Derivation { parent, scheme, rule, span, scope: self.scope, level, optimisation: None });
        &mut derivations[index]
    }

    pub fn end_scheme(&mut self) {
        self.derivation = self.derivation.and_then(|index| self.assembly.derivations[index as usize].parent);
    }

    /// Credits the current scheme and the instruction at `address` to an optimisation.
    pub fn credit(&mut self, address: usize, optimisation: &'static str) {
        if let Some(index) = self.derivation {
            self.assembly.derivations[index as usize].optimisation.get_or_insert(optimisation);
        }
        if let Some(line) = self.assembly.lines.get_mut(address) {
            line.optimisation.get_or_insert(optimisation);
        }
    }

    pub fn begin_routine(&mut self, name: String, kind: RoutineKind, span: Span, depth: Option<u32>) -> OuterRoutine {
        let routine = Routine { name, kind, entry: self.address(), span, depth };
        self.assembly.routines.push(routine);
        OuterRoutine(std::mem::replace(&mut self.routine, self.assembly.routines.len() as u32 - 1))
    }

    pub fn end_routine(&mut self, outer: OuterRoutine) {
        self.routine = outer.0;
    }

    pub fn check_size(&self, span: Span) -> Result<(), Diagnostic> {
        match self.address() > MAX_INSTRUCTIONS {
            true => Err(Diagnostic::new(span, "the program is too large: its code passes 10,000,000 instructions")),
            false => Ok(()),
        }
    }

    /// Targets become addresses. [`Assembly::link`] is still to come, so that code can be moved first.
    pub fn finish(mut self) -> Assembly<I> {
        for target in self.assembly.lines.iter_mut().filter_map(|line| line.target.as_mut()) {
            *target = self.placed[*target];
        }
        self.assembly
    }
}

impl<I: Jumps> Assembly<I> {
    /// Writes the targets into the instructions, and names them: a function's entry after the function, the others by
    /// `name_of` their place in order.
    pub fn link(&mut self, name_of: fn(usize) -> String) -> BTreeMap<usize, Vec<String>> {
        let mut labels = BTreeMap::new();
        for (instruction, line) in self.code.iter_mut().zip(&mut self.lines) {
            if let Some(target) = line.target {
                instruction.set_target(target);
                labels.insert(target, Vec::new());
            }
            line.text = instruction.to_string();
        }
        let mut taken = HashSet::new();
        let is_name =
            |name: &str| name.len() <= 40 && name.chars().all(|next| next.is_alphanumeric() || "_'".contains(next));
        for routine in
            self.routines.iter().filter(|routine| routine.kind == RoutineKind::Function && is_name(&routine.name))
        {
            let mut name = routine.name.clone();
            while !taken.insert(name.clone()) {
                name = format!("{name}_{}", routine.entry);
            }
            labels.insert(routine.entry, vec![name]);
        }
        let mut fresh = (0..).map(name_of).filter(|name| !taken.contains(name));
        for names in labels.values_mut().filter(|names| names.is_empty()) {
            names.extend(fresh.next());
        }
        labels
    }
}

impl Line {
    pub fn about(&mut self, name: &str) -> &mut Self {
        self.note = Some(Arc::from(text::clip(name, 60)));
        self
    }
}
