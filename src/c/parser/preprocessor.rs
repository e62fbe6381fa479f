//! Skips `#include <…>`, and replaces the names that `#define` gives to constants.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::tokens::LEXICON;
use crate::c::errors::{Checked, refuse, unsupported};
use crate::source::lexer::{self, Kind, Token};
use crate::source::{Span, text};

/// Macros that use each other can ask for more tokens than any file holds.
const MAX_EXPANDED: usize = 4_000_000;

#[derive(Default)]
struct Preprocessor<'a> {
    macros: HashMap<&'a str, Rc<[Token<'a>]>>,
    tokens: Vec<Token<'a>>,
    expanded: usize,
}

/// A macro whose replacement is being read.
struct Expansion<'a> {
    name: &'a str,
    replacement: Rc<[Token<'a>]>,
    next: usize,
}

/// The tokens that the parser sees. A macro's tokens take the span of the name that they replace.
pub fn tokens(text: &str) -> Checked<Vec<Token<'_>>> {
    let mut preprocessor = Preprocessor::default();
    for line in lines(text) {
        let line: Vec<Token<'_>> = line.into_iter().map(respelled).collect();
        match &line[..] {
            [hash, words @ ..] if hash.text == "#" => preprocessor.directive(words)?,
            _ => line.into_iter().try_for_each(|token| preprocessor.expand(token))?,
        }
    }
    lexer::close(&mut preprocessor.tokens, 0);
    Ok(preprocessor.tokens)
}

/// The tokens of each line, without comments. A `\` at its end joins a line to the next.
fn lines(text: &str) -> Vec<Vec<Token<'_>>> {
    let mut lines = Vec::new();
    let mut line: Vec<Token<'_>> = Vec::new();
    let mut end = 0;
    for token in lexer::scan(text, 0, &LEXICON) {
        let starts_line = text[end..token.span.start as usize].contains('\n');
        if starts_line && line.pop_if(|last| last.text == "\\").is_none() {
            lines.push(std::mem::take(&mut line));
        }
        end = token.span.end as usize;
        if token.kind != Kind::Comment {
            line.push(token);
        }
    }
    lines.push(line);
    lines
}

/// The scanner reads a slide's `≠` as Pascal spells it.
fn respelled(token: Token<'_>) -> Token<'_> {
    if token.text == "<>" { Token { text: "!=", ..token } } else { token }
}

impl<'a> Preprocessor<'a> {
    fn directive(&mut self, words: &[Token<'a>]) -> Checked {
        if let Some(&unclosed) = words.last().filter(|last| last.kind == Kind::UnclosedComment) {
            lexer::significant(unclosed)?;
        }
        let Some((directive, operands)) = words.split_first() else { return Ok(()) };
        match directive.text {
            "include" if operands.first().is_some_and(|first| first.text == "<") => Ok(()),
            "include" => refuse(directive.span, unsupported("includes other than `#include <…>`")),
            "pragma" => Ok(()),
            "define" => self.define(macro_name(directive.span, operands)?, &operands[1..]),
            "undef" => {
                self.macros.remove(macro_name(directive.span, operands)?.text);
                Ok(())
            }
            other => {
                let directive_name = text::quoted(&format!("#{other}"));
                refuse(directive.span, unsupported(&format!("directives such as {directive_name}")))
            }
        }
    }

    fn define(&mut self, name: Token<'a>, replacement: &[Token<'a>]) -> Checked {
        if replacement.first().is_some_and(|first| first.text == "(" && first.span.start == name.span.end) {
            return refuse(name.span, unsupported("macros with parameters"));
        }
        for &token in replacement {
            lexer::significant(token)?;
        }
        self.macros.insert(name.text, replacement.into());
        Ok(())
    }

    /// Inside its own replacement, a macro's name is an ordinary one.
    fn expand(&mut self, written: Token<'a>) -> Checked {
        let mut open: Vec<Expansion<'a>> = Vec::new();
        let mut open_names = HashSet::new();
        let mut next = lexer::significant(written)?;
        while let Some(token) = next.take() {
            match self.macros.get(token.text) {
                Some(replacement) if open_names.insert(token.text) => {
                    open.push(Expansion { name: token.text, replacement: Rc::clone(replacement), next: 0 });
                }
                _ => self.tokens.push(Token { span: written.span, ..token }),
            }
            while let Some(innermost) = open.last_mut().filter(|_| next.is_none()) {
                next = innermost.replacement.get(innermost.next).copied();
                innermost.next += 1;
                self.expanded += 1;
                if next.is_none() {
                    open_names.remove(innermost.name);
                    open.pop();
                }
            }
            if self.expanded > MAX_EXPANDED {
                return refuse(written.span, "the macros grow too large: the limit is 4,000,000 tokens");
            }
        }
        Ok(())
    }
}

fn macro_name<'a>(directive: Span, operands: &[Token<'a>]) -> Checked<Token<'a>> {
    match operands.first() {
        Some(&name) if matches!(name.kind, Kind::Name | Kind::Keyword) => Ok(name),
        other => refuse(other.map_or(directive, |other| other.span), "expected the name of a macro"),
    }
}
