//! Code with its matters of taste taken out: labels, jumps to the next line, abbreviations and the order of routines.

use std::collections::VecDeque;
use std::ops::Range;

use crate::machine::likeness::{Abbreviations, Role};
use crate::machine::program::{Line, Program};

/// A chain of jumps is followed this far.
const HOPS: usize = 8;

/// One of the simplest instructions. An instruction of the code is none, one or several of them.
pub struct Token {
    /// Without its jump target.
    pub text: String,
    pub address: usize,
    pub role: Role,
    /// The token that it names.
    pub target: Option<usize>,
}

/// The order in which code is read.
#[derive(Clone, Copy)]
pub enum Order {
    AsWritten,
    /// The main program first, and then each routine in the order in which they are first named.
    ByRoutine,
}

/// Whether code is read with its machine's abbreviations. They help where two compilers differ in style, and get in
/// the way where a slip keeps one side from being abbreviated.
#[derive(Clone, Copy)]
pub enum Spelling {
    AsWritten,
    Abbreviated,
}

impl Spelling {
    pub fn of(self, program: &Program) -> Abbreviations {
        match self {
            Self::AsWritten => Abbreviations::new(),
            Self::Abbreviated => (program.manual.likeness.abbreviated)(program.listed()),
        }
    }
}

/// The instruction without its jump target.
pub fn untargeted(line: &Line) -> &str {
    line.target.and(line.text.rsplit_once(' ')).map_or(&line.text, |(front, _)| front)
}

pub fn role(program: &Program, line: &Line) -> Role {
    (program.manual.likeness.role)(line.opcode())
}

/// One token for each instruction, with this text.
pub fn literal(program: &Program, text: impl Fn(&Line) -> String) -> Vec<Token> {
    // An open term may name code that lies behind its own.
    let target = |line: &Line| line.target.map(|target| target.min(program.listed().len()));
    let token = |(address, line)| Token { text: text(line), address, role: role(program, line), target: target(line) };
    program.listed().iter().enumerate().map(token).collect()
}

pub fn simplest(program: &Program, order: Order, spelling: Spelling) -> Vec<Token> {
    let abbreviations = spelling.of(program);
    let lines = program.listed();
    let likeness = &program.manual.likeness;
    let addresses: Vec<usize> = match order {
        Order::AsWritten => (0..lines.len()).collect(),
        Order::ByRoutine => by_routine(program),
    };
    // Backward, because a jump can be dropped only when all that it leaps is known to be dropped.
    let mut tokens: Vec<Token> = Vec::new();
    let mut tokens_from = vec![None; lines.len()];
    let remaining = |tokens_from: &[Option<usize>], address: usize| *tokens_from.get(address).unwrap_or(&Some(0));
    for &address in addresses.iter().rev() {
        let line = &lines[address];
        let role = role(program, line);
        let leads_to = line.target.and_then(|target| remaining(&tokens_from, target));
        if role != Role::Jump || leads_to != Some(tokens.len()) {
            let text = abbreviations.get(&address).map_or(untargeted(line), String::as_str);
            let texts = if text.is_empty() { Vec::new() } else { (likeness.simplest)(&(likeness.essence)(text)) };
            for (from_end, text) in texts.into_iter().rev().enumerate() {
                let is_last = from_end == 0;
                let role = if is_last { role } else { Role::Other };
                tokens.push(Token { text, address, role, target: line.target.filter(|_| is_last) });
            }
        }
        tokens_from[address] = Some(tokens.len());
    }
    tokens.reverse();
    let count = tokens.len();
    for target in tokens.iter_mut().filter_map(|token| token.target.as_mut()) {
        *target = count - remaining(&tokens_from, *target).unwrap_or(0);
    }
    tokens
}

/// Where a run goes on from the token `position`, behind any jumps.
pub fn landing(tokens: &[Token], position: usize) -> usize {
    let hop = |&position: &usize| tokens.get(position).filter(|token| token.role == Role::Jump)?.target;
    std::iter::successors(Some(position), hop).take(HOPS).last().unwrap_or(position)
}

fn by_routine(program: &Program) -> Vec<usize> {
    let lines = program.listed();
    let mut stretches: Vec<Range<usize>> = Vec::new();
    for stretch in lines.split_inclusive(|line| !role(program, line).falls_through()) {
        let start = stretches.last().map_or(0, |last| last.end);
        stretches.push(start..start + stretch.len());
    }
    let mut owners: Vec<Option<usize>> = vec![None; stretches.len()];
    let mut entries = VecDeque::from([0]);
    let mut routine = 0;
    while let Some(entry) = entries.pop_front() {
        let mut open = vec![entry];
        let mut named = Vec::new();
        while let Some(address) = open.pop() {
            let index = stretches.partition_point(|stretch| stretch.end <= address);
            let Some(owner @ None) = owners.get_mut(index) else { continue };
            *owner = Some(routine);
            for address in stretches[index].clone() {
                match (lines[address].target, role(program, &lines[address])) {
                    (Some(target), Role::Jump | Role::Branch) => open.push(target),
                    (Some(target), _) => named.push((address, target)),
                    (None, _) => {}
                }
            }
        }
        named.sort_unstable();
        entries.extend(named.into_iter().map(|(_, target)| target));
        routine += 1;
    }
    // What no jump names, such as the rows of a jump table, stays behind the code before it.
    let mut latest = 0;
    let mut owned = Vec::new();
    for (owner, stretch) in owners.into_iter().zip(stretches) {
        latest = owner.unwrap_or(latest);
        owned.push((latest, stretch));
    }
    owned.sort_by_key(|(owner, _)| *owner);
    owned.into_iter().flat_map(|(_, stretch)| stretch).collect()
}
