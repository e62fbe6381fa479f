//! Places in the code as people name them, and the instructions that they mean.

use std::collections::HashMap;

use super::{Error, SyntaxError};
use crate::machine::program::{Program, RoutineKind};
use crate::source::text::{self, Suggestion};
use crate::source::{SourceLine, Sources};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Position {
    /// An opcode, or else a function, procedure or label.
    Name(String),
    Function(String),
    Line {
        file: Option<String>,
        number: usize,
    },
    Address(usize),
}

impl std::str::FromStr for Position {
    type Err = SyntaxError;

    fn from_str(written: &str) -> Result<Self, SyntaxError> {
        let number =
            |digits: &str| digits.trim().parse().map_err(|_| SyntaxError::NoNumberInPosition(written.to_owned()));
        match (written.split_whitespace().collect::<Vec<_>>().as_slice(), written.rsplit_once(':')) {
            ([], _) => Err(SyntaxError::NoPosition),
            (["-function", name], _) => Ok(Self::Function((*name).to_owned())),
            _ if written.starts_with('*') => number(&written[1..]).map(Self::Address),
            (_, Some((file, line))) => Ok(Self::Line { file: Some(file.to_owned()), number: number(line)? }),
            ([digits], _) if digits.starts_with(|first: char| first.is_ascii_digit()) => {
                Ok(Self::Line { file: None, number: number(digits)? })
            }
            ([name], _) => Ok(Self::Name((*name).to_owned())),
            _ => Err(SyntaxError::BadPosition(written.to_owned())),
        }
    }
}

impl std::fmt::Display for Position {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Name(name) | Self::Function(name) => text::printable(name).fmt(formatter),
            Self::Line { file: None, number } => write!(formatter, "line {number}"),
            Self::Line { file: Some(file), number } => write!(formatter, "{}:{number}", text::printable(file)),
            Self::Address(address) => write!(formatter, "*{address}"),
        }
    }
}

impl Position {
    pub fn of_line(program: &Program, line: SourceLine) -> Self {
        Self::Line {
            file: (line.file > 0).then(|| program.sources.files()[line.file].name.clone()),
            number: line.number,
        }
    }

    /// Keeps a line's place while the text around it changes.
    pub fn follow(&mut self, old: &Sources, new: &Sources) {
        let Self::Line { file, number } = self else { return };
        let index = |sources: &Sources| file.as_ref().map_or(Some(0), |name| sources.named(name));
        if let Some((before, after)) = index(old).zip(index(new)) {
            *number = old.files()[before].line_in(&new.files()[after], *number);
        }
    }

    /// A remark, if this is an opcode that is also the name of a function.
    pub fn other_reading(&self, program: &Program) -> Option<String> {
        let Self::Name(name) = self else { return None };
        (program.manual.find(name).is_some() && entries(program, name).is_ok())
            .then(|| format!("; for the function, write -function {name}"))
    }

    /// In ascending order. Only an opcode that the program does not use has none.
    pub fn addresses(&self, program: &Program) -> Result<Vec<usize>, Error> {
        match self {
            Self::Name(name) if program.manual.find(name).is_some() => Ok((0..program.lines.len())
                .filter(|&address| program.lines[address].opcode().eq_ignore_ascii_case(name))
                .collect()),
            Self::Name(name) | Self::Function(name) => entries(program, name),
            Self::Address(address) if *address < program.lines.len() => Ok(vec![*address]),
            Self::Address(address) => Err(Error::NoAddress { address: *address, last: program.listed().len() - 1 }),
            Self::Line { file, number } => {
                let file = file.as_ref().map_or(Some(0), |name| program.sources.named(name));
                let file = file.ok_or_else(|| Error::NoFile(self.to_string()))?;
                line_entries(program, SourceLine { file, number: *number })
                    .ok_or_else(|| Error::NoCodeAt(self.to_string()))
            }
        }
    }
}

/// The names that a position can use, besides the opcodes.
pub fn code_names(program: &Program) -> impl Iterator<Item = &str> {
    let routines =
        program.routines.iter().filter(|routine| routine.kind != RoutineKind::Closure && !routine.name.contains(' '));
    routines.map(|routine| routine.name.as_str()).chain(program.labels.values().flatten().map(String::as_str))
}

fn entries(program: &Program, name: &str) -> Result<Vec<usize>, Error> {
    let spellings: [&dyn Fn(&str) -> bool; 2] =
        [&|other| other == name, &|other| other.trim_start_matches('@').to_lowercase() == name.to_lowercase()];
    let found = spellings.into_iter().find_map(|matches| {
        let routines = |kind| {
            program
                .routines
                .iter()
                .filter(|routine| routine.kind == kind && matches(&routine.name))
                .map(|routine| routine.entry)
                .collect()
        };
        let labels = program
            .labels
            .iter()
            .filter(|(_, labels)| labels.iter().any(|label| matches(label)))
            .map(|(&address, _)| address)
            .collect();
        // What a machine adds to the code for its own use may be no opcode.
        let own =
            (program.listed().len()..program.lines.len()).filter(|&address| matches(&program.lines[address].text));
        let candidates: [Vec<usize>; 5] = [
            routines(RoutineKind::Function),
            routines(RoutineKind::NamedClosure),
            routines(RoutineKind::Main),
            labels,
            own.collect(),
        ];
        candidates.into_iter().find(|addresses| !addresses.is_empty())
    });
    let known = code_names(program).chain(program.manual.opcodes().map(|opcode| -> &str { opcode }));
    let mut addresses =
        found.ok_or_else(|| Error::NoCodeNamed { name: name.to_owned(), suggestion: Suggestion::new(name, known) })?;
    addresses.sort_unstable();
    Ok(addresses)
}

/// Where the code comes onto `wanted`, or onto the next line that has code.
fn line_entries(program: &Program, wanted: SourceLine) -> Option<Vec<usize>> {
    let lines: Vec<SourceLine> = program.lines.iter().map(|line| program.sources.line(line.span)).collect();
    let line = *lines
        .iter()
        .filter(|line| line.file == wanted.file && line.number >= wanted.number)
        .min_by_key(|line| line.number)?;
    let mut previous_in_routine = HashMap::new();
    let mut comes_onto_it = |&address: &usize| {
        let previous = previous_in_routine.insert(program.lines[address].routine, lines[address]);
        lines[address] == line && previous != Some(line)
    };
    let entries: Vec<usize> =
        (0..lines.len()).filter(|&address| program.lines[address].starts).filter(&mut comes_onto_it).collect();
    if entries.is_empty() {
        lines.iter().position(|&other| other == line).map(|first| vec![first])
    } else {
        Some(entries)
    }
}
