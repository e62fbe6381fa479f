//! The part of C's library that needs no header here. A program's own declarations hide it.

use std::sync::Arc;

use super::Checker;
use super::expressions::int;
use crate::c::errors::{Checked, refuse, unsupported};
use crate::c::tree::{self, Name};
use crate::c::typed::{Expr, ExprKind, Format};
use crate::cma::format::{self, Argument};
use crate::cma::types::{CHAR, INT, VOID, VOID_POINTER};
use crate::source::{Diagnostic, Span, text};

const FUNCTIONS: [&str; 5] = ["malloc", "free", "printf", "putchar", "puts"];

const CONSTANTS: [(&str, i32); 4] =
    [("EXIT_SUCCESS", 0), ("EXIT_FAILURE", 1), ("INT_MAX", i32::MAX), ("INT_MIN", i32::MIN)];

/// What programs often want from the library, so that it can be refused as such.
#[rustfmt::skip]
const LEFT_OUT: &[&str] = &[
    "abort", "abs", "assert", "atoi", "calloc", "exit", "qsort", "bsearch", "rand", "realloc", "srand", "time",
    "fflush", "fgets", "fopen", "fprintf", "fputc", "fputs", "getc", "getchar", "gets", "perror", "putc", "scanf",
    "snprintf", "sprintf", "sscanf", "stderr", "stdin", "stdout", "EOF",
    "memcmp", "memcpy", "memmove", "memset", "strcat", "strchr", "strcmp", "strcpy", "strdup", "strlen", "strncmp",
    "strncpy", "strstr", "isalnum", "isalpha", "isdigit", "islower", "isspace", "isupper", "tolower", "toupper",
    "pow", "sqrt", "true", "false",
];

impl Checker<'_> {
    pub(super) fn is_library_function(&self, name: &Name) -> bool {
        FUNCTIONS.contains(&&*name.text) && !self.defined_names.contains(&name.text)
    }

    /// The meaning of a name that the program has not declared.
    pub(super) fn library_constant(&self, name: &Name) -> Checked<Expr> {
        if &*name.text == "NULL" {
            return Ok(Expr { kind: ExprKind::Constant(0), of: VOID_POINTER, span: name.span });
        }
        match CONSTANTS.iter().find(|(known, _)| *known == &*name.text) {
            Some(&(_, value)) => Ok(int(ExprKind::Constant(value), name.span)),
            None => Err(self.undeclared(name)),
        }
    }

    fn undeclared(&self, name: &Name) -> Diagnostic {
        let quoted = text::quoted(&name.text);
        let about = |message: String| Diagnostic::new(name.span, message);
        if self.defined_names.contains(&name.text) {
            about(format!("{quoted} is used before it is declared")).note("put its prototype above this use".to_owned())
        } else if FUNCTIONS.contains(&&*name.text) {
            about(unsupported("pointers to library functions"))
        } else if LEFT_OUT.contains(&&*name.text) {
            about(format!("{quoted} is unsupported in keller's C"))
                .note(format!("of the library's functions, there are {}", text::listed(&FUNCTIONS, "and")))
        } else {
            let known = self.environment.ordinary_names().chain(FUNCTIONS).chain(["NULL"]);
            about(format!("{quoted} is not declared")).note(text::suggestion(&name.text, known))
        }
    }

    pub(super) fn library_call(&mut self, name: &Name, arguments: &[tree::Expr], span: Span) -> Checked<Expr> {
        if let ("printf", [format, arguments @ ..]) = (&*name.text, arguments) {
            return self.printf(format, arguments, span);
        }
        self.check_count(name.span, 1, arguments, span)?;
        let only = &arguments[0];
        Ok(match &*name.text {
            "malloc" => {
                let size = Box::new(self.integer(only)?);
                Expr { kind: ExprKind::Malloc { size, element: None }, of: VOID_POINTER, span }
            }
            "free" => Expr { kind: ExprKind::Free(Box::new(self.value_as(only, VOID_POINTER)?)), of: VOID, span },
            "putchar" => int(ExprKind::Putchar(Box::new(self.value_as(only, INT)?)), span),
            _ => self.puts(only, span)?,
        })
    }

    fn puts(&mut self, line: &tree::Expr, span: Span) -> Checked<Expr> {
        match &line.kind {
            tree::ExprKind::String(bytes) if !bytes.contains(&b'%') && !bytes.contains(&0) => {
                self.formatted([bytes, &b"\n"[..]].concat().into(), line.span, &[], span)
            }
            _ => self.formatted(b"%s\n"[..].into(), line.span, std::slice::from_ref(line), span),
        }
    }

    fn printf(&mut self, format: &tree::Expr, arguments: &[tree::Expr], span: Span) -> Checked<Expr> {
        if let tree::ExprKind::String(text) = &format.kind {
            return self.formatted(Arc::clone(text), format.span, arguments, span);
        }
        let format = Format::Computed(Box::new(self.printed(format, Argument::String)?));
        let arguments = arguments.iter().map(|argument| self.condition(argument)).collect::<Checked<_>>()?;
        Ok(int(ExprKind::Printf { format, arguments }, span))
    }

    fn formatted(&mut self, text: Arc<[u8]>, text_span: Span, written: &[tree::Expr], span: Span) -> Checked<Expr> {
        let wanted = format::arguments(&text).map_err(|error| Diagnostic::new(text_span, error.to_string()))?;
        if written.len() < wanted.len() {
            let takes = text::count(wanted.len(), "argument");
            return refuse(span, format!("the format takes {takes}, but is given {}", written.len()));
        }
        let mut arguments = Vec::new();
        for (index, argument) in written.iter().enumerate() {
            arguments.push(match wanted.get(index) {
                Some(&wanted) => self.printed(argument, wanted)?,
                None => self.condition(argument)?,
            });
        }
        Ok(int(ExprKind::Printf { format: Format::Literal { text, takes: wanted.len() }, arguments }, span))
    }

    fn printed(&mut self, written: &tree::Expr, wanted: Argument) -> Checked<Expr> {
        match wanted {
            Argument::Number | Argument::Pointer => self.condition(written),
            Argument::String => {
                let string = self.types.pointer_to(CHAR);
                self.value_as(written, string)
            }
        }
    }
}
