//! From the syntax tree to the typed tree: names are resolved and given their addresses, constants are folded, and
//! conversions and range checks are put in. Every error in a program that parses is found here, but for its size.
//!
//! The rules are methods of [`Checker`], a file for each part of the language. What they build on knows nothing of it:
//! `environment`, `frame`, `headings`, `labels`, `builtins`, `predeclared`, `left_out`, `constants` and
//! `compatibility`.

mod arrays;
mod assignments;
mod blocks;
mod builtins;
mod calls;
mod case;
mod compatibility;
mod constants;
mod conversions;
mod definitions;
mod environment;
mod expressions;
mod for_in;
mod format;
mod frame;
mod headings;
mod labels;
mod left_out;
mod library;
mod open_arrays;
mod operators;
mod places;
mod predeclared;
mod procedure_values;
mod records;
mod sets;
mod specs;
mod standard_functions;
mod standard_procedures;
mod statements;
mod string_procedures;
mod strings;
pub mod term;
mod text_io;
mod variables;

use std::collections::HashSet;

use super::errors::Checked;
use super::mode::{Directives, Mode};
use super::parser::Reading;
use super::tree::{Name, Unit};
use super::typed::{Program, Variables};
use crate::pmachine::types::{TypeId, Types};
use crate::source::{Sources, Span};
use environment::{Environment, Meaning};
use frame::Frame;
use headings::Headings;
use labels::Labels;

/// Checks a whole program, which was parsed from `sources`.
///
/// Without a `mode`, it is `fpc` if the program has something that only Free Pascal has, or is correct only then.
pub fn program(reading: &Reading, sources: &Sources, mode: Option<Mode>) -> Checked<Program> {
    if let Some(mode) = mode.or(reading.is_free_pascal.then_some(Mode::Fpc)) {
        return attempt(reading, sources, mode)?.outcome;
    }
    let lecture = attempt(reading, sources, Mode::Lecture)?;
    if lecture.outcome.is_ok() && !lecture.saw_free_pascal {
        return lecture.outcome;
    }
    let fpc = attempt(reading, sources, Mode::Fpc)?;
    let is_meant = fpc.outcome.is_ok() || fpc.saw_free_pascal || lecture.saw_free_pascal;
    if is_meant { fpc.outcome } else { lecture.outcome }
}

struct Attempt {
    outcome: Checked<Program>,
    saw_free_pascal: bool,
}

fn attempt(reading: &Reading, sources: &Sources, mode: Mode) -> Checked<Attempt> {
    let written = &reading.program;
    let mut checker = Checker::new(mode, reading.directives, &written.units, sources)?;
    let block = checker.block(&written.block);
    let saw_free_pascal = checker.names.saw_free_pascal();
    let outcome = block.map(|mut block| {
        block.variables.append(&mut checker.statics);
        let discarded = checker.headings.discarded();
        Program { name: written.name.clone(), heading: written.heading, block, types: checker.types, mode, discarded }
    });
    Ok(Attempt { outcome, saw_free_pascal })
}

struct Checker<'a> {
    types: Types,
    names: Environment,
    headings: Headings<'a>,
    labels: Labels,
    frame: Frame,
    /// The frames around `frame`, outermost first.
    outer: Vec<Frame>,
    pointers_to_aim: Vec<PendingPointer>,
    /// The dynamic array types that were written `array of`, and so start at 0.
    open_arrays: HashSet<TypeId>,
    /// Local typed constants, which lie in the main program's frame.
    statics: Vec<Variables>,
    mode: Mode,
    directives: Directives,
    evaluation: Evaluation,
    sources: &'a Sources,
}

/// A pointer type whose target is not looked up yet.
struct PendingPointer {
    pointer: TypeId,
    target: Name,
}

/// Whether the expression at hand becomes code. If not, the arguments of the calls in it do not matter.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Evaluation {
    AtRunTime,
    Never,
}

impl<'a> Checker<'a> {
    /// Starts in the main program, with the predeclared names.
    fn new(mode: Mode, directives: Directives, units: &[Unit], sources: &'a Sources) -> Checked<Self> {
        let mut types = Types::default();
        let names = predeclared::environment(&mut types, mode, directives, units)?;
        Ok(Self {
            types,
            names,
            headings: Headings::default(),
            labels: Labels::default(),
            frame: Frame::new(None, 1),
            outer: Vec::new(),
            pointers_to_aim: Vec::new(),
            open_arrays: HashSet::new(),
            statics: Vec::new(),
            mode,
            directives,
            evaluation: Evaluation::AtRunTime,
            sources,
        })
    }

    /// Binds a name in the current block, for the checker and for the debugger.
    fn declare(&mut self, name: &Name, meaning: Meaning) -> Checked {
        if let Some(shown) = meaning.for_debugger() {
            self.frame.show(name.text.clone(), shown);
        }
        self.names.bind(name, self.frame.st(), meaning)
    }

    fn quoted_excerpt(&self, span: Span) -> String {
        crate::source::text::quoted(&self.sources.excerpt(span, 32))
    }
}
