//! Functions and closures: their frames, their arguments and their results.

use super::{LINK_CELLS, Walker};
use crate::mama::instruction::Op;
use crate::mama::verify::knowledge::{BodyKind, Mark, Sort, State};
use crate::source::text::count;
use crate::verify::Problem;

impl Walker<'_> {
    pub(super) fn eval(&mut self) {
        self.evals += 1;
        let value = self.take(Sort::Lazy);
        self.push(match value.sort {
            Sort::Lazy | Sort::Closure | Sort::Unknown | Sort::Plain | Sort::Link => Sort::Evaluated,
            known => known,
        });
    }

    pub(super) fn mark(&mut self, return_address: usize) {
        self.push_many(Sort::Link, LINK_CELLS);
        self.marks.push(Mark { site: self.address, return_address, height: self.height(), outer: self.state.mark });
        self.state.mark = Some(self.marks.len() - 1);
    }

    /// Returns where the call comes back, unless it is a last call.
    pub(super) fn apply(&mut self) -> Option<(usize, State)> {
        self.take(Sort::Function);
        if self.in_frame() == 0 {
            self.report(Problem::warning(self.address, "apply finds no argument under the function".to_owned()));
        }
        for _ in 0..self.in_frame().min(self.code.len()) {
            self.take(Sort::Lazy);
        }
        let Some(Mark { site, return_address, height, outer }) = self.state.mark.map(|mark| self.marks[mark]) else {
            let is_last_call = self.address > 0 && matches!(self.code[self.address - 1].op, Op::Move | Op::Slide);
            if is_last_call && self.bodies[self.state.body].kind != BodyKind::Main {
                return None;
            }
            self.report_height(Problem::warning(self.address, "no mark has begun a frame for this apply".to_owned()));
            return Some((self.address + 1, self.state));
        };
        if return_address != self.address + 1 && self.code.get(self.address + 1).is_none_or(|next| next.op != Op::Jump)
        {
            let message = format!(
                "this call returns to line {}, as the mark in line {} says, and not to the next",
                self.line(return_address),
                self.line(site)
            );
            self.report_height(Problem::warning(self.address, message));
        }
        self.state.stack = self.stacks.pop(self.state.stack, (self.height() + LINK_CELLS).saturating_sub(height));
        self.state.mark = outer;
        self.push(Sort::Evaluated);
        Some((if self.state.is_vague { self.address + 1 } else { return_address }, self.state))
    }

    pub(super) fn targ(&mut self, k: usize) {
        if self.bodies[self.state.body].kind != (BodyKind::Function { arguments: k, targ: self.address }) {
            let message =
                "targ is reached in the middle of other code; a jump over the function may be missing".to_owned();
            self.report_height(Problem::warning(self.address, message));
        }
    }

    /// Returns whether all is well so far.
    pub(super) fn check_leaving(&mut self, is_right_kind: bool) -> bool {
        let body = &self.bodies[self.state.body];
        let code = match body.kind {
            BodyKind::Main => "the main program".to_owned(),
            BodyKind::Closure => format!("the closure that line {} makes", self.line(body.maker)),
            BodyKind::Function { .. } => format!("the function that line {} makes", self.line(body.maker)),
        };
        let problem = match self.state.mark {
            _ if !is_right_kind => {
                Problem::warning(self.address, format!("{} ends {code}", self.op())).with([body.maker])
            }
            Some(mark) => Problem::warning(
                self.address,
                format!("the mark in line {} has had no apply", self.line(self.marks[mark].site)),
            ),
            None => return true,
        };
        self.report_height(problem);
        false
    }

    /// Reports cells that are left under the result, or a missing result.
    pub(super) fn check_result(&mut self, wanted: usize, what: &str) {
        let height = self.height();
        if height != wanted {
            let under_result =
                self.stacks.peek(self.state.stack, 1).filter(|_| height > wanted).map(|value| value.site);
            let message =
                format!("`{}` needs {what} in the frame, but finds {}", self.code[self.address], count(height, "cell"));
            self.report_height(Problem::warning(self.address, message).with(under_result));
        }
    }

    pub(super) fn return_from(&mut self, k: usize) {
        let kind = self.bodies[self.state.body].kind;
        if !self.check_leaving(matches!(kind, BodyKind::Function { .. })) {
            return;
        }
        if let BodyKind::Function { arguments, targ } = kind
            && arguments != k
        {
            let message =
                format!("`return {k}` ends a function that starts with `targ {arguments}` in line {}", self.line(targ));
            // With a frame of the right height, it only goes wrong on surplus arguments.
            let problem = if self.height() == k + 1 { Problem::warning } else { Problem::error };
            return self.report_height(problem(self.address, message).with([targ]));
        }
        self.check_result(k + 1, &format!("{} and the result", count(k, "argument")));
        self.expect(self.top(), Sort::Evaluated);
    }

    pub(super) fn update(&mut self) {
        if self.check_leaving(self.bodies[self.state.body].kind == BodyKind::Closure) {
            self.check_result(1, "just the result");
            self.expect(self.top(), Sort::Evaluated);
        }
    }

    /// Variables with absolute addresses stay on the stack.
    pub(super) fn halt(&mut self) {
        let keeps_variables =
            self.program.is_own() || self.code.iter().any(|instruction| instruction.op == Op::Pushabs);
        if self.check_leaving(self.bodies[self.state.body].kind == BodyKind::Main) && !keeps_variables {
            self.check_result(1, "just the result");
        }
    }
}
