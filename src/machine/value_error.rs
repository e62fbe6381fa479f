use super::view::Scalar;
use super::{Location, ObjectId};
use crate::source::text::Suggestion;

/// Why a place has no value, or not the part that was asked for. An `it` is the machine's phrase for the value.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ValueError {
    #[error("not on the stack")]
    NotOnStack,
    #[error("{0} does not exist now")]
    Missing(Location),
    #[error("{0} has been collected")]
    Collected(ObjectId),
    #[error("{0} is not allocated yet")]
    NotAllocated(ObjectId),
    #[error("{it} is undefined")]
    Undefined { it: String },
    #[error("{it} is not evaluated yet")]
    Unevaluated { it: String },
    #[error("{it} is no {wanted}")]
    Mismatch { it: String, wanted: &'static str },
    #[error("{it} has no {part}{suggestion}")]
    NoPart { it: String, part: String, suggestion: Suggestion },
    #[error("the pointer is nil")]
    NilPointer,
    #[error("the pointer is null")]
    NullPointer,
    #[error("the array's descriptor is not filled in yet")]
    NoDescriptor,
    #[error("the array takes {0} indices")]
    IndexCount(usize),
    #[error("the index {index} is not in {low}..{high}")]
    IndexRange { index: Scalar, low: i64, high: i64 },
}

impl ValueError {
    pub fn no_part(it: String, part: impl Into<String>) -> Self {
        Self::NoPart { it, part: part.into(), suggestion: Suggestion::default() }
    }
}
