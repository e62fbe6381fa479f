//! The event loop in a real terminal.

use std::io::{self, BufWriter, Stdout};
use std::path::Path;
use std::time::{Duration, Instant};

use crossterm::event::{self, Event, KeyCode, KeyEventKind, MouseEventKind};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::{Clear, Widget};

use super::actions::PACES;
use super::ink::Ink;
use super::picker::{Choice, Pick, Picker};
use super::{App, Interrupts, Look, Request, terminal, theme};
use crate::debugger::command::{Command, Front};
use crate::machine::Machine;

/// How often an idle screen looks at the files' modification times.
const FILE_POLL: Duration = Duration::from_millis(300);
/// During a run: how often the keys are looked at, and how often the progress is drawn.
const KEY_POLL: Duration = Duration::from_millis(20);
const PROGRESS: Duration = Duration::from_millis(100);

pub struct Screen {
    terminal: Terminal<CrosstermBackend<BufWriter<Stdout>>>,
    with_mouse: bool,
    /// What was drawn last. A run's progress goes on top of it.
    shown: Buffer,
}

impl Drop for Screen {
    fn drop(&mut self) {
        terminal::give_back();
    }
}

impl Screen {
    pub fn enter(with_mouse: bool) -> io::Result<Self> {
        let terminal = Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout())))?;
        let screen = Self { terminal, with_mouse, shown: Buffer::default() };
        terminal::take(with_mouse).map(|()| screen)
    }

    /// The index of the chosen program.
    pub fn pick(&mut self, choices: &[Choice], look: Look) -> io::Result<Option<usize>> {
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
                Some(Pick::Open(index)) => return Ok(Some(index)),
                Some(Pick::Quit) => return Ok(None),
                Some(Pick::Suspend) => self.away(terminal::suspend)?,
                None => {}
            }
        }
    }

    /// Runs a command from the command line.
    pub fn perform(&mut self, app: &mut App, command: Command) -> Result<(), String> {
        let size = self.terminal.size().map_err(|error| error.to_string())?;
        self.shown = app.picture(size.into());
        let response = self.attend(app, |app, interrupts| app.perform(command, interrupts))?;
        app.message = None;
        app.say("-x", response.text, false);
        Ok(())
    }

    pub fn debug(&mut self, app: &mut App) -> io::Result<()> {
        let (mut is_dirty, mut last_played) = (true, Instant::now());
        loop {
            match app.request.take().or_else(|| terminal::was_asked_to_suspend().then_some(Request::Suspend)) {
                Some(Request::Quit) => return Ok(()),
                Some(Request::Suspend) => self.away(terminal::suspend)?,
                Some(Request::Edit { path, line }) => {
                    self.away(|| edit(&path, line))?.unwrap_or_else(|error| app.say("edit", error, true))
                }
                None if !is_dirty => {}
                // Keys that are waiting come first, so that a held key never lags behind.
                None if event::poll(Duration::ZERO)? && self.shown.area == app.view.size => {}
                None => is_dirty = self.draw(app).map(|()| false)?,
            }
            is_dirty |= self.shown.area.is_empty();
            let next_step = app.playing.as_ref().map(|_| PACES[app.pace].saturating_sub(last_played.elapsed()));
            if event::poll(if is_dirty { Duration::ZERO } else { next_step.unwrap_or(FILE_POLL).min(FILE_POLL) })? {
                is_dirty |= self.on_event(app, event::read()?);
            } else if app.workspace.has_changed() {
                app.act("reload", Command::Front(Front::Reload), &mut |_| false);
                is_dirty = true;
            } else if app.playing.is_some() && last_played.elapsed() >= PACES[app.pace] {
                app.play_step();
                (is_dirty, last_played) = (true, Instant::now());
            }
        }
    }

    /// Returns whether the picture may have changed.
    fn on_event(&mut self, app: &mut App, event: Event) -> bool {
        match event {
            Event::Key(key) => self.attend(app, |app, interrupts| app.on_key(key, interrupts)),
            Event::Mouse(mouse) if mouse.kind == MouseEventKind::Moved => return false,
            Event::Mouse(mouse) => self.attend(app, |app, interrupts| app.on_mouse(mouse, interrupts)),
            Event::Resize(..) => app.view.follow(),
            _ => {}
        }
        true
    }

    fn draw(&mut self, app: &mut App) -> io::Result<()> {
        let frame = self.terminal.draw(|frame| {
            if let Some(cursor) = app.draw(frame.buffer_mut()) {
                frame.set_cursor_position(cursor);
            }
        })?;
        self.shown = frame.buffer.clone();
        Ok(())
    }

    /// Does `work`. If that takes long, its progress shows, and any key cuts it short.
    fn attend<T>(&mut self, app: &mut App, work: impl FnOnce(&mut App, Interrupts<'_>) -> T) -> T {
        let (look, start) = (app.look, Instant::now());
        let (mut last_poll, mut last_drawn, mut pressed) = (start, start, None);
        let result = work(app, &mut |machine| {
            if pressed.is_none() && last_poll.elapsed() >= KEY_POLL {
                (last_poll, pressed) = (Instant::now(), waiting_key());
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
        terminal::take(self.with_mouse)?;
        self.terminal.resize(self.terminal.size()?.into())?;
        self.shown = Buffer::default();
        Ok(result)
    }
}

fn waiting_key() -> Option<KeyCode> {
    while event::poll(Duration::ZERO).ok()? {
        match event::read().ok()? {
            Event::Key(key) if key.kind != KeyEventKind::Release => return Some(key.code),
            _ => {}
        }
    }
    None
}

fn edit(path: &Path, line: usize) -> Result<(), String> {
    let set = ["EDITOR", "VISUAL"]
        .into_iter()
        .find_map(|name| std::env::var(name).ok().filter(|editor| !editor.trim().is_empty()));
    let editor = set.unwrap_or_else(|| if cfg!(windows) { "notepad" } else { "vi" }.to_owned());
    let words = if Path::new(&editor).is_file() {
        vec![editor.clone()]
    } else {
        shell_words::split(&editor).map_err(|error| format!("$EDITOR: {error}"))?
    };
    let (program, arguments) = words.split_first().ok_or("$EDITOR names no program")?;
    let mut command = std::process::Command::new(program);
    // A relative name could be taken for an option.
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    match Path::new(program).file_stem().and_then(|stem| stem.to_str()) {
        Some("notepad") => command.args(arguments).arg(path),
        Some("code" | "codium") => command.args(arguments).arg("--goto").arg(format!("{}:{line}", path.display())),
        _ => command.args(arguments).arg(format!("+{line}")).arg(path),
    };
    command.status().map(|_| ()).map_err(|error| format!("cannot start the editor {editor}: {error}; set $EDITOR"))
}
