//! The code of the standard procedures and functions.

use super::emitter::Emitter;
use crate::pascal::tree::Direction;
use crate::pascal::typed::{Expr, Extreme, Function, FunctionCall, Place, Standard, StandardCall, Step};
use crate::pmachine::cell::{Cell, Kind};
use crate::pmachine::instruction::{Instruction, Op};
use crate::pmachine::symbols::descriptor;

impl Emitter<'_> {
    pub(super) fn standard_procedure(&mut self, call: &StandardCall) {
        match call {
            StandardCall::Read(inputs, line_end) => self.read(inputs, *line_end),
            StandardCall::Write(outputs, line_end) => self.write(outputs, *line_end),
            StandardCall::New { pointer, target } => {
                self.code_l(pointer);
                self.emit(Instruction::ldc(Cell::int(self.size(*target).max(1))));
                self.emit_allocation(Op::New.bare(), *target);
            }
            StandardCall::Dispose(pointer) => {
                self.code_r(pointer);
                self.emit_about(Op::Dispose.bare(), pointer.span);
            }
            StandardCall::Step(step) => self.step(step),
            StandardCall::Exit(result) => self.exit(result.as_ref()),
            StandardCall::Break => {
                let labels = self.frame().innermost_loop();
                self.emit_to(Op::Ujp.bare(), labels.end);
            }
            StandardCall::Continue => {
                let labels = self.frame().innermost_loop();
                self.emit_to(Op::Ujp.bare(), labels.next_round);
            }
            StandardCall::Halt => _ = self.emit(Op::Stp.bare()),
            StandardCall::Idle(arguments) => {
                for argument in arguments.iter().filter(|argument| argument.as_constant().is_none()) {
                    self.code_r(argument);
                    self.emit(Op::Pop.bare());
                }
            }
            StandardCall::Library(call) => self.library_call(call),
        }
    }

    fn step(&mut self, Step { variable, direction, amount, check }: &Step) {
        let kind = self.kind(variable.of);
        self.code_l(variable);
        self.emit(Op::Dpl.typed(Kind::Address));
        self.emit(Op::Ind.typed(kind));
        if let Some(amount) = amount {
            let op = if *direction == Direction::Up { Op::Add } else { Op::Sub };
            self.conv(kind, Kind::Int);
            self.code_r(amount);
            self.emit(op.typed(Kind::Int));
            self.conv(Kind::Int, kind);
        } else {
            let op = if *direction == Direction::Up { Op::Inc } else { Op::Dec };
            self.emit(op.typed(kind).q(1));
        }
        self.chk(*check);
        self.emit(Op::Sto.typed(kind));
    }

    fn exit(&mut self, result: Option<&Expr>) {
        if let Some(result) = result {
            self.code_r(result);
            self.emit(Op::Str.typed(self.kind(result.of))).about("result");
        }
        let exit = self.frame().exit();
        self.emit_to(Op::Ujp.bare(), exit);
    }

    /// Leaves the function's result on the stack.
    pub(super) fn function_call(&mut self, call: &FunctionCall) {
        match &call.function {
            Function::User(call) => self.call(call),
            Function::Standard { function, argument, check } => {
                self.code_r(argument);
                self.standard_function(*function, self.kind(call.result));
                self.chk(*check);
            }
            Function::Known(value) | Function::Idle(value) => _ = self.emit(Instruction::ldc(*value)),
            Function::Extreme { which, array, index } => self.extreme(*which, array, self.kind(*index)),
            Function::AtEnd(op) => _ = self.emit(op.bare()),
            Function::Library(call) => self.library_call(call),
        }
    }

    /// Turns the argument on top into a result of this `kind`.
    fn standard_function(&mut self, function: Standard, kind: Kind) {
        match function {
            Standard::Abs => _ = self.emit(Op::Abs.typed(kind)),
            Standard::Sqr => {
                self.emit(Op::Dpl.typed(kind));
                self.emit(Op::Mul.typed(kind));
            }
            Standard::OfReal(op) => _ = self.emit(op.bare()),
            Standard::Trunc => self.conv(Kind::Real, Kind::Int),
            Standard::Round => _ = self.emit(Op::Round.bare()),
            Standard::Odd => {
                self.emit(Instruction::ldc(Cell::int(2)));
                self.emit(Op::Mod.typed(Kind::Int));
                self.conv(Kind::Int, Kind::Bool);
            }
            Standard::Succ => _ = self.emit(Op::Inc.typed(kind).q(1)),
            Standard::Pred => _ = self.emit(Op::Dec.typed(kind).q(1)),
            // The argument comes checked and converted.
            Standard::Ord | Standard::Chr | Standard::Cast => {}
        }
    }

    /// Reads the descriptor of a dynamic array, whose first bounds are cells of this `kind`.
    fn extreme(&mut self, which: Extreme, array: &Place, kind: Kind) {
        let low = descriptor::lower_bound(1);
        match which {
            Extreme::Low => self.descriptor_cell(array, low, kind),
            Extreme::High => self.descriptor_cell(array, low + 1, kind),
            Extreme::Length => {
                self.descriptor_cell(array, low + 1, kind);
                self.conv(kind, Kind::Int);
                self.descriptor_cell(array, low, kind);
                self.conv(kind, Kind::Int);
                self.emit(Op::Sub.typed(Kind::Int));
                self.emit(Op::Inc.typed(Kind::Int).q(1));
            }
        }
    }

    fn descriptor_cell(&mut self, array: &Place, cell: i64, kind: Kind) {
        self.code_l(array);
        self.emit(Op::Inc.typed(Kind::Address).q(cell));
        self.emit(Op::Ind.typed(kind));
    }
}
