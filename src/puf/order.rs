//! The order in which a file's definitions are bound by value.

use std::collections::HashMap;

use super::resolve::Names;
use super::tree::{Binding, VarId};

pub fn positions(bindings: &[Binding]) -> HashMap<VarId, usize> {
    bindings.iter().enumerate().filter_map(|(index, binding)| Some((binding.variable()?, index))).collect()
}

/// Functions first, then each other definition behind all that it can reach.
pub fn by_dependency(bindings: &[Binding], names: &Names) -> Vec<usize> {
    enum Visit {
        Enter(usize),
        Leave(usize),
    }
    let positions = positions(bindings);
    let is_function = |index: &usize| bindings[*index].value.is_function();
    let mut order: Vec<usize> = (0..bindings.len()).filter(is_function).collect();
    let mut entered = vec![false; bindings.len()];
    let mut pending: Vec<Visit> =
        (0..bindings.len()).rev().filter(|index| !is_function(index)).map(Visit::Enter).collect();
    while let Some(visit) = pending.pop() {
        match visit {
            Visit::Enter(index) if !std::mem::replace(&mut entered[index], true) => {
                pending.push(Visit::Leave(index));
                let needed = names.free(&bindings[index].value).into_iter().rev();
                pending
                    .extend(needed.filter_map(|variable| positions.get(&variable)).map(|&index| Visit::Enter(index)));
            }
            Visit::Leave(index) if !is_function(&index) => order.push(index),
            _ => {}
        }
    }
    order
}
