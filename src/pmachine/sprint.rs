//! The instruction sequences that the schemes emit most. See [`crate::machine::plan`].

use super::cpu::Cpu;
use super::instruction::{Instruction, Op};
use crate::machine::observer::Sprinting;
use crate::machine::plan::{Plan, sequences};

sequences! {
    super::PMachine:
    [Lda Ind] [Lda Lda Ind] [Lda Ldc Sto] [Ldc Sto] [Lod Ind] [Inc Ind] [Ind Fjp]
    [Lda Ind Add] [Lda Ind Sub] [Lda Ind Mul] [Ldc Add] [Ldc Sub] [Ldc Mul]
    [Lda Lda Ind Ldc Add Sto] [Lda Lda Ind Lda Ind Add Sto] [Lda Lda Ind Sto]
    [Lda Lda Ind Ldc Add Sto Ujp] [Lda Lda Ind Lda Ind Add Sto Ujp] [Lda Lda Ind Sto Ujp]
    [Add Sto] [Sto Ujp] [Sto Retf] [Add Sto Retf]

    [Equ Fjp] [Neq Fjp] [Les Fjp] [Leq Fjp] [Grt Fjp] [Geq Fjp]
    [Lda Ind Ldc Equ Fjp] [Lda Ind Ldc Les Fjp] [Lda Ind Ldc Leq Fjp] [Lda Ind Ldc Grt Fjp]
    [Lod Ldc Les Fjp Lod Inc Str Ujp] [Lod Lod Les Fjp Lod Inc Str Ujp]

    [Chk Ixa Dec] [Chk Ixa Dec Ind] [Chk Ixa Dec Ind Fjp] [Chk Ixa Dec Ldc Sto]
    [Lda Lda Ind Chk Ixa Dec] [Lda Lda Ind Chk Ixa Dec Ind Fjp] [Lda Lda Ind Chk Ixa Dec Ldc Sto]

    [Mst Lda Ind Ldc Sub Cup] [Lda Mst Lda Ind Ldc Sub Cup] [Lda Lda Ind Lda Ind Add] [Lda Lda Ind Lda Ind Sub]
    [Ssp Sep Ujp] [Mst Lda Ind] [Lda Mst Lda Ind] [Ldc Sub Cup] [Ldc Add Cup] [Mst Cup] [Mstf Lda Ind Smp Cupi] [Smp Cupi]

    [Ujp] [Retf] [Retp] [Sto] [Ldc] [Lda] [Ind] [Lod] [Str] [Fjp] [Add] [Sub] [Mul] [Mst] [Cup] [Div] [Mod] [Neg]
    [And] [Or] [Not] [Equ] [Neq] [Les] [Leq] [Grt] [Geq] [Inc] [Dec] [Conv] [Ldo] [Sro] [Ixj] [Ixa] [Chk] [Dpl] [Sli]
    [Pop] [Ldd] [Chd] [Mstf] [Smp] [Cupi] [Ssp] [Sep] [Movs]
}
