//! `keller debug`: opens a session, for the screen or for a batch.

use std::io::IsTerminal;
use std::path::Path;

use anyhow::Result;

use super::arguments::{Debug, Options};
use super::batch::{self, Requested};
use super::failure::Failure;
use crate::debugger::{HISTORY_BUDGET, Limits};
use crate::session::{InputSource, Project, Session, examples};
use crate::tui::{App, Look, Mouse, Screen, photograph};

/// Steps for evaluating what is inside a result. On the screen, a key ends an endless one.
const RESULT_STEPS_ON_SCREEN: u64 = u64::MAX;
const RESULT_STEPS_IN_BATCH: u64 = 2_000_000_000;

pub fn debug(arguments: &Debug, options: &Options) -> Result<()> {
    if let Some(file) = arguments.file.as_ref().filter(|_| arguments.batch) {
        let project = Project::open(file, options.of_file())?;
        let session = Session::open(project, limits(options, RESULT_STEPS_IN_BATCH))?;
        let commands = commands(arguments, &session)?;
        return batch::run(session, commands, options.json, &mut |session, paper| {
            photograph(session, look(options), paper)
        });
    }
    let opened = arguments.file.as_ref().map(|file| open_for_screen(file, arguments, options)).transpose()?;
    if !std::io::stdout().is_terminal() {
        let advice = "the screen needs a terminal; use `keller run FILE`, or `keller debug FILE --batch -x COMMAND`";
        return Err(Failure::Usage(advice.to_owned()).into());
    }
    let mut screen = Screen::enter(if options.no_mouse { Mouse::LeftAlone } else { Mouse::Captured })?;
    let (mut session, commands) = match opened {
        Some(opened) => opened,
        None => match screen.pick(examples::ALL, look(options))? {
            Some(example) => open_for_screen(Path::new(example.file), arguments, options)?,
            None => return Ok(()),
        },
    };
    let mut app = App::new(look(options));
    for Requested { text, command } in commands {
        screen
            .perform(&mut app, &mut session, command)
            .map_err(|error| Failure::BadCommand { command: text, error })?;
    }
    Ok(screen.debug(&mut app, &mut session)?)
}

fn open_for_screen(file: &Path, arguments: &Debug, options: &Options) -> Result<(Session, Vec<Requested>), Failure> {
    let mut project = Project::open(file, options.of_file())?;
    if std::io::stdin().is_terminal() {
        project.input_source = InputSource::Prompt;
    }
    let session = Session::open(project, limits(options, RESULT_STEPS_ON_SCREEN))?;
    let commands = commands(arguments, &session)?;
    Ok((session, commands))
}

pub fn limits(options: &Options, result_steps: u64) -> Limits {
    Limits { max_steps: options.max_steps, history_bytes: HISTORY_BUDGET, result_steps }
}

pub fn look(options: &Options) -> Look {
    Look { is_ascii: options.ascii, has_colour: std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()) }
}

/// All are parsed before any runs, so that a typo at the end costs no long run.
pub fn commands(arguments: &Debug, session: &Session) -> Result<Vec<Requested>, Failure> {
    let breaks = arguments.breakpoints.iter().map(|spec| format!("break {spec}"));
    let texts = breaks.chain(arguments.at.map(|step| format!("goto {step}"))).chain(arguments.commands.iter().cloned());
    let parse = |text: String| match session.parse(&text) {
        Ok(command) => Ok(Requested { text, command }),
        Err(error) => Err(Failure::BadCommand { command: text, error }),
    };
    texts.map(parse).collect()
}
