//! CMa code as `keller diff` sees it.

use super::instruction::Op;
use crate::machine::likeness::{Abbreviations, Likeness, Role};

pub const LIKENESS: Likeness =
    Likeness { role, essence: str::to_owned, simplest, abbreviated: |_| Abbreviations::new(), relative: &[] };

fn role(opcode: &str) -> Role {
    match Op::named(opcode) {
        Some(Op::Jumpz | Op::Jumpi) => Role::Branch,
        Some(Op::Jump) => Role::Jump,
        Some(Op::Call) => Role::Call,
        Some(Op::Return | Op::Halt) => Role::Leave,
        Some(Op::Store | Op::Storea | Op::Storer) => Role::Store,
        _ => Role::Other,
    }
}

fn simplest(instruction: &str) -> Vec<String> {
    let mut words = instruction.split(' ');
    let op = words.next().and_then(Op::named);
    let first = words.next().unwrap_or("");
    let cells = words.next().unwrap_or("1");
    let block = |op: Op, cells: &str| if cells == "1" { op.to_string() } else { format!("{op} {cells}") };
    let two = |address: Op, access: Op| vec![format!("{address} {first}"), block(access, cells)];
    match op {
        // Its operand may be generous, but it marks where a function starts.
        Some(Op::Enter) => vec![Op::Enter.to_string()],
        Some(Op::Nop) => Vec::new(),
        Some(Op::Slide | Op::Alloc | Op::Pop) if first == "0" => Vec::new(),
        Some(Op::Loada) => two(Op::Loadc, Op::Load),
        Some(Op::Storea) => two(Op::Loadc, Op::Store),
        Some(Op::Loadr) => two(Op::Loadrc, Op::Load),
        Some(Op::Storer) => two(Op::Loadrc, Op::Store),
        Some(Op::Move) => vec![block(Op::Load, first)],
        _ => vec![instruction.to_owned()],
    }
}
