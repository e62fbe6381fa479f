//! Standard Pascal and the lecture's notation, one function for each rule.

mod conditionals;
mod declarations;
mod expressions;
mod statements;
mod types;

use super::tree::{Name, Program};
use crate::source::Diagnostic;
use crate::source::lexer::{self, Brackets, Kind, Lexicon, Token};
use crate::source::syntax::{self, Parsed, Tokens, of_kind};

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
static LEXICON: Lexicon = Lexicon {
    line_comments: &["//"],
    block_comments: &[Brackets { open: "{", close: "}" }, Brackets { open: "(*", close: "*)" }],
    keywords: WORDS,
    symbols: &[
        ":=", "<=", ">=", "<>", "..", "+", "-", "*", "/", "=", "<", ">", "(", ")", "[", "]", ".", ",", ":", ";", "^",
        "@",
    ],
    ignore_case: true,
    pascal_literals: true,
    nests_comments: false,
};
pub static STANDARD_LEXICON: Lexicon = Lexicon { keywords: WORDS.split_at(WORDS.len() - LECTURE_WORDS).0, ..LEXICON };

static NESTING_LEXICON: Lexicon = Lexicon { nests_comments: true, ..LEXICON };

/// Which statements are closed by `fi` and `od`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Closers {
    None,
    IfAndWhile,
    AlsoFor,
}

pub struct Reading {
    pub program: Program,
    pub lexicon: &'static Lexicon,
}

/// Comments nest in Free Pascal, but not in standard Pascal.
pub fn parse(text: &str) -> Result<Reading, Diagnostic> {
    let read = |lexicon| Ok(Reading { program: parse_with(text, lexicon)?, lexicon });
    read(&LEXICON).or_else(|first| read(&NESTING_LEXICON).map_err(|second| further(first, second)))
}

/// The reading that gets furthest is the one that was meant.
fn further(first: Diagnostic, second: Diagnostic) -> Diagnostic {
    if second.span.start > first.span.start { second } else { first }
}

fn parse_with(text: &str, lexicon: &Lexicon) -> Result<Program, Diagnostic> {
    let tokens = tokens(text, &Lexicon { keywords: STANDARD_LEXICON.keywords, ..*lexicon })?;
    if tokens.len() == 1 {
        return Err(Diagnostic::new(tokens[0].span, "the program is empty"));
    }
    let stops_at_dot = text[tokens[tokens.len() - 1].span.end as usize..].trim_start().starts_with('.');
    let end = if stops_at_dot { "the `.` that ends the program" } else { "the end of the file" };
    let attempt =
        |tokens: &[Token<'_>], closers| syntax::parse(tokens, end, |input| declarations::program(input, closers));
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
    let is_declared = |around: &[Token<'_>]| {
        closer(&around[1]).is_some()
            && ([":", ",", "="].contains(&around[2].text)
                || ["procedure", "function", "program", "(", ",", ".."].contains(&around[0].text))
    };
    attempt(&reserved, Closers::IfAndWhile)
        .or_else(|first| attempt(&reserved, Closers::AlsoFor).map_err(|second| further(first, second)))
        .or_else(|first| match tokens.windows(3).any(is_declared) {
            true => attempt(&tokens, Closers::None).map_err(|second| further(first, second)),
            false => Err(first),
        })
}

/// Whatever follows `end.` is no part of the program.
fn tokens<'a>(text: &'a str, lexicon: &Lexicon) -> Result<Vec<Token<'a>>, Diagnostic> {
    let (mut tokens, mut conditionals) = (Vec::<Token<'_>>::new(), conditionals::Conditionals::new());
    for token in lexer::scan(text, 0, lexicon) {
        let previous = tokens.last().map_or("", |last| last.text);
        if !conditionals.admits(&token)? {
            continue;
        } else if (previous, token.text) == ("end", ".") {
            lexer::close(&mut tokens, 0);
            return Ok(tokens);
        } else if (previous, token.text) == ("=", "=") {
            return Err(Diagnostic::new(token.span, "Pascal compares with a single `=`"));
        }
        let hint = || match token.text {
            "\"" => Some("Pascal's strings stand in single quotes"),
            "!" => Some("Pascal writes `<>` and `not`"),
            "%" => Some("Pascal writes `mod`"),
            "&" | "|" => Some("Pascal writes `and` and `or`"),
            _ => None,
        };
        tokens.extend(lexer::significant(token).map_err(|error| error.note(hint().map(str::to_owned)))?);
    }
    lexer::close(&mut tokens, 0);
    conditionals.finish().map(|()| tokens)
}

fn name(input: Tokens<'_>) -> Parsed<'_, Name> {
    of_kind(Kind::Name, "a name")(input).map(|(rest, token)| (rest, Name { text: token.text.into(), span: token.span }))
}

fn unsupported<'a, T>(input: Tokens<'a>, feature: &str) -> Parsed<'a, T> {
    input.reject(super::unsupported(feature))
}
