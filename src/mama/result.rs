//! Prints a halted program's result whole. Where that takes evaluation, the run goes on past `halt`.
//!
//! Two instructions stand behind all code, and in no listing. `print` prints as far as the result is evaluated, and
//! pushes the closure that stops it. `eval` enters that closure, and returns to `print`.

use std::rc::Rc;

use super::Mama;
use super::cell::{Cell, Tag};
use super::fault::Trap;
use super::heap::{Heap, Moves, Object, Ref};
use super::instruction::Op;
use crate::machine::observer::{Observed, Probe};
use crate::machine::{Answer, Ending, Pause};

const MAX_VALUES: usize = 100_000;

/// How far the result has been printed.
#[derive(Clone)]
pub struct Printer {
    pub halt_step: u64,
    /// PC as `halt` left it. It comes back when all is printed.
    halt_pc: usize,
    pub result_cell: Option<usize>,
    /// The next one is last.
    tasks: Vec<Task>,
    /// The next task's closure has been pushed, so the top of the stack is its value.
    is_waiting: bool,
    values: usize,
    text: String,
    ending: Ending,
}

#[derive(Clone, Copy)]
enum Task {
    Value(Ref),
    RestOfList(Ref),
    Item { tuple: Ref, index: usize },
    Close(char),
}

impl Task {
    fn object(&mut self) -> Option<&mut Ref> {
        match self {
            Self::Value(object) | Self::RestOfList(object) | Self::Item { tuple: object, .. } => Some(object),
            Self::Close(_) => None,
        }
    }
}

impl Mama {
    /// Starts the printer once the program has halted or run off its end.
    pub(super) fn notice_halt(&mut self) {
        if self.printer.is_none() && (self.registers.halted || self.registers.pc >= self.code.eval_address()) {
            let fresh = self.fresh_printer();
            let mut printer = fresh.clone();
            // A result without closures takes no steps.
            let needs_steps = printer.print(&self.heap).is_some();
            self.printer = Some(Rc::new(if needs_steps { fresh } else { printer }));
            self.registers.halted = true;
        }
        if self.registers.halted && self.is_printing() {
            self.registers.halted = false;
            self.registers.pc = self.code.print_address();
        }
    }

    pub(super) fn is_printing(&self) -> bool {
        self.printer.as_ref().is_some_and(|printer| printer.ending == Ending::Unfinished)
    }

    fn fresh_printer(&self) -> Printer {
        let mut printer = Printer {
            halt_step: self.registers.steps,
            halt_pc: self.registers.pc,
            result_cell: self.registers.height.checked_sub(1),
            tasks: Vec::new(),
            is_waiting: false,
            values: 0,
            text: String::new(),
            ending: Ending::Unfinished,
        };
        match self.peek(0) {
            Some(Cell { tag: Tag::Reference, value }) => printer.tasks.push(Task::Value(Ref(value as u32))),
            Some(cell) => printer.text = cell.value.to_string(),
            None => {}
        }
        printer
    }

    /// The `print` instruction.
    pub(super) fn print(&mut self, probe: &mut Observed<'_>) -> Result<(), Pause> {
        let top = self.peek(0);
        let is_waiting = self.printer.as_ref().is_some_and(|printer| printer.is_waiting);
        let height = self.registers.height.saturating_sub(usize::from(is_waiting));
        if height >= self.stack.len() && !self.grow(height + 1) {
            return Err(Pause::Fault(self.fault(Op::Eval, Trap::Grow { height: height + 1 })));
        }
        let Some(printer) = self.printer.as_mut().map(Rc::make_mut) else { return Err(Pause::Halted) };
        let printed = printer.values;
        let closure = printer.resume(top, &self.heap);
        probe.tire(printer.values - printed);
        self.registers.height = height;
        if let Some(closure) = closure {
            self.stack[height] = Cell::reference(closure);
            self.registers.height += 1;
            self.registers.pc = self.code.eval_address();
            probe.wrote(height, 1);
        } else {
            self.registers.pc = printer.halt_pc;
            self.registers.halted = true;
        }
        Ok(())
    }

    /// What the next `print` will print, and the closure at which it will stop.
    pub(super) fn next_print(&self) -> Option<NextPrint> {
        let printer = self.printer.as_deref()?;
        let mut copy = Printer { tasks: printer.tasks.clone(), text: String::new(), ..*printer };
        let closure = copy.resume(self.peek(0), &self.heap);
        Some(NextPrint { text: copy.text, closure })
    }
}

pub struct NextPrint {
    pub text: String,
    pub closure: Option<Ref>,
}

impl Printer {
    pub fn answer(&self) -> Option<Answer> {
        let mut text = self.text.clone();
        if self.ending != Ending::Complete {
            if matches!(self.tasks.last(), Some(Task::RestOfList(_))) {
                text += ", ";
            }
            text += "...";
            text.extend(self.tasks.iter().rev().filter_map(|task| match task {
                Task::Close(bracket) => Some(bracket),
                _ => None,
            }));
        }
        (!text.is_empty()).then_some(Answer { text, ending: self.ending })
    }

    /// The objects that are still to be printed.
    pub fn roots(&self) -> impl Iterator<Item = Ref> {
        self.tasks.iter().filter_map(|&task| { task }.object().copied())
    }

    pub fn follow(&mut self, moves: &Moves) {
        for object in self.tasks.iter_mut().filter_map(Task::object) {
            *object = moves.apply(*object);
        }
    }

    pub fn size(&self) -> usize {
        self.text.len() + size_of_val(self.tasks.as_slice())
    }

    /// Takes the value on `top` for the closure that it waits for, and prints on.
    fn resume(&mut self, top: Option<Cell>, heap: &Heap) -> Option<Ref> {
        if self.is_waiting {
            let awaited = self.tasks.last_mut().and_then(Task::object);
            if let Some((awaited, value)) = awaited.zip(top.and_then(Cell::points_to)) {
                *awaited = value;
                // A listing can update a closure with another closure, and so on without end.
                self.values += usize::from(needs_eval(heap, value));
            } else {
                self.values += 1;
            }
        }
        let closure = self.print(heap);
        self.is_waiting = closure.is_some();
        closure
    }

    /// Prints up to the first closure, and returns it.
    fn print(&mut self, heap: &Heap) -> Option<Ref> {
        while let Some(&task) = self.tasks.last() {
            match task {
                Task::Value(_) if self.values >= MAX_VALUES => return self.end(Ending::Truncated),
                Task::RestOfList(_) if self.values > MAX_VALUES => return self.end(Ending::Truncated),
                Task::Value(object) | Task::RestOfList(object) if needs_eval(heap, object) => return Some(object),
                _ => self.tasks.pop(),
            };
            match task {
                Task::Value(object) => self.value(heap, object),
                Task::RestOfList(rest) => self.rest_of_list(heap, rest),
                Task::Item { tuple, index } => self.item(heap, tuple, index),
                Task::Close(bracket) => self.text.push(bracket),
            }
        }
        self.end(Ending::Complete)
    }

    fn end(&mut self, ending: Ending) -> Option<Ref> {
        self.ending = ending;
        None
    }

    fn value(&mut self, heap: &Heap, object: Ref) {
        self.values += 1;
        match heap.get(object) {
            Some(Object::Vector(_)) => {
                self.text.push('(');
                self.tasks.extend([Task::Close(')'), Task::Item { tuple: object, index: 0 }]);
            }
            Some(&Object::Cons { head, tail }) => {
                self.text.push('[');
                self.tasks.extend([Task::Close(']'), Task::RestOfList(tail), Task::Value(head)]);
            }
            Some(Object::Basic(value)) => self.text += &value.to_string(),
            Some(Object::Nil) => self.text += "[]",
            _ => self.text += "<function>",
        }
    }

    fn rest_of_list(&mut self, heap: &Heap, rest: Ref) {
        match heap.get(rest) {
            Some(Object::Nil) => {}
            Some(&Object::Cons { head, tail }) => {
                self.text += ", ";
                self.tasks.extend([Task::RestOfList(tail), Task::Value(head)]);
            }
            // Nothing checks types, so a tail can be anything.
            _ => {
                self.text += " : ";
                self.tasks.push(Task::Value(rest));
            }
        }
    }

    fn item(&mut self, heap: &Heap, tuple: Ref, index: usize) {
        let Some(item) = heap.vector_at(tuple).and_then(|vector| heap.item(vector, index)) else { return };
        if index > 0 {
            self.text += ", ";
        }
        self.tasks.extend([Task::Item { tuple, index: index + 1 }, Task::Value(item)]);
    }
}

fn needs_eval(heap: &Heap, object: Ref) -> bool {
    matches!(heap.get(object), None | Some(Object::Closure { .. } | Object::Dummy { .. }))
}
