//! What each instruction needs and leaves, in terms of what is known before the run.

mod calls;
mod cells;

use std::collections::{HashMap, HashSet};

use super::frames::{Checker, Facts};
use super::knowledge::{Mark, Nesting, Procedure, State, Use, Value, Variable, jump_table};
use super::signatures::signature;
use crate::machine::program::Program;
use crate::pmachine::arithmetic::binary;
use crate::pmachine::cell::{Cell, Kind};
use crate::pmachine::dialect::Dialect;
use crate::pmachine::instruction::{Instruction, Op};
use crate::source::text::count;
use crate::verify::flow::{Arrival, Flow, Rules};
use crate::verify::stack::{Stack, Stacks};
use crate::verify::{Problem, Report};

/// The types of this many parameters are noted.
const PARAMETERS_NOTED: usize = 16;

struct Walker<'a> {
    code: &'a [Instruction],
    program: &'a Program,
    dialect: Dialect,
    stacks: Stacks<Value>,
    marks: Vec<Mark>,
    facts: Facts,
    procedure_at: HashMap<usize, usize>,
    /// For `ujo`: each procedure's static predecessor as it was first seen, and its state between statements.
    predecessors: HashMap<usize, usize>,
    landings: HashMap<usize, State>,
    problems: Vec<Problem>,
    /// The instruction at hand, and what is known before it.
    address: usize,
    state: State,
    has_stop: bool,
}

pub fn verify(code: &[Instruction], program: &Program, dialect: Dialect) -> Report {
    let mut walker = Walker {
        code,
        program,
        dialect,
        stacks: Stacks::default(),
        marks: Vec::new(),
        facts: Facts::default(),
        procedure_at: HashMap::new(),
        predecessors: HashMap::new(),
        landings: HashMap::new(),
        problems: Vec::new(),
        address: 0,
        state: start_of(0),
        has_stop: code.iter().any(|instruction| matches!(instruction.op, Op::Stp | Op::Hlt)),
    };
    walker.find_procedures();
    let tables =
        code.iter().filter(|instruction| instruction.op == Op::Ixj).flat_map(|ixj| jump_table(code, ixj.q as usize));
    let mut flow = Flow::new(code.len(), code.iter().filter_map(Instruction::target).chain(tables).chain([0]));
    flow.walk(&mut walker, 0, start_of(0));
    let Walker { facts, mut problems, .. } = walker;
    Checker { code, program, dialect, facts: &facts, problems: &mut problems }.check();
    Report { problems, reached: flow.reached(), stranded: flow.stranded() }
}

fn start_of(procedure: usize) -> State {
    State { procedure, stack: Stack::default(), mark: None, reserved_by: None, bounded_by: None, is_vague: false }
}

impl Rules for Walker<'_> {
    type State = State;

    fn step(&mut self, address: usize, state: State, next: &mut Vec<(usize, State)>) {
        self.address = address;
        self.state = state;
        let goes_on = self.instruction(next);
        self.check_bound();
        next.extend(goes_on.then_some((address + 1, self.state)));
    }

    fn join(&mut self, address: usize, first: Arrival<State>, second: Arrival<State>) -> State {
        let [one, other] = [first.state, second.state];
        let [known, new] = [one, other].map(|state| self.stacks.height(state.stack));
        if one.procedure != other.procedure {
            let is_call = |arrival: &Arrival<State>| {
                matches!(self.code[arrival.from].op, Op::Cup | Op::Ldc) && arrival.from + 1 != address
            };
            let (stray, proper) = if is_call(&second) { (first, second) } else { (second, first) };
            let message = format!("this leads into another procedure's code, at line {}", self.line(address));
            self.problems.push(Problem::warning(stray.from, message).with([proper.from]));
            return proper.state;
        }
        if one.is_vague || other.is_vague {
            return if one.is_vague { other } else { one };
        }
        if known != new {
            let [from, other_from] = [first.from, second.from].map(|from| self.line(from));
            let message = format!(
                "two paths meet here, with {} from line {from} and {new} from line {other_from}",
                count(known, "operand")
            );
            let surplus =
                self.stacks.peek(if known > new { one.stack } else { other.stack }, 0).map(|value| value.site);
            self.problems.push(Problem::warning(address, message).with([first.from, second.from]).with(surplus));
            return State { is_vague: true, ..one };
        }
        let join =
            |a: Value, b: Value| Value { kind: if a.kind == b.kind { a.kind } else { Kind::Any }, variable: None, ..b };
        State { stack: self.stacks.join(one.stack, other.stack, join), ..one }
    }

    /// A listing with no `stp` at all ends this way.
    fn run_off(&mut self, arrival: Arrival<State>) {
        if arrival.state.procedure > 0 || (self.has_stop && self.dialect == Dialect::Book) {
            self.problems.push(Problem::warning(arrival.from, "the code runs off its end here".to_owned()));
        }
    }
}

impl Walker<'_> {
    fn find_procedures(&mut self) {
        let named = self.code.iter().filter(|instruction| matches!(instruction.op, Op::Cup | Op::Ldc));
        let entries: Vec<usize> = [0].into_iter().chain(named.clone().filter_map(Instruction::target)).collect();
        let all: HashSet<usize> = entries.iter().copied().collect();
        let mut seen = vec![false; self.code.len()];
        for entry in entries {
            self.procedure_at.entry(entry).or_insert_with(|| {
                self.facts.procedures.push(Procedure::at(entry, self.code, &all, &mut seen));
                self.facts.procedures.len() - 1
            });
        }
        for entry in named.filter(|instruction| instruction.op == Op::Ldc).filter_map(Instruction::target) {
            self.facts.procedures[self.procedure_at[&entry]].is_passed = true;
        }
    }

    /// Returns whether the next instruction follows.
    fn instruction(&mut self, next: &mut Vec<(usize, State)>) -> bool {
        let instruction = self.code[self.address];
        let Instruction { op, kind, p, q, .. } = instruction;
        let variable = Variable { links: p, offset: q };
        if let Some(signature) = signature(&instruction) {
            signature.takes.into_iter().for_each(|wanted| _ = self.take(wanted));
            signature.leaves.into_iter().for_each(|kind| self.push(kind));
            return true;
        }
        match op {
            Op::Ldc => next.extend(self.ldc(instruction)),
            Op::Lda => self.lda(variable),
            Op::Lod => {
                self.note(self.address, variable, Use::Load(kind));
                self.push(kind);
            }
            Op::Str => {
                let value = self.take(kind);
                self.note(self.address, variable, Use::Store(value.kind));
            }
            Op::Ind => {
                self.through_address(Use::Load(kind));
                self.push(kind);
            }
            Op::Sto => {
                let value = self.take(kind);
                self.through_address(Use::Store(value.kind));
            }
            Op::New => {
                self.take(Kind::Int);
                self.through_address(Use::Store(Kind::Address));
            }
            Op::Movs => {
                self.take(Kind::Address);
                self.push_many(Kind::Any, q as usize);
            }
            Op::Inc | Op::Dec => {
                let value = self.take(kind);
                self.push(value.kind);
            }
            Op::Ixa => {
                self.take_ordinal();
                self.take(Kind::Address);
                self.push(Kind::Address);
            }
            Op::Chk if self.dialect.rules().coerces => {}
            Op::Chk | Op::Chd => {
                self.expect_address_at((op == Op::Chd).then_some(p as usize));
                let value = self.take_ordinal();
                self.push_value(value);
            }
            Op::Ldd => {
                self.expect_address_at(Some(2));
                self.push(Kind::Any);
            }
            Op::Dpl => {
                let value = self.take(kind);
                self.push_value(value);
                self.push_value(Value { site: self.address, ..value });
            }
            Op::Sli => {
                let value = self.take(kind);
                self.take(Kind::Any);
                self.push_value(value);
            }
            Op::Ujp => next.push((q as usize, self.state)),
            Op::Fjp => {
                self.take(Kind::Bool);
                next.push((q as usize, self.state));
            }
            Op::Ixj => {
                self.take_ordinal();
                next.extend(jump_table(self.code, q as usize).map(|entry| (entry, self.state)));
            }
            Op::Nocase => _ = self.take_ordinal(),
            Op::Ssp | Op::Ent | Op::Sep => self.reserve(op),
            Op::Mst | Op::Mstf => self.mst(instruction),
            Op::Cup => next.push(self.cup(p, q as usize)),
            Op::Smp => self.check_parameters(q),
            Op::Cupi => self.cupi(variable),
            Op::Ujo => next.extend(self.ujo(p).map(|landing| (q as usize, landing))),
            Op::Retf | Op::Retp | Op::Retu | Op::Stp | Op::Hlt => self.leave(op),
            _ => self.binary(instruction),
        }
        !matches!(op, Op::Ujp | Op::Ujo | Op::Ixj | Op::Nocase | Op::Retf | Op::Retp | Op::Retu | Op::Stp | Op::Hlt)
    }

    fn line(&self, address: usize) -> usize {
        self.program.listing_line(address)
    }

    fn height(&self) -> usize {
        self.stacks.height(self.state.stack)
    }

    /// The operands above the links of a frame that has been begun, or else all.
    fn operands(&self) -> usize {
        self.height().saturating_sub(self.state.mark.map_or(0, |mark| self.marks[mark].height))
    }

    /// One instruction has one problem at the most.
    fn report(&mut self, problem: Problem) {
        if !self.state.is_vague && self.problems.last().is_none_or(|last| last.address != self.address) {
            self.problems.push(problem);
        }
    }

    fn report_height(&mut self, problem: Problem) {
        let mark = self.state.mark.map(|mark| self.marks[mark].site);
        self.report(problem.with(mark));
        self.state.is_vague = true;
    }

    /// The machine's own arithmetic decides, on samples of the two types.
    fn binary(&mut self, Instruction { op, kind, .. }: Instruction) {
        let [x, y] = [1, 0].map(|depth| self.peek(depth));
        let sample =
            |value: Value| if value.kind == Kind::Real { Cell::real(1.0) } else { Cell { kind: value.kind, bits: 1 } };
        let are_known = x.kind != Kind::Any && y.kind != Kind::Any && self.operands() >= 2;
        let result = are_known.then(|| binary(op, kind, sample(x), sample(y), &self.dialect.rules()));
        if let Some(Err(_)) = result {
            let operands =
                [x, y].map(|value| format!("{} from line {}", value.kind.with_article(), self.line(value.site)));
            let message = format!("`{}` cannot take {}", self.code[self.address], operands.join(" and "));
            self.report(Problem::error(self.address, message).with([x.site, y.site]));
        }
        let wanted = if are_known || self.dialect != Dialect::Book { Kind::Any } else { kind };
        self.take(wanted);
        self.take(wanted);
        let is_comparison = matches!(op, Op::Equ | Op::Neq | Op::Les | Op::Leq | Op::Grt | Op::Geq);
        self.push(if is_comparison { Kind::Bool } else { result.and_then(Result::ok).map_or(kind, |cell| cell.kind) });
    }

    /// Returns the start of the procedure whose address it pushes.
    fn ldc(&mut self, instruction: Instruction) -> Option<(usize, State)> {
        self.push(instruction.second);
        instruction.target().map(|entry| (entry, start_of(self.procedure_at[&entry])))
    }

    fn lda(&mut self, variable: Variable) {
        let described =
            self.address.checked_sub(1).map(|before| self.code[before]).filter(|before| before.op == Op::Ldc);
        match described.and_then(|ldc| ldc.target()).filter(|_| variable.offset == 0) {
            Some(entry) => {
                let callee = self.procedure_at[&entry];
                self.nest(Nesting { site: self.address, caller: self.state.procedure, links: variable.links, callee });
            }
            None => self.note(self.address, variable, Use::Address),
        }
        self.push_value(Value { kind: Kind::Address, site: self.address, variable: Some(variable) });
    }
}
