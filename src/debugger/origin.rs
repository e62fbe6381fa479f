//! From a value back to the instruction that wrote it.

use super::expression::Expression;
use super::timeline::Host;
use super::{Debugger, Error, Reply, Status};
use crate::machine::{Fault, Location};

impl Debugger {
    /// Without an expression, it follows the value behind the fault, the one that is about to be copied, or the top cell.
    pub(super) fn origin(&mut self, expression: Option<&Expression>, host: &mut dyn Host) -> Result<Reply, Error> {
        let machine = self.machine();
        let location = match (expression, &self.status) {
            (Some(expression), _) => machine.extent(&self.context().place(&expression.term)?),
            (None, Status::Fault(Fault { culprit: Some(culprit), .. })) => culprit.clone(),
            (None, _) => machine.copy_source().unwrap_or(Location::cell(machine.height() as i64 - 1)),
        };
        let present = self.timeline.now();
        let parts_done = self.timeline.parts_done();
        for done in (0..parts_done).rev() {
            self.go_to_part(present, done + 1);
            if self.change.as_ref().is_some_and(|change| change.wrote(&location)) {
                let status = self.go_to_part(present, done);
                self.arrive(Ok(status));
                return Ok(Reply::Moved(Some(format!("the next part of this instruction writes {location}"))));
            }
        }
        let found = self.last_write(location.clone(), 0, host);
        let Ok(Some(step)) = found else {
            self.go_to_part(present, parts_done);
            return Ok(Reply::Text(if found.is_ok() {
                format!("nothing has written {location} so far")
            } else {
                "interrupted".to_owned()
            }));
        };
        let moved = self.go_to(step, &mut ());
        self.arrive(moved);
        Ok(Reply::Moved(Some(format!(
            "the next instruction, {}, writes {location}",
            self.machine().program().labelled_text(self.machine().pc())
        ))))
    }
}
