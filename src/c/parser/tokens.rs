//! C's words and symbols.

use crate::source::lexer::{Brackets, Lexicon, Literals};

#[rustfmt::skip]
pub static LEXICON: Lexicon = Lexicon {
    line_comments: &["//"],
    block_comments: &[Brackets { open: "/*", close: "*/" }],
    keywords: &[
        "auto", "break", "case", "char", "const", "continue", "default", "do", "double", "else", "enum", "extern",
        "float", "for", "goto", "if", "inline", "int", "long", "register", "restrict", "return", "short", "signed",
        "sizeof", "static", "struct", "switch", "typedef", "union", "unsigned", "void", "volatile", "while",
    ],
    symbols: &[
        "<<=", ">>=", "...", "->", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||",
        "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=",
        "+", "-", "*", "/", "%", "&", "|", "^", "~", "!", "=", "<", ">", "?", ":", ";", ",", ".",
        "(", ")", "[", "]", "{", "}", "#",
    ],
    ignore_case: false,
    literals: Literals::C,
    nests_comments: false,
};

/// Words that say nothing about what a program computes.
pub const QUALIFIERS: [&str; 7] = ["const", "volatile", "restrict", "inline", "register", "auto", "signed"];

/// What to call the types that this keyword or library name stands for, if they are left out.
pub fn unsupported_type(word: &str) -> Option<String> {
    let is_sized = word.strip_suffix("_t").is_some_and(|stem| stem.trim_start_matches('u').starts_with("int"));
    Some(match word {
        "float" | "double" => "floating-point numbers".to_owned(),
        "union" => "unions".to_owned(),
        "long" | "short" | "unsigned" => format!("`{word}` integers"),
        "bool" | "_Bool" | "size_t" | "ssize_t" | "ptrdiff_t" | "FILE" | "va_list" => format!("types such as `{word}`"),
        _ if is_sized => format!("types such as `{word}`"),
        _ => return None,
    })
}
