//! The modes `lecture` and `fpc`: where they differ, which one a file gets, and what stays out of both.

use crate::support::*;

const LIST: &str = "type list = ^node; node = record key: integer; next: list end; var l: list;";

/// The outputs are Free Pascal's.
mod fpc_runs_what_the_lecture_faults_on {
    use super::*;

    fn check(program: &str, hint: &str, output: &str) {
        let folder = Folder::with("t.pas", program);
        let in_mode = |mode| folder.keller_with_input(&["run", "--store", "5000", "--mode", mode, "t.pas"], "1\n");
        in_mode("lecture").fails(1, &["with --mode fpc", hint]);
        assert_eq!(in_mode("fpc").output(), output);
    }

    cases! {
        and_stops_early:
            &format!("{LIST} begin l := nil; write((l <> nil) and (l^.key = 1)) end."), "`and` skips", "FALSE";
        or_stops_early: "var n: integer; begin n := 0; write((n = 0) or (1 div n = 1)) end.", "`or` skips", "TRUE";
        right_side_in_a_callee:
            &format!("{LIST} function key(l: list): integer; begin key := l^.key end;
                begin l := nil; write(1 + ord((l = nil) or (key(l) = 1))) end."), "`or` skips", "2";
        globals_start_as_zero:
            "var n: integer; x: real; p: ^char; a: array [1..2] of boolean; begin write(n, x:4:1, p = nil, a[2]) end.",
            "start as zero", "0 0.0TRUEFALSE";
        case_without_a_match: "begin case 3 of 1: write(1) end; write(2) end.", "does nothing", "2";
        discarded_result: "function f: integer; begin write(1) end; begin f end.", "may be unset", "1";
        result_discarded_through_a_variable:
            "function f: integer; begin write(1) end; var g: function: integer; begin g := @f; g() end.",
            "may be unset", "1";
        end_of_input:
            "var n: integer; c: char; begin readln(n); read(n, c); write(n, ord(c)) end.", "end of the input", "026";
        bare_name: "function f: integer; begin f := 1; f := f + 1 end; begin write(f) end.", "bare name", "2";
    }
}

mod faults_of_both_modes_name_none {
    use super::*;

    fn check(program: &str, message: &str) {
        for mode in ["lecture", "fpc"] {
            let outcome = run("t.pas", program, &["--mode", mode]);
            assert!(!outcome.stderr.contains("--mode"), "{}", outcome.stderr);
            outcome.fails(1, &[message]);
        }
    }

    cases! {
        needed_right_side: &format!("{LIST} begin l := nil; write((l = nil) and (l^.key = 1)) end."), "followed nil";
        undefined_local: "procedure p; var n: integer; begin write(n) end; begin p end.", "undefined";
        result_that_is_used: "function f: integer; begin end; begin write(f) end.", "without a result";
        range: "var b: byte; begin b := 255; b := b + 1 end.", "out of range";
        overflow: "var n: int64; begin n := 2; while true do n := n * n end.", "overflow";
    }
}

mod outputs_that_differ {
    use super::*;

    fn check(program: &str, lecture: &str, fpc: &str) {
        assert_eq!(run("t.pas", program, &["--mode", "lecture"]).output(), lecture);
        assert_eq!(run("t.pas", program, &["--mode", "fpc"]).output(), fpc);
    }

    cases! {
        round: "begin write(round(2.5), round(3.5), round(-0.5)) end.", "34-1", "240";
        for_without_a_round: "var i: integer; begin i := 9; for i := 5 to 1 do; write(i) end.", "5", "9";
        for_from_its_own_counter: "var i: integer; begin i := 2; for i := i to i + 1 do write(i) end.", "23", "23";
        later_procedure:
            "procedure p; begin write(abs(-1)) end; function abs(n: integer): integer; begin abs := 7 end; begin p end.",
            "7", "1";
        later_procedure_that_hides_nothing: "procedure p; begin q end; procedure q; begin write(1) end; begin p end.", "1", "1";
        maxint: "begin write(maxint) end.", "2147483647", "32767";
        maxint_in_objfpc: "{$mode objfpc} begin write(maxint) end.", "2147483647", "2147483647";
        both_sides_on_request:
            "{$B+} function f: boolean; begin write(1); f := true end; begin write(false and f) end.", "1FALSE", "1FALSE";
        short_literal_in_an_array: "var a: array [1..3] of char; begin a := 'ab'; write(ord(a[3])) end.", "32", "0";
    }
}

mod detection {
    use super::*;

    fn check(declarations: &str, statement: &str, mode: &str) {
        let program = format!("{declarations} begin {statement}; write(round(0.5)) end.");
        let rounded = if mode == "fpc" { '0' } else { '1' };
        assert!(run("t.pas", &program, &[]).output().ends_with(rounded));
    }

    cases! {
        plain: "var i: longint;", "i := 1; inc(i)", "lecture";
        standard_sets: "var s: set of char;", "s := ['a']", "lecture";
        standard_goto: "label 1;", "goto 1; 1:", "lecture";
        standard_variants: "type r = record case boolean of true: (i: integer) end;", "", "lecture";
        own_meaning_for_a_free_pascal_name: "type string = char; var pos: string;", "pos := 'a'", "lecture";
        mode_in_a_comment: "{ no $mode here }", "", "lecture";
        uses: "uses crt;", "", "fpc";
        mode_directive: "{$MODE ObjFPC}", "", "fpc";
        string: "var s: string[3];", "", "fpc";
        concatenation: "", "write('a' + 'b')", "fpc";
        compound_assignment: "var i: integer;", "i += 1", "fpc";
        bit_operation: "", "write(1 shl 2)", "fpc";
        record_result: "type r = record end; function f: r; begin end;", "", "fpc";
        changed_local_constant: "procedure p; const n: integer = 0; begin n := 1 end;", "", "fpc";
        real_with_a_bare_point: "const x = 5.;", "", "fpc";
        library_function: "", "write(random(1))", "fpc";
    }

    #[test]
    fn an_error_is_that_of_the_mode_that_was_meant() {
        let program = "procedure p; const n: integer = 0; begin n := 1 end; var s: string; begin s := 1 end.";
        run("t.pas", program, &[]).fails(3, &["expected a string"]);
    }
}

mod left_out {
    use super::*;

    fn check(program: &str, feature: &str) {
        let outcome = run("t.pas", program, &[]);
        assert!(!outcome.stderr.contains("not declared"), "{}", outcome.stderr);
        outcome.fails(3, &[feature, "unsupported"]);
    }

    cases! {
        text_files: "var f: text; begin end.", "files";
        typed_files: "var f: file of char; begin end.", "files";
        file_routines: "begin blockread(f, a, 3) end.", "`blockread`";
        standard_error: "begin writeln(stderr, 1) end.", "files";
        a_unit: "unit u; interface implementation end.", "units";
        other_units: "uses crt, graph; begin end.", "units other than";
        name_from_an_idle_unit: "uses strutils; begin write(reversestring('a')) end.", "strutils";
        classes: "type t = class n: integer; end; begin end.", "classes";
        methods: "procedure t.show; begin end; begin end.", "classes";
        fillchar: "var n: integer; begin fillchar(n, 1, 0) end.", "`fillchar`";
        exceptions: "begin try write(1) except end end.", "exceptions";
        overloading: "procedure p(c: char); begin end; procedure p(x: real); begin end; begin end.", "overloaded";
        operators: "var n: integer; operator + (a, b: char) c: char; begin end; begin end.", "operators";
        default_parameters: "procedure p(n: integer = 1); begin end; begin end.", "default values";
        pointer_arithmetic: "var p: ^integer; begin inc(p) end.", "raw memory";
        computed_pattern: "uses sysutils; var s: string; begin s := format(s, []) end.", "`format`";
    }

    #[test]
    fn a_function_of_an_unused_unit_names_that_unit() {
        run("t.pas", "begin write(max(1, 2)) end.", &[]).fails(3, &["`uses math;`"]);
    }
}

#[test]
fn crt_evaluates_its_arguments_and_prints_nothing() {
    let program = "uses crt; function f: integer; begin write(1); f := red end;
        begin textcolor(f + blink); gotoxy(wherex, 2); repeat delay(9) until keypressed end.";
    assert_eq!(run("t.pas", program, &[]).output(), "1");
}

#[test]
fn a_frame_that_is_too_large_is_no_recursion() {
    let outcome = run("t.pas", "var a: array [1..9000] of byte; begin end.", &["--store", "5000"]);
    assert!(!outcome.stderr.contains("recursion"));
    outcome.fails(1, &["this frame alone takes 9010 cells", "--store"]);
}

mod own_listings {
    use super::*;

    /// Calls `test` with each test program, and a folder that has its listing in this `mode`.
    fn for_each_listing(mode: &str, test: impl Fn(&str, &Folder)) {
        for name in ["everyday", "goto_out", "procedure_values", "sets_sieve", "strings_edit", "variant_shapes"] {
            let path = root().join(format!("tests/programs/{name}.pas"));
            let path = path.to_str().unwrap();
            let compiled = keller(&["compile", "--mode", mode, path]);
            // It changes a local typed constant.
            if name == "procedure_values" && mode == "lecture" {
                compiled.fails(3, &["--mode fpc"]);
                continue;
            }
            test(path, &Folder::with("t.pcode", compiled.output()));
        }
    }

    fn check(mode: &str) {
        for_each_listing(mode, |_, folder| _ = folder.keller(&["check", "t.pcode"]).output());
    }

    cases! {
        of_the_lecture_mode_have_no_finding: "lecture";
        of_the_fpc_mode_have_no_finding: "fpc";
    }

    #[test]
    fn agree_with_their_source() {
        for_each_listing("fpc", |path, folder| _ = folder.keller(&["diff", "--mode", "fpc", path, "t.pcode"]).output());
    }
}
