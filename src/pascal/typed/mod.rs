//! The typed tree: a correct program, with no name left to look up. Each declared name has its relative address and
//! nesting depth, and each conversion and range check is written out. Cells for temporaries are left to the schemes.

mod blocks;
mod expressions;
mod statements;

pub use blocks::*;
pub use expressions::*;
pub use statements::*;
