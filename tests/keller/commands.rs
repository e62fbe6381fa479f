//! Each debugger command, on both machines.

use serde_json::json;

use crate::support::*;

#[test]
fn micro_walks_through_the_parts_and_back() {
    let mut session = open("square --break eval");
    session.run("continue; delete");
    let registers = ["micro", "micro", "micro", "reverse-micro 2", "reverse-step"].map(|command| {
        let step = session.step_after(command);
        json!([step, session.state()["registers"]["SP"], session.state()["registers"]["FP"]])
    });
    assert_eq!(registers, [json!([8, 5, 5]), json!([8, 6, 5]), json!([9, 5, 5]), json!([8, 5, 5]), json!([8, 2, -1])]);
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
    let mut session = open("nesting --break inner");
    assert_has(&session.run("continue; up 2; finish"), &["in nesting at"]);
}

#[test]
fn line_goes_by_statements_and_until_to_a_place() {
    let mut session = open("parameters");
    let places = ["line", "line 2", "line", "reverse-line", "until 9"]
        .map(|command| session.run(command).lines().next().unwrap().rsplit_once("pas:").unwrap().1.to_owned());
    assert_eq!(places, ["13:3", "14:3", "8:3", "14:3", "9:3"]);
}

#[test]
fn breakpoints_of_every_kind_stop_in_both_directions() {
    let mut session = open("recursion");
    let stops: Vec<u64> =
        ["break fib if n = 1; continue", "continue", "continue"].map(|command| session.step_after(command)).into();
    assert_eq!(session.step_after("continue; reverse-continue 2"), stops[1]);
    assert_eq!(session.step_after("disable 1; reverse-continue"), 0);
    assert_eq!(session.step_after("enable 1; step 100000"), stops[0]);
    assert_eq!(session.step_after(&format!("goto {}; reverse-step 1000", stops[1] + 9)), stops[1]);
    assert_has(&session.run("delete 1; restart; tbreak *4; continue; continue"), &["halted"]);
    assert_eq!(session.run("info breakpoints"), "no breakpoints");

    let mut session = open_text("a.puf --cbv", "let add = fn x =>\n  x + 1\n\nin add 2");
    assert_has(&session.run("break add"), &["-function add"]);
    assert_has(&session.run("delete; break -function add; continue"), &["targ 1"]);
    assert_has(&session.run("delete; restart; break 3; continue"), &["a.puf:4:4"]);
    assert_has(&open("link").run("break show; continue"), &["in show at link.pcode:18"]);
}

#[test]
fn a_condition_that_cannot_be_computed_is_reported() {
    assert_has(&open("strict").run("break sum if n == 1; continue"), &["halted", "is not evaluated yet"]);
}

#[test]
fn watchpoints_follow_variables_cells_and_objects() {
    let mut session = open("parameters");
    assert_has(&session.run("watch b; continue 2"), &["in bump", "b = 21"]);
    assert_has(&session.run("continue; reverse-continue 2"), &["b = 20"]);
    assert_eq!(open("square --at 3").step_after("watch @1; continue"), 16);
    assert_has(&open("list").run("break 15; continue; watch @2.next; continue"), &["@2.next = nil"]);
    assert_has(&open("distance").run("watch S[4]; continue 2"), &["S[4] = 4"]);
    // The frame's cells are used again once it has returned.
    assert_has(&open("dynamic").run("tbreak 13; continue; watch i if i > 9; continue"), &["halted"]);
}

#[test]
fn origin_leads_from_a_wrong_value_to_its_writer() {
    let mut session = open("distance");
    assert_has(&session.run("continue; origin"), &["pushloc 3", "writes S[7]"]);
    assert_has(&session.run("origin"), &["mark done"]);
    assert_has(&open("parameters").run("continue; origin b"), &["in bump", "sto i"]);
    assert_has(&open("square").run("goto 23; origin a"), &["update"]);
    assert_eq!(open("square").run("origin S[3]"), "nothing has written S[3] so far");
}

#[test]
fn print_shows_values_by_their_kind() {
    let mut session = open_text(
        "a.puf --break halt --opt globals",
        "let k = 2; f = fn x, y => k * x; g = f 3; l = [g 1, 5]; p = (1, l) in case l of [] -> 0; h : t -> h",
    );
    session.run("continue");
    assert_has(&session.run("print g"), &["fn x, y => k * x; already has x = 3"]);
    assert_has(&session.run("print l"), &["l = 6 : <@"]);
    assert_has(&session.run("print p"), &["waiting: (1, l)"]);
    assert_eq!(session.run("print l.head * 2 == 12 and not SP < 0"), "l.head * 2 == 12 and not SP < 0 = true");
    assert_has(&open("closure --cbv --break apply").run("continue; print f"), &["fn b => a + b; captures a = 17"]);

    let program = "type e = (red, green); r = record c: e; s: array [1..2] of char; n: ^r end; var a: array [e, 1..2] of r; \
        begin with a[green, 2] do begin c := green; s := 'hi'; new(n); n^.n := nil; write(0) end end.";
    let mut session = open_text("t.pas --break out", program);
    session.run("continue");
    assert_eq!(session.run("print A[green, 2]"), "A[green, 2] = (c: green, s: 'hi', n: @0)");
    assert_eq!(session.run("print n"), "n = @0 → (c: ?, s: (?, ?), n: nil)");
    assert_eq!(session.run("print s[1] = 'h'"), "s[1] = 'h' = true");
    assert_eq!(open("descriptor --break 8").run("continue; print v"), "v = (0, 6, 7)");
    assert_has(
        &open("formal --break cupi").run("continue; print h"),
        &["tick, whose static predecessor is count at 5"],
    );
}

#[test]
fn the_two_chains_and_trees() {
    let mut session = open("binding --break show");
    session.run("continue");
    let answers =
        ["backtrace", "chain", "where x", "tree", "why", "info locals", "up", "print x", "down 9", "info registers"];
    insta::assert_snapshot!(answers.map(|command| format!(":{command}\n{}\n", session.run(command))).concat());
    assert_has(&open("recursion").run("continue; tree"), &["recursion ◀\n  ╰ fib\n    ├ fib"]);
    assert_has(&open("loop --cbv --break eq").run("continue 1000; tree"), &["live calls", "count ◀"]);
}

#[test]
fn input_is_replayed_and_output_rewinds() {
    let commands = ["continue", "reverse-step 3", "state", "restart", "continue", "state"]
        .into_iter()
        .flat_map(|command| ["-x", command]);
    let output = Folder::new()
        .keller_with_input(&["input", "--batch"].into_iter().chain(commands).collect::<Vec<_>>(), "12 18")
        .output();
    let printed: Vec<_> = output
        .lines()
        .filter_map(|line| line.parse::<serde_json::Value>().ok())
        .map(|state| state["output"].clone())
        .collect();
    assert_eq!(printed, ["Two numbers: gcd 6", "Two numbers: gcd 6\n"]);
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
    let before = (session.state(), session.run("info breakpoints"));
    for (command, message) in mistakes {
        assert_has(&session.execute(command).unwrap_err().to_string(), &[message]);
        assert_eq!((session.state(), session.run("info breakpoints")), before);
    }
}

#[test]
fn the_step_limit_holds_in_the_debugger() {
    let mut session = open("loop --max-steps 50");
    for command in ["continue", "goto 99", "next 99", "finish", "micro 999"] {
        assert_eq!((session.step_after(command), session.state()["status"].clone()), (50, json!("limit")), "{command}");
    }
}

#[test]
fn conditions_compare_references_by_identity() {
    let mut session = open("square");
    assert_eq!(session.step_after("break eval if S[SP] == @3; continue"), 8);
    assert_has(&session.run("print a == b"), &["= false"]);
    assert_has(&session.run("print b == S[SP]"), &["= true"]);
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
