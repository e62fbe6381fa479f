//! The code of `read` and `write`.

use std::sync::Arc;

use super::emitter::Emitter;
use crate::pascal::typed::{Expr, Input, LineEnd, Output, OutputKind};
use crate::pmachine::cell::{Cell, Kind};
use crate::pmachine::instruction::{Instruction, Op};
use crate::pmachine::library::Primitive;

impl Emitter<'_> {
    pub(super) fn read(&mut self, inputs: &[Input], line_end: LineEnd) {
        for input in inputs {
            self.input(input);
        }
        if line_end == LineEnd::With {
            self.emit(Op::Inln.bare());
        }
    }

    fn input(&mut self, input: &Input) {
        match input {
            Input::Value { variable, reader, check } => {
                let kind = self.kind(variable.of);
                self.code_l(variable);
                self.emit_about(reader.map_or(Op::In.typed(kind), Instruction::csp), variable.span);
                self.chk(*check);
                self.emit_about(Op::Sto.typed(kind), variable.span);
            }
            Input::Assigned(assignment) => self.action(assignment),
        }
    }

    pub(super) fn write(&mut self, outputs: &[Output], line_end: LineEnd) {
        for output in outputs {
            self.scheme("code", "output", output.span, |this| this.output(output));
        }
        if line_end == LineEnd::With {
            self.write_characters(['\n']);
        }
    }

    fn output(&mut self, output: &Output) {
        let width = output.width.as_ref();
        match &output.kind {
            OutputKind::Value(value) => {
                let op = if width.is_some() { Op::Outw } else { Op::Out };
                self.code_r(value);
                self.width(width);
                self.emit(op.typed(self.kind(value.of)));
            }
            OutputKind::Fixed { value, decimals } => {
                self.code_r(value);
                self.width(width);
                self.code_r(decimals);
                self.emit(Op::Outr.bare());
            }
            OutputKind::Name { value, names } => {
                self.code_r(value);
                self.write_name(names, width);
            }
            OutputKind::Literal(text) => {
                self.pad(width, text.len() as i64);
                self.write_characters(text.iter().copied());
            }
            OutputKind::Text(array) => {
                let length = self.size(array.of);
                self.pad(width, length);
                self.code_l(array);
                self.emit(Op::Outs.with(length));
            }
            OutputKind::String(string) => {
                self.code_l(string);
                match width {
                    Some(width) => self.code_r(width),
                    None => _ = self.emit(Instruction::ldc(Cell::int(0))),
                }
                self.emit(Instruction::csp(Primitive::Write));
            }
        }
    }

    /// Prints the name of the enumeration value on top. Free Pascal puts its blanks behind it.
    fn write_name(&mut self, names: &[Arc<str>], width: Option<&Expr>) {
        let end = self.label();
        for (value, name) in (0..).zip(names) {
            let next = self.label();
            self.emit(Op::Dpl.typed(Kind::Int));
            self.emit(Instruction::ldc(Cell::int(value))).about(name);
            self.emit(Op::Equ.typed(Kind::Int));
            self.emit_to(Op::Fjp.bare(), next);
            self.write_characters(name.chars());
            self.pad(width, name.chars().count() as i64);
            self.emit_to(Op::Ujp.bare(), end);
            self.place(next);
        }
        self.place(end);
        self.emit(Op::Pop.bare());
    }

    fn width(&mut self, width: Option<&Expr>) {
        if let Some(width) = width {
            self.code_r(width);
        }
    }

    /// Prints the blanks that a text of this length leaves of its field.
    fn pad(&mut self, width: Option<&Expr>, length: i64) {
        if let Some(width) = width {
            self.code_r(width);
            self.emit(Op::Pad.with(length));
        }
    }

    fn write_characters(&mut self, text: impl IntoIterator<Item = char>) {
        for character in text {
            self.emit(Instruction::ldc(Cell::character(character)));
            self.emit(Op::Out.typed(Kind::Char));
        }
    }
}
