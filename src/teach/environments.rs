//! For each function or procedure: its ρ, its frame, and how deep its stack gets.

use super::rho;
use crate::export::document::{self, Block};
use crate::machine::Machine;
use crate::machine::program::{Routine, RoutineKind};
use crate::source::text;

pub fn blocks(machine: &dyn Machine) -> Vec<Block> {
    let program = machine.program();
    let mut bodies = vec![Vec::new(); program.routines.len()];
    for (address, line) in program.listed().iter().enumerate() {
        bodies[line.routine as usize].push(address);
    }
    let mut blocks = Vec::new();
    for (routine, body) in program.routines.iter().zip(bodies) {
        let Some(&first) = body.first() else { continue };
        let layout = machine.layout(&body);
        let rho = rho::written(&rho::entries(machine, program.lines[first].scope));
        let titles = ["address", "holds", layout.remark_title].map(str::to_owned).to_vec();
        let slots = layout.slots.into_iter().map(|slot| vec![slot.address, slot.name, slot.remark]);
        let rows: Vec<Vec<String>> = [titles].into_iter().chain(slots).collect();
        blocks.push(Block::Heading(title(machine, routine)));
        blocks.push(Block::Lines(document::hanging("ρ = ", &rho)));
        blocks.extend((rows.len() > 1).then_some(Block::Table(rows)));
        blocks.push(Block::Lines(document::hanging("greatest stack depth: ", &layout.deepest)));
    }
    blocks
}

fn title(machine: &dyn Machine, routine: &Routine) -> String {
    let program = machine.program();
    let kind = if matches!(routine.kind, RoutineKind::Closure | RoutineKind::NamedClosure) { "closure " } else { "" };
    let depth = routine.depth.map_or(String::new(), |depth| format!(", nesting depth {depth}"));
    format!("{kind}{}, line {}{depth}", text::clip(&routine.name, 40), program.sources.line(routine.span).number)
}
