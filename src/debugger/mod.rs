//! History, motions, breakpoints and inspection, for any [`Machine`].

pub mod breakpoints;
pub mod call_tree;
pub mod change;
pub mod command;
mod conditions;
mod displays;

mod error;
mod evaluate;
pub mod expression;
mod faults;
mod history;
mod hunt;
mod motions;
mod origin;
pub mod position;
mod procedures;
mod reports;
pub mod statistics;
pub mod subject;
mod timeline;
pub mod variables;
mod watch;
pub mod why;
pub mod wording;

#[cfg(test)]
mod tests;

use breakpoints::{Breakpoints, Lifetime, Reason, Target};
use change::{Change, Grain, Upcoming};
use command::{Command, Front};
use displays::Displays;
pub use error::{Error, SyntaxError};
use evaluate::Context;
use expression::Expression;
use hunt::Goal;
use subject::Subject;
pub use timeline::Host;
use timeline::{Interrupted, StepLimits, Timeline};

use crate::machine::observer::Observer;
use crate::machine::{Fault, Location, Machine};
use crate::source::text;

/// The bytes that checkpoints may take.
pub const HISTORY_BUDGET: usize = 224 << 20;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub max_steps: Option<u64>,
    pub history_bytes: usize,
    /// Steps for evaluating what is inside a result, unless `max_steps` is less.
    pub result_steps: u64,
}

/// Why the machine rests where it does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Status {
    Paused,
    Stopped(Reason),
    Interrupted,
    Halted,
    Fault(Fault),
    Limit,
    Input,
}

/// What a command has to say.
#[derive(Clone, Debug, PartialEq)]
pub enum Reply {
    /// The machine moved, or tried to. The text is what is not plain from its state.
    Moved(Option<String>),
    Text(String),
    Front(Front),
}

pub struct Debugger {
    timeline: Timeline,
    breakpoints: Breakpoints,
    displays: Displays,
    status: Status,
    /// Without one, it is the running frame.
    selected_frame: Option<usize>,
    change: Option<Change>,
    limits: Limits,
    /// The notes on who wrote the value behind the fault. A run has at most one fault.
    blame: Option<Vec<String>>,
    /// The motion that is waiting for input.
    unfinished: Option<motions::Unfinished>,
}

impl Debugger {
    pub fn new(machine: Box<dyn Machine>, limits: Limits) -> Self {
        let until_halt = limits.max_steps.unwrap_or(u64::MAX);
        let step_limits = StepLimits { until_halt, after_halt: until_halt.min(limits.result_steps) };
        Self {
            timeline: Timeline::new(machine, limits.history_bytes, step_limits),
            breakpoints: Breakpoints::default(),
            displays: Displays::default(),
            status: Status::Paused,
            selected_frame: None,
            change: None,
            limits,
            blame: None,
            unfinished: None,
        }
    }

    /// Starts over with another program, keeping the breakpoints and displays.
    pub fn replace(&mut self, machine: Box<dyn Machine>) {
        let mut breakpoints = std::mem::take(&mut self.breakpoints);
        breakpoints.carry_over(&self.machine().program().sources, &*machine);
        let displays = std::mem::take(&mut self.displays);
        *self = Self { breakpoints, displays, ..Self::new(machine, self.limits) };
    }

    pub fn machine(&self) -> &dyn Machine {
        &*self.timeline.machine
    }

    pub fn status(&self) -> &Status {
        &self.status
    }

    pub fn breakpoints(&self) -> &Breakpoints {
        &self.breakpoints
    }

    /// The frame that `print` and the panes refer to.
    pub fn selected_frame(&self) -> usize {
        self.selected_frame.unwrap_or_else(|| self.machine().calls().running())
    }

    /// The step at which the run ends, if that is known yet.
    pub fn end(&self) -> Option<u64> {
        self.timeline.end
    }

    pub fn scout(&mut self, steps: u64) {
        self.timeline.scout(steps);
    }

    /// How many parts of the next instruction have run.
    pub fn parts_done(&self) -> usize {
        self.timeline.parts_done()
    }

    /// The next instruction, or the next part of one that is half done.
    pub fn upcoming(&self) -> Upcoming {
        Upcoming::of(self.machine(), if self.parts_done() > 0 { Grain::Part } else { Grain::Whole })
    }

    /// What the last step did, once [`Self::settle`] has found that out.
    pub fn change(&self) -> Option<&Change> {
        self.change
            .as_ref()
            .filter(|change| (change.step, change.parts_done) == (self.timeline.now(), self.timeline.parts_done()))
    }

    /// The object that the last steps were about, once [`Self::settle`] has found that out.
    pub fn subject(&self) -> Option<&Subject> {
        self.change()?.subject.as_ref()
    }

    /// Works out what only a look into the past can tell: the last step's change, and who is to blame for a fault.
    pub fn settle(&mut self) {
        self.find_blame();
        if self.change().is_none() {
            self.change = None;
            let _ = self.go_to(self.timeline.now(), &mut ());
        }
    }

    /// Runs on to the end, ignoring breakpoints.
    pub fn run(&mut self, observer: Option<&mut dyn Observer>, host: &mut dyn Host) {
        let moved = self.timeline.advance(u64::MAX, None, observer, host).map(Status::from);
        self.arrive(moved);
    }

    /// An error changes nothing.
    pub fn execute(&mut self, command: Command, host: &mut dyn Host) -> Result<Reply, Error> {
        let moved = match command {
            Command::Move { motion, direction, count } => self.travel(motion, direction, count, host),
            Command::Resume => self.resume(host),
            Command::Goto(step) => self.go_to(step, host),
            Command::Until(position) => {
                self.forward(Goal::Addresses(position.addresses(self.machine().program())?), u64::MAX, host)
            }
            Command::Origin(expression) => return self.origin(expression.as_ref(), host),
            Command::Break { position, condition, lifetime } => {
                return self.add_breakpoint(Target::code(self.machine(), position)?, condition, lifetime);
            }
            Command::Watch { expression, condition } => {
                return self.add_breakpoint(Target::watch(&self.context(), expression)?, condition, Lifetime::Lasting);
            }
            Command::Delete(numbers) => {
                return self.breakpoints.delete(&numbers).map(|count| changed("deleted", count));
            }
            Command::Enable(numbers) => {
                return self
                    .breakpoints
                    .change(&numbers, |point| point.is_enabled = true)
                    .map(|count| changed("enabled", count));
            }
            Command::Disable(numbers) => {
                return self
                    .breakpoints
                    .change(&numbers, |point| point.is_enabled = false)
                    .map(|count| changed("disabled", count));
            }
            Command::Display(expression) => return self.display(expression).map(Reply::Text),
            Command::Undisplay(numbers) => {
                return self
                    .displays
                    .remove(&numbers)
                    .map(|count| Reply::Text(format!("dropped {}", text::count(count, "display"))));
            }
            Command::Up(count) => {
                return Ok(self.select(|frames, at| frames.saturating_sub(1).min(at.saturating_add(count as usize))));
            }
            Command::Down(count) => return Ok(self.select(|_, at| at.saturating_sub(count as usize))),
            Command::Inspect(inspection) => return self.inspect(inspection, host).map(Reply::Text),
            Command::Front(front) => return Ok(Reply::Front(front)),
        };
        self.arrive(moved);
        let warning = self.breakpoints.take_warning().filter(|_| !matches!(self.status, Status::Stopped(_)));
        Ok(Reply::Moved(self.watched_value().or(warning)))
    }

    fn arrive(&mut self, moved: Result<Status, Interrupted>) {
        self.selected_frame = None;
        self.status = match moved.unwrap_or(Status::Interrupted) {
            _ if self.machine().halted() => Status::Halted,
            status => status,
        };
    }

    /// The cell's name, if `print` would take that to mean this cell, and otherwise `S[address]`.
    pub fn expression_for(&self, address: usize) -> Expression {
        let named =
            Expression::parse(&self.machine().cell(address).name, &self.machine().program().manual.notation).ok();
        let means_it = |named: &Expression| {
            self.context().place(&named.term).is_ok_and(|place| place.location == Location::cell(address as i64))
        };
        named.filter(means_it).unwrap_or_else(|| Expression::cell(address))
    }

    fn context(&self) -> Context<'_> {
        Context { machine: self.machine(), frame: self.selected_frame() }
    }

    fn add_breakpoint(
        &mut self,
        target: Target,
        condition: Option<Expression>,
        lifetime: Lifetime,
    ) -> Result<Reply, Error> {
        let machine = &*self.timeline.machine;
        let hint =
            if let Target::Code { position, .. } = &target { position.other_reading(machine.program()) } else { None };
        let point = self.breakpoints.add(machine, target, condition, lifetime)?;
        let title = point.title();
        let details = point.details();
        let details = if title.ends_with(&details) { String::new() } else { format!(" ({details})") };
        Ok(Reply::Text(format!("{title}{details}{}", hint.unwrap_or_default())))
    }

    fn watched_value(&self) -> Option<String> {
        let Status::Stopped(reason) = &self.status else { return None };
        let Target::Watch { expression, watched: Some(watched) } = &self.breakpoints.get(reason.number)?.target else {
            return None;
        };
        Some(format!("{} = {}", expression.text, self.machine().show(&watched.place)))
    }

    /// `choose` gets the number of entered frames and the selected one's place among them, innermost first.
    fn select(&mut self, choose: impl FnOnce(usize, usize) -> usize) -> Reply {
        let chain: Vec<usize> = self.dynamic_chain().collect();
        let at = chain.iter().position(|&frame| frame == self.selected_frame()).unwrap_or(0);
        let level = choose(chain.len(), at);
        self.selected_frame = Some(chain[level]);
        Reply::Text(self.frame_line(level, chain[level]))
    }

    /// The entered frames, innermost first.
    fn dynamic_chain(&self) -> impl Iterator<Item = usize> {
        self.machine().calls().dynamic_chain()
    }
}

fn changed(verb: &str, count: usize) -> Reply {
    Reply::Text(format!("{verb} {}", text::count(count, "breakpoint")))
}
