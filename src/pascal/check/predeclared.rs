//! The names that a program starts with.

use std::ops::RangeInclusive;

use super::builtins::{FUNCTIONS, PROCEDURES};
use super::constants::Constant;
use super::environment::{Environment, Meaning};
use crate::pascal::errors::Checked;
use crate::pascal::tree::Name;
use crate::pmachine::cell::Cell;
use crate::pmachine::types::{BOOLEAN, Bounds, CHAR, INTEGER, REAL, Type, TypeId, Types};
use crate::source::Span;

const TYPES: &[(&str, TypeId)] = &[
    ("integer", INTEGER),
    ("int", INTEGER),
    ("longint", INTEGER),
    ("real", REAL),
    ("double", REAL),
    ("single", REAL),
    ("extended", REAL),
    ("boolean", BOOLEAN),
    ("bool", BOOLEAN),
    ("char", CHAR),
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

pub fn environment(types: &mut Types) -> Checked<Environment> {
    let mut names = Environment::default();
    let mut bind = |name: &str, meaning| names.bind(&Name { text: name.into(), span: Span::default() }, 0, meaning);
    let constant = |cell, of| Meaning::Constant(Constant::Value(cell, of));
    bind("true", constant(Cell::boolean(true), BOOLEAN))?;
    bind("false", constant(Cell::boolean(false), BOOLEAN))?;
    bind("maxint", constant(Cell::int(i32::MAX.into()), INTEGER))?;
    bind("maxlongint", constant(Cell::int(i32::MAX.into()), INTEGER))?;
    bind("pi", constant(Cell::real(std::f64::consts::PI), REAL))?;
    for &(name, procedure) in PROCEDURES {
        bind(name, Meaning::BuiltinProcedure(procedure))?;
    }
    for &(name, function) in FUNCTIONS {
        bind(name, Meaning::BuiltinFunction(function))?;
    }
    for &(name, of) in TYPES {
        bind(name, Meaning::Type(of))?;
    }
    for (name, range) in SUBRANGES {
        let bounds = Bounds { low: *range.start(), high: *range.end() };
        let of = types.add(Type::Subrange { of: INTEGER, bounds });
        types.christen(of, (*name).into());
        bind(name, Meaning::Type(of))?;
    }
    Ok(names)
}
