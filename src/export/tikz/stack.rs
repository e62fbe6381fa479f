//! The stack, growing upward, with its frames, its links and the registers that point into it.

use std::collections::BTreeMap;

use super::{Canvas, Point, fitted};
use crate::machine::view::{LinkKind, PointsTo, Role, Target};
use crate::machine::{Machine, ObjectId};

/// Of a higher stack, only the top is drawn.
const MOST_ROWS: usize = 40;
/// A longer array or record shows its ends.
const LONGEST_GROUP: usize = 6;
const WIDEST_VALUE: usize = 14;
const WIDEST_NAME: usize = 18;

/// An arrow that starts in a cell or a register.
pub struct Reference {
    pub from: Point,
    pub to: ObjectId,
}

/// The right edge of the cells is at x = 0. Returns the references, the highest first.
pub fn draw(machine: &dyn Machine, canvas: &mut Canvas) -> Vec<Reference> {
    let rows = rows(machine);
    let places: BTreeMap<usize, f32> =
        rows.iter().zip(0u8..).filter_map(|(row, y)| Some(((*row)?, y.into()))).collect();
    let values = places.keys().map(|&address| machine.cell(address)).filter(|cell| cell.object.is_none());
    let width = values.map(|cell| fitted(&cell.text, WIDEST_VALUE).1).fold(5.0, f32::max) + 2.0;
    let mut references = registers(machine, width, canvas);
    let address_width = crate::source::text::digits(machine.height()) as f32 * 0.7 + 1.2;
    let mut name_width = 0f32;
    for (row, y) in rows.iter().zip(0u8..) {
        let at = Point { x: -width, y: y.into() };
        let Some(address) = *row else {
            canvas.cells += &format!("\\node at {} {{$\\vdots$}};\n", at.moved(width / 2.0, 0.15));
            continue;
        };
        let cell = machine.cell(address);
        let is_organisational = matches!(cell.role, Role::Organisation | Role::StaticLink);
        let value = if cell.object.is_some() { String::new() } else { fitted(&cell.text, WIDEST_VALUE).0 };
        canvas.cell(if is_organisational { "organisational" } else { "cell" }, at, width, &value);
        canvas.text("number, anchor=east", at.moved(-0.6, 0.0), &address.to_string());
        let (name, length) = fitted(&cell.name, WIDEST_NAME);
        canvas.text("note, anchor=east", at.moved(-address_width, 0.0), &name);
        name_width = name_width.max(length * 0.9);
        references.extend(cell.object.map(|to| Reference { from: at.moved(width / 2.0, 0.0), to }));
    }
    let left = -width - address_width - name_width - 1.0;
    pointers(machine, &places, left, canvas);
    frames(machine, &places, [left - POINTER_WIDTH, -width], canvas);
    references
}

/// From the top down. `None` stands for cells that are left out.
fn rows(machine: &dyn Machine) -> Vec<Option<usize>> {
    let mut rows = Vec::new();
    let mut above = machine.height();
    while above > 0 && rows.len() < MOST_ROWS {
        let address = above - 1;
        let groups = machine.groups(machine.frame_of(address));
        match groups.iter().find(|group| group.cells.contains(&address) && group.cells.len() > LONGEST_GROUP) {
            Some(group) if address >= group.cells.start + LONGEST_GROUP => {
                above = group.cells.start;
                rows.extend([Some(address), None, Some(above + 2), Some(above + 1), Some(above)]);
            }
            _ => {
                above = address;
                rows.push(Some(address));
            }
        }
    }
    rows.extend((above > 0).then_some(None));
    rows
}

/// Above the stack: PC, and the registers that refer to objects.
fn registers(machine: &dyn Machine, width: f32, canvas: &mut Canvas) -> Vec<Reference> {
    let is_in_stack = |value: i64| (0..machine.height() as i64).contains(&value);
    let registers =
        machine.registers().into_iter().filter(|it| it.points_to != PointsTo::Cell || !is_in_stack(it.value));
    let mut references = Vec::new();
    for (register, above) in registers.rev().zip(0u8..) {
        let at = Point { x: -width, y: -1.8 - 1.2 * f32::from(above) };
        let object = u64::try_from(register.value).ok().filter(|_| register.points_to == PointsTo::Object);
        let value = if object.is_some() { String::new() } else { register.text() };
        canvas.cell("cell", at, width.max(value.len() as f32 + 1.0), &value);
        canvas.text("anchor=east", at.moved(-0.8, 0.0), register.name);
        references.extend(object.map(|number| Reference { from: at.moved(width / 2.0, 0.0), to: ObjectId(number) }));
    }
    references.reverse();
    references
}

/// The room for `SP, FP →`.
const POINTER_WIDTH: f32 = 10.0;

fn pointers(machine: &dyn Machine, places: &BTreeMap<usize, f32>, right: f32, canvas: &mut Canvas) {
    let registers = machine.registers();
    for (&address, &y) in places {
        let here = registers.iter().filter(|it| it.points_to == PointsTo::Cell && it.value == address as i64);
        let names: Vec<&str> = here.map(|register| register.name).collect();
        if !names.is_empty() {
            let tip = Point { x: right, y };
            canvas.text("anchor=east", tip.moved(-2.6, 0.0), &names.join(","));
            canvas.in_front += &format!("\\draw[->, thick] {} -- {tip};\n", tip.moved(-2.2, 0.0));
        }
    }
}

/// Each frame has a line under it, its name at the left end of that, and its links on the right.
fn frames(machine: &dyn Machine, places: &BTreeMap<usize, f32>, [left, edge]: [f32; 2], canvas: &mut Canvas) {
    let mut indices: Vec<usize> = places.keys().map(|&address| machine.frame_of(address)).collect();
    indices.dedup();
    for frame in indices.into_iter().map(|index| machine.frame(index)) {
        if let Some(&y) = places.get(&frame.first) {
            let [start, corner, end] = [left, edge, 0.0].map(|x| Point { x, y: y + 0.5 });
            canvas.in_front += &format!("\\draw[frame] {corner} -- {end};\\draw[black!40] {start} -- {corner};\n");
            canvas.text("anchor=east", start.moved(-0.5, -0.2), &fitted(&frame.name, WIDEST_NAME).0);
        }
        for link in &frame.links {
            let Target::Frame { base, .. } = link.target else { continue };
            let Some((&from, &to)) = places.get(&link.cell).zip(places.get(&(base as usize))) else { continue };
            let (style, reach) = if link.kind == LinkKind::Static { ("static", 4.0) } else { ("dynamic", 2.0) };
            // Where objects are drawn beside the stack, the dynamic links would only cross the references.
            if link.kind == LinkKind::Static || !machine.program().manual.keeps_code_in_heap {
                let reach = reach + (to - from).min(30.0) * 0.25;
                let [from, to] = [from, to].map(|y| Point { x: 0.0, y });
                let [out, back] = [from, to].map(|end| end.moved(reach, 0.0));
                canvas.behind += &format!("\\draw[{style}] {from} .. controls {out} and {back} .. {to};\n");
            }
        }
    }
}
