//! The help text, made from the tables of keys and commands.

use super::ink::Ink;
use super::keys::{self, BarWord, Group, Situation};
use super::theme;
use crate::debugger::command::USAGES;
use crate::machine::notation::Sign;
use crate::machine::reference::Manual;
use crate::source::text;

const LEFT_WIDTH: usize = 38;
const LEGEND: [Sign; 4] = [
    Sign { sign: "!  ?", meaning: "an error; a warning of check" },
    Sign { sign: "▶  ●", meaning: "runs next; a breakpoint" },
    Sign { sign: "*", meaning: "changed in the last step" },
    Sign { sign: "┊  +7", meaning: "a fold; it hides 7" },
];

/// The help as plain text.
pub fn help_text(manual: &Manual) -> String {
    rows(manual, 100).iter().map(|row| row.text().trim_end().to_owned()).collect::<Vec<_>>().join("\n")
}

pub fn rows(manual: &Manual, width: usize) -> Vec<Ink> {
    let entry =
        |key: &str, help: &str, column: usize| Ink::of(text::pad(key, column), theme::KEY).add(help, theme::PLAIN);
    let group = |group: &Group, column| {
        let entries = group.bindings.iter().map(|binding| entry(&binding.label(), binding.help, column));
        [Ink::of(group.title, theme::STRONG)].into_iter().chain(entries).collect::<Vec<_>>()
    };
    let signs = LEGEND.iter().chain(manual.legend).map(|sign| entry(sign.sign, sign.meaning, 10));
    let [motions, gestures, panes, program] = &*keys::GROUPS;
    let mut left = [group(motions, 6), group(gestures, 6), group(program, 6)].concat();
    let mut right = group(panes, 10);
    right.push(Ink::of("Signs", theme::STRONG));
    right.extend(signs);
    if width >= 2 * LEFT_WIDTH {
        left.resize(left.len().max(right.len()), Ink::default());
        left.iter_mut().zip(right).for_each(|(left, right)| *left = left.clone().pad((width / 2).min(50)).join(right));
    } else {
        left.extend(right);
    }
    left.push(Ink::default());
    let introduction = ", after : or -x. The first six also run back, as in reverse-step.";
    left.push(Ink::of("Commands", theme::STRONG).add(introduction, theme::PLAIN));
    left.extend(USAGES.iter().map(|usage| entry(&usage.synopsis(), usage.summary, 23)));
    let selectors = manual.notation.selectors;
    left.push(Ink::of(
        format!("EXPR takes variables with {selectors}, registers, step, S[SP-1] and @7."),
        theme::PLAIN,
    ));
    left
}

/// As many bindings as fit, the most needed ones first.
pub fn key_bar(situation: Situation, width: usize) -> Ink {
    let mut entries = Vec::new();
    for (place, binding) in keys::bindings().enumerate() {
        let Some(BarWord { word, rank }) = binding.bar(situation) else { continue };
        let key = binding.label().split(' ').next().unwrap_or("").to_owned();
        let ink = Ink::of(format!(" {key} "), theme::KEY).add(format!("{word} "), theme::PLAIN);
        entries.push(BarEntry { place, rank, ink });
    }
    entries.sort_by_key(|entry| entry.rank);
    let mut room = width;
    entries.retain(|entry| room.checked_sub(entry.ink.width()).inspect(|&left| room = left).is_some());
    entries.sort_by_key(|entry| entry.place);
    entries.into_iter().fold(Ink::default(), |bar, entry| bar.join(entry.ink))
}

struct BarEntry {
    place: usize,
    rank: u8,
    ink: Ink,
}
