//! The panes by name, and what a cursor in one can be on.

use crate::machine::ObjectId;
use crate::source::SourceLine;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Pane {
    #[default]
    Source,
    Instructions,
    Stack,
    Heap,
    Registers,
    Step,
    Output,
    Calls,
    Breakpoints,
    Variables,
}

impl Pane {
    pub const ALL: [Pane; 10] = [
        Self::Source,
        Self::Instructions,
        Self::Stack,
        Self::Heap,
        Self::Registers,
        Self::Step,
        Self::Output,
        Self::Calls,
        Self::Breakpoints,
        Self::Variables,
    ];

    /// The key that picks it.
    pub fn digit(self) -> char {
        char::from(b'0' + (self as u8 + 1) % 10)
    }

    /// `3 Stack`.
    pub fn title(self) -> String {
        format!("{} {self:?}", self.digit())
    }
}

/// What a row is about.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Subject {
    #[default]
    None,
    Line(SourceLine),
    Instruction(usize),
    Cell(usize),
    Frame(usize),
    Object(ObjectId),
    /// The first object behind a fold of the heap.
    Hidden(ObjectId),
    Fold(Fold),
    Breakpoint(usize),
}

/// Something that `Enter` opens or closes, named by where it starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fold {
    Cells(usize),
    Frames(usize),
}
