//! The C compiler: its schemes, its refusals, and the faults of its programs.

use proptest::prelude::*;
use proptest::sample::select;

use crate::support::*;

/// The code with its jump targets and function addresses as `A`.
fn listed(program: &str) -> String {
    let listing = Folder::with("a.c", program).keller(&["compile", "a.c"]).output();
    let instruction = |line: &str| {
        let words = line.split("//").next().unwrap().split_whitespace().filter(|word| !word.ends_with(':'));
        let is_label = |word: &str| word.starts_with(|first: char| first.is_uppercase() || first == '_');
        words.map(|word| if is_label(word) { "A" } else { word }).collect::<Vec<_>>().join(" ")
    };
    listing.lines().skip(1).map(instruction).collect::<Vec<_>>().join("; ")
}

macro_rules! schemes {
    ($($name:ident: $program:expr => $code:expr;)*) => {$(
        #[test]
        fn $name() {
            assert_has(&listed($program), &[$code]);
        }
    )*};
}

schemes! {
    the_program_makes_room_for_its_globals_and_calls_main:
        "int a, b[2]; int main() { return 0; }" => "enter 7; alloc 4; mark; loadc A; call; slide 3; halt";
    factorial_is_the_lectures:
        "int fac(int x) { if (x <= 0) return 1; else return x * fac(x-1); } int main() { return 0; }"
        => "enter 5; loadr -3; loadc 0; leq; jumpz A; loadc 1; storer -3; return; jump A; loadr -3; loadr -3; \
            loadc 1; sub; mark; loadc A; call; slide 0; mul; storer -3; return; return";
    fields_and_elements_are_not_folded:
        "struct t { int a[7]; struct t *b; }; int i, j; struct t *pt; int main() { &pt->b->a[i+1]; }"
        => "loada 3; loadc 7; add; load; loadc 0; add; loada 1; loadc 1; add; loadc 1; mul; add; pop";
    arguments_are_pushed_from_the_right:
        "int f(int a, int b) { return b; } int main() { f(1, 2); }" => "loadc 2; loadc 1; mark; loadc A; call; slide 1";
    a_call_without_arguments_makes_room_for_its_result:
        "int f() { return 1; } int main() { f(); }" => "alloc 1; mark; loadc A; call; slide 0; pop";
    a_struct_result_takes_the_topmost_cells_below_the_links:
        "struct p { int x, y; } g; struct p f(int a) { return g; } int main() { g = f(1); }"
        => "loada 1 2; storer -4 2; return; return; enter 5; alloc 1; loadc 1; mark; loadc A; call; slide 0 2";
    sibling_blocks_share_their_cells:
        "int main() { { int a = 1; } { int b = 2; } }" => "alloc 1; loadc 1; storer 1; pop; loadc 2; storer 1; pop";
    a_for_loop_steps_behind_its_body:
        "int i; int main() { for (i = 0; i < 3; i++) 7; }"
        => "loadc 0; storea 1; pop; loada 1; loadc 3; le; jumpz A; loadc 7; pop; loada 1; loadc 1; add; storea 1; pop; jump A";
    a_dense_switch_jumps_through_a_table:
        "int i; int main() { switch (i) { case 0: 7; break; case 1: 8; break; default: 9; } }"
        => "loada 1; dup; loadc 0; geq; jumpz A; dup; loadc 2; le; jumpz A; jumpi A; pop; loadc 2; jumpi A; \
            loadc 7; pop; jump A; loadc 8; pop; jump A; loadc 9; pop; jump A; jump A; jump A; jump A; loadc 0";
    a_sparse_switch_tests_each_case:
        "int i; int main() { switch (i) { case 1: case 1000: ; } }" => "dup; loadc 1000; eq; jumpz A; pop; jump A; pop; jump A";
}

macro_rules! failures {
    ($status:literal; $($name:ident: $program:expr => $parts:expr;)*) => {$(
        #[test]
        fn $name() {
            run("a.c", $program, &["--store", "1000"]).fails($status, &$parts);
        }
    )*};
}

failures! { 3;
    a_program_needs_main: "int f() { return 1; }" => ["no function `main`"];
    a_misspelt_name_gets_a_suggestion: "int total; int main() { return totl; }" => ["a.c:1:32", "`total`"];
    a_misspelt_field_gets_a_suggestion: "struct s { int key; } v; int main() { return v.kye; }" => ["`struct s`", "`key`"];
    a_dot_on_a_pointer_is_told_the_arrow: "struct s { int k; } *p; int main() { return p.k; }" => ["`->`"];
    an_integer_is_no_pointer: "int main() { int *p = 3; }" => ["expected `int *`", "cast"];
    a_function_pointer_keeps_its_type:
        "int f(int a) { return a; } int main() { int (*g)(char *) = f; }" => ["`int (*)(char *)`", "`int (*)(int)`"];
    arguments_are_counted: "int f(int a) { return a; } int main() { return f(); }" => ["takes 1 argument"];
    a_later_function_needs_a_prototype: "int main() { return f(); } int f() { return 1; }" => ["prototype"];
    a_prototype_needs_a_body: "int f(); int main() { return f(); }" => ["never defined"];
    a_void_call_has_no_value: "void f() {} int main() { return f(); }" => ["has no value"];
    an_array_cannot_be_assigned: "int a[2], b[2]; int main() { a = b; }" => ["whole array"];
    a_struct_cannot_hold_itself: "struct s { struct s inner; }; int main() {}" => ["not known here"];
    a_global_starts_as_a_constant: "int a; int b = a; int main() {}" => ["must be a constant"];
    initial_values_are_counted: "int a[2] = {1, 2, 3}; int main() {}" => ["a.c:1:19", "too many"];
    a_case_is_given_once: "int main() { switch (1) { case 2: case 1 + 1: ; } }" => ["two cases for 2"];
    continue_needs_a_loop: "int main() { switch (1) { case 1: continue; } }" => ["must stand in a loop"];
    goto_needs_its_label: "int main() { goto end; }" => ["no label `end`"];
    a_format_counts_its_arguments: "int main() { printf(\"%d %d\", 1); }" => ["takes 2 arguments"];
    an_error_in_a_macro_is_shown_where_it_is_used: "#define N x\nint main() { return N; }" => ["a.c:2:21"];
    a_type_may_be_too_large: "int a[100000][100000]; int main() {}" => ["too large"];
}

#[test]
fn what_is_left_out_is_named_as_unsupported() {
    let programs = [
        "float x;",
        "unsigned x;",
        "long int x;",
        "union u { int a; };",
        "size_t n;",
        "struct s { int a : 3; };",
        "int f(int n, ...);",
        "#define F(x) x",
        "#ifdef X",
        "#include \"a.h\"",
        "int main() { return 1.5; }",
        "int main() { int n = 2; int a[n]; }",
        "int main() { scanf(\"%d\"); }",
        "int main() { printf(\"%f\", 1); }",
    ];
    for program in programs {
        run("a.c", program, &[]).fails(3, &["unsupported"]);
    }
}

#[test]
fn nesting_has_a_limit() {
    let deep =
        |open: &str, close: &str| format!("int main() {{ return {}1{}; }}", open.repeat(11_000), close.repeat(11_000));
    for program in [deep("(", ")"), deep("", "+1"), deep("sizeof(int[", "])")] {
        run("a.c", &program, &[]).fails(3, &["nested too deeply"]);
    }
}

failures! { 1;
    a_field_of_null_is_no_global:
        "struct n { int k; struct n *next; } *p; int g;\nint main() { return p->next != 0; }" => ["a.c:2", "null pointer in p->next"];
    a_null_pointer_is_followed_back_to_its_writer:
        "struct n { int k, l; };\nint main() { struct n *p = NULL;\nreturn p->l; }" => ["`loadc 0`", "line 2"];
    a_null_function_is_not_called: "int main() { int (*f)() = 0; return f(); }" => ["call followed a null pointer"];
    a_freed_block_is_not_read:
        "int main() { int *p = malloc(2); p[1] = 1;\nfree(p);\nreturn p[1]; }" => ["a.c:3", "freed block @0", "line 2"];
    a_block_is_freed_once: "int main() { int *p = malloc(1); free(p); free(p); }" => ["freed already"];
    only_a_block_is_freed: "int main() { int *p = malloc(2); free(p + 1); }" => ["found @0+1"];
    a_local_starts_undefined: "int main() { int k; return k + 1; }" => ["k (S[4])", "undefined"];
    a_fresh_block_starts_undefined:
        "struct s { int a, b; }; int main() { struct s *p = malloc(sizeof *p); return p->b; }" => ["@0.b", "undefined"];
    a_pointer_into_a_left_frame_leads_nowhere:
        "int *f() { int a[9]; return a + 8; } int main() { return *f(); }" => ["outlived"];
    an_overwritten_return_address_names_its_writer:
        "int main() { int a[2]; a[-1] = 7; return 0; }" => ["the return address", "by `store`"];
    endless_recursion_overflows_the_stack: "int f(int n) { return f(n); } int main() { return f(1); }" => ["stack overflow"];
    division_by_zero_is_a_fault: "int zero; int main() { return 1 / zero; }" => ["division by zero"];
    a_string_needs_its_zero: "int main() { char s[2] = \"ab\"; int u; printf(\"%s\", s); }" => ["closing zero"];
}

#[test]
fn malloc_gives_null_when_the_store_is_full() {
    assert_eq!(run("a.c", "int main() { return malloc(2000) == NULL; }", &["--store", "1000"]).output(), "1\n");
}

#[test]
fn a_compiled_listing_keeps_its_globals_zero() {
    let listing = Folder::with("a.c", "int g[3]; int main() { return g[1] + 4; }").keller(&["compile", "a.c"]).output();
    assert_eq!(run("a.txt", &listing, &[]).output(), "4\n");
}

/// An expression as C writes it, and the value that C gives it.
#[derive(Clone, Debug)]
struct Known {
    text: String,
    value: i32,
}

const OPERATORS: &[&str] =
    &["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", "<", "<=", ">", ">=", "==", "!=", "&&", "||", ","];

fn combined(left: Known, operator: &str, right: Known) -> Known {
    let right = match operator {
        "/" | "%" | "<<" | ">>" => {
            Known { text: format!("(({} & 15) + 1)", right.text), value: (right.value & 15) + 1 }
        }
        _ => right,
    };
    let [a, b] = [left.value, right.value];
    let value = match operator {
        "+" => a.wrapping_add(b),
        "-" => a.wrapping_sub(b),
        "*" => a.wrapping_mul(b),
        "/" => a / b,
        "%" => a % b,
        "&" => a & b,
        "|" => a | b,
        "^" => a ^ b,
        "<<" => a << b,
        ">>" => a >> b,
        "<" => (a < b).into(),
        "<=" => (a <= b).into(),
        ">" => (a > b).into(),
        ">=" => (a >= b).into(),
        "==" => (a == b).into(),
        "!=" => (a != b).into(),
        "&&" => (a != 0 && b != 0).into(),
        "||" => (a != 0 || b != 0).into(),
        _ => b,
    };
    Known { text: format!("({} {operator} {})", left.text, right.text), value }
}

fn wrapped(form: &str, inner: Known) -> Known {
    let value = match form {
        "(- #)" => inner.value.wrapping_neg(),
        "(! #)" => (inner.value == 0).into(),
        "(~ #)" => !inner.value,
        "((char) #)" => (inner.value as i8).into(),
        _ => inner.value,
    };
    Known { text: form.replace('#', &inner.text), value }
}

fn expression() -> impl Strategy<Value = Known> {
    let leaves = [("0", 0), ("3", 3), ("2147483647", i32::MAX), ("g", -77), ("a[1]", 200), ("p->y", 6), ("'a'", 97)];
    let leaf = select(leaves.to_vec()).prop_map(|(text, value)| Known { text: text.to_owned(), value });
    leaf.prop_recursive(5, 40, 3, |inner| {
        let forms = select(&["(- #)", "(! #)", "(~ #)", "((char) #)", "second(1, #)", "pair(#).y"][..]);
        let conditional = |(condition, then, otherwise): (Known, Known, Known)| Known {
            text: format!("({} ? {} : {})", condition.text, then.text, otherwise.text),
            value: if condition.value != 0 { then.value } else { otherwise.value },
        };
        prop_oneof![
            4 => (inner.clone(), select(OPERATORS), inner.clone()).prop_map(|(a, operator, b)| combined(a, operator, b)),
            2 => (forms, inner.clone()).prop_map(|(form, inner)| wrapped(form, inner)),
            1 => (inner.clone(), inner.clone(), inner).prop_map(conditional),
        ]
    })
}

const SURROUNDINGS: &str = "typedef struct { int x, y; } point;
    int g = -77; point at = {5, 6}, *p = &at;
    int second(int a, int b) { return b; }
    point pair(int y) { point made = {0, y}; return made; }";

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn random_expressions_have_the_value_that_c_gives_them(known in expression()) {
        let program = format!("{SURROUNDINGS} int main() {{ int a[] = {{1, 200}}; return {}; }}", known.text);
        prop_assert_eq!(open_text("a.c", &program).run("continue; print S[0]"), format!("S[0] = {}", known.value));
    }
}
