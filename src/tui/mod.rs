//! The screen. It knows the debugger and the views, and never which machine is behind them.

mod actions;
mod appetite;
mod completion;
mod draw;
mod help;
mod ink;
mod keys;
mod layout;
mod mouse;
mod overlay;
mod panes;
mod perform;
mod picker;
mod prompt;
mod screen;
mod terminal;
mod theme;
mod view;

use std::path::{Path, PathBuf};

use overlay::Overlay;
pub use perform::Response;
pub use picker::Choice;
use prompt::Prompt;
pub use screen::Screen;
pub use theme::Look;
use view::View;

use crate::debugger::Debugger;
use crate::machine::Machine;
use crate::machine::io::Input;

/// A short run's length is found out at the start, for the timeline.
const SCOUTED_STEPS: u64 = 2_000_000;

/// The files behind a program. Errors are ready to show.
pub trait Workspace {
    fn reload(&mut self) -> Result<Box<dyn Machine>, String>;
    /// Whether a file was saved since it was read.
    fn has_changed(&self) -> bool;
    /// The ways to compile the program. The first is the one that has a key.
    fn switches(&self) -> Vec<Switch>;
    fn set(&mut self, switch: &str, is_on: bool) -> Result<Box<dyn Machine>, String>;
    /// Where one of the program's files can be edited.
    fn path_of(&self, file: &str) -> Option<PathBuf>;
    fn export(&self, path: &Path, text: &str) -> Result<(), String>;
    /// Supplies more input or closes it. Returns false if it is the prompt's to ask for.
    fn provides(&mut self, input: &Input) -> bool;
}

pub struct Switch {
    pub name: &'static str,
    pub effect: &'static str,
    pub is_on: bool,
}

/// Asked again and again during a long run whether to cut it short.
type Interrupts<'a> = &'a mut dyn FnMut(&dyn Machine) -> bool;

pub struct App {
    debugger: Debugger,
    workspace: Box<dyn Workspace>,
    look: Look,
    view: View,
    prompt: Option<Prompt>,
    /// The commands typed so far, oldest first.
    history: Vec<String>,
    /// It stands in for the key bar until the next key.
    message: Option<Message>,
    overlay: Option<Overlay>,
    playing: Option<Playing>,
    /// An index into [`actions::PACES`].
    pace: usize,
    request: Option<Request>,
    /// The file no longer compiles, and this is the old program.
    is_stale: bool,
}

struct Message {
    text: String,
    is_error: bool,
}

struct Playing {
    steps_left: u64,
}

/// What only the owner of the terminal can do.
#[derive(Debug, PartialEq, Eq)]
enum Request {
    Quit,
    Suspend,
    Edit { path: PathBuf, line: usize },
}

impl App {
    pub fn new(mut debugger: Debugger, workspace: Box<dyn Workspace>, look: Look) -> Self {
        debugger.scout(SCOUTED_STEPS);
        Self {
            debugger,
            workspace,
            look,
            view: View::default(),
            prompt: None,
            history: Vec::new(),
            message: None,
            overlay: None,
            playing: None,
            pace: actions::USUAL_PACE,
            request: None,
            is_stale: false,
        }
    }

    pub fn debugger(&self) -> &Debugger {
        &self.debugger
    }

    pub fn wants_to_quit(&self) -> bool {
        self.request == Some(Request::Quit)
    }

    /// One line goes to the bottom row, and more into a window.
    fn say(&mut self, title: &str, text: String, is_error: bool) {
        if text.contains('\n') || crate::source::text::width(&text) + 2 > self.view.size.width.into() {
            self.overlay = Some(Overlay::text(title, &text, is_error));
        } else if !text.is_empty() {
            self.message = Some(Message { text, is_error });
        }
    }
}
