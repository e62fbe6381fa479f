use crate::machine::notation::{Notation, OPERATORS, Pointers, Sign};
use crate::machine::reference::{Appendix, Manual, Scoping, entry, own};

pub static MANUAL: Manual = Manual {
    id: "pmachine",
    title: "P-machine",
    level_name: Some("st"),
    scoping: Scoping::StaticLinks,
    keeps_code_in_heap: false,
    notation: Notation {
        lexicons: &[OPERATORS],
        pointers: Pointers::Caret,
        selectors: "[i], .field and ^",
        end_of_list: "nil",
    },
    likeness: super::compare::LIKENESS,
    definitions: super::definitions::DEFINITIONS,
    lessons: super::lessons::LESSONS,
    legend: &[Sign { sign: "?", meaning: "an undefined cell" }, Sign { sign: "●─╮", meaning: "a static link" }],
    appendix: Some(Appendix { opcode: "csp", text: super::library::reference }),
    instructions: &[
        entry("add N", "x; y → x + y", "adds two numbers of type N"),
        entry("sub N", "x; y → x - y", "subtracts the top number from the one under it"),
        entry("mul N", "x; y → x * y", "multiplies two numbers"),
        entry("div N", "x; y → x / y", "divides; on integers it cuts towards zero"),
        entry("mod N", "x; y → x mod y", "gives the remainder of div"),
        entry("neg N", "x → -x", "negates a number"),
        entry("and", "x; y → x and y", "gives true if both booleans are true"),
        entry("or", "x; y → x or y", "gives true if at least one boolean is true"),
        entry("not", "x → not x", "gives the opposite of a boolean"),
        entry("equ T", "x; y → x = y", "gives true if two values of type T are equal"),
        entry("neq T", "x; y → x <> y", "gives true if two values differ"),
        entry("les T", "x; y → x < y", "gives true if x is less than y"),
        entry("leq T", "x; y → x <= y", "gives true if x is at most y"),
        entry("grt T", "x; y → x > y", "gives true if x is greater than y"),
        entry("geq T", "x; y → x >= y", "gives true if x is at least y"),
        entry("ldc T q", "→ q", "pushes the constant q; ldc p takes a label, and ldc a also takes nil"),
        entry("ldo T q", "→ S[q]", "pushes the content of the cell with the absolute address q"),
        entry("sro T q", "x →", "pops a value into the cell with the absolute address q"),
        entry("ind T", "a → S[a]", "replaces an address by the content of its cell"),
        entry("sto T", "a; x →", "stores x in the cell with the address a, and pops both"),
        entry("ujp q", "→", "goes on at q"),
        entry("fjp q", "b →", "pops a boolean, and goes on at q if it is false"),
        entry("ixj q", "n →", "pops an integer n and goes on at q + n, which is an entry of a jump table"),
        entry("ixa q", "a; n → a + n * q", "steps an address on by n elements of q cells each"),
        entry("inc T q", "x → x + q", "adds the constant q to the top"),
        entry("dec T q", "x → x - q", "subtracts the constant q from the top"),
        entry("chk p q", "x → x", "faults unless the top lies in p..q"),
        entry("dpl T", "x → x; x", "pushes a copy of the top"),
        entry("sli T", "x; y → y", "drops the cell under the top"),
        entry("pop", "x →", "drops the top cell"),
        entry(
            "ldd q",
            "d; x; y → d; x; y; S[d + q]",
            "pushes cell q of the array descriptor whose address is third from the top",
        ),
        entry("new", "a; n →", "lowers NP by n cells and stores their address in the cell a; meeting EP is a fault"),
        entry("conv T1 T2", "x → x as T2", "converts the top from type T1 to T2, as C does"),
        entry("ent p q", "→ locals", "does ssp q and then sep p"),
        entry("in T", "→ x", "reads a value of type T from the input"),
        entry(
            "out T",
            "x →",
            "pops a value and prints it; in the Antwerp dialect, out r i first pops a number of decimals",
        ),
        entry(
            "lod T p q",
            "→ S[base(p, MP) + q]",
            "follows p static links, and pushes the content of cell q of that frame",
        ),
        entry("lda p q", "→ base(p, MP) + q", "follows p static links, and pushes the address of cell q of that frame"),
        entry("str T p q", "x →", "follows p static links, and pops a value into cell q of that frame"),
        entry(
            "mst p",
            "→ result; static link; dynamic link; saved EP; return address",
            "begins a frame whose static predecessor is p static links away, and saves MP and EP in it",
        ),
        entry(
            "cup p q",
            "frame; p parameters → frame; p parameters",
            "points MP at the frame that mst began, saves the return address in it, and goes on at q",
        ),
        entry("ssp p", "frame → frame; locals", "sets SP to MP + p - 1, which makes room for the frame's static part"),
        entry(
            "sep p",
            "→",
            "sets EP to SP + p, the most that the procedure's own stack will need; meeting NP is a fault",
        ),
        entry(
            "retf",
            "result; rest of frame → result",
            "returns from a function: it restores PC, EP and MP, and leaves the result on top",
        ),
        entry("retp", "frame →", "returns from a procedure: it restores PC, EP and MP, and drops the whole frame"),
        entry("movs q", "a → S[a]; …; S[a + q - 1]", "replaces an address by a copy of the q cells that start there"),
        entry(
            "movd q",
            "→ elements",
            "copies the array whose descriptor is at MP + q onto the stack, and points the descriptor at the copy",
        ),
        entry(
            "mstf p q",
            "→ result; static link; dynamic link; saved EP; return address",
            "begins a frame for a formal procedure, with the static link from its descriptor at base(p, MP) + q",
        ),
        entry("smp p", "frame; p parameters → frame; p parameters", "points MP at the frame that mstf began"),
        entry(
            "cupi p q",
            "frame → frame",
            "saves the return address, and goes on at the code address in the descriptor at base(p, caller's MP) + q",
        ),
        entry("stp", "→", "stops the machine"),
        entry("hlt", "→", "stops the machine, in the Antwerp dialect"),
        entry("prin", "x →", "pops a value and prints it on a line of its own, in the Namur dialect"),
        entry("print", "x →", "pops a value and prints it on a line of its own, in the Haifa dialect"),
        entry("read", "→ n", "reads an integer from the input, in the Namur dialect"),
        own(
            "chd p q",
            "d; p-1 cells; x → d; p-1 cells; x",
            "faults unless the top lies within the bounds in cells q and q + 1 of the descriptor d, whose address is p cells under the top",
        ),
        own(
            "mkd p q",
            "g → elements",
            "completes the descriptor at MP + q from its p pairs of bounds and the element size g, and makes room for the elements",
        ),
        own("mov q", "a; b →", "copies the q cells at b to a, for an assignment of a whole record or array"),
        own("cmps q", "a; b → -1, 0 or 1", "compares the strings of q characters at a and b"),
        own("dispose", "a →", "marks the heap block at a as disposed, so that any later use of it is a fault"),
        own("nocase", "x → x", "faults, because no label of a case statement matches x"),
        own("outw T", "x; w →", "prints x in a field of w columns"),
        own("outr", "x; w; d →", "prints a real with d decimals in a field of w columns"),
        own("outs q", "a →", "prints the q characters at a"),
        own("pad q", "w →", "prints the spaces that a text of q characters lacks to fill w columns"),
        own("inln", "→", "skips the rest of the input line"),
        own("eof", "→ b", "pushes whether the input is at its end"),
        own("eoln", "→ b", "pushes whether the input is at the end of a line"),
        own("abs N", "x → abs(x)", "gives the absolute value of a number"),
        own("sqrt", "x → sqrt(x)", "gives the square root of a real"),
        own("sin", "x → sin(x)", "gives the sine of a real"),
        own("cos", "x → cos(x)", "gives the cosine of a real"),
        own("exp", "x → exp(x)", "gives e to the power of a real"),
        own("ln", "x → ln(x)", "gives the natural logarithm of a real"),
        own("arctan", "x → arctan(x)", "gives the arc tangent of a real"),
        own("round", "x → round(x)", "gives the integer nearest to a real, with halves away from zero"),
        own(
            "csp f q",
            "operands → result",
            "calls the standard procedure f, for strings, sets, bits and Free Pascal's library",
        ),
        own("clr q", "a →", "fills the q cells at a with the zero of whichever type reads them"),
        own("und q", "a →", "makes the q cells at a undefined"),
        own("retu", "result; rest of frame → result", "returns as retf does, but the result may be undefined"),
        own(
            "ujo p q",
            "newer frames; k →",
            "jumps out to q in the frame that is p static links away, dropping all newer ones; k is the operand of that frame's sep",
        ),
        own(
            "chv p q",
            "a →",
            "faults if S[a], which selects a variant, has been set to a value outside p..q; for p > q, to one between them",
        ),
        own(
            "stv p q",
            "a →",
            "stores in S[a] that variant p is the active one; if another was, the q cells behind S[a] become undefined",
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
