//! A function's frame as the compiler has planned it, for `compile --environments`.

use super::code::Code;
use super::functions::SAVED_EP;
use super::instruction::Op;
use super::names::LINK_NAMES;
use super::symbols::FramePlan;
use super::types::{TypeId, VOID};
use crate::machine::view::{Layout, Slot};
use crate::source::text::count;

/// Cells with one purpose.
struct Row<'a> {
    first: i64,
    name: &'a str,
    of: Option<TypeId>,
}

impl Code {
    /// Outside the functions, the cells are the globals.
    pub(super) fn layout(&self, body: &[usize]) -> Layout {
        let plan = self.symbols.frames.get(&body[0]);
        let variables = plan.map_or(&self.symbols.globals, |plan| &plan.variables);
        let mut rows: Vec<Row<'_>> = variables
            .iter()
            .map(|variable| Row { first: variable.address.number(), name: &variable.name, of: Some(variable.of) })
            .collect();
        rows.extend(plan.into_iter().flat_map(|plan| self.organisation(plan)));
        rows.sort_by_key(|row| row.first);
        let first = self.instructions[body[0]];
        let deepest = match first.op {
            Op::Enter => format!("{}, as `{first}` says", count(first.q, "cell")),
            _ => count(self.symbols.deepest_outside, "cell"),
        };
        Layout { slots: rows.iter().map(|row| self.slot(row)).collect(), remark_title: "type", deepest }
    }

    fn organisation<'a>(&self, plan: &FramePlan) -> impl Iterator<Item = Row<'a>> {
        let result =
            Row { first: SAVED_EP - self.symbols.types.size(plan.result), name: "result", of: Some(plan.result) };
        let links = (SAVED_EP..).zip(LINK_NAMES).map(|(first, name)| Row { first, name, of: None });
        (plan.result != VOID).then_some(result).into_iter().chain(links)
    }

    fn slot(&self, Row { first, name, of }: &Row<'_>) -> Slot {
        let types = &self.symbols.types;
        let last = first + of.map_or(1, |of| types.size(of)) - 1;
        let address = if last > *first { format!("{first}..{last}") } else { first.to_string() };
        Slot::new(address, name, of.map_or(String::new(), |of| types.name(of)))
    }
}
