//! What `keller check` knows about CMa code. Cells have no types, so it counts them, and follows the links of calls.

mod calls;
mod functions;
mod knowledge;
mod rules;
mod variables;

use super::cell::{Cell, Kind};
use super::code::Code;
use super::instruction::{Form, Instruction, Op};
use crate::verify::{Report, Verifier};

/// Opcodes that a compiler may mix up.
const RELATIVES: [&[Op]; 5] = [
    &[Op::Jump, Op::Jumpz],
    &[Op::Loadr, Op::Loadrc, Op::Storer],
    &[Op::Loada, Op::Storea],
    &[Op::Loada, Op::Loadr],
    &[Op::Load, Op::Store],
];

impl Verifier for Code {
    type Instruction = Instruction;
    type Habit = (u8, bool);

    fn verify(&self, code: &[Instruction]) -> Report {
        rules::verify(code, self)
    }

    fn target(instruction: &Instruction) -> Option<usize> {
        instruction.target()
    }

    /// The schemes treat all comparisons alike, and a function's address unlike a number.
    fn habit(instruction: &Instruction) -> (u8, bool) {
        let alike = match instruction.op {
            Op::Neq | Op::Le | Op::Leq | Op::Gr | Op::Geq => Op::Eq,
            Op::Div | Op::Mod => Op::Sub,
            op => op,
        };
        (alike as u8, instruction.kind == Kind::Code)
    }

    fn variations(&self, instruction: &Instruction) -> Vec<Instruction> {
        let Instruction { op, q, m, .. } = *instruction;
        let relatives = RELATIVES.iter().filter(|group| group.contains(&op)).flat_map(|group| group.iter());
        let mut others: Vec<Instruction> = relatives.map(|&op| Instruction { op, ..*instruction }).collect();
        let near = |number: i32| [number.saturating_sub(1), number.saturating_add(1)];
        let with_q = near(q).map(|q| Instruction { q, ..*instruction });
        match op.form() {
            Form::Offset | Form::OffsetCells => others.extend(with_q),
            Form::Count | Form::CountCells | Form::Return => others.extend(with_q.iter().filter(|other| other.q >= 0)),
            Form::Call if q >= 0 => others.extend(with_q.iter().filter(|other| other.q >= 0)),
            _ => {}
        }
        if m > 1 && op != Op::Printf {
            others.extend(near(m).map(|m| Instruction { m, ..*instruction }));
        }
        others.retain(|other| other != instruction && (other.op != Op::Loadrc || m == 1));
        others
    }

    fn staples(&self) -> Vec<Instruction> {
        let bare = [Op::Return, Op::Halt, Op::Jump, Op::Jumpz, Op::Mark, Op::Pop, Op::Add, Op::Load, Op::Store, Op::Eq];
        let call = if self.convention.is_old() { Op::Call.with(0) } else { Op::Call.bare() };
        let others = [Instruction::loadc(Cell::int(1)), Op::Alloc.with(1), Op::Slide.with(1), call];
        bare.map(Op::bare).into_iter().chain(others).collect()
    }
}
