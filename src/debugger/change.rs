//! What the last step did, for the marks on the screen.

use super::subject::Subject;
use crate::machine::effect::Effect;
use crate::machine::observer::Event;
use crate::machine::view::{Cell, Register};
use crate::machine::{Location, Machine, ObjectId};

/// Of the cells that a step pops, this many of the topmost are remembered.
const REMEMBERED: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub struct Change {
    /// The step and the part that it led to.
    pub step: u64,
    pub parts_done: usize,
    /// The instruction or part, with its address.
    pub text: String,
    pub address: usize,
    pub effect: Effect,
    pub registers_before: Vec<Register>,
    pub events: Vec<Event>,
    /// The cells just above the new top, lowest first.
    pub popped: Vec<Cell>,
    pub subject: Option<Subject>,
}

impl Change {
    pub fn writes(&self) -> impl Iterator<Item = &Location> {
        self.events.iter().filter_map(|event| if let Event::Wrote(location) = event { Some(location) } else { None })
    }

    pub fn wrote(&self, location: &Location) -> bool {
        self.writes().any(|written| written.overlaps(location))
    }

    pub fn wrote_object(&self, machine: &dyn Machine, id: ObjectId) -> bool {
        self.writes().any(|location| machine.object_holding(location) == Some(id))
    }
}

/// How much of an instruction is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grain {
    Whole,
    Part,
}

/// The next instruction or part, with what it will do.
pub struct Upcoming {
    pub text: String,
    pub effect: Effect,
}

impl Upcoming {
    pub fn of(machine: &dyn Machine, grain: Grain) -> Self {
        let program = machine.program();
        let part =
            machine.parts().filter(|_| grain == Grain::Part).and_then(|parts| parts.names.get(parts.done).cloned());
        let text = part.unwrap_or_else(|| program.labelled_text(machine.pc()));
        let effect = match grain {
            Grain::Whole => machine.effect(),
            Grain::Part => machine.part_effect(),
        };
        let as_defined = || Effect::AsDefined(program.manual.effect_of(&text).unwrap_or_default());
        Self { effect: effect.unwrap_or_else(as_defined), text }
    }
}

/// What must be noted before a step, because it is gone afterwards.
pub struct Before {
    upcoming: Upcoming,
    address: usize,
    registers: Vec<Register>,
    height: usize,
    top: Vec<Cell>,
    subject: Option<Subject>,
}

impl Before {
    pub fn capture(machine: &dyn Machine, grain: Grain, subject: Option<Subject>) -> Self {
        let height = machine.height();
        let top = (height.saturating_sub(REMEMBERED)..height).map(|address| machine.cell(address)).collect();
        Self {
            upcoming: Upcoming::of(machine, grain),
            address: machine.pc(),
            registers: machine.registers(),
            height,
            top,
            subject,
        }
    }

    pub fn finish(mut self, machine: &dyn Machine, events: Vec<Event>) -> Change {
        // A whole frame that went is not worth the room.
        let popped =
            Some(self.height.saturating_sub(machine.height())).filter(|&popped| popped <= self.top.len()).unwrap_or(0);
        Change {
            step: machine.steps(),
            parts_done: machine.parts().map_or(0, |parts| parts.done),
            text: self.upcoming.text,
            address: self.address,
            effect: self.upcoming.effect,
            registers_before: self.registers,
            subject: Subject::after(machine, &events, self.subject),
            events,
            popped: self.top.split_off(self.top.len() - popped),
        }
    }
}
