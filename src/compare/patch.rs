//! A listing with some of its hunks put right, to see whether those were what made it wrong.

use std::collections::HashMap;

use super::align::{Alignment, Hunk, addresses};
use super::tokens::untargeted;
use crate::machine::loan::Loan;
use crate::machine::program::{Line, Program};

/// The text of `listing`, with the code of the schemes in place of `hunks`.
pub fn patched(scheme: &Program, listing: &Program, alignment: &Alignment, loan: &Loan, hunks: &[&Hunk]) -> String {
    let [meant, written] = [scheme, listing].map(|program| alignment.spelling.of(program));
    let mut replaced: HashMap<usize, String> = HashMap::new();
    let mut inserted: HashMap<usize, String> = HashMap::new();
    for hunk in hunks.iter().map(|hunk| alignment.whole_instructions(hunk)) {
        let borrower = |target: usize| loan.borrowers.get(target).copied().unwrap_or(listing.listed().len());
        let rows = addresses(&alignment.scheme[hunk.scheme])
            .into_iter()
            .map(|address| row(&scheme.lines[address], meant.get(&address), borrower));
        let place = alignment.listing.get(hunk.listing.start).map_or(listing.listed().len(), |token| token.address);
        inserted.insert(place, rows.collect());
        replaced
            .extend(addresses(&alignment.listing[hunk.listing]).into_iter().map(|address| (address, String::new())));
    }
    let mut text = String::new();
    for address in 0..=listing.listed().len() {
        text += &format!("l{address}:\n");
        text.extend(inserted.remove(&address));
        text.extend(
            replaced
                .remove(&address)
                .or_else(|| Some(row(listing.listed().get(address)?, written.get(&address), |target| target))),
        );
    }
    text
}

fn row(line: &Line, abbreviation: Option<&String>, place: impl Fn(usize) -> usize) -> String {
    let target = line.target.map_or(String::new(), |target| format!(" l{}", place(target)));
    format!("{}{target}\n", abbreviation.map_or(untargeted(line), String::as_str))
}
