//! What an instruction has to teach, for the quiz.

/// One kind of question about one opcode.
#[derive(Debug)]
pub struct Lesson {
    pub opcode: &'static str,
    pub ask: Ask,
    /// The rule behind the right answer, as a sentence.
    pub rule: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ask {
    /// The numbers that the scheme gives the instruction.
    Operands,
    /// SP behind it.
    StackPointer,
    /// This question, whose answer is yes if the next instruction in the code is not the next to run.
    Leaves(&'static str),
    /// Where the static link of the frame that it begins will point.
    StaticLink,
}

pub const fn lesson(opcode: &'static str, ask: Ask, rule: &'static str) -> Lesson {
    Lesson { opcode, ask, rule }
}
