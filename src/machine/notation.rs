//! What a machine's language brings to the debugger: how expressions are written, and what its signs mean.

use crate::source::lexer::{Lexicon, Literals};

/// The expressions of `print`, `watch`, `display` and conditions.
#[derive(Debug)]
pub struct Notation {
    /// The first that can read an expression does.
    pub lexicons: &'static [Lexicon],
    pub pointers: Pointers,
    /// For the help: the ways to reach a part of a variable.
    pub selectors: &'static str,
    /// How the link of a list's last cell is shown.
    pub end_of_list: &'static str,
}

/// How a pointer is followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pointers {
    /// `p^` and `p^.next`.
    Caret,
    /// `*p` and `p->next`, with `&x` for an address and `!x` for `not x`.
    Star,
}

/// One line of the help on what the panes show.
#[derive(Debug)]
pub struct Sign {
    pub sign: &'static str,
    pub meaning: &'static str,
}

/// The operators that every notation has, with literals as in Pascal.
pub const OPERATORS: Lexicon = Lexicon {
    line_comments: &[],
    block_comments: &[],
    keywords: &["and", "or", "not", "div", "mod"],
    symbols: &[
        "==", "!=", "/=", "<>", "<=", ">=", "&&", "||", "->", "=", "<", ">", "+", "-", "*", "/", "%", "(", ")", "[",
        "]", ",", ".", "^", "@", "&", "!",
    ],
    ignore_case: true,
    literals: Literals::Pascal,
    nests_comments: false,
};
