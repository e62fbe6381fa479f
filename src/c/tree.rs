//! The syntax tree of C.

use std::sync::Arc;

use crate::cma::instruction::Op;
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: Arc<str>,
    pub span: Span,
}

/// What a file consists of.
#[derive(Debug)]
pub enum External {
    Declaration(Declaration),
    Function(Function),
}

/// An open term, and the types that its ρ gives to its names.
#[derive(Debug)]
pub struct Term {
    pub types: Vec<TypeName>,
    pub phrase: Phrase,
}

#[derive(Debug)]
pub enum Phrase {
    Value(Expr),
    Address(Expr),
    Statements(Vec<Statement>),
    Definitions(Vec<External>),
}

#[derive(Debug)]
pub struct Function {
    pub specifiers: Specifiers,
    pub declarator: Declarator,
    pub body: Vec<Statement>,
    /// The closing brace.
    pub end: Span,
}

#[derive(Debug)]
pub struct Declaration {
    pub specifiers: Specifiers,
    pub declared: Vec<Declared>,
}

#[derive(Debug)]
pub struct Declared {
    pub declarator: Declarator,
    pub initialiser: Option<Initialiser>,
    pub span: Span,
}

/// What a declaration says before its first declarator.
#[derive(Debug)]
pub struct Specifiers {
    pub storage: Storage,
    pub base: Base,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Automatic,
    Static,
    Extern,
    Typedef,
}

#[derive(Debug)]
pub enum Base {
    Void,
    Int,
    Char,
    Named(Name),
    Struct { tag: Option<Name>, fields: Option<Vec<Declaration>> },
    Enum { tag: Option<Name>, constants: Option<Vec<Enumerator>> },
}

#[derive(Debug)]
pub struct Enumerator {
    pub name: Name,
    pub value: Option<Expr>,
}

#[derive(Debug)]
pub struct Declarator {
    /// A parameter may have none, and a cast has none.
    pub name: Option<Name>,
    /// In the order in which they apply to the base type.
    pub layers: Vec<Layer>,
    pub span: Span,
}

#[derive(Debug)]
pub enum Layer {
    Pointer,
    Array(Option<Expr>),
    Function(Parameters),
}

#[derive(Debug)]
pub struct Parameters {
    pub list: Vec<TypeName>,
    /// The `...` that ends them.
    pub ellipsis: Option<Span>,
}

/// A parameter, or the type of a cast or of `sizeof`.
#[derive(Debug)]
pub struct TypeName {
    pub specifiers: Specifiers,
    pub declarator: Declarator,
    /// That of the highest expression in it.
    pub height: u32,
}

#[derive(Debug)]
pub enum Initialiser {
    Single(Expr),
    List { items: Vec<Item>, span: Span },
}

#[derive(Debug)]
pub struct Item {
    pub designator: Option<Designator>,
    pub value: Initialiser,
}

#[derive(Debug)]
pub enum Designator {
    Field(Name),
    Index(Expr),
}

impl Initialiser {
    pub fn span(&self) -> Span {
        match self {
            Self::Single(value) => value.span,
            Self::List { span, .. } => *span,
        }
    }
}

#[derive(Debug)]
pub struct Statement {
    pub labels: Vec<Label>,
    pub kind: StatementKind,
    /// Without the labels.
    pub span: Span,
}

#[derive(Debug)]
pub enum Label {
    Named(Name),
    Case(Expr),
    Default(Span),
}

#[derive(Debug)]
pub enum StatementKind {
    Empty,
    Declaration(Declaration),
    Expression(Expr),
    Block(Vec<Statement>),
    If { condition: Expr, then: Box<Statement>, otherwise: Option<Box<Statement>> },
    While { condition: Expr, body: Box<Statement> },
    DoWhile { body: Box<Statement>, condition: Expr },
    For(Box<For>),
    Switch { selector: Expr, body: Box<Statement> },
    Break,
    Continue,
    Goto(Name),
    Return(Option<Expr>),
}

#[derive(Debug)]
pub struct For {
    pub start: Statement,
    pub condition: Option<Expr>,
    pub step: Option<Expr>,
    pub body: Statement,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    /// The levels of the tree, which later passes recurse through.
    pub height: u32,
}

#[derive(Debug)]
pub enum ExprKind {
    Integer(i32),
    Character(i32),
    String(Arc<[u8]>),
    Name(Name),
    Prefix(Prefix, Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    Logical(Connective, Box<Expr>, Box<Expr>),
    Conditional {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    Comma(Box<Expr>, Box<Expr>),
    /// `=`, or with an operator `+=` and its like.
    Assignment {
        operator: Option<Operator>,
        target: Box<Expr>,
        value: Box<Expr>,
    },
    /// `++` and `--`.
    Step {
        operator: Operator,
        target: Box<Expr>,
        yields: Yields,
    },
    Call {
        callee: Box<Expr>,
        arguments: Vec<Expr>,
    },
    Index {
        array: Box<Expr>,
        index: Box<Expr>,
    },
    Field {
        record: Box<Expr>,
        name: Name,
    },
    Arrow {
        pointer: Box<Expr>,
        name: Name,
    },
    Cast(Box<TypeName>, Box<Expr>),
    SizeOfType(Box<TypeName>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefix {
    Plus,
    Minus,
    Not,
    Complement,
    Dereference,
    Address,
    SizeOf,
}

/// An operator that is one instruction.
#[derive(Clone, Copy, Debug)]
pub struct Operator {
    pub symbol: &'static str,
    pub op: Op,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
}

/// Which value of its target an update has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Yields {
    Old,
    New,
}

impl Expr {
    pub fn new(kind: ExprKind, span: Span) -> Self {
        use ExprKind::*;
        let below = match &kind {
            Integer(_) | Character(_) | String(_) | Name(_) => 0,
            SizeOfType(named) => named.height,
            Cast(named, operand) => named.height.max(operand.height),
            Prefix(_, only) | Step { target: only, .. } => only.height,
            Field { record: only, .. } | Arrow { pointer: only, .. } => only.height,
            Binary(_, left, right) | Logical(_, left, right) | Comma(left, right) => left.height.max(right.height),
            Assignment { target, value, .. } => target.height.max(value.height),
            Index { array, index } => array.height.max(index.height),
            Conditional { condition, then, otherwise } => condition.height.max(then.height).max(otherwise.height),
            Call { callee, arguments } => arguments.iter().map(|each| each.height).fold(callee.height, u32::max),
        };
        Self { kind, span, height: below + 1 }
    }
}
