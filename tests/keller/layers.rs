//! Which part of `src` may know which, read from the paths that its files name.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::support::root;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// It may know the folders before it, but no machine and no language.
    Generic,
    /// Like a generic folder, so the machines do not know each other.
    Machine,
    /// It also knows this machine.
    Language(&'static str),
    /// It may know all folders before it.
    Assembling,
}

const FOLDERS: [(&str, Kind); 17] = [
    ("source", Kind::Generic),
    ("machine", Kind::Generic),
    ("verify", Kind::Generic),
    ("mama", Kind::Machine),
    ("pmachine", Kind::Machine),
    ("cma", Kind::Machine),
    ("puf", Kind::Language("mama")),
    ("pascal", Kind::Language("pmachine")),
    ("c", Kind::Language("cma")),
    ("debugger", Kind::Generic),
    ("compare", Kind::Generic),
    ("picture", Kind::Generic),
    ("export", Kind::Generic),
    ("teach", Kind::Generic),
    ("session", Kind::Assembling),
    ("tui", Kind::Generic),
    ("cli", Kind::Assembling),
];

fn rank(folder: &str) -> Option<usize> {
    FOLDERS.iter().position(|(name, _)| *name == folder)
}

fn may_know(user: &str, used: &str) -> bool {
    let Some((upper, lower)) = rank(user).zip(rank(used)) else { return false };
    match (FOLDERS[upper].1, FOLDERS[lower].1) {
        _ if lower >= upper => lower == upper,
        (Kind::Language(own), Kind::Machine) => own == used,
        (kind, Kind::Machine | Kind::Language(_)) => kind == Kind::Assembling,
        _ => true,
    }
}

struct File {
    /// Such as `tui/panes/heap.rs`.
    name: String,
    /// Each path in its code. Those into this crate start with `crate`, and a macro's ends in `!`.
    paths: Vec<Vec<String>>,
}

impl File {
    fn new(name: &str, text: &str) -> Self {
        let module = name.trim_end_matches(".rs").trim_end_matches("/mod");
        let module: Vec<&str> = ["crate"].into_iter().chain(module.split('/')).collect();
        let code = without_unit_tests(text);
        let paths = paths(&tokens(&code)).iter().map(|path| absolute(&module, path)).collect();
        Self { name: name.to_owned(), paths }
    }

    fn folder(&self) -> &str {
        self.name.split('/').next().unwrap()
    }

    /// The names that follow `prefix` in its paths.
    fn names_in<'a>(&'a self, prefix: &'a [&str]) -> impl Iterator<Item = &'a str> {
        let inside = self.paths.iter().filter(|path| path.len() > prefix.len() && path[..prefix.len()] == *prefix);
        inside.map(|path| path[prefix.len()].as_str())
    }

    fn uses(&self, start: &[&str]) -> bool {
        self.paths.iter().any(|path| path.len() >= start.len() && path[..start.len()] == *start)
    }
}

/// It relies on rustfmt, which ends a module with a brace in the first column.
fn without_unit_tests(text: &str) -> String {
    let mut code = String::new();
    let mut lines = text.lines().peekable();
    while let Some(line) = lines.next() {
        let opens_module = lines.peek().is_some_and(|next| next.contains("mod ") && next.ends_with('{'));
        if line == "#[cfg(test)]" && opens_module {
            lines.find(|line| *line == "}");
        } else {
            code += line;
            code.push('\n');
        }
    }
    code
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The length of the comment, literal, word or sign with which `code` starts.
fn token_length(code: &str) -> usize {
    let through = |from: usize, end: &str| code[from..].find(end).map_or(code.len(), |at| from + at + end.len());
    let hashes = code.strip_prefix('r').map(|rest| &rest[..rest.len() - rest.trim_start_matches('#').len()]);
    match (code.as_bytes(), hashes) {
        ([b'/', b'/', ..], _) => through(2, "\n"),
        ([b'/', b'*', ..], _) => through(2, "*/"),
        ([b':', b':', ..], _) => 2,
        ([b'\'', b'\\', ..], _) => through(3, "'"),
        ([b'\'', _, b'\'', ..], _) => 3,
        ([b'"', ..], _) => string_length(code),
        (_, Some(hashes)) if code[1 + hashes.len()..].starts_with('"') => {
            through(2 + hashes.len(), &format!("\"{hashes}"))
        }
        _ if code.starts_with(is_word) => code.find(|next| !is_word(next)).unwrap_or(code.len()),
        _ => code.chars().next().unwrap().len_utf8(),
    }
}

fn string_length(code: &str) -> usize {
    let mut at = 1;
    while code.as_bytes()[at] != b'"' {
        at += if code.as_bytes()[at] == b'\\' { 2 } else { 1 };
    }
    at + 1
}

fn tokens(mut code: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while !code.is_empty() {
        let (token, rest) = code.split_at(token_length(code));
        tokens.push(token);
        code = rest.trim_start();
    }
    tokens
}

/// `a::{b, c::d}` gives `a::b` and `a::c::d`.
fn paths<'a>(tokens: &[&'a str]) -> Vec<Vec<&'a str>> {
    let mut paths = Vec::new();
    let mut prefixes: Vec<Vec<&str>> = Vec::new();
    let mut path = Vec::new();
    let mut previous = "";
    for &token in tokens {
        match (previous, token) {
            (_, "::") => {}
            ("::", "{") => prefixes.push(path.clone()),
            ("::", _) | (_, "!") => path.push(token),
            _ => {
                paths.push(std::mem::take(&mut path));
                if token == "}" {
                    prefixes.pop();
                } else if token.starts_with(is_word) {
                    path = prefixes.last().cloned().unwrap_or_default();
                    path.push(token);
                }
            }
        }
        previous = token;
    }
    paths.retain(|path| path.len() > 1);
    paths
}

fn absolute(module: &[&str], path: &[&str]) -> Vec<String> {
    let ups = path.iter().take_while(|segment| **segment == "super").count();
    let start = if ups > 0 { &module[..module.len() - ups] } else { &[] };
    start.iter().chain(&path[ups..]).map(|segment| (*segment).to_owned()).collect()
}

fn read(path: &Path, name: &str, files: &mut Vec<File>) {
    for entry in path.read_dir().unwrap().map(Result::unwrap) {
        let name = format!("{name}{}", entry.file_name().display());
        if entry.path().file_stem().is_some_and(|stem| stem == "tests") || name == "lib.rs" || name == "main.rs" {
            continue;
        } else if entry.path().is_dir() {
            read(&entry.path(), &format!("{name}/"), files);
        } else if name.ends_with(".rs") {
            files.push(File::new(&name, &std::fs::read_to_string(entry.path()).unwrap()));
        }
    }
}

fn sources() -> Vec<File> {
    let mut files = Vec::new();
    read(&root().join("src"), "", &mut files);
    files
}

#[track_caller]
fn assert_no_file(is_wrong: impl Fn(&File) -> bool) {
    let wrong: Vec<String> = sources().into_iter().filter(is_wrong).map(|file| file.name).collect();
    assert!(wrong.is_empty(), "these files break the rule: {wrong:?}");
}

#[test]
fn every_folder_has_its_place_in_the_order() {
    assert_no_file(|file| rank(file.folder()).is_none());
}

#[test]
fn a_folder_knows_only_what_its_place_allows() {
    let mut wrong = BTreeSet::new();
    for file in sources() {
        let forbidden = file.names_in(&["crate"]).filter(|used| !may_know(file.folder(), used));
        wrong.extend(forbidden.map(|used| format!("{} names {used}", file.name)));
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

fn does_io(file: &File) -> bool {
    let modules = ["fs", "io", "env", "process"];
    let macros = ["print", "println", "eprint", "eprintln", "dbg"];
    modules.iter().any(|module| file.uses(&["std", module]))
        || macros.iter().any(|name| file.uses(&[name, "!"]) || file.uses(&["std", name]))
}

#[test]
fn only_the_outer_folders_do_io() {
    assert_no_file(|file| does_io(file) && !["session", "tui", "cli"].contains(&file.folder()));
}

#[test]
fn only_the_screen_uses_crossterm() {
    let uses_it = |file: &File| file.uses(&["crossterm"]) || file.uses(&["ratatui", "crossterm"]);
    assert_no_file(|file| uses_it(file) && file.folder() != "tui");
}

#[test]
fn only_the_screen_and_its_picture_use_ratatui() {
    assert_no_file(|file| file.uses(&["ratatui"]) && file.folder() != "tui" && file.name != "export/svg.rs");
}

/// The files directly in `tui` that are in a ring of imports, or lead to one.
fn entangled(files: &[File]) -> Vec<&str> {
    let mut imports: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for file in files {
        let name = file.name.strip_prefix("tui/").and_then(|name| name.strip_suffix(".rs"));
        if let Some(name) = name.filter(|name| !name.contains('/')) {
            imports.insert(name, file.names_in(&["crate", "tui"]).filter(|used| *used != name).collect());
        }
    }
    while let Some((&leaf, _)) = imports.iter().find(|(_, used)| !used.iter().any(|name| imports.contains_key(name))) {
        imports.remove(leaf);
    }
    imports.into_keys().collect()
}

#[test]
fn the_screens_files_import_each_other_in_no_ring() {
    assert_eq!(entangled(&sources()), [""; 0]);
}

#[test]
fn a_ring_would_be_found() {
    let files = [
        File::new("tui/a.rs", "use super::{b, c};"),
        File::new("tui/b.rs", "use crate::tui::a::A;"),
        File::new("tui/c.rs", ""),
    ];
    assert_eq!(entangled(&files), ["a", "b"]);
}

#[test]
fn a_folder_would_be_found_however_it_is_named() {
    let text = "use crate::{mama::{self, Code}, puf};\nfn f() { g('\"'); super::super::pascal::compile(\"crate::c\") }
// crate::cli\n#[cfg(test)]\nmod tests {\n    use crate::tui;\n}\nuse crate::source;";
    let file = File::new("debugger/a.rs", text);
    let folders: BTreeSet<&str> = file.names_in(&["crate"]).collect();
    assert_eq!(folders, BTreeSet::from(["mama", "pascal", "puf", "source"]));
}

#[test]
fn io_would_be_found_however_it_is_named() {
    for text in ["use std::{fmt, fs};", "fn f() { std::env::args(); }", "fn f() { eprintln!(); }"] {
        assert!(does_io(&File::new("mama/a.rs", text)), "{text}");
    }
}

#[test]
fn the_order_forbids_what_it_should() {
    for (user, used) in [("machine", "mama"), ("cma", "mama"), ("pascal", "mama"), ("pascal", "puf"), ("tui", "puf")] {
        assert!(!may_know(user, used), "{user} may know {used}");
    }
}
