//! One scanner for all languages, for debugger expressions and for syntax colours.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until, take_while};
use nom::character::complete::{anychar, char, digit1, hex_digit1, none_of, one_of, satisfy};
use nom::combinator::{not, opt, recognize, rest, value};
use nom::multi::{many0_count, many1_count};
use nom::sequence::preceded;
use nom::{IResult, Parser};

use super::{Diagnostic, Span, text};

/// What tells one notation's tokens from another's.
#[derive(Debug)]
pub struct Lexicon {
    pub line_comments: &'static [&'static str],
    pub block_comments: &'static [Brackets],
    pub keywords: &'static [&'static str],
    /// A symbol stands before any that it starts with.
    pub symbols: &'static [&'static str],
    pub ignore_case: bool,
    pub literals: Literals,
    pub nests_comments: bool,
}

/// The constants that a notation has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Literals {
    /// Only digits. Quotes have no use, so a name may hold a prime.
    Integers,
    /// Also reals, `$FF` and `'strings'`.
    Pascal,
    /// Also reals, `0xFF`, `'c'` and `"strings"`, with backslashes.
    C,
}

#[derive(Debug)]
pub struct Brackets {
    pub open: &'static str,
    pub close: &'static str,
}

/// What slides and word processors print for the symbols of the languages.
const TYPESET: &[(char, &str)] = &[
    ('⇒', "=>"),
    ('⟹', "=>"),
    ('→', "->"),
    ('⟶', "->"),
    ('≤', "<="),
    ('⩽', "<="),
    ('≥', ">="),
    ('⩾', ">="),
    ('≠', "<>"),
    ('≡', "=="),
    ('≔', ":="),
    ('×', "*"),
    ('∗', "*"),
    ('·', "*"),
    ('⋅', "*"),
    ('−', "-"),
    ('–', "-"),
    ('↑', "^"),
    ('‥', ".."),
];
pub const QUOTES: &str = "'‘’";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Keyword,
    Symbol,
    Integer,
    Real,
    Text,
    Comment,
    UnclosedComment,
    UnclosedText,
    Stray,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    /// As written, except that keywords and symbols have the lexicon's spelling.
    pub text: &'a str,
    pub span: Span,
}

/// The tokens that a parser sees, closed by an `End` token.
pub fn tokenize<'a>(text: &'a str, offset: usize, lexicon: &Lexicon) -> Result<Vec<Token<'a>>, Diagnostic> {
    let mut tokens = Vec::new();
    for token in scan(text, offset, lexicon) {
        tokens.extend(significant(token)?);
    }
    close(&mut tokens, offset);
    Ok(tokens)
}

/// Drops a comment and rejects what is no token.
pub fn significant(token: Token<'_>) -> Result<Option<Token<'_>>, Diagnostic> {
    let message = match token.kind {
        Kind::Comment => return Ok(None),
        Kind::UnclosedComment => "this comment is never closed".to_owned(),
        Kind::UnclosedText => "this string is not closed on its line".to_owned(),
        Kind::Stray => {
            let code = token.text.chars().next().map_or(0, u32::from);
            format!("the character {} (U+{code:04X}) has no meaning here", text::quoted(token.text))
        }
        _ => return Ok(Some(token)),
    };
    Err(Diagnostic::new(token.span, message))
}

/// Adds the `End` token right behind the last one, where something missing would go.
pub fn close(tokens: &mut Vec<Token<'_>>, offset: usize) {
    let end = tokens.last().map_or(offset, |last| last.span.end as usize);
    tokens.push(Token { kind: Kind::End, text: "", span: Span::new(end, end) });
}

/// Every token of `text`, comments and errors included.
pub fn scan<'a>(text: &'a str, offset: usize, lexicon: &Lexicon) -> impl Iterator<Item = Token<'a>> {
    let mut input = text;
    std::iter::from_fn(move || {
        input = input.trim_start_matches(is_blank);
        let (after, kind) = lexicon.kind(input).ok()?;
        let span = Span::new(offset + text.len() - input.len(), offset + text.len() - after.len());
        let written = &input[..input.len() - after.len()];
        input = after;
        Some(lexicon.token(kind, written, span))
    })
}

/// White space, with the invisible characters that pasted text brings along.
pub fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{ad}' | '\x1a')
}

impl Lexicon {
    /// A comment at the start of `input`.
    pub fn comment<'a>(&self, input: &'a str) -> IResult<&'a str, Kind> {
        if self.line_comments.iter().any(|start| input.starts_with(start)) {
            return value(Kind::Comment, take_till(|character| character == '\n')).parse(input);
        }
        let Some(Brackets { open, close }) = self.block_comments.iter().find(|pair| input.starts_with(pair.open))
        else {
            return nom::combinator::fail().parse(input);
        };
        if self.nests_comments {
            return Ok(
                nested_comment(input, open, close).map_or(("", Kind::UnclosedComment), |rest| (rest, Kind::Comment))
            );
        }
        let closed = (tag(*open), take_until(*close), tag(*close));
        alt((value(Kind::Comment, closed), value(Kind::UnclosedComment, rest))).parse(input)
    }

    fn kind<'a>(&self, input: &'a str) -> IResult<&'a str, Kind> {
        let has_primes = self.literals == Literals::Integers;
        let in_name = |next: char| next.is_alphanumeric() || next == '_' || (next == '\'' && has_primes);
        let name = (satisfy(|first| first.is_alphabetic() || first == '_'), take_while(in_name));
        let literal = |input| match self.literals {
            Literals::Integers => nom::combinator::fail().parse(input),
            Literals::Pascal => pascal_literal(input),
            Literals::C => c_literal(input),
        };
        let symbol = |input: &'a str| match self.symbols.iter().find_map(|symbol| input.strip_prefix(symbol)) {
            Some(after) => Ok((after, Kind::Symbol)),
            None => value(Kind::Stray, anychar).parse(input),
        };
        alt((value(Kind::Name, name), |input| self.comment(input), literal, value(Kind::Integer, digit1), symbol))
            .parse(input)
    }

    fn token<'a>(&self, kind: Kind, text: &'a str, span: Span) -> Token<'a> {
        let is_keyword = |word: &&&str| if self.ignore_case { word.eq_ignore_ascii_case(text) } else { **word == text };
        let respelled = match kind {
            Kind::Name => self.keywords.iter().find(is_keyword).map(|word| (Kind::Keyword, *word)),
            Kind::Stray => {
                TYPESET.iter().find(|(glyph, _)| text.starts_with(*glyph)).map(|pair| (Kind::Symbol, pair.1))
            }
            _ => None,
        };
        let (kind, text) = respelled.unwrap_or((kind, text));
        Token { kind, text, span }
    }
}

/// What follows the comment at the start of `input`.
fn nested_comment<'a>(input: &'a str, open: &str, close: &str) -> Option<&'a str> {
    let mut input = &input[open.len()..];
    let mut depth = 1;
    while depth > 0 {
        let (inside, after) = input.split_once(close)?;
        input = after;
        depth = depth + inside.matches(open).count() - 1;
    }
    Some(input)
}

fn pascal_literal(input: &str) -> IResult<&str, Kind> {
    let exponent = || (one_of("eE"), opt(one_of("+-")), digit1);
    let fraction = (char('.'), not(char('.')), digit1, opt(exponent()));
    let real = (digit1, alt((recognize(fraction), recognize(exponent()))));
    let plain = recognize((char('\''), many0_count(none_of("'\n")), char('\'')));
    let typeset = recognize((one_of("‘’"), many0_count(none_of("'‘’\n")), one_of(QUOTES)));
    let string = many1_count(alt((plain, typeset, recognize((char('#'), digit1)))));
    alt((
        value(Kind::Real, real),
        value(Kind::Integer, (char('$'), hex_digit1)),
        value(Kind::Text, string),
        value(Kind::UnclosedText, (one_of(QUOTES), take_till(|character| character == '\n'))),
    ))
    .parse(input)
}

/// A number takes the letters behind it along, for the parser to judge.
fn c_literal(input: &str) -> IResult<&str, Kind> {
    let letters = || take_while(|next: char| next.is_ascii_alphanumeric() || next == '_');
    let real = alt((recognize((digit1, one_of(".eE"))), recognize((char('.'), digit1))));
    alt((
        value(Kind::Real, (real, letters())),
        value(Kind::Integer, (digit1, letters())),
        value(Kind::Text, escaped_text('"')),
        value(Kind::Text, escaped_text('\'')),
        value(Kind::UnclosedText, (one_of("\"'"), take_till(|character| character == '\n'))),
    ))
    .parse(input)
}

/// Text between two of these quotes on one line, where a backslash keeps the next character from closing it.
pub fn escaped_text(quote: char) -> impl Fn(&str) -> IResult<&str, &str> {
    move |input| {
        let plain = satisfy(|next| next != quote && next != '\\' && next != '\n');
        let inside = alt((plain, preceded(char('\\'), none_of("\n"))));
        recognize((char(quote), many0_count(inside), char(quote))).parse(input)
    }
}

/// The characters of a `Text` token: `'it''s'#10` gives `it's` and a line break.
pub fn unquote(token: &str) -> Vec<char> {
    let mut characters = Vec::new();
    let mut input = token.chars().peekable();
    while let Some(open) = input.next() {
        if open == '#' {
            let digits: String = std::iter::from_fn(|| input.next_if(char::is_ascii_digit)).collect();
            characters.push(digits.parse().ok().and_then(char::from_u32).unwrap_or('\u{fffd}'));
            continue;
        }
        let closes = |next: char| if open == '\'' { next == open } else { QUOTES.contains(next) };
        characters.extend(input.by_ref().take_while(|&next| !closes(next)));
        if input.peek().is_some_and(|&next| QUOTES.contains(next)) {
            characters.push('\'');
        }
    }
    characters
}

#[cfg(test)]
mod tests {
    use super::*;

    const LEXICON: Lexicon = Lexicon {
        line_comments: &["//"],
        block_comments: &[Brackets { open: "{", close: "}" }],
        keywords: &["if"],
        symbols: &["..", "<="],
        ignore_case: true,
        literals: Literals::Pascal,
        nests_comments: false,
    };

    #[test]
    fn spellings_are_unified_and_ranges_are_no_reals() {
        let tokens = tokenize("IF {x} 1..2\u{a0}≤ 1.5e3 // y", 0, &LEXICON).unwrap();
        let texts: Vec<&str> = tokens.iter().map(|token| token.text).collect();
        assert_eq!(texts, ["if", "1", "..", "2", "<=", "1.5e3", ""]);
    }

    #[test]
    fn strings_lose_their_quotes() {
        assert_eq!(String::from_iter(unquote("'it''s'#10")), "it's\n");
        assert_eq!(String::from_iter(unquote("''''")), "'");
        assert_eq!(String::from_iter(unquote("‘a’")), "a");
    }
}
