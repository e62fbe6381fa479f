//! The Variables pane, `display` and `undisplay`.

use crate::support::*;

#[test]
fn an_array_is_a_line_with_the_changed_element_marked() {
    assert_has(&pane(&mut open("sort --at 1859"), HUGE, "Variables"), &["a[1]   5 21▸37 42 26 10", "y = 37*"]);
}

#[test]
fn a_matrix_is_a_grid() {
    let mut session = scene("matrix.pas");
    session.run("goto 1832");
    assert_has(&pane(&mut session, LARGE, "Variables"), &["z[1]  40  80 120 160", " [2]  50▸100   ?   ?"]);
}

#[test]
fn a_long_array_shows_the_changed_part_and_counts_the_rest() {
    let mut session = open_text("t.pas", "var a: array [1..1000] of integer; begin a[700] := 7 end.");
    session.run("break sto; continue; step");
    assert_has(&pane(&mut session, LARGE, "Variables"), &["▸7", "more"]);
}

#[test]
fn a_display_follows_every_motion() {
    let mut session = open("sort");
    assert_has(&session.run("display swaps + 1000; break swap; continue 3"), &["1: swaps + 1000 = 1002"]);
    assert_has(&pane(&mut session, SMALL, "Variables"), &["1: swaps + 1000 = 1002"]);
}

#[test]
fn a_display_gets_a_pane_beside_a_heap() {
    let mut session = open("quicksort --at 607");
    session.run("display h");
    assert_has(&pane(&mut session, SMALL, "Variables"), &["1: h = "]);
}

#[test]
fn undisplay_drops_one_or_all() {
    let mut session = open("sort");
    assert_eq!(session.run("display 1; display 2; undisplay 1; display"), "2: 2 = 2");
    assert_eq!(session.run("undisplay; display"), "no displays");
}

#[test]
fn a_mistyped_display_is_refused() {
    assert_has(&open("sort").execute("display swapz").unwrap_err().to_string(), &["did you mean `swap"]);
}
