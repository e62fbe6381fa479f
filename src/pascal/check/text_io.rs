//! The arguments of `read`, `write`, `eof` and `eoln`.

use super::Checker;
use super::compatibility::text_length;
use super::conversions::{content, into_place};
use super::library::computed;
use crate::pascal::errors::{Checked, unsupported};
use crate::pascal::mode::Mode;
use crate::pascal::tree;
use crate::pascal::typed::{Expr, Input, Output, OutputKind, Place};
use crate::pmachine::library::Primitive;
use crate::pmachine::types::{Bounds, CHAR, INTEGER, REAL, Type};
use crate::source::Diagnostic;

impl Checker<'_> {
    pub(super) fn expect_standard_file(&self, arguments: &[tree::Expr], file: &str) -> Checked {
        match self.without_file(arguments, file).first() {
            Some(file) => Err(Diagnostic::new(file.span, unsupported("files"))),
            None => Ok(()),
        }
    }

    pub(super) fn inputs(&mut self, arguments: &[tree::Expr]) -> Checked<Vec<Input>> {
        self.without_file(arguments, "input").iter().map(|argument| self.input(argument)).collect()
    }

    pub(super) fn outputs(&mut self, arguments: &[tree::Expr]) -> Checked<Vec<Output>> {
        self.without_file(arguments, "output").iter().map(|argument| self.output(argument)).collect()
    }

    /// The arguments behind a leading `input` or `output`.
    fn without_file<'e>(&self, arguments: &'e [tree::Expr], file: &str) -> &'e [tree::Expr] {
        let first = arguments.first().and_then(tree::Expr::as_name);
        let names_file = first.is_some_and(|name| name.text.eq_ignore_ascii_case(file));
        if names_file && self.names.find(file).is_none() { &arguments[1..] } else { arguments }
    }

    fn input(&mut self, argument: &tree::Expr) -> Checked<Input> {
        let variable = self.assignable(argument, "`read`")?;
        let Place { of, span, .. } = variable;
        if let Some(room) = self.types.capacity(of).or(text_length(&self.types, of)) {
            self.names.note_free_pascal();
            let line = computed(Primitive::ReadText, span, Vec::new(), self.types.string(room));
            return self.assign(variable, content(line)).map(Input::Assigned);
        }
        let lenient_reader = match self.types.host(of) {
            INTEGER => Primitive::ReadInt,
            REAL => Primitive::ReadReal,
            CHAR => Primitive::ReadChar,
            _ => return Err(self.mismatch(span, "an integer, real, char or string to read", of)),
        };
        let reader = (self.mode == Mode::Fpc).then_some(lenient_reader);
        Ok(Input::Value { variable, reader, check: self.subrange_check(of, span) })
    }

    fn output(&mut self, argument: &tree::Expr) -> Checked<Output> {
        let span = argument.span;
        let tree::ExprKind::Formatted { value, width, decimals } = &argument.kind else {
            let value = self.expression(argument)?;
            return Ok(Output { kind: self.written(value)?, width: None, span });
        };
        let value = self.expression(value)?;
        let Some(decimals) = decimals else {
            let kind = self.written(value)?;
            return Ok(Output { kind, width: Some(self.value(width, INTEGER)?), span });
        };
        if value.of != REAL {
            return Err(self.mismatch(value.span, "real, which alone has decimals", value.of));
        }
        let width = self.value(width, INTEGER)?;
        let decimals = self.value(decimals, INTEGER)?;
        Ok(Output { kind: OutputKind::Fixed { value, decimals }, width: Some(width), span })
    }

    fn written(&mut self, value: Expr) -> Checked<OutputKind> {
        if let Some(text) = value.as_text() {
            return Ok(OutputKind::Literal(text.clone()));
        }
        let of = self.types.host(value.of);
        match &self.types[of] {
            Type::Integer | Type::Real | Type::Boolean | Type::Char => Ok(OutputKind::Value(value)),
            Type::Enumeration(names) => Ok(OutputKind::Name { value, names: names.clone() }),
            Type::String { .. } => Ok(OutputKind::String(into_place(value)?)),
            // Free Pascal ends such an array at its first `#0`.
            Type::Array { bounds: Bounds { low: 0, .. }, element: CHAR, .. } if self.mode == Mode::Fpc => {
                Ok(OutputKind::String(into_place(self.text_operand(value)?)?))
            }
            _ if text_length(&self.types, of).is_some() => Ok(OutputKind::Text(into_place(value)?)),
            _ => Err(self.mismatch(value.span, "a value that can be written", of)),
        }
    }
}
