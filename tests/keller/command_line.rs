//! Subcommands, exit statuses, JSON and the exports.

use std::io::Read;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::support::*;

#[test]
fn exit_statuses() {
    assert_eq!(keller(&["run", "--cbv", "--max-steps", "21", "closure"]).output(), "59\n");
    keller(&["run", "--cbv", "--max-steps", "20", "closure"]).fails(4, &["closure.puf:", "after 20 steps"]);
    keller(&["run", "--opt", "fast", "closure"]).fails(2, &["last-call"]);
    keller(&["debug", "closure", "--batch", "-x", "brake eval"]).fails(2, &["did you mean `break`?"]);
    keller(&["closure"]).fails(2, &["needs a terminal"]);
    keller(&["debug", "dummy", "--batch", "-x", "continue"]).fails(0, &["dummy.mama:10:4: fault"]);
}

#[test]
fn the_state_has_the_documented_shape() {
    let mut session = open("formal --break cupi");
    session.run("continue");
    let state = session.state();
    let keys: Vec<&str> = state.as_object().unwrap().keys().map(String::as_str).collect();
    assert_eq!(
        keys,
        [
            "machine",
            "status",
            "step",
            "result_steps",
            "instruction",
            "line",
            "registers",
            "stack",
            "frames",
            "heap",
            "output",
            "output_dropped",
            "result",
            "fault"
        ]
    );
    assert_eq!(state["registers"], json!({"PC": 8, "SP": 22, "MP": 18, "EP": 22, "NP": 10_000_000}));
    assert_eq!(state["stack"][10], json!({"address": 10, "type": "int", "value": 0}));
    assert_eq!(state["frames"][3], json!({"name": "tick", "base": 18, "static": 5, "entered": false}));

    let outcome = keller(&["run", "--json", "link"]);
    let state: Value = outcome.stdout.parse().unwrap();
    assert_eq!((outcome.status, &state["status"], &state["fault"]["line"]), (1, &json!("fault"), &json!(20)));
}

#[test]
fn json_holds_the_newest_entries_and_all_output() {
    let program = "var i: integer; a: array [1..20000] of char; begin for i := 1 to 300000 do write('0123456789') end.";
    let state: Value = run("t.pas", program, &["--json"]).output().parse().unwrap();
    assert_eq!(
        (state["stack"].as_array().unwrap().len(), state["output"].as_str().unwrap().len()),
        (10_000, 3_000_000)
    );
    assert_eq!(run("t.pas", program, &[]).output().len(), 3_000_000);
}

#[test]
fn traces_in_every_format() {
    let folder = Folder::with("t.pas", "begin write('|', '%') end.");
    let tables = ["text", "markdown", "csv", "latex", "json"]
        .map(|format| folder.keller(&["trace", "t.pas", "--from", "4", "--to", "6", "--format", format]).output());
    assert_eq!(tables[4].parse::<Value>().unwrap()[1]["output"], "|");
    insta::assert_snapshot!(tables[..4].join("\n"));
    assert_eq!(keller(&["trace", "--cbv", "closure"]).output().lines().count(), 1 + 21);
    keller(&["trace", "distance"]).fails(1, &["getbasic"]);
}

#[test]
fn exports_escape_text_and_overwrite_nothing_else() {
    let folder = Folder::with("a.puf", "let f = fn x => x < 1 || x > 2 && 1 in f 3");
    let export =
        |command| folder.keller(&["debug", "--cbv", "--at", "3", "a.puf", "--batch", "-x", command, "-x", command]);
    export("export dot heap.dot").output();
    insta::assert_snapshot!(std::fs::read_to_string(folder.path("heap.dot")).unwrap());
    export("export svg screen.svg").output();
    assert_has(&std::fs::read_to_string(folder.path("screen.svg")).unwrap(), &["<svg ", "&lt;", "&amp;&amp;"]);
    export("export svg a.puf").fails(2, &["left as it is"]);
}

#[test]
fn explain_covers_both_machines() {
    assert_has(&keller(&["explain", "add"]).output(), &["(MaMa)", "(P-machine)", "x + y", "before", "after"]);
    assert_has(&keller(&["explain", "cupi 0 5"]).output(), &["cupi p q"]);
    keller(&["explain", "evil"]).fails(2, &["did you mean `eval`?"]);
}

#[test]
fn completions_and_help_name_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert_has(&keller(&["completions", shell]).output(), &["max-steps", "trace"]);
    }
    assert_has(&keller(&["--help"]).output(), &["Examples:", "Exit status"]);
}

#[test]
fn a_closed_pipe_ends_an_endless_run_quietly() {
    let folder = Folder::with("t.pas", "begin while true do writeln(1) end.");
    for subcommand in ["run", "trace"] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_keller"));
        let mut child = command
            .arg(subcommand)
            .arg(folder.path("t.pas"))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    }
}

#[test]
fn a_light_picture_differs_only_in_its_colours() {
    let folder = Folder::new();
    folder.keller(&["debug", "square", "--batch", "-x", "export svg a.svg", "-x", "export svg-light b.svg"]).output();
    let [dark, light] = ["a.svg", "b.svg"].map(|name| std::fs::read_to_string(folder.path(name)).unwrap());
    assert!(light.contains("fill=\"#ffffff\"") && !dark.contains("#ffffff"));
    assert_eq!(dark.len(), light.len());
}

#[test]
fn a_json_trace_escapes_what_a_terminal_would_obey() {
    let folder = Folder::with("t.pcode", "ldc c 155; out c; ldc c 8238; out c; stp");
    let trace = folder.keller(&["trace", "--json", "t.pcode"]).output();
    assert!(trace.is_ascii(), "{trace}");
    assert_eq!(trace.parse::<Value>().unwrap()[1]["output"], "\u{9b}");
}
