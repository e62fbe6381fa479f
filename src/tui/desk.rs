//! The panes together: which has the focus, where its cursor is, and how much room each gets.

use ratatui::layout::Position;

use super::action::{Action, Answer, Gesture};
use super::appetite::Appetite;
use super::keys::{Arrangement, Axis};
use super::layout::{Areas, Demands, Slot, Split};
use super::pane::{Pane, Subject};
use super::panes::{self, step};
use super::scene::Scene;
use super::sheet::{Sheet, Spot};
use super::view::{Scroll, View};
use crate::debugger::Debugger;
use crate::machine::ObjectId;

/// A view, with the debugger that it looks at.
pub struct Desk<'a> {
    pub view: &'a mut View,
    pub debugger: &'a Debugger,
}

/// Where the cursor of a pane is.
pub struct Cursor<'a> {
    pub sheet: &'a dyn Sheet,
    pub spot: usize,
    /// The pane's rows.
    pub height: usize,
}

impl Desk<'_> {
    pub fn areas(&self) -> Option<Areas> {
        self.areas_with(self.view.is_zoomed.then_some(self.view.focus))
    }

    fn areas_with(&self, zoomed: Option<Pane>) -> Option<Areas> {
        let view = &*self.view;
        let machine = self.debugger.machine();
        // A listing's own text has neither the parts of an instruction nor the instructions that print a result.
        let is_printing = machine.pc() >= machine.program().listed().len() && !machine.halted();
        let needs_instructions = view.focus == Pane::Instructions || self.debugger.parts_done() > 0 || is_printing;
        Areas::new(&Demands {
            size: view.size,
            zoomed,
            program: machine.program(),
            appetite: view.appetite.get_or_init(|| Appetite::of(machine)),
            tab: view.tab,
            listing: if needs_instructions { Pane::Instructions } else { Pane::Source },
            display_rows: self.debugger.displayed().len(),
            needed_rows: &|width| step::needed_rows(self.debugger, view, width),
            moved: &view.moved,
        })
    }

    pub fn scene(&self, slot: &Slot) -> Scene<'_> {
        Scene::new(self.debugger, self.view, slot.inside())
    }

    pub fn arrange(&mut self, arrangement: Arrangement) {
        match arrangement {
            Arrangement::Focus(pane) => return self.focus(pane),
            Arrangement::NextPane => return self.cycle(1),
            Arrangement::PreviousPane => return self.cycle(Pane::ALL.len() - 1),
            Arrangement::Cursor(travel) => {
                self.move_cursor(|at| Some(travel.from(at.spot, at.height, at.sheet.spot_count() - 1)));
                return;
            }
            Arrangement::Resize(axis, by) => self.resize(axis, by),
            Arrangement::ResetSplits => self.view.moved.clear(),
            Arrangement::Zoom => self.view.is_zoomed ^= true,
            Arrangement::OtherHeapView => self.view.lists_objects ^= true,
            Arrangement::HideFunctions => self.view.wishes.hides_functions ^= true,
            Arrangement::AllCells => {
                self.view.wishes.opens_all ^= true;
                self.view.wishes.opened.clear();
            }
            Arrangement::Dismiss => self.dismiss(),
        }
        self.view.follow();
    }

    /// The focused pane answers, if it can.
    pub fn point(&mut self, gesture: Gesture) -> Option<Action> {
        let scene = Scene::new(self.debugger, self.view, self.view.size);
        match panes::answer(scene, self.view.focus, gesture) {
            None => return Some(gesture.anywhere(self.debugger)),
            Some(Answer::Run(command)) => return Some(Action::Run(command)),
            Some(Answer::Toggle(fold)) => {
                self.view.toggle(fold);
                self.refresh_pointed();
            }
            Some(Answer::ToggleCells(id)) => {
                if !self.view.wishes.opened.remove(&id) {
                    self.view.wishes.opened.insert(id);
                }
                // An object that no longer has room where it was gets a place of its own.
                if !self.point_at(id) {
                    self.follow(id);
                }
            }
            Some(Answer::Follow(id)) => self.follow(id),
        }
        None
    }

    pub fn focus(&mut self, pane: Pane) {
        if pane != self.view.focus {
            *self.view.scroll(self.view.focus) = Scroll::default();
            self.view.focus = pane;
            self.view.pointed = Subject::None;
        }
        if matches!(pane, Pane::Calls | Pane::Breakpoints) || self.is_hidden(pane) {
            self.view.tab = Some(pane);
        }
    }

    fn is_hidden(&self, pane: Pane) -> bool {
        self.areas_with(None).is_some_and(|areas| areas.of(pane).is_none())
    }

    /// To the first pane that is shown, going `stride` panes at a time.
    fn cycle(&mut self, stride: usize) {
        let count = Pane::ALL.len();
        let mut others = (1..count).map(|turn| Pane::ALL[(self.view.focus as usize + turn * stride) % count]);
        self.focus(others.find(|&pane| !self.is_hidden(pane)).unwrap_or_default());
    }

    fn dismiss(&mut self) {
        self.view.is_zoomed = false;
        self.view.tab = None;
        if self.is_hidden(self.view.focus) {
            self.view.focus = Pane::Heap;
        }
    }

    /// Moves a split, as far as it goes.
    pub fn move_split(&mut self, split: Split, by: i32) {
        let slots = |desk: &Self| desk.areas().map(|areas| areas.panes);
        for _ in 0..by.abs() {
            let before = slots(self);
            *self.view.moved.entry(split).or_default() += by.signum();
            if slots(self) == before {
                *self.view.moved.entry(split).or_default() -= by.signum();
            }
        }
    }

    /// Moves the focused pane's right or lower edge, or else the opposite one.
    fn resize(&mut self, axis: Axis, by: i32) {
        let Some(areas) = self.areas() else { return };
        let Some(own) = areas.of(self.view.focus).map(|slot| slot.area) else { return };
        let [far, near] = match axis {
            Axis::Width => [own.right() - 1, own.x].map(|x| Position::new(x, own.y + 1)),
            Axis::Height => [own.bottom() - 1, own.y].map(|y| Position::new(own.x + 1, y)),
        };
        let split_at = |edge| {
            let mut splits = areas.seams.iter().filter(|seam| seam.area.contains(edge)).map(|seam| seam.split);
            splits.find(|split| matches!(split, Split::Column(_)) == (axis == Axis::Width))
        };
        if let Some(split) = split_at(far) {
            self.move_split(split, by);
        } else if let Some(split) = split_at(near) {
            self.move_split(split, -by);
        }
    }

    /// `choose` gives the new spot in the focused pane. Returns whether there was one.
    pub fn move_cursor(&mut self, choose: impl FnOnce(Cursor<'_>) -> Option<usize>) -> bool {
        let pane = self.view.focus;
        let Some(slot) = self.areas().and_then(|areas| areas.of(pane).cloned()) else { return false };
        let scene = self.scene(&slot);
        let sheet = panes::sheet(scene, pane);
        let Some(last) = sheet.spot_count().checked_sub(1) else { return false };
        let spot = self.view.scrolls[pane as usize].cursor.unwrap_or(sheet.first_spot()).min(last);
        let chosen = choose(Cursor { sheet: &*sheet, spot, height: scene.height });
        let Some(chosen) = chosen.filter(|&chosen| chosen <= last) else { return false };
        let Spot { row, subject, .. } = sheet.spot(chosen);
        let top = scene.top(pane, &*sheet).clamp((row + 1).saturating_sub(scene.height.max(1)), row);
        drop(sheet);
        self.view.scrolls = Default::default();
        *self.view.scroll(pane) = Scroll { cursor: Some(chosen), top: Some(top) };
        self.view.pointed = subject;
        true
    }

    /// An empty text finds the last one again. Returns whether it was found.
    pub fn search(&mut self, typed: &str) -> bool {
        if !typed.is_empty() {
            self.view.search = typed.to_lowercase();
        }
        let wanted = self.view.search.clone();
        self.move_cursor(|Cursor { sheet, spot, .. }| {
            let mut spots = (1..=sheet.spot_count()).map(|distance| (spot + distance) % sheet.spot_count());
            spots.find(|&spot| sheet.spot(spot).text.to_lowercase().contains(&wanted))
        })
    }

    /// The rows under the cursor may have changed.
    pub fn refresh_pointed(&mut self) {
        if self.view.scroll(self.view.focus).cursor.is_some() && !self.move_cursor(|at| Some(at.spot)) {
            self.view.pointed = Subject::None;
        }
    }

    fn follow(&mut self, id: ObjectId) {
        self.view.wishes.followed = Some(id);
        self.point_at(id);
    }

    fn point_at(&mut self, id: ObjectId) -> bool {
        self.move_cursor(|at| {
            (0..at.sheet.spot_count()).find(|&spot| at.sheet.spot(spot).subject == Subject::Object(id))
        })
    }
}
