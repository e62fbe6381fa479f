//! Finds the next place to stop, in either direction: a breakpoint, a watchpoint, or the goal of a motion.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::rc::Rc;

use super::breakpoints::{Breakpoint, Breakpoints};
use super::timeline::{Host, Interrupted, Timeline};
use super::watch::Sight;
use crate::machine::guard::Guard;
use crate::machine::observer::{Event, Observer};
use crate::machine::plan::Plan;
use crate::machine::{Location, Pause};

/// Where a motion ends if nothing stops it before.
#[derive(Clone, Debug, Default)]
pub enum Goal {
    #[default]
    None,
    /// Before one of these instructions, which are sorted.
    Addresses(Vec<usize>),
    /// After one step, or after the return from the call that it makes.
    Over,
    /// After the return from the frame with this base.
    Leaving(i64),
    /// Before the call that enters the frame with this base.
    Entering(i64),
    /// Before a write to this.
    Writing(Location),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hit {
    pub step: u64,
    /// Without one, the goal was reached.
    pub breakpoint: Option<usize>,
}

pub enum Found {
    Hit(Hit),
    Pause(Pause),
}

/// Whether a stop at the present step counts.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Start {
    Here,
    Behind,
}

pub struct Hunt<'a> {
    breakpoints: Vec<&'a Breakpoint>,
    plan: Option<Rc<Plan>>,
    sentinel: Sentinel,
    /// One for each watchpoint.
    sights: Vec<Sight>,
}

/// Notes the events that may mean a stop.
struct Sentinel {
    goal: Goal,
    guard: Guard,
    watched: Vec<Location>,
    /// The writes of this step that went to something watched.
    touches: Vec<Location>,
    is_there: bool,
    /// The events of the step that leaves the starting point.
    first_events: Option<Vec<Event>>,
    is_first: bool,
}

impl Observer for Sentinel {
    fn event(&mut self, event: Event) {
        match (&event, &self.goal) {
            (Event::Entered { base, .. } | Event::Reused { base, .. }, Goal::Over) => self.goal = Goal::Leaving(*base),
            (Event::Left { base }, Goal::Leaving(frame)) => self.is_there |= base <= frame,
            (Event::Entered { base, .. }, Goal::Entering(frame)) => self.is_there |= base == frame,
            (Event::Wrote(written), goal) => {
                self.is_there |= matches!(goal, Goal::Writing(location) if location.overlaps(written));
                if self.watched.iter().any(|location| location.overlaps(written)) {
                    self.touches.push(written.clone());
                }
            }
            _ => {}
        }
        if let Some(events) = self.first_events.as_mut().filter(|_| self.is_first) {
            events.push(event);
        }
    }

    fn stepped(&mut self, _: usize, _: usize) -> ControlFlow<()> {
        self.is_first = false;
        self.is_there |= matches!(self.goal, Goal::Over);
        self.alarmed()
    }

    fn guard(&mut self) -> Option<&mut Guard> {
        match self.goal {
            Goal::Over => return None,
            Goal::Leaving(base) => self.guard.leaving = base,
            Goal::Entering(base) => self.guard.entering = base,
            _ => {}
        }
        (!self.is_first).then_some(&mut self.guard)
    }

    fn alarmed(&mut self) -> ControlFlow<()> {
        if self.is_there || !self.touches.is_empty() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl<'a> Hunt<'a> {
    pub fn new(timeline: &mut Timeline, breakpoints: Option<&'a Breakpoints>, goal: Goal) -> Self {
        let breakpoints: Vec<&Breakpoint> =
            breakpoints.iter().flat_map(|all| all.iter()).filter(|point| point.is_enabled).collect();
        let mut stops = super::conditions::stops(&*timeline.machine, &breakpoints);
        if let Goal::Addresses(addresses) = &goal {
            stops.extend(addresses.iter().map(|&address| (address, None)));
        }
        let plan = (!stops.is_empty()).then(|| timeline.plan(stops));
        let watched: Vec<Location> = breakpoints.iter().filter_map(|point| point.watched()).cloned().collect();
        let sought = if let Goal::Writing(location) = &goal { Some(location) } else { None };
        let guard = Guard::new(watched.iter().chain(sought).cloned().collect());
        let sentinel = Sentinel {
            goal,
            guard,
            watched,
            touches: Vec::new(),
            is_there: false,
            first_events: None,
            is_first: false,
        };
        Self { breakpoints, plan, sentinel, sights: Vec::new() }
    }

    /// The events of the first step of the last [`Self::forward`].
    pub fn first_events(&mut self) -> Vec<Event> {
        self.sentinel.first_events.take().unwrap_or_default()
    }

    /// The goal, as far as it has been narrowed down.
    pub fn into_goal(self) -> Goal {
        self.sentinel.goal
    }

    /// The first stop behind the present step, up to step `until`.
    pub fn forward(&mut self, timeline: &mut Timeline, until: u64, host: &mut dyn Host) -> Result<Found, Interrupted> {
        self.sentinel.first_events = Some(Vec::new());
        self.sentinel.is_first = true;
        self.look_at_watched(timeline);
        match self.next_hit(timeline, until, Start::Behind, host)? {
            Found::Pause(Pause::Reached) => {
                Ok(self.hit_before_next(timeline).map_or(Found::Pause(Pause::Reached), Found::Hit))
            }
            found => Ok(found),
        }
    }

    /// The last `count` stops before the present step and from step `earliest` on, latest first.
    /// The machine is left at some earlier step.
    pub fn backward(
        &mut self,
        timeline: &mut Timeline,
        earliest: u64,
        count: u64,
        host: &mut dyn Host,
    ) -> Result<Vec<Hit>, Interrupted> {
        let present = timeline.now();
        let mut hits = Vec::new();
        let mut end = if self.plan.is_some() || self.needs_events() { present } else { earliest };
        // A watchpoint's stop at `earliest` comes from the step before.
        let first = earliest.saturating_sub(1);
        while end > earliest && (hits.len() as u64) < count {
            let start = timeline.history.before(end - 1).max(first);
            timeline.seek(start, host)?;
            self.look_at_watched(timeline);
            let mut latest = VecDeque::new();
            let mut from = Start::Here;
            while let Found::Hit(hit) = self.next_hit(timeline, end, from, host)? {
                from = if hit.step == timeline.now() { Start::Behind } else { Start::Here };
                if (earliest..present).contains(&hit.step)
                    && hits.last().is_none_or(|later: &Hit| later.step > hit.step)
                {
                    latest.push_front(hit);
                    latest.truncate(usize::try_from(count).unwrap_or(usize::MAX) - hits.len());
                }
            }
            hits.extend(latest);
            end = start;
        }
        Ok(hits)
    }

    fn next_hit(
        &mut self,
        timeline: &mut Timeline,
        until: u64,
        mut start: Start,
        host: &mut dyn Host,
    ) -> Result<Found, Interrupted> {
        loop {
            let (end, plan) = if start == Start::Behind {
                (until.min(timeline.now() + 1), None)
            } else {
                (until, self.plan.as_deref())
            };
            let has_conditions = plan.is_some_and(|plan| !plan.conditions.is_empty());
            let is_observed = self.sentinel.is_first || has_conditions || self.needs_events();
            let observer = is_observed.then_some(&mut self.sentinel as &mut dyn Observer);
            let pause = timeline.advance(end, plan, observer, host)?;
            let hit = match pause {
                Pause::Noticed => self.hit_after_last(timeline),
                Pause::Stop => self.hit_before_next(timeline),
                Pause::Reached if timeline.now() < until => None,
                pause => return Ok(Found::Pause(pause)),
            };
            if let Some(hit) = hit {
                return Ok(Found::Hit(hit));
            } else if start == Start::Here && host.interrupts(&*timeline.machine) {
                return Err(Interrupted);
            }
            start = if pause == Pause::Stop { Start::Behind } else { Start::Here };
        }
    }

    fn needs_events(&self) -> bool {
        !self.sentinel.watched.is_empty() || !matches!(self.sentinel.goal, Goal::None | Goal::Addresses(_))
    }

    fn look_at_watched(&mut self, timeline: &Timeline) {
        self.sights =
            self.sentinel.watched.iter().map(|location| Sight::new(&*timeline.machine, location.clone())).collect();
    }

    fn hit_before_next(&self, timeline: &Timeline) -> Option<Hit> {
        let machine = &*timeline.machine;
        let pc = timeline.machine.pc();
        let breakpoint = self
            .breakpoints
            .iter()
            .find(|point| point.addresses().binary_search(&pc).is_ok() && point.applies(machine));
        let is_goal = matches!(&self.sentinel.goal, Goal::Addresses(addresses) if addresses.binary_search(&pc).is_ok());
        (breakpoint.is_some() || is_goal)
            .then(|| Hit { step: timeline.now(), breakpoint: breakpoint.map(|point| point.number) })
    }

    fn hit_after_last(&mut self, timeline: &Timeline) -> Option<Hit> {
        let step = timeline.now();
        let is_there = std::mem::take(&mut self.sentinel.is_there);
        let machine = &*timeline.machine;
        let touches = std::mem::take(&mut self.sentinel.touches);
        let watchpoints = self.breakpoints.iter().filter(|point| point.watched().is_some());
        let changed: Vec<_> = watchpoints
            .zip(&mut self.sights)
            .filter_map(|(point, sight)| sight.refresh(machine, &touches).then_some(point))
            .collect();
        if let Some(point) = changed.iter().find(|point| point.applies(machine)) {
            return Some(Hit { step, breakpoint: Some(point.number) });
        }
        match self.sentinel.goal {
            _ if !is_there => None,
            Goal::Entering(_) | Goal::Writing(_) => Some(Hit { step: step - 1, breakpoint: None }),
            _ => self.hit_before_next(timeline).or(Some(Hit { step, breakpoint: None })),
        }
    }
}
