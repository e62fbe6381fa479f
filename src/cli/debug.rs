//! `keller debug`: opens a session, for the screen or for a batch.

use std::io::IsTerminal;
use std::path::Path;

use anyhow::Result;

use super::arguments::{Debug, Options};
use super::batch::{self, Requested};
use super::diff;
use super::failure::Failure;
use crate::compare::{Difference, Verdict};
use crate::debugger::{HISTORY_BUDGET, Limits};
use crate::session::{InputSource, Project, Session, examples};
use crate::source::text;
use crate::tui::{App, Look, Mouse, Screen, photograph};

/// Steps for evaluating what is inside a result. On the screen, a key ends an endless one.
const RESULT_STEPS_ON_SCREEN: u64 = u64::MAX;
const RESULT_STEPS_IN_BATCH: u64 = 2_000_000_000;

pub fn debug(arguments: &Debug, options: &Options) -> Result<()> {
    if let Some(file) = arguments.file.as_ref().filter(|_| arguments.batch) {
        let Opened { session, commands, verdict } =
            open(Project::open(file, options.of_file())?, arguments, options, RESULT_STEPS_IN_BATCH)?;
        if let Some(verdict) = verdict.filter(|_| !options.json) {
            super::print(&(text::printable_lines(&verdict) + "\n"))?;
        }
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
    let Opened { mut session, commands, verdict } = match opened {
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
    if let Some(verdict) = verdict {
        app.announce("Against its source", verdict);
    }
    Ok(screen.debug(&mut app, &mut session)?)
}

fn open_for_screen(file: &Path, arguments: &Debug, options: &Options) -> Result<Opened, Failure> {
    let mut project = Project::open(file, options.of_file())?;
    if std::io::stdin().is_terminal() {
        project.input_source = InputSource::Prompt;
    }
    open(project, arguments, options, RESULT_STEPS_ON_SCREEN)
}

/// A session, and what is to happen in it first.
pub struct Opened {
    pub session: Session,
    pub commands: Vec<Requested>,
    /// What `--against` has found.
    pub verdict: Option<String>,
}

pub fn open(mut project: Project, arguments: &Debug, options: &Options, result_steps: u64) -> Result<Opened, Failure> {
    let mut texts = Vec::new();
    let mut verdict = None;
    if let Some(file) = &arguments.against {
        let mut source = Project::open(file, options.of_file())?;
        diff::leave_listing_options(&mut source);
        verdict = Some(match diff::compare(&mut source, &mut project, options)? {
            Verdict::Agree(summary) => format!("they agree: {summary}"),
            Verdict::Undecided(summary) => summary,
            Verdict::Differ(Difference { diagnostic, step }) => {
                texts.push(format!("goto {step}"));
                diagnostic.render("difference", &project.compile()?.program().sources)
            }
        });
        project.lender = Some(Box::new(source));
    }
    texts.extend(command_texts(arguments));
    let session = Session::open(project, limits(options, result_steps))?;
    let commands = parsed(texts, &session)?;
    Ok(Opened { session, commands, verdict })
}

pub fn limits(options: &Options, result_steps: u64) -> Limits {
    Limits { max_steps: options.max_steps, history_bytes: HISTORY_BUDGET, result_steps }
}

pub fn look(options: &Options) -> Look {
    Look { is_ascii: options.ascii, has_colour: std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()) }
}

fn command_texts(arguments: &Debug) -> Vec<String> {
    let breaks = arguments.breakpoints.iter().map(|spec| format!("break {spec}"));
    breaks.chain(arguments.at.map(|step| format!("goto {step}"))).chain(arguments.commands.iter().cloned()).collect()
}

/// All are parsed before any runs, so that a typo at the end costs no long run.
fn parsed(texts: Vec<String>, session: &Session) -> Result<Vec<Requested>, Failure> {
    let parse = |text: String| match session.parse(&text) {
        Ok(command) => Ok(Requested { text, command }),
        Err(error) => Err(Failure::BadCommand { command: text, error }),
    };
    texts.into_iter().map(parse).collect()
}
