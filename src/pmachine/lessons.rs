//! What the quiz asks about the P-machine.

use crate::machine::lesson::{Ask, Lesson, lesson};

const VARIABLE: &str = "For ρ(x) = (ra,st') at the nesting depth st, the operands are st - st' and ra.";

#[rustfmt::skip]
pub const LESSONS: &[Lesson] = &[
    lesson("lda", Ask::Operands, VARIABLE),
    lesson("lod", Ask::Operands, VARIABLE),
    lesson("mst", Ask::Operands, "For ρ(p) = (l,st') at the nesting depth st, the operand is st - st'."),
    lesson("cup", Ask::Operands, "The operand counts the cells of the parameters."),
    lesson("ixa", Ask::Operands, "The operand is the size of one element, in cells."),
    lesson("mst", Ask::StackPointer, "It makes room for the five organisational cells."),
    lesson("ssp", Ask::StackPointer, "SP becomes MP + p - 1."),
    lesson("retf", Ask::StackPointer, "SP becomes MP, where the result lies."),
    lesson("retp", Ask::StackPointer, "SP becomes MP - 1, so the whole frame goes."),
    lesson("movs", Ask::StackPointer, "The q cells replace their address."),
    lesson("mst", Ask::StaticLink, "It follows p static links from the caller's frame."),
    lesson("mstf", Ask::StaticLink, "The link comes from the descriptor, which got it where the procedure was passed."),
    lesson("ujo", Ask::StackPointer, "The label's frame is p static links away, and all newer frames go."),
    lesson("fjp", Ask::Leaves("Will it jump?"), "It jumps if the top is false."),
];
