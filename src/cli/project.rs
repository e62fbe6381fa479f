//! A file with its options: reading it, compiling it, and doing both again.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use super::arguments::Options;
use super::detect::{self, Language};
use super::input::{self, StandardInput};
use super::{Failure, examples};
use crate::machine::io::Input;
use crate::machine::{Executable, Machine};
use crate::puf::{self, Included, Includer, Optimisation, Strategy};
use crate::source::decode::decode_file;
use crate::source::{Diagnostic, MAX_FILE_BYTES, Sources, text};
use crate::tui::{Switch, Workspace};
use crate::{mama, pascal, pmachine};

/// The compilers recurse over the syntax tree. This holds the deepest one that the parsers accept, in a debug build.
const COMPILER_STACK: usize = 512 << 20;

pub struct Project {
    name: String,
    /// A built-in program or standard input has none.
    path: Option<PathBuf>,
    text: String,
    options: Options,
    pub puf: puf::Options,
    input: Input,
    /// Without it, the program waits for input from the screen.
    pub standard_input: Option<StandardInput>,
    watched: Vec<WatchedFile>,
}

#[derive(PartialEq)]
struct WatchedFile {
    path: PathBuf,
    stamp: Option<(SystemTime, u64)>,
}

impl WatchedFile {
    fn new(path: &Path) -> Self {
        let stamp = std::fs::metadata(path).ok().and_then(|metadata| Some((metadata.modified().ok()?, metadata.len())));
        Self { path: path.to_owned(), stamp }
    }
}

impl Project {
    /// A file hides a built-in program of the same name.
    pub fn open(file: &Path, options: &Options) -> Result<Self, Failure> {
        let name = file.to_string_lossy();
        if name == "-" {
            let project = Self::from_text(
                "<stdin>",
                read_all(std::io::stdin(), "standard input").map_err(Failure::Unloadable)?,
                options,
            )?;
            project.input.close();
            return Ok(project);
        }
        if let Some(example) = examples::find(&name).filter(|_| !file.is_file()) {
            return Self::from_text(example.file, example.text.to_owned(), options);
        }
        let watched = vec![WatchedFile::new(file)];
        let with_hint = |error| {
            if file.exists() {
                error
            } else {
                text::with_suggestion(error, &name, examples::ALL.iter().map(examples::Example::name))
            }
        };
        let text = read_text(file).map_err(with_hint).map_err(Failure::Unloadable)?;
        // A pipe cannot be read a second time.
        let path = file.is_file().then(|| file.to_owned());
        Ok(Self {
            watched: if path.is_some() { watched } else { Vec::new() },
            path,
            ..Self::from_text(&name, text, options)?
        })
    }

    pub fn from_text(name: &str, text: String, options: &Options) -> Result<Self, Failure> {
        Ok(Self {
            name: name.to_owned(),
            path: None,
            text,
            options: options.clone(),
            puf: options.puf(),
            input: input::open(options.input.as_deref()).map_err(Failure::Unloadable)?,
            standard_input: Some(StandardInput::default()),
            watched: Vec::new(),
        })
    }

    fn language(&self) -> Language {
        let implied = self.options.dialect.map(|_| Language::Pcode);
        self.options.lang.or(implied).unwrap_or_else(|| detect::language(&self.name, &self.text))
    }

    /// An error is a rendered diagnostic.
    pub fn compile(&mut self) -> Result<Arc<dyn Executable>, String> {
        let (language, puf, dialect) = (self.language(), &self.puf, self.options.dialect);
        let mut sources = Sources::new(&self.name, self.text.clone());
        let mut folders = Folders { others: &self.options.include_folders, read: Vec::new() };
        let translate = || -> Result<Arc<dyn Executable>, Diagnostic> {
            Ok(match language {
                Language::Puf => Arc::new(puf::compile(&mut sources, puf, &mut folders)?),
                Language::Pascal => Arc::new(pascal::compile(&sources)?),
                Language::Mama => Arc::new(mama::listing::load(&sources)?),
                Language::Pcode => Arc::new(pmachine::listing::load(&sources, dialect)?),
            })
        };
        let translated = std::thread::scope(|scope| {
            let compiler = std::thread::Builder::new().stack_size(COMPILER_STACK).spawn_scoped(scope, translate);
            compiler.map(|compiler| compiler.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        });
        self.watched.truncate(usize::from(self.path.is_some()));
        self.watched.extend(folders.read);
        translated.map_err(|error| format!("cannot start the compiler: {error}"))?.map_err(|error| {
            let is_coloured = sources.text(error.span).contains('\x1b');
            let hint = is_coloured.then(|| "the file holds a terminal's colour codes; save it without them".to_owned());
            error.note(hint).render("error", &sources)
        })
    }

    pub fn start(&mut self) -> Result<Box<dyn Machine>, String> {
        Ok(self.compile()?.start(self.options.settings(), self.input.clone()))
    }
}

impl Workspace for Project {
    fn reload(&mut self) -> Result<Box<dyn Machine>, String> {
        if let Some(path) = &self.path {
            self.watched = vec![WatchedFile::new(path)];
            self.text = read_text(path)?;
        }
        self.start()
    }

    fn has_changed(&self) -> bool {
        // An editor that saves by renaming leaves a moment without a file.
        self.watched
            .iter()
            .map(|old| (old, WatchedFile::new(&old.path)))
            .any(|(old, new)| new.stamp.is_some() && new != *old)
    }

    fn switches(&self) -> Vec<Switch> {
        let by_value = Switch {
            name: "cbv",
            effect: "by value instead of by need",
            is_on: self.puf.strategy == Strategy::ByValue,
        };
        let optimisations =
            Optimisation::ALL.map(|it| Switch { name: it.name(), effect: it.effect(), is_on: self.puf.has(it) });
        let all = Switch {
            name: "all",
            effect: "all six optimisations",
            is_on: optimisations.iter().all(|switch| switch.is_on),
        };
        if self.language() == Language::Puf {
            [by_value].into_iter().chain(optimisations).chain([all]).collect()
        } else {
            Vec::new()
        }
    }

    fn set(&mut self, switch: &str, is_on: bool) -> Result<Box<dyn Machine>, String> {
        let before = self.puf.clone();
        match switch {
            _ if self.switches().is_empty() => {
                return Err("only a PuF program can be compiled in several ways".to_owned());
            }
            "cbv" | "cbn" => {
                self.puf.strategy = if (switch == "cbv") == is_on { Strategy::ByValue } else { Strategy::ByNeed }
            }
            "all" => self.puf.optimisations = Optimisation::ALL.into_iter().filter(|_| is_on).collect(),
            name => {
                let names = self.switches().iter().map(|switch| switch.name).collect::<Vec<_>>().join(", ");
                let optimisation = Optimisation::named(name)
                    .ok_or_else(|| format!("there is no switch {}; there are cbn, {names}", text::quoted(name)))?;
                let _ = if is_on {
                    self.puf.optimisations.insert(optimisation)
                } else {
                    self.puf.optimisations.remove(&optimisation)
                };
            }
        }
        self.start().inspect_err(|_| self.puf = before)
    }

    fn path_of(&self, file: &str) -> Option<PathBuf> {
        self.watched.iter().map(|watched| watched.path.clone()).find(|path| path.to_string_lossy() == file)
    }

    /// It replaces only an empty file or an earlier export, so that a slip of the hand loses nothing.
    fn export(&self, path: &Path, text: &str) -> Result<(), String> {
        let is_replaceable =
            |old: String| old.is_empty() || old.starts_with("<svg ") || old.starts_with("digraph heap");
        if path.is_file() && !read_text(path).is_ok_and(is_replaceable) {
            return Err(format!("{} exists and is no export of keller's, so it is left as it is", path.display()));
        }
        std::fs::write(path, text).map_err(|error| format!("cannot write {}: {error}", path.display()))
    }

    fn provides(&mut self, input: &Input) -> bool {
        self.standard_input.as_mut().map(|standard_input| standard_input.supply(input)).is_some()
    }
}

pub fn read_text(path: &Path) -> Result<String, String> {
    let name = path.to_string_lossy();
    read_all(std::fs::File::open(path).map_err(|error| format!("cannot read {name}: {error}"))?, &name)
}

fn read_all(reader: impl Read, name: &str) -> Result<String, String> {
    let mut bytes = Vec::new();
    reader
        .take(MAX_FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| format!("cannot read {name}: {error}"))?;
    decode_file(&bytes).map_err(|error| format!("cannot read {name}: {error}"))
}

/// `#include` looks beside the including file, and then in the `-I` folders.
struct Folders<'a> {
    others: &'a [PathBuf],
    read: Vec<WatchedFile>,
}

impl Includer for Folders<'_> {
    fn find(&mut self, name: &str, from: &str) -> Result<Included, String> {
        let folders = Path::new(from).parent().into_iter().chain(self.others.iter().map(PathBuf::as_path));
        let path = folders.map(|folder| folder.join(name)).find(|path| path.is_file());
        let path = path.ok_or("there is no such file beside this one, or in a folder given by -I")?;
        let file = WatchedFile::new(&path);
        if !self.read.contains(&file) {
            self.read.push(file);
        }
        Ok(Included { name: path.to_string_lossy().into_owned(), text: read_text(&path)? })
    }
}
