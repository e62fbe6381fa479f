//! The CMa: its listings in every convention, and what the debugger shows of it.

use keller::Session;

use crate::support::*;

macro_rules! listings {
    ($($name:ident: $listing:expr => $output:expr;)*) => {$(
        #[test]
        fn $name() {
            assert_eq!(run("a.cma", $listing, &[]).output(), concat!($output, "\n"));
        }
    )*};
}

listings! {
    the_tum_convention_slides_the_result:
        "enter 6; loadc 4; loadc 30; mark; loadc f; call; slide 1; halt
         f: enter 2; loadr -3; loadr -4; sub; storer -3; return" => "26";
    the_book_convention_returns_over_the_arguments:
        "enter 6; loadc 4; loadc 30; mark; loadc f; call; halt
         f: enter 2; loadr -3; loadr -4; sub; storer -4; return 4" => "26";
    the_old_convention_counts_its_arguments:
        "enter 8; mark; loadc 30; loadc 4; loadc f; call 2; halt
         f: enter 2; loadr 1; loadr 2; sub; storer -3; return 0" => "26";
    the_old_convention_may_allocate_its_results:
        "loadc 2; alloc 1; mark; loadc 30; loadc f; call 1; mul; halt
         f: loadr 1; storer -3; return" => "60";
    a_listing_needs_no_frame_and_no_halt: "LOADC 6\nLOADC 2\nLOADA 0\nMUL\nJUMP end\nend:" => "6 12";
    variables_may_lie_above_the_stack: "loadc 3; storea 7; pop; loada 7; loada 7; mul" => "9";
    the_first_push_may_land_in_cell_one: "loadc 5; loadc 7; loada 2; loada 1; sub" => "5 7 2";
    blocks_are_copied_and_stay: "loadc 1; loadc 2; loadc 3; loadc 0; move 2; loadc 1; store 2; slide 1 2" => "1 1 1 2";
    ge_is_greater: "loadc 2; loadc 2; ge; loadc 2; loadc 2; le" => "0 0";
    and_is_bitwise: "loadc 6; loadc 3; and" => "2";
    integers_wrap: "loadc 2147483647; loadc 1; add; loadc -1; div" => "-2147483648";
    an_undefined_cell_may_be_left: "alloc 1; loadc 'a'" => "? 97";
    print_writes_lines_instead_of_the_stack: "loadc 1; loadc 2; print" => "2";
    a_line_may_hold_several_instructions_and_labels: "loadc 1 jump add loadc 2 add: b: dup add" => "2";
    a_line_may_start_with_a_stack_distance: "0 loadc 1\n1 A: dup\n2 add" => "2";
    a_label_may_hold_brackets: "jump _main()\nloadc 1\n_main(): loadc 2" => "2";
    a_semicolon_may_start_a_comment: "; twice three\nloadc 3 ; the number\ndup ; add\nadd ; add them up" => "6";
    comments_may_span_lines: "loadc 3 <!-- a\nb --> /* c */\ndup // d" => "3 3";
}

#[test]
fn a_listing_is_detected_without_its_extension() {
    let state = run("a.txt", "loadc 1\nloadc 2\nstorea 0\n", &["--json"]).output();
    assert_eq!(state.parse::<serde_json::Value>().unwrap()["machine"], "cma");
}

#[test]
fn a_listing_keeps_to_one_convention() {
    run("a.cma", "mark\nloadc f\ncall 0\ncall\nf: return", &[]).fails(3, &["a.cma:4", "one calling convention"]);
}

#[test]
fn a_relative_target_is_refused() {
    run("a.cma", "loadc 1\njumpz -1", &[]).fails(3, &["absolute address"]);
}

#[test]
fn an_undefined_cell_is_a_fault_that_names_its_writer() {
    run("a.cma", "alloc 1\nloadc 1\nadd", &[]).fails(1, &["a.cma:3", "undefined", "`alloc 1`"]);
}

#[test]
fn zero_fill_defines_every_cell() {
    assert_eq!(run("a.cma", "alloc 1\nloada 9\nadd", &["--zero-fill"]).output(), "0\n");
}

#[test]
fn running_into_a_function_is_told_the_missing_halt() {
    run("a.cma", "loadc 1\nf: return", &[]).fails(1, &["no frame", "`halt`"]);
}

#[test]
fn a_listing_gets_its_parameters_from_the_slide() {
    let mut session = open_text("a.cma", "loadc 9; loadc 4; loadc 30; mark; loadc f; call; slide 1; halt\nf: return");
    assert_has(&session.run("break f; continue; backtrace"), &["f (parameter 2 = 4, parameter 1 = 30)"]);
}

fn reversing() -> Session {
    let mut session = open("reverse");
    session.run("break reversed; continue");
    session
}

#[test]
fn expressions_follow_pointers_as_c_does() {
    assert_eq!(reversing().run("print p->next->key + (*p).key * p[0].key"), "p->next->key + (*p).key * p[0].key = 29");
}

#[test]
fn a_pointer_is_printed_with_what_it_leads_to() {
    assert_eq!(reversing().run("print p"), "p = @4 → {key: 5, next: @3}");
}

#[test]
fn a_condition_may_name_null() {
    let mut session = open("reverse");
    assert_eq!(session.run("break 22 if p->next == NULL; continue; print p->key"), "p->key = 5");
}

#[test]
fn following_null_in_an_expression_is_refused() {
    let mut session = open("reverse");
    session.run("break push; continue");
    assert_has(&session.execute("print rest->key").unwrap_err().to_string(), &["null"]);
}

#[test]
fn values_are_shown_by_their_types() {
    let program = "enum e { NO, YES }; int f() { return 0; }
        struct { enum e flag; char c, word[4]; int (*call)(), *none; } all = {YES, 'x', \"ab\", f};
        int main() { return f(); }";
    let shown = open_text("a.c", program).run("break main; continue; print all");
    assert_eq!(shown, "all = {flag: YES, c: 'x', word: \"ab\", call: f, none: NULL}");
}

#[test]
fn a_frame_starts_at_its_arguments() {
    let stack = open("switch").run("break moved; continue; info stack");
    let rows: Vec<&str> = stack.lines().take(7).map(|row| row.rsplit("  ").next().unwrap()).collect();
    assert_eq!(rows, ["return address", "saved FP", "saved EP", "p.y", "p.x", "to", "=== moved"]);
}

#[test]
fn a_shared_cell_has_the_name_of_the_block_that_runs() {
    let mut session = open_text("a.c", "int main() {\n{ int first = 1; }\n{ int second = 2;\nreturn second; } }");
    assert_has(&session.run("break 4; continue; info stack"), &["second"]);
}

#[test]
fn the_heap_is_drawn_as_a_list() {
    assert_has(&pane(&mut reversing(), LARGE, "Heap"), &["p─▶[5]─▶[4]─▶[3]─▶[2]─▶[1 /]"]);
}

#[test]
fn a_block_of_several_elements_is_an_array() {
    let program = "int main() { int *v = malloc(3 * sizeof(int)); v[1] = 7;\nreturn v[1]; }";
    assert_eq!(open_text("a.c", program).run("break 2; continue; print v"), "v = @0 → {?, 7, ?}");
}

#[test]
fn origin_finds_who_wrote_a_field() {
    assert_has(&reversing().run("origin p->key"), &["in push at reverse.c:12", "stores 5 in @4.key"]);
}

#[test]
fn why_names_the_schemes_and_the_environment() {
    assert_has(&open("fac").run("break mul; continue; why"), &["codeR (x * fac(x - 1)) ρ ", "x ↦ (L,-3)"]);
}

#[test]
fn finish_returns_to_the_caller() {
    let mut session = open("fac");
    assert_eq!(session.run("break fac if x == 2; continue; delete; finish; print x"), "x = 3");
}

#[test]
fn going_back_across_checkpoints_restores_stack_heap_and_output() {
    let program = "struct n { int k; struct n *next; } *head; int a[500];
        int main() { for (int i = 0; i < 150000; i++) { a[i % 500] += i;
          if (i % 9000 == 0) { struct n *p = malloc(2); p->next = head; free(head); head = p; printf(\"%d \", i); } } }";
    let mut travelled = open_text("a.c", program);
    travelled.run("continue; goto 2500000");
    let mut straight = open_text("a.c", program);
    straight.run("step 2500000");
    assert_eq!(travelled.state(), straight.state());
}

#[test]
fn a_whole_program_from_elsewhere_has_its_globals_zero() {
    let listing = "enter 6; alloc 3; mark; loadc f; call; slide 2; halt\nf: enter 1; loada 1; storer -3; return";
    assert_eq!(run("a.cma", listing, &[]).output(), "0\n");
}
