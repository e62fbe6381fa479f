//! Whole programs with their answers. In `tests/programs`, `NAME.out` is the output and `NAME.in` the input.
//! The Pascal answers are Free Pascal's, where it can compile the program, and the C answers are gcc's.

use std::fs::read_to_string;

use crate::support::*;

#[test]
fn programs_and_their_listings_give_the_recorded_answers() {
    for file in files("tests/programs", &["puf", "pas", "pcode", "c"]) {
        let (path, expected) = (file.to_str().unwrap(), read_to_string(file.with_extension("out")).unwrap());
        let input = read_to_string(file.with_extension("in")).unwrap_or_default();
        let folder = Folder::with("listing", keller(&["compile", path]).output());
        let [direct, listed] = [path, "listing"].map(|file| {
            assert_eq!(folder.keller_with_input(&["run", file], &input).output(), expected, "{path} as {file}");
            folder
                    .keller_with_input(&["run", "--json", file], &input)
                    .output()
                    .parse::<serde_json::Value>()
                    .unwrap()["step"]
                    .clone()
        });
        assert_eq!(direct, listed, "{path}");
    }
}

/// These files are as a release wrote them. They never change, and must always load.
#[test]
fn listings_of_every_format_still_run() {
    for file in files("tests/listings", &["mama", "pcode", "cma"]) {
        assert_eq!(
            keller(&["run", file.to_str().unwrap()]).output(),
            read_to_string(file.with_extension("out")).unwrap()
        );
    }
    run("a.mama", "// keller listing 99: mama, by need\nhalt", &[]).fails(3, &["format 99", "newer"]);
}

const BUILT_IN: &[(&str, &str)] = &[
    ("closure", "59"),
    ("square", "98"),
    ("factorial", "24"),
    ("undersupply", "123"),
    ("oversupply", "42"),
    ("letrec", "0"),
    ("unused", "1"),
    ("lists", "6"),
    ("lazy", "3"),
    ("primes", "13"),
    ("cycle", "2"),
    ("strict", "10"),
    ("loop", "0"),
    ("leak", "42"),
    ("nesting", "42"),
    ("recursion", "3"),
    ("binding", "1"),
    ("parameters", "10 21"),
    ("descriptor", "7\n5"),
    ("dynamic", "4\n16"),
    ("formal", "2"),
    ("escape", "kel and then a letter again"),
    ("manorboy", "1"),
    ("list", "1"),
    ("tree", "3"),
    ("fibs", "[0, 1, 1, 2, 3, 5, 8, 13]"),
    ("quicksort", "1235789"),
    ("sort", "  4  5  9 10 14 15 20 21 25 26 30 31 36 37 41 42 46 47 51 52"),
    ("rotate", "6 16 23 26 33 43 50 53 60 63 70 80 87 90 97 "),
    ("graph", "ACDBE5"),
    ("input", "Two numbers: gcd 6"),
    ("fac", "24"),
    ("switch", "12"),
    ("compare", "4 5 9 15 26 31\n31 26 15 9 5 4"),
    ("reverse", "1\n2\n3\n4\n5"),
    ("search", "1\n2\n3\n5\n7\n8\n9"),
];
const FAULTY: &[(&str, &str)] = &[("dummy", "dummy"), ("distance", "`pushloc 3`"), ("link", "real 0.5")];

#[test]
fn built_in_programs_run_from_any_folder() {
    for (name, answer) in BUILT_IN {
        assert_eq!(Folder::new().keller_with_input(&["run", name], "12 18").output(), format!("{answer}\n"), "{name}");
    }
    for (name, cause) in FAULTY {
        keller(&["run", name]).fails(1, &[cause]);
    }
    assert_eq!(BUILT_IN.len() + FAULTY.len(), built_in_programs().len());
}

#[test]
fn each_built_in_program_is_listed_and_its_breakpoint_is_hit() {
    let list = keller(&["examples"]).output();
    for file in built_in_programs() {
        let summary = list.lines().find(|line| line.starts_with(&file)).unwrap();
        let strategy = if file == "unused.puf" { "--cbv" } else { "--cbn" };
        let command = summary.split_once("Try: ").unwrap().1;
        let answer = Folder::new()
            .keller_with_input(&["debug", strategy, &file, "--batch", "-x", command, "-x", "continue"], "12 18")
            .output();
        assert_has(&answer, &[", breakpoint 1: "]);
    }
}
