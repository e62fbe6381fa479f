//! A click selects, a click in a gutter sets a breakpoint, and the wheel scrolls the pane under it.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::keys::Action;
use super::layout::{Areas, Slot, Split};
use super::panes::Scene;
use super::view::{Pane, Subject};
use super::{App, Interrupts, draw};
use crate::debugger::command::Command;

const WHEEL_ROWS: isize = 3;
/// The breakpoint mark, the arrow, and a digit or two of the number.
const GUTTER: u16 = 4;

impl App {
    pub(super) fn on_mouse(&mut self, event: MouseEvent, interrupts: Interrupts<'_>) {
        let (Some(areas), at) = (self.areas(), Position::new(event.column, event.row)) else { return };
        let timeline = draw::timeline_area(areas.status);
        match event.kind {
            MouseEventKind::ScrollUp => self.wheel(&areas, at, -WHEEL_ROWS),
            MouseEventKind::ScrollDown => self.wheel(&areas, at, WHEEL_ROWS),
            MouseEventKind::Down(MouseButton::Left) | MouseEventKind::Drag(MouseButton::Left)
                if timeline.contains(at) && self.view.dragged.is_none() =>
            {
                let end = draw::timeline_end(self.debugger.machine().steps(), self.debugger.end());
                let step = u128::from(end) * u128::from(at.x - timeline.x) / u128::from(timeline.width.max(2) - 1);
                self.act("goto", Command::Goto(step as u64), interrupts);
            }
            MouseEventKind::Down(MouseButton::Left) => {
                (self.message, self.playing) = (None, None);
                self.view.dragged =
                    areas.seams.iter().rev().find(|(_, seam)| seam.contains(at)).map(|&(split, _)| (split, at));
                if let Some(slot) = areas.at(at).filter(|_| self.overlay.take().is_none()) {
                    self.click(slot, at, interrupts);
                }
            }
            MouseEventKind::Drag(MouseButton::Left) => self.drag(at),
            MouseEventKind::Up(_) => self.view.dragged = None,
            _ => {}
        }
    }

    fn drag(&mut self, to: Position) {
        let Some((split, from)) = self.view.dragged else { return };
        let by = match split {
            Split::Column(_) => i32::from(to.x) - i32::from(from.x),
            Split::Under(_) | Split::Lower => i32::from(to.y) - i32::from(from.y),
        };
        self.move_split(split, by);
        self.view.dragged = Some((split, to));
    }

    fn wheel(&mut self, areas: &Areas, at: Position, rows: isize) {
        if let Some(overlay) = &mut self.overlay {
            overlay.position = overlay.position.saturating_add_signed(rows);
        } else if let Some(slot) = areas.at(at) {
            self.view.scroll(slot.pane).top = Some(self.top_of(slot).saturating_add_signed(rows));
        }
    }

    fn top_of(&self, slot: &Slot) -> usize {
        let scene = Scene::new(&self.debugger, &self.view, slot.inside());
        scene.top(slot.pane, &*scene.sheet(slot.pane))
    }

    /// A second click on a row does what `Enter` does.
    fn click(&mut self, slot: &Slot, at: Position, interrupts: Interrupts<'_>) {
        let inside = slot.inside();
        if !inside.contains(at) {
            let tab = draw::tabs(slot).find(|(_, columns)| at.y == slot.area.y && columns.contains(&at.x));
            return self.focus(tab.map_or(slot.pane, |(tab, _)| tab));
        }
        let top = self.top_of(slot);
        let sheet = Scene::new(&self.debugger, &self.view, inside).sheet(slot.pane);
        let spot = sheet.spot_at(top + usize::from(at.y - inside.y), usize::from(at.x - inside.x));
        drop(sheet);
        let Some(row) = spot else { return self.focus(slot.pane) };
        let is_again = self.view.focus == slot.pane && self.view.scroll(slot.pane).cursor == Some(row);
        self.focus(slot.pane);
        self.view.scroll(slot.pane).top = Some(top);
        self.move_cursor(|_, _, _| Some(row));
        if self.view.scroll(slot.pane).cursor != Some(row) {
            return;
        }
        if matches!(slot.pane, Pane::Source | Pane::Instructions) && at.x < inside.x + GUTTER {
            self.on_action(Action::ToggleBreakpoint, interrupts);
        } else if is_again && !matches!(self.view.pointed, Subject::Line(_) | Subject::None) {
            self.on_action(Action::Open, interrupts);
        }
    }
}
