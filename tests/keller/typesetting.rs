//! The exports, given to the tools that they are for. A test passes where its tool is not installed.

use std::io::ErrorKind;
use std::process::Command;

use crate::support::*;

const PRINTER: &str = r"var i: integer; begin for i := 1 to 40 do writeln('\{#&%_^~$ü日', i:30, i / 3) end.";

/// `None` if the tool is not installed.
#[track_caller]
fn output_of(tool: &str, arguments: &[&str], folder: &Folder) -> Option<String> {
    let output = match Command::new(tool).args(arguments).current_dir(folder.path("")).output() {
        Err(error) if error.kind() == ErrorKind::NotFound => return None,
        output => output.unwrap(),
    };
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{text}");
    Some(text)
}

fn trace(arguments: &[&str]) -> String {
    Folder::with("printer.pas", PRINTER).keller(&[&["trace", "--format", "latex"], arguments].concat()).output()
}

/// The log of an `article` with these options and this body, in which nothing may stick out.
#[track_caller]
fn typeset(options: &str, body: &str) -> Option<String> {
    let document = format!("\\documentclass[{options}]{{article}}\n\\begin{{document}}\n{body}\\end{{document}}\n");
    let arguments = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "sheet.tex"];
    let log = output_of("pdflatex", &arguments, &Folder::with("sheet.tex", document))?;
    assert!(!log.contains("Overfull"), "{log}");
    Some(log)
}

#[test]
fn a_latex_row_has_a_cell_for_each_column() {
    let table = trace(&["printer.pas", "--to", "30"]);
    let cells = |line: &str| line.matches(" & ").count() + 1;
    let rows: Vec<usize> = table.lines().filter(|line| line.starts_with(r"\tracerow ")).map(cells).collect();
    assert_eq!(rows, [table.matches("{##}").count(); 30]);
}

#[test]
fn a_long_latex_trace_loses_no_row() {
    let folder = Folder::with("a.pas", "begin while true do write(1) end.");
    let table = folder.keller(&["trace", "--format", "latex", "--to", "4000", "a.pas"]).output();
    assert_eq!(table.lines().filter(|line| line.starts_with(r"\tracerow ")).count(), 4000);
    assert_eq!(table.matches(r"\tracerule}").count(), 2);
}

#[test]
fn latex_traces_fit_an_article() {
    let traces = [
        trace(&["printer.pas", "--to", "120"]),
        trace(&["manorboy", "--from", "150", "--to", "200"]),
        trace(&["primes", "--from", "900", "--to", "950"]),
        trace(&["square", "--from", "1000"]),
    ];
    for options in ["10pt", "12pt", "twocolumn"] {
        typeset(options, &traces.concat());
    }
}

#[test]
fn a_latex_trace_fits_a_list_and_a_float() {
    let table = trace(&["printer.pas", "--to", "12"]);
    typeset(
        "",
        &format!("\\begin{{enumerate}}\\item Go on.\n{table}\\end{{enumerate}}\\begin{{table}}{table}\\end{{table}}"),
    );
}

#[test]
fn a_latex_trace_breaks_across_pages() {
    if let Some(log) = typeset("", &trace(&["primes", "--to", "300"])) {
        assert_has(&log, &["[2]", "[3]", "[4]"]);
    }
}

#[test]
fn graphviz_draws_the_heaps_of_both_machines() {
    for (program, step) in [("primes", "600"), ("cycle", "30"), ("tree", "500")] {
        let folder = Folder::new();
        folder.keller(&["debug", program, "--at", step, "--batch", "-x", "export dot heap.dot"]).output();
        if let Some(picture) = output_of("dot", &["-Tsvg", "heap.dot"], &folder) {
            assert_has(&picture, &["class=\"edge\""]);
            assert!(!picture.contains("Warning"), "{picture}");
        }
    }
}

#[test]
fn derivations_and_environments_typeset() {
    let folder = Folder::with("printer.pas", PRINTER);
    let parts = [
        ["--derivation", "printer.pas"],
        ["--derivation", "factorial"],
        ["--environments", "descriptor"],
        ["--environments", "quicksort"],
    ];
    let body: String =
        parts.map(|part| folder.keller(&[&["compile", "--format", "latex"], &part[..]].concat()).output()).concat();
    assert_has(&body, &[r"\rho", r"\mapsto"]);
    typeset("", &body);
}

#[test]
fn a_tikz_picture_typesets_alone_and_fits_the_page() {
    for (program, commands) in [
        ("square", "goto 14"),
        ("fibs", "goto 300"),
        ("rotate", "continue"),
        ("sort", "goto 1859"),
        ("closure", "restart"),
    ] {
        let folder = Folder::new();
        open(program).run(&format!("{commands}; export tikz {0}; export tikz {0}", folder.path("a.tex").display()));
        assert_has(&std::fs::read_to_string(folder.path("a.tex")).unwrap(), &["tikzpicture", "{PC}"]);
        let has_tikz = Command::new("kpsewhich").arg("tikz.sty").output().is_ok_and(|found| found.status.success());
        let log =
            has_tikz.then(|| output_of("pdflatex", &["-interaction=nonstopmode", "-halt-on-error", "a.tex"], &folder));
        assert!(log.flatten().is_none_or(|log| log.contains("(1 page") && !log.contains("Overfull")), "{program}");
    }
}
