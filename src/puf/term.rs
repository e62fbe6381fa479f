//! What `--rho`, `--sd` and `--scheme` mean for an open PuF term.

use std::sync::Arc;

use crate::machine::term::{Assumption, Scheme, Term};
use crate::mama::{Address, Variable};
use crate::source::{Diagnostic, Span};

/// The surroundings of a term.
pub struct Context {
    pub free: Vec<Variable>,
    pub sd: i32,
    pub scheme: Goal,
}

/// What the code leaves on the stack.
#[derive(Clone, Copy)]
pub enum Goal {
    Basic,
    Value,
    Closure,
}

/// Without `--sd`, the highest local variable is on top of the stack.
pub fn context(term: &Term) -> Result<Context, Diagnostic> {
    let mistake = |message: String| Diagnostic::new(Span::default(), message);
    let free = term.rho.0.iter().map(|entry| {
        let advice = || mistake(format!("in --rho, `{entry}` needs an address such as (L,1) or (G,0), and no type"));
        Ok(Variable { name: Arc::from(entry.name.as_str()), address: address(entry).ok_or_else(advice)? })
    });
    let free = free.collect::<Result<Vec<_>, Diagnostic>>()?;
    let local = |variable: &Variable| if let Address::Local(i) = variable.address { i.max(0) } else { 0 };
    let highest = free.iter().map(local).max().unwrap_or(0);
    let sd = term.level.map_or(highest, |sd| sd as i32);
    if sd < highest {
        return Err(mistake(format!("(L,{highest}) lies above the top of the stack, because --sd is {sd}")));
    }
    let scheme = match term.scheme {
        Some(Scheme::B) => Goal::Basic,
        Some(Scheme::V) | None => Goal::Value,
        Some(Scheme::C) => Goal::Closure,
        Some(_) => return Err(mistake("the schemes of PuF are codeB, codeV and codeC".to_owned())),
    };
    Ok(Context { free, sd, scheme })
}

fn address(entry: &Assumption) -> Option<Address> {
    let number = Assumption::number(entry.second.as_deref().filter(|_| entry.of.is_none())?)?;
    match entry.first.to_ascii_uppercase().as_str() {
        "L" | "LOC" => Some(Address::Local(number as i32)),
        "G" | "GLOB" => Some(Address::Global(number.try_into().ok()?)),
        _ => None,
    }
}
