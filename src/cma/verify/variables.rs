//! Addresses and offsets against the cells that there are.

use super::knowledge::{State, Value};
use super::rules::Walk;
use crate::cma::convention::Convention;
use crate::cma::functions::{RESULT, SAVED_EP};
use crate::cma::instruction::{Instruction, Op};
use crate::source::text::count;

impl Walk<'_> {
    pub fn check_variable(&mut self, address: usize, state: State) {
        let Instruction { op, q, m, .. } = self.code[address];
        let cells = |first: i32| i64::from(first)..=i64::from(first) + i64::from(m) - 1;
        match (op, self.stacks.peek(state.stack, 0)) {
            (Op::Loada | Op::Storea, _) => self.check_global(address, state, cells(q)),
            (Op::Load | Op::Store, Some(top)) => {
                if let Value::Constant(first) = top.value {
                    self.check_global(address, state, cells(first));
                }
            }
            (Op::Loadr | Op::Storer | Op::Loadrc, _) if state.function.is_some() => {
                self.check_local(address, state, cells(q));
            }
            _ => {}
        }
    }

    fn check_global(&mut self, address: usize, state: State, cells: std::ops::RangeInclusive<i64>) {
        let op = self.code[address].op;
        let globals = self.globals.filter(|_| state.function.is_some());
        if *cells.start() < 0 && matches!(op, Op::Loada | Op::Storea) {
            self.refuse(address, format!("there is no cell {}", cells.start()), None);
        } else if let Some(globals) = globals.filter(|&globals| *cells.end() >= globals as i64) {
            let message = format!("{op} uses S[{}], but the globals end at S[{}]", cells.end(), globals as i64 - 1);
            self.warn(address, message, [1]);
        }
    }

    fn check_local(&mut self, address: usize, state: State, cells: std::ops::RangeInclusive<i64>) {
        let Instruction { op, m, .. } = self.code[address];
        let stored = if op == Op::Storer { m as usize } else { 0 };
        // A function without `alloc` may have pushed its variables as constants.
        let is_declared = state.variables > 0 && self.convention != Convention::OldWithAlloc;
        let limit = if is_declared { state.variables } else { self.stacks.height(state.stack).saturating_sub(stored) };
        let message = if *cells.start() <= 0 && *cells.end() >= SAVED_EP {
            format!("{op} uses a link of the frame: the links lie at FP-2 to FP")
        } else if *cells.start() < RESULT && self.convention.is_old() {
            format!("{op} uses a cell below the frame, which starts with the result at FP-3")
        } else if *cells.end() > limit as i64 {
            format!("{op} uses FP+{}, but the frame has {} of variables above FP", cells.end(), count(limit, "cell"))
        } else {
            return;
        };
        self.warn(address, message, state.function);
    }
}
