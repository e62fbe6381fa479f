//! Cells as a checkpoint keeps them. Neighbours tend to have one type and similar values, so most take a byte or two.

use super::snapshot::Page;

/// A cell that is a small tag and a number.
pub trait Packable: Copy + PartialEq {
    type Kind: Copy + PartialEq;

    fn kind(self) -> Self::Kind;
    fn bits(self) -> i64;
    fn unpacked(kind: Self::Kind, bits: i64) -> Self;
}

/// One page of such cells.
pub struct Packed<Cell: Packable> {
    /// One entry stands for all, if they are the same.
    kinds: Box<[Cell::Kind]>,
    lowest: i64,
    offsets: Offsets,
}

/// How far each cell's bits lie above the lowest.
enum Offsets {
    Bytes(Box<[u8]>),
    Short(Box<[u16]>),
    Long(Box<[u32]>),
    Whole(Box<[u64]>),
}

macro_rules! with_offsets {
    ($packed:expr, $offsets:ident => $work:expr) => {
        match &$packed.offsets {
            Offsets::Bytes($offsets) => $work,
            Offsets::Short($offsets) => $work,
            Offsets::Long($offsets) => $work,
            Offsets::Whole($offsets) => $work,
        }
    };
}

impl<Cell: Packable> Packed<Cell> {
    fn cell(&self, kind: Cell::Kind, offset: impl Into<u64>) -> Cell {
        Cell::unpacked(kind, self.lowest.wrapping_add_unsigned(offset.into()))
    }

    fn holds_with(&self, offsets: &[impl Into<u64> + Copy], cells: &[Cell]) -> bool {
        // Without an early exit, the processor compares several cells at once.
        let same_bits = || {
            offsets
                .iter()
                .zip(cells)
                .fold(true, |same, (&offset, cell)| same & (self.cell(cell.kind(), offset) == *cell))
        };
        let same_kinds = || match *self.kinds {
            [kind] => cells.iter().fold(true, |same, cell| same & (cell.kind() == kind)),
            _ => self.kinds.iter().zip(cells).fold(true, |same, (&kind, cell)| same & (cell.kind() == kind)),
        };
        offsets.len() == cells.len()
            && self.cell(cells[0].kind(), offsets[0]) == cells[0]
            && same_bits()
            && same_kinds()
    }

    fn append_with(&self, offsets: &[impl Into<u64> + Copy], cells: &mut Vec<Cell>) {
        match *self.kinds {
            [kind] => cells.extend(offsets.iter().map(|&offset| self.cell(kind, offset))),
            _ => cells.extend(self.kinds.iter().zip(offsets).map(|(&kind, &offset)| self.cell(kind, offset))),
        }
    }
}

impl<Cell: Packable> Page for Packed<Cell> {
    type Item = Cell;

    fn new(cells: &[Cell]) -> Self {
        let (lowest, highest) =
            cells.iter().fold((i64::MAX, i64::MIN), |(low, high), cell| (low.min(cell.bits()), high.max(cell.bits())));
        let offsets = cells.iter().map(|cell| cell.bits().abs_diff(lowest));
        let offsets = match highest.abs_diff(lowest) {
            0..=0xff => Offsets::Bytes(offsets.map(|offset| offset as u8).collect()),
            0x100..=0xffff => Offsets::Short(offsets.map(|offset| offset as u16).collect()),
            0x1_0000..=0xffff_ffff => Offsets::Long(offsets.map(|offset| offset as u32).collect()),
            _ => Offsets::Whole(offsets.collect()),
        };
        let is_uniform = cells.iter().all(|cell| cell.kind() == cells[0].kind());
        let kinds = cells[..if is_uniform { 1 } else { cells.len() }].iter().map(|cell| cell.kind()).collect();
        Self { kinds, lowest, offsets }
    }

    fn holds(&self, cells: &[Cell]) -> bool {
        with_offsets!(self, offsets => self.holds_with(offsets, cells))
    }

    fn append_to(&self, cells: &mut Vec<Cell>) {
        with_offsets!(self, offsets => self.append_with(offsets, cells));
    }

    fn bytes(&self) -> usize {
        size_of::<Self>() + self.kinds.len() + with_offsets!(self, offsets => size_of_val(&**offsets))
    }
}
