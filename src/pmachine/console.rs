//! The instructions that read and print.

use std::rc::Rc;

use rand_mt::Mt;

use super::cell::{Cell, Kind};
use super::cpu::{Cpu, Outcome};
use super::dialect::{Dialect, Rules};
use super::fault::Trap;
use super::instruction::{Instruction, Op};
use super::reals;
use crate::machine::io::{Input, Output, Supplied};
use crate::machine::observer::Probe;
use crate::machine::stack::Stack;

/// The widest field, and the most decimals.
pub const MAX_WIDTH: i64 = 65_535;
/// What Free Pascal reads for a character at the end of the input.
pub const END_OF_FILE: char = '\x1a';

#[derive(Clone)]
pub struct Console {
    pub input: Input,
    /// The bytes of input that have been read.
    pub position: usize,
    pub output: Output,
    /// The other source of values from outside. Every run starts it alike, so a replay draws the same.
    pub random: Rc<Mt>,
    /// What Antwerp's `out r i` last asked for.
    decimals: Option<usize>,
}

/// What an input instruction finds.
pub struct Reading {
    pub value: Option<Cell>,
    pub end: usize,
}

impl Console {
    pub fn new(input: Input) -> Self {
        Self { input, position: 0, output: Output::default(), random: Rc::new(Mt::new(0)), decimals: None }
    }

    /// Looks ahead without reading.
    pub fn look(&self, op: Op, kind: Kind, rules: Rules) -> Outcome<Reading> {
        let supplied = self.input.supplied();
        let Supplied { text, closed } = &*supplied;
        let is_word = matches!(op, Op::In | Op::Read) && kind != Kind::Char;
        let skips_blanks = is_word || (op == Op::In && rules.dialect == Dialect::Antwerp);
        let rest =
            if skips_blanks { text[self.position..].trim_start_matches(is_blank) } else { &text[self.position..] };
        let length = match op {
            Op::Inln => rest.find('\n').map(|at| at + 1),
            _ if is_word => rest.find(is_blank),
            _ => rest.chars().next().map(char::len_utf8),
        };
        let taken = &rest[..length.or(closed.then_some(rest.len())).ok_or(Trap::Input)?];
        let (value, length) = match op {
            Op::Inln => (None, taken.len()),
            Op::Eof => (Some(Cell::boolean(taken.is_empty())), 0),
            Op::Eoln => (Some(Cell::boolean(matches!(taken, "" | "\n"))), 0),
            _ if taken.is_empty() => return Err(Trap::EndOfInput),
            _ if !is_word => (taken.chars().next().map(Cell::character), taken.len()),
            _ => {
                // C++ streams stop at the first character that is no part of a number.
                let shortest = if rules.dialect == Dialect::Antwerp { 1 } else { taken.len() };
                let read = |length| Some((Some(parse(taken.get(..length)?, kind, rules)?), length));
                (shortest..=taken.len().min(shortest + 400)).rev().find_map(read).ok_or(Trap::BadInput)?
            }
        };
        Ok(Reading { value, end: text.len() - rest.len() + length })
    }

    /// Looks ahead at up to `most` characters before the next line break.
    pub fn rest_of_line(&self, most: usize) -> Outcome<String> {
        let supplied = self.input.supplied();
        let rest = &supplied.text[self.position..];
        let line: String = rest.chars().take_while(|&next| next != '\n').take(most).collect();
        if line.len() == rest.len() && !supplied.closed { Err(Trap::Input) } else { Ok(line) }
    }

    pub fn next_word(&self) -> String {
        self.input.supplied().text[self.position..]
            .split(is_blank)
            .find(|word| !word.is_empty())
            .unwrap_or("")
            .to_owned()
    }
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() || character == END_OF_FILE
}

fn parse(word: &str, kind: Kind, rules: Rules) -> Option<Cell> {
    let word = word.replace('−', "-").to_ascii_lowercase();
    let real = || word.parse().ok().filter(|real: &f64| real.is_finite()).map(Cell::real);
    let whole = || word.parse().ok().filter(|&bits: &i64| !rules.wraps || i32::try_from(bits).is_ok());
    match kind {
        Kind::Real => real(),
        Kind::Bool if ["t", "true", "1"].contains(&word.as_str()) => Some(Cell::boolean(true)),
        Kind::Bool => ["f", "false", "0"].contains(&word.as_str()).then_some(Cell::boolean(false)),
        Kind::Any => whole().map(Cell::int).or_else(|| real().filter(|_| rules.coerces)),
        kind => whole().map(|bits| Cell { kind, bits }),
    }
}

/// What an output instruction prints.
pub struct Printing {
    pub text: String,
    operands: usize,
    decimals: Option<usize>,
}

impl<P: Probe> Cpu<'_, P> {
    pub fn input(&mut self, op: Op, kind: Kind) -> Outcome {
        let Reading { value, end } = self.rest.console.look(op, kind, self.rest.rules)?;
        if let Some(cell) = value {
            self.push(cell)?;
        }
        self.rest.console.position = end;
        Ok(())
    }

    pub fn output(&mut self, instruction: &Instruction) -> Outcome {
        let Printing { text, operands, decimals } = self.printing(instruction)?;
        self.rest.console.decimals = decimals;
        self.print(&text);
        self.drop_cells(operands)
    }

    pub fn print(&mut self, text: &str) {
        if self.rest.console.output.print(text) {
            self.probe.tire(usize::MAX);
        }
    }

    fn printing(&mut self, instruction: &Instruction) -> Outcome<Printing> {
        let dialect = self.rest.rules.dialect;
        let mut decimals = self.rest.console.decimals;
        let (text, operands) = match instruction.op {
            Op::Outs => (self.string(0, instruction.q as usize)?, 1),
            Op::Pad => (" ".repeat(self.width(0)?.saturating_sub(instruction.q as usize)), 1),
            Op::Outw => {
                let cell = self.operand(1, instruction.kind)?;
                (in_field(cell, self.width(0)?, dialect), 2)
            }
            Op::Outr => {
                let real = self.operand(2, Kind::Real)?;
                let width = self.operand(1, Kind::Int)?.bits;
                let decimals = Some(self.operand(0, Kind::Int)?.bits).filter(|&decimals| decimals >= 0);
                (field(real, Some(width), decimals)?, 3)
            }
            Op::Out if instruction.second == Kind::Int => {
                decimals = Some(self.width(0)?);
                (plain(self.operand(1, Kind::Real)?, dialect, decimals), 2)
            }
            op => {
                let is_line = op != Op::Out || dialect == Dialect::Haifa;
                (plain(self.operand(0, instruction.kind)?, dialect, decimals) + if is_line { "\n" } else { "" }, 1)
            }
        };
        Ok(Printing { text, operands, decimals })
    }

    fn width(&self, depth: usize) -> Outcome<usize> {
        checked_width(self.operand(depth, Kind::Int)?.bits)
    }
}

pub fn checked_width(width: i64) -> Outcome<usize> {
    if width > MAX_WIDTH { Err(Trap::Width(width)) } else { Ok(width.max(0) as usize) }
}

/// What `write(cell:width:decimals)` prints.
pub fn field(cell: Cell, width: Option<i64>, decimals: Option<i64>) -> Outcome<String> {
    let width = width.map(checked_width).transpose()?;
    Ok(match (width, decimals) {
        (_, Some(decimals)) => {
            let width = width.unwrap_or(0);
            format!("{:>width$}", reals::fixed(cell.as_real(), checked_width(decimals)?))
        }
        (Some(width), None) => in_field(cell, width, Dialect::Book),
        (None, None) => plain(cell, Dialect::Book, None),
    })
}

fn in_field(cell: Cell, width: usize, dialect: Dialect) -> String {
    let text =
        if cell.kind == Kind::Real { reals::floating(cell.as_real(), width) } else { plain(cell, dialect, None) };
    format!("{text:>width$}")
}

/// A value without a field width, as the dialect's own machine prints it.
fn plain(cell: Cell, dialect: Dialect, decimals: Option<usize>) -> String {
    match (cell.kind, dialect, decimals) {
        (Kind::Char, ..) => cell.as_char().to_string(),
        (Kind::Real, _, Some(decimals)) => format!("{:.decimals$}", cell.as_real()),
        (Kind::Real, Dialect::Book, _) => reals::floating(cell.as_real(), reals::FULL_WIDTH),
        (Kind::Real, Dialect::Antwerp, _) => reals::general(cell.as_real()),
        (Kind::Real, Dialect::Haifa, _) => reals::whole(cell.as_real()).unwrap_or_else(|| cell.to_string()),
        (Kind::Bool, Dialect::Book, _) => cell.to_string().to_uppercase(),
        (Kind::Bool, Dialect::Antwerp, _) => cell.to_string()[..1].to_owned(),
        (Kind::Bool, Dialect::Namur, _) => cell.bits.to_string(),
        _ => cell.to_string(),
    }
}
