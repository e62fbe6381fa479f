//! Variables as text: single values side by side, arrays on a line, and matrices as grids.

use std::ops::Range;

use super::ink::Ink;
use super::sheet::{Row, Rows};
use super::theme;
use crate::debugger::change::Change;
use crate::debugger::variables::{self, Variable};
use crate::machine::view::{Operand, Place, Table};
use crate::machine::{Location, Machine};
use crate::source::text;

/// Blocks start at multiples of this column, so that a value that grows by a digit seldom moves the others.
const TAB: usize = 5;
const ELEMENT_WIDTH: usize = 24;
/// An array takes this many rows before it is cut, or half of a pane that has more.
const ARRAY_ROWS: usize = 4;
const MATRIX_ROWS: usize = 10;

/// One variable.
pub struct Block {
    pub rows: Vec<Ink>,
    /// The row with what the last step wrote.
    changed_row: Option<usize>,
}

/// What a block is made from and for.
#[derive(Clone, Copy)]
pub struct Typesetter<'a> {
    pub machine: &'a dyn Machine,
    pub change: Option<&'a Change>,
    pub width: usize,
    pub height: usize,
}

/// Puts blocks of one height side by side, as far as `width` allows.
pub fn flow(blocks: Vec<Block>, width: usize, sheet: &mut Rows) {
    let mut top = sheet.rows.len();
    let mut column = 0;
    for block in blocks {
        let is_single = block.rows.len() == 1;
        let own_width = block.rows.iter().map(Ink::width).max().unwrap_or(0);
        if column + own_width > width || (sheet.rows.len() - top == 1) != is_single {
            top = sheet.rows.len();
            column = 0;
        }
        if let Some(row) = block.changed_row.filter(|_| sheet.anchor.is_empty()) {
            sheet.anchor = top..top + row + 1;
        }
        sheet.rows.resize(sheet.rows.len().max(top + block.rows.len()), Row::default());
        for (row, ink) in sheet.rows[top..].iter_mut().zip(block.rows) {
            row.ink = std::mem::take(&mut row.ink).pad(column).join(ink);
        }
        let end = column + own_width + 1;
        column = if is_single { end.next_multiple_of(TAB).max(column + 2 * TAB) } else { end };
    }
}

impl Typesetter<'_> {
    /// Single values come first, because they are many to a row.
    pub fn blocks(self, frame: usize) -> Vec<Block> {
        let variables = variables::in_scope(self.machine, frame);
        let (arrays, singles): (Vec<_>, Vec<_>) = variables.iter().partition(|variable| self.table(variable).is_some());
        singles.into_iter().chain(arrays).map(|variable| self.block(variable)).collect()
    }

    fn table(&self, variable: &Variable) -> Option<Table<'_>> {
        let Some(Operand::Place(place)) = &variable.value else { return None };
        self.machine.table(place)
    }

    pub fn block(self, variable: &Variable) -> Block {
        let name = Ink::of(format!(" {}", text::clip(&variable.name, self.width * 2 / 3)), theme::NAME);
        match (self.table(variable), &variable.value) {
            (Some(table), _) if table.rows.is_some() => self.matrix(name, &table),
            (Some(table), _) => self.array(name, &table),
            (None, Some(Operand::Place(place))) => {
                let value = self.value(place);
                let name = name.add(" = ", theme::FAINT);
                match self.is_changed(place) {
                    true => Block { changed_row: Some(0), ..self.single(name.add(value + "*", theme::CHANGED)) },
                    false => self.single(name.add(value + " ", theme::PLAIN)),
                }
            }
            (None, Some(Operand::Value(value))) => {
                self.single(name.add(" = ", theme::FAINT).add(value.to_string(), theme::PLAIN))
            }
            (None, None) => self.single(name.add(" has no value here", theme::FAINT)),
        }
    }

    fn single(self, ink: Ink) -> Block {
        Block { rows: vec![ink.clip(self.width)], changed_row: None }
    }

    fn is_changed(self, place: &Place) -> bool {
        self.change.is_some_and(|change| change.wrote(&self.machine.extent(place)) || change.wrote(&place.location))
    }

    /// A variable that is declared, but has no cell yet, is as good as undefined.
    fn value(self, place: &Place) -> String {
        let exists = match &place.location {
            Location::Cells(cells) => cells.is_empty() || self.machine.datum(cells.start).is_some(),
            Location::Object(_) => true,
        };
        if exists { self.machine.show(place) } else { "?".to_owned() }
    }

    fn changed_position(self, table: &Table<'_>) -> Option<i64> {
        self.change?.writes().find_map(|written| table.position_of(written))
    }

    /// Each is as wide as the widest.
    fn elements(self, table: &Table<'_>, positions: impl Iterator<Item = i64>) -> Vec<Ink> {
        let element = |position| {
            let place = table.element(position);
            let shown = self.value(&place);
            // A pointer's target would crowd out the other elements.
            let value = shown.split(" → ").next().unwrap_or(&shown);
            let value = text::clip(value, ELEMENT_WIDTH);
            // A star between two numbers would read as a product.
            match self.is_changed(&place) {
                true => Ink::of(format!("▸{value}"), theme::CHANGED),
                false => Ink::of(format!(" {value}"), theme::PLAIN),
            }
        };
        let elements: Vec<Ink> = positions.map(element).collect();
        let width = elements.iter().map(Ink::width).max().unwrap_or(0).max(3);
        elements.into_iter().map(|ink| Ink::default().pad(width - ink.width()).join(ink)).collect()
    }

    /// Further rows start with the index of their first element.
    fn array(self, name: Ink, table: &Table<'_>) -> Block {
        let count = table.columns.count;
        let index = |position: i64| format!("[{}]", (table.columns.index)(position));
        let margin = name.width() + text::width(&index((count - 1).max(0))).max(text::width(&index(0)));
        let room = self.width.saturating_sub(margin);
        let most_rows = ARRAY_ROWS.max(self.height / 2);
        let element_width =
            self.elements(table, 0..count.min((room * most_rows / 3) as i64)).first().map_or(3, Ink::width);
        let mut per_row = (room / element_width).max(1);
        if count > per_row as i64 && per_row > 5 {
            per_row -= per_row % 5;
        }
        let changed = self.changed_position(table);
        let shown = window(count, per_row * most_rows, changed);
        let mut rows = Vec::new();
        for (row, elements) in self.elements(table, shown.clone()).chunks(per_row).enumerate() {
            let start = if row == 0 { name.clone() } else { Ink::default().pad(name.width()) };
            let start = start.add(index(shown.start + (row * per_row) as i64), theme::FAINT).pad(margin);
            rows.push(elements.iter().cloned().fold(start, Ink::join));
        }
        if count == 0 {
            rows.push(name.clone().add(" is empty", theme::FAINT));
        }
        let hidden = count - (shown.end - shown.start);
        rows.extend((hidden > 0).then(|| Ink::default().pad(margin).add(format!(" +{hidden} more"), theme::FAINT)));
        Block { rows, changed_row: changed.map(|position| (position - shown.start) as usize / per_row) }
    }

    fn matrix(self, name: Ink, table: &Table<'_>) -> Block {
        let Some(row_axis) = &table.rows else { return self.array(name, table) };
        let count = table.columns.count.max(1);
        let changed = self.changed_position(table);
        let rows = window(
            row_axis.count,
            MATRIX_ROWS.max(self.height.saturating_sub(2)),
            changed.map(|position| position / count),
        );
        let label = |row: i64| format!("[{}]", (row_axis.index)(row));
        let margin = name.width() + rows.clone().map(|row| text::width(&label(row))).max().unwrap_or(0);
        let grid = |columns: &Range<i64>| {
            self.elements(table, rows.clone().flat_map(|row| columns.clone().map(move |column| row * count + column)))
        };
        let room = self.width.saturating_sub(margin);
        let element_width = grid(&(0..table.columns.count.min(room as i64 / 3))).first().map_or(3, Ink::width);
        let columns =
            window(table.columns.count, (room / element_width).max(1), changed.map(|position| position % count));
        let mut lines = Vec::new();
        for (row, elements) in rows.clone().zip(grid(&columns).chunks((columns.end - columns.start).max(1) as usize)) {
            let start = if lines.is_empty() { name.clone() } else { Ink::default().pad(name.width()) };
            lines.push(elements.iter().cloned().fold(start.add(label(row), theme::FAINT).pad(margin), Ink::join));
        }
        let mut remarks = Vec::new();
        if rows != (0..row_axis.count) {
            remarks.push(format!("+{}", text::count(row_axis.count - (rows.end - rows.start), "row")));
        }
        if columns != (0..table.columns.count) {
            let index = &table.columns.index;
            remarks.push(format!("columns {}..{} of {count}", index(columns.start), index(columns.end - 1)));
        }
        lines.extend((!remarks.is_empty()).then(|| Ink::of(format!("  {}", remarks.join(", ")), theme::FAINT)));
        lines.extend(lines.is_empty().then(|| name.add(" is empty", theme::FAINT)));
        Block { rows: lines, changed_row: changed.map(|position| (position / count - rows.start) as usize) }
    }
}

/// The page of `count` positions that holds the `wanted` one, or else the first page.
fn window(count: i64, page: usize, wanted: Option<i64>) -> Range<i64> {
    let page = page as i64;
    let start = wanted.unwrap_or(0) / page * page;
    start..count.min(start + page)
}
