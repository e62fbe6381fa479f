//! The three calling conventions, and how a listing shows which it follows.

use super::instruction::{Instruction, LINK_CELLS, Op};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Convention {
    /// The arguments lie below the links, and the caller slides the result over them.
    Tum,
    /// As `Tum`, but `return q` may take the arguments along.
    Book,
    /// The arguments lie above the links, and `call n` counts them.
    Old,
    /// As `Old`, but an `alloc 1` before each `mark` makes the cell for the result.
    OldWithAlloc,
}

impl Convention {
    pub fn of(code: &[Instruction]) -> Self {
        let is_counted = |next: &Instruction| next.op == Op::Call && next.counted_arguments().is_some();
        let cleans_up = |next: &Instruction| next.op == Op::Return && next.q != LINK_CELLS;
        if code.iter().any(is_counted) {
            if allocates_results(code) { Self::OldWithAlloc } else { Self::Old }
        } else if code.iter().any(cleans_up) {
            Self::Book
        } else {
            Self::Tum
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Tum => "tum convention",
            Self::Book => "book convention",
            Self::Old => "old convention",
            Self::OldWithAlloc => "old convention with alloc 1 before mark",
        }
    }

    #[inline(always)]
    pub fn is_old(self) -> bool {
        matches!(self, Self::Old | Self::OldWithAlloc)
    }

    /// The cells that `mark` pushes.
    pub fn marked_cells(self) -> usize {
        match self {
            Self::Tum | Self::Book => 2,
            Self::OldWithAlloc => 3,
            Self::Old => 4,
        }
    }
}

/// Right after `enter`, an `alloc 1` may as well be for a variable. So it takes one elsewhere to tell, or the `print`
/// that the machine of this convention has.
fn allocates_results(code: &[Instruction]) -> bool {
    let marks = || (0..code.len()).filter(|&address| code[address].op == Op::Mark);
    let follows_alloc = |mark: usize| mark > 0 && code[mark - 1] == Op::Alloc.with(1);
    let is_telling = |mark: usize| mark > 1 && code[mark - 2].op != Op::Enter;
    let prints = code.iter().any(|next| next.op == Op::Print);
    marks().all(follows_alloc) && (prints || marks().any(is_telling))
}
