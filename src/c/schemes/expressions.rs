//! codeR: the value of an expression.

use super::emitter::Emitter;
use crate::c::tree::{Connective, Yields};
use crate::c::typed::{Expr, ExprKind, Format, PlaceKind};
use crate::cma::instruction::Op;

impl Emitter<'_> {
    /// Leaves the value of `e` on the stack.
    pub(super) fn code_r(&mut self, e: &Expr) {
        use ExprKind::*;
        match &e.kind {
            Constant(q) => self.rule_r("constant", e, |this| this.constant(*q, e)),
            Content(place) if matches!(place.kind, PlaceKind::Variable(_)) => {
                self.rule_r("variable", e, |this| this.load(place));
            }
            Content(place) => self.rule_r("content", e, |this| this.load(place)),
            Address(place) => self.rule_r("address", e, |this| this.code_l(place)),
            Function(id) => self.rule_r("function", e, |this| this.function_address(*id)),
            Unary(op, operand) => self.rule_r("operator", e, |this| {
                this.code_r(operand);
                this.unary(*op);
            }),
            Binary(op, left, right) => self.rule_r("operator", e, |this| {
                this.code_r(left);
                this.code_r(right);
                this.emit(op.bare());
            }),
            Offset { op, pointer, index, size } => self.rule_r("pointer arithmetic", e, |this| {
                this.code_r(pointer);
                this.scaled(index, *size);
                this.emit(op.bare());
            }),
            Distance { left, right, size } => self.rule_r("pointer arithmetic", e, |this| {
                this.code_r(left);
                this.code_r(right);
                this.emit(Op::Sub.bare());
                this.emit(Op::Loadc.with(*size));
                this.emit(Op::Div.bare());
            }),
            Logical(connective, left, right) => {
                self.rule_r("short circuit", e, |this| this.logical(*connective, left, right));
            }
            Conditional { condition, then, otherwise } => {
                self.rule_r("conditional", e, |this| this.conditional(condition, then, otherwise));
            }
            Comma(first, second) => self.rule_r("comma", e, |this| {
                this.discarded(first);
                this.code_r(second);
            }),
            Assignment { target, value } => self.rule_r("assignment", e, |this| {
                this.code_r(value);
                this.store(target);
            }),
            Update(update) => self.rule_r("update", e, |this| this.update(update, update.yields)),
            // The source has no text for this one, so it belongs to the scheme that wants the value.
            Narrowed(value) => {
                self.code_r(value);
                self.emit(Op::Tochar.bare());
            }
            Call { callee, arguments } => self.rule_r("call", e, |this| this.call(callee, arguments, e.of)),
            Malloc { size, element } => self.rule_r("malloc", e, |this| {
                this.code_r(size);
                this.emit_new(*element);
            }),
            Free(pointer) => self.rule_r("free", e, |this| {
                this.code_r(pointer);
                this.emit_about(Op::Free.bare(), pointer.span);
            }),
            Putchar(character) => self.rule_r("putchar", e, |this| {
                this.code_r(character);
                this.emit(Op::Putc.bare());
            }),
            Printf { format, arguments } => self.rule_r("printf", e, |this| this.printf(format, arguments)),
        }
    }

    fn rule_r(&mut self, rule: &'static str, e: &Expr, emit: impl FnOnce(&mut Self)) {
        self.scheme("codeR", rule, e.span, emit);
    }

    /// Evaluates `e` for its effect.
    pub(super) fn discarded(&mut self, e: &Expr) {
        match &e.kind {
            ExprKind::Update(update) => self.rule_r("update", e, |this| this.update(update, Yields::New)),
            _ => self.code_r(e),
        }
        self.emit(Op::Pop.bare().cells(self.cells(e.of)));
    }

    fn constant(&mut self, q: i32, e: &Expr) {
        let written = self.excerpt(e.span);
        let note = (written != q.to_string()).then(|| written.into());
        self.emit(Op::Loadc.with(q.into())).note = note;
    }

    /// The lecture's machine has no `bnot`.
    fn unary(&mut self, op: Op) {
        if op == Op::Bnot {
            self.emit(Op::Loadc.with(-1));
            self.emit(Op::Xor.bare());
        } else {
            self.emit(op.bare());
        }
    }

    /// An operand that decides the result jumps to A.
    fn logical(&mut self, connective: Connective, left: &Expr, right: &Expr) {
        let a = self.label();
        let b = self.label();
        let decided = i64::from(connective == Connective::Or);
        for operand in [left, right] {
            self.code_r(operand);
            if connective == Connective::Or {
                self.emit(Op::Not.bare());
            }
            self.emit_to(Op::Jumpz.bare(), a);
        }
        self.emit(Op::Loadc.with(1 - decided));
        self.jump(b);
        self.place(a);
        self.correct_height(-1);
        self.emit(Op::Loadc.with(decided));
        self.place(b);
    }

    fn conditional(&mut self, condition: &Expr, then: &Expr, otherwise: &Expr) {
        let a = self.label();
        let b = self.label();
        self.unless(condition, a);
        self.code_r(then);
        self.jump(b);
        self.place(a);
        self.correct_height(-self.cells(then.of));
        self.code_r(otherwise);
        self.place(b);
    }

    fn printf(&mut self, format: &Format, arguments: &[Expr]) {
        self.arguments(arguments);
        match format {
            Format::Literal { text, takes } => {
                self.emit_printf(text, *takes);
                if arguments.len() > *takes {
                    self.emit(Op::Slide.with((arguments.len() - takes) as i64));
                }
            }
            Format::Computed(format) => {
                self.code_r(format);
                self.emit(Op::Printfs.with(arguments.len() as i64));
            }
        }
    }
}
