//! Set types, sets that are written out, and the operators on sets.

use super::Checker;
use super::constants;
use super::conversions::{content, into_place};
use super::expressions::literal;
use super::library::{computed, value_call};
use crate::pascal::errors::Checked;
use crate::pascal::tree::{self, Class, Operator, Prefix, TypeExpr, ValueRange};
use crate::pascal::typed::{Expr, ExprKind, Members, Place, PlaceKind, StatementKind};
use crate::pmachine::cell::{Cell, Kind};
use crate::pmachine::instruction::Op;
use crate::pmachine::library::{Primitive, Set};
use crate::pmachine::types::{BOOLEAN, Bounds, NIL_TYPE, Type, TypeId, Types};
use crate::source::{Diagnostic, Span};

/// What the members of `[]` have for a type. It fits all others.
const NO_MEMBERS: TypeId = NIL_TYPE;

/// The host type of a set's members, and the values that they may have.
#[derive(Clone, Copy)]
pub struct Base {
    pub of: TypeId,
    pub bounds: Bounds,
}

impl Checker<'_> {
    pub(super) fn set_type(&mut self, written: &TypeExpr) -> Checked<TypeId> {
        let base = self.elab_type(written)?;
        match self.types.bounds(base) {
            Some(bounds) if Set::RANGE.includes(bounds) => {
                Ok(self.types.add(Type::Set { of: self.types.host(base), bounds }))
            }
            _ => Err(self.mismatch(written.span, "an ordinal type whose values lie in 0..255", base)),
        }
    }

    /// `[a, b..c]`.
    pub(super) fn set(&mut self, written: &[ValueRange], span: Span) -> Checked<Place> {
        let mut of = NO_MEMBERS;
        let mut members = Vec::new();
        for range in written {
            let low = self.member(&range.low, &mut of)?;
            let high = range.high.as_ref().map(|high| self.member(high, &mut of)).transpose()?;
            members.push(Members { low, high });
        }
        let mut bounds = Bounds::EMPTY;
        for Members { low, high } in &members {
            let high = high.as_ref().unwrap_or(low);
            bounds = bounds.hull(Bounds { low: self.possible_values(low).low, high: self.possible_values(high).high });
        }
        Ok(Place { kind: PlaceKind::Set(members), of: self.types.add(Type::Set { of, bounds }), span })
    }

    /// The first member decides the type `of` all.
    fn member(&mut self, written: &tree::Expr, of: &mut TypeId) -> Checked<Expr> {
        let member = self.expression(written)?;
        if *of == NO_MEMBERS {
            *of = self.ordinal_type(&member)?;
        }
        self.expect(&member, *of)?;
        if member.as_constant().is_some_and(|cell| !Set::RANGE.contains(cell.bits)) {
            return Err(Diagnostic::new(member.span, "a set holds only values whose ordinal numbers lie in 0..255"));
        }
        Ok(member)
    }

    fn possible_values(&self, member: &Expr) -> Bounds {
        let bounds = match constants::required_cell(member) {
            Ok(cell) => Bounds { low: cell.bits, high: cell.bits },
            Err(_) => self.types.bounds(member.of).unwrap_or(Set::RANGE),
        };
        Bounds { low: bounds.low.max(Set::RANGE.low), high: bounds.high.min(Set::RANGE.high) }
    }

    pub(super) fn base_of(&self, of: TypeId, span: Span) -> Checked<Base> {
        match self.types[of] {
            Type::Set { of, bounds } => Ok(Base { of, bounds }),
            _ => Err(self.mismatch(span, "a set", of)),
        }
    }

    /// `e` for a variable of the set type `wanted`, with a check if it may have members that do not fit.
    pub(super) fn as_set(&mut self, e: Expr, wanted: TypeId) -> Checked<Place> {
        let span = e.span;
        let room = self.base_of(wanted, span)?;
        let found = self.base_of(e.of, span).ok().filter(|found| found.of == room.of || found.of == NO_MEMBERS);
        let Some(found) = found else { return Err(self.mismatch(span, &self.types.name(wanted), e.of)) };
        if room.bounds.includes(found.bounds) {
            return into_place(e);
        }
        let low = ordinal(&self.types, room.bounds.low, room.of, span);
        let high = ordinal(&self.types, room.bounds.high, room.of, span);
        Ok(computed(Primitive::Within, span, vec![e, low, high], wanted))
    }

    /// `x in set`.
    pub(super) fn membership(&self, x: Expr, set: Expr, span: Span) -> Checked<Expr> {
        let base = self.base_of(set.of, set.span)?;
        self.ordinal_type(&x)?;
        if base.of != NO_MEMBERS {
            self.expect(&x, base.of)?;
        }
        Ok(value_call(Primitive::In, span, vec![x, set]))
    }

    pub(super) fn set_operation(&mut self, operator: Operator, left: Expr, right: Expr, span: Span) -> Checked<Expr> {
        let x = self.base_of(left.of, span)?;
        let y = self.base_of(right.of, span)?;
        let of = if x.of == NO_MEMBERS { y.of } else { x.of };
        let primitive = match (operator.class, operator.op) {
            _ if y.of != of && y.of != NO_MEMBERS => None,
            (Class::Arithmetic, Op::Add) => Some(Primitive::Union),
            (Class::Arithmetic, Op::Sub) => Some(Primitive::Minus),
            (Class::Arithmetic, Op::Mul) => Some(Primitive::Intersect),
            (Class::Comparison, Op::Equ | Op::Neq) => Some(Primitive::SameSet),
            (Class::Comparison, Op::Leq) => Some(Primitive::Subset),
            (Class::Comparison, Op::Geq) => Some(Primitive::Superset),
            _ => None,
        };
        let primitive = primitive.ok_or_else(|| self.cannot_join(operator, &left, &right))?;
        if operator.class == Class::Arithmetic {
            let bounds = if primitive == Primitive::Union { x.bounds.hull(y.bounds) } else { x.bounds };
            return Ok(content(computed(primitive, span, vec![left, right], self.types.add(Type::Set { of, bounds }))));
        }
        let test = value_call(primitive, span, vec![left, right]);
        if operator.op == Op::Neq {
            return Ok(Expr { kind: ExprKind::Unary(Prefix::Not, Box::new(test)), of: BOOLEAN, span });
        }
        Ok(test)
    }

    /// `include(set, x)` with `Primitive::Union`, or `exclude(set, x)` with `Primitive::Minus`.
    pub(super) fn change_set(
        &mut self,
        change: Primitive,
        arguments: &[tree::Expr],
        span: Span,
    ) -> Checked<StatementKind> {
        let set = self.assignable(&arguments[0], "a change of a set")?;
        let of = set.of;
        let base = self.base_of(of, set.span)?;
        let member_type = self.types.add(Type::Subrange { of: base.of, bounds: base.bounds });
        self.update(set, |this, old| {
            let low = this.value(&arguments[1], if change == Primitive::Union { member_type } else { base.of })?;
            let single = Place { kind: PlaceKind::Set(vec![Members { low, high: None }]), of, span: arguments[1].span };
            Ok(content(computed(change, span, vec![old, content(single)], of)))
        })
    }
}

/// A set constant of the type `of`, as if it were written out at `span`.
pub fn constant_set(types: &Types, set: Set, of: TypeId, span: Span) -> Place {
    let base = if let Type::Set { of, .. } = types[of] { of } else { NO_MEMBERS };
    let members = |run: Bounds| Members {
        low: ordinal(types, run.low, base, span),
        high: (run.high > run.low).then(|| ordinal(types, run.high, base, span)),
    };
    Place { kind: PlaceKind::Set(set.runs().into_iter().map(members).collect()), of, span }
}

/// The constant of the type `of` that has this ordinal number.
pub fn ordinal(types: &Types, bits: i64, of: TypeId, span: Span) -> Expr {
    literal(Cell { kind: types.kind(of).unwrap_or(Kind::Int), bits }, of, span)
}
