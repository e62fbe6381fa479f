//! A program's input and output as plain data.

use std::cell::{Ref, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;

/// Output is kept in pieces of about this many bytes, which checkpoints share.
const PIECE: usize = 64 << 10;
const KEPT_PIECES: usize = 16;

/// All input so far. It only grows, so a replay reads what the first run read.
#[derive(Clone, Debug, Default)]
pub struct Input(Rc<RefCell<Supplied>>);

#[derive(Debug, Default)]
pub struct Supplied {
    pub text: String,
    /// No more will come.
    pub closed: bool,
}

impl Input {
    pub fn supply(&self, text: &str) {
        self.0.borrow_mut().text.push_str(text);
    }

    pub fn close(&self) {
        self.0.borrow_mut().closed = true;
    }

    pub fn supplied(&self) -> Ref<'_, Supplied> {
        self.0.borrow()
    }
}

/// The last mebibyte or so of what a program has printed.
#[derive(Clone, Debug, Default)]
pub struct Output {
    dropped: u64,
    pieces: VecDeque<Rc<str>>,
    open: String,
}

impl Output {
    /// Returns true when a piece is full. A reader that looks then never misses any text.
    pub fn print(&mut self, text: &str) -> bool {
        self.open.push_str(text);
        let is_full = self.open.len() >= PIECE;
        if is_full {
            self.pieces.push_back(std::mem::take(&mut self.open).into());
            if self.pieces.len() > KEPT_PIECES {
                self.dropped += self.pieces.pop_front().map_or(0, |piece| piece.len() as u64);
            }
        }
        is_full
    }

    /// Bytes printed in all.
    pub fn total(&self) -> u64 {
        self.dropped + self.kept().map(|piece| piece.len() as u64).sum::<u64>()
    }

    /// The bytes from `offset` on that are no longer kept.
    pub fn lost_since(&self, offset: u64) -> u64 {
        self.dropped.saturating_sub(offset)
    }

    /// What is still kept of the text from byte `offset` on.
    pub fn since(&self, offset: u64) -> String {
        let mut skip = offset.saturating_sub(self.dropped) as usize;
        let mut text = String::new();
        for piece in self.kept() {
            let start = (skip..piece.len()).find(|&start| piece.is_char_boundary(start)).unwrap_or(piece.len());
            text.push_str(&piece[start..]);
            skip = skip.saturating_sub(piece.len());
        }
        text
    }

    /// The most that a copy can keep alive.
    pub fn size(&self) -> usize {
        self.kept().map(str::len).sum()
    }

    fn kept(&self) -> impl Iterator<Item = &str> {
        self.pieces.iter().map(|piece| &**piece).chain([self.open.as_str()])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn old_output_is_dropped_but_still_counted() {
        let mut output = Output::default();
        for _ in 0..3000 {
            output.print(&"x".repeat(1000));
        }
        output.print("end");
        assert_eq!(output.total(), 3_000_003);
        assert!(output.size() < 1_200_000);
        assert_eq!(output.since(2_999_999), "xend");
    }
}
