//! `case` and its labels.

use super::Checker;
use super::constants;
use super::conversions::{content, into_place};
use super::expressions::integer;
use crate::pascal::errors::{Checked, unsupported};
use crate::pascal::mode::Mode;
use crate::pascal::tree::{self, ValueRange};
use crate::pascal::typed::{Case, Choice, Expr, Place, Statement, StatementKind};
use crate::pmachine::instruction::Op;
use crate::pmachine::types::{Bounds, INTEGER, TypeId};
use crate::source::{Diagnostic, Span};

impl Checker<'_> {
    pub(super) fn case(&mut self, case: &tree::Case, span: Span) -> Checked<StatementKind> {
        let selector = self.expression(&case.selector)?;
        let heading = Span { end: selector.span.end, ..span };
        if self.types.capacity(selector.of).is_some() {
            return self.case_of_string(case, selector, heading);
        }
        let of = self.ordinal_type(&selector)?;
        let choices = self.choices(case.arms.iter().map(|arm| &arm.labels[..]), of)?;
        self.arms(case, selector, choices, heading)
    }

    fn arms(
        &mut self,
        case: &tree::Case,
        selector: Expr,
        choices: Vec<Choice>,
        heading: Span,
    ) -> Checked<StatementKind> {
        let mut arms = Vec::new();
        for arm in &case.arms {
            arms.push(self.statement(&arm.body)?);
        }
        let otherwise = match &case.otherwise {
            Some(statements) => Some(self.statements(statements)?),
            None => (self.mode == Mode::Fpc).then(Vec::new),
        };
        let of = self.types.host(selector.of);
        Ok(StatementKind::Case(Box::new(Case { heading, selector, of, choices, arms, otherwise })))
    }

    /// Comparisons find the number of the arm, which then is the selector.
    fn case_of_string(&mut self, case: &tree::Case, selector: Expr, heading: Span) -> Checked<StatementKind> {
        let span = selector.span;
        let number = self.hidden_variable("number of the case", INTEGER, span)?;
        let choose = |arm: i64| StatementKind::Assignment {
            target: Box::new(Place::variable(number, span)),
            value: integer(arm, span),
        };
        let mut choices = Vec::new();
        let search = self.holding(into_place(selector)?, |this, text| {
            let mut steps = vec![choose(0)];
            for (arm, written) in case.arms.iter().enumerate() {
                let value = arm as i64 + 1;
                for label in &written.labels {
                    let condition = this.matches_label(content(text.place()), label)?;
                    let then = Box::new(Statement { kind: choose(value), span: label.low.span });
                    steps.push(StatementKind::If { condition, then, otherwise: None });
                }
                choices.push(Choice { values: Bounds { low: value, high: value }, arm, span });
            }
            Ok(StatementKind::Steps(steps))
        })?;
        let case = self.arms(case, content(Place::variable(number, span)), choices, heading)?;
        Ok(StatementKind::Steps(vec![search, case]))
    }

    fn matches_label(&mut self, text: Expr, label: &ValueRange) -> Checked<Expr> {
        if let Some(high) = &label.high {
            return Err(Diagnostic::new(high.span, unsupported("ranges of strings")));
        }
        let value = self.unevaluated(&label.low)?;
        constants::required(&value)?;
        self.string_comparison(Op::Equ, text, value, label.low.span)
    }

    /// The labels of all arms or variants, in the order of their values.
    pub(super) fn choices<'t>(
        &mut self,
        arms: impl Iterator<Item = &'t [ValueRange]>,
        of: TypeId,
    ) -> Checked<Vec<Choice>> {
        let mut choices = Vec::new();
        for (index, labels) in arms.enumerate() {
            for label in labels {
                choices.push(self.choice(label, index, of)?);
            }
        }
        choices.sort_by_key(|choice| choice.values.low);
        for (one, next) in choices.iter().zip(choices.iter().skip(1)) {
            if one.values.high >= next.values.low {
                let later = if one.span.start > next.span.start { one } else { next };
                let value = self.types.ordinal_text(of, next.values.low);
                return Err(Diagnostic::new(later.span, format!("the case label {value} stands twice")));
            }
        }
        Ok(choices)
    }

    fn choice(&mut self, label: &ValueRange, arm: usize, of: TypeId) -> Checked<Choice> {
        let last = label.last();
        let low = self.ordinal_constant(&label.low, of)?;
        let high = self.ordinal_constant(last, of)?;
        let span = label.low.span.to(last.span);
        if low > high {
            return Err(Diagnostic::new(span, "this range of labels is empty"));
        }
        Ok(Choice { values: Bounds { low, high }, arm, span })
    }
}
