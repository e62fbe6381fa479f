//! What listings have in common: words, labels and comments. Each machine gives the words their meaning.

use std::collections::{BTreeMap, HashMap};

use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{char, none_of, satisfy};
use nom::combinator::{not, opt, recognize};
use nom::multi::many1_count;
use nom::{IResult, Parser};

use super::program::{HEADER, LISTING_FORMAT, Line};
use crate::source::lexer::{Kind, Lexicon, escaped_text, is_blank};
use crate::source::{Diagnostic, Span, text};

#[derive(Clone, Copy, Debug)]
pub struct Word<'a> {
    pub text: &'a str,
    pub span: Span,
}

#[derive(Debug)]
pub enum Item<'a> {
    Label(Word<'a>),
    /// The words of one instruction, and the comments on its line.
    Statement(Statement<'a>),
}

#[derive(Debug, Default)]
pub struct Statement<'a> {
    pub words: Vec<Word<'a>>,
    pub comments: Vec<&'a str>,
    /// A `;` closes it.
    pub terminated: bool,
}

/// What parts one instruction from the next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Separator {
    LineOrSemicolon,
    Semicolon,
}

/// Splits a listing into labels and statements. Only an unclosed comment is an error; it ends the items.
pub fn items<'a>(
    text: &'a str,
    lexicon: &Lexicon,
    separator: Separator,
) -> impl Iterator<Item = Result<Item<'a>, Diagnostic>> {
    let mut input = text;
    let mut statement = Statement::default();
    let mut is_first = true;
    std::iter::from_fn(move || {
        loop {
            input = input.trim_start_matches(|next| next != '\n' && (is_blank(next) || next == ','));
            let start = input;
            let span_to = |rest: &str| Span::new(text.len() - start.len(), text.len() - rest.len());
            if let Ok((rest, kind)) = lexicon.comment(input) {
                input = rest;
                if kind == Kind::UnclosedComment {
                    return Some(Err(Diagnostic::new(span_to(rest), "this comment is never closed")));
                }
                statement.comments.push(&start[..start.len() - rest.len()]);
            } else if let Ok((rest, written)) = word(input, lexicon) {
                let word = Word { text: written, span: span_to(rest) };
                input = rest;
                match rest.trim_start_matches([' ', '\t']).strip_prefix(':') {
                    Some(rest) => {
                        input = rest;
                        // A title of several words, such as `Generated code:`, reads as one label.
                        if std::mem::take(&mut is_first)
                            && separator == Separator::LineOrSemicolon
                            && is_title(&statement)
                        {
                            statement.words.clear();
                        }
                        return Some(Ok(Item::Label(word)));
                    }
                    None => statement.words.push(word),
                }
            } else {
                let next = input.chars().next();
                input = &input[next.map_or(0, char::len_utf8)..];
                if next == Some(':') {
                    statement.words.push(Word { text: ":", span: span_to(input) });
                } else if next != Some('\n') || separator == Separator::LineOrSemicolon {
                    let ended = Statement { terminated: next == Some(';'), ..std::mem::take(&mut statement) };
                    if !ended.words.is_empty() {
                        is_first = false;
                        return Some(Ok(Item::Statement(ended)));
                    }
                    next?;
                }
            }
        }
    })
}

fn is_title(start: &Statement<'_>) -> bool {
    start.words.iter().all(|word| word.text.starts_with(char::is_alphabetic))
}

fn word<'a>(input: &'a str, lexicon: &Lexicon) -> IResult<&'a str, &'a str> {
    let character = alt((recognize((char('\''), opt(char('\\')), none_of("\n"), char('\''))), tag("'\\'")));
    let ordinary = satisfy(|next| !is_blank(next) && !matches!(next, ':' | ';' | ','));
    let no_comment = not(|input| lexicon.comment(input).map(|(rest, _)| (rest, ())));
    alt((character, escaped_text('"'), recognize(many1_count((no_comment, ordinary))))).parse(input)
}

/// What the first line says, if `keller compile` wrote it.
pub struct Header<'a> {
    pub machine: &'a str,
    pub variant: &'a str,
}

pub fn header(text: &str) -> Result<Option<Header<'_>>, Diagnostic> {
    let first = text.lines().next().unwrap_or("");
    let Some((format, rest)) = first.strip_prefix(HEADER).and_then(|rest| rest.split_once(": ")) else {
        return Ok(None);
    };
    if format.parse().is_ok_and(|format: u32| format > LISTING_FORMAT) {
        let message = format!("this listing has format {format}, which needs a newer keller");
        return Err(Diagnostic::new(Span::new(0, first.len()), message));
    }
    Ok(rest.split_once(", ").map(|(machine, variant)| Header { machine, variant: variant.trim() }))
}

/// Whether `a` and `A` are two labels.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LabelCase {
    Significant,
    Ignored,
}

/// A listing's statements, with the addresses of its labels.
pub struct Listing<'a> {
    pub statements: Vec<Statement<'a>>,
    pub labels: BTreeMap<usize, Vec<String>>,
    addresses: HashMap<String, usize>,
    case: LabelCase,
}

impl<'a> Listing<'a> {
    pub fn new(items: impl Iterator<Item = Result<Item<'a>, Diagnostic>>, case: LabelCase) -> Result<Self, Diagnostic> {
        let mut listing = Self { statements: Vec::new(), labels: BTreeMap::new(), addresses: HashMap::new(), case };
        for item in items {
            match item? {
                Item::Statement(statement) => listing.statements.push(statement),
                // A number before a colon is an address written for the reader.
                Item::Label(label) if label.text.parse() == Ok(listing.statements.len()) => {}
                Item::Label(label) => listing.define(label)?,
            }
        }
        if listing.statements.is_empty() {
            return Err(Diagnostic::new(Span::default(), "the listing has no instructions"));
        }
        Ok(listing)
    }

    fn define(&mut self, label: Word<'_>) -> Result<(), Diagnostic> {
        let address = self.statements.len();
        if self.addresses.insert(self.key(label.text), address).is_some() {
            return Err(Diagnostic::new(
                label.span,
                format!("the label {} is defined twice", text::quoted(label.text)),
            ));
        }
        self.labels.entry(address).or_default().push(label.text.to_owned());
        Ok(())
    }

    fn key(&self, label: &str) -> String {
        if self.case == LabelCase::Ignored { label.to_lowercase() } else { label.to_owned() }
    }

    pub fn has_label(&self, name: &str) -> bool {
        self.addresses.contains_key(&self.key(name))
    }

    /// The code address that a label or a number stands for.
    pub fn target(&self, word: Word<'_>) -> Result<usize, Diagnostic> {
        let end = self.statements.len();
        if let Some(&address) = self.addresses.get(&self.key(word.text)) {
            Ok(address)
        } else if word.text.starts_with(|first: char| first.is_ascii_digit() || first == '-') {
            word.number("a code address", 0..=end as i64).map(|address| address as usize)
        } else {
            let suggestion = text::suggestion(word.text, self.labels.values().flatten());
            Err(Diagnostic::new(word.span, format!("there is no label {}", text::quoted(word.text))).note(suggestion))
        }
    }
}

impl Word<'_> {
    pub fn number(self, what: &str, allowed: std::ops::RangeInclusive<i64>) -> Result<i64, Diagnostic> {
        let written = self.text.replace(['−', '–'], "-");
        let digits = written.trim_start_matches(['-', '+']);
        let found = text::quoted(self.text);
        let message = match written.parse() {
            Ok(number) if allowed.contains(&number) => return Ok(number),
            _ if self.text.starts_with(|first: char| first.is_alphabetic() || first == '(') => {
                let advice = "where a scheme has a letter or a formula, a listing needs its value";
                return Err(
                    Diagnostic::new(self.span, format!("expected {what}, found {found}")).note(advice.to_owned())
                );
            }
            _ if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                format!("expected {what}, found {found}")
            }
            _ => format!("{found} is out of range for {what}: it must lie in {}..{}", allowed.start(), allowed.end()),
        };
        Err(Diagnostic::new(self.span, message))
    }
}

/// The operands of one instruction, taken from the left.
pub struct Operands<'a> {
    pub opcode: Word<'a>,
    pub rest: &'a [Word<'a>],
    /// How the instruction is written, for messages.
    pub syntax: &'static str,
}

impl<'a> Operands<'a> {
    pub fn next(&mut self) -> Result<Word<'a>, Diagnostic> {
        let missing =
            || Diagnostic::new(self.opcode.span, format!("an operand is missing: it is written `{}`", self.syntax));
        let (first, rest) = self.rest.split_first().ok_or_else(missing)?;
        self.rest = rest;
        Ok(*first)
    }

    /// A number of cells, or a distance.
    pub fn count(&mut self) -> Result<i64, Diagnostic> {
        self.next()?.number("a count", 0..=i32::MAX.into())
    }

    pub fn integer(&mut self) -> Result<i64, Diagnostic> {
        self.next()?.number("an integer", i64::MIN..=i64::MAX)
    }

    pub fn finish(self) -> Result<(), Diagnostic> {
        let Some(extra) = self.rest.first() else { return Ok(()) };
        let message = format!("{} is one operand too many: it is written `{}`", text::quoted(extra.text), self.syntax);
        Err(Diagnostic::new(extra.span, message))
    }
}

pub fn unknown_instruction<'a>(word: Word<'_>, known: impl Iterator<Item = &'a str>) -> Diagnostic {
    Diagnostic::new(word.span, format!("there is no instruction {}", text::quoted(word.text)))
        .note(text::suggestion(word.text, known))
}

/// From the first word to the last.
pub fn span_of(words: &[Word<'_>]) -> Span {
    words.first().zip(words.last()).map_or(Span::default(), |(first, last)| first.span.to(last.span))
}

/// The debug information of an instruction that nothing but its own text describes.
pub fn bare_line(words: &[Word<'_>], text: String, target: Option<usize>) -> Line {
    Line { text, target, span: span_of(words), starts: true, ..Line::default() }
}
