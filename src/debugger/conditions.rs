//! Turns breakpoints' conditions into formulas, which a sprint can test by itself.

use std::collections::BTreeMap;

use super::breakpoints::Breakpoint;
use super::evaluate::{constant, is_written_as_register};
use super::expression::{Operator, Term};
use crate::machine::Machine;
use crate::machine::formula::{Formula, Part};
use crate::machine::view::Scalar;

/// For each stop, the formulas of its breakpoints, or `None` if the debugger must decide there.
pub type Stops = BTreeMap<usize, Option<Vec<Formula>>>;

pub fn stops(machine: &dyn Machine, breakpoints: &[&Breakpoint]) -> Stops {
    let mut stops = Stops::new();
    for point in breakpoints {
        for &address in point.addresses() {
            let own = point.condition.as_ref().and_then(|condition| formula(machine, address, &condition.term));
            match (stops.entry(address).or_insert(Some(Vec::new())), own) {
                (Some(formulas), Some(own)) => formulas.push(own),
                (formulas, _) => *formulas = None,
            }
        }
    }
    stops
}

/// `term` as it reads just before the instruction at `address`.
fn formula(machine: &dyn Machine, address: usize, term: &Term) -> Option<Formula> {
    let inner = |term| formula(machine, address, term);
    let mut parts = Vec::new();
    let mut whole = term;
    loop {
        let (part, rest) = match whole {
            Term::Index(array, indices) => (Part::Index(indices.iter().map(inner).collect::<Option<_>>()?), array),
            Term::Field(record, name) => (Part::Field(name), record),
            Term::Dereference(pointer) => (Part::Dereference, pointer),
            _ => break,
        };
        parts.insert(0, part);
        whole = rest;
    }
    match whole {
        Term::Name(name) if is_written_as_register(name) => (name == "SP" && parts.is_empty()).then_some(Formula::Top),
        Term::Name(name) if parts.is_empty() && !is_declared(machine, address, name) => {
            constant(name).map(Formula::Constant)
        }
        Term::Name(name) => machine.formula(address, name, parts),
        _ if !parts.is_empty() => None,
        Term::Constant(value) => Some(Formula::Constant(*value)),
        Term::Cell(cell) => Some(inner(cell)?.content(Scalar::Integer(0))),
        Term::Not(inner_term) => Some(Formula::Not(Box::new(inner(inner_term)?))),
        Term::Binary(operator, left, right) => Some(binary(*operator, inner(left)?, inner(right)?)),
        _ => None,
    }
}

/// A negative number is written as a subtraction, which need not be done again and again.
fn binary(operator: Operator, left: Formula, right: Formula) -> Formula {
    let folded =
        if let (Formula::Constant(x), Formula::Constant(y)) = (&left, &right) { operator.apply(*x, *y) } else { None };
    folded.map_or_else(|| Formula::binary(operator, left, right), Formula::Constant)
}

fn is_declared(machine: &dyn Machine, address: usize, name: &str) -> bool {
    let in_scope = machine.environment(machine.program().scope_at(address)).map(|entry| entry.name);
    in_scope.chain(machine.top_level_names()).any(|other| other.to_lowercase() == name.to_lowercase())
}
