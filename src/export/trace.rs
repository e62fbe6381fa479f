//! A run as a table: one row a step, with the registers and the stack after it. Rows are written as they come,
//! and for LaTeX in batches.

use serde_json::{Value, json};

use super::escape::json_line;
use super::{json, latex};
use crate::machine::Machine;
use crate::source::text;

/// A row shows this many cells from the top of the stack.
const CELLS: usize = 32;
/// The room for a stack that is to be filled in.
const BLANK_STACK: usize = 40;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Markdown,
    Csv,
    Latex,
    Json,
}

/// What the machine does not remember about a step.
pub struct Step<'a> {
    /// The instruction's. Step 0 has none.
    pub address: Option<usize>,
    pub printed: &'a str,
}

pub struct Table {
    format: Format,
    columns: Vec<Column>,
    has_rows: bool,
    latex: latex::Rows,
}

pub(super) struct Column {
    pub title: &'static str,
    width: usize,
    pub is_numeric: bool,
    /// It is for a student to fill in.
    is_blank: bool,
}

#[derive(Debug, thiserror::Error)]
#[error("the trace has no column {}; it has {known}", text::quoted(.name))]
pub struct NoColumn {
    name: String,
    known: String,
}

#[derive(PartialEq)]
enum Alignment {
    Left,
    Right,
}

impl Table {
    pub fn new(format: Format, machine: &dyn Machine) -> Self {
        let program = machine.program();
        let column = |title: &'static str, width: usize, alignment| Column {
            title,
            width: width.max(title.len()),
            is_numeric: alignment == Alignment::Right,
            is_blank: false,
        };
        let longest =
            (0..program.lines.len().min(10_000)).map(|address| text::width(&program.labelled_text(address))).max();
        let mut columns = vec![
            column("step", 5, Alignment::Right),
            column("address", 0, Alignment::Right),
            column("instruction", longest.unwrap_or(0).min(24), Alignment::Left),
        ];
        columns.extend(
            machine
                .registers()
                .iter()
                .map(|register| column(register.name, register.text().len().max(4), Alignment::Right)),
        );
        columns.extend(program.uses_output.then(|| column("output", 8, Alignment::Left)));
        columns.push(column("stack", 0, Alignment::Left));
        Self { format, columns, has_rows: false, latex: latex::Rows::default() }
    }

    /// Step 0 stays filled in, because it is what the student starts from.
    pub fn leave_blank(&mut self, names: &[String]) -> Result<(), NoColumn> {
        let known = text::listed(&self.columns.iter().map(|column| column.title).collect::<Vec<_>>(), "and");
        for name in names {
            let column = self.columns.iter_mut().find(|column| column.title.eq_ignore_ascii_case(name.trim()));
            column.ok_or_else(|| NoColumn { name: name.clone(), known: known.clone() })?.is_blank = true;
        }
        Ok(())
    }

    /// Room to write in. LaTeX draws a line there.
    fn blank(&self, column: &Column) -> String {
        let width = if column.title == "stack" { BLANK_STACK } else { column.width };
        if matches!(self.format, Format::Text | Format::Latex) { "_".repeat(width) } else { String::new() }
    }

    pub fn head(&self) -> String {
        let titles = self.line(self.columns.iter().map(|column| column.title.to_owned()));
        let alignments = |left, right| {
            self.columns.iter().map(move |column| if column.is_numeric { right } else { left }).collect::<String>()
        };
        match self.format {
            Format::Text | Format::Csv => titles,
            Format::Markdown => format!("{titles}|{}\n", alignments(" --- |", " ---: |")),
            Format::Latex => String::new(),
            Format::Json => "[".to_owned(),
        }
    }

    pub fn foot(&mut self) -> String {
        match self.format {
            Format::Latex => self.latex.finish(&self.columns),
            Format::Json => "\n]\n".to_owned(),
            _ => String::new(),
        }
    }

    /// `machine` is in the state after the step.
    pub fn row(&mut self, machine: &dyn Machine, Step { address, printed }: Step<'_>) -> String {
        let program = machine.program();
        let cells = machine.height().saturating_sub(CELLS)..machine.height();
        if self.format == Format::Json {
            let mut row = json!({
                "step": machine.steps(),
                "address": address,
                "instruction": address.map(|address| &program.lines[address].text),
                "line": address.map(|address| program.source_line(address).number),
                "registers": json::registers(machine),
                "stack": cells.map(|address| json::cell(machine, address)).collect::<Value>(),
                "output": printed,
            });
            for column in self.columns.iter().filter(|column| column.is_blank && address.is_some()) {
                let holder = if row.get(column.title).is_some() { &mut row } else { &mut row["registers"] };
                holder[column.title] = Value::Null;
            }
            let row = json_line(&row);
            return format!("{}\n{row}", if std::mem::replace(&mut self.has_rows, true) { "," } else { "" });
        }
        let mut stack = String::from(if cells.start > 0 { "[… " } else { "[" });
        for address in cells.clone() {
            let starts_frame = machine.frame_of(address) != machine.frame_of(address.saturating_sub(1));
            stack += if address == cells.start {
                ""
            } else if starts_frame {
                " | "
            } else {
                ", "
            };
            stack += &machine.cell(address).text;
        }
        let instruction = address.map_or([String::new(), "start".to_owned()], |address| {
            [address.to_string(), program.labelled_text(address)]
        });
        let registers = machine.registers().into_iter().map(|register| register.text());
        let output =
            program.uses_output.then(|| if printed.is_empty() { String::new() } else { format!("{printed:?}") });
        let cells = [machine.steps().to_string()]
            .into_iter()
            .chain(instruction)
            .chain(registers)
            .chain(output)
            .chain([stack + "]"]);
        let shown = |(cell, column): (String, &Column)| {
            if column.is_blank && address.is_some() { self.blank(column) } else { cell }
        };
        let cells: Vec<String> = cells.zip(&self.columns).map(shown).collect();
        if self.format == Format::Latex { self.latex.push(&self.columns, cells) } else { self.line(cells.into_iter()) }
    }

    fn line(&self, cells: impl Iterator<Item = String>) -> String {
        let escape = |(cell, column): (String, &Column)| match (self.format, text::printable(&cell)) {
            (Format::Markdown, cell) => markdown(&cell),
            (Format::Csv, cell) => csv(&cell),
            (_, cell) if column.is_numeric => format!("{cell:>0$}", column.width),
            (_, cell) => text::pad(&cell, column.width),
        };
        let cells: Vec<String> = cells.zip(&self.columns).map(escape).collect();
        match self.format {
            Format::Markdown => format!("| {} |\n", cells.join(" | ")),
            Format::Csv => cells.join(",") + "\n",
            _ => cells.join("  ").trim_end().to_owned() + "\n",
        }
    }
}

pub(super) fn markdown(cell: &str) -> String {
    cell.chars()
        .flat_map(|character| "\\`*_[]<>|&~$".contains(character).then_some('\\').into_iter().chain([character]))
        .collect()
}

fn csv(cell: &str) -> String {
    // A spreadsheet would take these for the start of a formula.
    let guard = if cell.starts_with(['=', '+', '-', '@']) && cell.parse::<i64>().is_err() { "'" } else { "" };
    if cell.contains([',', '"', ';']) {
        format!("\"{guard}{}\"", cell.replace('"', "\"\""))
    } else {
        format!("{guard}{cell}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_users_text_stays_text() {
        assert_eq!(markdown("a|b <i> *c*"), r"a\|b \<i\> \*c\*");
        assert_eq!([csv("=1+1"), csv("-1"), csv("a,\"b\"")], ["'=1+1", "-1", "\"a,\"\"b\"\"\""]);
    }
}
