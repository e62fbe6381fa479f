//! The fast path. Any stretch of code is translated when a sprint first gets there.
//!
//! `draft` runs the instructions on a stack of expressions, and so finds statements: one store, branch, push or call
//! each, with all that is computed for it. `block` strings them together, and `sources` and `actions` make closures of
//! them, which keep intermediate values off the stack. A statement checks all that its instructions would, and changes
//! nothing before the last check has passed. If one fails, single steps take the statement from its start. So they
//! remain the definition, and only they ever fault.

mod actions;
mod block;
mod draft;
mod guarded;
mod sources;
mod value;

use std::cell::OnceCell;

use block::Block;

use super::cpu::Cpu;
use super::instruction::Instruction;
use crate::machine::guard::Guard;
use crate::machine::observer::Sprinting;
use crate::machine::plan::Plan;

/// No block needs more room above the top of the stack.
pub const MOST_ROOM: usize = block::MOST_STATEMENTS * draft::MOST_CELLS;
/// A shorter sprint is not worth a translation.
const LEAST_BUDGET: u64 = 8;

type Fast<'a> = Cpu<'a, Sprinting>;
type Action = Box<dyn Fn(&mut Fast<'_>) -> Flow>;

/// Where a run goes on after a statement.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Flow {
    Next,
    /// It has set PC.
    Elsewhere,
    /// It has changed nothing, and single steps must take it.
    Refused,
}

/// For each address, the block that starts there.
struct Blocks(Box<[OnceCell<Box<Block>>]>);

/// The code of one plan, translated as far as it has been needed.
struct Translation<'a> {
    blocks: &'a [OnceCell<Box<Block>>],
    code: &'a [Instruction],
    plan: &'a Plan,
}

/// Takes up to `budget` steps, and returns how many.
pub fn sprint(cpu: &mut Fast<'_>, code: &[Instruction], plan: &Plan, budget: u64, guard: Option<&mut Guard>) -> u64 {
    let empty = || Blocks(code.iter().map(|_| OnceCell::new()).collect());
    let Some(Blocks(blocks)) = (budget >= LEAST_BUDGET).then(|| plan.translation(empty)).flatten() else { return 0 };
    let translation = Translation { blocks, code, plan };
    budget
        - match guard {
            Some(guard) => guarded::run(cpu, &translation, budget, guard),
            None => run(cpu, &translation, budget),
        }
}

/// Returns how many steps are left.
#[inline(never)]
fn run(cpu: &mut Fast<'_>, translation: &Translation<'_>, mut left: u64) -> u64 {
    'blocks: while let Some(block) = translation.block(cpu) {
        if left < block.steps {
            return guarded::run(cpu, translation, left, &mut Guard::new(Vec::new()));
        }
        for statement in &block.statements {
            match (statement.action)(cpu) {
                Flow::Next => {}
                Flow::Elsewhere => {
                    left -= u64::from(statement.before + statement.steps_to_leave);
                    continue 'blocks;
                }
                Flow::Refused => {
                    cpu.pc = statement.start;
                    return left - u64::from(statement.before);
                }
            }
        }
        left -= block.steps;
        cpu.pc = block.next;
    }
    left
}

impl Translation<'_> {
    /// The block at PC, if the stack has room for it.
    #[inline(always)]
    fn block(&self, cpu: &Fast<'_>) -> Option<&Block> {
        let block = match self.blocks.get(cpu.pc)?.get() {
            Some(block) => block,
            None => self.translate(cpu),
        };
        (cpu.height + block.room <= cpu.stack.len()).then_some(block)
    }

    #[cold]
    #[inline(never)]
    fn translate(&self, cpu: &Fast<'_>) -> &Block {
        self.blocks[cpu.pc].get_or_init(|| Box::new(Block::new(self.code, cpu.pc, self.plan, cpu.rest.rules)))
    }
}
