//! Calls of the machine's library, whose table says what each primitive takes and gives.

use super::Checker;
use super::builtins::LibraryFunction;
use super::compatibility::{fits, is_text};
use super::conversions::content;
use super::expressions::integer;
use crate::pascal::errors::Checked;
use crate::pascal::tree::{self, Name};
use crate::pascal::typed::{Expr, ExprKind, Function, FunctionCall, LibraryCall, Place, PlaceKind};
use crate::pmachine::cell::Kind;
use crate::pmachine::library::{Primitive, Sort, Yield};
use crate::pmachine::types::{BOOLEAN, CHAR, INTEGER, REAL, Type, TypeId};
use crate::source::Span;

impl Checker<'_> {
    /// The number of arguments is right for some candidate.
    pub(super) fn library_function(
        &mut self,
        function: LibraryFunction,
        name: &Name,
        written: &[tree::Expr],
        span: Span,
    ) -> Checked<Expr> {
        let mut arguments = Vec::new();
        for argument in written {
            arguments.push(self.expression(argument)?);
        }
        let missing = function.arguments().end() - written.len();
        let defaults = &function.defaults[function.defaults.len().saturating_sub(missing)..];
        arguments.extend(defaults.iter().chain(function.fixed).map(|&value| integer(value, name.span)));

        let has_their_number = |primitive: &Primitive| primitive.definition().operands.len() == arguments.len();
        let mut candidates = function.candidates.iter().copied().filter(has_their_number);
        let most_general = candidates.next_back().expect("the number of arguments was checked");
        let primitive = candidates.find(|&primitive| self.takes_all(primitive, &arguments)).unwrap_or(most_general);
        self.library_call(primitive, span, arguments)
    }

    /// Brings the arguments to the sorts that `primitive` takes. It must give a single value or a string.
    pub(super) fn library_call(&mut self, primitive: Primitive, span: Span, arguments: Vec<Expr>) -> Checked<Expr> {
        let definition = primitive.definition();
        let mut operands = Vec::new();
        for (argument, &sort) in arguments.into_iter().zip(definition.operands) {
            operands.push(self.operand(argument, sort)?);
        }
        if definition.yields != Yield::Text {
            return Ok(value_call(primitive, span, operands));
        }
        let of = self.result_string(primitive, &operands);
        Ok(content(computed(primitive, span, operands, of)))
    }

    fn takes_all(&self, primitive: Primitive, arguments: &[Expr]) -> bool {
        arguments.iter().zip(primitive.definition().operands).all(|(argument, &sort)| self.takes(sort, argument.of))
    }

    fn takes(&self, sort: Sort, of: TypeId) -> bool {
        match sort {
            Sort::Value(Kind::Any) => self.types.kind(of).is_some(),
            Sort::Value(Kind::Address) => self.types.kind(of) == Some(Kind::Address),
            Sort::Value(kind) => fits(&self.types, of, type_of(kind)),
            Sort::Text => is_text(&self.types, of),
            Sort::Set => matches!(self.types[of], Type::Set { .. }),
        }
    }

    fn operand(&mut self, e: Expr, sort: Sort) -> Checked<Expr> {
        match sort {
            Sort::Text => self.text_operand(e),
            Sort::Set if !self.takes(sort, e.of) => Err(self.mismatch(e.span, "a set", e.of)),
            Sort::Set | Sort::Value(Kind::Any | Kind::Address) => Ok(e),
            Sort::Value(kind) => {
                let span = e.span;
                self.assigned(e, type_of(kind), span)
            }
        }
    }
}

/// A call that gives a single value. The operands have the right sorts.
pub fn value_call(primitive: Primitive, span: Span, operands: Vec<Expr>) -> Expr {
    let result = match primitive.definition().yields {
        Yield::Value(kind) => type_of(kind),
        _ => INTEGER,
    };
    let call = FunctionCall { function: Function::Library(LibraryCall { primitive, operands }), result };
    Expr { kind: ExprKind::Call(Box::new(call)), of: result, span }
}

/// A call that gives a value of the type `of`, which takes several cells. The operands have the right sorts.
pub fn computed(primitive: Primitive, span: Span, operands: Vec<Expr>, of: TypeId) -> Place {
    Place { kind: PlaceKind::Computed(LibraryCall { primitive, operands }), of, span }
}

/// The plainest type whose cells are of this kind.
pub fn type_of(kind: Kind) -> TypeId {
    match kind {
        Kind::Real => REAL,
        Kind::Bool => BOOLEAN,
        Kind::Char => CHAR,
        _ => INTEGER,
    }
}
