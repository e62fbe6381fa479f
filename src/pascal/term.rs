//! An open term: statements or an expression, whose variables lie where `--rho` says.

use super::errors::Checked;
use super::mode::Mode;
use super::parser;
use super::{check, schemes};
use crate::machine::term::{Assumption, Scheme, Term};
use crate::pmachine::Code;
use crate::source::{Diagnostic, Sources, Span};

/// Where ρ puts a variable.
pub struct Home {
    pub offset: i64,
    pub depth: u32,
    /// It is a var parameter, so its cell holds an address.
    pub is_reference: bool,
}

/// The types in ρ are Pascal too, so they are added to the text, as declarations behind the term.
pub fn compile(sources: &mut Sources, term: &Term, mode: Mode) -> Checked<Code> {
    let mistake = |message: String| Diagnostic::new(Span::default(), message);
    let deepest = term.rho.0.iter().filter_map(|entry| Assumption::number(entry.second.as_deref()?)).max();
    let st = term.level.unwrap_or(deepest.unwrap_or(1).max(1) as u32);
    let mut homes = Vec::new();
    let mut declarations = String::new();
    for entry in &term.rho.0 {
        let advice =
            || mistake(format!("in --rho, `{entry}` needs an address such as (5,1), with a depth from 1 to {st}"));
        let of = entry.of.as_deref().unwrap_or("integer");
        let referent = of.strip_prefix("var ");
        let (offset, depth) = address(entry, st).ok_or_else(advice)?;
        homes.push(Home { offset, depth, is_reference: referent.is_some() });
        declarations += &format!("\nvar {}: {};", entry.name, referent.unwrap_or(of));
    }
    let length = sources.main().text.len();
    *sources = Sources::new(&sources.main().name, format!("{}{declarations}\nbegin end.", sources.main().text));
    if matches!(term.scheme, Some(Scheme::B | Scheme::V | Scheme::C)) {
        return Err(mistake("the schemes of Pascal are code, codeR and codeL".to_owned()));
    }
    let parsed = parser::parse_term(&sources.main().text, length, term.scheme)?;
    let checked = check::term::term(&parsed, &homes, st, sources, mode)?;
    let code = schemes::term(checked, sources)?;
    if code.instructions.is_empty() { Err(mistake("the term needs no instruction".to_owned())) } else { Ok(code) }
}

fn address(entry: &Assumption, st: u32) -> Option<(i64, u32)> {
    let offset = Assumption::number(&entry.first).filter(|&offset| offset >= 0)?;
    let depth = entry.second.as_deref().map_or(Some(st.into()), Assumption::number)?;
    (1..=st.into()).contains(&depth).then_some((offset, depth as u32))
}
