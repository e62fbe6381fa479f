//! This knows only what [`Machine::sprint`] promises, and not how a machine keeps the promise.

use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use super::cases::{self, Case};
use crate::machine::observer::Observed;
use crate::machine::{Location, Machine, Pause, Settings};
use crate::pmachine::dialect::Dialect;

/// Most programs end sooner, and the others go round in circles.
pub const STEPS: u64 = 3000;
/// Some dialects let a program read cells above SP.
const ABOVE_SP: usize = 8;

fn picture(machine: &dyn Machine) -> Vec<String> {
    let mut rows = vec![
        format!("step {}, halted: {}, {:?}", machine.steps(), machine.halted(), machine.registers()),
        format!("{:?}", machine.calls()),
        format!("output {:?}", machine.output().since(0)),
        format!("result {:?}", machine.result().map(|answer| answer.text)),
        format!("{} objects made", machine.objects_made()),
    ];
    let addresses = 0..(machine.height() + ABOVE_SP) as i64;
    rows.extend(addresses.map(|address| format!("S[{address}] = {:?}", machine.datum(address))));
    for id in (0..machine.object_count()).map(|index| machine.object_at(index)) {
        rows.push(format!("{:?} {}", machine.object(id), machine.fingerprint(&Location::Object(id))));
    }
    rows
}

fn assert_alike(fast: &dyn Machine, careful: &dyn Machine, case: &Case) {
    for (sprinted, stepped) in picture(fast).iter().zip(&picture(careful)) {
        assert_eq!(sprinted, stepped, "at step {} of {case:?}", careful.steps());
    }
    assert_eq!(fast.object_count(), careful.object_count(), "{case:?}");
}

fn step(machine: &mut dyn Machine) -> Result<(), Pause> {
    machine.step(&mut Observed::new(&mut ()))
}

/// One call of [`Machine::sprint`].
pub struct Dash {
    pub from: usize,
    pub steps: u64,
}

pub struct Race {
    pub dashes: Vec<Dash>,
    pub ending: Result<(), Pause>,
    pub machine: Box<dyn Machine>,
}

/// Runs `case` in sprints of at most `stride` steps beside a twin that takes single steps, and compares the two.
pub fn race(case: &Case, stride: u64, steps: u64) -> Race {
    let mut fast = case.start();
    let mut careful = fast.restarted();
    let plan = fast.plan(&[]);
    let mut dashes = Vec::new();
    let mut ending = Ok(());
    let mut next_picture = 0;
    while ending.is_ok() && !fast.halted() && fast.steps() < steps {
        let from = fast.pc();
        let before = fast.steps();
        fast.sprint(before + stride, &plan);
        assert!(fast.steps() <= before + stride, "a sprint overshot in {case:?}");
        dashes.push(Dash { from, steps: fast.steps() - before });
        for _ in before..fast.steps() {
            assert_eq!(step(&mut *careful), Ok(()), "at step {} of {case:?}", careful.steps());
        }
        if fast.steps() == before {
            ending = step(&mut *fast);
            assert_eq!(ending, step(&mut *careful), "at step {before} of {case:?}");
        }
        assert_eq!(fast.registers(), careful.registers(), "after step {before} of {case:?}");
        let top = fast.height() as i64 - 1;
        assert_eq!(format!("{:?}", fast.datum(top)), format!("{:?}", careful.datum(top)), "{before} {case:?}");
        // Whole pictures cost more as the run grows, so they get rarer.
        if fast.steps() >= next_picture {
            assert_alike(&*fast, &*careful, case);
            next_picture = fast.steps() * 2;
        }
    }
    assert_alike(&*fast, &*careful, case);
    Race { dashes, ending, machine: fast }
}

fn long_race(case: &Case) -> Race {
    race(case, 997, STEPS)
}

#[test]
fn agrees_on_the_mama() {
    for case in cases::mama() {
        long_race(&case);
    }
}

#[test]
fn agrees_on_the_pmachine() {
    for case in cases::pmachine() {
        long_race(&case);
    }
}

#[test]
fn agrees_in_every_dialect_with_and_without_zero_fill() {
    for dialect in Dialect::ALL {
        for zero_fill in [false, true] {
            let settings = Settings { store: Some(2000), zero_fill };
            let all = PCODE.iter().map(|lines| cases::in_dialect(lines, dialect, settings));
            let races = all.filter(|case| case.load().is_some()).map(|case| race(&case, 97, 500));
            let sprinted: u64 = races.flat_map(|race| race.dashes).map(|dash| dash.steps).sum();
            assert!(sprinted > 500, "only {sprinted} steps in {dialect:?}");
        }
    }
}

#[test]
fn agrees_where_zero_fill_decides() {
    let mut case = Case::new("t.pas", "var a, b: integer; c: boolean; begin a := b + 1; if not c then write(a) end.");
    assert!(matches!(long_race(&case).ending, Err(Pause::Fault(_))));
    case.options.settings.zero_fill = true;
    assert_eq!(long_race(&case).machine.output().since(0), "1");
}

const DEEP: [(&str, &str); 2] = [
    ("a.puf", "letrec f = fn n => if n == 0 then 0 else 1 + f (n - 1) in f 700"),
    ("t.pas", "procedure p(n: integer); begin if n > 0 then p(n - 1) end; begin p(700) end."),
];

#[test]
fn agrees_while_the_stack_grows() {
    for (name, text) in DEEP {
        assert!(race(&Case::new(name, text), 997, 30_000).machine.halted(), "{name}");
    }
}

#[test]
fn agrees_wherever_the_store_runs_out() {
    for (name, text) in DEEP {
        for cells in 40..60 {
            let race = long_race(&Case::new(name, text).with_store(cells));
            assert!(matches!(race.ending, Err(Pause::Fault(_))), "{name} in {cells} cells");
        }
    }
}

#[test]
fn agrees_across_collections() {
    let text = "letrec f = fn n => if n == 0 then 1 else f (n - 1) + f (n - 1) in f 5";
    for cells in 100..116 {
        let machine = long_race(&Case::new("a.puf", text).with_store(cells)).machine;
        assert_eq!(machine.result().unwrap().text, "32");
        assert!(machine.objects_made() > machine.object_count() as u64, "no collection in {cells} cells");
    }
}

/// Each faults amid instructions that often come together.
pub const FAULTS: [(&str, &str); 9] = [
    ("a.mama", "nil; pushloc 0; getbasic; halt"),
    ("a.mama", "nil; pushloc 0; eval; getbasic; halt"),
    ("a.mama", "loadc 9223372036854775807; loadc 1; add; mkbasic; halt"),
    ("a.mama", "loadc 1; mkbasic; update; halt"),
    ("t.pas", "var a, b: integer; begin a := b + 1 end."),
    ("a.pcode", "ldc i 9223372036854775807; ldc i 1; add i; stp"),
    ("t.pas", "var a: array [1..3] of integer; i: integer; begin i := 4; a[i] := 0 end."),
    ("t.pas", "var a, b: integer; begin a := 1; a := a + b end."),
    ("t.pas", "var a: integer; procedure p(n: integer); begin end; begin p(a - 1) end."),
];

#[test]
fn agrees_at_a_fault() {
    for (name, text) in FAULTS {
        assert!(matches!(long_race(&Case::new(name, text)).ending, Err(Pause::Fault(_))), "{text}");
    }
}

#[test]
fn rests_at_the_same_stops() {
    for case in cases::mama().iter().step_by(3).chain(&cases::pmachine()) {
        let mut fast = case.start();
        let mut careful = fast.restarted();
        let stops: Vec<usize> = (5..fast.program().lines.len()).step_by(13).collect();
        let plan = fast.plan(&stops);
        loop {
            let pause = fast.run(STEPS / 4, &plan, None);
            assert_eq!(pause, careful.run(STEPS / 4, &plan, Some(&mut ())), "{case:?}");
            assert_eq!(fast.steps(), careful.steps(), "{case:?}");
            if pause != Pause::Stop || step(&mut *fast).and(step(&mut *careful)).is_err() {
                break;
            }
        }
        assert_alike(&*fast, &*careful, case);
    }
}

static MAMA: LazyLock<Vec<Vec<String>>> = LazyLock::new(|| cases::mama().iter().map(cases::listing).collect());
static PCODE: LazyLock<Vec<Vec<String>>> = LazyLock::new(|| cases::pmachine().iter().map(cases::listing).collect());

/// A compiler's mistake. The addresses stay, so that the code around it still runs.
#[derive(Clone, Debug)]
enum Slip {
    Operand { at: Index, value: u8 },
    Instruction { at: Index, from: Index },
}

fn slips() -> impl Strategy<Value = Vec<Slip>> {
    let slip = prop_oneof![
        (any::<Index>(), 0..8u8).prop_map(|(at, value)| Slip::Operand { at, value }),
        any::<(Index, Index)>().prop_map(|(at, from)| Slip::Instruction { at, from }),
    ];
    prop::collection::vec(slip, 1..6)
}

fn with_slips(listing: &[String], slips: &[Slip]) -> Vec<String> {
    let mut lines = listing.to_vec();
    for slip in slips {
        match slip {
            Slip::Instruction { at, from } => at.get_mut(&mut lines).clone_from(from.get(listing)),
            Slip::Operand { at, value } => {
                let line = at.get_mut(&mut lines);
                let front = line.trim_end_matches(|last: char| last.is_ascii_digit());
                if front.len() < line.len() {
                    *line = format!("{front}{value}");
                }
            }
        }
    }
    lines
}

fn seeded() -> Config {
    Config { cases: 1000, rng_seed: RngSeed::Fixed(2004), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn agrees_on_random_mama_listings(listing in any::<Index>(), slips in slips(), store in 20..400usize) {
        let case = Case::new("a.mama", &with_slips(&MAMA[listing.index(MAMA.len())], &slips).join("\n")).with_store(store);
        prop_assume!(case.load().is_some());
        race(&case, 97, 600);
    }

    #[test]
    fn agrees_on_random_pcode_listings(
        listing in any::<Index>(),
        slips in slips(),
        dialect in select([&Dialect::ALL[..], &[Dialect::Book; 6]].concat()),
        store in 20..400usize,
        zero_fill in any::<bool>(),
    ) {
        let settings = Settings { store: Some(store), zero_fill };
        let case = cases::in_dialect(&with_slips(&PCODE[listing.index(PCODE.len())], &slips), dialect, settings);
        prop_assume!(case.load().is_some());
        race(&case, 97, 600);
    }
}
