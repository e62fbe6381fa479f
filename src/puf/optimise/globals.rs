//! `globals`: the variables of the outermost `let`s and `letrec`s never move, so their addresses are known.

use std::collections::HashSet;

use crate::mama::Address;
use crate::puf::tree::{Expr, ExprId, Kind};

#[derive(Default)]
pub struct Globals {
    binders: HashSet<ExprId>,
    /// The cells that lie under the result at `halt`.
    pub cells: i32,
}

pub fn find(program: &Expr) -> Globals {
    let binders = std::iter::successors(Some(program), |e| body_of(e)).filter(|e| body_of(e).is_some());
    Globals { binders: binders.map(|e| e.id).collect(), cells: 0 }
}

fn body_of(e: &Expr) -> Option<&Expr> {
    if let Kind::Let { body, .. } | Kind::Letrec { body, .. } = &e.kind { Some(body) } else { None }
}

impl Globals {
    /// The address of a variable that `binder` puts at (L, position).
    pub fn address(&self, binder: &Expr, position: i32) -> Address {
        if self.binders.contains(&binder.id) {
            Address::Absolute(position as u32 - 1)
        } else {
            Address::Local(position)
        }
    }

    /// Whether the `n` cells of `binder` stay for good. Closures inside the result may still need them after `halt`.
    pub fn stay(&mut self, binder: &Expr, n: i32) -> bool {
        let is_global = self.binders.contains(&binder.id);
        self.cells += if is_global { n } else { 0 };
        is_global
    }
}
