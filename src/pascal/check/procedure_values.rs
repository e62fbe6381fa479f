//! Procedures as values, and `@`. A procedural variable is the lecture's descriptor: code address and static link.

use super::Checker;
use super::compatibility::same;
use super::conversions::{content, into_place};
use super::environment::Meaning;
use super::expressions::literal;
use super::operators::comparison;
use crate::pascal::errors::Checked;
use crate::pascal::tree::{self, Name, Operator};
use crate::pascal::typed::{Callee, Expr, ExprKind, Place, PlaceKind, Target};
use crate::pmachine::cell::{Cell, NIL};
use crate::pmachine::instruction::Op;
use crate::pmachine::symbols::Storage;
use crate::pmachine::types::{CODE, NIL_TYPE, Type, TypeId};
use crate::source::{Diagnostic, Span};

/// The cells of a descriptor.
const CODE_ADDRESS: i64 = 0;
const STATIC_LINK: i64 = 1;

impl Checker<'_> {
    /// The declared, formal or stored procedure that `name` must stand for.
    pub(super) fn callee(&self, name: &Name) -> Checked<Callee> {
        let entry = self.names.look_up(name)?;
        match entry.meaning {
            Meaning::Procedure(id) => {
                let specs = &self.headings[id].specs;
                let signature = specs.signature.clone();
                Ok(Callee {
                    name: name.text.clone(),
                    signature,
                    of: specs.of,
                    depth: entry.depth,
                    target: Target::Declared(id),
                })
            }
            Meaning::BuiltinProcedure(_) | Meaning::BuiltinFunction(_) => {
                Err(name.error("is built in, and only a declared procedure can be passed"))
            }
            Meaning::Type(_) => Err(name.error("is a type")),
            _ => match self.cells_named(name)? {
                Some(named) => self.callee_in(named.place),
                None => Err(name.error("is no procedure or function")),
            },
        }
    }

    /// The procedure whose descriptor `place` must be.
    pub(super) fn callee_in(&self, place: Place) -> Checked<Callee> {
        let Place { of, span, .. } = place;
        let name = Name { text: self.sources.excerpt(span, 32).into(), span };
        let signature = match &self.types[of] {
            Type::Routine(signature) => signature.clone(),
            Type::Array { .. } => return Err(name.error("is an array, whose indices stand in `[ ]`")),
            _ => return Err(name.error("is no procedure or function")),
        };
        let callee = |depth, target| Callee { name: name.text, signature, of, depth, target };
        Ok(match place.kind {
            PlaceKind::Variable(x) if x.variable.storage == Storage::Direct => {
                callee(x.depth, Target::Formal(x.variable.offset))
            }
            _ => callee(self.frame.st(), Target::Stored(Box::new(place))),
        })
    }

    /// `@x`.
    pub(super) fn address(&mut self, x: &tree::Expr, span: Span) -> Checked<Expr> {
        self.names.note_free_pascal();
        if let Some(name) = x.as_name()
            && let Some(Meaning::Procedure(_) | Meaning::BuiltinFunction(_)) = self.names.meaning(&name.text)
        {
            return self.procedure_named(name, span).map(content);
        }
        let variable = self.assignable(x, "`@`")?;
        match self.types[variable.of] {
            Type::Routine(_) => Ok(content(variable)),
            Type::Dynamic { .. } => Err(Diagnostic::new(span, "a dynamic array has no address as a whole")),
            _ => {
                let of = self.types.add(Type::Pointer(variable.of));
                Ok(Expr { kind: ExprKind::Address(Box::new(variable)), of, span })
            }
        }
    }

    /// `e` as a procedure of the `wanted` type. A procedure's name needs no `@` here.
    pub(super) fn procedure_value(&mut self, e: &tree::Expr, wanted: TypeId) -> Checked<Place> {
        let value = match &e.kind {
            tree::ExprKind::Nil => {
                self.names.note_free_pascal();
                return Ok(Place { kind: PlaceKind::Procedure(None), of: wanted, span: e.span });
            }
            tree::ExprKind::Name(name) if !self.gives(name, wanted) => content(self.procedure_named(name, e.span)?),
            _ => self.expression(e)?,
        };
        if !matches!(self.types[value.of], Type::Routine(_)) {
            return Err(Diagnostic::new(e.span, format!("expected the name of a {}", self.types.name(wanted))));
        }
        if !same(&self.types, value.of, wanted) {
            return Err(self.mismatch(e.span, &self.types.name(wanted), value.of));
        }
        into_place(value)
    }

    /// Whether `name` is a result, or a function that returns a procedure of the `wanted` type.
    fn gives(&self, name: &Name, wanted: TypeId) -> bool {
        match self.names.meaning(&name.text) {
            Some(&Meaning::Procedure(id)) => {
                self.headings[id].specs.signature.result.is_some_and(|result| same(&self.types, result, wanted))
            }
            Some(_) => false,
            None => true,
        }
    }

    fn procedure_named(&mut self, name: &Name, span: Span) -> Checked<Place> {
        let callee = self.callee(name)?;
        if let Target::Declared(id) = callee.target {
            self.headings.note_passed(id);
        }
        Ok(Place { of: callee.of, kind: PlaceKind::Procedure(Some(Box::new(callee))), span })
    }

    /// A variable could outlive the frame that a nested procedure's static link leads to.
    pub(super) fn storable_procedure(&mut self, e: &tree::Expr, wanted: TypeId) -> Checked<Place> {
        let value = self.procedure_value(e, wanted)?;
        if let PlaceKind::Procedure(Some(callee)) = &value.kind
            && matches!(callee.target, Target::Declared(_))
            && callee.depth > 1
        {
            let note = "a variable could outlive the frame that its static link leads to".to_owned();
            return Err(Diagnostic::new(e.span, "a nested procedure can be passed, but not stored").note(note));
        }
        Ok(value)
    }

    /// Two procedures are the same by their code. `nil` alone has no static link.
    pub(super) fn procedure_comparison(
        &self,
        operator: Operator,
        left: Expr,
        right: Expr,
        span: Span,
    ) -> Checked<Expr> {
        let has_nil = left.of == NIL_TYPE || right.of == NIL_TYPE;
        if !matches!(operator.op, Op::Equ | Op::Neq) || !(has_nil || same(&self.types, left.of, right.of)) {
            return Err(self.cannot_join(operator, &left, &right));
        }
        let cell = if has_nil { static_link } else { code_address };
        Ok(comparison(operator.op, cell(left)?, cell(right)?, span))
    }

    /// `assigned(x)`.
    pub(super) fn is_assigned(&mut self, x: &tree::Expr, span: Span) -> Checked<Expr> {
        let mut x = self.expression(x)?;
        if matches!(self.types[x.of], Type::Routine(_)) {
            x = static_link(x)?;
        } else {
            self.target_type(x.of, x.span)?;
        }
        Ok(comparison(Op::Neq, x, literal(Cell::address(NIL), NIL_TYPE, span), span))
    }
}

fn static_link(procedure: Expr) -> Checked<Expr> {
    if procedure.of == NIL_TYPE {
        Ok(procedure)
    } else {
        descriptor_cell(procedure, "static link", STATIC_LINK, NIL_TYPE)
    }
}

fn code_address(procedure: Expr) -> Checked<Expr> {
    descriptor_cell(procedure, "code", CODE_ADDRESS, CODE)
}

fn descriptor_cell(procedure: Expr, name: &str, offset: i64, of: TypeId) -> Checked<Expr> {
    let span = procedure.span;
    let name = Name { text: name.into(), span };
    Ok(content(Place { kind: PlaceKind::Field { record: Box::new(into_place(procedure)?), name, offset }, of, span }))
}
