use anyhow::{Result, bail};
use clap::Parser;

use super::arguments::Arguments;
use super::{batch, debug};
use crate::debugger::command::Command;
use crate::session::{self, InputSource, Project};
use crate::source::decode::decode_file;
use crate::tui::App;

const RESULT_STEPS: u64 = 1_000_000;

/// The debugger with its screen, but without a terminal: for tests, benchmarks and fuzzers.
///
/// ```
/// let mut session = keller::Session::from_text(&["a.puf", "--cbv"], b"let a = 17 in a + 1")?;
/// session.execute("step 2")?;
/// assert_eq!(session.execute("print a")?, "a = 17\n");
/// assert!(session.screen(80, 24).contains("step 2"));
/// # anyhow::Ok(())
/// ```
pub struct Session {
    session: session::Session,
    /// It only draws and takes keys.
    app: App,
}

impl Session {
    /// Opens what `keller ARGUMENTS` would open. The program's input is that of `--input`, or else empty.
    pub fn open(arguments: &[&str]) -> Result<Self> {
        Self::new(arguments, None)
    }

    /// The same, as if the file that `arguments` names held `content`.
    pub fn from_text(arguments: &[&str], content: &[u8]) -> Result<Self> {
        Self::new(arguments, Some(decode_file(content)?))
    }

    fn new(arguments: &[&str], text: Option<String>) -> Result<Self> {
        let Arguments { action, debug, options } = Arguments::try_parse_from(["keller"].iter().chain(arguments))?;
        let (None, Some(file)) = (action, &debug.file) else {
            bail!("a session needs a file, and takes no subcommand")
        };
        let mut project = match text {
            Some(text) => Project::from_text(&file.to_string_lossy(), text, options.of_file())?,
            None => Project::open(file, options.of_file())?,
        };
        project.input_source = InputSource::Prompt;
        let debug::Opened { session, commands, .. } = debug::open(project, &debug, &options, RESULT_STEPS)?;
        session.debugger().machine().input().close();
        let mut opened = Self { session, app: App::new(debug::look(&options)) };
        for requested in commands {
            opened.perform(requested.command)?;
        }
        Ok(opened)
    }

    fn perform(&mut self, command: Command) -> Result<String> {
        let printed = self.session.debugger().machine().output().total();
        let outcome =
            batch::execute(&mut self.session, command, &mut |session, paper| self.app.photograph(session, paper))?;
        self.app.notice(&outcome, &self.session);
        Ok(batch::transcript(&self.session, &outcome, printed))
    }

    /// Runs a debugger command, and returns what `--batch` would print for it.
    pub fn execute(&mut self, command: &str) -> Result<String> {
        self.perform(self.session.parse(command)?)
    }

    /// Presses one key for each character. Line break, tab and escape stand for their keys.
    pub fn press(&mut self, keys: &str) {
        keys.chars().for_each(|key| self.app.press(key, &mut self.session));
    }

    /// The screen at this size, as lines of text.
    pub fn screen(&mut self, columns: u16, rows: u16) -> String {
        self.app.screen_text(&mut self.session, columns, rows)
    }
}
