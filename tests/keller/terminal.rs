//! The binary in a real pseudo-terminal.

use std::io::{Read, Write};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use vt100::{Color, MouseProtocolMode, Parser, Screen};

use crate::support::*;

/// It only keeps a broken build from hanging the tests.
const PATIENCE: Duration = Duration::from_secs(30);

struct Terminal {
    master: Box<dyn MasterPty + Send>,
    keys: Box<dyn Write + Send>,
    child: Box<dyn Child + Send + Sync>,
    parser: Arc<Mutex<Parser>>,
}

fn size(cols: u16, rows: u16) -> PtySize {
    PtySize { rows, cols, ..PtySize::default() }
}

fn command(folder: &Folder, arguments: &[&str]) -> CommandBuilder {
    let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_keller"));
    command.args(arguments);
    command.cwd(folder.path(""));
    command.env_remove("NO_COLOR");
    command
}

#[track_caller]
fn eventually(what: impl Fn() -> String, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < PATIENCE, "{}", what());
        std::thread::sleep(Duration::from_millis(5));
    }
}

impl Terminal {
    fn start(command: CommandBuilder) -> Self {
        let pair = native_pty_system().openpty(size(120, 36)).unwrap();
        let child = pair.slave.spawn_command(command).unwrap();
        let (parser, mut reader) = (
            Arc::new(Mutex::new(Parser::new(positive(36), positive(120), 0))),
            pair.master.try_clone_reader().unwrap(),
        );
        let shared = Arc::clone(&parser);
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(length @ 1..) = reader.read(&mut bytes) {
                shared.lock().unwrap().process(&bytes[..length]);
            }
        });
        let terminal = Self { keys: pair.master.take_writer().unwrap(), master: pair.master, child, parser };
        terminal.shows("q quit");
        terminal
    }

    fn screen(&self) -> Screen {
        self.parser.lock().unwrap().screen().clone()
    }

    #[track_caller]
    fn shows(&self, text: &str) {
        eventually(
            || format!("no `{text}` in\n{}", self.screen().contents()),
            || self.screen().contents().contains(text),
        );
    }

    #[track_caller]
    fn press(&mut self, keys: &str, then_shows: &str) {
        self.keys.write_all(keys.as_bytes()).unwrap();
        self.shows(then_shows);
    }

    #[track_caller]
    fn click(&mut self, button: u8, column: u16, row: u16, then_shows: &str) {
        self.press(&format!("\x1b[<{button};{column};{row}M\x1b[<{button};{column};{row}m"), then_shows);
    }

    fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.child.process_id().unwrap());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    #[track_caller]
    fn is_restored(&self) {
        let is_plain = |screen: Screen| {
            !screen.alternate_screen()
                && !screen.hide_cursor()
                && screen.mouse_protocol_mode() == MouseProtocolMode::None
        };
        eventually(|| "the terminal was not restored".to_owned(), || is_plain(self.screen()));
    }

    #[track_caller]
    fn ends_with(mut self, status: u32) {
        eventually(|| "it did not end".to_owned(), || self.child.try_wait().unwrap().is_some());
        assert_eq!(self.child.wait().unwrap().exit_code(), status);
        self.is_restored();
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}

#[test]
fn keys_break_step_and_recall() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(command(&folder, &["square"]));
    terminal.press(":break eval\rcc", "step 10 ");
    terminal.shows("@3 C running");
    terminal.press("sS\x1b[D", "step 9 ");
    terminal.press(":\x1b[A", ":break eval");
    terminal.press("\x15print a\r", "a = closure @1");
    terminal.press(":delete\rp++++", "halted");
    terminal.press("q", "");
    terminal.ends_with(0);
}

#[test]
fn the_picker_opens_a_program_and_resizing_redraws() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(command(&folder, &[]));
    terminal.press("j\r", "square.puf · MaMa");
    for (columns, rows, text) in [(40, 10, "Too small"), (80, 24, "Registers")] {
        terminal.parser.lock().unwrap().screen_mut().set_size(positive(rows), positive(columns));
        terminal.master.resize(size(columns, rows)).unwrap();
        terminal.shows(text);
    }
    terminal.press("\x03", "");
    terminal.ends_with(0);
}

#[test]
fn the_mouse_sets_breakpoints_scrolls_and_travels() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(command(&folder, &["--cbv", "closure"]));
    terminal.click(0, 2, 14, "breakpoint 1: *3");
    terminal.click(65, 10, 14, "slide 2");
    terminal.click(0, 119, 1, "step 21 ");
}

#[test]
fn a_saved_file_is_reloaded_unless_it_is_broken() {
    let folder = Folder::with("a.puf", "1 + 2");
    let mut command = command(&folder, &["--break", "add", "--at", "0", "a.puf"]);
    command.env("EDITOR", "sh -c 'echo \"7 + 700 // $1\" > \"$2\"' editor");
    let mut terminal = Terminal::start(command);
    std::fs::write(folder.path("new"), "30 + 40").unwrap();
    std::fs::rename(folder.path("new"), folder.path("a.puf")).unwrap();
    terminal.shows("loadc 40");
    terminal.press("c", "breakpoint 1: add");
    std::fs::write(folder.path("a.puf"), "30 + ) 40").unwrap();
    terminal.shows("a.puf:1:6: error");
    terminal.press("c", "value 70");
    terminal.shows("(old version)");
    terminal.press("e", "7 + 700 // +1");
}

#[test]
fn input_is_asked_for_once_and_an_endless_run_stops() {
    let folder = Folder::with("t.pas", "var n: integer; begin read(n); while true do writeln(2 * n) end.");
    let mut terminal = Terminal::start(command(&folder, &["t.pas"]));
    terminal.press("c", "input>");
    terminal.press("4321\r", "running");
    terminal.press(" ", "interrupted");
    terminal.shows("8642");
    terminal.press("r", "nothing yet");
    terminal.press("g99\r", "8642");
}

#[test]
fn no_color_and_no_mouse_are_obeyed() {
    let folder = Folder::new();
    let mut command = command(&folder, &["--no-mouse", "closure"]);
    command.env("NO_COLOR", "1");
    let screen = Terminal::start(command).screen();
    assert_eq!(screen.mouse_protocol_mode(), MouseProtocolMode::None);
    assert!((0..36).all(|row| (0..120).all(|column| screen.cell(row, column).unwrap().fgcolor() == Color::Default)));
}

#[test]
fn signals_and_ctrl_z_restore_the_terminal() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(command(&folder, &["closure"]));
    terminal.press("\x1a", "");
    terminal.is_restored();
    eventually(
        || "it did not come back".to_owned(),
        || {
            terminal.signal("CONT");
            terminal.screen().alternate_screen()
        },
    );
    terminal.press("s", "step 1 ");
    terminal.signal("TERM");
    terminal.ends_with(143);
}

#[test]
fn it_ends_when_the_terminal_goes_away_even_without_a_signal() {
    let (folder, pair) = (Folder::new(), native_pty_system().openpty(size(80, 24)).unwrap());
    let mut command = command(&folder, &["closure"]);
    command.set_controlling_tty(false);
    let mut child = pair.slave.spawn_command(command).unwrap();
    pair.master.try_clone_reader().unwrap().read_exact(&mut [0; 100]).unwrap();
    drop(pair);
    eventually(|| "it did not end".to_owned(), || child.try_wait().unwrap().is_some());
}

fn positive(cells: u16) -> std::num::NonZeroU16 {
    cells.try_into().unwrap()
}
