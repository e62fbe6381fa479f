//! The courses' dialects. Each is a way of writing a listing plus a few settings of the one machine.

use super::cell::Kind;
use super::instruction::{Form, Op};
use crate::machine::listing::{self, Item, Separator, Statement};
use crate::source::lexer::{Brackets, Lexicon, Literals};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Book,
    Namur,
    Antwerp,
    Madrid,
    Haifa,
}

/// How a dialect's machine differs from the book's.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    pub dialect: Dialect,
    /// Integers have 32 bits and wrap around.
    pub wraps: bool,
    /// `div` and `mod` round down, and an integer serves as an address. Undefined cells may be loaded, `mst` and `ssp`
    /// keep old values, and cells above SP may be used.
    pub untyped: bool,
    /// Numbers, booleans and addresses stand in for each other, and `chk` does nothing.
    pub coerces: bool,
}

/// The dialect that a text suggests.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guess {
    /// The text has an instruction that only this dialect has.
    BySign(Dialect),
    ByStyle(Dialect),
}

const fn lexicon(line_comments: &'static [&'static str], block_comments: &'static [Brackets]) -> Lexicon {
    Lexicon {
        line_comments,
        block_comments,
        keywords: &[],
        symbols: &[],
        ignore_case: true,
        literals: Literals::Integers,
        nests_comments: false,
    }
}

const BRACES: Brackets = Brackets { open: "{", close: "}" };
const SLASH_STAR: Brackets = Brackets { open: "/*", close: "*/" };
pub(super) static BOOK: Lexicon = lexicon(&["//"], &[SLASH_STAR]);
pub(super) static SEMICOLON_COMMENTS: Lexicon = lexicon(&[";", "//"], &[]);
static MADRID: Lexicon = lexicon(&["\\\\", "//"], &[BRACES]);
/// For a look at a file whose dialect is not known yet.
pub const ANY_COMMENTS: Lexicon = lexicon(&["//", "\\\\", ";"], &[BRACES, SLASH_STAR]);
static ANY_COMMENTS_BUT_SEMICOLON: Lexicon = lexicon(&["//", "\\\\"], &[BRACES, SLASH_STAR]);

impl Dialect {
    pub const ALL: [Dialect; 5] = [Self::Book, Self::Namur, Self::Antwerp, Self::Madrid, Self::Haifa];

    pub fn name(self) -> &'static str {
        match self {
            Self::Book => "book",
            Self::Namur => "namur",
            Self::Antwerp => "antwerp",
            Self::Madrid => "madrid",
            Self::Haifa => "haifa",
        }
    }

    pub fn rules(self) -> Rules {
        let wraps = matches!(self, Self::Namur | Self::Antwerp);
        let untyped = matches!(self, Self::Madrid | Self::Haifa);
        Rules { dialect: self, wraps, untyped, coerces: self == Self::Haifa }
    }

    pub fn lexicon(self) -> &'static Lexicon {
        match self {
            Self::Book | Self::Haifa => &BOOK,
            Self::Namur | Self::Antwerp => &SEMICOLON_COMMENTS,
            Self::Madrid => &MADRID,
        }
    }

    pub fn has_semicolon_comments(self) -> bool {
        matches!(self, Self::Namur | Self::Antwerp)
    }

    pub fn separator(self) -> Separator {
        if self == Self::Madrid { Separator::Semicolon } else { Separator::LineOrSemicolon }
    }

    pub fn detect(text: &str) -> Guess {
        let mut namur = false;
        let mut hlt = false;
        let mut typed = false;
        // What stands behind a `;` may be a comment, so it cannot vouch for the dialects that say so.
        for statement in statements(text, &ANY_COMMENTS, Separator::LineOrSemicolon) {
            let is = |word: &str| statement.words[0].text.eq_ignore_ascii_case(word);
            namur |= is("define") || is("prin") || is("read") || (is("lda") && statement.words.len() == 4);
            hlt |= is("hlt");
            typed |= is_typed(&statement);
        }
        if namur || hlt {
            return Guess::BySign(if namur { Self::Namur } else { Self::Antwerp });
        }
        let mut stp = false;
        let mut print = false;
        for statement in statements(text, &ANY_COMMENTS_BUT_SEMICOLON, Separator::LineOrSemicolon) {
            let op = Op::named(statement.words[0].text);
            stp |= op == Some(Op::Stp) && statement.words.len() == 1;
            print |= op == Some(Op::Print);
            typed |= is_typed(&statement);
        }
        let is_madrid = || {
            let is_single =
                |statement: &Statement<'_>| statement.words[1..].iter().all(|word| Op::named(word.text).is_none());
            let statements: Vec<_> = statements(text, &ANY_COMMENTS_BUT_SEMICOLON, Separator::Semicolon).collect();
            // One forgotten `;` should be reported as such, and not make the file another dialect's.
            let closed = statements.iter().filter(|statement| statement.terminated && is_single(statement)).count();
            closed * 4 > statements.len() * 3 && !print
        };
        Guess::ByStyle(match (typed, stp) {
            (true, true) => Self::Book,
            (true, false) => Self::Antwerp,
            (false, _) if is_madrid() => Self::Madrid,
            (false, _) => Self::Haifa,
        })
    }
}

fn statements<'a>(text: &'a str, lexicon: &'a Lexicon, separator: Separator) -> impl Iterator<Item = Statement<'a>> {
    listing::items(text, lexicon, separator).filter_map(|item| match item {
        Ok(Item::Statement(statement)) => Some(statement),
        _ => None,
    })
}

fn is_typed(statement: &Statement<'_>) -> bool {
    let has_letter = statement.words.get(1).is_some_and(|word| Kind::from_letter(word.text).is_some());
    match Op::read(statement.words[0].text).map(Op::form) {
        Some(Form::T | Form::TwoTs | Form::TInteger | Form::TDepthOffset) => has_letter,
        // In `ldc p`, the `p` is a label.
        Some(Form::TConstant) => has_letter && statement.words.len() > 2,
        _ => false,
    }
}
