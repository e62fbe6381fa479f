//! The Heap pane on programs of an exercise's size.

use keller::Session;

use crate::support::*;

const LONG_LIST: &str = "type link = ^node; node = record key: integer; next: link end;
var head, p: link; i: integer;
begin head := nil; for i := 5000 downto 1 do begin new(p); p^.key := i; p^.next := head; head := p end end.";

fn heap(mut session: Session, commands: &str) -> String {
    session.run(commands);
    pane(&mut session, LARGE, "Heap")
}

#[test]
fn pictures() {
    let pictures = [
        heap(open("rotate"), "break rotate; continue"),
        heap(scene("double.pas"), "break dispose; continue; step"),
        heap(open("graph"), "continue"),
        heap(open("cycle --cbv"), "break apply; continue"),
        heap(open("quicksort"), "goto 607"),
        heap(open("quicksort"), "goto 2600"),
        heap(open_text("t.pas", LONG_LIST), "continue"),
    ];
    insta::assert_snapshot!(pictures.map(|picture| picture.trim_end().to_owned()).join("\n════\n"));
}

#[test]
fn the_object_that_a_step_makes_or_enters_is_in_view() {
    for size in [SMALL, LARGE] {
        let mut session = open("quicksort --at 1400");
        for _ in 0..150 {
            let before = session.state();
            session.run("step");
            let after = session.state();
            let top = |state: &serde_json::Value| state["stack"].as_array().unwrap().last().unwrap()["value"].clone();
            let has_entered = before["frames"] != after["frames"];
            let subject = match before["instruction"].as_str().unwrap().split(' ').next().unwrap() {
                "mkbasic" | "mkvec" | "mkclos" | "mkfunval" | "cons" | "nil" | "update" => top(&after),
                "apply" | "eval" if has_entered => top(&before),
                _ => continue,
            };
            assert_has(&pane(&mut session, size, "Heap"), &[&format!("@{subject} ")]);
        }
    }
}

#[test]
fn the_written_field_is_marked() {
    assert_has(&heap(open("rotate"), "break rotate; continue; watch root^.left; continue"), &["left*@"]);
}

#[test]
fn a_fold_opens_on_enter() {
    let mut session = open_text("t.pas", LONG_LIST);
    session.run("continue");
    let before = pane(&mut session, LARGE, "Heap");
    session.press("4/+4\n\n");
    assert!(!before.contains("[70]"));
    assert_ne!(pane(&mut session, LARGE, "Heap"), before);
}

#[test]
fn enter_opens_a_node_and_closes_it_again() {
    let mut session = open("rotate");
    session.run("break rotate; continue");
    let before = pane(&mut session, HUGE, "Heap");
    session.press("4/[87]\n\n");
    assert_has(&pane(&mut session, HUGE, "Heap"), &["@1 node key 87  left ●  right ●"]);
    session.press("\n");
    assert_eq!(pane(&mut session, HUGE, "Heap"), before);
}

#[test]
fn one_key_shows_all_cells() {
    let mut session = open("square --at 8");
    session.press("x");
    assert_has(&pane(&mut session, LARGE, "Heap"), &["@1 C cp 6 + 1", "@3 C cp a * a"]);
}

#[test]
fn one_key_hides_functions() {
    let mut session = open("closure --cbv --at 6");
    session.run("goto 9");
    assert_has(&pane(&mut session, LARGE, "Heap"), &["@3 F"]);
    session.press("h");
    assert!(!pane(&mut session, LARGE, "Heap").contains("@3 F"));
}
