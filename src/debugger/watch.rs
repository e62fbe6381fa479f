//! Tells whether a write changed what a watchpoint looks at.

use crate::machine::{Location, Machine};

/// A large array is compared in pieces of this many cells, so that a write costs the same whatever its size.
const PIECE: i64 = 16;

/// What a watched location held when it was last looked at.
pub struct Sight {
    location: Location,
    fingerprints: Vec<u64>,
}

impl Sight {
    pub fn new(machine: &dyn Machine, location: Location) -> Self {
        let mut sight = Self { location, fingerprints: Vec::new() };
        let pieces = sight.pieces_in(&sight.location);
        sight.fingerprints = pieces.map(|index| machine.fingerprint(&sight.piece(index))).collect();
        sight
    }

    /// Looks again where `writes` went, and says whether anything differs.
    pub fn refresh(&mut self, machine: &dyn Machine, writes: &[Location]) -> bool {
        let mut has_changed = false;
        for written in writes.iter().filter(|written| written.overlaps(&self.location)) {
            for index in self.pieces_in(written) {
                let fingerprint = machine.fingerprint(&self.piece(index));
                has_changed |= std::mem::replace(&mut self.fingerprints[index as usize], fingerprint) != fingerprint;
            }
        }
        has_changed
    }

    fn pieces_in(&self, part: &Location) -> std::ops::Range<i64> {
        let (Location::Cells(all), Location::Cells(part)) = (&self.location, part) else { return 0..1 };
        (part.start.max(all.start) - all.start) / PIECE..(part.end.min(all.end) - all.start + PIECE - 1) / PIECE
    }

    fn piece(&self, index: i64) -> Location {
        let Location::Cells(all) = &self.location else { return self.location.clone() };
        let first = all.start + index * PIECE;
        Location::Cells(first..first.saturating_add(PIECE).min(all.end))
    }
}
