//! Open terms, derivations, environments, blank traces and definitions.

use crate::support::*;

fn term(arguments: &[&str]) -> String {
    let listing = keller(&[&["compile", "--term"], arguments].concat()).output();
    let instruction = |line: &str| line.split("//").next().unwrap().split_whitespace().collect::<Vec<_>>().join(" ");
    listing.lines().skip(1).map(instruction).collect::<Vec<_>>().join("; ")
}

#[test]
fn puf_terms_are_translated_under_their_rho() {
    assert_eq!(
        term(&["a + g", "--rho", "a=(L,1), g=(G,2)", "--sd", "3", "--cbv", "--scheme", "codeB"]),
        "3 pushloc 2; 4 getbasic; 4 pushglob 2; 5 getbasic; 5 add"
    );
    assert_eq!(
        term(&["x", "--rho", "{x ↦ (L,-1)}", "--scheme", "C"]),
        "0 pushloc 1; 1 mkvec 1; 1 mkclos A; 1 jump B; 0 A: pushglob 0; 1 eval; 1 update; B:"
    );
}

#[test]
fn pascal_terms_take_types_and_schemes() {
    let pascal = |text, rho, more: &[&str]| term(&[&[text, "--lang", "pascal", "--rho", rho], more].concat());
    assert_eq!(
        pascal("x := y + 1", "x=(5,1), y=(6,2)", &["--depth", "3"]),
        "lda 2 5; lda 1 6; ind i; ldc i 1; add i; sto i"
    );
    assert_eq!(pascal("r < 2.5", "r=(5,1): var real", &[]), "lod a 0 5; ind r; ldc r 2.5; les r");
    assert_eq!(pascal("p.b", "p=(7,1): record a, b: integer end, i=9", &["--scheme", "codeL"]), "lda 0 7; inc a 1");
}

#[test]
fn a_mistake_in_a_term_or_its_rho_is_named() {
    let fails = |arguments: &[&str], status, words| {
        keller(&[&["compile", "--term"], arguments].concat()).fails(status, &[words])
    };
    fails(&["a + b", "--rho", "a=(L,1)"], 3, "<term>:1:5");
    fails(&["a", "--rho", "a=(X,1)"], 3, "(L,1) or (G,0)");
    fails(&["a", "--rho", "a=(L,3)", "--sd", "1"], 3, "above the top");
    fails(&["a", "--rho", "a"], 2, "expected an entry");
    fails(&["a", "--rho", "a=(L,1)", "--scheme", "codeR"], 3, "codeB, codeV and codeC");
    fails(&["x", "--rho", "x=(5,3)", "--depth", "2"], 3, "from 1 to 2");
    fails(&["x :=", "--lang", "pascal", "--rho", "x=5"], 3, "the end of the term");
    fails(&["", "--lang", "pascal"], 3, "no instruction");
}

#[test]
fn a_derivation_has_each_instruction_once_and_defines_each_rho() {
    for program in ["quicksort", "formal", "descriptor"] {
        let derivation = keller(&["compile", "--derivation", program]).output();
        let (equations, code) = derivation.split_once("\nCode\n").unwrap();
        for opcode in [" pushloc ", " apply", " lda ", " cup "] {
            assert_eq!(equations.matches(opcode).count(), code.matches(opcode).count(), "{program}: {opcode}");
        }
        for name in equations.split_whitespace().filter(|word| word.starts_with('ρ')) {
            assert_eq!(equations.matches(&format!("where {name} = ")).count(), 1, "{program}: {name}");
        }
    }
}

#[test]
fn environments_give_rho_frame_and_depth() {
    let pascal = keller(&["compile", "--environments", "--format", "markdown", "parameters"]).output();
    assert_has(&pascal, &["nesting depth 2", "| 1 | static link |", "address of integer", "(sep "]);
    let puf = keller(&["compile", "--environments", "--cbv", "closure"]).output();
    assert_has(&puf, &["ρ = {a ↦ (G,0), b ↦ (L,0)}", "parameter 1", "sd = 7"]);
    keller(&["compile", "--environments", "distance"]).fails(2, &["need a source"]);
}

#[test]
fn where_answers_for_a_procedure() {
    assert_has(
        &open("nesting").run("break inner; continue; where middle"),
        &["(middle,2)", "2 static links to outer at 6"],
    );
    assert_has(&open("nesting").run("where inner"), &["not visible here", "declared in middle"]);
}

#[test]
fn blank_columns_are_empty_but_for_the_start() {
    let trace = |format| {
        keller(&["trace", "--cbv", "--from", "0", "--to", "1", "--blank", "sp,stack", "--format", format, "closure"])
            .output()
    };
    assert_eq!(trace("csv").lines().skip(1).collect::<Vec<_>>(), ["0,,start,0,-1,-1,-1,[]", "1,0,loadc 17,1,,-1,-1,"]);
    assert_has(&trace("json"), &[r#""SP":null"#, r#""stack":null"#]);
    keller(&["trace", "--blank", "MP", "closure"]).fails(2, &["no column `MP`", "FP"]);
}

#[test]
fn explain_gives_register_transfers() {
    assert_has(&keller(&["explain", "mark"]).output(), &["S[SP+1] = GP"]);
    assert_has(&open("nesting").run("explain cup"), &["MP = SP - (p + 4)"]);
}
