//! Runs commands, including those that the debugger hands back because they need files or the screen.

use super::overlay::{Content, Overlay};
use super::prompt::{Prompt, Purpose};
use super::{App, Interrupts, Playing, Request, SCOUTED_STEPS, Workspace, help};
use crate::debugger::command::{Command, Direction, Front, Motion, Picture};
use crate::debugger::{Host, Reply, Status};
use crate::export::{dot, json, svg};
use crate::machine::Machine;
use crate::machine::io::Input;
use crate::source::text::count;

#[derive(Debug, Default)]
pub struct Response {
    pub has_moved: bool,
    pub text: String,
}

impl From<String> for Response {
    fn from(text: String) -> Self {
        Self { has_moved: false, text }
    }
}

struct Attendant<'a> {
    workspace: &'a mut dyn Workspace,
    interrupts: Interrupts<'a>,
}

impl Host for Attendant<'_> {
    fn interrupts(&mut self, machine: &dyn Machine) -> bool {
        (self.interrupts)(machine)
    }

    fn provides(&mut self, input: &Input) -> bool {
        self.workspace.provides(input)
    }
}

impl App {
    /// For a batch, where nobody watches or presses a key.
    pub fn perform_unattended(&mut self, command: Command) -> Result<Response, String> {
        let motion = |motion, count| Command::Move { motion, direction: Direction::Forward, count };
        let command = match command {
            Command::Front(Front::Play(steps)) => {
                steps.map_or(motion(Motion::Continue, 1), |steps| motion(Motion::Step, steps))
            }
            Command::Front(Front::Help(None)) => {
                return Ok(help::rows(100)
                    .iter()
                    .map(|row| row.text().trim_end().to_owned())
                    .collect::<Vec<_>>()
                    .join("\n")
                    .into());
            }
            Command::Front(Front::Edit) => return Err("edit needs the screen".to_owned()),
            command => command,
        };
        self.perform(command, &mut |_| false)
    }

    /// Performs `command`, and shows the outcome on the screen.
    pub(super) fn act(&mut self, title: &str, command: Command, interrupts: Interrupts<'_>) {
        match self.perform(command, interrupts) {
            Ok(response) => self.say(title, response.text, false),
            Err(error) => self.say(title, error, true),
        }
    }

    pub(super) fn act_on_text(&mut self, text: &str, interrupts: Interrupts<'_>) {
        match text.parse() {
            Ok(command) => self.act(text, command, interrupts),
            Err(error) => self.say(text, error, true),
        }
    }

    pub(super) fn perform(&mut self, command: Command, interrupts: Interrupts<'_>) -> Result<Response, String> {
        let selects_frame = matches!(command, Command::Up(_) | Command::Down(_));
        let reply = self.debugger.execute(command, &mut Attendant { workspace: &mut *self.workspace, interrupts })?;
        if selects_frame || matches!(reply, Reply::Moved(_)) {
            self.view.follow();
        }
        match reply {
            Reply::Text(text) => Ok(text.into()),
            Reply::Front(front) => self.perform_front(front),
            Reply::Moved(remark) => {
                self.debugger.find_blame();
                self.prompt =
                    (*self.debugger.status() == Status::Input).then(|| Prompt::new(Purpose::ProgramInput, ""));
                Ok(Response { has_moved: true, text: remark.unwrap_or_default() })
            }
        }
    }

    fn perform_front(&mut self, front: Front) -> Result<Response, String> {
        match front {
            Front::State => {
                return Ok(json::state(&self.debugger, &self.debugger.machine().output().since(0)).to_string().into());
            }
            Front::Export(picture, path) => {
                let text = match picture {
                    Picture::Dot => dot::heap(self.debugger.machine()),
                    Picture::Svg => svg::screen(&self.picture(self.view.size), &svg::DARK),
                    Picture::LightSvg => svg::screen(&self.picture(self.view.size), &svg::LIGHT),
                };
                return self.workspace.export(&path, &text).map(|()| format!("wrote {}", path.display()).into());
            }
            Front::Reload => {
                let machine = self.workspace.reload().inspect_err(|_| self.is_stale = true)?;
                self.replace(machine);
                return Ok(Response { has_moved: true, text: "reloaded".to_owned() });
            }
            Front::Set { switch, is_on } => {
                let (before, machine) = (self.debugger.end(), self.workspace.set(&switch, is_on)?);
                self.replace(machine);
                let steps = self
                    .debugger
                    .end()
                    .map_or(String::new(), |steps| format!(": the run has {}", count(steps, "step")));
                let before =
                    before.filter(|_| !steps.is_empty()).map_or(String::new(), |steps| format!(", and had {steps}"));
                return Ok(Response {
                    has_moved: true,
                    text: format!("{}{steps}{before}", self.debugger.machine().program().variant),
                });
            }
            Front::Help(Some(usage)) => return Ok(help::of_command(usage).into()),
            Front::Help(None) => self.overlay = Some(Overlay::new("Help", Content::Help)),
            Front::Play(steps) => self.playing = Some(Playing { steps_left: steps.unwrap_or(u64::MAX) }),
            Front::Edit => self.request = Some(self.edit_request()?),
            Front::Quit => self.request = Some(Request::Quit),
        }
        Ok(Response::default())
    }

    fn replace(&mut self, machine: Box<dyn Machine>) {
        self.debugger.replace(machine);
        self.debugger.scout(SCOUTED_STEPS);
        self.view.forget_program();
        (self.is_stale, self.overlay, self.playing) = (false, None, None);
        self.prompt.take_if(|prompt| prompt.purpose == Purpose::ProgramInput);
    }

    fn edit_request(&self) -> Result<Request, String> {
        let (machine, program) = (self.debugger.machine(), self.debugger.machine().program());
        let line = match self.view.pointed {
            super::view::Subject::Line(line) => line,
            _ => program.source_line(machine.frame(self.debugger.selected_frame()).pc),
        };
        let name = &program.sources.files()[line.file].name;
        let path = self.workspace.path_of(name).ok_or_else(|| {
            format!("{name} is no file on disk; `keller examples NAME > FILE` saves a built-in program")
        })?;
        Ok(Request::Edit { path, line: line.number })
    }
}
