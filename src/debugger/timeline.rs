//! A machine that can be put at any step of its run.

use std::rc::Rc;

use super::conditions::Stops;
use super::history::History;
use crate::machine::formula::Condition;
use crate::machine::io::Input;
use crate::machine::observer::Observer;
use crate::machine::plan::Plan;
use crate::machine::{Machine, Pause};

/// Steps between two looks at the host.
const SLICE: u64 = 1 << 19;
/// After a long way to a known step, a checkpoint this far before its end makes the next steps back quick.
const CLOSE_BY: u64 = 1 << 16;

/// Whoever runs the debugger: it does the I/O, and may cut a long run short.
pub trait Host {
    /// Called every few milliseconds at the most, and whenever a piece of output is full.
    fn interrupts(&mut self, _machine: &dyn Machine) -> bool {
        false
    }

    /// Supplies more input, closes it, or has waited a moment for it. Returns false to let the machine rest instead.
    fn provides(&mut self, _input: &Input) -> bool {
        false
    }
}

/// A host that never interferes, for replaying what has run before.
impl Host for () {}

pub struct Interrupted;

/// How long a run may get.
#[derive(Clone, Copy, Debug)]
pub struct StepLimits {
    pub until_halt: u64,
    /// For evaluating what is inside the result.
    pub after_halt: u64,
}

impl StepLimits {
    #[cfg(test)]
    pub const NONE: Self = Self { until_halt: u64::MAX, after_halt: u64::MAX };

    fn last_step(self, machine: &dyn Machine) -> u64 {
        machine.halt_step().map_or(self.until_halt, |halt| halt.saturating_add(self.after_halt))
    }
}

pub struct Timeline {
    limits: StepLimits,
    pub machine: Box<dyn Machine>,
    pub history: History,
    /// A plan without stops.
    plain: Plan,
    /// The last plan with stops, because a repeated motion asks for it again.
    latest: Option<(Stops, Rc<Plan>)>,
    slow_stretches: u64,
    /// The step at which the run is known to halt or fault.
    pub end: Option<u64>,
}

impl Timeline {
    pub fn new(machine: Box<dyn Machine>, budget: usize, limits: StepLimits) -> Self {
        Self {
            limits,
            history: History::new(&*machine, budget),
            plain: machine.plan(&[]),
            machine,
            latest: None,
            slow_stretches: 0,
            end: None,
        }
    }

    pub fn now(&self) -> u64 {
        self.machine.steps()
    }

    pub fn plan(&mut self, stops: Stops) -> Rc<Plan> {
        let fresh = || {
            let mut plan = self.machine.plan(&stops.keys().copied().collect::<Vec<_>>());
            let condition =
                |formulas: &Vec<_>| Rc::new(Condition { formulas: formulas.clone(), is_obstacle_known: false.into() });
            plan.conditions = stops
                .iter()
                .filter_map(|(&address, formulas)| Some((address, condition(formulas.as_ref()?))))
                .collect();
            Rc::new(plan)
        };
        let plan = self.latest.take().filter(|(known, _)| *known == stops).map_or_else(fresh, |(_, plan)| plan);
        plan.conditions.values().for_each(|condition| condition.is_obstacle_known.set(false));
        Rc::clone(&self.latest.insert((stops, plan)).1)
    }

    /// How many parts of the next instruction have run.
    pub fn parts_done(&self) -> usize {
        self.machine.parts().map_or(0, |parts| parts.done)
    }

    /// Runs forward, laying checkpoints. It never answers with a breather.
    pub fn advance(
        &mut self,
        until: u64,
        plan: Option<&Plan>,
        mut observer: Option<&mut dyn Observer>,
        host: &mut dyn Host,
    ) -> Result<Pause, Interrupted> {
        loop {
            let slice_end = (self.now() / SLICE + 1) * SLICE;
            let observer = observer.as_mut().map(|observer| &mut **observer as &mut dyn Observer);
            let end = until.min(slice_end).min(self.limits.last_step(&*self.machine));
            let pause = self.machine.run(end, plan.unwrap_or(&self.plain), observer);
            self.slow_stretches += u64::from(pause == Pause::Breather);
            if (pause == Pause::Breather || self.now() == slice_end)
                && self.history.is_due(&*self.machine, self.slow_stretches)
            {
                self.history.record(&*self.machine);
                self.slow_stretches = 0;
            }
            match pause {
                Pause::Breather => {}
                Pause::Reached if self.now() >= until => return Ok(pause),
                Pause::Reached if self.now() >= self.limits.last_step(&*self.machine) => return Ok(Pause::Limit),
                Pause::Reached => {}
                // A prompt must be out before its answer is waited for.
                Pause::Input if host.interrupts(&*self.machine) => return Err(Interrupted),
                Pause::Input if host.provides(self.machine.input()) => {}
                Pause::Halted | Pause::Fault(_) => {
                    self.end = Some(self.now());
                    return Ok(pause);
                }
                _ => return Ok(pause),
            }
            if host.interrupts(&*self.machine) {
                return Err(Interrupted);
            }
        }
    }

    /// Goes to `step`, or as far towards it as the program runs.
    pub fn seek(&mut self, step: u64, host: &mut dyn Host) -> Result<Pause, Interrupted> {
        let now = self.now();
        let checkpoint = self.history.before(step);
        if step < now || checkpoint > now || self.parts_done() > 0 {
            self.history.restore(&mut *self.machine, step);
        }
        if step - self.now() > 2 * SLICE && self.advance(step - CLOSE_BY, None, None, host)? == Pause::Reached {
            self.history.record(&*self.machine);
        }
        self.advance(step, None, None, host)
    }

    /// Goes to a step that has been reached before.
    pub fn return_to(&mut self, step: u64) {
        let _ = self.seek(step, &mut ());
    }

    /// Runs a copy for at most `steps`, to learn early where a short run ends.
    pub fn scout(&mut self, steps: u64) {
        let mut scout = self.machine.restarted();
        if matches!(scout.run(steps.min(self.limits.until_halt), &self.plain, None), Pause::Halted | Pause::Fault(_)) {
            self.end = Some(scout.steps());
        }
    }

    /// Shows the run so far to `observer`, on a copy.
    pub fn replay(&self, observer: &mut dyn Observer, host: &mut dyn Host) -> Result<(), Interrupted> {
        let mut copy = self.machine.restarted();
        while copy.steps() < self.now() {
            if !matches!(
                copy.run(self.now().min(copy.steps() + SLICE), &self.plain, Some(observer)),
                Pause::Reached | Pause::Breather
            ) {
                break;
            } else if host.interrupts(&*copy) {
                return Err(Interrupted);
            }
        }
        Ok(())
    }
}
