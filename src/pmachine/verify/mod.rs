//! What `keller check` knows about P-code.

mod frames;
mod knowledge;
mod rules;
mod signatures;

use super::cell::{Cell, Kind};
use super::dialect::Dialect;
use super::instruction::{Form, Instruction, Op};
use crate::machine::program::Program;
use crate::verify::{Report, Verifier};

/// Opcodes that a compiler may mix up.
const RELATIVES: [&[Op]; 4] = [&[Op::Retp, Op::Retf], &[Op::Fjp, Op::Ujp], &[Op::Mst, Op::Mstf], &[Op::Sto, Op::Ind]];
const LETTERS: [Kind; 5] = [Kind::Int, Kind::Real, Kind::Bool, Kind::Char, Kind::Address];

pub struct PVerifier<'a> {
    pub program: &'a Program,
    pub dialect: Dialect,
}

impl Verifier for PVerifier<'_> {
    type Instruction = Instruction;
    type Habit = (u8, Kind);

    fn verify(&self, code: &[Instruction]) -> Report {
        rules::verify(code, self.program, self.dialect)
    }

    fn target(instruction: &Instruction) -> Option<usize> {
        instruction.target()
    }

    /// The schemes treat all arithmetic alike, and all comparisons.
    fn habit(instruction: &Instruction) -> (u8, Kind) {
        let alike = match instruction.op {
            Op::Sub | Op::Mul | Op::Div | Op::Mod => Op::Add,
            Op::Neq | Op::Les | Op::Leq | Op::Grt | Op::Geq => Op::Equ,
            op => op,
        };
        (alike as u8, instruction.kind)
    }

    fn variations(&self, instruction: &Instruction) -> Vec<Instruction> {
        let Instruction { op, kind, p, q, .. } = *instruction;
        let relatives = RELATIVES.iter().filter(|group| group.contains(&op)).flat_map(|group| group.iter());
        let mut others: Vec<Instruction> = relatives.map(|&op| Instruction { op, ..*instruction }).collect();
        let form = op.form();
        if matches!(
            form,
            Form::TDepthOffset
                | Form::DepthOffset
                | Form::Depth
                | Form::TwoCounts
                | Form::CountTarget
                | Form::DepthTarget
        ) {
            others.extend([(p - 1).max(0), p.saturating_add(1)].map(|p| instruction.p(p)));
        }
        if matches!(form, Form::TDepthOffset | Form::DepthOffset | Form::Count | Form::TwoCounts | Form::TInteger) {
            others.extend([q.saturating_sub(1).max(0), q.saturating_add(1)].map(|q| instruction.q(q)));
        }
        match op {
            Op::Lod => others.push(Op::Lda.bare().p(p).q(q)),
            Op::Lda => others.extend([Kind::Address, Kind::Int].map(|kind| Op::Lod.typed(kind).p(p).q(q))),
            Op::Ldc => {}
            _ if kind != Kind::Any => others.extend(LETTERS.map(|kind| Instruction { kind, ..*instruction })),
            _ => {}
        }
        others.retain(|other| other != instruction);
        others
    }

    fn staples(&self) -> Vec<Instruction> {
        let bare = [Op::Retp, Op::Retf, Op::Stp, Op::Ujp, Op::Fjp, Op::Mst, Op::Pop].map(Op::bare);
        let typed = [Op::Ind, Op::Sto, Op::Add, Op::Equ, Op::Out].map(|op| op.typed(Kind::Int));
        let others = [Instruction::ldc(Cell::int(1)), Instruction::conv(Kind::Int, Kind::Real), Op::Ixa.with(1)];
        let calls = (0..3).map(|cells| Op::Cup.bare().p(cells));
        bare.into_iter().chain(typed).chain(others).chain(calls).collect()
    }
}
