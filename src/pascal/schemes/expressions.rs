//! codeR: the value of an expression.

use super::emitter::Emitter;
use super::frame::LogicalOperator;
use crate::pascal::tree::Prefix;
use crate::pascal::typed::{Expr, ExprKind, Place, RangeCheck};
use crate::pmachine::cell::{Cell, Kind};
use crate::pmachine::instruction::{Instruction, Op};

impl Emitter<'_> {
    /// Leaves the value of `e` on the stack.
    pub(super) fn code_r(&mut self, e: &Expr) {
        match &e.kind {
            ExprKind::Constant { value, name } => self.scheme("codeR", "constant", e.span, |this| {
                this.emit(Instruction::ldc(*value)).note = name.clone();
            }),
            ExprKind::Content(place) => self.scheme("codeR", "variable", e.span, |this| this.content(place)),
            ExprKind::Unary(prefix, operand) => self.scheme("codeR", "operator", e.span, |this| {
                this.code_r(operand);
                this.prefix(*prefix, this.kind(e.of));
            }),
            ExprKind::Binary(op, left, right) => self.scheme("codeR", "operator", e.span, |this| {
                this.code_r(left);
                this.code_r(right);
                this.emit(op.typed(this.kind(left.of)));
            }),
            ExprKind::Logical(op, left, right) => self.scheme("codeR", "operator", e.span, |this| {
                this.both_sides(*op, left, right);
            }),
            ExprKind::ShortCircuit(op, left, right) => self.scheme("codeR", "short circuit", e.span, |this| {
                this.short_circuit(*op, left, right);
            }),
            ExprKind::Address(place) => self.code_l(place),
            ExprKind::TextComparison(op, left, right) => self.scheme("codeR", "operator", e.span, |this| {
                this.code_l(left);
                this.code_l(right);
                this.emit(Op::Cmps.with(this.size(left.of)));
                this.emit(Instruction::ldc(Cell::int(0)));
                this.emit(op.typed(Kind::Int));
            }),
            ExprKind::Call(call) => self.scheme("codeR", "function call", e.span, |this| this.function_call(call)),
            // The source has no text for these two, so they belong to the scheme that wants the value.
            ExprKind::Converted(value) => {
                self.code_r(value);
                self.conv(self.kind(value.of), self.kind(e.of));
            }
            ExprKind::Checked(value, check) => {
                self.code_r(value);
                self.chk(Some(*check));
            }
        }
    }

    fn both_sides(&mut self, op: Op, left: &Expr, right: &Expr) {
        self.code_r(left);
        let height = self.frame().height();
        let start = self.address();
        self.code_r(right);
        let right_side = start..self.address();
        self.frame().note_operator(LogicalOperator { op, right_side, height });
        self.emit(op.bare());
    }

    /// A left side that decides stays as the result.
    fn short_circuit(&mut self, op: Op, left: &Expr, right: &Expr) {
        let end = self.label();
        self.code_r(left);
        self.emit(Op::Dpl.typed(Kind::Bool));
        if op == Op::Or {
            self.emit(Op::Not.bare());
        }
        self.emit_to(Op::Fjp.bare(), end);
        self.emit(Op::Pop.bare());
        self.code_r(right);
        self.place(end);
    }

    fn content(&mut self, place: &Place) {
        self.code_l(place);
        let note = (!place.is_name()).then(|| self.excerpt(place.span).into());
        self.emit(Op::Ind.typed(self.kind(place.of))).note = note;
    }

    fn prefix(&mut self, prefix: Prefix, kind: Kind) {
        match prefix {
            Prefix::Plus => {}
            Prefix::Minus => _ = self.emit(Op::Neg.typed(kind)),
            Prefix::Not => _ = self.emit(Op::Not.bare()),
        }
    }

    /// Converts the value on top, if its cell is of another kind.
    pub(super) fn conv(&mut self, from: Kind, to: Kind) {
        if from != to {
            self.emit(Instruction::conv(from, to));
        }
    }

    /// Checks the value on top, if there is something to check.
    pub(super) fn chk(&mut self, check: Option<RangeCheck>) {
        let Some(RangeCheck { bounds, check, subject }) = check else { return };
        // Only `int64` starts lower than `chk` can say, and it holds every integer.
        if let Ok(low) = i32::try_from(bounds.low) {
            self.emit_check(Op::Chk.bare().p(low).q(bounds.high), check, subject);
        }
    }

    /// Puts the value of `e` into the cell `ra` of the current frame.
    pub(super) fn store_value(&mut self, e: &Expr, ra: i64) {
        self.code_r(e);
        self.emit(Op::Str.typed(self.kind(e.of)).q(ra));
    }

    pub(super) fn store_constant(&mut self, constant: Cell, ra: i64) {
        self.emit(Instruction::ldc(constant));
        self.emit(Op::Str.typed(constant.kind).q(ra));
    }
}
