//! What is known about a cell, a frame and a procedure before the run.

use std::collections::HashSet;

use crate::pmachine::cell::Kind;
use crate::pmachine::instruction::{Instruction, Op};
use crate::verify::stack::Stack;

/// A cell of the operand stack, and the instruction that pushed it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value {
    /// `Any` if it is not known.
    pub kind: Kind,
    pub site: usize,
    /// The variable whose address it is.
    pub variable: Option<Variable>,
}

/// A cell of a frame, as an instruction names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable {
    pub links: i32,
    pub offset: i64,
}

/// What is known on one path.
#[derive(Clone, Copy)]
pub struct State {
    /// An index into the procedures.
    pub procedure: usize,
    /// The cells above the frame's own.
    pub stack: Stack,
    /// The newest frame that has been begun, as an index into the marks.
    pub mark: Option<usize>,
    /// The last `ssp` or `ent`.
    pub reserved_by: Option<usize>,
    /// The last `sep` or `ent`, until the stack has been reported to outgrow it.
    pub bounded_by: Option<usize>,
    /// After a problem with the height, nothing more is said about the stack on this path.
    pub is_vague: bool,
}

/// A frame between its `mst` and its call.
#[derive(Clone, Copy)]
pub struct Mark {
    pub site: usize,
    /// With its links.
    pub height: usize,
    pub outer: Option<usize>,
}

/// The main program or a procedure.
pub struct Procedure {
    pub entry: usize,
    /// The cells of its static part, with the instruction that reserves them.
    pub frame: Option<FrameSize>,
    /// The first `retf` and the first `retp` that it reaches.
    pub retf: Option<usize>,
    pub retp: Option<usize>,
    /// `ldc p` makes a descriptor for it.
    pub is_passed: bool,
}

#[derive(Clone, Copy)]
pub struct FrameSize {
    pub cells: i64,
    pub site: usize,
}

/// A place that fixes a procedure's static predecessor: a `mst` for its call, or the `lda` of its descriptor.
pub struct Nesting {
    pub site: usize,
    pub caller: usize,
    pub links: i32,
    pub callee: usize,
}

/// A direct call.
pub struct Call {
    pub site: usize,
    pub callee: usize,
    pub cells: i64,
}

/// A use of a frame's cell.
pub struct Access {
    /// The instruction that names the cell.
    pub site: usize,
    pub procedure: usize,
    pub variable: Variable,
    pub how: Use,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    Load(Kind),
    Store(Kind),
    /// Its address is taken, for whatever purpose.
    Address,
}

impl Procedure {
    /// Looks along its jumps, but not into any of the other `entries`. `seen` is shared by all procedures.
    pub fn at(entry: usize, code: &[Instruction], entries: &HashSet<usize>, seen: &mut [bool]) -> Self {
        let mut procedure = Self { entry, frame: None, retf: None, retp: None, is_passed: false };
        let mut pending = vec![entry];
        while let Some(address) = pending.pop() {
            let is_foreign = address != entry && entries.contains(&address);
            if is_foreign || seen.get_mut(address).is_none_or(|seen| std::mem::replace(seen, true)) {
                continue;
            }
            let Instruction { op, q, .. } = code[address];
            match op {
                Op::Retf | Op::Retu => procedure.retf = procedure.retf.or(Some(address)),
                Op::Retp => procedure.retp = procedure.retp.or(Some(address)),
                Op::Stp | Op::Hlt | Op::Nocase => {}
                Op::Ujp => pending.push(q as usize),
                Op::Fjp => pending.extend([q as usize, address + 1]),
                Op::Ixj => pending.extend(jump_table(code, q as usize)),
                Op::Ssp | Op::Ent if procedure.frame.is_none_or(|known| known.cells < q) => {
                    procedure.frame = Some(FrameSize { cells: q, site: address });
                    pending.push(address + 1);
                }
                _ => pending.push(address + 1),
            }
        }
        procedure
    }

    /// The cells that a call of it leaves, if that is clear.
    pub fn results(&self) -> Option<usize> {
        (self.retf.is_some() != self.retp.is_some()).then_some(usize::from(self.retf.is_some()))
    }
}

/// The entries that an `ixj` to `address` may pick.
pub fn jump_table(code: &[Instruction], address: usize) -> std::ops::Range<usize> {
    let is_entry = |instruction: &&Instruction| instruction.op == Op::Ujp;
    address..address + code.get(address..).unwrap_or_default().iter().take_while(is_entry).count().max(1)
}
