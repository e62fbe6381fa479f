//! Frames, and names for their cells: links, parameters, variables, array elements and struct fields.

use std::ops::Range;

use super::Cma;
use super::cell::{Cell, Kind};
use super::functions::{RESULT, SAVED_EP};
use super::instruction::{LINK_CELLS, Op};
use super::symbols::{FramePlan, Variable};
use super::types::{Part, TypeId};
use crate::machine::Machine;
use crate::machine::view::{Group, Inspect, Role};

pub const LINK_NAMES: [&str; LINK_CELLS as usize] = ["saved EP", "saved FP", "return address"];
const RESULT_NAME: &str = "result";
/// How far a listing is searched for the `call` of a `mark`, and for a function's `return`.
const LOOKAHEAD: usize = 2000;

/// What is known about one cell.
#[derive(Default)]
pub struct Label {
    pub name: String,
    pub role: Role,
    pub of: Option<TypeId>,
}

impl Label {
    fn untyped(name: String, role: Role) -> Self {
        Self { name, role, of: None }
    }
}

impl Cma {
    /// The frame's FP, or what that will be once it is entered.
    pub(super) fn fp_of(&self, frame: usize) -> i64 {
        self.rest.calls.get(frame).map_or(0, |call| i64::from(call.base) - SAVED_EP)
    }

    /// A halted machine is still at its last instruction.
    pub(super) fn frame_pc(&self, frame: usize) -> usize {
        self.rest.calls.pc_of(frame, self.pc.saturating_sub(self.halted().into()))
    }

    /// The frame's lowest cell.
    pub(super) fn first_of(&self, frame: usize) -> usize {
        let Some(call) = self.rest.calls.get(frame) else { return 0 };
        let older_links = self.rest.calls.get(frame - 1).map_or(0, |older| older.base as usize + LINK_CELLS as usize);
        let base = call.base as usize;
        base.saturating_sub(self.cells_below_links(frame)).max(older_links).min(base)
    }

    /// The cells for the arguments and the result. In a listing, what removes them after the call tells their number.
    fn cells_below_links(&self, frame: usize) -> usize {
        if self.code.convention.is_old() {
            return 1;
        }
        let Some(call) = self.call_of(frame) else { return 0 };
        if let Some(&cells) = self.code.symbols.argument_cells.get(&call) {
            return cells as usize;
        }
        let code = &self.code.instructions;
        let body = self.callee(frame).and_then(|entry| code.get(entry..)).unwrap_or_default();
        let returned = body.iter().take(LOOKAHEAD).find(|next| next.op == Op::Return);
        let by_callee = returned.map_or(0, |ret| (ret.q - LINK_CELLS).max(0) as usize);
        let slide = code.get(call + 1).filter(|next| next.op == Op::Slide);
        by_callee + slide.map_or(1, |slide| slide.exchange().takes as usize)
    }

    /// The address of the `call` that has entered the frame, or will.
    fn call_of(&self, frame: usize) -> Option<usize> {
        let call = self.rest.calls.get(frame)?;
        if call.entry().is_some() { Some(call.site as usize) } else { self.call_for_mark(call.site as usize) }
    }

    pub(super) fn call_for_mark(&self, mark: usize) -> Option<usize> {
        let mut open = 0;
        let closes = |address: &usize| {
            let op = self.code.instructions[*address].op;
            open += i32::from(op == Op::Mark) - i32::from(op == Op::Call);
            open == 0
        };
        (mark..self.code.instructions.len()).take(LOOKAHEAD).find(closes)
    }

    /// The function that the `call` at this address names, unless it calls through a pointer.
    pub(super) fn named_by(&self, call: usize) -> Option<usize> {
        let last = self.code.instructions.get(call.checked_sub(1)?)?;
        let is_only_way = self.program().label(call).is_none();
        usize::try_from(last.q).ok().filter(|_| last.op == Op::Loadc && is_only_way)
    }

    /// The first instruction of the function that runs in the frame, or will.
    pub(super) fn callee(&self, frame: usize) -> Option<usize> {
        let on_top = |call: usize| {
            let top = self.peek(0).filter(|top| top.kind == Kind::Code && self.pc == call)?;
            usize::try_from(top.value).ok().filter(|_| frame + 1 == self.frame_count())
        };
        let waiting = || self.call_of(frame).and_then(|call| self.named_by(call).or_else(|| on_top(call)));
        self.rest.calls.get(frame)?.entry().or_else(waiting)
    }

    pub(super) fn frame_name(&self, frame: usize) -> String {
        match self.callee(frame) {
            Some(entry) => self.program().routine_name(entry),
            None if frame == 0 => self.program().main_name(),
            None => "a function".to_owned(),
        }
    }

    pub(super) fn frame_holding(&self, address: i64) -> usize {
        let count = self.frame_count();
        let frame = self.rest.calls.frame_at(address).min(count - 1);
        frame + usize::from(frame + 1 < count && address >= self.first_of(frame + 1) as i64)
    }

    pub(super) fn plan_of(&self, frame: usize) -> Option<&FramePlan> {
        self.code.symbols.frames.get(&self.callee(frame)?)
    }

    fn cells_of(&self, variable: &Variable, frame: usize) -> Range<i64> {
        let first = variable.address.absolute(self.fp_of(frame));
        first..first + self.code.symbols.types.size(variable.of)
    }

    /// Of the variables that share a cell, the one that was declared last before the frame's position has it.
    fn owner(&self, frame: usize, address: i64) -> Option<&Variable> {
        let holds = |variable: &&Variable| self.cells_of(variable, frame).contains(&address);
        if frame == 0 {
            let globals = &self.code.symbols.globals;
            let below = globals.partition_point(|global| global.address.number() <= address);
            return globals[..below].last().filter(holds);
        }
        let position = self.program().span_at(self.frame_pc(frame)).end;
        let mut sharing = self.plan_of(frame)?.variables.iter().filter(holds);
        let first = sharing.next();
        sharing.rfind(|variable| variable.declared.start < position).or(first)
    }

    /// The type of the result, if the frame's function has stored one and is about to return.
    pub(super) fn stored_result(&self, frame: usize) -> Option<TypeId> {
        let result = self.plan_of(frame)?.result;
        let last_two = self.code.instructions.get(..=self.frame_pc(frame))?.last_chunk::<2>()?;
        (last_two.map(|instruction| instruction.op) == [Op::Storer, Op::Return]).then_some(result)
    }

    pub(super) fn label(&self, address: i64) -> Label {
        if let Some(block) = self.rest.heap.block_at(address) {
            return self.block_label(block, block.to_string(), address - self.rest.heap.cells_of(block).start);
        }
        let frame = self.frame_holding(address);
        let offset = address - self.fp_of(frame);
        if let Some(link) = LINK_NAMES.get((offset - SAVED_EP) as usize).filter(|_| frame > 0) {
            let is_pending = offset == 0 && !self.is_entered(frame) && !self.code.convention.is_old();
            let name = if is_pending { "function" } else { link };
            return Label::untyped(name.to_owned(), Role::Organisation);
        }
        if let Some(of) = self.stored_result(frame) {
            let within = offset - SAVED_EP + self.code.symbols.types.cells(of);
            if offset < 0 && within >= 0 {
                return self.part_label(RESULT_NAME.to_owned(), of, within);
            }
        }
        match self.owner(frame, address) {
            Some(owner) => {
                self.part_label(owner.name.to_string(), owner.of, address - self.cells_of(owner, frame).start)
            }
            None => self.unowned_label(frame, address),
        }
    }

    pub(super) fn is_entered(&self, frame: usize) -> bool {
        self.rest.calls.get(frame).is_none_or(|call| call.entry().is_some())
    }

    fn unowned_label(&self, frame: usize, address: i64) -> Label {
        let result = || Label::untyped(RESULT_NAME.to_owned(), Role::Organisation);
        let Some(call) = self.rest.calls.get(frame) else {
            return if address == 0 && !self.program().is_bare() { result() } else { Label::default() };
        };
        let offset = address - self.fp_of(frame);
        let parameter = |number: i64| Label::untyped(format!("parameter {number}"), Role::Variable);
        if self.code.convention.is_old() && offset > 0 {
            return if address < call.entry_height.into() { parameter(offset) } else { Label::default() };
        }
        match offset {
            0.. => Label::default(),
            _ if self.code.convention.is_old() || self.plan_of(frame).is_some() => result(),
            _ => parameter(RESULT + 1 - offset),
        }
    }

    /// The label of cell `offset` of a value that is called `name`.
    pub(super) fn part_label(&self, name: String, of: TypeId, offset: i64) -> Label {
        let part = self.code.symbols.types.parts(Part { name, of, offset }).last();
        part.map_or_else(Label::default, |Part { name, of, .. }| Label { name, role: Role::Variable, of: Some(of) })
    }

    /// `total (S[5])`, for a sentence.
    pub(super) fn cell_title(&self, address: i64) -> String {
        match self.name_at(address) {
            Some(name) => format!("{name} (S[{address}])"),
            None => format!("S[{address}]"),
        }
    }

    pub(super) fn name_at(&self, address: i64) -> Option<String> {
        let is_in_use = (0..self.height as i64).contains(&address) || self.rest.heap.get(address).is_some();
        is_in_use.then(|| self.label(address).name).filter(|name| !name.is_empty())
    }

    /// The name of the cell that `cell` points to, if it is an address on the stack.
    pub(super) fn target_name(&self, cell: Cell) -> Option<String> {
        let address = i64::from(cell.value);
        self.name_at(address).filter(|_| cell.kind == Kind::Address && address < self.height as i64)
    }

    pub(super) fn cell_groups(&self, frame: usize) -> Vec<Group> {
        let variables = match self.plan_of(frame) {
            Some(plan) => &plan.variables[..],
            None if frame == 0 => &self.code.symbols.globals,
            None => &[],
        };
        let mut groups = Vec::new();
        for variable in variables {
            let Range { start, end } = self.cells_of(variable, frame);
            let owns = |address| self.owner(frame, address).is_some_and(|owner| std::ptr::eq(owner, variable));
            if end - start > 2 && start >= 0 && owns(start) && owns(end - 1) {
                let name = variable.name.to_string();
                groups.push(Group { cells: start as usize..end as usize, name, is_organisation: false });
            }
        }
        if let Some(call) = self.rest.calls.get(frame) {
            let cells = call.base as usize..call.base as usize + LINK_CELLS as usize;
            groups.push(Group { cells, name: "links".to_owned(), is_organisation: true });
        }
        groups.sort_by_key(|group| group.cells.start);
        groups.dedup_by(|later, earlier| later.cells.start < earlier.cells.end);
        groups
    }
}

/// Shorter forms of the names that the machine gives to cells.
pub fn short_names(name: &str) -> Vec<String> {
    let forms: &[&str] = match name {
        "saved EP" => &["EP"],
        "saved FP" => &["FP"],
        "return address" => &["return addr.", "return"],
        _ => return name.strip_prefix("parameter ").map(|number| format!("par {number}")).into_iter().collect(),
    };
    forms.iter().map(|&form| form.to_owned()).collect()
}
