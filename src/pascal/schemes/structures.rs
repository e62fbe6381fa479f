//! Values of more than one cell: strings, sets, results and descriptors. The machine handles them by their address, so
//! those that are no variable are built in cells of the frame.

use super::emitter::Emitter;
use crate::pascal::typed::{Access, Call, Callee, Expr, ExprKind, InitialPart, LibraryCall, Members, Place, PlaceKind};
use crate::pmachine::cell::{Cell, Kind};
use crate::pmachine::instruction::{Instruction, Op};
use crate::pmachine::library::{Primitive, Yield};
use crate::pmachine::types::{Type, TypeId, Variant};
use crate::source::Span;

impl Emitter<'_> {
    /// Takes cells for the value `x`, has `build` fill them, and leaves their address on the stack.
    pub(super) fn built(&mut self, rule: &'static str, x: &Place, build: impl FnOnce(&mut Self, i64)) {
        self.scheme("codeL", rule, x.span, |this| {
            let ra = this.temporary(&format!("value of {}", this.excerpt(x.span)), x.of, x.span);
            build(this, ra);
            this.emit_about(Op::Lda.with(ra), x.span);
        });
    }

    /// With the address of cells of the type `of` on top, puts the value `source` there and pops the address.
    pub(super) fn copy_from(&mut self, source: &Place, of: TypeId, target: Span) {
        if let PlaceKind::Computed(call) = &source.kind {
            self.operands(&call.operands);
            self.csp_into(call.primitive, of, target);
        } else {
            self.code_l(source);
            self.emit_about(Op::Mov.with(self.size(of)), target);
        }
    }

    pub(super) fn store_string(&mut self, characters: &[char], ra: i64) {
        self.store_constant(Cell::int(characters.len() as i64), ra);
        for (ra, &character) in (ra + 1..).zip(characters) {
            self.store_constant(Cell::character(character), ra);
        }
    }

    pub(super) fn store_set(&mut self, members: &[Members], of: TypeId, ra: i64) {
        self.fill(Op::Clr, of, ra);
        for Members { low, high } in members {
            self.emit(Op::Lda.with(ra));
            self.emit(Op::Dpl.typed(Kind::Address));
            self.code_r(low);
            match high {
                Some(high) => self.code_r(high),
                None => _ = self.emit(Op::Dpl.typed(self.kind(low.of))),
            }
            self.emit_about(Instruction::csp(Primitive::Include), low.span);
        }
    }

    pub(super) fn store_procedure(&mut self, procedure: Option<&Callee>, of: TypeId, ra: i64) {
        let Some(procedure) = procedure else { return self.fill(Op::Clr, of, ra) };
        self.procedure_descriptor(procedure);
        self.emit(Op::Str.typed(Kind::Address).q(ra + 1));
        self.emit(Op::Str.typed(Kind::Code).q(ra));
    }

    /// The cells start undefined, so that a missing result is noticed. A long string starts empty, as in Free Pascal.
    pub(super) fn store_result(&mut self, call: &Call, of: TypeId, ra: i64) {
        let op = if self.types().is_long_string(of) { Op::Clr } else { Op::Und };
        self.fill(op, of, ra);
        self.call_with_result_at(call, ra);
    }

    /// `a + b + c` grows in one place.
    pub(super) fn store_computed(&mut self, call: &LibraryCall, x: &Place, ra: i64) {
        self.emit_about(Op::Lda.with(ra), x.span);
        let mut operands = &call.operands[..];
        if call.primitive == Primitive::Concat
            && let ExprKind::Content(left) = &operands[0].kind
            && let PlaceKind::Computed(inner) = &left.kind
            && self.size(left.of) <= self.size(x.of)
        {
            self.scheme("codeL", "standard function", left.span, |this| {
                this.store_computed(inner, left, ra);
                this.emit_about(Op::Lda.with(ra), left.span);
            });
            operands = &operands[1..];
        }
        self.operands(operands);
        self.csp_into(call.primitive, x.of, x.span);
    }

    pub(super) fn initialise(&mut self, first: i64, parts: &[InitialPart]) {
        for part in parts {
            match part {
                InitialPart::Value { offset, value } => self.store_value(value, first + offset),
                InitialPart::Text { offset, text } => self.store_text(text, first + offset),
                InitialPart::Copy { offset, source } => self.with_temporaries(|this| {
                    this.emit(Op::Lda.with(first + offset));
                    this.copy_from(source, source.of, source.span);
                }),
            }
        }
    }

    /// A call that pushes a single value, or nothing.
    pub(super) fn library_call(&mut self, call: &LibraryCall) {
        self.operands(&call.operands);
        self.emit(Instruction::csp(call.primitive));
    }

    fn operands(&mut self, operands: &[Expr]) {
        for operand in operands {
            match &operand.kind {
                ExprKind::Content(place) if self.types().kind(operand.of).is_none() => self.code_l(place),
                _ => self.code_r(operand),
            }
        }
    }

    /// `csp` for a result that goes into cells of the type `of`.
    fn csp_into(&mut self, primitive: Primitive, of: TypeId, target: Span) {
        let room = match (primitive.definition().yields, &self.types()[of]) {
            (Yield::Text, Type::String { capacity }) => *capacity,
            (Yield::Characters, _) => self.size(of),
            _ => 0,
        };
        self.emit_about(Instruction::csp(primitive).q(room), target);
    }

    fn fill(&mut self, op: Op, of: TypeId, ra: i64) {
        self.emit(Op::Lda.with(ra));
        self.emit(op.with(self.size(of)));
    }

    /// With a record's address on top, which stays, checks or changes which of its variants is active.
    pub(super) fn enter_variant(&mut self, variant: &Variant, access: Access, field: Span) {
        if access == Access::Write {
            self.selector(variant.marker);
            self.emit_about(Op::Stv.with(variant.room).p(variant.number), field);
            return;
        }
        if let Some(tag) = variant.tag {
            for range in variant.tag_checks() {
                self.selector(tag);
                self.emit_about(Op::Chv.with(range.high).p(range.low as i32), field);
            }
        }
        self.selector(variant.marker);
        self.emit_about(Op::Chv.with(variant.number.into()).p(variant.number), field);
    }

    fn selector(&mut self, offset: i64) {
        self.emit(Op::Dpl.typed(Kind::Address));
        self.emit(Op::Inc.typed(Kind::Address).q(offset));
    }
}
