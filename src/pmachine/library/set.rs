//! A set is four integer cells, with one bit for each of the ordinal numbers 0 to 255.

use crate::pmachine::fault::Trap;
use crate::pmachine::types::Bounds;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Set {
    pub words: [i64; Set::CELLS],
}

const BITS: i64 = 64;

impl Set {
    pub const CELLS: usize = 4;
    /// What a set can hold.
    pub const RANGE: Bounds = Bounds { low: 0, high: 255 };

    pub fn contains(self, value: i64) -> bool {
        Self::RANGE.contains(value) && (self.words[(value / BITS) as usize] >> (value % BITS)) & 1 == 1
    }

    /// With the members `low..high`.
    pub fn with(mut self, low: i64, high: i64) -> Result<Self, Trap> {
        for value in low..=high {
            if !Self::RANGE.contains(value) {
                return Err(Trap::Member { value, allowed: Self::RANGE });
            }
            self.words[(value / BITS) as usize] |= 1 << (value % BITS);
        }
        Ok(self)
    }

    /// Itself, if all its members are `allowed`.
    pub fn within(self, allowed: Bounds) -> Result<Self, Trap> {
        match self.members().find(|&value| !allowed.contains(value)) {
            Some(value) => Err(Trap::Member { value, allowed }),
            None => Ok(self),
        }
    }

    pub fn union(self, other: Self) -> Self {
        self.combined(other, |x, y| x | y)
    }

    pub fn intersection(self, other: Self) -> Self {
        self.combined(other, |x, y| x & y)
    }

    pub fn minus(self, other: Self) -> Self {
        self.combined(other, |x, y| x & !y)
    }

    pub fn is_subset(self, other: Self) -> bool {
        self.minus(other) == Self::default()
    }

    /// Its members, with neighbours joined.
    pub fn runs(self) -> Vec<Bounds> {
        let mut runs: Vec<Bounds> = Vec::new();
        for value in self.members() {
            match runs.last_mut() {
                Some(run) if run.high + 1 == value => run.high = value,
                _ => runs.push(Bounds { low: value, high: value }),
            }
        }
        runs
    }

    /// As a program would write it, given the text of a member.
    pub fn text(self, member: impl Fn(i64) -> String) -> String {
        let run_text = |run: Bounds| match run.count() {
            1 => member(run.low),
            2 => format!("{}, {}", member(run.low), member(run.high)),
            _ => format!("{}..{}", member(run.low), member(run.high)),
        };
        format!("[{}]", self.runs().into_iter().map(run_text).collect::<Vec<_>>().join(", "))
    }

    fn members(self) -> impl Iterator<Item = i64> {
        (Self::RANGE.low..=Self::RANGE.high).filter(move |&value| self.contains(value))
    }

    fn combined(self, other: Self, combine: impl Fn(i64, i64) -> i64) -> Self {
        Self { words: std::array::from_fn(|index| combine(self.words[index], other.words[index])) }
    }
}
