//! `keller debug`, on the screen and in a batch.

use std::io::{IsTerminal, Write};
use std::path::PathBuf;

use anyhow::Result;

use super::arguments::{Debug, Options};
use super::input::StandardInput;
use super::project::Project;
use super::{Failure, examples};
use crate::debugger::command::{Command, Front};
use crate::debugger::{Debugger, HISTORY_BUDGET, Limits};
use crate::source::text;
use crate::tui::{self, App, Look, Response};

/// Steps for evaluating what is inside a result. On the screen, a key ends an endless one.
const RESULT_STEPS_ON_SCREEN: u64 = u64::MAX;
const RESULT_STEPS_IN_BATCH: u64 = 2_000_000_000;

pub fn debug(arguments: &Debug, options: &Options) -> Result<()> {
    let commands = commands(arguments)?;
    let mut project = arguments.file.as_ref().map(|file| Project::open(file, options)).transpose()?;
    if let Some(project) = project.take_if(|_| arguments.batch) {
        return batch(open(project, options, RESULT_STEPS_IN_BATCH)?, commands, options.json);
    }
    let for_screen = |mut project: Project| {
        project.standard_input.take_if(|_| StandardInput::is_terminal());
        open(project, options, RESULT_STEPS_ON_SCREEN)
    };
    let app = project.map(for_screen).transpose()?;
    if !std::io::stdout().is_terminal() {
        return Err(Failure::Usage(
            "the screen needs a terminal; use `keller run FILE`, or `keller debug FILE --batch -x COMMAND`".to_owned(),
        )
        .into());
    }
    let mut screen = tui::Screen::enter(!options.no_mouse)?;
    let mut app = match app {
        Some(app) => app,
        None => match screen.pick(&examples::choices(), look(options))? {
            Some(index) => for_screen(Project::open(&PathBuf::from(examples::ALL[index].file), options)?)?,
            None => return Ok(()),
        },
    };
    for Requested { text, command } in commands {
        screen.perform(&mut app, command).map_err(|error| bad_command(&text, &error))?;
    }
    Ok(screen.debug(&mut app)?)
}

pub fn open(mut project: Project, options: &Options, result_steps: u64) -> Result<App, Failure> {
    let limits = Limits { max_steps: options.max_steps, history_bytes: HISTORY_BUDGET, result_steps };
    let debugger = Debugger::new(project.start().map_err(Failure::Unloadable)?, limits);
    Ok(App::new(debugger, Box::new(project), look(options)))
}

fn look(options: &Options) -> Look {
    Look { is_ascii: options.ascii, has_colour: std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()) }
}

pub struct Requested {
    text: String,
    pub command: Command,
}

/// All are parsed before any runs, so that a typo at the end costs no long run.
pub fn commands(arguments: &Debug) -> Result<Vec<Requested>, Failure> {
    let breaks = arguments.breakpoints.iter().map(|spec| format!("break {spec}"));
    let texts = breaks.chain(arguments.at.map(|step| format!("goto {step}"))).chain(arguments.commands.iter().cloned());
    texts
        .map(|text| Ok(Requested { command: text.parse().map_err(|error: String| bad_command(&text, &error))?, text }))
        .collect()
}

fn bad_command(command: &str, error: &str) -> Failure {
    Failure::Usage(format!("in the command {}: {error}", text::quoted(command)))
}

fn batch(mut app: App, commands: Vec<Requested>, only_json: bool) -> Result<()> {
    let mut stdout = std::io::stdout().lock();
    let final_state = only_json.then(|| Requested { text: "state".to_owned(), command: Command::Front(Front::State) });
    let ends_in_state = commands.last().is_some_and(|last| last.command == Command::Front(Front::State));
    for Requested { text, command } in commands.into_iter().chain(final_state.filter(|_| !ends_in_state)) {
        let (is_state, printed) = (command == Command::Front(Front::State), app.debugger().machine().output().total());
        let response = app.perform_unattended(command).map_err(|error| bad_command(&text, &error))?;
        if is_state {
            writeln!(stdout, "{}", response.text)?;
        } else if !only_json {
            stdout.write_all(transcript(app.debugger(), &response, printed).as_bytes())?;
        }
        if let Some(fault) = response.has_moved.then(|| app.debugger().fault_report()).flatten() {
            super::complain(&fault.render("fault", &app.debugger().machine().program().sources));
        }
        if app.wants_to_quit() {
            break;
        }
    }
    Ok(())
}

/// What a command prints in a batch. The program had printed `printed` bytes before it.
pub fn transcript(debugger: &Debugger, response: &Response, printed: u64) -> String {
    let output: String =
        debugger.machine().output().since(printed).lines().map(|line| format!("output: {line}\n")).collect();
    let position = response.has_moved.then(|| debugger.position_text());
    let displays = if response.has_moved { debugger.displays_text() } else { Vec::new() };
    let texts = position.into_iter().chain(Some(response.text.clone()).filter(|text| !text.is_empty())).chain(displays);
    text::printable_lines(&(output + &texts.map(|text| text + "\n").collect::<String>()))
}
