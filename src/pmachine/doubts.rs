//! Slips of a compiler that the machine survives for a while: calls that miss their frame, and frames that are too small.

use super::instruction::Op;
use super::{LINK_CELLS, PMachine};

impl PMachine {
    pub(super) fn doubt_about_next(&self) -> Option<String> {
        let next = self.code.instructions.get(self.pc)?;
        match next.op {
            Op::Cup => self.doubt_about_call(next.p.into()),
            Op::Smp => self.doubt_about_call(next.q),
            Op::Ssp => {
                let call = self.rest.calls.calls.last().filter(|call| call.entry() == Some(self.pc))?;
                let passed = i64::from(call.entry_height) - i64::from(call.base);
                (next.q < passed).then(|| format!("the links and parameters alone take {passed} cells"))
            }
            Op::Lod | Op::Lda | Op::Str => {
                let base = *self.links_from(self.mp as i64, next.p as u32)?.last()?;
                let entry = self.rest.calls.get(self.rest.calls.frame_at(base)).map_or(Some(0), |call| call.entry())?;
                let ssp = self.code.instructions.get(entry).filter(|first| first.op == Op::Ssp)?;
                // Where cells above SP may be used, compilers take the address right behind the frame on purpose.
                let slack = i64::from(next.op == Op::Lda && self.rest.rules.untyped);
                (next.q >= ssp.q + slack && next.q > 0)
                    .then(|| format!("cell {} lies beyond the frame that `{ssp}` at address {entry} reserves", next.q))
            }
            _ => None,
        }
    }

    fn doubt_about_call(&self, count: i64) -> Option<String> {
        let Some(begun) = self.rest.calls.calls.last().filter(|call| call.entry().is_none()) else {
            return Some("no mst has begun a frame for this call".to_owned());
        };
        let passed = self.height as i64 - i64::from(begun.base) - LINK_CELLS as i64;
        (passed != count).then(|| format!("the parameters since the mst take {passed} cells, and not {count}"))
    }
}
