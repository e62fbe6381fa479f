//! What the parts of the screen ask for when they have taken a key or a click.

use super::pane::Fold;
use crate::debugger::Debugger;
use crate::debugger::breakpoints::{Lifetime, Target};
use crate::debugger::command::{Command, Inspection};
use crate::debugger::expression::Expression;
use crate::debugger::position::Position;
use crate::machine::ObjectId;

/// Something that concerns more than the part that asks for it.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Run(Command),
    /// A line that the user has typed at the prompt.
    RunTyped(String),
    /// Opens the prompt with the start of a command.
    Ask(&'static str),
    AskForSearch,
    Search(String),
    /// A line of the program's input.
    Supply(String),
    /// The last of the program's input.
    SupplyLast(String),
    /// Flips one of the ways to compile, by its place in their list.
    Flip(usize),
    ShowSwitches,
    Faster,
    Slower,
}

/// A key whose meaning depends on what the cursor is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gesture {
    Until,
    ToggleBreakpoint,
    Watch,
    Origin,
    Why,
    Open,
}

/// What a pane makes of a gesture.
pub enum Answer {
    Run(Command),
    Toggle(Fold),
    /// Shows or hides all cells of an object.
    ToggleCells(ObjectId),
    /// Brings an object out of its fold.
    Follow(ObjectId),
}

impl Gesture {
    /// What it means on a place in the code.
    pub fn on_code(self, position: Position, debugger: &Debugger) -> Option<Command> {
        match self {
            Self::Until => Some(Command::Until(position)),
            Self::Why => Some(Command::Inspect(Inspection::Why(Some(position)))),
            Self::ToggleBreakpoint => Some(toggle_breakpoint(position, debugger)),
            Self::Watch | Self::Origin | Self::Open => None,
        }
    }

    /// What it means on a cell or an object.
    pub fn on_value(self, expression: Expression) -> Option<Command> {
        match self {
            Self::Watch => Some(Command::Watch { expression, condition: None }),
            Self::Origin => Some(Command::Origin(Some(expression))),
            Self::Open => Some(Command::Inspect(Inspection::Print(expression))),
            Self::Until | Self::Why | Self::ToggleBreakpoint => None,
        }
    }

    /// What it means where no pane has an answer.
    pub fn anywhere(self, debugger: &Debugger) -> Action {
        match self {
            Self::Until => Action::Ask("until "),
            Self::Watch => Action::Ask("watch "),
            Self::Open => Action::Ask("print "),
            Self::Origin => Action::Run(Command::Origin(None)),
            Self::Why => Action::Run(Command::Inspect(Inspection::Why(None))),
            Self::ToggleBreakpoint => {
                Action::Run(toggle_breakpoint(Position::Address(debugger.machine().pc()), debugger))
            }
        }
    }
}

fn toggle_breakpoint(position: Position, debugger: &Debugger) -> Command {
    let wanted = position.addresses(debugger.machine().program()).unwrap_or_default();
    let is_here = |target: &Target| match target {
        Target::Code { position: other, addresses } => {
            *other == position || (!wanted.is_empty() && *addresses == wanted)
        }
        Target::Watch { .. } => false,
    };
    let existing = debugger.breakpoints().iter().filter(|point| is_here(&point.target));
    let existing: Vec<usize> = existing.map(|point| point.number).collect();
    match existing.is_empty() {
        true => Command::Break { position, condition: None, lifetime: Lifetime::Lasting },
        false => Command::Delete(existing),
    }
}
