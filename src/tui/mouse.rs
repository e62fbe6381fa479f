//! A click selects, a click in a gutter sets a breakpoint, a drag moves a split, and the wheel scrolls the pane under it.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Position, Rect};

use super::action::{Action, Gesture};
use super::desk::Desk;
use super::layout::{Slot, Split};
use super::pane::{Pane, Subject};
use super::{panes, status};
use crate::debugger::command::Command;

pub const WHEEL_ROWS: isize = 3;
/// The breakpoint mark, the arrow, and a digit or two of the number.
const GUTTER: u16 = 4;

pub fn on_event(desk: &mut Desk<'_>, event: MouseEvent) -> Option<Action> {
    let areas = desk.areas()?;
    let at = Position::new(event.column, event.row);
    let timeline = status::timeline_area(areas.status);
    match event.kind {
        MouseEventKind::ScrollUp => wheel(desk, areas.at(at)?, -WHEEL_ROWS),
        MouseEventKind::ScrollDown => wheel(desk, areas.at(at)?, WHEEL_ROWS),
        MouseEventKind::Drag(MouseButton::Left) if desk.view.dragged.is_some() => drag(desk, at),
        MouseEventKind::Down(MouseButton::Left) | MouseEventKind::Drag(MouseButton::Left) if timeline.contains(at) => {
            return Some(Action::Run(Command::Goto(step_at(desk, timeline, at))));
        }
        MouseEventKind::Down(MouseButton::Left) => {
            let seam = areas.seams.iter().rev().find(|seam| seam.area.contains(at));
            desk.view.dragged = seam.map(|seam| (seam.split, at));
            return click(desk, areas.at(at)?, at);
        }
        MouseEventKind::Up(_) => desk.view.dragged = None,
        _ => {}
    }
    None
}

fn step_at(desk: &Desk<'_>, timeline: Rect, at: Position) -> u64 {
    let end = status::timeline_end(desk.debugger.machine().steps(), desk.debugger.end());
    (u128::from(end) * u128::from(at.x - timeline.x) / u128::from(timeline.width.max(2) - 1)) as u64
}

fn drag(desk: &mut Desk<'_>, to: Position) {
    let Some((split, from)) = desk.view.dragged else { return };
    let by = match split {
        Split::Column(_) => i32::from(to.x) - i32::from(from.x),
        Split::Under(_) | Split::Lower => i32::from(to.y) - i32::from(from.y),
    };
    desk.move_split(split, by);
    desk.view.dragged = Some((split, to));
}

fn wheel(desk: &mut Desk<'_>, slot: &Slot, rows: isize) {
    desk.view.scroll(slot.pane).top = Some(top_of(desk, slot).saturating_add_signed(rows));
}

fn top_of(desk: &Desk<'_>, slot: &Slot) -> usize {
    let scene = desk.scene(slot);
    scene.top(slot.pane, &*panes::sheet(scene, slot.pane))
}

/// A second click on a spot does what `Enter` does.
fn click(desk: &mut Desk<'_>, slot: &Slot, at: Position) -> Option<Action> {
    let inside = slot.inside();
    if !inside.contains(at) {
        let tab = slot.tab_columns().find(|(_, columns)| at.y == slot.area.y && columns.contains(&at.x));
        desk.focus(tab.map_or(slot.pane, |(tab, _)| tab));
        return None;
    }
    let top = top_of(desk, slot);
    let row = top + usize::from(at.y - inside.y);
    let before = desk.view.scroll(slot.pane).cursor.filter(|_| desk.view.focus == slot.pane);
    desk.focus(slot.pane);
    desk.view.scroll(slot.pane).top = Some(top);
    if !desk.move_cursor(|cursor| cursor.sheet.spot_at(row, usize::from(at.x - inside.x))) {
        return None;
    }
    let is_again = before == desk.view.scroll(slot.pane).cursor;
    if matches!(slot.pane, Pane::Source | Pane::Instructions) && at.x < inside.x + GUTTER {
        desk.point(Gesture::ToggleBreakpoint)
    } else if is_again && !matches!(desk.view.pointed, Subject::Line(_) | Subject::None) {
        desk.point(Gesture::Open)
    } else {
        None
    }
}
