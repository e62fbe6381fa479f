//! The address environment ρ: what each name means where it is used.

use std::collections::HashMap;
use std::sync::Arc;

use super::builtins::{BuiltinFunction, BuiltinProcedure};
use super::constants::Constant;
use crate::pascal::errors::{Checked, unsupported};
use crate::pascal::tree::Name;
use crate::pascal::typed::{OpenRecord, ProcedureId};
use crate::pmachine::symbols::{self, Variable};
use crate::pmachine::types::{Field, TypeId};
use crate::source::{Diagnostic, text};

#[derive(Default)]
pub struct Environment {
    entries: HashMap<String, Vec<Entry>>,
    bound: Vec<String>,
    /// For each depth around the procedure being checked, where that procedure starts. Later variables, types and
    /// constants of the block are hidden from it, while later procedures are not.
    horizons: Vec<u32>,
}

#[derive(Clone)]
pub struct Entry {
    pub meaning: Meaning,
    /// The nesting depth of its defining occurrence. Predeclared names have 0.
    pub depth: u32,
    spelling: Arc<str>,
    /// Where its declaration starts in the text.
    position: u32,
}

#[derive(Clone)]
pub enum Meaning {
    Type(TypeId),
    Constant(Constant),
    /// Also a formal procedure.
    Variable(Variable, Protection),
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
            Self::Type(_) | Self::Field(..) | Self::BuiltinProcedure(_) | Self::BuiltinFunction(_) => None,
        }
    }
}

impl Environment {
    pub fn bind(&mut self, name: &Name, depth: u32, meaning: Meaning) -> Checked {
        let key = name.text.to_lowercase();
        let entries = self.entries.entry(key.clone()).or_default();
        let may_hide = matches!(meaning, Meaning::Field(..));
        if !may_hide && entries.last().is_some_and(|other| other.depth == depth) {
            return Err(name.error("is declared twice"));
        }
        entries.push(Entry { meaning, depth, spelling: name.text.clone(), position: name.span.start });
        self.bound.push(key);
        Ok(())
    }

    pub fn find(&self, name: &str) -> Option<&Entry> {
        self.entries.get(&name.to_lowercase())?.iter().rev().find(|entry| self.is_visible(entry))
    }

    pub fn meaning(&self, name: &str) -> Option<&Meaning> {
        self.find(name).map(|entry| &entry.meaning)
    }

    pub fn look_up(&self, name: &Name) -> Checked<Entry> {
        self.find(&name.text).cloned().ok_or_else(|| self.undeclared(name))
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

    fn is_visible(&self, entry: &Entry) -> bool {
        let horizon = entry.depth.checked_sub(1).and_then(|outer| self.horizons.get(outer as usize));
        matches!(entry.meaning, Meaning::Procedure(_)) || horizon.is_none_or(|&horizon| entry.position <= horizon)
    }

    fn undeclared(&self, name: &Name) -> Diagnostic {
        let key = name.text.to_lowercase();
        if let Some(feature) = unsupported_feature(&key) {
            return Diagnostic::new(name.span, unsupported(feature));
        }
        let is_later = self.entries.get(&key).is_some_and(|entries| !entries.is_empty());
        let hint = if is_later {
            Some("it is declared only behind this procedure".to_owned())
        } else {
            let innermost = self.entries.values().filter_map(|entries| entries.last());
            text::suggestion(&name.text, innermost.map(|entry| &entry.spelling))
        };
        name.error("is not declared").note(hint)
    }
}

/// The part of Free Pascal that predeclares this name.
fn unsupported_feature(name: &str) -> Option<&'static str> {
    match name {
        "string" | "ansistring" | "shortstring" => Some("`string` variables"),
        "copy" | "pos" | "concat" | "str" | "val" | "setlength" => Some("`string` variables"),
        "text" | "textfile" | "assign" | "reset" | "rewrite" | "close" | "get" | "put" => Some("files"),
        "random" | "randomize" => Some("random numbers"),
        "gotoxy" | "textcolor" | "textbackground" | "delay" | "keypressed" => {
            Some("crt's routines other than clrscr and readkey")
        }
        _ => None,
    }
}
