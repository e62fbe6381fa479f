//! The frame of a function or closure, as its code lays it out.

use std::collections::{BTreeMap, HashSet};

use super::instruction::Op;
use super::{Address, Code};
use crate::machine::program::RoutineKind;
use crate::machine::view::{Layout, Slot};

impl Code {
    /// `body` has the addresses of one routine.
    pub(super) fn layout(&self, body: &[usize]) -> Layout {
        let mut locals: BTreeMap<i32, Vec<&str>> = BTreeMap::new();
        let mut globals = BTreeMap::new();
        let mut seen = HashSet::new();
        for &address in body {
            // Environments share their older entries, so the walk ends at the first that was seen.
            let entries = self.scopes.entries(self.program.lines[address].scope);
            for variable in entries.take_while(|&variable| seen.insert(std::ptr::from_ref(variable))) {
                match variable.address {
                    Address::Local(i) if locals.get(&i).is_some_and(|names| names.contains(&&*variable.name)) => {}
                    Address::Local(i) => locals.entry(i).or_default().push(&variable.name),
                    Address::Global(j) => _ = globals.insert(j, &*variable.name),
                    Address::Absolute(_) => {}
                }
            }
        }
        let first = self.instructions[body[0]];
        let parameters = if first.op == Op::Targ { first.operand } else { 0 };
        let mut slots = Vec::new();
        if self.program.routine_at(body[0]).is_some_and(|routine| routine.kind != RoutineKind::Main) {
            let links = [("FP-2", "saved GP"), ("FP-1", "saved FP"), ("FP", "return address")];
            slots.extend(links.map(|(address, name)| Slot::new(address, name, "organisational cell")));
        }
        for (i, names) in locals {
            let remark =
                if i <= 0 && parameters > 0 { format!("parameter {}", 1 - i) } else { "local variable".to_owned() };
            slots.push(Slot::new(Address::Local(i), names.join(" or "), remark));
        }
        slots.extend(
            globals
                .into_iter()
                .map(|(j, name)| Slot::new(Address::Global(j), name, "free variable, in the global vector")),
        );
        let deepest = body.iter().filter_map(|&address| self.program.lines[address].sd).max().unwrap_or(0);
        Layout { slots, remark_title: "kind", deepest: format!("sd = {deepest}") }
    }
}
