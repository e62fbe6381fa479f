use std::path::{Path, PathBuf};

use keller::Session;
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;
use tempfile::TempDir;

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The files in a folder of the project that have one of these extensions.
pub fn files(folder: &str, extensions: &[&str]) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> = root().join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some_and(|extension| extensions.iter().any(|wanted| extension == *wanted)));
    files.sort();
    assert!(!files.is_empty(), "no files in {folder}");
    files
}

pub fn built_in_programs() -> Vec<String> {
    files("programs", &["puf", "pas", "mama", "pcode", "c"])
        .iter()
        .map(|file| file.file_name().unwrap().to_str().unwrap().to_owned())
        .collect()
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2004), failure_persistence: None, ..Config::default() }
}

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    #[track_caller]
    pub fn output(self) -> String {
        assert_eq!(self.status, 0, "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    pub fn fails(self, status: i32, parts: &[&str]) {
        assert_eq!(self.status, status, "{self:?}");
        assert_has(&self.stderr, parts);
    }
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}

/// A scratch folder in which keller runs.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        Self::new().and(name, content)
    }

    pub fn and(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn keller(&self, arguments: &[&str]) -> Run {
        self.keller_with_input(arguments, "")
    }

    pub fn keller_with_input(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
        let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_keller"));
        let output = command.current_dir(self.0.path()).args(arguments).write_stdin(input.as_ref()).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { status: output.status.code().unwrap_or(-1), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

pub fn keller(arguments: &[&str]) -> Run {
    Folder::new().keller(arguments)
}

/// `keller run OPTIONS NAME`, where that file holds `text`.
pub fn run(name: &str, text: &str, options: &[&str]) -> Run {
    Folder::with(name, text).keller(&[&["run", name], options].concat())
}

/// The instructions, parted by `; `.
pub fn code(name: &str, text: &str, options: &[&str]) -> String {
    let json: Value =
        Folder::with(name, text).keller(&[&["compile", "--json", name], options].concat()).output().parse().unwrap();
    json["code"].as_array().unwrap().iter().map(|row| row["text"].as_str().unwrap()).collect::<Vec<_>>().join("; ")
}

pub trait Debugging {
    /// Runs commands that are parted by `;`, and returns the last one's answer.
    fn run(&mut self, commands: &str) -> String;

    fn state(&mut self) -> Value {
        self.run("state").parse().unwrap()
    }

    fn step_after(&mut self, commands: &str) -> u64 {
        self.run(commands);
        self.state()["step"].as_u64().unwrap()
    }
}

impl Debugging for Session {
    #[track_caller]
    fn run(&mut self, commands: &str) -> String {
        let answers: Vec<String> = commands
            .split(';')
            .map(|command| self.execute(command).unwrap_or_else(|error| panic!("{command}: {error}")))
            .collect();
        answers.last().unwrap().trim_end().to_owned()
    }
}

#[track_caller]
pub fn open(arguments: &str) -> Session {
    Session::open(&arguments.split(' ').collect::<Vec<_>>()).unwrap()
}

#[track_caller]
pub fn open_text(arguments: &str, text: &str) -> Session {
    Session::from_text(&arguments.split(' ').collect::<Vec<_>>(), text.as_bytes())
        .unwrap_or_else(|error| panic!("{error}"))
}

/// A terminal's columns and rows.
#[derive(Clone, Copy)]
pub struct Size(pub u16, pub u16);

pub const SMALL: Size = Size(80, 24);
pub const LARGE: Size = Size(120, 36);
pub const HUGE: Size = Size(200, 55);

/// The inside of the pane with this title.
#[track_caller]
pub fn pane(session: &mut Session, Size(columns, rows): Size, title: &str) -> String {
    let screen = session.screen(columns, rows);
    let lines: Vec<Vec<char>> = screen.lines().map(|line| line.chars().collect()).collect();
    let heading: Vec<char> = format!(" {title} ").chars().collect();
    let starts_here =
        |line: &[char], x: usize| line[x] == '╭' && line.get(x + 3..).is_some_and(|rest| rest.starts_with(&heading));
    let corner =
        lines.iter().enumerate().find_map(|(y, line)| Some((y, (0..line.len()).find(|&x| starts_here(line, x))?)));
    let (top, left) = corner.unwrap_or_else(|| panic!("no pane {title} in:\n{screen}"));
    let right = (left..).find(|&x| lines[top][x] == '╮').unwrap();
    let inside = lines[top + 1..].iter().take_while(|line| line[left] != '╰');
    inside.map(|line| line[left + 1..right].iter().collect::<String>().trim_end().to_owned() + "\n").collect()
}

/// One of the programs in `tests/scenes`.
pub fn scene(file: &str) -> Session {
    Session::open(&[root().join("tests/scenes").join(file).to_str().unwrap()]).unwrap()
}

/// Makes a test of each `name: arguments;`, which calls the module's `check`.
macro_rules! cases {
    ($($name:ident: $($argument:expr),+;)+) => {
        $(
            #[test]
            fn $name() {
                check($($argument),+);
            }
        )+
    };
}
pub(crate) use cases;
