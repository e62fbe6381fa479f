//! The user's own editor, opened at a line.

use std::path::Path;
use std::process::Command;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("$EDITOR: {0}")]
    Unreadable(#[from] shell_words::ParseError),
    #[error("$EDITOR names no program")]
    NoProgram,
    #[error("cannot start the editor {editor}: {cause}; set $EDITOR")]
    NotStarted { editor: String, cause: std::io::Error },
}

pub fn edit(path: &Path, line: usize) -> Result<(), Error> {
    let set = ["EDITOR", "VISUAL"]
        .into_iter()
        .find_map(|name| std::env::var(name).ok().filter(|editor| !editor.trim().is_empty()));
    let editor = set.unwrap_or_else(|| if cfg!(windows) { "notepad" } else { "vi" }.to_owned());
    let words = if Path::new(&editor).is_file() { vec![editor.clone()] } else { shell_words::split(&editor)? };
    let (program, arguments) = words.split_first().ok_or(Error::NoProgram)?;
    let mut command = Command::new(program);
    // A relative name could be taken for an option.
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    match Path::new(program).file_stem().and_then(|stem| stem.to_str()) {
        Some("notepad") => command.args(arguments).arg(path),
        Some("code" | "codium") => command.args(arguments).arg("--goto").arg(format!("{}:{line}", path.display())),
        _ => command.args(arguments).arg(format!("+{line}")).arg(path),
    };
    command.status().map(|_| ()).map_err(|cause| Error::NotStarted { editor, cause })
}
