//! The program's text, with syntax colours and the part that runs next.

use std::cell::Ref;
use std::ops::Range;

use ratatui::style::Style;

use crate::debugger::breakpoints::{Breakpoint, Target};
use crate::debugger::position::Position;
use crate::source::{SourceLine, Span, text};
use crate::tui::action::{Answer, Gesture};
use crate::tui::scene::Scene;
use crate::tui::sheet::{Row, Sheet};
use crate::tui::theme;
use crate::tui::typeset::{CONTINUATION, Typeset, advance};

use crate::tui::pane::{Pane, Subject};

/// A listing's long lines are comments, and are cut instead of wrapped. This much of one is searched.
const LONGEST_ROW: usize = 500;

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
        let program = scene.program;
        let cache = &scene.view.typeset;
        let current = program.span_at(scene.pc());
        let lit =
            if let Subject::Instruction(address) = scene.view.pointed { Some(program.span_at(address)) } else { None };
        let file = program.sources.line(lit.unwrap_or(current)).file;
        let number_width = text::digits(program.sources.files()[file].line_count());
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
        format!("{address:>0$} ", text::digits(code.len()) + 1)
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
        let sources = &self.scene.program.sources;
        let span = self.typeset.rows[index];
        let line = sources.line(span);
        let is_first = sources.files()[line.file].line_span(line.number).start == span.start;
        let is_current_line = line == sources.line(self.current);
        let gutter = self.scene.gutter(
            is_current_line && self.typeset.row_at(self.current.start) == index,
            |point| is_first && self.has_breakpoint(point, line),
            |address| is_first && self.scene.program.source_line(address) == line,
        );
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

        let text = sources.text(span).trim_end();
        let mut column = 0;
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
        (self.typeset.file > 0).then(|| text::file_name(&file.name).to_owned())
    }
}

/// Without a cursor, a breakpoint goes to the current line.
pub fn answer(scene: Scene<'_>, gesture: Gesture) -> Option<Answer> {
    let line = match (scene.view.pointed, gesture) {
        (Subject::Line(line), _) => line,
        (_, Gesture::ToggleBreakpoint) => scene.program.source_line(scene.machine.pc()),
        _ => return None,
    };
    gesture.on_code(Position::of_line(scene.program, line), scene.debugger).map(Answer::Run)
}
