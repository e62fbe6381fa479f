//! The commands that only look, and their answers as text.

use std::collections::HashSet;

use super::change::Upcoming;
use super::command::{Inspection, Topic};
use super::expression::Term;
use super::timeline::Host;
use super::wording::{Tense, sentence};
use super::{Debugger, Error, Status, why};
use crate::machine::reference::Scoping;
use crate::machine::view::{Entry, Operand, Target};
use crate::source::text::{self, Suggestion, count, pad};

/// A list of frames, cells, objects or variables ends after this many rows.
const ROWS: usize = 200;
const PATH_ENDS: usize = 20;

impl Debugger {
    /// Why the machine rests, in a few words.
    pub fn status_text(&self) -> String {
        match &self.status {
            Status::Paused => "paused",
            Status::Stopped(reason) => &reason.title,
            Status::Interrupted => "interrupted",
            Status::Halted => "halted",
            Status::Fault(_) => "fault",
            Status::Limit => "step limit",
            Status::Input => "waiting for input",
        }
        .to_owned()
    }

    /// Where the machine rests, and what comes next.
    pub fn position_text(&self) -> String {
        let machine = self.machine();
        let start = format!("step {}, {}", machine.steps(), self.status_text());
        if machine.halted() {
            return machine
                .result()
                .map_or(start.clone(), |answer| format!("{start} with the result {}", text::clip(&answer.text, 2000)));
        }
        let program = machine.program();
        let pc = machine.pc();
        let Upcoming { text, effect } = self.upcoming();
        let explanation = sentence(&effect, Tense::Present);
        let within = if self.timeline.parts_done() > 0 {
            format!(", a part of {},", program.labelled_text(pc))
        } else {
            String::new()
        };
        let frame = machine.frame(machine.calls().running()).name;
        let printing = if machine.halt_step().is_some() { ", printing the result" } else { "" };
        format!(
            "{start} in {frame} at {}{printing}\n  next: {pc}  {text}{within}  {explanation}",
            program.sources.place(program.span_at(pc))
        )
    }

    pub(super) fn inspect(&self, inspection: Inspection, host: &mut dyn Host) -> Result<String, Error> {
        let machine = self.machine();
        let program = self.machine().program();
        let selected_pc = || machine.frame(self.selected_frame()).pc;
        Ok(match inspection {
            Inspection::Print(expression) => {
                format!("{} = {}", expression.text, self.context().show(&expression.term)?)
            }
            Inspection::Backtrace => {
                rows(self.dynamic_chain().enumerate(), "frame", |(level, frame)| self.frame_line(level, frame))
            }
            Inspection::Chain => self.chain(),
            Inspection::Where(name) => self.whereabouts(&name)?,
            Inspection::Tree => {
                let lines =
                    |rows: Vec<super::call_tree::Row>| rows.iter().map(|row| format!("\n  {row}")).collect::<String>();
                let statics = program
                    .manual
                    .has_static_links()
                    .then(|| format!("\ntree of static predecessors{}", lines(self.static_tree(PATH_ENDS))));
                format!(
                    "call tree (• live, ◀ running){}{}",
                    lines(self.call_tree(PATH_ENDS, Some(host))),
                    statics.unwrap_or_default()
                )
            }
            Inspection::Why(None) => why::report(machine, selected_pc()),
            Inspection::Why(Some(position)) => why::report(
                machine,
                *position.addresses(program)?.first().ok_or_else(|| Error::NoInstance(position.to_string()))?,
            ),
            Inspection::Explain(opcode) => {
                let opcode = opcode.unwrap_or_else(|| {
                    program.lines[selected_pc().min(program.listed().len() - 1)].opcode().to_owned()
                });
                let unknown = || Error::NoInstruction {
                    machine: program.manual.title,
                    opcode: opcode.clone(),
                    suggestion: Suggestion::new(&opcode, program.manual.opcodes()),
                };
                program.manual.explain(program.manual.find(&opcode).ok_or_else(unknown)?)
            }
            Inspection::Info(topic) => self.info(topic),
        })
    }

    /// `#1  f (n = 3) at a.puf:2:5`.
    pub(super) fn frame_line(&self, level: usize, index: usize) -> String {
        let machine = self.machine();
        let program = self.machine().program();
        let frame = machine.frame(index);
        let arguments_end =
            machine.calls().get(index).map_or(0, |call| call.entry_height as usize).min(machine.height());
        let cells = machine.values(frame.first..arguments_end).take(16).map(|value| value.cell);
        let variables = cells.filter(|cell| cell.role == crate::machine::view::Role::Variable).take(6);
        let arguments: Vec<String> = variables
            .map(|cell| match cell.target {
                Some(target) => format!("{} → {target}", cell.name),
                None => format!("{} = {}", cell.name, cell.text),
            })
            .collect();
        let arguments = if arguments.is_empty() { String::new() } else { format!(" ({})", arguments.join(", ")) };
        let mark = if index == self.selected_frame() { '*' } else { ' ' };
        let broken = if frame.has_lost_its_caller() { "; its link to the caller is broken" } else { "" };
        format!(
            "{mark}#{level}  {}{arguments} at {}, frame at {}{broken}",
            frame.name,
            program.sources.place(program.span_at(frame.pc)),
            frame.base
        )
    }

    fn chain(&self) -> String {
        let machine = self.machine();
        let manual = machine.program().manual;
        if let Scoping::Other(instead) = manual.scoping {
            return format!("the {} has no static links: {instead}", manual.title);
        }
        rows(machine.static_chain(self.selected_frame()), "frame", |index| {
            let frame = machine.frame(index);
            let depth = frame.depth.map_or(String::new(), |depth| format!(", depth {depth}"));
            let link = match frame.static_link().map(|link| link.target) {
                None => String::new(),
                Some(Target::Frame { base, .. }) => format!(", static link {base}"),
                Some(Target::Broken(Some(target))) => {
                    format!("\nthe chain is broken: its static link {target} leads to no older frame")
                }
                Some(Target::Broken(None)) => "\nthe chain is broken: its static link holds no address".to_owned(),
            };
            format!("{} at {}{depth}{link}", frame.name, frame.base)
        })
    }

    /// Inside a function, its name is its result and the function too.
    fn whereabouts(&self, name: &str) -> Result<String, Error> {
        let variable = self.whereabouts_of_variable(name);
        let is_procedure = |entry: Entry<'_>| !entry.is_variable;
        let scope = self.machine().program().scope_at(self.machine().frame(self.selected_frame()).pc);
        let mut meanings = self.machine().environment(scope).filter(|entry| entry.name.eq_ignore_ascii_case(name));
        match (variable, super::procedures::whereabouts(self.machine(), self.selected_frame(), name)) {
            (Err(_), Some(procedure)) => Ok(procedure),
            (Ok(result), Some(procedure)) if meanings.next().is_some_and(is_procedure) => {
                Ok(format!("{procedure}\nas a result, {result}"))
            }
            (variable, _) => variable,
        }
    }

    fn whereabouts_of_variable(&self, name: &str) -> Result<String, Error> {
        let machine = self.machine();
        let selected = self.selected_frame();
        let value = self.context().show(&Term::Name(name.to_owned()))?;
        let found = machine
            .resolve(selected, name)
            .ok_or_else(|| Error::NoVariable { name: name.to_owned(), suggestion: Suggestion::default() })?;
        let place = |operand: &Operand| if let Operand::Place(place) = operand { Some(place.clone()) } else { None };
        let mut lines = vec![format!("ρ({name}) = {}", found.entry)];
        let Some(own) = place(&found.operand) else { return Ok(format!("{}, {}", lines[0], found.route)) };
        lines.push(format!("static binding:  {}", found.route));
        lines.push(format!("                 {}, where {name} = {value}", own.location));

        let callers = self.dynamic_chain().skip_while(|&frame| frame != selected).take(100_000);
        let newest = callers
            .filter_map(|frame| Some((frame, machine.resolve(frame, name).filter(|other| other.owner == Some(frame))?)))
            .next();
        lines.push(match newest.and_then(|(frame, other)| Some((machine.frame(frame), place(&other.operand)?))) {
            Some((frame, other)) if machine.extent(&other) != machine.extent(&own) => {
                format!(
                    "dynamic binding: would find the {name} of {} at {}: {}, where {name} = {}",
                    frame.name,
                    frame.base,
                    other.location,
                    machine.show(&other)
                )
            }
            Some(_) => "dynamic binding: would find the same".to_owned(),
            None => "dynamic binding: would find none, because no live frame declares it".to_owned(),
        });
        Ok(lines.join("\n"))
    }

    fn info(&self, topic: Topic) -> String {
        let machine = self.machine();
        let (text, if_empty) = match topic {
            Topic::Doubts => return self.doubts_report(),
            Topic::Breakpoints => (
                rows(self.breakpoints.iter(), "breakpoint", |point| format!("{} ({})", point.title(), point.details())),
                "no breakpoints",
            ),
            Topic::Registers => (
                machine
                    .registers()
                    .iter()
                    .map(|register| format!("{} = {}", register.name, register.text()))
                    .collect::<Vec<_>>()
                    .join(", "),
                "",
            ),
            Topic::Stack => {
                (rows((0..machine.height()).rev(), "cell", |address| self.cell_lines(address)), "the stack is empty")
            }
            Topic::Heap => {
                let live = machine.reachable();
                let line = |index: usize| {
                    let Some(object) = machine.object(machine.object_at(index)) else { return String::new() };
                    let fields = object
                        .fields
                        .iter()
                        .map(|field| format!(", {} = {}", field.name, field.content))
                        .collect::<String>();
                    format!(
                        "{}{}{fields}{}",
                        object.brief(),
                        object.state.map_or(String::new(), |state| format!(", {state}")),
                        if live[index] { "" } else { "  (garbage)" }
                    )
                };
                (rows((0..machine.object_count()).rev(), "object", line), "the heap is empty")
            }
            Topic::Locals => {
                let scope = machine.program().scope_at(machine.frame(self.selected_frame()).pc);
                let mut seen = HashSet::new();
                let variables = machine.environment(scope).filter(|entry| seen.insert(entry.name) && entry.is_variable);
                let value = |name: &str| {
                    self.context().show(&Term::Name(name.to_owned())).unwrap_or_else(|reason| format!("<{reason}>"))
                };
                (
                    rows(variables, "variable", |entry| format!("{} = {}", entry.name, value(entry.name))),
                    "no variables are in scope",
                )
            }
        };
        if text.is_empty() { if_empty.to_owned() } else { text }
    }

    /// A cell, and the frame's name under it if it is the frame's lowest.
    fn cell_lines(&self, address: usize) -> String {
        let machine = self.machine();
        let cell = self.machine().cell(address);
        let line = format!("{address:>6}  {}  {}", pad(&cell.text, 16), cell.name).trim_end().to_owned();
        let frame = machine.frame(machine.frame_of(address));
        if frame.first == address {
            format!("{line}\n        === {}{}", frame.name, if frame.entered { "" } else { " (being called)" })
        } else {
            line
        }
    }
}

fn rows<T>(mut items: impl Iterator<Item = T>, noun: &str, line: impl FnMut(T) -> String) -> String {
    let mut lines: Vec<String> = items.by_ref().take(ROWS).map(line).collect();
    lines.extend(
        Some(items.count())
            .filter(|&more| more > 0)
            .map(|more| format!("… and {}", count(more, &format!("more {noun}")))),
    );
    lines.join("\n")
}
