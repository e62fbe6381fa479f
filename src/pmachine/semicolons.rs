//! What `;` means in a listing of unknown dialect. It parts the book's instructions, and starts the comments of others.

use super::dialect::{BOOK, SEMICOLON_COMMENTS};
use super::listing::is_instruction;
use crate::machine::listing::{self, Item, Separator, Statement};
use crate::source::Span;

/// What stands behind the `;`s of a text.
#[derive(Default)]
pub struct Semicolons {
    /// The first whole instruction behind code and a `;`, which a dialect with such comments would lose.
    pub first_hidden: Option<Span>,
    /// Such instructions, without those that may well be a one-word remark, as in `add i ; add`.
    instructions: usize,
    remarks: usize,
    /// A hidden instruction is itself closed by a `;`.
    has_chain: bool,
}

impl Semicolons {
    pub fn survey(text: &str) -> Self {
        let mut semicolons = Self::default();
        let mut offset = 0;
        for line in text.split_inclusive('\n') {
            if line.contains(';') {
                semicolons.survey_line(line, offset);
            }
            offset += line.len();
        }
        semicolons
    }

    pub fn mostly_part_instructions(&self) -> bool {
        self.instructions > self.remarks
    }

    pub fn clearly_part_instructions(&self) -> bool {
        self.has_chain && self.remarks == 0
    }

    fn survey_line(&mut self, line: &str, offset: usize) {
        let code_end = end_of_code(line);
        let gap = line[code_end..].split("//").next().and_then(|rest| rest.find(';'));
        let Some(gap) = gap else { return };
        // A `;` that opens its line parts nothing, so what follows was commented out on purpose.
        if code_end == 0 {
            self.remarks += 1;
            return;
        }
        let start = code_end + gap + 1;
        for item in listing::items(&line[start..], &BOOK, Separator::LineOrSemicolon) {
            let Ok(Item::Statement(Statement { words, terminated, .. })) = item else { continue };
            if !is_instruction(&words) {
                self.remarks += 1;
                continue;
            }
            let span = listing::span_of(&words);
            let in_file = |position: u32| offset + start + position as usize;
            self.first_hidden.get_or_insert(Span::new(in_file(span.start), in_file(span.end)));
            self.instructions += usize::from(words.len() > 1 || terminated || gap == 0);
            self.has_chain |= terminated;
        }
    }
}

/// Where the labels and words before a line's first `;` end.
fn end_of_code(line: &str) -> usize {
    let end = |item| match item {
        Item::Label(label) => label.span.end,
        Item::Statement(statement) => listing::span_of(&statement.words).end,
    };
    let items = listing::items(line, &SEMICOLON_COMMENTS, Separator::LineOrSemicolon);
    items.flatten().map(end).max().unwrap_or(0) as usize
}
