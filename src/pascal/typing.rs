//! The types of expressions, and which types fit each other.

use super::Checked;
use super::compiler::Compiler;
use super::constants::Constant;
use super::environment::Meaning;
use super::tree::{Class, Expr, ExprKind, Name, Operator};
use crate::pmachine::cell::Kind;
use crate::pmachine::instruction::Op;
use crate::pmachine::types::{BOOLEAN, CHAR, INTEGER, NIL_TYPE, REAL, Type, TypeId};
use crate::source::{Diagnostic, Span, text};

impl Compiler<'_> {
    /// Checks `e`, except for the arguments of calls, which codeA checks as it passes them.
    pub fn type_of(&mut self, e: &Expr) -> Checked<TypeId> {
        if let Some(&known) = self.expression_types.get(&e.span) {
            return Ok(known);
        }
        let of = match (&e.kind, self.literal(e)) {
            (_, Some(Constant::Value(_, of))) => of,
            (_, Some(Constant::Text(text))) => self.string_type(text.len()),
            (ExprKind::Name(name), _) => match self.variable(name, false)? {
                Some(found) => found.of(),
                None => self.call_type(name, &[])?,
            },
            (ExprKind::Call { name, arguments }, _) => self.call_type(name, arguments)?,
            (ExprKind::Index { .. }, _) => self.element_type(e)?,
            (ExprKind::Field { record, name }, _) => {
                let of = self.type_of(record)?;
                self.types().field(of, &name.text).ok_or_else(|| self.no_such_field(of, name))?.of
            }
            (ExprKind::Dereference(pointer), _) => self.target_type(pointer)?,
            (ExprKind::Unary(Op::Not, operand), _) => self.expect(operand, BOOLEAN).map(|()| BOOLEAN)?,
            (ExprKind::Unary(_, operand), _) => self.numeric_type(operand)?,
            (ExprKind::Binary(operator, left, right), _) => {
                let operands = self.operand_type(*operator, left, right)?;
                if operator.class == Class::Comparison { BOOLEAN } else { operands }
            }
            _ => return Err(Diagnostic::new(e.span, "a field width belongs only in `write` and `writeln`")),
        };
        self.expression_types.insert(e.span, of);
        Ok(of)
    }

    /// The type that both operands are brought to.
    pub fn operand_type(&mut self, operator: Operator, left: &Expr, right: &Expr) -> Checked<TypeId> {
        let (x, y) = (self.host_type(left)?, self.host_type(right)?);
        let are_numbers = [x, y].iter().all(|of| [INTEGER, REAL].contains(of));
        let common = match operator.class {
            Class::Arithmetic | Class::Comparison if are_numbers => Some(if x == y { x } else { REAL }),
            Class::RealDivision if are_numbers => Some(REAL),
            Class::Integer if (x, y) == (INTEGER, INTEGER) => Some(INTEGER),
            Class::Logical if (x, y) == (BOOLEAN, BOOLEAN) => Some(BOOLEAN),
            Class::Comparison => match (self.types().kind(x), self.text_length(x), self.text_length(y)) {
                (Some(Kind::Address), ..) if !matches!(operator.op, Op::Equ | Op::Neq) => None,
                (Some(_), ..) => (self.fits(x, y) || self.fits(y, x)).then_some(x),
                (None, Some(one), Some(other)) => Some(if one >= other { x } else { y }),
                _ => None,
            },
            _ => None,
        };
        common.ok_or_else(|| {
            let (first, second) = (self.types().name(x), self.types().name(y));
            let hint = match operator.class {
                Class::Logical => Some(
                    "comparisons need brackets beside it, as in `(a < b) and (c < d)`; bit operations are unsupported"
                        .to_owned(),
                ),
                Class::Integer => Some("`/` divides reals".to_owned()),
                Class::Arithmetic if x == CHAR || self.text_length(x).is_some() => {
                    Some(super::unsupported("`string` operations"))
                }
                _ => None,
            };
            Diagnostic::new(left.span.to(right.span), format!("`{}` cannot join {first} and {second}", operator.symbol))
                .note(hint)
        })
    }

    fn call_type(&mut self, name: &Name, arguments: &[Expr]) -> Checked<TypeId> {
        let result = match self.names.look_up(name)?.meaning {
            Meaning::Builtin(builtin) => self.builtin_type(builtin, name, arguments)?,
            Meaning::Type(of) if arguments.len() == 1 && self.types().bounds(of).is_some() => {
                self.ordinal_type(&arguments[0]).map(|_| Some(of))?
            }
            _ => self.callee(name)?.signature.result,
        };
        result.ok_or_else(|| {
            Diagnostic::new(name.span, format!("{} is a procedure, and has no value", text::quoted(&name.text)))
        })
    }

    pub fn host_type(&mut self, e: &Expr) -> Checked<TypeId> {
        self.type_of(e).map(|of| self.types().host(of))
    }

    pub fn numeric_type(&mut self, e: &Expr) -> Checked<TypeId> {
        let of = self.host_type(e)?;
        if of == INTEGER || of == REAL { Ok(of) } else { Err(self.mismatch(e.span, "a number", of)) }
    }

    pub fn ordinal_type(&mut self, e: &Expr) -> Checked<TypeId> {
        let of = self.type_of(e)?;
        self.types().bounds(of).map(|_| of).ok_or_else(|| self.mismatch(e.span, "an ordinal type", of))
    }

    pub fn target_type(&mut self, pointer: &Expr) -> Checked<TypeId> {
        let of = self.type_of(pointer)?;
        if let Type::Pointer(target) = self.types()[of] {
            Ok(target)
        } else {
            Err(self.mismatch(pointer.span, "a pointer", of))
        }
    }

    /// `e` must be a value that a variable of the `wanted` type can take.
    pub fn expect(&mut self, e: &Expr, wanted: TypeId) -> Checked {
        let found = self.type_of(e)?;
        if self.fits(found, wanted) {
            return Ok(());
        }
        let is_narrowing = (found, self.types().host(wanted)) == (REAL, INTEGER);
        let hint = is_narrowing
            .then(|| "`trunc` and `round` make an integer of a real, and `div` divides integers".to_owned());
        Err(self.mismatch(e.span, &self.types().name(wanted), found).note(hint))
    }

    fn fits(&self, found: TypeId, wanted: TypeId) -> bool {
        let (found, wanted) = (self.types().host(found), self.types().host(wanted));
        self.same(found, wanted)
            || (found, wanted) == (INTEGER, REAL)
            || (found == NIL_TYPE && matches!(self.types()[wanted], Type::Pointer(_)))
    }

    /// Records and enumerations are the same only by name, and the other types by structure.
    pub fn same(&self, one: TypeId, other: TypeId) -> bool {
        one == other
            || match (&self.types()[one], &self.types()[other]) {
                (Type::Subrange { of, bounds }, Type::Subrange { of: other, bounds: others }) => {
                    (of, bounds) == (other, others)
                }
                (Type::Pointer(target), Type::Pointer(other)) => target == other,
                (
                    Type::Array { index, bounds, element, .. },
                    Type::Array { index: by, bounds: others, element: other, .. },
                ) => (index, bounds) == (by, others) && self.same(*element, *other),
                (Type::Dynamic { indices, element }, Type::Dynamic { indices: others, element: other }) => {
                    indices == others && self.same(*element, *other)
                }
                (Type::Routine(one), Type::Routine(other)) => {
                    let mut pairs = one.parameters.iter().zip(&other.parameters);
                    one.parameters.len() == other.parameters.len()
                        && pairs
                            .all(|(one, other)| one.by_reference == other.by_reference && self.same(one.of, other.of))
                        && one
                            .result
                            .zip(other.result)
                            .map_or(one.result == other.result, |(one, other)| self.same(one, other))
                }
                _ => false,
            }
    }

    /// The length of an array of characters.
    pub fn text_length(&self, of: TypeId) -> Option<i64> {
        if let Type::Array { bounds, element: CHAR, .. } = self.types()[of] { Some(bounds.count()) } else { None }
    }

    pub fn mismatch(&self, span: Span, wanted: &str, found: TypeId) -> Diagnostic {
        Diagnostic::new(span, format!("expected {wanted}, found {}", self.types().name(found)))
    }

    pub fn no_such_field(&self, of: TypeId, name: &Name) -> Diagnostic {
        let hint = match self.types()[of] {
            Type::Pointer(_) => Some(format!("it is a pointer; follow it first, with `^.{}`", name.text)),
            _ => text::suggestion(&name.text, self.types().fields(of).iter().map(|field| &field.name)),
        };
        Diagnostic::new(name.span, format!("{} has no field {}", self.types().name(of), text::quoted(&name.text)))
            .note(hint)
    }
}
