//! The syntax tree. The parser builds it, and name resolution fills in the numbers.

use std::ops::Range;
use std::sync::Arc;

use crate::mama::instruction::Op;
use crate::source::Span;

/// Expressions are numbered in the order in which they start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ExprId(pub u32);

/// Each binding occurrence of a name is its own variable, so shadowing needs no further thought.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VarId(pub u32);

#[derive(Debug)]
pub struct Expr {
    pub kind: Kind,
    pub span: Span,
    pub height: u32,
    /// The variable whose whole right-hand side this is.
    pub bound_to: Option<Arc<str>>,
    pub id: ExprId,
    /// Its part of the program's list of applied occurrences.
    pub uses: Range<u32>,
}

#[derive(Debug)]
pub enum Kind {
    Constant(i64),
    Variable(Name),
    Unary(Op, Box<Expr>),
    Binary(Op, Box<Expr>, Box<Expr>),
    If {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    Function {
        parameters: Vec<Name>,
        body: Box<Expr>,
    },
    Application {
        function: Box<Expr>,
        arguments: Vec<Expr>,
    },
    Let {
        bindings: Vec<Binding>,
        body: Box<Expr>,
    },
    /// `is_program` if it stands for a file of definitions.
    Letrec {
        bindings: Vec<Binding>,
        body: Box<Expr>,
        is_program: bool,
    },
    Tuple(Vec<Expr>),
    Select(u32, Box<Expr>),
    Nil,
    Cons(Box<Expr>, Box<Expr>),
    Case(Box<Case>),
    /// The fault of the function with this name, `head` or `tail`, on the empty list.
    NoCell(&'static str),
}

#[derive(Debug)]
pub struct Case {
    pub list: Expr,
    pub if_empty: Expr,
    pub head: Name,
    pub tail: Name,
    pub otherwise: Expr,
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: Arc<str>,
    pub span: Span,
    pub variable: VarId,
}

#[derive(Debug)]
pub struct Binding {
    /// One name, unless `is_tuple`. A `letrec` binds no tuples.
    pub names: Vec<Name>,
    pub is_tuple: bool,
    pub value: Expr,
    pub span: Span,
}

impl Binding {
    pub fn variable(&self) -> Option<VarId> {
        self.names.first().filter(|_| !self.is_tuple).map(|name| name.variable)
    }
}

impl Expr {
    pub fn new(kind: Kind, span: Span) -> Self {
        let mut expr = Self { kind, span, height: 0, bound_to: None, id: ExprId::default(), uses: 0..0 };
        expr.height = expr.children().iter().map(|child| child.height + 1).max().unwrap_or(0);
        expr
    }

    /// In the order of the text.
    pub fn children(&self) -> Vec<&Expr> {
        match &self.kind {
            Kind::Constant(_) | Kind::Variable(_) | Kind::Nil | Kind::NoCell(_) => Vec::new(),
            Kind::Unary(_, inner) | Kind::Select(_, inner) | Kind::Function { body: inner, .. } => vec![inner],
            Kind::Binary(_, left, right) | Kind::Cons(left, right) => vec![left, right],
            Kind::If { condition, then, otherwise } => vec![condition, then, otherwise],
            Kind::Application { function, arguments } => [&**function].into_iter().chain(arguments).collect(),
            Kind::Let { bindings, body } | Kind::Letrec { bindings, body, .. } => {
                bindings.iter().map(|binding| &binding.value).chain([&**body]).collect()
            }
            Kind::Tuple(items) => items.iter().collect(),
            Kind::Case(case) => vec![&case.list, &case.if_empty, &case.otherwise],
        }
    }

    /// Calls `visit` on this expression and on all inside it, outer ones first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        self.children().into_iter().for_each(|child| child.walk(visit));
    }

    pub fn is_function(&self) -> bool {
        matches!(self.kind, Kind::Function { .. })
    }

    /// The case of a scheme that it falls under.
    pub fn rule(&self) -> &'static str {
        match self.kind {
            Kind::Constant(_) => "constant",
            Kind::Variable(_) => "variable",
            Kind::Unary(..) | Kind::Binary(..) => "operator",
            Kind::If { .. } => "if",
            Kind::Function { .. } => "function",
            Kind::Application { .. } => "application",
            Kind::Let { .. } => "let",
            Kind::Letrec { .. } => "letrec",
            Kind::Tuple(_) => "tuple",
            Kind::Select(..) => "selection",
            Kind::Nil => "empty list",
            Kind::Cons(..) => "list cell",
            Kind::Case(_) => "case",
            Kind::NoCell(_) => "missing list cell",
        }
    }
}
