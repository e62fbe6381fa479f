//! The program once it is checked: every name is an address, every conversion is written out, and every expression
//! has its type. The schemes need nothing else.

use std::sync::Arc;

use super::tree::{Connective, Name, Yields};
use crate::cma::instruction::Op;
use crate::cma::symbols::{Address, FramePlan, Symbols};
use crate::cma::types::TypeId;
use crate::machine::scopes::ScopeId;
use crate::source::Span;

pub struct Program {
    /// k: the cells of the globals, which start at address 1.
    pub k: i64,
    /// What the globals hold at the start, where that is not zero.
    pub initialisations: Vec<Initialisation>,
    pub functions: Vec<Function>,
    /// The index of `main` among them.
    pub main: usize,
    pub symbols: Symbols,
}

/// An open term.
pub struct Term {
    pub phrase: Phrase,
    /// The functions that its ρ names, and that have no code.
    pub assumed: Vec<Assumed>,
    pub symbols: Symbols,
}

pub struct Assumed {
    pub id: FunctionId,
    pub label: String,
}

pub enum Phrase {
    Value(Expr),
    Address(Place),
    Statements(Vec<Statement>),
    Functions(Vec<Function>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FunctionId(pub usize);

/// A place in a function's body that `goto` or `switch` jumps to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mark(pub usize);

pub struct Function {
    pub id: FunctionId,
    pub name: Name,
    pub heading: Span,
    /// m: the cells of the parameters.
    pub m: i64,
    pub frame: FramePlan,
    /// ρ before the body and at its end.
    pub first_scope: ScopeId,
    pub last_scope: ScopeId,
    pub body: Vec<Statement>,
    pub end: Span,
}

pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
    pub scope: ScopeId,
}

pub enum StatementKind {
    Expression(Expr),
    Initialisation(Initialisation),
    Sequence(Vec<Statement>),
    If { condition: Expr, then: Box<Statement>, otherwise: Option<Box<Statement>> },
    While { condition: Expr, body: Box<Statement> },
    DoWhile { body: Box<Statement>, condition: Expr },
    For(Box<For>),
    Switch(Box<Switch>),
    Mark(Mark),
    Goto(Mark),
    Break,
    Continue,
    Return(Option<Expr>),
}

pub struct For {
    pub start: Statement,
    pub condition: Option<Expr>,
    pub step: Option<Expr>,
    pub body: Statement,
}

pub struct Switch {
    pub selector: Expr,
    /// By rising value.
    pub cases: Vec<Case>,
    pub default: Option<Mark>,
    pub body: Statement,
}

#[derive(Clone, Copy)]
pub struct Case {
    pub value: i32,
    pub mark: Mark,
}

pub struct Initialisation {
    pub name: Arc<str>,
    pub address: Address,
    pub of: TypeId,
    /// The cells to set to zero first, because the parts leave some out.
    pub cleared: Option<i64>,
    pub parts: Vec<Part>,
    pub span: Span,
}

/// A value for the cells from `offset` on.
pub struct Part {
    pub offset: i64,
    pub value: PartValue,
}

pub enum PartValue {
    Single(Expr),
    Characters(Vec<u8>),
}

/// Something with an R-value. Its type is never an array's or a function's.
pub struct Expr {
    pub kind: ExprKind,
    pub of: TypeId,
    pub span: Span,
}

pub enum ExprKind {
    Constant(i32),
    Content(Box<Place>),
    /// `&e`, or an array that stands for its first element's address.
    Address(Box<Place>),
    Function(FunctionId),
    Unary(Op, Box<Expr>),
    Binary(Op, Box<Expr>, Box<Expr>),
    /// A pointer plus or minus `index` elements of `size` cells.
    Offset {
        op: Op,
        pointer: Box<Expr>,
        index: Box<Expr>,
        size: i64,
    },
    /// The elements of `size` cells between two pointers.
    Distance {
        left: Box<Expr>,
        right: Box<Expr>,
        size: i64,
    },
    Logical(Connective, Box<Expr>, Box<Expr>),
    Conditional {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    Comma(Box<Expr>, Box<Expr>),
    Assignment {
        target: Box<Place>,
        value: Box<Expr>,
    },
    Update(Box<Update>),
    /// An integer that has to fit a `char`.
    Narrowed(Box<Expr>),
    Call {
        callee: Box<Expr>,
        arguments: Vec<Expr>,
    },
    Malloc {
        size: Box<Expr>,
        element: Option<TypeId>,
    },
    Free(Box<Expr>),
    Putchar(Box<Expr>),
    Printf {
        format: Format,
        arguments: Vec<Expr>,
    },
}

pub enum Format {
    /// It takes this many of the arguments.
    Literal {
        text: Arc<[u8]>,
        takes: usize,
    },
    Computed(Box<Expr>),
}

/// `e1 op= e2`, `++e1` and their like.
pub struct Update {
    pub target: Place,
    pub op: Op,
    /// `None` for the 1 of `++` and `--`.
    pub operand: Option<Operand>,
    /// For a pointer, the size of what it points to.
    pub scale: Option<i64>,
    /// The local cell that keeps the target's address, if working it out twice could give two.
    pub address_cell: Option<i64>,
    pub yields: Yields,
}

pub struct Operand {
    pub value: Expr,
    pub order: Order,
}

/// When an update evaluates its operand. A function that it calls may change the target, and must do so first.
#[derive(Clone, Copy)]
pub enum Order {
    AfterTarget,
    /// The operator takes its operands either way round.
    BeforeTarget,
    /// Before the target, into this local cell.
    Kept(i64),
}

/// Something with an L-value.
pub struct Place {
    pub kind: PlaceKind,
    pub of: TypeId,
    pub span: Span,
}

pub enum PlaceKind {
    Variable(Address),
    Element {
        array: Expr,
        index: Expr,
    },
    Field {
        record: Box<Place>,
        offset: i64,
    },
    Arrow {
        pointer: Expr,
        offset: i64,
    },
    Target(Expr),
    /// A struct that has no address, such as a function's result, and is put into these local cells to get one.
    Kept {
        value: Expr,
        cell: i64,
    },
}

impl Expr {
    /// Whether evaluating it changes nothing.
    pub fn is_pure(&self) -> bool {
        self.all(&|_| true)
    }

    /// Whether its value is known before the program starts: it reads no cell and changes none.
    pub fn is_static(&self) -> bool {
        self.all(&|part| match &part.kind {
            ExprKind::Content(_) => false,
            ExprKind::Address(place) => !matches!(place.root().kind, PlaceKind::Variable(Address::Local(_))),
            _ => true,
        })
    }

    /// Whether it is pure, and `holds` for it and all its parts.
    fn all(&self, holds: &dyn Fn(&Expr) -> bool) -> bool {
        use ExprKind::*;
        let in_parts = match &self.kind {
            Constant(_) | Function(_) => true,
            Content(place) | Address(place) => place.all(holds),
            Unary(_, only) | Narrowed(only) => only.all(holds),
            Binary(_, left, right) | Logical(_, left, right) | Comma(left, right) | Distance { left, right, .. } => {
                left.all(holds) && right.all(holds)
            }
            Offset { pointer, index, .. } => pointer.all(holds) && index.all(holds),
            Conditional { condition, then, otherwise } => [condition, then, otherwise].iter().all(|e| e.all(holds)),
            Assignment { .. } | Update(_) | Call { .. } | Malloc { .. } | Free(_) | Putchar(_) | Printf { .. } => false,
        };
        in_parts && holds(self)
    }
}

impl Place {
    pub fn is_pure(&self) -> bool {
        self.all(&|_| true)
    }

    /// The struct that it is a field of, or of a field of; otherwise itself.
    pub fn root(&self) -> &Place {
        if let PlaceKind::Field { record, .. } = &self.kind { record.root() } else { self }
    }

    fn all(&self, holds: &dyn Fn(&Expr) -> bool) -> bool {
        match &self.kind {
            PlaceKind::Variable(_) => true,
            PlaceKind::Element { array, index } => array.all(holds) && index.all(holds),
            PlaceKind::Field { record, .. } => record.all(holds),
            PlaceKind::Arrow { pointer, .. } | PlaceKind::Target(pointer) => pointer.all(holds),
            PlaceKind::Kept { .. } => false,
        }
    }
}

impl Statement {
    /// The statement that it ends with, looking into blocks.
    pub fn last(&self) -> &Statement {
        match &self.kind {
            StatementKind::Sequence(statements) => statements.last().map_or(self, Statement::last),
            _ => self,
        }
    }
}
