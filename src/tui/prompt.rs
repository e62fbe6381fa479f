//! The bottom row while something is typed: a command, a search, or the program's input.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use tui_input::backend::crossterm::EventHandler;
use tui_input::{Input, InputRequest};

use super::action::Action;
use super::completion::Completer;
use super::ink::Ink;
use super::theme;
use crate::source::text;

pub struct Prompt {
    pub purpose: Purpose,
    input: Input,
    /// How far back in the history it is.
    recalled: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Command,
    Search,
    ProgramInput,
}

/// The commands typed so far, oldest first.
#[derive(Default)]
pub struct History(Vec<String>);

/// What the prompt makes of a key.
pub enum Reaction {
    Stay,
    Close(Option<Action>),
}

impl History {
    /// An empty line repeats the last command, as in gdb.
    fn submit(&mut self, typed: &str) -> Option<Action> {
        if !typed.is_empty() {
            self.0.retain(|earlier| earlier != typed);
            self.0.push(typed.to_owned());
        }
        self.0.last().cloned().map(Action::RunTyped)
    }
}

impl Prompt {
    pub fn new(purpose: Purpose, text: &str) -> Self {
        Self { purpose, input: Input::new(text.to_owned()), recalled: 0 }
    }

    pub fn on_key(&mut self, key: KeyEvent, history: &mut History, completer: Completer<'_>) -> Reaction {
        let is_control = |letter| key.code == KeyCode::Char(letter) && key.modifiers == KeyModifiers::CONTROL;
        let typed = self.input.value();
        match (key.code, self.purpose) {
            (KeyCode::Esc, _) => return Reaction::Close(None),
            _ if is_control('c') => return Reaction::Close(None),
            (KeyCode::Backspace, Purpose::Command | Purpose::Search) if typed.is_empty() => {
                return Reaction::Close(None);
            }
            (KeyCode::Enter, Purpose::Command) => return Reaction::Close(history.submit(typed.trim())),
            (KeyCode::Enter, Purpose::Search) => return Reaction::Close(Some(Action::Search(typed.to_owned()))),
            (KeyCode::Enter, Purpose::ProgramInput) => {
                return Reaction::Close(Some(Action::Supply(format!("{typed}\n"))));
            }
            (_, Purpose::ProgramInput) if is_control('d') => {
                return Reaction::Close(Some(Action::SupplyLast(typed.to_owned())));
            }
            (KeyCode::Up, Purpose::Command) => self.recall(self.recalled + 1, history),
            (KeyCode::Down, Purpose::Command) => self.recall(self.recalled.saturating_sub(1), history),
            (KeyCode::Tab, Purpose::Command) => self.input = Input::new(completer.complete(typed)),
            // Windows reports AltGr as Control and Alt.
            (KeyCode::Char(letter), _) if key.modifiers.contains(KeyModifiers::CONTROL | KeyModifiers::ALT) => {
                self.input.handle(InputRequest::InsertChar(letter));
            }
            _ => _ = self.input.handle_event(&Event::Key(key)),
        }
        Reaction::Stay
    }

    /// Several lines of input go to the program at once. Anywhere else, they become one line that waits for `Enter`.
    pub fn on_paste(&mut self, text: &str) -> Option<Action> {
        let lines: Vec<&str> = text.split("\r\n").flat_map(|part| part.split(['\r', '\n'])).collect();
        let is_input = self.purpose == Purpose::ProgramInput && lines.len() > 1;
        if is_input {
            let supplied = format!("{}{}", self.input.value(), lines.join("\n"));
            return Some(Action::Supply(if supplied.ends_with('\n') { supplied } else { supplied + "\n" }));
        }
        let line = if lines.len() > 1 { lines.join(" ").trim_end().to_owned() } else { text.to_owned() };
        let (before, after) = self.input.value().split_at(
            self.input.value().char_indices().nth(self.input.cursor()).map_or(self.input.value().len(), |(at, _)| at),
        );
        let cursor = self.input.cursor() + line.chars().count();
        self.input = Input::new(format!("{before}{line}{after}")).with_cursor(cursor);
        None
    }

    fn recall(&mut self, back: usize, History(lines): &History) {
        self.recalled = back.min(lines.len());
        self.input = Input::new(lines.get(lines.len() - self.recalled).cloned().unwrap_or_default());
    }

    /// What stands beside the typed text.
    pub fn hint(&self, completer: Completer<'_>, last_search: &str) -> String {
        let typed = self.input.value();
        match self.purpose {
            Purpose::Command => completer.hint(typed),
            Purpose::Search if typed.is_empty() && !last_search.is_empty() => {
                format!("Enter finds the next {last_search}")
            }
            Purpose::Search => String::new(),
            Purpose::ProgramInput => "Enter sends the line, Ctrl-D ends the input, Esc goes back".to_owned(),
        }
    }

    /// Returns the place of the cursor.
    pub fn draw(&self, hint: &str, area: Rect, buffer: &mut Buffer) -> Position {
        let sign = match self.purpose {
            Purpose::Command => ":",
            Purpose::Search => "/",
            Purpose::ProgramInput => " input> ",
        };
        let room = usize::from(area.width).saturating_sub(sign.len() + 2);
        let scroll = self.input.visual_scroll(room);
        let mut shown = self.input.value().chars();
        let mut skipped = 0;
        while skipped < scroll
            && let Some(next) = shown.next()
        {
            skipped += text::char_width(next);
        }
        Ink::of(sign, theme::CURRENT)
            .add(shown.as_str(), theme::PLAIN)
            .add(format!("   {hint}"), theme::FAINT)
            .draw(area, buffer);
        let column = sign.len() + self.input.visual_cursor().saturating_sub(scroll).min(room);
        Position::new(area.x + column as u16, area.y)
    }
}
