//! What a pane shows is a sheet of rows. Scrolling, cursors, search and the mouse work on any sheet.

use std::ops::Range;

use super::ink::Ink;
use super::pane::Subject;
use super::theme;

#[derive(Clone, Default)]
pub struct Row {
    pub ink: Ink,
    pub subject: Subject,
}

impl From<Ink> for Row {
    fn from(ink: Ink) -> Self {
        Self { ink, subject: Subject::None }
    }
}

/// A place where the cursor can be.
pub struct Spot {
    pub row: usize,
    pub subject: Subject,
    /// What a search looks at.
    pub text: String,
}

pub trait Sheet {
    fn len(&self) -> usize;
    fn row(&self, index: usize) -> Row;
    /// The rows to keep in sight while the pane follows the machine.
    fn anchor(&self) -> Range<usize>;

    /// Words for the title.
    fn remark(&self) -> Option<String> {
        None
    }

    /// Words for the bottom border.
    fn footnote(&self) -> Option<String> {
        None
    }

    /// Unless a sheet says otherwise, each row is a spot.
    fn spot_count(&self) -> usize {
        self.len()
    }

    fn spot(&self, index: usize) -> Spot {
        let row = self.row(index);
        Spot { row: index, subject: row.subject, text: row.ink.text() }
    }

    fn spot_at(&self, row: usize, _column: usize) -> Option<usize> {
        (row < self.len()).then_some(row)
    }

    /// Where the cursor starts.
    fn first_spot(&self) -> usize {
        self.anchor().start
    }

    /// Otherwise the cursor's whole row is marked.
    fn draws_its_cursor(&self) -> bool {
        false
    }

    /// It moves by half a page at a time, so that it mostly stands still and still depends on the anchor alone.
    fn top(&self, height: usize) -> usize {
        let anchor = self.anchor();
        let stride = (height / 2).max(1);
        let lowest = (anchor.end + usize::from(height > 4)).saturating_sub(height);
        (lowest.div_ceil(stride) * stride).min(anchor.start).min(self.len().saturating_sub(height))
    }
}

/// A sheet that is small enough to be built whole.
#[derive(Default)]
pub struct Rows {
    pub rows: Vec<Row>,
    pub anchor: Range<usize>,
}

impl Rows {
    pub fn notice(text: &str) -> Self {
        Self { rows: vec![Ink::of(format!(" {text}"), theme::FAINT).into()], anchor: 0..0 }
    }
}

impl Sheet for Rows {
    fn len(&self) -> usize {
        self.rows.len()
    }

    fn row(&self, index: usize) -> Row {
        self.rows.get(index).cloned().unwrap_or_default()
    }

    fn anchor(&self) -> Range<usize> {
        self.anchor.clone()
    }
}
