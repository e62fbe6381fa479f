//! `keller run` and `keller trace`.

use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};

use anyhow::Result;

use super::arguments::Options;
use super::failure::{Failure, complain, warn_about};

use crate::debugger::command::{Command, Direction, Motion};
use crate::debugger::statistics::Statistics;
use crate::debugger::{Debugger, Host, Limits, Status};
use crate::export::trace::{Format, Step, Table};
use crate::export::{escape, json};
use crate::machine::io::Input;
use crate::machine::observer::Observer;
use crate::machine::{Ending, Machine};
use crate::session::Project;
use crate::source::{Diagnostic, text};

/// A run keeps a little history, to find the writer behind a fault quickly.
const HISTORY_BYTES: usize = 16 << 20;
/// `--json` keeps about this much of the end of the output.
const JSON_OUTPUT_BYTES: usize = 64 << 20;
/// The unoptimised run that `--stats` compares with may take this many times the steps, and this many more.
const COMPARISON_FACTOR: u64 = 20;
const COMPARISON_SLACK: u64 = 10_000_000;

/// Standard input and output as a running program sees them.
struct Console<'a> {
    project: &'a mut Project,
    stdout: BufWriter<StdoutLock<'static>>,
    /// With it, output is collected instead of printed.
    collected: Option<String>,
    seen: u64,
    error: Option<io::Error>,
}

impl<'a> Console<'a> {
    fn collecting(project: &'a mut Project) -> Self {
        Self { collected: Some(String::new()), ..Self::printing(project) }
    }

    fn printing(project: &'a mut Project) -> Self {
        Self { project, stdout: BufWriter::new(io::stdout().lock()), collected: None, seen: 0, error: None }
    }

    fn drain(&mut self, machine: &dyn Machine) {
        if machine.output().total() > self.seen {
            let text = machine.output().since(std::mem::replace(&mut self.seen, machine.output().total()));
            self.print(&text);
        }
    }

    fn print(&mut self, output: &str) {
        if let Some(collected) = &mut self.collected {
            if collected.len() > 2 * JSON_OUTPUT_BYTES {
                *collected = collected.chars().skip(collected.chars().count() / 2).collect();
            }
            return collected.push_str(output);
        }
        // A pipe gets exactly what the program printed, and a terminal nothing that it would obey.
        let shown = |character| if matches!(character, '\n' | '\t') { character } else { text::visible(character) };
        let output =
            if self.stdout.get_ref().is_terminal() { output.chars().map(shown).collect() } else { output.to_owned() };
        self.error =
            self.error.take().or(self.stdout.write_all(output.as_bytes()).and_then(|()| self.stdout.flush()).err());
    }
}

impl Host for Console<'_> {
    fn interrupts(&mut self, machine: &dyn Machine) -> bool {
        self.drain(machine);
        self.error.is_some()
    }

    fn provides(&mut self, input: &Input) -> bool {
        self.project.provides(input)
    }
}

fn start(project: &mut Project, max_steps: Option<u64>) -> Result<Debugger, Failure> {
    let limits = Limits { max_steps, history_bytes: HISTORY_BYTES, result_steps: u64::MAX };
    let machine = project.start()?;
    warn_about(machine.program());
    Ok(Debugger::new(machine, limits))
}

pub fn run(project: &mut Project, options: &Options, with_statistics: bool) -> Result<()> {
    let mut debugger = start(project, options.max_steps)?;
    let mut statistics = with_statistics.then(|| Statistics::new(debugger.machine()));
    let mut console = if options.json { Console::collecting(project) } else { Console::printing(project) };
    debugger.run(statistics.as_mut().map(|statistics| statistics as &mut dyn Observer), &mut console);
    console.drain(debugger.machine());
    debugger.find_blame();

    let ending = match console.collected.take() {
        Some(output) => Some(escape::json_line(&json::state(&debugger, &output)) + "\n"),
        None => {
            let answer = debugger.machine().result().filter(|answer| answer.ending != Ending::Unfinished);
            answer.map(|answer| format!("{}\n", answer.text)).or_else(|| debugger.machine().epilogue())
        }
    };
    console.print(&ending.unwrap_or_default());
    console.error.take().map_or(Ok(()), Err)?;
    if debugger.machine().result().is_some_and(|answer| answer.ending == Ending::Truncated) {
        complain("keller: the result has more than 100,000 values, so only its start is printed");
    }
    // A slip that only makes the output wrong would otherwise pass in silence.
    let program = debugger.machine().program();
    if debugger.machine().halted() && !program.is_own() && !options.json {
        let mendable = debugger.findings().iter().find(|finding| finding.remedy.is_some());
        mendable
            .into_iter()
            .for_each(|finding| complain(&finding.diagnostic(program).render("warning", &program.sources)));
    }
    if let Some(statistics) = statistics {
        complain(&statistics_report(debugger.machine(), &statistics, project));
    }
    Ok(verdict(&debugger)?)
}

fn verdict(debugger: &Debugger) -> Result<(), Failure> {
    let machine = debugger.machine();
    let program = machine.program();
    if let Some(fault) = debugger.fault_report() {
        return Err(Failure::Faulted(fault.render("fault", &program.sources)));
    }
    if *debugger.status() != Status::Limit {
        return Ok(());
    }
    let message = match machine.halt_step() {
        Some(_) => "the program halted, but evaluating its result takes more than --max-steps".to_owned(),
        None => format!("the program has not halted after {}", text::count(machine.steps(), "step")),
    };
    let report = Diagnostic::new(program.span_at(machine.pc()), message).note(debugger.suspect());
    Err(Failure::Limit(report.render("step limit", &program.sources)))
}

fn statistics_report(machine: &dyn Machine, statistics: &Statistics, project: &mut Project) -> String {
    let totals = |machine: &dyn Machine, statistics: &Statistics| {
        [machine.steps(), machine.objects_made(), statistics.deepest_stack() as u64]
    };
    let is_optimised =
        !std::mem::take(&mut project.options.puf.optimisations).is_empty() && !project.switches().is_empty();
    let allowed = machine.steps().saturating_mul(COMPARISON_FACTOR).saturating_add(COMPARISON_SLACK);
    let plain = is_optimised.then(|| start(project, Some(allowed)).ok()).flatten().map(|mut plain| {
        let mut statistics = Statistics::new(plain.machine());
        plain.run(Some(&mut statistics), &mut ());
        (totals(plain.machine(), &statistics), plain.status_text())
    });

    let mut lines = Vec::new();
    for (index, (title, total)) in
        ["steps", "objects made", "deepest stack"].into_iter().zip(totals(machine, statistics)).enumerate()
    {
        let comparison = plain.as_ref().filter(|(_, status)| status == "halted").map_or(String::new(), |(plain, _)| {
            let difference = if total <= plain[index] { "saved" } else { "more" };
            format!("  ({} without optimisation: {} {difference})", plain[index], plain[index].abs_diff(total))
        });
        lines.push(format!("{title:<14}{total:>12}{comparison}"));
    }
    if let Some(halt) = machine.halt_step().filter(|&halt| halt < machine.steps()) {
        lines.push(format!("the program halts after {halt} of those steps, and the rest print its result"));
    }
    let unfinished = plain.filter(|(_, status)| status != "halted");
    lines.extend(
        unfinished.map(|([steps, ..], status)| {
            format!("without optimisation, the run ends in a {status} after {steps} steps")
        }),
    );
    lines.extend(statistics.by_opcode(machine).into_iter().map(|(opcode, count)| format!("  {opcode:<12}{count:>12}")));
    lines.join("\n")
}

pub fn trace(
    project: &mut Project,
    options: &Options,
    format: Format,
    steps: std::ops::RangeInclusive<u64>,
    blank: &[String],
) -> Result<()> {
    let mut debugger = start(project, options.max_steps)?;
    let mut table = Table::new(if options.json { Format::Json } else { format }, debugger.machine());
    table.leave_blank(blank).map_err(|error| Failure::Usage(error.to_string()))?;
    let mut console = Console::collecting(project);
    console.stdout.write_all(table.head().as_bytes())?;
    debugger.execute(Command::Goto(steps.start().saturating_sub(1)), &mut console)?;
    if *steps.start() == 0 {
        console.stdout.write_all(table.row(debugger.machine(), Step { address: None, printed: "" }).as_bytes())?;
    }
    while *debugger.status() == Status::Paused && debugger.machine().steps() < *steps.end() {
        let machine = debugger.machine();
        // Only a range that asks for them shows the steps that print a result.
        if machine.halt_step() == Some(machine.steps()) && *steps.end() == u64::MAX && *steps.start() <= machine.steps()
        {
            break;
        }
        let step = machine.steps();
        let address = machine.pc();
        let printed = machine.output().total();
        debugger.execute(Command::go(Motion::Step, Direction::Forward), &mut console)?;
        if debugger.machine().steps() > step {
            let step = Step { address: Some(address), printed: &debugger.machine().output().since(printed) };
            console.stdout.write_all(table.row(debugger.machine(), step).as_bytes())?;
        }
    }
    console.stdout.write_all(table.foot().as_bytes())?;
    console.stdout.flush()?;
    debugger.find_blame();
    Ok(verdict(&debugger)?)
}
