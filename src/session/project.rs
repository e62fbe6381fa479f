//! A file with its options: reading it, compiling it, and doing both again.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::error::{Error, LoadError};
use super::files::{Folders, WatchedFile, read_all, read_text};
use super::input::{self, InputSource, StandardInput};
use super::language::{Language, Translation};
use super::options::Options;
use super::switches::{self, Switch};
use super::{detect, examples, pairing};
use crate::machine::io::Input;
use crate::machine::{Executable, Machine};
use crate::source::{Diagnostic, Sources};

/// The compilers recurse over the syntax tree. This holds the deepest one that the parsers accept, in a debug build.
const COMPILER_STACK: usize = 512 << 20;

/// A program's text, and all that it takes to start it.
pub struct Project {
    name: String,
    /// A built-in program or standard input has none.
    path: Option<PathBuf>,
    text: String,
    pub options: Options,
    input: Input,
    pub input_source: InputSource,
    /// It is there once the program has asked for input.
    standard_input: Option<StandardInput>,
    watched: Vec<WatchedFile>,
    /// The source whose names are lent to this listing.
    pub lender: Option<Box<Project>>,
}

impl Project {
    /// A file hides a built-in program of the same name, and `-` is standard input.
    pub fn open(file: &Path, options: Options) -> Result<Self, LoadError> {
        let name = file.to_string_lossy();
        if name == "-" {
            let project = Self::from_text("<stdin>", read_all(std::io::stdin(), "standard input")?, options)?;
            project.input.close();
            return Ok(project);
        }
        if let Some(example) = examples::find(&name).filter(|_| !file.is_file()) {
            return Self::from_text(example.file, example.text.to_owned(), options);
        }
        let watched = WatchedFile::new(file);
        let text = read_text(file).map_err(|mut error| {
            if let (LoadError::Unreadable { suggestion, .. }, false) = (&mut error, file.exists()) {
                *suggestion = examples::suggestion(&name);
            }
            error
        })?;
        let mut project = Self::from_text(&name, text, options)?;
        // A pipe cannot be read a second time.
        if file.is_file() {
            project.path = Some(file.to_owned());
            project.watched.push(watched);
        }
        Ok(project)
    }

    pub fn from_text(name: &str, text: String, options: Options) -> Result<Self, LoadError> {
        Ok(Self {
            name: name.to_owned(),
            path: None,
            text,
            input: input::open(options.input.as_deref())?,
            options,
            input_source: InputSource::StandardInput,
            standard_input: None,
            watched: Vec::new(),
            lender: None,
        })
    }

    pub fn language(&self) -> Language {
        let implied = self.options.dialect.map(|_| Language::Pcode);
        self.options.language.or(implied).unwrap_or_else(|| detect::language(&self.name, &self.text))
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn compile(&mut self) -> Result<Arc<dyn Executable>, LoadError> {
        let code = self.compile_alone()?;
        let Some(lender) = &mut self.lender else { return Ok(code) };
        pairing::lent(lender.compile()?, code).ok_or_else(|| LoadError::NoSource(lender.name.clone()))
    }

    pub(super) fn compile_alone(&mut self) -> Result<Arc<dyn Executable>, LoadError> {
        let language = self.language();
        let Options { puf, term, dialect, mode, include_folders, .. } = &self.options;
        let mut sources = Sources::new(&self.name, self.text.clone());
        let mut folders = Folders { others: include_folders, read: Vec::new() };
        let translate = || {
            language.translate(
                &mut sources,
                Translation { puf, term: term.as_ref(), dialect: *dialect, mode: *mode, includer: &mut folders },
            )
        };
        let translated = on_deep_stack(translate)?;
        self.watched.truncate(usize::from(self.path.is_some()));
        self.watched.extend(folders.read);
        translated.map_err(|diagnostic| rejected(diagnostic, sources))
    }

    pub fn start(&mut self) -> Result<Box<dyn Machine>, LoadError> {
        let code = self.compile()?;
        Ok(self.launch(code))
    }

    /// A machine for `code`, with this project's settings and input.
    pub fn launch(&self, code: Arc<dyn Executable>) -> Box<dyn Machine> {
        code.start(self.options.settings, self.input.clone())
    }

    pub(super) fn reload(&mut self) -> Result<Box<dyn Machine>, LoadError> {
        self.read_again()?;
        self.start()
    }

    fn read_again(&mut self) -> Result<(), LoadError> {
        if let Some(path) = &self.path {
            self.watched = vec![WatchedFile::new(path)];
            self.text = read_text(path)?;
        }
        self.lender.as_deref_mut().map_or(Ok(()), Self::read_again)
    }

    /// Whether a file was saved since it was read.
    pub fn has_changed(&self) -> bool {
        self.files().any(WatchedFile::has_changed)
    }

    fn files(&self) -> impl Iterator<Item = &WatchedFile> {
        self.watched.iter().chain(self.lender.iter().flat_map(|lender| &lender.watched))
    }

    /// The ways to compile the program.
    pub fn switches(&self) -> Vec<Switch> {
        if self.language() == Language::Puf { switches::list(&self.options.puf) } else { Vec::new() }
    }

    pub(super) fn set(&mut self, switch: &str, is_on: bool) -> Result<Box<dyn Machine>, Error> {
        if self.switches().is_empty() {
            return Err(Error::NoSwitches);
        }
        let before = self.options.puf.clone();
        switches::set(&mut self.options.puf, switch, is_on)?;
        Ok(self.start().inspect_err(|_| self.options.puf = before)?)
    }

    pub(super) fn path_of(&self, file: &str) -> Option<PathBuf> {
        self.files().map(|watched| watched.path.clone()).find(|path| path.to_string_lossy() == file)
    }

    /// See [`crate::debugger::Host::provides`].
    pub fn provides(&mut self, input: &Input) -> bool {
        if self.input_source == InputSource::Prompt {
            return false;
        }
        self.standard_input.get_or_insert_with(StandardInput::new).supply(input);
        true
    }
}

fn on_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, LoadError> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(COMPILER_STACK).spawn_scoped(scope, work);
        Ok(thread.map_err(LoadError::NoCompiler)?.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

fn rejected(diagnostic: Diagnostic, sources: Sources) -> LoadError {
    let is_coloured = sources.text(diagnostic.span).contains('\x1b');
    let hint = is_coloured.then(|| "the file holds a terminal's colour codes; save it without them".to_owned());
    LoadError::Rejected { diagnostic: diagnostic.note(hint), sources }
}
