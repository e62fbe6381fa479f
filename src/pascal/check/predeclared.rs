//! The names that a program starts with.

use std::ops::RangeInclusive;

use super::builtins::{FUNCTIONS, PROCEDURES, UNITS};
use super::constants::Constant;
use super::environment::{Environment, Meaning, Origin};
use crate::pascal::errors::Checked;
use crate::pascal::mode::{Directives, Mode};
use crate::pascal::tree::Unit;
use crate::pmachine::cell::Cell;
use crate::pmachine::types::{BOOLEAN, Bounds, CHAR, INTEGER, LONG_STRING, REAL, SHORT_STRING, Type, TypeId, Types};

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

/// Free Pascal's further names for the types above, each behind the name that it stands for.
const ALIASES: &[(&str, &[&str])] = &[
    ("integer", &["int32"]),
    ("shortint", &["int8"]),
    ("smallint", &["int16"]),
    ("byte", &["uint8"]),
    ("word", &["uint16"]),
    ("cardinal", &["uint32", "dword"]),
    ("int64", &["nativeint", "sizeint", "ptrint"]),
    ("qword", &["uint64", "nativeuint", "sizeuint", "ptruint"]),
    ("real", &["currency", "comp", "valreal", "float"]),
    ("char", &["ansichar", "widechar"]),
    ("ansistring", &["unicodestring", "widestring", "utf8string"]),
];

#[rustfmt::skip]
const COLOURS: [&str; 16] = [
    "black", "blue", "green", "cyan", "red", "magenta", "brown", "lightgray",
    "darkgray", "lightblue", "lightgreen", "lightcyan", "lightred", "lightmagenta", "yellow", "white",
];
const BLINK: i64 = 128;

/// The flags of `stringreplace`, in the order that `csp replace` expects.
const REPLACE_FLAGS: [&str; 2] = ["rfReplaceAll", "rfIgnoreCase"];

pub fn environment(types: &mut Types, mode: Mode, directives: Directives, units: &[Unit]) -> Checked<Environment> {
    let mut names = Environment::new(mode, units.to_vec());
    let is_short = mode == Mode::Fpc && directives.has_short_integers();
    let maxint = if is_short { i16::MAX.into() } else { i32::MAX.into() };
    add_common(&mut names, types, maxint)?;
    add_system(&mut names, types, directives)?;
    for of_unit in UNITS.iter().filter(|names| names.unit == Unit::System || units.contains(&names.unit)) {
        for &(name, procedure) in of_unit.procedures {
            names.predeclare(name, Origin::FreePascal, Meaning::BuiltinProcedure(procedure))?;
        }
        for &(name, function) in of_unit.functions {
            names.predeclare(name, Origin::FreePascal, Meaning::BuiltinFunction(function))?;
        }
    }
    if units.contains(&Unit::Crt) {
        for (name, value) in COLOURS.into_iter().zip(0..).chain([("blink", BLINK)]) {
            names.predeclare(name, Origin::FreePascal, constant(Cell::int(value), INTEGER))?;
        }
    }
    if units.contains(&Unit::SysUtils) {
        let of = types.add(Type::Enumeration(REPLACE_FLAGS.map(Into::into).into()));
        for (name, value) in REPLACE_FLAGS.into_iter().zip(0..) {
            names.predeclare(name, Origin::FreePascal, constant(Cell::int(value), of))?;
        }
    }
    Ok(names)
}

fn add_common(names: &mut Environment, types: &mut Types, maxint: i64) -> Checked {
    let mut bind = |name: &str, meaning| names.predeclare(name, Origin::Common, meaning);
    bind("true", constant(Cell::boolean(true), BOOLEAN))?;
    bind("false", constant(Cell::boolean(false), BOOLEAN))?;
    bind("maxint", constant(Cell::int(maxint), INTEGER))?;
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
    Ok(())
}

/// The types and constants of Free Pascal's unit `system`.
fn add_system(names: &mut Environment, types: &mut Types, directives: Directives) -> Checked {
    let mut bind = |name: &str, meaning| names.predeclare(name, Origin::FreePascal, meaning);
    let short = types.string(SHORT_STRING);
    let long = types.string(LONG_STRING);
    let string = if directives.has_long_strings() { long } else { short };
    for (name, of) in [("string", string), ("shortstring", short), ("ansistring", long)] {
        types.christen(of, name.into());
        bind(name, Meaning::Type(of))?;
    }
    bind("lineending", constant(Cell::character('\n'), CHAR))?;
    bind("slinebreak", constant(Cell::character('\n'), CHAR))?;
    bind("maxsmallint", constant(Cell::int(i16::MAX.into()), INTEGER))?;
    for (original, aliases) in ALIASES {
        let meaning = names.meaning(original).cloned().expect("an alias stands for a predeclared type");
        for alias in *aliases {
            names.predeclare(alias, Origin::FreePascal, meaning.clone())?;
        }
    }
    Ok(())
}

fn constant(cell: Cell, of: TypeId) -> Meaning {
    Meaning::Constant(Constant::Value(cell, of))
}
