//! That the comparison reaches every sequence. A sprint of `LONGEST` steps runs exactly one.

use super::cases::{self, Case};
use super::sprint::{FAULTS, STEPS, race};
use crate::machine::plan::LONGEST;

const MAMA: &str = include_str!("../../mama/sprint.rs");

/// The sequences that a `sprint.rs` lists, in the order of their indices.
fn listed(source: &str) -> Vec<&str> {
    let table = source.split_once("sequences! {").unwrap().1;
    table.split('[').skip(1).map(|rest| rest.split_once(']').unwrap().0).collect()
}

fn length(sequence: &str) -> u64 {
    sequence.split_whitespace().count() as u64
}

fn never_run_whole<'a>(source: &'a str, cases: &[Case]) -> Vec<&'a str> {
    let sequences = listed(source);
    let mut missing = sequences.clone();
    for case in cases {
        let race = race(case, LONGEST, STEPS);
        let plan = race.machine.plan(&[]);
        for dash in race.dashes.iter().filter(|dash| dash.steps > 0) {
            let sequence = sequences[usize::from(plan.sequences[dash.from])];
            if dash.steps == length(sequence) {
                missing.retain(|other| *other != sequence);
            }
        }
    }
    missing
}

#[test]
fn each_of_the_mamas_is_compared() {
    assert_eq!(never_run_whole(MAMA, &cases::mama()), [""; 0], "add a program that runs these");
}

#[test]
fn the_faults_lie_in_the_middle_of_one() {
    for (name, text) in FAULTS.into_iter().filter(|(name, _)| *name == "a.mama") {
        let sequences = listed(MAMA);
        let race = race(&Case::new(name, text), LONGEST, STEPS);
        let last = race.dashes.iter().rfind(|dash| dash.steps > 0).unwrap();
        let sequence = sequences[usize::from(race.machine.plan(&[]).sequences[last.from])];
        assert!(last.steps < length(sequence), "{text}: [{sequence}] ran whole");
    }
}
