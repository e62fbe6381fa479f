//! Running common sequences of instructions with one dispatch.
//!
//! A sequence has no meaning of its own: it calls the single definition of each of its instructions in turn, with the
//! opcodes known at compile time, so the optimiser can drop the checks that one instruction settles for the next.

use std::any::Any;
use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use super::formula::{Condition, Reader};

/// Stands in a plan where no sequence starts.
pub const NO_SEQUENCE: u8 = u8::MAX;
/// No sequence is longer, so a sprint with this many steps in hand never overshoots.
pub const LONGEST: u64 = 12;

/// For each address, the sequence that starts there and whether a run rests before it.
pub struct Plan {
    /// An index into the machine's sequences. One beyond them ends the sprint.
    pub sequences: Vec<u8>,
    /// For each address, the sequence that would start there if it were no stop.
    past_stops: Vec<u8>,
    stops: Vec<bool>,
    /// The stops that a run may pass. They are set before the first sprint.
    pub conditions: BTreeMap<usize, Rc<Condition>>,
    translation: OnceCell<Box<dyn Any>>,
}

impl Plan {
    pub fn new<Op: PartialEq>(code: &[Op], sequences: &[&[Op]], stop_addresses: &[usize]) -> Self {
        let mut stops = vec![false; code.len()];
        for &address in stop_addresses.iter().filter(|&&address| address < code.len()) {
            stops[address] = true;
        }
        let longest_at = |address: usize| {
            let fits = |ops: &[Op]| {
                ops[0] == code[address]
                    && code[address..].starts_with(ops)
                    && !stops[address + 1..address + ops.len()].contains(&true)
            };
            let fitting = sequences.iter().zip(0..NO_SEQUENCE).filter(|(ops, _)| fits(ops));
            fitting.max_by_key(|(ops, _)| ops.len()).map_or(NO_SEQUENCE, |(_, index)| index)
        };
        let past_stops: Vec<u8> = (0..code.len()).map(longest_at).collect();
        let sequences =
            past_stops.iter().zip(&stops).map(|(&sequence, &stops)| if stops { NO_SEQUENCE } else { sequence });
        Self {
            sequences: sequences.collect(),
            past_stops,
            stops,
            conditions: BTreeMap::new(),
            translation: OnceCell::new(),
        }
    }

    /// The sequence with which a run goes on at a stop whose condition is false.
    #[inline(never)]
    pub fn past(&self, address: usize, reader: impl Reader) -> u8 {
        let passes = self.conditions.get(&address).is_some_and(|condition| condition.is_false(&reader));
        if passes { self.past_stops[address] } else { NO_SEQUENCE }
    }

    /// What a machine that needs no sequences has made of its code for this plan.
    pub fn translation<T: Any>(&self, make: impl FnOnce() -> T) -> Option<&T> {
        self.translation.get_or_init(|| Box::new(make())).downcast_ref()
    }

    pub fn stops_at(&self, address: usize) -> bool {
        self.stops.get(address) == Some(&true)
    }
}

/// Tells the optimiser that the branch which calls it is rarely taken.
#[cold]
#[inline(always)]
pub fn rarely() {}

/// Defines `plan` and `sprint` for a machine that has `with_cpu`, and whose `Cpu` has a `pc`, a `height`, a
/// `reader()` and an `execute(op, instruction)`.
///
/// The chain of comparisons becomes jump tables of 64 entries each, so the commonest sequences should come first.
macro_rules! sequences {
    ($machine:ty: $([$($op:ident)+])+) => {
        pub(super) const SEQUENCES: &[&[Op]] = &[$(&[$(Op::$op),+]),+];

        pub(super) fn plan(ops: &[Op], stops: &[usize]) -> Plan {
            Plan::new(ops, SEQUENCES, stops)
        }

        /// Takes up to `budget` steps, and returns how many.
        pub(super) fn sprint(machine: &mut $machine, plan: &Plan, budget: u64) -> u64 {
            budget - machine.with_cpu(&mut Sprinting, #[inline(always)] |cpu, code| run::<_, false>(cpu, code, plan, budget))
        }

        pub(super) fn sprint_guarded(
            machine: &mut $machine,
            plan: &Plan,
            budget: u64,
            guard: &mut $crate::machine::guard::Guard,
        ) -> u64 {
            budget - machine.with_cpu(guard, #[inline(always)] |cpu, code| run::<_, true>(cpu, code, plan, budget))
        }

        /// Returns how many steps are left.
        #[inline(always)]
        fn run<P: $crate::machine::observer::Probe, const GUARDED: bool>(
            cpu: &mut Cpu<'_, P>,
            code: &[Instruction],
            plan: &Plan,
            mut left: u64,
        ) -> u64 {
            use $crate::machine::plan::{LONGEST, NO_SEQUENCE, rarely};
            let sequences = &plan.sequences[..code.len()];
            while left >= LONGEST {
                let start = cpu.pc;
                let Some(&(mut sequence)) = sequences.get(start) else { break };
                if GUARDED && sequence == NO_SEQUENCE {
                    rarely();
                    sequence = plan.past(start, cpu.reader());
                }
                let mut candidate = u8::MAX;
                $(
                    candidate = candidate.wrapping_add(1);
                    if sequence == candidate {
                        const LENGTH: usize = [$(Op::$op),+].len();
                        const { assert!(LENGTH as u64 <= LONGEST) };
                        let Some(instructions) = code[start..].first_chunk::<LENGTH>() else { break };
                        let mut done = 0;
                        $(
                            cpu.pc = start + done + 1;
                            if cpu.execute(Op::$op, &instructions[done]).is_err() {
                                rarely();
                                cpu.pc = start + done;
                                cpu.probe.ran(start..start + done);
                                return left - done as u64;
                            }
                            done += 1;
                            if cpu.probe.must_rest(cpu.height) {
                                rarely();
                                cpu.probe.ran(start..start + done);
                                return left - done as u64;
                            }
                            if done == LENGTH || cpu.pc != start + done {
                                cpu.probe.ran(start..start + done);
                                left -= done as u64;
                                continue;
                            }
                        )+
                    }
                )+
                break;
            }
            left
        }
    };
}
pub(crate) use sequences;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_longest_sequence_wins_unless_it_would_pass_a_stop() {
        let sequences: &[&[char]] = &[&['a'], &['a', 'b'], &['b']];
        assert_eq!(Plan::new(&['a', 'b', 'c'], sequences, &[]).sequences, [1, 2, 255]);
        assert_eq!(Plan::new(&['a', 'b', 'c'], sequences, &[1]).sequences, [0, 255, 255]);
    }
}
