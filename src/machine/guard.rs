//! What a sprint looks out for, so that a watchpoint, a motion or a count need not see every step.

use std::ops::Range;

use super::Location;
use super::observer::{Event, Probe};
use super::plan::rarely;

/// A sprint ends right behind an instruction that has raised an alarm.
pub struct Guard {
    watched: Vec<Location>,
    /// They hold all that is watched, and make the usual test a short one.
    cells: Range<i64>,
    objects: Range<u64>,
    /// Leaving the frame with this base, or an older one, raises an alarm.
    pub leaving: i64,
    /// So does entering the frame with this base.
    pub entering: i64,
    pub alarms: Vec<Event>,
    pub tally: Tally,
}

/// How often each instruction has run. The default counts nothing.
#[derive(Default)]
pub struct Tally {
    /// How much more often an instruction has run than the one before it, so that a stretch takes two additions.
    differences: Vec<i64>,
    pub deepest_stack: usize,
}

impl Guard {
    /// No frame has this base.
    pub const NO_FRAME: i64 = i64::MIN;

    pub fn new(watched: Vec<Location>) -> Self {
        let mut cells = Range { start: i64::MAX, end: i64::MIN };
        let mut objects = Range { start: u64::MAX, end: 0 };
        for location in &watched {
            match location {
                Location::Cells(more) => cells = cells.start.min(more.start)..cells.end.max(more.end),
                Location::Object(id) => objects = objects.start.min(id.0)..objects.end.max(id.0.saturating_add(1)),
            }
        }
        let tally = Tally::default();
        Self { watched, cells, objects, leaving: Self::NO_FRAME, entering: Self::NO_FRAME, alarms: Vec::new(), tally }
    }

    #[inline(always)]
    pub fn watches(&self, cells: Range<i64>) -> bool {
        cells.start < self.cells.end && self.cells.start < cells.end && self.watches_exactly(Location::Cells(cells))
    }

    #[inline(always)]
    pub fn watches_cell(&self, address: i64) -> bool {
        self.cells.contains(&address) && self.watches_exactly(Location::cell(address))
    }

    pub fn is_watching(&self) -> bool {
        !self.watched.is_empty()
    }

    #[cold]
    fn watches_exactly(&self, location: Location) -> bool {
        self.watched.iter().any(|watched| watched.overlaps(&location))
    }

    #[cold]
    fn raise(&mut self, event: Event) {
        self.alarms.push(event);
    }
}

impl Probe for Guard {
    const SPRINTING: bool = true;

    #[inline(always)]
    fn event(&mut self, event: impl FnOnce() -> Event) {
        // Each alarm is built anew, so that no event is built in memory on the way that raises none.
        match event() {
            Event::Wrote(Location::Cells(Range { start, end })) if self.watches(start..end) => {
                self.raise(Event::Wrote(Location::Cells(start..end)));
            }
            Event::Wrote(Location::Object(id))
                if self.objects.contains(&id.0) && self.watches_exactly(Location::Object(id)) =>
            {
                self.raise(Event::Wrote(Location::Object(id)));
            }
            Event::Left { base } if base <= self.leaving => self.raise(Event::Left { base }),
            Event::Entered { base, entry } if base == self.entering => self.raise(Event::Entered { base, entry }),
            _ => {}
        }
    }

    fn tire(&mut self, _: usize) {}

    #[inline(always)]
    fn must_rest(&mut self, height: usize) -> bool {
        self.tally.reach(height);
        !self.alarms.is_empty()
    }

    #[inline(always)]
    fn ran(&mut self, addresses: Range<usize>) {
        self.tally.count(addresses);
    }
}

impl Tally {
    pub fn new(instructions: usize, height: usize) -> Self {
        Self { differences: vec![0; instructions + 1], deepest_stack: height }
    }

    pub fn is_kept(&self) -> bool {
        !self.differences.is_empty()
    }

    #[inline(always)]
    pub fn count(&mut self, addresses: Range<usize>) {
        if addresses.end < self.differences.len() {
            self.differences[addresses.start] += 1;
            self.differences[addresses.end] -= 1;
        }
    }

    #[inline(always)]
    pub fn reach(&mut self, height: usize) {
        if height > self.deepest_stack {
            rarely();
            self.deepest_stack = height;
        }
    }

    /// For each address, from 0 on.
    pub fn counts(&self) -> impl Iterator<Item = u64> {
        self.differences.iter().scan(0, |count, difference| {
            *count += difference;
            Some(*count as u64)
        })
    }
}
