//! Every style on the screen. Only the terminal's own palette and background are used, so light and dark both work.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier, Style};

use crate::machine::view::Shape;

const fn colour(colour: Color) -> Style {
    Style::new().fg(colour)
}

pub const PLAIN: Style = Style::new();
pub const STRONG: Style = PLAIN.add_modifier(Modifier::BOLD);
pub const FAINT: Style = PLAIN.add_modifier(Modifier::DIM);

pub const FOCUSED: Style = colour(Color::Blue).add_modifier(Modifier::BOLD);
pub const KEY: Style = FOCUSED;
pub const CURSOR: Style = PLAIN.add_modifier(Modifier::REVERSED);
/// What the cursor in another pane, or elsewhere in this one, points at.
pub const LIT: Style = colour(Color::Magenta).add_modifier(Modifier::BOLD.union(Modifier::UNDERLINED));
pub const LIT_LINE: Style = colour(Color::Magenta).add_modifier(Modifier::BOLD);
/// What runs next.
pub const CURRENT: Style = colour(Color::Yellow).add_modifier(Modifier::BOLD);
pub const CURRENT_TEXT: Style = CURRENT.add_modifier(Modifier::REVERSED);
pub const CHANGED: Style = colour(Color::Green).add_modifier(Modifier::BOLD);
pub const ERROR: Style = colour(Color::Red).add_modifier(Modifier::BOLD);
pub const BREAKPOINT: Style = colour(Color::Red);

pub const KEYWORD: Style = colour(Color::Blue);
pub const LITERAL: Style = colour(Color::Magenta);
pub const NAME: Style = colour(Color::Cyan);
pub const FRAME: Style = colour(Color::Blue);
pub const LINK: Style = colour(Color::Cyan);

pub fn of_shape(shape: Shape) -> Style {
    match shape {
        Shape::Value | Shape::Record | Shape::Vector => PLAIN,
        Shape::ListCell => colour(Color::Blue),
        Shape::Function => colour(Color::Magenta),
        Shape::Suspended => colour(Color::Yellow),
        Shape::Invalid => colour(Color::Red),
    }
}

/// What the terminal can show.
#[derive(Clone, Copy, Debug)]
pub struct Look {
    pub is_ascii: bool,
    pub has_colour: bool,
}

#[rustfmt::skip]
const ASCII: &[(&str, &str)] = &[
    ("─", "-"), ("━═", "="), ("┄·", "."), ("…", "~"), ("│", "|"), ("┊↦", ":"), ("╭╮╰╯├┤┬┴┼┌┐", "+"), ("▶▸→⟩", ">"), ("◀◂←⟨", "<"), ("▼↓", "v"), ("▲↑", "^"), ("•", "*"), ("●", "O"), ("○", "o"), ("×✓", "x"), ("ρ", "r"),
];

impl Look {
    /// Panes draw at their best, and this takes away what is not wanted.
    pub fn apply(self, buffer: &mut Buffer) {
        for cell in &mut buffer.content {
            if !self.has_colour {
                cell.set_fg(Color::Reset);
            }
            if self.is_ascii
                && !cell.symbol().is_ascii()
                && let Some((_, plain)) = ASCII.iter().find(|(fancy, _)| fancy.contains(cell.symbol()))
            {
                cell.set_symbol(plain);
            }
        }
    }
}
