//! Commands where nobody watches or presses a key.

use std::io::Write;

use anyhow::Result;

use super::failure::{Failure, complain, warn_about};
use crate::debugger::command::{Command, Direction, Front, Motion};
use crate::export::svg::Paper;
use crate::session::{Errand, Error, Outcome, Session};
use crate::source::text;
use crate::tui::help_text;

/// A command from the command line, with its text for messages.
pub struct Requested {
    pub text: String,
    pub command: Command,
}

/// Draws the screen for `export svg`.
pub type Camera<'a> = &'a mut dyn FnMut(&mut Session, Paper) -> String;

/// With `only_json`, nothing is printed but states, and the final one in any case.
pub fn run(mut session: Session, mut commands: Vec<Requested>, only_json: bool, camera: Camera<'_>) -> Result<()> {
    let state = Command::Front(Front::State);
    if only_json && commands.last().is_none_or(|last| last.command != state) {
        commands.push(Requested { text: "state".to_owned(), command: state.clone() });
    }
    warn_about(session.debugger().machine().program());
    let mut stdout = std::io::stdout().lock();
    for Requested { text, command } in commands {
        let is_shown = !only_json || command == state;
        let printed = session.debugger().machine().output().total();
        let outcome =
            execute(&mut session, command, camera).map_err(|error| Failure::BadCommand { command: text, error })?;
        if is_shown {
            stdout.write_all(transcript(&session, &outcome, printed).as_bytes())?;
        }
        match (outcome, session.debugger().fault_report()) {
            (Outcome::Errand(Errand::Quit), _) => break,
            (Outcome::Moved(_), Some(fault)) => {
                complain(&fault.render("fault", &session.debugger().machine().program().sources));
            }
            _ => {}
        }
    }
    Ok(())
}

/// Does what it can of the errands, and leaves only `Quit`.
pub fn execute(session: &mut Session, command: Command, camera: Camera<'_>) -> Result<Outcome, Error> {
    let errand = match session.execute(command, &mut |_| false)? {
        Outcome::Errand(errand) => errand,
        outcome => return Ok(outcome),
    };
    match errand {
        Errand::Play(None) => execute(session, Command::go(Motion::Continue, Direction::Forward), camera),
        Errand::Play(Some(count)) => {
            execute(session, Command::Move { motion: Motion::Step, direction: Direction::Forward, count }, camera)
        }
        Errand::Photograph { paper, path } => {
            let picture = camera(session, paper);
            session.export(&path, &picture)
        }
        Errand::Help(Some(usage)) => Ok(Outcome::Text(usage.help())),
        Errand::Help(None) => Ok(Outcome::Text(help_text(session.debugger().machine().program().manual))),
        Errand::Edit => Err(Error::NeedsScreen("edit")),
        Errand::Quit => Ok(Outcome::Errand(Errand::Quit)),
    }
}

/// What a command prints. The program had printed `printed` bytes before it.
pub fn transcript(session: &Session, outcome: &Outcome, printed: u64) -> String {
    let debugger = session.debugger();
    let output = debugger.machine().output();
    let mut lines = Vec::new();
    if let lost @ 1.. = output.lost_since(printed) {
        lines.push(format!("the first {lost} bytes of this output are no longer kept; `keller run` prints all"));
    }
    lines.extend(output.since(printed).lines().map(|line| format!("output: {line}")));
    match outcome {
        Outcome::Moved(remark) => lines.extend([Some(debugger.position_text()), remark.clone()].into_iter().flatten()),
        Outcome::Replaced(remark) => lines.extend([debugger.position_text(), remark.clone()]),
        Outcome::Text(text) | Outcome::Asked(text) | Outcome::Marked(text) => lines.push(text.clone()),
        Outcome::Errand(_) => {}
    }
    if matches!(outcome, Outcome::Moved(_) | Outcome::Replaced(_)) {
        lines.extend(debugger.displays_text());
    }
    text::printable_lines(&lines.into_iter().map(|line| line + "\n").collect::<String>())
}
