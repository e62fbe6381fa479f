//! MaMa code as `keller diff` sees it.

use super::instruction::Op;
use crate::machine::likeness::{Abbreviations, Likeness, Role};

pub const LIKENESS: Likeness = Likeness {
    role,
    essence: str::to_owned,
    simplest,
    abbreviated: |_| Abbreviations::new(),
    relative: &["pushloc", "rewrite"],
};

fn role(opcode: &str) -> Role {
    match Op::named(opcode) {
        Some(Op::Jumpz | Op::Tlist) => Role::Branch,
        Some(Op::Jump) => Role::Jump,
        Some(Op::Apply) => Role::Call,
        Some(Op::Return | Op::Update) => Role::Return,
        Some(Op::Halt) => Role::Leave,
        Some(Op::Mkbasic) => Role::Wrap,
        _ => Role::Other,
    }
}

fn simplest(instruction: &str) -> Vec<String> {
    match instruction {
        "slide 0" | "alloc 0" => Vec::new(),
        _ => vec![instruction.to_owned()],
    }
}
