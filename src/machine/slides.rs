//! Why code that was pasted from slides does not load: it stands in columns, or is only a sketch.

use super::listing::{Word, span_of};
use crate::source::{Diagnostic, text};

/// What stands on a slide in the place of instructions.
#[derive(Clone, Copy)]
enum Placeholder {
    /// `...`, or a description such as `«code for p»`.
    Omission,
    /// `codeV e ρ sd`, or `getvar x ρ sd`.
    Scheme,
}

/// A better message for a statement that did not load, if it looks like a slide's.
pub fn diagnosis(words: &[Word<'_>], is_opcode: impl Fn(&str) -> bool) -> Option<Diagnostic> {
    in_columns(words, is_opcode).or_else(|| sketch(words))
}

/// Whether a statement starts with what a slide prints in the place of instructions.
pub fn is_sketch(words: &[Word<'_>]) -> bool {
    words.first().is_some_and(|word| placeholder(word.text).is_some())
}

fn in_columns(words: &[Word<'_>], is_opcode: impl Fn(&str) -> bool) -> Option<Diagnostic> {
    let second = words.iter().filter(|word| is_opcode(word.text)).nth(1)?;
    let message = format!(
        "{} starts a second instruction on this line: the listing seems to be pasted in columns",
        text::quoted(second.text)
    );
    let advice = "put each column below the one to its left, so that a line holds one instruction; \
        or, if these run one after the other, part them with `;`";
    Some(Diagnostic::new(second.span, message).note(advice.to_owned()))
}

fn sketch(words: &[Word<'_>]) -> Option<Diagnostic> {
    let written = words.iter().map(|word| word.text).take(20).collect::<Vec<_>>().join(" ");
    let lack = match placeholder(words.first()?.text)? {
        Placeholder::Omission => format!("{} stands for code that is left out", text::quoted(&written)),
        Placeholder::Scheme => format!("{} is a translation scheme, and no instruction", text::quoted(words[0].text)),
    };
    let diagnostic = Diagnostic::new(span_of(words), format!("the listing is only a sketch: {lack}"));
    Some(diagnostic.note("write the instructions that it stands for in its place".to_owned()))
}

fn placeholder(word: &str) -> Option<Placeholder> {
    let is_subscript = |rest: &str| rest.trim_start_matches('_').chars().count() <= 1;
    if word.chars().all(|next| ".…⋮⋯".contains(next)) || word.starts_with(['«', '⟨', '‹']) {
        Some(Placeholder::Omission)
    } else if word == "getvar" || word.strip_prefix("code").is_some_and(is_subscript) {
        Some(Placeholder::Scheme)
    } else {
        None
    }
}
