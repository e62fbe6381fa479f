//! PuF as the textbook's first edition writes it.

use crate::support::*;

const ALL: &str = "closures,strict,globals,share,last-call,layout";
const MODES: [&[&str]; 4] = [&["--cbn"], &["--cbv"], &["--cbn", "--opt", ALL], &["--cbv", "--opt", ALL]];

#[track_caller]
fn gives(programs: &[(&str, &str)]) {
    for (program, result) in programs {
        for mode in MODES {
            assert_eq!(run("a.puf", program, mode).output().trim(), *result, "{program} {mode:?}");
        }
    }
}

#[test]
fn a_binding_may_have_two_equals_signs() {
    gives(&[
        ("let a == 2; b == a == 2; (c, d) == (a, b) in (c, d)", "(2, 1)"),
        ("double x == 2 * x; main == double 4", "8"),
    ]);
}

#[test]
fn a_function_may_be_a_lambda() {
    gives(&[
        (r"letrec twice == \g v . g (g v); up == \n.n + 3 in twice up 4", "10"),
        (r"(\x. \y. x - y) 5 3", "2"),
        ("let minus == λx y. λ z. x - y - z in minus 9 2 1", "6"),
    ]);
}

#[test]
fn a_name_may_start_with_a_lambda() {
    gives(&[(r"let λ = 2; λx = 3 in (\λy. λy + λ * λx) 1", "7")]);
}

#[test]
fn five_names_are_predefined() {
    gives(&[
        ("(true, false, isnil [], isnil [1], head [4, 9], tail [4, 9])", "(1, 0, 1, 0, 4, [9])"),
        ("head [fn x => x + 1] 2", "3"),
        ("true == false", "0"),
        ("sum l = if isnil l then 0 else head l + sum (tail l); main = sum [1, 2, 3]", "6"),
    ]);
}

#[test]
fn predefined_functions_are_values() {
    let map = "map f l = case l of [] -> []; h : t -> f h : map f t;";
    let program = format!("{map} rest = tail; main = (map head [[1], [2]], map rest [[1, 2]], map isnil [[], [1]])");
    gives(&[(&program, "([1, 2], [[2]], [1, 0])")]);
}

#[test]
fn a_programs_own_names_win() {
    gives(&[
        ("head x = 7; true = 5; main = head [1] + true", "12"),
        ("(let tail = 3 in tail, tail [1, 2])", "(3, [2])"),
        ("let tail = [1, 2] in head tail", "1"),
    ]);
}

#[test]
fn head_leaves_the_rest_of_the_list_alone() {
    assert_eq!(run("a.puf", "(head (1 : 1 / 0), isnil (tail [1 / 0]))", &[]).output(), "(1, 1)\n");
}

#[test]
fn the_empty_list_has_no_head_and_no_tail() {
    for mode in MODES {
        run("a.puf", "1 + head []", mode).fails(1, &["a.puf:1:5", "head wanted a list", "the empty list"]);
        run("a.puf", "let f = tail in f []", mode).fails(1, &["a.puf:1:9", "tail wanted a list", "the empty list"]);
    }
}

#[test]
fn a_compiled_listing_faults_on_the_empty_list_too() {
    let listing = Folder::with("a.puf", "head []").keller(&["compile", "a.puf"]).output();
    run("a.mama", &listing, &[]).fails(1, &["head wanted a list"]);
}

#[test]
fn a_real_number_is_refused() {
    run("a.puf", "1.5", &[]).fails(3, &["a.puf:1:2", "only integers"]);
}
