//! The optimisations. Each is a pass or a small decision of its own, and the schemes only ask for the outcome.

mod closures;
mod globals;
mod last_call;
pub mod layout;
mod share;
mod strict;

use std::collections::{HashMap, HashSet};

use super::environment::Env;
use super::resolve::Names;
use super::schemes::Compiler;
use super::tree::{Binding, Expr, ExprId, Kind};
use super::{Options, Strategy};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Optimisation {
    Closures,
    Strict,
    Globals,
    Share,
    LastCall,
    Layout,
}

impl Optimisation {
    pub const ALL: [Self; 6] = [Self::Closures, Self::Strict, Self::Globals, Self::Share, Self::LastCall, Self::Layout];

    pub fn name(self) -> &'static str {
        match self {
            Self::Closures => "closures",
            Self::Strict => "strict",
            Self::Globals => "globals",
            Self::Share => "share",
            Self::LastCall => "last-call",
            Self::Layout => "layout",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|optimisation| optimisation.name() == name)
    }

    pub fn effect(self) -> &'static str {
        match self {
            Self::Closures => "no closure for a constant, variable, function, tuple or list cell",
            Self::Strict => "no closure where the value is certainly needed",
            Self::Globals => "top-level variables get absolute addresses",
            Self::Share => "closures and functions reuse a global vector",
            Self::LastCall => "a call in tail position reuses the frame",
            Self::Layout => "bodies move behind halt, with no jumps over them",
        }
    }
}

/// What the analyses found. An optimisation that is off has found nothing.
#[derive(Default)]
pub struct Decisions {
    cheap: closures::Cheap,
    needed: HashSet<ExprId>,
    pub globals: globals::Globals,
    /// Each call in tail position, with the number of parameters of the function around it.
    pub last_calls: HashMap<ExprId, i32>,
}

impl Decisions {
    pub fn new(program: &Expr, names: &Names, options: &Options) -> Self {
        let is_lazy = options.strategy == Strategy::ByNeed;
        let mut decisions = Self::default();
        if is_lazy && options.has(Optimisation::Closures) {
            decisions.cheap = closures::find(program);
        }
        if is_lazy && options.has(Optimisation::Strict) {
            decisions.needed = strict::find(program, names);
        }
        if options.has(Optimisation::Globals) {
            decisions.globals = globals::find(program);
        }
        if options.has(Optimisation::LastCall) {
            decisions.last_calls = last_call::find(program);
        }
        decisions
    }

    /// The optimisation that spares `e` its closure, if one does.
    pub fn shortcut(&self, e: &Expr) -> Option<Optimisation> {
        let cheap = self.cheap.contains(e).then_some(Optimisation::Closures);
        cheap.or_else(|| self.needed.contains(&e.id).then_some(Optimisation::Strict))
    }

    /// Copies of other bindings wait for those, and what is evaluated at once waits for all the rest.
    pub fn letrec_order(&self, bindings: &[Binding]) -> Vec<usize> {
        let mut order: Vec<usize> = (0..bindings.len()).collect();
        order.sort_by_key(|&index| {
            let value = &bindings[index].value;
            (self.shortcut(value) == Some(Optimisation::Strict), self.cheap.copies_before(value))
        });
        order
    }
}

impl Compiler<'_> {
    /// codeC without a closure: codeV, or just getvar.
    pub fn without_closure(&mut self, reason: Optimisation, e: &Expr, env: Env, sd: i32) {
        let first = self.out.address();
        match &e.kind {
            Kind::Variable(name) if reason == Optimisation::Closures => self.getvar(name.variable, env, sd),
            _ => self.code_v(e, env, sd),
        }
        self.out.credit(first, reason.name());
    }
}
