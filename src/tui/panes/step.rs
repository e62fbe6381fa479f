//! What the last instruction did and the next will do, in words. A fault and the result are told here too.

use ratatui::layout::Rect;
use ratatui::style::Style;

use crate::debugger::change::Upcoming;
use crate::debugger::wording::{Tense, sentence};
use crate::debugger::{Debugger, Status, why};
use crate::tui::scene::Scene;
use crate::tui::sheet::{Row, Rows};

use crate::source::text;
use crate::tui::ink::Ink;
use crate::tui::theme;
use crate::tui::view::View;

const LABEL_WIDTH: usize = 6;
const INSTRUCTION_WIDTH: usize = 12;
const LONGEST_RESULT: usize = 4000;
const PRINTING: &str = "halted, and printed so far: ";

/// From the tidiest to the shortest.
const ATTEMPTS: [Attempt; 5] = [
    Attempt { least: 1, indent: Indent::Hanging },
    Attempt { least: 1, indent: Indent::Flush },
    Attempt { least: 2, indent: Indent::Hanging },
    Attempt { least: 2, indent: Indent::Flush },
    Attempt { least: 3, indent: Indent::Flush },
];

#[derive(Clone, Copy)]
struct Attempt {
    /// Paragraphs that give way before this are left out.
    least: u8,
    indent: Indent,
}

/// Where a paragraph's further lines start.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Indent {
    /// Under its text, which is tidier and takes more room.
    Hanging,
    Flush,
}

struct Paragraph {
    label: &'static str,
    /// It stands out at the start.
    lead: String,
    text: String,
    style: Style,
    /// Where room is short, paragraphs give way in this order. Zero never does.
    expendable: u8,
}

fn paragraph(label: &'static str, lead: &str, text: &str, style: Style, expendable: u8) -> Paragraph {
    Paragraph { label, lead: lead.to_owned(), text: text.to_owned(), style, expendable }
}

pub fn rows(scene: Scene<'_>) -> Rows {
    let paragraphs = paragraphs(&scene);
    let typeset = |Attempt { least, indent }| -> Vec<Row> {
        let kept = paragraphs.iter().filter(|paragraph| !(1..least).contains(&paragraph.expendable));
        kept.flat_map(|paragraph| paragraph.rows(scene.width, indent)).collect()
    };
    let fitting = ATTEMPTS.into_iter().map(typeset).find(|rows| rows.len() <= scene.height);
    Rows { rows: fitting.unwrap_or_else(|| typeset(ATTEMPTS[ATTEMPTS.len() - 1])), anchor: 0..0 }
}

/// The rows that it takes to tell a fault's message, hint and first suspect, or the quiz's text. None without those.
pub fn needed_rows(debugger: &Debugger, view: &View, width: usize) -> usize {
    if !matches!(debugger.status(), Status::Fault(_)) && view.verdict.is_none() && view.question.is_none() {
        return 0;
    }
    let scene = Scene::new(debugger, view, Rect::new(0, 0, width as u16, 0));
    let needed = paragraphs(&scene).into_iter().filter(|paragraph| paragraph.expendable == 0);
    needed.map(|paragraph| paragraph.rows(width, Indent::Flush).len()).sum()
}

fn paragraphs(scene: &Scene<'_>) -> Vec<Paragraph> {
    let debugger = scene.debugger;
    let machine = scene.machine;
    let did = debugger
        .change()
        .map(|change| paragraph("did", &change.text, &sentence(&change.effect, Tense::Past), theme::CHANGED, 2));
    if let Status::Fault(fault) = debugger.status() {
        let mut paragraphs = vec![paragraph("fault", "", &fault.message, theme::ERROR, 0)];
        paragraphs.extend(fault.hint.iter().map(|hint| paragraph("", "", hint, theme::PLAIN, 0)));
        let blame = debugger
            .blame()
            .iter()
            .zip([0, 1, 1, 1])
            .map(|(note, expendable)| paragraph("", "", note, theme::PLAIN, expendable));
        paragraphs.extend(blame);
        paragraphs.extend(
            fault.culprit.as_ref().map(|_| paragraph("", "", "Press o to go back to the write.", theme::PLAIN, 2)),
        );
        return paragraphs;
    }
    if let Some(question) = &scene.view.question {
        let asked = paragraph(
            "quiz",
            &question.instruction(scene.program),
            &question.wording(scene.program),
            theme::CURRENT,
            0,
        );
        let givens = question.givens(machine).join("   ");
        return [asked]
            .into_iter()
            .chain((!givens.is_empty()).then(|| paragraph("from", "", &givens, theme::FRAME, 0)))
            .collect();
    }
    if let Some(verdict) = &scene.view.verdict {
        let told = paragraph("quiz", "", &verdict.replace('\n', " "), theme::CURRENT, 0);
        return [told].into_iter().chain(did).collect();
    }
    let mut paragraphs: Vec<Paragraph> = did.into_iter().collect();
    if machine.halted() {
        paragraphs.push(match machine.result() {
            Some(result) => paragraph("value", &text::clip(&result.text, LONGEST_RESULT), "", theme::CURRENT, 0),
            None => paragraph("end", "", "The run is over. S steps back, r restarts.", theme::CURRENT, 0),
        });
        return paragraphs;
    }
    let Upcoming { text, effect } = debugger.upcoming();
    paragraphs.push(paragraph("next", &text, &sentence(&effect, Tense::Present), theme::CURRENT, 0));
    if let Some(result) = machine.result() {
        let room = scene.width.saturating_sub(LABEL_WIDTH + 1 + PRINTING.len());
        let end = result.text.chars().count().saturating_sub(room);
        let printed =
            if end > 0 { format!("…{}", result.text.chars().skip(end + 1).collect::<String>()) } else { result.text };
        paragraphs.push(paragraph("value", "", &format!("{PRINTING}{printed}"), theme::CURRENT, 0));
    }
    let finding = debugger.findings().iter().find(|finding| finding.address == machine.pc());
    paragraphs.extend(finding.map(|finding| paragraph("doubt", "", &finding.summary(scene.program), theme::ERROR, 0)));
    if let Some(parts) = machine.parts().filter(|parts| parts.done == 0 && parts.names.len() > 1) {
        paragraphs.push(paragraph(
            "",
            "",
            &format!("m steps through its parts: {}", parts.names.join(", ")),
            theme::PLAIN,
            1,
        ));
    }
    if let Some(derivation) = scene.program.derivation_chain(machine.pc()).next() {
        let scheme = why::call(machine, derivation, 28);
        let width = scene.width.saturating_sub(LABEL_WIDTH + 1);
        let environment = why::environment(machine, derivation.scope, width.saturating_sub(text::width(&scheme) + 3));
        paragraphs.push(paragraph(
            "from",
            "",
            &text::clip(&format!("{scheme}   {environment}"), width),
            theme::FRAME,
            1,
        ));
    }
    paragraphs
}

impl Paragraph {
    fn rows(&self, width: usize, indent: Indent) -> Vec<Row> {
        let hangs = indent == Indent::Hanging;
        let width = width.saturating_sub(LABEL_WIDTH + 1);
        let label =
            |first: bool| Ink::of(format!(" {}", if first { self.label } else { "" }), self.style).pad(LABEL_WIDTH + 1);
        let (lead, body, body_style) = match (self.lead.as_str(), self.text.as_str()) {
            (lead, "") => (String::new(), lead, theme::STRONG),
            ("", text) => (String::new(), text, if self.style == theme::ERROR { self.style } else { theme::PLAIN }),
            (lead, text) => (
                text::pad(&format!("{}  ", text::clip(lead, width / 2)), if hangs { INSTRUCTION_WIDTH } else { 0 }),
                text,
                theme::PLAIN,
            ),
        };
        let indent = text::width(&lead);
        let mut lines = text::wrap(body, width.saturating_sub(indent));
        if !hangs && lines.len() > 1 {
            let rest = body[lines[0].len()..].trim_start();
            lines.splice(1.., text::wrap(rest, width));
        }
        let row = |(index, line): (usize, String)| {
            let front = if index == 0 { lead.clone() } else { " ".repeat(if hangs { indent } else { 0 }) };
            label(index == 0).add(front, theme::STRONG).add(line, body_style).into()
        };
        lines.into_iter().enumerate().map(row).collect()
    }
}
