//! The objects that the stack reaches, each a row of cells. What a last field refers to lies to the right, and what
//! the others refer to hangs below. Only the arrows to shared objects can cross anything.

use std::collections::{HashMap, HashSet, VecDeque};

use super::stack::Reference;
use super::{Canvas, Point, fitted};
use crate::machine::view::{Content, Shape};
use crate::machine::{Machine, ObjectId};

const MOST_OBJECTS: usize = 48;
const MOST_FIELDS: usize = 8;
const WIDEST_FIELD: usize = 12;
const REFERENCE_WIDTH: f32 = 3.0;
/// Between the stack and the first objects, between an object and the next, and from one row to the next.
const GUTTER: f32 = 12.0;
const GAP: f32 = 3.5;
const PITCH: f32 = 1.75;
/// An object that would start further right starts a new figure. A list loses less by that than a tree.
const WIDEST_LIST: f32 = 44.0;
const WIDEST_FIGURE: f32 = 90.0;
/// With more arrows to shared objects than this, the long ones give way to the objects' numbers.
const MOST_SHARED: usize = 6;
const LONG_ARROW: f32 = 3.0 * PITCH;

/// An object as it is drawn.
struct Row {
    cells: Vec<Part>,
    width: f32,
    is_list_cell: bool,
}

struct Part {
    text: String,
    /// Its left edge, from that of the object.
    x: f32,
    width: f32,
    target: Option<ObjectId>,
}

/// An object with all that hangs from it. Rows count from its own.
#[derive(Default)]
struct Figure {
    objects: Vec<Placed>,
}

#[derive(Clone, Copy)]
struct Placed {
    id: ObjectId,
    x: f32,
    right: f32,
    row: usize,
}

struct Drawing {
    rows: HashMap<ObjectId, Row>,
    /// Those that have their place, or will start a figure.
    claimed: HashSet<ObjectId>,
    /// For each object within a figure, the object and the cell that it hangs from.
    holders: HashMap<ObjectId, (ObjectId, usize)>,
    waiting: VecDeque<ObjectId>,
}

pub fn draw(machine: &dyn Machine, references: &[Reference], canvas: &mut Canvas) {
    let rows = nearest(machine, references);
    let claimed = references.iter().map(|reference| reference.to).collect();
    let mut drawing = Drawing { rows, claimed, holders: HashMap::new(), waiting: VecDeque::new() };
    let mut places: HashMap<ObjectId, Point> = HashMap::new();
    let mut free = f32::MIN;
    for reference in references {
        drawing.waiting.push_back(reference.to);
        while let Some(root) = drawing.waiting.pop_front() {
            if drawing.rows.contains_key(&root) && !places.contains_key(&root) {
                let top = free.max(reference.from.y);
                for Placed { id, x, row, .. } in drawing.figure(root, 0.0).objects {
                    places.insert(id, Point { x: GUTTER + x, y: top + row as f32 * PITCH });
                    free = free.max(places[&id].y + PITCH);
                }
            }
        }
    }
    for Reference { from, to } in references {
        canvas.dot(*from);
        let edge = Point { x: 0.0, ..*from };
        match places.get(to) {
            Some(&to) => {
                let [out, back] = [edge.moved(GUTTER / 2.0, 0.0), to.moved(-GUTTER / 2.0, 0.0)];
                canvas.in_front += &format!("\\draw[->] {from} -- {edge} .. controls {out} and {back} .. {to};\n");
            }
            None => canvas.text("note, anchor=west", edge.moved(0.5, 0.0), &to.to_string()),
        }
    }
    let mut ids: Vec<ObjectId> = places.keys().copied().collect();
    ids.sort_unstable();
    ids.into_iter().for_each(|id| drawing.object(id, &places, canvas));
}

/// The objects that are fewest references away from the stack.
fn nearest(machine: &dyn Machine, references: &[Reference]) -> HashMap<ObjectId, Row> {
    let mut open: VecDeque<ObjectId> = references.iter().map(|reference| reference.to).collect();
    let mut rows = HashMap::new();
    while let Some(id) = open.pop_front().filter(|_| rows.len() < MOST_OBJECTS) {
        if let Some(row) = (!rows.contains_key(&id)).then(|| row(machine, id)).flatten() {
            open.extend(row.cells.iter().filter_map(|part| part.target));
            rows.insert(id, row);
        }
    }
    rows
}

fn row(machine: &dyn Machine, id: ObjectId) -> Option<Row> {
    let object = machine.object(id)?;
    let is_cut = object.fields.len() > MOST_FIELDS || object.omitted > 0;
    let fields = object.fields.into_iter().take(MOST_FIELDS).map(|field| field.content);
    let mut contents: Vec<Content> = [Content::Text(object.tag)].into_iter().chain(fields).collect();
    contents.extend((contents.len() == 1 && !object.summary.is_empty()).then_some(Content::Text(object.summary)));
    contents.extend(is_cut.then(|| Content::Text("…".to_owned())));
    let mut row = Row { cells: Vec::new(), width: 0.0, is_list_cell: object.shape == Shape::ListCell };
    for content in contents {
        let (text, length) =
            if let Content::Text(text) = &content { fitted(text, WIDEST_FIELD) } else { Default::default() };
        let width = (length + 1.6).max(REFERENCE_WIDTH);
        row.cells.push(Part { text, x: row.width, width, target: content.target() });
        row.width += width;
    }
    Some(row)
}

impl Drawing {
    fn figure(&mut self, id: ObjectId, x: f32) -> Figure {
        let row = &self.rows[&id];
        let right = x + row.width;
        let last = row.cells.len() - 1;
        let mut children = Vec::new();
        for (index, part) in row.cells.iter().enumerate().rev() {
            let Some(child) = part.target.filter(|&child| self.rows.contains_key(&child) && self.claimed.insert(child))
            else {
                continue;
            };
            let left = if index == last { right + GAP } else { x + part.x + part.width / 2.0 + GAP / 2.0 };
            if left > if row.is_list_cell && index == last { WIDEST_LIST } else { WIDEST_FIGURE } {
                self.waiting.push_back(child);
            } else {
                self.holders.insert(child, (id, index));
                children.push((child, left, usize::from(index != last)));
            }
        }
        let mut figure = Figure { objects: vec![Placed { id, x, right, row: 0 }] };
        let mut highest = 0;
        for (child, left, least) in children {
            let part = self.figure(child, left);
            // It lies under those of the later fields, whose arrows come down to the right of its own.
            let row = (least.max(highest)..).find(|&row| figure.has_room(&part, row)).unwrap_or(least);
            highest = row + 1;
            figure.objects.extend(part.objects.into_iter().map(|placed| Placed { row: placed.row + row, ..placed }));
        }
        figure
    }

    fn is_crowded(&self) -> bool {
        let references = self.rows.values().flat_map(|row| &row.cells).filter(|part| part.target.is_some()).count();
        references > self.holders.len() + MOST_SHARED
    }

    fn object(&self, id: ObjectId, places: &HashMap<ObjectId, Point>, canvas: &mut Canvas) {
        let at = places[&id];
        let row = &self.rows[&id];
        canvas.text("number, anchor=west", at.moved(0.0, -0.85), &id.to_string());
        for (index, part) in row.cells.iter().enumerate() {
            let middle = at.moved(part.x + part.width / 2.0, 0.0);
            canvas.cell(if index == 0 { "tag" } else { "cell" }, at.moved(part.x, 0.0), part.width, &part.text);
            let Some(target) = part.target else { continue };
            let Some(&to) = places.get(&target) else {
                canvas.text("", middle, "…");
                continue;
            };
            let is_holder = self.holders.get(&target) == Some(&(id, index));
            if !is_holder
                && self.is_crowded()
                && ((to.y - at.y).abs() > LONG_ARROW || (to.x - middle.x).abs() > WIDEST_LIST)
            {
                canvas.text("number, text=blue!65!black", middle, &target.to_string());
                continue;
            }
            canvas.dot(middle);
            if is_holder {
                canvas.in_front +=
                    &format!("\\draw[reference] {middle} {} {to};\n", if to.y == at.y { "--" } else { "|-" });
            } else {
                let side = if to.y < at.y { -1.0 } else { 1.0 };
                let edge = middle.moved(0.0, side * 0.5);
                // It enters from the side that faces it, clear of the object's number and of other arrows.
                let end = to.moved(2.6, if to.y > at.y { -0.5 } else { 0.5 });
                let bend = if to.y == at.y { 1.0 } else { ((end.y - edge.y).abs() / 2.0).min(1.2) };
                let [out, back] = [edge.moved(0.0, side * bend), end.moved(1.0, (end.y - to.y) * 2.0 * bend)];
                canvas.in_front += &format!("\\draw[shared, -] {middle} -- {edge};\n");
                canvas.behind += &format!("\\draw[shared] {edge} .. controls {out} and {back} .. {end};\n");
            }
        }
    }
}

impl Figure {
    /// Whether `part` stays clear of all that is here, if it starts in `row`. What is here lies to its right or above it.
    fn has_room(&self, part: &Figure, row: usize) -> bool {
        let is_clear = |new: &Placed, old: &Placed| {
            old.row < new.row + row || old.x >= new.right + GAP || old.right <= new.x && old.row == 0
        };
        part.objects.iter().all(|new| self.objects.iter().all(|old| is_clear(new, old)))
    }
}
