//! A fault as a full report: the place, the instruction, the step, the calls, and who wrote the offending value.

use super::{Debugger, Status};
use crate::machine::finding::Finding;
use crate::machine::{Fault, Location, Machine};
use crate::source::{Diagnostic, text};

/// The search for a writer looks this many steps back, so that a report never takes long.
const BLAME_WINDOW: u64 = 50_000_000;
/// A value is followed back through this many copies.
const COPIES_FOLLOWED: usize = 4;
const CALLS_SHOWN: usize = 6;

impl Debugger {
    /// The fault of the run, after [`Self::settle`].
    pub fn fault_report(&self) -> Option<Diagnostic> {
        let Status::Fault(fault) = &self.status else { return None };
        Some(report(self.machine(), fault, self.blame()))
    }

    /// What looked wrong before the fault, who wrote the value behind it, and where that got it from.
    pub fn blame(&self) -> &[String] {
        self.blame.as_deref().unwrap_or_default()
    }

    pub fn find_blame(&mut self) {
        let (Status::Fault(fault), None) = (&self.status, &self.blame) else { return };
        let culprit = fault.culprit.clone();
        let mut notes = self.suspect().into_iter().collect::<Vec<_>>();
        // A slip that was found elsewhere beats one that is guessed here.
        let is_elsewhere = self.likeliest().is_some_and(|finding| finding.address != self.machine().pc());
        if let Status::Fault(fault) = &mut self.status
            && is_elsewhere
        {
            fault.hint = None;
        }
        notes.extend(culprit.map(|culprit| self.writers(culprit)).unwrap_or_default());
        self.blame = Some(notes);
    }

    /// The findings in a listing. What keller has just compiled is not worth the wait.
    pub fn findings(&self) -> &[Finding] {
        if self.machine().program().is_listing() { self.machine().findings() } else { &[] }
    }

    /// The finding that best explains why the run has gone wrong here: one about this instruction, or else the first.
    fn likeliest(&self) -> Option<&Finding> {
        let findings = self.findings();
        findings.iter().find(|finding| finding.symptom == self.machine().pc()).or(findings.first())
    }

    /// That finding, as a note to a message.
    pub fn suspect(&self) -> Option<String> {
        self.likeliest().map(|finding| finding.note(self.machine().program()))
    }

    pub(super) fn doubts_report(&self) -> String {
        let program = self.machine().program();
        match self.machine().findings() {
            [] => format!(
                "nothing looked wrong in the {}, on any path; `keller diff` compares a listing with its source",
                text::count(program.listed().len(), "instruction")
            ),
            findings => findings.iter().map(|finding| finding.note(program)).collect::<Vec<_>>().join("\n"),
        }
    }

    fn writers(&mut self, mut location: Location) -> Vec<String> {
        let present = self.timeline.now();
        let mut notes = Vec::new();
        let earliest = present.saturating_sub(BLAME_WINDOW);
        while notes.len() < COPIES_FOLLOWED {
            let subject = match notes.len() {
                0 => self.location_title(&location),
                _ => format!("that came from {}, which", self.location_title(&location)),
            };
            let Ok(Some(step)) = self.last_write(location, earliest, &mut ()) else {
                notes.push(if earliest == 0 {
                    format!("{subject} was never written")
                } else {
                    format!("{subject} was not written since step {earliest}")
                });
                break;
            };
            self.timeline.return_to(step);
            notes.push(format!("{subject} was written in step {} by {}", step + 1, instruction_title(self.machine())));
            let Some(source) = self.machine().copy_source() else { break };
            location = source;
        }
        self.timeline.return_to(present);
        notes
    }

    fn location_title(&self, location: &Location) -> String {
        match self.machine().first_cell(location).map(|cell| cell.name).filter(|name| !name.is_empty()) {
            Some(name) => format!("{location} ({name})"),
            None => location.to_string(),
        }
    }
}

/// `` `str r 0 5` at address 3, line 4 ``.
fn instruction_title(machine: &dyn Machine) -> String {
    let program = machine.program();
    let pc = machine.pc();
    if pc >= program.listed().len() {
        return "the printing of the result".to_owned();
    }
    let line = program.source_line(pc);
    let file = if line.file == 0 { String::new() } else { format!(" of {}", program.sources.files()[line.file].name) };
    format!("`{}` at address {pc}, line {}{file}", program.labelled_text(pc), line.number)
}

fn report(machine: &dyn Machine, fault: &Fault, blame: &[String]) -> Diagnostic {
    let program = machine.program();
    let mut when = format!("after step {}", machine.steps());
    if machine.pc() < program.listed().len() {
        when = format!("the instruction is {}, {when}", instruction_title(machine));
    }
    if machine.halt_step().is_some() {
        when += ", while the result was evaluated for printing";
    }
    let mut notes = vec![when];
    notes.extend_from_slice(blame);

    let chain: Vec<usize> = machine.calls().dynamic_chain().collect();
    let title = |&index: &usize| {
        let frame = machine.frame(index);
        format!("{} (line {})", text::clip(&frame.name, 40), program.source_line(frame.pc).number)
    };
    let mut titles: Vec<String> = chain.iter().take(CALLS_SHOWN).map(title).collect();
    if chain.len() > CALLS_SHOWN + 1 {
        titles.push(format!("{} more", chain.len() - CALLS_SHOWN - 1));
    }
    titles.extend(chain.last().filter(|_| chain.len() > CALLS_SHOWN).map(title));
    notes.push(format!("calls: {}", titles.join(" ← ")));
    notes.extend(fault.hint.clone());
    Diagnostic { span: program.span_at(machine.pc()), message: fault.message.clone(), notes }
}
