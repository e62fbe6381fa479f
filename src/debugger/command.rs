//! The commands. A key, a click, the prompt and `-x` all become one of these.

use std::path::PathBuf;

use nom::bytes::complete::take_till1;
use nom::character::complete::multispace0;
use nom::sequence::delimited;
use nom::{IResult, Parser};

use super::SyntaxError;
use super::breakpoints::Lifetime;
use super::expression::Expression;
use super::position::Position;
use crate::machine::notation::Notation;
use crate::source::text::{self, Suggestion};

#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    Move {
        motion: Motion,
        direction: Direction,
        count: u64,
    },
    Until(Position),
    Goto(u64),
    /// Goes on with the motion that was waiting for input.
    Resume,
    Origin(Option<Expression>),
    Break {
        position: Position,
        condition: Option<Expression>,
        lifetime: Lifetime,
    },
    Watch {
        expression: Expression,
        condition: Option<Expression>,
    },
    Delete(Vec<usize>),
    Enable(Vec<usize>),
    Disable(Vec<usize>),
    /// Without an expression, it shows those that there are.
    Display(Option<Expression>),
    Undisplay(Vec<usize>),
    Up(u64),
    Down(u64),
    Inspect(Inspection),
    /// The debugger hands these back to whoever runs it.
    Front(Front),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Step,
    Micro,
    Next,
    Line,
    Finish,
    Continue,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Reverse,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Inspection {
    Print(Expression),
    Backtrace,
    Chain,
    Where(String),
    Tree,
    Why(Option<Position>),
    Info(Topic),
    Explain(Option<String>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    Breakpoints,
    Stack,
    Heap,
    Registers,
    Locals,
    Doubts,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Front {
    /// With a count, it ends after that many steps.
    Play(Option<u64>),
    State,
    Export(Picture, PathBuf),
    Set {
        switch: String,
        is_on: bool,
    },
    Quiz(QuizOrder),
    Answer(String),
    Reload,
    Edit,
    Help(Option<&'static Usage>),
    Quit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum QuizOrder {
    /// The open question, of a new quiz if none is under way.
    Next,
    /// With a seed.
    Start(u64),
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Picture {
    Dot,
    Tikz,
    Svg,
    LightSvg,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Usage {
    pub name: &'static str,
    pub short: &'static str,
    pub arguments: &'static str,
    pub summary: &'static str,
}

const fn usage(name: &'static str, short: &'static str, arguments: &'static str, summary: &'static str) -> Usage {
    Usage { name, short, arguments, summary }
}

/// The first six also have a `reverse-` form, which is `r` and the short name for short.
#[rustfmt::skip]
pub const USAGES: &[Usage] = &[
    usage("step", "s", "[N]", "one instruction"),
    usage("micro", "m", "[N]", "one part of a compound instruction"),
    usage("next", "n", "[N]", "one instruction, running through a call"),
    usage("line", "l", "[N]", "to the next statement or sub-expression"),
    usage("finish", "f", "[N]", "until the selected frame has returned"),
    usage("continue", "c", "[N]", "to the next breakpoint, a fault or the end"),
    usage("until", "", "PLACE", "to that place in the code"),
    usage("goto", "g", "N", "to step N, ignoring breakpoints"),
    usage("restart", "", "", "to step 0"),
    usage("play", "", "[N]", "steps by itself"),
    usage("origin", "o", "[EXPR]", "back to where that cell or object was last written"),
    usage("break", "b", "PLACE [if EXPR]", "stops at an opcode, line, *address, function or label"),
    usage("tbreak", "tb", "PLACE [if EXPR]", "the same, once"),
    usage("watch", "w", "EXPR [if EXPR]", "stops when a variable, a cell or an object changes"),
    usage("delete", "", "[N…]", "removes those breakpoints, or all"),
    usage("disable", "", "[N…]", "switches them off"),
    usage("enable", "", "[N…]", "switches them on"),
    usage("print", "p", "EXPR", "a value, by its type; it never evaluates a closure"),
    usage("display", "", "[EXPR]", "keeps a value in view, after every motion"),
    usage("undisplay", "", "[N…]", "drops those displays, or all"),
    usage("backtrace", "bt", "", "the dynamic chain"),
    usage("up", "", "[N]", "selects the caller's frame"),
    usage("down", "", "[N]", "selects the callee's frame"),
    usage("chain", "", "", "the static predecessors of the selected frame"),
    usage("where", "", "NAME", "how static and dynamic binding find the name"),
    usage("tree", "", "", "the call tree and the tree of static predecessors"),
    usage("why", "y", "[PLACE]", "the schemes that emitted this instruction"),
    usage("info", "i", "TOPIC", "breakpoints, stack, heap, registers, locals or doubts"),
    usage("explain", "", "[OPCODE]", "what an instruction does"),
        usage("quiz", "", "[SEED|end]", "hides what comes next, and asks"),
    usage("answer", "", "TEXT", "answers the quiz; ? shows the solution"),
    usage("state", "", "", "the state as one line of JSON"),
    usage("export", "", "FORMAT FILE", "tikz: stack and heap; dot: heap; svg, svg-light: screen"),
    usage("set", "", "SWITCH [on|off]", "compiles again: cbv, cbn, an optimisation, or all"),
    usage("reload", "", "", "reads the file again, keeping the breakpoints"),
    usage("edit", "", "", "opens $VISUAL or $EDITOR at the current line"),
    usage("help", "h", "[COMMAND]", "keys and commands"),
    usage("quit", "q", "", "leaves"),
];
const MOTIONS: [Motion; 6] =
    [Motion::Step, Motion::Micro, Motion::Next, Motion::Line, Motion::Finish, Motion::Continue];

pub const PICTURES: [(&str, Picture); 4] =
    [("dot", Picture::Dot), ("svg", Picture::Svg), ("svg-light", Picture::LightSvg), ("tikz", Picture::Tikz)];

pub const TOPICS: [(&str, Topic); 6] = [
    ("breakpoints", Topic::Breakpoints),
    ("stack", Topic::Stack),
    ("heap", Topic::Heap),
    ("registers", Topic::Registers),
    ("locals", Topic::Locals),
    ("doubts", Topic::Doubts),
];

/// Every command's full name.
pub fn names() -> impl Iterator<Item = String> {
    let reversed = USAGES[..MOTIONS.len()].iter().map(|usage| format!("reverse-{}", usage.name));
    USAGES.iter().map(|usage| usage.name.to_owned()).chain(reversed)
}

impl Usage {
    pub fn synopsis(&self) -> String {
        format!("{} {}", self.name, self.arguments).trim_end().to_owned()
    }

    /// One line of help.
    pub fn help(&self) -> String {
        let short = if self.short.is_empty() { String::new() } else { format!(" ({})", self.short) };
        format!("{}{short}: {}", self.synopsis(), self.summary)
    }

    pub fn find(word: &str) -> Result<(&'static Usage, Direction), SyntaxError> {
        let forward = USAGES.iter().find(|usage| word == usage.name || word == usage.short);
        let is_reversed = |usage: &&Usage| {
            word.strip_prefix("reverse-") == Some(usage.name) || word.strip_prefix('r') == Some(usage.short)
        };
        let reverse = || USAGES[..MOTIONS.len()].iter().find(is_reversed).map(|usage| (usage, Direction::Reverse));
        let unknown = || SyntaxError::NoCommand {
            word: word.to_owned(),
            suggestion: Suggestion::new(word, names()).or("`help` lists them"),
        };
        forward.map(|usage| (usage, Direction::Forward)).or_else(reverse).ok_or_else(unknown)
    }
}

fn word(input: &str) -> IResult<&str, &str> {
    delimited(multispace0, take_till1(char::is_whitespace), multispace0).parse(input)
}

impl Command {
    /// A motion, once.
    pub const fn go(motion: Motion, direction: Direction) -> Self {
        Self::Move { motion, direction, count: 1 }
    }

    /// Expressions are read in the `notation` of the program's language.
    pub fn parse(written: &str, notation: &Notation) -> Result<Self, SyntaxError> {
        let (arguments, name) = word(written.trim()).map_err(|_| SyntaxError::Empty)?;
        let (usage, direction) = Usage::find(name)?;
        let misuse = || SyntaxError::Misuse { name: usage.name, synopsis: usage.synopsis() };
        let expression = |written: &str| Expression::parse(written, notation);
        if arguments.is_empty() != usage.arguments.is_empty() && !usage.arguments.starts_with('[') {
            return Err(misuse());
        }
        let given = Some(arguments).filter(|arguments| !arguments.is_empty());
        let count = || given.map_or(Ok(1), number);
        let numbers = || {
            arguments
                .split([' ', ','])
                .filter(|part| !part.is_empty())
                .map(|part| number(part).map(|number| number as usize))
                .collect::<Result<_, _>>()
        };
        let (rest, first) = word(arguments).unwrap_or_default();
        if let Some((_, motion)) = USAGES.iter().zip(MOTIONS).find(|(other, _)| *other == usage) {
            return Ok(Self::Move { motion, direction, count: count()? });
        }
        Ok(match usage.name {
            "until" => Self::Until(arguments.parse()?),
            "goto" => Self::Goto(count()?),
            "restart" => Self::Goto(0),
            "origin" => Self::Origin(given.map(expression).transpose()?),
            "break" | "tbreak" => {
                let (place, condition) = conditional(arguments);
                let lifetime = if usage.name == "tbreak" { Lifetime::Once } else { Lifetime::Lasting };
                Self::Break {
                    position: place.parse()?,
                    condition: condition.as_deref().map(expression).transpose()?,
                    lifetime,
                }
            }
            "watch" => {
                let (watched, condition) = conditional(arguments);
                Self::Watch {
                    expression: expression(&watched)?,
                    condition: condition.as_deref().map(expression).transpose()?,
                }
            }
            "delete" => Self::Delete(numbers()?),
            "disable" => Self::Disable(numbers()?),
            "enable" => Self::Enable(numbers()?),
            "display" => Self::Display(given.map(expression).transpose()?),
            "undisplay" => Self::Undisplay(numbers()?),
            "up" => Self::Up(count()?),
            "down" => Self::Down(count()?),
            "print" => Self::Inspect(Inspection::Print(expression(arguments)?)),
            "backtrace" => Self::Inspect(Inspection::Backtrace),
            "chain" => Self::Inspect(Inspection::Chain),
            "where" => Self::Inspect(Inspection::Where(arguments.to_owned())),
            "tree" => Self::Inspect(Inspection::Tree),
            "why" => Self::Inspect(Inspection::Why(given.map(str::parse).transpose()?)),
            "info" => Self::Inspect(Inspection::Info(topic(arguments)?)),
            "explain" => Self::Inspect(Inspection::Explain(given.map(|_| first.to_owned()))),
            "play" => Self::Front(Front::Play(given.map(number).transpose()?)),
            "quiz" if arguments == "end" => Self::Front(Front::Quiz(QuizOrder::End)),
            "quiz" => {
                Self::Front(Front::Quiz(given.map(number).transpose()?.map_or(QuizOrder::Next, QuizOrder::Start)))
            }
            "answer" => Self::Front(Front::Answer(arguments.to_owned())),
            "state" => Self::Front(Front::State),
            "export" => {
                let picture = PICTURES.iter().find(|(name, _)| *name == first && !rest.is_empty());
                let formats = PICTURES.map(|(name, _)| name).join("|");
                let (_, picture) = picture
                    .ok_or(SyntaxError::Misuse { name: usage.name, synopsis: format!("export {formats} FILE") })?;
                Self::Front(Front::Export(*picture, rest.trim_matches('"').into()))
            }
            "set" if ["", "on", "off"].contains(&rest) => {
                Self::Front(Front::Set { switch: first.to_owned(), is_on: rest != "off" })
            }
            "reload" => Self::Front(Front::Reload),
            "edit" => Self::Front(Front::Edit),
            "help" => Self::Front(Front::Help(given.map(Usage::find).transpose()?.map(|(usage, _)| usage))),
            "quit" => Self::Front(Front::Quit),
            _ => return Err(misuse()),
        })
    }
}

fn number(written: &str) -> Result<u64, SyntaxError> {
    written.replace('_', "").parse().map_err(|_| SyntaxError::NoCount(written.to_owned()))
}

/// Parts `WHAT if CONDITION`, or gives just `WHAT`.
fn conditional(written: &str) -> (String, Option<String>) {
    match format!(" {written} ").split_once(" if ") {
        Some((what, condition)) => (what.trim().to_owned(), Some(condition.to_owned())),
        None => (written.to_owned(), None),
    }
}

fn topic(written: &str) -> Result<Topic, SyntaxError> {
    let found = TOPICS.iter().find(|(name, _)| name.starts_with(written)).map(|&(_, topic)| topic);
    found.ok_or_else(|| SyntaxError::NoTopic {
        word: written.to_owned(),
        known: text::listed(&TOPICS.map(|(name, _)| name), "and"),
    })
}
