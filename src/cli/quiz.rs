//! `keller quiz`: the questions on standard output, and the answers from standard input.

use std::io::{BufRead, IsTerminal, Read, Write};

use anyhow::Result;

use super::arguments::Options;
use super::failure::Failure;
use super::{debug, print};
use crate::debugger::command::{Command, Front, QuizOrder};
use crate::session::{Error, InputSource, Outcome, Project, Session};
use crate::source::text;

const LINE_WIDTH: usize = 78;
/// A longer line is read as several.
const LONGEST_ANSWER: u64 = 1000;
/// So many answers in a row that cannot be read end the quiz, as an endless input would not.
const MOST_TRIES: usize = 20;

pub fn quiz(mut project: Project, seed: u64, length: usize, options: &Options) -> Result<()> {
    // Standard input is for the answers.
    project.input_source = InputSource::Prompt;
    let mut session = Session::open(project, debug::limits(options, 0))?;
    session.debugger().machine().input().close();
    session.start_quiz(seed, length).map_err(|error| Failure::Usage(error.to_string()))?;
    while session.is_in_quiz() {
        say(run(&mut session, Front::Quiz(QuizOrder::Next))?)?;
        if session.question().is_some() && !is_answered(&mut session)? {
            print("\n")?;
            say(run(&mut session, Front::Quiz(QuizOrder::End))?)?;
        }
        print(if session.is_in_quiz() { "\n" } else { "" })?;
    }
    Ok(())
}

/// False if the student has left.
fn is_answered(session: &mut Session) -> Result<bool> {
    for _ in 0..MOST_TRIES {
        print("> ")?;
        std::io::stdout().flush()?;
        let mut line = Vec::new();
        std::io::stdin().lock().take(LONGEST_ANSWER).read_until(b'\n', &mut line)?;
        let typed = String::from_utf8_lossy(&line);
        if line.is_empty() || ["q", "quit"].contains(&typed.trim()) {
            break;
        }
        if !std::io::stdin().is_terminal() {
            print(&format!("{}\n", text::printable(typed.trim())))?;
        }
        match run(session, Front::Answer(typed.into_owned())) {
            Ok(verdict) => return say(verdict).map(|()| true),
            Err(error) => say(Outcome::Text(error.to_string()))?,
        }
    }
    Ok(false)
}

fn run(session: &mut Session, front: Front) -> Result<Outcome, Error> {
    session.execute(Command::Front(front), &mut |_| false)
}

fn say(outcome: Outcome) -> Result<()> {
    let text = match outcome {
        Outcome::Marked(text) | Outcome::Text(text) => {
            text.lines().flat_map(|line| text::wrap(line, LINE_WIDTH)).collect::<Vec<_>>().join("\n")
        }
        Outcome::Asked(text) => text,
        _ => return Ok(()),
    };
    print(&(text::printable_lines(&text) + "\n"))
}
