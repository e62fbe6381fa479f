//! Follows both runs to the first step at which they do something else.
//!
//! Each instruction that lines up is compared with its partner, run for run. So it does not matter what else a
//! listing does in between, or whether it saves a closure and evaluates something earlier.

use std::collections::HashMap;

use super::align::Alignment;
use super::outcome::{Outcome, Spacing};
use crate::machine::likeness::Role;
use crate::machine::observer::{Event, Observed};
use crate::machine::view::{Place, Scalar};
use crate::machine::{Location, Machine};

/// Runs are followed step by step for this long. What parts later is found by its output or its end.
const FOLLOWED_STEPS: u64 = 4_000_000;
const ARGUMENTS_COMPARED: usize = 8;

/// What an instruction dealt with, one time that it ran.
#[derive(Debug)]
pub struct Deed {
    pub role: Role,
    /// Addresses and closures are unknown, because two right compilers need not agree on them.
    pub values: Vec<Option<Scalar>>,
    written: Option<Location>,
}

/// The step at which a listing's run parts from that of the schemes.
#[derive(Debug)]
pub struct Parting {
    /// The steps before it.
    pub step: u64,
    pub address: usize,
    pub how: How,
}

#[derive(Debug)]
pub enum How {
    Deed {
        expected: Deed,
        found: Deed,
    },
    Output,
    /// Nothing differed before the run ended, or before it was followed no further.
    End,
}

/// Which unlike deeds count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Doubt {
    /// The listing is known to be wrong, or takes the same ways as the schemes.
    Every,
    /// Only another value in the same cell does.
    Stores,
}

pub struct Trail {
    pub parting: Parting,
    /// For each instruction of the listing, the steps before its last run up to the parting.
    pub last_runs: Vec<Option<u64>>,
}

/// A machine at its start, and what its run comes to.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub machine: &'a dyn Machine,
    pub outcome: &'a Outcome,
}

pub fn follow(scheme: Run<'_>, listing: Run<'_>, alignment: &Alignment, doubt: Doubt, spacing: Spacing) -> Trail {
    let mut scheme_roles = vec![Role::Other; scheme.machine.program().lines.len()];
    let mut listing_roles = vec![Role::Other; listing.machine.program().lines.len()];
    let mut partners = HashMap::new();
    for pair in alignment.pairs() {
        let own = &alignment.listing[pair.listing.start];
        let partner = &alignment.scheme[pair.scheme.start];
        if own.role == partner.role && own.role != Role::Other {
            listing_roles[own.address] = own.role;
            scheme_roles[partner.address] = own.role;
            partners.insert(own.address, partner.address);
        }
    }
    let mut expected = deeds(scheme, &scheme_roles);
    let mut machine = listing.machine.restarted();
    let mut last_runs = vec![None; listing_roles.len()];
    let mut to_print = scheme.outcome.output.as_str();
    while machine.steps() <= listing.outcome.steps.min(FOLLOWED_STEPS) {
        let step = machine.steps();
        let address = machine.pc();
        let printed = machine.output().total();
        let Some(last_run) = last_runs.get_mut(address).filter(|_| !machine.halted()) else { break };
        *last_run = Some(step);
        let Ok(deed) = take_step(&mut *machine, listing_roles[address]) else { break };
        let both = deed.and_then(|found| Some((expected[partners[&address]].next()?, found)));
        if let Some((expected, found)) = both.filter(|(expected, found)| found.contradicts(expected, doubt)) {
            return Trail { parting: Parting { step, address, how: How::Deed { expected, found } }, last_runs };
        }
        if machine.output().total() > printed && doubt == Doubt::Every {
            match to_print.strip_prefix(&spacing.applied(&machine.output().since(printed))) {
                Some(rest) => to_print = rest,
                None if listing.outcome.agrees_with(scheme.outcome) => {}
                None => return Trail { parting: Parting { step, address, how: How::Output }, last_runs },
            }
        }
    }
    Trail {
        parting: Parting { step: listing.outcome.steps, address: listing.outcome.address, how: How::End },
        last_runs,
    }
}

/// For each address, its deeds in order.
fn deeds(run: Run<'_>, roles: &[Role]) -> Vec<std::vec::IntoIter<Deed>> {
    let mut deeds: Vec<Vec<Deed>> = roles.iter().map(|_| Vec::new()).collect();
    let mut machine = run.machine.restarted();
    while machine.steps() < run.outcome.steps.min(FOLLOWED_STEPS) {
        let address = machine.pc();
        let Some(Ok(deed)) = roles.get(address).map(|&role| take_step(&mut *machine, role)) else { break };
        deeds[address].extend(deed);
    }
    deeds.into_iter().map(Vec::into_iter).collect()
}

fn take_step(machine: &mut dyn Machine, role: Role) -> Result<Option<Deed>, crate::machine::Pause> {
    let height = machine.height();
    let cells = match role {
        Role::Branch | Role::Return | Role::Store | Role::Wrap => height.saturating_sub(1)..height,
        Role::Call => machine.frame_cells(machine.frame_count() - 1),
        Role::Jump | Role::Leave | Role::Other => return machine.step(&mut Observed::new(&mut ())).map(|()| None),
    };
    let mut values = cells.rev().take(ARGUMENTS_COMPARED).map(|cell| plain_value(machine, cell as i64)).collect();
    let mut events = Vec::new();
    machine.step(&mut Observed::new(&mut events))?;
    let written =
        events.into_iter().find_map(|event| if let Event::Wrote(location) = event { Some(location) } else { None });
    // An address may have lain above the value, so a store is judged by what it has written.
    if let (Role::Store, Some(Location::Cells(cells))) = (role, &written) {
        values = cells.clone().take(ARGUMENTS_COMPARED).map(|cell| plain_value(machine, cell)).collect();
    }
    Ok(Some(Deed { role, values, written }))
}

fn plain_value(machine: &dyn Machine, cell: i64) -> Option<Scalar> {
    let datum = machine.datum(cell)?;
    match datum.kind {
        "int" | "real" | "bool" | "char" => datum.value,
        "ref" => machine.scalar(&Place { location: Location::cell(cell), shape: None }).ok(),
        _ => None,
    }
}

impl Deed {
    /// The first value that is not the one expected, and that one.
    pub fn difference(&self, expected: &Self) -> Option<[Scalar; 2]> {
        let known =
            self.values.iter().zip(&expected.values).filter_map(|(found, expected)| Some([(*found)?, (*expected)?]));
        known.into_iter().find(|&[found, expected]| match (found, expected) {
            (Scalar::Real(found), Scalar::Real(expected)) => found.total_cmp(&expected).is_ne(),
            // Untyped machines have numbers for truth values and characters.
            _ => found.ordinal() != expected.ordinal(),
        })
    }

    fn contradicts(&self, expected: &Self, doubt: Doubt) -> bool {
        let counts = doubt == Doubt::Every || (self.role == Role::Store && self.written == expected.written);
        counts && self.difference(expected).is_some()
    }
}
