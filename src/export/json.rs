use serde_json::{Value, json};

use crate::debugger::{Debugger, Status};
use crate::machine::Machine;
use crate::machine::finding::Finding;
use crate::machine::program::Program;
use crate::machine::view::{Content, Scalar, Target};
use crate::source::{Diagnostic, Sources};

/// The stack, the frames and the heap hold this many of their newest entries.
const ENTRIES: usize = 10_000;

fn newest(count: usize) -> std::ops::Range<usize> {
    count.saturating_sub(ENTRIES)..count
}

/// `output` is all that the program has printed, as far as the caller has kept it.
pub fn state(debugger: &Debugger, output: &str) -> Value {
    let machine = debugger.machine();
    let program = debugger.machine().program();
    let fault = debugger.fault_report();
    let status = match debugger.status() {
        Status::Fault(_) => "fault",
        Status::Limit => "limit",
        Status::Halted => "halted",
        Status::Input => "input",
        Status::Paused | Status::Stopped(_) | Status::Interrupted => "paused",
    };
    let halt_step = machine.halt_step().unwrap_or(machine.steps());
    let next = program.lines.get(machine.pc()).filter(|_| !machine.halted());
    json!({
        "machine": program.manual.id,
        "status": status,
        "step": if machine.halted() { halt_step } else { machine.steps() },
        "result_steps": machine.steps() - halt_step,
        "instruction": next.map(|line| &line.text),
        "line": next.map(|line| program.sources.line(line.span).number),
        "registers": registers(machine),
        "stack": newest(machine.height()).map(|address| cell(machine, address)).collect::<Value>(),
        "frames": newest(machine.frame_count()).map(|index| frame(machine, index)).collect::<Value>(),
        "heap": heap(machine),
        "output": output,
        "output_dropped": machine.output().total().saturating_sub(output.len() as u64),
        "result": machine.result().filter(|_| machine.halted()).map(|answer| answer.text),
        "fault": fault.map(|fault| json!({"message": fault.message, "line": program.sources.line(fault.span).number, "notes": fault.notes})),
    })
}

pub fn registers(machine: &dyn Machine) -> Value {
    machine.registers().iter().map(|register| (register.name, register.value)).collect()
}

pub fn cell(machine: &dyn Machine, address: usize) -> Value {
    let datum = machine.datum(address as i64);
    let value = datum.and_then(|datum| datum.value).map_or(Value::Null, |value| match value {
        Scalar::Integer(value) => value.into(),
        Scalar::Real(value) => value.into(),
        Scalar::Boolean(value) => value.into(),
        Scalar::Character(value) => value.to_string().into(),
        Scalar::Nil => Value::Null,
    });
    json!({"address": address, "type": datum.map(|datum| datum.kind), "value": value})
}

fn frame(machine: &dyn Machine, index: usize) -> Value {
    let frame = machine.frame(index);
    let link = frame.static_link().and_then(|link| match link.target {
        Target::Frame { base, .. } => Some(base),
        Target::Broken(target) => target,
    });
    json!({"name": frame.name, "base": frame.base, "static": link, "entered": frame.entered})
}

fn heap(machine: &dyn Machine) -> Value {
    let live = machine.reachable();
    let object = |index| {
        let object = machine.object(machine.object_at(index))?;
        let fields = object.fields.iter().map(|field| match &field.content {
            Content::Text(text) => json!({"name": field.name, "text": text}),
            Content::Reference(target) => json!({"name": field.name, "object": target.0}),
        });
        let fields: Value = fields.collect();
        Some(
            json!({"id": object.id.0, "tag": object.tag, "summary": object.summary, "state": object.state, "fields": fields, "live": live[index]}),
        )
    };
    newest(machine.object_count()).filter_map(object).collect()
}

pub fn code(program: &Program) -> Value {
    let rows = program
        .listed()
        .iter()
        .map(|line| json!({"text": line.text, "sd": line.sd, "line": program.sources.line(line.span).number}));
    json!({"machine": program.manual.id, "code": rows.collect::<Value>()})
}

/// What `keller check` finds.
pub fn findings(findings: &[Finding], program: &Program) -> Value {
    let finding = |finding: &Finding| json!({"line": program.listing_line(finding.address), "severity": finding.severity.to_string(), "message": finding.summary(program)});
    json!({"findings": findings.iter().map(finding).collect::<Value>()})
}

/// What `keller diff` finds. `line` and `message` are those of the first difference, or else null and the summary.
pub fn differences(differences: &[Diagnostic], summary: Option<&str>, sources: &Sources) -> Value {
    let line = |difference: &Diagnostic| sources.line(difference.span).number;
    let each = |difference: &Diagnostic| json!({"line": line(difference), "message": difference.message, "notes": difference.notes});
    let whole = |first: &Diagnostic| [std::slice::from_ref(&first.message), &first.notes].concat().join("; ");
    json!({
        "line": differences.first().map(line),
        "message": differences.first().map(whole).or(summary.map(str::to_owned)),
        "differences": differences.iter().map(each).collect::<Value>(),
    })
}
