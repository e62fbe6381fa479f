//! The translation schemes behind an instruction.

use std::collections::HashSet;

use crate::machine::Machine;
use crate::machine::program::Derivation;
use crate::machine::scopes::ScopeId;
use crate::source::text;

const ENVIRONMENT_WIDTH: usize = 200;
const SCHEMES_SHOWN: usize = 16;

/// `codeB (a + b) ρ 0`.
pub fn call(machine: &dyn Machine, derivation: &Derivation, width: usize) -> String {
    let text = machine.program().sources.excerpt(derivation.span, width);
    let text = if text.contains(' ') { format!("({text})") } else { text };
    let level = machine.program().manual.level_name.map_or(String::new(), |_| format!(" {}", derivation.level));
    format!("{} {text} ρ{level}", derivation.scheme)
}

/// `ρ = {a ↦ (G,0), b ↦ (L,0)}`, with as many of the innermost names as fit `width`.
pub fn environment(machine: &dyn Machine, scope: ScopeId, width: usize) -> String {
    let mut seen = HashSet::new();
    let mut entries = Vec::new();
    let mut used = "ρ = {…}".len();
    for entry in machine.environment(scope).filter(|entry| seen.insert(entry.name)) {
        let entry = format!("{} ↦ {}", entry.name, entry.address);
        used += text::width(&entry) + 2;
        entries.push(if used > width { "…".to_owned() } else { entry });
        if used > width {
            break;
        }
    }
    entries.reverse();
    format!("ρ = {{{}}}", entries.join(", "))
}

pub fn report(machine: &dyn Machine, address: usize) -> String {
    let program = machine.program();
    let Some(line) = program.lines.get(address) else {
        return "the machine has halted, and there is no next instruction".to_owned();
    };
    let title = format!("{address}  {}", program.labelled_text(address));
    if line.is_unlisted {
        return format!(
            "{title}\ncomes from no scheme: the program has halted, and this is how its result is printed."
        );
    }
    if program.is_bare() {
        let effect = program.manual.effect_of(&program.labelled_text(address)).unwrap_or_default();
        return format!(
            "{title}\ncomes from {}; a listing records no schemes. It {effect}.",
            program.sources.place(line.span)
        );
    }
    let mut rows = vec![format!("{title}  comes from these schemes, innermost first:")];
    let mut scope = None;
    for derivation in program.derivation_chain(address).take(SCHEMES_SHOWN) {
        let optimised = derivation.optimisation.map_or(String::new(), |name| format!(", optimised by --opt {name}"));
        let level = program.manual.level_name.map_or(String::new(), |name| format!(", {name} = {}", derivation.level));
        rows.push(format!(
            "  {}  {}{level}{optimised}",
            text::pad(&call(machine, derivation, 30), 42),
            derivation.rule
        ));
        if scope.replace(derivation.scope) != Some(derivation.scope) {
            rows.push(format!("      {}", environment(machine, derivation.scope, ENVIRONMENT_WIDTH)));
        }
    }
    match program.derivation_chain(address).skip(SCHEMES_SHOWN).count() {
        0 => {}
        more => rows.push(format!("  and {more} more")),
    }
    rows.extend(line.optimisation.map(|name| format!("The instruction is as it is because of --opt {name}.")));
    rows.join("\n")
}
