//! How much each pane will have to show in the course of a run. The layout follows this, and so it keeps still.

use super::blocks::{self, Typesetter};
use super::sheet::Rows;
use crate::machine::scopes::ScopeId;
use crate::machine::{Machine, Pause};
use crate::source::text;

/// A run is looked at for this many steps, at ever longer intervals.
const STEPS: u64 = 300_000;
const INTERVAL_GROWTH: u64 = 8;
/// Variables are measured for a pane of these widths.
const WIDTHS: [usize; 5] = [22, 30, 40, 60, 100];
/// What is assumed of a program that has not printed by then, or has more to print.
const OUTPUT_ROWS: usize = 4;

#[derive(Debug, Default)]
pub struct Appetite {
    pub source_rows: usize,
    pub source_width: usize,
    pub stack_rows: usize,
    pub objects: u64,
    output_widths: Vec<usize>,
    /// For each of `WIDTHS`.
    variable_rows: [usize; WIDTHS.len()],
}

impl Appetite {
    pub fn of(machine: &dyn Machine) -> Self {
        let files = machine.program().sources.files();
        let lines = files.iter().flat_map(|file| file.text.lines()).take(2000);
        // A long comment is no reason for a wide pane.
        let is_comment = |line: &&str| machine.program().lexicon.comment(line.trim_start()).is_ok();
        let mut appetite = Self {
            source_rows: files.iter().map(|file| file.line_count()).sum(),
            source_width: lines.filter(|line| !is_comment(line)).map(text::width).max().unwrap_or(0),
            ..Self::default()
        };
        let mut copy = machine.restarted();
        let plan = copy.plan(&[]);
        let mut measured = Vec::new();
        loop {
            appetite.stack_rows = appetite.stack_rows.max(copy.height() + copy.frame_count());
            appetite.measure_variables(&*copy, &mut measured);
            let next = copy.steps() + 2 + copy.steps() / INTERVAL_GROWTH;
            if next > STEPS || copy.run(next, &plan, None) != Pause::Reached {
                break;
            }
        }
        let printed = copy.epilogue().unwrap_or_else(|| copy.output().since(0));
        appetite.output_widths = printed.lines().take(100).map(text::width).collect();
        if !copy.halted() {
            appetite.output_widths.extend([0; OUTPUT_ROWS]);
        }
        // A run that waits for input has yet to show what it builds.
        appetite.objects = if copy.halted() { copy.objects_made() } else { u64::MAX };
        appetite
    }

    /// Each scope is measured once.
    fn measure_variables(&mut self, machine: &dyn Machine, measured: &mut Vec<ScopeId>) {
        let scope = machine.program().scope_at(machine.pc());
        if measured.contains(&scope) || machine.steps() == 0 {
            return;
        }
        measured.push(scope);
        for (rows, width) in self.variable_rows.iter_mut().zip(WIDTHS) {
            let typesetter = Typesetter { machine, change: None, width, height: 0 };
            let mut sheet = Rows::default();
            blocks::flow(typesetter.blocks(machine.calls().running()), width, &mut sheet);
            *rows = sheet.rows.len().max(*rows);
        }
    }

    pub fn variable_rows(&self, width: usize) -> usize {
        self.variable_rows[WIDTHS.iter().rposition(|&measured| measured <= width).unwrap_or(0)]
    }

    pub fn output_rows(&self, width: usize) -> usize {
        self.output_widths.iter().map(|line| line.div_ceil(width.saturating_sub(1).max(1)).max(1)).sum()
    }
}
