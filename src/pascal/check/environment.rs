//! The address environment ρ: what each name means where it is used.

use std::cell::Cell;
use std::collections::HashMap;
use std::sync::Arc;

use super::builtins::{BuiltinFunction, BuiltinProcedure};
use super::constants::Constant;
use super::{builtins, left_out};
use crate::pascal::errors::{Checked, unsupported};
use crate::pascal::mode::Mode;
use crate::pascal::tree::{Name, Unit};
use crate::pascal::typed::{OpenRecord, ProcedureId};
use crate::pmachine::symbols::{self, Variable};
use crate::pmachine::types::{Field, TypeId};
use crate::source::{Diagnostic, Span, text};

pub struct Environment {
    entries: HashMap<String, Vec<Entry>>,
    bound: Vec<String>,
    /// For each depth around the procedure being checked, where that procedure starts. Later variables, types and
    /// constants of the block are hidden from it, while later procedures are not. In the `fpc` mode, those count only
    /// if the name has no other meaning.
    horizons: Vec<u32>,
    mode: Mode,
    units: Vec<Unit>,
    saw_free_pascal: Cell<bool>,
}

#[derive(Clone)]
pub struct Entry {
    pub meaning: Meaning,
    /// The nesting depth of its defining occurrence. Predeclared names have 0.
    pub depth: u32,
    spelling: Arc<str>,
    /// Where its declaration starts in the text.
    position: u32,
    origin: Origin,
}

/// Whether the use of a name shows that a program is written for Free Pascal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Common,
    FreePascal,
}

#[derive(Clone)]
pub enum Meaning {
    Type(TypeId),
    Constant(Constant),
    /// Also a formal procedure.
    Variable(Variable, Protection),
    /// A local typed constant that lies in the main program's frame.
    Static(Variable),
    /// A field of the record of a `with` statement.
    Field(OpenRecord, Field, Protection),
    Procedure(ProcedureId),
    BuiltinProcedure(BuiltinProcedure),
    BuiltinFunction(BuiltinFunction),
}

/// Why a variable may not be changed.
#[derive(Clone, Copy)]
pub enum Protection {
    None,
    ConstParameter,
    Bound,
    LocalConstant,
    /// Its bare name is a call.
    FormalProcedure,
}

/// The state of an environment, to go back to.
#[derive(Clone, Copy)]
pub struct Mark {
    bound: usize,
    horizons: usize,
}

impl Meaning {
    /// `None` for what the debugger does not show.
    pub fn for_debugger(&self) -> Option<symbols::Meaning> {
        match self {
            Self::Variable(variable, _) => Some(symbols::Meaning::Variable(*variable)),
            Self::Constant(constant) => constant.cell().map(symbols::Meaning::Constant),
            Self::Procedure(_) => Some(symbols::Meaning::Procedure),
            Self::Static(_)
            | Self::Type(_)
            | Self::Field(..)
            | Self::BuiltinProcedure(_)
            | Self::BuiltinFunction(_) => None,
        }
    }
}

impl Environment {
    pub fn new(mode: Mode, units: Vec<Unit>) -> Self {
        Self {
            entries: HashMap::new(),
            bound: Vec::new(),
            horizons: Vec::new(),
            mode,
            units,
            saw_free_pascal: Cell::default(),
        }
    }

    pub fn predeclare(&mut self, name: &str, origin: Origin, meaning: Meaning) -> Checked {
        self.add(&Name { text: name.into(), span: Span::default() }, 0, meaning, origin)
    }

    pub fn bind(&mut self, name: &Name, depth: u32, meaning: Meaning) -> Checked {
        self.add(name, depth, meaning, Origin::Common)
    }

    fn add(&mut self, name: &Name, depth: u32, meaning: Meaning, origin: Origin) -> Checked {
        let key = name.text.to_lowercase();
        let entries = self.entries.entry(key.clone()).or_default();
        let may_hide = matches!(meaning, Meaning::Field(..));
        if let Some(other) = entries.last().filter(|other| !may_hide && other.depth == depth) {
            let is_overloaded = matches!((&other.meaning, &meaning), (Meaning::Procedure(_), Meaning::Procedure(_)));
            return Err(name
                .error("is declared twice")
                .note(is_overloaded.then(|| unsupported("overloaded procedures"))));
        }
        entries.push(Entry { meaning, depth, spelling: name.text.clone(), position: name.span.start, origin });
        self.bound.push(key);
        Ok(())
    }

    pub fn find(&self, name: &str) -> Option<&Entry> {
        let entries = self.entries.get(&name.to_lowercase())?;
        let is_procedure = |entry: &Entry| matches!(entry.meaning, Meaning::Procedure(_));
        let is_visible = |entry: &&Entry| self.is_earlier(entry) || (self.mode == Mode::Lecture && is_procedure(entry));
        entries.iter().rev().find(is_visible).or_else(|| entries.iter().rev().find(|entry| is_procedure(entry)))
    }

    /// Records that the program has something that only Free Pascal has.
    pub fn note_free_pascal(&self) {
        self.saw_free_pascal.set(true);
    }

    pub fn saw_free_pascal(&self) -> bool {
        self.saw_free_pascal.get()
    }

    pub fn meaning(&self, name: &str) -> Option<&Meaning> {
        self.find(name).map(|entry| &entry.meaning)
    }

    pub fn look_up(&self, name: &Name) -> Checked<Entry> {
        let entry = self.find(&name.text).ok_or_else(|| self.undeclared(name))?;
        if entry.origin == Origin::FreePascal {
            self.note_free_pascal();
        }
        Ok(entry.clone())
    }

    pub fn mark(&self) -> Mark {
        Mark { bound: self.bound.len(), horizons: self.horizons.len() }
    }

    /// Goes into the procedure whose definition has this name, until the next [`Self::release`].
    pub fn enter_procedure(&mut self, name: &Name) {
        self.horizons.push(name.span.start);
    }

    pub fn release(&mut self, mark: Mark) {
        self.horizons.truncate(mark.horizons);
        for key in self.bound.drain(mark.bound..) {
            self.entries.get_mut(&key).and_then(Vec::pop);
        }
    }

    fn is_earlier(&self, entry: &Entry) -> bool {
        let horizon = entry.depth.checked_sub(1).and_then(|outer| self.horizons.get(outer as usize));
        horizon.is_none_or(|&horizon| entry.position <= horizon)
    }

    fn undeclared(&self, name: &Name) -> Diagnostic {
        let key = name.text.to_lowercase();
        if self.entries.get(&key).is_some_and(|entries| !entries.is_empty()) {
            return name.error("is not declared").note("it is declared only behind this procedure".to_owned());
        }
        if let Some(message) = left_out::message(&key) {
            return Diagnostic::new(name.span, message);
        }
        if let Some(unit) = builtins::unit_of(&key) {
            let unit = unit.name();
            return name.error("is not declared").note(format!("the unit {unit} has it: `uses {unit};`"));
        }
        let innermost = self.entries.values().filter_map(|entries| entries.last());
        let suggestion = text::suggestion(&name.text, innermost.map(|entry| &entry.spelling));
        let is_partial = |unit: &&Unit| !matches!(unit, Unit::System | Unit::Crt);
        let units: Vec<&str> = self.units.iter().filter(is_partial).map(|unit| unit.name()).collect();
        if units.is_empty() {
            return name.error("is not declared").note(suggestion);
        }
        let units = units.join(" or ");
        name.error(&format!("is unknown: it has no declaration here, and if it comes from {units}, it is unsupported"))
            .note(suggestion)
    }
}
