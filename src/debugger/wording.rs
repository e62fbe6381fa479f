//! Effects as sentences without a subject. This is the one place that knows English verbs.

use crate::machine::effect::{Effect, Term, Verb};

/// Whether a step is still to come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tense {
    Present,
    Past,
}

/// `pushes the integer 3`, or `pushed the integer 3`.
pub fn sentence(effect: &Effect, tense: Tense) -> String {
    let say = |verb: Verb| conjugate(verb, tense);
    match effect {
        Effect::Push(what) => format!("{} {what}", say(Verb::Push)),
        Effect::Drop(what) => format!("{} {what}", say(Verb::Drop)),
        Effect::Compute { term, result } => format!("{} {}, which is {result}", say(Verb::Compute), written(term)),
        Effect::Store { value, cell } => format!("{} {value} in {cell}", say(Verb::Store)),
        Effect::Jump { target, because: None } => format!("{} to {target}", say(Verb::Jump)),
        Effect::Jump { target, because: Some(reason) } => format!("{} to {target}, because {reason}", say(Verb::Jump)),
        Effect::GoOn { because } => format!("{} on without a jump, because {because}", say(Verb::Go)),
        Effect::Print(what) => format!("{} {what}", say(Verb::Print)),
        Effect::Nothing { because } => format!("{} nothing, because {because}", say(Verb::Change)),
        Effect::Fault { because } => format!("{}, because {because}", say(Verb::Fault)),
        Effect::Stop { result: None } => format!("{} the machine", say(Verb::Stop)),
        Effect::Stop { result: Some(result) } => {
            format!("{} the machine, with {result} as the result", say(Verb::Stop))
        }
        Effect::Other(verb, rest) => format!("{} {rest}", say(*verb)),
        Effect::AsDefined(definition) if tense == Tense::Past => format!("ran as defined: it {definition}"),
        Effect::AsDefined(definition) => definition.clone(),
    }
}

fn written(term: &Term) -> String {
    match term {
        Term::Prefix { operator, operand } => format!("{operator} {operand}"),
        Term::Infix { left, operator, right } => format!("{left} {operator} {right}"),
        Term::Function { name, argument } => format!("{name}({argument})"),
    }
}

fn conjugate(verb: Verb, tense: Tense) -> &'static str {
    let [present, past] = match verb {
        Verb::Apply => ["applies", "applied"],
        Verb::Begin => ["begins", "began"],
        Verb::Call => ["calls", "called"],
        Verb::Change => ["changes", "changed"],
        Verb::Compare => ["compares", "compared"],
        Verb::Complete => ["completes", "completed"],
        Verb::Compute => ["computes", "computed"],
        Verb::Convert => ["converts", "converted"],
        Verb::Copy => ["copies", "copied"],
        Verb::Drop => ["drops", "dropped"],
        Verb::Enter => ["enters", "entered"],
        Verb::Fault => ["faults", "faulted"],
        Verb::Find => ["finds", "found"],
        Verb::Give => ["gives", "gave"],
        Verb::Go => ["goes", "went"],
        Verb::Jump => ["jumps", "jumped"],
        Verb::Make => ["makes", "made"],
        Verb::Mark => ["marks", "marked"],
        Verb::Move => ["moves", "moved"],
        Verb::Overwrite => ["overwrites", "overwrote"],
        Verb::Pack => ["packs", "packed"],
        Verb::Print => ["prints", "printed"],
        Verb::Push => ["pushes", "pushed"],
        Verb::Put => ["puts", "put"],
        Verb::Raise => ["raises", "raised"],
        Verb::Read => ["reads", "read"],
        Verb::Replace => ["replaces", "replaced"],
        Verb::Return => ["returns", "returned"],
        Verb::Set => ["sets", "set"],
        Verb::Skip => ["skips", "skipped"],
        Verb::Step => ["steps", "stepped"],
        Verb::Stop => ["stops", "stopped"],
        Verb::Store => ["stores", "stored"],
        Verb::Take => ["takes", "took"],
        Verb::Turn => ["turns", "turned"],
        Verb::Wait => ["waits", "waited"],
        Verb::Wrap => ["wraps", "wrapped"],
    };
    match tense {
        Tense::Present => present,
        Tense::Past => past,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_effect_is_told_in_both_tenses() {
        let effect = Effect::GoOn { because: "the condition is 1".to_owned() };
        assert_eq!(sentence(&effect, Tense::Present), "goes on without a jump, because the condition is 1");
        assert_eq!(sentence(&effect, Tense::Past), "went on without a jump, because the condition is 1");
    }
}
