//! `mark`, `call`, `slide` and `return` against each other.

use super::knowledge::{State, Value};
use super::rules::Walk;
use crate::cma::convention::Convention;
use crate::cma::instruction::{Instruction, LINK_CELLS, Op};
use crate::source::text::count;
use crate::verify::stack::Stack;

impl Walk<'_> {
    /// In the old convention, the arguments lie above FP.
    pub fn on_entry(&mut self, entry: usize) -> State {
        let variables = if self.convention.is_old() { self.arguments_of(entry) } else { 0 };
        let stack = self.push(Stack::default(), Value::Any, entry, variables);
        State { stack, function: Some(entry), variables, entered: None }
    }

    /// A function that no call names is taken to have all the cells that it uses.
    fn arguments_of(&self, entry: usize) -> usize {
        let allocated =
            self.code[entry..].iter().take(2).find(|first| first.op == Op::Alloc).map_or(0, |alloc| alloc.q);
        let used = (self.functions[&entry].above - i64::from(allocated)).max(0) as usize;
        self.first_calls.get(&entry).and_then(|&call| self.code[call].counted_arguments()).unwrap_or(used)
    }

    pub fn mark(&mut self, address: usize, state: State) -> State {
        if state.function.is_none() {
            self.globals.get_or_insert(self.stacks.height(state.stack));
        }
        let stack = self.push(state.stack, Value::Reserved, address, (self.convention == Convention::Old).into());
        let stack = self.push(stack, Value::SavedEp, address, 1);
        let stack = self.push(stack, Value::SavedFp, address, 1);
        State { stack: self.push(stack, Value::Reserved, address, self.convention.is_old().into()), ..state }
    }

    pub fn call(&mut self, address: usize, state: State) -> Option<State> {
        let saved_fp = self.code[address].counted_arguments().map_or(1, |n| n + 2);
        if self.stacks.peek(state.stack, saved_fp).is_none_or(|cell| cell.value != Value::SavedFp) {
            self.misplaced_links(address, state, saved_fp);
            return None;
        }
        let callee = match self.stacks.peek(state.stack, 0)?.value {
            Value::Function(entry) => Some(entry).filter(|entry| self.functions.contains_key(entry)),
            _ => None,
        };
        if let Some(entry) = callee {
            self.check_arguments(address, entry);
        }
        let stack = self.stacks.pop(state.stack, saved_fp + 2);
        self.come_back(address, State { stack, ..state }, callee)
    }

    fn misplaced_links(&mut self, address: usize, state: State, wanted: usize) {
        let cells = (0..wanted + 8).map_while(|depth| Some((depth, self.stacks.peek(state.stack, depth)?)));
        let found = cells.into_iter().find(|(_, cell)| cell.value == Value::SavedFp);
        let message = match (found, self.convention.is_old()) {
            (None, _) => "no `mark` has begun a frame for this call".to_owned(),
            (Some((depth, _)), true) => {
                format!(
                    "the arguments since the `mark` take {}, and not {}",
                    count(depth.saturating_sub(2), "cell"),
                    wanted - 2
                )
            }
            (Some((depth, _)), false) => {
                format!(
                    "only the function's address belongs between `mark` and `call`, but there are {}",
                    count(depth, "cell")
                )
            }
        };
        self.refuse(address, message, found.map(|(_, link)| link.by));
    }

    /// The cells of arguments and result, as far as the call tells.
    fn passed(&self, call: usize) -> Option<i64> {
        let slide = self.code.get(call + 1).filter(|next| next.op == Op::Slide);
        let is_last = self.code.get(call + 2).is_some_and(|next| next.op == Op::Halt);
        match self.code[call].counted_arguments() {
            Some(n) => Some(n as i64),
            None if self.convention == Convention::Tum && !is_last => slide.map(|slide| slide.exchange().takes),
            None => None,
        }
    }

    fn check_arguments(&mut self, call: usize, entry: usize) {
        let Some(passed) = self.passed(call) else { return };
        let place = if self.convention.is_old() { call } else { call + 1 };
        let first = *self.first_calls.entry(entry).or_insert(call);
        let function = &self.functions[&entry];
        let cells = count(passed, "cell");
        if !self.convention.is_old() && function.below > passed {
            let message = format!("this call has {cells} of arguments, but the function uses {}", function.below);
            self.warn(place, message, [function.lowest_use]);
        } else if let Some(before) = self.passed(first).filter(|&before| before != passed) {
            let message = format!("this call has {cells} of arguments, but another of the same function has {before}");
            self.warn(place, message, [first]);
        }
    }

    /// `state` is without the links. The callee may take arguments along, and leaves its result in the rest.
    fn come_back(&mut self, address: usize, state: State, callee: Option<usize>) -> Option<State> {
        let dropped = (self.return_operand(callee)? - LINK_CELLS).max(0) as usize;
        let stack = self.stacks.pop(state.stack, dropped);
        let height = self.stacks.height(stack);
        // An `alloc` at a function's start may have been for the result of its first call, and for no variable.
        let slide = self.code.get(address + 1).filter(|next| next.op == Op::Slide);
        let area = slide.map_or(1, |slide| slide.exchange().takes as usize);
        let used = state.function.map_or(0, |entry| self.functions[&entry].above.max(0) as usize);
        let variables = state.variables.min(height.saturating_sub(area).max(used));
        Some(State { stack, variables, ..state })
    }

    /// In the book convention, a call through a pointer does not tell.
    fn return_operand(&self, callee: Option<usize>) -> Option<i32> {
        if self.convention != Convention::Book {
            return Some(LINK_CELLS);
        }
        self.functions[&callee?].exit.map(|exit| self.code[exit].q)
    }

    pub fn leave(&mut self, address: usize, state: State) -> Option<State> {
        let Some(entry) = state.function else {
            self.refuse(address, "this `return` is reached outside any function".to_owned(), None);
            return None;
        };
        let first = self.functions[&entry].exit.filter(|&first| self.code[first].q != self.code[address].q);
        if let Some(first) = first {
            self.warn(address, format!("the same function also ends in `{}`", self.code[first]), [first]);
        }
        let result = match self.code[address - 1] {
            Instruction { op: Op::Storer | Op::Store, m, .. } => m as usize,
            _ => 0,
        };
        // Without an `alloc`, what lies there may be variables that were pushed as constants.
        let pushed = (self.functions[&entry].above.max(0) as usize).saturating_sub(state.variables);
        let left = self.temporaries(state).saturating_sub(result + pushed);
        if left > 0 && self.convention != Convention::OldWithAlloc {
            let unused = self.stacks.peek(state.stack, result).map(|cell| cell.by);
            self.warn(
                address,
                format!("the function returns with {} on the stack that nothing has used", count(left, "cell")),
                unused,
            );
        }
        None
    }
}
