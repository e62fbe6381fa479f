use anyhow::{Result, anyhow, bail};
use clap::Parser;

use super::arguments::Arguments;
use super::debug;
use super::project::Project;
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
pub struct Session(App);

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
            Some(text) => Project::from_text(&file.to_string_lossy(), text, &options)?,
            None => Project::open(file, &options)?,
        };
        project.standard_input = None;
        let mut app = debug::open(project, &options, RESULT_STEPS)?;
        app.debugger().machine().input().close();
        for requested in debug::commands(&debug)? {
            app.perform_unattended(requested.command).map_err(|error| anyhow!(error))?;
        }
        Ok(Self(app))
    }

    /// Runs a debugger command, and returns what `--batch` would print for it.
    pub fn execute(&mut self, command: &str) -> Result<String> {
        let printed = self.0.debugger().machine().output().total();
        let response =
            command.parse().and_then(|command| self.0.perform_unattended(command)).map_err(|error| anyhow!(error))?;
        Ok(debug::transcript(self.0.debugger(), &response, printed))
    }

    /// Presses one key for each character. Line break, tab and escape stand for their keys.
    pub fn press(&mut self, keys: &str) {
        keys.chars().for_each(|key| self.0.press(key));
    }

    /// The screen at this size, as lines of text.
    pub fn screen(&mut self, columns: u16, rows: u16) -> String {
        self.0.screen_text(columns, rows)
    }
}
