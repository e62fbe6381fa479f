//! `case` and its labels.

use super::Checker;
use crate::pascal::errors::Checked;
use crate::pascal::tree::{self, CaseLabel};
use crate::pascal::typed::{Case, Choice, StatementKind};
use crate::pmachine::types::{Bounds, TypeId};
use crate::source::{Diagnostic, Span};

impl Checker<'_> {
    pub(super) fn case(&mut self, case: &tree::Case, span: Span) -> Checked<StatementKind> {
        let selector = self.expression(&case.selector)?;
        let of = self.ordinal_type(&selector)?;
        let choices = self.choices(case, of)?;
        let mut arms = Vec::new();
        for arm in &case.arms {
            arms.push(self.statement(&arm.body)?);
        }
        let otherwise = case.otherwise.as_ref().map(|statements| self.statements(statements)).transpose()?;
        let heading = Span { end: selector.span.end, ..span };
        Ok(StatementKind::Case(Box::new(Case { heading, selector, of, choices, arms, otherwise })))
    }

    fn choices(&mut self, case: &tree::Case, of: TypeId) -> Checked<Vec<Choice>> {
        let mut choices = Vec::new();
        for (index, arm) in case.arms.iter().enumerate() {
            for label in &arm.labels {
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

    fn choice(&mut self, label: &CaseLabel, arm: usize, of: TypeId) -> Checked<Choice> {
        let last = label.high.as_ref().unwrap_or(&label.low);
        let low = self.ordinal_constant(&label.low, of)?;
        let high = self.ordinal_constant(last, of)?;
        let span = label.low.span.to(last.span);
        if low > high {
            return Err(Diagnostic::new(span, "this range of labels is empty"));
        }
        Ok(Choice { values: Bounds { low, high }, arm, span })
    }
}
