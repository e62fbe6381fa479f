//! Strings, sets, variants and jumps in the debugger.

use keller::Session;

use crate::support::*;

const PROGRAM: &str = "\
label 9;
type list = ^node; node = record name: string[8]; next: list end;
var s: string; seen: set of char; all: list; n: integer;
  v: record case k: boolean of true: (i: integer); false: (t: string[3]) end;
procedure scan(word: string; at: integer);
  const calls: integer = 0;
begin
  calls += 1;
  if word[at] in seen then goto 9;
  seen += [word[at]];
  scan(word, at + 1)
end;
begin
  s := 'kel''l'#9; n := 0; v.k := false; v.t := 'abcd';
  new(all); all^.name := 'Ada'; new(all^.next); all^.next^.name := 'Bob'; all^.next^.next := nil;
  n := random(1000);
  scan(s, 1);
9: write(n)
end.
";

fn session_after(commands: &str) -> Session {
    let mut session = open_text("t.pas", PROGRAM);
    session.run(commands);
    session
}

/// The answer to `command` after the `earlier` ones.
fn answer(earlier: &str, command: &str) -> String {
    session_after(earlier).run(command)
}

mod before_the_goto {
    use super::*;

    fn check(command: &str, expected: &str) {
        assert_has(&answer("break ujo; continue", command), &[expected]);
    }

    cases! {
        string: "print s", "s = 'kel''l'#9";
        character: "print word[2]", "= 'e'";
        length: "print s.length", "= 6";
        comparison: "print all^.name < 'Adb'", "= true";
        set: "print seen", ", 'e', 'k', 'l']";
        active_variant: "print v", "v = (k: false, t: 'abc')";
        local_constant: "print calls", "calls = 5";
        arguments: "backtrace", "scan (word = 'kel''l'#9, at = 5)";
        jump: "step", "in main";
        jump_is_explained: "step; reverse-step", "1 static link away in main at 0, dropping 5 frames";
        finish_ends_at_the_label: "finish", "t.pas:18";
    }
}

mod refusals {
    use super::*;

    fn check(command: &str, expected: &str) {
        let error = session_after("break ujo; continue").execute(command).unwrap_err();
        assert_has(&error.to_string(), &[expected]);
    }

    cases! {
        comparison_with_a_number: "print s = 1", "a text can only be compared";
        inactive_variant: "print v.i", "that variant is not active";
    }
}

mod panes {
    use super::*;

    fn check(title: &str, expected: &[&str]) {
        assert_has(&pane(&mut session_after("break 11; continue"), HUGE, title), expected);
    }

    cases! {
        stack: "Stack", &["┊'kel''l'#9  word", "┊['k']", "┊'abc'", "scan.calls"];
        variables: "Variables", &["s = 'kel''l'#9", "seen = ['k']"];
        heap: "Heap", &["'Ada'", "'Bob'"];
    }
}

mod title_bar {
    use super::*;

    fn check(arguments: &str, Size(columns, rows): Size, expected: &str) {
        let mut session = open_text(arguments, "begin write(1) end.");
        session.run("break out; continue");
        assert_has(session.screen(columns, rows).lines().next().unwrap(), &[expected]);
    }

    cases! {
        lecture: "t.pas", LARGE, "P-machine · Pascal (lecture)";
        fpc: "--mode fpc t.pas", LARGE, "Pascal (fpc)";
        narrow: "a_long_name.pas", SMALL, "· lecture";
    }
}

#[test]
fn a_watched_set_stops_at_each_new_member() {
    assert_has(&answer("break 17; continue; watch seen; continue", "continue"), &["seen = ['e', 'k']"]);
}

#[test]
fn storing_zero_in_a_cleared_global_is_no_change() {
    assert_has(&answer("break 14; continue; watch n", "continue"), &["n = 548"]);
}

#[test]
fn a_condition_compares_strings() {
    assert_has(&answer("break 15 if v.t = 'abc'", "continue"), &["breakpoint 1"]);
}

#[test]
fn a_primitive_is_explained_with_its_values() {
    assert_has(
        &answer("break 10; continue; break csp; continue", "continue"),
        &["union([], ['k']), which is ['k'], into seen"],
    );
}

#[test]
fn going_back_draws_the_same_random_number() {
    assert_has(&answer("continue; goto 0; continue", "print n"), &["n = 548"]);
}
