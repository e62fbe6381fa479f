//! The event loop in a real terminal.

use std::io::{self, BufWriter, Stdout};

use std::time::{Duration, Instant};

use crossterm::event::{self, Event, KeyCode, KeyEventKind, MouseEventKind};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::{Clear, Widget};

use super::action::Action;
use super::app::{App, Request};
use super::editor;
use super::ink::Ink;
use super::overlay::Mood;
use super::picker::{Pick, Picker};
use super::terminal::{self, Mouse};
use super::theme::{self, Look};
use crate::debugger::command::{Command, Front};
use crate::machine::Machine;
use crate::session::examples::Example;
use crate::session::{Error, Interrupts, Session};

/// On macOS, crossterm does not look at the keys at all unless it may wait.
const NO_WAIT: Duration = Duration::from_millis(cfg!(target_os = "macos") as u64);
/// How often an idle screen looks at the files' modification times.
const FILE_POLL: Duration = Duration::from_millis(300);
/// During a run: how often the keys are looked at, and how often the progress is drawn.
const KEY_POLL: Duration = Duration::from_millis(20);
const PROGRESS: Duration = Duration::from_millis(100);

/// The terminal, while keller has it.
pub struct Screen {
    terminal: Terminal<CrosstermBackend<BufWriter<Stdout>>>,
    mouse: Mouse,
    /// What was drawn last. A run's progress goes on top of it.
    shown: Buffer,
}

impl Drop for Screen {
    fn drop(&mut self) {
        terminal::give_back();
    }
}

impl Screen {
    pub fn enter(mouse: Mouse) -> io::Result<Self> {
        let terminal = Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout())))?;
        let screen = Self { terminal, mouse, shown: Buffer::default() };
        terminal::take(mouse).map(|()| screen)
    }

    /// Lets the user choose a program, or none.
    pub fn pick<'a>(&mut self, choices: &'a [Example], look: Look) -> io::Result<Option<&'a Example>> {
        let mut picker = Picker::new(choices);
        loop {
            self.terminal.draw(|frame| {
                picker.draw(frame.buffer_mut());
                look.apply(frame.buffer_mut());
            })?;
            let pick = loop {
                if terminal::was_asked_to_suspend() {
                    break Some(Pick::Suspend);
                } else if event::poll(FILE_POLL)? {
                    break picker.on_event(&event::read()?);
                }
            };
            match pick {
                Some(Pick::Open(index)) => return Ok(Some(&choices[index])),
                Some(Pick::Quit) => return Ok(None),
                Some(Pick::Suspend) => self.away(terminal::suspend)?,
                None => {}
            }
        }
    }

    /// Runs a command from the command line.
    pub fn perform(&mut self, app: &mut App, session: &mut Session, command: Command) -> Result<(), Error> {
        self.shown = app.picture(session, self.terminal.size().unwrap_or_default().into());
        self.attend(app, |app, interrupts| app.try_run("-x", command, session, interrupts))
    }

    /// Returns when the user quits.
    pub fn debug(&mut self, app: &mut App, session: &mut Session) -> io::Result<()> {
        let mut is_dirty = true;
        let mut last_played = Instant::now();
        loop {
            match app.request.take().or_else(|| terminal::was_asked_to_suspend().then_some(Request::Suspend)) {
                Some(Request::Quit) => return Ok(()),
                Some(Request::Suspend) => self.away(terminal::suspend)?,
                Some(Request::Edit { path, line }) => {
                    if let Err(error) = self.away(|| editor::edit(&path, line))? {
                        app.say("edit", &error.to_string(), Mood::Error);
                    }
                }
                None if !is_dirty => {}
                // Keys that are waiting come first, so that a held key never lags behind.
                None if event::poll(NO_WAIT)? && self.shown.area == app.view.size => {}
                None => {
                    self.draw(app, session)?;
                    is_dirty = false;
                }
            }
            is_dirty |= self.shown.area.is_empty();
            let next_step = app.pace().map(|pace| pace.saturating_sub(last_played.elapsed()));
            let patience = if is_dirty { NO_WAIT } else { next_step.unwrap_or(FILE_POLL).min(FILE_POLL) };
            if event::poll(patience)? {
                is_dirty |= self.on_event(app, session, event::read()?);
            } else if session.project().has_changed() {
                app.act(Action::Run(Command::Front(Front::Reload)), session, &mut |_| false);
                is_dirty = true;
            } else if app.pace().is_some_and(|pace| last_played.elapsed() >= pace) {
                self.attend(app, |app, interrupts| app.play_step(session, interrupts));
                is_dirty = true;
                last_played = Instant::now();
            }
        }
    }

    /// Returns whether the picture may have changed.
    fn on_event(&mut self, app: &mut App, session: &mut Session, event: Event) -> bool {
        match event {
            Event::Key(key) => self.attend(app, |app, interrupts| app.on_key(key, session, interrupts)),
            Event::Mouse(mouse) if mouse.kind == MouseEventKind::Moved => return false,
            Event::Mouse(mouse) => self.attend(app, |app, interrupts| app.on_mouse(mouse, session, interrupts)),
            Event::Paste(text) => self.attend(app, |app, interrupts| app.on_paste(&text, session, interrupts)),
            Event::Resize(..) => app.view.follow(),
            _ => {}
        }
        true
    }

    fn draw(&mut self, app: &mut App, session: &mut Session) -> io::Result<()> {
        let frame = self.terminal.draw(|frame| {
            if let Some(cursor) = app.draw(session, frame.buffer_mut()) {
                frame.set_cursor_position(cursor);
            }
        })?;
        self.shown = frame.buffer.clone();
        Ok(())
    }

    /// Does `work`. If that takes long, its progress shows, and any key cuts it short.
    fn attend<T>(&mut self, app: &mut App, work: impl FnOnce(&mut App, Interrupts<'_>) -> T) -> T {
        let look = app.look;
        let start = Instant::now();
        let mut last_poll = start;
        let mut last_drawn = start;
        let mut pressed = None;
        let result = work(app, &mut |machine| {
            if pressed.is_none() && last_poll.elapsed() >= KEY_POLL {
                last_poll = Instant::now();
                pressed = waiting_key();
                if last_drawn.elapsed() >= PROGRESS {
                    last_drawn = last_poll;
                    self.draw_progress(machine, look);
                }
            }
            pressed.is_some()
        });
        if pressed == Some(KeyCode::Char('q')) {
            app.request = Some(Request::Quit);
        }
        result
    }

    fn draw_progress(&mut self, machine: &dyn Machine, look: Look) {
        let _ = self.terminal.draw(|frame| {
            let buffer = frame.buffer_mut();
            if buffer.area == self.shown.area {
                buffer.clone_from(&self.shown);
            }
            let status =
                Ink::of(" running ", theme::CURRENT_TEXT).add(format!("  step {}", machine.steps()), theme::STRONG);
            for (y, ink) in
                [(0, status), (buffer.area.height.saturating_sub(1), Ink::of(" any key stops", theme::PLAIN))]
            {
                let row = Rect { y, height: 1, ..buffer.area }.intersection(buffer.area);
                Clear.render(row, buffer);
                ink.draw(row, buffer);
            }
            look.apply(buffer);
        });
    }

    /// Lends the terminal to `work`.
    fn away<T>(&mut self, work: impl FnOnce() -> T) -> io::Result<T> {
        terminal::give_back();
        let result = work();
        terminal::take(self.mouse)?;
        self.terminal.resize(self.terminal.size()?.into())?;
        self.shown = Buffer::default();
        Ok(result)
    }
}

fn waiting_key() -> Option<KeyCode> {
    while event::poll(NO_WAIT).ok()? {
        match event::read().ok()? {
            Event::Key(key) if key.kind != KeyEventKind::Release => return Some(key.code),
            _ => {}
        }
    }
    None
}
