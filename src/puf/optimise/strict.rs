//! `strict`: finds the arguments and bindings whose values are certainly needed.
//!
//! Every function starts out as strict in all its parameters. Analysing its body can only take some of that back, and
//! then its callers are analysed again, until nothing changes.

use std::collections::{BTreeSet, HashMap, HashSet, VecDeque};

use crate::puf::resolve::Names;
use crate::puf::tree::{Binding, Expr, ExprId, Kind, VarId};

type Needs = HashSet<VarId>;

pub fn find(program: &Expr, names: &Names) -> HashSet<ExprId> {
    let mut analysis = Analysis {
        names,
        bodies: vec![Body::new(program, 0)],
        functions: HashMap::new(),
        bound: HashMap::new(),
        needed: HashSet::new(),
        current: 0,
    };
    program.walk(&mut |e| analysis.declare(e));
    let mut queue: VecDeque<usize> = (0..analysis.bodies.len()).rev().collect();
    let mut is_queued = vec![true; queue.len()];
    while let Some(body) = queue.pop_front() {
        is_queued[body] = false;
        if analysis.analyse(body) {
            let callers = analysis.bodies[body].callers.iter().copied();
            queue.extend(callers.filter(|&caller| !std::mem::replace(&mut is_queued[caller], true)));
        }
    }
    analysis.needed
}

struct Analysis<'a> {
    names: &'a Names,
    /// The program, then its functions.
    bodies: Vec<Body<'a>>,
    functions: HashMap<ExprId, usize>,
    bound: HashMap<VarId, ExprId>,
    needed: HashSet<ExprId>,
    current: usize,
}

struct Body<'a> {
    expr: &'a Expr,
    strict_in: Vec<bool>,
    callers: BTreeSet<usize>,
}

impl<'a> Body<'a> {
    fn new(expr: &'a Expr, parameters: usize) -> Self {
        Self { expr, strict_in: vec![true; parameters], callers: BTreeSet::new() }
    }
}

impl<'a> Analysis<'a> {
    fn declare(&mut self, e: &'a Expr) {
        match &e.kind {
            Kind::Function { parameters, .. } => {
                self.functions.insert(e.id, self.bodies.len());
                self.bodies.push(Body::new(e, parameters.len()));
            }
            Kind::Let { bindings, .. } | Kind::Letrec { bindings, .. } => {
                self.bound.extend(bindings.iter().filter_map(|binding| Some((binding.variable()?, binding.value.id))));
            }
            _ => {}
        }
    }

    /// Returns whether the function turned out less strict than was assumed.
    fn analyse(&mut self, index: usize) -> bool {
        self.current = index;
        let expr = self.bodies[index].expr;
        let (true, Kind::Function { parameters, body }) = (index > 0, &expr.kind) else {
            self.needs(expr);
            return false;
        };
        let needs = self.needs(body);
        let strict_in: Vec<bool> = parameters.iter().map(|parameter| needs.contains(&parameter.variable)).collect();
        std::mem::replace(&mut self.bodies[index].strict_in, strict_in.clone()) != strict_in
    }

    /// The variables that are certainly evaluated when `e` is.
    fn needs(&mut self, e: &Expr) -> Needs {
        match &e.kind {
            Kind::Constant(_) | Kind::Nil | Kind::NoCell(_) | Kind::Function { .. } => Needs::new(),
            Kind::Variable(name) => Needs::from([name.variable]),
            Kind::Unary(_, inner) | Kind::Select(_, inner) => self.needs(inner),
            Kind::Binary(_, left, right) => union(self.needs(left), self.needs(right)),
            Kind::If { condition, then, otherwise } => self.choice(condition, then, otherwise),
            Kind::Case(case) => self.choice(&case.list, &case.if_empty, &case.otherwise),
            Kind::Tuple(_) | Kind::Cons(..) => {
                e.children().into_iter().fold(Needs::new(), |needs, part| self.put_off(needs, part))
            }
            Kind::Application { function, arguments } => self.call(function, arguments),
            Kind::Let { bindings, body } => {
                let needs = self.needs(body);
                bindings.iter().rev().fold(needs, |needs, binding| {
                    let is_needed = binding.variable().is_none_or(|variable| needs.contains(&variable));
                    self.suspended(needs, &binding.value, is_needed)
                })
            }
            Kind::Letrec { bindings, body, .. } => self.letrec(bindings, body),
        }
    }

    fn choice(&mut self, subject: &Expr, one: &Expr, other: &Expr) -> Needs {
        let one = self.needs(one);
        let other = self.needs(other);
        union(self.needs(subject), one.intersection(&other).copied().collect())
    }

    fn call(&mut self, function: &Expr, arguments: &[Expr]) -> Needs {
        let definition =
            if let Kind::Variable(name) = &function.kind { self.bound.get(&name.variable) } else { Some(&function.id) };
        let callee =
            definition.and_then(|definition| self.functions.get(definition)).map(|&index| &mut self.bodies[index]);
        // With too few arguments, the body does not run yet.
        let strict_in =
            callee.filter(|callee| callee.strict_in.len() <= arguments.len()).map_or_else(Vec::new, |callee| {
                callee.callers.insert(self.current);
                callee.strict_in.clone()
            });
        let needs = self.needs(function);
        arguments.iter().enumerate().fold(needs, |needs, (index, argument)| {
            self.suspended(needs, argument, strict_in.get(index) == Some(&true))
        })
    }

    /// Only a binding that no binding refers to can be evaluated at once: it can wait until no dummy is left.
    fn letrec(&mut self, bindings: &[Binding], body: &Expr) -> Needs {
        let referred: Needs = bindings.iter().flat_map(|binding| self.names.free(&binding.value)).collect();
        let needs = self.needs(body);
        bindings.iter().fold(needs, |needs, binding| {
            let is_needed =
                binding.variable().is_some_and(|variable| needs.contains(&variable) && !referred.contains(&variable));
            self.suspended(needs, &binding.value, is_needed)
        })
    }

    /// Decides on an expression that codeC would put into a closure.
    fn suspended(&mut self, needs: Needs, e: &Expr, is_needed: bool) -> Needs {
        if !is_needed {
            return self.put_off(needs, e);
        }
        let inner = self.needs(e);
        self.needed.insert(e.id);
        union(needs, inner)
    }

    /// `e` keeps its closure, though what lies inside it may not.
    fn put_off(&mut self, needs: Needs, e: &Expr) -> Needs {
        self.needs(e);
        self.needed.remove(&e.id);
        needs
    }
}

fn union(one: Needs, other: Needs) -> Needs {
    let (mut larger, smaller) = if one.len() >= other.len() { (one, other) } else { (other, one) };
    larger.extend(smaller);
    larger
}
