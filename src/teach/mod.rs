//! Model solutions to the exercises that courses set, and a quiz to practise with, for any machine.

pub mod derivation;
pub mod environments;
pub mod quiz;
mod rho;

use crate::export::document::Block;
use crate::machine::program::Program;

/// The listing, without the line that names its format.
pub fn listing(program: &Program) -> Block {
    Block::Lines(program.listing().lines().skip(1).map(str::to_owned).collect())
}
