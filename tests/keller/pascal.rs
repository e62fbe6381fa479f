//! Pascal: each scheme, each type error, each fault, and the Free Pascal conveniences.

use crate::support::*;

const DECLARATIONS: &str = "type r = record key: integer end; e = (one, two); \
    var i: integer; x: real; b: boolean; c: char; a: array [1..3] of integer; v: r; p: ^r; s: 1..5; k: e; \
    procedure q(var n: integer); begin end; procedure h(procedure g(n: integer)); begin end; \
    function f(n: integer): integer; begin end;\n";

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
        main_program: "var x: int; begin x := 1 end", "ssp 6; sep 2; ujp 3; lda 0 5; ldc i 1; sto i; stp";
        global_variable:
            "var x: int; proc p; proc q; begin x := x end; begin q end; begin p end",
            "lda 2 5; lda 2 5; ind i; sto i; retp; mst 0; cup 0 6; retp";
        var_parameter:
            "proc p (var x: int); begin x := x × 2; p(x) end; begin end",
            "lod a 0 5; lod a 0 5; ind i; ldc i 2; mul i; sto i; mst 1; lod a 0 5; cup 1 3";
        function_result:
            "func f (value n: int): real; begin f := n end; begin end",
            "ssp 6; sep 2; ujp 6; lda 0 0; lda 0 5; ind i; conv i r; sto r; retf";
        while_and_if:
            "var b: bool; begin while b do if b then b := false else b := true fi od end",
            "fjp 17; lda 0 5; ind b; fjp 13; lda 0 5; ldc b false; sto b; ujp 16; lda 0 5; ldc b true; sto b; ujp 3; stp";
        record_by_value:
            "type r = record a, b: int end; var x: r; proc p (y: r); begin y.b := 0 end; begin p(x) end",
            "lda 0 5; inc a 1; ldc i 0; sto i; retp; mst 0; lda 0 5; movs 2; cup 2 3";
        static_array_element:
            "var a: array [2..3, 1..4] of int; begin a[2, 3] := 0 end",
            "lda 0 13; ldc i 2; chk 2 3; ixa 4; ldc i 3; chk 1 4; ixa 1; dec a 9";
        static_array_descriptor:
            "var a: array [2..3] of int; begin end",
            "ssp 12; lda 0 10; dec a 2; str a 0 5; ldc i 2; str i 0 6; ldc i 2; str i 0 7; ldc i 2; str i 0 8; ldc i 3; str i 0 9; sep 0";
        dynamic_array_by_value:
            "proc p (value f: array [m..n, s..t] of int); begin f[1, 2] := n end; begin end",
            "ssp 13; movd 5; sep 4; ujp 7; lda 0 5; dpl a; ind a; ldc i 1; chd 2 3; ldd 7; mul i; ldc i 2; chd 3 5; add i; ixa 1; sli a; lda 0 9";
        local_dynamic_array:
            "proc p (n: int); var a: array [1..n] of int; begin end; begin end",
            "ssp 11; ldc i 1; str i 0 9; lda 0 5; ind i; str i 0 10; ldc i 1; mkd 1 6; sep 0";
        call_of_a_formal_procedure:
            "proc p (proc h (n: int)); begin h(1); p(h) end; begin end",
            "mstf 0 5; ldc i 1; smp 1; cupi 0 5; mst 1; lda 0 5; movs 2; cup 2 3";
        procedure_as_argument:
            "proc p (proc h); begin end; proc q; begin p(q) end; begin end",
            "mst 1; ldc p 7; lda 1 0; cup 2 3";
        pointers:
            "var p: ^int; begin new(p); p^ := 1; dispose(p) end",
            "lda 0 5; ldc i 1; new; lda 0 5; ind a; ldc i 1; sto i; lda 0 5; ind a; dispose";
        dense_case: "begin case 2 of 1, 2: ; 3: end end", "dec i 1; neg i; ixj 19";
    }

    #[test]
    fn sparse_case_has_no_table() {
        assert!(!code("t.pas", "begin case 2 of 1: ; 1000: end end.", &[]).contains("ixj"));
    }
}

mod output {
    use super::*;

    fn check(program: &str, output: &str) {
        assert_eq!(run("t.pas", program, &[]).output(), output);
    }

    cases! {
        field_widths:
            "type c = (red, green); begin write(green:7, '|', true:5, 1 > 2, 'ab':3, 'x':2, -5:3) end.",
            "green  | TRUEFALSE ab x -5";
        reals:
            "var x: real; begin x := 1.5; write(x, x:9, x:5:0, round(-2.5)) end.",
            " 1.5000000000000000E+000 1.5E+000    2-3";
        arrays_of_char:
            "var s, t: packed array [1..3] of char; begin s := 'abc'; t := s; t[3] := 'd'; write(s < t, s = 'abc', t:4) end.",
            "TRUETRUE abd";
        constant_expressions:
            "const n = 2 * 3 + 1; c = chr(ord('a') + n); var a: array [-n..n - 1] of byte; begin write(c, low(a), high(a), high(word)) end.",
            "h-7665535";
        initial_values:
            "type p = record x, y: integer end; const o: array [1..2] of p = ((x: 1; y: 2), (x: 3; y: 4)); var k: int64 = (1 + 2) * 3; begin write(o[2].x, k) end.",
            "39";
        break_and_continue:
            "var i: longint; begin for i := 1 to 9 do begin if odd(i) then continue; if i > 4 then break; write(i) end; dec(i, 2); write(i) end.",
            "244";
        result_in_free_pascals_mode:
            "{$mode objfpc} uses crt; function f(): word; begin f := 1; inc(f); result := f * 2; exit; f := 0 end; begin clrscr; write(f()); readkey end.",
            "4";
        forward_function:
            "function f(n: integer): integer; forward; function f(n: integer): integer; begin if n = 0 then exit(7); f := f(n - 1) end; begin write(f(2)) end.",
            "7";
        case_with_ranges_and_else:
            "var c: char; begin for c := 'a' to 'e' do case c of 'a'..'b': write(1); 'e': write(3) else write(2) end end. trailing \" text",
            "11223";
        later_variable_is_hidden:
            "var x: integer; procedure o; procedure p; begin write(x) end; var x: char; begin p end; begin x := 4; o end.",
            "4";
        lectures_words_as_names:
            "var proc, value, fi, od, int: integer; begin fi := 1; od := 2; if fi < od then proc := 3; write(proc) end.",
            "3";
        for_closed_by_od: "var i: int; begin for i := 1 to 2 do write(i); write(0) od end", "1020";
        int64:
            "var x: int64; begin x := -5000000000; write(x, x > low(x), high(int64)) end.",
            "-5000000000TRUE9223372036854775807";
        nested_comments: "{ a { b } c { d } e } begin write(1) end.", "1";
        unnested_comments: "{ a { b } begin write(2) end.", "2";
        conditional_compilation:
            "{$define a} begin {$ifdef A} write(1) {$ifdef b} ? {$endif} {$else} write(2) {$endif} {$ifndef fpc} ? {$endif} end.",
            "1";
        row_as_dynamic_array:
            "var m: array [1..2, 3..4] of int; proc p (var v: array [u..o] of int); begin v[o] := u end; begin p(m[2]); write(m[2][4]) end",
            "3";
        string_as_dynamic_array:
            "procedure p(s: array [l..h: integer] of char); begin write(s[h], h) end; begin p('abc') end.",
            "c3";
        nested_with:
            "type r = record k: int end; var a, b: r; begin with a do begin with b do k := 1; k := 2 end; with b do write(k, a.k) end.",
            "12";
        high_does_not_call_its_argument: "function f(n: integer): byte; begin end; begin write(high(f)) end.", "255";
        constant_trunc_is_exact: "const big = trunc(9007199254740993); begin write(big) end.", "9007199254740993";
        dynamic_arrays_declared_together:
            "procedure p(n: int); var a, b: array [1..n] of int; begin write(high(a), length(b)) end; begin p(3) end.",
            "33";
    }

    #[test]
    fn zero_fill_gives_every_type_its_zero() {
        let program = with_declarations("write(i + f(1), x + 1:4:1, b, ord(c), a[1], p = nil, k)");
        assert_eq!(run("t.pas", &program, &["--zero-fill"]).output(), "0 1.0FALSE00TRUEone");
    }
}

#[test]
fn input_is_read_by_words_and_lines() {
    let program = "var n: integer; c: char; begin readln(n); while not eof do begin while not eoln do begin read(c); write(c, n) end; readln end end.";
    assert_eq!(
        Folder::with("t.pas", program).keller_with_input(&["run", "t.pas"], " 7 rest\r\nab\r\nö").output(),
        "a7b7ö7"
    );
}

mod statement_errors {
    use super::*;

    fn check(statement: &str, place: &str, message: &str) {
        run("t.pas", &with_declarations(statement), &[]).fails(3, &[place, message]);
    }

    cases! {
        boolean_for_integer: "i := true", ":2:12", "expected integer, found boolean";
        real_for_integer: "i := x", ":2:12", "`trunc` and `round`";
        integer_as_condition: "if i then", ":2:10", "expected boolean, found integer";
        and_without_brackets: "b := i < 1 and i > 2", ":2:12", "need brackets";
        div_of_a_real: "i := i div x", ":2:12", "`div` cannot join integer and real";
        ordered_pointers: "b := p < p", ":2:12", "`<` cannot join";
        enumeration_against_integer: "b := k = 1", ":2:12", "cannot join e and integer";
        negated_char: "i := -c", ":2:13", "expected a number";
        index_of_another_type: "a[c] := 1", ":2:9", "expected integer, found char";
        index_too_many: "a[1, 2] := 1", ":2:12", "this index has no array";
        misspelt_field: "v.kye := 1", ":2:9", "did you mean `key`?";
        field_of_a_pointer: "p.key := 1", ":2:9", "it is a pointer";
        integer_followed: "i^ := 1", ":2:7", "expected a pointer";
        array_for_record: "v := a", ":2:12", "expected r, found array [1..3] of integer";
        assigned_constant: "one := two", ":2:7", "needs a variable";
        value_for_var_parameter: "q(1 + 2)", ":2:9", "the var parameter `n` needs a variable";
        subrange_for_var_parameter: "q(s)", ":2:9", "exactly its type";
        argument_too_many: "q(i, i)", ":2:7", "takes 1 argument, but gets 2";
        procedure_of_another_signature: "h(q)", ":2:9", "expected procedure (integer), found procedure (var integer)";
        value_for_procedure: "h(1)", ":2:9", "expected the name of a procedure";
        builtin_as_argument: "h(abs)", ":2:9", "built in";
        procedure_as_value: "i := q(i)", ":2:12", "has no value";
        called_variable: "i(1)", ":2:7", "no procedure or function";
        result_outside_its_function: "f := 1", ":2:7", "needs a variable";
        misspelt_name: "wrtieln", ":2:7", "did you mean `writeln`?";
        real_counter: "for x := 1 to 2 do", ":2:11", "ordinal type";
        assigned_counter: "for i := 1 to 2 do i := 3", ":2:26", "counts a `for` loop";
        real_selector: "case x of 1: end", ":2:12", "expected an ordinal type";
        label_twice: "case i of 1..3: ; 2: end", ":2:25", "stands twice";
        variable_as_label: "case i of i: end", ":2:17", "expected a constant";
        with_an_integer: "with i do", ":2:12", "expected a record";
        written_record: "write(v)", ":2:13", "a value that can be written";
        decimals_of_an_integer: "write(i:1:2)", ":2:13", "decimals";
        read_boolean: "read(b)", ":2:12", "to read";
        width_outside_write: "i := f(1:2)", ":2:14", "field width";
        new_integer: "new(i)", ":2:11", "expected a pointer";
        break_outside_a_loop: "break", ":2:7", "outside any loop";
        exit_with_a_value: "exit(1)", ":2:12", "only a function";
        equals_for_assignment: "i = 1", ":2:9", "expected `:=`";
        round_brackets_for_an_index: "a(1)", ":2:7", "`[ ]`";
        double_equals: "b := i == 1", ":2:15", "single `=`";
        percent_for_mod: "i := i % 2", ":2:14", "`mod`";
        missing_fi: "while b do if b then i := 1; od", ":2:36", "or `fi`, found `od`";
        missing_end: "begin", ":2:16", "found the `.` that ends the program";
        semicolon_before_else: "if b then i := 1; else", ":2:25", "`;` must not stand before it";
        missing_semicolon: "i := 1 i := 2", ":2:14", "expected `;` or `end`";
        double_quotes: "write(\"a\")", ":2:13", "single quotes";
        unclosed_string: "write('a)", ":2:13", "not closed";
    }
}

mod declaration_errors {
    use super::*;

    fn check(declaration: &str, message: &str) {
        run("t.pas", &format!("program t;\n{declaration}\nbegin end."), &[]).fails(3, &["t.pas:2:", message]);
    }

    cases! {
        variable_twice: "var a, a: integer;", "declared twice";
        field_twice: "type r = record a, a: char end;", "field `a` is declared twice";
        empty_range: "var a: 3..1;", "range is empty";
        real_index: "var a: array [real] of char;", "ordinal type";
        constant_as_type: "var a: maxint;", "not a type";
        unknown_target: "type p = ^nothing;", "`nothing` is not declared";
        global_dynamic_array: "var n: integer; a: array [1..n] of char;", "expected a constant";
        huge_type: "var a: array [1..100000, 1..100000] of char;", "too large";
        constant_division_by_zero: "const z = 1 div 0;", "divides by zero";
        initial_value_too_many: "const a: array [1..2] of integer = (1, 2, 3);", "found 3 values";
        initial_string_too_long: "const s: array [1..2] of char = 'abc';", "does not fit";
        function_without_type: "function f; begin end;", "needs a result type";
        forward_without_body: "procedure p; forward;", "never gets a body";
        forward_with_another_heading:
            "procedure p(a: char); forward; procedure p(a: real); begin end;",
            "differs from the `forward` one";
        assigned_const_parameter: "procedure p(const a: char); begin a := 'x' end;", "`const` parameter";
        assigned_bound: "proc p (a: array [m..n] of int); begin n := 1 end;", "bound of an array";
        mixed_bounds: "proc p (a: array [m..n, 1..2] of int); begin end;", "named bounds";
        assigned_dynamic_array: "proc p (a, b: array [m..n] of int); begin a := b end;", "as a whole";
        const_parameter_through_with:
            "type r = record k: char end; procedure p(const a: r); begin with a do k := 'x' end;",
            "`const` parameter";
        stray_endif: "{$endif}", "has no `{$ifdef}`";
        unclosed_ifdef: "{$ifdef x}", "has no `{$endif}`";
        if_directive: "{$if 1 > 0}", "unsupported";
        huge_frame: "var a: array [1..999999980] of char; s: array [1..99] of char;", "too large";
        frame_without_room_for_a_temporary:
            "procedure p; var a: array [1..999999990] of char; begin case 1 of 1: end end;",
            "too large";
    }
}

mod faults {
    use super::*;

    fn check(statement: &str, message: &[&str]) {
        let folder = Folder::with("t.pas", with_declarations(statement));
        let outcome = folder.keller_with_input(&["run", "--store", "5000", "t.pas"], "x1");
        outcome.fails(1, &[&["t.pas:2:"], message].concat());
    }

    cases! {
        index_out_of_range: "i := 4; a[i] := 0", &["index out of range for a", "1..3", "found 4"];
        value_out_of_range: "i := 6; s := i", &["value out of range for s", "1..5"];
        successor_of_the_last: "k := two; k := succ(k)", &["for succ", "wanted one..two"];
        undefined_element: "i := a[2]", &["a[2]", "undefined", "--zero-fill", "`ssp "];
        undefined_field_on_the_heap: "new(p); i := p^.key", &["@0.key", "`new`"];
        nil_followed: "p := nil; p^.key := 1", &["followed nil in p^.key"];
        disposed_pointer_followed: "new(p); dispose(p); i := p^.key", &["disposed pointer to @0", "`dispose`"];
        disposed_twice: "new(p); dispose(p); dispose(p)", &["disposed"];
        no_case_label: "k := two; case k of one: end", &["no case label matches two"];
        integer_overflow: "i := 2; while true do i := i * i", &["overflow: mul"];
        real_overflow: "x := exp(1000)", &["overflow"];
        root_of_a_negative: "x := sqrt(-1)", &["sqrt is not defined for -1.0"];
        division_by_zero: "i := 0; x := 1 / i", &["division by zero"];
        full_heap: "while true do new(p)", &["store overflow"];
        huge_field_width: "write(1:100000)", &["field width"];
        input_is_no_number: "read(i)", &["the input has `x1`"];
        input_at_its_end: "read(c, c, c)", &["input is at its end"];
    }

    #[test]
    fn function_without_a_result() {
        run("t.pas", &with_declarations("i := f(1)"), &[]).fails(1, &["the function f returns without a result"]);
    }

    #[test]
    fn dynamic_index_out_of_range() {
        let program = "proc p (n: int); var a: array [1..n] of int; begin a[0] := 1 end; begin p(3) end";
        run("t.pas", program, &[]).fails(1, &["index out of range for a", "1..3"]);
    }

    #[test]
    fn endless_recursion() {
        run("t.pas", "procedure p; begin p end; begin p end.", &[]).fails(1, &["store overflow", "more ← main"]);
    }
}

mod program_heading {
    use super::*;

    fn check(heading: &str) {
        assert_eq!(run("t.pas", &format!("{heading} begin write(1) end"), &[]).output(), "1");
    }

    cases! {
        nameless_before_proc: "program proc p begin end";
        nameless_before_func: "program func f: int begin end";
        nameless_before_uses: "program uses crt;";
        nameless_before_a_procedure_named_proc: "program proc proc begin end";
        named_proc: "program proc;";
        named_proc_before_proc: "program proc proc p begin end";
        named_func_before_uses: "program func uses crt;";
        named_uses_before_proc: "program uses proc p begin end";
    }
}

mod sketches {
    use super::*;

    fn check(sketch: &str, place: &str, message: &str) {
        run("t.pas", sketch, &[]).fails(3, &[place, message]);
    }

    cases! {
        loop_without_begin: "proc spin while true do od", ":1:11", "`spin` lacks `begin` and `end`";
        call_without_begin: "program proc run (proc job) job proc idle", ":1:29", "`run` lacks `begin` and `end`";
        assignment_behind_variables: "var n: int; n := 3", ":1:13", "the main program lacks `begin` and `end`";
        heading_alone: "proc swap (var a, b: int)", ":1:26", "`swap` lacks its body";
        end_alone: "proc idle end begin end", ":1:11", "`idle` lacks its body";
        procedure_alone: "proc idle begin end", ":1:20", "the main program lacks its body";
        variable_without_type: "program demo var total proc idle", ":1:24", "`total` lacks its type";
        later_variable_without_type: "var n: int; total proc idle", ":1:19", "`total` lacks its type";
        parameter_without_type: "proc show (n) begin end begin end", ":1:13", "`n` lacks its type";
        misspelt_begin_is_no_sketch: "proc idle; begn write(1) end", ":1:12", "or `begin`, found `begn`";
        assigned_constant_is_no_sketch: "const a = 1; b := 2; begin end", ":1:16", "expected `=`";
        bounds_behind_a_name_are_no_sketch: "var n: int; a[9]: int; begin end", ":1:14", "expected `,` or `:`";
    }
}
