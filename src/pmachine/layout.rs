//! The frame of a procedure, as its code lays it out.

use std::collections::HashSet;

use super::instruction::Op;
use super::symbols::{Meaning, Storage, Variable, descriptor};
use super::types::Type;
use super::{Code, LINK_CELLS};
use crate::machine::view::{Layout, Slot};
use crate::source::text::count;

const LINKS: [&str; LINK_CELLS] = ["result", "static link", "dynamic link", "saved EP", "return address"];

impl Code {
    /// `body` has the addresses of one routine.
    pub(super) fn layout(&self, body: &[usize]) -> Layout {
        let depth = self.program.routine_at(body[0]).and_then(|routine| routine.depth);
        let mut placed: Vec<(i64, Slot)> =
            (0..).zip(LINKS).map(|(offset, name)| (offset, Slot::new(offset, name, ""))).collect();
        let mut seen = HashSet::new();
        for &address in body {
            // Environments share their older entries, so the walk ends at the first that was seen.
            let entries = self.symbols.scopes.entries(self.program.lines[address].scope);
            for symbol in
                entries.take_while(|&symbol| Some(symbol.depth) == depth && seen.insert(std::ptr::from_ref(symbol)))
            {
                let (Meaning::Variable(variable) | Meaning::Temporary(variable) | Meaning::With(variable)) =
                    symbol.meaning
                else {
                    continue;
                };
                let is_address = variable.storage == Storage::Reference || matches!(symbol.meaning, Meaning::With(_));
                let of = self.symbols.types.name(variable.of);
                let (cells, remark) = match variable.storage {
                    Storage::Bound { .. } => continue,
                    _ if is_address => (1, format!("address of {of}")),
                    Storage::Described(dimensions) => (
                        descriptor::size(dimensions) + self.size_of(variable),
                        format!("{of}, behind a descriptor of {} cells", descriptor::size(dimensions)),
                    ),
                    _ if matches!(self.symbols.types[variable.of], Type::Dynamic { .. }) => {
                        (self.size_of(variable), format!("descriptor of {of}"))
                    }
                    _ => (self.size_of(variable), of),
                };
                let last = variable.offset + cells - 1;
                let address = if cells > 1 { format!("{}..{last}", variable.offset) } else { last.to_string() };
                match placed.first_mut().filter(|_| variable.offset == 0) {
                    Some((_, result)) => result.remark = remark,
                    None => placed.push((variable.offset, Slot::new(address, &symbol.name, remark))),
                }
            }
        }
        placed.sort_by_key(|(offset, _)| *offset);
        let mut slots: Vec<Slot> = placed.into_iter().map(|(_, slot)| slot).collect();
        slots.dedup();
        let operand = |op| body.iter().map(|&address| self.instructions[address]).find(|it| it.op == op).map(|it| it.q);
        let deepest = match operand(Op::Ssp).zip(operand(Op::Sep)) {
            Some((size, depth)) => {
                format!("{} (sep {depth}), above a static part of {size} (ssp {size})", count(depth, "cell"))
            }
            None => "not known, because the code has no `sep`".to_owned(),
        };
        Layout { slots, remark_title: "type", deepest }
    }

    fn size_of(&self, variable: Variable) -> i64 {
        self.symbols.types.size(variable.of)
    }
}
