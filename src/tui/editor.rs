//! The user's own editor, opened at a line.

use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal};
use std::path::Path;
use std::process::{Command, ExitStatus};

/// The first of these that is set names the editor.
const VARIABLES: [&str; 2] = ["VISUAL", "EDITOR"];

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot read the editor's name {0}; check $VISUAL and $EDITOR")]
    Unreadable(String),
    #[error("cannot start the editor {editor}: {cause}; set $VISUAL or $EDITOR")]
    NotStarted { editor: String, cause: io::Error },
    #[error("the editor {editor} failed, with {status}")]
    Failed { editor: String, status: ExitStatus },
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum System {
    Unix,
    Windows,
}

const SYSTEM: System = if cfg!(windows) { System::Windows } else { System::Unix };

pub fn edit(path: &Path, line: usize) -> Result<(), Error> {
    let set =
        VARIABLES.into_iter().find_map(|name| std::env::var(name).ok().filter(|editor| !editor.trim().is_empty()));
    let editor = set.unwrap_or_else(|| if SYSTEM == System::Windows { "notepad" } else { "vi" }.to_owned());
    let words = if Path::new(&editor).is_file() { vec![editor.clone()] } else { words(&editor, SYSTEM) };
    let Some((program, arguments)) = words.split_first() else { return Err(Error::Unreadable(editor)) };
    let mut outcome = Err(ErrorKind::NotFound.into());
    for spelling in spellings(program, SYSTEM) {
        if outcome.as_ref().is_err_and(|error: &io::Error| error.kind() == ErrorKind::NotFound) {
            outcome = command(&spelling, arguments, path, line).status();
        }
    }
    match outcome {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(Error::Failed { editor, status }),
        Err(cause) => Err(Error::NotStarted { editor, cause }),
    }
}

/// On Windows, a backslash parts a path and escapes nothing.
fn words(editor: &str, system: System) -> Vec<String> {
    let escaped = if system == System::Windows { editor.replace('\\', "\\\\") } else { editor.to_owned() };
    shell_words::split(&escaped).unwrap_or_default()
}

/// Windows adds only `.exe` by itself, and `code` is a `.cmd` file.
fn spellings(program: &str, system: System) -> Vec<String> {
    let is_bare = system == System::Windows && Path::new(program).extension().is_none();
    let endings: &[&str] = if is_bare { &["", ".cmd", ".bat"] } else { &[""] };
    endings.iter().map(|ending| format!("{program}{ending}")).collect()
}

fn command(program: &str, arguments: &[String], path: &Path, line: usize) -> Command {
    let mut command = Command::new(program);
    command.args(arguments);
    // A relative name could be taken for an option.
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    match Path::new(program).file_stem().and_then(|stem| stem.to_str()) {
        Some("notepad") => command.arg(path),
        Some("code" | "codium") => command.arg("--goto").arg(format!("{}:{line}", path.display())),
        _ => command.arg(format!("+{line}")).arg(path),
    };
    // Standard input may be the program's, and the editor needs the keys.
    let terminal = if SYSTEM == System::Windows { "CONIN$" } else { "/dev/tty" };
    if !io::stdin().is_terminal()
        && let Ok(terminal) = File::options().read(true).write(true).open(terminal)
    {
        command.stdin(terminal);
    }
    command
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_windows_path_keeps_its_backslashes() {
        assert_eq!(words(r#""C:\Program Files\e.exe" C:\x"#, System::Windows), [r"C:\Program Files\e.exe", r"C:\x"]);
    }

    #[test]
    fn windows_also_tries_a_script() {
        assert_eq!(spellings("code", System::Windows), ["code", "code.cmd", "code.bat"]);
        assert_eq!(spellings("code", System::Unix), ["code"]);
    }
}
