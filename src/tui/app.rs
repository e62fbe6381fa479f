//! Hands each key to the part of the screen whose turn it is, carries out what that asks for, and draws them all.

use std::path::PathBuf;
use std::time::Duration;

use crossterm::event::{KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::action::Action;
use super::completion::Completer;
use super::desk::Desk;
use super::ink::Ink;
use super::keys::{self, Intent, Situation};
use super::layout::Areas;
use super::overlay::{self, Content, Mood, Overlay};
use super::pane::Subject;
use super::prompt::{self, History, Prompt, Purpose};
use super::theme::{self, Look};
use super::view::View;
use super::{draw, help, mouse, status};
use crate::debugger::Status;
use crate::debugger::command::{Command, Direction, Front, Inspection, Motion};
use crate::export::svg::{self, Paper};
use crate::session::{Errand, Error, Interrupts, Outcome, Session};
use crate::source::text;

/// The milliseconds between two steps of `play`.
const PACES: [u64; 6] = [2000, 1000, 500, 200, 80, 20];
const USUAL_PACE: usize = 2;

/// All that is on the screen besides the machine.
pub struct App {
    pub(super) look: Look,
    pub(super) view: View,
    prompt: Option<Prompt>,
    history: History,
    /// It stands in for the key bar until the next key.
    message: Option<Ink>,
    overlay: Option<Overlay>,
    /// While it plays, the steps that are left.
    playing: Option<u64>,
    /// An index into `PACES`.
    pace: usize,
    pub(super) request: Option<Request>,
}

/// What only the owner of the terminal can do.
#[derive(Debug, PartialEq, Eq)]
pub enum Request {
    Quit,
    Suspend,
    Edit { path: PathBuf, line: usize },
}

/// A picture of the screen as it would open on `session`.
pub fn photograph(session: &mut Session, look: Look, paper: Paper) -> String {
    App::new(look).photograph(session, paper)
}

impl App {
    pub fn new(look: Look) -> Self {
        Self {
            look,
            view: View::default(),
            prompt: None,
            history: History::default(),
            message: None,
            overlay: None,
            playing: None,
            pace: USUAL_PACE,
            request: None,
        }
    }

    /// Line break, tab and escape stand for their keys.
    pub fn press(&mut self, key: char, session: &mut Session) {
        let code = match key {
            '\n' => KeyCode::Enter,
            '\t' => KeyCode::Tab,
            '\x1b' => KeyCode::Esc,
            _ => KeyCode::Char(key),
        };
        self.on_key(code.into(), session, &mut |_| false);
    }

    pub(super) fn on_key(&mut self, key: KeyEvent, session: &mut Session, interrupts: Interrupts<'_>) {
        if key.kind != KeyEventKind::Release {
            self.message = None;
            session.settle();
            if let Some(action) = self.action_for(key, session) {
                self.act(action, session, interrupts);
            }
        }
    }

    fn action_for(&mut self, key: KeyEvent, session: &Session) -> Option<Action> {
        let is_control = key.modifiers.contains(KeyModifiers::CONTROL) && !key.modifiers.contains(KeyModifiers::ALT);
        if is_control && key.code == KeyCode::Char('z') {
            self.request = Some(Request::Suspend);
            return None;
        }
        if let Some(prompt) = &mut self.prompt {
            let prompt::Reaction::Close(action) = prompt.on_key(key, &mut self.history, Completer(session)) else {
                return None;
            };
            self.prompt = None;
            return action;
        }
        if is_control {
            self.request = (key.code == KeyCode::Char('c')).then_some(Request::Quit);
            return None;
        }
        let intent = keys::intent(key.code);
        let keeps_playing = matches!(intent, Some(Intent::Act(Action::Faster | Action::Slower)));
        if self.playing.take_if(|_| !keeps_playing).is_some() && intent != Some(keys::QUIT) {
            return None;
        }
        match self.overlay.as_mut().map(|overlay| overlay.on_key(key.code)) {
            Some(overlay::Reaction::Stay(action)) => return action,
            Some(overlay::Reaction::Close) => return self.overlay.take().and(None),
            Some(overlay::Reaction::CloseAndPassOn) | None => self.overlay = None,
        }
        match intent? {
            Intent::Act(action) => Some(action),
            Intent::Point(gesture) => self.desk(session).point(gesture),
            Intent::Arrange(arrangement) => {
                self.desk(session).arrange(arrangement);
                None
            }
        }
    }

    /// Pasted text is never taken for keys. It goes to the prompt, which opens for it.
    pub(super) fn on_paste(&mut self, text: &str, session: &mut Session, interrupts: Interrupts<'_>) {
        self.playing = None;
        let text = if self.prompt.is_none() { text.trim_start_matches(':') } else { text };
        let prompt = self.prompt.get_or_insert_with(|| Prompt::new(Purpose::Command, ""));
        if let Some(action) = prompt.on_paste(text) {
            self.prompt = None;
            self.act(action, session, interrupts);
        }
    }

    pub(super) fn on_mouse(&mut self, event: MouseEvent, session: &mut Session, interrupts: Interrupts<'_>) {
        if matches!(event.kind, MouseEventKind::Down(_)) {
            self.message = None;
            self.playing = None;
        }
        match (&mut self.overlay, event.kind) {
            (Some(overlay), MouseEventKind::ScrollUp) => overlay.scroll(-mouse::WHEEL_ROWS),
            (Some(overlay), MouseEventKind::ScrollDown) => overlay.scroll(mouse::WHEEL_ROWS),
            (Some(_), MouseEventKind::Down(_)) => self.overlay = None,
            _ => {
                if let Some(action) = mouse::on_event(&mut self.desk(session), event) {
                    self.act(action, session, interrupts);
                }
            }
        }
    }

    fn desk<'a>(&'a mut self, session: &'a Session) -> Desk<'a> {
        Desk { view: &mut self.view, debugger: session.debugger() }
    }

    pub(super) fn act(&mut self, action: Action, session: &mut Session, interrupts: Interrupts<'_>) {
        let input = session.debugger().machine().input();
        match action {
            Action::Run(command) => self.run(title(&command), command, session, interrupts),
            Action::RunTyped(text) => match session.parse(&text) {
                Ok(command) => self.run(&text, command, session, interrupts),
                Err(error) => self.say(&text, &error.to_string(), Mood::Error),
            },
            Action::Ask(start) => self.prompt = Some(Prompt::new(Purpose::Command, start)),
            Action::AskForSearch => self.prompt = Some(Prompt::new(Purpose::Search, "")),
            Action::Search(typed) => {
                if !self.desk(session).search(&typed) {
                    let complaint = format!("{} is not in {:?}", text::quoted(&self.view.search), self.view.focus);
                    self.say("search", &complaint, Mood::Error);
                }
            }
            Action::Supply(line) => {
                input.supply(&line);
                self.run("input", Command::Resume, session, interrupts);
            }
            Action::SupplyLast(rest) => {
                input.supply(&rest);
                input.close();
                self.run("input", Command::Resume, session, interrupts);
            }
            Action::Flip(index) => self.flip(index, session, interrupts),
            Action::ShowSwitches => match session.project().switches() {
                switches if switches.is_empty() => self.say("set", &Error::NoSwitches.to_string(), Mood::Error),
                switches => self.overlay = Some(Overlay::new("Compile", Content::Switches(switches))),
            },
            Action::Faster => self.pace = (self.pace + 1).min(PACES.len() - 1),
            Action::Slower => self.pace = self.pace.saturating_sub(1),
        }
    }

    /// The window of the switches stays open.
    fn flip(&mut self, index: usize, session: &mut Session, interrupts: Interrupts<'_>) {
        let switches = session.project().switches();
        let Some(switch) = switches.get(index) else { return self.act(Action::ShowSwitches, session, interrupts) };
        let window = self.overlay.take();
        let command = Command::Front(Front::Set { switch: switch.name.to_owned(), is_on: !switch.is_on });
        self.run("set", command, session, interrupts);
        if let Some(mut window) = window {
            window.content = Content::Switches(session.project().switches());
            self.overlay.get_or_insert(window);
        }
    }

    fn run(&mut self, title: &str, command: Command, session: &mut Session, interrupts: Interrupts<'_>) {
        if let Err(error) = self.try_run(title, command, session, interrupts) {
            self.say(title, &error.to_string(), Mood::Error);
        }
    }

    /// Runs `command`, and shows what it has to say under this title.
    pub(super) fn try_run(
        &mut self,
        title: &str,
        command: Command,
        session: &mut Session,
        interrupts: Interrupts<'_>,
    ) -> Result<(), Error> {
        let frame = session.debugger().selected_frame();
        let outcome = match session.execute(command, interrupts)? {
            Outcome::Errand(errand) => self.run_errand(errand, session)?,
            outcome => outcome,
        };
        self.notice(&outcome, session);
        if frame != session.debugger().selected_frame() {
            self.view.follow();
        }
        if let Outcome::Moved(Some(text)) | Outcome::Replaced(text) | Outcome::Text(text) = &outcome {
            self.say(title, text, Mood::Plain);
        }
        Ok(())
    }

    /// Shows a text that no command has caused.
    pub fn announce(&mut self, title: &str, text: String) {
        self.say(title, &text, Mood::Plain);
    }

    /// Brings the panes into line with what a command has done.
    pub fn notice(&mut self, outcome: &Outcome, session: &Session) {
        match outcome {
            Outcome::Moved(_) => {
                self.view.follow();
                self.view.verdict = None;
                let waits = *session.debugger().status() == Status::Input;
                self.prompt = waits.then(|| Prompt::new(Purpose::ProgramInput, ""));
            }
            Outcome::Replaced(_) => {
                self.view.forget_program();
                self.view.verdict = None;
                self.overlay = None;
                self.playing = None;
                self.prompt.take_if(|prompt| prompt.purpose == Purpose::ProgramInput);
            }
            Outcome::Asked(_) | Outcome::Marked(_) => {
                self.view.follow();
                self.overlay = None;
                self.view.verdict = if let Outcome::Marked(verdict) = outcome { Some(verdict.clone()) } else { None };
                let start = if session.question().is_some() { "answer " } else { "quiz" };
                self.prompt = session.is_in_quiz().then(|| Prompt::new(Purpose::Command, start));
            }
            Outcome::Text(_) => self.desk(session).refresh_pointed(),
            Outcome::Errand(_) => {}
        }
    }

    fn run_errand(&mut self, errand: Errand, session: &mut Session) -> Result<Outcome, Error> {
        let machine = session.debugger().machine();
        match errand {
            Errand::Photograph { paper, path } => {
                let picture = self.photograph(session, paper);
                return session.export(&path, &picture);
            }
            Errand::Help(Some(usage)) => return Ok(Outcome::Text(usage.help())),
            Errand::Help(None) => self.overlay = Some(Overlay::new("Help", Content::Help(machine.program().manual))),
            Errand::Play(steps) => self.playing = Some(steps.unwrap_or(u64::MAX)),
            Errand::Edit => {
                let line = match self.view.pointed {
                    Subject::Line(line) => line,
                    _ => machine.program().source_line(machine.frame(session.debugger().selected_frame()).pc),
                };
                self.request = Some(Request::Edit { path: session.path_of(line)?, line: line.number });
            }
            Errand::Quit => self.request = Some(Request::Quit),
        }
        Ok(Outcome::Text(String::new()))
    }

    /// One line goes to the bottom row, and more into a window.
    pub(super) fn say(&mut self, title: &str, text: &str, mood: Mood) {
        self.message = None;
        if text.contains('\n') || text::width(text) + 2 > self.view.size.width.into() {
            self.overlay = Some(Overlay::text(title, text, mood));
        } else if !text.is_empty() {
            self.message =
                Some(Ink::of(format!(" {text}"), if mood == Mood::Error { theme::ERROR } else { theme::STRONG }));
        }
    }

    /// The time between two steps, while it plays.
    pub(super) fn pace(&self) -> Option<Duration> {
        self.playing.map(|_| Duration::from_millis(PACES[self.pace]))
    }

    pub(super) fn play_step(&mut self, session: &mut Session, interrupts: Interrupts<'_>) {
        self.playing = self.playing.and_then(|left| left.checked_sub(1));
        if self.playing.is_some() {
            self.run("play", Command::go(Motion::Step, Direction::Forward), session, interrupts);
            self.playing.take_if(|left| *left == 0 || *session.debugger().status() != Status::Paused);
        }
    }

    /// Returns where the terminal's cursor belongs, if anywhere.
    pub(super) fn draw(&mut self, session: &mut Session, buffer: &mut Buffer) -> Option<Position> {
        session.settle();
        self.view.size = buffer.area;
        self.view.question = session.question().cloned();
        let areas = self.desk(session).areas();
        let cursor = areas.as_ref().and_then(|areas| self.draw_areas(session, areas, buffer));
        if areas.is_none() {
            draw::too_small(buffer);
        }
        self.look.apply(buffer);
        cursor
    }

    fn draw_areas(&mut self, session: &Session, areas: &Areas, buffer: &mut Buffer) -> Option<Position> {
        status::line(session, self.playing.map(|_| "playing"), areas.status).draw(areas.status, buffer);
        for slot in &areas.panes {
            draw::pane(self.desk(session).scene(slot), slot, buffer);
        }
        if let Some(overlay) = &mut self.overlay {
            let top = areas.status.bottom();
            overlay.draw(Rect { y: top, height: areas.bottom.y - top, ..areas.status }, buffer);
        }
        if let Some(prompt) = &self.prompt {
            return Some(prompt.draw(&prompt.hint(Completer(session), &self.view.search), areas.bottom, buffer));
        }
        self.bottom_row(session, areas.bottom.width.into()).draw(areas.bottom, buffer);
        None
    }

    fn bottom_row(&self, session: &Session, width: usize) -> Ink {
        if let Some(message) = &self.message {
            return message.clone();
        }
        if let Some(pace) = self.pace() {
            let keys = "+ is faster, - is slower, any other key stops";
            return Ink::of(format!(" playing, a step every {} ms: {keys}", pace.as_millis()), theme::PLAIN);
        }
        let is_at_fault = matches!(session.debugger().status(), Status::Fault(_));
        help::key_bar(Situation { focus: self.view.focus, is_at_fault }, width)
    }

    pub(super) fn picture(&mut self, session: &mut Session, size: Rect) -> Buffer {
        let mut buffer = Buffer::empty(size);
        self.draw(session, &mut buffer);
        buffer
    }

    /// The screen as SVG, at the size at which it was last drawn.
    pub fn photograph(&mut self, session: &mut Session, paper: Paper) -> String {
        svg::screen(&self.picture(session, self.view.size), paper)
    }

    pub fn screen_text(&mut self, session: &mut Session, columns: u16, rows: u16) -> String {
        draw::as_text(&self.picture(session, Rect::new(0, 0, columns, rows)))
    }
}

/// For the window that a key's answer may need.
fn title(command: &Command) -> &'static str {
    match command {
        Command::Inspect(Inspection::Print(_)) => "print",
        Command::Inspect(Inspection::Backtrace) => "backtrace",
        Command::Inspect(Inspection::Why(_)) => "why",
        Command::Inspect(Inspection::Explain(_)) => "explain",
        Command::Front(Front::Reload) => "reload",
        _ => "keller",
    }
}
