//! What each instruction needs and leaves, in terms of what is known before the run.

use std::collections::{HashMap, HashSet};

use super::frames::{Checker, Facts};
use super::knowledge::{Access, Call, Mark, Nesting, Procedure, State, Use, Value, Variable, jump_table};
use super::signatures::signature;
use crate::machine::program::Program;
use crate::pmachine::LINK_CELLS;
use crate::pmachine::arithmetic::{binary, coerce};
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

    fn push(&mut self, kind: Kind) {
        self.push_many(kind, 1);
    }

    fn push_many(&mut self, kind: Kind, cells: usize) {
        self.state.stack =
            self.stacks.push(self.state.stack, Value { kind, site: self.address, variable: None }, cells);
    }

    fn push_value(&mut self, value: Value) {
        self.state.stack = self.stacks.push(self.state.stack, value, 1);
    }

    fn note(&mut self, site: usize, variable: Variable, how: Use) {
        self.facts.accesses.push(Access { site, procedure: self.state.procedure, variable, how });
    }

    fn peek(&self, depth: usize) -> Value {
        let known = self.stacks.peek(self.state.stack, depth).filter(|_| !self.state.is_vague);
        known.unwrap_or(Value { kind: Kind::Any, site: self.address, variable: None })
    }

    /// Pops an operand. The result has the `wanted` type where its own is not known.
    fn take(&mut self, wanted: Kind) -> Value {
        if self.operands() == 0 {
            let message =
                format!("`{}` needs {}, but no operand is left", self.code[self.address], wanted.with_article());
            // It takes a cell of the frame instead, and that may happen to fit.
            let is_empty = self.state.procedure == 0 && self.height() == 0 && self.state.reserved_by.is_none();
            let is_certain = is_empty && self.dialect != Dialect::Haifa;
            self.report_height(if is_certain {
                Problem::error(self.address, message)
            } else {
                Problem::warning(self.address, message)
            });
        }
        let found = self.peek(0);
        self.expect(found, wanted);
        self.state.stack = self.stacks.pop(self.state.stack, 1);
        Value { kind: if found.kind == Kind::Any { wanted } else { found.kind }, ..found }
    }

    fn expect(&mut self, found: Value, wanted: Kind) {
        if found.kind != Kind::Any && coerce(Cell { kind: found.kind, bits: 0 }, wanted, self.dialect.rules()).is_none()
        {
            let needs = format!("`{}` needs {}", self.code[self.address], wanted.with_article());
            let message =
                format!("{needs}, but gets {} from line {}", found.kind.with_article(), self.line(found.site));
            self.report(Problem::error(self.address, message).with([found.site]));
        }
    }

    fn take_ordinal(&mut self) -> Value {
        let kind = self.peek(0).kind;
        self.take(if matches!(kind, Kind::Char | Kind::Bool | Kind::Any) { kind } else { Kind::Int })
    }

    fn expect_address_at(&mut self, depth: Option<usize>) {
        match depth {
            Some(depth) if depth >= self.operands() => {
                let message = format!(
                    "`{}` needs a descriptor's address {depth} under the top, but finds none",
                    self.code[self.address]
                );
                self.report_height(Problem::warning(self.address, message));
            }
            Some(depth) => self.expect(self.peek(depth), Kind::Address),
            None => {}
        }
    }

    fn through_address(&mut self, how: Use) {
        let address = self.take(Kind::Address);
        if let Some(variable) = address.variable {
            self.note(address.site, variable, how);
        }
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

    fn reserve(&mut self, op: Op) {
        if op != Op::Sep {
            self.state = State { reserved_by: Some(self.address), ..start_of(self.state.procedure) };
        }
        self.state.bounded_by =
            (op != Op::Ssp && self.dialect == Dialect::Book && self.height() == 0).then_some(self.address);
        self.landings.insert(self.state.procedure, self.state);
    }

    fn nest(&mut self, nesting: Nesting) {
        if let Some(predecessor) = self.ancestor(nesting.caller, nesting.links) {
            self.predecessors.entry(nesting.callee).or_insert(predecessor);
        }
        self.facts.nestings.push(nesting);
    }

    fn ancestor(&self, procedure: usize, links: i32) -> Option<usize> {
        (0..links).try_fold(procedure, |inner, _| self.predecessors.get(&inner).copied().filter(|_| inner > 0))
    }

    /// Returns the state at its target, if it is known whose that is.
    fn ujo(&mut self, links: i32) -> Option<State> {
        let k = self.take(Kind::Int);
        self.note(self.address, Variable { links, offset: 0 }, Use::Address);
        let landing = *self.landings.get(&self.ancestor(self.state.procedure, links)?)?;
        let pushing = self.code[k.site];
        if let Some(sep) = landing.bounded_by.filter(|&sep| self.code[sep].op == Op::Sep)
            && pushing.op == Op::Ldc
            && pushing.q != self.code[sep].q
        {
            let message = format!("ujo needs the operand of `{}` in line {}", self.code[sep], self.line(sep));
            self.report(Problem::warning(k.site, message).with([sep, self.address]));
        }
        Some(landing)
    }

    fn check_bound(&mut self) {
        let Some(sep) = self.state.bounded_by else { return };
        let Instruction { op, p, q, .. } = self.code[sep];
        if self.height() as i64 > if op == Op::Ent { p.into() } else { q } && !self.state.is_vague {
            let message = format!(
                "the operands take {} here, but `{}` in line {} allows fewer",
                count(self.height(), "cell"),
                self.code[sep],
                self.line(sep)
            );
            self.problems.push(Problem::warning(self.address, message).with([sep]));
            self.state.bounded_by = None;
        }
    }

    fn mst(&mut self, Instruction { op, p, q, .. }: Instruction) {
        if op == Op::Mstf {
            self.note(self.address, Variable { links: p, offset: q }, Use::Load(Kind::Code));
        }
        self.push_many(Kind::Any, LINK_CELLS);
        self.marks.push(Mark { site: self.address, height: self.height(), outer: self.state.mark });
        self.state.mark = Some(self.marks.len() - 1);
    }

    fn check_parameters(&mut self, cells: i64) {
        let Some(mark) = self.state.mark.map(|mark| self.marks[mark]) else {
            // Some compilers push the links by hand.
            let is_by_hand = self.height() as i64 >= cells + LINK_CELLS as i64 && self.dialect != Dialect::Book;
            self.state.is_vague |= is_by_hand;
            return self
                .report_height(Problem::warning(self.address, "no mst has begun a frame for this call".to_owned()));
        };
        let passed = self.operands();
        if passed as i64 != cells {
            let message = format!(
                "the parameters since the mst in line {} take {}, and not {cells}",
                self.line(mark.site),
                count(passed, "cell")
            );
            self.report_height(Problem::warning(self.address, message));
        }
    }

    /// Returns the start of the callee.
    fn cup(&mut self, cells: i32, entry: usize) -> (usize, State) {
        self.check_parameters(cells.into());
        let callee = self.procedure_at[&entry];
        if !self.state.is_vague {
            self.facts.calls.push(Call { site: self.address, callee, cells: cells.into() });
            for offset in 0..PARAMETERS_NOTED.min(cells as usize) {
                let Value { kind, site, .. } = self.peek(cells as usize - 1 - offset);
                let variable = Variable { links: 0, offset: (LINK_CELLS + offset) as i64 };
                self.facts.parameters.push(Access { site, procedure: callee, variable, how: Use::Store(kind) });
            }
        }
        if let Some(site) =
            self.state.mark.map(|mark| self.marks[mark].site).filter(|&site| self.code[site].op == Op::Mst)
        {
            self.nest(Nesting { site, caller: self.state.procedure, links: self.code[site].p, callee });
        }
        self.finish_call(self.facts.procedures[callee].results());
        (entry, start_of(callee))
    }

    fn cupi(&mut self, descriptor: Variable) {
        let begun = self.state.mark.map(|mark| self.marks[mark].site).filter(|&site| self.code[site].op == Op::Mstf);
        if self.address == 0 || self.code[self.address - 1].op != Op::Smp {
            self.report_height(Problem::warning(
                self.address,
                "no smp has moved MP to the new frame for this cupi".to_owned(),
            ));
        } else if let Some(site) =
            begun.filter(|&site| (self.code[site].p, self.code[site].q) != (descriptor.links, descriptor.offset))
        {
            let message =
                format!("this names another descriptor than `{}` in line {}", self.code[site], self.line(site));
            self.report(Problem::warning(self.address, message).with([site]));
        }
        let mut candidates =
            self.facts.procedures.iter().filter(|procedure| procedure.is_passed).map(Procedure::results);
        let first = candidates.next().flatten();
        let results = first.filter(|_| candidates.all(|other| other == first));
        self.finish_call(results);
    }

    fn finish_call(&mut self, results: Option<usize>) {
        if let Some(mark) = self.state.mark.map(|mark| self.marks[mark]) {
            self.state.stack =
                self.stacks.pop(self.state.stack, (self.height() + LINK_CELLS).saturating_sub(mark.height));
            self.state.mark = mark.outer;
        }
        self.state.is_vague |= results.is_none();
        self.push_many(Kind::Any, results.unwrap_or(0));
    }

    fn leave(&mut self, op: Op) {
        let is_main = self.state.procedure == 0;
        if is_main && matches!(op, Op::Retf | Op::Retp | Op::Retu) {
            return self.report(Problem::error(
                self.address,
                format!("{op} is reached in the main program, which has no caller"),
            ));
        }
        // Without a frame of its own, a main program keeps its variables and its result among the operands.
        let may_leave_operands = self.dialect != Dialect::Book || (is_main && self.state.reserved_by.is_none());
        if self.height() > 0 && !may_leave_operands && (is_main || op != Op::Stp) {
            let leftover = self.peek(self.height() - 1).site;
            let message =
                format!("{} left over at {op}, from line {} on", count(self.height(), "operand"), self.line(leftover));
            self.report(Problem::warning(self.address, message).with([leftover, self.peek(0).site]));
        }
    }
}
