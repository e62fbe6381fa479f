//! The schemes for `case`: a jump table for dense labels, and comparisons for sparse ones.

use super::Checked;
use super::compiler::Compiler;
use super::tree::Case;
use crate::machine::assembler::Label;
use crate::pmachine::cell::{Cell, Kind};
use crate::pmachine::instruction::{Instruction, Op};
use crate::pmachine::symbols::Check;
use crate::pmachine::types::{Bounds, TypeId};
use crate::source::{Diagnostic, Span};

/// A table may have this many entries for each label.
const ENTRIES_PER_LABEL: i64 = 4;

struct Choice {
    values: Bounds,
    arm: Label,
    span: Span,
}

/// The frame's cell that keeps the selector.
#[derive(Clone, Copy)]
struct Selector {
    offset: i64,
    kind: Kind,
    of: TypeId,
}

impl Compiler<'_> {
    pub fn case(&mut self, case: &Case, span: Span) -> Checked {
        let of = self.ordinal_type(&case.selector).map(|of| self.types().host(of))?;
        let arms: Vec<Label> = case.arms.iter().map(|_| self.out.label()).collect();
        let choices = self.choices(case, &arms, of)?;
        let (otherwise, end) = (self.out.label(), self.out.label());
        let heading = Span { end: case.selector.span.end, ..span };

        let selector = self.scheme("code", "choice of the case", heading, |this| {
            let offset = this.temporary("case selector", of, heading)?;
            let selector = Selector { offset, kind: this.value_for(&case.selector, of, heading)?, of };
            this.emit(Op::Str.typed(selector.kind).q(offset)).about("selector");
            let all = choices
                .first()
                .zip(choices.last())
                .map(|(first, last)| Bounds { low: first.values.low, high: last.values.high });
            match all.filter(|all| choices.len() > 1 && all.count() <= ENTRIES_PER_LABEL * choices.len() as i64) {
                Some(all) => this.jump_table(selector, &choices, all, otherwise),
                None => this.comparisons(selector, &choices, otherwise),
            }
            Ok(selector)
        })?;
        for (arm, label) in case.arms.iter().zip(arms) {
            self.out.place(label);
            self.statement(&arm.body)?;
            self.emit_to(Op::Ujp.bare(), end).span = arm.body.span;
        }
        self.out.place(otherwise);
        match &case.otherwise {
            Some(statements) => self.statements(statements)?,
            None => self.scheme("code", "case without a match", heading, |this| {
                this.load_selector(selector);
                this.emit_check(Op::Nocase.bare(), Check { is_index: false, of }, case.selector.span);
                Ok(())
            })?,
        }
        self.out.place(end);
        Ok(())
    }

    /// The labels in the order of their values.
    fn choices(&mut self, case: &Case, arms: &[Label], of: TypeId) -> Checked<Vec<Choice>> {
        let mut choices = Vec::new();
        for (labels, &arm) in case.arms.iter().map(|arm| &arm.labels).zip(arms) {
            for label in labels {
                let last = label.high.as_ref().unwrap_or(&label.low);
                let mut value = |bound| self.expect(bound, of).and_then(|()| Ok(self.ordinal_constant(bound)?.value));
                let (values, span) =
                    (Bounds { low: value(&label.low)?, high: value(last)? }, label.low.span.to(last.span));
                if values.count() == 0 {
                    return Err(Diagnostic::new(span, "this range of labels is empty"));
                }
                choices.push(Choice { values, arm, span });
            }
        }
        choices.sort_by_key(|choice| choice.values.low);
        match choices.windows(2).find(|pair| pair[0].values.high >= pair[1].values.low) {
            Some([one, other]) => {
                let later = if one.span.start > other.span.start { one } else { other };
                Err(Diagnostic::new(
                    later.span,
                    format!("the case label {} stands twice", self.types().ordinal_text(of, other.values.low)),
                ))
            }
            _ => Ok(choices),
        }
    }

    /// As in the book, the table runs backwards, and `ixj` gets the negated selector.
    fn jump_table(&mut self, selector: Selector, choices: &[Choice], all: Bounds, otherwise: Label) {
        let table = self.out.label();
        self.jump_unless(selector, Op::Geq, all.low, otherwise);
        self.jump_unless(selector, Op::Leq, all.high, otherwise);
        self.load_selector(selector);
        self.convert(selector.of, Kind::Int);
        self.emit(Op::Dec.typed(Kind::Int).q(all.low));
        self.emit(Op::Neg.typed(Kind::Int));
        self.emit_to(Op::Ixj.bare(), table);
        for value in (all.low..=all.high).rev() {
            let choice = &choices[choices.partition_point(|choice| choice.values.high < value)];
            let text = self.types().ordinal_text(selector.of, value);
            self.out.place(table);
            self.emit_to(Op::Ujp.bare(), if choice.values.contains(value) { choice.arm } else { otherwise })
                .about(&text);
        }
    }

    fn comparisons(&mut self, selector: Selector, choices: &[Choice], otherwise: Label) {
        for Choice { values, arm, .. } in choices {
            if values.low == values.high {
                self.jump_unless(selector, Op::Neq, values.low, *arm);
            } else {
                self.jump_unless(selector, Op::Geq, values.low, otherwise);
                self.jump_unless(selector, Op::Grt, values.high, *arm);
            }
        }
        self.emit_to(Op::Ujp.bare(), otherwise);
    }

    fn jump_unless(&mut self, selector: Selector, comparison: Op, bits: i64, label: Label) {
        self.load_selector(selector);
        self.emit(Instruction::ldc(Cell { kind: selector.kind, bits }));
        self.emit(comparison.typed(selector.kind));
        self.emit_to(Op::Fjp.bare(), label);
    }

    fn load_selector(&mut self, selector: Selector) {
        self.emit(Op::Lod.typed(selector.kind).q(selector.offset)).about("selector");
    }
}
