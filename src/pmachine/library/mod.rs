//! The standard procedures and functions behind `csp`: strings, sets, bits, numbers and forgiving input.
//!
//! `table` says what each one takes and gives, `compute` is what most of them do, and `call` brings them their operands
//! from the store.

mod call;
mod compute;
mod numerals;
mod set;
mod table;
mod texts;

pub use call::{Memory, Performance};
pub use set::Set;
pub use table::{Primitive, Sort, Yield};

use super::cell::Cell;
use super::fault::Trap;

/// An operand or a result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Cell(Cell),
    Text(Vec<char>),
    Set(Set),
}

impl Value {
    pub fn cell(&self) -> Cell {
        if let Self::Cell(cell) = self { *cell } else { Cell::UNDEFINED }
    }

    fn text(&self) -> &[char] {
        if let Self::Text(text) = self { text } else { &[] }
    }

    fn set(&self) -> Set {
        if let Self::Set(set) = self { *set } else { Set::default() }
    }
}

impl Primitive {
    /// Its value for constant operands. `None` if it has one only at run time.
    pub fn fold(self, mut operands: Vec<Value>) -> Option<Result<Value, Trap>> {
        for (operand, sort) in operands.iter_mut().zip(self.definition().operands) {
            if let (Value::Cell(character), Sort::Text) = (&operand, sort) {
                *operand = Value::Text(vec![character.as_char()]);
            }
        }
        self.compute(&operands)
    }
}

/// All primitives, as a Markdown table.
pub fn reference() -> String {
    let row = |primitive: &Primitive| {
        let definition = primitive.definition();
        let destination = primitive.has_destination().then_some("d");
        let before: Vec<&str> = destination.into_iter().chain(definition.names.iter().copied()).collect();
        let after = if let Yield::Value(kind) = definition.yields { kind.noun() } else { "" };
        let room = if primitive.has_room() { " q" } else { "" };
        let stack = format!("{} → {after}", before.join("; "));
        format!("| `csp {}{room}` | `{}` | {} |\n", definition.name, stack.trim(), definition.meaning)
    };
    let rows: String = Primitive::ALL.iter().map(row).collect();
    format!(
        "A string or a set is passed by its address, and a character may stand for a string. Such a result goes to the\n\
         address d, where a string has room for q characters.\n\n\
         | instruction | stack | result |\n| --- | --- | --- |\n{rows}"
    )
}
