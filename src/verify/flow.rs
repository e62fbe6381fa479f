//! Walks all paths through the code once, carrying what is known from instruction to instruction.
//!
//! Lower addresses go first, so all forward jumps to an instruction have arrived when its turn comes. A jump back
//! is only compared with what was known the first time.

use std::collections::{BTreeSet, HashMap};

/// A path that has come to an instruction.
#[derive(Clone, Copy)]
pub struct Arrival<S> {
    pub state: S,
    /// The instruction before it on the path.
    pub from: usize,
}

/// A machine's rules.
pub trait Rules {
    type State: Copy;

    /// Takes `state` through the instruction at `address`, and says where it goes on.
    fn step(&mut self, address: usize, state: Self::State, next: &mut Vec<(usize, Self::State)>);

    /// Two paths meet at `address`. Returns what is known on both.
    fn join(&mut self, address: usize, first: Arrival<Self::State>, second: Arrival<Self::State>) -> Self::State;

    /// A path leaves the code at its end.
    fn run_off(&mut self, arrival: Arrival<Self::State>);
}

/// The walk so far.
pub struct Flow<S> {
    is_reached: Vec<bool>,
    is_target: Vec<bool>,
    arrivals: HashMap<usize, Arrival<S>>,
    pending: BTreeSet<usize>,
}

impl<S: Copy> Flow<S> {
    /// Only `targets` may be reached other than from the instruction before them.
    pub fn new(length: usize, targets: impl Iterator<Item = usize>) -> Self {
        let mut is_target = vec![false; length];
        targets.filter(|&target| target < length).for_each(|target| is_target[target] = true);
        Self { is_reached: vec![false; length], is_target, arrivals: HashMap::new(), pending: BTreeSet::new() }
    }

    pub fn is_reached(&self, address: usize) -> bool {
        self.is_reached[address]
    }

    pub fn reached(&self) -> usize {
        self.is_reached.iter().filter(|&&is_reached| is_reached).count()
    }

    /// The first instruction of each stretch that has not been reached.
    pub fn stranded(&self) -> Vec<usize> {
        (1..self.is_reached.len())
            .filter(|&address| self.is_reached[address - 1] && !self.is_reached[address])
            .collect()
    }

    /// Walks all that can be reached from `start`.
    pub fn walk(&mut self, rules: &mut impl Rules<State = S>, start: usize, state: S) {
        self.arrive(rules, start, Arrival { state, from: start });
        let mut next = Vec::new();
        while let Some(first) = self.pending.pop_first() {
            let mut current = Some((first, self.arrivals[&first].state));
            while let Some((address, state)) = current.take() {
                self.is_reached[address] = true;
                rules.step(address, state, &mut next);
                for (to, state) in next.drain(..) {
                    if to == address + 1 && self.is_target.get(to) == Some(&false) && !self.is_reached[to] {
                        current = Some((to, state));
                    } else {
                        self.arrive(rules, to, Arrival { state, from: address });
                    }
                }
            }
        }
    }

    fn arrive(&mut self, rules: &mut impl Rules<State = S>, address: usize, arrival: Arrival<S>) {
        if address >= self.is_reached.len() {
            return rules.run_off(arrival);
        }
        match self.arrivals.get_mut(&address) {
            Some(first) if self.is_reached[address] => _ = rules.join(address, *first, arrival),
            Some(first) => first.state = rules.join(address, *first, arrival),
            None if self.is_reached[address] => {}
            None => {
                self.arrivals.insert(address, arrival);
                self.pending.insert(address);
            }
        }
    }
}
