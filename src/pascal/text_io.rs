//! The code of `read` and `write`.

use super::compiler::Compiler;
use super::constants::Constant;
use super::tree::{Expr, ExprKind};
use super::{Checked, unsupported};
use crate::pmachine::cell::{Cell, Kind};
use crate::pmachine::instruction::{Instruction, Op};
use crate::pmachine::types::{CHAR, INTEGER, REAL, Type};
use crate::source::Diagnostic;

impl Compiler<'_> {
    /// The arguments behind a leading `input` or `output`.
    fn without_file<'e>(&self, arguments: &'e [Expr], file: &str) -> &'e [Expr] {
        let first = arguments.first().and_then(Expr::as_name);
        let names_file =
            first.is_some_and(|name| name.text.eq_ignore_ascii_case(file) && self.names.find(file).is_none());
        &arguments[usize::from(names_file)..]
    }

    pub fn at_end(&mut self, op: Op, arguments: &[Expr]) -> Checked {
        if let Some(file) = self.without_file(arguments, "input").first() {
            return Err(Diagnostic::new(file.span, unsupported("files")));
        }
        self.emit(op.bare());
        Ok(())
    }

    pub fn read(&mut self, arguments: &[Expr], to_line_end: bool) -> Checked {
        for variable in self.without_file(arguments, "input") {
            let of = self.assignable(variable, "`read`")?;
            let kind = self.types().kind(of).filter(|_| [INTEGER, REAL, CHAR].contains(&self.types().host(of)));
            let kind = kind.ok_or_else(|| self.mismatch(variable.span, "an integer, real or char to read", of))?;
            let name = self.excerpt(variable.span);
            self.code_l(variable)?;
            self.emit(Op::In.typed(kind)).about(&name);
            self.check_subrange(of, variable.span);
            self.emit(Op::Sto.typed(kind)).about(&name);
        }
        if to_line_end {
            self.emit(Op::Inln.bare());
        }
        Ok(())
    }

    pub fn write(&mut self, arguments: &[Expr], ends_line: bool) -> Checked {
        for argument in self.without_file(arguments, "output") {
            self.scheme("code", "output", argument.span, |this| match &argument.kind {
                ExprKind::Formatted { value, width, decimals: Some(decimals) } => {
                    let of = this.type_of(value)?;
                    if of != REAL {
                        return Err(this.mismatch(value.span, "real, which alone has decimals", of));
                    }
                    this.code_r(value)?;
                    [width, decimals].into_iter().try_for_each(|size| this.size(size))?;
                    this.emit(Op::Outr.bare());
                    Ok(())
                }
                ExprKind::Formatted { value, width, .. } => this.write_value(value, Some(width)),
                _ => this.write_value(argument, None),
            })?;
        }
        if ends_line {
            self.write_text(['\n']);
        }
        Ok(())
    }

    fn size(&mut self, size: &Expr) -> Checked {
        self.value_for(size, INTEGER, size.span).map(|_| ())
    }

    fn write_value(&mut self, value: &Expr, width: Option<&Expr>) -> Checked {
        let of = self.host_type(value)?;
        if let Some(length) = self.text_length(of) {
            self.pad(width, length)?;
            match self.literal(value) {
                Some(Constant::Text(text)) => self.write_text(text.iter().copied()),
                _ => self.code_l(value).map(|()| _ = self.emit(Op::Outs.with(length)))?,
            }
            return Ok(());
        }
        let kind = self.types().kind(of).filter(|&kind| kind != Kind::Address);
        let kind = kind.ok_or_else(|| self.mismatch(value.span, "a value that can be written", of))?;
        self.code_r(value)?;
        if let Type::Enumeration(names) = self.types()[of].clone() {
            return self.write_name(&names, width);
        }
        width.map_or(Ok(()), |width| self.size(width))?;
        self.emit(if width.is_some() { Op::Outw } else { Op::Out }.typed(kind));
        Ok(())
    }

    /// Prints the name of the enumeration value on top. Free Pascal puts its blanks behind it.
    fn write_name(&mut self, names: &[std::sync::Arc<str>], width: Option<&Expr>) -> Checked {
        let end = self.out.label();
        for (value, name) in (0..).zip(names) {
            let next = self.out.label();
            self.emit(Op::Dpl.typed(Kind::Int));
            self.emit(Instruction::ldc(Cell::int(value))).about(name);
            self.emit(Op::Equ.typed(Kind::Int));
            self.emit_to(Op::Fjp.bare(), next);
            self.write_text(name.chars());
            self.pad(width, name.chars().count() as i64)?;
            self.emit_to(Op::Ujp.bare(), end);
            self.out.place(next);
        }
        self.out.place(end);
        self.emit(Op::Pop.bare());
        Ok(())
    }

    fn pad(&mut self, width: Option<&Expr>, length: i64) -> Checked {
        width.map_or(Ok(()), |width| self.size(width).map(|()| _ = self.emit(Op::Pad.with(length))))
    }

    fn write_text(&mut self, text: impl IntoIterator<Item = char>) {
        for character in text {
            self.emit(Instruction::ldc(Cell::character(character)));
            self.emit(Op::Out.typed(Kind::Char));
        }
    }
}
