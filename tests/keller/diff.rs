//! `keller diff` and `--against`.

use serde_json::Value;

use crate::support::*;

const SOURCE: &str = "let a = 17; f = fn b => a + b in f 42";
const LISTING: &str = "loadc 17|mkbasic|pushloc 0|mkvec 1|mkfunval X|jump Y|X: targ 1|pushglob 0|getbasic|pushloc 1|\
    getbasic|add|mkbasic|return 1|Y: mark Z|loadc 42|mkbasic|pushloc 4|apply|Z: slide 2|halt";

const SUM: &str = "var i, s: integer;\nfunction twice(n: integer): integer; begin twice := 2 * n end;\n\
    begin s := 0; i := 1;\nwhile i <= 3 do begin s := s + twice(i); i := i + 1 end;\nwriteln(s) end.";
/// The same, as another compiler has it: the function first, short loads and stores, and the test at the loop's end.
const OTHER_SUM: &str = "ujp main|twice: ssp 6|lod i 0 5|ldc i 2|mul i|str i 0 0|retf|main: ssp 7|ldc i 0|str i 0 6|\
    ldc i 1|str i 0 5|ujp test|body: lod i 0 6|mst 0|lod i 0 5|cup 1 twice|add i|str i 0 6|lod i 0 5|inc i 1|str i 0 5|\
    test: lod i 0 5|ldc i 3|grt i|fjp body|lod i 0 6|out i|ldc c 10|out c|stp";

fn pair(name: &str, source: &str, listing: &str) -> Folder {
    Folder::with(name, source).and("mine.txt", listing.replace('|', "\n"))
}

/// The line and the message.
#[track_caller]
fn diff(name: &str, source: &str, listing: &str, options: &[&str]) -> (Option<u64>, String) {
    let run = pair(name, source, listing).keller(&[&["diff", "--json", name, "mine.txt"], options].concat());
    let answer: Value = run.stdout.parse().unwrap_or_else(|_| panic!("{run:?}"));
    assert_eq!(run.status, i32::from(!answer["line"].is_null()));
    (answer["line"].as_u64(), answer["message"].as_str().unwrap().to_owned())
}

#[test]
fn a_wrong_operand_is_told_with_its_scheme() {
    let (line, message) = diff("a.puf", SOURCE, &LISTING.replace("pushloc 4", "pushloc 3"), &["--cbv"]);
    assert_eq!(line, Some(18));
    assert_has(&message, &["`pushloc 3`", "`pushloc 4`", "codeV f ρ 6", "sd = 6", "f ↦ (L,2)", "faults"]);
}

#[test]
fn other_right_code_agrees() {
    assert_eq!(diff("a.puf", SOURCE, &LISTING.replace("loadc 42", "loadc 40|loadc 2|add"), &[]).0, None);
    assert_eq!(diff("a.pas", SUM, OTHER_SUM, &[]).0, None);
    let optimised = Folder::with("a.puf", SOURCE).keller(&["compile", "--opt", "closures,layout", "a.puf"]).output();
    assert_has(&diff("a.puf", SOURCE, &optimised, &[]).1, &["that of the schemes", "closures"]);
}

#[test]
fn a_slip_is_found_among_harmless_differences() {
    for (right, wrong, line) in [("add i", "sub i", 18), ("inc i 1", "inc i 2", 21), ("ldc i 0|", "ldc i 1|", 9)] {
        let (found, message) = diff("a.pas", SUM, &OTHER_SUM.replace(right, wrong), &[]);
        assert_eq!(found, Some(line), "{message}");
    }
}

#[test]
fn an_endless_listing_is_found() {
    let (line, message) = diff("a.pas", SUM, &OTHER_SUM.replace("inc i 1", "dec i 1").replace("add i", "sli i"), &[]);
    assert!(line.is_some(), "{message}");
}

#[test]
fn a_wrong_store_counts_even_if_nothing_prints_it() {
    let listing = "ssp 6|lda 0 5|ldc i 2|ldc i 3|add i|sto i|stp";
    let (line, message) = diff("a.pas", "var x: integer; begin x := 2 * 3 end.", listing, &[]);
    assert_eq!(line, Some(5));
    assert_has(&message, &["stores 5 instead of 6"]);
}

#[test]
fn a_wrong_label_is_told_by_lines() {
    let source = "if 1 < 2 then 3 else 4";
    let listing = "loadc 1|loadc 2|le|jumpz A|loadc 3|mkbasic|jump A|A: loadc 4|mkbasic|halt";
    assert_eq!(diff("a.puf", source, listing, &[]).0, Some(7));
}

#[test]
fn an_endless_source_is_undecided() {
    let folder = pair("a.pas", "begin while true do end.", "l: ujp l|stp");
    folder.keller(&["diff", "--max-steps", "1000", "a.pas", "mine.txt"]).fails(4, &["has not halted"]);
    folder.keller(&["diff", "mine.txt", "a.pas"]).fails(3, &["the source comes first"]);
}

fn slips(term: &[&str], listing: &str) -> Vec<u64> {
    let run = Folder::with("mine.txt", listing.replace('|', "\n"))
        .keller(&[&["diff", "--exact", "--json", "mine.txt"], term].concat());
    let answer: Value = run.stdout.parse().unwrap_or_else(|_| panic!("{run:?}"));
    answer["differences"].as_array().unwrap().iter().map(|slip| slip["line"].as_u64().unwrap()).collect()
}

#[test]
fn exact_counts_each_slip_once() {
    let term = ["--cbv", "--term", "a + a * a", "--rho", "a=(L,1)", "--sd", "1"];
    let right = "1 pushloc 0|2 getbasic|2 pushloc 1|3 getbasic|3 pushloc 2|4 getbasic|4 mul|3 add|2 mkbasic";
    assert_eq!(slips(&term, right), [0; 0]);
    // The distance is not raised in line 3, and all that follows builds on that.
    let carried = "1 pushloc 0|2 getbasic|1 pushloc 0|2 getbasic|2 pushloc 1|3 getbasic|3 mul|2 add|1 mkbasic";
    assert_eq!(slips(&term, carried), [3]);
    assert_eq!(slips(&term, &right.replace("mul", "sub").replace("|2 mkbasic", "")), [7, 8]);
}

#[test]
fn exact_lets_type_letters_be_left_out_but_not_be_wrong() {
    let term = ["--lang", "pascal", "--term", "x := y", "--rho", "x=(5,1), y=(6,2)"];
    assert_eq!(slips(&term, "lda 1 5|lda 0 6|ind|sto"), [0; 0]);
    assert_eq!(slips(&term, "lda 1 5|lda 0 6|ind r|sto"), [3]);
    assert_eq!(slips(&term, "lda 1 5|lod i 0 6|sto i"), [2]);
}

#[test]
fn against_opens_before_the_slip_with_the_names_of_the_source() {
    let folder = pair("a.pas", SUM, &OTHER_SUM.replace("add i", "sub i"));
    let commands = ["-x", "print i", "-x", "state", "-x", "break twice", "-x", "continue", "-x", "bt", "-x", "reload"];
    let output =
        folder.keller(&[&["debug", "--batch", "--against", "a.pas", "mine.txt"], &commands[..]].concat()).output();
    assert_has(&output, &["mine.txt:18", "i = 1", r#""instruction":"sub i""#, "in twice at a.pas:2", "reloaded"]);
}
