//! The syntax tree.

use std::sync::Arc;

use crate::pmachine::instruction::Op;
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: Arc<str>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Program {
    pub name: Option<Name>,
    pub heading: Span,
    pub block: Block,
}

#[derive(Debug)]
pub struct Block {
    pub declarations: Vec<Declaration>,
    pub body: Vec<Statement>,
    pub end: Span,
}

#[derive(Debug)]
pub enum Declaration {
    Constant { name: Name, value: Expr },
    Type { name: Name, definition: TypeExpr },
    Variables(Variables),
    Procedure(Box<Procedure>),
}

/// Variables, or a typed constant.
#[derive(Debug)]
pub struct Variables {
    pub names: Vec<Name>,
    pub of: TypeExpr,
    pub initial: Option<Initial>,
    pub is_constant: bool,
}

#[derive(Debug)]
pub enum Initial {
    Value(Expr),
    Elements(Vec<Initial>, Span),
    Fields(Vec<FieldValue>, Span),
}

#[derive(Debug)]
pub struct FieldValue {
    pub name: Name,
    pub value: Initial,
}

#[derive(Debug)]
pub struct Procedure {
    pub heading: Heading,
    /// `None` for `forward`.
    pub block: Option<Block>,
}

#[derive(Debug)]
pub struct Heading {
    pub name: Name,
    pub is_function: bool,
    /// `None` without brackets.
    pub specs: Option<Vec<Spec>>,
    pub result: Option<TypeExpr>,
    pub span: Span,
}

/// A specification of formal parameters.
#[derive(Debug)]
pub enum Spec {
    Data { mode: Mode, names: Vec<Name>, of: TypeExpr },
    Procedure(Heading),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Value,
    Var,
    Const,
}

#[derive(Debug)]
pub struct TypeExpr {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum TypeKind {
    Named(Name),
    /// `of` is the index type of standard Pascal's `[low..high: integer]`.
    Range {
        low: Box<Expr>,
        high: Box<Expr>,
        of: Option<Name>,
    },
    Enumeration(Vec<Name>),
    Pointer(Name),
    Array {
        indices: Vec<TypeExpr>,
        element: Box<TypeExpr>,
    },
    Record(Vec<Fields>),
}

#[derive(Debug)]
pub struct Fields {
    pub names: Vec<Name>,
    pub of: TypeExpr,
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    Sequence(Vec<Statement>),
    Assignment { target: Expr, value: Expr },
    Call { name: Name, arguments: Vec<Expr> },
    If { condition: Expr, then: Box<Statement>, otherwise: Option<Box<Statement>> },
    While { condition: Expr, body: Box<Statement> },
    Repeat { body: Vec<Statement>, condition: Expr },
    For(Box<For>),
    Case(Box<Case>),
    With { records: Vec<Expr>, body: Box<Statement> },
}

#[derive(Debug)]
pub struct For {
    pub variable: Expr,
    pub from: Expr,
    pub to: Expr,
    pub is_downward: bool,
    pub body: Statement,
}

#[derive(Debug)]
pub struct Case {
    pub selector: Expr,
    pub arms: Vec<Arm>,
    pub otherwise: Option<Vec<Statement>>,
}

#[derive(Debug)]
pub struct Arm {
    pub labels: Vec<CaseLabel>,
    pub body: Statement,
}

#[derive(Debug)]
pub struct CaseLabel {
    pub low: Expr,
    pub high: Option<Expr>,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    /// No two expressions have the same.
    pub span: Span,
    pub height: u32,
}

#[derive(Debug)]
pub enum ExprKind {
    Integer(i64),
    Real(f64),
    Text(Arc<[char]>),
    Nil,
    Name(Name),
    Call {
        name: Name,
        arguments: Vec<Expr>,
    },
    Index {
        array: Box<Expr>,
        indices: Vec<Expr>,
    },
    Field {
        record: Box<Expr>,
        name: Name,
    },
    Dereference(Box<Expr>),
    /// `Op::Neg`, `Op::Not`, or `Op::Add` for a plus sign.
    Unary(Op, Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    /// `value:width:decimals`, in `write`.
    Formatted {
        value: Box<Expr>,
        width: Box<Expr>,
        decimals: Option<Box<Expr>>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator {
    pub symbol: &'static str,
    pub op: Op,
    pub class: Class,
}

/// The operands that an operator takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Arithmetic,
    RealDivision,
    Integer,
    Logical,
    Comparison,
}

impl Expr {
    pub fn new(kind: ExprKind, span: Span) -> Self {
        let highest = |parts: &[Expr]| parts.iter().map(|part| part.height).max().unwrap_or(0);
        let below = match &kind {
            ExprKind::Call { arguments, .. } => highest(arguments),
            ExprKind::Index { array, indices } => array.height.max(highest(indices)),
            ExprKind::Field { record: inner, .. } | ExprKind::Dereference(inner) | ExprKind::Unary(_, inner) => {
                inner.height
            }
            ExprKind::Binary(_, left, right) => left.height.max(right.height),
            ExprKind::Formatted { value, width, decimals } => {
                value.height.max(width.height).max(decimals.as_ref().map_or(0, |last| last.height))
            }
            _ => 0,
        };
        Self { kind, span, height: below + 1 }
    }

    pub fn as_name(&self) -> Option<&Name> {
        if let ExprKind::Name(name) = &self.kind { Some(name) } else { None }
    }
}
