//! Binds each use of a name to its variable, and answers which variables are free in an expression.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::predefined;
use super::tree::{Expr, ExprId, Kind, Name, VarId};
use crate::source::{Diagnostic, text};

const BLOCK: usize = 256;

#[derive(Default)]
pub struct Names {
    variables: Vec<Variable>,
    /// Every applied occurrence, in the order of the text.
    uses: Vec<Use>,
    /// The least `since` in each block of `uses`, so that nested closures do not cost quadratic time.
    blocks: Vec<ExprId>,
}

struct Variable {
    name: Arc<str>,
    binder: ExprId,
    /// Its binder, or its latest use so far.
    last_seen: ExprId,
}

struct Use {
    variable: VarId,
    /// Where the variable was bound or last used. In an expression that starts later, this is its first free occurrence.
    since: ExprId,
}

impl Names {
    /// In order of first occurrence.
    pub fn free(&self, expr: &Expr) -> Vec<VarId> {
        let mut free = Vec::new();
        let mut at = expr.uses.start as usize;
        let end = expr.uses.end as usize;
        while at < end {
            let block_end = (at / BLOCK + 1) * BLOCK;
            if self.blocks[at / BLOCK] < expr.id {
                let uses = &self.uses[at..block_end.min(end)];
                free.extend(
                    uses.iter().filter(|occurrence| occurrence.since < expr.id).map(|occurrence| occurrence.variable),
                );
            }
            at = block_end;
        }
        free
    }

    pub fn name(&self, variable: VarId) -> &Arc<str> {
        &self.variables[variable.0 as usize].name
    }

    /// The expression that binds it.
    pub fn binder(&self, variable: VarId) -> ExprId {
        self.variables[variable.0 as usize].binder
    }
}

/// The `free` names of an open term become the first variables, in their order.
pub fn resolve(program: &mut Expr, free: impl Iterator<Item = Arc<str>>) -> Result<Names, Diagnostic> {
    let mut resolver = Resolver { next_id: 1, ..Resolver::default() };
    free.for_each(|name| _ = resolver.declare(name, ExprId(0)));
    resolver.visit(program)?;
    let mut names = resolver.names;
    names.blocks =
        names.uses.chunks(BLOCK).filter_map(|block| block.iter().map(|occurrence| occurrence.since).min()).collect();
    Ok(names)
}

#[derive(Default)]
struct Resolver {
    names: Names,
    next_id: u32,
    /// For each name, the variables that it has meant, innermost last.
    visible: HashMap<Arc<str>, Vec<VarId>>,
    bound: Vec<Arc<str>>,
    /// The names of the `let` bindings whose right-hand sides are being visited.
    being_defined: Vec<Arc<str>>,
}

impl Resolver {
    fn visit(&mut self, expr: &mut Expr) -> Result<(), Diagnostic> {
        let id = ExprId(self.next_id);
        let first_use = self.names.uses.len() as u32;
        let outer = self.bound.len();
        self.next_id += 1;
        predefined::expand(expr, |name| self.meaning(name).is_some());
        match &mut expr.kind {
            Kind::Constant(_) | Kind::Nil | Kind::NoCell(_) => {}
            Kind::Variable(name) => self.look_up(name, id)?,
            Kind::Unary(_, inner) | Kind::Select(_, inner) => self.visit(inner)?,
            Kind::Binary(_, left, right) | Kind::Cons(left, right) => {
                [left, right].into_iter().try_for_each(|side| self.visit(side))?
            }
            Kind::If { condition, then, otherwise } => {
                [condition, then, otherwise].into_iter().try_for_each(|part| self.visit(part))?
            }
            Kind::Tuple(items) => items.iter_mut().try_for_each(|item| self.visit(item))?,
            Kind::Application { function, arguments } => {
                [&mut **function].into_iter().chain(arguments).try_for_each(|part| self.visit(part))?;
            }
            Kind::Function { parameters, body } => {
                self.bind(parameters.iter_mut(), id)?;
                self.visit(body)?;
            }
            Kind::Let { bindings, body } => {
                for binding in bindings {
                    let enclosing = self.being_defined.len();
                    self.being_defined.extend(binding.names.iter().map(|name| name.text.clone()));
                    self.visit(&mut binding.value)?;
                    self.being_defined.truncate(enclosing);
                    self.bind(binding.names.iter_mut(), id)?;
                }
                self.visit(body)?;
            }
            Kind::Letrec { bindings, body, .. } => {
                self.bind(bindings.iter_mut().flat_map(|binding| &mut binding.names), id)?;
                bindings.iter_mut().try_for_each(|binding| self.visit(&mut binding.value))?;
                self.visit(body)?;
            }
            Kind::Case(case) => {
                self.visit(&mut case.list)?;
                self.visit(&mut case.if_empty)?;
                self.bind([&mut case.head, &mut case.tail].into_iter(), id)?;
                self.visit(&mut case.otherwise)?;
            }
        }
        for name in self.bound.drain(outer..) {
            self.visible.get_mut(&name).and_then(Vec::pop);
        }
        expr.id = id;
        expr.uses = first_use..self.names.uses.len() as u32;
        Ok(())
    }

    /// Binds names that come into scope together.
    fn bind<'a>(&mut self, names: impl Iterator<Item = &'a mut Name>, binder: ExprId) -> Result<(), Diagnostic> {
        let mut seen = HashSet::new();
        for name in names {
            if &*name.text != "_" && !seen.insert(name.text.clone()) {
                return Err(Diagnostic::new(name.span, format!("{} is defined twice", text::quoted(&name.text))));
            }
            name.variable = self.declare(name.text.clone(), binder);
        }
        Ok(())
    }

    fn declare(&mut self, name: Arc<str>, binder: ExprId) -> VarId {
        let variable = VarId(self.names.variables.len() as u32);
        self.names.variables.push(Variable { name: name.clone(), binder, last_seen: binder });
        self.visible.entry(name.clone()).or_default().push(variable);
        self.bound.push(name);
        variable
    }

    fn meaning(&self, name: &str) -> Option<VarId> {
        self.visible.get(name)?.last().copied()
    }

    fn hint_for_unbound(&self, name: &Arc<str>) -> String {
        if self.being_defined.contains(name) {
            return "a `let` cannot refer to itself; use `letrec`".to_owned();
        }
        let known = self.bound.iter().map(|bound| &**bound).chain(predefined::NAMES);
        let suggestion = text::suggestion(name, known);
        // Slides set `f 1` so tightly that it is pasted as `f1`.
        let stem = name.trim_end_matches(|last: char| last.is_ascii_digit());
        if self.meaning(stem).is_some() {
            let spaced =
                format!("a space may be missing: {}", text::quoted(&format!("{stem} {}", &name[stem.len()..])));
            return suggestion.map_or(spaced.clone(), |question| format!("{spaced}; or {question}"));
        }
        suggestion.unwrap_or_else(|| "a program has no free variables: bind it with `let`, `letrec` or `fn`".to_owned())
    }

    fn look_up(&mut self, name: &mut Name, at: ExprId) -> Result<(), Diagnostic> {
        let Some(variable) = self.meaning(&name.text) else {
            let message = format!("{} is not bound here", text::quoted(&name.text));
            return Err(Diagnostic::new(name.span, message).note(self.hint_for_unbound(&name.text)));
        };
        name.variable = variable;
        let since = std::mem::replace(&mut self.names.variables[variable.0 as usize].last_seen, at);
        self.names.uses.push(Use { variable, since });
        Ok(())
    }
}
