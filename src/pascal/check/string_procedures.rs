//! `delete`, `insert`, `setlength`, `str` and `val`, and the functions on strings that are more than one `csp`.

use super::Checker;
use super::conversions::content;
use super::expressions::integer;
use super::operators::comparison;
use super::strings::address;
use crate::pascal::errors::Checked;
use crate::pascal::tree;
use crate::pascal::typed::{Expr, Place, StandardCall, StatementKind};
use crate::pmachine::instruction::Op;
use crate::pmachine::library::Primitive;
use crate::pmachine::types::{BOOLEAN, Bounds, INTEGER, REAL};
use crate::source::Span;

/// For `csp str`: no width, or no decimals, are asked for.
pub const UNFORMATTED: i64 = -1;

impl Checker<'_> {
    /// `delete(s, first, count)`.
    pub(super) fn delete(&mut self, arguments: &[tree::Expr], span: Span) -> Checked<StatementKind> {
        let string = self.string_variable(&arguments[0], "`delete`")?;
        self.update(string, |this, old| {
            let operands = vec![old, this.expression(&arguments[1])?, this.expression(&arguments[2])?];
            this.library_call(Primitive::Delete, span, operands)
        })
    }

    /// `insert(text, s, position)`.
    pub(super) fn insert(&mut self, arguments: &[tree::Expr], span: Span) -> Checked<StatementKind> {
        let string = self.string_variable(&arguments[1], "`insert`")?;
        self.update(string, |this, old| {
            let operands = vec![this.expression(&arguments[0])?, old, this.expression(&arguments[2])?];
            this.library_call(Primitive::Insert, span, operands)
        })
    }

    /// `setlength(s, length)`.
    pub(super) fn set_length(&mut self, arguments: &[tree::Expr]) -> Checked<StatementKind> {
        let string = self.string_variable(&arguments[0], "`setlength`")?;
        let length = self.length_cell(string, arguments[0].span);
        let value = self.expression(&arguments[1])?;
        self.assign(length, value)
    }

    /// `str(x:width:decimals, s)`.
    pub(super) fn str(&mut self, arguments: &[tree::Expr], span: Span) -> Checked<StatementKind> {
        let mut written = [Some(&arguments[0]), None, None];
        if let tree::ExprKind::Formatted { value, width, decimals } = &arguments[0].kind {
            written = [Some(&**value), Some(&**width), decimals.as_deref()];
        }
        let mut operands = Vec::new();
        for operand in written {
            operands.push(operand.map_or(Ok(integer(UNFORMATTED, span)), |operand| self.expression(operand))?);
        }
        if written[2].is_some() && operands[0].of != REAL {
            return Err(self.mismatch(operands[0].span, "real, which alone has decimals", operands[0].of));
        }
        if operands[0].of != BOOLEAN {
            self.numeric_type(&operands[0])?;
        }
        let text = self.library_call(Primitive::Str, span, operands)?;
        let string = self.string_variable(&arguments[1], "`str`")?;
        self.assign(string, text)
    }

    /// `val(s, x, code)`.
    pub(super) fn val(&mut self, arguments: &[tree::Expr], span: Span) -> Checked<StatementKind> {
        let error_position = self.parse_into(arguments, span)?;
        let Some(code) = arguments.get(2) else {
            return Ok(StatementKind::Standard(Box::new(StandardCall::Idle(vec![error_position]))));
        };
        let code = self.assignable(code, "`val`")?;
        self.assign(code, error_position)
    }

    /// `trystrtoint(s, x)`.
    pub(super) fn try_val(&mut self, arguments: &[tree::Expr], span: Span) -> Checked<Expr> {
        Ok(comparison(Op::Equ, self.parse_into(arguments, span)?, integer(0, span), span))
    }

    /// Reads the first argument into the second. Its value is 0, or the position of the first wrong character.
    fn parse_into(&mut self, arguments: &[tree::Expr], span: Span) -> Checked<Expr> {
        let text = self.expression(&arguments[0])?;
        let variable = self.assignable(&arguments[1], "a conversion")?;
        let of = variable.of;
        let bounds = match self.types.host(of) {
            REAL => return self.library_call(Primitive::ValReal, span, vec![address(variable), text]),
            INTEGER if of == INTEGER => None,
            INTEGER => self.types.bounds(of),
            _ => return Err(self.mismatch(variable.span, "a number", of)),
        };
        let Bounds { low, high } = bounds.unwrap_or(Bounds { low: i64::MIN, high: i64::MAX });
        self.library_call(Primitive::Val, span, vec![address(variable), text, integer(low, span), integer(high, span)])
    }

    /// `concat(a, b, …)`.
    pub(super) fn concat(&mut self, arguments: &[tree::Expr], span: Span) -> Checked<Expr> {
        let mut parts = Vec::new();
        for argument in arguments {
            parts.push(self.expression(argument)?);
        }
        self.joined(parts, span)
    }

    /// All the parts as one string.
    pub(super) fn joined(&mut self, parts: Vec<Expr>, span: Span) -> Checked<Expr> {
        let is_single = parts.len() < 2;
        let mut parts = parts.into_iter();
        let mut whole = parts.next().unwrap_or_else(|| self.string([].into(), span));
        for part in parts {
            whole = self.concatenation(whole, part, span)?;
        }
        if is_single { self.library_call(Primitive::Move, span, vec![whole]) } else { Ok(whole) }
    }

    /// `comparetext`, or `sametext` with the `test` that it makes of that.
    pub(super) fn compare_text(&mut self, test: Option<Op>, arguments: &[tree::Expr], span: Span) -> Checked<Expr> {
        let mut operands = Vec::new();
        for argument in arguments {
            let text = self.expression(argument)?;
            operands.push(self.library_call(Primitive::Upper, argument.span, vec![text])?);
        }
        let order = self.library_call(Primitive::Compare, span, operands)?;
        Ok(match test {
            Some(op) => comparison(op, order, integer(0, span), span),
            None => order,
        })
    }

    /// `length(s)`.
    pub(super) fn string_length(&mut self, string: Place, span: Span) -> Expr {
        Expr { of: INTEGER, ..content(self.length_cell(string, span)) }
    }

    fn string_variable(&mut self, e: &tree::Expr, role: &str) -> Checked<Place> {
        let variable = self.assignable(e, role)?;
        match self.types.capacity(variable.of) {
            Some(_) => Ok(variable),
            None => Err(self.mismatch(variable.span, "a string", variable.of)),
        }
    }
}
