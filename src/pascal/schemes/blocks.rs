//! The schemes for the main program and for procedure declarations, with codeS and codeP.

use super::emitter::Emitter;
use crate::pascal::mode::Mode;
use crate::pascal::typed::{Block, Declared, Dimension, Procedure, Variables};
use crate::pmachine::LINK_CELLS;
use crate::pmachine::cell::Cell;
use crate::pmachine::instruction::{Instruction, Op};
use crate::pmachine::symbols::{Storage, descriptor};
use crate::pmachine::types::{Type, TypeId};
use crate::source::Span;

impl Emitter<'_> {
    pub(super) fn main_program(&mut self, heading: Span, block: &Block) {
        self.enter_names(block);
        self.scheme("code", "main program", heading, |this| this.block(&[], block, Op::Stp));
    }

    fn procedure(&mut self, procedure: &Procedure) {
        let Procedure { id, heading, formals, result, block, .. } = procedure;
        let leave = match result.and_then(|result| self.types().kind(result)) {
            Some(_) if self.semantics().discarded.contains(id) => Op::Retu,
            Some(_) => Op::Retf,
            None => Op::Retp,
        };
        self.place(self.entry(*id).label);
        self.inside(procedure, |this| {
            this.enter_names(block);
            this.scheme("code", "procedure declaration", *heading, |this| this.block(formals, block, leave));
        });
    }

    fn enter_names(&mut self, block: &Block) {
        for symbol in &block.symbols {
            self.bind(symbol.clone());
        }
        for procedure in &block.procedures {
            self.announce(procedure);
        }
    }

    fn block(&mut self, formals: &[Declared], block: &Block, leave: Op) {
        let l = self.label();
        let ssp = self.emit_unfinished(Op::Ssp.bare());
        self.open_labels(&block.labels);
        self.zero_globals(block);
        self.code_s(formals);
        self.code_p(&block.variables);
        let sep = self.emit_unfinished(Op::Sep.bare());
        self.emit_to(Op::Ujp.bare(), l);
        for procedure in &block.procedures {
            self.procedure(procedure);
        }
        self.place(l);
        self.frame().start_body();
        self.sequence(&block.body);
        self.leave(leave, block.end);

        let size = self.frame().size();
        let k = self.frame().deepest();
        self.patch(ssp, Op::Ssp.with(size));
        self.patch(sep, Op::Sep.with(k));
        self.close_labels(&block.labels, k);
        let right_sides = self.frame().right_sides();
        self.strictness().right_sides.extend(right_sides);
    }

    fn zero_globals(&mut self, block: &Block) {
        let first = LINK_CELLS as i64;
        if self.semantics().mode == Mode::Fpc && block.st == 1 && block.n_a > first {
            self.emit(Op::Lda.with(first)).about("globals");
            self.emit(Op::Clr.with(block.n_a - first));
        }
    }

    fn leave(&mut self, op: Op, end: Span) {
        let exit = self.frame().exit();
        self.place(exit);
        self.start_here();
        self.emit(op.bare()).span = end;
    }

    /// Copies the elements of value array parameters into the frame's dynamic part.
    fn code_s(&mut self, formals: &[Declared]) {
        for Declared { name, variable } in formals {
            if variable.storage == Storage::Direct && matches!(self.types()[variable.of], Type::Dynamic { .. }) {
                self.scheme("codeS", "value array parameter", name.span, |this| {
                    this.emit(Op::Movd.with(variable.offset)).about(&name.text);
                });
            }
        }
    }

    /// Fills in the descriptors of local arrays, and gives variables their initial values.
    fn code_p(&mut self, vdecls: &[Variables]) {
        for variables in vdecls {
            for declared in &variables.declared {
                self.local(declared, variables);
            }
        }
    }

    fn local(&mut self, local: &Declared, Variables { dimensions, initial, .. }: &Variables) {
        let Declared { name, variable } = local;
        let mut first = variable.offset;
        if let Storage::Described(k) = variable.storage {
            first += descriptor::size(k);
            self.scheme("codeP", "static array", name.span, |this| {
                this.emit(Op::Lda.with(first)).about(&name.text);
                this.store_descriptor(variable.of, k, variable.offset);
            });
        } else if let Type::Dynamic { element, .. } = self.types()[variable.of] {
            self.scheme("codeP", "dynamic array", name.span, |this| this.dynamic_array(local, dimensions, element));
        }
        if !initial.is_empty() {
            self.scheme("codeP", "initial value", name.span, |this| this.initialise(first, initial));
        }
    }

    fn dynamic_array(&mut self, array: &Declared, dimensions: &[Dimension], element: TypeId) {
        let ra = array.variable.offset;
        for (j, dimension) in (1..).zip(dimensions) {
            let cell = ra + descriptor::lower_bound(j);
            match dimension {
                Dimension::Computed { low, high } => {
                    self.store_value(low, cell);
                    self.store_value(high, cell + 1);
                }
                Dimension::Fixed { low, high } => {
                    self.store_constant(*low, cell);
                    self.store_constant(*high, cell + 1);
                }
            }
        }
        self.emit(Instruction::ldc(Cell::int(self.size(element))));
        self.emit(Op::Mkd.with(ra).p(dimensions.len() as i32)).about(&array.name.text);
    }
}
