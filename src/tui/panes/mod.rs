//! One file for each pane. A pane is a sheet of rows, and scrolling, cursors, search and the mouse work on any sheet.

mod arrows;
mod folding;
mod heap;
mod instructions;
mod lists;
pub mod source;
mod stack;
pub mod step;
pub mod variables;

use std::ops::Range;

use ratatui::layout::Rect;

use super::ink::Ink;
use super::theme;
use super::view::{Pane, Subject, View};
use crate::debugger::Debugger;
use crate::debugger::breakpoints::Breakpoint;
use crate::machine::program::Program;
use crate::machine::{Location, Machine, ObjectId};

/// All that a pane may look at.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub debugger: &'a Debugger,
    pub machine: &'a dyn Machine,
    pub program: &'a Program,
    pub view: &'a View,
    pub width: usize,
    pub height: usize,
}

#[derive(Clone, Default)]
pub struct Row {
    pub ink: Ink,
    pub subject: Subject,
}

impl From<Ink> for Row {
    fn from(ink: Ink) -> Self {
        Self { ink, subject: Subject::None }
    }
}

/// A place where the cursor can be.
pub struct Spot {
    pub row: usize,
    pub subject: Subject,
    /// What a search looks at.
    pub text: String,
}

pub trait Sheet {
    fn len(&self) -> usize;
    fn row(&self, index: usize) -> Row;
    /// The rows to keep in sight while the pane follows the machine.
    fn anchor(&self) -> Range<usize>;

    /// Words for the title.
    fn remark(&self) -> Option<String> {
        None
    }

    /// Words for the bottom border.
    fn footnote(&self) -> Option<String> {
        None
    }

    /// Unless a sheet says otherwise, each row is a spot.
    fn spot_count(&self) -> usize {
        self.len()
    }

    fn spot(&self, index: usize) -> Spot {
        let row = self.row(index);
        Spot { row: index, subject: row.subject, text: row.ink.text() }
    }

    fn spot_at(&self, row: usize, _column: usize) -> Option<usize> {
        (row < self.len()).then_some(row)
    }

    /// Where the cursor starts.
    fn first_spot(&self) -> usize {
        self.anchor().start
    }

    /// Otherwise the cursor's whole row is marked.
    fn draws_its_cursor(&self) -> bool {
        false
    }

    /// It moves by half a page at a time, so that it mostly stands still and still depends on the anchor alone.
    fn top(&self, height: usize) -> usize {
        let (anchor, stride) = (self.anchor(), (height / 2).max(1));
        let lowest = (anchor.end + usize::from(height > 4)).saturating_sub(height);
        (lowest.div_ceil(stride) * stride).min(anchor.start).min(self.len().saturating_sub(height))
    }
}

/// A sheet that is small enough to be built whole.
#[derive(Default)]
pub struct Rows {
    pub rows: Vec<Row>,
    pub anchor: Range<usize>,
}

impl Rows {
    fn notice(text: &str) -> Self {
        Self { rows: vec![Ink::of(format!(" {text}"), theme::FAINT).into()], anchor: 0..0 }
    }
}

impl Sheet for Rows {
    fn len(&self) -> usize {
        self.rows.len()
    }

    fn row(&self, index: usize) -> Row {
        self.rows.get(index).cloned().unwrap_or_default()
    }

    fn anchor(&self) -> Range<usize> {
        self.anchor.clone()
    }
}

impl<'a> Scene<'a> {
    pub fn new(debugger: &'a Debugger, view: &'a View, inside: Rect) -> Self {
        let machine = debugger.machine();
        Self {
            debugger,
            machine,
            program: machine.program(),
            view,
            width: inside.width.into(),
            height: inside.height.into(),
        }
    }

    pub fn sheet(self, pane: Pane) -> Box<dyn Sheet + 'a> {
        match pane {
            Pane::Source => Box::new(source::Source::new(self)),
            Pane::Instructions => Box::new(instructions::Instructions::new(self)),
            Pane::Stack => Box::new(stack::rows(self)),
            Pane::Heap if self.view.lists_objects => Box::new(lists::Objects(self)),
            Pane::Heap => Box::new(heap::Heap::new(self)),
            Pane::Variables => Box::new(variables::rows(self)),
            Pane::Registers => Box::new(lists::registers(self)),
            Pane::Step => Box::new(step::rows(self)),
            Pane::Output => Box::new(lists::output(self)),
            Pane::Calls => Box::new(lists::calls(self)),
            Pane::Breakpoints => Box::new(lists::breakpoints(self)),
        }
    }

    /// The first row in sight.
    pub fn top(&self, pane: Pane, sheet: &dyn Sheet) -> usize {
        self.view.scrolls[pane as usize]
            .top
            .map_or_else(|| sheet.top(self.height), |top| top.min(sheet.len().saturating_sub(self.height)))
    }

    /// The instruction that the selected frame is at. A halted machine stays on its last one.
    fn pc(&self) -> usize {
        match self.debugger.change() {
            Some(change) if self.machine.halted() => change.address,
            _ if self.debugger.selected_frame() == self.machine.calls().running() => self.machine.pc(),
            _ => self.machine.frame(self.debugger.selected_frame()).pc,
        }
    }

    fn was_written(&self, location: &Location) -> bool {
        self.debugger.change().is_some_and(|change| change.wrote(location))
    }

    fn was_changed(&self, object: ObjectId) -> bool {
        self.debugger.change().is_some_and(|change| change.wrote_object(self.machine, object))
    }

    /// The object that the cursor is on, or refers to.
    fn lit_object(&self) -> Option<ObjectId> {
        match self.view.pointed {
            Subject::Object(id) => Some(id),
            Subject::Cell(address) => self.machine.cell(address).object,
            _ => None,
        }
    }

    /// The two columns that start a row of code.
    fn gutter(&self, is_current: bool, has_breakpoint: impl Fn(&Breakpoint) -> bool) -> Ink {
        let states: Vec<bool> = self
            .debugger
            .breakpoints()
            .iter()
            .filter(|point| has_breakpoint(point))
            .map(|point| point.is_enabled)
            .collect();
        let mark = states.iter().max().map_or(" ", |&is_enabled| if is_enabled { "●" } else { "○" });
        Ink::of(mark, theme::BREAKPOINT).add(if is_current { "▶" } else { " " }, theme::CURRENT)
    }
}

fn digits(number: usize) -> usize {
    number.checked_ilog10().unwrap_or(0) as usize + 1
}
