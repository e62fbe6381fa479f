//! Looks for one small edit with which a problem goes away, and no other comes.

use std::collections::BTreeSet;

use super::habits::Habits;
use super::{Problem, Report, Verifier};
use crate::machine::assembler::Jumps;
use crate::machine::program::Program;

/// Edits are tried this far before a problem, this far behind it, and this far around what takes part in it.
const BEFORE: usize = 40;
const BEHIND: usize = 3;
const AROUND: usize = 6;
/// A missing instruction is one of this many kinds from the lines around.
const KINDS_INSERTED: usize = 30;
const NEIGHBOURHOOD: usize = 400;
/// All searches together verify this many instructions, and so many more for each one of the listing.
const EFFORT: usize = 3_000_000;
const EFFORT_PER_INSTRUCTION: usize = 40;

/// What speaks against each kind of edit, in the logarithm of its chance.
const VARIATION_COST: f64 = 1.0;
const DOUBLE_COST: f64 = -1.0;
const DELETION_COST: f64 = 6.0;
const INSERTION_COST: f64 = 1.0;
const SWAP_COST: f64 = 2.0;
const RETARGET_COST: f64 = 2.5;
/// And against each line between the edit and the problem.
const DISTANCE_COST: f64 = 0.08;
/// What only takes part in a problem counts as this far from it.
const RELATED_DISTANCE: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit<I> {
    Replace(usize, I),
    Delete(usize),
    /// With the next one.
    Swap(usize),
    /// Before the instruction at this address.
    Insert(usize, I, Labels),
}

/// Where jumps to the place of an insertion go.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Labels {
    ToNew,
    ToOld,
}

pub struct Repair<I> {
    pub edit: Edit<I>,
    /// The problems that it mends, by their place in the report.
    pub mended: Vec<usize>,
}

pub struct Search<'a, V: Verifier> {
    verifier: &'a V,
    code: &'a [V::Instruction],
    report: &'a Report,
    habits: Habits<V::Habit>,
    targets: BTreeSet<usize>,
    effort: usize,
}

impl<'a, V: Verifier> Search<'a, V> {
    pub fn new(verifier: &'a V, code: &'a [V::Instruction], report: &'a Report) -> Self {
        let habits = Habits::new(&code.iter().map(V::habit).collect::<Vec<_>>());
        let targets = code.iter().filter_map(V::target).collect();
        Self { verifier, code, report, habits, targets, effort: EFFORT + EFFORT_PER_INSTRUCTION * code.len() }
    }

    /// Of the edits that leave the fewest problems, the likeliest.
    pub fn repair(&mut self, problem: &Problem) -> Option<Repair<V::Instruction>> {
        if self.effort < self.code.len() {
            return None;
        }
        let mut edits: Vec<_> = self.edits(problem).into_iter().map(|edit| (self.cost(edit, problem), edit)).collect();
        edits.sort_by(|one, other| one.0.total_cmp(&other.0));
        let mut best: Option<(Edit<V::Instruction>, Report)> = None;
        for (_, edit) in edits {
            let Some(effort) = self.effort.checked_sub(self.code.len()) else { break };
            self.effort = effort;
            let report = self.verifier.verify(&edit.apply::<V>(self.code));
            let fewest = best.as_ref().map_or(self.report, |(_, best)| best).problems.len();
            // An edit that cuts code off would hide problems, and not mend them.
            let keeps_code = report.reached + usize::from(matches!(edit, Edit::Delete(_))) >= self.report.reached;
            if keeps_code && report.problems.len() < fewest && !edit.leaves(problem, &report) {
                let is_perfect = report.problems.is_empty();
                best = Some((edit, report));
                if is_perfect {
                    break;
                }
            }
        }
        let (edit, report) = best?;
        let problems = &self.report.problems;
        Some(Repair {
            edit,
            mended: (0..problems.len()).filter(|&index| !edit.leaves(&problems[index], &report)).collect(),
        })
    }

    fn edits(&self, problem: &Problem) -> Vec<Edit<V::Instruction>> {
        let near = problem.address.saturating_sub(BEFORE)..=problem.address + BEHIND;
        let related = problem.related.iter().flat_map(|&other| other.saturating_sub(AROUND)..=other + AROUND);
        let places: BTreeSet<usize> = near.chain(related).filter(|&address| address <= self.code.len()).collect();
        let mut edits = Vec::new();
        for address in places {
            for missing in self.kinds_around(address) {
                edits.push(Edit::Insert(address, missing, Labels::ToNew));
                edits.extend(self.targets.contains(&address).then_some(Edit::Insert(address, missing, Labels::ToOld)));
            }
            let Some(&instruction) = self.code.get(address) else { continue };
            edits.push(Edit::Delete(address));
            edits.extend(
                self.code.get(address + 1).is_some_and(|next| *next != instruction).then_some(Edit::Swap(address)),
            );
            let others = self.verifier.variations(&instruction).into_iter().chain(self.retargeted(instruction));
            edits.extend(others.map(|other| Edit::Replace(address, other)));
        }
        edits
    }

    /// With the labels before and behind its own.
    fn retargeted(&self, instruction: V::Instruction) -> Vec<V::Instruction> {
        let Some(target) = V::target(&instruction) else { return Vec::new() };
        let others = self.targets.range(..target).rev().take(2).chain(self.targets.range(target + 1..).take(2));
        let stranded = self.report.stranded.iter().take(4);
        others.chain(stranded).map(|&other| with_target(instruction, other)).collect()
    }

    /// The nearest instruction of each kind. A jump may also be missing to where nothing leads.
    fn kinds_around(&self, address: usize) -> Vec<V::Instruction> {
        let outward =
            (0..NEIGHBOURHOOD).flat_map(|distance| [address.checked_sub(distance + 1), Some(address + distance)]);
        let mut kinds: Vec<V::Instruction> = Vec::new();
        for other in outward.flatten().filter_map(|address| self.code.get(address)) {
            if kinds.len() < KINDS_INSERTED && kinds.iter().all(|known| V::habit(known) != V::habit(other)) {
                kinds.push(*other);
            }
        }
        for staple in self.verifier.staples() {
            match V::target(&staple) {
                Some(_) => {
                    let next_label = self.targets.range(address + 1..).next();
                    let targets = self.report.stranded.iter().take(3).chain(next_label);
                    kinds.extend(targets.map(|&target| with_target(staple, target)));
                }
                None if kinds.contains(&staple) => {}
                None => kinds.push(staple),
            }
        }
        kinds
    }

    fn cost(&self, edit: Edit<V::Instruction>, problem: &Problem) -> f64 {
        let address = edit.address();
        let own = match edit {
            Edit::Replace(_, new) if V::target(&new) != V::target(&self.code[address]) => RETARGET_COST,
            Edit::Replace(..) => VARIATION_COST,
            Edit::Delete(_) if is_double(self.code, address) => DOUBLE_COST,
            Edit::Delete(_) => DELETION_COST,
            Edit::Swap(_) => SWAP_COST,
            Edit::Insert(..) => INSERTION_COST,
        };
        let related = problem.related.iter().map(|other| other.abs_diff(address) + RELATED_DISTANCE);
        let distance = related.fold(problem.address.abs_diff(address), usize::min);
        let start = address.saturating_sub(2);
        let piece = &self.code[start..self.code.len().min(address + 4)];
        let old: Vec<V::Habit> = piece.iter().map(V::habit).collect();
        let mut new = old.clone();
        match edit {
            Edit::Replace(_, other) => new[address - start] = V::habit(&other),
            Edit::Delete(_) => _ = new.remove(address - start),
            Edit::Swap(_) => new.swap(address - start, address - start + 1),
            Edit::Insert(_, missing, _) => new.insert(address - start, V::habit(&missing)),
        }
        own + DISTANCE_COST * distance as f64 - self.habits.gain(&old, &new)
    }
}

fn is_double<I: PartialEq>(code: &[I], address: usize) -> bool {
    address > 0 && code[address - 1] == code[address]
}

fn with_target<I: Jumps>(mut instruction: I, target: usize) -> I {
    instruction.set_target(target);
    instruction
}

impl<I: Copy + PartialEq + Jumps> Edit<I> {
    pub fn address(self) -> usize {
        let (Self::Replace(address, _) | Self::Delete(address) | Self::Swap(address) | Self::Insert(address, ..)) =
            self;
        address
    }

    /// Where an instruction of the old code goes.
    fn moved(self, address: usize) -> usize {
        match self {
            Self::Delete(at) if address > at => address - 1,
            Self::Insert(at, ..) if address >= at => address + 1,
            _ => address,
        }
    }

    /// Whether the edited code still has `problem`.
    fn leaves(self, problem: &Problem, edited: &Report) -> bool {
        edited.problems.iter().any(|other| other.address == self.moved(problem.address))
    }

    fn apply<V: Verifier<Instruction = I>>(self, code: &[I]) -> Vec<I> {
        let mut edited = code.to_vec();
        match self {
            Self::Replace(address, new) => edited[address] = new,
            Self::Delete(address) => _ = edited.remove(address),
            Self::Swap(address) => edited.swap(address, address + 1),
            Self::Insert(address, missing, _) => edited.insert(address, missing),
        }
        for instruction in &mut edited {
            match (V::target(instruction), self) {
                (Some(target), Self::Insert(address, _, Labels::ToNew)) if target == address => {}
                (Some(target), _) => instruction.set_target(self.moved(target)),
                (None, _) => {}
            }
        }
        edited
    }

    /// It speaks of the instruction at its address as "this".
    pub fn advice<V: Verifier<Instruction = I>>(self, code: &[I], program: &Program) -> String {
        let written = |instruction: I| {
            let text = instruction.to_string();
            match V::target(&instruction).zip(text.rsplit_once(' ')) {
                Some((target, (front, _))) => format!("{front} {}", program.address_name(target)),
                None => text,
            }
        };
        match self {
            Self::Replace(address, new) => {
                format!("`{}` should probably be `{}`", written(code[address]), written(new))
            }
            Self::Delete(address) => format!("this `{}` is probably one too many", written(code[address])),
            Self::Swap(address) => {
                format!("this `{}` probably belongs behind the next instruction", written(code[address]))
            }
            Self::Insert(address, missing, _) => {
                let side = if address < code.len() { "before" } else { "behind" };
                format!("something like `{}` is probably missing {side} this", written(missing))
            }
        }
    }
}
