//! Procedures: their frames, their nesting, their parameters and their results.

use super::{PARAMETERS_NOTED, Walker, start_of};
use crate::pmachine::LINK_CELLS;
use crate::pmachine::cell::Kind;
use crate::pmachine::dialect::Dialect;
use crate::pmachine::instruction::{Instruction, Op};
use crate::pmachine::verify::knowledge::{Access, Call, Mark, Nesting, Procedure, State, Use, Value, Variable};
use crate::source::text::count;
use crate::verify::Problem;

impl Walker<'_> {
    pub(super) fn reserve(&mut self, op: Op) {
        if op != Op::Sep {
            self.state = State { reserved_by: Some(self.address), ..start_of(self.state.procedure) };
        }
        self.state.bounded_by =
            (op != Op::Ssp && self.dialect == Dialect::Book && self.height() == 0).then_some(self.address);
        self.landings.insert(self.state.procedure, self.state);
    }

    pub(super) fn nest(&mut self, nesting: Nesting) {
        if let Some(predecessor) = self.ancestor(nesting.caller, nesting.links) {
            self.predecessors.entry(nesting.callee).or_insert(predecessor);
        }
        self.facts.nestings.push(nesting);
    }

    pub(super) fn ancestor(&self, procedure: usize, links: i32) -> Option<usize> {
        (0..links).try_fold(procedure, |inner, _| self.predecessors.get(&inner).copied().filter(|_| inner > 0))
    }

    /// Returns the state at its target, if it is known whose that is.
    pub(super) fn ujo(&mut self, links: i32) -> Option<State> {
        let k = self.take(Kind::Int);
        self.note(self.address, Variable { links, offset: 0 }, Use::Address);
        let landing = *self.landings.get(&self.ancestor(self.state.procedure, links)?)?;
        let pushing = self.code[k.site];
        if let Some(sep) = landing.bounded_by.filter(|&sep| self.code[sep].op == Op::Sep)
            && pushing.op == Op::Ldc
            && pushing.q != self.code[sep].q
        {
            let message = format!("ujo needs the operand of `{}` in line {}", self.code[sep], self.line(sep));
            self.report(Problem::warning(k.site, message).with([sep, self.address]));
        }
        Some(landing)
    }

    pub(super) fn check_bound(&mut self) {
        let Some(sep) = self.state.bounded_by else { return };
        let Instruction { op, p, q, .. } = self.code[sep];
        if self.height() as i64 > if op == Op::Ent { p.into() } else { q } && !self.state.is_vague {
            let message = format!(
                "the operands take {} here, but `{}` in line {} allows fewer",
                count(self.height(), "cell"),
                self.code[sep],
                self.line(sep)
            );
            self.problems.push(Problem::warning(self.address, message).with([sep]));
            self.state.bounded_by = None;
        }
    }

    pub(super) fn mst(&mut self, Instruction { op, p, q, .. }: Instruction) {
        if op == Op::Mstf {
            self.note(self.address, Variable { links: p, offset: q }, Use::Load(Kind::Code));
        }
        self.push_many(Kind::Any, LINK_CELLS);
        self.marks.push(Mark { site: self.address, height: self.height(), outer: self.state.mark });
        self.state.mark = Some(self.marks.len() - 1);
    }

    pub(super) fn check_parameters(&mut self, cells: i64) {
        let Some(mark) = self.state.mark.map(|mark| self.marks[mark]) else {
            // Some compilers push the links by hand.
            let is_by_hand = self.height() as i64 >= cells + LINK_CELLS as i64 && self.dialect != Dialect::Book;
            self.state.is_vague |= is_by_hand;
            return self
                .report_height(Problem::warning(self.address, "no mst has begun a frame for this call".to_owned()));
        };
        let passed = self.operands();
        if passed as i64 != cells {
            let message = format!(
                "the parameters since the mst in line {} take {}, and not {cells}",
                self.line(mark.site),
                count(passed, "cell")
            );
            self.report_height(Problem::warning(self.address, message));
        }
    }

    /// Returns the start of the callee.
    pub(super) fn cup(&mut self, cells: i32, entry: usize) -> (usize, State) {
        self.check_parameters(cells.into());
        let callee = self.procedure_at[&entry];
        if !self.state.is_vague {
            self.facts.calls.push(Call { site: self.address, callee, cells: cells.into() });
            for offset in 0..PARAMETERS_NOTED.min(cells as usize) {
                let Value { kind, site, .. } = self.peek(cells as usize - 1 - offset);
                let variable = Variable { links: 0, offset: (LINK_CELLS + offset) as i64 };
                self.facts.parameters.push(Access { site, procedure: callee, variable, how: Use::Store(kind) });
            }
        }
        if let Some(site) =
            self.state.mark.map(|mark| self.marks[mark].site).filter(|&site| self.code[site].op == Op::Mst)
        {
            self.nest(Nesting { site, caller: self.state.procedure, links: self.code[site].p, callee });
        }
        self.finish_call(self.facts.procedures[callee].results());
        (entry, start_of(callee))
    }

    pub(super) fn cupi(&mut self, descriptor: Variable) {
        let begun = self.state.mark.map(|mark| self.marks[mark].site).filter(|&site| self.code[site].op == Op::Mstf);
        if self.address == 0 || self.code[self.address - 1].op != Op::Smp {
            self.report_height(Problem::warning(
                self.address,
                "no smp has moved MP to the new frame for this cupi".to_owned(),
            ));
        } else if let Some(site) =
            begun.filter(|&site| (self.code[site].p, self.code[site].q) != (descriptor.links, descriptor.offset))
        {
            let message =
                format!("this names another descriptor than `{}` in line {}", self.code[site], self.line(site));
            self.report(Problem::warning(self.address, message).with([site]));
        }
        let mut candidates =
            self.facts.procedures.iter().filter(|procedure| procedure.is_passed).map(Procedure::results);
        let first = candidates.next().flatten();
        let results = first.filter(|_| candidates.all(|other| other == first));
        self.finish_call(results);
    }

    pub(super) fn finish_call(&mut self, results: Option<usize>) {
        if let Some(mark) = self.state.mark.map(|mark| self.marks[mark]) {
            self.state.stack =
                self.stacks.pop(self.state.stack, (self.height() + LINK_CELLS).saturating_sub(mark.height));
            self.state.mark = mark.outer;
        }
        self.state.is_vague |= results.is_none();
        self.push_many(Kind::Any, results.unwrap_or(0));
    }

    pub(super) fn leave(&mut self, op: Op) {
        let is_main = self.state.procedure == 0;
        if is_main && matches!(op, Op::Retf | Op::Retp | Op::Retu) {
            return self.report(Problem::error(
                self.address,
                format!("{op} is reached in the main program, which has no caller"),
            ));
        }
        // Without a frame of its own, a main program keeps its variables and its result among the operands.
        let may_leave_operands = self.dialect != Dialect::Book || (is_main && self.state.reserved_by.is_none());
        if self.height() > 0 && !may_leave_operands && (is_main || op != Op::Stp) {
            let leftover = self.peek(self.height() - 1).site;
            let message =
                format!("{} left over at {op}, from line {} on", count(self.height(), "operand"), self.line(leftover));
            self.report(Problem::warning(self.address, message).with([leftover, self.peek(0).site]));
        }
    }
}
