//! What instructions report while they run, and how the reports vanish from a fast run.

use std::ops::{ControlFlow, Range};

use super::guard::Guard;
use super::{Location, ObjectId};

/// An instruction that touches more cells than this is left to the careful single step.
const BULK: usize = 64;
/// Cells' worth of bulk work after which a run pauses, so that it can be interrupted.
const STAMINA: usize = 1 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    Wrote(Location),
    /// Control passed into the frame at `base` for the first time.
    Entered {
        base: i64,
        entry: usize,
    },
    /// The running frame now serves another function: a last call, or surplus arguments.
    Reused {
        base: i64,
        entry: usize,
    },
    Left {
        base: i64,
    },
    /// Control passed into the code of this closure or function.
    Ran(ObjectId),
}

pub trait Observer {
    fn event(&mut self, event: Event);

    /// The instruction at `address` is complete, and left `height` cells on the stack.
    fn stepped(&mut self, _address: usize, _height: usize) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// With a guard, it hears of the steps in a sprint only through that guard's alarms.
    fn guard(&mut self) -> Option<&mut Guard> {
        None
    }

    /// A sprint has rested behind an instruction, whose alarms have just come as events.
    fn alarmed(&mut self) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

impl Observer for () {
    fn event(&mut self, _: Event) {}
}

impl Observer for Vec<Event> {
    fn event(&mut self, event: Event) {
        self.push(event);
    }
}

/// The instruction cannot run in a sprint.
pub struct TooSlow;

/// An instruction's window on whoever runs it.
pub trait Probe {
    const SPRINTING: bool;

    fn event(&mut self, event: impl FnOnce() -> Event);
    fn tire(&mut self, cells: usize);

    /// Whether a sprint must end behind the instruction that has left this many cells on the stack.
    #[inline(always)]
    fn must_rest(&mut self, _height: usize) -> bool {
        false
    }

    /// A sprint has run these instructions.
    #[inline(always)]
    fn ran(&mut self, _addresses: Range<usize>) {}

    #[inline(always)]
    fn wrote(&mut self, first: usize, count: usize) {
        self.event(|| Event::Wrote(Location::Cells(first as i64..(first + count) as i64)));
    }

    /// Announces work on this many cells, before any of it is done.
    #[inline(always)]
    fn bulk(&mut self, cells: usize) -> Result<(), TooSlow> {
        if cells > BULK {
            if Self::SPRINTING {
                return Err(TooSlow);
            }
            self.tire(cells);
        }
        Ok(())
    }
}

/// The probe of a sprint, which compiles to nothing.
pub struct Sprinting;

impl Probe for Sprinting {
    const SPRINTING: bool = true;

    #[inline(always)]
    fn event(&mut self, _: impl FnOnce() -> Event) {}

    fn tire(&mut self, _: usize) {}
}

pub struct Observed<'a> {
    observer: &'a mut dyn Observer,
    effort: usize,
}

impl<'a> Observed<'a> {
    pub fn new(observer: &'a mut dyn Observer) -> Self {
        Self { observer, effort: 0 }
    }

    pub fn guard(&mut self) -> Option<&mut Guard> {
        self.observer.guard()
    }

    pub fn report_alarms(&mut self) -> ControlFlow<()> {
        let alarms = self.guard().map(|guard| std::mem::take(&mut guard.alarms)).unwrap_or_default();
        if alarms.is_empty() {
            return ControlFlow::Continue(());
        }
        alarms.into_iter().for_each(|event| self.observer.event(event));
        self.observer.alarmed()
    }

    pub fn is_tired(&self) -> bool {
        self.effort >= STAMINA
    }

    pub fn stepped(&mut self, address: usize, height: usize) -> ControlFlow<()> {
        self.observer.stepped(address, height)
    }
}

impl Probe for Observed<'_> {
    const SPRINTING: bool = false;

    fn event(&mut self, event: impl FnOnce() -> Event) {
        self.observer.event(event());
    }

    fn tire(&mut self, cells: usize) {
        self.effort = self.effort.saturating_add(cells);
    }
}
