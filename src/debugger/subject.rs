//! The object that a step is about: the one that it made, entered, applied or overwrote.

use std::ops::ControlFlow;

use crate::machine::observer::{Event, Observer};
use crate::machine::view::Field;
use crate::machine::{Location, Machine, ObjectId};

/// An object stays the subject for this many steps, unless another takes its place.
pub const LIFETIME: u64 = 1000;

/// The object of the last step that had one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Subject {
    pub object: ObjectId,
    /// The step that made it the subject.
    step: u64,
    /// What the last step wrote to it.
    written: Option<Location>,
}

impl Subject {
    /// The subject of the step that has just caused `events`, or else the `earlier` one.
    pub(super) fn after(machine: &dyn Machine, events: &[Event], earlier: Option<Self>) -> Option<Self> {
        let step = machine.steps();
        let own = events.iter().rev().find_map(|event| Self::of_event(machine, event, step));
        let earlier = earlier.filter(|earlier| step - earlier.step < LIFETIME);
        own.or(earlier.map(|earlier| Self { written: None, ..earlier }))
    }

    fn of_event(machine: &dyn Machine, event: &Event, step: u64) -> Option<Self> {
        match event {
            Event::Ran(object) => Some(Self { object: *object, step, written: None }),
            Event::Wrote(location) => {
                machine.object_holding(location).map(|object| Self { object, step, written: Some(location.clone()) })
            }
            _ => None,
        }
    }

    /// Whether the last step wrote this field of the subject.
    pub fn wrote(&self, field: &Field) -> bool {
        let cell = field.address.map(Location::cell);
        self.written.as_ref().zip(cell).is_some_and(|(written, cell)| written.overlaps(&cell))
    }
}

/// Notes the events of a run, to find its last subject afterwards.
pub(super) struct Trail {
    /// The step that is under way.
    step: u64,
    events: Vec<(u64, Event)>,
}

impl Trail {
    pub fn new(machine: &dyn Machine) -> Self {
        Self { step: machine.steps() + 1, events: Vec::new() }
    }

    pub fn subject(&self, machine: &dyn Machine) -> Option<Subject> {
        self.events.iter().rev().find_map(|(step, event)| Subject::of_event(machine, event, *step))
    }
}

impl Observer for Trail {
    fn event(&mut self, event: Event) {
        self.events.push((self.step, event));
    }

    fn stepped(&mut self, _: usize, _: usize) -> ControlFlow<()> {
        self.step += 1;
        ControlFlow::Continue(())
    }
}
