//! The program's text, with syntax colours and the part that runs next.

use std::cell::Ref;
use std::ops::Range;

use ratatui::style::Style;

use super::{Row, Scene, Sheet, digits};
use crate::debugger::breakpoints::{Breakpoint, Target};
use crate::debugger::position::Position;
use crate::machine::program::Program;
use crate::source::lexer::{self, Kind};
use crate::source::{SourceLine, Span, text};
use crate::tui::theme;
use crate::tui::view::{Pane, Subject};

const TAB: usize = 4;
const CONTINUATION: &str = "  ";
/// A listing's long lines are comments, and are cut instead of wrapped. This much of one is searched.
const LONGEST_ROW: usize = 500;

/// One file, broken into rows of one width. It is kept between frames.
pub struct Typeset {
    file: usize,
    width: usize,
    rows: Vec<Span>,
    colours: Vec<(Span, Style)>,
}

impl Typeset {
    fn new(program: &Program, index: usize, width: usize) -> Self {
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

    fn colour_at(&self, offset: usize) -> Style {
        let next = self.colours.get(self.colours.partition_point(|(span, _)| span.end as usize <= offset));
        next.filter(|(span, _)| span.contains(offset)).map_or(theme::PLAIN, |&(_, style)| style)
    }

    fn row_at(&self, offset: u32) -> usize {
        self.rows.partition_point(|row| row.start <= offset).saturating_sub(1)
    }
}

fn advance(character: char, column: usize) -> usize {
    if character == '\t' { TAB - column % TAB } else { text::char_width(character) }
}

fn wrap(text: &str, line: Span, width: usize) -> Vec<Span> {
    let (mut starts, mut column, mut last_space, mut has_ink) = (vec![0], 0, None, false);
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

pub struct Source<'a> {
    scene: Scene<'a>,
    typeset: Ref<'a, Typeset>,
    current: Span,
    /// The text behind the instruction that the cursor is on.
    lit: Option<Span>,
    number_width: usize,
}

impl<'a> Source<'a> {
    pub fn new(scene: Scene<'a>) -> Self {
        let (program, cache) = (scene.program, &scene.view.typeset);
        let current = program.span_at(scene.pc());
        let lit =
            if let Subject::Instruction(address) = scene.view.pointed { Some(program.span_at(address)) } else { None };
        let file = program.sources.line(lit.unwrap_or(current)).file;
        let number_width = digits(program.sources.files()[file].line_count());
        let width = scene.width.saturating_sub(number_width + 3);
        if cache.borrow().as_ref().is_none_or(|typeset| (typeset.file, typeset.width) != (file, width)) {
            cache.replace(Some(Typeset::new(program, file, width)));
        }
        let typeset =
            Ref::map(cache.borrow(), |typeset| typeset.as_ref().unwrap_or_else(|| unreachable!("it was just made")));
        Self { scene, typeset, current, lit, number_width }
    }

    fn has_breakpoint(&self, point: &Breakpoint, line: SourceLine) -> bool {
        let program = self.scene.program;
        let is_opcode = matches!(&point.target, Target::Code { position: Position::Name(name), .. } if program.manual.find(name).is_some());
        !is_opcode && point.addresses().iter().take(64).any(|&address| program.source_line(address) == line)
    }

    /// A listing is shown only once, so its lines carry the addresses of their instructions.
    fn address_column(&self, line: Span) -> String {
        let code = self.scene.program.listed();
        let first = code.partition_point(|instruction| instruction.span.start < line.start);
        let is_here = code.get(first).is_some_and(|instruction| instruction.span.start < line.end);
        let address = if is_here { format!("*{first}") } else { String::new() };
        format!("{address:>0$} ", digits(code.len()) + 1)
    }

    /// Of an expression over several lines, only the first is in full colour.
    fn style_at(&self, offset: usize, is_current_line: bool) -> Style {
        match self.typeset.colour_at(offset) {
            _ if self.lit.is_some_and(|lit| lit.contains(offset)) => theme::LIT,
            _ if self.current.contains(offset) && is_current_line => theme::CURRENT_TEXT,
            colour => colour,
        }
    }
}

impl Sheet for Source<'_> {
    fn len(&self) -> usize {
        self.typeset.rows.len()
    }

    fn row(&self, index: usize) -> Row {
        let (sources, span) = (&self.scene.program.sources, self.typeset.rows[index]);
        let line = sources.line(span);
        let is_first = sources.files()[line.file].line_span(line.number).start == span.start;
        let is_current_line = line == sources.line(self.current);
        let gutter = self.scene.gutter(is_current_line && self.typeset.row_at(self.current.start) == index, |point| {
            is_first && self.has_breakpoint(point, line)
        });
        let number = if is_first { line.number.to_string() } else { String::new() };
        let goes_on = !is_current_line && self.current.contains(span.start as usize);
        let mut ink = gutter.add(
            format!("{number:>0$}", self.number_width),
            if is_current_line { theme::CURRENT } else { theme::FAINT },
        );
        ink = ink
            .add(if goes_on { "│" } else { " " }, theme::CURRENT)
            .add(if is_first { "" } else { CONTINUATION }, theme::PLAIN);
        if self.scene.program.is_bare() {
            ink = ink.add(self.address_column(span), theme::FRAME);
        }

        let (text, mut column) = (sources.text(span).trim_end(), 0);
        let indent = text.len() - text.trim_start().len();
        let characters = text.char_indices().take(LONGEST_ROW).map(|(at, character)| {
            let shown = if character == '\t' { " ".repeat(advance(character, column)) } else { character.to_string() };
            column += advance(character, column);
            (shown, if at < indent { theme::PLAIN } else { self.style_at(span.start as usize + at, is_current_line) })
        });
        for run in characters.collect::<Vec<_>>().chunk_by(|one, next| one.1 == next.1) {
            ink = ink.add(run.iter().map(|(shown, _)| shown.as_str()).collect::<String>(), run[0].1);
        }
        Row { ink, subject: Subject::Line(line) }
    }

    fn anchor(&self) -> Range<usize> {
        let row = self
            .typeset
            .row_at(self.lit.filter(|_| self.scene.view.focus != Pane::Source).unwrap_or(self.current).start);
        row..row + 1
    }

    fn remark(&self) -> Option<String> {
        let file = &self.scene.program.sources.files()[self.typeset.file];
        (self.typeset.file > 0).then(|| crate::tui::draw::file_name(&file.name))
    }
}
