//! The panes as text, and what keys do to them.

use keller::Session;

use crate::support::*;

const LAZY_LIST: &str = "from n = n : from (n + 1);
find n xs = case xs of [] -> 0;
  h : t -> if n == h then h else find n t;
xs = from 1;
main = find 50 xs;";

const DEEP: &str = "var a: array [1..10000] of integer;
procedure outer;
  procedure down(n: integer);
  begin a[n + 5000] := n; if n > 0 then down(n - 1) end;
begin down(1000) end;
begin outer end.";

fn after(mut session: Session, commands: &str, keys: &str) -> Session {
    session.run(commands);
    session.screen(120, 36);
    session.press(keys);
    session
}

#[test]
fn scenes() {
    let scenes = [
        ("closure_in_closure", after(open("square"), "break eval; continue 2", "")),
        ("partial_application", after(open("undersupply --cbv"), "break targ; continue 2; micro", "")),
        ("cycle", after(open("cycle --cbv"), "break apply; continue", "")),
        ("lazy_list", after(open_text("a.puf", LAZY_LIST), "break slide; continue", "")),
        ("garbage_and_breakpoints", after(open("square"), "watch @1; break halt; continue 3", "a9")),
        ("mama_calls", after(open("factorial --cbv"), "break mul; continue", "8")),
        ("mama_fault", after(open("distance"), "continue", "")),
        ("static_links", after(open("formal"), "break cupi; continue", "")),
        ("descriptor", after(open("descriptor"), "break 8; continue", "")),
        ("tree", after(open("tree"), "continue", "")),
        ("deep_stack", after(open_text("t.pas", DEEP), "break sto if n = 2; continue; step", "")),
        ("pmachine_fault", after(open("link"), "continue", "")),
        ("help", after(open("closure"), "step", "?")),
    ];
    for (name, mut session) in scenes {
        insta::assert_snapshot!(name, session.screen(120, 36) + &session.screen(80, 24));
    }
}

#[test]
fn every_step_of_every_built_in_program_draws_at_any_size() {
    for program in built_in_programs() {
        let mut session = open(&program);
        // The longest programs go round in circles, so their first steps show all there is.
        for step in 0..400 {
            let is_over = !session.run("micro").contains(", paused");
            let screen = session.screen(80, 24);
            assert_has(&screen, &["Source", "Instructions", "Stack", "Heap", "Registers"]);
            let (columns, rows) = [(120, 36), (1, 1), (200, 60), (79, 24), (81, 25), (0, 0), (30, 3)][step % 7];
            assert_eq!(session.screen(columns, rows).contains("Registers"), columns >= 80, "{program} at step {step}");
            if is_over {
                break;
            }
        }
    }
}

#[test]
fn every_pane_zooms_and_scrolls_at_any_size() {
    for program in ["primes --at 900", "tree --at 200"] {
        let mut session = open(program);
        for pane in '0'..='9' {
            session.press(&format!("{pane}zjjk"));
            for (columns, rows) in [(30, 8), (31, 9), (45, 50), (250, 70)] {
                let screen = session.screen(columns, rows);
                let title = screen.lines().nth(1).unwrap();
                assert!(title.starts_with(&format!("╭ {pane} ")), "{screen}");
            }
            session.press("\x1b");
        }
    }
}

#[test]
fn the_heap_keeps_still_while_it_does_not_change() {
    let mut session = open("closure --cbv --at 11");
    let before = pane(&mut session, LARGE, "Heap");
    for _ in 0..6 {
        session.press("s");
        assert_eq!(pane(&mut session, LARGE, "Heap"), before);
    }
}

/// `parameters`, with the cursor on line 9 of the source, after `keys`.
fn on_line_9(keys: &str) -> Session {
    after(open("parameters"), "restart", &format!("1/same + 1\n{keys}"))
}

#[test]
fn b_toggles_a_breakpoint_at_the_cursor() {
    assert_has(&on_line_9("b").run("info breakpoints"), &["line 9"]);
    assert_eq!(on_line_9("bb").run("info breakpoints"), "no breakpoints");
}

#[test]
fn t_runs_to_the_cursor_and_leaves_no_breakpoint() {
    let mut session = on_line_9("t");
    assert_eq!(session.state()["line"], 9);
    assert_eq!(session.run("info breakpoints"), "no breakpoints");
}

#[test]
fn enter_prints_the_cell_at_the_cursor() {
    assert_has(&on_line_9("t3/copy\n\n").screen(120, 36), &[" copy = 11"]);
}

#[test]
fn o_goes_to_the_origin_of_the_cell_at_the_cursor() {
    let mut session = on_line_9("t3/copy\n\n");
    session.screen(120, 36);
    session.press("o");
    assert_eq!(session.state()["instruction"], "sto i");
}

#[test]
fn y_explains_the_instruction_at_the_cursor() {
    assert_has(&on_line_9("t2/retp\ny").screen(120, 36), &["procedure declaration, st = 2"]);
}

#[test]
fn the_prompt_completes_commands_and_names() {
    let mut session = open("factorial");
    session.press(":bre\tfa\t\n");
    assert_has(&session.run("info breakpoints"), &["fac"]);
}

#[test]
fn v_switches_the_strategy_and_keeps_the_breakpoints() {
    let mut session = open("factorial --break fac");
    session.press("vc");
    assert_has(&session.screen(120, 36), &["by value", "breakpoint 1: fac"]);
}

#[test]
fn the_menu_switches_an_optimisation() {
    let mut session = open("factorial --cbv");
    session.press("Ojj\n");
    assert_has(&session.screen(120, 36), &["by value, strict", "[x] strict"]);
}

#[test]
fn an_ascii_screen_has_nothing_else() {
    for program in ["primes --ascii --at 500", "formal --ascii --at 20", "tree --ascii --at 200"] {
        let screen = after(open(program), "step", "8").screen(120, 36);
        assert!(screen.is_ascii(), "{screen}");
    }
}

fn awkward_screen() -> String {
    let program = "{ \x1b]0;x\x07 日本\t. }\nbegin write(chr(27), '日', chr(9), 1) end.";
    after(open_text("t.pas", program), "continue", "").screen(120, 36)
}

#[test]
fn control_characters_are_drawn_as_pictures() {
    assert_has(&awkward_screen(), &["{ ␛]0;x␇ 日本   . }", "␛日     1"]);
}

#[test]
fn wide_characters_move_no_border() {
    let screen = awkward_screen();
    for row in screen.lines().skip(1).take(34) {
        assert_eq!(unicode_width::UnicodeWidthStr::width(row), 120, "{screen}");
    }
}
