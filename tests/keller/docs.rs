//! The docs' transcripts, the instruction reference and the screenshots are what keller gives today.
//! With `UPDATE=1`, these tests write them instead of comparing.

use std::path::{Path, PathBuf};

use keller::Session;

use crate::support::*;

#[track_caller]
fn assert_current(file: &Path, fresh: &str) {
    if std::env::var_os("UPDATE").is_some() {
        std::fs::write(file, fresh).unwrap();
    }
    let saved = std::fs::read_to_string(file).unwrap();
    let difference = saved.lines().zip(fresh.lines()).find(|(saved, fresh)| saved != fresh);
    assert!(saved == fresh, "{} is out of date at {difference:?}; run UPDATE=1 cargo test docs::", file.display());
}

/// In a `console` block, `$ keller …` runs a subcommand or opens a session, and `:…` is a command in that session.
/// All other lines are their output.
fn with_fresh_transcripts(page: &str) -> String {
    let folder = samples();
    let (mut fresh, mut is_console, mut session) = (String::new(), false, None);
    for line in page.split_inclusive('\n') {
        if line.starts_with("```") || !is_console {
            is_console = line == "```console\n";
            fresh += line;
        } else if let Some(arguments) = line.strip_prefix("$ keller ") {
            let words = shell_words::split(arguments).unwrap();
            let words: Vec<&str> = words.iter().map(String::as_str).collect();
            fresh += line;
            if ["run", "compile", "trace", "debug", "check", "diff", "quiz", "explain", "examples"].contains(&words[0])
            {
                let outcome = folder.keller_with_input(&words, "?\n");
                fresh += &(outcome.stdout + &outcome.stderr);
            } else {
                let placed = |word: &&str| {
                    if folder.path(word).is_file() { format!("docs/samples/{word}") } else { (*word).to_owned() }
                };
                let words: Vec<String> = words.iter().map(placed).collect();
                session = Some(Session::open(&words.iter().map(String::as_str).collect::<Vec<_>>()).unwrap());
            }
        } else if let Some(command) = line.strip_prefix(':') {
            fresh += &format!("{line}{}\n", session.as_mut().unwrap().run(command));
        }
    }
    fresh
}

/// A folder with the files that the docs speak of.
fn samples() -> Folder {
    let add = |folder: Folder, file: PathBuf| {
        folder.and(file.file_name().unwrap().to_str().unwrap(), std::fs::read(&file).unwrap())
    };
    files("docs/samples", &["pas", "pcode", "mama", "tex", "sh"]).into_iter().fold(Folder::new(), add)
}

/// The script that makes the exercise sheet runs, and makes each file that the sheet takes in.
#[test]
fn the_exercise_sheet_is_made() {
    let folder = samples();
    let script = std::fs::read_to_string(folder.path("sheet.sh")).unwrap();
    assert_has(&std::fs::read_to_string(root().join("docs/teaching.md")).unwrap(), &[&script]);
    for line in script.lines().filter_map(|line| line.strip_prefix("keller ")) {
        let (call, file) = line.rsplit_once(" > ").unwrap_or((line, "log"));
        let words = shell_words::split(call).unwrap();
        let output = folder.keller(&words.iter().map(String::as_str).collect::<Vec<_>>()).output();
        std::fs::write(folder.path(file), output).unwrap();
    }
    let sheet = std::fs::read_to_string(folder.path("sheet.tex")).unwrap();
    let parts: Vec<&str> = sheet.split("\\input{").skip(1).filter_map(|rest| rest.split('}').next()).collect();
    assert!(parts.len() >= 5);
    for part in parts {
        assert!(std::fs::read_to_string(folder.path(&format!("{part}.tex"))).unwrap().contains('\\'), "{part}");
    }
}

#[test]
fn transcripts_are_current() {
    for page in files("docs", &["md"]).into_iter().chain([root().join("README.md")]) {
        assert_current(&page, &with_fresh_transcripts(&std::fs::read_to_string(&page).unwrap()));
    }
}

#[test]
fn the_instruction_reference_is_that_of_explain() {
    let introduction = "# Instructions\n\n`keller explain` prints these tables, and `keller explain OPCODE` draws one instruction. \
        Stacks grow to the right.\nT is a type letter, and N the letter of a numeric type.\n\n";
    assert_current(&root().join("docs/instructions.md"), &format!("{introduction}{}", keller(&["explain"]).output()));
}

#[test]
fn every_command_is_in_the_manual() {
    let manual = std::fs::read_to_string(root().join("docs/commands.md")).unwrap();
    let help = open("closure").run("help");
    let commands: Vec<&str> = help
        .lines()
        .skip_while(|line| !line.starts_with("Commands"))
        .skip(1)
        .filter_map(|line| line.split(' ').next())
        .collect();
    assert!(commands.len() > 30);
    for command in commands.into_iter().filter(|word| *word != "EXPR") {
        assert_has(&manual, &[&format!("`{command}")]);
    }
}

#[test]
fn screenshots_are_current() {
    let scenes = [
        ("quicksort", "quicksort", "goto 2600"),
        ("lazy-list", "fibs", "goto 500"),
        ("static-links", "sort", "goto 1859"),
        ("tree", "rotate", "break rotate; continue; watch root^.left; continue"),
        ("graph", "graph", "break note; continue 4"),
        ("cma", "search", "break new; continue 7; step 3"),
        ("fault", "distance", "continue"),
    ];
    for (name, program, commands) in scenes {
        let folder = Folder::new();
        open(program).run(&format!("{commands}; export svg {}", folder.path("screen.svg").display()));
        assert_current(
            &root().join(format!("screenshots/{name}.svg")),
            &std::fs::read_to_string(folder.path("screen.svg")).unwrap(),
        );
    }
}
