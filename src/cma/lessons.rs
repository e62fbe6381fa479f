//! What the quiz asks about the CMa.

use crate::machine::lesson::{Ask, Lesson, lesson};

const LOCAL: &str = "For ρ(x) = (L,j), the operand is j. Parameters lie from -3 down, and locals from 1 up.";
const GLOBAL: &str = "For ρ(x) = (G,j), the operand is j.";

#[rustfmt::skip]
pub const LESSONS: &[Lesson] = &[
    lesson("loadr", Ask::Operands, LOCAL),
    lesson("loadrc", Ask::Operands, LOCAL),
    lesson("storer", Ask::Operands, "For ρ(x) = (L,j), the operand is j. The result goes to -3, over the first argument."),
    lesson("loada", Ask::Operands, GLOBAL),
    lesson("storea", Ask::Operands, GLOBAL),
    lesson("slide", Ask::Operands, "Of the cells of the arguments, all go but those that hold the result. After main, the globals go."),
    lesson("mark", Ask::StackPointer, "It pushes EP and FP, and in the old convention a cell below and above them."),
    lesson("alloc", Ask::StackPointer, "SP rises by k."),
    lesson("store", Ask::StackPointer, "Only the address goes, and the value stays."),
    lesson("return", Ask::StackPointer, "SP becomes FP - 3, or FP - q, so the links and the locals go."),
    lesson("slide", Ask::StackPointer, "SP falls by q."),
    lesson("jumpz", Ask::Leaves("Will it jump?"), "It jumps if the top is 0."),
];
