//! The stack as instructions use it. Nothing here changes anything before it can no longer fail.

use super::observer::Probe;

/// The stack has too few cells, or too little room.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortage {
    Underflow {
        wanted: usize,
    },
    /// It is a fault only if the stack cannot grow to this height.
    Grow {
        height: usize,
    },
}

/// A running machine that has a stack of cells. It only says where that is, and gets the operations.
pub trait Stack {
    type Cell: Copy;
    type Trap: From<Shortage>;
    type Probe: Probe;

    /// The cells that the stack may use now, whether it does or not.
    fn cells(&self) -> &[Self::Cell];
    fn cells_mut(&mut self) -> &mut [Self::Cell];
    /// SP + 1.
    fn height(&self) -> usize;
    fn height_mut(&mut self) -> &mut usize;
    fn probe(&mut self) -> &mut Self::Probe;

    /// S[SP-depth].
    #[inline(always)]
    fn peek(&self, depth: usize) -> Result<Self::Cell, Self::Trap> {
        match self.cells().get(self.height().wrapping_sub(depth + 1)) {
            Some(&cell) => Ok(cell),
            None => Err(Shortage::Underflow { wanted: depth + 1 }.into()),
        }
    }

    /// Makes sure that the stack can grow to this height.
    #[inline(always)]
    fn room_up_to(&self, height: usize) -> Result<(), Self::Trap> {
        if height <= self.cells().len() { Ok(()) } else { Err(Shortage::Grow { height }.into()) }
    }

    /// Makes sure that the stack can grow by this many cells.
    #[inline(always)]
    fn room_for(&self, cells: usize) -> Result<(), Self::Trap> {
        self.room_up_to(self.height() + cells)
    }

    #[inline(always)]
    fn push(&mut self, cell: Self::Cell) -> Result<(), Self::Trap> {
        self.replace(0, cell)
    }

    /// Pops `count` cells, which must be there, and pushes one.
    #[inline(always)]
    fn replace(&mut self, count: usize, cell: Self::Cell) -> Result<(), Self::Trap> {
        let height = self.height();
        let address = height.wrapping_sub(count);
        *self.cells_mut().get_mut(address).ok_or(Shortage::Grow { height: height + 1 })? = cell;
        *self.height_mut() = address + 1;
        self.probe().wrote(address, 1);
        Ok(())
    }

    #[inline(always)]
    fn pop(&mut self) -> Result<(), Self::Trap> {
        self.peek(0)?;
        self.drop_cells(1)
    }

    /// The cells must be there.
    #[inline(always)]
    fn drop_cells(&mut self, count: usize) -> Result<(), Self::Trap> {
        *self.height_mut() -= count;
        Ok(())
    }
}

/// Implements [`Stack`] for a `Cpu` with the fields `stack`, `height` and `probe`, beside its `Cell` and `Trap`.
macro_rules! cpu_stack {
    () => {
        impl<P: $crate::machine::observer::Probe> $crate::machine::stack::Stack for Cpu<'_, P> {
            type Cell = Cell;
            type Trap = Trap;
            type Probe = P;

            #[inline(always)]
            fn cells(&self) -> &[Cell] {
                self.stack
            }

            #[inline(always)]
            fn cells_mut(&mut self) -> &mut [Cell] {
                self.stack
            }

            #[inline(always)]
            fn height(&self) -> usize {
                self.height
            }

            #[inline(always)]
            fn height_mut(&mut self) -> &mut usize {
                &mut self.height
            }

            #[inline(always)]
            fn probe(&mut self) -> &mut P {
                self.probe
            }
        }

        impl From<$crate::machine::stack::Shortage> for Trap {
            #[inline(always)]
            fn from(shortage: $crate::machine::stack::Shortage) -> Self {
                match shortage {
                    $crate::machine::stack::Shortage::Underflow { wanted } => Trap::Underflow { wanted },
                    $crate::machine::stack::Shortage::Grow { height } => Trap::Grow { height },
                }
            }
        }
    };
}
pub(crate) use cpu_stack;

/// Makes `stack` at least `height` cells long. False if that passes `ceiling`, or the system has no memory for it.
pub fn grow<Cell: Copy>(stack: &mut Vec<Cell>, height: usize, ceiling: usize, blank: Cell) -> bool {
    let length = height.saturating_add(1024 + (height / 8).min(1 << 16)).min(ceiling);
    let can_grow = (stack.len() + 1..=ceiling).contains(&height) && stack.try_reserve(length - stack.len()).is_ok();
    if can_grow {
        stack.resize(length, blank);
    }
    can_grow
}
