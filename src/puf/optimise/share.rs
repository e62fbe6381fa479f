//! `share`: a global vector that holds all the free variables of a closure will do, even if it holds more.

use std::collections::HashSet;

use super::Optimisation;
use crate::mama::instruction::Op;
use crate::puf::Strategy;
use crate::puf::environment::{Env, Kept, VectorId};
use crate::puf::schemes::Compiler;
use crate::puf::tree::{Expr, Kind, VarId};

impl Compiler<'_> {
    /// Pushes a vector that exists already, if one holds all of `free`.
    pub fn reuse_vector(&mut self, free: &[VarId], env: Env, sd: i32) -> Option<VectorId> {
        let Reusable { vector, position } = self.reusable(free, env)?;
        let address = self.out.address();
        self.emit(sd, position.map_or(Op::Copyglob.bare(), |position| Op::Pushloc.with((sd - position).into())));
        self.out.credit(address, Optimisation::Share.name());
        Some(vector)
    }

    /// Pushes one vector for the `parts` of `whole`, if two or more of them would each build their own.
    /// Returns the number of cells that it pushed.
    pub fn keep_vector<'e>(
        &mut self,
        whole: &Expr,
        parts: impl Iterator<Item = &'e Expr>,
        env: &mut Env,
        sd: i32,
    ) -> i32 {
        if !self.options.has(Optimisation::Share) {
            return 0;
        }
        // The variables of a `let` do not exist yet, while those of a `letrec` have their dummies.
        let exists =
            |variable: &VarId| matches!(whole.kind, Kind::Letrec { .. }) || self.names.binder(*variable) != whole.id;
        let vectors = parts.filter(|part| self.needs_vector(part)).map(|part| self.captured(part));
        let wanted: Vec<_> = vectors
            .filter(|free| !free.is_empty() && free.iter().all(exists) && self.reusable(free, *env).is_none())
            .collect();
        if wanted.len() < 2 {
            return 0;
        }
        let mut seen = HashSet::new();
        let variables: Vec<VarId> = wanted.into_iter().flatten().filter(|&variable| seen.insert(variable)).collect();
        env.kept = Some(Kept { vector: self.global_vector(&variables, *env, sd), position: sd + 1 });
        self.out.credit(self.out.address() - 1, Optimisation::Share.name());
        1
    }

    fn needs_vector(&self, e: &Expr) -> bool {
        e.is_function() || (self.options.strategy == Strategy::ByNeed && self.decisions.shortcut(e).is_none())
    }

    fn reusable(&self, free: &[VarId], env: Env) -> Option<Reusable> {
        let current = env.globals.map(|vector| Reusable { vector, position: None });
        let kept = env.kept.map(|kept| Reusable { vector: kept.vector, position: Some(kept.position) });
        // Code without free variables gets an empty vector, which keeps nothing alive.
        let is_wanted = self.options.has(Optimisation::Share) && !free.is_empty();
        [current, kept]
            .into_iter()
            .flatten()
            .find(|reusable| is_wanted && self.environments.holds_all(reusable.vector, free))
    }
}

struct Reusable {
    vector: VectorId,
    /// Its place on the stack. Without one, it is the current global vector.
    position: Option<i32>,
}
