//! The value of an expression in one frame. It only reads the machine.

use super::Error;
use super::expression::{Operator, Term};
use crate::machine::formula::is_true;
use crate::machine::view::{Operand, Place, PointsTo, Scalar, Selector};
use crate::machine::{Location, Machine, ObjectId};
use crate::source::text::Suggestion;

pub struct Context<'a> {
    pub machine: &'a dyn Machine,
    pub frame: usize,
}

impl Context<'_> {
    pub fn evaluate(&self, term: &Term) -> Result<Operand, Error> {
        let at = |location| Operand::Place(Place { location, shape: None });
        let select = |whole: &Term, selector| Ok(Operand::Place(self.machine.select(&self.place(whole)?, selector)?));
        match term {
            Term::Constant(value) => Ok(Operand::Value(*value)),
            Term::Text(_) => Err(Error::LoneText),
            Term::Name(name) => self.name(name),
            Term::Cell(address) => Ok(at(Location::cell(self.scalar(address)?.ordinal().ok_or(Error::BadAddress)?))),
            Term::Object(number) => Ok(at(Location::Object(ObjectId(*number)))),
            Term::Index(array, indices) => {
                let indices = indices.iter().map(|index| self.scalar(index)).collect::<Result<Vec<_>, _>>()?;
                Ok(Operand::Place(self.machine.select(&self.place(array)?, Selector::Index(&indices))?))
            }
            Term::Field(record, name) => select(record, Selector::Field(name)),
            Term::Dereference(pointer) => select(pointer, Selector::Dereference),
            Term::Address(variable) => match self.place(variable)?.location {
                Location::Cells(cells) => Ok(Operand::Value(Scalar::Integer(cells.start))),
                Location::Object(_) => Err(Error::BadAddress),
            },
            Term::Not(inner) => Ok(Operand::Value(Scalar::Boolean(!self.holds(inner)?))),
            Term::Binary(Operator::And, left, right) => {
                Ok(Operand::Value(Scalar::Boolean(self.holds(left)? && self.holds(right)?)))
            }
            Term::Binary(Operator::Or, left, right) => {
                Ok(Operand::Value(Scalar::Boolean(self.holds(left)? || self.holds(right)?)))
            }
            Term::Binary(operator @ (Operator::Equal | Operator::Unequal), left, right)
                if self.compares_objects(left, right) =>
            {
                let is_same = self.referent(left)? == self.referent(right)?;
                Ok(Operand::Value(Scalar::Boolean(is_same == (*operator == Operator::Equal))))
            }
            Term::Binary(operator, left, right) => {
                combine(*operator, self.comparable(left)?, self.comparable(right)?).map(Operand::Value)
            }
        }
    }

    pub fn place(&self, term: &Term) -> Result<Place, Error> {
        match self.evaluate(term)? {
            Operand::Place(place) => Ok(place),
            Operand::Value(value) => Err(Error::NoPlace(value)),
        }
    }

    pub fn holds(&self, term: &Term) -> Result<bool, Error> {
        Ok(is_true(self.scalar(term)?))
    }

    pub fn show(&self, term: &Term) -> Result<String, Error> {
        Ok(match self.evaluate(term)? {
            Operand::Value(value) => value.to_string(),
            Operand::Place(place) => self.machine.show(&place),
        })
    }

    /// Two references are compared as such if one is written `@7`, or leads to something that is no number.
    fn compares_objects(&self, left: &Term, right: &Term) -> bool {
        let both = [left, right];
        if !both.iter().all(|term| matches!(term, Term::Name(_) | Term::Cell(_) | Term::Object(_))) {
            return false;
        }
        let [Ok(one), Ok(other)] = both.map(|term| self.referent(term)) else { return false };
        both.iter().any(|term| matches!(term, Term::Object(_)))
            || (one.is_some() && other.is_some() && both.iter().any(|term| self.scalar(term).is_err()))
    }

    fn comparable(&self, term: &Term) -> Result<Comparable, Error> {
        if let Term::Text(text) = term {
            return Ok(Comparable::Text(text.clone()));
        }
        Ok(match self.evaluate(term)? {
            Operand::Value(value) => Comparable::Scalar(value),
            Operand::Place(place) => match self.machine.text(&place) {
                Some(text) => Comparable::Text(text),
                None => Comparable::Scalar(self.machine.scalar(&place)?),
            },
        })
    }

    fn referent(&self, term: &Term) -> Result<Option<ObjectId>, Error> {
        Ok(match self.place(term)?.location {
            Location::Object(object) => Some(object),
            cells => self.machine.first_cell(&cells).and_then(|cell| cell.object),
        })
    }

    fn scalar(&self, term: &Term) -> Result<Scalar, Error> {
        match self.evaluate(term)? {
            Operand::Value(value) => Ok(value),
            Operand::Place(place) => Ok(self.machine.scalar(&place)?),
        }
    }

    /// A register in capitals hides a variable, and a variable hides everything else.
    fn name(&self, name: &str) -> Result<Operand, Error> {
        let variable = || self.machine.resolve(self.frame, name).map(|resolution| resolution.operand);
        let found = if is_written_as_register(name) {
            built_in(self.machine, name).or_else(variable)
        } else {
            variable().or_else(|| built_in(self.machine, name))
        };
        found.ok_or_else(|| self.unknown(name))
    }

    fn unknown(&self, name: &str) -> Error {
        let program = self.machine.program();
        let frame = self.machine.frame(self.frame);
        let in_scope = self.machine.environment(program.scope_at(frame.pc)).map(|entry| entry.name);
        let names: Vec<&str> = in_scope.chain(self.machine.top_level_names()).collect();
        match () {
            () if names.is_empty() && program.is_bare() => Error::NoVariablesInListing(name.to_owned()),
            () if names.contains(&name) => Error::NoValueHere(name.to_owned()),
            () => {
                Error::NotInScope { name: name.to_owned(), frame: frame.name, suggestion: Suggestion::new(name, names) }
            }
        }
    }
}

/// Such a name means a register first, and only then a variable.
pub fn is_written_as_register(name: &str) -> bool {
    name.len() == 2 && name.bytes().all(|byte| byte.is_ascii_uppercase())
}

pub fn constant(name: &str) -> Option<Scalar> {
    match name.to_ascii_lowercase().as_str() {
        "true" => Some(Scalar::Boolean(true)),
        "false" => Some(Scalar::Boolean(false)),
        "nil" => Some(Scalar::Nil),
        _ => None,
    }
}

/// A register, `step`, or a constant that needs no declaration.
fn built_in(machine: &dyn Machine, name: &str) -> Option<Operand> {
    Some(Operand::Value(match name.to_ascii_lowercase().as_str() {
        "step" => Scalar::Integer(machine.steps() as i64),
        "true" | "false" | "nil" => constant(name)?,
        _ => match machine.registers().into_iter().find(|register| register.name.eq_ignore_ascii_case(name))? {
            register if register.points_to == PointsTo::Object && register.value >= 0 => {
                return Some(Operand::Place(Place {
                    location: Location::Object(ObjectId(register.value as u64)),
                    shape: None,
                }));
            }
            register => Scalar::Integer(register.value),
        },
    }))
}

/// An operand of a binary operator.
enum Comparable {
    Scalar(Scalar),
    Text(String),
}

fn combine(operator: Operator, x: Comparable, y: Comparable) -> Result<Scalar, Error> {
    use Operator::*;
    if let (Comparable::Scalar(x), Comparable::Scalar(y)) = (&x, &y) {
        return calculate(operator, *x, *y);
    }
    if !matches!(operator, Equal | Unequal | Less | AtMost | Greater | AtLeast) {
        return Err(Error::LoneText);
    }
    let characters = |operand| match operand {
        Comparable::Text(text) => Ok(text),
        Comparable::Scalar(Scalar::Character(character)) => Ok(character.to_string()),
        Comparable::Scalar(_) => Err(Error::LoneText),
    };
    let order = characters(x)?.cmp(&characters(y)?);
    calculate(operator, Scalar::Integer(order as i64), Scalar::Integer(0))
}

fn calculate(operator: Operator, x: Scalar, y: Scalar) -> Result<Scalar, Error> {
    operator.apply(x, y).ok_or(Error::Incomputable(x, y))
}

/// A name that would never have a value.
pub struct UnknownName<'a> {
    pub name: &'a str,
    pub suggestion: Suggestion,
}

/// A name in `term` that is in scope at none of these code addresses. Without any, all of the program counts.
pub fn unknown_name<'a>(machine: &dyn Machine, term: &'a Term, addresses: &[usize]) -> Option<UnknownName<'a>> {
    let program = machine.program();
    let mut scopes: Vec<_> = match addresses {
        [] => program.lines.iter().map(|line| line.scope).collect(),
        _ => addresses.iter().map(|&address| program.scope_at(address)).collect(),
    };
    scopes.dedup();
    let in_scope = || scopes.iter().flat_map(|&scope| machine.environment(scope)).map(|entry| entry.name);
    let names = || in_scope().chain(machine.top_level_names());
    let is_same = |one: &str, other: &str| {
        one == other || (program.lexicon.ignore_case && one.to_lowercase() == other.to_lowercase())
    };
    let is_known = |name: &str| built_in(machine, name).is_some() || names().any(|known| is_same(known, name));
    let name = term.names().into_iter().find(|name| !is_known(name))?;
    Some(UnknownName { name, suggestion: Suggestion::new(name, names()) })
}
