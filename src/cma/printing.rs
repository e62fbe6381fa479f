//! The instructions that print.

use std::sync::Arc;

use super::cell::{Cell, Kind};
use super::cpu::{Cpu, Outcome};
use super::fault::Trap;
use super::format::{self, Amount, Argument, Conversion, MAX_WIDTH, Piece};
use super::instruction::{Instruction, Op};
use crate::machine::heap::Heap;
use crate::machine::io::Output;
use crate::machine::observer::Probe;
use crate::machine::stack::Stack;

/// The most that one instruction may print.
const MAX_BYTES: usize = 16 << 20;

/// C prints bytes, and the output is text.
#[derive(Clone, Default)]
pub struct Printer {
    pub output: Output,
    /// The start of a character whose other bytes are yet to come.
    pending: Vec<u8>,
}

impl Printer {
    /// Returns what [`Output::print`] does.
    fn print(&mut self, bytes: &[u8]) -> bool {
        self.pending.extend_from_slice(bytes);
        let is_unfinished = |tail: &[u8]| std::str::from_utf8(tail).is_err_and(|error| error.error_len().is_none());
        let tail = self.pending.utf8_chunks().last().map(|chunk| chunk.invalid());
        let complete = self.pending.len() - tail.filter(|tail| is_unfinished(tail)).map_or(0, <[u8]>::len);
        let is_full = self.output.print(&String::from_utf8_lossy(&self.pending[..complete]));
        self.pending.drain(..complete);
        is_full
    }
}

impl<P: Probe> Cpu<'_, P> {
    pub fn print(&mut self, instruction: &Instruction) -> Outcome {
        let store = Store { stack: &self.stack[..self.height], heap: &self.rest.heap };
        let bytes = store.printed(instruction, &self.rest.formats)?;
        let takes = instruction.exchange().takes as usize;
        match instruction.op {
            Op::Print => self.height -= takes,
            Op::Putc => self.replace(takes, Cell::int(bytes[0].into()))?,
            _ => self.replace(takes, Cell::int(bytes.len() as i32))?,
        }
        let is_full = self.rest.printer.print(&bytes);
        self.probe.tire(if is_full { usize::MAX } else { bytes.len() });
        Ok(())
    }
}

/// What an output instruction reads.
#[derive(Clone, Copy)]
pub struct Store<'a> {
    pub stack: &'a [Cell],
    pub heap: &'a Heap<Cell>,
}

impl Store<'_> {
    /// What `instruction` would print now.
    pub fn printed(self, instruction: &Instruction, formats: &[Arc<[u8]>]) -> Outcome<Vec<u8>> {
        let wanted = instruction.exchange().takes as usize;
        if wanted > self.stack.len() {
            return Err(Trap::Underflow { wanted });
        }
        match instruction.op {
            Op::Print => Ok(format!("{}\n", self.operand(0)?.value).into_bytes()),
            Op::Putc => Ok(vec![self.operand(0)?.value as u8]),
            Op::Printf => self.formatted(&formats[instruction.q as usize], 0..wanted),
            _ => self.formatted(&self.string(0, usize::MAX)?, 1..wanted),
        }
    }

    fn operand(self, depth: usize) -> Outcome<Cell> {
        let cell = self.stack[self.stack.len() - 1 - depth];
        if cell.is_defined() { Ok(cell) } else { Err(Trap::Operand { depth }) }
    }

    /// The string that S[SP-depth] points to, or its first `most` bytes.
    fn string(self, depth: usize, most: usize) -> Outcome<Vec<u8>> {
        let pointer = self.operand(depth)?;
        if pointer.is_null() {
            return Err(Trap::Null { depth });
        }
        let mut bytes = Vec::new();
        for address in (i64::from(pointer.value)..).take(most) {
            let cell = self.stack.get(address as usize).copied().or_else(|| self.heap.get(address));
            match cell.filter(|cell| cell.kind != Kind::Freed).ok_or(Trap::Address(address))?.number() {
                None => return Err(Trap::Undefined(address)),
                Some(0) => break,
                Some(character) => bytes.push(character as u8),
            }
        }
        Ok(bytes)
    }

    /// The arguments lie at `depths` below the top.
    fn formatted(self, format: &[u8], mut depths: std::ops::Range<usize>) -> Outcome<Vec<u8>> {
        let mut bytes = Vec::new();
        for piece in format::pieces(format).map_err(|_| Trap::Format)? {
            match piece {
                Piece::Text(text) => bytes.extend_from_slice(text),
                Piece::Conversion(conversion) => bytes.extend(self.converted(&conversion, &mut depths)?),
            }
            if bytes.len() > MAX_BYTES {
                return Err(Trap::TooWide);
            }
        }
        Ok(bytes)
    }

    fn converted(self, conversion: &Conversion, depths: &mut std::ops::Range<usize>) -> Outcome<Vec<u8>> {
        let width = self.amount(conversion.width, depths)?.unwrap_or(0);
        let precision = self.amount(conversion.precision, depths)?.and_then(|amount| usize::try_from(amount).ok());
        let depth = depths.next().ok_or(Trap::Format)?;
        Ok(match conversion.argument() {
            Argument::String => conversion.padded(&self.string(depth, precision.unwrap_or(usize::MAX))?, width),
            _ => conversion.number(self.operand(depth)?.value, width, precision),
        })
    }

    fn amount(self, amount: Option<Amount>, depths: &mut std::ops::Range<usize>) -> Outcome<Option<i32>> {
        let amount = match amount {
            None => return Ok(None),
            Some(Amount::Written(amount)) => amount,
            Some(Amount::Passed) => self.operand(depths.next().ok_or(Trap::Format)?)?.value,
        };
        if amount.unsigned_abs() as usize > MAX_WIDTH { Err(Trap::TooWide) } else { Ok(Some(amount)) }
    }
}
