//! The scheme for `for`. The test comes before the step, so the counter never leaves its range, even at `maxint`.

use super::emitter::Emitter;
use crate::machine::assembler::Label;
use crate::pascal::mode::Mode;
use crate::pascal::tree::Direction;
use crate::pascal::typed::{Expr, For, Place};
use crate::pmachine::cell::Kind;
use crate::pmachine::instruction::{Instruction, Op};
use crate::pmachine::symbols::Storage;

/// The instructions that depend on the loop's direction.
struct Counting {
    enters: Op,
    goes_on: Op,
    step: Op,
}

impl Emitter<'_> {
    pub(super) fn for_loop(&mut self, for_loop: &For) {
        let Counting { enters, goes_on, step } = match for_loop.direction {
            Direction::Up => Counting { enters: Op::Leq, goes_on: Op::Les, step: Op::Inc },
            Direction::Down => Counting { enters: Op::Geq, goes_on: Op::Grt, step: Op::Dec },
        };
        let start = self.label();
        let labels = self.loop_labels();
        let limit = match self.semantics().mode {
            Mode::Lecture => self.set_and_test(for_loop, enters, labels.end),
            Mode::Fpc => self.test_and_set(for_loop, enters, labels.end),
        };
        self.place(start);
        self.loop_body(labels, std::slice::from_ref(&for_loop.body));
        self.place(labels.next_round);
        self.scheme("code", "next round of the for loop", for_loop.heading, |this| {
            this.test_counter(for_loop, goes_on, limit, labels.end);
            this.step_counter(for_loop, step);
            this.emit_to(Op::Ujp.bare(), start);
        });
        self.place(labels.end);
    }

    /// Returns the instruction that pushes the final value.
    fn set_and_test(&mut self, for_loop: &For, enters: Op, end: Label) -> Instruction {
        let limit = self.start_counting(for_loop);
        self.scheme("code", "first test of the for loop", for_loop.heading, |this| {
            this.test_counter(for_loop, enters, limit, end);
            this.check_first_value(for_loop);
        });
        limit
    }

    /// The same, but a loop without a round leaves its counter alone.
    fn test_and_set(&mut self, for_loop: &For, enters: Op, end: Label) -> Instruction {
        self.begin_scheme("code", "start of the for loop", for_loop.heading);
        let first = self.kept(for_loop, &for_loop.from, "start");
        let limit = self.kept(for_loop, &for_loop.to, "limit");
        self.emit(first).about("start");
        self.emit(limit).about("limit");
        self.emit(enters.typed(self.counter_kind(for_loop)));
        self.emit_to(Op::Fjp.bare(), end);
        let store = self.reach_counter(for_loop, Op::Str, Op::Sto);
        self.emit(first).about("start");
        self.chk(for_loop.first_check);
        self.emit_about(store, for_loop.counter_span);
        self.end_scheme();
        limit
    }

    /// Gives the counter its first value, and returns the instruction that pushes its final one.
    fn start_counting(&mut self, for_loop: &For) -> Instruction {
        self.begin_scheme("code", "start of the for loop", for_loop.heading);
        self.code_l(&Place::variable(for_loop.counter, for_loop.counter_span));
        self.code_r(&for_loop.from);
        let limit = self.kept(for_loop, &for_loop.to, "limit");
        self.emit_about(Op::Sto.typed(self.counter_kind(for_loop)), for_loop.counter_span);
        self.end_scheme();
        limit
    }

    /// Returns the instruction that pushes `value`. One that is no constant is worked out once, and kept in the frame.
    fn kept(&mut self, For { counter, counter_span, .. }: &For, value: &Expr, role: &str) -> Instruction {
        if let Some(constant) = value.as_constant() {
            return Instruction::ldc(constant);
        }
        let of = self.types().host(counter.variable.of);
        let purpose = format!("{role} of {}", self.excerpt(*counter_span));
        let ra = self.temporary(&purpose, of, value.span);
        self.code_r(value);
        self.emit(Op::Str.typed(self.kind(of)).q(ra)).about(role);
        Op::Lod.typed(self.kind(of)).q(ra)
    }

    fn test_counter(&mut self, for_loop: &For, comparison: Op, limit: Instruction, end: Label) {
        self.load_counter(for_loop);
        self.emit(limit).about("limit");
        self.emit(comparison.typed(self.counter_kind(for_loop)));
        self.emit_to(Op::Fjp.bare(), end);
    }

    fn check_first_value(&mut self, for_loop: &For) {
        if for_loop.first_check.is_some() {
            self.load_counter(for_loop);
            self.chk(for_loop.first_check);
            self.emit(Op::Pop.bare());
        }
    }

    fn step_counter(&mut self, for_loop: &For, step: Op) {
        let store = self.reach_counter(for_loop, Op::Str, Op::Sto);
        self.load_counter(for_loop);
        self.emit(step.typed(self.counter_kind(for_loop)).q(1));
        self.chk(for_loop.step_check);
        self.emit_about(store, for_loop.counter_span);
    }

    fn load_counter(&mut self, for_loop: &For) {
        let load = self.reach_counter(for_loop, Op::Lod, Op::Ind);
        self.emit_about(load, for_loop.counter_span);
    }

    /// Returns the `direct` instruction for the counter. For a var parameter, pushes its address and returns the
    /// `indirect` one.
    fn reach_counter(&mut self, for_loop: &For, direct: Op, indirect: Op) -> Instruction {
        let counter = for_loop.counter;
        let kind = self.counter_kind(for_loop);
        if counter.variable.storage == Storage::Direct {
            return direct.typed(kind).p(self.distance(counter.depth)).q(counter.variable.offset);
        }
        self.address_of(counter, for_loop.counter_span);
        indirect.typed(kind)
    }

    fn counter_kind(&self, for_loop: &For) -> Kind {
        self.kind(for_loop.counter.variable.of)
    }
}
