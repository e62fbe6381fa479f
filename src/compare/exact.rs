//! Marks a translation done by hand: every instruction and stack distance counts, and each slip counts once.

use std::collections::{HashMap, HashSet};

use super::align::{Alignment, Hunk, merged};
use super::tokens::{self, untargeted};
use super::wording::Sides;
use crate::machine::Machine;
use crate::machine::program::{Line, Program};
use crate::source::Diagnostic;

/// The slips in `listing`, in its order.
pub fn slips(scheme: &dyn Machine, listing: &Program) -> Vec<Diagnostic> {
    let meant = scheme.program();
    // By opcode, so that an operand which is off still finds its partner.
    let by_opcode = |program| tokens::literal(program, |line| line.opcode().to_owned());
    let alignment = Alignment::new(by_opcode(meant), by_opcode(listing));
    let mut marker = Marker { meant, listing, offsets: HashMap::new(), shifts: HashSet::new() };
    let mut hunks = alignment.hunks.clone();
    let mut distances = Vec::new();
    let mut previous = None;
    for pair in alignment.pairs() {
        let address = pair.listing.start;
        let follows_on = previous.map_or([0, 0], |[scheme, listing]: [usize; 2]| [scheme + 1, listing + 1])
            == [pair.scheme.start, address];
        previous = Some([pair.scheme.start, address]);
        // A missing or surplus instruction explains a change of distance, and so does a wrong operand just before.
        let is_explained = !follows_on || hunks.last().is_some_and(|last| last.listing.end == address);
        distances.extend(marker.distance(&pair).filter(|_| !is_explained).map(|message| (address, message)));
        if marker.is_new_slip(&pair) {
            hunks.push(pair);
        }
    }
    hunks.sort_by_key(|hunk| (hunk.listing.start, hunk.scheme.start));
    hunks.dedup();
    let are_alike = |one: usize, other: usize| meant.lines[one].target.is_none() && marker.reads_right(one, other);
    let mut seen = HashSet::new();
    let mut hunks = merged(hunks, are_alike);
    hunks.retain(|hunk| {
        let texts = |lines: &[Line]| lines.iter().map(|line| line.text.clone()).collect::<Vec<_>>();
        seen.insert([texts(&meant.lines[hunk.scheme.clone()]), texts(&listing.lines[hunk.listing.clone()])])
    });
    let sides = Sides { scheme, listing, alignment: &alignment };
    let mut slips: Vec<Diagnostic> = hunks.iter().take(MOST_SLIPS).map(|hunk| sides.hunk(hunk)).collect();
    slips.extend(distances.into_iter().take(MOST_SLIPS).map(|(address, message)| sides.place(address, message)));
    slips.sort_by_key(|slip| slip.span.start);
    slips.truncate(MOST_SLIPS);
    slips
}

/// A translation with more slips than this is of something else.
const MOST_SLIPS: usize = 50;

/// Remembers the slips so far, to tell their echoes from new ones.
struct Marker<'a> {
    meant: &'a Program,
    listing: &'a Program,
    /// By how much the written stack distance is off, in each routine.
    offsets: HashMap<u32, i64>,
    shifts: HashSet<Shift>,
}

/// In this routine, operands that move with the stack distance are off by so much.
#[derive(PartialEq, Eq, Hash)]
struct Shift {
    routine: u32,
    by: i64,
}

impl Marker<'_> {
    /// What is wrong with the stack distance, unless it follows from the one before.
    fn distance(&mut self, pair: &Hunk) -> Option<String> {
        let line = &self.meant.lines[pair.scheme.start];
        let expected = line.sd?;
        let written = self.listing.lines[pair.listing.start].sd?;
        let offset = i64::from(written) - i64::from(expected);
        let before = self.offsets.insert(line.routine, offset).unwrap_or(0);
        if offset != 0 {
            self.shifts.insert(Shift { routine: line.routine, by: offset });
        }
        (offset != before && offset != 0)
            .then(|| format!("the stack distance is {expected} here, and the listing has {written}"))
    }

    fn reads_right(&self, scheme: usize, listing: usize) -> bool {
        let expected = untargeted(&self.meant.lines[scheme]);
        let written = untargeted(&self.listing.lines[listing]);
        written == expected || written == (self.meant.manual.likeness.essence)(expected)
    }

    fn is_new_slip(&mut self, pair: &Hunk) -> bool {
        if self.reads_right(pair.scheme.start, pair.listing.start) {
            return false;
        }
        let line = &self.meant.lines[pair.scheme.start];
        let operand = |line: &Line| line.text.rsplit(' ').next()?.parse::<i64>().ok();
        let by = operand(&self.listing.lines[pair.listing.start])
            .zip(operand(line))
            .map(|(written, expected)| written - expected);
        match self.meant.manual.likeness.relative.contains(&line.opcode()).then_some(by).flatten() {
            Some(by) => self.shifts.insert(Shift { routine: line.routine, by }),
            None => true,
        }
    }
}
