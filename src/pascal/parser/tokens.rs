//! Pascal's words and symbols, and the tokens that belong to a program.

use super::conditionals::Conditionals;
use super::respelling::Respelling;
use crate::pascal::mode::Directives;
use crate::source::Diagnostic;
use crate::source::lexer::{self, Brackets, Lexicon, Literals, Token};

/// Standard Pascal's keywords, followed by the lecture's words, which are ordinary names to the scanner.
#[rustfmt::skip]
const WORDS: &[&str] = &[
    "and", "array", "begin", "case", "const", "div", "do", "downto", "else", "end", "file", "for", "function", "goto",
    "if", "in", "label", "mod", "nil", "not", "of", "or", "packed", "procedure", "program", "record", "repeat", "set",
    "then", "to", "type", "until", "var", "while", "with",
    "proc", "func", "value", "fi", "od",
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
    literals: Literals::Pascal,
    nests_comments: false,
};

/// Without the lecture's words.
pub static STANDARD_LEXICON: Lexicon = Lexicon { keywords: WORDS.split_at(WORDS.len() - LECTURE_WORDS).0, ..LEXICON };

/// Free Pascal's comments nest.
pub static NESTING_LEXICON: Lexicon = Lexicon { nests_comments: true, ..LEXICON };

/// The tokens that belong to a program, and what was noticed between them.
pub struct Scanned<'a> {
    pub tokens: Vec<Token<'a>>,
    pub directives: Directives,
    pub has_free_pascal_literal: bool,
}

/// Reads comments as `lexicon` does. Whatever follows `end.` is no part of the program.
pub fn scan<'a>(text: &'a str, lexicon: &Lexicon) -> Result<Scanned<'a>, Diagnostic> {
    let lexicon = Lexicon { keywords: STANDARD_LEXICON.keywords, ..*lexicon };
    let mut tokens: Vec<Token<'_>> = Vec::new();
    let mut conditionals = Conditionals::new();
    let mut respelling = Respelling::default();
    let mut has_final_point = false;
    for token in lexer::scan(text, 0, &lexicon) {
        if !conditionals.admits(&token)? {
            continue;
        }
        let previous = tokens.last().map_or("", |last| last.text);
        if previous == "end" && token.text == "." {
            has_final_point = true;
            break;
        }
        if previous == "=" && token.text == "=" {
            return Err(Diagnostic::new(token.span, "Pascal compares with a single `=`"));
        }
        if let Some(token) = lexer::significant(token).map_err(|error| error.note(hint(token.text)))? {
            respelling.push(&mut tokens, token, text);
        }
    }
    if !has_final_point {
        conditionals.finish()?;
    }
    lexer::close(&mut tokens, 0);
    Ok(Scanned { tokens, directives: conditionals.directives, has_free_pascal_literal: respelling.saw_bare_point })
}

/// For a character that other languages have.
fn hint(character: &str) -> Option<String> {
    let hint = match character {
        "\"" => "Pascal's strings stand in single quotes",
        "!" => "Pascal writes `<>` and `not`",
        "%" => "Pascal writes `mod`",
        "&" | "|" => "Pascal writes `and` and `or`",
        _ => return None,
    };
    Some(hint.to_owned())
}
