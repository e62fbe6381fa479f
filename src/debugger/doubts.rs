//! Steps of a listing that looked wrong without faulting. The first one is often the cause of a later fault.

use super::Debugger;
use super::faults::instruction_title;
use crate::machine::observer::Observed;
use crate::source::text;

const STEPS_SEARCHED: u64 = 1_000_000;
const MOST_LISTED: usize = 10;

impl Debugger {
    /// One for each instruction, among the first steps up to the present one.
    pub(super) fn doubts(&self, most: usize) -> Vec<String> {
        if !self.machine().program().is_bare() {
            return Vec::new();
        }
        let mut copy = self.machine().restarted();
        let mut addresses = Vec::new();
        let mut doubts = Vec::new();
        let last = self.timeline.now().min(STEPS_SEARCHED);
        let mut nobody = ();
        let mut probe = Observed::new(&mut nobody);
        while !copy.halted() && doubts.len() < most && !probe.is_tired() {
            if let Some(doubt) = copy.doubt().filter(|_| !addresses.contains(&copy.pc())) {
                addresses.push(copy.pc());
                doubts.push(format!("after step {}, {} looks wrong: {doubt}", copy.steps(), instruction_title(&*copy)));
            }
            if copy.steps() == last || copy.step(&mut probe).is_err() {
                break;
            }
        }
        doubts
    }

    pub(super) fn doubts_report(&self) -> String {
        let doubts = self.doubts(MOST_LISTED);
        let steps = text::count(self.timeline.now().min(STEPS_SEARCHED), "step");
        if doubts.is_empty() { format!("nothing looked wrong in the first {steps}") } else { doubts.join("\n") }
    }
}
