//! The command line: arguments, files, and one function for each subcommand.

mod arguments;
mod debug;
mod detect;
mod examples;
mod input;
mod project;
mod run;
mod session;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use anyhow::Result;
use arguments::{Action, Arguments, Options};
use clap::{CommandFactory, Parser};
use detect::Language;
use project::Project;
pub use session::Session;

use crate::export::json;
use crate::machine::reference::Manual;
use crate::source::text;
use crate::{mama, pmachine};

const MANUALS: [&Manual; 2] = [&mama::MANUAL, &pmachine::MANUAL];

/// The ways to end that have an exit status of their own. Each holds its message.
#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error("{0}")]
    Faulted(String),
    #[error("keller: {0}")]
    Usage(String),
    #[error("{}{}", if .0.contains('\n') { "" } else { "keller: " }, .0)]
    Unloadable(String),
    #[error("{0}")]
    Limit(String),
}

/// Runs the `keller` command with the arguments of this process.
pub fn main() -> ExitCode {
    let Err(error) = perform(Arguments::parse()) else { return ExitCode::SUCCESS };
    // Whoever closed the pipe, `head` say, has seen enough.
    if error.downcast_ref::<std::io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    let failure = error.downcast().unwrap_or_else(|other| Failure::Unloadable(format!("{other:#}")));
    complain(&failure.to_string());
    ExitCode::from(match failure {
        Failure::Faulted(_) => 1,
        Failure::Usage(_) => 2,
        Failure::Unloadable(_) => 3,
        Failure::Limit(_) => 4,
    })
}

fn perform(Arguments { action, debug, options }: Arguments) -> Result<()> {
    let Some(action) = action else { return debug::debug(&debug, &options) };
    if debug != arguments::Debug::default() {
        return Err(Failure::Usage("the subcommand comes first, as in `keller debug FILE --batch`".to_owned()).into());
    }
    match action {
        Action::Debug(debug) => debug::debug(&debug, &options),
        Action::Run { file, stats } => run::run(&mut Project::open(&file.file, &options)?, &options, stats),
        Action::Trace { to: Some(to), from, .. } if to < from => {
            Err(Failure::Usage(format!("--to {to} lies before the first step to show, {from}")).into())
        }
        Action::Trace { file, format, from, to } => {
            run::trace(&mut Project::open(&file.file, &options)?, &options, format, from..=to.unwrap_or(u64::MAX))
        }
        Action::Compile(file) => {
            let code = Project::open(&file.file, &options)?.compile().map_err(Failure::Unloadable)?;
            print(&if options.json { format!("{}\n", json::code(code.program())) } else { code.program().listing() })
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

/// Both machines have some opcodes, and `--lang` picks one of them.
fn explain(opcode: Option<&str>, options: &Options) -> Result<String, Failure> {
    let is_mama = options.lang.map(|language| matches!(language, Language::Puf | Language::Mama));
    let manuals =
        || MANUALS.into_iter().filter(|manual| is_mama.is_none_or(|is_mama| is_mama == (manual.id == mama::MANUAL.id)));
    let Some(opcode) = opcode else { return Ok(manuals().map(Manual::table).collect::<Vec<_>>().join("\n")) };
    let alias = mama::instruction::Op::read(opcode).map_or(opcode.to_owned(), |op| op.to_string());
    let found: Vec<String> = manuals().filter_map(|manual| Some(manual.explain(manual.find(&alias)?) + "\n")).collect();
    if found.is_empty() {
        let message = format!("there is no instruction {}", text::quoted(opcode));
        return Err(Failure::Usage(text::with_suggestion(message, opcode, manuals().flat_map(Manual::opcodes))));
    }
    Ok(found.join("\n"))
}

fn print(text: &str) -> Result<()> {
    Ok(std::io::stdout().lock().write_all(text.as_bytes())?)
}

/// Unlike `eprintln!`, this cannot panic.
fn complain(message: &str) {
    let _ = writeln!(std::io::stderr(), "{}", text::printable_lines(message));
}
