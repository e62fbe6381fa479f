//! The one table that binds the keys. The key bar and the help are made from it.

use crossterm::event::KeyCode::{
    self, BackTab, Char, Down, End, Enter, Esc, Home, Left, PageDown, PageUp, Right, Tab, Up,
};

use super::view::Pane;
use crate::debugger::command::{Direction, Motion};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Move(Motion, Direction),
    /// A command, as it would be typed.
    Run(&'static str),
    /// Opens the prompt with this text.
    Prompt(&'static str),
    /// These act on what the cursor is on.
    Until,
    ToggleBreakpoint,
    Watch,
    Origin,
    Why,
    Open,
    Faster,
    Slower,
    FlipFirstSwitch,
    Switches,
    Focus(Pane),
    CyclePane {
        forward: bool,
    },
    Cursor(Travel),
    Search,
    Zoom,
    Resize(Axis, i32),
    ResetSplits,
    OtherHeapView,
    AllCells,
    HideFunctions,
    Dismiss,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Width,
    Height,
}

/// What the key bar depends on.
#[derive(Clone, Copy)]
pub struct Situation {
    pub focus: Pane,
    pub is_at_fault: bool,
}

/// Where a key is most likely to be needed.
#[derive(Clone, Copy)]
enum Occasion {
    Nowhere,
    Panes(&'static [Pane]),
    Fault,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Travel {
    Rows(isize),
    Pages(isize),
    First,
    Last,
}

pub struct Binding {
    pub keys: &'static [(KeyCode, Action)],
    /// How the keys are shown, where listing them all would not do.
    label: &'static str,
    pub help: &'static str,
    /// Its word in the key bar, and how early it gives way there when room is short.
    bar: Option<(&'static str, u8)>,
    occasion: Occasion,
}

const fn keys(keys: &'static [(KeyCode, Action)], help: &'static str) -> Binding {
    Binding { keys, label: "", help, bar: None, occasion: Occasion::Nowhere }
}

const fn forward(motion: Motion) -> Action {
    Action::Move(motion, Direction::Forward)
}

const fn back(motion: Motion) -> Action {
    Action::Move(motion, Direction::Reverse)
}

impl Binding {
    const fn shown_as(self, label: &'static str) -> Self {
        Self { label, ..self }
    }

    const fn in_bar(self, word: &'static str, rank: u8) -> Self {
        Self { bar: Some((word, rank)), ..self }
    }

    /// It is in the key bar only while one of these panes has the focus.
    const fn in_bar_of(self, panes: &'static [Pane], word: &'static str) -> Self {
        Self { bar: Some((word, NEVER)), occasion: Occasion::Panes(panes), ..self }
    }

    const fn first_on(self, occasion: Occasion) -> Self {
        Self { occasion, ..self }
    }

    /// Its word in the key bar, and how early it gives way there.
    pub fn bar(&self, situation: Situation) -> Option<(&'static str, u8)> {
        let (word, rank) = self.bar?;
        match self.occasion {
            Occasion::Fault if situation.is_at_fault => Some((word, 0)),
            Occasion::Fault if matches!(situation.focus, Pane::Stack | Pane::Heap) => Some((word, 2)),
            Occasion::Panes(panes) if panes.contains(&situation.focus) => Some((word, 1)),
            _ => (rank != NEVER).then_some((word, rank)),
        }
    }

    pub fn label(&self) -> String {
        let name = |(code, _): &(KeyCode, Action)| match code {
            Left => "←".to_owned(),
            Right => "→".to_owned(),
            Up => "↑".to_owned(),
            Down => "↓".to_owned(),
            Char(key) => key.to_string(),
            other => format!("{other:?}"),
        };
        if self.label.is_empty() {
            self.keys.iter().map(name).collect::<Vec<_>>().join(" ")
        } else {
            self.label.to_owned()
        }
    }
}

const NEVER: u8 = u8::MAX;
const CODE: &[Pane] = &[Pane::Source, Pane::Instructions];

pub const GROUPS: [(&str, &[Binding]); 4] =
    [("Move", MOVE), ("Stop and look", LOOK), ("Panes", PANES), ("Program", PROGRAM)];

const MOVE: &[Binding] = &[
    keys(&[(Char('s'), forward(Motion::Step)), (Right, forward(Motion::Step))], "one instruction").in_bar("step", 0),
    keys(&[(Char('S'), back(Motion::Step)), (Left, back(Motion::Step))], "one instruction back").in_bar("back", 0),
    keys(&[(Char('n'), forward(Motion::Next)), (Char('N'), back(Motion::Next))], "through a call; back")
        .in_bar("next", 2),
    keys(&[(Char('m'), forward(Motion::Micro)), (Char('M'), back(Motion::Micro))], "part of an instruction; back")
        .in_bar("micro", 3),
    keys(&[(Char('l'), forward(Motion::Line)), (Char('L'), back(Motion::Line))], "statement or expression; back")
        .in_bar("line", 5),
    keys(&[(Char('f'), forward(Motion::Finish)), (Char('F'), back(Motion::Finish))], "out of the call; back")
        .in_bar("finish", 3),
    keys(&[(Char('c'), forward(Motion::Continue)), (Char('C'), back(Motion::Continue))], "to a breakpoint; back")
        .in_bar("continue", 0),
    keys(&[(Char('t'), Action::Until)], "to the cursor").in_bar("until", 9),
    keys(&[(Char('g'), Action::Prompt("goto "))], "to a step by its number"),
    keys(&[(Char('r'), Action::Run("restart"))], "to the start").in_bar("restart", 4),
    keys(&[(Char('p'), Action::Run("play"))], "play").in_bar("play", 6),
    keys(&[(Char('+'), Action::Faster), (Char('-'), Action::Slower)], "play faster; slower"),
];

const LOOK: &[Binding] = &[
    keys(&[(Char('b'), Action::ToggleBreakpoint)], "breakpoint at the cursor")
        .in_bar("break", 7)
        .first_on(Occasion::Panes(CODE)),
    keys(&[(Char('w'), Action::Watch)], "watch the cell or object").in_bar_of(&[Pane::Stack], "watch"),
    keys(&[(Char('o'), Action::Origin)], "back to whoever wrote it").in_bar("origin", 7).first_on(Occasion::Fault),
    keys(&[(Enter, Action::Open)], "print, open or close")
        .in_bar_of(&[Pane::Stack, Pane::Heap, Pane::Breakpoints], "open"),
    keys(&[(Char('u'), Action::Run("up")), (Char('d'), Action::Run("down"))], "a frame up; down")
        .in_bar_of(&[Pane::Calls, Pane::Variables], "caller"),
    keys(&[(Char('y'), Action::Why)], "why this instruction?")
        .in_bar("why", 7)
        .first_on(Occasion::Panes(&[Pane::Instructions, Pane::Step])),
];

const PANES: &[Binding] = &[
    keys(
        &[
            (Char('1'), Action::Focus(Pane::Source)),
            (Char('2'), Action::Focus(Pane::Instructions)),
            (Char('3'), Action::Focus(Pane::Stack)),
            (Char('4'), Action::Focus(Pane::Heap)),
            (Char('5'), Action::Focus(Pane::Registers)),
            (Char('6'), Action::Focus(Pane::Step)),
            (Char('7'), Action::Focus(Pane::Output)),
            (Char('8'), Action::Focus(Pane::Calls)),
            (Char('9'), Action::Focus(Pane::Breakpoints)),
            (Char('0'), Action::Focus(Pane::Variables)),
            (Tab, Action::CyclePane { forward: true }),
            (BackTab, Action::CyclePane { forward: false }),
        ],
        "pick a pane",
    )
    .shown_as("0-9 Tab"),
    keys(
        &[
            (Up, Action::Cursor(Travel::Rows(-1))),
            (Down, Action::Cursor(Travel::Rows(1))),
            (Char('k'), Action::Cursor(Travel::Rows(-1))),
            (Char('j'), Action::Cursor(Travel::Rows(1))),
        ],
        "move the cursor",
    ),
    keys(&[(PageUp, Action::Cursor(Travel::Pages(-1))), (PageDown, Action::Cursor(Travel::Pages(1)))], "by a page")
        .shown_as("PgUp PgDn"),
    keys(&[(Home, Action::Cursor(Travel::First)), (End, Action::Cursor(Travel::Last))], "to the first row; the last"),
    keys(&[(Char('/'), Action::Search)], "search the pane"),
    keys(&[(Char('z'), Action::Zoom)], "zoom the pane").in_bar("zoom", 0),
    keys(
        &[(Char('>'), Action::Resize(Axis::Width, 4)), (Char('<'), Action::Resize(Axis::Width, -4))],
        "make it wider; narrower",
    ),
    keys(
        &[(Char(')'), Action::Resize(Axis::Height, 2)), (Char('('), Action::Resize(Axis::Height, -2))],
        "higher; lower",
    ),
    keys(&[(Char('='), Action::ResetSplits)], "all panes as at first"),
    keys(&[(Char('x'), Action::AllCells)], "heap: all cells").in_bar_of(&[Pane::Heap], "cells"),
    keys(&[(Char('h'), Action::HideFunctions)], "heap: hide functions").in_bar_of(&[Pane::Heap], "functions"),
    keys(&[(Char('a'), Action::OtherHeapView)], "heap: a list, with garbage").in_bar_of(&[Pane::Heap], "list"),
    keys(&[(Esc, Action::Dismiss)], "no cursor, zoom or tab"),
];

const PROGRAM: &[Binding] = &[
    keys(&[(Char('v'), Action::FlipFirstSwitch)], "by need or by value"),
    keys(&[(Char('O'), Action::Switches)], "optimisations"),
    keys(&[(Char('e'), Action::Run("edit"))], "edit the file"),
    keys(&[(Char(':'), Action::Prompt(""))], "type a command").in_bar("command", 0),
    keys(&[(Char('?'), Action::Run("help"))], "this help").in_bar("help", 0),
    keys(&[(Char('q'), Action::Run("quit"))], "quit").in_bar("quit", 0),
];

pub fn bindings() -> impl Iterator<Item = &'static Binding> {
    GROUPS.into_iter().flat_map(|(_, bindings)| bindings)
}

pub fn action(code: KeyCode) -> Option<Action> {
    bindings().flat_map(|binding| binding.keys).find(|(key, _)| *key == code).map(|&(_, action)| action)
}
