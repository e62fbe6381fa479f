//! The instruction reference behind `keller explain`, the docs and the Step pane's last resort.

use super::lesson::Lesson;
use super::likeness::Likeness;
use super::notation::{Notation, Sign};
use crate::source::text;

/// The fixed facts about one machine.
#[derive(Debug)]
pub struct Manual {
    /// As in JSON.
    pub id: &'static str,
    pub title: &'static str,
    /// What the schemes call their last argument, if they have one behind ρ.
    pub level_name: Option<&'static str>,
    pub scoping: Scoping,
    /// Its heap holds closures and functions, besides data.
    pub keeps_code_in_heap: bool,
    pub notation: Notation,
    pub likeness: Likeness,
    pub legend: &'static [Sign],
    pub appendix: Option<Appendix>,
    pub instructions: &'static [Entry],
    /// Each opcode with its register transfers, one a line.
    pub definitions: &'static [(&'static str, &'static [&'static str])],
    pub lessons: &'static [Lesson],
}

/// More about one instruction than its entry has room for.
#[derive(Debug)]
pub struct Appendix {
    pub opcode: &'static str,
    /// In Markdown.
    pub text: fn() -> String,
}

/// How code reaches the variables that are not its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scoping {
    StaticLinks,
    /// In the way that this clause tells.
    Other(&'static str),
}

#[derive(Debug)]
pub struct Entry {
    /// The opcode and its operands, such as `lod T p q`.
    pub syntax: &'static str,
    /// The top of the stack before and after, deepest cell first: `x; y → x + y`.
    pub stack: &'static str,
    /// A sentence without its subject.
    pub effect: &'static str,
    /// It is keller's own, and in no lecture.
    pub own: bool,
}

pub const fn entry(syntax: &'static str, stack: &'static str, effect: &'static str) -> Entry {
    Entry { syntax, stack, effect, own: false }
}

pub const fn own(syntax: &'static str, stack: &'static str, effect: &'static str) -> Entry {
    Entry { syntax, stack, effect, own: true }
}

impl Manual {
    /// `sd = 3`, if the schemes have such an argument.
    pub fn level(&self, level: i64) -> Option<String> {
        self.level_name.map(|name| format!("{name} = {level}"))
    }

    pub fn has_static_links(&self) -> bool {
        self.scoping == Scoping::StaticLinks
    }

    pub fn find(&self, opcode: &str) -> Option<&'static Entry> {
        self.instructions.iter().find(|entry| entry.opcode().eq_ignore_ascii_case(opcode))
    }

    pub fn opcodes(&self) -> impl Iterator<Item = &'static str> {
        self.instructions.iter().map(Entry::opcode)
    }

    /// The effect of an instruction as it is written, with the operands that its letters stand for.
    pub fn effect_of(&self, written: &str) -> Option<String> {
        let entry = self.find(written.split(' ').next()?)?;
        // From the right, because a type letter may be left out.
        let operands = entry.syntax.rsplit(' ').zip(written.rsplit(' ')).take(written.matches(' ').count());
        let is_mentioned =
            |letter: &str| entry.effect.split(|next: char| !next.is_alphanumeric()).any(|word| word == letter);
        let mut values: Vec<String> = operands
            .filter(|(letter, _)| is_mentioned(letter))
            .map(|(letter, value)| format!("{letter} = {value}"))
            .collect();
        values.reverse();
        Some(if values.is_empty() {
            entry.effect.to_owned()
        } else {
            format!("{} ({})", entry.effect, values.join(", "))
        })
    }

    /// All instructions, as a Markdown table.
    pub fn table(&self) -> String {
        let row = |entry: &Entry| {
            let own = if entry.own { " †" } else { "" };
            let stack = entry.stack.replace('|', "\\|");
            format!("| `{}`{own} | `{stack}` | {} |\n", entry.syntax, entry.effect)
        };
        let rows: String = self.instructions.iter().map(row).collect();
        let appendix = self.appendix.as_ref().map(|more| format!("\n### `{}`\n\n{}", more.opcode, (more.text)()));
        let appendix = appendix.unwrap_or_default();
        format!(
            "## {}\n\n| instruction | stack | effect |\n| --- | --- | --- |\n{rows}\n† keller's own, and in no lecture.\n{appendix}",
            self.title
        )
    }

    /// The effect of an instruction, with the stack drawn before and after, and its definition.
    pub fn explain(&self, entry: &Entry) -> String {
        let origin = if entry.own { ", keller's own" } else { "" };
        let effect = text::wrap(&format!("It {}.", entry.effect), 76).join("\n  ");
        let (before, after) = entry.stack.split_once('→').unwrap_or_default();
        let before = picture(before);
        let after = picture(after);
        let height = before.len().max(after.len());
        let row =
            |picture: &[String], row: usize| (row + picture.len()).checked_sub(height).map(|row| picture[row].clone());
        let column = text::width(&before[0]).max(6) + 7;
        let mut lines = vec![format!("{}  ({}{origin})\n\n  {effect}\n", entry.syntax, self.title)];
        for index in 0..height {
            let left = row(&before, index).unwrap_or_default() + if index + 1 == height { "   →" } else { "" };
            let line = format!("  {}{}", text::pad(&left, column), row(&after, index).unwrap_or_default());
            lines.push(line.trim_end().to_owned());
        }
        lines.push(format!("  {}after", text::pad("before", column)));
        lines.push(String::new());
        lines.extend(self.definition(entry).iter().map(|transfer| format!("  {transfer}")));
        if let Some(appendix) = self.appendix.as_ref().filter(|appendix| appendix.opcode == entry.opcode()) {
            lines.push(format!("\n{}", (appendix.text)().trim_end()));
        }
        lines.join("\n")
    }

    pub fn definition(&self, entry: &Entry) -> &'static [&'static str] {
        self.definitions.iter().find(|(opcode, _)| *opcode == entry.opcode()).map_or(&[], |(_, transfers)| transfers)
    }
}

impl Entry {
    pub fn opcode(&self) -> &'static str {
        self.syntax.split(' ').next().unwrap_or("")
    }
}

/// A stack that grows upward, one box a cell.
fn picture(cells: &str) -> Vec<String> {
    let cells: Vec<&str> = cells.split(';').map(str::trim).filter(|cell| !cell.is_empty()).rev().chain(["…"]).collect();
    let width = cells.iter().map(|cell| text::width(cell)).max().unwrap_or(0).max(4);
    let mut rows = Vec::new();
    for (index, cell) in cells.iter().enumerate() {
        let (left, right) = if index == 0 { ('┌', '┐') } else { ('├', '┤') };
        rows.push(format!("{left}{}{right}", "─".repeat(width + 2)));
        rows.push(format!("│ {} │", text::pad(cell, width)));
    }
    rows
}
