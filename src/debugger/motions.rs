//! The ways to move through a run, forward and back.

use super::change::{Before, Grain};
use super::command::{Direction, Motion};
use super::hunt::{Found, Goal, Hit, Hunt};
use super::subject::{self, Trail};
use super::timeline::{Host, Interrupted};
use super::{Debugger, Status};
use crate::machine::observer::{Event, Observed};
use crate::machine::{Location, Pause};

type Moved = Result<Status, Interrupted>;

pub enum Unfinished {
    Forward { goal: Goal, until: u64 },
    Goto(u64),
}

impl Debugger {
    pub(super) fn resume(&mut self, host: &mut dyn Host) -> Moved {
        match self.unfinished.take().filter(|_| self.status == Status::Input) {
            Some(Unfinished::Forward { goal, until }) => self.forward(goal, until, host),
            Some(Unfinished::Goto(step)) => self.go_to(step, host),
            None => Ok(self.status.clone()),
        }
    }

    pub(super) fn travel(&mut self, motion: Motion, direction: Direction, count: u64, host: &mut dyn Host) -> Moved {
        let now = self.timeline.now();
        match (motion, direction) {
            _ if count == 0 => Ok(self.status.clone()),
            (Motion::Micro, Direction::Forward) => self.micro(count, host),
            (Motion::Micro, Direction::Reverse) => self.reverse_micro(count, host),
            (Motion::Step, Direction::Forward) => self.forward(Goal::None, now.saturating_add(count), host),
            (Motion::Step, Direction::Reverse) => {
                // From inside an instruction, the first step back leads to its start.
                let steps = count - u64::from(self.timeline.parts_done() > 0);
                self.backward(Goal::None, now.saturating_sub(steps), 1, host)
            }
            (Motion::Continue, Direction::Reverse) => self.backward(Goal::None, 0, count, host),
            (Motion::Line, Direction::Reverse) => self.backward(self.line_starts(), 0, count, host),
            _ => {
                let mut status = Status::Paused;
                for _ in 0..count {
                    status = self.travel_once(motion, direction, host)?;
                    self.selected_frame = None;
                    let goes_on = status == Status::Paused
                        || (motion == Motion::Continue && matches!(status, Status::Stopped(_)));
                    if !goes_on || self.timeline.now() == 0 {
                        break;
                    } else if host.interrupts(self.machine()) {
                        return Err(Interrupted);
                    }
                }
                Ok(status)
            }
        }
    }

    fn travel_once(&mut self, motion: Motion, direction: Direction, host: &mut dyn Host) -> Moved {
        if motion == Motion::Next && direction == Direction::Reverse && self.timeline.parts_done() > 0 {
            return self.go_to(self.timeline.now(), host);
        }
        let frame =
            Some(self.selected_frame()).filter(|&frame| frame > 0).map(|frame| self.machine().frame(frame).base);
        let goal = match (motion, direction) {
            (Motion::Line, _) => self.line_starts(),
            (Motion::Next, Direction::Forward) => Goal::Over,
            (Motion::Next, Direction::Reverse) => {
                self.settle();
                let left = |event: &Event| if let Event::Left { base } = event { Some(*base) } else { None };
                match self.change.as_ref().and_then(|change| change.events.iter().find_map(left)) {
                    Some(base) => Goal::Entering(base),
                    None => return self.backward(Goal::None, self.timeline.now().saturating_sub(1), 1, host),
                }
            }
            (Motion::Finish, Direction::Forward) => frame.map_or(Goal::None, Goal::Leaving),
            (Motion::Finish, Direction::Reverse) => frame.map_or(Goal::None, Goal::Entering),
            _ => Goal::None,
        };
        match direction {
            Direction::Forward => self.forward(goal, u64::MAX, host),
            Direction::Reverse => self.backward(goal, 0, 1, host),
        }
    }

    fn line_starts(&self) -> Goal {
        let starts = self.machine().program().lines.iter().enumerate().filter(|(_, line)| line.starts);
        Goal::Addresses(starts.map(|(address, _)| address).collect())
    }

    pub(super) fn forward(&mut self, goal: Goal, until: u64, host: &mut dyn Host) -> Moved {
        let start = self.timeline.now();
        if self.timeline.parts_done() > 0 {
            self.go_to(start, &mut ())?;
        }
        // Without the last change, the subject is not known, and `settle` must find it.
        let is_settled = start == 0 || self.change().is_some();
        let before = Before::capture(self.machine(), Grain::Whole, self.subject().cloned());
        let mut hunt = Hunt::new(&mut self.timeline, Some(&self.breakpoints), goal);
        let found = hunt.forward(&mut self.timeline, until, host)?;
        if is_settled && self.timeline.now() == start + 1 {
            self.change = Some(before.finish(&*self.timeline.machine, hunt.first_events()));
        }
        self.unfinished = Some(Unfinished::Forward { goal: hunt.into_goal(), until });
        Ok(match found {
            Found::Hit(hit) => self.stopped_by(hit),
            Found::Pause(pause) => pause.into(),
        })
    }

    /// Goes back over `count` stops, but not beyond step `earliest`. On the way to a goal, a breakpoint ends it early.
    fn backward(&mut self, goal: Goal, earliest: u64, count: u64, host: &mut dyn Host) -> Moved {
        let present = self.timeline.now();
        let has_goal = !matches!(goal, Goal::None);
        let hits = Hunt::new(&mut self.timeline, Some(&self.breakpoints), goal).backward(
            &mut self.timeline,
            earliest,
            count,
            host,
        );
        let hits = hits.inspect_err(|_| self.timeline.return_to(present))?;
        let early = hits.iter().find(|hit| has_goal && hit.breakpoint.is_some());
        let hit = early.or(hits.last().filter(|_| hits.len() as u64 == count));
        self.go_to(hit.map_or(earliest, |hit| hit.step), &mut ())?;
        Ok(hit.map_or(Status::Paused, |&hit| self.stopped_by(hit)))
    }

    /// The last step is taken on its own, so that what it changed is known without another replay.
    pub(super) fn go_to(&mut self, target: u64, host: &mut dyn Host) -> Moved {
        let run_up = if self.machine().program().uses_heap { subject::LIFETIME } else { 1 };
        let mut pause = self.timeline.seek(target.saturating_sub(run_up), host)?;
        let mut trail = Trail::new(self.machine());
        if pause == Pause::Reached {
            pause = self.timeline.advance(target.saturating_sub(1), None, Some(&mut trail), host)?;
        }
        if pause == Pause::Reached && target > 0 {
            let before = Before::capture(self.machine(), Grain::Whole, trail.subject(self.machine()));
            let mut events = Vec::new();
            pause = self.timeline.advance(target, None, Some(&mut events), host)?;
            self.change = (self.timeline.now() == target).then(|| before.finish(self.machine(), events));
        }
        if pause == Pause::Input {
            self.unfinished = Some(Unfinished::Goto(target));
        }
        Ok(pause.into())
    }

    /// The step before the last write to `location`, looking back to step `earliest`. The machine is left anywhere.
    pub(super) fn last_write(
        &mut self,
        location: Location,
        earliest: u64,
        host: &mut dyn Host,
    ) -> Result<Option<u64>, Interrupted> {
        let hits = Hunt::new(&mut self.timeline, None, Goal::Writing(location)).backward(
            &mut self.timeline,
            earliest,
            1,
            host,
        )?;
        Ok(hits.first().map(|hit| hit.step))
    }

    fn micro(&mut self, mut count: u64, host: &mut dyn Host) -> Moved {
        let mut status = Status::Paused;
        while count > 0 && status == Status::Paused {
            let now = self.timeline.now();
            let parts = self.machine().parts();
            let (done, left) = parts.map_or((0, 1), |parts| (parts.done, (parts.names.len() - parts.done) as u64));
            // The whole instruction runs first in any case: one that would fault is never half done.
            status = self.forward(Goal::None, now + 1, host)?;
            if count < left && self.timeline.now() > now {
                return Ok(self.go_to_part(now, done + count as usize));
            } else if host.interrupts(self.machine()) {
                return Err(Interrupted);
            }
            count = count.saturating_sub(left);
        }
        Ok(status)
    }

    fn reverse_micro(&mut self, mut count: u64, host: &mut dyn Host) -> Moved {
        let mut step = self.timeline.now();
        let mut done = self.timeline.parts_done();
        while count > done as u64 && step > 0 {
            count -= done as u64;
            step -= 1;
            self.timeline.seek(step, host)?;
            done = self.machine().parts().map_or(1, |parts| parts.names.len());
            if host.interrupts(self.machine()) {
                return Err(Interrupted);
            }
        }
        match (done as u64).saturating_sub(count) {
            0 => self.go_to(step, &mut ()),
            done => Ok(self.go_to_part(step, done as usize)),
        }
    }

    pub(super) fn go_to_part(&mut self, step: u64, done: usize) -> Status {
        let _ = self.go_to(step, &mut ());
        for _ in 0..done {
            let before = Before::capture(self.machine(), Grain::Part, self.subject().cloned());
            let mut events = Vec::new();
            if self.timeline.machine.step_part(&mut Observed::new(&mut events)).is_ok() {
                self.change = Some(before.finish(self.machine(), events));
            }
        }
        Status::Paused
    }

    fn stopped_by(&mut self, hit: Hit) -> Status {
        match hit.breakpoint.and_then(|number| self.breakpoints.hit(number)) {
            Some(reason) => Status::Stopped(reason),
            None => Status::Paused,
        }
    }
}

impl From<Pause> for Status {
    fn from(pause: Pause) -> Self {
        match pause {
            Pause::Fault(fault) => Self::Fault(fault),
            Pause::Input => Self::Input,
            Pause::Limit => Self::Limit,
            Pause::Halted => Self::Halted,
            Pause::Reached | Pause::Stop | Pause::Noticed | Pause::Breather => Self::Paused,
        }
    }
}
