//! What each instruction needs and leaves, in terms of what is known before the run.

mod calls;
mod cells;

use std::collections::{BTreeSet, HashMap};

use super::MamaVerifier;
use super::knowledge::{Body, BodyKind, Mark, Sort, State, Value};
use crate::machine::program::Program;
use crate::mama::instruction::{Instruction, Op};
use crate::source::text::count;
use crate::verify::flow::{Arrival, Flow, Rules};
use crate::verify::stack::{Stack, Stacks};
use crate::verify::{Problem, Report, Verifier};

const LINK_CELLS: usize = 3;

struct Walker<'a> {
    code: &'a [Instruction],
    program: &'a Program,
    stacks: Stacks<Value>,
    bodies: Vec<Body>,
    body_at: HashMap<usize, usize>,
    marks: Vec<Mark>,
    problems: Vec<Problem>,
    /// The instruction at hand, and what is known before it.
    address: usize,
    state: State,
    has_halt: bool,
    /// Values that may be closures, and were used as if they were not.
    unevaluated: Vec<Problem>,
    evals: usize,
}

pub fn verify(code: &[Instruction], program: &Program) -> Report {
    let main =
        Body { kind: BodyKind::Main, maker: 0, globals: None, used_globals: BTreeSet::new(), needs_all_globals: false };
    let state = State { body: 0, stack: Stack::default(), mark: None, is_vague: false };
    let mut walker = Walker {
        code,
        program,
        stacks: Stacks::default(),
        bodies: vec![main],
        body_at: HashMap::new(),
        marks: Vec::new(),
        problems: Vec::new(),
        address: 0,
        state,
        has_halt: code.iter().any(|instruction| instruction.op == Op::Halt),
        unevaluated: Vec::new(),
        evals: 0,
    };
    let mut flow = Flow::new(code.len(), code.iter().filter_map(MamaVerifier::target));
    flow.walk(&mut walker, 0, state);
    let stranded = flow.stranded();
    walker.check_habits(&flow, &stranded);
    Report { problems: walker.problems, reached: flow.reached(), stranded }
}

impl Rules for Walker<'_> {
    type State = State;

    fn step(&mut self, address: usize, state: State, next: &mut Vec<(usize, State)>) {
        self.address = address;
        self.state = state;
        self.check_stated_distance();
        if self.instruction(next) {
            next.push((address + 1, self.state));
        }
    }

    fn join(&mut self, address: usize, first: Arrival<State>, second: Arrival<State>) -> State {
        let [one, other] = [first.state, second.state];
        let [known, new] = [one, other].map(|state| self.stacks.height(state.stack));
        if one.body != other.body {
            let message = format!("this leads into other code, at line {}", self.program.listing_line(address));
            self.problems
                .push(Problem::warning(second.from, message).with([first.from, self.bodies[other.body].maker]));
            return State { is_vague: true, ..one };
        }
        if one.is_vague || other.is_vague {
            return if one.is_vague { other } else { one };
        }
        let paths = format!("from line {}", self.program.listing_line(first.from));
        if known != new {
            let message = format!(
                "two paths meet here with {} {paths}, and {new} from line {}",
                count(known, "cell"),
                self.program.listing_line(second.from)
            );
            self.problems.push(Problem::warning(address, message).with([first.from, second.from]));
            return State { is_vague: true, ..one };
        }
        if let [Some(one), Some(other)] = [one, other].map(|state| self.stacks.peek(state.stack, 0))
            && [one, other].iter().all(|value| value.sort != Sort::Unknown)
            && one.sort.is_reference() != other.sort.is_reference()
        {
            let message =
                format!("two paths meet here, with {} {paths}, and {}", one.sort.describe(), other.sort.describe());
            self.problems.push(Problem::warning(address, message).with([one.site, other.site]));
        }
        let stack = self.stacks.join(one.stack, other.stack, |a, b| Value { sort: a.sort.join(b.sort), ..b });
        State { stack, ..one }
    }

    /// A listing with no `halt` at all ends this way.
    fn run_off(&mut self, arrival: Arrival<State>) {
        let body = &self.bodies[arrival.state.body];
        if body.kind != BodyKind::Main || self.has_halt {
            let message = "the code runs off its end here".to_owned();
            self.problems.push(Problem::warning(arrival.from, message).with([body.maker]));
        }
    }
}

impl Walker<'_> {
    /// Returns whether the next instruction follows.
    fn instruction(&mut self, next: &mut Vec<(usize, State)>) -> bool {
        let Instruction { op, operand, kept } = self.code[self.address];
        let n = operand as usize;
        match op {
            Op::Loadc => self.push(Sort::Plain),
            Op::Pop => self.drop(1),
            Op::Neg | Op::Not => self.convert(&[Sort::Plain], Sort::Plain),
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod | Op::And | Op::Or | Op::Xor => {
                self.convert(&[Sort::Plain; 2], Sort::Plain)
            }
            Op::Eq | Op::Neq | Op::Le | Op::Leq | Op::Gr | Op::Geq => self.convert(&[Sort::Plain; 2], Sort::Plain),
            Op::Mkbasic => self.convert(&[Sort::Plain], Sort::Basic),
            Op::Getbasic => self.convert(&[Sort::Basic], Sort::Plain),
            Op::Nil => self.push(Sort::List),
            Op::Cons => self.convert(&[Sort::Lazy; 2], Sort::List),
            Op::Pushloc => self.pushloc(n),
            Op::Pushglob => self.pushglob(n),
            Op::Pushabs => self.push(Sort::Lazy),
            Op::Copyglob => self.copyglob(),
            Op::Mkvec => self.mkvec(n),
            Op::Get => self.get(n),
            Op::Getvec => self.getvec(n),
            Op::Mkfunval | Op::Mkclos => next.extend(self.make(op, n)),
            Op::Slide => self.move_down(n, 1),
            Op::Move => self.move_down(n, kept as usize),
            Op::Alloc => self.push_many(Sort::Lazy, n),
            Op::Rewrite => self.rewrite(n),
            Op::Eval => self.eval(),
            Op::Mark => self.mark(n),
            Op::Targ => self.targ(n),
            Op::Jumpz => {
                self.take(Sort::Plain);
                next.push((n, self.state));
            }
            Op::Tlist => {
                self.take(Sort::List);
                let stack = self.stacks.push(self.state.stack, Value { sort: Sort::Lazy, site: self.address }, 2);
                next.push((n, State { stack, ..self.state }));
            }
            Op::Jump => next.push((n, self.state)),
            Op::Apply => next.extend(self.apply()),
            Op::Return => self.return_from(n),
            Op::Update => self.update(),
            Op::Halt => self.halt(),
            // The parts of compound instructions keep to none of the schemes' rules.
            Op::Mark0 | Op::Apply0 | Op::Mkvec0 | Op::Wrap | Op::Popenv => {
                self.state = State { stack: Stack::default(), mark: None, is_vague: true, ..self.state };
            }
        }
        !matches!(op, Op::Jump | Op::Apply | Op::Return | Op::Update | Op::Halt | Op::Popenv)
    }

    fn op(&self) -> Op {
        self.code[self.address].op
    }

    fn body(&mut self) -> &mut Body {
        &mut self.bodies[self.state.body]
    }

    fn height(&self) -> usize {
        self.stacks.height(self.state.stack)
    }

    /// The cells above the links of the newest frame, whether that is entered or only begun.
    fn in_frame(&self) -> usize {
        self.height().saturating_sub(self.state.mark.map_or(0, |mark| self.marks[mark].height))
    }

    fn line(&self, address: usize) -> usize {
        self.program.listing_line(address)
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

    /// Many listings have slips in this column, so it counts only where the code depends on it.
    fn check_stated_distance(&mut self) {
        let is_unedited = self.code.len() == self.program.listed().len();
        let stated = self.program.lines.get(self.address).and_then(|line| line.sd);
        let Some(stated) = stated.filter(|_| is_unedited && self.op() == Op::Pushloc) else { return };
        let arguments =
            if let BodyKind::Function { arguments, .. } = self.bodies[self.state.body].kind { arguments } else { 0 };
        let real = self.height() as i64 - arguments as i64;
        if i64::from(stated) != real {
            let message = format!("the listing gives the stack distance {stated}, but it is {real}");
            self.report_height(Problem::warning(self.address, message));
        }
    }

    fn pushloc(&mut self, n: usize) {
        let found = self.stacks.peek(self.state.stack, n).filter(|_| !self.state.is_vague);
        let height = self.height();
        match found {
            None if self.bodies[self.state.body].kind == BodyKind::Main => {
                self.report(Problem::error(
                    self.address,
                    format!("`pushloc {n}` reaches under the stack, which has {}", count(height, "cell")),
                ));
            }
            None => {
                let message = format!(
                    "`pushloc {n}` reaches into the frame's links: there are only {} above them",
                    count(height, "cell")
                );
                self.report(Problem::warning(self.address, message));
            }
            Some(Value { sort: sort @ (Sort::Link | Sort::Plain), site }) => {
                let message =
                    format!("`pushloc {n}` copies {} in line {}, and no variable", sort.describe(), self.line(site));
                self.report(Problem::warning(self.address, message).with([site]));
            }
            Some(_) => {}
        }
        // A closure that lies on the stack may have been overwritten with its value.
        let sort = found.map(|found| found.sort).filter(|sort| sort.is_reference());
        self.push(sort.map_or(Sort::Unknown, |sort| if sort == Sort::Closure { Sort::Lazy } else { sort }));
    }

    fn pushglob(&mut self, index: usize) {
        self.body().used_globals.insert(index);
        let &mut Body { kind, maker, globals, .. } = self.body();
        if kind == BodyKind::Main {
            self.report(Problem::error(self.address, "the main program has no global vector for pushglob".to_owned()));
        } else if let Some(items) = globals.filter(|&items| index >= items) {
            let vector = format!("line {} gives this code {}", self.line(maker), Sort::Vector(Some(items)).describe());
            self.report(
                Problem::error(self.address, format!("`pushglob {index}` reaches past the global vector: {vector}"))
                    .with([maker]),
            );
        }
        self.push(Sort::Lazy);
    }

    fn copyglob(&mut self) {
        self.body().needs_all_globals = false;
        let globals = self.body().globals;
        self.push(Sort::Vector(globals));
    }

    fn mkvec(&mut self, items: usize) {
        self.need(items);
        for _ in 0..items.min(self.in_frame()).min(self.code.len()) {
            self.take(Sort::Lazy);
        }
        self.push(Sort::Vector(Some(items)));
    }

    fn get(&mut self, index: usize) {
        let vector = self.take(Sort::Vector(None));
        if let (Sort::Vector(Some(items)), false) = (vector.sort, self.program.is_own())
            && index >= items
        {
            let message = format!("`get {index}` reaches past {}", vector.sort.describe());
            self.report(Problem::error(self.address, message).with([vector.site]));
        }
        self.push(Sort::Lazy);
    }

    fn getvec(&mut self, items: usize) {
        self.take(Sort::Vector(Some(items)));
        self.push_many(Sort::Lazy, items);
    }

    /// Returns the start of the new object's code.
    fn make(&mut self, op: Op, entry: usize) -> Option<(usize, State)> {
        let vector = self.take(Sort::Vector(None));
        self.push(if op == Op::Mkclos { Sort::Closure } else { Sort::Function });
        let targ = self.code.get(entry).filter(|first| first.op == Op::Targ);
        let kind =
            targ.map_or(BodyKind::Closure, |targ| BodyKind::Function { arguments: targ.operand as usize, targ: entry });
        let is_consistent = targ.is_some() == (op == Op::Mkfunval);
        if !is_consistent {
            let start =
                if targ.is_some() { "starts with targ, as a function does" } else { "does not start with targ" };
            let message = format!("the code that {op} names, in line {}, {start}", self.line(entry));
            self.report(Problem::warning(self.address, message).with([entry]));
        }
        let globals = if let (Sort::Vector(items), false) = (vector.sort, self.state.is_vague) { items } else { None };
        if let Some(&known) = self.body_at.get(&entry) {
            // The same code may serve several objects, with vectors of their own.
            self.bodies[known].globals = None;
            return None;
        }
        let is_fresh = vector.site + 1 == self.address && self.code[vector.site].op == Op::Mkvec;
        self.body_at.insert(entry, self.bodies.len());
        self.bodies.push(Body {
            kind,
            maker: self.address,
            globals,
            used_globals: BTreeSet::new(),
            needs_all_globals: is_fresh,
        });
        let arguments = targ.map_or(0, |targ| targ.operand as usize);
        let stack = self.stacks.push(Stack::default(), Value { sort: Sort::Lazy, site: entry }, arguments);
        Some((entry, State { body: self.bodies.len() - 1, stack, mark: None, is_vague: !is_consistent }))
    }

    fn move_down(&mut self, dropped: usize, kept: usize) {
        self.need(dropped + kept);
        let top: Vec<Value> = (0..kept.min(self.code.len()))
            .rev()
            .filter_map(|depth| self.stacks.peek(self.state.stack, depth))
            .collect();
        let below = self.stacks.pop(self.state.stack, dropped + kept);
        self.state.stack = top.into_iter().fold(below, |stack, value| self.stacks.push(stack, value, 1));
    }

    fn rewrite(&mut self, n: usize) {
        self.need(n + 1);
        let target = self.stacks.peek(self.state.stack, n);
        if let Some(target) =
            target.filter(|target| self.code[target.site].op != Op::Alloc && target.sort != Sort::Unknown)
        {
            let message = format!(
                "`rewrite {n}` overwrites what line {} pushed, and no dummy of an alloc",
                self.line(target.site)
            );
            self.report(Problem::warning(self.address, message).with([target.site]));
        }
        self.take(Sort::Lazy);
    }

    /// What is only wrong because the rest of the listing does otherwise.
    fn check_habits(&mut self, flow: &Flow<State>, stranded: &[usize]) {
        let is_lazy = self.code.iter().any(|instruction| matches!(instruction.op, Op::Mkclos | Op::Update));
        if is_lazy && self.unevaluated.len() <= 1 + self.evals / 8 {
            self.problems.append(&mut self.unevaluated);
        }
        if !self.problems.is_empty() {
            return;
        }
        let first_unused = |body: &Body| {
            let unused =
                (0..body.globals.filter(|_| body.needs_all_globals)?).find(|item| !body.used_globals.contains(item))?;
            let entry = self.code[body.maker].operand as usize;
            let message =
                format!("the code in line {} never uses item {unused} of its global vector", self.line(entry));
            Some(Problem::warning(body.maker, message).with([entry]))
        };
        let wasteful: Vec<Problem> = self.bodies.iter().filter_map(first_unused).collect();
        if wasteful.len() == 1 {
            self.problems.extend(wasteful);
        }
        for &first in stranded {
            // A last call leaves these behind it.
            let is_leftover =
                |address: &usize| matches!(self.code[*address].op, Op::Jump | Op::Slide | Op::Return | Op::Update);
            if !(first..self.code.len())
                .take_while(|&address| !flow.is_reached(address))
                .all(|address| is_leftover(&address))
            {
                self.problems.push(Problem::warning(first, "nothing leads to this code".to_owned()));
            }
        }
    }
}
