//! Statements, with the standard procedures among them.

use std::sync::Arc;

use super::expressions::{Binding, Call, Expr, FunctionCall, LibraryCall, Place, RangeCheck};
use crate::pascal::tree::Direction;
use crate::pmachine::library::Primitive;
use crate::pmachine::types::{Bounds, TypeId};
use crate::source::Span;

/// What `code` translates.
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

pub enum StatementKind {
    Sequence(Vec<Statement>),
    Assignment {
        target: Box<Place>,
        value: Expr,
    },
    /// The assignment of what is no single value.
    Copy {
        target: Box<Place>,
        source: Box<Place>,
    },
    Call(Call),
    /// As in Free Pascal, a function's result may be ignored.
    Discard(Box<FunctionCall>),
    Standard(Box<StandardCall>),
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
    Case(Box<Case>),
    With {
        records: Vec<Place>,
        body: Box<Statement>,
    },
    Labelled(LabelId, Box<Statement>),
    Goto {
        label: LabelId,
        /// The nesting depth of the block that has the label.
        depth: u32,
    },
    /// What one statement of the source does, in several steps.
    Steps(Vec<StatementKind>),
    /// The address of `place` is worked out once, and `body` has it as the next open record.
    Held {
        place: Box<Place>,
        body: Box<StatementKind>,
    },
}

/// Tells the program's labels apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct LabelId(pub usize);

/// A `for` loop.
pub struct For {
    /// From `for` to the final value.
    pub heading: Span,
    pub counter: Binding,
    pub counter_span: Span,
    pub from: Expr,
    pub to: Expr,
    pub direction: Direction,
    /// For the counter's value in the first round, and in each further one.
    pub first_check: Option<RangeCheck>,
    pub step_check: Option<RangeCheck>,
    pub body: Statement,
}

/// A `case` statement.
pub struct Case {
    /// From `case` to the selector.
    pub heading: Span,
    pub selector: Expr,
    /// The host type of the selector and the labels.
    pub of: TypeId,
    /// In the order of their values, which do not overlap.
    pub choices: Vec<Choice>,
    pub arms: Vec<Statement>,
    pub otherwise: Option<Vec<Statement>>,
}

/// A case label, and the index of its arm.
pub struct Choice {
    pub values: Bounds,
    pub arm: usize,
    pub span: Span,
}

/// A call of a standard procedure.
pub enum StandardCall {
    Read(Vec<Input>, LineEnd),
    Write(Vec<Output>, LineEnd),
    New {
        pointer: Place,
        target: TypeId,
    },
    Dispose(Expr),
    Step(Step),
    /// With the function's result, if one is given.
    Exit(Option<Expr>),
    Break,
    Continue,
    Halt,
    /// A procedure that only evaluates its arguments, such as those of `crt`.
    Idle(Vec<Expr>),
    Library(LibraryCall),
}

/// Tells `readln` and `writeln` from `read` and `write`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LineEnd {
    With,
    Without,
}

/// `inc` or `dec`.
pub struct Step {
    pub variable: Place,
    pub direction: Direction,
    pub amount: Option<Expr>,
    pub check: Option<RangeCheck>,
}

/// An argument of `read`.
pub enum Input {
    Value {
        variable: Place,
        /// What reads it, if not `in`.
        reader: Option<Primitive>,
        check: Option<RangeCheck>,
    },
    Assigned(StatementKind),
}

/// An argument of `write`.
pub struct Output {
    pub kind: OutputKind,
    pub width: Option<Expr>,
    pub span: Span,
}

pub enum OutputKind {
    Value(Expr),
    /// A real in fixed-point notation, which always has a width.
    Fixed {
        value: Expr,
        decimals: Expr,
    },
    /// A value of an enumeration with these names.
    Name {
        value: Expr,
        names: Arc<[Arc<str>]>,
    },
    Literal(Arc<[char]>),
    /// An array of characters.
    Text(Place),
    String(Place),
}
