//! Small helpers for text that people will read.

use std::borrow::Cow;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// What stands in for `character` if a terminal would obey it instead of showing it.
pub fn visible(character: char) -> char {
    match character {
        '\0'..='\x1f' => char::from_u32(0x2400 + character as u32).unwrap_or('\u{fffd}'),
        '\x7f' => '␡',
        '\u{80}'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => '\u{fffd}',
        _ => character,
    }
}

/// One line of text with every control character made visible.
pub fn printable(text: &str) -> Cow<'_, str> {
    if text.chars().all(|character| visible(character) == character) {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.chars().map(visible).collect())
    }
}

/// Like [`printable`], but line breaks stay.
pub fn printable_lines(text: &str) -> String {
    text.chars().map(|character| if character == '\n' { character } else { visible(character) }).collect()
}

pub fn width(text: &str) -> usize {
    UnicodeWidthStr::width(text)
}

pub fn char_width(character: char) -> usize {
    UnicodeWidthChar::width(visible(character)).unwrap_or(1)
}

/// `text` cut to `columns`, with an ellipsis if something was lost.
pub fn clip(text: &str, columns: usize) -> String {
    let mut used = 0;
    let mut kept = 0;
    for (at, character) in text.char_indices() {
        if used < columns {
            kept = at;
        }
        used += char_width(character);
        if used > columns {
            return if columns == 0 { String::new() } else { format!("{}…", &text[..kept]) };
        }
    }
    text.to_owned()
}

/// `text` followed by enough spaces to fill `columns`.
pub fn pad(text: &str, columns: usize) -> String {
    format!("{text}{}", " ".repeat(columns.saturating_sub(width(text))))
}

/// `text` broken into lines of at most `columns`, at spaces where there are any.
pub fn wrap(text: &str, columns: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let mut line = String::new();
    let mut used = 0;
    for word in text.split_inclusive(' ') {
        let needed = width(word.trim_end());
        let mut breaks_here = used > 0 && used + needed > columns && needed <= columns;
        for character in word.chars() {
            if std::mem::take(&mut breaks_here) || (character != ' ' && used + char_width(character) > columns.max(2)) {
                lines.push(std::mem::take(&mut line).trim_end().to_owned());
                used = 0;
            }
            line.push(character);
            used += char_width(character);
        }
    }
    lines.push(line.trim_end().to_owned());
    lines
}

/// The last part of a path, whichever system wrote it.
pub fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// The columns that `number` takes.
pub fn digits(number: usize) -> usize {
    number.checked_ilog10().unwrap_or(0) as usize + 1
}

/// `1 cell`, `2 cells`.
pub fn count(number: impl TryInto<i64>, noun: &str) -> String {
    match number.try_into().unwrap_or(i64::MAX) {
        1 => format!("1 {noun}"),
        number => format!("{number} {noun}s"),
    }
}

/// `a`, `a and b`, `a, b and c`.
pub fn listed<T: AsRef<str>>(items: &[T], conjunction: &str) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} {conjunction} {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// A question that offers the candidate closest to a mistyped `word`, if one is close.
pub fn suggestion<T: AsRef<str>>(word: &str, candidates: impl IntoIterator<Item = T>) -> Option<String> {
    let word = word.to_lowercase();
    let allowed = ((word.chars().count() + 1) / 3).min(3);
    let distance = |candidate: &str| strsim::osa_distance(&word, &candidate.to_lowercase());
    let mut best: Option<(usize, T)> = None;
    for candidate in candidates {
        if word.len() < 100 && candidate.as_ref().len().abs_diff(word.len()) <= allowed {
            let distance = distance(candidate.as_ref());
            let is_better = |(least, other): &(usize, T)| (distance, candidate.as_ref()) < (*least, other.as_ref());
            if distance <= allowed && best.as_ref().is_none_or(is_better) {
                best = Some((distance, candidate));
            }
        }
    }
    best.map(|(_, candidate)| format!("did you mean `{}`?", candidate.as_ref()))
}

/// The end of an error's message: nothing, or a question that offers a close word.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Suggestion(Option<String>);

impl Suggestion {
    pub fn new<T: AsRef<str>>(word: &str, candidates: impl IntoIterator<Item = T>) -> Self {
        Self(suggestion(word, candidates))
    }

    /// With this advice where no word is close.
    pub fn or(self, advice: &str) -> Self {
        Self(self.0.or(Some(advice.to_owned())))
    }
}

impl std::fmt::Display for Suggestion {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.iter().try_for_each(|question| write!(formatter, "; {question}"))
    }
}

/// `message`, followed by a suggestion if there is one.
pub fn with_suggestion<T: AsRef<str>>(message: String, word: &str, candidates: impl IntoIterator<Item = T>) -> String {
    format!("{message}{}", Suggestion::new(word, candidates))
}

/// A word from the user's text, short and safe enough to stand in a message.
pub fn quoted(word: &str) -> String {
    format!("`{}`", printable(&clip(word, 40)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clipping_counts_columns() {
        assert_eq!(clip("abcd", 4), "abcd");
        assert_eq!(clip("abcde", 4), "abc…");
        assert_eq!(clip("日本語", 4), "日…");
        assert_eq!(clip("a", 0), "");
    }

    #[test]
    fn wrapping_breaks_at_spaces_and_inside_long_words() {
        assert_eq!(wrap("one two three", 7), ["one two", "three"]);
        assert_eq!(wrap("a bcdefgh", 4), ["a bc", "defg", "h"]);
    }

    #[test]
    fn control_characters_become_pictures() {
        assert_eq!(printable("a\x1b[0m\u{9b}"), "a␛[0m\u{fffd}");
    }

    #[test]
    fn only_near_words_are_suggested() {
        assert_eq!(suggestion("brake", ["step", "break"]).as_deref(), Some("did you mean `break`?"));
        assert_eq!(suggestion("x", ["y"]), None);
    }
}
