//! The walk through the code, and the rules of all instructions but those of calls and variables.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::functions::{self, Function};
use super::knowledge::{Entered, Known, State, Value};
use crate::cma::cell::Kind;
use crate::cma::code::Code;
use crate::cma::convention::Convention;
use crate::cma::instruction::{Exchange, Instruction, Op};
use crate::machine::finding::Severity;
use crate::source::text::count;
use crate::verify::flow::{Arrival, Flow, Rules};
use crate::verify::stack::{Stack, Stacks};
use crate::verify::{Problem, Report};

/// Of an instruction's operands, this many are looked at.
const OPERANDS_SEEN: usize = 8;

pub struct Walk<'a> {
    pub code: &'a [Instruction],
    pub convention: Convention,
    pub functions: BTreeMap<usize, Function>,
    pub stacks: Stacks<Known>,
    /// The cells below the first frame, once a call from outside any function has shown them.
    pub globals: Option<usize>,
    /// For each function, the first call of it that was seen.
    pub first_calls: HashMap<usize, usize>,
    /// For each `enter`, the most cells that lie above its SP.
    needs: BTreeMap<usize, usize>,
    walked_tables: HashSet<usize>,
    /// Paths with unlike heights have met, so the stack may be higher than it seems.
    is_unsure: bool,
    problems: Vec<Problem>,
}

/// `code` is that of `listing`, or an edited copy.
pub fn verify(code: &[Instruction], listing: &Code) -> Report {
    let mut walk = Walk {
        code,
        convention: listing.convention,
        functions: functions::find(code),
        stacks: Stacks::default(),
        globals: None,
        first_calls: HashMap::new(),
        needs: BTreeMap::new(),
        walked_tables: HashSet::new(),
        is_unsure: false,
        problems: Vec::new(),
    };
    let entries: Vec<usize> = walk.functions.keys().copied().collect();
    let rows = (0..code.len()).filter(|&address| code[address].op == Op::Jump);
    let mut flow =
        Flow::new(code.len(), code.iter().filter_map(Instruction::target).chain(rows).chain(entries.clone()));
    let stack = walk.push(Stack::default(), Value::Any, 0, listing.first_height);
    flow.walk(&mut walk, 0, State { stack, function: None, variables: 0, entered: None });
    for entry in entries {
        let state = walk.on_entry(entry);
        flow.walk(&mut walk, entry, state);
    }
    walk.check_needs();
    Report { problems: walk.problems, reached: flow.reached(), stranded: flow.stranded() }
}

impl Rules for Walk<'_> {
    type State = State;

    fn step(&mut self, address: usize, state: State, next: &mut Vec<(usize, State)>) {
        let Some(after) = self.effect(address, state) else { return };
        if let Some(Entered { address: enter, height }) = after.entered {
            let need = self.needs.entry(enter).or_default();
            *need = self.stacks.height(after.stack).saturating_sub(height).max(*need);
        }
        for to in self.successors(address) {
            if self.functions.contains_key(&to) && state.function != Some(to) {
                self.stray_into(address, to, state);
            } else {
                next.push((to, after));
            }
        }
    }

    fn join(&mut self, address: usize, first: Arrival<State>, second: Arrival<State>) -> State {
        let heights = [first, second].map(|arrival| self.stacks.height(arrival.state.stack));
        if first.state.function != second.state.function {
            self.warn(second.from, "this leads into the code of another function".to_owned(), [first.from]);
        } else if heights[0] != heights[1] {
            self.is_unsure = true;
            let (lower, higher) = if heights[0] < heights[1] { (first, second) } else { (second, first) };
            let surplus = count(heights[0].abs_diff(heights[1]), "cell");
            let message = match second.from >= address {
                true if heights[1] > heights[0] => format!("each round of this loop leaves {surplus} on the stack"),
                true => format!("each round of this loop takes {surplus} off the stack"),
                false => format!("two paths meet here, and one has {surplus} more on the stack than the other"),
            };
            let top = self.stacks.peek(higher.state.stack, 0).map(|top| top.by);
            self.warn(second.from.max(address), message, [lower.from, higher.from].into_iter().chain(top));
        } else {
            let stack = self.stacks.join(first.state.stack, second.state.stack, Known::join);
            return State { stack, ..first.state };
        }
        first.state
    }

    fn run_off(&mut self, arrival: Arrival<State>) {
        if arrival.state.function.is_some() {
            self.warn(arrival.from, "the code ends inside a function, without `return`".to_owned(), None);
        }
    }
}

impl Walk<'_> {
    pub fn warn(&mut self, address: usize, message: String, related: impl IntoIterator<Item = usize>) {
        self.problems.push(Problem::warning(address, message).with(related));
    }

    pub fn refuse(&mut self, address: usize, message: String, related: impl IntoIterator<Item = usize>) {
        let severity = if self.is_unsure { Severity::Warning } else { Severity::Error };
        self.problems.push(Problem { severity, ..Problem::error(address, message).with(related) });
    }

    pub fn push(&mut self, stack: Stack, value: Value, by: usize, cells: usize) -> Stack {
        self.stacks.push(stack, Known { value, by }, cells)
    }

    /// The cells above the variables.
    pub fn temporaries(&self, state: State) -> usize {
        self.stacks.height(state.stack).saturating_sub(state.variables)
    }

    fn successors(&mut self, address: usize) -> Vec<usize> {
        let Instruction { op, q, .. } = self.code[address];
        let target = q as usize;
        match op {
            Op::Jump => vec![target],
            Op::Jumpz => vec![target, address + 1],
            // Where the index may have been computed from a label, nothing is known.
            Op::Jumpi if target == 0 => Vec::new(),
            Op::Jumpi if self.walked_tables.insert(target) => {
                let rows = self.code.iter().skip(target).take_while(|row| row.op == Op::Jump).count();
                (target..target + rows.max(1)).collect()
            }
            Op::Jumpi => vec![target],
            Op::Return | Op::Halt => Vec::new(),
            _ => vec![address + 1],
        }
    }

    fn stray_into(&mut self, from: usize, entry: usize, state: State) {
        let missing = if state.function.is_some() { "return" } else { "halt" };
        let message = match entry == from + 1 {
            true => format!("the code runs on into the next function, without `{missing}`"),
            false => "this jumps to the start of a function, which only `call` should enter".to_owned(),
        };
        self.warn(from, message, None);
    }

    /// The state behind the instruction, unless the path ends or is lost.
    fn effect(&mut self, address: usize, state: State) -> Option<State> {
        let instruction = self.code[address];
        self.check_variable(address, state);
        let value = match instruction.op {
            Op::Mark => return Some(self.mark(address, state)),
            Op::Call => return self.call(address, state),
            Op::Return => return self.leave(address, state),
            Op::Halt => return self.halt(address, state),
            Op::Enter => {
                let height = self.stacks.height(state.stack);
                return Some(State { entered: Some(Entered { address, height }), ..state });
            }
            Op::Loadc if instruction.kind == Kind::Code => Value::Function(instruction.q as usize),
            Op::Loadc => Value::Constant(instruction.q),
            Op::Alloc => Value::Reserved,
            _ => Value::Any,
        };
        let Exchange { takes, leaves } = instruction.exchange();
        let stack = self.take(address, state, takes as usize)?;
        let stack = self.push(stack, value, address, leaves as usize);
        let declares = instruction.op == Op::Alloc && self.starts_code(address, state);
        Some(State { stack, variables: if declares { self.stacks.height(stack) } else { state.variables }, ..state })
    }

    /// Whether only `enter` comes before `address` in its function.
    fn starts_code(&self, address: usize, state: State) -> bool {
        let entry = state.function.unwrap_or(0);
        address == entry + usize::from(self.code[entry].op == Op::Enter)
    }

    /// The stack without the cells that the instruction takes.
    fn take(&mut self, address: usize, state: State, cells: usize) -> Option<Stack> {
        let op = self.code[address].op;
        let height = self.stacks.height(state.stack);
        let wanted = count(cells, "cell");
        if cells > height && state.function.is_none() {
            self.refuse(address, format!("{op} takes {wanted}, but the stack has {height}"), None);
            return None;
        }
        let operands = (0..cells.min(OPERANDS_SEEN)).filter_map(|depth| self.stacks.peek(state.stack, depth));
        if let Some(link) = operands.into_iter().find(|operand| operand.is_link()) {
            self.warn(address, format!("{op} takes a link that `mark` has pushed for a call"), [link.by]);
            return None;
        }
        let temporaries = self.temporaries(state);
        if cells > temporaries && !self.may_take_variables(address, state) {
            let below = if state.variables > 0 { "variables" } else { "links" };
            let message = format!("{op} takes {wanted}, but the stack has {temporaries} above the {below}");
            self.warn(address, message, self.stacks.peek(state.stack, 0).map(|top| top.by));
            return None;
        }
        Some(self.stacks.pop(state.stack, cells))
    }

    /// The program's last lines clear the globals away, and a listing without functions may do as it likes.
    fn may_take_variables(&self, address: usize, state: State) -> bool {
        let ends_next = self.code.get(address + 1).is_none_or(|next| next.op == Op::Halt);
        state.function.is_none() && (ends_next || self.functions.is_empty())
    }

    fn halt(&mut self, address: usize, state: State) -> Option<State> {
        let height = self.stacks.height(state.stack);
        let follows =
            |ops: &[Op; 2]| self.code[..address].last_chunk::<2>().is_some_and(|last| last.map(|each| each.op) == *ops);
        let top = (0..OPERANDS_SEEN).map_while(|depth| self.stacks.peek(state.stack, depth));
        if let Some(link) = top.into_iter().find(|cell| cell.is_link()) {
            self.warn(address, "the machine halts between a `mark` and its `call`".to_owned(), [link.by]);
        } else if state.function.is_none() && follows(&[Op::Call, Op::Slide]) && height > 1 {
            self.warn(
                address,
                format!("the program ends with {}, and not with its result alone", count(height, "cell")),
                None,
            );
        }
        None
    }

    fn check_needs(&mut self) {
        for (enter, need) in std::mem::take(&mut self.needs) {
            if need > self.code[enter].q as usize {
                let message = format!("the code behind this `enter` needs {} of stack", count(need, "cell"));
                self.warn(enter, message, None);
            }
        }
    }
}
