//! The refusals that more than one pass gives.

use crate::source::{Diagnostic, Span};

/// A pass stops at its first error.
pub type Checked<T = ()> = Result<T, Diagnostic>;

/// The most cells that one type, one frame or the globals may take.
const MAX_CELLS: i64 = 1_000_000_000;

pub fn refuse<T>(span: Span, message: impl Into<String>) -> Checked<T> {
    Err(Diagnostic::new(span, message))
}

/// Refuses a type or a frame of too many cells.
pub fn check_cells(cells: i64, span: Span) -> Checked {
    if cells > MAX_CELLS {
        return refuse(span, "this is too large: the limit is 1,000,000,000 cells");
    }
    Ok(())
}

/// The message for a part of C that is left out. `feature` is a plural.
pub fn unsupported(feature: &str) -> String {
    format!("{feature} are unsupported in keller's C")
}
