//! The schemes for the program, for function definitions, and for calls and returns.

use super::emitter::Emitter;
use crate::c::typed::{Expr, Function, FunctionId, Initialisation, StatementKind};
use crate::cma::cell::Cell;
use crate::cma::instruction::{Instruction, LINK_CELLS, Op};
use crate::cma::types::{TypeId, VOID};

impl Emitter<'_> {
    /// Makes room for the k cells of the globals, calls `main`, and leaves its result in S[0].
    pub(super) fn program(&mut self, k: i64, initialisations: &[Initialisation], main: &Function) {
        self.scheme("code", "program", main.heading, |this| {
            this.entered(|this| {
                this.emit(Op::Alloc.with(k + 1));
                for initialisation in initialisations {
                    this.initial_value(initialisation);
                }
                this.call_main(main);
                this.emit(Op::Slide.with(k + main.m));
                this.emit(Op::Halt.bare());
            });
        });
    }

    /// There is no command line, so `argc` and `argv` are zero.
    fn call_main(&mut self, main: &Function) {
        for _ in 0..main.m.min(2) {
            self.emit(Op::Loadc.with(0));
        }
        self.alloc(main.m - 2);
        self.emit(Op::Mark.bare());
        self.function_address(main.id);
        self.emit_call(main.m, main.name.span);
    }

    pub(super) fn function(&mut self, function: &Function) {
        self.inside(function, |this| {
            this.scheme("code", "function definition", function.heading, |this| {
                this.entered(|this| {
                    this.alloc(function.frame.locals);
                    this.sequence(&function.body);
                    this.end_of(function);
                });
            });
        });
    }

    /// `main` gives 0 if it reaches its closing brace.
    fn end_of(&mut self, function: &Function) {
        let has_returned =
            function.body.last().is_some_and(|last| matches!(last.last().kind, StatementKind::Return(_)));
        self.set_scope(function.last_scope);
        self.start_here();
        if &*function.name.text == "main" && !has_returned {
            self.emit(Op::Loadc.with(0)).span = function.end;
            self.emit(store_result(1)).span = function.end;
        }
        self.emit(Op::Return.bare()).span = function.end;
    }

    fn alloc(&mut self, cells: i64) {
        if cells > 0 {
            self.emit(Op::Alloc.with(cells));
        }
    }

    pub(super) fn function_address(&mut self, function: FunctionId) {
        let entry = self.entry_of(function);
        self.emit_to(Instruction::loadc(Cell::code(0)), entry);
    }

    /// The r cells of the result replace the topmost of the m cells of the arguments, so there must be that many.
    pub(super) fn call(&mut self, callee: &Expr, arguments: &[Expr], result: TypeId) {
        let m: i64 = arguments.iter().map(|argument| self.cells(argument.of)).sum();
        let r = self.cells(result);
        self.alloc(r - m);
        self.arguments(arguments);
        self.emit(Op::Mark.bare());
        self.code_r(callee);
        self.emit_call(m.max(r), callee.span);
        self.emit(Op::Slide.with(m.max(r) - r).cells(r));
    }

    /// From right to left, so that the first lies on top.
    pub(super) fn arguments(&mut self, arguments: &[Expr]) {
        for argument in arguments.iter().rev() {
            self.code_r(argument);
        }
    }

    pub(super) fn return_statement(&mut self, value: Option<&Expr>) {
        let r = self.cells(self.body.result);
        match value {
            Some(call) if call.of == VOID => self.discarded(call),
            Some(value) => {
                self.code_r(value);
                self.emit(store_result(r)).about("result");
                self.correct_height(-r);
            }
            None => {}
        }
        self.emit(Op::Return.bare());
    }
}

fn store_result(r: i64) -> Instruction {
    Op::Storer.with(1 - i64::from(LINK_CELLS) - r).cells(r)
}
