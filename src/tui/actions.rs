//! What keys do. Whatever concerns the debugger becomes a command.

use std::time::Duration;

use crossterm::event::{KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use super::appetite::Appetite;
use super::keys::{self, Action, Axis, Travel};
use super::layout::{Areas, Demands, Split};
use super::overlay::{Content, Overlay};
use super::panes::{Scene, Sheet, Spot, step};
use super::prompt::{Prompt, Purpose};
use super::view::{Fold, Pane, Scroll, Subject};
use super::{App, Interrupts, Request};
use crate::debugger::Status;
use crate::debugger::breakpoints::Target;
use crate::debugger::command::{Command, Direction, Front, Inspection, Motion};
use crate::debugger::position::Position;
use crate::machine::ObjectId;
use crate::source::text;

/// The time between two steps of `play`.
pub const PACES: [Duration; 6] = [
    Duration::from_millis(2000),
    Duration::from_millis(1000),
    Duration::from_millis(500),
    Duration::from_millis(200),
    Duration::from_millis(80),
    Duration::from_millis(20),
];
pub const USUAL_PACE: usize = 2;

impl App {
    pub fn press(&mut self, key: char) {
        let code = match key {
            '\n' => KeyCode::Enter,
            '\t' => KeyCode::Tab,
            '\x1b' => KeyCode::Esc,
            _ => KeyCode::Char(key),
        };
        self.on_key(code.into(), &mut |_| false);
    }

    pub(super) fn on_key(&mut self, key: KeyEvent, interrupts: Interrupts<'_>) {
        if key.kind == KeyEventKind::Release {
            return;
        }
        self.message = None;
        self.debugger.settle();
        let is_control = key.modifiers.contains(KeyModifiers::CONTROL) && !key.modifiers.contains(KeyModifiers::ALT);
        if is_control && key.code == KeyCode::Char('z') {
            self.request = Some(Request::Suspend);
        } else if let Some(prompt) = self.prompt.take() {
            self.type_at(prompt, key, interrupts);
        } else if is_control {
            self.request = (key.code == KeyCode::Char('c')).then_some(Request::Quit);
        } else {
            let action = keys::action(key.code);
            let keeps_playing = matches!(action, Some(Action::Faster | Action::Slower));
            let has_stopped_playing = self.playing.take_if(|_| !keeps_playing).is_some();
            let is_used_up = has_stopped_playing || self.overlay_takes(key.code, interrupts);
            if let Some(action) = action.filter(|&action| !is_used_up || action == Action::Run("quit")) {
                self.on_action(action, interrupts);
            }
        }
    }

    /// Any key that a window has no use for closes it, and then does its usual work.
    fn overlay_takes(&mut self, code: KeyCode, interrupts: Interrupts<'_>) -> bool {
        let Some(mut overlay) = self.overlay.take() else { return false };
        match (keys::action(code), &overlay.content) {
            (Some(Action::Cursor(travel)), _) => {
                overlay.position = travel.from(overlay.position, usize::from(self.view.size.height) / 2, usize::MAX / 2)
            }
            (_, Content::Switches(switches)) if matches!(code, KeyCode::Enter | KeyCode::Char(' ')) => {
                self.flip(overlay.position.min(switches.len() - 1), interrupts);
                overlay.content = Content::Switches(self.workspace.switches());
            }
            (action, content) => {
                let opens_it = if matches!(content, Content::Help) { Action::Run("help") } else { Action::Switches };
                return matches!(action, Some(Action::Dismiss | Action::Open))
                    || (action == Some(opens_it) && !matches!(content, Content::Text { .. }));
            }
        }
        self.overlay.get_or_insert(overlay);
        true
    }

    pub(super) fn on_action(&mut self, action: Action, interrupts: Interrupts<'_>) {
        match action {
            Action::Move(motion, direction) => self.act("", Command::Move { motion, direction, count: 1 }, interrupts),
            Action::Run(text) => self.act_on_text(text, interrupts),
            Action::Prompt(text) => self.prompt = Some(Prompt::new(Purpose::Command, text)),
            Action::Until => match self.pointed_position() {
                Some(position) => self.act("until", Command::Until(position), interrupts),
                None => self.on_action(Action::Prompt("until "), interrupts),
            },
            Action::ToggleBreakpoint => self.toggle_breakpoint(interrupts),
            Action::Watch => match self.pointed_expression() {
                Some(expression) => self.act_on_text(&format!("watch {expression}"), interrupts),
                None => self.on_action(Action::Prompt("watch "), interrupts),
            },
            Action::Origin => {
                self.act_on_text(&format!("origin {}", self.pointed_expression().unwrap_or_default()), interrupts)
            }
            Action::Why => self.act("why", Command::Inspect(Inspection::Why(self.pointed_position())), interrupts),
            Action::Open => self.open(interrupts),
            Action::Faster => self.pace = (self.pace + 1).min(PACES.len() - 1),
            Action::Slower => self.pace = self.pace.saturating_sub(1),
            Action::FlipFirstSwitch => self.flip(0, interrupts),
            Action::Switches if self.workspace.switches().is_empty() => self.flip(0, interrupts),
            Action::Switches => {
                self.overlay = Some(Overlay::new("Compile", Content::Switches(self.workspace.switches())))
            }
            Action::Focus(pane) => self.focus(pane),
            Action::CyclePane { forward } => self.cycle_pane(forward),
            Action::Cursor(travel) => {
                self.move_cursor(|sheet, from, height| Some(travel.from(from, height, sheet.spot_count() - 1)))
            }
            Action::Search => self.prompt = Some(Prompt::new(Purpose::Search, "")),
            Action::Zoom => {
                self.view.is_zoomed ^= true;
                self.view.follow();
            }
            Action::Resize(axis, by) => self.resize(axis, by),
            Action::ResetSplits => self.view.moved.clear(),
            Action::AllCells => {
                self.view.wishes.opens_all ^= true;
                self.view.wishes.opened.clear();
                self.view.follow();
            }
            Action::HideFunctions => {
                self.view.wishes.hides_functions ^= true;
                self.view.follow();
            }
            Action::OtherHeapView => {
                self.view.lists_objects ^= true;
                self.view.follow();
            }
            Action::Dismiss => {
                (self.view.is_zoomed, self.view.tab) = (false, None);
                self.view.follow();
                if self.areas().is_some_and(|areas| areas.of(self.view.focus).is_none()) {
                    self.view.focus = Pane::Heap;
                }
            }
        }
    }

    /// One step of `play`.
    pub(super) fn play_step(&mut self) {
        let Some(playing) = self.playing.as_mut().filter(|playing| playing.steps_left > 0) else {
            return self.playing = None;
        };
        playing.steps_left -= 1;
        self.act("play", Command::Move { motion: Motion::Step, direction: Direction::Forward, count: 1 }, &mut |_| {
            false
        });
        self.playing.take_if(|playing| playing.steps_left == 0 || *self.debugger.status() != Status::Paused);
    }

    fn flip(&mut self, index: usize, interrupts: Interrupts<'_>) {
        let (switch, is_on) =
            self.workspace.switches().get(index).map_or(("", false), |switch| (switch.name, !switch.is_on));
        self.act("set", Command::Front(Front::Set { switch: switch.to_owned(), is_on }), interrupts);
    }

    pub(super) fn areas(&self) -> Option<Areas> {
        let machine = self.debugger.machine();
        let view = &self.view;
        let is_inside_instruction =
            self.debugger.parts_done() > 0 || machine.pc() >= machine.program().listed().len() && !machine.halted();
        let fault_rows = |width| step::fault_rows(&self.debugger, view, width);
        Areas::new(&Demands {
            size: view.size,
            zoomed: view.is_zoomed.then_some(view.focus),
            program: machine.program(),
            appetite: view.appetite.get_or_init(|| Appetite::of(machine)),
            tab: view.tab,
            listing: if view.focus == Pane::Instructions || is_inside_instruction {
                Pane::Instructions
            } else {
                Pane::Source
            },
            display_rows: self.debugger.displayed().len(),
            fault_rows: &fault_rows,
            moved: &view.moved,
        })
    }

    /// Moves a split, unless it is at its limit.
    pub(super) fn move_split(&mut self, split: Split, by: i32) {
        let slots = |app: &Self| app.areas().map(|areas| areas.panes);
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
        let edges = match axis {
            Axis::Width => [
                (ratatui::layout::Position::new(own.right() - 1, own.y + 1), by),
                (ratatui::layout::Position::new(own.x, own.y + 1), -by),
            ],
            Axis::Height => [
                (ratatui::layout::Position::new(own.x + 1, own.bottom() - 1), by),
                (ratatui::layout::Position::new(own.x + 1, own.y), -by),
            ],
        };
        let runs_across = |split: Split| matches!(split, Split::Column(_)) == (axis == Axis::Width);
        for (edge, by) in edges {
            if let Some(&(split, _)) =
                areas.seams.iter().find(|(split, seam)| runs_across(*split) && seam.contains(edge))
            {
                return self.move_split(split, by);
            }
        }
    }

    pub(super) fn focus(&mut self, pane: Pane) {
        if pane != self.view.focus {
            *self.view.scroll(self.view.focus) = Scroll::default();
            (self.view.focus, self.view.pointed) = (pane, Subject::None);
        }
        let is_zoomed = std::mem::take(&mut self.view.is_zoomed);
        if self.areas().is_some_and(|areas| areas.of(pane).is_none()) {
            self.view.tab = Some(pane);
        }
        self.view.is_zoomed = is_zoomed;
    }

    fn cycle_pane(&mut self, forward: bool) {
        let is_zoomed = std::mem::take(&mut self.view.is_zoomed);
        let areas = self.areas();
        self.view.is_zoomed = is_zoomed;
        let (count, here) = (Pane::ALL.len(), self.view.focus as usize);
        let mut others =
            (1..count).map(|distance| Pane::ALL[(here + if forward { distance } else { count - distance }) % count]);
        self.focus(
            others.find(|&pane| areas.as_ref().is_none_or(|areas| areas.of(pane).is_some())).unwrap_or_default(),
        );
    }

    /// `choose` gets the focused pane's sheet, the cursor's row and the pane's height, and gives the new row.
    pub(super) fn move_cursor(&mut self, choose: impl FnOnce(&dyn Sheet, usize, usize) -> Option<usize>) {
        let pane = self.view.focus;
        let Some(inside) = self.areas().and_then(|areas| Some(areas.of(pane)?.inside())) else { return };
        let scene = Scene::new(&self.debugger, &self.view, inside);
        let sheet = scene.sheet(pane);
        let Some(last) = sheet.spot_count().checked_sub(1) else { return };
        let top = scene.top(pane, &*sheet);
        let from = self.view.scrolls[pane as usize].cursor.unwrap_or(sheet.first_spot()).min(last);
        let Some(index) = choose(&*sheet, from, scene.height).filter(|&index| index <= last) else { return };
        let Spot { row, subject, .. } = sheet.spot(index);
        let scroll =
            Scroll { cursor: Some(index), top: Some(top.clamp((row + 1).saturating_sub(scene.height.max(1)), row)) };
        drop(sheet);
        self.view.scrolls = Default::default();
        (*self.view.scroll(pane), self.view.pointed) = (scroll, subject);
    }

    /// An empty text finds the last one again.
    pub(super) fn search(&mut self, typed: &str) {
        if !typed.is_empty() {
            self.view.search = typed.to_lowercase();
        }
        let (wanted, mut is_found) = (self.view.search.clone(), false);
        self.move_cursor(|sheet, from, _| {
            let mut spots = (1..=sheet.spot_count()).map(|distance| (from + distance) % sheet.spot_count());
            spots.find(|&spot| sheet.spot(spot).text.to_lowercase().contains(&wanted)).inspect(|_| is_found = true)
        });
        if !is_found {
            self.say("search", format!("{} is not in {:?}", text::quoted(&wanted), self.view.focus), true);
        }
    }

    fn pointed_position(&self) -> Option<Position> {
        match self.view.pointed {
            Subject::Line(line) => Some(Position::of_line(self.debugger.machine().program(), line)),
            Subject::Instruction(address) => Some(Position::Address(address)),
            _ => None,
        }
    }

    fn pointed_expression(&self) -> Option<String> {
        match self.view.pointed {
            Subject::Cell(address) => Some(format!("S[{address}]")),
            Subject::Object(id) => Some(id.to_string()),
            _ => None,
        }
    }

    /// Without a cursor, it is the current line or instruction.
    fn toggle_breakpoint(&mut self, interrupts: Interrupts<'_>) {
        let (machine, program) = (self.debugger.machine(), self.debugger.machine().program());
        let here = if self.view.focus == Pane::Source {
            Position::of_line(program, program.source_line(machine.pc()))
        } else {
            Position::Address(machine.pc())
        };
        let position = self.pointed_position().unwrap_or(here);
        let addresses = position.addresses(program).unwrap_or_default();
        let is_here = |target: &Target| matches!(target, Target::Code { position: other, addresses: others } if *other == position || (!others.is_empty() && *others == addresses));
        let existing: Vec<usize> = match self.view.pointed {
            Subject::Breakpoint(number) => vec![number],
            _ => self
                .debugger
                .breakpoints()
                .iter()
                .filter(|point| is_here(&point.target))
                .map(|point| point.number)
                .collect(),
        };
        let command = if existing.is_empty() {
            Command::Break { position, condition: None, is_temporary: false }
        } else {
            Command::Delete(existing)
        };
        self.act("break", command, interrupts);
        self.refresh_pointed();
    }

    /// The rows under the cursor have changed.
    fn refresh_pointed(&mut self) {
        if self.view.scroll(self.view.focus).cursor.is_some() {
            self.move_cursor(|_, row, _| Some(row));
        }
    }

    fn open(&mut self, interrupts: Interrupts<'_>) {
        let machine = self.debugger.machine();
        let command = match self.view.pointed {
            Subject::Fold(fold) => return self.toggle_fold(fold),
            Subject::Object(id) if !self.view.lists_objects => {
                let opened = &mut self.view.wishes.opened;
                if !opened.remove(&id) {
                    opened.insert(id);
                }
                return self.point_at(id);
            }
            Subject::Hidden(id) => {
                self.view.wishes.followed = Some(id);
                return self.point_at(id);
            }
            Subject::Object(id) => format!("print {id}"),
            Subject::Cell(address) => {
                let name = machine.cell(address).name;
                if self.debugger.means_cell(&name, address) {
                    format!("print {name}")
                } else {
                    format!("print S[{address}]")
                }
            }
            Subject::Frame(_) => "backtrace".to_owned(),
            Subject::Instruction(address) => format!("explain {}", machine.program().lines[address].opcode()),
            Subject::Breakpoint(number) => {
                let is_enabled = self.debugger.breakpoints().get(number).is_some_and(|point| point.is_enabled);
                format!("{} {number}", if is_enabled { "disable" } else { "enable" })
            }
            Subject::Line(_) | Subject::None => return self.on_action(Action::Prompt("print "), interrupts),
        };
        self.act_on_text(&command, interrupts);
    }

    fn toggle_fold(&mut self, fold: Fold) {
        self.view.toggle(fold);
        self.refresh_pointed();
    }

    /// An object that no longer has room where it was gets a place of its own.
    fn point_at(&mut self, id: ObjectId) {
        for followed in [self.view.wishes.followed, Some(id)] {
            self.view.wishes.followed = followed;
            let mut is_found = false;
            self.move_cursor(|sheet, _, _| {
                let mut spots = 0..sheet.spot_count();
                spots.find(|&spot| sheet.spot(spot).subject == Subject::Object(id)).inspect(|_| is_found = true)
            });
            if is_found {
                return;
            }
        }
    }
}

impl Travel {
    pub(super) fn from(self, row: usize, page: usize, last: usize) -> usize {
        match self {
            Self::Rows(rows) => row.saturating_add_signed(rows),
            Self::Pages(pages) => row.saturating_add_signed(pages * page as isize),
            Self::First => 0,
            Self::Last => last,
        }
        .min(last)
    }
}
