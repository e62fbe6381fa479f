//! The expressions of `display`, which are shown again after every motion.

use super::evaluate::{UnknownName, unknown_name};
use super::expression::Expression;
use super::variables::Variable;
use super::{Debugger, Error};

#[derive(Default)]
pub struct Displays {
    shown: Vec<Display>,
    last_number: usize,
}

struct Display {
    number: usize,
    expression: Expression,
}

impl Displays {
    /// Those with these numbers, or all if there are none. Returns how many.
    pub fn remove(&mut self, numbers: &[usize]) -> Result<usize, Error> {
        let is_known = |number: &&usize| self.shown.iter().any(|display| display.number == **number);
        if let Some(unknown) = numbers.iter().find(|number| !is_known(number)) {
            return Err(Error::NoDisplay(*unknown));
        }
        let before = self.shown.len();
        self.shown.retain(|display| !numbers.is_empty() && !numbers.contains(&display.number));
        Ok(before - self.shown.len())
    }
}

impl Debugger {
    /// The displays in the selected frame, each under its number and text.
    pub fn displayed(&self) -> Vec<Variable> {
        let variable = |display: &Display| Variable {
            name: format!("{}: {}", display.number, display.expression.text),
            value: self.context().evaluate(&display.expression.term).ok(),
        };
        self.displays.shown.iter().map(variable).collect()
    }

    /// A line for each display.
    pub fn displays_text(&self) -> Vec<String> {
        let line = |display: &Display| {
            let value = self.context().show(&display.expression.term).unwrap_or_else(|reason| format!("<{reason}>"));
            format!("{}: {} = {value}", display.number, display.expression.text)
        };
        self.displays.shown.iter().map(line).collect()
    }

    pub(super) fn display(&mut self, expression: Option<Expression>) -> Result<String, Error> {
        let Some(expression) = expression else {
            let lines = self.displays_text();
            return Ok(if lines.is_empty() { "no displays".to_owned() } else { lines.join("\n") });
        };
        if let Some(UnknownName { name, suggestion }) = unknown_name(self.machine(), &expression.term, &[]) {
            return Err(Error::NoVariable { name: name.to_owned(), suggestion });
        }
        self.displays.last_number += 1;
        self.displays.shown.push(Display { number: self.displays.last_number, expression });
        Ok(self.displays_text().pop().unwrap_or_default())
    }
}
