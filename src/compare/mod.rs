//! Compares a listing with keller's own translation of its source.
//!
//! What the two runs do decides whether they agree. Where they do not, the places in which the two codes differ are
//! the suspects, and the one to blame is the one whose mending mends the run.

mod align;
pub mod exact;
mod outcome;
mod parting;
mod patch;
mod tokens;
mod wording;

use std::cmp::Reverse;

use align::{Alignment, Hunk};
pub use outcome::Spacing;
use outcome::{End, Outcome};
use parting::{Doubt, How, Run, Trail};
use wording::Sides;

use crate::debugger::Host;
use crate::machine::Machine;
use crate::machine::loan::Loan;
use crate::machine::program::Program;
use crate::source::Diagnostic;

/// A listing counts as endless after this many times the steps of the schemes' code, and this many more.
const ENDLESS_FACTOR: u64 = 20;
const ENDLESS_SLACK: u64 = 1_000_000;
/// At most this many suspects are mended and tried, in this many steps together.
const SUSPECTS_TRIED: usize = 40;
const TRIAL_STEPS: u64 = 200_000_000;

/// Two machines at their start, with the same input.
pub struct Comparison<'a> {
    pub scheme: &'a dyn Machine,
    pub listing: &'a dyn Machine,
    pub spacing: Spacing,
    /// The steps that the code of the schemes may take.
    pub limit: u64,
    /// Loads a listing of the same kind.
    pub load: &'a dyn Fn(String) -> Option<Box<dyn Machine>>,
}

/// What a comparison comes to.
pub enum Verdict {
    /// With a sentence on what was compared.
    Agree(String),
    /// They agree as far as the limit let them run.
    Undecided(String),
    Differ(Difference),
}

/// A place in a listing that is not as it should be.
pub struct Difference {
    pub diagnostic: Diagnostic,
    /// The steps before the listing's run last gets there, up to the parting.
    pub step: u64,
}

/// How unlike two codes are. It is cheap, and good for choosing among translations.
pub fn rough_distance(scheme: &Program, listing: &Program) -> usize {
    let read = |program| tokens::simplest(program, tokens::Order::AsWritten, tokens::Spelling::AsWritten);
    align::rough_distance(&read(scheme), &read(listing))
}

/// The instructions in which two codes differ, once they are lined up.
pub fn distance(scheme: &Program, listing: &Program) -> usize {
    Alignment::closest(scheme, listing).distance()
}

pub fn loan(scheme: &Program, listing: &Program) -> Loan {
    Alignment::closest(scheme, listing).loan(scheme, listing)
}

/// Whether two translations of one source come to the same within `limit` steps.
pub fn end_alike(one: &dyn Machine, other: &dyn Machine, limit: u64, host: &mut dyn Host) -> bool {
    let [one, other] = [one, other].map(|machine| Outcome::of(machine, limit, Spacing::Significant, host));
    one.agrees_with(&other) && other.agrees_with(&one)
}

impl Comparison<'_> {
    pub fn verdict(&self, host: &mut dyn Host) -> Verdict {
        let expected = Outcome::of(self.scheme, self.limit, self.spacing, host);
        let limit = match expected.end {
            End::Unfinished => expected.steps,
            _ => expected.steps.saturating_mul(ENDLESS_FACTOR).saturating_add(ENDLESS_SLACK),
        };
        let found = Outcome::of(self.listing, limit, self.spacing, host);
        let alignment = Alignment::closest(self.scheme.program(), self.listing.program());
        let ends_alike = found.agrees_with(&expected);
        let scheme = Run { machine: self.scheme, outcome: &expected };
        let listing = Run { machine: self.listing, outcome: &found };
        let doubt =
            if !ends_alike || alignment.has_one_shape() && expected.is_mute() { Doubt::Every } else { Doubt::Stores };
        let needs_a_look = !ends_alike || !alignment.hunks.is_empty();
        let trail = needs_a_look.then(|| parting::follow(scheme, listing, &alignment, doubt, self.spacing));
        let Some(trail) = trail.filter(|trail| !ends_alike || !matches!(trail.parting.how, How::End)) else {
            let summary = wording::agreement(scheme, listing, alignment.hunks.len());
            return if expected.end == End::Unfinished { Verdict::Undecided(summary) } else { Verdict::Agree(summary) };
        };
        let suspects = self.suspects(&alignment, &trail);
        let mending = (!ends_alike).then(|| self.mending(&suspects, &alignment, [&expected, &found], host)).flatten();
        let culprit = mending.or(suspects.first().copied());
        let sides = Sides { scheme: self.scheme, listing: self.listing.program(), alignment: &alignment };
        let parting = wording::parting(&trail.parting, scheme, listing);
        Verdict::Differ(match culprit {
            Some(hunk) => Difference {
                diagnostic: sides.hunk(hunk).note(parting),
                step: last_run(hunk, &alignment, &trail).unwrap_or(trail.parting.step),
            },
            None => Difference { diagnostic: sides.place(trail.parting.address, parting), step: trail.parting.step },
        })
    }

    /// The hunks that hold a finding come first, and then those that ran last before the parting.
    fn suspects<'a>(&self, alignment: &'a Alignment, trail: &Trail) -> Vec<&'a Hunk> {
        let mut suspects: Vec<&Hunk> = alignment.hunks.iter().collect();
        let findings = if suspects.len() > 1 { self.listing.findings() } else { &[] };
        suspects.sort_by_cached_key(|hunk| {
            let has_finding =
                findings.iter().any(|finding| surroundings(hunk, alignment).any(|near| near == finding.address));
            let last_run = last_run(hunk, alignment, trail);
            Reverse((has_finding && last_run.is_some(), last_run))
        });
        suspects
    }

    /// The suspect with which the run gets furthest once it is mended. A compiler repeats its slips, so all hunks that
    /// read the same are mended together.
    fn mending<'a>(
        &self,
        suspects: &[&'a Hunk],
        alignment: &Alignment,
        [expected, found]: [&Outcome; 2],
        host: &mut dyn Host,
    ) -> Option<&'a Hunk> {
        let texts = |tokens: &[tokens::Token]| tokens.iter().map(|token| token.text.clone()).collect::<Vec<_>>();
        let reading = |hunk: &Hunk| {
            [texts(&alignment.scheme[hunk.scheme.clone()]), texts(&alignment.listing[hunk.listing.clone()])]
        };
        let mut kinds: Vec<Vec<&Hunk>> = Vec::new();
        let mut places = std::collections::HashMap::new();
        for &hunk in suspects {
            let place = *places.entry(reading(hunk)).or_insert(kinds.len());
            kinds.resize(kinds.len().max(place + 1), Vec::new());
            kinds[place].push(hunk);
        }
        if kinds.len() < 2 {
            return None;
        }
        let loan = alignment.loan(self.scheme.program(), self.listing.program());
        let limit = expected.steps.saturating_mul(2).saturating_add(ENDLESS_SLACK);
        let trials = SUSPECTS_TRIED.min((TRIAL_STEPS / limit) as usize);
        let mut best = None;
        let mut furthest = found.common_output(expected);
        for kind in kinds.iter().take(trials) {
            let text = patch::patched(self.scheme.program(), self.listing.program(), alignment, &loan, kind);
            let Some(machine) = (self.load)(text) else { continue };
            let outcome = Outcome::of(&*machine, limit, self.spacing, host);
            if outcome.agrees_with(expected) {
                return Some(kind[0]);
            } else if outcome.common_output(expected) > furthest {
                furthest = outcome.common_output(expected);
                best = Some(kind[0]);
            }
        }
        best
    }
}

/// The listing's addresses in a hunk, or on either side of what it lacks.
fn surroundings(hunk: &Hunk, alignment: &Alignment) -> impl Iterator<Item = usize> {
    let start = hunk.listing.start;
    let positions = if hunk.listing.is_empty() { start.saturating_sub(1)..start + 1 } else { hunk.listing.clone() };
    positions.filter_map(|position| alignment.listing.get(position)).map(|token| token.address)
}

/// The step at which the run last entered the hunk.
fn last_run(hunk: &Hunk, alignment: &Alignment, trail: &Trail) -> Option<u64> {
    let mut runs = surroundings(hunk, alignment).filter_map(|address| trail.last_runs[address]);
    if hunk.listing.is_empty() { runs.max() } else { runs.next() }
}
