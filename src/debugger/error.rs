//! Why a command cannot be read or carried out.

use crate::machine::ValueError;
use crate::machine::view::Scalar;
use crate::source::text::{Suggestion, quoted};

/// A command that cannot be read.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum SyntaxError {
    #[error("the command is empty")]
    Empty,
    #[error("there is no command {}{suggestion}", quoted(.word))]
    NoCommand { word: String, suggestion: Suggestion },
    #[error("{name} is written `{synopsis}`")]
    Misuse { name: &'static str, synopsis: String },
    #[error("expected a whole number from 0 on, found {}", quoted(.0))]
    NoCount(String),
    #[error("info knows {known}, and not {}", quoted(.word))]
    NoTopic { word: String, known: String },
    #[error("say where: an opcode, a line, *address, a function or a label")]
    NoPosition,
    #[error("expected a number in {}", quoted(.0))]
    NoNumberInPosition(String),
    #[error("{} is not one opcode, line, *address, function or label", quoted(.0))]
    BadPosition(String),
    #[error("in {}: {message}", quoted(.written))]
    BadExpression { written: String, message: String },
    #[error("an expression may have {0} parts at most")]
    LongExpression(usize),
}

/// A command that cannot be carried out. It has changed nothing.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Value(#[from] ValueError),
    #[error("there is no address {address}: the code ends at {last}")]
    NoAddress { address: usize, last: usize },
    #[error("{0} is in no file of this program")]
    NoFile(String),
    #[error("there is no code at or behind {0}")]
    NoCodeAt(String),
    #[error("the program has no {0}")]
    NoInstance(String),
    #[error("there is no opcode, function or label {}{suggestion}", quoted(.name))]
    NoCodeNamed { name: String, suggestion: Suggestion },
    #[error("the {machine} has no instruction {}{suggestion}", quoted(.opcode))]
    NoInstruction { machine: &'static str, opcode: String, suggestion: Suggestion },
    #[error("there is no breakpoint {0}")]
    NoBreakpoint(usize),
    #[error("there is no display {0}")]
    NoDisplay(usize),
    #[error("{} is not in scope in {frame}{suggestion}", quoted(.name))]
    NotInScope { name: String, frame: String, suggestion: Suggestion },
    #[error("{} is not in scope at that breakpoint{suggestion}", quoted(.name))]
    NotInScopeAtBreakpoint { name: String, suggestion: Suggestion },
    #[error("the program has no variable {}{suggestion}", quoted(.name))]
    NoVariable { name: String, suggestion: Suggestion },
    #[error("a listing has no variables such as {}; use registers, cells such as S[SP] and objects such as @7", quoted(.0))]
    NoVariablesInListing(String),
    #[error("{} has no value to show here", quoted(.0))]
    NoValueHere(String),
    #[error("a cell's address must be an integer")]
    BadAddress,
    #[error("this needs a variable, a cell such as S[5] or an object such as @7, and not the plain value {0}")]
    NoPlace(Scalar),
    #[error("this cannot be computed for {0} and {1}")]
    Incomputable(Scalar, Scalar),
    #[error("a text can only be compared, with another one or with a character")]
    LoneText,
}
