//! The instruction sequences that the schemes emit most. See [`crate::machine::plan`].

use super::cpu::Cpu;
use super::instruction::{Instruction, Op};
use crate::machine::observer::Sprinting;
use crate::machine::plan::{Plan, sequences};

sequences! {
    super::Mama:
    [Pushloc Getbasic] [Pushglob Getbasic] [Pushloc Eval] [Pushglob Eval] [Pushabs Eval]
    [Pushloc Eval Getbasic] [Pushglob Eval Getbasic] [Pushloc Eval Tlist] [Pushloc Tlist]
    [Targ Pushloc Getbasic] [Targ Pushloc Eval] [Mark Pushloc] [Mark Pushloc Getbasic]

    [Loadc Add] [Loadc Sub] [Loadc Mkbasic] [Loadc Mkbasic Jump] [Loadc Add Mkbasic] [Loadc Sub Mkbasic]
    [Add Mkbasic] [Mul Mkbasic] [Getbasic Add] [Getbasic Mul]
    [Loadc Eq Jumpz] [Loadc Le Jumpz] [Loadc Leq Jumpz] [Loadc Gr Jumpz]
    [Getbasic Loadc Eq Jumpz] [Getbasic Loadc Le Jumpz] [Getbasic Loadc Leq Jumpz]

    [Pushloc Mkvec Mkclos Jump] [Mkvec Mkclos Jump] [Mkvec Mkclos] [Mark Pushloc Mkvec Mkclos Jump]
    [Pushglob Apply] [Pushglob Eval Apply] [Pushabs Eval Apply] [Move Apply]
    [Mkbasic Return] [Mkbasic Update] [Loadc Add Mkbasic Update] [Loadc Sub Mkbasic Update]

    [Return] [Update] [Apply] [Jump] [Jumpz] [Mkbasic] [Getbasic] [Pushloc] [Pushglob] [Mark] [Targ] [Eval] [Loadc]
    [Mkvec] [Cons] [Tlist] [Slide] [Add] [Sub] [Mul] [Div] [Mod] [Neg] [Eq] [Neq] [Le] [Leq] [Gr] [Geq] [And] [Or] [Not]
    [Pushabs] [Copyglob] [Mkfunval] [Mkclos] [Move] [Get] [Getvec] [Nil] [Rewrite] [Pop]
}
