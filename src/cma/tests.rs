//! The fast path against single steps, and the manual against the instructions.

use std::sync::Arc;

use super::instruction::Op;
use super::{Cma, Code, MANUAL, listing, sprint};
use crate::machine::io::Input;
use crate::machine::{Machine, Pause, Settings};
use crate::source::Sources;

const PROGRAMS: [&str; 6] = [
    include_str!("../../tests/programs/c_operators.c"),
    include_str!("../../tests/programs/c_statements.c"),
    include_str!("../../tests/programs/c_structs.c"),
    include_str!("../../programs/compare.c"),
    include_str!("../../programs/reverse.c"),
    include_str!("../../programs/search.c"),
];

fn state(machine: &Cma) -> impl PartialEq + std::fmt::Debug {
    let registers = [machine.pc as i64, machine.sp(), machine.fp, machine.rest.ep];
    let stores = [machine.stack[..machine.height].to_vec(), machine.rest.heap.cells.clone()];
    (machine.steps, registers, stores, machine.rest.calls.clone(), machine.output().since(0))
}

/// Runs `code` both ways, and compares the two every `stride` steps.
fn assert_agreement(code: Code, stride: usize) {
    let code = Arc::new(code);
    let start = || Cma::new(Arc::clone(&code), Settings { store: Some(5000), ..Settings::default() }, Input::default());
    let mut fast = start();
    let mut careful = start();
    let plan = fast.plan(&[]);
    for until in (0..10_000).step_by(stride) {
        let pause = fast.run(until, &plan, None);
        assert_eq!(pause, careful.run(until, &plan, Some(&mut ())), "{}", code.program.listing());
        assert_eq!(state(&fast), state(&careful), "{}", code.program.listing());
        if pause != Pause::Reached {
            return;
        }
    }
}

#[test]
fn programs_sprint_as_they_step() {
    for program in PROGRAMS {
        assert_agreement(crate::c::compile(&Sources::new("a.c", program.to_owned())).unwrap(), 37);
    }
}

/// The cells are sound, zero or undefined, so that each sequence runs to its end, jumps, and faults.
#[test]
fn every_sequence_sprints_as_it_steps() {
    for sequence in sprint::SEQUENCES {
        for cell in ["loadc 2", "loadc 0", "alloc 1"] {
            let cells = format!("{cell}\n").repeat(4);
            let tested: Vec<String> = sequence.iter().map(|op| op.with(1).to_string()).collect();
            let tested = tested.join("\n").replace("call 1", "call").replace("return 1", "return");
            let text = format!("{cells}mark\nloadc f\ncall\nhalt\nf: {cells}{tested}\nhalt");
            assert_agreement(listing::load(&Sources::new("a", text)).unwrap(), 50);
        }
    }
}

#[test]
fn the_manual_defines_every_instruction() {
    let undocumented: Vec<_> = Op::ALL
        .iter()
        .filter(|op| MANUAL.find(&op.to_string()).is_none_or(|entry| MANUAL.definition(entry).is_empty()))
        .collect();
    assert_eq!(undocumented, [] as [&Op; 0]);
}
