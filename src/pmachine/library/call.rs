//! `csp`. All that it will do is worked out first, so that a fault changes nothing and an explanation can tell it.

use std::rc::Rc;

use rand_mt::Mt;

use super::numerals::{self, Slip};
use super::{Primitive, Set, Sort, Value, Yield, texts};
use crate::machine::Location;
use crate::machine::observer::{Event, Probe};
use crate::machine::stack::Stack;
use crate::pmachine::arithmetic::coerce;
use crate::pmachine::cell::{Cell, Kind};
use crate::pmachine::console::{END_OF_FILE, checked_width};
use crate::pmachine::cpu::{Cpu, Outcome, Rest};
use crate::pmachine::fault::Trap;
use crate::pmachine::instruction::Op;
use crate::pmachine::types::{Bounds, SHORT_STRING};

/// The store, for reading.
#[derive(Clone, Copy)]
pub struct Memory<'a> {
    /// Up to SP.
    pub stack: &'a [Cell],
    pub rest: &'a Rest,
}

/// What one `csp` does.
#[derive(Default)]
pub struct Performance {
    pub operands: Vec<Value>,
    /// What it pushes, or puts at its destination.
    pub result: Option<Value>,
    /// The cells that it writes, and the address of the first.
    pub stored: Option<(i64, Vec<Cell>)>,
    pub printed: Option<String>,
    input_position: Option<usize>,
    random: Option<Rc<Mt>>,
}

impl Memory<'_> {
    /// `room` is the instruction's q.
    pub fn rehearse(self, primitive: Primitive, room: i64) -> Outcome<Performance> {
        let operands = self.operands(primitive)?;
        let mut performance = match primitive.compute(&operands) {
            Some(result) => Performance { result: Some(result?), ..Performance::default() },
            None => self.with_state(primitive, &operands, room)?,
        };
        performance.operands = operands;
        if let Some(result) = performance.result.as_mut().filter(|_| primitive.has_destination()) {
            let destination = self.operand(primitive.pops() - 1, Kind::Address)?.bits;
            // No store has more cells than this, so a wrong q takes no memory.
            self.cell(destination.saturating_add(room.max(1) - 1))?;
            performance.stored = Some((destination, cells_of(result, primitive.definition().yields, room)?));
        }
        Ok(performance)
    }

    pub fn operands(self, primitive: Primitive) -> Outcome<Vec<Value>> {
        if self.stack.len() < primitive.pops() {
            return Err(Trap::Underflow { wanted: primitive.pops() });
        }
        let sorts = primitive.definition().operands;
        sorts.iter().zip((0..sorts.len()).rev()).map(|(&sort, depth)| self.value(sort, depth)).collect()
    }

    fn value(self, sort: Sort, depth: usize) -> Outcome<Value> {
        let top = self.stack[self.stack.len() - 1 - depth];
        Ok(match sort {
            Sort::Value(kind) => Value::Cell(self.operand(depth, kind)?),
            Sort::Text if top.kind == Kind::Char => Value::Text(vec![top.as_char()]),
            Sort::Text => Value::Text(self.string(self.operand(depth, Kind::Address)?.bits)?),
            Sort::Set => Value::Set(self.set(self.operand(depth, Kind::Address)?.bits)?),
        })
    }

    fn string(self, first: i64) -> Outcome<Vec<char>> {
        let length = self.load(first, Kind::Int)?.bits;
        if length < 0 {
            return Err(Trap::Length(first));
        }
        self.characters(first + 1, length)
    }

    pub fn set(self, first: i64) -> Outcome<Set> {
        let mut set = Set::default();
        for (offset, word) in (0..).zip(&mut set.words) {
            *word = self.load(first.saturating_add(offset), Kind::Int)?.bits;
        }
        Ok(set)
    }

    fn characters(self, first: i64, count: i64) -> Outcome<Vec<char>> {
        (0..count).map(|offset| Ok(self.load(first.saturating_add(offset), Kind::Char)?.as_char())).collect()
    }

    fn operand(self, depth: usize, wanted: Kind) -> Outcome<Cell> {
        let cell = self.stack[self.stack.len() - 1 - depth];
        coerce(cell, wanted, self.rest.rules).ok_or(Trap::Operand { depth, wanted })
    }

    fn load(self, address: i64, wanted: Kind) -> Outcome<Cell> {
        coerce(self.cell(address)?, wanted, self.rest.rules).ok_or(Trap::Content { address, wanted })
    }

    fn cell(self, address: i64) -> Outcome<Cell> {
        let cell = self.stack.get(address as usize).copied().or_else(|| self.rest.heap.get(address));
        cell.filter(|cell| cell.kind != Kind::Disposed).ok_or(Trap::Address(address))
    }

    /// The primitives that [`Primitive::compute`] leaves.
    fn with_state(self, primitive: Primitive, operands: &[Value], room: i64) -> Outcome<Performance> {
        let number = |index: usize| operands[index].cell().bits;
        let nothing = Performance::default();
        Ok(match primitive {
            Primitive::Pack => {
                let mut text = self.characters(number(0), number(1))?;
                let end = text.iter().position(|&character| character == '\0').filter(|_| number(2) != 0);
                text.truncate(end.unwrap_or(usize::MAX));
                Performance { result: Some(Value::Text(text)), ..nothing }
            }
            Primitive::Val => {
                let allowed = Bounds { low: number(2), high: number(3) };
                parsed(number(0), numerals::integer(operands[1].text(), allowed).map(Cell::int), Cell::int(0))
            }
            Primitive::ValReal => {
                parsed(number(0), numerals::real(operands[1].text()).map(Cell::real), Cell::real(0.0))
            }
            Primitive::Random => self.drawing(|random| Cell::int(below(random, number(0)))),
            Primitive::RandomRange => {
                let count = number(1).checked_sub(number(0)).and_then(i64::checked_abs).ok_or(Trap::Overflow)?;
                self.drawing(|random| Cell::int(number(0).min(number(1)) + below(random, count)))
            }
            Primitive::RandomReal => self.drawing(|random| Cell::real(f64::from(random.next_u32()) / 2f64.powi(32))),
            Primitive::Seed => Performance { random: Some(Rc::new(Mt::new(number(0) as u32))), ..nothing },
            Primitive::ReadInt => self.reading(Cell::int(0))?,
            Primitive::ReadReal => self.reading(Cell::real(0.0))?,
            Primitive::ReadChar => self.reading(Cell::character(END_OF_FILE))?,
            Primitive::ReadText => {
                // A long string is never cut, so it asks for one character more, and faults if it gets it.
                let line = self.rest.console.rest_of_line(room as usize + usize::from(room > SHORT_STRING))?;
                let input_position = Some(self.rest.console.position + line.len());
                Performance { result: Some(Value::Text(line.chars().collect())), input_position, ..nothing }
            }
            Primitive::Write => {
                let field = texts::justify(operands[0].text(), checked_width(number(1))? as i64);
                Performance { printed: Some(field.into_iter().collect()), ..nothing }
            }
            _ => unreachable!("`compute` does {primitive:?}"),
        })
    }

    fn drawing(self, draw: impl FnOnce(&mut Mt) -> Cell) -> Performance {
        let mut random = Mt::clone(&self.rest.console.random);
        let result = Some(Value::Cell(draw(&mut random)));
        Performance { result, random: Some(Rc::new(random)), ..Performance::default() }
    }

    /// Reads a value like `at_end`, which it gives at the end of the input.
    fn reading(self, at_end: Cell) -> Outcome<Performance> {
        let console = &self.rest.console;
        let (cell, position) = match console.look(Op::In, at_end.kind, self.rest.rules) {
            Err(Trap::EndOfInput) => (at_end, console.input.supplied().text.len()),
            reading => reading.map(|reading| (reading.value.unwrap_or(at_end), reading.end))?,
        };
        Ok(Performance { result: Some(Value::Cell(cell)), input_position: Some(position), ..Performance::default() })
    }
}

/// Free Pascal's `random(count)`, which gives the same numbers for the same seed.
fn below(random: &mut Mt, count: i64) -> i64 {
    match i32::try_from(count) {
        Ok(_) => (i64::from(random.next_u32()) * (count + i64::from(count < 0))) >> 32,
        Err(_) => (random.next_u64() >> 1) as i64 % count,
    }
}

fn parsed(address: i64, number: Result<Cell, Slip>, zero: Cell) -> Performance {
    let code = number.map_or_else(|Slip(position)| position as i64, |_| 0);
    let stored = Some((address, vec![number.unwrap_or(zero)]));
    Performance { result: Some(Value::Cell(Cell::int(code))), stored, ..Performance::default() }
}

/// Cuts a string to its `room`.
fn cells_of(result: &mut Value, yields: Yield, room: i64) -> Outcome<Vec<Cell>> {
    let Value::Text(text) = result else { return Ok(result.set().words.map(Cell::int).into()) };
    if yields == Yield::Characters {
        text.resize(room as usize, '\0');
        return Ok(text.iter().copied().map(Cell::character).collect());
    }
    if room > SHORT_STRING && text.len() as i64 > room {
        return Err(Trap::TooLong { room });
    }
    text.truncate(room as usize);
    Ok([Cell::int(text.len() as i64)].into_iter().chain(text.iter().copied().map(Cell::character)).collect())
}

impl<P: Probe> Cpu<'_, P> {
    pub fn csp(&mut self, primitive: Primitive, room: i64) -> Outcome {
        let memory = Memory { stack: &self.stack[..self.height], rest: self.rest };
        let performance = memory.rehearse(primitive, room)?;
        let pushed = performance.result.filter(|_| !primitive.has_destination()).map(|value| value.cell());
        self.probe.tire(performance.operands.iter().map(|operand| operand.text().len()).sum());
        if pushed.is_some() && primitive.pops() == 0 {
            self.room_for(1)?;
        }
        if let Some((first, cells)) = performance.stored {
            self.check_block(first, cells.len())?;
            let written = first..first + cells.len() as i64;
            for (address, cell) in written.clone().zip(cells) {
                *self.slot(address)? = cell;
            }
            self.probe.event(|| Event::Wrote(Location::Cells(written)));
        }
        let console = &mut self.rest.console;
        console.position = performance.input_position.unwrap_or(console.position);
        if let Some(random) = performance.random {
            console.random = random;
        }
        if let Some(text) = performance.printed {
            self.print(&text);
        }
        match pushed {
            Some(cell) => self.replace(primitive.pops(), cell),
            None => self.drop_cells(primitive.pops()),
        }
    }
}
