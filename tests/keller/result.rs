//! The steps behind `halt`, which evaluate a lazy result while it is printed.

use crate::support::*;

const HALT: u64 = 95;

#[test]
fn a_breakpoint_stops_inside_the_result() {
    assert_has(&open("fibs").run("break zipWith; continue"), &["breakpoint 1: zipWith", "printing the result"]);
}

#[test]
fn json_gives_the_step_of_halt_once_all_is_printed() {
    let mut session = open("fibs");
    assert_eq!(session.step_after("continue"), HALT);
    assert_eq!(session.state()["result"], "[0, 1, 1, 2, 3, 5, 8, 13]");
    let last = HALT + session.state()["result_steps"].as_u64().unwrap();
    assert_eq!(session.step_after("reverse-step"), last - 1);
}

#[test]
fn the_printed_part_rewinds() {
    let mut session = open("fibs");
    session.run("continue; goto 500");
    assert_has(&pane(&mut session, LARGE, "Step"), &["printed so far: [0, 1, 1, 2, ...]"]);
}

#[test]
fn a_result_without_closures_takes_no_steps() {
    let mut session = open_text("a.puf --cbv", "[1, 2]");
    session.run("continue");
    assert_eq!(session.state()["result_steps"], 0);
}

#[test]
fn origin_leads_on_from_a_fault_inside_the_result() {
    let mut session = scene("late.puf");
    assert_eq!(session.run("continue; print x"), "x = 0");
    assert_has(&session.run("origin"), &["getbasic"]);
}

#[test]
fn next_runs_through_a_closure_of_the_result() {
    let mut session = open("fibs");
    assert_has(&session.run("goto 96"), &["eval"]);
    assert_has(&session.run("next"), &["print  prints `0`"]);
}

#[test]
fn top_level_names_print_inside_a_function() {
    assert_has(&open("quicksort").run("break less; continue; print input"), &["input = <@45 C 5> : "]);
}

#[test]
fn top_level_names_print_after_they_have_left_the_stack() {
    assert_has(&open("fibs").run("goto 900; print fibs"), &["fibs = 0 : 1 : 1 : 2"]);
}

#[test]
fn a_trace_ends_at_halt_unless_it_is_asked_for_more() {
    let rows = |options: &[&str]| keller(&[&["trace", "fibs"], options].concat()).output().lines().count() as u64 - 1;
    assert_eq!(rows(&[]), HALT);
    assert_eq!(rows(&["--to", "200"]), 200);
}

#[test]
fn only_the_main_program_is_called_main() {
    let mut session = open("quicksort --at 607");
    let frames = session.state()["frames"].as_array().unwrap().clone();
    assert_eq!([&frames[0]["name"], &frames[1]["name"]], ["main", "closure main"]);
}
