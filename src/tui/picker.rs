//! The list of built-in programs, with the chosen one's text beside it.

use crossterm::event::{Event, KeyCode, KeyEventKind, KeyModifiers, MouseButton, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Position, Rect};

use super::action::Gesture;
use super::border::{Border, draw_border};
use super::ink::Ink;
use super::keys::{self, Arrangement, Intent};
use super::theme;
use crate::session::examples::Example;

const NAME_WIDTH: usize = 17;
const LIST_WIDTH: u16 = 78;

pub struct Picker<'a> {
    choices: &'a [Example],
    chosen: usize,
    top: usize,
    list: Rect,
}

pub enum Pick {
    Open(usize),
    Quit,
    Suspend,
}

impl<'a> Picker<'a> {
    pub fn new(choices: &'a [Example]) -> Self {
        Self { choices, chosen: 0, top: 0, list: Rect::default() }
    }

    pub fn on_event(&mut self, event: &Event) -> Option<Pick> {
        let last = self.choices.len() - 1;
        match event {
            Event::Key(key) if key.kind == KeyEventKind::Release => {}
            Event::Key(key) if key.modifiers == KeyModifiers::CONTROL && key.code == KeyCode::Char('c') => {
                return Some(Pick::Quit);
            }
            Event::Key(key) if key.modifiers == KeyModifiers::CONTROL && key.code == KeyCode::Char('z') => {
                return Some(Pick::Suspend);
            }
            Event::Key(key) => match keys::intent(key.code)? {
                Intent::Arrange(Arrangement::Cursor(travel)) => {
                    self.chosen = travel.from(self.chosen, self.list.height.into(), last)
                }
                Intent::Point(Gesture::Open) => return Some(Pick::Open(self.chosen)),
                Intent::Arrange(Arrangement::Dismiss) => return Some(Pick::Quit),
                intent if intent == keys::QUIT => return Some(Pick::Quit),
                _ => {}
            },
            Event::Mouse(mouse) => match mouse.kind {
                MouseEventKind::ScrollUp => self.chosen = self.chosen.saturating_sub(1),
                MouseEventKind::ScrollDown => self.chosen = last.min(self.chosen + 1),
                MouseEventKind::Down(MouseButton::Left)
                    if self.list.contains(Position::new(mouse.column, mouse.row)) =>
                {
                    let row = last.min(self.top + usize::from(mouse.row - self.list.y));
                    return (std::mem::replace(&mut self.chosen, row) == row).then_some(Pick::Open(row));
                }
                _ => {}
            },
            _ => {}
        }
        None
    }

    pub fn draw(&mut self, buffer: &mut Buffer) {
        let [heading, middle, bottom] = Layout::vertical([Length(1), Fill(1), Length(1)]).areas(buffer.area);
        let has_preview = middle.width >= LIST_WIDTH + 36;
        let [list, preview] =
            Layout::horizontal([Length(if has_preview { LIST_WIDTH - 2 } else { middle.width }), Fill(1)])
                .areas(middle);
        Ink::of(" keller", theme::STRONG)
            .add(" · a debugger for the MaMa and the P-machine · keller FILE opens your own", theme::PLAIN)
            .draw(heading, buffer);
        let bar = [(" ↑ ↓ ", "choose "), (" Enter ", "open "), (" q ", "quit")];
        bar.into_iter()
            .fold(Ink::default(), |ink, (key, word)| ink.add(key, theme::KEY).add(word, theme::PLAIN))
            .draw(bottom, buffer);
        if list.width < 4 || list.height < 3 {
            return;
        }

        self.list = list.inner(Margin::new(1, 1));
        let height = usize::from(self.list.height);
        self.top = self.top.clamp((self.chosen + 1).saturating_sub(height), self.chosen);
        let title = Ink::of(" Built-in programs ", theme::FOCUSED);
        draw_border(
            Border {
                title,
                style: theme::FRAME,
                has_more_above: self.top > 0,
                has_more_below: self.top + height < self.choices.len(),
            },
            list,
            buffer,
        );
        for ((index, choice), area) in self.choices.iter().enumerate().skip(self.top).zip(self.list.rows()) {
            let (what, how) =
                choice.summary().split_at(choice.summary().find(" Try: ").unwrap_or(choice.summary().len()));
            let ink = Ink::of(format!("{}{}", if index == self.chosen { "▶" } else { " " }, choice.file), theme::NAME)
                .pad(NAME_WIDTH);
            let ink = ink.add(what, theme::PLAIN).add(how, theme::FAINT);
            if index == self.chosen { Ink::of(ink.pad(area.width.into()).text(), theme::CURSOR) } else { ink }
                .draw(area, buffer);
        }
        if has_preview {
            let choice = &self.choices[self.chosen];
            let title = Ink::of(format!(" {} ", choice.file), theme::STRONG);
            draw_border(
                Border { title, style: theme::FAINT, has_more_above: false, has_more_below: false },
                preview,
                buffer,
            );
            for (line, area) in choice.text.lines().skip(1).zip(preview.inner(Margin::new(1, 1)).rows()) {
                Ink::of(line, theme::PLAIN).draw(area, buffer);
            }
        }
    }
}
