//! Each debugger command, on both machines.

use keller::Session;
use serde_json::{Value, json};

use crate::support::*;

#[test]
fn micro_walks_through_the_parts_and_back() {
    let mut session = open("square --break eval");
    session.run("continue; delete");
    let mut position_after = |command| {
        let step = session.step_after(command);
        let registers = &session.state()["registers"];
        json!({"step": step, "SP": registers["SP"], "FP": registers["FP"]})
    };
    assert_eq!(position_after("micro"), json!({"step": 8, "SP": 5, "FP": 5}));
    assert_eq!(position_after("micro"), json!({"step": 8, "SP": 6, "FP": 5}));
    assert_eq!(position_after("micro"), json!({"step": 9, "SP": 5, "FP": 5}));
    assert_eq!(position_after("reverse-micro 2"), json!({"step": 8, "SP": 5, "FP": 5}));
    assert_eq!(position_after("reverse-step"), json!({"step": 8, "SP": 2, "FP": -1}));
}

#[test]
fn micro_names_the_part_and_its_instruction() {
    assert_has(&open("undersupply --cbv --break targ").run("continue; micro"), &["wrap, a part of targ 3"]);
    assert_has(&open("oversupply --cbv --break return").run("continue; micro"), &["apply, a part of return 1"]);
    assert_has(&open("square --break update").run("continue; micro"), &["rewrite 1, a part of update"]);
}

#[test]
fn next_and_finish_go_through_calls_in_both_directions() {
    for (program, call) in [("square", "eval"), ("factorial --cbv", "apply"), ("recursion", "cup"), ("formal", "cupi")]
    {
        let mut session = open(program);
        let before = session.step_after(&format!("tbreak {call}; continue"));
        let after = session.step_after("next");
        assert!(after > before + 2, "{program}");
        assert_eq!(session.step_after("reverse-next"), before);
        assert_eq!(session.step_after("step 2; finish"), after);
        assert_eq!(session.step_after("reverse-step; reverse-finish"), before);
    }
}

#[test]
fn finish_leaves_the_selected_frame() {
    let mut session = open("nesting --break inner");
    assert_has(&session.run("continue; up 2; finish"), &["in nesting at"]);
}

/// The line and column at which `commands` leave the program `parameters`.
fn place_after(commands: &str) -> String {
    let answer = open("parameters").run(commands);
    let position = answer.lines().next().unwrap();
    position.rsplit_once("pas:").unwrap().1.to_owned()
}

#[test]
fn line_goes_by_statements() {
    assert_eq!(place_after("line"), "13:3");
    assert_eq!(place_after("line; line 2"), "14:3");
}

#[test]
fn line_goes_into_a_call_and_back_out() {
    assert_eq!(place_after("line 4"), "8:3");
    assert_eq!(place_after("line 4; reverse-line"), "14:3");
}

#[test]
fn until_goes_to_a_line() {
    assert_eq!(place_after("until 9"), "9:3");
}

/// A session at the third stop of a conditional breakpoint, and the steps of those stops.
fn three_stops() -> (Session, [u64; 3]) {
    let mut session = open("recursion");
    session.run("break fib if n = 1");
    let stops = std::array::from_fn(|_| session.step_after("continue"));
    (session, stops)
}

#[test]
fn a_conditional_breakpoint_stops_backwards_too() {
    let (mut session, stops) = three_stops();
    assert_eq!(session.step_after("continue; reverse-continue 2"), stops[1]);
}

#[test]
fn a_disabled_breakpoint_stops_nothing_until_it_is_enabled() {
    let (mut session, stops) = three_stops();
    assert_eq!(session.step_after("disable 1; reverse-continue"), 0);
    assert_eq!(session.step_after("enable 1; step 100000"), stops[0]);
}

#[test]
fn a_breakpoint_ends_a_counted_step_back() {
    let (mut session, stops) = three_stops();
    session.run(&format!("goto {}", stops[1] + 9));
    assert_eq!(session.step_after("reverse-step 1000"), stops[1]);
}

#[test]
fn a_temporary_breakpoint_stops_once() {
    let mut session = open("recursion");
    assert_has(&session.run("tbreak *4; continue; continue"), &["halted"]);
    assert_eq!(session.run("info breakpoints"), "no breakpoints");
}

const ADD: &str = "let add = fn x =>\n  x + 1\n\nin add 2";

#[test]
fn a_function_that_is_named_like_an_opcode_needs_a_flag() {
    let mut session = open_text("a.puf --cbv", ADD);
    assert_has(&session.run("break add"), &["-function add"]);
    assert_has(&session.run("delete; break -function add; continue"), &["targ 1"]);
}

#[test]
fn a_breakpoint_on_an_empty_line_stops_at_the_next_code() {
    assert_has(&open_text("a.puf --cbv", ADD).run("break 3; continue"), &["a.puf:4:4"]);
}

#[test]
fn a_breakpoint_takes_a_listings_label() {
    assert_has(&open("link").run("break show; continue"), &["in show at link.pcode:18"]);
}

#[test]
fn a_condition_that_cannot_be_computed_is_reported() {
    assert_has(&open("strict").run("break sum if n == 1; continue"), &["halted", "is not evaluated yet"]);
}

#[test]
fn a_watched_variable_stops_in_both_directions() {
    let mut session = open("parameters");
    assert_has(&session.run("watch b; continue 2"), &["in bump", "b = 21"]);
    assert_has(&session.run("continue; reverse-continue 2"), &["b = 20"]);
}

#[test]
fn a_watched_closure_stops_at_its_update() {
    assert_eq!(open("square --at 3").step_after("watch @1; continue"), 16);
}

#[test]
fn a_watched_field_stops_when_it_is_set() {
    assert_has(&open("list").run("break 15; continue; watch @2.next; continue"), &["@2.next = nil"]);
}

#[test]
fn a_watched_cell_stops_at_each_change() {
    assert_has(&open("distance").run("watch S[4]; continue 2"), &["S[4] = 4"]);
}

#[test]
fn a_watched_local_does_not_stop_for_a_later_frame() {
    // The frame's cells are used again once it has returned.
    assert_has(&open("dynamic").run("tbreak 13; continue; watch i if i > 9; continue"), &["halted"]);
}

#[test]
fn origin_leads_from_a_wrong_value_to_its_writer() {
    let mut session = open("distance");
    assert_has(&session.run("continue; origin"), &["pushloc 3", "writes S[7]"]);
    assert_has(&session.run("origin"), &["mark done"]);
}

#[test]
fn origin_finds_a_write_through_a_var_parameter() {
    assert_has(&open("parameters").run("continue; origin b"), &["in bump", "sto i"]);
}

#[test]
fn origin_finds_the_update_of_a_closure() {
    assert_has(&open("square").run("goto 23; origin a"), &["update"]);
}

#[test]
fn origin_says_when_nothing_has_written() {
    assert_eq!(open("square").run("origin S[3]"), "nothing has written S[3] so far");
}

fn print_puf(expression: &str) -> String {
    let program = "let k = 2; f = fn x, y => k * x; g = f 3; l = [g 1, 5]; p = (1, l) in case l of [] -> 0; h : t -> h";
    open_text("a.puf --break halt --opt globals", program).run(&format!("continue; print {expression}"))
}

#[test]
fn print_shows_the_arguments_that_a_function_already_has() {
    assert_has(&print_puf("g"), &["fn x, y => k * x; already has x = 3"]);
}

#[test]
fn print_shows_a_list_as_far_as_it_is_evaluated() {
    assert_has(&print_puf("l"), &["l = 6 : <@"]);
}

#[test]
fn print_shows_a_waiting_closure_by_its_text() {
    assert_has(&print_puf("p"), &["waiting: (1, l)"]);
}

#[test]
fn print_computes_with_fields_and_registers() {
    assert_eq!(print_puf("l.head * 2 == 12 and not SP < 0"), "l.head * 2 == 12 and not SP < 0 = true");
}

#[test]
fn print_shows_what_a_function_captures() {
    assert_has(&open("closure --cbv --break apply").run("continue; print f"), &["fn b => a + b; captures a = 17"]);
}

fn print_pascal(expression: &str) -> String {
    let program = "type e = (red, green); r = record c: e; s: array [1..2] of char; n: ^r end; var a: array [e, 1..2] of r; \
        begin with a[green, 2] do begin c := green; s := 'hi'; new(n); n^.n := nil; write(0) end end.";
    open_text("t.pas --break out", program).run(&format!("continue; print {expression}"))
}

#[test]
fn print_shows_a_record_by_its_fields_types() {
    assert_eq!(print_pascal("A[green, 2]"), "A[green, 2] = (c: green, s: 'hi', n: @0)");
}

#[test]
fn print_follows_a_pointer() {
    assert_eq!(print_pascal("n"), "n = @0 → (c: ?, s: (?, ?), n: nil)");
}

#[test]
fn print_compares_characters() {
    assert_eq!(print_pascal("s[1] = 'h'"), "s[1] = 'h' = true");
}

#[test]
fn print_shows_an_array_through_its_descriptor() {
    assert_eq!(open("descriptor --break 8").run("continue; print v"), "v = (0, 6, 7)");
}

#[test]
fn print_shows_a_formal_procedures_static_predecessor() {
    let answer = open("formal --break cupi").run("continue; print h");
    assert_has(&answer, &["tick, whose static predecessor is count at 5"]);
}

#[test]
fn the_two_chains_and_trees() {
    let mut session = open("binding --break show");
    session.run("continue");
    let answers =
        ["backtrace", "chain", "where x", "tree", "why", "info locals", "up", "print x", "down 9", "info registers"];
    insta::assert_snapshot!(answers.map(|command| format!(":{command}\n{}\n", session.run(command))).concat());
}

#[test]
fn tree_shows_the_calls_that_have_returned() {
    assert_has(&open("recursion").run("continue; tree"), &["recursion ◀\n  ╰ fib\n    ├ fib"]);
}

#[test]
fn the_tree_of_a_long_run_shows_the_live_calls() {
    assert_has(&open("loop --cbv --break eq").run("continue 1000; tree"), &["live calls", "count ◀"]);
}

#[test]
fn input_is_replayed_and_output_rewinds() {
    let mut arguments = vec!["input", "--batch"];
    for command in ["continue", "reverse-step 3", "state", "restart", "continue", "state"] {
        arguments.extend(["-x", command]);
    }
    let transcript = Folder::new().keller_with_input(&arguments, "12 18").output();
    let states: Vec<Value> = transcript.lines().filter_map(|line| line.parse().ok()).collect();
    assert_eq!(states[0]["output"], "Two numbers: gcd 6");
    assert_eq!(states[1]["output"], "Two numbers: gcd 6\n");
}

#[test]
fn a_mistake_gets_a_message_and_changes_nothing() {
    let mistakes = [
        ("stpe", "did you mean `step`?"),
        ("step many", "whole number"),
        ("goto", "`goto N`"),
        ("break fob", "did you mean `fib`?"),
        ("break *9999", "no address"),
        ("break 99", "no code"),
        ("break fib if m > 1", "`m` is not in scope"),
        ("print n +", "expected a number"),
        ("print n[1]", "no array"),
        ("print n / 0", "cannot be computed"),
        ("watch 1 + 2", "needs a variable"),
        ("delete 7", "no breakpoint 7"),
        ("info cows", "registers"),
        ("where nothing", "not in scope"),
        ("export png a", "dot|svg"),
        ("set cbv", "only a PuF program"),
    ];
    let mut session = open("recursion --at 20 --break retf");
    let state = session.state();
    let breakpoints = session.run("info breakpoints");
    for (command, message) in mistakes {
        assert_has(&session.execute(command).unwrap_err().to_string(), &[message]);
        assert_eq!(session.state(), state);
        assert_eq!(session.run("info breakpoints"), breakpoints);
    }
}

#[test]
fn the_step_limit_holds_in_the_debugger() {
    let mut session = open("loop --max-steps 50");
    for command in ["continue", "goto 99", "next 99", "finish", "micro 999"] {
        assert_eq!(session.step_after(command), 50, "{command}");
        assert_eq!(session.state()["status"], "limit", "{command}");
    }
}

#[test]
fn conditions_compare_references_by_identity() {
    let mut session = open("square");
    assert_eq!(session.step_after("break eval if S[SP] == @3; continue"), 8);
    assert_has(&session.run("print a == b"), &["= false"]);
    assert_has(&session.run("print b == S[SP]"), &["= true"]);
}

#[test]
fn equal_values_are_two_objects_but_equal_cells() {
    let mut session = open_text("a.puf --cbv", "(1, 1)");
    assert_has(&session.run("goto 4; print @0 == @1"), &["= false"]);
    assert_has(&session.run("print S[0] == S[1]"), &["= true"]);
}

#[test]
fn pascal_frames_show_results_and_var_parameters() {
    let program =
        "var x: integer; function f(var n: integer): integer;\nbegin f := 7;\nn := 1 end;\nbegin x := f(x) end.";
    let mut session = open_text("t.pas", program);
    assert_has(&session.run("break 3; continue; print f"), &["f = 7"]);
    assert_has(&session.run("backtrace"), &["var n → x"]);
}

#[test]
fn a_watched_array_stops_at_each_change_of_any_element() {
    let program = "var a: array [1..100] of integer; i: integer; begin for i := 1 to 100 do a[i] := 0;\na[99] := 0; a[40] := 1 end.";
    let mut session = open_text("t.pas", program);
    assert_has(&session.run("until 2; watch a; continue"), &["watchpoint 1"]);
    assert_has(&session.run("print a[40]"), &["a[40] = 1"]);
}

#[test]
fn a_counted_line_motion_is_that_many_single_ones() {
    let stops = ["reverse-line 3", "reverse-line; reverse-line; reverse-line"]
        .map(|motion| open("recursion").step_after(&format!("goto 150; {motion}")));
    assert_eq!(stops[0], stops[1]);
}

#[test]
fn origin_finds_a_write_inside_a_half_done_instruction() {
    let mut session = open("square");
    assert_has(&session.run("goto 8; micro 2; origin S[SP]"), &["pushloc 3", "writes S[6]"]);
    assert_eq!(session.state()["registers"]["SP"], 5);
}

#[test]
fn a_breakpoints_file_is_named_whole() {
    let folder = Folder::with("a.puf", "#include mylib.puf\n#include lib.puf\nmain = mine 1 + theirs 2;")
        .and("mylib.puf", "mine x = x;")
        .and("lib.puf", "theirs x = x;");
    let mut session = Session::open(&[folder.path("a.puf").to_str().unwrap(), "--cbv"]).unwrap();
    session.run("break lib.puf:1");
    let stops = std::iter::repeat_with(|| session.run("continue")).take_while(|stop| !stop.contains("halted"));
    let stops: String = stops.collect();
    assert_has(&stops, &["lib.puf:1"]);
    assert!(!stops.contains("mylib.puf"), "{stops}");
}

#[test]
fn the_end_of_a_files_name_names_no_file() {
    let folder = Folder::with("a.puf", "#include mylib.puf\nmain = mine 1;").and("mylib.puf", "mine x = x;");
    folder.keller(&["debug", "a.puf", "--batch", "-x", "break lib.puf:1"]).fails(2, &["lib.puf:1"]);
}

/// Where a breakpoint on `write(2)` stops once the file holds `edited`.
fn stop_after_edit(edited: &str) -> Value {
    let folder = Folder::with("t.pas", "begin\nwrite(1);\nwrite(2);\nwrite(3)\nend.");
    let mut session = Session::open(&[folder.path("t.pas").to_str().unwrap(), "--break", "3"]).unwrap();
    std::fs::write(folder.path("t.pas"), edited).unwrap();
    session.run("reload; continue");
    session.state()["line"].clone()
}

#[test]
fn a_breakpoint_follows_its_line_down() {
    assert_eq!(stop_after_edit("begin\nwrite(8);\nwrite(9);\nwrite(1);\nwrite(2);\nwrite(3)\nend."), 5);
}

#[test]
fn a_breakpoint_follows_its_line_up() {
    assert_eq!(stop_after_edit("begin\nwrite(2);\nwrite(3)\nend."), 2);
}

#[test]
fn a_breakpoint_stays_on_a_line_that_was_changed() {
    assert_eq!(stop_after_edit("begin\nwrite(1);\nwrite(22);\nwrite(3)\nend."), 3);
}
