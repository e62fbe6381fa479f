//! The CMa's instructions and how they are written.

use std::fmt;

use super::cell::{Cell, Kind};
use crate::machine::assembler::Jumps;
use crate::machine::opcodes;

/// The cells that `mark` and `call` put between a frame's arguments and its locals.
pub const LINK_CELLS: i32 = 3;

/// What follows an opcode. A number of cells `m` may be left out, and is then 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Bare,
    /// A number, a character or a label.
    Constant,
    /// `[m]`.
    Cells,
    Count,
    Offset,
    /// An address or an offset, and `[m]`.
    OffsetCells,
    /// A count, and `[m]`.
    CountCells,
    Target,
    /// The old convention counts the cells of the arguments.
    Call,
    /// The book counts the cells that go.
    Return,
    /// A string in double quotes.
    Format,
}

opcodes! {
    Bare: Add Sub Mul Div Mod And Or Xor Shl Shr Eq Neq Le Leq Gr Geq Neg Not Bnot Tochar
        Dup Mark New Free Halt Nop Print Putc;
    Constant: Loadc;
    Cells: Load Store Pop;
    Count: Move Alloc Enter Clear Printfs;
    Offset: Loadrc;
    OffsetCells: Loada Storea Loadr Storer;
    CountCells: Slide;
    Target: Jump Jumpz Jumpi;
    Call: Call;
    Return: Return;
    Format: Printf;
}

/// How other machines spell an instruction.
const SPELLINGS: [(&str, Op); 6] =
    [("ge", Op::Gr), ("eql", Op::Eq), ("band", Op::And), ("bor", Op::Or), ("bxor", Op::Xor), ("debug", Op::Nop)];

/// The `q` of a `call` without an operand.
const UNCOUNTED: i32 = -1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub op: Op,
    /// What the constant of `loadc` is.
    pub kind: Kind,
    /// For `printf`, the number of its format.
    pub q: i32,
    /// The cells that it moves. For `printf`, its arguments.
    pub m: i32,
}

impl Op {
    /// With the operands that hold when none is written.
    pub fn bare(self) -> Instruction {
        let q = match self {
            Op::Call => UNCOUNTED,
            Op::Return => LINK_CELLS,
            _ => 0,
        };
        Instruction { op: self, kind: Kind::Int, q, m: 1 }
    }

    pub fn with(self, q: i64) -> Instruction {
        Instruction { q: q as i32, ..self.bare() }
    }

    /// In any letter case and any machine's spelling.
    pub fn read(word: &str) -> Option<Op> {
        let respelled = || SPELLINGS.iter().find(|(spelling, _)| word.eq_ignore_ascii_case(spelling));
        Op::named(word).or_else(|| respelled().map(|&(_, op)| op))
    }

    /// Whether it replaces two cells by one that it computes from them.
    pub fn is_binary(self) -> bool {
        self.symbol().is_some()
    }

    /// How C writes an operator of two operands.
    pub fn symbol(self) -> Option<&'static str> {
        Some(match self {
            Op::Add => "+",
            Op::Sub => "-",
            Op::Mul => "*",
            Op::Div => "/",
            Op::Mod => "%",
            Op::And => "&",
            Op::Or => "|",
            Op::Xor => "^",
            Op::Shl => "<<",
            Op::Shr => ">>",
            Op::Eq => "==",
            Op::Neq => "!=",
            Op::Le => "<",
            Op::Leq => "<=",
            Op::Gr => ">",
            Op::Geq => ">=",
            _ => return None,
        })
    }

    /// Whether it replaces the top cell by one that it computes from it.
    pub fn is_unary(self) -> bool {
        matches!(self, Op::Neg | Op::Not | Op::Bnot | Op::Tochar)
    }

    pub fn is_output(self) -> bool {
        matches!(self, Op::Print | Op::Putc | Op::Printf | Op::Printfs)
    }
}

/// The cells that an instruction needs on top of the stack, and those that it leaves in their place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exchange {
    pub takes: i64,
    pub leaves: i64,
}

impl Instruction {
    pub fn loadc(constant: Cell) -> Self {
        Self { kind: constant.kind, q: constant.value, ..Op::Loadc.bare() }
    }

    pub fn cells(self, m: i64) -> Self {
        Self { m: m as i32, ..self }
    }

    #[inline(always)]
    pub fn constant(&self) -> Cell {
        Cell { kind: self.kind, value: self.q }
    }

    /// The `n` of the old convention's `call n`.
    #[inline(always)]
    pub fn counted_arguments(&self) -> Option<usize> {
        usize::try_from(self.q).ok()
    }

    pub fn target(&self) -> Option<usize> {
        let names_code = self.op.form() == Form::Target || (self.op == Op::Loadc && self.kind == Kind::Code);
        names_code.then_some(self.q as usize)
    }

    /// As in the tum convention, where a `call` has come back without the links and has left the arguments.
    pub fn exchange(&self) -> Exchange {
        let q = i64::from(self.q);
        let m = i64::from(self.m);
        let exchange = |takes, leaves| Exchange { takes, leaves };
        match self.op {
            Op::Loadc | Op::Loadrc => exchange(0, 1),
            Op::Load => exchange(1, m),
            Op::Move => exchange(1, q),
            Op::Store => exchange(m + 1, m),
            Op::Loada | Op::Loadr => exchange(0, m),
            Op::Storea | Op::Storer => exchange(m, m),
            Op::Pop => exchange(m, 0),
            Op::Dup => exchange(1, 2),
            Op::Alloc => exchange(0, q),
            Op::Slide => exchange(q + m, m),
            Op::Mark => exchange(0, 2),
            Op::Call => exchange(LINK_CELLS.into(), 0),
            Op::Jumpz | Op::Jumpi | Op::Print | Op::Clear => exchange(1, 0),
            Op::Printf => exchange(m, 1),
            Op::Printfs => exchange(q + 1, 1),
            Op::Jump | Op::Enter | Op::Return | Op::Halt | Op::Nop => exchange(0, 0),
            op if op.is_binary() => exchange(2, 1),
            _ => exchange(1, 1),
        }
    }
}

/// Without the format of `printf`, which lies beside the code.
impl fmt::Display for Instruction {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { op, q, m, .. } = *self;
        let shows_q = match op.form() {
            Form::Bare | Form::Cells | Form::Format => false,
            Form::Call | Form::Return => q != op.bare().q,
            _ => true,
        };
        write!(formatter, "{op}")?;
        if shows_q {
            write!(formatter, " {q}")?;
        }
        if m != 1 && op != Op::Printf {
            write!(formatter, " {m}")?;
        }
        Ok(())
    }
}

impl Jumps for Instruction {
    fn set_target(&mut self, address: usize) {
        self.q = address as i32;
    }
}
