//! What the last step did, for the marks on the screen.

use super::subject::Subject;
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
    /// In the past tense.
    pub explanation: String,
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

/// The next instruction or part, in words.
pub struct Upcoming {
    pub text: String,
    pub explanation: String,
}

impl Upcoming {
    pub fn of(machine: &dyn Machine, as_part: bool) -> Self {
        let program = machine.program();
        let part = machine.parts().filter(|_| as_part).and_then(|parts| parts.names.get(parts.done).cloned());
        let text = part.unwrap_or_else(|| program.labelled_text(machine.pc()));
        let in_general = || program.manual.effect_of(&text);
        let explanation = if as_part { machine.explain_part() } else { machine.explain() };
        Self { explanation: explanation.or_else(in_general).unwrap_or_default(), text }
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
    pub fn capture(machine: &dyn Machine, as_part: bool, subject: Option<Subject>) -> Self {
        let height = machine.height();
        let top = (height.saturating_sub(REMEMBERED)..height).map(|address| machine.cell(address)).collect();
        Self {
            upcoming: Upcoming::of(machine, as_part),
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
            explanation: past_tense(&self.upcoming.explanation),
            registers_before: self.registers,
            subject: Subject::after(machine, &events, self.subject),
            events,
            popped: self.top.split_off(self.top.len() - popped),
        }
    }
}

/// Explanations start with their one verb.
fn past_tense(sentence: &str) -> String {
    #[rustfmt::skip]
    const IRREGULAR: &[(&str, &str)] = &[
        ("begins", "began"), ("does", "did"), ("drops", "dropped"), ("finds", "found"), ("gives", "gave"), ("goes", "went"),
        ("keeps", "kept"), ("makes", "made"), ("overwrites", "overwrote"), ("pops", "popped"), ("puts", "put"),
        ("reads", "read"), ("sets", "set"), ("skips", "skipped"), ("steps", "stepped"), ("stops", "stopped"),
        ("takes", "took"), ("wraps", "wrapped"),
    ];
    let (verb, rest) = sentence.split_at(sentence.find([' ', ',']).unwrap_or(sentence.len()));
    let past = match IRREGULAR.iter().find(|(present, _)| *present == verb) {
        Some((_, past)) => (*past).to_owned(),
        None => match verb.strip_suffix("ies") {
            Some(stem) => format!("{stem}ied"),
            None => {
                verb.strip_suffix("es").or(verb.strip_suffix('s')).map_or(verb.to_owned(), |stem| format!("{stem}ed"))
            }
        },
    };
    past + rest
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_leading_verb_goes_into_the_past() {
        let past = ["pushes 1", "copies it", "moves MP", "calls f", "begins, so", "stops"].map(super::past_tense);
        assert_eq!(past, ["pushed 1", "copied it", "moved MP", "called f", "began, so", "stopped"]);
    }
}
