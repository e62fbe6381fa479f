//! The schemes for labels and `goto`.

use std::collections::HashMap;

use super::emitter::Emitter;
use crate::machine::assembler::Label;
use crate::pascal::typed::{LabelId, Statement};
use crate::pmachine::cell::Cell;
use crate::pmachine::instruction::{Instruction, Op};

/// The labels of the blocks that are being translated.
pub type Landings = HashMap<LabelId, Landing>;

pub struct Landing {
    label: Label,
    /// Each `ldc` before a `ujo` to it. They wait for the operand of its block's `sep`.
    unfinished: Vec<usize>,
}

impl Emitter<'_> {
    pub(super) fn open_labels(&mut self, labels: &[LabelId]) {
        for &id in labels {
            let landing = Landing { label: self.label(), unfinished: Vec::new() };
            self.landings().insert(id, landing);
        }
    }

    /// Their block has `sep k`.
    pub(super) fn close_labels(&mut self, labels: &[LabelId], k: i64) {
        for id in labels {
            let unfinished = self.landings().remove(id).map(|landing| landing.unfinished);
            for address in unfinished.unwrap_or_default() {
                self.patch(address, Instruction::ldc(Cell::int(k)));
            }
        }
    }

    pub(super) fn labelled(&mut self, id: LabelId, statement: &Statement) {
        let label = self.landing(id).label;
        self.place(label);
        self.code(statement);
    }

    /// Between statements, a block's own stack is empty. So a jump out of a procedure finds SP from the saved EP.
    pub(super) fn goto(&mut self, id: LabelId, depth: u32) {
        let label = self.landing(id).label;
        let d = self.distance(depth);
        if d == 0 {
            self.emit_to(Op::Ujp.bare(), label);
            return;
        }
        let ldc = self.emit_unfinished(Instruction::ldc(Cell::int(0)));
        self.landing(id).unfinished.push(ldc);
        self.emit_to(Op::Ujo.bare().p(d), label);
    }

    fn landing(&mut self, id: LabelId) -> &mut Landing {
        self.landings().get_mut(&id).expect("a label is used only inside its block")
    }
}
