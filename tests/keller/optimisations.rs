//! What each optimisation does to the code, and that the code stays debuggable.

use crate::support::*;

fn optimised(optimisations: &str, program: &str) -> String {
    code("a.puf", program, &["--opt", optimisations])
}

#[test]
fn closures_puts_an_alias_behind_what_it_names() {
    assert_eq!(
        optimised("closures", "letrec a = b; b = 7 in a"),
        "alloc 2; loadc 7; mkbasic; rewrite 1; pushloc 0; rewrite 2; pushloc 1; eval; slide 2; halt"
    );
}

#[test]
fn closures_makes_none_for_tuples_lists_and_functions() {
    assert!(!optimised("closures", "let p = (1, [2]); f = fn x => x in f p").contains("mkclos"));
}

#[test]
fn closures_keeps_the_one_for_an_alias_of_itself() {
    assert!(optimised("closures", "letrec undefined = undefined in 1").contains("mkclos"));
}

#[test]
fn closures_keeps_an_alias_sharing_its_value() {
    let doubling = "letrec f = fn n => if n then letrec a = b; b = f (n - 1) in a + b else 1 in f 40";
    assert_eq!(
        run("a.puf", doubling, &["--opt", "closures", "--max-steps", "9000"]).output(),
        format!("{}\n", 1u64 << 40)
    );
}

fn closures_despite_strict(program: &str) -> usize {
    optimised("closures,strict", program).matches("mkclos").count()
}

#[test]
fn strict_reaches_a_fixpoint_over_mutual_recursion() {
    let program = "f a n = if n then g (a + 1) (n - 1) else a; g a n = f (a * 2) n; main = f (1 + 1) 3;";
    assert_eq!(closures_despite_strict(program), 0);
}

#[test]
fn strict_leaves_an_argument_that_one_branch_does_not_need() {
    let program =
        "f a n = if n then g (a + 1) (n - 1) else a; g a n = if n then f (a * 2) n else 0; main = f (1 / 0) 1;";
    assert_eq!(closures_despite_strict(program), 3);
}

#[test]
fn strict_leaves_the_argument_of_a_partial_application() {
    assert_eq!(closures_despite_strict("let f = fn x, y => x + y in f (1 / 0)"), 1);
}

#[test]
fn strict_leaves_a_variable_that_is_not_used() {
    assert_eq!(closures_despite_strict("let x = 1 + 1; y = x * x; z = 1 / 0 in y"), 1);
}

#[test]
fn globals_stay_on_the_stack_for_a_lazy_result() {
    let program = "let a = 5 in letrec f = fn x => x + a in [f 1]";
    assert_has(&optimised("globals", program), &["pushabs 0", "pushabs 1"]);
    assert!(!optimised("globals", program).contains("pushglob"));
    assert_eq!(run("a.puf", program, &["--opt", "globals"]).output(), "[6]\n");
}

#[test]
fn share_reuses_the_current_vector() {
    assert_has(&optimised("share", "let a = 1 in fn f => f (a + 1)"), &["copyglob; mkclos"]);
}

#[test]
fn share_keeps_a_common_vector_on_the_stack() {
    assert_has(
        &optimised("share", "fn f, x, y => f (x + 1) (y + 1)"),
        &["pushloc 1; pushloc 3; mkvec 2; mark", "pushloc 3; mkclos", "apply; slide 1"],
    );
}

#[test]
fn a_shared_vector_keeps_garbage_alive() {
    let live_cells = |options| {
        let mut session = open(options);
        session.run("break use; continue");
        let state = session.state();
        let objects = state["heap"].as_array().unwrap();
        objects.iter().filter(|object| object["tag"] == "Cons" && object["live"] == true).count()
    };
    assert_eq!(live_cells("leak"), 0);
    assert_eq!(live_cells("leak --opt share"), 12);
}

#[test]
fn last_calls_run_in_constant_stack() {
    keller(&["run", "--store", "100", "--cbv", "loop"]).fails(1, &["stack overflow"]);
    assert_eq!(keller(&["run", "--store", "100", "--cbv", "--opt", "last-call", "loop"]).output(), "0\n");
}

#[test]
fn a_last_call_moves_its_arguments_over_the_locals() {
    assert_has(&optimised("last-call", "fn f, x => let y = x in f y y"), &["move 3 3; apply"]);
}

#[test]
fn layout_gives_the_lectures_listing() {
    assert_eq!(
        optimised("closures,layout", "let a = 17; f = fn b => a + b in f 42"),
        "loadc 17; mkbasic; pushloc 0; mkvec 1; mkfunval 13; mark 11; loadc 42; mkbasic; pushloc 4; eval; apply; slide 2; halt; \
         targ 1; pushglob 0; eval; getbasic; pushloc 1; eval; getbasic; add; mkbasic; return 1"
    );
}

#[test]
fn names_and_frames_stay_right() {
    let mut session = open("strict -O");
    session.run("break sum if n == 1; continue");
    assert_eq!(session.run("print acc"), "acc = 9");
    assert_has(&session.run("print sum"), &["fn acc, n =>"]);
    assert_eq!(session.run("backtrace").lines().count(), 2);
}

#[test]
fn why_names_the_optimisation() {
    let mut session = open("strict -O");
    session.run("break sum if n == 1; continue");
    assert_has(&session.run("why move"), &["--opt last-call"]);
    assert_has(&session.run("why add"), &["--opt strict"]);
    assert_has(&session.run("why pushabs"), &["--opt globals", "sum ↦ (A,0)"]);
}

#[test]
fn statistics_show_what_was_saved() {
    assert_has(
        &keller(&["run", "--stats", "-O", "strict"]).stderr,
        &["(188 without optimisation: 64 saved)", "(36 without optimisation: 22 saved)"],
    );
}

#[test]
fn a_switch_compares_the_run_with_the_one_before() {
    assert_has(&open("strict").run("set strict"), &["by need, strict: the run has", "and had 188"]);
}
