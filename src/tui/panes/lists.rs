//! The panes that are plain lists: registers, output, calls, breakpoints, and the heap in order of allocation.

use std::ops::Range;

use crate::debugger::call_tree::{self, Life};
use crate::debugger::command::Command;
use crate::source::text;
use crate::tui::action::{Answer, Gesture};
use crate::tui::ink::Ink;
use crate::tui::pane::Subject;
use crate::tui::scene::Scene;
use crate::tui::sheet::{Row, Rows, Sheet};
use crate::tui::theme;

/// The Output pane holds the end of the output: this many bytes.
const OUTPUT_BYTES: u64 = 32 << 10;
/// Up to this step, finding the finished calls by a replay is quick enough for every frame.
const REPLAYED_STEPS: u64 = 200_000;

/// The columns that a row of a tree keeps for its name.
const NAME_ROOM: usize = 12;

pub fn registers(scene: Scene<'_>) -> Rows {
    let before = scene.debugger.change().map(|change| &change.registers_before);
    let registers = scene.machine.registers();
    let entry = |index: usize, room: usize| {
        let register = &registers[index];
        let old = before.and_then(|before| before.get(index)).filter(|old| *old != register);
        let ink = Ink::of(format!(" {}", register.name), theme::STRONG)
            .add(if old.is_some() { "*" } else { " " }, theme::CHANGED);
        let ink = ink.add(register.text(), if old.is_some() { theme::CHANGED } else { theme::PLAIN });
        let was = old.map(|old| format!(" was {}", old.text())).filter(|was| ink.width() + was.len() <= room);
        ink.pad(if was.is_some() { 8.min(room - was.as_ref().map_or(0, String::len)) } else { 0 })
            .add(was.unwrap_or_default(), theme::FAINT)
    };
    // Where the rows are too few, the first registers share one.
    let paired = registers.len().saturating_sub(scene.height);
    let pairs = (0..paired).map(|pair| entry(2 * pair, 0).pad(scene.width / 2).join(entry(2 * pair + 1, 0)));
    let singles = (2 * paired..registers.len()).map(|index| entry(index, scene.width));
    Rows { rows: pairs.take(registers.len() / 2).chain(singles).map(Row::from).collect(), anchor: 0..0 }
}

pub fn output(scene: Scene<'_>) -> Rows {
    let output = scene.machine.output();
    let printed = scene.machine.epilogue().unwrap_or_else(|| output.since(output.total().saturating_sub(OUTPUT_BYTES)));
    if printed.is_empty() {
        return Rows::notice("nothing yet");
    }
    let mut rows: Vec<Row> = Vec::new();
    rows.extend(
        (output.total() > OUTPUT_BYTES).then(|| Ink::of(" … earlier output is not shown", theme::FAINT).into()),
    );
    for line in printed.lines().take(OUTPUT_BYTES as usize) {
        let expanded = line.split_inclusive('\t').fold(String::new(), |done, part| match part.strip_suffix('\t') {
            Some(part) => text::pad(&(done.clone() + part), (text::width(&done) + text::width(part)) / 8 * 8 + 8),
            None => done + part,
        });
        rows.extend(
            text::wrap(&text::printable(&expanded), scene.width.saturating_sub(1))
                .into_iter()
                .map(|row| Ink::of(format!(" {row}"), theme::PLAIN).into()),
        );
    }
    Rows { anchor: rows.len() - 1..rows.len(), rows }
}

pub fn calls(scene: Scene<'_>) -> Rows {
    let is_short = scene.machine.steps() <= REPLAYED_STEPS;
    let heading = |title: &str| Row::from(Ink::of(format!(" {title}"), theme::FAINT));
    let row = |row: &call_tree::Row| {
        let (style, mark) = match row.life {
            Life::Finished => (theme::FAINT, ""),
            Life::Live => (theme::FOCUSED, " •"),
            Life::Running => (theme::CURRENT, " ◀"),
        };
        Row::from(Ink::of(format!(" {}", row.branch), theme::FAINT).add(format!("{}{mark}", row.name), style))
    };
    let ends = (scene.height / 6).max(2);
    let tree =
        if is_short { scene.debugger.call_tree(ends, Some(&mut ())) } else { scene.debugger.call_tree(ends, None) };
    let running = tree.iter().position(|row| row.life == Life::Running).unwrap_or(0) + 1;
    let mut rows = vec![heading(if is_short { "call tree" } else { "live calls" })];
    rows.extend(fitted(tree, scene.width).iter().map(row));
    if scene.program.manual.has_static_links() {
        rows.push(heading("static tree"));
        rows.extend(fitted(scene.debugger.static_tree(ends), scene.width).iter().map(row));
    }
    Rows { anchor: running..running + 1, rows }
}

/// A tree that is too deep for `width` gets one column for each level. One that is deeper still loses the same levels
/// on the left of all its rows, so that it keeps its shape, and a row that lies among those says its level.
fn fitted(mut tree: Vec<call_tree::Row>, width: usize) -> Vec<call_tree::Row> {
    let room = width.saturating_sub(NAME_ROOM).max(2);
    let deepest = tree.iter().map(|row| row.branch.chars().count()).max().unwrap_or(0);
    if deepest <= room {
        return tree;
    }
    let lost = (deepest / 2).saturating_sub(room);
    for row in &mut tree {
        let levels: Vec<char> = row.branch.chars().step_by(2).collect();
        row.branch = match levels.get(lost..) {
            _ if lost == 0 => levels.iter().collect(),
            Some(kept) if !kept.is_empty() => std::iter::once(&'┊').chain(kept).collect(),
            _ => format!("{} ", levels.len()),
        };
    }
    tree
}

pub fn breakpoints(scene: Scene<'_>) -> Rows {
    let rows: Vec<Row> = scene
        .debugger
        .breakpoints()
        .iter()
        .map(|point| {
            let title = point.title();
            let ink = Ink::of(if point.is_enabled { "● " } else { "○ " }, theme::BREAKPOINT)
                .add(title.strip_prefix("breakpoint ").unwrap_or(&title), theme::PLAIN);
            Row {
                ink: ink.add(format!("  {}", point.details()), theme::FAINT),
                subject: Subject::Breakpoint(point.number),
            }
        })
        .collect();
    if rows.is_empty() { Rows::notice("none: b sets one") } else { Rows { rows, anchor: 0..0 } }
}

/// Every object that has not been collected yet, with the garbage dimmed.
pub struct Objects<'a>(pub Scene<'a>);

impl Sheet for Objects<'_> {
    fn len(&self) -> usize {
        self.0.machine.object_count()
    }

    fn row(&self, index: usize) -> Row {
        let scene = &self.0;
        let machine = self.0.machine;
        let Some(object) = machine.object(machine.object_at(index)) else { return Row::default() };
        let is_live = scene.view.reachable.get_or_init(|| machine.reachable()).get(index) == Some(&true);
        let (mark, style) = match () {
            () if scene.lit_object() == Some(object.id) => (if is_live { " " } else { "×" }, theme::LIT),
            () if !is_live => ("×", theme::FAINT),
            () if scene.was_changed(object.id) => ("*", theme::CHANGED),
            () => (" ", theme::of_shape(object.shape)),
        };
        let fields = object.fields.iter().fold(Ink::default(), |ink, field| {
            ink.add(format!("  {} ", field.name), theme::NAME).add(field.content.to_string(), theme::PLAIN)
        });
        Row {
            ink: Ink::of(format!("{mark}{}", object.title()), style).join(if is_live {
                fields
            } else {
                Ink::of(fields.text(), theme::FAINT)
            }),
            subject: Subject::Object(object.id),
        }
    }

    fn anchor(&self) -> Range<usize> {
        self.len().saturating_sub(1)..self.len()
    }

    fn remark(&self) -> Option<String> {
        Some("× is garbage".to_owned())
    }
}

pub fn answer_on_breakpoint(scene: Scene<'_>, gesture: Gesture) -> Option<Answer> {
    let Subject::Breakpoint(number) = scene.view.pointed else { return None };
    Some(Answer::Run(match gesture {
        Gesture::ToggleBreakpoint => Command::Delete(vec![number]),
        Gesture::Open if scene.debugger.breakpoints().get(number)?.is_enabled => Command::Disable(vec![number]),
        Gesture::Open => Command::Enable(vec![number]),
        _ => return None,
    }))
}
