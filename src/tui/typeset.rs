//! A source file in rows and colours.

use ratatui::style::Style;

use super::theme;
use crate::machine::program::Program;
use crate::source::lexer::{self, Kind};
use crate::source::{Span, text};

const TAB: usize = 4;
pub const CONTINUATION: &str = "  ";
/// One file, broken into rows of one width. It is kept between frames.
pub struct Typeset {
    pub file: usize,
    pub width: usize,
    pub rows: Vec<Span>,
    colours: Vec<(Span, Style)>,
}

impl Typeset {
    pub fn new(program: &Program, index: usize, width: usize) -> Self {
        let file = &program.sources.files()[index];
        let lines = (1..=file.line_count()).map(|number| file.line_span(number));
        let rows = if program.is_bare() {
            lines.collect()
        } else {
            lines.flat_map(|line| wrap(program.sources.text(line), line, width)).collect()
        };
        let colour = |token: lexer::Token<'_>| match token.kind {
            Kind::Keyword => Some((token.span, theme::KEYWORD)),
            Kind::Name if program.is_bare() && program.manual.find(token.text).is_some() => {
                Some((token.span, theme::KEYWORD))
            }
            Kind::Integer | Kind::Real | Kind::Text => Some((token.span, theme::LITERAL)),
            Kind::Comment => Some((token.span, theme::FAINT)),
            _ => None,
        };
        Self {
            file: index,
            width,
            rows,
            colours: lexer::scan(&file.text, file.offset, program.lexicon).filter_map(colour).collect(),
        }
    }

    pub fn colour_at(&self, offset: usize) -> Style {
        let next = self.colours.get(self.colours.partition_point(|(span, _)| span.end as usize <= offset));
        next.filter(|(span, _)| span.contains(offset)).map_or(theme::PLAIN, |&(_, style)| style)
    }

    pub fn row_at(&self, offset: u32) -> usize {
        self.rows.partition_point(|row| row.start <= offset).saturating_sub(1)
    }
}

/// The columns that `character` takes in this column.
pub fn advance(character: char, column: usize) -> usize {
    if character == '\t' { TAB - column % TAB } else { text::char_width(character) }
}

fn wrap(text: &str, line: Span, width: usize) -> Vec<Span> {
    let mut starts = vec![0];
    let mut column = 0;
    let mut last_space = None;
    let mut has_ink = false;
    for (at, character) in text.char_indices() {
        if !character.is_whitespace() && column + advance(character, column) > width.max(8) {
            let start = last_space.take().unwrap_or(at);
            column = CONTINUATION.len() + text::width(&text[start..at]);
            starts.push(start);
        }
        column += advance(character, column);
        has_ink |= !character.is_whitespace();
        last_space = if character == ' ' && has_ink { Some(at + 1) } else { last_space };
    }
    let ends = starts.iter().skip(1).copied().chain([text.len()]);
    starts
        .iter()
        .zip(ends)
        .map(|(start, end)| Span::new(line.start as usize + start, line.start as usize + end))
        .collect()
}
