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
    command.env_remove("VISUAL");
    command
}

/// A shell with these arguments, in which `$KELLER` is the binary.
fn shell(folder: &Folder, arguments: &[&str]) -> CommandBuilder {
    let mut command = command(folder, arguments);
    command.get_argv_mut()[0] = "sh".into();
    command.env("KELLER", env!("CARGO_BIN_EXE_keller"));
    command.env_remove("ENV");
    command
}

/// keller, with a pipe for its standard input that stays open and silent.
fn with_silent_pipe(folder: &Folder, file: &str) -> CommandBuilder {
    shell(folder, &["-c", "mkfifo pipe && exec \"$KELLER\" \"$0\" 0<> pipe", file])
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
        let terminal = Self::spawn(command);
        terminal.shows("q quit");
        terminal
    }

    fn spawn(command: CommandBuilder) -> Self {
        let pair = native_pty_system().openpty(size(120, 36)).unwrap();
        let child = pair.slave.spawn_command(command).unwrap();
        let parser = Arc::new(Mutex::new(Parser::new(positive(36), positive(120), 0)));
        let mut reader = pair.master.try_clone_reader().unwrap();
        let shared = Arc::clone(&parser);
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(length @ 1..) = reader.read(&mut bytes) {
                shared.lock().unwrap().process(&bytes[..length]);
            }
        });
        Self { keys: pair.master.take_writer().unwrap(), master: pair.master, child, parser }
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
fn keys_run_to_a_breakpoint_and_step_both_ways() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(command(&folder, &["square"]));
    terminal.press(":break eval\rcc", "step 10 ");
    terminal.shows("@3 C running");
    terminal.press("sS\x1b[D", "step 9 ");
}

#[test]
fn the_prompt_recalls_a_command_and_clears_its_line() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(command(&folder, &["square"]));
    terminal.press(":goto 9\r", "step 9 ");
    terminal.press(":\x1b[A", ":goto 9");
    terminal.press("\x15print a\r", "a = closure @1");
}

#[test]
fn play_runs_to_the_end() {
    let folder = Folder::new();
    Terminal::start(command(&folder, &["square"])).press("p++++", "halted");
}

#[test]
fn q_and_ctrl_c_quit() {
    for key in ["q", "\x03"] {
        let folder = Folder::new();
        let mut terminal = Terminal::start(command(&folder, &["square"]));
        terminal.press(key, "");
        terminal.ends_with(0);
    }
}

#[test]
fn the_picker_opens_a_program() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(command(&folder, &[]));
    terminal.press("j\r", "square.puf · MaMa");
}

#[test]
fn resizing_redraws() {
    let folder = Folder::new();
    let terminal = Terminal::start(command(&folder, &["square"]));
    for (columns, rows, text) in [(40, 10, "Too small"), (80, 24, "Registers")] {
        terminal.parser.lock().unwrap().screen_mut().set_size(positive(rows), positive(columns));
        terminal.master.resize(size(columns, rows)).unwrap();
        terminal.shows(text);
    }
}

#[test]
fn a_click_in_the_gutter_sets_a_breakpoint() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(command(&folder, &["--cbv", "closure"]));
    terminal.click(0, 2, 14, "breakpoint 1: *3");
}

#[test]
fn the_wheel_scrolls() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(command(&folder, &["--cbv", "closure"]));
    terminal.click(65, 10, 14, "slide 2");
}

#[test]
fn a_click_on_the_timeline_travels() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(command(&folder, &["--cbv", "closure"]));
    terminal.click(0, 119, 1, "step 21 ");
}

#[test]
fn a_saved_file_is_reloaded_and_keeps_its_breakpoints() {
    let folder = Folder::with("a.puf", "1 + 2");
    let mut terminal = Terminal::spawn(command(&folder, &["--break", "add", "a.puf"]));
    terminal.shows("loadc 2");
    std::fs::write(folder.path("new"), "30 + 40").unwrap();
    std::fs::rename(folder.path("new"), folder.path("a.puf")).unwrap();
    terminal.shows("loadc 40");
    terminal.press("c", "breakpoint 1: add");
}

#[test]
fn a_broken_file_leaves_the_old_version_running() {
    let folder = Folder::with("a.puf", "30 + 40");
    let mut terminal = Terminal::start(command(&folder, &["a.puf"]));
    std::fs::write(folder.path("a.puf"), "30 + ) 40").unwrap();
    terminal.shows("a.puf:1:6: error");
    terminal.press("c", "value 70");
    terminal.shows("(old version)");
}

#[test]
fn the_editor_opens_at_the_current_line() {
    let folder = Folder::with("a.puf", "\n1 + 2");
    let mut command = command(&folder, &["a.puf"]);
    command.env("EDITOR", editor("echo \"7 + 700 // $1\" > \"$2\""));
    Terminal::start(command).press("e", "7 + 700 // +2");
}

#[test]
fn input_is_asked_for_once() {
    let folder = Folder::with("t.pas", "var n: integer; begin read(n); writeln(2 * n) end.");
    let mut terminal = Terminal::start(command(&folder, &["t.pas"]));
    terminal.press("c", "input>");
    terminal.press("4321\r", "8642");
    terminal.press("r", "nothing yet");
    terminal.press("g99\r", "8642");
}

#[test]
fn a_key_stops_an_endless_run() {
    let folder = Folder::with("t.pas", "begin while true do writeln(2 * 4321) end.");
    let mut terminal = Terminal::start(command(&folder, &["t.pas"]));
    terminal.press("c", "any key stops");
    terminal.press(" ", "interrupted");
    terminal.shows("8642");
}

#[test]
fn no_mouse_leaves_the_mouse_to_the_terminal() {
    let folder = Folder::new();
    let screen = Terminal::start(command(&folder, &["--no-mouse", "closure"])).screen();
    assert_eq!(screen.mouse_protocol_mode(), MouseProtocolMode::None);
}

#[test]
fn no_color_is_obeyed() {
    let folder = Folder::new();
    let mut command = command(&folder, &["closure"]);
    command.env("NO_COLOR", "1");
    let screen = Terminal::start(command).screen();
    assert!((0..36).all(|row| (0..120).all(|column| screen.cell(row, column).unwrap().fgcolor() == Color::Default)));
}

#[test]
fn ctrl_z_restores_the_terminal_until_it_is_continued() {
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
}

#[test]
fn a_signal_that_ends_it_restores_the_terminal() {
    let folder = Folder::new();
    let terminal = Terminal::start(command(&folder, &["closure"]));
    terminal.signal("TERM");
    terminal.ends_with(143);
}

#[test]
fn it_ends_when_the_terminal_goes_away_even_without_a_signal() {
    let folder = Folder::new();
    let pair = native_pty_system().openpty(size(80, 24)).unwrap();
    let mut command = command(&folder, &["closure"]);
    command.set_controlling_tty(false);
    let mut child = pair.slave.spawn_command(command).unwrap();
    pair.master.try_clone_reader().unwrap().read_exact(&mut [0; 100]).unwrap();
    drop(pair);
    eventually(|| "it did not end".to_owned(), || child.try_wait().unwrap().is_some());
}

#[test]
fn ctrl_z_under_a_wrapper_script_gives_the_shell_back_until_fg() {
    let folder = Folder::with("wrapper", "\"$KELLER\" closure\necho \"the wrapper goes on\"\n");
    let mut command = shell(&folder, &["-i"]);
    command.env("PS1", "ready> ");
    let mut terminal = Terminal::spawn(command);
    terminal.shows("ready>");
    terminal.press("sh wrapper\r", "q quit");
    terminal.press("s", "step 1 ");
    terminal.press("\x1a", "Stopped");
    terminal.is_restored();
    terminal.press("echo $((6 * 7))nd\r", "42nd");
    terminal.press("fg\r", "q quit");
    terminal.press("s", "step 2 ");
    terminal.press("q", "the wrapper goes on");
}

#[test]
fn a_paste_of_two_lines_is_text() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(command(&folder, &["closure"]));
    assert!(terminal.screen().bracketed_paste());
    // As keys, the second line would step three times and quit.
    terminal.press(":\x1b[200~print 1\rsssq\x1b[201~", "sssq");
    terminal.press("\x15step\r", "step 1 ");
}

#[test]
fn a_key_stops_the_wait_for_a_silent_pipe() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(with_silent_pipe(&folder, "input"));
    terminal.press("c", "any key stops");
    terminal.press(" ", "interrupted");
}

#[test]
fn q_quits_during_the_wait_for_a_silent_pipe() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(with_silent_pipe(&folder, "input"));
    terminal.press("c", "any key stops");
    terminal.press("q", "");
    terminal.ends_with(0);
}

/// An editor that runs `script`, with the file in `$2`.
fn editor(script: &str) -> String {
    format!("sh -c '{script}' editor")
}

#[test]
fn visual_wins_over_editor() {
    let folder = Folder::with("a.puf", "1 + 2");
    let mut command = command(&folder, &["a.puf"]);
    command.env("VISUAL", editor("echo 1111 > \"$2\""));
    command.env("EDITOR", editor("echo 2222 > \"$2\""));
    Terminal::start(command).press("e", "loadc 1111");
}

#[test]
fn the_editor_gets_the_terminal_when_standard_input_is_a_pipe() {
    let folder = Folder::with("a.puf", "1 + 2");
    let mut command = with_silent_pipe(&folder, "a.puf");
    command.env("EDITOR", editor("echo type now; read typed; echo $typed > \"$2\""));
    let mut terminal = Terminal::start(command);
    terminal.press("e", "type now");
    terminal.press("4321\r", "loadc 4321");
}

#[test]
fn an_editor_that_fails_gets_a_message() {
    let folder = Folder::with("a.puf", "1 + 2");
    let mut command = command(&folder, &["a.puf"]);
    command.env("EDITOR", editor("exit 7"));
    Terminal::start(command).press("e", "failed, with exit status: 7");
}

#[test]
fn an_editor_that_is_missing_gets_a_message() {
    let folder = Folder::with("a.puf", "1 + 2");
    let mut command = command(&folder, &["a.puf"]);
    command.env("EDITOR", "./missing");
    Terminal::start(command).press("e", "cannot start the editor ./missing");
}

#[test]
fn dragging_a_border_moves_the_split() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(command(&folder, &["closure"]));
    let first_corner = |screen: Screen| (0..120).find(|&column| screen.cell(1, column).unwrap().contents() == "╮");
    let before = first_corner(terminal.screen()).unwrap();
    // The mouse counts from 1.
    let from = before + 1;
    let to = from + 5;
    terminal.press(&format!("\x1b[<0;{from};5M\x1b[<32;{to};5M\x1b[<0;{to};5m"), "");
    eventually(|| terminal.screen().contents(), || first_corner(terminal.screen()) == Some(before + 5));
}

fn positive(cells: u16) -> std::num::NonZeroU16 {
    cells.try_into().unwrap()
}
