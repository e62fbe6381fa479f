//! The heap as boxes and arrows, running down the page.
//!
//! Roots come in the order of the stack, and each object is drawn under the first reference to it. So what a step adds
//! goes to the end, and what did not change keeps its place.

use std::collections::{HashMap, HashSet, VecDeque};

use ratatui::style::Style;

use super::{Row, Rows, Scene};
use crate::machine::ObjectId;
use crate::machine::view::{Content, Object, Root, Shape};
use crate::source::text::{self, count};
use crate::tui::ink::Ink;
use crate::tui::theme;
use crate::tui::view::{Fold, Subject};

/// Besides the main program's and the selected one, this many of the newest frames supply roots.
const FRAMES: usize = 12;
/// Boxes in all and under one root. Beyond them, references wait to be followed.
const BOXES: usize = 600;
const BOXES_PER_ROOT: usize = 120;
/// List cells that are counted for folds, in all.
const WALKED: usize = 20_000;
/// A list shows this many cells before a fold and behind it, and `Enter` adds this many.
const LIST_FRONT: usize = 3;
const LIST_BACK: usize = 2;
const LIST_OPENED: usize = 50;
const NARROWEST_BOX: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Placed {
    Above,
    Below,
}

struct Graph<'a> {
    scene: Scene<'a>,
    rows: Rows,
    placed: HashMap<ObjectId, Placed>,
    /// Objects that lie too deep for the pane's width. They start again at its left edge.
    postponed: VecDeque<ObjectId>,
    boxes_left: usize,
    walk_left: usize,
    /// The object to keep in sight.
    focus: Option<ObjectId>,
    lit: Option<ObjectId>,
}

/// A row inside a box.
struct Entry {
    name: String,
    value: Ink,
    is_pointer: bool,
    subject: Subject,
}

/// A pointer that leads to a box further down.
struct Edge {
    name: String,
    target: Object,
}

pub fn rows(scene: Scene<'_>) -> Rows {
    let (machine, lit) = (scene.machine, scene.lit_object());
    let count = machine.frame_count();
    let mut frames: Vec<usize> =
        [0, scene.debugger.selected_frame()].into_iter().chain(count.saturating_sub(FRAMES)..count).collect();
    frames.sort_unstable();
    frames.dedup();
    let (rows, placed, postponed) = Default::default();
    let mut graph = Graph {
        scene,
        rows,
        placed,
        postponed,
        boxes_left: 0,
        walk_left: WALKED,
        focus: lit.or_else(|| focus(&scene)),
        lit,
    };
    if let Some(object) = scene.view.followed {
        graph.roots(&[Root { name: String::new(), object, is_variable: false }]);
    }
    for frame in frames {
        let roots = machine.roots(frame);
        if !roots.is_empty() && count > 1 {
            graph.push(
                Ink::of(format!("── {} ", machine.frame(frame).name), theme::FAINT).fill(
                    "─",
                    scene.width,
                    theme::FAINT,
                ),
                Subject::None,
            );
        }
        graph.roots(&roots);
    }
    match graph.rows.rows.len() {
        0 if machine.object_count() > 0 => Rows::notice("only garbage: a shows it"),
        0 => Rows::notice(if scene.program.uses_heap { "empty" } else { "not used" }),
        length if graph.rows.anchor.is_empty() => Rows { anchor: length - 1..length, ..graph.rows },
        _ => graph.rows,
    }
}

/// What the last step wrote, or else what lies nearest the top of the stack.
fn focus(scene: &Scene<'_>) -> Option<ObjectId> {
    let (machine, height) = (scene.machine, scene.machine.height());
    let written = scene
        .debugger
        .change()
        .and_then(|change| change.writes().filter_map(|location| machine.object_holding(location)).last());
    written.or_else(|| (height.saturating_sub(32)..height).rev().find_map(|address| machine.cell(address).object))
}

impl Graph<'_> {
    fn push(&mut self, ink: Ink, subject: Subject) {
        if self.focus.is_some_and(|focus| subject == Subject::Object(focus)) {
            let (row, anchor) = (self.rows.rows.len(), &self.rows.anchor);
            self.rows.anchor = if anchor.is_empty() { row } else { anchor.start }..row + 1;
        }
        self.rows.rows.push(Row { ink, subject });
    }

    fn roots(&mut self, roots: &[Root]) {
        // A variable's object is drawn beside the variable, even if an earlier one of the frame refers to it.
        // Lists and records are not torn apart for that.
        let stands_alone = |id: &ObjectId| {
            self.scene
                .machine
                .object(*id)
                .is_some_and(|object| !matches!(object.shape, Shape::ListCell | Shape::Record))
        };
        let own: Vec<ObjectId> =
            roots.iter().filter(|root| root.is_variable).map(|root| root.object).filter(stands_alone).collect();
        for id in own {
            self.placed.entry(id).or_insert(Placed::Below);
        }
        for root in roots {
            self.boxes_left = if self.placed.len() < BOXES { BOXES_PER_ROOT } else { 2 };
            self.root(&root.name, root.object);
            while let Some(id) = self.postponed.pop_front() {
                self.root("", id);
            }
        }
    }

    fn root(&mut self, name: &str, id: ObjectId) {
        let Some(object) = self.scene.machine.object(id) else { return };
        let label = if name.is_empty() {
            Ink::default()
        } else {
            Ink::of(text::clip(name, self.scene.width / 2), theme::NAME).add(" ─▶", theme::FAINT)
        };
        if self.placed.get(&id) == Some(&Placed::Above) {
            let mark = self.mark(&object, "↑");
            return self.push(label.add(" ", theme::PLAIN).join(mark), Subject::Reference(id));
        }
        if self.is_leaf(&object) {
            self.placed.insert(id, Placed::Above);
            let leaf = self.leaf(&object);
            return self.push(label.add(" ", theme::PLAIN).join(leaf), Subject::Object(id));
        }
        if label.width() <= self.scene.width / 4 {
            return self.tree(object, Some(label.clone()), &" ".repeat(label.width()));
        }
        self.push(Ink::of("  ╭ ", theme::FAINT).add(name, theme::NAME), Subject::Reference(id));
        self.tree(object, None, "");
    }

    fn is_leaf(&self, object: &Object) -> bool {
        object.fields.is_empty() || self.scene.view.toggled.contains(&Fold::Object(object.id))
    }

    fn style(&self, object: &Object) -> Style {
        match () {
            () if self.lit == Some(object.id) => theme::LIT,
            () if self.scene.was_changed(object.id) => theme::CHANGED,
            () => theme::of_shape(object.shape),
        }
    }

    fn change_mark(&self, object: &Object) -> &'static str {
        if self.scene.was_changed(object.id) { "*" } else { "" }
    }

    fn leaf(&self, object: &Object) -> Ink {
        let folded = if object.fields.is_empty() { "" } else { " [+]" };
        Ink::of(format!("{}{}{folded}", object.brief(), self.change_mark(object)), self.style(object))
    }

    /// A further reference to an object that is drawn elsewhere.
    fn mark(&self, object: &Object, sign: &str) -> Ink {
        let (id, brief) = (object.id.to_string(), object.brief());
        let mark = Ink::of(format!("{sign}{id}"), theme::PLAIN).add(&brief[id.len()..], theme::FAINT);
        if self.lit == Some(object.id) { Ink::of(mark.text(), theme::LIT) } else { mark }
    }

    /// Draws `object` and all below it. With a `label`, the arrow comes from the left, and otherwise from above.
    fn tree(&mut self, mut object: Object, mut label: Option<Ink>, indent: &str) {
        let mut cells_before_fold = LIST_FRONT;
        loop {
            self.placed.insert(object.id, Placed::Above);
            self.boxes_left = self.boxes_left.saturating_sub(1);
            let (entries, mut branches) = self.sort_fields(&object, text::width(indent));
            // The last pointer goes straight down, unless the object is a node with several children of equal rank.
            let is_spine = |edge: &mut Edge, alone: bool| {
                alone
                    || (object.shape != Shape::Record
                        && object.fields.last().is_some_and(|last| last.name == edge.name))
            };
            let alone = branches.len() == 1;
            let spine = branches.pop_if(|edge| is_spine(edge, alone));
            let exit = if branches.is_empty() { spine.as_ref().map(|edge| edge.name.as_str()) } else { Some("") };
            self.draw_box(&object, entries, label.take(), indent, exit);

            let (count, margin) = (branches.len(), |glyphs: &str| Ink::of(format!("{indent}  {glyphs}"), theme::FAINT));
            for (index, Edge { name, target }) in branches.into_iter().enumerate() {
                let is_last = index + 1 == count && spine.is_none();
                self.push(
                    margin(if is_last { "╰───╮ " } else { "├───╮ " }).add(name, theme::NAME),
                    Subject::Reference(target.id),
                );
                self.tree(target, None, &format!("{indent}  {} ", if is_last { ' ' } else { '│' }));
            }
            let Some(Edge { name, target }) = spine else { return };
            if count > 0 {
                self.push(margin("│ ").add(name, theme::NAME), Subject::Reference(target.id));
            }
            cells_before_fold =
                if target.shape == Shape::ListCell { cells_before_fold.saturating_sub(1) } else { LIST_FRONT };
            object = target;
            if cells_before_fold == 0 && self.scene.view.toggled.contains(&Fold::List(object.id)) {
                (cells_before_fold, self.boxes_left) = (LIST_OPENED, self.boxes_left + 4 * LIST_OPENED);
            } else if cells_before_fold == 0 {
                let Some(behind) = self.fold_list(object, margin("┊ ")) else { return };
                (object, cells_before_fold) = (behind, LIST_BACK + LIST_FRONT);
            }
        }
    }

    /// Parts the fields into those that stay in the box and those that lead on to other boxes.
    fn sort_fields(&mut self, object: &Object, indent: usize) -> (Vec<Entry>, Vec<Edge>) {
        let (mut entries, mut edges) = (Vec::new(), Vec::new());
        for (index, field) in object.fields.iter().enumerate() {
            let name = field.name.clone();
            let target = if let Content::Reference(id) = field.content { self.scene.machine.object(id) } else { None };
            let Some(target) = target else {
                entries.push(Entry {
                    name,
                    value: Ink::of(field.content.to_string(), theme::PLAIN),
                    is_pointer: false,
                    subject: Subject::Object(object.id),
                });
                continue;
            };
            let goes_straight = index + 1 == object.fields.len() && (edges.is_empty() || object.shape != Shape::Record);
            let (value, subject) = match self.placed.get(&target.id) {
                Some(placed) => (
                    self.mark(&target, if *placed == Placed::Above { "↑" } else { "↓" }),
                    Subject::Reference(target.id),
                ),
                None if self.is_leaf(&target) => {
                    self.placed.insert(target.id, Placed::Above);
                    (self.leaf(&target), Subject::Object(target.id))
                }
                None if self.boxes_left == 0 => (self.mark(&target, "→"), Subject::Reference(target.id)),
                None => {
                    self.placed.insert(target.id, Placed::Below);
                    if goes_straight || indent + 4 + NARROWEST_BOX <= self.scene.width {
                        edges.push(Edge { name, target });
                        continue;
                    }
                    self.postponed.push_back(target.id);
                    (self.mark(&target, "↓"), Subject::Reference(target.id))
                }
            };
            entries.push(Entry { name, value, is_pointer: true, subject });
        }
        if object.omitted > 0 {
            let value = Ink::of(format!("{} more", object.omitted), theme::FAINT);
            entries
                .push(Entry { name: "…".to_owned(), value, is_pointer: false, subject: Subject::Object(object.id) });
        }
        (entries, edges)
    }

    /// `exit` names the pointer that leaves through the bottom edge.
    fn draw_box(&mut self, object: &Object, entries: Vec<Entry>, label: Option<Ink>, indent: &str, exit: Option<&str>) {
        let (style, own) = (self.style(object), Subject::Object(object.id));
        let border = style.remove_modifier(ratatui::style::Modifier::UNDERLINED);
        let (margin, left) = (Ink::of(indent, theme::FAINT), text::width(indent));
        let room = self.scene.width.saturating_sub(left).max(NARROWEST_BOX / 2);
        let title = format!(" {}{} ", object.title(), self.change_mark(object));
        let names = entries.iter().map(|entry| text::width(&entry.name)).max().unwrap_or(0).min(room / 3) + 1;
        let widest = |pointers: bool| {
            entries.iter().filter(|entry| entry.is_pointer == pointers).map(|entry| entry.value.width()).max()
        };
        let least = [
            text::width(&title) + if label.is_some() { 2 } else { 4 },
            exit.map_or(0, |name| text::width(name) + 6),
            names + 4 + widest(false).unwrap_or(1),
        ];
        let least = least.into_iter().max().unwrap_or(0);
        // Targets stand beside the box if there is room, and inside it otherwise.
        let are_beside = least + 3 + widest(true).unwrap_or(0).min(14) <= room;
        let right = left
            + room.min(if are_beside { least } else { least.max(widest(true).map_or(0, |value| names + 6 + value)) })
            - 1;

        let top = label
            .map_or_else(|| margin.clone().add("╭─", border).add("▼", theme::FAINT), |label| label.add("╭", border));
        self.push(
            top.add(title, style.patch(theme::STRONG)).clip(right).fill("─", right, border).add("╮", border),
            own,
        );
        for Entry { name, value, is_pointer, subject } in entries {
            let start = |name: &str| {
                margin.clone().add("│ ", border).add(text::clip(name, names - 1), theme::NAME).pad(left + 2 + names)
            };
            let close = |ink: Ink| ink.clip(right).pad(right).add("│", border);
            if is_pointer && are_beside {
                self.push(
                    start(&name)
                        .add("●", theme::FAINT)
                        .fill("─", right, theme::FAINT)
                        .add("┼", border)
                        .add("─▶ ", theme::FAINT)
                        .join(value),
                    subject,
                );
            } else if is_pointer {
                self.push(close(start(&name).add("● ", theme::FAINT).join(value)), subject);
            } else {
                let columns = right.saturating_sub(left + 2 + names);
                let mut lines = text::wrap(&value.text(), columns);
                let rest = lines.split_off(1).join(" ");
                self.push(close(start(&name).add(&lines[0], theme::PLAIN)), subject);
                if !rest.is_empty() {
                    self.push(close(start("").add(rest, theme::PLAIN)), subject);
                }
            }
        }
        let bottom = match exit {
            Some("") => margin.add("╰─┬", border),
            Some(name) => margin.add("╰─┬", border).add(format!(" {name} "), theme::NAME),
            None => margin.add("╰", border),
        };
        self.push(bottom.clip(right).fill("─", right, border).add("╯", border), own);
    }

    /// Puts one row in place of the middle of a long list. Returns the cell that comes next, unless the list goes on
    /// for longer than is worth counting.
    fn fold_list(&mut self, first: Object, margin: Ink) -> Option<Object> {
        let machine = self.scene.machine;
        let (mut cells, mut seen) = (vec![first.id], HashSet::from([first.id]));
        while let Some(next) = machine
            .successor(cells[cells.len() - 1])
            .filter(|_| self.walk_left > 0 && self.focus != cells.last().copied())
        {
            if self.placed.contains_key(&next) || !seen.insert(next) {
                break;
            }
            cells.push(next);
            self.walk_left -= 1;
        }
        let hidden = if self.walk_left == 0 { cells.len() } else { cells.len().saturating_sub(LIST_BACK) };
        if hidden < 2 && self.walk_left > 0 {
            return Some(first);
        }
        let glimpse = |&id: &ObjectId| match machine.object(id)?.fields.swap_remove(0).content {
            Content::Text(text) => Some(text),
            Content::Reference(head) => machine.object(head).map(|head| head.glimpse()),
        };
        let values: Vec<String> = cells[..hidden].iter().take(self.scene.width / 3).filter_map(glimpse).collect();
        let more = if self.walk_left == 0 { "+" } else { "" };
        let ink = margin
            .add(count(hidden, "cell").replacen(' ', &format!("{more} "), 1), theme::FRAME)
            .add(format!(": {}", values.join(", ")), theme::PLAIN);
        self.placed.remove(&first.id);
        self.push(ink, Subject::Fold(Fold::List(first.id)));
        machine.object(*cells.get(hidden)?)
    }
}
