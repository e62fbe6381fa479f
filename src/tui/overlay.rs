//! A window over the panes: an answer of several lines, the help, or the switches.

use crossterm::event::KeyCode;
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::widgets::{Clear, Widget};

use super::action::{Action, Gesture};
use super::border::{Border, draw_border};
use super::ink::Ink;
use super::keys::{self, Arrangement, Intent};
use super::{help, theme};
use crate::machine::reference::Manual;
use crate::session::Switch;
use crate::source::text;

/// Whether a text is good news.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mood {
    Plain,
    Error,
}

/// What a window makes of a key.
pub enum Reaction {
    Stay(Option<Action>),
    Close,
    /// It has no use for the key, which then does its usual work.
    CloseAndPassOn,
}

pub struct Overlay {
    title: String,
    pub content: Content,
    /// The first row in sight, or the row that the cursor is on.
    position: usize,
    /// The rows in sight when it was last drawn.
    page: usize,
}

pub enum Content {
    Text { lines: Vec<String>, mood: Mood },
    Help(&'static Manual),
    Switches(Vec<Switch>),
}

impl Overlay {
    pub fn new(title: &str, content: Content) -> Self {
        Self { title: title.to_owned(), content, position: 0, page: 1 }
    }

    pub fn text(title: &str, text: &str, mood: Mood) -> Self {
        Self::new(title, Content::Text { lines: text.lines().map(|line| text::clip(line, 20_000)).collect(), mood })
    }

    pub fn on_key(&mut self, code: KeyCode) -> Reaction {
        match (keys::intent(code), &self.content) {
            (Some(Intent::Arrange(Arrangement::Cursor(travel))), _) => {
                self.position = travel.from(self.position, self.page, usize::MAX / 2);
                Reaction::Stay(None)
            }
            (_, Content::Switches(switches)) if matches!(code, KeyCode::Enter | KeyCode::Char(' ')) => {
                Reaction::Stay(Some(Action::Flip(self.position.min(switches.len() - 1))))
            }
            (Some(Intent::Arrange(Arrangement::Dismiss) | Intent::Point(Gesture::Open)), _)
            | (Some(Intent::Act(Action::ShowSwitches)), Content::Switches(_)) => Reaction::Close,
            (intent, Content::Help(_)) if intent == Some(keys::HELP) => Reaction::Close,
            _ => Reaction::CloseAndPassOn,
        }
    }

    pub fn scroll(&mut self, rows: isize) {
        self.position = self.position.saturating_add_signed(rows);
    }

    fn rows(&self, width: usize) -> Vec<Ink> {
        match &self.content {
            Content::Text { lines, mood } => {
                let style = |index| if *mood == Mood::Error && index == 0 { theme::ERROR } else { theme::PLAIN };
                let wrapped = lines
                    .iter()
                    .enumerate()
                    .flat_map(|(index, line)| text::wrap(line, width).into_iter().map(move |row| (row, index)));
                wrapped.map(|(row, index)| Ink::of(row, style(index))).collect()
            }
            Content::Help(manual) => help::rows(manual, width),
            Content::Switches(switches) => {
                let row = |(index, switch): (usize, &Switch)| {
                    let name = format!("[{}] {:<10}", if switch.is_on { 'x' } else { ' ' }, switch.name);
                    Ink::of(name, if index == self.position { theme::CURSOR } else { theme::STRONG })
                        .add(format!(" {}", switch.effect), theme::PLAIN)
                };
                switches.iter().enumerate().map(row).collect()
            }
        }
    }

    /// It grows up from the bottom of `area`, to hide as little as it can.
    pub fn draw(&mut self, area: Rect, buffer: &mut Buffer) {
        let rows = self.rows(area.width.saturating_sub(4).into());
        let height = (rows.len() + 2).min(area.height.into()) as u16;
        let area = Rect { y: area.bottom() - height, height, ..area };
        let inside = area.inner(Margin::new(2, 1));
        self.page = inside.height.into();
        let is_menu = matches!(self.content, Content::Switches(_));
        let last_top = rows.len().saturating_sub(inside.height.into());
        self.position = self.position.min(if is_menu { rows.len() - 1 } else { last_top });
        let top = self.position.min(last_top);
        let keys = match () {
            () if is_menu => "Enter switches, Esc closes",
            () if last_top > 0 => "↑ ↓ scroll, Esc closes",
            () => "Esc closes",
        };
        Clear.render(area, buffer);
        let title = Ink::of(format!(" {} ", self.title), theme::FOCUSED).add(format!("· {keys} "), theme::FAINT);
        draw_border(
            Border { title, style: theme::FOCUSED, has_more_above: top > 0, has_more_below: top < last_top },
            area,
            buffer,
        );
        for (row, area) in rows.into_iter().skip(top).zip(inside.rows()) {
            row.draw(area, buffer);
        }
    }
}
