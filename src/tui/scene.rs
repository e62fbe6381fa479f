use ratatui::layout::Rect;

use super::ink::Ink;
use super::pane::{Pane, Subject};
use super::sheet::Sheet;
use super::theme;
use super::view::View;
use crate::debugger::Debugger;
use crate::debugger::breakpoints::Breakpoint;
use crate::machine::finding::Severity;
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

    /// The first row in sight.
    pub fn top(&self, pane: Pane, sheet: &dyn Sheet) -> usize {
        self.view.scrolls[pane as usize]
            .top
            .map_or_else(|| sheet.top(self.height), |top| top.min(sheet.len().saturating_sub(self.height)))
    }

    /// The instruction that the selected frame is at. A halted machine stays on its last one.
    pub fn pc(&self) -> usize {
        match self.debugger.change() {
            Some(change) if self.machine.halted() => change.address,
            _ if self.debugger.selected_frame() == self.machine.calls().running() => self.machine.pc(),
            _ => self.machine.frame(self.debugger.selected_frame()).pc,
        }
    }

    pub fn was_written(&self, location: &Location) -> bool {
        self.debugger.change().is_some_and(|change| change.wrote(location))
    }

    pub fn was_changed(&self, object: ObjectId) -> bool {
        self.debugger.change().is_some_and(|change| change.wrote_object(self.machine, object))
    }

    /// The object that the cursor is on, or refers to.
    pub fn lit_object(&self) -> Option<ObjectId> {
        match self.view.pointed {
            Subject::Object(id) => Some(id),
            Subject::Cell(address) => self.machine.cell(address).object,
            _ => None,
        }
    }

    /// The two columns that start a row of code. `is_here` tells the addresses of the row's instructions.
    pub fn gutter(
        &self,
        is_current: bool,
        has_breakpoint: impl Fn(&Breakpoint) -> bool,
        is_here: impl Fn(usize) -> bool,
    ) -> Ink {
        let breakpoints = self.debugger.breakpoints().iter().filter(|point| has_breakpoint(point));
        let findings = self.debugger.findings().iter().filter(|finding| is_here(finding.address));
        let mark =
            match (breakpoints.map(|point| point.is_enabled).max(), findings.map(|finding| finding.severity).min()) {
                (Some(true), _) => Ink::of("●", theme::BREAKPOINT),
                (Some(false), _) => Ink::of("○", theme::BREAKPOINT),
                (None, Some(Severity::Error)) => Ink::of("!", theme::ERROR.patch(theme::CURSOR)),
                (None, Some(Severity::Warning)) => Ink::of("?", theme::CURRENT_TEXT),
                (None, None) => Ink::of(" ", theme::PLAIN),
            };
        mark.add(if is_current { "▶" } else { " " }, theme::CURRENT)
    }
}
