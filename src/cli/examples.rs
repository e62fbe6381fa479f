//! The programs that are built into the binary.

use super::Failure;
use crate::source::text;
use crate::tui::Choice;

pub struct Example {
    pub file: &'static str,
    pub text: &'static str,
}

macro_rules! examples {
    ($($file:literal)*) => { &[$(Example { file: $file, text: include_str!(concat!("../../programs/", $file)) }),*] };
}

/// In the order in which a course meets them.
pub const ALL: &[Example] = examples![
    "closure.puf" "square.puf" "factorial.puf" "undersupply.puf" "oversupply.puf" "letrec.puf" "unused.puf" "lists.puf"
    "lazy.puf" "primes.puf" "cycle.puf" "fibs.puf" "quicksort.puf" "strict.puf" "loop.puf" "leak.puf" "dummy.mama" "distance.mama"
    "nesting.pas" "recursion.pas" "binding.pas" "parameters.pas" "descriptor.pas" "dynamic.pas" "formal.pas"
    "manorboy.pas" "list.pas" "tree.pas" "sort.pas" "rotate.pas" "graph.pas" "input.pas" "link.pcode"
];

impl Example {
    pub fn name(&self) -> &'static str {
        self.file.split('.').next().unwrap_or(self.file)
    }

    /// The comment on its first line.
    pub fn summary(&self) -> &'static str {
        self.text.lines().next().unwrap_or("").trim_matches(['/', '{', '}', ' '])
    }
}

pub fn find(name: &str) -> Option<&'static Example> {
    ALL.iter().find(|example| name == example.name() || name == example.file)
}

pub fn choices() -> Vec<Choice> {
    ALL.iter().map(|example| Choice { name: example.file, summary: example.summary(), text: example.text }).collect()
}

/// One program, or the list of all.
pub fn text(name: Option<&str>) -> Result<String, Failure> {
    let Some(name) = name else {
        return Ok(ALL.iter().map(|example| format!("{:<16} {}\n", example.file, example.summary())).collect());
    };
    let unknown = || {
        text::with_suggestion(
            format!("there is no built-in program {}", text::quoted(name)),
            name,
            ALL.iter().map(Example::name),
        )
    };
    find(name).map(|example| example.text.to_owned()).ok_or_else(|| Failure::Unloadable(unknown()))
}
