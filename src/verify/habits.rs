//! What usually follows what in one listing. A compiler repeats itself, so a slip stands out as something rare.

use std::collections::HashMap;
use std::hash::Hash;

/// How much a triple, a pair and a single instruction count in a guess at the next one.
const WEIGHTS: [f64; 3] = [0.5, 0.42, 0.08];
/// What something that never occurs is taken to occur.
const FLOOR: f64 = 0.002;

/// A short listing has no habits to speak of. Those of one with this many instructions count half.
const HALF_TRUSTED: f64 = 30.0;

pub struct Habits<H> {
    /// Of runs of one, two and three. A shorter run is filled up with `None`.
    counts: HashMap<[Option<H>; 3], u32>,
    total: usize,
}

fn key<H: Copy>(run: &[H]) -> [Option<H>; 3] {
    std::array::from_fn(|index| run.get(index).copied())
}

impl<H: Copy + Eq + Hash> Habits<H> {
    pub fn new(code: &[H]) -> Self {
        let mut counts = HashMap::new();
        for run in (1..=3).flat_map(|length| code.windows(length)) {
            *counts.entry(key(run)).or_default() += 1;
        }
        Self { counts, total: code.len() }
    }

    /// How much more usual `new` is than `old`, which is a piece of the listing. Both start with the same two
    /// instructions. The piece itself is no evidence for what is usual.
    pub fn gain(&self, old: &[H], new: &[H]) -> f64 {
        let trust = self.total as f64 / (self.total as f64 + HALF_TRUSTED);
        trust * (self.likelihood(new, old) - self.likelihood(old, old))
    }

    fn likelihood(&self, piece: &[H], left_out: &[H]) -> f64 {
        let count = |run: &[H]| {
            let all = self.counts.get(&key(run)).map_or(0, |&count| count as usize);
            (all - left_out.windows(run.len()).filter(|other| *other == run).count()) as f64
        };
        let chance = |run: &[H]| {
            let shares = [
                count(run) / (count(&run[..2]) + 1.0),
                count(&run[1..]) / (count(&run[1..2]) + 1.0),
                count(&run[2..]) / self.total as f64,
            ];
            FLOOR + shares.iter().zip(WEIGHTS).map(|(share, weight)| share * weight).sum::<f64>()
        };
        piece.windows(3).map(|run| chance(run).ln()).sum()
    }
}
