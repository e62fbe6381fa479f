//! The variables that a frame can name.

use std::collections::HashSet;

use crate::machine::Machine;
use crate::machine::view::Operand;

/// A list of variables ends after this many.
const MOST: usize = 200;

/// A name with what it means now.
pub struct Variable {
    pub name: String,
    /// `None` if it has none here.
    pub value: Option<Operand>,
}

/// The frame's own variables first, and within a frame in the order of their declaration.
pub fn in_scope(machine: &dyn Machine, frame: usize) -> Vec<Variable> {
    let scope = machine.program().scope_at(machine.frame(frame).pc);
    let mut seen = HashSet::new();
    let visible = machine.environment(scope).filter(|entry| seen.insert(entry.name) && entry.is_variable);
    let mut resolved: Vec<_> =
        visible.take(MOST).map(|entry| (entry.name, machine.resolve(frame, entry.name))).collect();
    resolved.reverse();
    resolved.sort_by_key(|(_, resolution)| std::cmp::Reverse(resolution.as_ref().and_then(|found| found.owner)));
    let variables = resolved.into_iter();
    variables.map(|(name, found)| Variable { name: name.to_owned(), value: found.map(|found| found.operand) }).collect()
}
