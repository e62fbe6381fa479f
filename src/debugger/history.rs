//! Checkpoints. Any earlier step is reached by restoring the one before it and running forward.

use crate::machine::Machine;
use crate::machine::snapshot::Snapshot;

/// Steps between checkpoints near the present, for a small state. They replay in a millisecond or two.
const INTERVAL: u64 = 1 << 20;
/// There are as many checkpoints as fit `THRIFTY_BYTES`, within these counts.
const USUAL_COUNT: usize = 160;
const MOST_COUNT: usize = 1024;
const THRIFTY_BYTES: usize = 24 << 20;

struct Checkpoint {
    step: u64,
    snapshot: Box<dyn Snapshot>,
}

pub struct History {
    /// In order of their steps. The first is at step 0, and always stays.
    checkpoints: Vec<Checkpoint>,
    /// What the machine and the checkpoints may take together, and what that leaves to the checkpoints.
    total: usize,
    budget: usize,
    used: usize,
    /// The last step whose state did not fit. Trying costs as much as saving, so it must be as rare.
    missed: u64,
}

impl History {
    /// `machine` is at step 0. All checkpoints together keep within `budget` bytes.
    pub fn new(machine: &dyn Machine, budget: usize) -> Self {
        let start = machine.save(None, usize::MAX).map(|snapshot| Checkpoint { step: 0, snapshot });
        Self { checkpoints: start.into_iter().collect(), total: budget, budget, used: 0, missed: 0 }
    }

    /// The step of the last checkpoint at or before `step`.
    pub fn before(&self, step: u64) -> u64 {
        self.checkpoints[self.index(step)].step
    }

    pub fn restore(&self, machine: &mut dyn Machine, step: u64) {
        machine.restore(&*self.checkpoints[self.index(step)].snapshot);
    }

    /// `slow_stretches` counts the times that few steps took as long as an interval of ordinary ones.
    pub fn is_due(&self, machine: &dyn Machine, slow_stretches: u64) -> bool {
        let since = (machine.steps() - self.before(machine.steps())).min(machine.steps().abs_diff(self.missed));
        // A step for every two bytes keeps saving at a fraction of the time that running takes.
        since > 0 && since + slow_stretches * INTERVAL >= INTERVAL.max(machine.size() as u64 / 2)
    }

    pub fn record(&mut self, machine: &dyn Machine) {
        let step = machine.steps();
        let size = machine.size();
        if self.before(step) == step {
            return;
        }
        self.budget = self.budget.min(self.total.saturating_sub(size)).max(self.total / 3);
        // How much it will share or pack is not known beforehand, so room for all of it is made only when it must be.
        let rooms = [self.budget / 16, self.budget / 4].map(|room| room.min(size));
        for room in rooms.into_iter().chain(Some(size.min(self.budget)).filter(|_| size / 2 <= self.budget)) {
            self.thin(step, room);
            let index = self.index(step);
            if let Some(snapshot) =
                machine.save(Some(&*self.checkpoints[index].snapshot), self.budget.saturating_sub(self.used))
            {
                self.used += snapshot.own_bytes();
                return self.checkpoints.insert(index + 1, Checkpoint { step, snapshot });
            }
        }
        self.missed = step;
    }

    /// Drops the checkpoints whose loss opens the smallest gaps, where a gap near the present counts for more.
    fn thin(&mut self, present: u64, room: usize) {
        while self.checkpoints.len() > 1 && self.is_crowded(room) {
            let step = |index: usize| self.checkpoints.get(index).map(|checkpoint| checkpoint.step);
            let far = (self.checkpoints[self.checkpoints.len() - 1].step / 32).max(INTERVAL);
            let loss = |index: &usize| {
                let own = self.checkpoints[*index].step;
                let gap = step(index + 1).unwrap_or(present.max(own + far)) - self.checkpoints[index - 1].step;
                u128::from(gap) * 1024 / u128::from((own.abs_diff(present) + INTERVAL).min(far))
            };
            let Some(index) = (1..self.checkpoints.len()).min_by_key(loss) else { break };
            self.used = self.used.saturating_sub(self.checkpoints.remove(index).snapshot.own_bytes());
        }
    }

    fn is_crowded(&self, room: usize) -> bool {
        let most = if self.used > THRIFTY_BYTES { USUAL_COUNT } else { MOST_COUNT };
        self.checkpoints.len() >= most || self.used + room > self.budget
    }

    fn index(&self, step: u64) -> usize {
        self.checkpoints.partition_point(|checkpoint| checkpoint.step <= step) - 1
    }

    #[cfg(test)]
    pub fn used(&self) -> usize {
        self.used
    }
}
