//! Any walk of motions that ends at step N gives the state and the screen of a run straight there.

use proptest::prelude::*;

use crate::support::*;

/// Both run for several million steps, past checkpoints and, on the MaMa, past many collections.
const PUF: &str = "from n = n : from (n + 1);
    add a b = a + b;
    sum f n acc xs = if acc < 0 || n == 0 then acc else case xs of [] -> acc; h : t -> sum f (n - 1) (f acc h) t;
    main = sum (fn a => add a) 20000 0 (from 1) / 0;";
const PASCAL: &str = "type link = ^node; node = record key: integer; next: link end;
    var head, p: link; i, total: integer; a: array [0..4999] of integer;
    procedure apply(function f(n: integer): integer); begin total := f(total) mod 5000; a[total] := i end;
    function step(n: integer): integer; begin step := n * 7 + i end;
    begin head := nil; total := 0;
      for i := 1 to 60000 do begin
        apply(step);
        if i mod 5000 = 0 then begin new(p); p^.key := total; p^.next := head; head := p; writeln(total) end
      end
    end.";

fn motion() -> impl Strategy<Value = String> {
    let names = prop::sample::select(&["step", "micro", "next", "line", "finish", "continue"][..]);
    prop_oneof![
        6 => (prop::sample::select(&["", "reverse-"][..]), names, 1..5).prop_map(|(direction, name, count)| format!("{direction}{name} {count}")),
        2 => (0..3_500_000).prop_map(|step| format!("goto {step}")),
        1 => (1..4u64, 0..4u64).prop_map(|(checkpoint, offset)| format!("goto {}", (checkpoint << 20) + offset - 2)),
        1 => prop::sample::select(&["origin S[SP]", "origin", "tbreak mul", "watch S[6]", "delete", "tree"][..]).prop_map(str::to_owned),
    ]
}

fn walk(arguments: &str, program: &str, motions: &[String]) -> Result<(), TestCaseError> {
    let mut walker = open_text(arguments, program);
    motions.iter().for_each(|motion| _ = walker.run(motion));
    // This leaves a half-done instruction and the reason for stopping behind, but stays with the walk's history.
    let step = walker.step_after("delete; reverse-step");
    let mut straight = open_text(arguments, program);
    straight.run(&format!("step {step}"));
    prop_assert_eq!(walker.state(), straight.state());
    // The status line also tells the length of the run, once a walk has found that out.
    let panes = |session: &mut keller::Session| session.screen(140, 50).split_once('\n').unwrap().1.to_owned();
    prop_assert_eq!(panes(&mut walker), panes(&mut straight));
    Ok(())
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn on_the_mama(motions in prop::collection::vec(motion(), 1..10)) {
        walk("a.puf --opt last-call", PUF, &motions)?;
    }

    #[test]
    fn on_the_pmachine(motions in prop::collection::vec(motion(), 1..10)) {
        walk("t.pas", PASCAL, &motions)?;
    }
}

#[test]
fn every_stop_is_found_again_backwards_across_checkpoints() {
    let mut session = open_text("t.pas", PASCAL);
    session.run("break new; watch head");
    let forward: Vec<u64> = (0..24).map(|_| session.step_after("continue")).collect();
    assert!(session.step_after("continue 9") > 3_000_000);
    let backward: Vec<u64> = (0..25).map(|_| session.step_after("reverse-continue")).skip(1).collect();
    assert!(forward.iter().eq(backward.iter().rev()), "{forward:?} {backward:?}");
}
