//! The standard procedures and functions: their names, and how many arguments they take.

use std::ops::RangeInclusive;

use crate::pascal::tree::Direction;
use crate::pascal::typed::{Extreme, LineEnd, Standard};
use crate::pmachine::instruction::Op;

#[derive(Clone, Copy)]
pub enum BuiltinProcedure {
    Read(LineEnd),
    Write(LineEnd),
    New,
    Dispose,
    Step(Direction),
    Exit,
    Break,
    Continue,
    Halt,
    Clrscr,
}

#[derive(Clone, Copy)]
pub enum BuiltinFunction {
    Standard(Standard),
    Extreme(Extreme),
    AtEnd(Op),
    Readkey,
}

pub const PROCEDURES: &[(&str, BuiltinProcedure)] = &[
    ("read", BuiltinProcedure::Read(LineEnd::Without)),
    ("readln", BuiltinProcedure::Read(LineEnd::With)),
    ("write", BuiltinProcedure::Write(LineEnd::Without)),
    ("writeln", BuiltinProcedure::Write(LineEnd::With)),
    ("new", BuiltinProcedure::New),
    ("dispose", BuiltinProcedure::Dispose),
    ("inc", BuiltinProcedure::Step(Direction::Up)),
    ("dec", BuiltinProcedure::Step(Direction::Down)),
    ("exit", BuiltinProcedure::Exit),
    ("break", BuiltinProcedure::Break),
    ("continue", BuiltinProcedure::Continue),
    ("halt", BuiltinProcedure::Halt),
    ("clrscr", BuiltinProcedure::Clrscr),
];

pub const FUNCTIONS: &[(&str, BuiltinFunction)] = &[
    ("abs", BuiltinFunction::Standard(Standard::Abs)),
    ("sqr", BuiltinFunction::Standard(Standard::Sqr)),
    ("sqrt", BuiltinFunction::Standard(Standard::OfReal(Op::Sqrt))),
    ("sin", BuiltinFunction::Standard(Standard::OfReal(Op::Sin))),
    ("cos", BuiltinFunction::Standard(Standard::OfReal(Op::Cos))),
    ("exp", BuiltinFunction::Standard(Standard::OfReal(Op::Exp))),
    ("ln", BuiltinFunction::Standard(Standard::OfReal(Op::Ln))),
    ("arctan", BuiltinFunction::Standard(Standard::OfReal(Op::Arctan))),
    ("trunc", BuiltinFunction::Standard(Standard::Trunc)),
    ("round", BuiltinFunction::Standard(Standard::Round)),
    ("odd", BuiltinFunction::Standard(Standard::Odd)),
    ("succ", BuiltinFunction::Standard(Standard::Succ)),
    ("pred", BuiltinFunction::Standard(Standard::Pred)),
    ("ord", BuiltinFunction::Standard(Standard::Ord)),
    ("chr", BuiltinFunction::Standard(Standard::Chr)),
    ("low", BuiltinFunction::Extreme(Extreme::Low)),
    ("high", BuiltinFunction::Extreme(Extreme::High)),
    ("length", BuiltinFunction::Extreme(Extreme::Length)),
    ("eof", BuiltinFunction::AtEnd(Op::Eof)),
    ("eoln", BuiltinFunction::AtEnd(Op::Eoln)),
    ("readkey", BuiltinFunction::Readkey),
];

impl BuiltinProcedure {
    pub fn arguments(self) -> RangeInclusive<usize> {
        match self {
            Self::Read(_) | Self::Write(_) => 0..=usize::MAX,
            Self::New | Self::Dispose => 1..=1,
            Self::Step(_) => 1..=2,
            Self::Exit | Self::Halt => 0..=1,
            Self::Break | Self::Continue | Self::Clrscr => 0..=0,
        }
    }
}

impl BuiltinFunction {
    pub fn arguments(self) -> RangeInclusive<usize> {
        match self {
            Self::Standard(_) | Self::Extreme(_) => 1..=1,
            Self::AtEnd(_) => 0..=1,
            Self::Readkey => 0..=0,
        }
    }
}
