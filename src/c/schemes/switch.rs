//! `switch`: by a jump table, or by a chain of tests where the table would be mostly gaps.

use super::emitter::Emitter;
use crate::c::typed::{Case, StatementKind, Switch};
use crate::cma::instruction::Op;
use crate::machine::assembler::Label;

/// A table may have this many entries for each case.
const ENTRIES_PER_CASE: i64 = 4;

/// The values u to u + k - 1.
#[derive(Clone, Copy)]
struct Table {
    u: i64,
    k: i64,
}

impl Emitter<'_> {
    pub(super) fn switch(&mut self, Switch { selector, cases, default, body }: &Switch) {
        let b = self.label();
        let d = self.label();
        let default = default.map_or(d, |mark| self.label_of(mark));
        self.code_r(selector);
        let Some(table) = table_for(cases) else {
            self.chain(cases, default);
            self.breakable(d, body);
            return self.place(d);
        };
        self.check(table, b);
        self.breakable(d, body);
        if !matches!(body.last().kind, StatementKind::Break) {
            self.jump(d);
        }
        self.place(b);
        self.entries(table, cases, default);
        self.place(d);
    }

    /// Jumps into the table at `b`: to the value's entry, or to entry k if it has none.
    fn check(&mut self, Table { u, k }: Table, b: Label) {
        let a = self.label();
        if u != 0 {
            self.emit(Op::Loadc.with(u));
            self.emit(Op::Sub.bare());
        }
        self.unless_top_is(Op::Geq, 0, a);
        self.unless_top_is(Op::Le, k, a);
        self.emit_to(Op::Jumpi.bare(), b);
        self.place(a);
        self.correct_height(1);
        self.emit(Op::Pop.bare());
        self.emit(Op::Loadc.with(k));
        self.emit_to(Op::Jumpi.bare(), b);
    }

    fn entries(&mut self, Table { u, k }: Table, cases: &[Case], default: Label) {
        let mut cases = cases.iter().peekable();
        for value in u..=u + k {
            match cases.next_if(|case| i64::from(case.value) == value) {
                Some(case) => {
                    let label = self.label_of(case.mark);
                    self.emit_to(Op::Jump.bare(), label).about(&format!("case {value}"))
                }
                None => self.emit_to(Op::Jump.bare(), default).about("default"),
            };
        }
    }

    fn chain(&mut self, cases: &[Case], default: Label) {
        for case in cases {
            let next = self.label();
            let label = self.label_of(case.mark);
            self.unless_top_is(Op::Eq, case.value.into(), next);
            self.emit(Op::Pop.bare());
            self.emit_to(Op::Jump.bare(), label).about(&format!("case {}", case.value));
            self.place(next);
            self.correct_height(1);
        }
        self.emit(Op::Pop.bare());
        self.emit_to(Op::Jump.bare(), default).about("default");
    }

    /// Compares the top of the stack, and keeps it.
    fn unless_top_is(&mut self, comparison: Op, q: i64, label: Label) {
        self.emit(Op::Dup.bare());
        self.emit(Op::Loadc.with(q));
        self.emit(comparison.bare());
        self.emit_to(Op::Jumpz.bare(), label);
    }
}

fn table_for(cases: &[Case]) -> Option<Table> {
    let u = i64::from(cases.first()?.value);
    let k = i64::from(cases.last()?.value) - u + 1;
    (k <= ENTRIES_PER_CASE * cases.len() as i64).then_some(Table { u, k })
}
