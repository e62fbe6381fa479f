//! Where the panes go. It depends on the program and the terminal's size, and never on the step.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Position, Rect};

use super::view::{Pane, View};
use crate::machine::program::Program;

pub const SMALLEST: Rect = Rect::new(0, 0, 80, 24);
/// One zoomed pane is still of use at this size.
const SMALLEST_ZOOMED: Rect = Rect::new(0, 0, 30, 8);

pub struct Areas {
    pub status: Rect,
    pub panes: Vec<Slot>,
    pub bottom: Rect,
}

#[derive(Clone)]
pub struct Slot {
    pub pane: Pane,
    pub area: Rect,
    /// Panes that are not shown, and would appear here or near here.
    pub tabs: Vec<Pane>,
}

impl Slot {
    pub fn inside(&self) -> Rect {
        self.area.inner(Margin::new(1, 1))
    }
}

impl Areas {
    /// `None` if the terminal is too small.
    pub fn new(view: &View, program: &Program) -> Option<Self> {
        let smallest = if view.is_zoomed { SMALLEST_ZOOMED } else { SMALLEST };
        if view.size.width < smallest.width || view.size.height < smallest.height {
            return None;
        }
        let [status, middle, bottom] = Layout::vertical([Length(1), Fill(1), Length(1)]).areas(view.size);
        let panes = if view.is_zoomed {
            vec![Slot { pane: view.focus, area: middle, tabs: Vec::new() }]
        } else {
            slots(middle, view, program)
        };
        Some(Self { status, panes, bottom })
    }

    pub fn of(&self, pane: Pane) -> Option<&Slot> {
        self.panes.iter().find(|slot| slot.pane == pane)
    }

    pub fn at(&self, position: Position) -> Option<&Slot> {
        self.panes.iter().find(|slot| slot.area.contains(position))
    }
}

fn slots(area: Rect, view: &View, program: &Program) -> Vec<Slot> {
    let is_wide = area.width >= 110;
    let [upper, lower] = Layout::vertical([Fill(1), Length(if area.height >= 30 { 7 } else { 6 })]).areas(area);
    let [registers, step] = Layout::horizontal([Length(if is_wide { 26 } else { 18 }), Fill(1)]).areas(lower);
    // Static links need a gutter and cells with long names, and a heap needs room for its boxes.
    let shares = match (program.manual.has_static_links, program.uses_heap) {
        (false, _) => [35, 29, 36],
        (true, true) => [35, 35, 30],
        (true, false) => [38, 39, 23],
    };
    let [left, stack, right] = Layout::horizontal(shares.map(Fill)).areas(upper);
    let source_rows = program.sources.files().iter().map(|file| file.line_count()).sum::<usize>() + 4;
    let most = if program.is_bare() { left.height * 2 / 5 } else { left.height / 2 };
    let [source, instructions] =
        Layout::vertical([Length(source_rows.clamp(6, most.into()) as u16), Fill(1)]).areas(left);

    let slot = |pane, area| Slot { pane, area, tabs: Vec::new() };
    let mut slots = vec![slot(Pane::Source, source), slot(Pane::Instructions, instructions), slot(Pane::Stack, stack)];
    slots.extend(right_column(right, view, program));
    slots.extend([slot(Pane::Registers, registers), slot(Pane::Step, step)]);
    slots
}

fn right_column(area: Rect, view: &View, program: &Program) -> Vec<Slot> {
    let tab = view.tab.filter(|&tab| tab != Pane::Output).or((!program.uses_heap).then_some(Pane::Calls));
    let has_output = program.uses_output || view.tab == Some(Pane::Output);
    let heap = if program.uses_heap { Fill(3) } else { Length(3) };
    let output = Length((area.height / if program.uses_heap { 4 } else { 3 }).max(4));
    let shown: Vec<_> =
        [Some((Pane::Heap, heap)), tab.map(|tab| (tab, Fill(2))), has_output.then_some((Pane::Output, output))]
            .into_iter()
            .flatten()
            .collect();
    let areas = Layout::vertical(shown.iter().map(|(_, constraint)| *constraint)).split(area);
    let hidden: Vec<Pane> = [Pane::Calls, Pane::Breakpoints].into_iter().filter(|&pane| tab != Some(pane)).collect();
    let tabs = |pane| if pane == tab.unwrap_or(Pane::Heap) { hidden.clone() } else { Vec::new() };
    shown.iter().zip(areas.iter()).map(|(&(pane, _), &area)| Slot { pane, area, tabs: tabs(pane) }).collect()
}
