//! Looks at the tokens before and after parsing, where PuF's spellings get in each other's way.

use std::collections::HashSet;

use super::predefined;
use crate::source::lexer::{Kind as TokenKind, Token};
use crate::source::{Diagnostic, Sources, Span, text};

/// What stands between a binding's names and its value.
pub const BINDERS: &[&str] = &["=", "=="];
/// Keywords of one spelling that a program in another may define as names.
const SOFT_KEYWORDS: &[&str] = &["and", "fun", "match", "with", "neg", "not", "mod"];

/// The tokens as the grammar takes them.
pub fn prepare<'a>(tokens: &[Token<'a>]) -> Result<Vec<Token<'a>>, Diagnostic> {
    reject_misplaced_dots(tokens)?;
    let tokens = soften_keywords(tokens);
    Ok(if tokens.iter().any(|token| token.text == ".") { split_lambdas(&tokens) } else { tokens })
}

/// Whether a file that starts with a name is meant as definitions, unlike `head [1]` or `a * a`.
pub fn has_definitions(tokens: &[Token<'_>]) -> bool {
    let names = &tokens[..leading_names(tokens)];
    let has_own_name = names.iter().any(|name| !predefined::NAMES.contains(&name.text));
    (has_own_name && BINDERS.contains(&tokens[names.len()].text)) || tokens.iter().any(|token| token.text == "main")
}

fn leading_names(tokens: &[Token<'_>]) -> usize {
    tokens.iter().take_while(|token| token.kind == TokenKind::Name).count()
}

fn reject_misplaced_dots(tokens: &[Token<'_>]) -> Result<(), Diagnostic> {
    for (at, token) in tokens.iter().enumerate() {
        let message = match token.text {
            "..." | "…" => "the program is only a sketch: these dots stand for a part that is left out",
            "." if at > 0 && tokens[at - 1].kind == TokenKind::Integer => "a number has no `.`: PuF has only integers",
            _ => continue,
        };
        return Err(Diagnostic::new(token.span, message));
    }
    Ok(())
}

/// `λ` is a letter, and so part of a name, unless parameters and a `.` follow.
fn split_lambdas<'a>(tokens: &[Token<'a>]) -> Vec<Token<'a>> {
    let mut split = Vec::with_capacity(tokens.len());
    let is_parameter = |token: &Token<'_>| token.kind == TokenKind::Name || token.text == ",";
    for run in tokens.split_inclusive(|token| !is_parameter(token)) {
        let has_dot = run.last().is_some_and(|last| last.text == ".");
        let has_opener = split.last().is_some_and(|last: &Token<'_>| ["\\", "fn", "fun"].contains(&last.text));
        let lambda = run.iter().position(|token| token.text.starts_with('λ')).filter(|_| has_dot && !has_opener);
        let Some(at) = lambda else {
            split.extend_from_slice(run);
            continue;
        };
        let Token { text, span, .. } = run[at];
        let middle = span.start + 'λ'.len_utf8() as u32;
        let parameter = Token { text: &text['λ'.len_utf8()..], span: Span { start: middle, ..span }, ..run[at] };
        split.extend_from_slice(&run[..at]);
        split.push(Token { kind: TokenKind::Symbol, text: "\\", span: Span { end: middle, ..span } });
        split.extend(Some(parameter).filter(|parameter| !parameter.text.is_empty()));
        split.extend_from_slice(&run[at + 1..]);
    }
    split
}

/// Without its `;`, a definition swallows the next as `… f x = e`, which is a valid comparison.
pub fn missing_semicolon(tokens: &[Token<'_>], sources: &Sources) -> Option<String> {
    let binder = tokens.iter().map(|token| token.text).find(|text| BINDERS.contains(text))?;
    let ends_operand = |token: &Token<'_>| {
        matches!(token.kind, TokenKind::Name | TokenKind::Integer) || [")", "]"].contains(&token.text)
    };
    let swallows = |&at: &usize| {
        let names = tokens[at + 1..].iter().take(16).take_while(|token| token.kind == TokenKind::Name).count();
        names > 0
            && ends_operand(&tokens[at])
            && ["=", binder].contains(&tokens[at + 1 + names].text)
            && sources.line(tokens[at].span) != sources.line(tokens[at + 1].span)
    };
    let last = tokens[(0..tokens.len()).find(swallows)?];
    Some(format!("a `;` may be missing behind {} at {}", text::quoted(last.text), sources.place(last.span)))
}

fn soften_keywords<'a>(tokens: &[Token<'a>]) -> Vec<Token<'a>> {
    let is_defined = |at: usize| match at.checked_sub(1) {
        Some(before) => [";", "let", "letrec"].contains(&tokens[before].text),
        None => ["and", "with", "mod"].contains(&tokens[at].text),
    };
    let soft = (0..tokens.len())
        .filter(|&at| tokens[at].kind == TokenKind::Keyword && SOFT_KEYWORDS.contains(&tokens[at].text));
    let names: HashSet<&str> = soft.filter(|&at| is_defined(at)).map(|at| tokens[at].text).collect();
    let softened = |token: &Token<'a>| token.kind == TokenKind::Keyword && names.contains(token.text);
    tokens
        .iter()
        .map(|token| if softened(token) { Token { kind: TokenKind::Name, ..*token } } else { *token })
        .collect()
}
