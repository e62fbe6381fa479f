//! What `Tab` completes at the prompt, and the hint beside what is typed.

use crate::debugger::command::{self, PICTURES, TOPICS, Usage};
use crate::debugger::position::code_names;
use crate::session::Session;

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

/// Completes commands for the program of a session.
#[derive(Clone, Copy)]
pub struct Completer<'a>(pub &'a Session);

impl Completer<'_> {
    fn candidates(&self, typed: &str) -> Vec<String> {
        let machine = self.0.debugger().machine();
        let program = self.0.debugger().machine().program();
        let (before, word) = typed.split_at(word_start(typed));
        let owned = |names: &mut dyn Iterator<Item = &str>| names.map(str::to_owned).collect::<Vec<_>>();
        let variables = || {
            let scope = program.scope_at(machine.frame(self.0.debugger().selected_frame()).pc);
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
                Some("set") => owned(&mut self.0.project().switches().iter().map(|switch| switch.name)),
                Some(_) => Vec::new(),
            };
        all.retain(|candidate| candidate.starts_with(word));
        all.sort_unstable();
        all.dedup();
        all
    }

    /// `typed`, extended as far as all candidates agree.
    pub fn complete(&self, typed: &str) -> String {
        let candidates = self.candidates(typed);
        let Some((first, last)) = candidates.first().zip(candidates.last()) else { return typed.to_owned() };
        let common: String =
            first.chars().zip(last.chars()).take_while(|(one, other)| one == other).map(|(same, _)| same).collect();
        let start = word_start(typed);
        format!("{}{common}{}", &typed[..start], if candidates.len() == 1 && start == 0 { " " } else { "" })
    }

    /// What stands beside a command that is being typed.
    pub fn hint(&self, typed: &str) -> String {
        let word = &typed[word_start(typed)..];
        match Usage::find(typed.trim()) {
            _ if typed.is_empty() => "Tab completes, ↑ recalls, help lists the commands".to_owned(),
            Ok((usage, _)) if typed.ends_with(' ') || typed == usage.name => usage.help(),
            _ if word.is_empty() => String::new(),
            _ => {
                let others = self.candidates(typed).into_iter().filter(|candidate| candidate != word);
                others.take(HINTED).collect::<Vec<_>>().join(" ")
            }
        }
    }
}
