//! What a comparison says.

use super::align::{Alignment, Hunk, addresses};
use super::outcome::End;
use super::parting::{How, Parting, Run};
use super::tokens::{Token, untargeted};
use crate::debugger::why;
use crate::machine::Machine;
use crate::machine::likeness::Role;
use crate::machine::program::Program;
use crate::source::Diagnostic;
use crate::source::text::{self, count};

const INSTRUCTIONS_QUOTED: usize = 5;
const SOURCE_WIDTH: usize = 40;
const ENVIRONMENT_WIDTH: usize = 90;
const OUTPUT_QUOTED: usize = 24;

/// The two codes, lined up.
pub struct Sides<'a> {
    pub scheme: &'a dyn Machine,
    pub listing: &'a Program,
    pub alignment: &'a Alignment,
}

impl Sides<'_> {
    pub fn hunk(&self, hunk: &Hunk) -> Diagnostic {
        let hunk = &self.alignment.whole_instructions(hunk);
        let scheme = self.scheme.program();
        let meant = addresses(&self.alignment.scheme[hunk.scheme.clone()]);
        let mut written = addresses(&self.alignment.listing[hunk.listing.clone()]);
        let mut place = nearest(&self.alignment.listing, hunk.listing.start);
        written.extend(written.is_empty().then(|| self.idle_twin(place, &meant)).flatten());
        let message = match (meant.as_slice(), written.as_slice()) {
            (&[meant], &[written]) if untargeted(&scheme.lines[meant]) == untargeted(&self.listing.lines[written]) => {
                self.wrong_target(meant, written)
            }
            ([], _) => format!("the listing has {}, which the scheme does not give", quoted(self.listing, &written)),
            (_, []) => {
                let is_last = hunk.listing.start == self.alignment.listing.len();
                let side = if is_last || hunk.listing.start > 0 && finishes_a_scheme(scheme, meant[0]) {
                    place = nearest(&self.alignment.listing, hunk.listing.start.saturating_sub(1));
                    "behind"
                } else {
                    "before"
                };
                format!("the listing lacks {} {side} this", quoted(scheme, &meant))
            }
            _ => format!(
                "the listing has {} where the scheme gives {}",
                quoted(self.listing, &written),
                quoted(scheme, &meant)
            ),
        };
        let diagnostic = Diagnostic::new(self.listing.listing_span(written.first().copied().unwrap_or(place)), message);
        // What is too much mostly finishes the code before it.
        let origin = hunk.scheme.start.saturating_sub(usize::from(meant.is_empty()));
        self.with_scheme(diagnostic, nearest(&self.alignment.scheme, origin))
    }

    /// For an instruction that reads as it should.
    pub fn place(&self, address: usize, message: String) -> Diagnostic {
        let address = address.min(self.listing.listed().len() - 1);
        let lender = self.alignment.loan(self.scheme.program(), self.listing).lenders[address];
        self.with_scheme(Diagnostic::new(self.listing.listing_span(address), message), lender)
    }

    /// An instruction before `place` that has the missing opcode, but does nothing, such as a jump to the next line.
    fn idle_twin(&self, place: usize, meant: &[usize]) -> Option<usize> {
        let &[meant] = meant else { return None };
        let before = place.checked_sub(1)?;
        let is_idle = self.alignment.listing.iter().all(|token| token.address != before);
        (is_idle && self.listing.lines[before].opcode() == self.scheme.program().lines[meant].opcode())
            .then_some(before)
    }

    fn wrong_target(&self, meant: usize, written: usize) -> String {
        let scheme = self.scheme.program();
        let borrowers = self.alignment.loan(scheme, self.listing).borrowers;
        let place = |address: Option<usize>| match address.filter(|&address| address < self.listing.listed().len()) {
            Some(address) => format!("line {}", self.listing.listing_line(address)),
            None => "the end".to_owned(),
        };
        format!(
            "{} leads to {}, but by the scheme to {}",
            quoted(self.listing, &[written]),
            place(self.listing.lines[written].target),
            place(scheme.lines[meant].target.and_then(|target| borrowers.get(target).copied())),
        )
    }

    /// Adds where the instruction at `address` of the schemes' code comes from.
    fn with_scheme(&self, diagnostic: Diagnostic, address: usize) -> Diagnostic {
        let program = self.scheme.program();
        let line = &program.lines[address];
        let Some(derivation) = program.derivation_chain(address).next() else { return diagnostic };
        let level = line.sd.map_or(derivation.level.into(), i64::from);
        let source = text::quoted(&program.sources.excerpt(line.span, SOURCE_WIDTH));
        let scheme = why::call(self.scheme, derivation, SOURCE_WIDTH);
        let environment = why::environment(self.scheme, line.scope, ENVIRONMENT_WIDTH);
        diagnostic
            .note(format!("it translates {source} at {}", program.sources.place(line.span)))
            .note(format!("the scheme is {scheme}, for {}", derivation.rule))
            .note(format!(
                "here {}{environment}",
                program.manual.level(level).map_or(String::new(), |level| level + " and ")
            ))
    }
}

/// Whether the instruction works on what the one before it has left, which a scheme that it called has emitted.
fn finishes_a_scheme(program: &Program, address: usize) -> bool {
    let own = program.derivation_chain(address).next();
    let mut outer =
        address.checked_sub(1).into_iter().flat_map(|before| program.derivation_chain(before).skip(1).take(1));
    program.label(address).is_none() && own.zip(outer.next()).is_some_and(|(own, outer)| std::ptr::eq(own, outer))
}

fn nearest(tokens: &[Token], position: usize) -> usize {
    tokens.get(position).or(tokens.last()).map_or(0, |token| token.address)
}

fn quoted(program: &Program, addresses: &[usize]) -> String {
    let mut texts: Vec<String> =
        addresses.iter().take(INSTRUCTIONS_QUOTED).map(|&address| program.labelled_text(address)).collect();
    texts.extend((addresses.len() > INSTRUCTIONS_QUOTED).then(|| "…".to_owned()));
    format!("`{}`", texts.join("; "))
}

pub fn parting(parting: &Parting, scheme: Run<'_>, listing: Run<'_>) -> String {
    let program = listing.machine.program();
    let instruction = match parting.address < program.listed().len() {
        true => format!("{} in line {}", quoted(program, &[parting.address]), program.listing_line(parting.address)),
        false => "the printing of the result".to_owned(),
    };
    let step = format!("the runs part in step {}: {instruction}", parting.step + 1);
    match (&parting.how, &listing.outcome.end, &scheme.outcome.end) {
        (How::Deed { expected, found }, ..) => {
            let verb = match found.role {
                Role::Call => "passes",
                Role::Return => "returns",
                Role::Store => "stores",
                Role::Branch => "finds",
                _ => "gets",
            };
            let values = found.difference(expected).map(|[found, expected]| format!("{found} instead of {expected}"));
            format!("{step} {verb} {}", values.unwrap_or_default())
        }
        (How::Output, ..) => format!("{step} prints {}", outputs(scheme, listing)),
        (How::End, End::Faulted(fault), _) => format!("{step} faults: {fault}"),
        (How::End, End::Unfinished, _) => format!(
            "the listing has not halted after {}, and the source takes {}",
            count(listing.outcome.steps, "step"),
            scheme.outcome.steps
        ),
        (How::End, End::Halted(_), End::Faulted(fault)) => format!("the listing halts, but the source faults: {fault}"),
        (How::End, End::Halted(_), End::Unfinished) => "the listing halts, but the source runs on".to_owned(),
        (How::End, End::Halted(Some(found)), End::Halted(Some(expected))) if found != expected => {
            format!("the listing's result is {}", first_difference(found, expected))
        }
        (How::End, ..) => format!(
            "the listing halts after {}, and has printed {}",
            count(parting.step, "step"),
            outputs(scheme, listing)
        ),
    }
}

fn outputs(scheme: Run<'_>, listing: Run<'_>) -> String {
    first_difference(&listing.outcome.output, &scheme.outcome.output)
}

/// Both texts, from the start of the word in which they differ.
fn first_difference(found: &str, expected: &str) -> String {
    let common: String =
        found.chars().zip(expected.chars()).take_while(|(one, other)| one == other).map(|(next, _)| next).collect();
    let word =
        common.chars().rev().take(OUTPUT_QUOTED / 2).take_while(|last| last.is_alphanumeric() || "-.".contains(*last));
    let start = if common.len() < OUTPUT_QUOTED / 2 && !common.contains('\n') {
        0
    } else {
        common.len() - word.map(char::len_utf8).sum::<usize>()
    };
    let excerpt = |text: &str| match text[start..].split_inclusive('\n').next() {
        None => "nothing more".to_owned(),
        Some("\n") => "a line break".to_owned(),
        Some(line) => {
            format!("`{}{}`", if start > 0 { "…" } else { "" }, text::clip(line.trim_end_matches('\n'), OUTPUT_QUOTED))
        }
    };
    format!("{} instead of {}", excerpt(found), excerpt(expected))
}

pub fn agreement(scheme: Run<'_>, listing: Run<'_>, places: usize) -> String {
    let ending = match &scheme.outcome.end {
        End::Halted(Some(_)) => "both give the same result".to_owned(),
        End::Halted(None) if scheme.outcome.is_mute() => "both halt, print nothing and store the same".to_owned(),
        End::Halted(None) => "both print the same".to_owned(),
        End::Faulted(_) => "both fault, after the same output".to_owned(),
        End::Unfinished => {
            format!("both do the same for {}, and neither has halted", count(listing.outcome.steps, "step"))
        }
    };
    let code = match places {
        0 => "the code is that of the schemes".to_owned(),
        _ => format!("the code differs from the schemes in {}", count(places, "place")),
    };
    format!("{ending}, and {code} ({})", scheme.machine.program().variant)
}
