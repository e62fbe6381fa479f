//! Strings and sets as the views show them: several cells, and one value.

use std::ops::Range;

use super::PMachine;
use super::arithmetic::coerce;
use super::cell::{Cell, Kind};
use super::instruction::Op;
use super::types::{Type, TypeId};
use crate::machine::view::{self, Compound, Group, Role};
use crate::source::text;

/// `print` shows this many characters of a string.
const LONGEST_TEXT: usize = 1024;
/// Of one variable, this many values get a row of the stack, and the rest share one.
const ROWS_PER_VARIABLE: usize = 12;
/// Fewer free cells are not worth a fold.
const FEWEST_SPARE_CELLS: i64 = 4;

/// The string or set that a cell belongs to.
pub struct Whole {
    pub name: String,
    pub of: TypeId,
    pub first: i64,
}

impl PMachine {
    pub(super) fn whole_at(&self, address: i64) -> Option<Whole> {
        self.cell_at(address).and_then(|_| self.label(address).whole)
    }

    /// The name of what an address points to: a string rather than its first cell.
    pub(super) fn whole_name(&self, address: i64) -> Option<String> {
        let label = self.cell_at(address).map(|_| self.label(address))?;
        let name = label.whole.filter(|whole| whole.first == address).map_or(label.name, |whole| whole.name);
        Some(name).filter(|name| !name.is_empty())
    }

    /// `s (S[5])`, for a sentence.
    pub(super) fn whole_title(&self, address: i64) -> String {
        self.whole_name(address).map_or(format!("S[{address}]"), |name| format!("{name} (S[{address}])"))
    }

    pub(super) fn compound_at(&self, address: usize) -> Option<Compound> {
        let Some(Whole { name, of, first }) = self.whole_at(address as i64) else {
            let spare = self.spare_cells(self.frame_holding(address as i64))?;
            let cell = view::Cell { name: "free".to_owned(), role: Role::Organisation, ..view::Cell::default() };
            return spare.contains(&(address as i64)).then(|| Compound { cells: addresses(spare), cell });
        };
        let cell = view::Cell { text: self.whole_text(first, of), name, role: Role::Variable, ..view::Cell::default() };
        Some(Compound { cells: addresses(first..first + self.code.symbols.types.size(of)), cell })
    }

    /// The cells at the end of a frame's static part that other statements keep their strings and sets in.
    pub(super) fn spare_cells(&self, frame: usize) -> Option<Range<i64>> {
        let entry = self.rest.calls.get(frame).map_or(Some(0), |call| call.entry())?;
        let ssp = self.code.instructions.get(entry).filter(|first| first.op == Op::Ssp)?;
        if self.code.program.is_bare() || self.frame_pc(frame) == entry {
            return None;
        }
        let end = self.base_of(frame) + ssp.q;
        let first = self.end_of_named_cells(frame, end);
        (end - first >= FEWEST_SPARE_CELLS).then_some(first..end)
    }

    /// A group for each of the first strings and sets in the `cells` of a variable, and one for what is left.
    pub(super) fn compound_groups(&self, cells: Range<i64>, name: &str) -> Vec<Group> {
        let group =
            |cells, name: &str| Group { cells: addresses(cells), name: name.to_owned(), is_organisation: false };
        let mut groups = Vec::new();
        let mut next = cells.start;
        for _ in 0..ROWS_PER_VARIABLE {
            if next >= cells.end {
                return groups;
            }
            let Some(whole) = self.whole_at(next).filter(|whole| whole.first == next) else {
                next += 1;
                continue;
            };
            next += self.code.symbols.types.size(whole.of);
            groups.push(group(whole.first..next, &whole.name));
        }
        groups.extend((next < cells.end).then(|| group(next..cells.end, name)));
        groups
    }

    /// The string or set at `first`.
    pub(super) fn whole_text(&self, first: i64, of: TypeId) -> String {
        let types = &self.code.symbols.types;
        let text = match types[of] {
            Type::Set { of, .. } => {
                self.memory().set(first).ok().map(|set| set.text(|member| types.ordinal_text(of, member)))
            }
            _ => self.string_at(first, of).map(|characters| quoted_string(characters, LONGEST_TEXT)),
        };
        text.unwrap_or("?".to_owned())
    }

    /// The characters of the string at `first`, with `None` for one that is undefined.
    pub(super) fn string_at(&self, first: i64, of: TypeId) -> Option<impl Iterator<Item = Option<char>>> {
        let capacity = self.code.symbols.types.capacity(of)?;
        let read = move |address, kind| coerce(self.cell_at(address)?, kind, self.rest.rules);
        let length = read(first, Kind::Int).filter(|length| (0..=capacity).contains(&length.bits))?.bits;
        Some((1..=length).map(move |offset| read(first + offset, Kind::Char).map(Cell::as_char)))
    }
}

/// As a program would write it, such as `'it''s'#10`. An undefined character is a `?` outside the quotes.
pub fn quoted_string(mut characters: impl Iterator<Item = Option<char>>, most: usize) -> String {
    let mut written = String::new();
    let mut is_open = false;
    for character in characters.by_ref().take(most) {
        let is_printable = character.is_some_and(|character| text::visible(character) == character);
        if is_printable != std::mem::replace(&mut is_open, is_printable) {
            written.push('\'');
        }
        match character {
            Some('\'') => written += "''",
            Some(character) if is_printable => written.push(character),
            Some(character) => written += &format!("#{}", u32::from(character)),
            None => written.push('?'),
        }
    }
    if written.is_empty() {
        return "''".to_owned();
    }
    written + if is_open { "'" } else { "" } + if characters.next().is_some() { "…" } else { "" }
}

fn addresses(cells: Range<i64>) -> Range<usize> {
    cells.start as usize..cells.end as usize
}
