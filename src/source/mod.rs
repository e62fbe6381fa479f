//! Files, places in them, and messages about those places.

pub mod decode;
mod diagnostic;
pub mod lexer;
pub mod syntax;
pub mod text;

use std::time::{Duration, Instant};

pub use diagnostic::Diagnostic;
use similar::Algorithm;

/// The most text that one program may have, its includes counted.
pub const MAX_FILE_BYTES: usize = 16 << 20;

/// After this long, a comparison of two huge files settles for a rough answer.
const DIFF_TIME: Duration = Duration::from_millis(200);

/// FNV-1a. Unlike the standard library's hashes, it is the same in every version.
pub fn checksum(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

/// A stretch of text. Offsets run on from one file to the next, so a span also names its file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// From the start of this span to the end of a later one.
    pub fn to(self, last: Span) -> Self {
        Self { start: self.start, end: last.end.max(self.end) }
    }

    pub fn contains(self, offset: usize) -> bool {
        (self.start as usize..self.end as usize).contains(&offset)
    }
}

/// A line of one of a program's files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct SourceLine {
    pub file: usize,
    /// From 1.
    pub number: usize,
}

#[derive(Clone, Debug)]
pub struct File {
    pub name: String,
    pub text: String,
    /// The span offset of the first byte.
    pub offset: usize,
    line_starts: Vec<u32>,
}

impl File {
    /// A final line break does not start another line.
    pub fn line_count(&self) -> usize {
        self.line_starts.len() - usize::from(self.text.ends_with('\n'))
    }

    /// Where line `number` has gone in a `newer` version of the file. A line that is gone gives way to what stands in its place.
    pub fn line_in(&self, newer: &File, number: usize) -> usize {
        let old: Vec<&str> = self.text.lines().map(str::trim).collect();
        let new: Vec<&str> = newer.text.lines().map(str::trim).collect();
        let changes =
            similar::capture_diff_slices_deadline(Algorithm::Patience, &old, &new, Some(Instant::now() + DIFF_TIME));
        let index = number.saturating_sub(1);
        let Some(change) = changes.iter().find(|change| change.old_range().contains(&index)) else { return number };
        let offset = (index - change.old_range().start).min(change.new_range().len().saturating_sub(1));
        change.new_range().start + offset + 1
    }

    /// Line `number` without its line break.
    pub fn line_span(&self, number: usize) -> Span {
        let start = |index: usize| self.line_starts.get(index).map(|&start| start as usize);
        let end = start(number).map_or(self.text.len(), |next| next - 1);
        Span::new(self.offset + start(number.saturating_sub(1)).unwrap_or(end), self.offset + end)
    }
}

/// A program's main file, then the files it includes.
#[derive(Clone, Debug)]
pub struct Sources {
    files: Vec<File>,
}

impl Sources {
    pub fn new(name: &str, text: String) -> Self {
        let mut sources = Self { files: Vec::new() };
        sources.add(name, text);
        sources
    }

    /// Returns the new file's index.
    pub fn add(&mut self, name: &str, text: String) -> usize {
        // The gap of one gives each file an offset of its own for its end.
        let offset = self.files.last().map_or(0, |last| last.offset + last.text.len() + 1);
        let breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        self.files.push(File { name: name.to_owned(), text, offset, line_starts });
        self.files.len() - 1
    }

    pub fn main(&self) -> &File {
        &self.files[0]
    }

    pub fn files(&self) -> &[File] {
        &self.files
    }

    /// The file whose path is `name`, or else ends in it as whole parts.
    pub fn named(&self, name: &str) -> Option<usize> {
        let exact = self.files.iter().position(|file| file.name == name);
        exact.or_else(|| self.files.iter().position(|file| std::path::Path::new(&file.name).ends_with(name)))
    }

    /// The line on which `span` starts.
    pub fn line(&self, span: Span) -> SourceLine {
        let file = self.file_index(span);
        let within = span.start - self.files[file].offset as u32;
        SourceLine { file, number: self.files[file].line_starts.partition_point(|&start| start <= within) }
    }

    /// `FILE:LINE:COLUMN`.
    pub fn place(&self, span: Span) -> String {
        let line = self.line(span);
        let file = &self.files[line.file];
        let before = self.text(Span { start: file.line_span(line.number).start, end: span.start });
        format!("{}:{}:{}", file.name, line.number, before.chars().count() + 1)
    }

    /// The text of `span`, as far as it lies in the file where it starts.
    pub fn text(&self, span: Span) -> &str {
        let file = &self.files[self.file_index(span)];
        let within = |offset: u32| (offset as usize).saturating_sub(file.offset).min(file.text.len());
        file.text.get(within(span.start)..within(span.end)).unwrap_or("")
    }

    /// The text of `span` on one line, cut to `width` columns.
    pub fn excerpt(&self, span: Span, width: usize) -> String {
        let mut excerpt = String::new();
        for character in self.text(span).chars().take(width * 16) {
            if !character.is_whitespace() {
                excerpt.push(character);
            } else if !excerpt.ends_with(' ') {
                excerpt.push(' ');
            }
        }
        // The tail of a list literal starts behind its bracket.
        if excerpt.ends_with(']') && excerpt.matches(']').count() > excerpt.matches('[').count() {
            excerpt.insert(0, '[');
        }
        text::clip(&text::printable(excerpt.trim()), width)
    }

    fn file_index(&self, span: Span) -> usize {
        self.files.partition_point(|file| file.offset <= span.start as usize) - 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spans_find_their_file_line_and_column() {
        let mut sources = Sources::new("a", "x\nü y\n".into());
        sources.add("b", "z".into());
        assert_eq!(sources.place(Span::new(5, 6)), "a:2:3");
        assert_eq!(sources.place(Span::new(8, 9)), "b:1:1");
        assert_eq!(sources.main().line_count(), 2);
        assert_eq!(sources.excerpt(Span::new(0, 9), 20), "x ü y");
    }
}
