//! Calls of the program's own functions, by name or through a pointer.

use super::Checker;
use super::environment::Space;
use crate::c::errors::{Checked, refuse};
use crate::c::tree;
use crate::c::typed::{Expr, ExprKind};
use crate::cma::types::{Signature, VOID};
use crate::source::{Span, text};

impl Checker<'_> {
    pub(super) fn call(&mut self, callee: &tree::Expr, arguments: &[tree::Expr], span: Span) -> Checked<Expr> {
        if let tree::ExprKind::Name(name) = &callee.kind
            && self.environment.find(Space::Ordinary, name).is_none()
            && self.is_library_function(name)
        {
            return self.library_call(name, arguments, span);
        }
        let callee = Box::new(self.value(callee)?);
        let Some(signature) = self.types.target(callee.of).and_then(|target| self.types.signature(target)) else {
            return Err(self.mismatch("a function", &callee));
        };
        let Signature { parameters, result } = signature.clone();
        self.check_count(callee.span, parameters.len(), arguments, span)?;
        if result != VOID {
            self.size_of(result, span)?;
        }
        let pairs = arguments.iter().zip(parameters.iter());
        let arguments = pairs.map(|(argument, &of)| self.value_as(argument, of)).collect::<Checked<_>>()?;
        Ok(Expr { kind: ExprKind::Call { callee, arguments }, of: result, span })
    }

    pub(super) fn check_count(&self, callee: Span, wanted: usize, arguments: &[tree::Expr], span: Span) -> Checked {
        if arguments.len() == wanted {
            return Ok(());
        }
        let takes = text::count(wanted, "argument");
        refuse(span, format!("{} takes {takes}, but is given {}", self.quoted(callee), arguments.len()))
    }
}
