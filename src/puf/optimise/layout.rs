//! `layout`: a pass over finished code that untangles the lecture's "spaghetti".

use super::Optimisation;
use crate::machine::assembler::Assembly;
use crate::mama::instruction::{Instruction, Op};

pub fn move_bodies_behind_halt(assembly: &mut Assembly<Instruction>) {
    let Assembly { code, lines, routines, .. } = assembly;
    let is_jump_over_body = |address: usize| address > 0 && matches!(code[address - 1].op, Op::Mkclos | Op::Mkfunval);
    let mut order: Vec<usize> = (0..code.len()).filter(|&address| !is_jump_over_body(address)).collect();
    order.sort_by_key(|&address| lines[address].routine);

    let mut moved_to = vec![0; code.len()];
    for (new, &old) in order.iter().enumerate() {
        moved_to[old] = new;
    }
    *code = order.iter().map(|&old| code[old]).collect();
    *lines = order.iter().map(|&old| std::mem::take(&mut lines[old])).collect();
    for (line, instruction) in lines.iter_mut().zip(code) {
        line.target = line.target.map(|old| moved_to[old]);
        if matches!(instruction.op, Op::Mkclos | Op::Mkfunval) {
            line.optimisation.get_or_insert(Optimisation::Layout.name());
        }
    }
    for routine in routines {
        routine.entry = moved_to[routine.entry];
    }
}
