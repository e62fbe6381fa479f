//! What the checker keeps track of in the procedure that it is in.

use std::sync::Arc;

use crate::pascal::errors::{Checked, check_cells};
use crate::pascal::typed::{Binding, OpenRecord, ProcedureId};
use crate::pmachine::LINK_CELLS;
use crate::pmachine::symbols::{Meaning, Symbol};
use crate::source::Span;

pub struct Frame {
    procedure: Option<ProcedureId>,
    st: u32,
    n_a: i64,
    symbols: Vec<Symbol>,
    /// Its names for cells of the main program's frame.
    statics: Vec<Symbol>,
    /// The `for` and `with` statements around the statement at hand.
    enclosures: Vec<Span>,
    /// The loops around the statement at hand. A `for` loop has its counter.
    loops: Vec<Option<Binding>>,
    open_records: usize,
}

impl Frame {
    pub fn new(procedure: Option<ProcedureId>, st: u32) -> Self {
        Self {
            procedure,
            st,
            n_a: LINK_CELLS as i64,
            symbols: Vec::new(),
            statics: Vec::new(),
            enclosures: Vec::new(),
            loops: Vec::new(),
            open_records: 0,
        }
    }

    /// `None` in the main program.
    pub fn procedure(&self) -> Option<ProcedureId> {
        self.procedure
    }

    /// The nesting depth of its body.
    pub fn st(&self) -> u32 {
        self.st
    }

    /// The next free relative address.
    pub fn n_a(&self) -> i64 {
        self.n_a
    }

    /// Takes the next cells for what stands at `span`, and returns their relative address.
    pub fn reserve(&mut self, cells: i64, span: Span) -> Checked<i64> {
        let offset = self.n_a;
        self.n_a = offset.saturating_add(cells);
        check_cells(self.n_a, span)?;
        Ok(offset)
    }

    /// Adds an entry to the ρ that the debugger will see.
    pub fn show(&mut self, name: Arc<str>, meaning: Meaning) {
        self.symbols.push(Symbol { name, depth: self.st, meaning });
    }

    pub fn show_static(&mut self, name: Arc<str>, meaning: Meaning) {
        self.statics.push(Symbol { name, depth: 1, meaning });
    }

    /// The frame's own come last, where the views look for them.
    pub fn take_symbols(&mut self) -> Vec<Symbol> {
        self.statics.drain(..).chain(self.symbols.drain(..)).collect()
    }

    /// Goes into a statement that prepares cells for its body, so that no `goto` may lead into it.
    pub fn enclose(&mut self, statement: Span) {
        self.enclosures.push(statement);
    }

    pub fn disclose(&mut self) {
        self.enclosures.pop();
    }

    pub fn enclosure(&self) -> Option<Span> {
        self.enclosures.last().copied()
    }

    pub fn enter_loop(&mut self, counter: Option<Binding>) {
        self.loops.push(counter);
    }

    pub fn leave_loop(&mut self) {
        self.loops.pop();
    }

    pub fn is_in_loop(&self) -> bool {
        !self.loops.is_empty()
    }

    pub fn is_counter(&self, binding: Binding) -> bool {
        let is_same =
            |other: &Binding| other.depth == binding.depth && other.variable.offset == binding.variable.offset;
        self.loops.iter().flatten().any(is_same)
    }

    pub fn open_record(&mut self) -> OpenRecord {
        self.open_records += 1;
        OpenRecord(self.open_records - 1)
    }

    pub fn close_records(&mut self, count: usize) {
        self.open_records -= count;
    }
}
