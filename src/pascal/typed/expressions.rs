//! Values, places and calls.

use std::sync::Arc;

use crate::pascal::tree::{Name, Prefix};
use crate::pmachine::cell::Cell;
use crate::pmachine::instruction::Op;
use crate::pmachine::symbols::{Check, Variable};
use crate::pmachine::types::{Bounds, Signature, TypeId};
use crate::source::Span;

/// What codeR translates. Those that reach the schemes fit one cell: records and arrays travel as a [`Place`].
pub struct Expr {
    pub kind: ExprKind,
    pub of: TypeId,
    pub span: Span,
}

pub enum ExprKind {
    /// A literal, or a constant's name.
    Constant {
        value: Cell,
        name: Option<Arc<str>>,
    },
    Content(Box<Place>),
    Unary(Prefix, Box<Expr>),
    /// Both operands have cells of one kind.
    Binary(Op, Box<Expr>, Box<Expr>),
    /// `Op::And` or `Op::Or`.
    Logical(Op, Box<Expr>, Box<Expr>),
    /// Both are arrays of characters of one length.
    TextComparison(Op, Box<Place>, Box<Place>),
    Call(Box<FunctionCall>),
    /// The value, in the kind of cell that this expression's type has.
    Converted(Box<Expr>),
    Checked(Box<Expr>, RangeCheck),
}

/// A test at run time that the value on top lies within `bounds`.
#[derive(Clone, Copy)]
pub struct RangeCheck {
    pub bounds: Bounds,
    pub check: Check,
    /// What the fault's message names.
    pub subject: Span,
}

/// What codeL translates: cells that have an address. For a dynamic array, they are its descriptor.
pub struct Place {
    pub kind: PlaceKind,
    pub of: TypeId,
    pub span: Span,
}

pub enum PlaceKind {
    Variable(Binding),
    /// A field's bare name inside a `with` statement.
    WithField {
        record: OpenRecord,
        offset: i64,
    },
    Field {
        record: Box<Place>,
        name: Name,
        offset: i64,
    },
    /// `a[i][j]` is `a[i, j]`. A dynamic array's own indices come first, and then those of its static elements.
    Element {
        array: Box<Place>,
        dynamic: Vec<DynamicIndex>,
        indices: Vec<Index>,
    },
    Target(Expr),
    Text(Text),
}

/// ρ(x) = (ra, st').
#[derive(Clone, Copy)]
pub struct Binding {
    pub variable: Variable,
    pub depth: u32,
}

/// One of the records that the `with` statements around a place have opened, counted from the outermost.
#[derive(Clone, Copy)]
pub struct OpenRecord(pub usize);

/// An index into a static array.
pub struct Index {
    /// Its range check is part of it.
    pub value: Expr,
    pub low: i64,
    pub element: TypeId,
}

/// An index that is checked against a descriptor.
pub struct DynamicIndex {
    pub value: Expr,
    pub of: TypeId,
}

/// A string literal as an array of `length` characters.
pub struct Text {
    pub characters: Arc<[char]>,
    pub length: usize,
}

/// Tells the program's declared procedures apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ProcedureId(pub usize);

/// A call of a declared or a formal procedure or function.
pub struct Call {
    pub callee: Callee,
    pub arguments: Vec<Argument>,
}

/// An applied occurrence of a procedure's name.
pub struct Callee {
    pub name: Arc<str>,
    pub signature: Arc<Signature>,
    /// A `Type::Routine`.
    pub of: TypeId,
    /// st': the nesting depth of its defining occurrence.
    pub depth: u32,
    pub target: Target,
}

#[derive(Clone, Copy)]
pub enum Target {
    Declared(ProcedureId),
    /// The relative address of its descriptor.
    Formal(i64),
}

/// What codeA translates.
pub struct Argument {
    pub kind: ArgumentKind,
    /// The name of the formal parameter.
    pub parameter: Arc<str>,
    pub span: Span,
}

pub enum ArgumentKind {
    Value(Expr),
    Var(Place),
    /// A record or a static array, by value.
    Structure(Place),
    Procedure(Callee),
    /// For a value parameter with named bounds.
    ValueArray(ArrayArgument),
    /// For a var parameter with named bounds.
    VarArray(ArrayArgument),
}

/// An array that is passed by its descriptor.
pub struct ArrayArgument {
    pub descriptor: Descriptor,
    pub dimensions: i64,
    /// The parameter's type.
    pub formal: TypeId,
}

/// Where an array's descriptor comes from.
pub enum Descriptor {
    /// It lies in front of this static array variable.
    Declared(Binding),
    Dynamic(Place),
    /// This static array has none, so the caller builds one.
    Missing(Place),
}

/// A call that leaves a value.
pub struct FunctionCall {
    pub function: Function,
    pub result: TypeId,
}

pub enum Function {
    /// A declared or a formal function.
    User(Call),
    Standard {
        function: Standard,
        argument: Expr,
        /// It applies to the result.
        check: Option<RangeCheck>,
    },
    /// `low`, `high` or `length` of what has static bounds.
    Known(Cell),
    /// The same of a dynamic array, whose first index has the type `index`.
    Extreme {
        which: Extreme,
        array: Place,
        index: TypeId,
    },
    /// `Op::Eof` or `Op::Eoln`.
    AtEnd(Op),
    Readkey,
}

/// The standard functions of one value.
#[derive(Clone, Copy)]
pub enum Standard {
    Abs,
    Sqr,
    /// `sqrt`, `sin` and their kin.
    OfReal(Op),
    Trunc,
    Round,
    Odd,
    Succ,
    Pred,
    Ord,
    Chr,
    /// Free Pascal's `T(x)` between ordinal types.
    Cast,
}

/// What can be asked about the bounds of an array or an ordinal type.
#[derive(Clone, Copy)]
pub enum Extreme {
    Low,
    High,
    Length,
}

impl Expr {
    /// The value of a literal or of a constant's name, if it fits one cell.
    pub fn as_constant(&self) -> Option<Cell> {
        if let ExprKind::Constant { value, .. } = self.kind { Some(value) } else { None }
    }

    /// The characters of a string literal or of a string constant's name.
    pub fn as_text(&self) -> Option<&Arc<[char]>> {
        let ExprKind::Content(place) = &self.kind else { return None };
        if let PlaceKind::Text(text) = &place.kind { Some(&text.characters) } else { None }
    }
}

impl Place {
    /// An applied occurrence of a variable's name.
    pub fn variable(binding: Binding, span: Span) -> Self {
        Self { kind: PlaceKind::Variable(binding), of: binding.variable.of, span }
    }

    /// Whether it is written as a name without selectors.
    pub fn is_name(&self) -> bool {
        matches!(self.kind, PlaceKind::Variable(_) | PlaceKind::WithField { .. })
    }
}

impl Text {
    /// Blanks fill the array up.
    pub fn padded(&self) -> impl Iterator<Item = char> {
        self.characters.iter().copied().chain(std::iter::repeat(' ')).take(self.length)
    }
}
