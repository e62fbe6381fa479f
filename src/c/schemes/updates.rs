//! `e1 op= e2`, `++` and `--`. The lectures have no scheme for them, so they follow `e1 = e1 op e2`.

use super::emitter::Emitter;
use crate::c::tree::Yields;
use crate::c::typed::{Operand, Order, Update};
use crate::cma::instruction::Op;
use crate::cma::types::CHAR;

impl Emitter<'_> {
    /// The old value of `e++` is its new one with the step taken back.
    pub(super) fn update(&mut self, update: &Update, yields: Yields) {
        self.operands(update);
        self.apply(update.op, update);
        self.store_back(update);
        if yields == Yields::Old {
            self.emit(Op::Loadc.with(update.scale.unwrap_or(1)));
            self.apply(if update.op == Op::Add { Op::Sub } else { Op::Add }, update);
        }
    }

    fn operands(&mut self, update: &Update) {
        let Some(Operand { value, order }) = &update.operand else {
            self.old_value(update);
            self.emit(Op::Loadc.with(update.scale.unwrap_or(1)));
            return;
        };
        match *order {
            Order::AfterTarget => {
                self.old_value(update);
                self.code_r(value);
            }
            Order::BeforeTarget => {
                self.code_r(value);
                self.old_value(update);
            }
            Order::Kept(cell) => {
                self.code_r(value);
                self.keep(cell, 1);
                self.old_value(update);
                self.emit_about(Op::Loadr.with(cell), value.span);
            }
        }
        if let Some(size) = update.scale {
            self.scale(size);
        }
    }

    fn old_value(&mut self, update: &Update) {
        let Some(cell) = update.address_cell else { return self.load(&update.target) };
        self.code_l(&update.target);
        self.emit(Op::Storer.with(cell));
        self.emit_about(Op::Load.bare(), update.target.span);
    }

    fn store_back(&mut self, update: &Update) {
        let Some(cell) = update.address_cell else { return self.store(&update.target) };
        self.emit(Op::Loadr.with(cell));
        self.emit_about(Op::Store.bare(), update.target.span);
    }

    fn apply(&mut self, op: Op, update: &Update) {
        self.emit(op.bare());
        if update.target.of == CHAR {
            self.emit(Op::Tochar.bare());
        }
    }
}
