//! How every machine takes a careful step: try the instruction, make the room that it asks for, and try again.

use super::Pause;
use super::observer::Observed;

/// The parts of a machine that a single step needs.
pub trait Engine {
    type Instruction: Copy;
    type Trap: Copy;

    fn pc_mut(&mut self) -> &mut usize;

    /// PC has already advanced. A trap leaves all else as it was.
    fn attempt(&mut self, instruction: Self::Instruction, probe: &mut Observed<'_>) -> Result<(), Self::Trap>;

    /// Grows the stack or collects the heap, if that is what `trap` asks for. Returns whether it could.
    fn make_room(&mut self, trap: Self::Trap, probe: &mut Observed<'_>) -> bool;

    /// What a trap means that no room can mend.
    fn pause(&self, instruction: Self::Instruction, trap: Self::Trap) -> Pause;

    /// Runs `instruction` with PC at `next`.
    fn perform(&mut self, instruction: Self::Instruction, next: usize, probe: &mut Observed<'_>) -> Result<(), Pause> {
        loop {
            let before = std::mem::replace(self.pc_mut(), next);
            let Err(trap) = self.attempt(instruction, probe) else { return Ok(()) };
            *self.pc_mut() = before;
            if !self.make_room(trap, probe) {
                return Err(self.pause(instruction, trap));
            }
        }
    }
}
