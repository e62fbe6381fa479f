use super::heap::Ref;

/// A stack cell. It is two scalars rather than an enum, so that it travels in two registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cell {
    pub tag: Tag,
    pub value: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tag {
    Plain,
    Reference,
    SavedGp,
    SavedFp,
    ReturnAddress,
}

impl Cell {
    #[inline(always)]
    pub const fn plain(value: i64) -> Self {
        Self { tag: Tag::Plain, value }
    }

    #[inline(always)]
    pub fn reference(reference: Ref) -> Self {
        Self { tag: Tag::Reference, value: reference.0.into() }
    }

    /// What it keeps alive in the heap.
    pub fn points_to(self) -> Option<Ref> {
        Some(Ref(self.value as u32)).filter(|&to| matches!(self.tag, Tag::Reference | Tag::SavedGp) && to != Ref::NONE)
    }
}
