//! `keller check`.

use serde_json::Value;

use crate::support::*;

const FUNCTION: &str = "loadc 17|mkbasic|pushloc 0|mkvec 1|mkfunval X|jump Y|X: targ 1|pushglob 0|getbasic|pushloc 1|\
    getbasic|add|mkbasic|return 1|Y: mark Z|loadc 42|mkbasic|pushloc 4|apply|Z: slide 2|halt";
const CALL: &str = "ssp 6|sep 9|ldc i 1|str i 0 5|mst 0|ldc i 3|ldc i 4|cup 2 f|out i|stp|\
    f: ssp 8|sep 2|lod i 0 5|lod i 0 6|add i|str i 0 7|lod i 0 7|lod i 1 5|add i|str i 0 0|retf";

fn findings(listing: &str) -> Vec<Value> {
    let run = Folder::with("a.txt", listing.replace('|', "\n")).keller(&["check", "--json", "a.txt"]);
    let found = run.stdout.parse::<Value>().unwrap()["findings"].as_array().unwrap().clone();
    assert_eq!(run.status, i32::from(!found.is_empty()));
    found
}

#[track_caller]
fn assert_finds(listing: &str, right: &str, wrong: &str, line: u64, words: &str) {
    let found = findings(&listing.replacen(right, wrong, 1));
    assert_eq!(found.len(), 1, "{wrong}: {found:?}");
    assert_eq!(found[0]["line"], line, "{wrong}: {found:?}");
    assert_has(found[0]["message"].as_str().unwrap(), &[words]);
}

#[test]
fn a_slip_is_one_finding_at_its_line() {
    assert_finds(FUNCTION, "return 1", "return 2", 14, "targ 1");
    assert_finds(FUNCTION, "pushglob 0", "pushglob 1", 8, "`pushglob 0`");
    assert_finds(FUNCTION, "pushloc 1", "pushloc 2", 10, "`pushloc 1`");
    assert_finds(FUNCTION, "add|", "add|add|", 13, "one too many");
    assert_finds(CALL, "cup 2", "cup 1", 8, "`cup 2 f`");
    assert_finds(CALL, "lod i 1 5", "lod i 2 5", 18, "`lod i 1 5`");
    assert_finds(CALL, "retf", "retp", 21, "`retf`");
}

#[test]
fn a_branch_that_never_runs_is_checked() {
    let found = findings("ssp 6|sep 2|ldc b t|fjp x|stp|x: ldc i 1|ldc r 2.0|add i|str i 0 5|stp");
    assert_eq!(found[0]["severity"], "error");
}

#[test]
fn compiled_code_has_no_finding() {
    for file in files("programs", &["puf", "pas"]).into_iter().chain(files("tests/programs", &["puf", "pas"])) {
        let is_puf = file.extension().is_some_and(|extension| extension == "puf");
        let mixes: [&[&str]; 4] = [&["--cbn"], &["--cbv"], &["-O"], &["--cbv", "-O"]];
        for options in &mixes[..if is_puf { 4 } else { 1 }] {
            let listing = keller(&[&["compile", file.to_str().unwrap()], *options].concat()).output();
            let run = Folder::with("a.txt", listing).keller(&["check", "a.txt"]);
            assert_eq!(run.status, 0, "{} {options:?}: {}", file.display(), run.stdout);
        }
    }
}

#[test]
fn a_run_that_only_prints_wrongly_warns() {
    let ran = run("a.txt", &CALL.replace("lod i 0 6|", "lod i 0 6|lod i 0 6|").replace('|', "\n"), &[]);
    assert_eq!((ran.status, ran.stdout.as_str()), (0, "9"));
    assert_has(&ran.stderr, &["a.txt:15:1: warning", "one too many"]);
}

#[test]
fn the_screen_marks_a_finding() {
    let mut session = open_text("a.txt", &FUNCTION.replace("return 1", "return 2").replace('|', "\n"));
    session.run("until return");
    assert_has(&pane(&mut session, LARGE, "Step"), &["doubt", "targ 1"]);
}
