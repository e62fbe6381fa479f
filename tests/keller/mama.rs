//! PuF, the plain schemes, and the MaMa's instructions and faults.

use serde_json::Value;

use crate::support::*;

/// `NAME.cbn` and `NAME.cbv` hold the listings with their stack distances.
#[test]
fn the_schemes_give_the_lectures_listings() {
    for file in files("tests/programs", &["cbn", "cbv"]) {
        let strategy = format!("--{}", file.extension().unwrap().display());
        let json: Value = keller(&["compile", "--json", &strategy, file.with_extension("puf").to_str().unwrap()])
            .output()
            .parse()
            .unwrap();
        let rows = json["code"]
            .as_array()
            .unwrap()
            .iter()
            .map(|row| format!("{} {}\n", row["sd"], row["text"].as_str().unwrap()));
        assert_eq!(rows.collect::<String>(), std::fs::read_to_string(&file).unwrap(), "{}", file.display());
    }
}

#[track_caller]
fn assert_result(program: &str, result: &str) {
    for strategy in ["--cbn", "--cbv"] {
        assert_eq!(run("a.puf", program, &[strategy]).output().trim(), result, "{program}");
    }
}

#[test]
fn the_three_spellings_are_one_language() {
    assert_result("letrec f = fn x, y => case x of [] -> y; h : t -> f t (h + y) in f (1 : 2 : []) 0", "3");
    assert_result("f x y = case x of [] -> y; h : t -> f t (h + y); main = let z = 0; in f [1, 2] z;", "3");
    assert_result("let rec f = fun x y -> match x with | h :: t -> f t (h + y) | [] -> y in f [1; 2] 0", "3");
}

#[test]
fn typeset_signs_are_read() {
    assert_result("letrec f = fn x ⇒ if x ≤ 1 then 1 else x × f (x − 1) in\u{a0}f 3 ≠ 5", "1");
}

#[test]
fn operators_bind_and_round_as_usual() {
    assert_result(
        "(1 + 2 * 3 - 4, -7 / 2, -7 mod 2, 1 < 2 == 1, not 0 && 0 || 1, # 1 (4, 5), neg 2)",
        "(3, -3, -1, 1, 1, 5, -2)",
    );
}

#[test]
fn an_if_can_be_an_operand() {
    assert_result("1 + if 0 then 2 else 3 * 4", "13");
}

#[test]
fn let_takes_tuples_apart_and_binds_in_order() {
    assert_result("let (a, b) = (1, 2); a = a + b; Cons' = a in [Cons', b]", "[3, 2]");
}

#[test]
fn a_program_can_define_the_word_operators() {
    assert_result("and a b = a * b; not x = 1 - x; main = and 1 (not 0)", "1");
}

#[test]
fn comments_come_in_three_styles() {
    assert_result("/* a */ (* b *) 1 // c", "1");
}

#[test]
fn every_kind_of_value_is_printed() {
    assert_result("((), [], [[1]], fn x => x)", "((), [], [[1]], <function>)");
}

#[test]
fn by_value_binds_definitions_in_order_of_dependency() {
    assert_eq!(run("a.puf", "main = f 1 + b; b = c * 2; f x = x + c; c = 10;", &["--cbv"]).output(), "31\n");
}

#[test]
fn includes_are_found_only_in_the_folders_given() {
    let folder = Folder::with("a.puf", "#include lib.puf\n#include \"lib.puf\"\nk = 2; main = twice k;")
        .and("lib/lib.puf", "k = 1;\ntwice x = 2 * x;");
    assert_eq!(folder.keller(&["run", "-I", "lib", "a.puf"]).output(), "4\n");
    folder.keller(&["run", "a.puf"]).fails(3, &["a.puf:1:1", "cannot include `lib.puf`"]);
}

#[test]
fn a_fault_names_the_included_file() {
    Folder::with("a.puf", "#include b.puf\nmain = f 0;")
        .and("b.puf", "\nf x = 1 / x;")
        .keller(&["run", "a.puf"])
        .fails(1, &["b.puf:2:7"]);
}

#[test]
fn a_file_cannot_include_itself() {
    Folder::with("a.puf", "#include b.puf\nmain = 1;")
        .and("b.puf", "#include ./a.puf")
        .keller(&["run", "a.puf"])
        .fails(3, &["include itself"]);
}

#[test]
fn compile_errors_point_at_the_place() {
    let programs = [
        "1 + (2 *\n  (3 + ))",
        "let total = 1\nin totl + 1",
        "let f = fn n => f n in f 1",
        "if 1 then 2",
        "fn x, x => x",
        "case [] of [] -> 1",
        "f x = x;",
        "1 ? 2",
        "1 +\n/* 2",
        "99999999999999999999",
    ];
    let messages = programs.map(|program| {
        let outcome = run("a.puf", program, &[]);
        assert_eq!(outcome.status, 3, "{program}");
        outcome.stderr
    });
    insta::assert_snapshot!(messages.join("\n"));
}

#[test]
fn parts_and_rare_instructions_work_on_their_own() {
    let listings = [
        ("loadc 1; loadc 2; loadc 3; mkbasic; loadc 4; mkbasic; slide 2 2; mkvec 2; get 1", "4"),
        ("loadc 5; loadc 0; xor; loadc 9; pop; loadc 2; lt; loadc 0; ge", "1"),
        ("mkvec 0; mkclos A; mark B; pushloc 3; apply0; B: rewrite 1; halt; A: loadc 7; mkbasic; popenv", "7"),
        ("mark B; nil; mkvec0; wrap A; popenv; A: halt; B: halt", "<function>"),
        ("copyglob; mkclos A; eval; halt; A: nil; update", "[]"),
        ("mkvec 0; mkclos A; pushloc 0; eval; pop; eval; halt; A: loadc 3; mkbasic; return 0", "3"),
        ("Generated code:\nloadc 8", "8"),
        ("Output:\n0 LOADC 3 <!-- x -->\n/* 9 */ jump 3\nneg\n_0:mkbasic", "3"),
    ];
    for (listing, result) in listings {
        assert_eq!(run("a.mama", listing, &[]).output().trim(), result, "{listing}");
    }
}

/// Listings with their faults' messages.
const FAULTS: &[(&str, &str)] = &[
    ("loadc 1; mkbasic; apply", "apply wanted a function, but found the B-object @0 (1)"),
    ("mkvec 0; mkclos 0; getbasic", "an eval is missing"),
    ("loadc 1; mkbasic; loadc 1; add", "a getbasic is missing"),
    ("loadc 1; mkvec 1", "a mkbasic is missing"),
    ("loadc 1; add", "stack underflow: add wanted 2 cells, but found 1"),
    ("loadc 1; loadc 0; mod", "division by zero"),
    ("loadc -9223372036854775808; neg", "overflow"),
    ("loadc -9223372036854775808; loadc -1; div", "overflow"),
    ("pushglob 0", "wanted a global vector"),
    ("mkvec 0; get 0", "get wanted item 0, but found the vector @0 of 0 items"),
    ("nil; mkvec 1; getvec 2", "wanted a vector of 2 items"),
    ("mkvec 0; tlist 0", "wanted a list"),
    ("nil; mkclos 0", "wanted a vector"),
    ("nil; apply0", "wanted a closure"),
    ("nil; update", "wanted a frame"),
    ("mark 0; return 1", "wanted 2 cells above FP, but found 0"),
    ("mark 0; pop; popenv", "SP below FP"),
    ("mark 0; nil; nil; nil; return 1", "its result is applied to the rest"),
    ("mark 0; nil; slide 1; nil; popenv", "wanted the return address in S[2]"),
    ("alloc 1; eval", "dummy"),
    ("A: nil; jump A", "stack overflow"),
    ("nil; A: nil; cons; jump A", "heap overflow"),
];

#[test]
fn each_fault_says_what_was_wanted_and_found() {
    for (listing, message) in FAULTS {
        run("a.mama", listing, &["--store", "500"]).fails(1, &["a.mama:1:", message]);
    }
}

#[test]
fn the_debugger_rests_before_a_fault_with_nothing_changed() {
    for (listing, _) in FAULTS {
        let mut session = open_text("a.mama --store 500", listing);
        let step = session.step_after("continue");
        let mut at_fault = session.state();
        at_fault["status"] = "paused".into();
        at_fault["fault"] = Value::Null;
        let before = open_text(&format!("a.mama --store 500 --at {step}"), listing).state();
        assert_eq!(at_fault, before, "{listing}");
    }
}

#[test]
fn a_closure_that_needs_itself_is_named() {
    run("a.puf", "letrec x = x + 1 in x", &[]).fails(1, &["x = x + 1", "depends on itself"]);
}

#[test]
fn a_dummy_is_named_by_its_variable() {
    run("a.puf", "letrec loop = loop + 1 in loop", &["--cbv"]).fails(1, &["the dummy for loop"]);
}

#[test]
fn a_fault_inside_the_result_says_so() {
    run("a.puf", "[1, 1 / 0]", &[]).fails(1, &["a.puf:1:5", "while the result was evaluated"]);
}

const COUNTDOWN: &str = "letrec keep = 7; count = fn n => if n == 0 then keep else count (n - 1) in count 30000";

#[test]
fn the_heap_is_collected() {
    assert_eq!(run("a.puf", COUNTDOWN, &["--cbv", "--opt", "last-call", "--store", "40"]).output(), "7\n");
}

#[test]
fn an_objects_number_outlasts_collections() {
    let mut session = open_text("a.puf --cbv --opt last-call", COUNTDOWN);
    session.run("break count if n == 1; continue");
    assert_eq!(session.run("print @0"), "@0 = 7");
    assert_eq!(session.run("print @50"), "@50 = <@50 has been collected>");
}

#[test]
fn an_endless_result_is_cut() {
    let outcome = run("a.puf", "letrec ones = 1 : ones in ones", &[]);
    assert!(outcome.stdout.starts_with("[1, 1, "));
    assert!(outcome.stdout.ends_with(", ...]\n"));
    assert_has(&outcome.stderr, &["100,000"]);
}

#[test]
fn the_step_limit_holds_inside_the_result() {
    run("a.puf", "letrec f = fn x => f x in [f 1]", &["--max-steps", "1000"]).fails(4, &["evaluating its result"]);
}

#[test]
fn a_forgotten_semicolon_between_definitions_is_suspected() {
    for program in ["f x = x\nmain = f 1;", "f x = x\ng y = y;\nmain = g 1;"] {
        run("a.puf", program, &[]).fails(3, &["a `;` may be missing behind `x` at a.puf:1:7"]);
    }
}

#[test]
fn the_tail_of_a_list_literal_reads_as_a_list() {
    let mut session = open_text("a.puf", "let xs = [1, 2, 3] in case xs of [] -> 0; h : t -> h");
    assert_has(&session.run("break tlist; continue; print xs"), &["C [2, 3]>"]);
}

#[test]
fn a_copied_dummy_in_a_result_is_blamed_on_its_rewrite() {
    let outcome = run("a.puf", "letrec p = q; q = 5 in p", &["--cbv"]);
    assert!(!outcome.stderr.split(|next: char| !next.is_alphabetic()).any(|word| word == "eval"), "{}", outcome.stderr);
    outcome.fails(1, &["the dummy for q", "written in step 3 by `rewrite 2`"]);
}
