//! Picks a quiz's questions from the start of a run, as unlike each other as can be.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::question::{Question, Solution};
use crate::machine::Machine;
use crate::machine::lesson::{Ask, Lesson};
use crate::machine::observer::Observed;
use crate::source::checksum;

const STEPS_SCANNED: u64 = 200_000;
/// Later runs of an instruction only have deeper stacks to show.
const RUNS_CONSIDERED: usize = 12;

pub fn questions(machine: &dyn Machine, seed: u64, length: usize) -> Vec<Question> {
    let lot = |question: &Question| {
        let step = question.step.to_le_bytes();
        checksum(&[&step, &seed.to_le_bytes(), question.lesson.rule.as_bytes(), &step].concat()).rotate_left(32)
    };
    let mut candidates = candidates(machine);
    candidates.sort_by_cached_key(lot);
    let mut asked = HashSet::new();
    candidates.retain(|question| asked.insert((question.address, question.lesson.rule, question.solution.is_plain())));

    // Piles keep the order in which the lot has turned them up.
    let mut kinds: BTreeMap<u8, Vec<Vec<Question>>> = BTreeMap::new();
    for question in candidates {
        let piles = kinds.entry(kind(question.lesson.ask)).or_default();
        let is_alike = |other: &Question| {
            other.opcode() == question.opcode() && other.solution.is_plain() == question.solution.is_plain()
        };
        match piles.iter_mut().find(|pile| is_alike(&pile[0])) {
            Some(pile) => pile.push(question),
            None => piles.push(vec![question]),
        }
    }
    let mut steps = HashSet::new();
    let mixed = interleaved(kinds.into_values().map(interleaved).collect());
    let mut questions: Vec<Question> =
        mixed.into_iter().filter(|question| steps.insert(question.step)).take(length).collect();
    questions.sort_by_key(|question| question.step);
    questions
}

fn kind(ask: Ask) -> u8 {
    match ask {
        Ask::Operands => 0,
        Ask::StaticLink => 1,
        Ask::Leaves(_) => 2,
        Ask::StackPointer => 3,
    }
}

/// The first of each pile, then the second of each, and so on.
fn interleaved(piles: Vec<Vec<Question>>) -> Vec<Question> {
    let mut ranked: Vec<(usize, Question)> = piles.into_iter().flat_map(|pile| pile.into_iter().enumerate()).collect();
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, question)| question).collect()
}

fn candidates(machine: &dyn Machine) -> Vec<Question> {
    let mut machine = machine.restarted();
    let lessons: &'static [Lesson] = machine.program().manual.lessons;
    let mut runs: HashMap<usize, usize> = HashMap::new();
    let mut candidates = Vec::new();
    while machine.steps() < STEPS_SCANNED && machine.halt_step().is_none() {
        let step = machine.steps();
        let address = machine.pc();
        if machine.step(&mut Observed::new(&mut ())).is_err() {
            break;
        }
        let count = runs.entry(address).or_default();
        *count += 1;
        let opcode = machine.program().lines[address].opcode();
        for lesson in lessons.iter().filter(|lesson| *count <= RUNS_CONSIDERED && lesson.opcode == opcode) {
            let solution = Solution::of(lesson.ask, address, &*machine);
            candidates.extend(solution.map(|solution| Question { step, address, lesson, solution }));
        }
    }
    candidates
}
