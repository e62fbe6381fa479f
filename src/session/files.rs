//! Reading, watching and writing files.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::error::{Error, LoadError};
use crate::export::mark;
use crate::puf::{Included, Includer};
use crate::source::MAX_FILE_BYTES;
use crate::source::decode::decode_file;
use crate::source::text::Suggestion;

pub fn read_text(path: &Path) -> Result<String, LoadError> {
    let name = path.to_string_lossy();
    read_all(std::fs::File::open(path).map_err(|cause| unreadable(&name, cause))?, &name)
}

pub fn read_all(reader: impl Read, name: &str) -> Result<String, LoadError> {
    let mut bytes = Vec::new();
    reader.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(|cause| unreadable(name, cause))?;
    decode_file(&bytes).map_err(|cause| LoadError::Undecodable { name: name.to_owned(), cause })
}

fn unreadable(name: &str, cause: std::io::Error) -> LoadError {
    LoadError::Unreadable { name: name.to_owned(), cause, suggestion: Suggestion::default() }
}

/// It replaces only an empty file or an earlier export, so that a slip of the hand loses nothing.
pub fn export(path: &Path, text: &str) -> Result<(), Error> {
    let is_replaceable = |old: String| old.is_empty() || mark::is_export(&old);
    if path.is_file() && !read_text(path).is_ok_and(is_replaceable) {
        return Err(Error::ForeignFile(path.to_owned()));
    }
    std::fs::write(path, text).map_err(|cause| Error::Unwritable { path: path.to_owned(), cause })
}

/// A file as it was when it was read.
#[derive(PartialEq)]
pub struct WatchedFile {
    pub path: PathBuf,
    stamp: Option<Stamp>,
}

#[derive(PartialEq)]
struct Stamp {
    modified: SystemTime,
    length: u64,
}

impl WatchedFile {
    pub fn new(path: &Path) -> Self {
        let metadata = std::fs::metadata(path).ok();
        let stamp = metadata.and_then(|file| Some(Stamp { modified: file.modified().ok()?, length: file.len() }));
        Self { path: path.to_owned(), stamp }
    }

    pub fn has_changed(&self) -> bool {
        let now = Self::new(&self.path);
        // An editor that saves by renaming leaves a moment without a file.
        now.stamp.is_some() && now != *self
    }
}

/// `#include` looks beside the including file, and then in the `-I` folders.
pub struct Folders<'a> {
    pub others: &'a [PathBuf],
    pub read: Vec<WatchedFile>,
}

impl Includer for Folders<'_> {
    fn find(&mut self, name: &str, from: &str) -> Result<Included, Box<dyn std::error::Error>> {
        let folders = Path::new(from).parent().into_iter().chain(self.others.iter().map(PathBuf::as_path));
        let path = folders.map(|folder| folder.join(name)).find(|path| path.is_file()).ok_or(LoadError::NoInclude)?;
        let file = WatchedFile::new(&path);
        if !self.read.contains(&file) {
            self.read.push(file);
        }
        Ok(Included { name: path.to_string_lossy().into_owned(), text: read_text(&path)? })
    }
}
