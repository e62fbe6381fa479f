//! Breakpoints and watchpoints, numbered together from 1.

use std::cell::Cell;

use super::Error;
use super::evaluate::{Context, UnknownName, unknown_name};
use super::expression::{Expression, Term};
use super::position::Position;
use crate::machine::view::Place;
use crate::machine::{Location, Machine};
use crate::source::{Sources, text};

#[derive(Default)]
pub struct Breakpoints {
    points: Vec<Breakpoint>,
    last_number: usize,
}

pub struct Breakpoint {
    pub number: usize,
    pub target: Target,
    pub condition: Option<Expression>,
    pub is_enabled: bool,
    lifetime: Lifetime,
    pub hits: u64,
    /// Why its condition could not be computed, the last time that it could not.
    obstacle: Cell<Option<Error>>,
}

/// Whether a breakpoint outlives its first hit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lifetime {
    Lasting,
    Once,
}

pub enum Target {
    Code { position: Position, addresses: Vec<usize> },
    Watch { expression: Expression, watched: Option<Watched> },
}

/// What a watchpoint's expression meant when it was set.
pub struct Watched {
    pub place: Place,
    location: Location,
    /// The frame that holds a local variable. While it does not exist, its cells are not that variable.
    home: Option<Home>,
}

#[derive(PartialEq, Eq)]
struct Home {
    frame: usize,
    base: u32,
    entry: Option<usize>,
}

impl Home {
    fn of(machine: &dyn Machine, frame: usize) -> Option<Self> {
        machine.calls().get(frame).map(|call| Self { frame, base: call.base, entry: call.entry() })
    }
}

/// The breakpoint that ended a motion.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reason {
    pub number: usize,
    pub title: String,
}

impl Target {
    pub fn code(machine: &dyn Machine, position: Position) -> Result<Self, Error> {
        Ok(Self::Code { addresses: position.addresses(machine.program())?, position })
    }

    pub fn watch(context: &Context<'_>, expression: Expression) -> Result<Self, Error> {
        let machine = context.machine;
        let place = context.place(&expression.term)?;
        let location = machine.extent(&place);
        let home =
            match (&location, expression.term.names().last().and_then(|name| machine.resolve(context.frame, name))) {
                (Location::Cells(cells), _)
                    if place.shape.is_some() && (0..machine.height() as i64).contains(&cells.start) =>
                {
                    Some(machine.calls().frame_at(cells.start))
                }
                // Before `ssp`, a local variable has no cell yet.
                (Location::Cells(_), Some(variable)) if matches!(expression.term, Term::Name(_)) => variable.owner,
                _ => None,
            };
        Ok(Self::Watch {
            expression,
            watched: Some(Watched { place, location, home: home.and_then(|frame| Home::of(machine, frame)) }),
        })
    }
}

impl Breakpoint {
    pub fn addresses(&self) -> &[usize] {
        if let Target::Code { addresses, .. } = &self.target { addresses } else { &[] }
    }

    pub fn watched(&self) -> Option<&Location> {
        if let Target::Watch { watched: Some(watched), .. } = &self.target { Some(&watched.location) } else { None }
    }

    /// A condition that cannot be computed, say on a closure that is not evaluated yet, does not hold.
    pub fn applies(&self, machine: &dyn Machine) -> bool {
        if let Target::Watch { watched: Some(Watched { home: Some(home), .. }), .. } = &self.target
            && Home::of(machine, home.frame).as_ref() != Some(home)
        {
            return false;
        }
        let Some(condition) = &self.condition else { return true };
        let holds = Context { machine, frame: machine.calls().running() }.holds(&condition.term);
        holds.map_err(|obstacle| self.obstacle.set(Some(obstacle))).unwrap_or(false)
    }

    /// `breakpoint 1: eval if n == 0`.
    pub fn title(&self) -> String {
        let (kind, what) = match &self.target {
            Target::Code { position, .. } => ("breakpoint", position.to_string()),
            Target::Watch { expression, .. } => ("watchpoint", expression.text.clone()),
        };
        let condition = self.condition.as_ref().map_or(String::new(), |condition| format!(" if {}", condition.text));
        format!("{kind} {}: {what}{condition}", self.number)
    }

    /// What else there is to know about it.
    pub fn details(&self) -> String {
        let place = match (&self.target, self.addresses()) {
            (Target::Watch { watched: Some(watched), .. }, _) => watched.location.to_string(),
            (Target::Watch { .. }, _) => "not in scope".to_owned(),
            (_, []) => "the program has no such place".to_owned(),
            (_, [address]) => format!("at {address}"),
            (_, addresses) => text::count(addresses.len(), "place"),
        };
        let hits = (self.hits > 0).then(|| text::count(self.hits, "hit"));
        let flags = [
            (self.lifetime == Lifetime::Once).then(|| "temporary".to_owned()),
            (!self.is_enabled).then(|| "disabled".to_owned()),
        ];
        [Some(place), hits].into_iter().chain(flags).flatten().collect::<Vec<_>>().join(", ")
    }
}

impl Breakpoints {
    pub fn iter(&self) -> impl Iterator<Item = &Breakpoint> {
        self.points.iter()
    }

    pub fn get(&self, number: usize) -> Option<&Breakpoint> {
        self.iter().find(|point| point.number == number)
    }

    pub fn add(
        &mut self,
        machine: &dyn Machine,
        target: Target,
        condition: Option<Expression>,
        lifetime: Lifetime,
    ) -> Result<&Breakpoint, Error> {
        let point = Breakpoint {
            number: self.last_number + 1,
            target,
            condition,
            is_enabled: true,
            lifetime,
            hits: 0,
            obstacle: Cell::default(),
        };
        check_names(machine, &point)?;
        self.last_number += 1;
        self.points.push(point);
        Ok(&self.points[self.points.len() - 1])
    }

    /// Tells of a condition that could not be computed since this was last asked.
    pub fn take_warning(&self) -> Option<String> {
        let warning = |point: &Breakpoint| {
            Some(format!("breakpoint {} was passed where {}", point.number, point.obstacle.take()?))
        };
        self.iter().filter_map(warning).last()
    }

    /// Counts the hit. A temporary breakpoint goes with it.
    pub fn hit(&mut self, number: usize) -> Option<Reason> {
        let index = self.points.iter().position(|point| point.number == number)?;
        self.points[index].hits += 1;
        let reason = Reason { number, title: self.points[index].title() };
        if self.points[index].lifetime == Lifetime::Once {
            self.points.remove(index);
        }
        Some(reason)
    }

    /// Changes the breakpoints with these numbers, or all if there are none. Returns how many.
    pub fn change(&mut self, numbers: &[usize], change: impl Fn(&mut Breakpoint)) -> Result<usize, Error> {
        let meant = self.meant(numbers)?;
        self.points.iter_mut().filter(|point| meant.contains(&point.number)).for_each(change);
        Ok(meant.len())
    }

    /// Like [`Self::change`].
    pub fn delete(&mut self, numbers: &[usize]) -> Result<usize, Error> {
        let meant = self.meant(numbers)?;
        self.points.retain(|point| !meant.contains(&point.number));
        Ok(meant.len())
    }

    fn meant(&self, numbers: &[usize]) -> Result<Vec<usize>, Error> {
        if let Some(&unknown) = numbers.iter().find(|&&number| self.get(number).is_none()) {
            return Err(Error::NoBreakpoint(unknown));
        }
        Ok(self
            .iter()
            .map(|point| point.number)
            .filter(|number| numbers.is_empty() || numbers.contains(number))
            .collect())
    }

    /// Finds every breakpoint's place in a new program. One that has lost its place stays, to find it again later.
    pub fn carry_over(&mut self, old: &Sources, machine: &dyn Machine) {
        for point in &mut self.points {
            point.hits = 0;
            match &mut point.target {
                Target::Code { position, addresses } => {
                    position.follow(old, &machine.program().sources);
                    *addresses = position.addresses(machine.program()).unwrap_or_default();
                }
                Target::Watch { expression, .. } => {
                    let lost = Target::Watch { expression: expression.clone(), watched: None };
                    point.target = Target::watch(&Context { machine, frame: 0 }, expression.clone()).unwrap_or(lost);
                }
            }
        }
    }
}

/// A mistyped name in a condition would silently never stop.
fn check_names(machine: &dyn Machine, point: &Breakpoint) -> Result<(), Error> {
    let Some(condition) = &point.condition else { return Ok(()) };
    match unknown_name(machine, &condition.term, point.addresses()) {
        Some(UnknownName { name, suggestion }) => {
            Err(Error::NotInScopeAtBreakpoint { name: name.to_owned(), suggestion })
        }
        None => Ok(()),
    }
}
