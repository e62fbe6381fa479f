//! Puts the status line, the panes and the bottom row together.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::widgets::{Block, BorderType, Widget};

use super::ink::Ink;
use super::keys::Situation;
use super::layout::{Areas, SMALLEST, Slot};
use super::panes::Scene;
use super::view::Pane;
use super::{App, actions, help, theme};
use crate::debugger::Status;
use crate::source::text;

pub struct Frame {
    pub title: Ink,
    pub style: Style,
    pub has_more_above: bool,
    pub has_more_below: bool,
}

pub fn draw_frame(frame: Frame, area: Rect, buffer: &mut Buffer) {
    Block::bordered().border_type(BorderType::Rounded).border_style(frame.style).render(area, buffer);
    let top = Rect::new(area.x + 1, area.y, area.width.saturating_sub(2).min(frame.title.width() as u16), 1);
    buffer.set_style(top, Style::reset());
    frame.title.draw(top, buffer);
    for (has_more, sign, y) in
        [(frame.has_more_above, "▲", area.y + 1), (frame.has_more_below, "▼", area.bottom().saturating_sub(2))]
    {
        if has_more {
            Ink::of(sign, frame.style).draw(Rect::new(area.right() - 1, y, 1, 1), buffer);
        }
    }
}

pub fn file_name(path: &str) -> String {
    path.rsplit(['/', '\\']).next().unwrap_or(path).to_owned()
}

/// Where the timeline lies in the status line.
pub fn timeline_area(status: Rect) -> Rect {
    let width = if status.width >= SMALLEST.width { status.width / 7 } else { 0 };
    Rect { x: status.right() - width - 1, width, ..status }
}

/// The last step that the timeline shows: the end of the run or, until that is known, the next power of ten.
pub fn timeline_end(step: u64, end: Option<u64>) -> u64 {
    end.unwrap_or_else(|| 10u64.saturating_pow(step.checked_ilog10().unwrap_or(0) + 1).max(1000)).max(1)
}

/// The tabs of a slot, with the columns of its title that each takes.
pub fn tabs(slot: &Slot) -> impl Iterator<Item = (Pane, std::ops::Range<u16>)> {
    let mut next = slot.area.x + 3 + slot.pane.title().len() as u16;
    slot.tabs
        .iter()
        .map(move |&tab| {
            let start = next;
            next += tab.title().len() as u16 + 3;
            (tab, start..next)
        })
        .filter(|(_, columns)| columns.end < slot.area.right())
}

impl App {
    /// Returns where the terminal's cursor belongs, if anywhere.
    pub(super) fn draw(&mut self, buffer: &mut Buffer) -> Option<Position> {
        self.debugger.settle();
        self.view.size = buffer.area;
        let cursor = match self.areas() {
            Some(areas) => self.draw_areas(&areas, buffer),
            None => {
                let (size, needed) = (buffer.area, SMALLEST);
                let notice = format!(
                    "Too small: keller needs {}x{}, and this is {}x{}. z zooms one pane, q quits.",
                    needed.width, needed.height, size.width, size.height
                );
                text::wrap(&notice, size.width.into())
                    .into_iter()
                    .zip(size.rows())
                    .for_each(|(line, row)| Ink::of(line, theme::PLAIN).draw(row, buffer));
                None
            }
        };
        self.look.apply(buffer);
        cursor
    }

    pub(super) fn picture(&mut self, size: Rect) -> Buffer {
        let mut buffer = Buffer::empty(size);
        self.draw(&mut buffer);
        buffer
    }

    pub fn screen_text(&mut self, columns: u16, rows: u16) -> String {
        let buffer = self.picture(Rect::new(0, 0, columns, rows));
        let line = |cells: &[ratatui::buffer::Cell]| {
            // A wide character covers the next cell.
            let is_covered =
                |at: &usize| at.checked_sub(1).is_some_and(|before| text::width(cells[before].symbol()) > 1);
            (0..cells.len())
                .filter(|at| !is_covered(at))
                .map(|at| cells[at].symbol())
                .collect::<String>()
                .trim_end()
                .to_owned()
                + "\n"
        };
        buffer.content.chunks(usize::from(columns).max(1)).map(line).collect()
    }

    fn draw_areas(&mut self, areas: &Areas, buffer: &mut Buffer) -> Option<Position> {
        self.status_line(areas.status).draw(areas.status, buffer);
        for slot in &areas.panes {
            self.draw_pane(slot, buffer);
        }
        if let Some(overlay) = &mut self.overlay {
            overlay.draw(
                Rect { y: areas.status.bottom(), height: areas.bottom.y - areas.status.bottom(), ..areas.status },
                buffer,
            );
        }
        if let Some(prompt) = &self.prompt {
            return Some(prompt.draw(&self.hint(), areas.bottom, buffer));
        }
        let bottom = match (&self.message, &self.playing) {
            (Some(message), _) => {
                Ink::of(format!(" {}", message.text), if message.is_error { theme::ERROR } else { theme::STRONG })
            }
            (_, Some(_)) => Ink::of(
                format!(
                    " playing, a step every {} ms: + is faster, - is slower, any other key stops",
                    actions::PACES[self.pace].as_millis()
                ),
                theme::PLAIN,
            ),
            _ => help::key_bar(self.situation(), areas.bottom.width.into()),
        };
        bottom.draw(areas.bottom, buffer);
        None
    }

    fn situation(&self) -> Situation {
        Situation { focus: self.view.focus, is_at_fault: matches!(self.debugger.status(), Status::Fault(_)) }
    }

    fn draw_pane(&self, slot: &Slot, buffer: &mut Buffer) {
        let scene = Scene::new(&self.debugger, &self.view, slot.inside());
        let (sheet, is_focused) = (scene.sheet(slot.pane), self.view.focus == slot.pane);
        let top = scene.top(slot.pane, &*sheet);
        let mut title = Ink::of(
            format!(" {} ", slot.pane.title()),
            if is_focused { theme::FOCUSED.patch(theme::CURSOR) } else { theme::STRONG },
        );
        match sheet.remark() {
            Some(remark)
                if title.width() + remark.len() + 3 <= scene.width
                    && (slot.tabs.is_empty() || slot.pane != Pane::Instructions) =>
            {
                title = title.add(format!("· {remark} "), theme::FAINT)
            }
            _ => {
                title = tabs(slot).fold(title, |title, (tab, _)| title.add(format!("· {} ", tab.title()), theme::FAINT))
            }
        }
        let style = if is_focused { theme::FRAME } else { theme::FAINT };
        draw_frame(
            Frame {
                title,
                style,
                has_more_above: top > 0,
                has_more_below: scene.height > 0 && top + scene.height < sheet.len(),
            },
            slot.area,
            buffer,
        );
        if let Some(footnote) = sheet.footnote() {
            let width = (text::width(&footnote) as u16 + 2).min(slot.area.width - 2);
            Ink::of(format!(" {footnote} "), theme::FAINT)
                .draw(Rect::new(slot.area.right() - 1 - width, slot.area.bottom() - 1, width, 1), buffer);
        }
        for (index, area) in (top..sheet.len()).zip(slot.inside().rows()) {
            sheet.row(index).ink.draw(area, buffer);
            if is_focused && !sheet.draws_its_cursor() && self.view.scrolls[slot.pane as usize].cursor == Some(index) {
                buffer.set_style(area, Style::reset().patch(theme::CURSOR));
            }
        }
    }

    fn status_line(&self, area: Rect) -> Ink {
        let (debugger, program) = (&self.debugger, self.debugger.machine().program());
        let (step, timeline) = (debugger.machine().steps(), timeline_area(area));
        let status_style = match debugger.status() {
            Status::Fault(_) | Status::Limit => theme::ERROR,
            Status::Halted => theme::CHANGED,
            Status::Paused => theme::PLAIN,
            Status::Stopped(_) | Status::Input | Status::Interrupted => theme::CURRENT,
        };
        let part = debugger
            .machine()
            .parts()
            .filter(|parts| parts.done > 0)
            .map_or(String::new(), |parts| format!(" + {}/{}", parts.done, parts.names.len()));
        let total = debugger.end().map_or(String::new(), |end| format!(" of {end}"));
        let status = if self.playing.is_some() {
            "playing".to_owned()
        } else {
            text::clip(&debugger.status_text(), usize::from(area.width) / 3)
        };
        let is_printing = debugger.machine().halt_step().is_some() && !debugger.machine().halted();
        let status =
            if is_printing && *debugger.status() == Status::Paused { "printing the result".to_owned() } else { status };
        let right = Ink::of(format!("  {status}  "), status_style)
            .add(format!("step {step}{part}"), theme::STRONG)
            .add(format!("{total} "), theme::FAINT);

        let room = usize::from(timeline.x - area.x).saturating_sub(right.width());
        let stale = if self.is_stale { " (old version)" } else { "" };
        let about = format!(" · {} · {}", program.manual.title, program.variant);
        let name = text::clip(
            &file_name(&program.sources.main().name),
            room.saturating_sub(text::width(&about) + stale.len() + 1).max(10),
        );
        let left = Ink::of(format!(" {name}"), theme::STRONG).add(stale, theme::ERROR).add(about, theme::PLAIN);

        let length = usize::from(timeline.width).saturating_sub(1);
        let done = (u128::from(step) * length as u128 / u128::from(timeline_end(step, debugger.end())))
            .min(length as u128) as usize;
        let ahead = if debugger.end().is_some() { "─" } else { "┄" };
        let bar = Ink::of("━".repeat(done), theme::FRAME)
            .add("●", theme::FOCUSED)
            .add(ahead.repeat(length - done), theme::FAINT);
        left.clip(room).pad(room).join(right).join(if length > 0 { bar } else { Ink::default() })
    }
}
