//! What `Tab` completes at the prompt, and the hint beside what is typed.

use super::prompt::Purpose;
use super::{App, help};
use crate::debugger::command::{self, PICTURES, TOPICS, Usage};
use crate::debugger::position::code_names;

const HINTED: usize = 12;

/// Where the word that is being typed starts.
fn word_start(typed: &str) -> usize {
    let is_first = !typed.trim_start().contains(' ');
    typed
        .trim_end_matches(|last: char| {
            last.is_alphanumeric() || "_'@".contains(last) || (last == '-' && (is_first || typed.starts_with("set ")))
        })
        .len()
}

impl App {
    fn candidates(&self, typed: &str) -> Vec<String> {
        let (machine, program) = (self.debugger.machine(), self.debugger.machine().program());
        let (before, word) = typed.split_at(word_start(typed));
        let owned = |names: &mut dyn Iterator<Item = &str>| names.map(str::to_owned).collect::<Vec<_>>();
        let variables = || {
            let scope = program.scope_at(machine.frame(self.debugger.selected_frame()).pc);
            owned(
                &mut machine
                    .environment(scope)
                    .map(|entry| entry.name)
                    .chain(machine.top_level_names())
                    .chain(machine.registers().into_iter().map(|register| -> &str { register.name })),
            )
        };
        let opcodes = || program.manual.opcodes().map(|opcode| -> &str { opcode });
        let mut all =
            match before.split_whitespace().next().map(|name| Usage::find(name).map_or("", |(usage, _)| usage.name)) {
                None | Some("help") => command::names().collect(),
                Some(_) if before.contains(" if ") => variables(),
                Some("print" | "display" | "watch" | "origin" | "where") => variables(),
                Some("break" | "tbreak" | "until" | "why") => owned(&mut code_names(program).chain(opcodes())),
                Some("explain") => owned(&mut opcodes()),
                Some(_) if before.split_whitespace().count() > 1 => Vec::new(),
                Some("info") => owned(&mut TOPICS.iter().map(|(name, _)| *name)),
                Some("export") => owned(&mut PICTURES.iter().map(|(name, _)| *name)),
                Some("set") => owned(&mut self.workspace.switches().iter().map(|switch| switch.name)),
                Some(_) => Vec::new(),
            };
        all.retain(|candidate| candidate.starts_with(word));
        all.sort_unstable();
        all.dedup();
        all
    }

    /// `typed`, extended as far as all candidates agree.
    pub(super) fn complete(&self, typed: &str) -> String {
        let candidates = self.candidates(typed);
        let Some((first, last)) = candidates.first().zip(candidates.last()) else { return typed.to_owned() };
        let common: String =
            first.chars().zip(last.chars()).take_while(|(one, other)| one == other).map(|(same, _)| same).collect();
        let start = word_start(typed);
        format!("{}{common}{}", &typed[..start], if candidates.len() == 1 && start == 0 { " " } else { "" })
    }

    pub(super) fn hint(&self) -> String {
        let Some(prompt) = &self.prompt else { return String::new() };
        let typed = prompt.input.value();
        match (prompt.purpose, Usage::find(typed.trim())) {
            (Purpose::ProgramInput, _) => "Enter sends the line, Ctrl-D ends the input, Esc goes back".to_owned(),
            (Purpose::Search, _) if typed.is_empty() && !self.view.search.is_empty() => {
                format!("Enter finds the next {}", self.view.search)
            }
            (Purpose::Search, _) => String::new(),
            (Purpose::Command, _) if typed.is_empty() => "Tab completes, ↑ recalls, help lists the commands".to_owned(),
            (Purpose::Command, Ok((usage, _))) if typed.ends_with(' ') || typed == usage.name => {
                help::of_command(usage)
            }
            (Purpose::Command, _) if word_start(typed) == typed.len() => String::new(),
            (Purpose::Command, _) => self
                .candidates(typed)
                .into_iter()
                .filter(|word| *word != typed[word_start(typed)..])
                .take(HINTED)
                .collect::<Vec<_>>()
                .join(" "),
        }
    }
}
