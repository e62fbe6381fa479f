//! The border around a pane or a window.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::widgets::{Block, BorderType, Widget};

use super::ink::Ink;

pub struct Border {
    pub title: Ink,
    pub style: Style,
    pub has_more_above: bool,
    pub has_more_below: bool,
}

pub fn draw_border(border: Border, area: Rect, buffer: &mut Buffer) {
    Block::bordered().border_type(BorderType::Rounded).border_style(border.style).render(area, buffer);
    let top = Rect::new(area.x + 1, area.y, area.width.saturating_sub(2).min(border.title.width() as u16), 1);
    buffer.set_style(top, Style::reset());
    border.title.draw(top, buffer);
    for (has_more, sign, y) in
        [(border.has_more_above, "▲", area.y + 1), (border.has_more_below, "▼", area.bottom().saturating_sub(2))]
    {
        if has_more {
            Ink::of(sign, border.style).draw(Rect::new(area.right() - 1, y, 1, 1), buffer);
        }
    }
}
