use crate::machine::notation::{Notation, OPERATORS, Pointers, Sign};
use crate::machine::reference::{Manual, Scoping, entry, own};
use crate::source::lexer::{Lexicon, Literals};

pub static MANUAL: Manual = Manual {
    id: "mama",
    title: "MaMa",
    level_name: Some("sd"),
    scoping: Scoping::Other("code finds its free variables in its global vector, which `print GP` shows"),
    keeps_code_in_heap: true,
    notation: Notation {
        // A name may hold a prime, which otherwise starts a character.
        lexicons: &[OPERATORS, Lexicon { literals: Literals::Integers, ..OPERATORS }],
        pointers: Pointers::Caret,
        end_of_list: "[]",
        selectors: "[i], .head, .tail and .name",
    },
    likeness: super::compare::LIKENESS,
    definitions: super::definitions::DEFINITIONS,
    lessons: super::lessons::LESSONS,
    legend: &[
        Sign { sign: "B C", meaning: "basic value; closure" },
        Sign { sign: "F V", meaning: "function; vector" },
        Sign { sign: "⟨e⟩ ⟨▸e⟩", meaning: "a closure waits; runs" },
    ],
    appendix: None,
    instructions: &[
        entry("loadc q", "→ q", "pushes the plain value q"),
        entry("pop", "x →", "drops the top cell"),
        entry("add", "x; y → x + y", "adds two plain values; a result beyond 64 bits is a fault"),
        entry("sub", "x; y → x - y", "subtracts the top plain value from the one under it"),
        entry("mul", "x; y → x * y", "multiplies two plain values"),
        entry("div", "x; y → x / y", "divides, cutting towards zero; division by zero is a fault"),
        entry("mod", "x; y → x % y", "gives the remainder of div, which has the sign of x"),
        entry("neg", "x → -x", "negates a plain value"),
        entry("eq", "x; y → x == y", "gives 1 if two plain values are equal, else 0"),
        entry("neq", "x; y → x /= y", "gives 1 if two plain values differ, else 0"),
        entry("le", "x; y → x < y", "gives 1 if x is less than y, else 0; listings may also write lt"),
        entry("leq", "x; y → x <= y", "gives 1 if x is at most y, else 0"),
        entry("gr", "x; y → x > y", "gives 1 if x is greater than y, else 0; listings may also write gt or ge"),
        entry("geq", "x; y → x >= y", "gives 1 if x is at least y, else 0"),
        entry("and", "x; y → x && y", "gives 1 if neither value is 0, else 0"),
        entry("or", "x; y → x || y", "gives 0 if both values are 0, else 1"),
        entry("xor", "x; y → x xor y", "gives 1 if exactly one value is 0, else 0"),
        entry("not", "x → not x", "gives 1 for 0, and 0 for anything else"),
        entry("jump A", "→", "goes on at A"),
        entry("jumpz A", "x →", "pops a plain value, and goes on at A if it is 0"),
        entry("mkbasic", "x → B(x)", "puts a plain value into a new B-object, and leaves the reference"),
        entry("getbasic", "B(x) → x", "replaces a reference to a B-object by the plain value in it"),
        entry("pushloc n", "x; n cells → x; n cells; x", "pushes a copy of S[SP-n]: a parameter or a local variable"),
        entry("pushglob i", "→ item i of GP", "pushes a free variable from the current global vector"),
        own("pushabs a", "→ S[a]", "pushes a top-level variable by its absolute address, for --opt globals"),
        entry("copyglob", "→ GP", "pushes the current global vector, so that a new closure or function can share it"),
        entry("mkvec g", "x0; …; xg-1 → V(x0, …, xg-1)", "packs g references into a new vector; the deepest is item 0"),
        entry(
            "mkfunval A",
            "V → F(A, V(), V)",
            "makes a function with code at A, no arguments yet, and the vector on top as its global vector",
        ),
        entry("mkclos A", "V → C(A, V)", "makes a closure with code at A, and the vector on top as its global vector"),
        entry("slide k", "k cells; x → x", "keeps the top cell and drops the k cells under it"),
        entry(
            "move r k",
            "r cells; k cells → k cells",
            "moves the top k cells down by r, as a last call does; also written slide r k",
        ),
        entry("get j", "V(x0, …) → xj", "replaces a vector by its item j"),
        entry("getvec k", "V(x0, …, xk-1) → x0; …; xk-1", "replaces a vector of k items by those items"),
        entry("nil", "→ Nil", "makes an empty list"),
        entry("cons", "h; t → Cons(h, t)", "makes a list cell from a head and a tail"),
        entry("tlist A", "Cons(h, t) → h; t", "takes a list cell apart and goes on at A; an empty list is just popped"),
        entry(
            "mark A",
            "→ GP; FP; A",
            "begins a frame: it saves GP, FP and the return address A, and points FP at the last of them",
        ),
        entry(
            "apply",
            "F(cp, ap, gp) → items of ap",
            "enters the function on top: it pushes the arguments that the function already has, and sets GP and PC from it",
        ),
        entry(
            "targ k",
            "GP; FP; A; too few → F(targ, those, GP)",
            "goes on if the frame holds k arguments or more; with fewer, it returns a function that waits for the rest, by mkvec0, wrap and popenv",
        ),
        entry(
            "return k",
            "GP; FP; A; k cells; x → x",
            "returns x by popenv; if more than k arguments were supplied, it drops k and applies x to the rest, by slide k and apply",
        ),
        entry("alloc n", "→ n dummies", "pushes n references to new dummies, which a letrec fills in by rewrite"),
        entry(
            "rewrite n",
            "r; n-1 cells; x → r; n-1 cells",
            "overwrites the object that S[SP-n] refers to with a copy of the object on top, and pops",
        ),
        entry(
            "eval",
            "C → C; GP; FP; PC",
            "enters the closure on top, by mark0, pushloc 3 and apply0; a value is left as it is",
        ),
        entry(
            "update",
            "C; GP; FP; A; x → C, now x",
            "returns from a closure and overwrites it with its value, by popenv and rewrite 1",
        ),
        entry("halt", "x → x", "stops the machine; the top cell is the result"),
        entry(
            "mark0",
            "→ GP; FP; PC",
            "begins a frame that returns to the next instruction; it is the first part of eval",
        ),
        entry("apply0", "C(cp, gp) →", "pops a closure and sets GP and PC from it; it is the last part of eval"),
        entry(
            "mkvec0",
            "GP; FP; A; x; … → GP; FP; A; V(x, …)",
            "packs all cells above FP into a vector; it is the first part of targ",
        ),
        entry(
            "wrap A",
            "V → F(A, V, GP)",
            "makes a function from the argument vector on top and the current GP; as a part of targ, A is that targ",
        ),
        entry(
            "popenv",
            "GP; FP; A; …; x → x",
            "gives up the frame: it restores GP and FP, goes on at the return address, and keeps the top cell",
        ),
    ],
};

#[cfg(test)]
mod tests {
    use super::super::instruction::Op;
    use super::MANUAL;

    #[test]
    fn every_opcode_has_one_entry() {
        assert_eq!(MANUAL.instructions.len(), Op::ALL.len());
        assert!(Op::ALL.iter().all(|op| MANUAL.find(&op.to_string()).is_some()));
        assert!(MANUAL.instructions.iter().all(|entry| !MANUAL.definition(entry).is_empty()));
        assert!(MANUAL.lessons.iter().all(|lesson| MANUAL.find(lesson.opcode).is_some()));
    }
}
