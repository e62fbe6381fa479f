//! What an instruction does with the values at hand, as data. `debugger::wording` makes a sentence of it, in either
//! tense. The texts in it are noun phrases and clauses that hold no tense of the step.

/// What one instruction, or one part of it, does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect {
    Push(String),
    Drop(String),
    Compute {
        term: Term,
        result: String,
    },
    Store {
        value: String,
        cell: String,
    },
    Jump {
        target: String,
        because: Option<String>,
    },
    /// A conditional jump that is not taken.
    GoOn {
        because: String,
    },
    Print(String),
    Nothing {
        because: String,
    },
    Fault {
        because: String,
    },
    Stop {
        result: Option<String>,
    },
    /// Something that is one machine's own: a verb, and the rest of its sentence.
    Other(Verb, String),
    /// The values at hand are not what it needs, so only the manual's sentence can be told.
    AsDefined(String),
}

/// A calculation with its operands filled in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    Prefix { operator: String, operand: String },
    Infix { left: String, operator: &'static str, right: String },
    Function { name: String, argument: String },
}

/// The verbs that effects use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verb {
    Apply,
    Begin,
    Call,
    Change,
    Compare,
    Complete,
    Compute,
    Convert,
    Copy,
    Drop,
    Enter,
    Fault,
    Find,
    Give,
    Go,
    Jump,
    Make,
    Mark,
    Move,
    Overwrite,
    Pack,
    Print,
    Push,
    Put,
    Raise,
    Read,
    Replace,
    Return,
    Set,
    Skip,
    Step,
    Stop,
    Store,
    Take,
    Turn,
    Wait,
    Wrap,
}

impl Effect {
    pub fn infix(left: impl ToString, operator: &'static str, right: impl ToString, result: impl ToString) -> Self {
        let term = Term::Infix { left: left.to_string(), operator, right: right.to_string() };
        Self::Compute { term, result: result.to_string() }
    }
}

impl Verb {
    pub fn with(self, rest: impl Into<String>) -> Effect {
        Effect::Other(self, rest.into())
    }
}
