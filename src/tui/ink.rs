//! A line of styled text. All text reaches the screen through here, where control characters are made visible.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::theme;
use crate::source::text;

#[derive(Clone, Debug, Default)]
pub struct Ink {
    spans: Vec<Span<'static>>,
    width: usize,
}

impl Ink {
    pub fn of(text: impl AsRef<str>, style: Style) -> Self {
        Self::default().add(text, style)
    }

    #[must_use]
    pub fn add(mut self, text: impl AsRef<str>, style: Style) -> Self {
        let text = text::printable(text.as_ref()).into_owned();
        self.width += text::width(&text);
        self.spans.push(Span::styled(text, style));
        self
    }

    #[must_use]
    pub fn join(mut self, other: Ink) -> Self {
        self.width += other.width;
        self.spans.extend(other.spans);
        self
    }

    /// Adds spaces up to `column`.
    #[must_use]
    pub fn pad(self, column: usize) -> Self {
        self.fill(" ", column, theme::PLAIN)
    }

    #[must_use]
    pub fn fill(self, filler: &str, column: usize, style: Style) -> Self {
        let missing = column.saturating_sub(self.width);
        self.add(filler.repeat(missing), style)
    }

    /// Cuts it to `columns`, with an ellipsis if more than blanks is lost.
    #[must_use]
    pub fn clip(self, columns: usize) -> Self {
        if self.width <= columns {
            return self;
        }
        let fits = text::width(self.text().trim_end()) <= columns;
        let kept = if fits { columns } else { columns.saturating_sub(1) };
        let mut clipped = Self::default();
        for span in self.spans {
            let mut room = kept - clipped.width.min(kept);
            let front: String = span
                .content
                .chars()
                .take_while(|&next| room.checked_sub(text::char_width(next)).inspect(|&left| room = left).is_some())
                .collect();
            let is_cut = front.len() < span.content.len();
            clipped = clipped.add(front, span.style);
            if is_cut {
                return if fits || columns == 0 { clipped } else { clipped.add("…", span.style) };
            }
        }
        clipped
    }

    /// Lays `style` over all of it.
    #[must_use]
    pub fn styled(mut self, style: Style) -> Self {
        self.spans.iter_mut().for_each(|span| span.style = span.style.patch(style));
        self
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn text(&self) -> String {
        self.spans.iter().map(|span| &*span.content).collect()
    }

    /// Draws it on the first row of `area`.
    pub fn draw(self, area: Rect, buffer: &mut Buffer) {
        Line::from(self.clip(area.width.into()).spans).render(area.intersection(buffer.area), buffer);
    }
}
