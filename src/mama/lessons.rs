//! What the quiz asks about the MaMa.

use crate::machine::lesson::{Ask, Lesson, lesson};

#[rustfmt::skip]
pub const LESSONS: &[Lesson] = &[
    lesson("pushloc", Ask::Operands, "For ρ(x) = (L,i), the operand is sd - i."),
    lesson("pushglob", Ask::Operands, "For ρ(x) = (G,j), the operand is j."),
    lesson("mkvec", Ask::Operands, "A global vector has an item for each free variable, and a tuple one for each component."),
    lesson("slide", Ask::Operands, "It drops one cell for each variable whose scope ends."),
    lesson("rewrite", Ask::Operands, "The operand is the distance from the top down to the variable's dummy."),
    lesson("mark", Ask::StackPointer, "It pushes three cells: GP, FP and the return address."),
    lesson("apply", Ask::StackPointer, "It pops the function, and pushes the arguments that the function already has."),
    lesson("return", Ask::StackPointer, "The result goes to FP - 2, unless surplus arguments keep the frame alive."),
    lesson("update", Ask::StackPointer, "The frame goes, and the closure's own cell at FP - 3 becomes the top."),
        lesson("alloc", Ask::StackPointer, "It pushes one dummy for each variable of the letrec."),
    lesson("slide", Ask::StackPointer, "The top stays, and the k cells under it go."),
    lesson("getvec", Ask::StackPointer, "The k items replace the vector."),
    lesson("eval", Ask::Leaves("Will it enter a closure?"), "Only a C-object is entered. Any other object is a value already."),
    lesson("targ", Ask::Leaves("Will it return at once, for lack of arguments?"), "The frame holds SP - FP arguments, and it needs k."),
    lesson("tlist", Ask::Leaves("Will it jump?"), "It jumps for a Cons, and goes on for Nil."),
];
