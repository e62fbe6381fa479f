//! Prints a halted program's result whole, evaluating the closures inside it on a copy of the machine.

use super::Mama;
use super::cell::{Cell, Tag};
use super::heap::{Object, Ref};
use super::instruction::Op;
use crate::machine::observer::Observed;
use crate::machine::plan::Plan;
use crate::machine::{Answer, Ending, Fault, Machine, Pause};

const MAX_VALUES: usize = 100_000;

/// Each task has its object on the machine's stack, where the collector finds it.
enum Task {
    Value,
    RestOfList,
    Item(usize),
    Close(char),
}

enum Interruption {
    Truncated,
    OutOfSteps,
    Fault(Fault),
}

struct Printer {
    machine: Mama,
    plan: Plan,
    last_step: u64,
    tasks: Vec<Task>,
    values: usize,
    text: String,
}

pub fn evaluate(machine: Mama, budget: u64) -> Answer {
    let (plan, last_step) = (machine.plan(&[]), machine.steps().saturating_add(budget));
    let mut printer = Printer { machine, plan, last_step, tasks: vec![Task::Value], values: 0, text: String::new() };
    let Err(interruption) = printer.print() else { return Answer { text: printer.text, ending: Ending::Complete } };
    printer.text += "...";
    printer.text.extend(printer.tasks.iter().rev().filter_map(|task| match task {
        Task::Close(bracket) => Some(bracket),
        _ => None,
    }));
    let ending = match interruption {
        Interruption::Truncated => Ending::Truncated,
        Interruption::OutOfSteps => Ending::OutOfSteps,
        Interruption::Fault(fault) => Ending::Fault(fault, Box::new(printer.machine)),
    };
    Answer { text: printer.text, ending }
}

impl Printer {
    fn print(&mut self) -> Result<(), Interruption> {
        if let Some(cell) = self.machine.peek(0).filter(|cell| cell.tag != Tag::Reference) {
            self.text = cell.value.to_string();
            return Ok(());
        }
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Value => self.value()?,
                Task::RestOfList => self.rest_of_list()?,
                Task::Item(index) => self.item(index),
                Task::Close(bracket) => self.text.push(bracket),
            }
        }
        Ok(())
    }

    fn value(&mut self) -> Result<(), Interruption> {
        self.values += 1;
        if self.values > MAX_VALUES {
            return Err(Interruption::Truncated);
        }
        match self.force()? {
            Object::Vector(_) => {
                self.text.push('(');
                self.tasks.extend([Task::Close(')'), Task::Item(0)]);
                return Ok(());
            }
            Object::Cons { head, tail } => {
                self.text.push('[');
                self.tasks.push(Task::Close(']'));
                self.list_cell(head, tail);
                return Ok(());
            }
            Object::Basic(value) => self.text += &value.to_string(),
            Object::Nil => self.text += "[]",
            _ => self.text += "<function>",
        }
        self.pop();
        Ok(())
    }

    fn rest_of_list(&mut self) -> Result<(), Interruption> {
        match self.force().inspect_err(|_| self.text += ", ")? {
            Object::Nil => self.pop(),
            Object::Cons { head, tail } => {
                self.text += ", ";
                self.list_cell(head, tail);
            }
            // Nothing checks types, so a tail can be anything.
            _ => {
                self.text += " : ";
                self.tasks.push(Task::Value);
            }
        }
        Ok(())
    }

    fn list_cell(&mut self, head: Ref, tail: Ref) {
        self.pop();
        self.push(tail);
        self.push(head);
        self.tasks.extend([Task::RestOfList, Task::Value]);
    }

    fn item(&mut self, index: usize) {
        let Some(&Object::Vector(vector)) = self.machine.object_on_top() else { return self.pop() };
        let Some(item) = self.machine.heap.item(vector, index) else { return self.pop() };
        self.text += if index == 0 { "" } else { ", " };
        self.push(item);
        self.tasks.extend([Task::Item(index + 1), Task::Value]);
    }

    /// Runs `eval` as if it stood at the very end of the code, so that the machine halts when the closure returns.
    fn force(&mut self) -> Result<Object, Interruption> {
        let end = self.machine.code.instructions.len();
        loop {
            match self.machine.object_on_top() {
                None | Some(Object::Closure { .. } | Object::Dummy { .. }) => {}
                Some(&value) => return Ok(value),
            }
            self.machine.registers.halted = false;
            let mut pause = self.machine.perform(Op::Eval.bare(), end, &mut Observed::new(&mut ())).err();
            loop {
                match pause.take().unwrap_or_else(|| self.machine.run(self.last_step, &self.plan, None)) {
                    Pause::Halted => break,
                    Pause::Fault(fault) => return Err(Interruption::Fault(fault)),
                    Pause::Breather => {}
                    _ => return Err(Interruption::OutOfSteps),
                }
            }
            // A listing can update a closure with another closure, and so on without end.
            self.values += usize::from(matches!(self.machine.object_on_top(), Some(Object::Closure { .. })));
            if self.values > MAX_VALUES {
                return Err(Interruption::Truncated);
            }
        }
    }

    fn push(&mut self, reference: Ref) {
        match self.machine.stack.get_mut(self.machine.registers.height) {
            Some(cell) => *cell = Cell::reference(reference),
            None => self.machine.stack.push(Cell::reference(reference)),
        }
        self.machine.registers.height += 1;
    }

    fn pop(&mut self) {
        self.machine.registers.height = self.machine.registers.height.saturating_sub(1);
    }
}
