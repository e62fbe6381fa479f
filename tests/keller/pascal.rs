//! Pascal: each scheme, each type error, each fault, and the Free Pascal conveniences.

use crate::support::*;

#[test]
fn each_scheme_gives_the_lectures_code() {
    let schemes = [
        ("var x: int; begin x := 1 end", "ssp 6; sep 2; ujp 3; lda 0 5; ldc i 1; sto i; stp"),
        (
            "var x: int; proc p; proc q; begin x := x end; begin q end; begin p end",
            "lda 2 5; lda 2 5; ind i; sto i; retp; mst 0; cup 0 6; retp",
        ),
        (
            "proc p (var x: int); begin x := x × 2; p(x) end; begin end",
            "lod a 0 5; lod a 0 5; ind i; ldc i 2; mul i; sto i; mst 1; lod a 0 5; cup 1 3",
        ),
        (
            "func f (value n: int): real; begin f := n end; begin end",
            "ssp 6; sep 2; ujp 6; lda 0 0; lda 0 5; ind i; conv i r; sto r; retf",
        ),
        (
            "var b: bool; begin while b do if b then b := false else b := true fi od end",
            "fjp 17; lda 0 5; ind b; fjp 13; lda 0 5; ldc b false; sto b; ujp 16; lda 0 5; ldc b true; sto b; ujp 3; stp",
        ),
        (
            "type r = record a, b: int end; var x: r; proc p (y: r); begin y.b := 0 end; begin p(x) end",
            "lda 0 5; inc a 1; ldc i 0; sto i; retp; mst 0; lda 0 5; movs 2; cup 2 3",
        ),
        (
            "var a: array [2..3, 1..4] of int; begin a[2, 3] := 0 end",
            "lda 0 13; ldc i 2; chk 2 3; ixa 4; ldc i 3; chk 1 4; ixa 1; dec a 9",
        ),
        (
            "var a: array [2..3] of int; begin end",
            "ssp 12; lda 0 10; dec a 2; str a 0 5; ldc i 2; str i 0 6; ldc i 2; str i 0 7; ldc i 2; str i 0 8; ldc i 3; str i 0 9; sep 0",
        ),
        (
            "proc p (value f: array [m..n, s..t] of int); begin f[1, 2] := n end; begin end",
            "ssp 13; movd 5; sep 4; ujp 7; lda 0 5; dpl a; ind a; ldc i 1; chd 2 3; ldd 7; mul i; ldc i 2; chd 3 5; add i; ixa 1; sli a; lda 0 9",
        ),
        (
            "proc p (n: int); var a: array [1..n] of int; begin end; begin end",
            "ssp 11; ldc i 1; str i 0 9; lda 0 5; ind i; str i 0 10; ldc i 1; mkd 1 6; sep 0",
        ),
        (
            "proc p (proc h (n: int)); begin h(1); p(h) end; begin end",
            "mstf 0 5; ldc i 1; smp 1; cupi 0 5; mst 1; lda 0 5; movs 2; cup 2 3",
        ),
        ("proc p (proc h); begin end; proc q; begin p(q) end; begin end", "mst 1; ldc p 7; lda 1 0; cup 2 3"),
        (
            "var p: ^int; begin new(p); p^ := 1; dispose(p) end",
            "lda 0 5; ldc i 1; new; lda 0 5; ind a; ldc i 1; sto i; lda 0 5; ind a; dispose",
        ),
        ("begin case 2 of 1, 2: ; 3: end end", "dec i 1; neg i; ixj 19"),
    ];
    for (program, expected) in schemes {
        assert_has(&code("t.pas", program, &[]), &[expected]);
    }
    assert!(!code("t.pas", "begin case 2 of 1: ; 1000: end end.", &[]).contains("ixj"));
}

#[test]
fn programs_print_what_free_pascal_prints() {
    let programs = [
        (
            "type c = (red, green); begin write(green:7, '|', true:5, 1 > 2, 'ab':3, 'x':2, -5:3) end.",
            "green  | TRUEFALSE ab x -5",
        ),
        (
            "var x: real; begin x := 1.5; write(x, x:9, x:5:0, round(-2.5)) end.",
            " 1.5000000000000000E+000 1.5E+000    2-3",
        ),
        (
            "var s, t: packed array [1..3] of char; begin s := 'abc'; t := s; t[3] := 'd'; write(s < t, s = 'abc', t:4) end.",
            "TRUETRUE abd",
        ),
        (
            "const n = 2 * 3 + 1; c = chr(ord('a') + n); var a: array [-n..n - 1] of byte; begin write(c, low(a), high(a), high(word)) end.",
            "h-7665535",
        ),
        (
            "type p = record x, y: integer end; const o: array [1..2] of p = ((x: 1; y: 2), (x: 3; y: 4)); var k: int64 = (1 + 2) * 3; begin write(o[2].x, k) end.",
            "39",
        ),
        (
            "var i: longint; begin for i := 1 to 9 do begin if odd(i) then continue; if i > 4 then break; write(i) end; dec(i, 2); write(i) end.",
            "244",
        ),
        (
            "{$mode objfpc} uses crt; function f(): word; begin f := 1; inc(f); result := f * 2; exit; f := 0 end; begin clrscr; write(f()); readkey end.",
            "4",
        ),
        (
            "function f(n: integer): integer; forward; function f(n: integer): integer; begin if n = 0 then exit(7); f := f(n - 1) end; begin write(f(2)) end.",
            "7",
        ),
        (
            "var c: char; begin for c := 'a' to 'e' do case c of 'a'..'b': write(1); 'e': write(3) else write(2) end end. trailing \" text",
            "11223",
        ),
        (
            "var x: integer; procedure o; procedure p; begin write(x) end; var x: char; begin p end; begin x := 4; o end.",
            "4",
        ),
        (
            "var proc, value, fi, od, int: integer; begin fi := 1; od := 2; if fi < od then proc := 3; write(proc) end.",
            "3",
        ),
        ("var i: int; begin for i := 1 to 2 do write(i); write(0) od end", "1020"),
        (
            "var x: int64; begin x := -5000000000; write(x, x > low(x), high(int64)) end.",
            "-5000000000TRUE9223372036854775807",
        ),
        ("{ a { b } c { d } e } begin write(1) end.", "1"),
        ("{ a { b } begin write(2) end.", "2"),
        (
            "{$define a} begin {$ifdef A} write(1) {$ifdef b} ? {$endif} {$else} write(2) {$endif} {$ifndef fpc} ? {$endif} end.",
            "1",
        ),
        (
            "var m: array [1..2, 3..4] of int; proc p (var v: array [u..o] of int); begin v[o] := u end; begin p(m[2]); write(m[2][4]) end",
            "3",
        ),
        ("procedure p(s: array [l..h: integer] of char); begin write(s[h], h) end; begin p('abc') end.", "c3"),
    ];
    for (program, output) in programs {
        assert_eq!(run("t.pas", program, &[]).output(), output, "{program}");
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

const DECLARATIONS: &str = "type r = record key: integer end; e = (one, two); \
    var i: integer; x: real; b: boolean; c: char; a: array [1..3] of integer; v: r; p: ^r; s: 1..5; k: e; \
    procedure q(var n: integer); begin end; procedure h(procedure g(n: integer)); begin end; \
    function f(n: integer): integer; begin end;\n";

#[test]
fn each_error_in_a_statement_names_its_place_and_cause() {
    let statements = [
        ("i := true", ":2:12", "expected integer, found boolean"),
        ("i := x", ":2:12", "`trunc` and `round`"),
        ("if i then", ":2:10", "expected boolean, found integer"),
        ("b := i < 1 and i > 2", ":2:16", "need brackets"),
        ("i := i div x", ":2:12", "`div` cannot join integer and real"),
        ("b := p < p", ":2:12", "`<` cannot join"),
        ("b := k = 1", ":2:12", "cannot join e and integer"),
        ("i := -c", ":2:13", "expected a number"),
        ("a[c] := 1", ":2:9", "expected integer, found char"),
        ("a[1, 2] := 1", ":2:12", "this index has no array"),
        ("v.kye := 1", ":2:9", "did you mean `key`?"),
        ("p.key := 1", ":2:9", "it is a pointer"),
        ("i^ := 1", ":2:7", "expected a pointer"),
        ("v := a", ":2:12", "expected r, found array [1..3] of integer"),
        ("one := two", ":2:7", "needs a variable"),
        ("q(1 + 2)", ":2:9", "the var parameter `n` needs a variable"),
        ("q(s)", ":2:9", "exactly its type"),
        ("q(i, i)", ":2:7", "takes 1 argument, but gets 2"),
        ("h(q)", ":2:9", "expected procedure (integer), found procedure (var integer)"),
        ("h(1)", ":2:9", "expected the name of a procedure"),
        ("h(abs)", ":2:9", "built in"),
        ("i := q(i)", ":2:12", "has no value"),
        ("i(1)", ":2:7", "no procedure or function"),
        ("f := 1", ":2:7", "needs a variable"),
        ("wrtieln", ":2:7", "did you mean `writeln`?"),
        ("for x := 1 to 2 do", ":2:11", "ordinal type"),
        ("for i := 1 to 2 do i := 3", ":2:26", "counts a `for` loop"),
        ("case x of 1: end", ":2:12", "expected an ordinal type"),
        ("case i of 1..3: ; 2: end", ":2:25", "stands twice"),
        ("case i of i: end", ":2:17", "expected a constant"),
        ("with i do", ":2:12", "expected a record"),
        ("write(v)", ":2:13", "a value that can be written"),
        ("write(i:1:2)", ":2:13", "decimals"),
        ("read(b)", ":2:12", "to read"),
        ("i := f(1:2)", ":2:14", "field width"),
        ("new(i)", ":2:11", "expected a pointer"),
        ("break", ":2:7", "outside any loop"),
        ("exit(1)", ":2:12", "only a function"),
        ("i = 1", ":2:9", "expected `:=`"),
        ("a(1)", ":2:7", "`[ ]`"),
        ("b := i == 1", ":2:15", "single `=`"),
        ("i := i % 2", ":2:14", "`mod`"),
        ("while b do if b then i := 1; od", ":2:36", "or `fi`, found `od`"),
        ("begin", ":2:16", "found the `.` that ends the program"),
        ("if b then i := 1; else", ":2:25", "`;` must not stand before it"),
        ("i := 1 i := 2", ":2:14", "expected `;` or `end`"),
        ("write(\"a\")", ":2:13", "single quotes"),
        ("write('a)", ":2:13", "not closed"),
    ];
    for (statement, place, message) in statements {
        run("t.pas", &format!("{DECLARATIONS}begin {statement} end."), &[]).fails(3, &[place, message]);
    }
}

#[test]
fn each_error_in_a_declaration_is_named() {
    let declarations = [
        ("var a, a: integer;", "declared twice"),
        ("type r = record a, a: char end;", "field `a` is declared twice"),
        ("var a: 3..1;", "range is empty"),
        ("var a: array [real] of char;", "ordinal type"),
        ("var a: maxint;", "not a type"),
        ("type p = ^nothing;", "`nothing` is not declared"),
        ("var n: integer; a: array [1..n] of char;", "expected a constant"),
        ("var a: array [1..100000, 1..100000] of char;", "too large"),
        ("const z = 1 div 0;", "divides by zero"),
        ("const a: array [1..2] of integer = (1, 2, 3);", "found 3 values"),
        ("const s: array [1..2] of char = 'abc';", "does not fit"),
        ("function f; begin end;", "needs a result type"),
        ("procedure p; forward;", "never gets a body"),
        ("procedure p(a: char); forward; procedure p(a: real); begin end;", "differs from the `forward` one"),
        ("procedure p(const a: char); begin a := 'x' end;", "`const` parameter"),
        ("proc p (a: array [m..n] of int); begin n := 1 end;", "bound of an array"),
        ("proc p (a: array [m..n, 1..2] of int); begin end;", "named bounds"),
        ("proc p (a, b: array [m..n] of int); begin a := b end;", "as a whole"),
        ("type r = record k: char end; procedure p(const a: r); begin with a do k := 'x' end;", "`const` parameter"),
        ("{$endif}", "has no `{$ifdef}`"),
        ("{$ifdef x}", "has no `{$endif}`"),
        ("{$if 1 > 0}", "unsupported"),
        ("var s: set of char;", "sets are unsupported"),
        ("var f: text;", "files are unsupported"),
        ("var f: file of char;", "files are unsupported"),
        ("label 1;", "`goto` are unsupported"),
        ("type r = record case b: boolean of true: () end;", "variant records are unsupported"),
        ("uses sysutils;", "units other than crt are unsupported"),
        ("var s: string;", "`string` variables are unsupported"),
        ("var s: string[9];", "`string` variables are unsupported"),
    ];
    for (declaration, message) in declarations {
        run("t.pas", &format!("program t;\n{declaration}\nbegin end."), &[]).fails(3, &["t.pas:2:", message]);
    }
}

#[test]
fn each_fault_names_its_line_and_cause() {
    let statements: &[(&str, &[&str])] = &[
        ("i := 4; a[i] := 0", &["index out of range for a", "1..3", "found 4"]),
        ("i := 6; s := i", &["value out of range for s", "1..5"]),
        ("k := two; k := succ(k)", &["for succ", "wanted one..two"]),
        ("i := a[2]", &["a[2]", "undefined", "--zero-fill", "`ssp "]),
        ("new(p); i := p^.key", &["@0.key", "`new`"]),
        ("p := nil; p^.key := 1", &["followed nil in p^.key"]),
        ("new(p); dispose(p); i := p^.key", &["disposed pointer to @0", "`dispose`"]),
        ("new(p); dispose(p); dispose(p)", &["disposed"]),
        ("k := two; case k of one: end", &["no case label matches two"]),
        ("i := 2; while true do i := i * i", &["overflow: mul"]),
        ("x := exp(1000)", &["overflow"]),
        ("x := sqrt(-1)", &["sqrt is not defined for -1.0"]),
        ("i := 0; x := 1 / i", &["division by zero"]),
        ("while true do new(p)", &["store overflow"]),
        ("write(1:100000)", &["field width"]),
        ("read(i)", &["the input has `x1`"]),
        ("read(c, c, c)", &["input is at its end"]),
    ];
    for (statement, message) in statements {
        let folder = Folder::with("t.pas", format!("{DECLARATIONS}begin {statement} end."));
        folder
            .keller_with_input(&["run", "--store", "5000", "t.pas"], "x1")
            .fails(1, &[&["t.pas:2:"], *message].concat());
    }
    run("t.pas", &format!("{DECLARATIONS}begin i := f(1) end."), &[])
        .fails(1, &["the function f returns without a result"]);
    run("t.pas", "proc p (n: int); var a: array [1..n] of int; begin a[0] := 1 end; begin p(3) end", &[])
        .fails(1, &["index out of range for a", "1..3"]);
    run("t.pas", "procedure p; begin p end; begin p end.", &[]).fails(1, &["store overflow", "more ← main"]);
}

#[test]
fn zero_fill_gives_every_type_its_zero() {
    let program = format!("{DECLARATIONS}begin write(i + f(1), x + 1:4:1, b, ord(c), a[1], p = nil, k) end.");
    assert_eq!(run("t.pas", &program, &["--zero-fill"]).output(), "0 1.0FALSE00TRUEone");
}
