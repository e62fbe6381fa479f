use std::fmt;

use super::cell::{Cell, Kind};
use super::library::Primitive;
use crate::machine::assembler::Jumps;
use crate::machine::opcodes;

/// What follows an opcode. In the names, T is a type letter, which may be left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Bare,
    T,
    /// `conv`, and `out` with its optional second letter.
    TwoTs,
    TConstant,
    TInteger,
    TDepthOffset,
    DepthOffset,
    Depth,
    Count,
    Integer,
    TwoCounts,
    Bounds,
    Target,
    CountTarget,
    DepthTarget,
    /// The name of a primitive, and the room of its result if that is a string.
    Primitive,
}

opcodes! {
    Bare: And Or Not Pop New Retf Retp Retu Stp Hlt Prin Print Read Dispose Nocase Outr Inln Eof Eoln
        Sqrt Sin Cos Exp Ln Arctan Round;
    T: Add Sub Mul Div Mod Neg Equ Neq Les Leq Grt Geq Ind Sto Dpl Sli In Outw Abs;
    TwoTs: Conv Out;
    TConstant: Ldc;
    TInteger: Ldo Sro Inc Dec;
    TDepthOffset: Lod Str;
    DepthOffset: Lda Mstf Cupi;
    Depth: Mst;
    Count: Ldd Ssp Sep Movs Movd Smp Mov Cmps Outs Pad Clr Und;
    Integer: Ixa;
    TwoCounts: Ent Chd Mkd Stv;
    Bounds: Chk Chv;
    Target: Ujp Fjp Ixj;
    CountTarget: Cup;
    DepthTarget: Ujo;
    Primitive: Csp;
}

/// A single number is `q`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub op: Op,
    pub kind: Kind,
    /// The second type letter, or the type of `ldc`'s constant.
    pub second: Kind,
    pub p: i32,
    pub q: i64,
}

impl Op {
    /// How Pascal writes a binary operator.
    pub fn symbol(self) -> Option<&'static str> {
        Some(match self {
            Op::Add | Op::Inc => "+",
            Op::Sub | Op::Dec => "-",
            Op::Mul => "*",
            Op::Div => "/",
            Op::Mod => "mod",
            Op::Equ => "=",
            Op::Neq => "<>",
            Op::Les => "<",
            Op::Leq => "<=",
            Op::Grt => ">",
            Op::Geq => ">=",
            Op::And => "and",
            Op::Or => "or",
            _ => return None,
        })
    }

    pub fn bare(self) -> Instruction {
        self.typed(Kind::Any)
    }

    pub fn typed(self, kind: Kind) -> Instruction {
        Instruction { op: self, kind, second: Kind::Any, p: 0, q: 0 }
    }

    pub fn with(self, q: i64) -> Instruction {
        self.bare().q(q)
    }

    /// Also reads `mult`, as the slides print `mul`.
    pub fn read(word: &str) -> Option<Op> {
        Op::named(word).or_else(|| word.eq_ignore_ascii_case("mult").then_some(Op::Mul))
    }

    /// Whether an instruction may start with this word. The slides print `retp` as `ret p`.
    pub fn is_opcode(word: &str) -> bool {
        Op::read(word).is_some() || word.eq_ignore_ascii_case("ret")
    }
}

impl Instruction {
    pub fn ldc(constant: Cell) -> Self {
        Self { second: constant.kind, ..Op::Ldc.typed(constant.kind).q(constant.bits) }
    }

    pub fn conv(from: Kind, to: Kind) -> Self {
        Self { second: to, ..Op::Conv.typed(from) }
    }

    pub fn csp(primitive: Primitive) -> Self {
        Op::Csp.bare().p(primitive as i32)
    }

    /// What this `csp` calls.
    pub fn primitive(&self) -> Primitive {
        Primitive::ALL[self.p as usize]
    }

    pub fn p(self, p: i32) -> Self {
        Self { p, ..self }
    }

    pub fn q(self, q: i64) -> Self {
        Self { q, ..self }
    }

    #[inline(always)]
    pub fn constant(&self) -> Cell {
        Cell { kind: self.second, bits: self.q }
    }

    pub fn target(&self) -> Option<usize> {
        let jumps = matches!(self.op.form(), Form::Target | Form::CountTarget | Form::DepthTarget);
        (jumps || (self.op == Op::Ldc && self.second == Kind::Code)).then_some(self.q as usize)
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { op, kind, second, p, q } = *self;
        write!(formatter, "{op}")?;
        for kind in [kind, if op.form() == Form::TwoTs { second } else { Kind::Any }] {
            kind.letter().map_or(Ok(()), |letter| write!(formatter, " {letter}"))?;
        }
        match op.form() {
            Form::Bare | Form::T | Form::TwoTs => Ok(()),
            // A character is written as its code where quoting it could mislead a reader.
            Form::TConstant if second == Kind::Char && !is_quotable(q) => write!(formatter, " {q}"),
            Form::TConstant => write!(formatter, " {}", self.constant()),
            Form::Primitive if self.primitive().has_room() => {
                write!(formatter, " {} {q}", self.primitive().definition().name)
            }
            Form::Primitive => write!(formatter, " {}", self.primitive().definition().name),
            Form::Depth => write!(formatter, " {p}"),
            Form::TInteger | Form::Count | Form::Integer | Form::Target => write!(formatter, " {q}"),
            Form::TDepthOffset
            | Form::DepthOffset
            | Form::TwoCounts
            | Form::Bounds
            | Form::CountTarget
            | Form::DepthTarget => {
                write!(formatter, " {p} {q}")
            }
        }
    }
}

fn is_quotable(code: i64) -> bool {
    let character = u32::try_from(code).ok().and_then(char::from_u32);
    character.is_some_and(|character| {
        character.is_alphanumeric() || (matches!(character, ' '..='~') && !"'\\".contains(character))
    })
}

impl Jumps for Instruction {
    fn set_target(&mut self, address: usize) {
        self.q = address as i64;
    }
}
