//! `check`, `diff` and the exercises, for the CMa and C.

use keller::Session;

use crate::support::*;

/// keller's listing of a program, without the line that says whose it is.
fn foreign(program: &str) -> String {
    keller(&["compile", program]).output().split_once('\n').unwrap().1.to_owned()
}

/// That of a built-in program, with the first `right` replaced by `wrong`.
fn slipped(program: &str, right: &str, wrong: &str) -> Folder {
    let listing = foreign(program);
    assert_has(&listing, &[right]);
    Folder::with("a.cma", listing.replacen(right, wrong, 1))
}

#[track_caller]
fn assert_reported(run: Run, parts: &[&str]) {
    assert_eq!(run.status, 1, "{run:?}");
    assert_has(&(run.stdout + &run.stderr), parts);
}

#[test]
fn compiled_code_has_no_finding() {
    for file in files("programs", &["c"]).into_iter().chain(files("tests/programs", &["c"])) {
        let checked = Folder::with("a.cma", foreign(file.to_str().unwrap())).keller(&["check", "a.cma"]);
        assert_eq!(checked.status, 0, "{}: {checked:?}", file.display());
    }
}

#[test]
fn sound_listings_of_the_other_conventions_have_no_finding() {
    let book = "enter 5; loadc 4; loadc 30; mark; loadc f; call; halt
        f: enter 2; loadr -3; loadr -4; sub; storer -4; return 4";
    let old = "enter 7; mark; loadc 30; loadc 4; loadc f; call 2; halt
        f: enter 2; alloc 0; loadr 1; loadr 2; sub; storer -3; return";
    for listing in [book, old] {
        Folder::with("a.cma", listing).keller(&["check", "a.cma"]).output();
    }
}

macro_rules! slips {
    ($($name:ident: $program:literal, $right:literal => $wrong:literal, $parts:expr;)*) => {$(
        #[test]
        fn $name() {
            assert_reported(slipped($program, $right, $wrong).keller(&["check", "a.cma"]), &$parts);
        }
    )*};
}

slips! {
    a_call_needs_its_mark: "fac", "sub\n       mark" => "sub", ["error", "no `mark`"];
    a_lost_operator_leaves_a_cell: "fac", "       mul\n" => "", ["1 cell on the stack that nothing has used"];
    a_slide_must_fit_the_parameters: "compare", "slide 2" => "slide 1", ["should probably be `slide 2`"];
    a_link_is_no_parameter: "fac", "loadr -3" => "loadr -2", ["a link of the frame", "should probably be `loadr -3`"];
    a_local_must_be_allocated: "reverse", "storer 2" => "storer 3", ["FP+3", "2 cells of variables"];
    a_function_is_not_jumped_to: "fac", "jumpz A" => "jumpz _main", ["start of a function"];
    enter_must_cover_the_stack: "fac", "enter 5" => "enter 3", ["warning", "needs 5 cells"];
    the_program_must_halt: "fac", "       halt\n" => "", ["without `halt`"];
}

#[test]
fn a_loop_must_keep_the_stack_level() {
    let listing = Folder::with("a.cma", "loadc 3\nA: dup\ndup\njumpz B\njump A\nB: halt");
    assert_reported(listing.keller(&["check", "a.cma"]), &["each round of this loop leaves 1 cell"]);
}

#[test]
fn the_old_convention_must_count_its_arguments() {
    let listing =
        Folder::with("a.cma", "mark; loadc 30; loadc 4; loadc f; call 1; halt\nf: loadr 2; storer -3; return");
    assert_reported(listing.keller(&["check", "a.cma"]), &["take 2 cells, and not 1", "`call 2`"]);
}

#[test]
fn a_listing_agrees_with_its_source_without_abbreviations() {
    let folder = slipped("search", "storer 1 ", "loadrc 1\nstore ");
    assert_has(&folder.keller(&["diff", "search", "a.cma"]).output(), &["the code is that of the schemes"]);
}

#[test]
fn a_wrong_result_is_traced_to_its_line() {
    let compared = slipped("fac", "mul", "add").keller(&["diff", "fac", "a.cma"]);
    assert_reported(compared, &["a.cma:25", "`add` where the scheme gives `mul`", "x ↦ (L,-3)"]);
}

#[test]
fn a_listing_borrows_the_names_of_frames_and_cells() {
    let folder = Folder::with("a.cma", foreign("reverse"));
    let mut session = Session::open(&["--against", "reverse", folder.path("a.cma").to_str().unwrap()]).unwrap();
    assert_has(&session.run("goto 0; break 22; continue; backtrace"), &["reversed (p = @4)"]);
}

fn term(text: &str, options: &[&str]) -> Run {
    keller(&[&["compile", "--lang", "c", "--term", text], options].concat())
}

/// The instructions of a listing, parted by `; `.
fn instructions(listing: Run) -> String {
    let words = |line: &str| line.split("//").next().unwrap().split_whitespace().collect::<Vec<_>>().join(" ");
    listing.output().lines().skip(1).map(words).collect::<Vec<_>>().join("; ")
}

#[test]
fn an_open_expression_keeps_its_value() {
    assert_eq!(instructions(term("x = y + 1", &["--rho", "x=(G,4), y=(L,1)"])), "loadr 1; loadc 1; add; storea 4");
}

#[test]
fn an_open_statement_pops_it() {
    assert_eq!(instructions(term("if (x) x = 1;", &["--rho", "x=7"])), "loada 7; jumpz A; loadc 1; storea 7; pop; A:");
}

#[test]
fn rho_gives_types() {
    let rho = "i=1, pt=3: struct t { int a[7]; struct t *b; } *";
    let code = instructions(term("pt->b->a[i]", &["--scheme", "codeL", "--rho", rho]));
    assert_eq!(code, "loada 3; loadc 7; add; load; loadc 0; add; loada 1; loadc 1; mul; add");
}

#[test]
fn an_open_term_may_define_a_function() {
    let code = instructions(term("int f(int x) { return x * k; }", &["--rho", "k=2"]));
    assert_eq!(code, "_f: enter 2; loadr -3; loada 2; mul; storer -3; return; return");
}

#[test]
fn rho_needs_addresses_of_c() {
    term("x", &["--rho", "x=(5,1)"]).fails(3, &["(G,4)"]);
}

#[test]
fn a_call_translated_by_hand_is_marked() {
    let answer = Folder::with("a.cma", "loadr 1\nloadc 1\nmark\nloadc _f\ncall\nslide 1\n_f:");
    let rho = "y=(L,1), f=_f: int (int, int)";
    answer.keller(&["diff", "--exact", "--lang", "c", "--term", "f(1, y)", "--rho", rho, "a.cma"]).output();
}

#[test]
fn environments_list_each_frame() {
    let sheet = keller(&["compile", "--environments", "switch"]).output();
    assert_has(&sheet, &["p ↦ (L,-4)", "-4..-3", "struct point", "as `enter 3` says"]);
}

#[test]
fn the_quiz_asks_for_offsets() {
    let quiz = Folder::new().keller_with_input(&["quiz", "fac"], "?\n".repeat(10)).output();
    assert_has(&quiz, &["`loadr ?`", "The answer is -3"]);
}

#[test]
fn a_global_must_be_allocated() {
    let listing = Folder::with("a.cma", "alloc 2; mark; loadc f; call; slide 1; halt\nf: loada 2; storer -3; return");
    assert_reported(listing.keller(&["check", "a.cma"]), &["the globals end at S[1]"]);
}
