//! codeL: the address of a variable, with the selectors of codeM, and the descriptors of static arrays.

use super::emitter::Emitter;
use crate::pascal::typed::{Binding, DynamicIndex, Index, Place, PlaceKind, Text};
use crate::pmachine::cell::{Cell, Kind};
use crate::pmachine::instruction::{Instruction, Op};
use crate::pmachine::symbols::{Check, Storage, descriptor};
use crate::pmachine::types::{Type, TypeId};
use crate::source::Span;

impl Emitter<'_> {
    /// Leaves the address of `x` on the stack.
    pub(super) fn code_l(&mut self, x: &Place) {
        match &x.kind {
            PlaceKind::Variable(binding) => self.scheme("codeL", "name", x.span, |this| {
                this.address_of(*binding, x.span);
            }),
            PlaceKind::WithField { record, offset } => self.scheme("codeL", "name", x.span, |this| {
                let ra = this.frame().record_cell(*record);
                this.emit_about(Op::Lod.typed(Kind::Address).q(ra), x.span);
                this.emit(Op::Inc.typed(Kind::Address).q(*offset));
            }),
            PlaceKind::Field { record, name, offset } => self.scheme("codeL", "record field", x.span, |this| {
                this.code_l(record);
                this.emit(Op::Inc.typed(Kind::Address).q(*offset)).about(&name.text);
            }),
            PlaceKind::Element { array, dynamic, indices } => self.scheme("codeL", "array element", x.span, |this| {
                this.code_l(array);
                this.code_m_dynamic(array, dynamic);
                this.code_m(indices);
            }),
            PlaceKind::Target(pointer) => self.scheme("codeL", "pointer", x.span, |this| this.code_r(pointer)),
            PlaceKind::Text(text) => self.scheme("codeL", "string", x.span, |this| {
                let ra = this.temporary("string", x.of, x.span);
                this.store_text(text, ra);
                this.emit(Op::Lda.with(ra));
            }),
            PlaceKind::Variant { record, variant, field, access } => self.scheme("codeL", "variant", x.span, |this| {
                this.code_l(record);
                this.enter_variant(variant, *access, *field);
            }),
            PlaceKind::String(characters) => self.built("string", x, |this, ra| this.store_string(characters, ra)),
            PlaceKind::Set(members) => self.built("set", x, |this, ra| this.store_set(members, x.of, ra)),
            PlaceKind::Elements(parts) => self.built("array", x, |this, ra| this.initialise(ra, parts)),
            PlaceKind::Procedure(f) => {
                self.built("procedure", x, |this, ra| this.store_procedure(f.as_deref(), x.of, ra))
            }
            PlaceKind::Result(call) => self.built("function call", x, |this, ra| this.store_result(call, x.of, ra)),
            PlaceKind::Computed(call) => {
                self.built("standard function", x, |this, ra| this.store_computed(call, x, ra))
            }
        }
    }

    pub(super) fn address_of(&mut self, x: Binding, name: Span) {
        let d = self.distance(x.depth);
        let ra = x.variable.offset;
        let lda = |ra| Op::Lda.with(ra).p(d);
        let lod = Op::Lod.typed(Kind::Address).p(d).q(ra);
        match x.variable.storage {
            Storage::Direct => self.emit_about(lda(ra), name),
            Storage::Described(k) => self.emit_about(lda(ra + descriptor::size(k)), name),
            Storage::Reference => self.emit_about(lod, name),
            Storage::Bound { cell, by_reference: false } => self.emit_about(lda(ra + cell), name),
            Storage::Bound { cell, by_reference: true } => {
                self.emit_about(lod, name);
                self.emit(Op::Inc.typed(Kind::Address).q(cell));
            }
        }
    }

    /// Turns the address of a static array into that of an element.
    fn code_m(&mut self, indices: &[Index]) {
        if indices.is_empty() {
            return;
        }
        let mut subtracted = 0i64;
        for Index { value, low, element } in indices {
            let g = self.size(*element);
            self.code_r(value);
            self.emit(Op::Ixa.with(g));
            subtracted = subtracted.saturating_add(low * g);
        }
        self.emit(Op::Dec.typed(Kind::Address).q(subtracted));
    }

    /// Turns the address of a dynamic array's descriptor into that of an element.
    fn code_m_dynamic(&mut self, array: &Place, indices: &[DynamicIndex]) {
        let Type::Dynamic { element, .. } = self.types()[array.of] else { return };
        let k = indices.len() as i64;
        self.emit(Op::Dpl.typed(Kind::Address));
        self.emit(Op::Ind.typed(Kind::Address));
        for (j, index) in (1..).zip(indices) {
            let chd = Op::Chd.with(descriptor::lower_bound(j));
            if j == 1 {
                self.dynamic_index(index, chd.p(2), array.span);
            } else {
                self.emit(Op::Ldd.with(descriptor::extent(k, j)));
                self.emit(Op::Mul.typed(Kind::Int));
                self.dynamic_index(index, chd.p(3), array.span);
                self.emit(Op::Add.typed(Kind::Int));
            }
        }
        self.emit(Op::Ixa.with(self.size(element)));
        self.emit(Op::Sli.typed(Kind::Address));
    }

    fn dynamic_index(&mut self, index: &DynamicIndex, chd: Instruction, array: Span) {
        self.code_r(&index.value);
        self.emit_check(chd, Check { is_index: true, of: index.of }, array);
        self.conv(self.kind(index.of), Kind::Int);
    }

    /// Puts a string into the current frame, from the cell `ra` on.
    pub(super) fn store_text(&mut self, text: &Text, ra: i64) {
        for (ra, character) in (ra..).zip(text.padded()) {
            self.store_constant(Cell::character(character), ra);
        }
    }

    /// Turns the address of a static array into its descriptor of `k` dimensions.
    pub(super) fn push_descriptor(&mut self, array: TypeId, k: i64) {
        let StaticDescriptor { subtracted, constants } = self.describe(array, k);
        self.emit(Op::Dec.typed(Kind::Address).q(subtracted));
        for constant in constants {
            self.emit(Instruction::ldc(constant));
        }
    }

    /// Pops the address of a static array, and builds its descriptor of `k` dimensions from the cell `ra` on.
    pub(super) fn store_descriptor(&mut self, array: TypeId, k: i64, ra: i64) {
        let StaticDescriptor { subtracted, constants } = self.describe(array, k);
        self.emit(Op::Dec.typed(Kind::Address).q(subtracted));
        self.emit(Op::Str.typed(Kind::Address).q(ra + descriptor::FICTITIOUS_START));
        for (cell, constant) in (descriptor::SIZE..).zip(constants) {
            self.store_constant(constant, ra + cell);
        }
    }

    fn describe(&self, array: TypeId, k: i64) -> StaticDescriptor {
        let mut subtracted = 0i64;
        let mut limits = Vec::new();
        let mut extents = Vec::new();
        let mut inner = array;
        for _ in 0..k {
            let Type::Array { index, bounds, element, .. } = self.types()[inner] else { break };
            let kind = self.kind(index);
            limits.push(Cell { kind, bits: bounds.low });
            limits.push(Cell { kind, bits: bounds.high });
            extents.push(Cell::int(bounds.count()));
            subtracted = subtracted.saturating_add(bounds.low * self.size(element));
            inner = element;
        }
        let mut constants = vec![Cell::int(self.size(array)), Cell::int(subtracted)];
        constants.extend(limits);
        constants.extend(extents.into_iter().skip(1));
        StaticDescriptor { subtracted, constants }
    }
}

struct StaticDescriptor {
    /// The real start less the fictitious one.
    subtracted: i64,
    /// The cells behind the fictitious start.
    constants: Vec<Cell>,
}
