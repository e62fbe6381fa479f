//! What `export` writes, and which files it replaces.

use crate::support::*;

const FORMATS: [&str; 2] = ["svg", "dot"];

/// Exports another picture for each step.
fn export(folder: &Folder, format: &str, step: &str) -> Run {
    folder.keller(&["debug", "--cbv", "closure", "--at", step, "--batch", "-x", &format!("export {format} out")])
}

fn read(folder: &Folder, name: &str) -> String {
    std::fs::read_to_string(folder.path(name)).unwrap()
}

fn exported(format: &str, step: &str) -> String {
    let folder = Folder::new();
    export(&folder, format, step).output();
    read(&folder, "out")
}

fn released(format: &str) -> String {
    std::fs::read_to_string(root().join(format!("tests/exports/0.1.0.{format}"))).unwrap()
}

#[track_caller]
fn assert_kept(format: &str, text: &str) {
    let folder = Folder::with("out", text);
    export(&folder, format, "9").fails(2, &["left as it is"]);
    assert_eq!(read(&folder, "out"), text);
}

#[track_caller]
fn assert_replaced(format: &str, text: &str) {
    let folder = Folder::with("out", text);
    export(&folder, format, "9").output();
    assert_ne!(read(&folder, "out"), text);
    assert_eq!(read(&folder, "out"), exported(format, "9"));
}

/// With a line of the user's own behind the first.
fn edited(format: &str, text: &str) -> String {
    let addition = if format == "svg" { "\n<circle r=\"9\"/>\n" } else { "\n  mine -> object0;\n" };
    text.replacen('\n', addition, 1)
}

#[test]
fn a_users_drawing_is_kept() {
    assert_kept("svg", "<svg xmlns=\"http://www.w3.org/2000/svg\">\n<circle r=\"9\"/>\n</svg>\n");
}

#[test]
fn a_users_graph_is_kept() {
    assert_kept("dot", "digraph heap {\n  a -> b;\n}\n");
}

#[test]
fn a_program_is_kept() {
    for format in FORMATS {
        assert_kept(format, "1 + 2");
    }
}

#[test]
fn an_edited_export_is_kept() {
    for format in FORMATS {
        assert_kept(format, &edited(format, &exported(format, "2")));
    }
}

#[test]
fn an_export_with_one_word_changed_is_kept() {
    for format in FORMATS {
        assert_kept(format, &exported(format, "2").replacen("main", "mine", 1));
    }
}

#[test]
fn an_edited_export_of_the_first_release_is_kept() {
    for format in FORMATS {
        assert_kept(format, &edited(format, &released(format)));
    }
}

#[test]
fn an_earlier_export_is_replaced() {
    for format in FORMATS {
        assert_replaced(format, &exported(format, "2"));
    }
}

#[test]
fn an_export_of_the_first_release_is_replaced() {
    for format in FORMATS {
        assert_replaced(format, &released(format));
    }
}
