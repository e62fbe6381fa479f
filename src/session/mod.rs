//! A file with its debugger: opening, reloading, switches and exports. It knows no terminal.

mod detect;
mod error;
pub mod examples;
mod files;
mod input;
mod language;
mod options;
mod pairing;
mod project;
mod quiz;
mod switches;

use std::path::{Path, PathBuf};

pub use error::{Error, LoadError};
pub use input::InputSource;
pub use language::Language;
pub use options::Options;
pub use pairing::Latitude;
pub use project::Project;
pub use switches::Switch;

use crate::debugger::command::{Command, Front, Picture, Usage};
use crate::debugger::{Debugger, Host, Limits, Reply};
use crate::export::svg::Paper;
use crate::export::{dot, escape, json, tikz};
use crate::machine::Machine;
use crate::machine::io::Input;
use crate::source::SourceLine;
use crate::source::text::count;
use crate::teach::quiz::Quiz;

/// A short run's length is found out at the start, for the timeline.
const SCOUTED_STEPS: u64 = 2_000_000;

/// Asked again and again during a long run whether to cut it short.
pub type Interrupts<'a> = &'a mut dyn FnMut(&dyn Machine) -> bool;

/// A program under the debugger.
pub struct Session {
    project: Project,
    debugger: Debugger,
    is_stale: bool,
    quiz: Option<Quiz>,
    /// The open question of the quiz has been put.
    is_asking: bool,
}

/// What a command came to.
#[derive(Debug)]
pub enum Outcome {
    /// The machine moved, or tried to. The text is what is not plain from its state.
    Moved(Option<String>),
    /// The program was compiled again, and is at its start.
    Replaced(String),
    Text(String),
    /// The machine is at a question of the quiz. The text has all that it takes to answer without a screen.
    Asked(String),
    /// The verdict on an answer. The machine has taken the step.
    Marked(String),
    /// Only whoever runs the session can do this.
    Errand(Errand),
}

/// A command that needs a screen, or ends the session.
#[derive(Debug)]
pub enum Errand {
    /// With a count, it ends after that many steps.
    Play(Option<u64>),
    /// Hand a picture of the screen to [`Session::export`].
    Photograph {
        paper: Paper,
        path: PathBuf,
    },
    Edit,
    Help(Option<&'static Usage>),
    Quit,
}

struct Attendant<'a> {
    project: &'a mut Project,
    interrupts: Interrupts<'a>,
}

impl Host for Attendant<'_> {
    fn interrupts(&mut self, machine: &dyn Machine) -> bool {
        (self.interrupts)(machine)
    }

    fn provides(&mut self, input: &Input) -> bool {
        self.project.provides(input)
    }
}

impl Session {
    pub fn open(mut project: Project, limits: Limits) -> Result<Self, LoadError> {
        let mut debugger = Debugger::new(project.start()?, limits);
        debugger.scout(SCOUTED_STEPS);
        Ok(Self { project, debugger, is_stale: false, quiz: None, is_asking: false })
    }

    pub fn debugger(&self) -> &Debugger {
        &self.debugger
    }

    pub fn project(&self) -> &Project {
        &self.project
    }

    /// The file no longer compiles, and this is the old program.
    pub fn is_stale(&self) -> bool {
        self.is_stale
    }

    /// See [`Debugger::settle`].
    pub fn settle(&mut self) {
        self.debugger.settle();
    }

    pub fn parse(&self, command: &str) -> Result<Command, Error> {
        Ok(Command::parse(command, &self.debugger.machine().program().manual.notation)?)
    }

    /// An error changes nothing.
    pub fn execute(&mut self, command: Command, interrupts: Interrupts<'_>) -> Result<Outcome, Error> {
        match self.debugger.execute(command, &mut Attendant { project: &mut self.project, interrupts })? {
            Reply::Text(text) => Ok(Outcome::Text(text)),
            Reply::Moved(remark) => {
                self.debugger.find_blame();
                Ok(Outcome::Moved(remark))
            }
            Reply::Front(front) => self.execute_front(front),
        }
    }

    fn execute_front(&mut self, front: Front) -> Result<Outcome, Error> {
        let machine = self.debugger.machine();
        let errand = match front {
            Front::State => {
                let state = json::state(&self.debugger, &machine.output().since(0));
                return Ok(Outcome::Text(escape::json_line(&state)));
            }
            Front::Export(Picture::Dot, path) => return self.export(&path, &dot::heap(machine)),
            Front::Export(Picture::Tikz, path) => return self.export(&path, &tikz::picture(machine)),
            Front::Quiz(order) => return self.quiz(order),
            Front::Answer(typed) => return self.answer(&typed),
            Front::Reload => return self.reload(),
            Front::Set { switch, is_on } => return self.set(&switch, is_on),
            Front::Export(Picture::Svg, path) => Errand::Photograph { paper: Paper::Dark, path },
            Front::Export(Picture::LightSvg, path) => Errand::Photograph { paper: Paper::Light, path },
            Front::Play(steps) => Errand::Play(steps),
            Front::Edit => Errand::Edit,
            Front::Help(usage) => Errand::Help(usage),
            Front::Quit => Errand::Quit,
        };
        Ok(Outcome::Errand(errand))
    }

    pub fn export(&self, path: &Path, text: &str) -> Result<Outcome, Error> {
        files::export(path, text)?;
        Ok(Outcome::Text(format!("wrote {}", path.display())))
    }

    /// Where the file with this line can be edited.
    pub fn path_of(&self, line: SourceLine) -> Result<PathBuf, Error> {
        let name = &self.debugger.machine().program().sources.files()[line.file].name;
        self.project.path_of(name).ok_or_else(|| Error::NotOnDisk(name.clone()))
    }

    fn reload(&mut self) -> Result<Outcome, Error> {
        let reloaded = self.project.reload();
        self.is_stale = reloaded.is_err();
        self.replace(reloaded?);
        Ok(Outcome::Replaced("reloaded".to_owned()))
    }

    fn set(&mut self, switch: &str, is_on: bool) -> Result<Outcome, Error> {
        let before = self.debugger.end();
        let machine = self.project.set(switch, is_on)?;
        self.is_stale = false;
        self.replace(machine);
        let mut text = self.debugger.machine().program().variant.clone();
        if let Some(steps) = self.debugger.end() {
            text += &format!(": the run has {}", count(steps, "step"));
            text.extend(before.map(|steps| format!(", and had {steps}")));
        }
        Ok(Outcome::Replaced(text))
    }

    fn replace(&mut self, machine: Box<dyn Machine>) {
        self.quiz = None;
        self.debugger.replace(machine);
        self.debugger.scout(SCOUTED_STEPS);
    }
}
