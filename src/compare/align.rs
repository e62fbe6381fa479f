//! Lines a listing up with the code of the schemes.

use std::collections::HashMap;
use std::ops::Range;
use std::time::{Duration, Instant};

use similar::{Algorithm, DiffTag};

use super::tokens::{self, Order, Spelling, Token};
use crate::machine::loan::Loan;
use crate::machine::program::Program;

/// After this long, the alignment of two huge and unlike programs settles for a rough answer.
const PATIENCE: Duration = Duration::from_secs(2);

/// No other way of reading would bring two codes closer than this.
const ONE_SLIP: usize = 4;

/// Tokens that differ. One side may have none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hunk {
    pub scheme: Range<usize>,
    pub listing: Range<usize>,
}

pub struct Alignment {
    pub scheme: Vec<Token>,
    pub listing: Vec<Token>,
    /// For each token of the listing, the one of the schemes that has its text.
    pub partners: Vec<Option<usize>>,
    /// In the order of the tokens.
    pub hunks: Vec<Hunk>,
    pub spelling: Spelling,
}

impl Hunk {
    /// How many tokens may lie between this and the `next` part of the same slip.
    fn reach(&self, next: &Self) -> usize {
        let is_moved = self.scheme.len() == next.listing.len() && self.listing.len() == next.scheme.len();
        if is_moved && (self.scheme.is_empty() || self.listing.is_empty()) { 2 } else { 0 }
    }

    pub fn pair(scheme: usize, listing: usize) -> Self {
        Self { scheme: scheme..scheme + 1, listing: listing..listing + 1 }
    }
}

impl Alignment {
    /// In the way of reading that leaves least to tell apart.
    pub fn closest(scheme: &Program, listing: &Program) -> Self {
        let read = |order, spelling| {
            let [scheme, listing] = [scheme, listing].map(|program| tokens::simplest(program, order, spelling));
            Self { spelling, ..Self::new(scheme, listing) }
        };
        let as_written = read(Order::AsWritten, Spelling::AsWritten);
        if as_written.distance() <= ONE_SLIP {
            return as_written;
        }
        let ordered = [as_written, read(Order::ByRoutine, Spelling::AsWritten)];
        let abbreviated = [Order::AsWritten, Order::ByRoutine].map(|order| read(order, Spelling::Abbreviated));
        ordered.into_iter().chain(abbreviated).min_by_key(Self::distance).expect("there are four readings")
    }

    pub fn new(scheme: Vec<Token>, listing: Vec<Token>) -> Self {
        let mut numbers = HashMap::new();
        let [left, right] = [&scheme, &listing].map(|tokens| {
            let number = |text| {
                let fresh = numbers.len();
                *numbers.entry(text).or_insert(fresh)
            };
            tokens.iter().map(|token| token.text.as_str()).map(number).collect::<Vec<usize>>()
        });
        let partners = vec![None; listing.len()];
        let mut previous = Hunk { scheme: 0..0, listing: 0..0 };
        let mut hunks = Vec::new();
        for change in
            similar::capture_diff_slices_deadline(Algorithm::Myers, &left, &right, Some(Instant::now() + PATIENCE))
        {
            // Only the lengths hold: a change that `similar` has moved keeps its old place on the side where it is empty.
            let behind = |before: &Range<usize>, length: usize| before.end..before.end + length;
            let scheme = behind(&previous.scheme, change.old_range().len());
            let listing = behind(&previous.listing, change.new_range().len());
            previous = Hunk { scheme, listing };
            hunks.extend((change.tag() != DiffTag::Equal).then(|| previous.clone()));
        }
        let hunks = merged(hunks, |one, other| left[one] == right[other]);
        let mut alignment = Self { scheme, listing, partners, hunks, spelling: Spelling::AsWritten };
        alignment.pair_up();
        alignment.add_wrong_targets();
        alignment
    }

    /// The tokens that differ, on both sides.
    pub fn distance(&self) -> usize {
        self.hunks.iter().map(|hunk| hunk.scheme.len() + hunk.listing.len()).sum()
    }

    /// Whether the two differ only in what single instructions say, and so take the same ways.
    pub fn has_one_shape(&self) -> bool {
        self.hunks.iter().all(|hunk| hunk.scheme.len() == 1 && hunk.listing.len() == 1)
    }

    /// All that lies between the hunks is paired, and nothing in them.
    fn pair_up(&mut self) {
        let end = Hunk { scheme: self.scheme.len()..0, listing: self.listing.len()..0 };
        let mut previous = &Hunk { scheme: 0..0, listing: 0..0 };
        for hunk in self.hunks.iter().chain([&end]) {
            for (own, partner) in (previous.listing.end..hunk.listing.start).zip(previous.scheme.end..) {
                self.partners[own] = Some(partner);
            }
            previous = hunk;
        }
    }

    fn add_wrong_targets(&mut self) {
        let is_wrong =
            |hunk: &Hunk| match (self.scheme[hunk.scheme.start].target, self.listing[hunk.listing.start].target) {
                (Some(meant), Some(named)) => {
                    !self.meet(meant, named)
                        && !self.meet(tokens::landing(&self.scheme, meant), tokens::landing(&self.listing, named))
                }
                _ => false,
            };
        let wrong: Vec<Hunk> = self.pairs().filter(is_wrong).collect();
        self.hunks.extend(wrong);
        self.hunks.sort_by_key(|hunk| (hunk.listing.start, hunk.scheme.start));
    }

    pub fn pairs(&self) -> impl Iterator<Item = Hunk> {
        self.partners.iter().enumerate().filter_map(|(own, partner)| Some(Hunk::pair((*partner)?, own)))
    }

    /// Whether two positions are the same place of the program.
    fn meet(&self, scheme: usize, listing: usize) -> bool {
        let touches = |range: &Range<usize>, position| (range.start..=range.end).contains(&position);
        let hunk = self.hunks.get(self.hunks.partition_point(|hunk| hunk.listing.end < listing));
        self.partners.get(listing).map_or(scheme == self.scheme.len(), |partner| *partner == Some(scheme))
            || hunk.is_some_and(|hunk| touches(&hunk.scheme, scheme) && touches(&hunk.listing, listing))
    }

    /// The hunk, grown until it cuts no instruction in two.
    pub fn whole_instructions(&self, hunk: &Hunk) -> Hunk {
        let cuts = |tokens: &[Token], position: usize| {
            position > 0 && tokens.get(position).is_some_and(|token| token.address == tokens[position - 1].address)
        };
        let Hunk { mut scheme, mut listing } = hunk.clone();
        // Of two equal tokens, the one too many is rather the one that an abbreviation has brought.
        if scheme.is_empty()
            && listing.len() == 1
            && scheme.start > 0
            && cuts(&self.listing, listing.start.saturating_sub(1))
            && self.listing[listing.start - 1].text == self.listing[listing.start].text
        {
            scheme = scheme.start - 1..scheme.start - 1;
            listing = listing.start - 1..listing.start;
        }
        while (cuts(&self.scheme, scheme.start) || cuts(&self.listing, listing.start))
            && scheme.start.min(listing.start) > 0
        {
            scheme.start -= 1;
            listing.start -= 1;
        }
        while (cuts(&self.scheme, scheme.end) || cuts(&self.listing, listing.end))
            && scheme.end < self.scheme.len()
            && listing.end < self.listing.len()
        {
            scheme.end += 1;
            listing.end += 1;
        }
        Hunk { scheme, listing }
    }

    pub fn loan(&self, scheme: &Program, listing: &Program) -> Loan {
        let mut lenders = vec![None; listing.listed().len()];
        let mut borrowers = vec![None; scheme.listed().len()];
        for hunk in self.pairs().chain(self.hunks.iter().cloned()) {
            let nearest = |tokens: &[Token], range: &Range<usize>, offset: usize| {
                let position = range.start + offset.min(range.len().saturating_sub(1));
                tokens.get(position).or(tokens.last()).map(|token| token.address)
            };
            for (offset, token) in self.listing[hunk.listing.clone()].iter().enumerate() {
                lenders[token.address] = lenders[token.address].or(nearest(&self.scheme, &hunk.scheme, offset));
            }
            for (offset, token) in self.scheme[hunk.scheme.clone()].iter().enumerate() {
                borrowers[token.address] = borrowers[token.address].or(nearest(&self.listing, &hunk.listing, offset));
            }
        }
        Loan { lenders: filled(lenders), borrowers: filled(borrowers) }
    }
}

/// An instruction without tokens goes with the one before it.
fn filled(addresses: Vec<Option<usize>>) -> Vec<usize> {
    let mut latest = 0;
    let fill = |address: Option<usize>| {
        latest = address.unwrap_or(latest);
        latest
    };
    addresses.into_iter().map(fill).collect()
}

/// Hunks that touch are one slip. So are something missing and something surplus nearby, as where two are swapped.
pub fn merged(hunks: Vec<Hunk>, are_alike: impl Fn(usize, usize) -> bool) -> Vec<Hunk> {
    let mut merged: Vec<Hunk> = Vec::new();
    for hunk in hunks {
        match merged.last_mut() {
            Some(last) if hunk.listing.start <= last.listing.end + last.reach(&hunk) => {
                last.scheme.end = hunk.scheme.end;
                last.listing.end = hunk.listing.end;
            }
            _ => merged.push(hunk),
        }
    }
    for Hunk { scheme, listing } in &mut merged {
        while scheme.start < scheme.end && listing.start < listing.end && are_alike(scheme.start, listing.start) {
            scheme.start += 1;
            listing.start += 1;
        }
        while scheme.start < scheme.end && listing.start < listing.end && are_alike(scheme.end - 1, listing.end - 1) {
            scheme.end -= 1;
            listing.end -= 1;
        }
    }
    merged.retain(|hunk| !hunk.scheme.is_empty() || !hunk.listing.is_empty());
    merged
}

/// The addresses of the instructions that these tokens are part of.
pub fn addresses(tokens: &[Token]) -> Vec<usize> {
    let mut addresses: Vec<usize> = tokens.iter().map(|token| token.address).collect();
    addresses.dedup();
    addresses
}

/// A rough distance that takes no aligning: the tokens that one has more often than the other.
pub fn rough_distance(one: &[Token], other: &[Token]) -> usize {
    let mut surplus: HashMap<&str, isize> = HashMap::new();
    one.iter().for_each(|token| *surplus.entry(&token.text).or_default() += 1);
    other.iter().for_each(|token| *surplus.entry(&token.text).or_default() -= 1);
    surplus.values().map(|count| count.unsigned_abs()).sum()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;
    use crate::machine::likeness::Role;

    fn tokens(letters: &str) -> Vec<Token> {
        let token =
            |(address, letter): (usize, char)| Token { text: letter.into(), address, role: Role::Other, target: None };
        letters.chars().enumerate().map(token).collect()
    }

    proptest! {
        #![proptest_config(Config { cases: 2000, rng_seed: RngSeed::Fixed(2004), failure_persistence: None, ..Config::default() })]

        #[test]
        fn each_token_is_in_a_hunk_or_has_a_partner_with_its_text(scheme in "[abc]{0,14}", listing in "[abc]{0,14}") {
            let alignment = Alignment::new(tokens(&scheme), tokens(&listing));
            for pair in alignment.pairs() {
                prop_assert_eq!(scheme.get(pair.scheme), listing.get(pair.listing));
            }
            prop_assert_eq!(2 * alignment.pairs().count() + alignment.distance(), scheme.len() + listing.len());
        }
    }
}
