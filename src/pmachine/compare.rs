//! P-code as `keller diff` sees it.

use super::instruction::{Form, Op};
use crate::machine::likeness::{Likeness, Role};

pub const LIKENESS: Likeness = Likeness { role, essence, simplest, relative: &[] };

fn role(opcode: &str) -> Role {
    match Op::named(opcode) {
        Some(Op::Fjp | Op::Ixj) => Role::Branch,
        Some(Op::Ujp) => Role::Jump,
        Some(Op::Cup | Op::Cupi) => Role::Call,
        Some(Op::Retf | Op::Retp | Op::Stp | Op::Hlt) => Role::Leave,
        Some(Op::Sto | Op::Str | Op::Sro) => Role::Store,
        _ => Role::Other,
    }
}

/// Without its type letter.
fn essence(instruction: &str) -> String {
    let mut words: Vec<&str> = instruction.splitn(3, ' ').collect();
    let is_letter = |word: &str| word.len() == 1 && word.starts_with(char::is_alphabetic);
    let has_letter = match Op::named(words[0]).map(Op::form) {
        Some(Form::T | Form::TInteger | Form::TDepthOffset) => words.get(1).is_some_and(|word| is_letter(word)),
        Some(Form::TConstant) => words.len() == 3 && is_letter(words[1]),
        _ => false,
    };
    if has_letter {
        words.remove(1);
    }
    words.join(" ")
}

fn simplest(essence: &str) -> Vec<String> {
    let (opcode, operands) = essence.split_once(' ').unwrap_or((essence, ""));
    let two = |first: Op, second: Op| vec![format!("{first} {operands}"), second.to_string()];
    match Op::named(opcode) {
        Some(Op::Sep) => Vec::new(),
        Some(Op::Inc | Op::Dec) if operands == "0" => Vec::new(),
        Some(Op::Lod) => two(Op::Lda, Op::Ind),
        Some(Op::Str) => two(Op::Lda, Op::Sto),
        Some(Op::Ldo) => two(Op::Ldc, Op::Ind),
        Some(Op::Sro) => two(Op::Ldc, Op::Sto),
        Some(Op::Inc) => two(Op::Ldc, Op::Add),
        Some(Op::Dec) => two(Op::Ldc, Op::Sub),
        Some(Op::Hlt) => vec![Op::Stp.to_string()],
        _ => vec![essence.to_owned()],
    }
}
