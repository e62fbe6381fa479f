//! What only shows from inside: the memory of the history, and that a sprint does what single steps do.

mod cases;
mod guards;
mod sequences;
mod sprint;

use std::sync::Arc;

use super::timeline::{StepLimits, Timeline};
use crate::machine::io::Input;
use crate::machine::{Executable, Machine, Pause, Settings};
use crate::source::Sources;

fn pascal(text: &str) -> Box<dyn Machine> {
    Arc::new(crate::pascal::compile(&Sources::new("t.pas", text.to_owned()), None).unwrap())
        .start(Settings::default(), Input::default())
}

#[test]
fn history_keeps_its_budget_and_stays_dense_near_the_present() {
    let program = "var a: array [1..20000] of integer; i, n: integer; begin n := 0; while true do for i := 1 to 20000 do begin n := n + 1; a[i] := n * n end end.";
    let budget = 2 << 20;
    let end = 40 << 20;
    let mut timeline = Timeline::new(pascal(program), budget, StepLimits::NONE);
    assert!(matches!(timeline.seek(end, &mut ()), Ok(Pause::Reached)));
    assert!((budget / 2..=budget).contains(&timeline.history.used()));
    assert!(end - timeline.history.before(end - 1) <= 2 << 20);
    assert!((1..40).all(|stretch| (stretch << 20) - timeline.history.before(stretch << 20) < 10 << 20));
}

#[test]
fn a_state_that_does_not_fit_is_not_tried_again_at_once() {
    let program = "var a: array [1..400000] of integer; i: integer; begin while true do for i := 1 to 400000 do a[i] := i * i end.";
    let mut timeline = Timeline::new(pascal(program), 1 << 10, StepLimits::NONE);
    assert!(matches!(timeline.seek(4 << 20, &mut ()), Ok(Pause::Reached)));
    assert_eq!(timeline.history.before(4 << 20), 0);
    assert!(!timeline.history.is_due(&*timeline.machine, 0));
}
