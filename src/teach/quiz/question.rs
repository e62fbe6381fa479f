//! One question: what it shows, what it hides, and why the answer is what it is.

use crate::debugger::why;
use crate::debugger::wording::{Tense, sentence};
use crate::machine::Machine;
use crate::machine::lesson::{Ask, Lesson};
use crate::machine::program::Program;
use crate::machine::view::Target;
use crate::source::text;

const CELLS_SHOWN: usize = 12;
const FRAMES_SHOWN: usize = 8;
const TERM_WIDTH: usize = 40;
const LINE_WIDTH: usize = 70;

#[derive(Clone, Debug)]
pub struct Question {
    /// The steps before the instruction that it is about.
    pub step: u64,
    pub address: usize,
    pub(super) lesson: &'static Lesson,
    pub(super) solution: Solution,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Solution {
    Numbers(Vec<i64>),
    Truth(bool),
}

/// An answer that is not even of the right kind. It does not count.
#[derive(Debug, thiserror::Error)]
#[error("answer with {0}, or with ? to see the solution")]
pub struct Unreadable(String);

impl Solution {
    /// `machine` has just run the instruction at `address`.
    pub fn of(ask: Ask, address: usize, machine: &dyn Machine) -> Option<Self> {
        let line = &machine.program().lines[address];
        let number = match ask {
            // Without a scheme, nothing says what the operands should be.
            Ask::Operands => return line.derivation.map(|_| Self::Numbers(operands(machine.program(), address))),
            Ask::Leaves(_) => return Some(Self::Truth(machine.pc() != address + 1)),
            Ask::StackPointer => machine.height() as i64 - 1,
            Ask::StaticLink => match machine.frame(machine.frame_count() - 1).static_link()?.target {
                Target::Frame { base, .. } => base,
                Target::Broken(_) => return None,
            },
        };
        Some(Self::Numbers(vec![number]))
    }

    /// Whether it is no or starts with 0, which is what a guess would be.
    pub fn is_plain(&self) -> bool {
        matches!(self, Self::Truth(false)) || matches!(self, Self::Numbers(numbers) if numbers.first() == Some(&0))
    }
}

impl std::fmt::Display for Solution {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Truth(truth) => formatter.write_str(if *truth { "yes" } else { "no" }),
            Self::Numbers(numbers) => numbers.iter().map(i64::to_string).collect::<Vec<_>>().join(" ").fmt(formatter),
        }
    }
}

/// The numbers of an instruction, but for its jump target.
fn operands(program: &Program, address: usize) -> Vec<i64> {
    let line = &program.lines[address];
    let mut numbers = numbers_in(&line.text);
    numbers.truncate(numbers.len().saturating_sub(line.target.iter().count()));
    numbers
}

fn numbers_in(text: &str) -> Vec<i64> {
    text.split([' ', ',', '=', '(', ')']).filter_map(|word| word.parse().ok()).collect()
}

impl Question {
    pub fn opcode(&self) -> &'static str {
        self.lesson.opcode
    }

    /// Its instruction, with `?` for what is asked.
    pub fn instruction(&self, program: &Program) -> String {
        let text = program.labelled_text(self.address);
        let hidden = |word| if self.lesson.ask == Ask::Operands && numbers_in(word).len() == 1 { "?" } else { word };
        text.split(' ').map(hidden).collect::<Vec<_>>().join(" ")
    }

    /// The question itself.
    pub fn wording(&self, program: &Program) -> String {
        let about = program.lines[self.address].note.as_ref().map_or(String::new(), |name| format!(" for {name}"));
        match (self.lesson.ask, &self.solution) {
            (Ask::Operands, Solution::Numbers(numbers)) if numbers.len() > 1 => {
                format!("Which operands does it need{about}?")
            }
            (Ask::Operands, _) => format!("Which operand does it need{about}?"),
            (Ask::StackPointer, _) => "What will SP be behind it?".to_owned(),
            (Ask::StaticLink, _) => format!("Which address will the static link of the frame{about} hold?"),
            (Ask::Leaves(question), _) => format!("{question} (yes or no)"),
        }
    }

    /// The scheme with its ρ and its level, where the question is about those.
    pub fn givens(&self, machine: &dyn Machine) -> Vec<String> {
        let program = machine.program();
        let line = &program.lines[self.address];
        let derivation = program.derivation_chain(self.address).next().filter(|_| self.lesson.ask == Ask::Operands);
        let Some(derivation) = derivation else { return Vec::new() };
        let level = line.sd.map_or(derivation.level.into(), i64::from);
        // The entry that is asked about must be in view, however large ρ is.
        let asked = machine.environment(line.scope).find(|entry| line.note.as_deref() == Some(entry.name));
        let environment = why::environment(machine, line.scope, LINE_WIDTH);
        let missing = asked
            .map(|entry| format!("{} ↦ {}", entry.name, entry.address))
            .filter(|entry| !environment.contains(entry));
        let environment = missing.map_or(environment, |entry| format!("ρ = {{…, {entry}, …}}"));
        let level = program.manual.level(level).map_or(String::new(), |level| format!(", and here {level}"));
        vec![why::call(machine, derivation, TERM_WIDTH) + &level, environment]
    }

    /// All that it takes to answer, for where there is no screen. `machine` is at its step.
    pub fn sheet(&self, machine: &dyn Machine) -> Vec<String> {
        let program = machine.program();
        let span = program.span_at(self.address);
        let source = program.sources.line(span);
        let whole = program.sources.files()[source.file].line_span(source.number);
        let mut lines = self.givens(machine);
        if lines.is_empty() {
            let registers =
                machine.registers().into_iter().map(|register| format!("{} = {}", register.name, register.text()));
            lines.push(registers.collect::<Vec<_>>().join(", "));
            lines.extend(if self.lesson.ask == Ask::StaticLink { frames(machine) } else { top_of_stack(machine) });
        }
        if !program.is_bare() {
            lines.insert(0, format!("line {}: {}", source.number, program.sources.excerpt(whole, LINE_WIDTH)));
        }
        let mut lines: Vec<String> = lines.into_iter().map(|line| format!("  {line}")).collect();
        lines.push(format!("Next is `{}`. {}", self.instruction(program), self.wording(program)));
        lines
    }

    pub(super) fn is_right(&self, typed: &str) -> Result<bool, Unreadable> {
        let typed = typed.trim().to_lowercase();
        let given = match (&self.solution, typed.as_str()) {
            (_, "?") => return Ok(false),
            (Solution::Truth(_), "y" | "yes") => Solution::Truth(true),
            (Solution::Truth(_), "n" | "no") => Solution::Truth(false),
            (Solution::Truth(_), _) => return Err(Unreadable("yes or no".to_owned())),
            (Solution::Numbers(numbers), _) if numbers_in(&typed).len() == numbers.len() => {
                Solution::Numbers(numbers_in(&typed))
            }
            (Solution::Numbers(numbers), _) => return Err(Unreadable(text::count(numbers.len(), "number"))),
        };
        Ok(given == self.solution)
    }

    /// The solution, the rule, and what the instruction does in this state.
    pub(super) fn explanation(&self, machine: &dyn Machine) -> String {
        let instruction = machine.program().labelled_text(self.address);
        let here =
            machine.effect().map(|effect| format!("\nHere `{instruction}` {}.", sentence(&effect, Tense::Present)));
        format!("The answer is {}. {}{}", self.solution, self.lesson.rule, here.unwrap_or_default())
    }
}

fn top_of_stack(machine: &dyn Machine) -> Vec<String> {
    let row = |address: usize| {
        let cell = machine.cell(address);
        format!("{address:>5}  {}  {}", text::pad(&text::clip(&cell.text, 30), 18), cell.name).trim_end().to_owned()
    };
    (0..machine.height()).rev().take(CELLS_SHOWN).map(row).collect()
}

fn frames(machine: &dyn Machine) -> Vec<String> {
    let running = machine.calls().dynamic_chain().next().unwrap_or(0);
    let mut shown: Vec<usize> =
        machine.calls().dynamic_chain().take(FRAMES_SHOWN).chain(machine.static_chain(running)).collect();
    shown.sort_unstable_by(|one, other| other.cmp(one));
    shown.dedup();
    let row = |index| {
        let frame = machine.frame(index);
        let link = frame.static_predecessor().map(|outer| format!(", static link {}", machine.frame(outer).base));
        format!("{} at {}{}", frame.name, frame.base, link.unwrap_or_default())
    };
    shown.into_iter().map(row).collect()
}
