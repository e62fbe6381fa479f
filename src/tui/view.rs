//! What the user has done to the picture: focus, cursors, folds. The machine is no part of it.

use std::cell::{OnceCell, RefCell};
use std::collections::{HashMap, HashSet};

use ratatui::layout::{Position, Rect};

use super::appetite::Appetite;
use super::layout::Split;
use crate::picture::Wishes;
use crate::teach::quiz::Question;

use super::pane::{Fold, Pane, Subject};
use super::typeset::Typeset;

/// Without either, a pane follows the machine.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scroll {
    pub cursor: Option<usize>,
    pub top: Option<usize>,
}

pub struct View {
    /// While it is open, the panes hide what would give its answer away.
    pub question: Option<Question>,
    /// On the last answer, until the machine moves.
    pub verdict: Option<String>,
    pub size: Rect,
    pub focus: Pane,
    pub is_zoomed: bool,
    /// The one of the panes that may be hidden that was picked last.
    pub tab: Option<Pane>,
    pub lists_objects: bool,
    pub scrolls: [Scroll; Pane::ALL.len()],
    /// The subject under the focused pane's cursor. Other panes light what belongs to it.
    pub pointed: Subject,
    pub toggled: HashSet<Fold>,
    pub wishes: Wishes,
    /// How far the user has moved each split, to the right or down.
    pub moved: HashMap<Split, i32>,
    /// The split under the mouse button, and where that was last.
    pub dragged: Option<(Split, Position)>,
    pub appetite: OnceCell<Appetite>,
    pub search: String,
    pub typeset: RefCell<Option<Typeset>>,
    pub reachable: OnceCell<Vec<bool>>,
}

impl Default for View {
    fn default() -> Self {
        Self {
            question: None,
            verdict: None,
            size: Rect::new(0, 0, 120, 36),
            focus: Pane::default(),
            is_zoomed: false,
            tab: None,
            lists_objects: false,
            scrolls: Default::default(),
            pointed: Subject::None,
            toggled: HashSet::new(),
            wishes: Wishes::default(),
            moved: HashMap::new(),
            dragged: None,
            appetite: OnceCell::new(),
            search: String::new(),
            typeset: RefCell::default(),
            reachable: OnceCell::new(),
        }
    }
}

impl View {
    /// Makes every pane follow the machine again.
    pub fn follow(&mut self) {
        self.scrolls = Default::default();
        self.pointed = Subject::None;
        self.wishes.followed = None;
        self.reachable.take();
    }

    pub fn forget_program(&mut self) {
        self.follow();
        self.toggled.clear();
        self.typeset.take();
        self.appetite.take();
        self.wishes.opened.clear();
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
