//! Taking cells from the stack and pushing them, and what is wrong if they do not fit.

use super::Walker;
use crate::mama::instruction::Op;
use crate::mama::verify::knowledge::{BodyKind, Sort, Value};
use crate::source::text::count;
use crate::verify::Problem;

impl Walker<'_> {
    pub(super) fn push(&mut self, sort: Sort) {
        self.push_many(sort, 1);
    }

    pub(super) fn push_many(&mut self, sort: Sort, cells: usize) {
        self.state.stack = self.stacks.push(self.state.stack, Value { sort, site: self.address }, cells);
    }

    pub(super) fn top(&self) -> Value {
        self.stacks.peek(self.state.stack, 0).unwrap_or(Value { sort: Sort::Unknown, site: self.address })
    }

    pub(super) fn need(&mut self, cells: usize) {
        if self.in_frame() < cells {
            let message = format!(
                "`{}` needs {}, but the frame has {}",
                self.code[self.address],
                count(cells, "cell"),
                self.in_frame()
            );
            // Dropping links faults only later, and surplus arguments may lie under a function's own.
            let is_certain = self.state.mark.is_none() && self.bodies[self.state.body].kind == BodyKind::Main;
            self.report_height(if is_certain {
                Problem::error(self.address, message)
            } else {
                Problem::warning(self.address, message)
            });
        }
    }

    pub(super) fn drop(&mut self, cells: usize) {
        self.need(cells);
        self.state.stack = self.stacks.pop(self.state.stack, cells);
    }

    /// Pops a cell that must be of the `wanted` sort. `Lazy` stands for any reference.
    pub(super) fn take(&mut self, wanted: Sort) -> Value {
        let found = self.top();
        let is_missing = self.in_frame() == 0 && !self.state.is_vague;
        if is_missing {
            let message = format!(
                "`{}` needs {}, but the frame has no cell left for it",
                self.code[self.address],
                wanted.describe()
            );
            self.report_height(Problem::error(self.address, message));
        }
        self.expect(found, wanted);
        self.drop(1);
        found
    }

    pub(super) fn expect(&mut self, found: Value, wanted: Sort) {
        let fits = match (wanted, found.sort) {
            (_, Sort::Unknown) | (Sort::Vector(None), Sort::Vector(_)) | (Sort::Vector(_), Sort::Vector(None)) => true,
            (Sort::Plain, _) | (_, Sort::Plain | Sort::Link) => wanted == found.sort,
            (Sort::Lazy, _) | (_, Sort::Evaluated) => true,
            (_, Sort::Lazy) => return self.note_unevaluated(found),
            (Sort::Evaluated, _) => found.sort != Sort::Closure,
            // An object of the wrong kind in keller's own code comes from the source, which is not checked for types.
            _ => {
                wanted == found.sort
                    || (self.program.is_own() && found.sort != Sort::Closure)
                    || self.is_failing_selector(found)
            }
        };
        if fits {
            return;
        }
        let wanted = if wanted == Sort::Evaluated { "a value".to_owned() } else { wanted.describe() };
        let message = format!(
            "{} needs {wanted}, but gets {} from line {}",
            self.op(),
            found.sort.describe(),
            self.line(found.site)
        );
        // Returning the wrong thing faults only where it is used.
        let is_certain = !matches!(self.op(), Op::Return) && (self.op() != Op::Update || !found.sort.is_reference());
        let problem =
            if is_certain { Problem::error(self.address, message) } else { Problem::warning(self.address, message) };
        self.report(problem.with([found.site]));
    }

    /// `head []` faults on purpose, by a `get` on the empty list.
    pub(super) fn is_failing_selector(&self, found: Value) -> bool {
        self.op() == Op::Get && found.site + 1 == self.address && self.code[found.site].op == Op::Nil
    }

    pub(super) fn note_unevaluated(&mut self, found: Value) {
        if !self.state.is_vague && !matches!(self.op(), Op::Mkclos | Op::Mkfunval) {
            let message = format!(
                "{} needs a value, but what line {} pushes may be a closure, and has no eval",
                self.op(),
                self.line(found.site)
            );
            self.unevaluated.push(Problem::warning(self.address, message).with([found.site]));
        }
    }

    /// `operands` are listed from the top down.
    pub(super) fn convert(&mut self, operands: &[Sort], result: Sort) {
        operands.iter().for_each(|&wanted| _ = self.take(wanted));
        self.push(result);
    }
}
