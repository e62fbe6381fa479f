//! Unfolds the schemes one at a time. Each use of a scheme is one equation, whose right side has the instructions that
//! it emits itself and the schemes that it calls. Those follow, in order.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use super::rho;
use crate::export::document::{self, Block, WIDTH};
use crate::machine::Machine;
use crate::machine::program::{Program, RoutineKind};
use crate::machine::scopes::ScopeId;
use crate::source::text;

const TERM_WIDTH: usize = 42;

/// A part of an equation's right side.
#[derive(Clone, Copy)]
enum Item {
    Instruction,
    Scheme(usize),
}

/// One use of a scheme.
#[derive(Clone, Default)]
struct Equation {
    /// With the address of each.
    items: Vec<(usize, Item)>,
    code: Option<Range<usize>>,
}

pub fn blocks(machine: &dyn Machine) -> Vec<Block> {
    let program = machine.program();
    let equations = equations(program);
    let mut board = Board { machine, names: HashMap::new(), by_scope: HashMap::new(), definitions: Vec::new() };
    let mut blocks = vec![Block::Heading("Derivation".to_owned())];
    for (index, equation) in equations.iter().enumerate().filter(|(_, equation)| equation.code.is_some()) {
        blocks.push(Block::Lines(board.lines(index, equation)));
    }
    blocks.extend([Block::Heading("Code".to_owned()), super::listing(program)]);
    blocks
}

fn equations(program: &Program) -> Vec<Equation> {
    let mut equations = vec![Equation::default(); program.derivations.len()];
    for (address, line) in program.listed().iter().enumerate() {
        if let Some(index) = line.derivation {
            equations[index as usize].add(Item::Instruction, address..address + 1);
        }
    }
    // A scheme comes before those that it calls, so backward, each is whole when its caller takes it in.
    for (index, derivation) in program.derivations.iter().enumerate().rev() {
        equations[index].items.sort_by_key(|(address, _)| *address);
        if let (Some(parent), Some(code)) = (derivation.parent, equations[index].code.clone()) {
            equations[parent as usize].add(Item::Scheme(index), code);
        }
    }
    equations
}

impl Equation {
    fn add(&mut self, item: Item, code: Range<usize>) {
        self.items.push((code.start, item));
        let so_far = self.code.take().unwrap_or(code.clone());
        self.code = Some(so_far.start.min(code.start)..so_far.end.max(code.end));
    }
}

/// Gives the environments their names, ρ, ρ1, ρ2 and so on, as they first appear.
struct Board<'a> {
    machine: &'a dyn Machine,
    names: HashMap<Vec<String>, String>,
    by_scope: HashMap<ScopeId, String>,
    /// Those that the equation at hand has introduced.
    definitions: Vec<String>,
}

impl Board<'_> {
    fn lines(&mut self, index: usize, equation: &Equation) -> Vec<String> {
        let program = self.machine.program();
        let derivation = &program.derivations[index];
        let optimised = derivation.optimisation.map_or(String::new(), |name| format!(", --opt {name}"));
        let rule = format!("[{}{optimised}]", derivation.rule);
        let call = self.call(index) + " =";
        let mut lines = vec![format!("{}  {rule}", text::pad(&call, WIDTH.saturating_sub(text::width(&rule) + 2)))];

        let own = equation.items.iter().filter(|(_, item)| matches!(item, Item::Instruction));
        let mut labelled: BTreeSet<usize> = own.filter_map(|&(address, _)| program.lines[address].target).collect();
        let start = equation.code.as_ref().map_or(0, |code| code.start);
        let is_first_of_routine = program.routine_at(start).is_some_and(|routine| {
            routine.kind == RoutineKind::Function && routine.entry == start && routine.span == derivation.span
        });
        labelled.extend(is_first_of_routine.then_some(start));
        let mut label = |address: usize| {
            program.label(address).filter(|_| labelled.remove(&address)).map(|name| format!("{name}:"))
        };
        for &(address, item) in &equation.items {
            let (sd, text) = match item {
                Item::Instruction => (program.lines[address].sd, program.labelled_text(address)),
                Item::Scheme(inner) => (None, self.call(inner)),
            };
            let sd = sd.map_or(String::new(), |sd| sd.to_string());
            lines.push(format!("  {} {sd:>2}  {text}", text::pad(&label(address).unwrap_or_default(), 6)));
        }
        lines.extend(equation.code.as_ref().and_then(|code| label(code.end)).map(|label| format!("  {label}")));
        lines.append(&mut self.definitions);
        lines
    }

    /// `codeB (a + b) ρ1 0`.
    fn call(&mut self, index: usize) -> String {
        let program = self.machine.program();
        let derivation = &program.derivations[index];
        let outer = derivation.parent.map(|parent| program.derivations[parent as usize].scope);
        let rho = self.name(derivation.scope, outer);
        let term = program.sources.excerpt(derivation.span, TERM_WIDTH);
        let term = if term.contains(' ') { format!("({term})") } else { term };
        let level = program.manual.level_name.map_or(String::new(), |_| format!(" {}", derivation.level));
        format!("{} {term} {rho}{level}", derivation.scheme)
    }

    fn name(&mut self, scope: ScopeId, outer: Option<ScopeId>) -> String {
        if let Some(name) = self.by_scope.get(&scope) {
            return name.clone();
        }
        let entries = rho::entries(self.machine, scope);
        if !self.names.contains_key(&entries) {
            let name = if self.names.is_empty() { "ρ".to_owned() } else { format!("ρ{}", self.names.len()) };
            let extension = outer.and_then(|outer| {
                let added = rho::added(&rho::entries(self.machine, outer), &entries)?;
                Some(format!("{} ⊕ {}", self.by_scope.get(&outer)?, rho::written(&added)))
            });
            let definition = extension.unwrap_or_else(|| rho::written(&entries));
            self.definitions.extend(document::hanging(&format!("  where {name} = "), &definition));
            self.names.insert(entries.clone(), name);
        }
        self.by_scope.entry(scope).or_insert(self.names[&entries].clone()).clone()
    }
}
