//! The help text, made from the tables of keys and commands.

use super::ink::Ink;
use super::keys::{self, Situation};
use super::theme;
use crate::debugger::command::{USAGES, Usage};
use crate::source::text;

const LEFT_WIDTH: usize = 38;

const LEGEND: [(&str, &str); 5] = [
    ("▶  ●", "runs next; a breakpoint"),
    ("*", "changed in the last step"),
    ("⟨e⟩  +7", "a closure; 7 are folded"),
    ("B C", "basic value; closure"),
    ("F V", "function; vector"),
];

pub fn rows(width: usize) -> Vec<Ink> {
    let entry =
        |key: &str, help: &str, column: usize| Ink::of(text::pad(key, column), theme::KEY).add(help, theme::PLAIN);
    let group = |(title, bindings): &(&str, &[keys::Binding]), column| {
        let entries = bindings.iter().map(|binding| entry(&binding.label(), binding.help, column));
        [Ink::of(title, theme::STRONG)].into_iter().chain(entries).collect::<Vec<_>>()
    };
    let legend =
        [Ink::of("Signs", theme::STRONG)].into_iter().chain(LEGEND.map(|(sign, meaning)| entry(sign, meaning, 10)));
    let mut left: Vec<Ink> = keys::GROUPS[..2].iter().flat_map(|keys| group(keys, 6)).collect();
    let right: Vec<Ink> = keys::GROUPS[2..].iter().flat_map(|keys| group(keys, 10)).chain(legend).collect();
    if width >= 2 * LEFT_WIDTH {
        left.resize(left.len().max(right.len()), Ink::default());
        left.iter_mut().zip(right).for_each(|(left, right)| *left = left.clone().pad((width / 2).min(50)).join(right));
    } else {
        left.extend(right);
    }
    left.push(Ink::default());
    left.push(
        Ink::of("Commands", theme::STRONG)
            .add(", after : or -x. The first six also run back, as in reverse-step.", theme::PLAIN),
    );
    left.extend(
        USAGES
            .iter()
            .map(|usage| Ink::of(text::pad(&usage.synopsis(), 23), theme::KEY).add(usage.summary, theme::PLAIN)),
    );
    left.push(Ink::of("EXPR takes variables with [i], .field and ^, registers, step, S[SP-1] and @7.", theme::PLAIN));
    left
}

pub fn of_command(usage: &Usage) -> String {
    let short = if usage.short.is_empty() { String::new() } else { format!(" ({})", usage.short) };
    format!("{}{short}: {}", usage.synopsis(), usage.summary)
}

/// As many bindings as fit, the most needed ones first.
pub fn key_bar(situation: Situation, width: usize) -> Ink {
    let mut entries = Vec::new();
    for (place, binding) in keys::bindings().enumerate() {
        let Some((word, rank)) = binding.bar(situation) else { continue };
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
