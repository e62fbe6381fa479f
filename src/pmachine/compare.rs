//! P-code as `keller diff` sees it.

use super::LINK_CELLS;
use super::instruction::{Form, Op};
use crate::machine::likeness::{Abbreviations, Likeness, Role};
use crate::machine::program::Line;

pub const LIKENESS: Likeness = Likeness { role, essence, simplest, abbreviated, relative: &[] };

fn role(opcode: &str) -> Role {
    match Op::named(opcode) {
        Some(Op::Fjp | Op::Ixj) => Role::Branch,
        Some(Op::Ujp) => Role::Jump,
        Some(Op::Cup | Op::Cupi) => Role::Call,
        Some(Op::Retf | Op::Retp | Op::Retu | Op::Ujo | Op::Stp | Op::Hlt) => Role::Leave,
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

/// An assigned value with more instructions than this keeps its `sto`.
const LONGEST_VALUE: usize = 200;

/// `lda p q; …; sto` as `…; str p q`.
fn abbreviated(code: &[Line]) -> Abbreviations {
    let mut texts = Abbreviations::new();
    for (store, line) in code.iter().enumerate().filter(|(_, line)| line.opcode() == "sto") {
        let address = start_of_value(&code[..store]).and_then(|start| start.checked_sub(1));
        if let Some((address, operands)) =
            address.and_then(|address| Some((address, code[address].text.strip_prefix("lda ")?)))
        {
            texts.insert(address, String::new());
            texts.insert(store, format!("{} {operands}", line.text.replacen("sto", "str", 1)));
        }
    }
    texts
}

/// Where the expression starts with which `code` ends.
fn start_of_value(code: &[Line]) -> Option<usize> {
    let mut cells = 0;
    for (address, line) in code.iter().enumerate().rev().take(LONGEST_VALUE) {
        let count = || line.text.split(' ').nth(1)?.parse::<i64>().ok();
        let op = Op::named(line.opcode())?;
        cells += match op {
            Op::Ldc | Op::Lda | Op::Lod | Op::Ldo | Op::Dpl => 1,
            Op::Ind | Op::Inc | Op::Dec | Op::Neg | Op::Not | Op::Abs | Op::Conv | Op::Chk => 0,
            Op::Mst => LINK_CELLS as i64,
            Op::Cup => 1 - LINK_CELLS as i64 - count()?,
            _ if op == Op::Ixa || op.symbol().is_some() => -1,
            _ => return None,
        };
        if cells == 1 {
            return (op != Op::Dpl).then_some(address);
        }
    }
    None
}
