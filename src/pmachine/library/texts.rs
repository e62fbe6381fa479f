//! The operations on strings. Positions count from 1, and those out of range are taken as Free Pascal takes them.

use std::ops::Range;

pub fn compare(one: &[char], other: &[char]) -> i64 {
    match one.iter().zip(other).find(|(x, y)| x != y) {
        Some((&x, &y)) => x as i64 - y as i64,
        None => one.len() as i64 - other.len() as i64,
    }
}

pub fn position(part: &[char], whole: &[char], from: i64) -> i64 {
    if part.is_empty() || from < 1 {
        return 0;
    }
    let found = whole.windows(part.len()).skip(from as usize - 1).position(|window| window == part);
    found.map_or(0, |offset| from + offset as i64)
}

pub fn copy(text: &[char], first: i64, count: i64) -> Vec<char> {
    text[stretch(text, first, count)].to_vec()
}

pub fn last(text: &[char], count: i64) -> Vec<char> {
    text[text.len() - count.clamp(0, text.len() as i64) as usize..].to_vec()
}

pub fn delete(text: &[char], first: i64, count: i64) -> Vec<char> {
    let mut rest = text.to_vec();
    if first >= 1 {
        rest.drain(stretch(text, first, count));
    }
    rest
}

pub fn insert(part: &[char], whole: &[char], position: i64) -> Vec<char> {
    let (before, behind) = whole.split_at(stretch(whole, position, 0).start);
    [before, part, behind].concat()
}

/// How `stringreplace` searches.
#[derive(Clone, Copy)]
pub struct Search {
    pub finds_all: bool,
    pub ignores_case: bool,
}

/// It stops once the result is longer than `room`.
pub fn replace(text: &[char], old: &[char], new: &[char], search: Search, room: usize) -> Vec<char> {
    let is_alike = |(x, y): (&char, &char)| x == y || (search.ignores_case && x.eq_ignore_ascii_case(y));
    let mut result = Vec::new();
    let mut rest = text;
    while !old.is_empty() && rest.len() >= old.len() && result.len() <= room {
        if !rest.iter().zip(old).all(is_alike) {
            result.push(rest[0]);
            rest = &rest[1..];
            continue;
        }
        result.extend(new);
        rest = &rest[old.len()..];
        if !search.finds_all {
            break;
        }
    }
    result.extend(rest);
    result
}

pub fn trim_start(text: &[char]) -> &[char] {
    &text[text.iter().take_while(|&&character| character <= ' ').count()..]
}

pub fn trim_end(text: &[char]) -> &[char] {
    &text[..text.len() - text.iter().rev().take_while(|&&character| character <= ' ').count()]
}

/// For a negative `width`, the blanks follow the text.
pub fn justify(text: &[char], width: i64) -> Vec<char> {
    let blanks = vec![' '; (width.unsigned_abs() as usize).saturating_sub(text.len())];
    if width < 0 { [text, &blanks].concat() } else { [&blanks, text].concat() }
}

fn stretch(text: &[char], first: i64, count: i64) -> Range<usize> {
    let length = text.len() as i64;
    let start = first.clamp(1, length + 1) - 1;
    start as usize..(start + count.clamp(0, length - start)) as usize
}
