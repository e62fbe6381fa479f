//! Standard Pascal and the lecture's notation, one function for each rule.

mod declarations;
mod expressions;
mod statements;
mod types;

use super::tree::{Name, Program};
use crate::source::Diagnostic;
use crate::source::lexer::{self, Brackets, Kind, Lexicon, Token};
use crate::source::syntax::{self, Parsed, Tokens, of_kind};

/// Standard Pascal's keywords, followed by the lecture's words, which are ordinary names to the scanner.
const WORDS: &[&str] = &[
    "and",
    "array",
    "begin",
    "case",
    "const",
    "div",
    "do",
    "downto",
    "else",
    "end",
    "file",
    "for",
    "function",
    "goto",
    "if",
    "in",
    "label",
    "mod",
    "nil",
    "not",
    "of",
    "or",
    "packed",
    "procedure",
    "program",
    "record",
    "repeat",
    "set",
    "then",
    "to",
    "type",
    "until",
    "var",
    "while",
    "with",
    "proc",
    "func",
    "value",
    "fi",
    "od",
];
const LECTURE_WORDS: usize = 5;

/// For syntax colours.
pub static LEXICON: Lexicon = Lexicon {
    line_comments: &["//"],
    block_comments: &[Brackets { open: "{", close: "}" }, Brackets { open: "(*", close: "*)" }],
    keywords: WORDS,
    symbols: &[
        ":=", "<=", ">=", "<>", "..", "+", "-", "*", "/", "=", "<", ">", "(", ")", "[", "]", ".", ",", ":", ";", "^",
        "@",
    ],
    ignore_case: true,
    pascal_literals: true,
};
pub static STANDARD_LEXICON: Lexicon = Lexicon { keywords: WORDS.split_at(WORDS.len() - LECTURE_WORDS).0, ..LEXICON };

/// Which statements are closed by `fi` and `od`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Closers {
    None,
    IfAndWhile,
    AlsoFor,
}

pub fn parse(text: &str) -> Result<Program, Diagnostic> {
    let tokens = tokens(text)?;
    if tokens.len() == 1 {
        return Err(Diagnostic::new(tokens[0].span, "the program is empty"));
    }
    let attempt = |tokens: &[Token<'_>], closers| {
        syntax::parse(tokens, "the end of the file", |input| declarations::program(input, closers))
    };
    let closer = |token: &Token<'_>| {
        ["fi", "od"].into_iter().find(|word| token.kind == Kind::Name && token.text.eq_ignore_ascii_case(word))
    };
    if !tokens.iter().any(|token| closer(token).is_some()) {
        return attempt(&tokens, Closers::None);
    }
    let reserved: Vec<Token<'_>> = tokens
        .iter()
        .map(|token| closer(token).map_or(*token, |text| Token { kind: Kind::Keyword, text, ..*token }))
        .collect();
    // The reading that gets furthest is the one that was meant.
    let further =
        |first: Diagnostic, second: Diagnostic| if second.span.start > first.span.start { second } else { first };
    attempt(&reserved, Closers::IfAndWhile)
        .or_else(|first| attempt(&reserved, Closers::AlsoFor).map_err(|second| further(first, second)))
        .or_else(|first| attempt(&tokens, Closers::None).map_err(|second| further(first, second)))
}

/// Whatever follows `end.` is no part of the program.
fn tokens(text: &str) -> Result<Vec<Token<'_>>, Diagnostic> {
    let mut tokens: Vec<Token<'_>> = Vec::new();
    for token in lexer::scan(text, 0, &STANDARD_LEXICON) {
        if token.kind == Kind::Symbol
            && token.text == "."
            && tokens.last().is_some_and(|last| last.kind == Kind::Keyword && last.text == "end")
        {
            break;
        }
        let hint = || (token.text == "\"").then(|| "Pascal's strings stand in single quotes".to_owned());
        tokens.extend(lexer::significant(token).map_err(|error| error.note(hint()))?);
    }
    lexer::close(&mut tokens, 0);
    Ok(tokens)
}

fn name(input: Tokens<'_>) -> Parsed<'_, Name> {
    of_kind(Kind::Name, "a name")(input).map(|(rest, token)| (rest, Name { text: token.text.into(), span: token.span }))
}

fn unsupported<'a, T>(input: Tokens<'a>, feature: &str) -> Parsed<'a, T> {
    input.reject(super::unsupported(feature))
}
