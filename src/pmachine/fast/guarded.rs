//! The same statements under a guard. One that might raise an alarm is left to single steps.

use super::block::{Reach, Statement};
use super::{Fast, Flow, Translation};
use crate::machine::guard::Guard;
use crate::machine::plan::rarely;
use crate::pmachine::cpu::Cpu;
use crate::pmachine::instruction::Instruction;

/// Minds the budget at each statement too. Returns how many steps are left.
#[inline(never)]
pub fn run(cpu: &mut Fast<'_>, translation: &Translation<'_>, mut left: u64, guard: &mut Guard) -> u64 {
    let is_watching = guard.is_watching();
    'blocks: while let Some(block) = translation.block(cpu) {
        for statement in &block.statements {
            let height = cpu.height as i64;
            let flow = match () {
                () if left < statement.steps.into() => Flow::Refused,
                () if is_watching || statement.changes_frames => with_care(cpu, statement, guard),
                () => (statement.action)(cpu),
            };
            let steps = match flow {
                Flow::Next => statement.steps,
                Flow::Elsewhere => statement.steps_to_leave,
                Flow::Refused => {
                    cpu.pc = statement.start;
                    return left;
                }
            };
            left -= u64::from(steps);
            if guard.tally.is_kept() {
                guard.tally.reach(cpu.height.max((height + statement.scratch.end) as usize));
                let stretches = if flow == Flow::Next { &statement.addresses } else { &statement.addresses_to_leave };
                stretches.iter().for_each(|stretch| guard.tally.count(stretch.clone()));
            }
            if flow == Flow::Elsewhere {
                if guard.alarms.is_empty() {
                    continue 'blocks;
                }
                return left;
            }
        }
        cpu.pc = block.next;
    }
    left
}

#[inline(always)]
fn with_care(cpu: &mut Fast<'_>, statement: &Statement, guard: &mut Guard) -> Flow {
    let height = cpu.height as i64;
    let is_quiet = !guard.watches(height + statement.scratch.start..height + statement.scratch.end)
        && match statement.reach {
            Reach::Scratch => true,
            Reach::Slot(slot) => {
                cpu.frame_away(slot.links).is_some_and(|base| !guard.watches_cell(base.wrapping_add(slot.offset)))
            }
            Reach::Cell(ref address) => {
                cpu.height = cpu.height.saturating_add_signed(statement.scratch.start as isize);
                let address = address(cpu);
                cpu.height = height as usize;
                address.is_some_and(|address| !guard.watches_cell(address))
            }
            Reach::NewFrame { above } => height + above != guard.entering,
            Reach::Locals { size } => !guard.watches(height..(cpu.mp + size) as i64),
            Reach::Caller => cpu.mp as i64 > guard.leaving,
            Reach::Unknown { instruction, address, next } => return observed(cpu, instruction, address, next, guard),
        };
    if !is_quiet {
        rarely();
        return Flow::Refused;
    }
    (statement.action)(cpu)
}

/// Runs the instruction at `address` with the guard as its probe.
#[inline(never)]
fn observed(
    cpu: &mut Fast<'_>,
    instruction: Instruction,
    address: usize,
    next: Option<usize>,
    probe: &mut Guard,
) -> Flow {
    let mut twin = Cpu { pc: address + 1, height: cpu.height, mp: cpu.mp, stack: cpu.stack, rest: cpu.rest, probe };
    if twin.execute(instruction.op, &instruction).is_err() {
        return Flow::Refused;
    }
    let Cpu { pc, height, mp, probe, .. } = twin;
    cpu.pc = pc;
    cpu.height = height;
    cpu.mp = mp;
    if Some(pc) == next && probe.alarms.is_empty() { Flow::Next } else { Flow::Elsewhere }
}
