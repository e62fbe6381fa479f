//! The code, with stack distances, labels, and the parts of a compound instruction while `micro` is inside it.

use std::ops::Range;

use crate::debugger::command::{Command, Inspection};
use crate::debugger::position::Position;
use crate::machine::Parts;
use crate::source::text;
use crate::tui::action::{Answer, Gesture};
use crate::tui::pane::Subject;
use crate::tui::scene::Scene;
use crate::tui::sheet::{Row, Sheet};
use crate::tui::theme;

/// The column of labels is as wide as the longest among this many.
const LABELS_MEASURED: usize = 2000;

pub struct Instructions<'a> {
    scene: Scene<'a>,
    pc: usize,
    /// Its rows follow that of `pc`.
    parts: Parts,
    address_width: usize,
    label_width: usize,
    has_sd: bool,
}

impl<'a> Instructions<'a> {
    pub fn new(scene: Scene<'a>) -> Self {
        let program = scene.program;
        let pc = scene.pc();
        let parts = scene.machine.parts().filter(|parts| parts.done > 0 && pc == scene.machine.pc());
        let longest = program
            .labels
            .values()
            .take(LABELS_MEASURED)
            .map(|labels| text::width(&labels[0]) + 2)
            .max()
            .unwrap_or(0)
            .max(3);
        Self {
            scene,
            pc,
            parts: parts.unwrap_or(Parts { names: Vec::new(), done: 0 }),
            address_width: text::digits(program.lines.len() - 1),
            label_width: longest.min(scene.width.saturating_sub(22).clamp(5, 12)),
            has_sd: program.lines.iter().take(LABELS_MEASURED).any(|line| line.sd.is_some()),
        }
    }

    fn text_column(&self) -> usize {
        3 + self.address_width + if self.has_sd { 3 } else { 0 } + self.label_width
    }

    fn is_lit(&self, address: usize) -> bool {
        self.scene.view.pointed == Subject::Line(self.scene.program.source_line(address))
    }

    fn part(&self, index: usize) -> Row {
        let style = match index.cmp(&self.parts.done) {
            std::cmp::Ordering::Less => theme::FAINT,
            std::cmp::Ordering::Equal => theme::CURRENT_TEXT,
            std::cmp::Ordering::Greater => theme::PLAIN,
        };
        let gutter = self.scene.gutter(index == self.parts.done, |_| false, |_| false).pad(self.text_column());
        let joint = if index + 1 == self.parts.names.len() { "╰ " } else { "├ " };
        Row {
            ink: gutter.add(joint, theme::CURRENT).add(&self.parts.names[index], style),
            subject: Subject::Instruction(self.pc),
        }
    }

    fn instruction(&self, address: usize) -> Row {
        let program = self.scene.program;
        let line = &self.scene.program.lines[address];
        let is_next = address == self.pc && self.parts.done == 0;
        let mut ink = self.scene.gutter(
            is_next,
            |point| point.addresses().binary_search(&address).is_ok(),
            |other| other == address,
        );
        ink = ink.add(
            format!("{address:>0$} ", self.address_width),
            if address == self.pc { theme::CURRENT } else { theme::FAINT },
        );
        let question = self.scene.view.question.as_ref();
        if self.has_sd {
            let sd = line.sd.filter(|_| question.is_none_or(|question| address <= question.address));
            ink = ink.add(format!("{:>2} ", sd.map_or(String::new(), |sd| sd.to_string())), theme::LITERAL);
        }
        if let Some(label) = program.label(address) {
            // A long label pushes its own instruction aside, as far as the pane allows.
            let room =
                self.scene.width.saturating_sub(ink.width() + text::width(&line.text) + 2).max(self.label_width - 2);
            ink = ink.add(format!("{}: ", text::clip(label, room)), theme::FRAME);
        }
        let style = match () {
            () if is_next => theme::CURRENT_TEXT,
            () if address == self.pc => theme::CURRENT,
            () if self.is_lit(address) => theme::LIT,
            () => theme::PLAIN,
        };
        let asked = question.filter(|question| question.address == address);
        let text = asked.map_or_else(|| program.labelled_text(address), |question| question.instruction(program));
        ink = ink.pad(self.text_column()).add(&text, style).add(" ", theme::PLAIN).pad(self.text_column() + 11);
        let note = line.note.as_deref().filter(|note| line.target.is_none() || !text.ends_with(&format!(" {note}")));
        if let Some(note) = note.filter(|_| ink.width() < self.scene.width) {
            ink = ink.add(note, theme::NAME).add(" ", theme::PLAIN);
        }
        if let Some(optimisation) = line.optimisation.filter(|_| ink.width() + 3 < self.scene.width) {
            ink = ink.add(format!("[{optimisation}]"), theme::FAINT);
        }
        Row { ink, subject: Subject::Instruction(address) }
    }
}

impl Sheet for Instructions<'_> {
    fn len(&self) -> usize {
        // The instructions that print a result appear when they are needed.
        let program = self.scene.program;
        let is_past_halt = self
            .scene
            .machine
            .halt_step()
            .is_some_and(|halt| !self.scene.machine.halted() || halt < self.scene.machine.steps());
        let lines = if is_past_halt { &program.lines } else { program.listed() };
        lines.len() + self.parts.names.len()
    }

    fn row(&self, index: usize) -> Row {
        match index.checked_sub(self.pc + 1) {
            None => self.instruction(index),
            Some(part) if part < self.parts.names.len() => self.part(part),
            Some(_) => self.instruction(index - self.parts.names.len()),
        }
    }

    fn anchor(&self) -> Range<usize> {
        let Subject::Line(line) = self.scene.view.pointed else { return self.pc..self.pc + 1 + self.parts.names.len() };
        let span = self.scene.program.sources.files()[line.file].line_span(line.number);
        let first =
            self.scene.program.lines.iter().position(|line| span.contains(line.span.start as usize)).unwrap_or(self.pc);
        first..first + self.scene.height.saturating_sub(2)
    }

    fn remark(&self) -> Option<String> {
        self.has_sd.then(|| "address, sd".to_owned())
    }
}

pub fn answer(scene: Scene<'_>, gesture: Gesture) -> Option<Answer> {
    let Subject::Instruction(address) = scene.view.pointed else { return None };
    if gesture == Gesture::Open {
        let opcode = scene.program.lines[address].opcode().to_owned();
        return Some(Answer::Run(Command::Inspect(Inspection::Explain(Some(opcode)))));
    }
    gesture.on_code(Position::Address(address), scene.debugger).map(Answer::Run)
}
