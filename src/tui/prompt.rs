//! The bottom row while something is typed: a command, a search, or the program's input.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use tui_input::Input;
use tui_input::backend::crossterm::EventHandler;

use super::ink::Ink;
use super::{App, Interrupts, theme};
use crate::debugger::command::Command;

pub struct Prompt {
    pub purpose: Purpose,
    pub input: Input,
    /// How far back in the history it is.
    recalled: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Command,
    Search,
    ProgramInput,
}

impl Prompt {
    pub fn new(purpose: Purpose, text: &str) -> Self {
        Self { purpose, input: Input::new(text.to_owned()), recalled: 0 }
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
        let mut skipped = 0;
        let shown: String = self
            .input
            .value()
            .chars()
            .skip_while(|&next| {
                skipped < scroll && {
                    skipped += crate::source::text::char_width(next);
                    true
                }
            })
            .collect();
        Ink::of(sign, theme::CURRENT)
            .add(shown, theme::PLAIN)
            .add(format!("   {hint}"), theme::FAINT)
            .draw(area, buffer);
        Position::new(
            area.x + (sign.len() + self.input.visual_cursor().saturating_sub(scroll).min(room)) as u16,
            area.y,
        )
    }
}

impl App {
    pub(super) fn type_at(&mut self, mut prompt: Prompt, key: KeyEvent, interrupts: Interrupts<'_>) {
        let is_control = |letter| key.code == KeyCode::Char(letter) && key.modifiers == KeyModifiers::CONTROL;
        match (key.code, prompt.purpose) {
            (KeyCode::Esc, _) => return,
            _ if is_control('c') => return,
            (KeyCode::Backspace, Purpose::Command | Purpose::Search) if prompt.input.value().is_empty() => return,
            (KeyCode::Enter, Purpose::Command) => return self.submit(prompt.input.value().trim(), interrupts),
            (KeyCode::Enter, Purpose::Search) => return self.search(prompt.input.value()),
            (code, Purpose::ProgramInput) if code == KeyCode::Enter || is_control('d') => {
                let input = self.debugger.machine().input();
                input.supply(prompt.input.value());
                if code == KeyCode::Enter {
                    input.supply("\n")
                } else {
                    input.close()
                }
                return self.act("input", Command::Resume, interrupts);
            }
            (KeyCode::Up | KeyCode::Down, Purpose::Command) => {
                prompt.recalled = if key.code == KeyCode::Up {
                    (prompt.recalled + 1).min(self.history.len())
                } else {
                    prompt.recalled.saturating_sub(1)
                };
                prompt.input =
                    Input::new(self.history.get(self.history.len() - prompt.recalled).cloned().unwrap_or_default());
            }
            (KeyCode::Tab, Purpose::Command) => prompt.input = Input::new(self.complete(prompt.input.value())),
            // Windows reports AltGr as Control and Alt.
            (KeyCode::Char(typed), _) if key.modifiers.contains(KeyModifiers::CONTROL | KeyModifiers::ALT) => {
                prompt.input.handle(tui_input::InputRequest::InsertChar(typed));
            }
            _ => _ = prompt.input.handle_event(&Event::Key(key)),
        }
        self.prompt = Some(prompt);
    }

    /// An empty line repeats the last command, as in gdb.
    fn submit(&mut self, typed: &str, interrupts: Interrupts<'_>) {
        if !typed.is_empty() {
            self.history.retain(|earlier| earlier != typed);
            self.history.push(typed.to_owned());
        }
        if let Some(text) = self.history.last().cloned() {
            self.act_on_text(&text, interrupts);
        }
    }
}
