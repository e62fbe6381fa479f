//! A guarded sprint misses nothing that single steps show.

use std::ops::ControlFlow;

use super::cases::{self, Case};
use super::sprint::STEPS;
use crate::machine::guard::{Guard, Tally};
use crate::machine::observer::{Event, Observer, Probe};
use crate::machine::{Location, ObjectId, Pause};

/// Stops at every alarm of its guard, which it gives to the machine or keeps to itself.
struct Lookout {
    guard: Guard,
    lets_sprint: bool,
}

impl Observer for Lookout {
    fn event(&mut self, event: Event) {
        self.guard.event(|| event);
    }

    fn stepped(&mut self, address: usize, height: usize) -> ControlFlow<()> {
        self.guard.tally.count(address..address + 1);
        self.guard.tally.reach(height);
        self.alarmed()
    }

    fn guard(&mut self) -> Option<&mut Guard> {
        self.lets_sprint.then_some(&mut self.guard)
    }

    fn alarmed(&mut self) -> ControlFlow<()> {
        if std::mem::take(&mut self.guard.alarms).is_empty() {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }
}

/// The steps of the alarms, the count of each instruction, and the deepest stack.
fn sightings(case: &Case, mut guard: Guard, lets_sprint: bool) -> [Vec<u64>; 3] {
    let mut machine = case.start();
    let plan = machine.plan(&[]);
    guard.tally = Tally::new(machine.program().lines.len(), machine.height());
    let mut lookout = Lookout { guard, lets_sprint };
    let mut steps = Vec::new();
    loop {
        match machine.run(STEPS, &plan, Some(&mut lookout)) {
            Pause::Noticed => steps.push(machine.steps()),
            Pause::Breather => {}
            _ => break,
        }
    }
    let tally = lookout.guard.tally;
    [steps, tally.counts().collect(), vec![tally.deepest_stack as u64]]
}

#[test]
fn alarms_and_counts_are_those_of_single_steps() {
    let mut alarms = 0;
    for (index, case) in
        (0..).zip(cases::mama().iter().step_by(3).chain(&cases::pmachine()).chain(&cases::files(&["c"])))
    {
        let place = 5 + index % 23;
        let cells = || Guard::new(vec![Location::cell(place), Location::Cells(place + 20..place + 23)]);
        let object = || Guard::new(vec![Location::Object(ObjectId(place as u64)), Location::cell(9_999_998)]);
        let frames = || {
            let mut guard = Guard::new(Vec::new());
            guard.leaving = place;
            guard.entering = place + 1;
            guard
        };
        for guard in [&cells as &dyn Fn() -> Guard, &object, &frames] {
            let stepped = sightings(case, guard(), false);
            assert_eq!(sightings(case, guard(), true), stepped, "around {place} in {}", case.name);
            alarms += stepped[0].len();
        }
    }
    assert!(alarms > 1000, "only {alarms} alarms");
}
