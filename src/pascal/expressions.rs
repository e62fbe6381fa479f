//! codeR: the value of an expression.

use super::Checked;
use super::compiler::Compiler;
use super::constants::Constant;
use super::tree::{Expr, ExprKind, Operator};
use crate::pmachine::cell::{Cell, Kind};
use crate::pmachine::instruction::{Instruction, Op};
use crate::pmachine::symbols::Check;
use crate::pmachine::types::{Type, TypeId};
use crate::source::{Diagnostic, Span, text};

impl Compiler<'_> {
    /// Leaves the value of `e`, which must fit one cell, on the stack.
    pub fn code_r(&mut self, e: &Expr) -> Checked {
        let of = self.type_of(e)?;
        let kind = self.types().kind(of).ok_or_else(|| self.mismatch(e.span, "a single value", of))?;
        if let Some(Constant::Value(cell, _)) = self.literal(e) {
            return self.scheme("codeR", "constant", e.span, |this| {
                this.emit(Instruction::ldc(cell)).note = e.as_name().map(|name| name.text.clone());
                Ok(())
            });
        }
        match &e.kind {
            ExprKind::Unary(op, operand) => self.scheme("codeR", "operator", e.span, |this| {
                this.code_r(operand)?;
                match op {
                    Op::Neg => _ = this.emit(Op::Neg.typed(kind)),
                    Op::Not => _ = this.emit(Op::Not.bare()),
                    _ => {}
                }
                Ok(())
            }),
            ExprKind::Binary(operator, left, right) => {
                self.scheme("codeR", "operator", e.span, |this| this.binary(*operator, left, right))
            }
            ExprKind::Call { name, arguments } => {
                self.scheme("codeR", "function call", e.span, |this| this.call(name, arguments).map(|_| ()))
            }
            ExprKind::Name(name) if !self.is_variable(e)? => {
                self.scheme("codeR", "function call", e.span, |this| this.call(name, &[]).map(|_| ()))
            }
            _ => self.scheme("codeR", "variable", e.span, |this| {
                this.code_l(e)?;
                let note = e.as_name().is_none().then(|| this.excerpt(e.span).into());
                this.emit(Op::Ind.typed(kind)).note = note;
                Ok(())
            }),
        }
    }

    fn binary(&mut self, operator: Operator, left: &Expr, right: &Expr) -> Checked {
        let common = self.operand_type(operator, left, right)?;
        let Some(kind) = self.types().kind(common) else {
            self.structure(left, common)?;
            self.structure(right, common)?;
            self.emit(Op::Cmps.with(self.types().size(common)));
            self.emit(Instruction::ldc(Cell::int(0)));
            self.emit(operator.op.typed(Kind::Int));
            return Ok(());
        };
        for operand in [left, right] {
            self.code_r(operand)?;
            let of = self.type_of(operand)?;
            self.convert(of, kind);
        }
        self.emit(if matches!(operator.op, Op::And | Op::Or) { operator.op.bare() } else { operator.op.typed(kind) });
        Ok(())
    }

    /// Converts the value on top, if its cell has another type.
    pub fn convert(&mut self, of: TypeId, to: Kind) {
        if let Some(from) = self.types().kind(of).filter(|&from| from != to) {
            self.emit(Instruction::conv(from, to));
        }
    }

    /// codeR for a variable or parameter of the `wanted` type, which `subject` names. Returns the type of the cell.
    pub fn value_for(&mut self, e: &Expr, wanted: TypeId, subject: Span) -> Checked<Kind> {
        self.expect(e, wanted)?;
        self.code_r(e)?;
        let (found, kind) = (self.type_of(e)?, self.types().kind(wanted).unwrap_or(Kind::Any));
        self.convert(found, kind);
        if !self.is_surely_within(e, wanted) {
            self.check_subrange(wanted, subject);
        }
        Ok(kind)
    }

    pub fn is_surely_within(&self, e: &Expr, wanted: TypeId) -> bool {
        let Type::Subrange { bounds, .. } = self.types()[wanted] else { return true };
        self.literal(e).and_then(|constant| constant.cell()).is_some_and(|cell| bounds.contains(cell.bits))
    }

    pub fn check_subrange(&mut self, of: TypeId, subject: Span) {
        if let Type::Subrange { bounds, .. } = self.types()[of] {
            self.chk(bounds, Check { is_index: false, of }, subject);
        }
    }

    /// Leaves the address of a record or array on the stack. A string literal is first put into cells of the frame.
    pub fn structure(&mut self, e: &Expr, wanted: TypeId) -> Checked {
        let Some(text) = self.text_for(e, wanted)? else { return self.expect(e, wanted).and_then(|()| self.code_l(e)) };
        self.scheme("codeL", "string", e.span, |this| {
            let offset = this.temporary("string", wanted, e.span)?;
            this.store_text(&text, offset);
            this.emit(Op::Lda.with(offset));
            Ok(())
        })
    }

    /// The characters of `e`, if it is a string literal for an array of characters. Blanks fill the array up.
    pub fn text_for(&self, e: &Expr, wanted: TypeId) -> Checked<Option<Vec<char>>> {
        let (mut text, length) = match (self.literal(e), self.text_length(wanted)) {
            (Some(Constant::Text(text)), Some(length)) => (text.to_vec(), length as usize),
            (Some(Constant::Value(cell, _)), Some(length)) if cell.kind == Kind::Char => {
                (vec![cell.as_char()], length as usize)
            }
            _ => return Ok(None),
        };
        if text.len() > length || length > MAX_PADDED.max(text.len()) {
            let (found, wanted) = (text::count(text.len(), "character"), self.types().name(wanted));
            return Err(Diagnostic::new(e.span, format!("a string of {found} does not fit {wanted}")));
        }
        text.resize(length, ' ');
        Ok(Some(text))
    }

    pub fn store_text(&mut self, text: &[char], offset: i64) {
        for (offset, &character) in (offset..).zip(text) {
            self.emit(Instruction::ldc(Cell::character(character)));
            self.emit(Op::Str.typed(Kind::Char).q(offset));
        }
    }
}

/// Each blank costs two instructions, so a short string cannot fill any array.
const MAX_PADDED: usize = 65_536;
