//! The programs that are built into the binary.

use super::error::LoadError;
use crate::source::text::Suggestion;

/// One of the programs.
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
    "escape.pas" "manorboy.pas" "list.pas" "tree.pas" "sort.pas" "rotate.pas" "graph.pas" "input.pas" "link.pcode"
    "fac.c" "switch.c" "compare.c" "reverse.c" "search.c"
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

/// The name of a program that is close to a mistyped one.
pub fn suggestion(name: &str) -> Suggestion {
    Suggestion::new(name, ALL.iter().map(Example::name))
}

/// One program, or the list of all.
pub fn text(name: Option<&str>) -> Result<String, LoadError> {
    let Some(name) = name else {
        return Ok(ALL.iter().map(|example| format!("{:<16} {}\n", example.file, example.summary())).collect());
    };
    let unknown = || LoadError::NoExample { name: name.to_owned(), suggestion: suggestion(name) };
    find(name).map(|example| example.text.to_owned()).ok_or_else(unknown)
}
