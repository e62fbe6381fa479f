//! The predeclared names, and the code of the standard procedures and functions.

use std::ops::RangeInclusive;

use super::Checked;
use super::compiler::Compiler;
use super::constants::Constant;
use super::environment::{Entry, Meaning};
use super::tree::{Expr, Name};
use crate::pmachine::cell::{Cell, Kind};
use crate::pmachine::instruction::{Instruction, Op};
use crate::pmachine::symbols::{Check, descriptor};
use crate::pmachine::types::{BOOLEAN, Bounds, CHAR, INTEGER, REAL, Type, TypeId};
use crate::source::{Diagnostic, Span, text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Read,
    Readln,
    Write,
    Writeln,
    /// `eof` or `eoln`.
    AtEnd(Op),
    New,
    Dispose,
    Abs,
    Sqr,
    OfReal(Op),
    Odd,
    Ord,
    Chr,
    Succ,
    Pred,
    Trunc,
    Round,
    Inc,
    Dec,
    Low,
    High,
    Length,
    Exit,
    Break,
    Continue,
    Halt,
    Clrscr,
    Readkey,
}

#[rustfmt::skip]
const BUILTINS: &[(&str, Builtin)] = &[
    ("read", Builtin::Read), ("readln", Builtin::Readln), ("write", Builtin::Write), ("writeln", Builtin::Writeln),
    ("eof", Builtin::AtEnd(Op::Eof)), ("eoln", Builtin::AtEnd(Op::Eoln)), ("new", Builtin::New),
    ("dispose", Builtin::Dispose), ("abs", Builtin::Abs), ("sqr", Builtin::Sqr), ("sqrt", Builtin::OfReal(Op::Sqrt)),
    ("sin", Builtin::OfReal(Op::Sin)), ("cos", Builtin::OfReal(Op::Cos)), ("exp", Builtin::OfReal(Op::Exp)),
    ("ln", Builtin::OfReal(Op::Ln)), ("arctan", Builtin::OfReal(Op::Arctan)), ("odd", Builtin::Odd),
    ("ord", Builtin::Ord), ("chr", Builtin::Chr), ("succ", Builtin::Succ), ("pred", Builtin::Pred),
    ("trunc", Builtin::Trunc), ("round", Builtin::Round), ("inc", Builtin::Inc), ("dec", Builtin::Dec),
    ("low", Builtin::Low), ("high", Builtin::High), ("length", Builtin::Length), ("exit", Builtin::Exit),
    ("break", Builtin::Break), ("continue", Builtin::Continue), ("halt", Builtin::Halt), ("clrscr", Builtin::Clrscr),
    ("readkey", Builtin::Readkey),
];

const TYPES: &[(&[&str], TypeId)] = &[
    (&["integer", "int", "longint"], INTEGER),
    (&["real", "double", "single", "extended"], REAL),
    (&["boolean", "bool"], BOOLEAN),
    (&["char"], CHAR),
];

const SUBRANGES: &[(&str, RangeInclusive<i64>)] = &[
    ("byte", 0..=255),
    ("shortint", -128..=127),
    ("word", 0..=65_535),
    ("smallint", -32_768..=32_767),
    ("cardinal", 0..=0xffff_ffff),
    ("longword", 0..=0xffff_ffff),
    ("int64", i64::MIN..=i64::MAX),
    ("qword", 0..=i64::MAX),
];

impl Builtin {
    fn arguments(self) -> RangeInclusive<usize> {
        match self {
            Self::Read | Self::Readln | Self::Write | Self::Writeln => 0..=usize::MAX,
            Self::Break | Self::Continue | Self::Clrscr | Self::Readkey => 0..=0,
            Self::AtEnd(_) | Self::Exit | Self::Halt => 0..=1,
            Self::Inc | Self::Dec => 1..=2,
            _ => 1..=1,
        }
    }
}

impl Compiler<'_> {
    pub fn predeclare(&mut self) -> Checked {
        let constant = |cell, of| Meaning::Constant(Constant::Value(cell, of));
        let mut names = vec![
            ("true", constant(Cell::boolean(true), BOOLEAN)),
            ("false", constant(Cell::boolean(false), BOOLEAN)),
            ("maxint", constant(Cell::int(i32::MAX.into()), INTEGER)),
            ("maxlongint", constant(Cell::int(i32::MAX.into()), INTEGER)),
            ("pi", constant(Cell::real(std::f64::consts::PI), REAL)),
        ];
        names.extend(BUILTINS.iter().map(|&(name, builtin)| (name, Meaning::Builtin(builtin))));
        names.extend(TYPES.iter().flat_map(|&(names, of)| names.iter().map(move |&name| (name, Meaning::Type(of)))));
        for (name, range) in SUBRANGES {
            let of = self
                .symbols
                .types
                .add(Type::Subrange { of: INTEGER, bounds: Bounds { low: *range.start(), high: *range.end() } });
            self.symbols.types.christen(of, (*name).into());
            names.push((name, Meaning::Type(of)));
        }
        names.into_iter().try_for_each(|(name, meaning)| {
            self.names.bind(&Name { text: name.into(), span: Span::default() }, 0, meaning)
        })
    }

    /// The type of its result. A procedure has none.
    pub fn builtin_type(&mut self, builtin: Builtin, name: &Name, arguments: &[Expr]) -> Checked<Option<TypeId>> {
        self.check_count(name, arguments, builtin.arguments())?;
        Ok(Some(match (builtin, arguments.first()) {
            (Builtin::AtEnd(_), _) => BOOLEAN,
            (Builtin::Readkey, _) => CHAR,
            (Builtin::Abs | Builtin::Sqr, Some(x)) => self.numeric_type(x)?,
            (Builtin::OfReal(_), Some(x)) => self.expect(x, REAL).map(|()| REAL)?,
            (Builtin::Trunc | Builtin::Round, Some(x)) => self.expect(x, REAL).map(|()| INTEGER)?,
            (Builtin::Odd, Some(x)) => self.expect(x, INTEGER).map(|()| BOOLEAN)?,
            (Builtin::Chr, Some(x)) => self.expect(x, INTEGER).map(|()| CHAR)?,
            (Builtin::Ord, Some(x)) => self.ordinal_type(x).map(|_| INTEGER)?,
            (Builtin::Succ | Builtin::Pred, Some(x)) => self.ordinal_type(x).map(|of| self.types().host(of))?,
            (Builtin::Length, Some(x)) => self.extremes(x).map(|_| INTEGER)?,
            (Builtin::Low | Builtin::High, Some(x)) => self.extremes(x)?.of,
            _ => return Ok(None),
        }))
    }

    /// Returns whether it leaves a result on the stack.
    pub fn builtin(&mut self, builtin: Builtin, name: &Name, arguments: &[Expr]) -> Checked<bool> {
        let result = self.builtin_type(builtin, name, arguments)?;
        match (builtin, arguments.first(), result) {
            (Builtin::Read | Builtin::Readln, ..) => self.read(arguments, builtin == Builtin::Readln)?,
            (Builtin::Write | Builtin::Writeln, ..) => self.write(arguments, builtin == Builtin::Writeln)?,
            (Builtin::AtEnd(op), ..) => self.at_end(op, arguments)?,
            (Builtin::Readkey, ..) => _ = self.emit(Instruction::ldc(Cell::character('\r'))),
            (Builtin::Halt, ..) => _ = self.emit(Op::Stp.bare()),
            (Builtin::Exit, value, _) => self.exit(value)?,
            (Builtin::Break | Builtin::Continue, ..) => {
                let outside =
                    || Diagnostic::new(name.span, format!("{} stands outside any loop", text::quoted(&name.text)));
                let labels = *self.frame.loops.last().ok_or_else(outside)?;
                self.emit_to(Op::Ujp.bare(), if builtin == Builtin::Break { labels.end } else { labels.next_round });
            }
            (Builtin::New, Some(pointer), _) => self.new_block(pointer)?,
            (Builtin::Dispose, Some(pointer), _) => {
                self.target_type(pointer)?;
                self.code_r(pointer)?;
                let name = self.excerpt(pointer.span);
                self.emit(Op::Dispose.bare()).about(&name);
            }
            (Builtin::Inc | Builtin::Dec, Some(variable), _) => {
                self.step(builtin == Builtin::Inc, variable, arguments.get(1))?
            }
            (_, Some(x), Some(result)) => self.function(builtin, name, x, result)?,
            _ => {}
        }
        Ok(result.is_some())
    }

    fn function(&mut self, builtin: Builtin, name: &Name, x: &Expr, result: TypeId) -> Checked {
        let kind = self.types().kind(result).unwrap_or(Kind::Any);
        let (takes, code) = match builtin {
            Builtin::Low | Builtin::High | Builtin::Length => return self.extreme(builtin, x, kind),
            Builtin::Ord | Builtin::Chr => return self.cast(name, x, result),
            Builtin::Succ => (result, vec![Op::Inc.typed(kind).q(1)]),
            Builtin::Pred => (result, vec![Op::Dec.typed(kind).q(1)]),
            Builtin::Abs => (result, vec![Op::Abs.typed(kind)]),
            Builtin::Sqr => (result, vec![Op::Dpl.typed(kind), Op::Mul.typed(kind)]),
            Builtin::OfReal(op) => (REAL, vec![op.bare()]),
            Builtin::Trunc => (REAL, vec![Instruction::conv(Kind::Real, Kind::Int)]),
            Builtin::Round => (REAL, vec![Op::Round.bare()]),
            _ => (
                INTEGER,
                vec![
                    Instruction::ldc(Cell::int(2)),
                    Op::Mod.typed(Kind::Int),
                    Instruction::conv(Kind::Int, Kind::Bool),
                ],
            ),
        };
        self.value_for(x, takes, x.span)?;
        code.into_iter().for_each(|instruction| _ = self.emit(instruction));
        if matches!(builtin, Builtin::Succ | Builtin::Pred) {
            self.check_ordinal(result, name.span);
        }
        Ok(())
    }

    /// `ord`, `chr`, and Free Pascal's `T(x)` between ordinal types.
    pub fn cast(&mut self, name: &Name, x: &Expr, to: TypeId) -> Checked {
        let from = self.ordinal_type(x)?;
        self.code_r(x)?;
        if let Some(bounds) = self.types().bounds(to).filter(|_| to != INTEGER) {
            self.chk(bounds, Check { is_index: false, of: from }, name.span);
        }
        self.convert(from, self.types().kind(to).unwrap_or(Kind::Int));
        Ok(())
    }

    /// Integers and characters have more values than their nominal bounds, and are not checked.
    fn check_ordinal(&mut self, of: TypeId, subject: Span) {
        if let Some(bounds) = self.types().bounds(of).filter(|_| of != INTEGER && of != CHAR) {
            self.chk(bounds, Check { is_index: false, of }, subject);
        }
    }

    fn step(&mut self, is_upward: bool, variable: &Expr, amount: Option<&Expr>) -> Checked {
        let of = self.assignable(variable, if is_upward { "`inc`" } else { "`dec`" })?;
        let kind = self
            .types()
            .bounds(of)
            .and(self.types().kind(of))
            .ok_or_else(|| self.mismatch(variable.span, "an ordinal type", of))?;
        self.code_l(variable)?;
        self.emit(Op::Dpl.typed(Kind::Address));
        self.emit(Op::Ind.typed(kind));
        if let Some(amount) = amount {
            self.convert(of, Kind::Int);
            self.value_for(amount, INTEGER, amount.span)?;
            self.emit(if is_upward { Op::Add } else { Op::Sub }.typed(Kind::Int));
            self.convert(INTEGER, kind);
        } else {
            self.emit(if is_upward { Op::Inc } else { Op::Dec }.typed(kind).q(1));
        }
        self.check_ordinal(of, variable.span);
        self.emit(Op::Sto.typed(kind));
        Ok(())
    }

    fn new_block(&mut self, pointer: &Expr) -> Checked {
        let of = self.assignable(pointer, "`new`")?;
        let Type::Pointer(target) = self.types()[of] else { return Err(self.mismatch(pointer.span, "a pointer", of)) };
        self.code_l(pointer)?;
        self.emit(Instruction::ldc(Cell::int(self.types().size(target).max(1))));
        self.symbols.allocations.insert(self.out.address(), target);
        let name = self.types().name(target);
        self.emit(Op::New.bare()).about(&name);
        Ok(())
    }

    fn exit(&mut self, value: Option<&Expr>) -> Checked {
        if let Some(value) = value {
            let result = self.frame.procedure.and_then(|id| self.result_of(id));
            let result = result.ok_or_else(|| Diagnostic::new(value.span, "only a function can leave with a value"))?;
            let kind = self.value_for(value, result.of(), value.span)?;
            self.emit(Op::Str.typed(kind)).about("result");
        }
        self.emit_to(Op::Ujp.bare(), self.frame.exit);
        Ok(())
    }

    /// What `low` and `high` range over for a type or a variable.
    fn extremes(&mut self, x: &Expr) -> Checked<Extremes> {
        let of = match x.as_name().and_then(|name| self.names.find(&name.text)) {
            Some(&Entry { meaning: Meaning::Type(of), .. }) => of,
            _ => self.type_of(x)?,
        };
        match (&self.types()[of], self.types().bounds(of)) {
            (Type::Array { index, bounds, .. }, _) => Ok(Extremes { of: *index, bounds: Some(*bounds) }),
            (Type::Dynamic { indices, .. }, _) => Ok(Extremes { of: indices[0], bounds: None }),
            (_, Some(bounds)) => Ok(Extremes { of: self.types().host(of), bounds: Some(bounds) }),
            _ => Err(self.mismatch(x.span, "an array or an ordinal type", of)),
        }
    }

    /// `low`, `high` or `length`, if it is known now.
    pub fn static_extreme(&mut self, builtin: Builtin, x: &Expr) -> Checked<Option<i64>> {
        let is_one_character =
            builtin == Builtin::Length && self.literal(x).is_some_and(|constant| constant.cell().is_some());
        Ok(self.extremes(x)?.bounds.map(|bounds| match builtin {
            _ if is_one_character => 1,
            Builtin::Low => bounds.low,
            Builtin::High => bounds.high,
            _ => bounds.count(),
        }))
    }

    fn extreme(&mut self, builtin: Builtin, x: &Expr, kind: Kind) -> Checked {
        if let Some(bits) = self.static_extreme(builtin, x)? {
            self.emit(Instruction::ldc(Cell { kind, bits }));
        } else if builtin == Builtin::Length {
            for bound in [Builtin::High, Builtin::Low] {
                let of = self.extremes(x)?.of;
                self.extreme(bound, x, self.types().kind(of).unwrap_or(Kind::Int))?;
                self.convert(of, Kind::Int);
            }
            self.emit(Op::Sub.typed(Kind::Int));
            self.emit(Op::Inc.typed(Kind::Int).q(1));
        } else {
            self.code_l(x)?;
            self.emit(Op::Inc.typed(Kind::Address).q(descriptor::lower_bound(1) + i64::from(builtin == Builtin::High)));
            self.emit(Op::Ind.typed(kind));
        }
        Ok(())
    }
}

struct Extremes {
    of: TypeId,
    /// `None` for a dynamic array.
    bounds: Option<Bounds>,
}
