//! An open term: an expression, statements or function definitions, whose other names lie where `--rho` says.

use super::errors::{Checked, refuse};
use super::tree::Name;
use super::{check, parser, schemes};
use crate::cma::Code;
use crate::cma::symbols::Address;
use crate::machine::term::{Assumption, Scheme, Term};
use crate::source::{Sources, Span};

/// One entry of ρ.
pub struct Given {
    pub name: Name,
    pub home: Home,
}

pub enum Home {
    Cells(Address),
    /// A function's label.
    Code(String),
}

/// The types in ρ are C too, so they are added to the text behind the term, each with its `;`.
pub fn compile(sources: &mut Sources, term: &Term) -> Checked<Code> {
    let mut text = sources.main().text.clone();
    let length = text.len();
    let mut rho = Vec::new();
    for entry in &term.rho.0 {
        let Some(home) = home(entry) else {
            return refuse(
                Span::default(),
                format!("in --rho, `{entry}` needs an address such as (G,4), (L,-3) or _f"),
            );
        };
        let unstated = if matches!(home, Home::Code(_)) { "int (int)" } else { "int" };
        let start = text.len() + 1;
        text += &format!("\n{};", entry.of.as_deref().unwrap_or(unstated));
        rho.push(Given { name: Name { text: entry.name.as_str().into(), span: Span::new(start, text.len()) }, home });
    }
    *sources = Sources::new(&sources.main().name, text);
    if matches!(term.scheme, Some(Scheme::B | Scheme::V | Scheme::C)) {
        return refuse(Span::default(), "the schemes of C are code, codeR and codeL");
    }
    if term.level.is_some() {
        return refuse(Span::default(), "the schemes of C take no stack distance and no nesting depth");
    }
    let parsed = parser::parse_term(&sources.main().text, length, term.scheme)?;
    let code = schemes::term(check::term(&parsed, &rho, sources)?, sources)?;
    if code.instructions.is_empty() { refuse(Span::default(), "the term needs no instruction") } else { Ok(code) }
}

/// A bare number is a global's address, as on the first slides.
fn home(entry: &Assumption) -> Option<Home> {
    let global = |number| Assumption::number(number).filter(|&j| j >= 0).map(Address::Global).map(Home::Cells);
    match (entry.first.as_str(), entry.second.as_deref()) {
        ("L", Some(offset)) => Assumption::number(offset).map(Address::Local).map(Home::Cells),
        ("G", Some(label)) | (label, None) if label.starts_with('_') => Some(Home::Code(label.to_owned())),
        ("G", Some(number)) | (number, None) => global(number),
        _ => None,
    }
}
