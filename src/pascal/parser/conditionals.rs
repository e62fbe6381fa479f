//! Free Pascal's `{$ifdef}` and its kin, which decide what text belongs to the program.

use std::collections::HashSet;

use crate::pascal::errors::unsupported;
use crate::pascal::mode::Directives;
use crate::source::lexer::{Kind, Token};
use crate::source::{Diagnostic, Span};

pub struct Conditionals {
    defined: HashSet<String>,
    open: Vec<Branch>,
    pub directives: Directives,
}

struct Branch {
    directive: Span,
    is_taken: bool,
    is_reached: bool,
}

impl Conditionals {
    pub fn new() -> Self {
        Self { defined: HashSet::from(["fpc".to_owned()]), open: Vec::new(), directives: Directives::default() }
    }

    /// Follows `token` if it is a directive, and says whether it belongs to the program.
    pub fn admits(&mut self, token: &Token<'_>) -> Result<bool, Diagnostic> {
        let is_reached = self.open.last().is_none_or(|branch| branch.is_reached && branch.is_taken);
        let Some(directive) = token.text.strip_prefix("{$").filter(|_| token.kind == Kind::Comment) else {
            return Ok(is_reached);
        };
        let mut words = directive.trim_end_matches('}').split_whitespace().map(str::to_lowercase);
        let word = words.next().unwrap_or_default();
        let symbol = words.next().unwrap_or_default();
        let unopened = || Diagnostic::new(token.span, format!("this `{{${word}}}` has no `{{$ifdef}}`"));
        match word.as_str() {
            "if" | "elseif" | "ifopt" => {
                return Err(Diagnostic::new(token.span, unsupported("conditions other than `{$ifdef}`")));
            }
            "ifdef" | "ifndef" => {
                let is_taken = self.defined.contains(&symbol) == (word == "ifdef");
                self.open.push(Branch { directive: token.span, is_taken, is_reached });
            }
            "else" => {
                let branch = self.open.last_mut().ok_or_else(unopened)?;
                branch.is_taken = !branch.is_taken;
            }
            "endif" => _ = self.open.pop().ok_or_else(unopened)?,
            "define" if is_reached => _ = self.defined.insert(symbol),
            "undef" if is_reached => _ = self.defined.remove(&symbol),
            _ if is_reached => self.directives.follow(directive.trim_end_matches('}')),
            _ => {}
        }
        Ok(false)
    }

    pub fn finish(&self) -> Result<(), Diagnostic> {
        match self.open.last() {
            Some(branch) => Err(Diagnostic::new(branch.directive, "this has no `{$endif}`")),
            None => Ok(()),
        }
    }
}
