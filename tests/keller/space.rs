//! Who gets the room on the screen, and what is said where there is none.

use crate::support::*;

fn width(text: &str) -> usize {
    text.lines().map(|line| line.chars().count()).max().unwrap()
}

#[test]
fn the_written_cell_is_in_the_stack_even_inside_a_fold() {
    for size in [SMALL, LARGE] {
        let mut session = scene("matrix.pas");
        session.run("goto 1832");
        assert_has(&pane(&mut session, size, "Stack"), &["67* 100"]);
    }
}

#[test]
fn a_write_moves_no_row_of_the_stack() {
    let boundaries = |session: &mut keller::Session| {
        let stack = pane(session, LARGE, "Stack");
        stack.lines().map(|row| row.starts_with("══")).collect::<Vec<_>>()
    };
    let mut session = scene("matrix.pas");
    session.run("goto 1828");
    let before = boundaries(&mut session);
    for _ in 0..10 {
        session.run("step");
        assert_eq!(boundaries(&mut session), before);
    }
}

#[test]
fn no_row_is_both_ends_of_static_links() {
    for rows in 24..40 {
        let stack = pane(&mut open("sort --at 1859"), Size(80, rows), "Stack");
        let frames = stack.lines().filter(|row| row.starts_with("══") && !row.contains("sort")).count();
        assert_eq!(stack.matches('●').count(), frames, "{stack}");
    }
}

#[test]
fn a_small_screen_keeps_a_faults_diagnosis() {
    let mut session = open("distance");
    session.run("continue");
    assert_has(&session.screen(80, 24), &["probably", "line 9", " o origin "]);
}

#[test]
fn a_small_screen_holds_a_matrix_of_output() {
    let mut session = scene("matrix.pas");
    session.run("continue");
    assert_has(&pane(&mut session, SMALL, "Output"), &["40   80  120  160", "70  140  210  280"]);
}

#[test]
fn a_bare_listing_is_shown_once() {
    let mut session = open("distance");
    assert_eq!(session.screen(120, 36).matches("targ 2").count(), 1);
    session.press("2");
    assert_has(&pane(&mut session, LARGE, "Instructions"), &["targ 2"]);
}

#[test]
fn keys_move_a_split_and_put_it_back() {
    let mut session = open("rotate");
    let source = |session: &mut keller::Session| pane(session, LARGE, "Source");
    let before = source(&mut session);
    session.press("))");
    assert_eq!(source(&mut session).lines().count(), before.lines().count() + 4);
    session.press("<<<");
    assert!(width(&source(&mut session)) + 8 < width(&before));
    session.press("=");
    assert_eq!(source(&mut session), before);
}

#[test]
fn the_key_bar_follows_the_focus() {
    let mut session = open("rotate");
    let bar = |session: &mut keller::Session| session.screen(120, 36).lines().last().unwrap().to_owned();
    assert!(!bar(&mut session).contains("x cells"));
    session.press("4");
    assert_has(&bar(&mut session), &["x cells", "z zoom"]);
}

#[test]
fn a_deep_call_tree_keeps_its_shape_in_a_narrow_pane() {
    let mut session = open("sort --at 1859");
    session.press("8");
    let calls = pane(&mut session, SMALL, "Calls");
    let column = |name: &str| calls.lines().find_map(|row| Some(row[..row.find(name)?].chars().count())).unwrap();
    assert!(column("partition •") < column("swap ◀"), "{calls}");
}
