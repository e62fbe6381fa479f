//! Where a frame's own cells end and the operands that instructions pushed begin.

use super::dialect::Dialect;
use super::instruction::Op;
use super::{HAIFA_VARIABLES, LINK_CELLS, PMachine};

impl PMachine {
    /// The lowest cell of the newest frame that is neither a link nor reserved by `ssp`.
    pub(super) fn first_operand(&self) -> i64 {
        let frame = self.frame_holding(self.height as i64 - 1);
        let size = match self.rest.calls.get(frame) {
            Some(call) => call.entry().and_then(|entry| self.reserved_from(entry)).unwrap_or(LINK_CELLS as i64),
            None => self.reserved_from(0).unwrap_or_else(|| self.reserved_at_start()),
        };
        self.base_of(frame) + size
    }

    fn reserved_at_start(&self) -> i64 {
        let has_ssp = self.code.instructions.iter().any(|instruction| instruction.op == Op::Ssp);
        if self.code.dialect == Dialect::Haifa && !has_ssp { HAIFA_VARIABLES as i64 } else { 0 }
    }

    /// The size that the last `ssp` asks for, on the straight way from `entry` to the present instruction.
    fn reserved_from(&self, entry: usize) -> Option<i64> {
        let next = |&address: &usize| match self.code.instructions.get(address)? {
            jump if jump.op == Op::Ujp => jump.target().filter(|&target| target > address),
            last if matches!(last.op, Op::Retf | Op::Retp | Op::Retu | Op::Ujo | Op::Stp | Op::Hlt) => None,
            _ => Some(address + 1),
        };
        std::iter::successors(Some(entry), next)
            .take_while(|&address| address != self.pc)
            .filter_map(|address| self.code.instructions.get(address))
            .filter(|instruction| matches!(instruction.op, Op::Ssp | Op::Ent))
            .last()
            .map(|instruction| instruction.q)
    }
}
