//! Where each motion lands, against a model that knows only the states of a run in single steps.

use std::collections::BTreeSet;

use keller::Session;
use serde_json::Value;

use crate::support::*;

/// Among them are closures, too few and too many arguments, last calls, formal procedures, faults, and in `fibs` the
/// steps that print a lazy result.
const PROGRAMS: [&str; 11] = [
    "square",
    "undersupply --cbv",
    "oversupply --cbv",
    "strict -O",
    "distance",
    "fibs",
    "recursion",
    "formal",
    "nesting",
    "parameters",
    "link",
];

/// A motion is tried from about this many steps of a run.
const STARTS: usize = 100;

/// The state between two steps.
struct Moment {
    pc: u64,
    opcode: String,
    line: Option<u64>,
    /// The number of entered frames.
    depth: usize,
    stack: Vec<Value>,
    /// Of the oldest objects. A dummy has one of its own here.
    tags: Vec<Value>,
}

fn tag(object: &Value) -> Value {
    let is_dummy = object["summary"].as_str().unwrap().starts_with("dummy");
    if is_dummy { "dummy".into() } else { object["tag"].clone() }
}

impl Moment {
    fn of(state: &Value) -> Self {
        let list = |key: &str| state[key].as_array().unwrap().iter();
        Self {
            pc: state["registers"]["PC"].as_u64().unwrap(),
            opcode: state["instruction"].as_str().unwrap_or("").split(' ').next().unwrap().to_owned(),
            line: state["line"].as_u64(),
            depth: list("frames").filter(|frame| frame["entered"] == true).count(),
            stack: list("stack").cloned().collect(),
            tags: list("heap").take(40).map(tag).collect(),
        }
    }
}

/// A whole run. A moment's index is its step.
struct Trace {
    arguments: &'static str,
    moments: Vec<Moment>,
}

static TRACES: std::sync::LazyLock<[Trace; PROGRAMS.len()]> = std::sync::LazyLock::new(|| PROGRAMS.map(Trace::record));

fn trace(arguments: &str) -> &'static Trace {
    TRACES.iter().find(|trace| trace.arguments == arguments).unwrap()
}

type Steps = BTreeSet<usize>;

impl Trace {
    fn record(arguments: &'static str) -> Self {
        let mut session = open(arguments);
        let mut moments = vec![Moment::of(&session.state())];
        while landing(&mut session, "step") == moments.len() {
            moments.push(Moment::of(&session.state()));
        }
        Self { arguments, moments }
    }

    fn end(&self) -> usize {
        self.moments.len() - 1
    }

    fn starts(&self) -> impl Iterator<Item = usize> {
        (0..self.end()).step_by(1 + self.end() / STARTS).chain([self.end()])
    }

    fn steps_where(&self, holds: impl Fn(&Moment) -> bool) -> Steps {
        (0..=self.end()).filter(|&step| holds(&self.moments[step])).collect()
    }

    /// The steps at which `part` differs from the step before.
    fn changes<T: PartialEq>(&self, part: impl Fn(&Moment) -> T) -> Steps {
        (1..=self.end()).filter(|&step| part(&self.moments[step]) != part(&self.moments[step - 1])).collect()
    }

    fn first_after(&self, from: usize, steps: &Steps) -> usize {
        steps.range(from + 1..).next().copied().unwrap_or(self.end())
    }

    fn last_before(&self, from: usize, steps: &Steps) -> usize {
        steps.range(..from).next_back().copied().unwrap_or(0)
    }

    fn depth(&self, step: usize) -> usize {
        self.moments[step].depth
    }

    fn finish(&self, from: usize) -> usize {
        (from..self.end()).find(|&step| self.depth(step) < self.depth(from)).unwrap_or(self.end())
    }

    fn reverse_finish(&self, from: usize) -> usize {
        (0..from).rfind(|&step| self.depth(step) < self.depth(from)).unwrap_or(0)
    }

    fn next(&self, from: usize) -> usize {
        let after = self.end().min(from + 1);
        // A last call, and a `return` that applies its result, call without a new frame.
        let reuses_frame = ["apply", "return"].contains(&self.moments[from].opcode.as_str());
        let is_call = self.depth(after) > self.depth(from) || (reuses_frame && self.depth(after) == self.depth(from));
        if is_call { self.finish(after) } else { after }
    }

    fn reverse_next(&self, from: usize) -> usize {
        let before = from.saturating_sub(1);
        if self.depth(before) > self.depth(from) { self.reverse_finish(before) } else { before }
    }

    /// Any motion ends at the first of `stops` on its way.
    fn cut_short(&self, from: usize, goal: usize, stops: &Steps) -> usize {
        if goal >= from { goal.min(self.first_after(from, stops)) } else { goal.max(self.last_before(from, stops)) }
    }

    #[track_caller]
    fn check_in(&self, session: &mut Session, motion: &str, model: impl Fn(usize) -> usize) {
        for from in self.starts() {
            let landed = landing(session, &format!("goto {from}; {motion}"));
            assert_eq!(landed, model(from), "`{motion}` from step {from} of {}", self.arguments);
        }
    }

    #[track_caller]
    fn check(&self, motion: &str, model: impl Fn(usize) -> usize) {
        self.check_in(&mut open(self.arguments), motion, model);
    }

    /// With the breakpoints of `session`, the motions stop at `stops` and nowhere else.
    #[track_caller]
    fn check_stops(&self, session: &mut Session, stops: &Steps) {
        assert!(!stops.is_empty(), "nothing stops in {}", self.arguments);
        let forward = |from| self.first_after(from, stops);
        let back = |from| self.last_before(from, stops);
        self.check_in(session, "continue", forward);
        self.check_in(session, "continue 2", |from| forward(forward(from)));
        self.check_in(session, "reverse-continue", back);
        self.check_in(session, "reverse-continue 2", |from| back(back(from)));
        self.check_in(session, "step 9", |from| self.cut_short(from, from + 9, stops));
        self.check_in(session, "reverse-step 9", |from| self.cut_short(from, from.saturating_sub(9), stops));
        self.check_in(session, "next", |from| self.cut_short(from, self.next(from), stops));
        self.check_in(session, "reverse-next", |from| self.cut_short(from, self.reverse_next(from), stops));
        self.check_in(session, "finish", |from| self.cut_short(from, self.finish(from), stops));
        self.check_in(session, "reverse-finish", |from| self.cut_short(from, self.reverse_finish(from), stops));
    }

    /// An instruction from the middle of the run.
    fn middle(&self) -> &Moment {
        &self.moments[self.end() / 2]
    }
}

/// The step that the last of `commands` reports.
#[track_caller]
fn landing(session: &mut Session, commands: &str) -> usize {
    let answer = session.run(commands);
    let position = answer.lines().find_map(|line| line.strip_prefix("step "));
    let number = position.and_then(|rest| rest.split([',', ' ']).next()?.parse().ok());
    number.unwrap_or_else(|| panic!("no step in the answer to `{commands}`: {answer}"))
}

#[test]
fn most_of_the_run_of_fibs_lies_past_halt() {
    let trace = trace("fibs");
    let halt = trace.first_after(0, &trace.steps_where(|moment| moment.opcode == "halt"));
    assert!(halt < trace.end() / 2);
}

#[test]
fn step_goes_by_its_count() {
    for trace in TRACES.iter() {
        trace.check("step 20", |from| trace.end().min(from + 20));
        trace.check("reverse-step 20", |from| from.saturating_sub(20));
    }
}

#[test]
fn next_goes_through_a_call() {
    for trace in TRACES.iter() {
        trace.check("next", |from| trace.next(from));
        trace.check("next 3", |from| trace.next(trace.next(trace.next(from))));
    }
}

#[test]
fn reverse_next_goes_back_through_a_call() {
    for trace in TRACES.iter() {
        trace.check("reverse-next", |from| trace.reverse_next(from));
        trace.check("reverse-next 2", |from| trace.reverse_next(trace.reverse_next(from)));
    }
}

#[test]
fn finish_lands_behind_the_return() {
    for trace in TRACES.iter() {
        trace.check("finish", |from| trace.finish(from));
        trace.check("finish 2", |from| trace.finish(trace.finish(from)));
    }
}

#[test]
fn reverse_finish_lands_before_the_call() {
    for trace in TRACES.iter() {
        trace.check("reverse-finish", |from| trace.reverse_finish(from));
        trace.check("reverse-finish 2", |from| trace.reverse_finish(trace.reverse_finish(from)));
    }
}

#[test]
fn continue_without_breakpoints_goes_all_the_way() {
    for trace in TRACES.iter() {
        trace.check("continue", |_| trace.end());
        trace.check("reverse-continue", |_| 0);
    }
}

#[test]
fn until_lands_before_an_address() {
    for trace in TRACES.iter() {
        let address = trace.middle().pc;
        let visits = trace.steps_where(|moment| moment.pc == address);
        trace.check(&format!("until *{address}"), |from| trace.first_after(from, &visits));
    }
}

#[test]
fn a_breakpoint_on_an_opcode_ends_every_motion() {
    for trace in TRACES.iter() {
        let opcode = &trace.middle().opcode;
        let mut session = open(&format!("{} --break {opcode}", trace.arguments));
        trace.check_stops(&mut session, &trace.steps_where(|moment| moment.opcode == *opcode));
    }
}

#[test]
fn a_breakpoint_stops_at_the_instruction_that_prints_a_result() {
    let trace = trace("fibs");
    let prints = trace.steps_where(|moment| moment.opcode == "print");
    let address = trace.moments[trace.first_after(0, &prints)].pc;
    trace.check_stops(&mut open(&format!("fibs --break *{address}")), &prints);
}

/// No state tells where a statement or sub-expression starts, so one walk finds those addresses.
fn line_starts(trace: &Trace) -> Steps {
    let mut session = open(trace.arguments);
    let walk = std::iter::repeat_with(|| landing(&mut session, "line")).take_while(|&step| step < trace.end());
    let addresses: BTreeSet<u64> = walk.map(|step| trace.moments[step].pc).collect();
    trace.steps_where(|moment| addresses.contains(&moment.pc))
}

#[test]
fn line_stops_at_the_same_addresses_from_anywhere_and_in_both_directions() {
    for trace in TRACES.iter() {
        let starts = line_starts(trace);
        trace.check("line", |from| trace.first_after(from, &starts));
        trace.check("reverse-line", |from| trace.last_before(from, &starts));
        trace.check("reverse-line 2", |from| trace.last_before(trace.last_before(from, &starts), &starts));
    }
}

#[test]
fn line_stops_where_a_statements_line_begins() {
    let trace = trace("parameters");
    let mut expected = Steps::new();
    for line in [8, 9, 13, 14, 15] {
        expected.insert(trace.first_after(0, &trace.steps_where(|moment| moment.line == Some(line))));
    }
    assert!(line_starts(trace).is_superset(&expected), "{:?} lacks some of {expected:?}", line_starts(trace));
}

/// The steps that have given the cell another value, where it has one.
fn assignments(trace: &Trace, address: usize) -> Steps {
    trace.changes(|moment| moment.stack.get(address).filter(|cell| cell["type"] != "undefined").cloned())
}

/// In `parameters`, each assignment changes its variable.
const VARIABLE_B: usize = 6;

#[test]
fn a_watched_variable_ends_every_motion_behind_a_change() {
    let trace = trace("parameters");
    let mut session = open("parameters --at 4");
    session.run("watch b");
    trace.check_stops(&mut session, &assignments(trace, VARIABLE_B));
}

/// The closure that is evaluated last among the oldest objects. Each write to it changes its tag.
fn late_closure(trace: &Trace) -> usize {
    let writes = |object: usize| trace.changes(|moment| moment.tags.get(object).cloned());
    let overwritten = (0..trace.moments[trace.end()].tags.len()).filter(|&object| writes(object).len() > 1);
    overwritten.max_by_key(|&object| writes(object).last().copied()).unwrap()
}

#[test]
fn a_watched_object_ends_every_motion_behind_a_change() {
    for trace in ["square", "fibs"].map(trace) {
        let object = late_closure(trace);
        let mut session = open(trace.arguments);
        session.run(&format!("continue; watch @{object}"));
        trace.check_stops(&mut session, &trace.changes(|moment| moment.tags.get(object).cloned()));
    }
}

/// From any step behind the first of `writes`, `origin` lands before the last one.
#[track_caller]
fn check_origin(trace: &Trace, place: &str, writes: &Steps) {
    let mut session = open(trace.arguments);
    for from in trace.starts().filter(|from| from >= writes.first().unwrap()) {
        let landed = landing(&mut session, &format!("goto {from}; origin {place}"));
        assert_eq!(landed, trace.last_before(from + 1, writes) - 1, "{place} from step {from} of {}", trace.arguments);
    }
}

#[test]
fn origin_lands_before_the_last_assignment() {
    let trace = trace("parameters");
    check_origin(trace, &format!("S[{VARIABLE_B}]"), &assignments(trace, VARIABLE_B));
}

#[test]
fn origin_lands_before_the_last_write_to_an_object() {
    for trace in ["square", "fibs"].map(trace) {
        let object = late_closure(trace);
        check_origin(trace, &format!("@{object}"), &trace.changes(|moment| moment.tags.get(object).cloned()));
    }
}

/// A write of the value that was there shows in no state, so the model gives only the earliest step.
#[test]
fn origin_of_the_top_cell_passes_no_change_of_it() {
    for trace in TRACES.iter() {
        let mut session = open(trace.arguments);
        for from in trace.starts() {
            let Some(top) = trace.moments[from].stack.last().filter(|cell| cell["type"] != "undefined") else {
                continue;
            };
            let address = trace.moments[from].stack.len() - 1;
            let changed = (0..from).rfind(|&step| trace.moments[step].stack.get(address) != Some(top)).unwrap();
            let landed = landing(&mut session, &format!("goto {from}; origin S[SP]"));
            assert!((changed..from).contains(&landed), "at {landed} from step {from} of {}", trace.arguments);
        }
    }
}
