//! Strings, sets, variants, labels and procedures as values: their schemes, errors and faults.
//! `tests/programs` has what they print, with Free Pascal's answers.

use crate::support::*;

const DECLARATIONS: &str = "uses sysutils, math; label 1; \
    type kind = (disc, box, dot); step = procedure (n: integer); \
    shape = record case k: kind of disc, dot: (r: integer); box: (w: real) end; \
    var s: string; i: integer; digits: set of 0..9; v: shape; f: step; \
    u: record case boolean of true: (n: integer); false: (c: char) end; \
    procedure show(n: integer); begin end; procedure sum(a: array of integer); begin write(a[1]) end;\n";

/// A program whose second line holds `statement`.
fn with_declarations(statement: &str) -> String {
    format!("{DECLARATIONS}begin {statement} end.")
}

mod schemes {
    use super::*;

    fn check(program: &str, expected: &str) {
        assert_has(&code("t.pas", program, &[]), &[expected]);
    }

    cases! {
        globals_are_cleared: "var s: string[3]; begin end.", "ssp 9; lda 0 5; clr 4; sep 0";
        concatenation: "var s: string[3]; begin s := s + 'x' end.", "lda 0 5; lda 0 5; ldc c 'x'; csp concat 3; stp";
        a_chain_takes_one_temporary: "var s: string; begin write(s + 'a' + 'b' + 'c') end.", "ssp 517;";
        membership: "var s: set of char; begin write('a' in s) end.", "ldc c 'a'; lda 0 5; csp in; out b";
        short_circuit: "uses crt; begin write(true or false) end.", "ldc b true; dpl b; not; fjp 9; pop; ldc b false; out b";
        local_goto: "label 7; begin 7: goto 7 end.", "ujp 3; ujp 3; stp";
        goto_out_of_a_procedure: "label 7; procedure p; begin goto 7 end; begin p; 7: end.", "ldc i 5; ujo 1 11; retp";
        record_result:
            "type r = record a, b: char end; function f: r; begin f.b := 'x' end; begin write(f.b) end.",
            "lda 0 5; und 2; mst 0; lda 0 5; cup 1 3; lda 0 5; inc a 1; ind c";
        variant_is_written_and_read:
            "var v: record case t: boolean of true: (n: integer) end; begin v.n := v.n end.",
            "lda 0 5; dpl a; inc a 1; stv 1 1; inc a 2; lda 0 5; dpl a; inc a 0; chv 1 1; dpl a; inc a 1; chv 1 1; inc a 2";
    }
}

mod output {
    use super::*;

    fn check(program: &str, output: &str) {
        assert_eq!(run("t.pas", program, &[]).output(), output);
    }

    cases! {
        dotted_brackets: "var a: array (.1..2.) of char; begin a(.2.) := 'x'; write(a[2]) end.", "x";
        tags_for_new:
            "type r = record case b: boolean of true: (n: integer) end; var p: ^r;
             begin new(p, true); p^.n := 1; write(p^.n); dispose(p, true) end.", "1";
        compound_assignment_finds_its_place_once:
            "var a: array [1..2] of integer; function f: integer; begin write('f'); f := 1 end;
             begin a[f] += 2; write(a[1]) end.", "f2";
        goto_keeps_a_dynamic_array:
            "procedure p(n: integer); label 1; var a: array [1..n] of integer; procedure q; begin goto 1 end;
             begin a[n] := 5; q; 1: write(1 + (2 + a[n])) end; begin p(3) end.", "8";
        long_strings_pass_255:
            "{$H+} procedure p; var s: string; i: integer; begin for i := 1 to 300 do s += 'x'; write(length(s)) end;
             begin p end.", "300";
        local_constant_of_a_recursive_procedure:
            "procedure p(n: integer); const seen: string = ''; begin seen += chr(48 + n); if n > 0 then p(n - 1) else write(seen) end;
             begin p(2) end.", "210";
        short_target_of_a_long_chain: "var n: string[2]; procedure p(n: string[2]); begin write(n) end;
             begin n := 'ab'; p(n + n + n + n) end.", "ab";
        int_is_a_type_and_a_function: "var i: int; begin i := int('a'); write(i, int(-2.5):5:1) end.", "97 -2.0";
        page: "begin page(output) end.", "\x0c";
    }
}

mod errors {
    use super::*;

    fn check(statement: &str, message: &str) {
        run("t.pas", &with_declarations(statement), &[]).fails(3, &["t.pas:2:", message]);
    }

    cases! {
        number_for_a_string: "s := 1", "expected a string, found integer";
        string_for_a_number: "i := s", "expected integer, found string";
        strings_subtracted: "s := s - s", "`-` cannot join string and string";
        deleted_from_a_number: "delete(i, 1, 1)", "expected a string";
        copy_without_a_position: "s := copy(s)", "takes 2 or 3 arguments";
        member_of_another_type: "write('a' in digits)", "expected integer, found char";
        mixed_members: "digits := [1, 'a']", "expected integer, found char";
        member_too_large: "write(i in [300])", "0..255";
        sets_ordered: "write(digits < digits)", "`<` cannot join";
        set_of_another_type: "digits := ['a']", "expected set of 0..9";
        undeclared_label: "goto 2", "`label 2;`";
        label_without_a_statement: "goto 1", "stands before no statement";
        label_twice: "1: ; 1:", "stands twice";
        goto_into_a_loop: "goto 1; for i := 1 to 2 do 1:", "no `goto` may enter";
        procedure_of_another_type: "f := @sum", "expected step";
        range_for_an_open_array: "sum([1..2])", "one by one";
        number_for_an_open_array: "sum(1)", "expected an array of integer";
        loop_over_a_number: "for i in 5 do", "an array, a string, a set or an ordinal type";
        variable_as_a_statement: "v.k;", "expected `:=`";
        pattern_without_values: "s := format('%d', [])", "more single values";
    }
}

mod declaration_errors {
    use super::*;

    fn check(declaration: &str, message: &str) {
        run("t.pas", &format!("program t;\n{declaration}\nbegin end."), &[]).fails(3, &["t.pas:2:", message]);
    }

    cases! {
        string_too_long: "var s: string[256];", "1 to 255";
        set_of_integer: "var s: set of integer;", "0..255";
        real_tag: "type r = record case real of 1: () end;", "ordinal type";
        variant_label_twice: "type r = record case integer of 1: (); 1: () end;", "stands twice";
        label_of_an_outer_block: "label 1; procedure p; begin 1: end;", "outer block";
        nested_procedure_stored:
            "var f: procedure; procedure p; procedure q; begin end; begin f := @q end;", "passed, but not stored";
    }
}

mod faults {
    use super::*;

    fn check(statement: &str, message: &[&str]) {
        run("t.pas", &with_declarations(statement), &[]).fails(1, &[&["t.pas:"], message].concat());
    }

    cases! {
        index_of_a_string: "i := 256; s[i] := 'a'", &["index out of range for s", "1..255"];
        index_of_an_open_array: "sum([4])", &["index out of range for a", "0..0"];
        member_outside_its_base: "i := 10; digits := digits + [i]", &["members in 0..9", "found 10"];
        member_outside_any_set: "i := -1; write(1 in [i])", &["members in 0..255", "found -1"];
        tag_of_another_variant: "v.k := disc; v.r := 1; write(v.w)", &["inactive variant", "v.k", "is disc"];
        tag_in_a_gap_of_the_labels: "v.k := disc; v.r := 1; v.k := box; write(v.r)", &["inactive variant", "is box"];
        variant_without_a_tag: "u.n := 65; write(u.c)", &["inactive variant", "variant 1 was written last"];
        variant_through_with: "with u do begin c := 'a'; write(n) end", &["inactive variant"];
        nil_called: "f(1)", &["descriptor of a procedure in f", "nil"];
        no_number: "i := strtoint('4x')", &["toint('4x')", "no such number"];
        outside_a_domain: "write(arcsin(2))", &["arcsin(2.0) is not defined"];
    }

    #[test]
    fn long_string_that_outgrows_its_room() {
        let program = "var s: ansistring; begin while true do s := s + 'x' end.";
        run("t.pas", program, &[]).fails(1, &["the string s is too long", "1023"]);
    }

    #[test]
    fn undefined_local_string() {
        let program = "procedure p; var s: string; begin write(s) end; begin p end.";
        run("t.pas", program, &[]).fails(1, &["s.length", "undefined"]);
    }

    #[test]
    fn string_result_that_was_never_set() {
        let program = "function f: string; begin end; begin write(f) end.";
        run("t.pas", program, &[]).fails(1, &["value of f", "undefined"]);
    }
}

mod listings {
    use super::*;

    fn check(listing: &str, exit: i32, message: &str) {
        run("t.pcode", listing, &["--dialect", "book"]).fails(exit, &[message]);
    }

    cases! {
        misspelt_primitive: "csp conkat 5; stp", 3, "did you mean `concat`?";
        missing_room: "csp concat; stp", 3, "csp";
        missing_operands: "ldc i 1; csp max; stp", 1, "underflow";
        negative_length: "ldc i -1; ldc a 0; ldc i 0; csp write; stp", 1, "negative length";
        room_beyond_the_store: "ssp 9; ldc a 5; ldc c 'a'; csp unpack 2000000000; stp", 1, "address of a cell";
        jump_out_of_the_main_program: "ssp 5; ldc i 0; ujo 0 0; stp", 1, "dynamic links";
        jump_out_with_a_wrong_depth: "ssp 5; sep 5; mst 0; cup 0 p; stp; p: ssp 5; ldc i 99; ujo 1 0", 1, "not in the frame of main";
    }
}

mod findings {
    use super::*;

    fn check(listing: &str, message: &str) {
        let outcome = Folder::with("t.pcode", listing.replace("; ", "\n")).keller(&["check", "t.pcode"]);
        assert_eq!(outcome.status, 1);
        assert_has(&(outcome.stdout + &outcome.stderr), &[message]);
    }

    cases! {
        operand_of_a_primitive: "ssp 5; sep 2; ldc i 1; ldc r 2.0; csp max; out i; stp", "needs an integer";
        depth_for_a_jump_out:
            "ssp 5; sep 5; mst 0; cup 0 p; l: stp; p: ssp 5; sep 1; ldc i 4; ujo 1 l", "the operand of `sep 5`";
    }
}
