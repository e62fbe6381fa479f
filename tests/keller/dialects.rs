//! Each rule of each P-code dialect, on listings whose dialect is detected.

use crate::support::*;

/// In the listings here, `|` stands for a line break.
fn listing(text: &str) -> Run {
    Folder::with("a.txt", text.replace('|', "\n")).keller_with_input(&["run", "a.txt"], " 41 x")
}

#[track_caller]
fn prints(cases: &[(&str, &str)]) {
    for (text, output) in cases {
        assert_eq!(listing(text).output(), *output, "{text}");
    }
}

#[test]
fn dialects_are_told_apart() {
    let signs = [
        ("ldc i 1; out i; stp", "book"),
        ("define @1|ujp @1", "namur"),
        ("ssp 6|lda i 0 5|stp", "namur"),
        ("; only a comment tells|ldc i 1|stp", "namur"),
        ("ssp 5|hlt", "antwerp"),
        ("ldc i 1 ; read it|out i", "antwerp"),
        ("{0} ssp 1;|{1} stp;", "madrid"),
        ("ssp 1|stp", "haifa"),
        ("p: ldc p|print", "haifa"),
    ];
    for (text, dialect) in signs {
        assert_has(&open_text("a.txt", &text.replace('|', "\n")).screen(80, 24), &[&format!("{dialect} dialect")]);
    }
}

#[test]
fn a_load_error_names_the_dialect_that_was_guessed() {
    listing("ldc 1|prnt").fails(3, &["a.txt:2:1", "did you mean `prin", "haifa dialect"]);
}

#[test]
fn a_chosen_dialect_overrides_the_guess() {
    assert_eq!(run("a", "ldc -7\nldc 2\ndiv\nout", &["--dialect", "book"]).output(), "-3");
}

#[test]
fn book_reads_primed_labels_and_loads_without_a_type() {
    prints(&[("ent 2 6; ldc i 3; sro i 5; l': ldo 5; ldc i -2; mod; out i // any type|stp", "1")]);
}

#[test]
fn book_prints_characters_integers_and_booleans() {
    prints(&[("ldc c ';'; out c; ldc c 39; out c; ldc r 2.7; conv r i; out i; ldc b true; out b; stp", ";'2TRUE")]);
}

#[test]
fn book_stores_nothing_above_the_stack() {
    listing("ldc i 1; sro i 5; stp").fails(1, &["the stack ends at 0"]);
}

#[test]
fn book_checks_the_type_of_a_loaded_cell() {
    listing("ssp 6; ldc r 1.5; str r 0 5; lod i 0 5; stp").fails(1, &["wanted an integer in S[5]", "`str r 0 5`"]);
}

#[test]
fn book_has_no_static_link_in_the_main_program() {
    listing("ssp 5; lod i 1 5; stp").fails(1, &["wanted a static link"]);
}

#[test]
fn book_checks_a_computed_jump() {
    listing("ldc i 99; ixj 0; stp").fails(1, &["code address"]);
}

#[test]
fn book_faults_on_an_empty_stack() {
    listing("ldc i 1; add i; stp").fails(1, &["stack underflow"]);
}

#[test]
fn namur_has_numeric_booleans_and_defined_labels() {
    prints(&[("ldc b 1|ldc b 0|and b|not b|fjp @1|read|prin|define @1 ; end|stp", "41\n")]);
}

#[test]
fn namur_wraps_at_32_bits() {
    prints(&[("ldc i 2147483647|ldc i 1|add i|prin|ldc i 9|pop|stp", "-2147483648\n")]);
}

#[test]
fn namur_computes_with_addresses() {
    prints(&[("ssp 6|lda a 0 5|ldc i 2|new|lod a 0 5|ldc a 1|add a|dpl a|ldc i 4|sto i|ind i|prin|stp", "4\n")]);
}

#[test]
fn namur_loads_no_undefined_cell() {
    listing("ssp 6|lda i 0 5|ind i|prin|stp").fails(1, &["undefined"]);
}

#[test]
fn antwerp_spells_booleans_and_characters_its_own_way() {
    prints(&[("ldc b t|out b|ldc b f|out b|ldc c '\\n'|out c|ldc c ' '|out c|hlt", "tf\n ")]);
}

#[test]
fn antwerp_prints_reals_as_c_does() {
    prints(&[(
        "ldc r 2.50|out r|ldc r 1000000.0|out r|ldc r 2.5|ldc i 2|out r i|ldc r 1.0|out r|hlt",
        "2.51e+062.501.00",
    )]);
}

#[test]
fn antwerp_wraps_at_32_bits() {
    prints(&[("ldc i 65536|dpl i|mul i|out i|ldc i 3|conv i r|out r|hlt", "03")]);
}

#[test]
fn antwerp_has_its_heap_at_negative_addresses() {
    prints(&[("ent 1 6|lda 0 5|ldc i 2|new|lod a 0 5|conv a i|out i|hlt", "-2")]);
}

#[test]
fn antwerp_reads_integers_and_characters() {
    prints(&[("in i|out i|in c|out c|hlt", "41x")]);
}

#[test]
fn antwerp_lets_retf_return_nothing() {
    prints(&[("ssp 5|mst 0|cup 0 void|hlt|void: retf", "")]);
}

#[test]
fn antwerp_loads_no_undefined_cell() {
    listing("ssp 6|lod i 0 5|hlt").fails(1, &["undefined"]);
}

#[test]
fn antwerp_adds_no_characters() {
    listing("ldc c 'a'|dpl c|add c|hlt").fails(3, &["a.txt:3", "antwerp"]);
}

#[test]
fn madrid_rounds_down_and_prints_its_store() {
    prints(&[(
        "{ two|lines } ldc -7; \\\\ floors|ldc 2; div|; ldc true; not; stp;",
        "PC = 6, SP = 1, MP = 0, EP = -1, NP = 100\nS[0] = -4\nS[1] = false\n",
    )]);
}

#[test]
fn madrid_uses_cells_above_the_stack() {
    prints(&[(
        "ldc 9; ldc 3000000000; sto; ujp 5; neg; ldo 9; ldo 8; stp;",
        "PC = 8, SP = 1, MP = 0, EP = -1, NP = 100\nS[0] = 3000000000\nS[1] = ?\n",
    )]);
}

#[test]
fn madrid_keeps_old_values_under_ssp() {
    prints(&[("ldc 7; pop; ssp 1; stp;", "PC = 4, SP = 0, MP = 0, EP = -1, NP = 100\nS[0] = 7\n")]);
}

#[test]
fn madrid_computes_with_no_undefined_cell() {
    listing("ldo 8; ldc 1; add; stp;").fails(1, &["undefined", "`ldo 8`"]);
}

#[test]
fn madrid_has_a_store_of_100_cells() {
    listing("ssp 1; sep 100; stp;").fails(1, &["store overflow"]);
}

#[test]
fn madrid_needs_every_semicolon() {
    listing("ssp 1;|ldc 1|ldc 2;|add;|neg;|neg;|stp;").fails(3, &["a.txt:3:1", "`;` is missing", "madrid"]);
}

#[test]
fn haifa_rounds_integers_down_and_mixes_them_with_reals() {
    prints(&[("LDC -7|LDC 2|DIV|PRINT|ldc 7|ldc 2.0|div|out", "-4\n3.5\n")]);
}

#[test]
fn haifa_takes_numbers_for_booleans_and_checks_no_bounds() {
    prints(&[("ldc 2.5|fjp End|ldc 0|not|print|ldc 9|chk 1 2|print /* unchecked */|END:", "true\n9\n")]);
}

#[test]
fn haifa_takes_an_integer_for_an_address() {
    prints(&[("ldc 5|ldc 3|sto|ldc 5|ind|print", "3\n")]);
}

#[test]
fn haifa_takes_a_label_for_a_constant() {
    prints(&[("ssp 7|ldc 5|ldc F|sto|ldc 6|ldc 0|sto|mstf 0 5|smp 0|cupi 0 5|stp|F: ldc 1|print|retp", "1\n")]);
}

#[test]
fn haifa_leaves_512_cells_to_variables() {
    assert_eq!(open_text("a", "ldc 1\nprint").state()["registers"]["SP"], 511);
}

#[test]
fn senseless_listings_are_load_errors() {
    let listings = [
        ("lod i -1 5; stp", "out of range"),
        ("ldc i 1; ssp x; stp", "expected a count"),
        ("ldc i 1; ujp 9; stp", "out of range for a code address"),
        ("ldc i 1; cup 0 nowhere; stp", "no label `nowhere`"),
        ("a: ldc i 1; a: stp", "defined twice"),
        ("ldc i 1; lda 0; stp", "operand is missing"),
        ("ldc i 1 2; stp", "too many"),
        ("ldc c hello|hlt", "expected a character"),
        ("loadc 1|slide -1", "out of range"),
        ("loadc 1|/* open", "never closed"),
    ];
    for (text, message) in listings {
        listing(text).fails(3, &["a.txt:", message]);
    }
}

#[test]
fn a_bare_listing_has_named_frames_and_survives_broken_links() {
    let mut session =
        open_text("a", "ssp 5; mst 0; cup 0 p; stp\np: ssp 5; lda 0 0; str a 0 1; lda 0 0; str a 0 2; retp");
    session.run("break retp; continue");
    assert_has(&session.run("backtrace"), &["#0  p ", "broken", "#1  main"]);
    assert_has(&session.run("chain"), &["the chain is broken"]);
    assert_has(&session.screen(120, 36), &["broken link"]);
}

#[test]
fn a_compiled_listing_keeps_its_dialect() {
    let original = "ldc 7;\nldc -2;\ndiv;\nstp;\n";
    let compiled = Folder::with("a.txt", original).keller(&["compile", "a.txt"]).output();
    assert_has(&compiled, &["madrid"]);
    assert_eq!(listing(&compiled).output(), listing(original).output());
}

const RIGHT_CALL: &str = "ssp 6|sep 9|ldc i 1|str i 0 5|mst 0|ldc i 3|ldc i 4|cup 2 f|out i|stp|\
    f: ssp 8|sep 2|lod i 0 5|lod i 0 6|add i|str i 0 7|lod i 0 7|lod i 1 5|add i|str i 0 0|retf";

#[test]
fn a_right_call_raises_no_doubt() {
    assert_eq!(listing(RIGHT_CALL).output(), "8");
    let mut session = open_text("a.txt", &RIGHT_CALL.replace('|', "\n"));
    assert_has(&session.run("continue; info doubts"), &["nothing looked wrong"]);
}

#[test]
fn a_fault_names_the_earlier_slip_that_caused_it() {
    let slips = [
        ("cup 2", "cup 1", "take 2 cells, and not 1"),
        ("mst 0|", "", "no mst has begun a frame"),
        ("ssp 8", "ssp 6", "parameters alone take 7 cells"),
        ("ssp 8", "ssp 7", "cell 7 lies beyond the frame that `ssp 7`"),
    ];
    for (correct, wrong, doubt) in slips {
        listing(&RIGHT_CALL.replace(correct, wrong)).fails(1, &["looks wrong", doubt]);
    }
}

#[test]
fn a_stack_distance_that_the_stack_belies_is_doubted() {
    let mut session = open_text("a.mama", "0 loadc 1\n1 loadc 2\n1 pushloc 0\n2 halt");
    session.run("step 2");
    assert_has(&session.screen(120, 36), &["stack distance 1, but it is 2"]);
    assert_has(&session.run("continue; info doubts"), &["`pushloc 0` in line 3 looks wrong"]);
}

#[test]
fn a_guess_keeps_the_instructions_behind_semicolons() {
    let listings = [
        "ldc i 20; ldc i 22; add i; out i;",
        "ldc i 20 ; ldc i 22 ; add i ; out i",
        "ssp 6; sep 3|ldc i 42; out i",
        "ldc i 42; ujp l; l: out i; hlt",
        "ldc i 20; ldc i 22; add i; out i;|hlt",
    ];
    for text in listings {
        let run = listing(text);
        assert_eq!(run.stdout, "42", "{text}");
        assert_eq!(run.stderr, "", "{text}");
    }
}

#[test]
fn a_signed_listing_parted_by_semicolons_keeps_its_dialect() {
    prints(&[("read; ldc i 2147483647; add i; prin;", "-2147483608\n")]);
}

#[test]
fn a_slip_between_semicolons_is_a_load_error() {
    listing("ldc i 20; ldc i 22; ad i; out i;").fails(3, &["a.txt:1:21", "did you mean `add`?", "--dialect"]);
}

#[test]
fn remarks_and_lines_that_are_commented_out_get_no_warning() {
    let run = listing("ldc i 20 ; the first|;ldc i 7|ldc i 22 ; add comes next|add i;|ldc c ';'|out c|out i");
    assert_eq!(run.stdout, ";42");
    assert_eq!(run.stderr, "");
}

#[test]
fn a_guess_that_loses_an_instruction_warns() {
    for text in ["ldc i 1 ; ldc i 2|out i|hlt", "ldc i 1 ; ldc i 2|out i ; print it"] {
        let run = listing(text);
        assert_has(&run.stderr, &["a.txt:1:11: warning: `ldc i 2` does not run", "--dialect book"]);
        assert_eq!(run.output(), "1");
    }
}

#[test]
fn the_title_tells_of_a_lost_instruction() {
    assert_has(&open_text("a", "ldc i 1 ; ldc i 2\nhlt").screen(120, 36), &["code in a comment in line 1"]);
}

#[test]
fn a_chosen_dialect_gets_no_warning() {
    assert_eq!(run("a", "ldc i 1 ; ldc i 2\nhlt", &["--dialect", "antwerp"]).stderr, "");
}

#[test]
fn namurs_comparisons_ignore_their_letter() {
    prints(&[
        ("ldc a 2|ldc a 2|equ i|prin", "1\n"),
        ("ldc i 6|ldc i 6|neq b|prin", "0\n"),
        ("ldc b 0|ldc b 1|les a|prin", "1\n"),
        ("ldc i 5|ldc i 6|geq a|prin", "0\n"),
    ]);
}

#[test]
fn namurs_comparisons_want_one_type() {
    listing("ldc i 1|ldc b 1|equ a|prin").fails(1, &["wanted an integer on top of the stack", "the boolean"]);
}

#[test]
fn other_dialects_heed_a_comparisons_letter() {
    listing("ldc i 6|ldc i 6|equ b|stp").fails(1, &["wanted a boolean"]);
}

#[test]
fn haifas_inc_and_dec_need_no_operand() {
    prints(&[("ldc 20|inc|print|ldc 20|DEC|print|ldc 20|inc 3|print", "21\n19\n23\n")]);
    listing("ldc i 20|inc i|stp").fails(3, &["operand is missing"]);
}

#[test]
fn haifa_prints_whole_reals_as_integers() {
    prints(&[("ldc 1.5|ldc 4|mul|print|ldc -2.0|out|ldc -0.0|print|ldc 2.5|print", "6\n-2\n0\n2.5\n")]);
}

#[test]
fn a_cell_that_nothing_pushed_is_a_missing_operand() {
    let listings = [
        "ldc 7|new",
        "print",
        "ssp 6|lda 0 5|new|stp",
        "ssp 6|ldc i 1|add i|stp",
        "ent 2 6|out i|hlt",
        "ssp 6|ldc b true|str b 0 5|ldc i 1|add i|stp",
        "ssp 5|ldc i 1|mst 0|neg i|stp",
        "ssp 5|mst 0|cup 0 p|stp|p: ssp 7|ujp l|q: ssp 5|retp|l: ldc i 1|sto i|retp",
        "ssp 6;|ldc 1;|add;|stp;",
    ];
    for text in listings {
        let run = listing(text);
        assert!(!run.stderr.contains("zero-fill") && !run.stderr.contains("written"), "{text}: {}", run.stderr);
        run.fails(1, &["an operand is missing"]);
    }
}

#[test]
fn an_undefined_variable_that_was_pushed_still_suggests_zero_fill() {
    listing("ldc 5|ind|ldc 1|add").fails(1, &["undefined", "--zero-fill"]);
}
