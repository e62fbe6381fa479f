//! The command line: arguments, files, and one function for each subcommand.

mod arguments;
mod batch;
mod check;
mod compile;
mod debug;
mod diff;
mod failure;
mod quiz;
mod run;
mod session;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use anyhow::Result;
use arguments::{Action, Arguments, Options};
use clap::{CommandFactory, Parser};
use failure::{Failure, complain};
pub use session::Session;

use crate::session::{Language, Project, examples};
use crate::source::text;

/// Runs the `keller` command with the arguments of this process.
pub fn main() -> ExitCode {
    let Err(error) = perform(Arguments::parse()) else { return ExitCode::SUCCESS };
    // Whoever closed the pipe, `head` say, has seen enough.
    if error.downcast_ref::<std::io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    let failure = Failure::of(error);
    if !matches!(failure, Failure::Found) {
        complain(&failure.to_string());
    }
    ExitCode::from(failure.exit_status())
}

fn perform(Arguments { action, debug, options }: Arguments) -> Result<()> {
    let Some(action) = action else { return debug::debug(&debug, &options) };
    if debug != arguments::Debug::default() {
        return Err(Failure::Usage("the subcommand comes first, as in `keller debug FILE --batch`".to_owned()).into());
    }
    match action {
        Action::Debug(debug) => debug::debug(&debug, &options),
        Action::Run { file, stats } => run::run(&mut Project::open(&file.file, options.of_file())?, &options, stats),
        Action::Trace { to: Some(to), from, .. } if to < from => {
            Err(Failure::Usage(format!("--to {to} lies before the first step to show, {from}")).into())
        }
        Action::Trace { file, format, from, to, blank } => run::trace(
            &mut Project::open(&file.file, options.of_file())?,
            &options,
            format,
            from..=to.unwrap_or(u64::MAX),
            &blank,
        ),
        Action::Compile(arguments) => compile::compile(&arguments, &options),
        Action::Diff(arguments) => diff::diff(&arguments, &options),
        Action::Check(file) => check::check(&mut Project::open(&file.file, options.of_file())?, &options),
        Action::Quiz { file, seed, questions } => {
            quiz::quiz(Project::open(&file.file, options.of_file())?, seed, questions.into(), &options)
        }
        Action::Examples { name } => print(&examples::text(name.as_deref())?),
        Action::Explain { instruction } => print(&explain(instruction.join(" ").split_whitespace().next(), &options)?),
        Action::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "keller", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    }
}

/// Several machines have some opcodes, and `--lang` picks one of them.
fn explain(opcode: Option<&str>, options: &Options) -> Result<String, Failure> {
    let is_meant = |listing: &Language| options.lang.is_none_or(|language| language.listing() == *listing);
    let machines = || Language::LISTINGS.into_iter().filter(is_meant);
    let Some(opcode) = opcode else {
        return Ok(machines().map(|machine| machine.manual().table()).collect::<Vec<_>>().join("\n"));
    };
    let explained =
        |machine: Language| Some(machine.manual().explain(machine.manual().find(&machine.opcode(opcode)?)?) + "\n");
    let found: Vec<String> = machines().filter_map(explained).collect();
    if found.is_empty() {
        let message = format!("there is no instruction {}", text::quoted(opcode));
        let known = machines().flat_map(|machine| machine.manual().opcodes());
        return Err(Failure::Usage(text::with_suggestion(message, opcode, known)));
    }
    Ok(found.join("\n"))
}

fn print(text: &str) -> Result<()> {
    Ok(std::io::stdout().lock().write_all(text.as_bytes())?)
}
