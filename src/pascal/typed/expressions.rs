//! Values, places and calls.

use std::sync::Arc;

use super::blocks::InitialPart;
use crate::pascal::tree::{Name, Prefix};
use crate::pmachine::cell::Cell;
use crate::pmachine::instruction::Op;
use crate::pmachine::library::Primitive;
use crate::pmachine::symbols::{Check, Variable};
use crate::pmachine::types::{Bounds, Signature, TypeId, Variant};
use crate::source::Span;

/// What codeR translates. Those that reach the schemes fit one cell: all others travel as a [`Place`].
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
    /// The same, where the right side is skipped if the left one decides.
    ShortCircuit(Op, Box<Expr>, Box<Expr>),
    Address(Box<Place>),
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
    /// The record itself, on the way to a field of this variant.
    Variant {
        record: Box<Place>,
        variant: Arc<Variant>,
        field: Span,
        access: Access,
    },
    /// This and all that follow are values, which get cells of the frame for as long as their statement runs.
    Text(Text),
    /// A literal as a string.
    String(Arc<[char]>),
    Set(Vec<Members>),
    /// An array that is written out.
    Elements(Vec<InitialPart>),
    /// The descriptor of a procedure, or of `nil`.
    Procedure(Option<Box<Callee>>),
    /// What a function returns, if that is no single value.
    Result(Box<Call>),
    /// The same for the library.
    Computed(LibraryCall),
}

/// Writing to a field of a variant makes that variant the active one, and reading needs it to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
}

/// `low`, or `low..high`, in a set.
pub struct Members {
    pub low: Expr,
    pub high: Option<Expr>,
}

/// A use of `csp`. An operand that is no single value is passed by its address.
pub struct LibraryCall {
    pub primitive: Primitive,
    pub operands: Vec<Expr>,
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
    /// What fills the array up.
    pub filler: char,
}

/// Tells the program's declared procedures apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ProcedureId(pub usize);

/// A call of a declared or a formal procedure or function.
pub struct Call {
    pub callee: Callee,
    pub arguments: Vec<Argument>,
    /// It is a function's bare name inside that function, which Free Pascal would read as its result.
    pub is_bare_recursion: bool,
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

pub enum Target {
    Declared(ProcedureId),
    /// The relative address of its descriptor.
    Formal(i64),
    /// A descriptor that has no relative address.
    Stored(Box<Place>),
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
    Library(LibraryCall),
    /// A function of `crt`, which has no screen or keys to ask.
    Idle(Cell),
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

    /// Marks the variants on the way to it as written.
    pub fn for_writing(mut self) -> Self {
        let mut part = &mut self;
        loop {
            part = match &mut part.kind {
                PlaceKind::Variant { record, access, .. } => {
                    *access = Access::Write;
                    record
                }
                PlaceKind::Field { record: whole, .. } | PlaceKind::Element { array: whole, .. } => whole,
                _ => return self,
            };
        }
    }

    /// Whether it is written as a name without selectors.
    pub fn is_name(&self) -> bool {
        matches!(self.kind, PlaceKind::Variable(_) | PlaceKind::WithField { .. })
    }
}

impl Text {
    pub fn padded(&self) -> impl Iterator<Item = char> {
        self.characters.iter().copied().chain(std::iter::repeat(self.filler)).take(self.length)
    }
}
