//! From the syntax tree to the typed tree: names are resolved and given their addresses, constants are folded, and
//! conversions and range checks are put in. Every error in a program that parses is found here, but for its size.
//!
//! The rules are methods of [`Checker`], a file for each part of the language. What they build on knows nothing of it:
//! `environment`, `frame`, `headings`, `builtins`, `predeclared`, `constants` and `compatibility`.

mod arrays;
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
mod frame;
mod headings;
mod places;
mod predeclared;
mod specs;
mod standard_functions;
mod standard_procedures;
mod statements;
pub mod term;
mod text_io;
mod variables;

use super::errors::Checked;
use super::tree::{self, Name};
use super::typed::Program;
use crate::pmachine::types::{TypeId, Types};
use crate::source::{Sources, Span};
use environment::{Environment, Meaning};
use frame::Frame;
use headings::Headings;

/// Checks a whole program, which was parsed from `sources`.
pub fn program(program: tree::Program, sources: &Sources) -> Checked<Program> {
    let mut checker = Checker::new(sources)?;
    let block = checker.block(&program.block)?;
    Ok(Program { name: program.name, heading: program.heading, block, types: checker.types })
}

struct Checker<'a> {
    types: Types,
    names: Environment,
    headings: Headings<'a>,
    frame: Frame,
    /// The frames around `frame`, outermost first.
    outer: Vec<Frame>,
    pointers_to_aim: Vec<PendingPointer>,
    /// The file asks for a Free Pascal mode, in which a function's bare name is its result.
    is_free_pascal: bool,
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
    fn new(sources: &'a Sources) -> Checked<Self> {
        let mut types = Types::default();
        let names = predeclared::environment(&mut types)?;
        Ok(Self {
            types,
            names,
            headings: Headings::default(),
            frame: Frame::new(None, 1),
            outer: Vec::new(),
            pointers_to_aim: Vec::new(),
            is_free_pascal: asks_for_free_pascal(&sources.main().text),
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

fn asks_for_free_pascal(text: &str) -> bool {
    let text = text.to_ascii_lowercase();
    ["{$mode objfpc", "{$mode fpc", "{$mode delphi"].iter().any(|mode| text.contains(mode))
}
