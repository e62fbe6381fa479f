//! Mutated sources, random listings and random commands never panic or hang.

use keller::Session;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::support::*;

const LIMITS: [&str; 4] = ["--max-steps", "2000", "--store", "3000"];

#[rustfmt::skip]
const COMMANDS: &[&str] = &[
    "step", "step 7", "micro", "micro 2", "next", "line", "finish", "continue", "reverse-step", "reverse-micro", "reverse-next",
    "reverse-line", "reverse-finish", "reverse-continue", "goto 40", "origin", "origin S[SP - 1]", "origin @1", "watch S[5]",
    "watch @0", "break *3", "break 2", "up", "down", "backtrace", "chain", "tree", "why", "where x", "print S[SP]", "print S[SP]^",
    "print @0", "print GP", "print @1[0]", "print S[-9223372036854775807 - 1]", "print S[9223372036854775807]^", "info stack",
    "info heap", "info locals", "explain", "state", "set all", "set cbv", "print *S[SP]", "print @0->next", "print S[2][9223372036854775807]",
];

/// What loads must stay usable: it answers `state`, and draws its panes.
fn exercise(name: &str, text: &[u8], commands: &[&str], keys: &str) -> Result<(), TestCaseError> {
    let mut session = match Session::from_text(&[&[name], &LIMITS[..]].concat(), text) {
        Ok(session) => session,
        Err(error) => {
            prop_assert!(error.to_string().starts_with(name) || error.to_string().starts_with("it "), "{error}");
            return Ok(());
        }
    };
    for command in commands.iter().chain(&["continue", "origin"]) {
        let _ = session.execute(command);
        prop_assert!(session.screen(80, 24).contains("Registers"));
    }
    session.press(keys);
    session.screen(133, 41);
    prop_assert!(session.state()["step"].as_u64().is_some_and(|step| step <= 2000));
    Ok(())
}

fn commands() -> impl Strategy<Value = Vec<&'static str>> {
    prop::collection::vec(select(COMMANDS), 0..8)
}

const KEYS: &str = "[sSnNmMlLfFcCtbwoudyza1-9jjkk\n\t\x1b/:?O]{0,25}";

fn operand() -> impl Strategy<Value = i64> {
    prop_oneof![12 => 0..7i64, 1 => select(&[-1, 100, 2_147_483_647][..])]
}

/// `#` stands for a number.
fn listing(
    start: &'static str,
    instructions: &'static [&'static str],
    end: &'static str,
) -> impl Strategy<Value = String> {
    let instruction = (select(instructions), operand(), operand())
        .prop_map(|(text, p, q)| text.replacen('#', &p.to_string(), 1).replace('#', &q.to_string()) + "\n");
    prop::collection::vec(instruction, 6..25).prop_map(move |lines| format!("{start}\n{}{end}", lines.concat()))
}

#[rustfmt::skip]
const MAMA: &[&str] = &[
    "loadc #", "loadc #\nmkbasic", "pushloc #", "pushglob #", "pushabs #", "copyglob", "pop", "add", "div", "getbasic", "mkvec #",
    "mkvec 1\nmkclos #", "mkvec 0\nmkfunval #", "slide #", "move # #", "get #", "getvec #", "nil", "cons", "tlist #", "mark #",
    "apply", "targ #", "return #", "alloc #", "rewrite #", "eval", "update", "mark0", "apply0", "mkvec0", "wrap", "popenv", "jump #",
];

#[rustfmt::skip]
const PCODE: &[&str] = &[
    "ldc #", "ldc #", "ldc 1.5", "ldc true", "lda 0 #", "lda 0 #", "lda # #", "lod 0 #", "str 0 #", "ind", "sto", "add", "div", "les",
    "inc #", "ixa #", "chk # #", "dpl", "sli", "pop", "ldd #", "lda 0 5\nldc #\nnew", "dispose", "mst 0", "mst 0\ncup 0 #", "cup # #",
    "mstf 0 #", "smp #", "cupi 0 #", "ssp #", "sep #", "retf", "retp", "movs #", "movd #", "mkd 1 #", "chd # #", "mov #", "ixj #",
    "ujp #", "out", "outw", "outs #", "in", "conv i a",
];

#[rustfmt::skip]
const CMA: &[&str] = &[
    "loadc #", "loadc #", "loadrc #", "load", "load #", "move #", "store", "store #", "loada #", "storea # #", "loadr -#", "loadr # #",
    "storer -#", "storer #", "pop #", "dup", "add", "div", "shl", "le", "jumpz #", "jumpi #", "loadc #\nnew", "free", "clear #", "alloc #",
    "enter #", "mark", "mark\nloadc #\ncall", "call", "return", "return #", "slide # #", "print", "putc", "printf \"%*s%d\"", "printfs #",
];

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn mutated_sources(file in select(built_in_programs()), edits in prop::collection::vec(any::<(Index, Index, u8)>(), 0..4), commands in commands(), keys in KEYS) {
        let text = std::fs::read_to_string(root().join("programs").join(&file)).unwrap();
        let mut words: Vec<Vec<u8>> = text.split_inclusive([' ', '\n', '(', ';']).map(Vec::from).collect();
        for (at, other, byte) in edits {
            let at = at.index(words.len());
            words[at] = match byte % 4 {
                0 => Vec::new(),
                1 => vec![byte],
                _ => other.get(&words).clone(),
            };
        }
        exercise(&file, &words.concat(), &commands, &keys)?;
    }

    #[test]
    fn random_mama_listings(text in listing("nil\nnil\nmark 9\nnil\nnil", MAMA, "halt"), commands in commands(), keys in KEYS) {
        exercise("a.mama", text.as_bytes(), &commands, &keys)?;
    }

    #[test]
    fn random_pcode_listings(text in listing("ssp 7\nldc 1\nstr 0 5\nlda 0 5", PCODE, "stp"), dialect in select(&["book", "antwerp", "madrid", "haifa"][..]), commands in commands(), keys in KEYS) {
        let separator = if dialect == "madrid" { ";\n" } else { "\n" };
        let text = format!("// keller listing 1: pmachine, {dialect} dialect\n{}", text.replace('\n', separator));
        exercise("a.pcode", text.as_bytes(), &commands, &keys)?;
    }

    #[test]
    fn random_cma_listings(text in listing("alloc 3\nloadc 2\nnew\nmark\nloadc 6\ncall", CMA, "halt"), variant in select(&["C", "tum", "old"][..]), commands in commands(), keys in KEYS) {
        let text = if variant == "old" { text.replace("call", "call 0") } else { text };
        let text = format!("// keller listing 1: cma, {variant}\n{}", text.replace("--", "-"));
        exercise("a.cma", text.as_bytes(), &commands, &keys)?;
    }

    #[test]
    fn random_command_lines(words in prop::collection::vec("(print|break|watch|if|step|origin|info|[-+*@^.,()\\[\\]'=<S0-9a-zé ]{1,6})", 1..6)) {
        let mut session = open("tree --at 120");
        let before = session.state();
        if session.execute(&words.join(" ")).is_err() {
            prop_assert_eq!(session.state(), before);
        }
    }
}
