//! Where the functions start, and what each expects of its callers. A function reaches to the start of the next.

use std::collections::BTreeMap;

use crate::cma::instruction::{Instruction, LINK_CELLS, Op};

pub struct Function {
    /// The cells below its links that it uses.
    pub below: i64,
    /// The instruction that uses the lowest of them.
    pub lowest_use: usize,
    /// The highest cell above FP that it uses.
    pub above: i64,
    /// Its first `return`.
    pub exit: Option<usize>,
}

/// A function is what `loadc` names, or what starts with `enter` where no instruction leads.
pub fn find(code: &[Instruction]) -> BTreeMap<usize, Function> {
    if code.iter().all(|instruction| instruction.op != Op::Call && instruction.op != Op::Return) {
        return BTreeMap::new();
    }
    let named = code.iter().filter(|instruction| instruction.op == Op::Loadc).filter_map(Instruction::target);
    let is_apart =
        |address: &usize| code[*address].op == Op::Enter && matches!(code[address - 1].op, Op::Return | Op::Halt);
    let mut entries: Vec<usize> = named.chain((1..code.len()).filter(is_apart)).collect();
    entries.retain(|entry| (1..code.len()).contains(entry));
    entries.push(code.len());
    entries.sort_unstable();
    entries.dedup();
    entries.windows(2).map(|pair| (pair[0], survey(code, pair[0]..pair[1]))).collect()
}

fn survey(code: &[Instruction], body: std::ops::Range<usize>) -> Function {
    let mut function = Function { below: 0, lowest_use: body.start, above: 0, exit: None };
    for address in body {
        let Instruction { op, q, m, .. } = code[address];
        if op == Op::Return {
            function.exit.get_or_insert(address);
        } else if matches!(op, Op::Loadr | Op::Storer | Op::Loadrc) {
            let below = 1 - i64::from(LINK_CELLS) - i64::from(q);
            if below > function.below {
                function.below = below;
                function.lowest_use = address;
            }
            function.above = function.above.max(i64::from(q) + i64::from(m) - 1);
        }
    }
    function
}
