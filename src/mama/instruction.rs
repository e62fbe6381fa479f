use std::fmt;

use crate::machine::assembler::Jumps;
use crate::machine::opcodes;

/// What follows an opcode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Bare,
    Integer,
    Count,
    TwoCounts,
    Target,
    /// Without one, it is the instruction's own address.
    OptionalTarget,
}

opcodes! {
    Bare: Pop Add Sub Mul Div Mod Neg Eq Neq Le Leq Gr Geq And Or Xor Not Mkbasic Getbasic Copyglob Nil Cons
        Apply Eval Update Halt Mark0 Apply0 Mkvec0 Popenv;
    Integer: Loadc;
    Count: Pushloc Pushglob Pushabs Mkvec Slide Get Getvec Targ Return Alloc Rewrite;
    TwoCounts: Move;
    Target: Jump Jumpz Mkfunval Mkclos Tlist Mark;
    OptionalTarget: Wrap;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub op: Op,
    pub operand: i64,
    /// The `k` of `move r k`.
    pub kept: u32,
}

impl Op {
    pub fn with(self, operand: i64) -> Instruction {
        Instruction { op: self, operand, kept: 0 }
    }

    pub fn bare(self) -> Instruction {
        self.with(0)
    }

    /// How PuF writes a binary operator.
    pub fn symbol(self) -> Option<&'static str> {
        Some(match self {
            Op::Add => "+",
            Op::Sub => "-",
            Op::Mul => "*",
            Op::Div => "/",
            Op::Mod => "%",
            Op::Eq => "==",
            Op::Neq => "/=",
            Op::Le => "<",
            Op::Leq => "<=",
            Op::Gr => ">",
            Op::Geq => ">=",
            Op::And => "&&",
            Op::Or => "||",
            Op::Xor => "xor",
            _ => return None,
        })
    }

    /// Also reads the other names that courses have for the comparisons.
    pub fn read(word: &str) -> Option<Op> {
        let is = |alias: &str| word.eq_ignore_ascii_case(alias);
        Op::named(word).or_else(|| is("lt").then_some(Op::Le)).or_else(|| (is("gt") || is("ge")).then_some(Op::Gr))
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.op.form() {
            Form::Bare => write!(formatter, "{}", self.op),
            Form::TwoCounts => write!(formatter, "{} {} {}", self.op, self.operand, self.kept),
            _ => write!(formatter, "{} {}", self.op, self.operand),
        }
    }
}

impl Jumps for Instruction {
    fn set_target(&mut self, address: usize) {
        self.operand = address as i64;
    }
}
