//! Subcommands, exit statuses, JSON and the exports.

use std::io::Read;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::support::*;

#[test]
fn a_run_may_take_all_the_steps_of_its_limit() {
    assert_eq!(keller(&["run", "--cbv", "--max-steps", "21", "closure"]).output(), "59\n");
}

#[test]
fn the_step_limit_exits_with_4() {
    keller(&["run", "--cbv", "--max-steps", "20", "closure"]).fails(4, &["closure.puf:", "after 20 steps"]);
}

#[test]
fn an_unknown_optimisation_exits_with_2() {
    keller(&["run", "--opt", "fast", "closure"]).fails(2, &["last-call"]);
}

#[test]
fn an_unknown_command_exits_with_2() {
    keller(&["debug", "closure", "--batch", "-x", "brake eval"]).fails(2, &["did you mean `break`?"]);
}

#[test]
fn the_screen_without_a_terminal_exits_with_2() {
    keller(&["closure"]).fails(2, &["needs a terminal"]);
}

#[test]
fn a_batch_exits_with_0_after_a_fault() {
    keller(&["debug", "dummy", "--batch", "-x", "continue"]).fails(0, &["dummy.mama:10:4: fault"]);
}

#[test]
fn the_state_has_the_documented_keys() {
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
}

#[test]
fn registers_cells_and_frames_have_the_documented_shape() {
    let mut session = open("formal --break cupi");
    session.run("continue");
    let state = session.state();
    assert_eq!(state["registers"], json!({"PC": 8, "SP": 22, "MP": 18, "EP": 22, "NP": 10_000_000}));
    assert_eq!(state["stack"][10], json!({"address": 10, "type": "int", "value": 0}));
    assert_eq!(state["frames"][3], json!({"name": "tick", "base": 18, "static": 5, "entered": false}));
}

#[test]
fn a_json_run_reports_its_fault() {
    let outcome = keller(&["run", "--json", "link"]);
    let state: Value = outcome.stdout.parse().unwrap();
    assert_eq!(outcome.status, 1);
    assert_eq!(state["status"], "fault");
    assert_eq!(state["fault"]["line"], 20);
}

#[test]
fn json_holds_the_newest_cells() {
    let state: Value =
        run("t.pas", "var a: array [1..20000] of char; begin end.", &["--json"]).output().parse().unwrap();
    let stack = state["stack"].as_array().unwrap();
    assert_eq!(stack.len(), 10_000);
    assert_eq!(stack[9_999]["address"], state["registers"]["SP"]);
}

#[test]
fn run_prints_all_output() {
    assert_eq!(run("t.pas", TALKATIVE, &[]).output().len(), 2_000_000);
}

#[test]
fn traces_in_every_format() {
    let folder = Folder::with("t.pas", "begin write('|', '%') end.");
    let tables = ["text", "markdown", "csv", "latex", "json"]
        .map(|format| folder.keller(&["trace", "t.pas", "--from", "4", "--to", "6", "--format", format]).output());
    assert_eq!(tables[4].parse::<Value>().unwrap()[1]["output"], "|");
    insta::assert_snapshot!(tables[..4].join("\n"));
}

#[test]
fn a_trace_has_a_heading_and_a_row_for_each_step() {
    assert_eq!(keller(&["trace", "--cbv", "closure"]).output().lines().count(), 1 + 21);
}

#[test]
fn a_trace_ends_with_its_fault() {
    keller(&["trace", "distance"]).fails(1, &["getbasic"]);
}

/// The export of a program that is full of signs with a meaning in DOT and in SVG.
fn awkward_export(format: &str) -> String {
    let folder = Folder::with("a.puf", "let f = fn x => x < 1 || x > 2 && 1 in f 3");
    let command = format!("export {format} out");
    folder.keller(&["debug", "--cbv", "--at", "3", "a.puf", "--batch", "-x", &command]).output();
    std::fs::read_to_string(folder.path("out")).unwrap()
}

#[test]
fn a_graph_escapes_text() {
    insta::assert_snapshot!(awkward_export("dot"));
}

#[test]
fn a_picture_escapes_text() {
    assert_has(&awkward_export("svg"), &["<svg ", "&lt;", "&amp;&amp;"]);
}

#[test]
fn explain_covers_both_machines() {
    assert_has(&keller(&["explain", "add"]).output(), &["(MaMa)", "(P-machine)", "x + y", "before", "after"]);
}

#[test]
fn explain_takes_a_whole_instruction() {
    assert_has(&keller(&["explain", "cupi 0 5"]).output(), &["cupi p q"]);
}

#[test]
fn explain_suggests_an_opcode() {
    keller(&["explain", "evil"]).fails(2, &["did you mean `eval`?"]);
}

#[test]
fn completions_name_options_and_subcommands() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert_has(&keller(&["completions", shell]).output(), &["max-steps", "trace"]);
    }
}

#[test]
fn help_has_examples_and_exit_statuses() {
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
        assert!(output.status.success(), "{output:?}");
        assert!(output.stderr.is_empty(), "{output:?}");
    }
}

#[test]
fn a_light_picture_differs_only_in_its_colours() {
    let folder = Folder::new();
    folder.keller(&["debug", "square", "--batch", "-x", "export svg a.svg", "-x", "export svg-light b.svg"]).output();
    let dark = std::fs::read_to_string(folder.path("a.svg")).unwrap();
    let light = std::fs::read_to_string(folder.path("b.svg")).unwrap();
    assert!(light.contains("fill=\"#ffffff\""));
    assert!(!dark.contains("#ffffff"));
    assert_eq!(dark.len(), light.len());
}

#[test]
fn a_json_trace_escapes_what_a_terminal_would_obey() {
    let folder = Folder::with("t.pcode", "ldc c 155; out c; ldc c 8238; out c; stp");
    let trace = folder.keller(&["trace", "--json", "t.pcode"]).output();
    assert!(trace.is_ascii(), "{trace}");
    assert_eq!(trace.parse::<Value>().unwrap()[1]["output"], "\u{9b}");
}

/// It prints two million bytes, which is more than the debugger keeps.
const TALKATIVE: &str = "var i: integer; begin for i := 1 to 2000 do writeln('x':999) end.";

fn batch(program: &str, options: &[&str]) -> String {
    Folder::with("t.pas", program)
        .keller(&[&["debug", "t.pas", "--batch", "-x", "continue"], options].concat())
        .output()
}

#[test]
fn a_batch_says_how_much_output_is_gone() {
    let transcript = batch(TALKATIVE, &[]);
    let kept: usize =
        transcript.lines().filter_map(|line| line.strip_prefix("output: ")).map(|line| line.len() + 1).sum();
    assert_has(transcript.lines().next().unwrap(), &[&format!("first {} bytes", 2_000_000 - kept), "no longer kept"]);
}

#[test]
fn a_batch_that_keeps_all_output_says_nothing_of_it() {
    assert!(batch("begin write(1) end.", &[]).starts_with("output: 1\n"));
}

#[test]
fn the_state_counts_the_output_that_is_gone() {
    let state: Value = batch(TALKATIVE, &["--json"]).parse().unwrap();
    let kept = state["output"].as_str().unwrap().len();
    assert!(kept < 2_000_000);
    assert_eq!(state["output_dropped"], 2_000_000 - kept);
}

#[test]
fn run_drops_no_output_from_its_json() {
    let state: Value = run("t.pas", TALKATIVE, &["--json"]).output().parse().unwrap();
    assert_eq!(state["output"].as_str().unwrap().len(), 2_000_000);
    assert_eq!(state["output_dropped"], 0);
}

/// It prints the C1 control that starts an escape sequence, and leaves another on the stack.
const C1_CONTROLS: &str = "ldc c 155; out c; ldc c 157; stp";

#[track_caller]
fn assert_c1_is_escaped(json: &str) {
    assert!(json.is_ascii(), "{json:?}");
    let state: Value = json.parse().unwrap();
    assert_eq!(state["output"], "\u{9b}");
    assert_eq!(state["stack"][0]["value"], "\u{9d}");
}

#[test]
fn the_state_escapes_c1_controls() {
    assert_c1_is_escaped(&open_text("t.pcode", C1_CONTROLS).run("continue; state"));
}

#[test]
fn a_json_run_escapes_c1_controls() {
    assert_c1_is_escaped(&run("t.pcode", C1_CONTROLS, &["--json"]).output());
}
