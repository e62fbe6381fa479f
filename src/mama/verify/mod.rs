//! What `keller check` knows about MaMa code.

mod knowledge;
mod rules;

use super::instruction::{Form, Instruction, Op};
use crate::machine::program::Program;
use crate::verify::{Report, Verifier};

/// Opcodes that a compiler may mix up.
const RELATIVES: [&[Op]; 6] = [
    &[Op::Pushloc, Op::Pushglob],
    &[Op::Mkclos, Op::Mkfunval],
    &[Op::Jump, Op::Jumpz],
    &[Op::Mkbasic, Op::Getbasic],
    &[Op::Slide, Op::Return],
    &[Op::Update, Op::Eval],
];

pub struct MamaVerifier<'a> {
    pub program: &'a Program,
}

impl Verifier for MamaVerifier<'_> {
    type Instruction = Instruction;
    type Habit = u8;

    fn verify(&self, code: &[Instruction]) -> Report {
        rules::verify(code, self.program)
    }

    fn target(instruction: &Instruction) -> Option<usize> {
        matches!(instruction.op.form(), Form::Target | Form::OptionalTarget).then_some(instruction.operand as usize)
    }

    /// The schemes treat all operators alike, and all variables.
    fn habit(instruction: &Instruction) -> u8 {
        let alike = match instruction.op {
            Op::Pushglob | Op::Pushabs => Op::Pushloc,
            op if op.symbol().is_some() => Op::Add,
            op => op,
        };
        alike as u8
    }

    fn variations(&self, instruction: &Instruction) -> Vec<Instruction> {
        let Instruction { op, operand, kept } = *instruction;
        let relatives = RELATIVES.iter().filter(|group| group.contains(&op)).flat_map(|group| group.iter());
        let mut others: Vec<Instruction> =
            relatives.filter(|&&other| other != op).map(|other| other.with(operand)).collect();
        if matches!(op.form(), Form::Count | Form::TwoCounts) {
            let near = [operand - 1, operand + 1].into_iter().filter(|&near| near >= 0);
            others.extend(near.map(|operand| Instruction { operand, ..*instruction }));
        }
        if op.form() == Form::TwoCounts {
            others.extend([kept.saturating_sub(1), kept + 1].map(|kept| Instruction { kept, ..*instruction }));
        }
        others
    }

    fn staples(&self) -> Vec<Instruction> {
        let bare = [Op::Mkbasic, Op::Getbasic, Op::Eval, Op::Apply, Op::Update, Op::Add, Op::Cons, Op::Nil, Op::Halt];
        let with_address = [Op::Jump, Op::Jumpz, Op::Tlist, Op::Mark, Op::Mkclos, Op::Mkfunval];
        let counted = [Op::Targ, Op::Return, Op::Mkvec, Op::Slide, Op::Alloc, Op::Rewrite];
        let counted = counted.into_iter().flat_map(|op| (1..=3).map(move |count| op.with(count)));
        bare.into_iter().chain(with_address).map(Op::bare).chain(counted).chain([Op::Mkvec.with(0)]).collect()
    }
}
