//! Variables as formulas, and how a sprint reads them.

use super::Code;
use super::cell::Kind;
use super::cpu::Cpu;
use super::instruction::Op;
use super::symbols::{Meaning, Storage, descriptor};
use super::types::{Type, TypeId, same_name};
use crate::machine::formula::{Formula, Obstacle, Operator, Part, Reader, Reading, Spot};
use crate::machine::view::Scalar;

/// The address of something, with its type.
struct Lead {
    address: Formula,
    of: TypeId,
}

impl Code {
    /// An anchor is the frame that is so many static links away.
    pub(super) fn formula(&self, address: usize, name: &str, parts: Vec<Part<'_>>) -> Option<Formula> {
        let types = &self.symbols.types;
        // At `cupi`, MP is the callee's already. In a listing, it may be anything.
        let line = self
            .program
            .lines
            .get(address)
            .filter(|_| self.instructions[address].op != Op::Cupi && !self.program.is_listing())?;
        let symbol = self.symbols.scopes.entries(line.scope).find(|symbol| match symbol.meaning {
            Meaning::With(record) => types.field(record.of, name).is_some(),
            _ => same_name(&symbol.name, name),
        })?;
        let variable = match symbol.meaning {
            Meaning::Variable(variable) => variable,
            Meaning::With(record) => record,
            Meaning::Constant(value) if parts.is_empty() => return value.scalar().map(Formula::Constant),
            _ => return None,
        };
        let anchor = self.program.routine_at(address)?.depth?.checked_sub(symbol.depth)?;
        let cell = Formula::Address(Spot { anchor, offset: variable.offset });
        let address = match variable.storage {
            Storage::Direct => cell,
            Storage::Described(dimensions) => cell.plus(descriptor::size(dimensions)),
            Storage::Reference => cell.content(Scalar::Nil),
            _ => return None,
        };
        let field = matches!(symbol.meaning, Meaning::With(_)).then_some(Part::Field(name));
        let mut steps = field.into_iter().chain(parts);
        let Lead { address, of } =
            steps.try_fold(Lead { address, of: variable.of }, |whole, part| self.part(whole, part))?;
        Some(address.content(match types.kind(of)? {
            Kind::Address => Scalar::Nil,
            Kind::Real => Scalar::Real(0.0),
            _ => Scalar::Integer(0),
        }))
    }

    fn part(&self, Lead { address, of }: Lead, part: Part<'_>) -> Option<Lead> {
        let types = &self.symbols.types;
        match (part, &types[of]) {
            (Part::Field(name), _) => {
                types.field(of, name).map(|field| Lead { address: address.plus(field.offset), of: field.of })
            }
            (Part::Dereference, &Type::Pointer(target)) => {
                Some(Lead { address: address.content(Scalar::Nil), of: target })
            }
            (Part::Index(indices), _) => indices.into_iter().try_fold(Lead { address, of }, |array, index| {
                let Type::Array { bounds, element, .. } = types[array.of] else { return None };
                let position =
                    Formula::Within(Box::new(index), bounds.low..=bounds.high).plus(bounds.low.checked_neg()?);
                let offset = Formula::binary(Operator::Multiply, position, Formula::integer(types.size(element)));
                Some(Lead { address: Formula::binary(Operator::Add, array.address, offset), of: element })
            }),
            _ => None,
        }
    }
}

impl<P> Reader for Cpu<'_, P> {
    fn top(&self) -> i64 {
        self.height as i64 - 1
    }

    #[inline(always)]
    fn anchor(&self, links: u32) -> Option<i64> {
        self.frame_away(links)
    }

    #[inline(always)]
    fn content(&self, address: i64, zero: Scalar) -> Reading {
        let cell = self.cell_at(address).ok_or(Obstacle::Unknown)?;
        match cell.kind {
            Kind::Int => Ok(Scalar::Integer(cell.bits)),
            Kind::Zero => Ok(zero),
            _ => cell.scalar().ok_or(Obstacle::NoValue),
        }
    }
}
