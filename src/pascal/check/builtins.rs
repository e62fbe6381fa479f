//! The standard procedures and functions: their names, and how many arguments they take.

use std::ops::RangeInclusive;

use crate::pascal::tree::{Direction, Unit};
use crate::pascal::typed::{Extreme, LineEnd, Standard};
use crate::pmachine::cell::{Cell, Kind};
use crate::pmachine::instruction::Op;
use crate::pmachine::library::Primitive;
use crate::source::syntax::MAX_NESTING;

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
    Page,
    Flush,
    Include,
    Exclude,
    Delete,
    Insert,
    Str,
    Val,
    SetLength,
    /// It takes this many integers, and does nothing.
    Idle(usize),
}

#[derive(Clone, Copy)]
pub enum BuiltinFunction {
    Standard(Standard),
    Extreme(Extreme),
    AtEnd(Op),
    /// It always gives this.
    Idle(Cell),
    Assigned,
    Concat,
    Format,
    /// `trystrtoint` or `trystrtofloat`.
    TryVal,
    /// `comparetext`, or with `Op::Equ`, `sametext`.
    CompareText(Option<Op>),
    /// It is assigned to, like a variable.
    RandSeed,
    Library(LibraryFunction),
}

/// A function that is one `csp`.
#[derive(Clone, Copy)]
pub struct LibraryFunction {
    /// The first that takes the arguments counts.
    pub candidates: &'static [Primitive],
    /// Last operands that a call may leave out.
    pub defaults: &'static [i64],
    /// Operands behind those, which no call gives.
    pub fixed: &'static [i64],
}

/// What a unit of Free Pascal brings, beyond the names that the lecture's Pascal has.
pub struct Names {
    pub unit: Unit,
    pub procedures: &'static [(&'static str, BuiltinProcedure)],
    pub functions: &'static [(&'static str, BuiltinFunction)],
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
    ("page", BuiltinProcedure::Page),
    ("clrscr", BuiltinProcedure::Idle(0)),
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
    ("readkey", BuiltinFunction::Idle(Cell { kind: Kind::Char, bits: '\r' as i64 })),
];

const fn library(candidates: &'static [Primitive]) -> BuiltinFunction {
    with_defaults(candidates, &[])
}

const fn with_defaults(candidates: &'static [Primitive], defaults: &'static [i64]) -> BuiltinFunction {
    BuiltinFunction::Library(LibraryFunction { candidates, defaults, fixed: &[] })
}

const fn with_fixed(candidates: &'static [Primitive], fixed: &'static [i64]) -> BuiltinFunction {
    BuiltinFunction::Library(LibraryFunction { candidates, defaults: &[], fixed })
}

const SYSTEM: Names = Names {
    unit: Unit::System,
    procedures: &[
        ("flush", BuiltinProcedure::Flush),
        ("include", BuiltinProcedure::Include),
        ("exclude", BuiltinProcedure::Exclude),
        ("delete", BuiltinProcedure::Delete),
        ("insert", BuiltinProcedure::Insert),
        ("str", BuiltinProcedure::Str),
        ("val", BuiltinProcedure::Val),
        ("setlength", BuiltinProcedure::SetLength),
        ("randomize", BuiltinProcedure::Idle(0)),
    ],
    functions: &[
        ("assigned", BuiltinFunction::Assigned),
        ("concat", BuiltinFunction::Concat),
        ("randseed", BuiltinFunction::RandSeed),
        ("copy", with_defaults(&[Primitive::Copy], &[i32::MAX as i64])),
        ("pos", with_defaults(&[Primitive::Pos], &[1])),
        ("upcase", library(&[Primitive::UpChar, Primitive::Upper])),
        ("lowercase", library(&[Primitive::LowChar, Primitive::Lower])),
        ("stringofchar", library(&[Primitive::Repeat])),
        ("frac", library(&[Primitive::Frac])),
        ("random", library(&[Primitive::Random, Primitive::RandomReal])),
    ],
};

const CRT: Names = Names {
    unit: Unit::Crt,
    procedures: &[
        ("clreol", BuiltinProcedure::Idle(0)),
        ("delline", BuiltinProcedure::Idle(0)),
        ("insline", BuiltinProcedure::Idle(0)),
        ("cursoron", BuiltinProcedure::Idle(0)),
        ("cursoroff", BuiltinProcedure::Idle(0)),
        ("cursorbig", BuiltinProcedure::Idle(0)),
        ("highvideo", BuiltinProcedure::Idle(0)),
        ("lowvideo", BuiltinProcedure::Idle(0)),
        ("normvideo", BuiltinProcedure::Idle(0)),
        ("nosound", BuiltinProcedure::Idle(0)),
        ("sound", BuiltinProcedure::Idle(1)),
        ("delay", BuiltinProcedure::Idle(1)),
        ("textcolor", BuiltinProcedure::Idle(1)),
        ("textbackground", BuiltinProcedure::Idle(1)),
        ("textmode", BuiltinProcedure::Idle(1)),
        ("gotoxy", BuiltinProcedure::Idle(2)),
        ("window", BuiltinProcedure::Idle(4)),
    ],
    functions: &[
        ("keypressed", BuiltinFunction::Idle(Cell { kind: Kind::Bool, bits: 1 })),
        ("wherex", BuiltinFunction::Idle(Cell { kind: Kind::Int, bits: 1 })),
        ("wherey", BuiltinFunction::Idle(Cell { kind: Kind::Int, bits: 1 })),
    ],
};

const MATH: Names = Names {
    unit: Unit::Math,
    procedures: &[],
    functions: &[
        ("max", library(&[Primitive::Max, Primitive::MaxReal])),
        ("min", library(&[Primitive::Min, Primitive::MinReal])),
        ("floor", library(&[Primitive::Floor])),
        ("floor64", library(&[Primitive::Floor])),
        ("ceil", library(&[Primitive::Ceil])),
        ("ceil64", library(&[Primitive::Ceil])),
        ("sign", library(&[Primitive::Sign])),
        ("power", library(&[Primitive::Power])),
        ("intpower", library(&[Primitive::Power])),
        ("logn", library(&[Primitive::Log])),
        ("log2", library(&[Primitive::Log2])),
        ("log10", library(&[Primitive::Log10])),
        ("tan", library(&[Primitive::Tan])),
        ("arcsin", library(&[Primitive::Arcsin])),
        ("arccos", library(&[Primitive::Arccos])),
        ("arctan2", library(&[Primitive::Arctan2])),
        ("sinh", library(&[Primitive::Sinh])),
        ("cosh", library(&[Primitive::Cosh])),
        ("tanh", library(&[Primitive::Tanh])),
        ("hypot", library(&[Primitive::Hypot])),
        ("degtorad", library(&[Primitive::Radians])),
        ("radtodeg", library(&[Primitive::Degrees])),
        ("roundto", library(&[Primitive::RoundTo])),
        ("inrange", library(&[Primitive::InRange])),
        ("randomrange", library(&[Primitive::RandomRange])),
    ],
};

const SYSUTILS: Names = Names {
    unit: Unit::SysUtils,
    procedures: &[("sleep", BuiltinProcedure::Idle(1))],
    functions: &[
        ("format", BuiltinFunction::Format),
        ("trystrtoint", BuiltinFunction::TryVal),
        ("trystrtofloat", BuiltinFunction::TryVal),
        ("comparetext", BuiltinFunction::CompareText(None)),
        ("sametext", BuiltinFunction::CompareText(Some(Op::Equ))),
        ("comparestr", library(&[Primitive::Compare])),
        ("inttostr", with_fixed(&[Primitive::Digits], &[1, 10])),
        ("inttohex", with_fixed(&[Primitive::Digits], &[16])),
        ("floattostr", library(&[Primitive::General])),
        ("strtoint", library(&[Primitive::ToInt])),
        ("strtoint64", library(&[Primitive::ToInt])),
        ("strtointdef", library(&[Primitive::ToIntOr])),
        ("strtofloat", library(&[Primitive::ToReal])),
        ("uppercase", library(&[Primitive::Upper])),
        ("ansiuppercase", library(&[Primitive::Upper])),
        ("ansilowercase", library(&[Primitive::Lower])),
        ("trim", library(&[Primitive::Trim])),
        ("trimleft", library(&[Primitive::TrimLeft])),
        ("trimright", library(&[Primitive::TrimRight])),
        ("leftstr", library(&[Primitive::Left])),
        ("rightstr", library(&[Primitive::Right])),
        ("stringreplace", library(&[Primitive::Replace])),
    ],
};

pub const UNITS: &[Names] = &[SYSTEM, CRT, MATH, SYSUTILS];

/// The unit that has a procedure or function of this name, which is in lower case.
pub fn unit_of(name: &str) -> Option<Unit> {
    let has_it = |names: &&Names| {
        names.procedures.iter().any(|(known, _)| *known == name)
            || names.functions.iter().any(|(known, _)| *known == name)
    };
    UNITS.iter().find(has_it).map(|names| names.unit)
}

impl BuiltinProcedure {
    pub fn arguments(self) -> RangeInclusive<usize> {
        match self {
            Self::Read(_) | Self::Write(_) => 0..=usize::MAX,
            Self::New | Self::Dispose => 1..=usize::MAX,
            Self::Flush => 1..=1,
            Self::Include | Self::Exclude | Self::Str | Self::SetLength => 2..=2,
            Self::Val => 2..=3,
            Self::Delete | Self::Insert => 3..=3,
            Self::Idle(count) => count..=count,
            Self::Step(_) => 1..=2,
            Self::Exit | Self::Halt | Self::Page => 0..=1,
            Self::Break | Self::Continue => 0..=0,
        }
    }
}

impl BuiltinFunction {
    pub fn arguments(self) -> RangeInclusive<usize> {
        match self {
            Self::Standard(_) | Self::Extreme(_) | Self::Assigned => 1..=1,
            Self::AtEnd(_) => 0..=1,
            Self::Idle(_) | Self::RandSeed => 0..=0,
            Self::Concat => 1..=MAX_NESTING as usize,
            Self::Format | Self::TryVal | Self::CompareText(_) => 2..=2,
            Self::Library(function) => function.arguments(),
        }
    }
}

impl LibraryFunction {
    pub fn arguments(self) -> RangeInclusive<usize> {
        let counts = self.candidates.iter().map(|primitive| primitive.definition().operands.len() - self.fixed.len());
        let fewest = counts.clone().min().unwrap_or(0) - self.defaults.len();
        fewest..=counts.max().unwrap_or(0)
    }
}
