//! What only shows from inside: the memory of the history, and that a sprint does what single steps do.

use std::sync::Arc;

use super::timeline::{StepLimits, Timeline};
use crate::machine::io::Input;
use crate::machine::{Executable, Machine, Pause, Settings};
use crate::source::Sources;

fn pascal(text: &str) -> Box<dyn Machine> {
    Arc::new(crate::pascal::compile(&Sources::new("t.pas", text.to_owned()), None).unwrap())
        .start(Settings::default(), Input::default())
}

#[test]
fn history_keeps_its_budget_and_stays_dense_near_the_present() {
    let program = "var a: array [1..20000] of integer; i, n: integer; begin n := 0; while true do for i := 1 to 20000 do begin n := n + 1; a[i] := n * n end end.";
    let budget = 2 << 20;
    let end = 40 << 20;
    let mut timeline = Timeline::new(pascal(program), budget, StepLimits::NONE);
    assert!(matches!(timeline.seek(end, &mut ()), Ok(Pause::Reached)));
    assert!((budget / 2..=budget).contains(&timeline.history.used()));
    assert!(end - timeline.history.before(end - 1) <= 2 << 20);
    assert!((1..40).all(|stretch| (stretch << 20) - timeline.history.before(stretch << 20) < 10 << 20));
}

#[test]
fn a_state_that_does_not_fit_is_not_tried_again_at_once() {
    let program = "var a: array [1..400000] of integer; i: integer; begin while true do for i := 1 to 400000 do a[i] := i * i end.";
    let mut timeline = Timeline::new(pascal(program), 1 << 10, StepLimits::NONE);
    assert!(matches!(timeline.seek(4 << 20, &mut ()), Ok(Pause::Reached)));
    assert_eq!(timeline.history.before(4 << 20), 0);
    assert!(!timeline.history.is_due(&*timeline.machine, 0));
}

/// The programs on which sprints are compared with single steps.
mod cases {
    use std::path::Path;

    use crate::machine::{Machine, Settings};
    use crate::pmachine::dialect::Dialect;
    use crate::puf::{self, Optimisation, Strategy};
    use crate::session::{Options, Project};

    #[derive(Clone, Debug)]
    pub struct Case {
        pub name: String,
        pub text: String,
        pub options: Options,
    }

    impl Case {
        pub fn new(name: &str, text: &str) -> Self {
            Self { name: name.to_owned(), text: text.to_owned(), options: Options::default() }
        }

        pub fn with_store(mut self, cells: usize) -> Self {
            self.options.settings.store = Some(cells);
            self
        }

        pub fn load(&self) -> Option<Box<dyn Machine>> {
            let mut project = Project::from_text(&self.name, self.text.clone(), self.options.clone()).ok()?;
            let machine = project.start().ok()?;
            machine.input().supply("5 3 8 1 4 0\n");
            machine.input().close();
            Some(machine)
        }

        pub fn start(&self) -> Box<dyn Machine> {
            self.load().unwrap_or_else(|| panic!("it does not load: {self:?}"))
        }
    }

    /// What the schemes do not emit for any of the files.
    const MAMA_EXTRAS: [&str; 2] = [
        "f x = if x < 1 then 1 else if x <= 2 then 2 else if x > 4 then 3 else 4;
        g x = (if x + x < 1 then 1 else 0) + (if x + x <= 1 then 1 else 0) + (if x + x == 2 then 1 else 0);
        h x y = (x != y) + (x >= y) + (x < y) + (x <= y) + (x > y) + (x && y) + (x || y) + (not x) + x / y + x mod y;
        k x y = (if f x < 1 then 1 else 0) + (if f x <= 1 then 1 else 0) + (if f x == 1 then 1 else 0) + f x * f y;
        main = [f 0, f 2, f 3, f 5, g 0, g 1, h 1 2, h 2 1, k 1 3, - (f 1), (f 1 + 1) * 2, (f 1 - 1) * 2];",
        "let (a, b) = (1, 2) in #1 (a, fn x => x + b) a",
    ];
    const PCODE_EXTRAS: [&str; 3] = [
        "ssp 7; ldc i 4; sro i 5; ldo i 5; dpl i; mul i; neg i; conv i r; pop; ldc b true; not; ldc b true; or; pop; \
         ldc i 1; ldc i 2; geq i; ldc i 1; ldc i 2; grt i; and; ldc i 1; ldc i 2; leq i; ldc i 1; ldc i 2; neq i; stp",
        "ssp 6; ldc i 1; ldc i 1; equ i; str b 0 5; lda 0 5; dpl a; ind b; fjp end; end: stp",
        "ssp 7; lda 0 0; str a 0 6; ldc p p; str p 0 5; mstf 0 5; smp 0; ujp call; call: cupi 0 5; stp; p: ssp 5; retp",
    ];
    const PASCAL_EXTRA: &str = "var a: array [1..3] of boolean; i, n: integer;
        begin
          for i := 1 to 3 do a[i] := odd(i);
          i := 1; n := 1;
          while i < 3 do begin if a[i] then write(i); if a[i + 1] then write(n); i := i + n end
        end.";

    fn files(extensions: &[&str]) -> Vec<Case> {
        let root = Path::new(env!("CARGO_MANIFEST_DIR"));
        let entries = ["programs", "tests/programs"].iter().flat_map(|folder| root.join(folder).read_dir().unwrap());
        let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
        paths.retain(|path| extensions.iter().any(|wanted| path.extension().is_some_and(|found| found == *wanted)));
        paths.sort();
        paths.iter().map(|path| Case::new(path.to_str().unwrap(), &std::fs::read_to_string(path).unwrap())).collect()
    }

    /// Each PuF program by need and by value, with and without the optimisations.
    pub fn mama() -> Vec<Case> {
        let mut programs = files(&["puf"]);
        programs.extend(MAMA_EXTRAS.map(|text| Case::new("a.puf", text)));
        let mut cases = files(&["mama"]);
        cases.push(Case::new("a.mama", "loadc 1; loadc 2; loadc 3; move 1 1; pop; halt"));
        for strategy in [Strategy::ByNeed, Strategy::ByValue] {
            for optimisations in [&[][..], &Optimisation::ALL] {
                let puf = puf::Options { strategy, optimisations: optimisations.iter().copied().collect() };
                let options = Options { puf, ..Options::default() };
                cases.extend(programs.iter().map(|case| Case { options: options.clone(), ..case.clone() }));
            }
        }
        cases
    }

    pub fn pmachine() -> Vec<Case> {
        let mut cases = files(&["pas", "pcode"]);
        cases.extend(PCODE_EXTRAS.map(|text| Case::new("a.pcode", text)));
        cases.push(Case::new("t.pas", PASCAL_EXTRA));
        cases
    }

    /// The code of `case` as a listing, with one instruction a line and without the line that names its dialect.
    pub fn listing(case: &Case) -> Vec<String> {
        case.start().program().listed().iter().map(|line| line.text.clone()).collect()
    }

    /// P-code as `dialect` writes it.
    pub fn in_dialect(lines: &[String], dialect: Dialect, settings: Settings) -> Case {
        let separator = if dialect == Dialect::Madrid { ";\n" } else { "\n" };
        let text: String = lines.iter().map(|line| format!("{line}{separator}")).collect();
        let options = Options { dialect: Some(dialect), settings, ..Options::default() };
        Case { options, ..Case::new("a.pcode", &text) }
    }
}

/// This knows only what [`Machine::sprint`] promises, and not how a machine keeps the promise.
mod sprint {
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
        let mut case =
            Case::new("t.pas", "var a, b: integer; c: boolean; begin a := b + 1; if not c then write(a) end.");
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
        Config { cases: 300, rng_seed: RngSeed::Fixed(2004), failure_persistence: None, ..Config::default() }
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
            dialect in select(&Dialect::ALL[..]),
            store in 20..400usize,
            zero_fill in any::<bool>(),
        ) {
            let settings = Settings { store: Some(store), zero_fill };
            let case = cases::in_dialect(&with_slips(&PCODE[listing.index(PCODE.len())], &slips), dialect, settings);
            prop_assume!(case.load().is_some());
            race(&case, 97, 600);
        }
    }
}

/// That the comparison reaches every sequence. A sprint of `LONGEST` steps runs exactly one.
mod sequences {
    use super::cases::{self, Case};
    use super::sprint::{FAULTS, STEPS, race};
    use crate::machine::plan::LONGEST;

    const MAMA: &str = include_str!("../mama/sprint.rs");
    const PMACHINE: &str = include_str!("../pmachine/sprint.rs");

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
    fn each_of_the_pmachines_is_compared() {
        assert_eq!(never_run_whole(PMACHINE, &cases::pmachine()), [""; 0], "add a program that runs these");
    }

    #[test]
    fn the_faults_lie_in_the_middle_of_one() {
        for (name, text) in FAULTS {
            let sequences = listed(if name == "a.mama" { MAMA } else { PMACHINE });
            let race = race(&Case::new(name, text), LONGEST, STEPS);
            let last = race.dashes.iter().rfind(|dash| dash.steps > 0).unwrap();
            let sequence = sequences[usize::from(race.machine.plan(&[]).sequences[last.from])];
            assert!(last.steps < length(sequence), "{text}: [{sequence}] ran whole");
        }
    }
}
