//! `closures`: a value, or a variable, is cheaper to build than a closure for it.
//!
//! In a `letrec`, the variable case needs care, because `rewrite` copies an object. Copying a dummy is the lecture's
//! crash, and copying a closure would evaluate it twice. So `a = b` loses its closure only if `b` leads to a value, and
//! is then bound after `b`.

use std::collections::{HashMap, HashSet};

use crate::puf::tree::{Expr, ExprId, Kind, VarId};

#[derive(Default)]
pub struct Cheap {
    expressions: HashSet<ExprId>,
    /// For a `letrec`'s right-hand sides that are variables: how many copies lie between them and the value.
    copies: HashMap<ExprId, u32>,
}

impl Cheap {
    pub fn contains(&self, e: &Expr) -> bool {
        self.expressions.contains(&e.id)
    }

    pub fn copies_before(&self, e: &Expr) -> u32 {
        self.copies.get(&e.id).copied().unwrap_or(0)
    }
}

fn is_value(e: &Expr) -> bool {
    matches!(e.kind, Kind::Constant(_) | Kind::Function { .. } | Kind::Tuple(_) | Kind::Nil | Kind::Cons(..))
}

pub fn find(program: &Expr) -> Cheap {
    let mut cheap = Cheap::default();
    let mut aliases: HashMap<VarId, Vec<(VarId, ExprId)>> = HashMap::new();
    let mut values = Vec::new();
    let mut rewritten = Vec::new();
    program.walk(&mut |e| {
        if is_value(e) || matches!(e.kind, Kind::Variable(_)) {
            cheap.expressions.insert(e.id);
        }
        let (Kind::Let { bindings, .. } | Kind::Letrec { bindings, .. }) = &e.kind else { return };
        for (variable, value) in bindings.iter().filter_map(|binding| Some((binding.variable()?, &binding.value))) {
            if let Kind::Variable(target) = &value.kind {
                aliases.entry(target.variable).or_default().push((variable, value.id));
                rewritten.extend(matches!(e.kind, Kind::Letrec { .. }).then_some(value.id));
            } else if is_value(value) {
                values.push((variable, 0));
            }
        }
    });
    while let Some((target, copies)) = values.pop() {
        for (alias, value) in aliases.remove(&target).unwrap_or_default() {
            cheap.copies.insert(value, copies + 1);
            values.push((alias, copies + 1));
        }
    }
    for alias in rewritten.into_iter().filter(|alias| !cheap.copies.contains_key(alias)) {
        cheap.expressions.remove(&alias);
    }
    cheap
}
