//! The one table that binds the keys. The key bar and the help are made from it.

use std::sync::LazyLock;

use crossterm::event::KeyCode::{
    self, BackTab, Char, Down, End, Enter, Esc, Home, Left, PageDown, PageUp, Right, Tab, Up,
};

use super::action::{Action, Gesture};
use super::pane::Pane;
use crate::debugger::command::{Command, Direction, Front, Motion};

/// What a key is for.
#[derive(Clone, Debug, PartialEq)]
pub enum Intent {
    Act(Action),
    Point(Gesture),
    Arrange(Arrangement),
}

/// A change to the panes that leaves the machine alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrangement {
    Focus(Pane),
    NextPane,
    PreviousPane,
    Cursor(Travel),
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Travel {
    Rows(isize),
    Pages(isize),
    First,
    Last,
}

/// What the key bar depends on.
#[derive(Clone, Copy)]
pub struct Situation {
    pub focus: Pane,
    pub is_at_fault: bool,
}

/// Keys that the help lists under one title.
pub struct Group {
    pub title: &'static str,
    pub bindings: Vec<Binding>,
}

/// Keys that the help explains together.
pub struct Binding {
    keys: Vec<(KeyCode, Intent)>,
    /// How the keys are shown, where listing them all would not do.
    label: Option<&'static str>,
    pub help: &'static str,
    bar: Option<BarWord>,
    occasion: Occasion,
}

/// A key's entry in the key bar.
#[derive(Clone, Copy)]
pub struct BarWord {
    pub word: &'static str,
    /// The higher it is, the earlier it gives way when room is short.
    pub rank: u8,
}

/// Where a key is most likely to be needed.
#[derive(Clone, Copy)]
enum Occasion {
    Nowhere,
    Panes(&'static [Pane]),
    Fault,
}

const NEVER: u8 = u8::MAX;

pub const QUIT: Intent = Intent::Act(Action::Run(Command::Front(Front::Quit)));
pub const HELP: Intent = Intent::Act(Action::Run(Command::Front(Front::Help(None))));

pub static GROUPS: LazyLock<[Group; 4]> = LazyLock::new(|| {
    [
        Group { title: "Move", bindings: motions() },
        Group { title: "Stop and look", bindings: gestures() },
        Group { title: "Panes", bindings: panes() },
        Group { title: "Program", bindings: program() },
    ]
});

pub fn bindings() -> impl Iterator<Item = &'static Binding> {
    GROUPS.iter().flat_map(|group| &group.bindings)
}

pub fn intent(code: KeyCode) -> Option<Intent> {
    bindings().flat_map(|binding| &binding.keys).find(|(key, _)| *key == code).map(|(_, intent)| intent.clone())
}

fn motions() -> Vec<Binding> {
    let forward = |motion| run(Command::go(motion, Direction::Forward));
    let back = |motion| run(Command::go(motion, Direction::Reverse));
    let both = |key: char, motion, help| {
        keys([(Char(key), forward(motion)), (Char(key.to_ascii_uppercase()), back(motion))], help)
    };
    vec![
        keys([(Char('s'), forward(Motion::Step)), (Right, forward(Motion::Step))], "one instruction").in_bar("step", 0),
        keys([(Char('S'), back(Motion::Step)), (Left, back(Motion::Step))], "one instruction back").in_bar("back", 0),
        both('n', Motion::Next, "through a call; back").in_bar("next", 2),
        both('m', Motion::Micro, "part of an instruction; back").in_bar("micro", 3),
        both('l', Motion::Line, "statement or expression; back").in_bar("line", 5),
        both('f', Motion::Finish, "out of the call; back").in_bar("finish", 3),
        both('c', Motion::Continue, "to a breakpoint; back").in_bar("continue", 0),
        key('t', Intent::Point(Gesture::Until), "to the cursor").in_bar("until", 9),
        key('g', Intent::Act(Action::Ask("goto ")), "to a step by its number"),
        key('r', run(Command::Goto(0)), "to the start").in_bar("restart", 4),
        key('p', run(Command::Front(Front::Play(None))), "play").in_bar("play", 6),
        keys(
            [(Char('+'), Intent::Act(Action::Faster)), (Char('-'), Intent::Act(Action::Slower))],
            "play faster; slower",
        ),
    ]
}

fn gestures() -> Vec<Binding> {
    let code = Occasion::Panes(&[Pane::Source, Pane::Instructions]);
    let schemes = Occasion::Panes(&[Pane::Instructions, Pane::Step]);
    vec![
        key('b', Intent::Point(Gesture::ToggleBreakpoint), "breakpoint at the cursor")
            .in_bar("break", 7)
            .first_on(code),
        key('w', Intent::Point(Gesture::Watch), "watch the cell or object").in_bar_of(&[Pane::Stack], "watch"),
        key('o', Intent::Point(Gesture::Origin), "back to whoever wrote it")
            .in_bar("origin", 7)
            .first_on(Occasion::Fault),
        keys([(Enter, Intent::Point(Gesture::Open))], "print, open or close")
            .in_bar_of(&[Pane::Stack, Pane::Heap, Pane::Breakpoints], "open"),
        keys([(Char('u'), run(Command::Up(1))), (Char('d'), run(Command::Down(1)))], "a frame up; down")
            .in_bar_of(&[Pane::Calls, Pane::Variables], "caller"),
        key('y', Intent::Point(Gesture::Why), "why this instruction?").in_bar("why", 7).first_on(schemes),
    ]
}

fn panes() -> Vec<Binding> {
    let arrange = Intent::Arrange;
    let cursor = |travel| arrange(Arrangement::Cursor(travel));
    let resize = |axis, by| arrange(Arrangement::Resize(axis, by));
    let by_number = Pane::ALL.map(|pane| (Char(pane.digit()), arrange(Arrangement::Focus(pane))));
    let in_turn = [(Tab, arrange(Arrangement::NextPane)), (BackTab, arrange(Arrangement::PreviousPane))];
    let by_row =
        [(Up, -1), (Down, 1), (Char('k'), -1), (Char('j'), 1)].map(|(key, rows)| (key, cursor(Travel::Rows(rows))));
    vec![
        keys(by_number.into_iter().chain(in_turn), "pick a pane").shown_as("0-9 Tab"),
        keys(by_row, "move the cursor"),
        keys([(PageUp, cursor(Travel::Pages(-1))), (PageDown, cursor(Travel::Pages(1)))], "by a page")
            .shown_as("PgUp PgDn"),
        keys([(Home, cursor(Travel::First)), (End, cursor(Travel::Last))], "to the first row; the last"),
        key('/', Intent::Act(Action::AskForSearch), "search the pane"),
        key('z', arrange(Arrangement::Zoom), "zoom the pane").in_bar("zoom", 0),
        keys([(Char('>'), resize(Axis::Width, 4)), (Char('<'), resize(Axis::Width, -4))], "make it wider; narrower"),
        keys([(Char(')'), resize(Axis::Height, 2)), (Char('('), resize(Axis::Height, -2))], "higher; lower"),
        key('=', arrange(Arrangement::ResetSplits), "all panes as at first"),
        key('x', arrange(Arrangement::AllCells), "heap: all cells").in_bar_of(&[Pane::Heap], "cells"),
        key('h', arrange(Arrangement::HideFunctions), "heap: hide functions").in_bar_of(&[Pane::Heap], "functions"),
        key('a', arrange(Arrangement::OtherHeapView), "heap: a list, with garbage").in_bar_of(&[Pane::Heap], "list"),
        keys([(Esc, arrange(Arrangement::Dismiss))], "no cursor, zoom or tab"),
    ]
}

fn program() -> Vec<Binding> {
    vec![
        key('v', Intent::Act(Action::Flip(0)), "by need or by value"),
        key('O', Intent::Act(Action::ShowSwitches), "optimisations"),
        key('e', run(Command::Front(Front::Edit)), "edit the file"),
        key(':', Intent::Act(Action::Ask("")), "type a command").in_bar("command", 0),
        key('?', HELP, "this help").in_bar("help", 0),
        key('q', QUIT, "quit").in_bar("quit", 0),
    ]
}

fn run(command: Command) -> Intent {
    Intent::Act(Action::Run(command))
}

fn key(key: char, intent: Intent, help: &'static str) -> Binding {
    keys([(Char(key), intent)], help)
}

fn keys(keys: impl IntoIterator<Item = (KeyCode, Intent)>, help: &'static str) -> Binding {
    Binding { keys: keys.into_iter().collect(), label: None, help, bar: None, occasion: Occasion::Nowhere }
}

impl Binding {
    fn shown_as(self, label: &'static str) -> Self {
        Self { label: Some(label), ..self }
    }

    fn in_bar(self, word: &'static str, rank: u8) -> Self {
        Self { bar: Some(BarWord { word, rank }), ..self }
    }

    /// It is in the key bar only while one of these panes has the focus.
    fn in_bar_of(self, panes: &'static [Pane], word: &'static str) -> Self {
        self.in_bar(word, NEVER).first_on(Occasion::Panes(panes))
    }

    fn first_on(self, occasion: Occasion) -> Self {
        Self { occasion, ..self }
    }

    pub fn bar(&self, situation: Situation) -> Option<BarWord> {
        let usual = self.bar?;
        let rank = match self.occasion {
            Occasion::Fault if situation.is_at_fault => 0,
            Occasion::Fault if matches!(situation.focus, Pane::Stack | Pane::Heap) => 2,
            Occasion::Panes(panes) if panes.contains(&situation.focus) => 1,
            _ => usual.rank,
        };
        (rank != NEVER).then_some(BarWord { rank, ..usual })
    }

    pub fn label(&self) -> String {
        let name = |(code, _): &(KeyCode, Intent)| match code {
            Left => "←".to_owned(),
            Right => "→".to_owned(),
            Up => "↑".to_owned(),
            Down => "↓".to_owned(),
            Char(key) => key.to_string(),
            other => format!("{other:?}"),
        };
        self.label.map_or_else(|| self.keys.iter().map(name).collect::<Vec<_>>().join(" "), str::to_owned)
    }
}

impl Travel {
    /// The row that it leads to from `row`, where a page has `page` rows.
    pub fn from(self, row: usize, page: usize, last: usize) -> usize {
        let target = match self {
            Self::Rows(rows) => row.saturating_add_signed(rows),
            Self::Pages(pages) => row.saturating_add_signed(pages * page as isize),
            Self::First => 0,
            Self::Last => last,
        };
        target.min(last)
    }
}
