//! The syntax tree: a program as it is written.

use std::sync::Arc;

use crate::pmachine::instruction::Op;
use crate::pmachine::library::Primitive;
use crate::source::{Diagnostic, Span, text};

/// An occurrence of a name, in its own spelling.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: Arc<str>,
    pub span: Span,
}

/// The whole file. Without a `program` line, `heading` is its first word.
#[derive(Debug)]
pub struct Program {
    pub name: Option<Name>,
    pub heading: Span,
    pub units: Vec<Unit>,
    pub block: Block,
}

/// What `uses` can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    System,
    Crt,
    Math,
    SysUtils,
    /// Templates and habit name it, often without using it. It brings no names.
    Idle(&'static str),
}

impl Unit {
    pub fn name(self) -> &'static str {
        match self {
            Self::System => "system",
            Self::Crt => "crt",
            Self::Math => "math",
            Self::SysUtils => "sysutils",
            Self::Idle(name) => name,
        }
    }
}

/// Declarations and a body. `end` is the word that closes it.
#[derive(Debug)]
pub struct Block {
    pub declarations: Vec<Declaration>,
    pub body: Vec<Statement>,
    pub end: Span,
}

/// One item of a section, or one procedure.
#[derive(Debug)]
pub enum Declaration {
    Label(Name),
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

/// The value of a typed constant, or the first value of a variable.
#[derive(Debug)]
pub enum Initial {
    Value(Expr),
    Elements(Vec<Initial>, Span),
    Fields(Vec<FieldValue>, Span),
}

/// `name: value`, in the initial value of a record.
#[derive(Debug)]
pub struct FieldValue {
    pub name: Name,
    pub value: Initial,
}

/// The declaration of a procedure or function.
#[derive(Debug)]
pub struct Procedure {
    pub heading: Heading,
    /// `None` for `forward`.
    pub block: Option<Block>,
}

/// The heading of a declared or a formal procedure.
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
    Data { passing: Passing, names: Vec<Name>, of: TypeExpr },
    Procedure(Heading),
}

/// How a parameter is passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    Value,
    Var,
    Const,
}

/// A type as it is written.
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
    /// `array of element`.
    OpenArray(Box<TypeExpr>),
    Record(FieldList),
    Set(Box<TypeExpr>),
    /// `string[capacity]`.
    BoundedString(Box<Expr>),
    /// Its name is the keyword.
    Procedural(Box<Heading>),
}

/// The fields of a record, or of one of its variants.
#[derive(Debug)]
pub struct FieldList {
    pub fixed: Vec<Fields>,
    pub variant_part: Option<Box<VariantPart>>,
}

/// `case tag: of of variants`.
#[derive(Debug)]
pub struct VariantPart {
    pub tag: Option<Name>,
    pub of: TypeExpr,
    pub variants: Vec<Variant>,
}

/// `labels: (fields)`.
#[derive(Debug)]
pub struct Variant {
    pub labels: Vec<ValueRange>,
    pub fields: FieldList,
}

/// Fields of a record that share their type.
#[derive(Debug)]
pub struct Fields {
    pub names: Vec<Name>,
    pub of: TypeExpr,
}

/// An empty statement is an empty sequence.
#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    Sequence(Vec<Statement>),
    Assignment {
        target: Expr,
        value: Expr,
    },
    /// `target += value` and its kin.
    Update {
        target: Expr,
        operator: Operator,
        value: Expr,
    },
    Call {
        name: Name,
        arguments: Vec<Expr>,
    },
    /// A call of a procedure that is kept in an element, a field or a result.
    Apply {
        procedure: Expr,
        arguments: Vec<Expr>,
    },
    Labelled(Name, Box<Statement>),
    Goto(Name),
    If {
        condition: Expr,
        then: Box<Statement>,
        otherwise: Option<Box<Statement>>,
    },
    While {
        condition: Expr,
        body: Box<Statement>,
    },
    Repeat {
        body: Vec<Statement>,
        condition: Expr,
    },
    For(Box<For>),
    ForIn(Box<ForIn>),
    Case(Box<Case>),
    With {
        records: Vec<Expr>,
        body: Box<Statement>,
    },
}

/// A `for` loop.
#[derive(Debug)]
pub struct For {
    pub variable: Expr,
    pub from: Expr,
    pub to: Expr,
    pub direction: Direction,
    pub body: Statement,
}

/// `for variable in collection`.
#[derive(Debug)]
pub struct ForIn {
    pub variable: Expr,
    pub collection: Expr,
    pub body: Statement,
}

/// Which way `for`, `inc` and `dec` count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
}

/// A `case` statement.
#[derive(Debug)]
pub struct Case {
    pub selector: Expr,
    pub arms: Vec<Arm>,
    pub otherwise: Option<Vec<Statement>>,
}

/// The labels of a `case` that share a statement.
#[derive(Debug)]
pub struct Arm {
    pub labels: Vec<ValueRange>,
    pub body: Statement,
}

/// `low`, or `low..high`.
#[derive(Debug)]
pub struct ValueRange {
    pub low: Expr,
    pub high: Option<Expr>,
}

/// An expression. Brackets around it leave no trace.
#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    /// The levels of its tree, which the nesting limit bounds.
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
    /// A call of a function that is kept in an element, a field or a result.
    Apply {
        function: Box<Expr>,
        arguments: Vec<Expr>,
    },
    /// `@x`.
    Address(Box<Expr>),
    /// A set, or the elements for an open array.
    Brackets(Vec<ValueRange>),
    Unary(Prefix, Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    /// `value:width:decimals`, in `write`.
    Formatted {
        value: Box<Expr>,
        width: Box<Expr>,
        decimals: Option<Box<Expr>>,
    },
}

/// An operator with one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefix {
    Plus,
    Minus,
    Not,
}

/// An operator with two operands, and its instruction where it has one for plain values.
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
    /// `shl` and `shr`.
    Shift(Primitive),
    /// `**`.
    Power,
    /// `in`.
    Membership,
}

impl Name {
    /// An error that quotes the name, and goes on with `predicate`.
    pub fn error(&self, predicate: &str) -> Diagnostic {
        Diagnostic::new(self.span, format!("{} {predicate}", text::quoted(&self.text)))
    }
}

impl ValueRange {
    /// The upper end, which may be the lower one.
    pub fn last(&self) -> &Expr {
        self.high.as_ref().unwrap_or(&self.low)
    }

    fn height(&self) -> u32 {
        self.low.height.max(self.last().height)
    }
}

impl Expr {
    /// Works out the height.
    pub fn new(kind: ExprKind, span: Span) -> Self {
        let highest = |parts: &[Expr]| parts.iter().map(|part| part.height).max().unwrap_or(0);
        let below = match &kind {
            ExprKind::Call { arguments, .. } => highest(arguments),
            ExprKind::Index { array, indices } => array.height.max(highest(indices)),
            ExprKind::Apply { function, arguments } => function.height.max(highest(arguments)),
            ExprKind::Field { record: inner, .. } | ExprKind::Unary(_, inner) => inner.height,
            ExprKind::Dereference(inner) | ExprKind::Address(inner) => inner.height,
            ExprKind::Brackets(ranges) => ranges.iter().map(ValueRange::height).max().unwrap_or(0),
            ExprKind::Binary(_, left, right) => left.height.max(right.height),
            ExprKind::Formatted { value, width, decimals } => {
                value.height.max(width.height).max(decimals.as_ref().map_or(0, |last| last.height))
            }
            _ => 0,
        };
        Self { kind, span, height: below + 1 }
    }

    /// `a` for `a[i].f`.
    pub fn whole(&self) -> &Self {
        let mut part = self;
        while let ExprKind::Index { array: inner, .. } | ExprKind::Field { record: inner, .. } = &part.kind {
            part = inner;
        }
        part
    }

    /// The name, if that is all of it.
    pub fn as_name(&self) -> Option<&Name> {
        if let ExprKind::Name(name) = &self.kind { Some(name) } else { None }
    }
}

/// An open term, with a declaration for each entry of its ρ.
pub struct Term {
    pub declarations: Vec<Declaration>,
    pub phrase: Phrase,
}

/// What code, codeR or codeL is asked to translate.
pub enum Phrase {
    Statements(Vec<Statement>),
    Value(Expr),
    Address(Expr),
}
