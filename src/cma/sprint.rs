//! The instruction sequences that the schemes emit most. See [`crate::machine::plan`].

use super::cpu::Cpu;
use super::instruction::{Instruction, Op};
use crate::machine::observer::Sprinting;
use crate::machine::plan::{Plan, sequences};

sequences! {
    super::Cma:
    [Loadr Loadr] [Loadr Loadc] [Loadc Add] [Loadc Sub] [Loadc Mul] [Loadr Add] [Loadr Sub] [Loadr Mul]
    [Storer Pop] [Storea Pop] [Store Pop] [Add Storer Pop] [Add Storea Pop] [Loadc Storer Pop] [Loadr Storer Pop]
    [Loadr Loadc Add Storer Pop] [Loadr Loadc Add Storer Pop Jump] [Loadr Loadr Add Storer Pop Jump]
    [Loada Loadc Add Storea Pop] [Loadr Loadr Add] [Loadr Loadr Sub] [Loadr Loadc Add] [Loadr Loadc Sub]

    [Eq Jumpz] [Neq Jumpz] [Le Jumpz] [Leq Jumpz] [Gr Jumpz] [Geq Jumpz] [Not Jumpz] [Loadr Jumpz] [Loadc Jump]
    [Loadr Loadc Eq Jumpz] [Loadr Loadc Le Jumpz] [Loadr Loadc Leq Jumpz] [Loadr Loadc Gr Jumpz]
    [Loadr Loadr Le Jumpz] [Loadr Loadr Leq Jumpz] [Loadr Loada Le Jumpz] [Loadr Loada Leq Jumpz]

    [Loadc Mul Add] [Loadc Mul Add Load] [Loadc Mul Add Load Jumpz] [Loadc Mul Add Store Pop]
    [Loadc Loadr Loadc Mul Add Load] [Loadr Loadr Loadc Mul Add Load] [Loadc Loadc Loadr Loadc Mul Add Store Pop]
    [Loadc Loadr Loadr Add] [Loadc Loadr Loadr Sub] [Loadr Loadc Add Load] [Loadr Loadc Add Store Pop]

    [Mark Loadc Call] [Loadr Loadc Sub Mark Loadc Call] [Loadr Loadc Add Mark Loadc Call] [Loadr Mark Loadc Call]
    [Enter Alloc] [Enter Loadr Loadc Le Jumpz] [Slide Pop] [Storer Return] [Loadr Storer Return]
    [Loadc Storer Return] [Slide Add Storer Return]

    [Jump] [Loadc] [Loadr] [Loada] [Load] [Loadrc] [Storer] [Storea] [Store] [Pop] [Dup] [Jumpz] [Jumpi]
    [Add] [Sub] [Mul] [Div] [Mod] [And] [Or] [Xor] [Shl] [Shr] [Neg] [Not] [Tochar] [Eq] [Neq] [Le] [Leq] [Gr] [Geq]
    [Enter] [Alloc] [Mark] [Call] [Return] [Slide]
}
