//! JSON that is safe to print on a terminal.

use serde_json::Value;

use crate::source::text;

/// `value` on one line, without a line break at its end. What a terminal would obey is written as `\uXXXX`.
pub fn json_line(value: &Value) -> String {
    let json = value.to_string();
    let mut line = String::with_capacity(json.len());
    // Compact JSON has such characters only inside strings, and none of them needs a surrogate pair.
    for character in json.chars() {
        if text::visible(character) == character {
            line.push(character);
        } else {
            line += &format!("\\u{:04x}", u32::from(character));
        }
    }
    line
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn controls_are_escaped_in_keys_and_values() {
        let value = json!({"\u{9b}": "\x1b\x7f\u{2028}\u{202e}\u{2066}é"});
        assert_eq!(json_line(&value), r#"{"\u009b":"\u001b\u007f\u2028\u202e\u2066é"}"#);
    }

    #[test]
    fn every_character_reads_back() {
        let value = json!(('\0'..=char::MAX).collect::<String>());
        assert_eq!(json_line(&value).parse::<Value>().unwrap(), value);
    }
}
