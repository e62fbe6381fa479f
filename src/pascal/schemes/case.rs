//! The schemes for `case`: a jump table for dense labels, and comparisons for sparse ones.

use super::emitter::Emitter;
use crate::machine::assembler::Label;
use crate::pascal::typed::{Case, Choice};
use crate::pmachine::cell::{Cell, Kind};
use crate::pmachine::instruction::{Instruction, Op};
use crate::pmachine::symbols::Check;
use crate::pmachine::types::Bounds;

/// A table may have this many entries for each label.
const ENTRIES_PER_LABEL: i64 = 4;

/// The frame's cell that keeps the selector.
#[derive(Clone, Copy)]
struct Selector {
    ra: i64,
    kind: Kind,
}

/// Where the choice can lead.
struct Targets {
    arms: Vec<Label>,
    otherwise: Label,
}

impl Emitter<'_> {
    pub(super) fn case(&mut self, case: &Case) {
        let arms = case.arms.iter().map(|_| self.label()).collect();
        let targets = Targets { arms, otherwise: self.label() };
        let end = self.label();
        let selector = self.choose(case, &targets);
        for (arm, &label) in case.arms.iter().zip(&targets.arms) {
            self.place(label);
            self.code(arm);
            self.emit_to(Op::Ujp.bare(), end).span = arm.span;
        }
        self.place(targets.otherwise);
        match &case.otherwise {
            Some(statements) => self.sequence(statements),
            None => self.scheme("code", "case without a match", case.heading, |this| {
                this.load_selector(selector);
                this.emit_check(Op::Nocase.bare(), Check { is_index: false, of: case.of }, case.selector.span);
            }),
        }
        self.place(end);
    }

    fn choose(&mut self, case: &Case, targets: &Targets) -> Selector {
        self.begin_scheme("code", "choice of the case", case.heading);
        let ra = self.temporary("case selector", case.of, case.heading);
        let selector = Selector { ra, kind: self.kind(case.of) };
        self.code_r(&case.selector);
        self.emit(Op::Str.typed(selector.kind).q(ra)).about("selector");
        match dense_range(&case.choices) {
            Some(all) => self.jump_table(case, selector, all, targets),
            None => self.comparisons(case, selector, targets),
        }
        self.end_scheme();
        selector
    }

    /// As in the book, the table runs backwards, and `ixj` gets the negated selector.
    fn jump_table(&mut self, case: &Case, selector: Selector, all: Bounds, targets: &Targets) {
        let table = self.label();
        self.jump_unless(selector, Op::Geq, all.low, targets.otherwise);
        self.jump_unless(selector, Op::Leq, all.high, targets.otherwise);
        self.load_selector(selector);
        self.conv(selector.kind, Kind::Int);
        self.emit(Op::Dec.typed(Kind::Int).q(all.low));
        self.emit(Op::Neg.typed(Kind::Int));
        self.emit_to(Op::Ixj.bare(), table);
        for value in (all.low..=all.high).rev() {
            let choice = &case.choices[case.choices.partition_point(|choice| choice.values.high < value)];
            let target = if choice.values.contains(value) { targets.arms[choice.arm] } else { targets.otherwise };
            let text = self.types().ordinal_text(case.of, value);
            // The label ends up on the last entry.
            self.place(table);
            self.emit_to(Op::Ujp.bare(), target).about(&text);
        }
    }

    fn comparisons(&mut self, case: &Case, selector: Selector, targets: &Targets) {
        for Choice { values, arm, .. } in &case.choices {
            if values.low == values.high {
                self.jump_unless(selector, Op::Neq, values.low, targets.arms[*arm]);
            } else {
                self.jump_unless(selector, Op::Geq, values.low, targets.otherwise);
                self.jump_unless(selector, Op::Grt, values.high, targets.arms[*arm]);
            }
        }
        self.emit_to(Op::Ujp.bare(), targets.otherwise);
    }

    fn jump_unless(&mut self, selector: Selector, comparison: Op, bits: i64, label: Label) {
        self.load_selector(selector);
        self.emit(Instruction::ldc(Cell { kind: selector.kind, bits }));
        self.emit(comparison.typed(selector.kind));
        self.emit_to(Op::Fjp.bare(), label);
    }

    fn load_selector(&mut self, selector: Selector) {
        self.emit(Op::Lod.typed(selector.kind).q(selector.ra)).about("selector");
    }
}

/// From the lowest label to the highest, if a table is worth its size.
fn dense_range(choices: &[Choice]) -> Option<Bounds> {
    let [first, .., last] = choices else { return None };
    let all = Bounds { low: first.values.low, high: last.values.high };
    (all.count() <= ENTRIES_PER_LABEL * choices.len() as i64).then_some(all)
}
