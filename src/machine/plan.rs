//! Running common sequences of instructions with one dispatch.
//!
//! A sequence has no meaning of its own: it calls the single definition of each of its instructions in turn, with the
//! opcodes known at compile time, so the optimiser can drop the checks that one instruction settles for the next.

/// No sequence is longer, so a sprint with this many steps in hand never overshoots.
pub const LONGEST: u64 = 12;

/// For each address, the sequence that starts there and whether a run rests before it.
pub struct Plan {
    /// An index into the machine's sequences. One beyond them ends the sprint.
    pub sequences: Vec<u8>,
    stops: Vec<bool>,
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
                    && !stops[address..address + ops.len()].contains(&true)
            };
            let fitting = sequences.iter().zip(0..u8::MAX).filter(|(ops, _)| fits(ops));
            fitting.max_by_key(|(ops, _)| ops.len()).map_or(u8::MAX, |(_, index)| index)
        };
        Self { sequences: (0..code.len()).map(longest_at).collect(), stops }
    }

    pub fn stops_at(&self, address: usize) -> bool {
        self.stops.get(address) == Some(&true)
    }
}

/// Tells the optimiser that the branch which calls it is rarely taken.
#[cold]
#[inline(always)]
pub fn rarely() {}

/// Defines `plan` and `sprint` for a machine that has `with_cpu`, and whose `Cpu` has a `pc` and an
/// `execute(op, instruction)`.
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
            budget - machine.with_cpu(&mut Sprinting, #[inline(always)] |cpu, code| run(cpu, code, plan, budget))
        }

        /// Returns how many steps are left.
        #[inline(always)]
        fn run(cpu: &mut Cpu<'_, Sprinting>, code: &[Instruction], plan: &Plan, mut left: u64) -> u64 {
            use $crate::machine::plan::{LONGEST, rarely};
            let sequences = &plan.sequences[..code.len()];
            while left >= LONGEST {
                let start = cpu.pc;
                let Some(&sequence) = sequences.get(start) else { break };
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
                                return left - done as u64;
                            }
                            done += 1;
                            if done == LENGTH || cpu.pc != start + done {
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
