//! Bytes as people save them, turned into text with `\n` line ends.

use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::MAX_FILE_BYTES;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    #[error("it is larger than the limit of 16 MiB")]
    TooLarge,
    #[error("it is not a text file: it holds zero bytes")]
    Binary,
    #[error("it is saved as UTF-32; save it as UTF-8")]
    Utf32,
}

pub fn decode_file(bytes: &[u8]) -> Result<String, DecodeError> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(DecodeError::TooLarge);
    }
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(DecodeError::Utf32);
    }
    let text = StreamDecoder::default().decode(bytes, Piece::Last);
    // DOS editors end a file with Ctrl-Z, and some pad it with zeros.
    let text = text.trim_end_matches(['\x1a', '\0']);
    if text.contains('\0') {
        return Err(DecodeError::Binary);
    }
    Ok(text.to_owned())
}

/// Decodes text that arrives in pieces, such as a program's input from a pipe.
#[derive(Default)]
pub struct StreamDecoder {
    started: bool,
    utf16: Option<Decoder>,
    /// The start of a UTF-8 sequence whose end has not arrived.
    held: Vec<u8>,
    after_carriage_return: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Piece {
    Inner,
    Last,
}

impl StreamDecoder {
    pub fn feed(&mut self, bytes: &[u8]) -> String {
        self.decode(bytes, Piece::Inner)
    }

    /// What was held back, in case its end would follow.
    pub fn finish(&mut self) -> String {
        self.decode(&[], Piece::Last)
    }

    fn decode(&mut self, bytes: &[u8], piece: Piece) -> String {
        let bytes = if self.started { bytes } else { self.sniff(bytes) };
        let text = match &mut self.utf16 {
            Some(decoder) => {
                let mut text = String::with_capacity(bytes.len() * 2 + 8);
                let _ = decoder.decode_to_string(bytes, &mut text, piece == Piece::Last);
                text
            }
            None => self.single_bytes(bytes, piece),
        };
        let mut normal = String::with_capacity(text.len());
        for character in text.chars() {
            match character {
                '\n' if self.after_carriage_return => {}
                '\r' => normal.push('\n'),
                // Concatenated files carry a mark in the middle.
                '\u{feff}' => {}
                _ => normal.push(character),
            }
            self.after_carriage_return = character == '\r';
        }
        normal
    }

    /// Picks the encoding and skips its byte-order mark.
    fn sniff<'a>(&mut self, bytes: &'a [u8]) -> &'a [u8] {
        self.started = true;
        let sample = &bytes[..bytes.len().min(256) & !1];
        let zeros = |parity| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
        let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match (zeros(0), zeros(1)) {
            (0, odd) if odd > sample.len() / 4 => (UTF_16LE, 0),
            (even, 0) if even > sample.len() / 4 => (UTF_16BE, 0),
            _ => (UTF_8, 0),
        });
        self.utf16 = (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling());
        &bytes[mark..]
    }

    /// UTF-8 where the bytes are valid as that, and Windows-1252 where they are not.
    fn single_bytes(&mut self, bytes: &[u8], piece: Piece) -> String {
        let mut bytes = [std::mem::take(&mut self.held).as_slice(), bytes].concat();
        let tail = bytes.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
        if piece == Piece::Inner && std::str::from_utf8(tail).is_err_and(|error| error.error_len().is_none()) {
            self.held = bytes.split_off(bytes.len() - tail.len());
        }
        let mut text = String::with_capacity(bytes.len());
        for chunk in bytes.utf8_chunks() {
            text.push_str(chunk.valid());
            text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_encoding_gives_the_same_text() {
        let text = "größe\r\nx\ry";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let files = [
            text.as_bytes().to_vec(),
            [b"\xef\xbb\xbf", text.as_bytes()].concat(),
            [b"\xff\xfe", little.as_slice()].concat(),
            [b"\xfe\xff", big.as_slice()].concat(),
            little,
            big,
            b"gr\xf6\xdfe\r\nx\ry\x1a".to_vec(),
        ];
        for bytes in files {
            assert_eq!(decode_file(&bytes).as_deref(), Ok("größe\nx\ny"));
        }
    }

    #[test]
    fn pieces_may_end_inside_a_character_or_a_line_end() {
        let mut decoder = StreamDecoder::default();
        let pieces = [decoder.feed(b"a\xc3"), decoder.feed(b"\xb6\r"), decoder.feed(b"\nb"), decoder.finish()];
        assert_eq!(pieces.concat(), "aö\nb");
    }

    #[test]
    fn binary_and_huge_files_are_refused() {
        assert_eq!(decode_file(b"ELF\x02\0\0\0x"), Err(DecodeError::Binary));
        assert_eq!(decode_file(&vec![b' '; MAX_FILE_BYTES + 1]), Err(DecodeError::TooLarge));
    }
}
