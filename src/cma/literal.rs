//! C's strings and characters as they are written, in a source file and in a listing alike.

use std::iter::Peekable;
use std::str::Chars;

use crate::source::text;

/// Each escape letter with its byte.
const ESCAPES: [(char, u8); 8] =
    [('n', b'\n'), ('t', b'\t'), ('r', b'\r'), ('a', 7), ('b', 8), ('f', 12), ('v', 11), ('\\', b'\\')];

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LiteralError {
    #[error("there is no escape sequence `\\{}`", text::visible(*.0))]
    UnknownEscape(char),
    #[error("an escape sequence must give a number from 0 to 255")]
    NoByte,
    #[error("single quotes hold one character of one byte; a string stands in double quotes")]
    NoSingleCharacter,
}

/// The bytes between the quotes of `written`, in UTF-8.
pub fn bytes(written: &str) -> Result<Vec<u8>, LiteralError> {
    let mut inside = written.chars();
    inside.next();
    inside.next_back();
    let mut input = inside.peekable();
    let mut bytes = Vec::new();
    while let Some(next) = input.next() {
        match next {
            '\\' => bytes.push(escape(&mut input)?),
            _ => bytes.extend(next.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
    Ok(bytes)
}

/// The value of `'a'`. Characters have a sign.
pub fn character(written: &str) -> Result<i32, LiteralError> {
    match bytes(written)?[..] {
        [byte] => Ok((byte as i8).into()),
        _ => Err(LiteralError::NoSingleCharacter),
    }
}

fn escape(input: &mut Peekable<Chars<'_>>) -> Result<u8, LiteralError> {
    if input.peek().is_some_and(|next| next.is_digit(8)) {
        return number(input, 8, 3);
    }
    match input.next().unwrap_or(' ') {
        'x' => number(input, 16, usize::MAX),
        itself @ ('\'' | '"' | '?') => Ok(itself as u8),
        letter => {
            let known = ESCAPES.iter().find(|(known, _)| *known == letter);
            known.map(|&(_, byte)| byte).ok_or(LiteralError::UnknownEscape(letter))
        }
    }
}

fn number(input: &mut Peekable<Chars<'_>>, radix: u32, most_digits: usize) -> Result<u8, LiteralError> {
    let digits: String = std::iter::from_fn(|| input.next_if(|next| next.is_digit(radix))).take(most_digits).collect();
    u8::from_str_radix(&digits, radix).map_err(|_| LiteralError::NoByte)
}

/// A string that reads as these bytes again.
pub fn string(bytes: &[u8]) -> String {
    quoted(bytes, '"')
}

/// `'a'`, if `value` fits a `char`.
pub fn character_text(value: i32) -> Option<String> {
    match i8::try_from(value).ok()? {
        0 => Some("'\\0'".to_owned()),
        byte => Some(quoted(&[byte as u8], '\'')),
    }
}

fn quoted(bytes: &[u8], quote: char) -> String {
    let octal = |byte: u8| format!("\\{byte:03o}");
    let mut written = String::from(quote);
    for chunk in bytes.utf8_chunks() {
        for next in chunk.valid().chars() {
            match ESCAPES.iter().find(|(_, byte)| char::from(*byte) == next) {
                Some(&(letter, _)) => written.extend(['\\', letter]),
                None if next == quote => written.extend(['\\', quote]),
                None if text::visible(next) == next => written.push(next),
                None => written.extend(next.encode_utf8(&mut [0; 4]).bytes().map(octal)),
            }
        }
        written.extend(chunk.invalid().iter().copied().map(octal));
    }
    written.push(quote);
    written
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_give_their_bytes() {
        assert_eq!(bytes(r#""a\n\0\101\x41\"ü""#).unwrap(), b"a\n\0AA\"\xc3\xbc");
    }

    #[test]
    fn any_bytes_read_back_as_they_were_written() {
        let all: Vec<u8> = (0..=255).chain("é\u{2028}1".bytes()).collect();
        assert_eq!(bytes(&string(&all)).unwrap(), all);
    }
}
