//! `where` for a procedure's name: where it is declared, and which frame a call makes its static predecessor.

use crate::machine::Machine;
use crate::machine::program::{Program, RoutineKind};
use crate::source::text::count;

/// A deeper stack is not searched for what dynamic binding would find.
const CALLERS_SEARCHED: usize = 100_000;

/// `None` unless a compiled procedure has this name.
pub fn whereabouts(machine: &dyn Machine, selected: usize, name: &str) -> Option<String> {
    let program = machine.program();
    let is_named = |other: &str| other == name || program.lexicon.ignore_case && other.eq_ignore_ascii_case(name);
    let routines = program.routines.iter().enumerate();
    let namesakes: Vec<usize> = routines
        .filter(|(_, routine)| routine.kind == RoutineKind::Function && is_named(&routine.name))
        .map(|(index, _)| index)
        .collect();
    let first = *namesakes.first()?;
    let starts = |index: usize| {
        let routine = &program.routines[index];
        format!("its code starts at {}, in line {}", routine.entry, program.sources.line(routine.span).number)
    };
    let owners: Vec<Option<usize>> = namesakes.iter().map(|&index| declared_in(program, index)).collect();
    let declared_by = |frame: usize| {
        let routine = program.lines.get(machine.frame(frame).pc)?.routine as usize;
        Some((frame, namesakes[owners.iter().position(|owner| *owner == Some(routine))?]))
    };
    let title = |frame: usize| format!("{} at {}", machine.frame(frame).name, machine.frame(frame).base);
    let visible =
        machine.static_chain(selected).enumerate().find_map(|(links, frame)| Some((links, declared_by(frame)?)));
    let Some((links, (owner, routine))) = visible else {
        return Some(match owners[0] {
            Some(owner) => format!(
                "{name} is not visible here: it is declared in {}, and {}",
                program.routines[owner].name,
                starts(first)
            ),
            None => format!("{name} is a function: {}", starts(first)),
        });
    };
    let scope = program.scope_at(machine.frame(selected).pc);
    let entry =
        machine.environment(scope).find(|entry| is_named(entry.name)).map_or(String::new(), |entry| entry.address);
    let callers = machine.calls().dynamic_chain().skip_while(|&frame| frame != selected).take(CALLERS_SEARCHED);
    let dynamic = match callers.filter_map(declared_by).next() {
        Some((frame, _)) if frame != owner => format!("would find the {name} of {}", title(frame)),
        _ => "would find the same".to_owned(),
    };
    Some(format!(
        "ρ({name}) = {entry}, a procedure: {}\nstatic binding:  {} to {}, which a call makes its static predecessor\ndynamic binding: {dynamic}",
        starts(routine),
        count(links, "static link"),
        title(owner),
    ))
}

/// Routines are listed before those that they declare.
fn declared_in(program: &Program, routine: usize) -> Option<usize> {
    let outer = program.routines[routine].depth?.checked_sub(1)?;
    program.routines[..routine].iter().rposition(|other| other.depth == Some(outer))
}
