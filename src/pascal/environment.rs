//! The address environment ρ: what each name means where it is used.

use std::collections::HashMap;
use std::sync::Arc;

use super::builtins::Builtin;
use super::constants::Constant;
use super::tree::Name;
use super::{Checked, unsupported};
use crate::pmachine::symbols::Variable;
use crate::pmachine::types::{Field, TypeId};
use crate::source::{Diagnostic, text};

#[derive(Clone, Debug)]
pub enum Meaning {
    Type(TypeId),
    Constant(Constant),
    /// Also a formal procedure.
    Variable(Variable, Protection),
    /// A field of the record whose address a `with` statement keeps in this variable.
    Field(Variable, Field, Protection),
    Procedure(ProcedureId),
    Builtin(Builtin),
}

/// Why a variable may not be changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protection {
    None,
    ConstParameter,
    Bound,
    LocalConstant,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ProcedureId(pub usize);

#[derive(Clone, Debug)]
pub struct Entry {
    pub meaning: Meaning,
    /// The nesting depth of its defining occurrence. Predeclared names have 0.
    pub depth: u32,
    spelling: Arc<str>,
    /// Where its declaration starts in the text.
    position: u32,
}

#[derive(Default)]
pub struct Environment {
    entries: HashMap<String, Vec<Entry>>,
    bound: Vec<String>,
    /// For each depth around the procedure being compiled, where that procedure starts. Later variables, types and
    /// constants of the block are hidden from it, while later procedures are not.
    pub horizons: Vec<u32>,
}

/// The state of an environment, to go back to.
#[derive(Clone, Copy)]
pub struct Mark(usize);

const UNSUPPORTED_NAMES: [(&[&str], &str); 4] = [
    (
        &["string", "ansistring", "shortstring", "copy", "pos", "concat", "str", "val", "setlength"],
        "`string` variables",
    ),
    (&["text", "textfile", "assign", "reset", "rewrite", "close", "get", "put"], "files"),
    (&["random", "randomize"], "random numbers"),
    (&["gotoxy", "textcolor", "textbackground", "delay", "keypressed"], "crt's routines other than clrscr and readkey"),
];

impl Environment {
    pub fn bind(&mut self, name: &Name, depth: u32, meaning: Meaning) -> Checked {
        let key = name.text.to_lowercase();
        let entries = self.entries.entry(key.clone()).or_default();
        if !matches!(meaning, Meaning::Field(..)) && entries.last().is_some_and(|other| other.depth == depth) {
            return Err(Diagnostic::new(name.span, format!("{} is declared twice", text::quoted(&name.text))));
        }
        entries.push(Entry { meaning, depth, spelling: name.text.clone(), position: name.span.start });
        self.bound.push(key);
        Ok(())
    }

    pub fn find(&self, name: &str) -> Option<&Entry> {
        let is_visible = |entry: &&Entry| {
            let horizon = self.horizons.get((entry.depth as usize).wrapping_sub(1));
            matches!(entry.meaning, Meaning::Procedure(_)) || horizon.is_none_or(|&horizon| entry.position <= horizon)
        };
        self.entries.get(&name.to_lowercase())?.iter().rev().find(is_visible)
    }

    pub fn look_up(&self, name: &Name) -> Checked<Entry> {
        self.find(&name.text).cloned().ok_or_else(|| {
            let key = name.text.to_lowercase();
            if let Some((_, feature)) = UNSUPPORTED_NAMES.iter().find(|(names, _)| names.contains(&key.as_str())) {
                return Diagnostic::new(name.span, unsupported(feature));
            }
            let is_later = self.entries.get(&key).is_some_and(|entries| !entries.is_empty());
            let names = self.entries.values().filter_map(|entries| entries.last()).map(|entry| &entry.spelling);
            let hint = if is_later {
                Some("it is declared only behind this procedure".to_owned())
            } else {
                text::suggestion(&name.text, names)
            };
            Diagnostic::new(name.span, format!("{} is not declared", text::quoted(&name.text))).note(hint)
        })
    }

    pub fn mark(&self) -> Mark {
        Mark(self.bound.len())
    }

    pub fn release(&mut self, mark: Mark) {
        for key in self.bound.drain(mark.0..) {
            self.entries.get_mut(&key).and_then(Vec::pop);
        }
    }
}
