//! Spellings that the scanner sees as two tokens: `(.` and `.)` for square brackets, `**`, and the real `5.`.

use crate::source::lexer::{Kind, Token};

#[derive(Default)]
pub struct Respelling {
    /// The `(.` that are not closed yet.
    open_brackets: usize,
    pub saw_bare_point: bool,
}

impl Respelling {
    /// Adds `next` to the `tokens` of `text`, or joins it with the last of them.
    pub fn push<'a>(&mut self, tokens: &mut Vec<Token<'a>>, next: Token<'a>, text: &'a str) {
        let Some(last) = tokens.last_mut().filter(|last| last.span.end == next.span.start) else {
            return tokens.push(next);
        };
        let span = last.span.to(next.span);
        let symbol = |text| Token { kind: Kind::Symbol, text, span };
        let closes_bracket = self.open_brackets > 0 && text[next.span.end as usize..].starts_with(')');
        match (last.text, next.text) {
            ("*", "*") => *last = symbol("**"),
            ("(", ".") => {
                self.open_brackets += 1;
                *last = symbol("[");
            }
            (".", ")") if self.open_brackets > 0 => {
                self.open_brackets -= 1;
                *last = symbol("]");
            }
            (digits, ".") if last.kind == Kind::Integer && !digits.starts_with('$') && !closes_bracket => {
                self.saw_bare_point = true;
                *last = Token { kind: Kind::Real, text: digits, span };
            }
            _ => tokens.push(next),
        }
    }
}
