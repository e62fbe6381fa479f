//! The instruction sequences that the schemes emit most. See [`crate::machine::plan`].

use super::cpu::Cpu;
use super::instruction::{Instruction, Op};
use crate::machine::observer::Silent;
use crate::machine::plan::{Plan, sequences};

sequences! {
    [Add] [Sub] [Mul] [Div] [Mod] [Neg] [And] [Or] [Not] [Equ] [Neq] [Les] [Leq] [Grt] [Geq] [Inc] [Dec] [Conv]
    [Ldc] [Ldo] [Sro] [Lod] [Lda] [Str] [Ind] [Sto] [Ujp] [Fjp] [Ixj] [Ixa] [Chk] [Dpl] [Sli] [Pop] [Ldd] [Chd]
    [Mst] [Mstf] [Cup] [Smp] [Cupi] [Ssp] [Sep] [Retf] [Retp] [Movs]

    [Lda Ind] [Lda Lda Ind] [Lda Ldc Sto] [Ldc Sto] [Lod Ind] [Inc Ind] [Ind Fjp]
    [Lda Ind Add] [Lda Ind Sub] [Lda Ind Mul] [Ldc Add] [Ldc Sub] [Ldc Mul]
    [Lda Lda Ind Ldc Add Sto] [Lda Lda Ind Lda Ind Add Sto] [Lda Lda Ind Sto]
    [Add Sto] [Sto Ujp] [Sto Retf] [Add Sto Retf]

    [Equ Fjp] [Neq Fjp] [Les Fjp] [Leq Fjp] [Grt Fjp] [Geq Fjp]
    [Lda Ind Ldc Equ Fjp] [Lda Ind Ldc Les Fjp] [Lda Ind Ldc Leq Fjp] [Lda Ind Ldc Grt Fjp]
    [Lod Ldc Les Fjp Lod Inc Str Ujp] [Lod Lod Les Fjp Lod Inc Str Ujp]

    [Chk Ixa Dec] [Chk Ixa Dec Ind] [Chk Ixa Dec Ind Fjp] [Chk Ixa Dec Ldc Sto]
    [Lda Lda Ind Chk Ixa Dec] [Lda Lda Ind Chk Ixa Dec Ind Fjp] [Lda Lda Ind Chk Ixa Dec Ldc Sto]

    [Ssp Sep Ujp] [Mst Lda Ind] [Lda Mst Lda Ind] [Ldc Sub Cup] [Ldc Add Cup] [Mst Cup] [Mstf Lda Ind Smp Cupi] [Smp Cupi]
}
