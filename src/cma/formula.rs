//! Variables as formulas, and how a sprint reads them.

use super::Code;
use super::cell::Cell;
use super::cpu::Cpu;
use super::symbols::{Address, Meaning};
use super::types::{Type, TypeId};
use crate::machine::formula::{Formula, Obstacle, Operator, Part, Reader, Reading, Spot};
use crate::machine::heap::Heap;
use crate::machine::view::Scalar;

const ZERO: Scalar = Scalar::Integer(0);

/// The address of something, with its type.
struct Lead {
    address: Formula,
    of: TypeId,
}

impl Code {
    /// The only anchor is FP.
    pub(super) fn formula(&self, address: usize, name: &str, parts: Vec<Part<'_>>) -> Option<Formula> {
        let symbols = &self.symbols;
        let line = self.program.lines.get(address).filter(|_| !self.program.is_listing())?;
        let mut visible = symbols.scopes.entries(line.scope).chain(symbols.scopes.entries(symbols.file_scope));
        let whole = match visible.find(|symbol| &*symbol.name == name)?.meaning {
            Meaning::Variable { address: Address::Global(j), of } => Lead { address: Formula::integer(j), of },
            Meaning::Variable { address: Address::Local(offset), of } => {
                Lead { address: Formula::Address(Spot { anchor: 0, offset }), of }
            }
            Meaning::Constant(value) if parts.is_empty() => return Some(Formula::integer(value.into())),
            _ => return None,
        };
        let Lead { address, of } = parts.into_iter().try_fold(whole, |whole, part| self.part(whole, part))?;
        symbols.types.is_scalar(of).then(|| address.content(ZERO))
    }

    fn part(&self, whole: Lead, part: Part<'_>) -> Option<Lead> {
        match part {
            Part::Field(name) => {
                let field = self.symbols.types.field(whole.of, name)?;
                Some(Lead { address: whole.address.plus(field.offset), of: field.of })
            }
            Part::Dereference => self.element(whole, Formula::integer(0)),
            Part::Index(indices) => indices.into_iter().try_fold(whole, |array, index| self.element(array, index)),
        }
    }

    fn element(&self, array: Lead, index: Formula) -> Option<Lead> {
        let types = &self.symbols.types;
        let (first, index, of) = match types[array.of] {
            Type::Array { element, length } => {
                (array.address, Formula::Within(Box::new(index), 0..=length - 1), element)
            }
            Type::Pointer(target) if types.size(target) > 0 => {
                (Formula::Within(Box::new(array.address.content(ZERO)), 1..=i64::MAX), index, target)
            }
            _ => return None,
        };
        let offset = Formula::binary(Operator::Multiply, index, Formula::integer(types.cells(of)));
        Some(Lead { address: Formula::binary(Operator::Add, first, offset), of })
    }
}

/// Copies of what a formula reads, so that the registers can stay in the processor's.
struct Glance<'a> {
    cells: &'a [Cell],
    heap: &'a Heap<Cell>,
    fp: i64,
}

impl<P> Cpu<'_, P> {
    #[inline(always)]
    pub fn reader(&self) -> impl Reader {
        Glance { cells: self.stack.get(..self.height).unwrap_or_default(), heap: &self.rest.heap, fp: self.fp }
    }
}

impl Reader for Glance<'_> {
    fn top(&self) -> i64 {
        self.cells.len() as i64 - 1
    }

    fn anchor(&self, _: u32) -> Option<i64> {
        Some(self.fp)
    }

    #[inline(always)]
    fn content(&self, address: i64, _: Scalar) -> Reading {
        let cell = self.cells.get(address as usize).copied().or_else(|| self.heap.get(address));
        cell.ok_or(Obstacle::Unknown)?.number().map(Scalar::Integer).ok_or(Obstacle::NoValue)
    }
}
