//! What the plain instructions take from the stack and leave on it. `Kind::Any` is a cell of any or no known type.

use crate::pmachine::cell::Kind::{self, Address, Any, Bool, Int, Real};
use crate::pmachine::instruction::{Instruction, Op};
use crate::pmachine::library::{Primitive, Sort, Yield};

pub struct Signature {
    /// From the top down.
    pub takes: Vec<Kind>,
    pub leaves: Option<Kind>,
}

/// `None` for an instruction that `rules` must look at itself.
pub fn signature(instruction: &Instruction) -> Option<Signature> {
    let Instruction { op, kind, second, .. } = *instruction;
    let (takes, leaves): (&[Kind], _) = match op {
        Op::Neg | Op::Abs => (&[kind], Some(kind)),
        Op::Sqrt | Op::Sin | Op::Cos | Op::Exp | Op::Ln | Op::Arctan => (&[Real], Some(Real)),
        Op::Round => (&[Real], Some(Int)),
        Op::And | Op::Or => (&[Bool, Bool], Some(Bool)),
        Op::Not => (&[Bool], Some(Bool)),
        Op::Conv => (&[kind], Some(second)),
        Op::Ldo => (&[], Some(kind)),
        Op::Sro => (&[kind], None),
        Op::Pop => (&[Any], None),
        Op::Mov => (&[Address, Address], None),
        Op::Cmps => (&[Address, Address], Some(Int)),
        Op::Dispose | Op::Outs | Op::Clr | Op::Und | Op::Chv | Op::Stv => (&[Address], None),
        Op::In | Op::Read => (&[], Some(kind)),
        Op::Eof | Op::Eoln => (&[], Some(Bool)),
        Op::Inln => (&[], None),
        Op::Out if second == Int => (&[Int, Real], None),
        Op::Out | Op::Prin | Op::Print => (&[kind], None),
        Op::Outw => (&[Int, kind], None),
        Op::Outr => (&[Int, Int, Real], None),
        Op::Pad | Op::Mkd => (&[Int], None),
        Op::Movd => (&[], None),
        Op::Csp => return Some(of_primitive(instruction.primitive())),
        _ => return None,
    };
    Some(Signature { takes: takes.to_vec(), leaves })
}

fn of_primitive(primitive: Primitive) -> Signature {
    let definition = primitive.definition();
    let kind = |sort: &Sort| match *sort {
        Sort::Value(kind) => kind,
        Sort::Text => Any,
        Sort::Set => Address,
    };
    let destination = primitive.has_destination().then_some(Address);
    let leaves = if let Yield::Value(kind) = definition.yields { Some(kind) } else { None };
    Signature { takes: definition.operands.iter().rev().map(kind).chain(destination).collect(), leaves }
}
