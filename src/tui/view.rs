//! What the user has done to the picture: focus, cursors, folds. The machine is no part of it.

use std::cell::{OnceCell, RefCell};
use std::collections::HashSet;

use ratatui::layout::Rect;

use super::panes::source::Typeset;
use crate::machine::ObjectId;
use crate::source::SourceLine;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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
}

impl Pane {
    pub const ALL: [Pane; 9] = [
        Self::Source,
        Self::Instructions,
        Self::Stack,
        Self::Heap,
        Self::Registers,
        Self::Step,
        Self::Output,
        Self::Calls,
        Self::Breakpoints,
    ];

    /// `3 Stack`.
    pub fn title(self) -> String {
        format!("{} {self:?}", self as usize + 1)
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
    /// It is drawn here.
    Object(ObjectId),
    /// It is drawn elsewhere.
    Reference(ObjectId),
    Fold(Fold),
    Breakpoint(usize),
}

/// Something that `Enter` opens or closes, named by where it starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fold {
    Cells(usize),
    Frames(usize),
    List(ObjectId),
    /// Unlike the others, this one starts open.
    Object(ObjectId),
}

/// Without either, a pane follows the machine.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scroll {
    pub cursor: Option<usize>,
    pub top: Option<usize>,
}

pub struct View {
    pub size: Rect,
    pub focus: Pane,
    pub is_zoomed: bool,
    /// The one of Output, Calls and Breakpoints that was picked last.
    pub tab: Option<Pane>,
    pub lists_objects: bool,
    pub scrolls: [Scroll; Pane::ALL.len()],
    /// The subject under the focused pane's cursor. Other panes light what belongs to it.
    pub pointed: Subject,
    pub toggled: HashSet<Fold>,
    /// An object that was followed beyond the drawn part of the graph.
    pub followed: Option<ObjectId>,
    pub search: String,
    pub typeset: RefCell<Option<Typeset>>,
    pub reachable: OnceCell<Vec<bool>>,
}

impl Default for View {
    fn default() -> Self {
        Self {
            size: Rect::new(0, 0, 120, 36),
            focus: Pane::default(),
            is_zoomed: false,
            tab: None,
            lists_objects: false,
            scrolls: Default::default(),
            pointed: Subject::None,
            toggled: HashSet::new(),
            followed: None,
            search: String::new(),
            typeset: RefCell::default(),
            reachable: OnceCell::new(),
        }
    }
}

impl View {
    /// Makes every pane follow the machine again.
    pub fn follow(&mut self) {
        (self.scrolls, self.pointed, self.followed) = (Default::default(), Subject::None, None);
        self.reachable.take();
    }

    pub fn forget_program(&mut self) {
        self.follow();
        self.toggled.clear();
        self.typeset.take();
    }

    pub fn toggle(&mut self, fold: Fold) {
        if !self.toggled.remove(&fold) {
            self.toggled.insert(fold);
        }
    }

    pub fn scroll(&mut self, pane: Pane) -> &mut Scroll {
        &mut self.scrolls[pane as usize]
    }
}
