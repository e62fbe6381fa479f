//! What the schemes keep track of in the procedure that they are translating.

use std::ops::Range;

use crate::machine::assembler::Label;
use crate::pascal::typed::OpenRecord;
use crate::pmachine::LINK_CELLS;
use crate::pmachine::instruction::{Instruction, Op};
use crate::pmachine::strictness::RightSide;

pub struct Frame {
    st: u32,
    /// The next relative address that is free for a temporary.
    next: i64,
    size: i64,
    /// Cells on the local stack now, and at the most.
    height: i64,
    deepest: i64,
    exit: Label,
    loops: Vec<Loop>,
    /// The cells that hold the addresses of the open `with` records.
    records: Vec<i64>,
    operators: Vec<LogicalOperator>,
}

/// An `and` or `or` that evaluates both sides.
pub struct LogicalOperator {
    pub op: Op,
    pub right_side: Range<usize>,
    /// The height of the local stack with the left side's value on top.
    pub height: i64,
}

/// Where `continue` and `break` go.
#[derive(Clone, Copy)]
pub struct Loop {
    pub next_round: Label,
    pub end: Label,
}

/// The temporaries of a frame, to go back to.
#[derive(Clone, Copy)]
pub struct Mark {
    next: i64,
    records: usize,
}

impl Frame {
    /// Temporaries start at `n_a`.
    pub fn new(st: u32, n_a: i64, exit: Label) -> Self {
        Self {
            st,
            next: n_a,
            size: n_a,
            height: 0,
            deepest: 0,
            exit,
            loops: Vec::new(),
            records: Vec::new(),
            operators: Vec::new(),
        }
    }

    pub fn st(&self) -> u32 {
        self.st
    }

    /// The label of the instruction that leaves the procedure.
    pub fn exit(&self) -> Label {
        self.exit
    }

    /// The size of the static part, which is the operand of `ssp`.
    pub fn size(&self) -> i64 {
        self.size
    }

    /// Takes the next cells of the static part, and returns their relative address.
    pub fn reserve(&mut self, cells: i64) -> i64 {
        let offset = self.next;
        self.next = offset.saturating_add(cells);
        self.size = self.size.max(self.next);
        offset
    }

    pub fn mark(&self) -> Mark {
        Mark { next: self.next, records: self.records.len() }
    }

    pub fn release(&mut self, mark: Mark) {
        self.next = mark.next;
        self.records.truncate(mark.records);
    }

    pub fn open_record(&mut self, offset: i64) {
        self.records.push(offset);
    }

    pub fn record_cell(&self, record: OpenRecord) -> i64 {
        self.records[record.0]
    }

    pub fn enter_loop(&mut self, labels: Loop) {
        self.loops.push(labels);
    }

    pub fn leave_loop(&mut self) {
        self.loops.pop();
    }

    pub fn innermost_loop(&self) -> Loop {
        *self.loops.last().expect("the checker allows `break` and `continue` only in loops")
    }

    /// Follows the height of the local stack.
    pub fn track(&mut self, instruction: Instruction) {
        self.height += stack_effect(instruction);
        self.deepest = self.deepest.max(self.height);
    }

    pub fn height(&self) -> i64 {
        self.height
    }

    /// A call accounts for its frame itself.
    pub fn return_to(&mut self, height: i64) {
        self.height = height;
    }

    /// What comes before `sep` does not count towards its operand.
    pub fn start_body(&mut self) {
        self.deepest = 0;
        self.operators.clear();
    }

    pub fn note_operator(&mut self, operator: LogicalOperator) {
        self.operators.push(operator);
    }

    /// Those of the body, which must be complete.
    pub fn right_sides(&self) -> Vec<RightSide> {
        let right_side = |operator: &LogicalOperator| RightSide {
            op: operator.op,
            code: operator.right_side.clone(),
            left_below_ep: self.deepest() - operator.height,
        };
        self.operators.iter().map(right_side).collect()
    }

    /// The greatest depth of the local stack, which is the operand of `sep`.
    pub fn deepest(&self) -> i64 {
        self.deepest.min(i32::MAX.into())
    }
}

fn stack_effect(instruction: Instruction) -> i64 {
    match instruction.op {
        Op::Mst | Op::Mstf => LINK_CELLS as i64,
        Op::Movs => instruction.q - 1,
        Op::Ldc | Op::Lod | Op::Lda | Op::Dpl | Op::Ldd | Op::In | Op::Eof | Op::Eoln => 1,
        Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod | Op::And | Op::Or | Op::Ixa | Op::Sli | Op::Cmps => -1,
        Op::Equ | Op::Neq | Op::Les | Op::Leq | Op::Grt | Op::Geq => -1,
        Op::Str | Op::Fjp | Op::Ixj | Op::Pop | Op::Out | Op::Outs | Op::Pad | Op::Dispose | Op::Mkd | Op::Nocase => -1,
        Op::Sto | Op::New | Op::Mov | Op::Outw => -2,
        Op::Outr => -3,
        Op::Clr | Op::Und | Op::Chv | Op::Stv | Op::Ujo => -1,
        Op::Csp => instruction.primitive().stack_effect(),
        _ => 0,
    }
}
