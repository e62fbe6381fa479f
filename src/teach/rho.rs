//! Address environments as the board has them.

use std::collections::HashSet;

use crate::machine::Machine;
use crate::machine::scopes::ScopeId;

/// Of a larger environment, only the innermost entries are written.
const MOST_ENTRIES: usize = 200;

/// `a ↦ (L,1)` for each name that is not hidden, the oldest first.
pub fn entries(machine: &dyn Machine, scope: ScopeId) -> Vec<String> {
    let mut seen = HashSet::new();
    let mut visible = machine.environment(scope).filter(|entry| seen.insert(entry.name));
    let mut entries: Vec<String> =
        visible.by_ref().take(MOST_ENTRIES).map(|entry| format!("{} ↦ {}", entry.name, entry.address)).collect();
    entries.extend(visible.next().map(|_| "…".to_owned()));
    entries.reverse();
    entries
}

pub fn written(entries: &[String]) -> String {
    if entries.is_empty() { "∅".to_owned() } else { format!("{{{}}}", entries.join(", ")) }
}

/// What `inner` adds to `outer`, unless it has lost a name.
pub fn added(outer: &[String], inner: &[String]) -> Option<Vec<String>> {
    let name = |entry: &String| entry.split(' ').next().map(str::to_owned);
    let names: HashSet<_> = inner.iter().map(name).collect();
    let added: Vec<String> = inner.iter().filter(|entry| !outer.contains(entry)).cloned().collect();
    (added.len() < inner.len() && outer.iter().all(|entry| names.contains(&name(entry)))).then_some(added)
}
