//! codeL: the address of an expression. A variable's address is fused with the `load` or `store` that follows it.

use super::emitter::Emitter;
use crate::c::typed::{Expr, Place, PlaceKind};
use crate::cma::cell::Cell;
use crate::cma::instruction::{Instruction, Op};
use crate::cma::symbols::Address;
use crate::machine::program::Line;

impl Emitter<'_> {
    /// Leaves the address of `e` on the stack.
    pub(super) fn code_l(&mut self, e: &Place) {
        match &e.kind {
            PlaceKind::Variable(address) => self.scheme("codeL", "variable", e.span, |this| {
                let name = this.excerpt(e.span);
                this.address(*address).about(&name);
            }),
            PlaceKind::Element { array, index } => self.scheme("codeL", "element", e.span, |this| {
                this.code_r(array);
                this.scaled(index, this.cells(e.of));
                this.emit(Op::Add.bare());
            }),
            PlaceKind::Field { record, offset } => self.scheme("codeL", "field", e.span, |this| {
                this.code_l(record);
                this.field(*offset);
            }),
            PlaceKind::Arrow { pointer, offset } => self.scheme("codeL", "field", e.span, |this| {
                this.code_r(pointer);
                this.field(*offset);
            }),
            PlaceKind::Target(pointer) => self.scheme("codeL", "dereference", e.span, |this| this.code_r(pointer)),
            PlaceKind::Kept { value, cell } => self.scheme("codeL", "struct value", e.span, |this| {
                this.code_r(value);
                this.keep(*cell, this.cells(e.of));
                this.address(Address::Local(*cell));
            }),
        }
    }

    pub(super) fn scaled(&mut self, index: &Expr, size: i64) {
        self.code_r(index);
        self.scale(size);
    }

    pub(super) fn scale(&mut self, size: i64) {
        self.emit(Op::Loadc.with(size));
        self.emit(Op::Mul.bare());
    }

    fn field(&mut self, offset: i64) {
        self.emit(Op::Loadc.with(offset));
        self.emit(Op::Add.bare());
    }

    /// Pops the topmost cells into local ones.
    pub(super) fn keep(&mut self, first: i64, cells: i64) {
        self.emit(Op::Storer.with(first).cells(cells));
        self.emit(Op::Pop.bare().cells(cells));
    }

    pub(super) fn address(&mut self, address: Address) -> &mut Line {
        self.emit(match address {
            Address::Global(j) => Instruction::loadc(Cell::address(j as i32)),
            Address::Local(j) => Op::Loadrc.with(j),
        })
    }

    /// Pushes what `place` holds.
    pub(super) fn load(&mut self, place: &Place) {
        let m = self.cells(place.of);
        // `load` refuses an undefined cell, but a struct may be copied before its only field is set.
        let is_tiny_struct = m == 1 && self.types().is_struct(place.of);
        let instruction = match place.kind {
            PlaceKind::Variable(Address::Global(j)) if !is_tiny_struct => Op::Loada.with(j).cells(m),
            PlaceKind::Variable(Address::Local(j)) if !is_tiny_struct => Op::Loadr.with(j).cells(m),
            _ => {
                self.code_l(place);
                if is_tiny_struct { Op::Move.with(1) } else { Op::Load.bare().cells(m) }
            }
        };
        self.emit_about(instruction, place.span);
    }

    /// Copies the value on top to `place`.
    pub(super) fn store(&mut self, place: &Place) {
        let m = self.cells(place.of);
        if let PlaceKind::Variable(address) = place.kind {
            let name = self.excerpt(place.span);
            self.store_variable(address, m).about(&name);
        } else {
            self.code_l(place);
            self.emit_about(Op::Store.bare().cells(m), place.span);
        }
    }

    pub(super) fn store_variable(&mut self, address: Address, m: i64) -> &mut Line {
        self.emit(match address {
            Address::Global(j) => Op::Storea.with(j).cells(m),
            Address::Local(j) => Op::Storer.with(j).cells(m),
        })
    }
}
