//! Code as slides print it: in their spellings, in columns, or only as a sketch.

use crate::support::*;

#[test]
fn the_slides_spellings_are_instructions() {
    let listing = "ssp 5; mst 0; cup 0 f; stp;\nf: mult; MULT i; ret f; ret p";
    assert_eq!(code("a.txt", listing, &[]), "ssp 5; mst 0; cup 0 4; stp; mul; mul i; retf; retp");
}

#[test]
fn ret_needs_its_letter() {
    run("a.txt", "ssp 5; ret; stp", &[]).fails(3, &["a.txt:1:8", "`retp`", "`retf`"]);
}

#[test]
fn a_listing_in_columns_is_named_as_such() {
    let listings = [
        "0 loadc 4\t2 add\n1 loadc 5\t1 mkbasic\n",
        "0 mark A 5 pushloc 3 1 A: slide 1\n3 loadc 9 6 apply 1 halt\n4 mkbasic\n",
        "loadc 4    mul\nloadc 5    halt\n",
        "ssp 6\tldc i 2\tout i\nldc i 1\tadd i\tstp\n",
        "0 ssp 6    2 out i\n1 ldc i 1    3 stp\n",
        "ldc 1    add\nldc 2    print\n",
    ];
    for listing in listings {
        run("a.txt", listing, &[]).fails(3, &["a.txt:1:", "the listing seems to be pasted in columns"]);
    }
}

#[test]
fn a_label_that_is_spelled_like_an_opcode_starts_no_column() {
    run("a.txt", "add: loadc 1\njump add 2", &[]).fails(3, &["one operand too many"]);
}

#[test]
fn a_sketched_listing_says_what_is_lacking() {
    let sketches = [
        ("0 loadc 1\n1 jumpz B\n0 B: . . .", "`. . .` stands for code that is left out"),
        ("nil\n…\n...", "`…` stands for code that is left out"),
        ("ssp 5;\nq: «body of q»;\nldc i 1; out i; ret p", "`«body of q»` stands for code that is left out"),
        ("mkvec 0\ncodeV e ρ (sd + 1)\ncode_C e ρ 2", "`codeV` is a translation scheme"),
        ("ssp 6; ldc i 1; mst 0; codeA y ρ 1; stp", "`codeA` is a translation scheme"),
        ("alloc n\nslide n", "a listing needs its value"),
    ];
    for (sketch, lack) in sketches {
        run("a.txt", sketch, &[]).fails(3, &[lack]);
    }
}

#[test]
fn a_sketched_program_says_what_is_lacking() {
    let sketches = [
        ("letrec a = 1; ...; z = 2 in a", "these dots stand for a part that is left out"),
        ("let a = 1 in …", "these dots stand for a part that is left out"),
        ("b + b", "`b` is not bound here"),
        ("(g 7)", "a program has no free variables"),
        ("let g = fn x => x in g7", "a space may be missing: `g 7`"),
    ];
    for (sketch, lack) in sketches {
        run("a.puf", sketch, &[]).fails(3, &[lack]);
    }
}
