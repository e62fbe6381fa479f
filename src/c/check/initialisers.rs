//! Initialisers, flattened into a value for each offset. Inner braces may be left out, as in C.

use std::iter::Peekable;
use std::slice::Iter;

use super::Checker;
use crate::c::errors::{Checked, check_cells, refuse};
use crate::c::tree::{Designator, Expr, ExprKind, Initialiser, Item};
use crate::c::typed::{Part, PartValue};
use crate::cma::types::{CHAR, Type, TypeId};
use crate::source::Span;

type Items<'a> = Peekable<Iter<'a, Item>>;

/// A variable's initial value.
pub struct Filled {
    pub of: TypeId,
    pub parts: Vec<Part>,
    /// Some cells may get no part, and are zero.
    pub has_gaps: bool,
}

/// What is being initialised, and where it lies in its variable.
#[derive(Clone, Copy)]
struct Slot {
    of: TypeId,
    offset: i64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Braces {
    Written,
    LeftOut,
}

impl Checker<'_> {
    pub(super) fn initial_value(&mut self, of: TypeId, initialiser: &Initialiser) -> Checked<Filled> {
        let mut parts = Vec::new();
        self.fill(Slot { of, offset: 0 }, initialiser, &mut parts)?;
        Ok(self.filled(of, parts))
    }

    /// An array that takes its length from its initialiser.
    pub(super) fn open_array(&mut self, element: TypeId, initialiser: &Initialiser) -> Checked<Filled> {
        let span = initialiser.span();
        let size = self.size_of(element, span)?;
        let endless = self.types.intern(Type::Array { element, length: i32::MAX.into() });
        let mut parts = Vec::new();
        let length = self.fill(Slot { of: endless, offset: 0 }, initialiser, &mut parts)?;
        if length == 0 {
            return refuse(span, "an array needs at least one element");
        }
        check_cells(length.saturating_mul(size), span)?;
        let of = self.array(element, length, span)?;
        Ok(self.filled(of, parts))
    }

    fn filled(&self, of: TypeId, parts: Vec<Part>) -> Filled {
        let follows = |covered: i64, part: &Part| {
            let cells = match &part.value {
                PartValue::Single(value) => self.types.size(value.of),
                PartValue::Characters(bytes) => bytes.len() as i64,
            };
            (part.offset == covered).then_some(covered + cells)
        };
        let has_gaps = parts.iter().try_fold(0, follows) != Some(self.types.size(of));
        Filled { of, parts, has_gaps }
    }

    /// Returns how many of the slot's members the initialiser reaches.
    fn fill(&mut self, slot: Slot, initialiser: &Initialiser, parts: &mut Vec<Part>) -> Checked<i64> {
        let items = match initialiser {
            Initialiser::Single(value) => return self.single(slot, value, parts),
            Initialiser::List { items, .. } => items,
        };
        if let [Item { designator: None, value: Initialiser::Single(only) }] = &items[..]
            && self.is_text_for(slot.of, only)
        {
            return self.single(slot, only, parts);
        }
        let mut items = items.iter().peekable();
        let reached = self.members(slot, &mut items, Braces::Written, parts)?;
        match items.next() {
            Some(extra) => {
                refuse(extra.value.span(), format!("this is one value too many for {}", self.shown(slot.of)))
            }
            None => Ok(reached),
        }
    }

    fn is_text_for(&self, of: TypeId, value: &Expr) -> bool {
        matches!((&self.types[of], &value.kind), (Type::Array { element: CHAR, .. }, ExprKind::String(_)))
    }

    fn single(&mut self, Slot { of, offset }: Slot, value: &Expr, parts: &mut Vec<Part>) -> Checked<i64> {
        match (&self.types[of], &value.kind) {
            (&Type::Array { element: CHAR, length }, ExprKind::String(bytes)) => {
                if bytes.len() as i64 > length {
                    return refuse(value.span, format!("this string is too long for {}", self.shown(of)));
                }
                let characters: Vec<u8> = bytes.iter().copied().chain([0]).take(length as usize).collect();
                let reached = characters.len() as i64;
                parts.push(Part { offset, value: PartValue::Characters(characters) });
                Ok(reached)
            }
            (Type::Array { .. }, _) => refuse(value.span, "the initial values of an array stand in braces"),
            _ => {
                let value = self.value_as(value, of)?;
                parts.push(Part { offset, value: PartValue::Single(value) });
                Ok(1)
            }
        }
    }

    /// Takes items for the members of `slot` while there are both.
    fn members(&mut self, slot: Slot, items: &mut Items<'_>, braces: Braces, parts: &mut Vec<Part>) -> Checked<i64> {
        let mut position = 0;
        let mut reached = 0;
        while let Some(&item) = items.peek() {
            match &item.designator {
                Some(designator) if braces == Braces::Written => position = self.designated(slot.of, designator)?,
                // The designator of the first item has led here.
                Some(_) if position > 0 => break,
                _ => {}
            }
            let Some(member) = self.member(slot, position) else { break };
            if self.lacks_braces(member.of, &item.value)? {
                self.members(member, items, Braces::LeftOut, parts)?;
            } else {
                items.next();
                self.fill(member, &item.value, parts)?;
            }
            position += 1;
            reached = reached.max(position);
        }
        Ok(reached)
    }

    /// A scalar in braces is its own only member.
    fn member(&self, slot: Slot, position: i64) -> Option<Slot> {
        match &self.types[slot.of] {
            &Type::Array { element, length } => (position < length)
                .then(|| Slot { of: element, offset: slot.offset + position * self.types.size(element) }),
            Type::Struct(fields) => {
                fields.get(position as usize).map(|field| Slot { of: field.of, offset: slot.offset + field.offset })
            }
            _ => (position == 0).then_some(slot),
        }
    }

    /// Whether `initialiser` is only the first of the values for an array or a struct.
    fn lacks_braces(&mut self, of: TypeId, initialiser: &Initialiser) -> Checked<bool> {
        let Initialiser::Single(value) = initialiser else { return Ok(false) };
        Ok(match self.types[of] {
            Type::Array { .. } => !self.is_text_for(of, value),
            Type::Struct(_) => self.type_of(value)? != of,
            _ => false,
        })
    }

    fn designated(&mut self, of: TypeId, designator: &Designator) -> Checked<i64> {
        match designator {
            Designator::Field(name) => {
                let offset = self.field_of(of, name)?.offset;
                Ok(self.types.fields(of).partition_point(|field| field.offset < offset) as i64)
            }
            Designator::Index(index) => {
                let position = self.constant(index)?.into();
                self.check_position(of, position, index.span).map(|()| position)
            }
        }
    }

    fn check_position(&self, array: TypeId, position: i64, span: Span) -> Checked {
        match self.types[array] {
            Type::Array { length, .. } if (0..length).contains(&position) => Ok(()),
            _ => refuse(span, format!("there is no element {position} to initialise")),
        }
    }
}
