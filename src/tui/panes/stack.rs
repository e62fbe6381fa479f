//! The stack, growing upward as in the lectures, with named frames and their static links.

use std::ops::Range;

use super::arrows::{Arrow, End, Gutter, LANES, Weight};
use super::folding::{self, Item};
use crate::debugger::command::{Command, Inspection};
use crate::debugger::expression::Expression;
use crate::machine::Location;
use crate::machine::view::{Cell, Compound, PointsTo, Register, Role};
use crate::source::text::{self, count};
use crate::tui::action::{Answer, Gesture};
use crate::tui::ink::Ink;
use crate::tui::pane::{Fold, Subject};
use crate::tui::scene::Scene;
use crate::tui::sheet::{Row, Rows};
use crate::tui::theme;

const MARKER_WIDTH: usize = 3;
const NAME_GAP: usize = 2;
/// A folded frame looks for its variables in this many cells.
const CELLS_SUMMARISED: usize = 48;

struct Painter<'a> {
    scene: Scene<'a>,
    registers: Vec<Register>,
    /// The columns left of the gutter.
    width: usize,
    address_width: usize,
    value_width: usize,
    /// The cells that the last step wrote, and then the one that the next will read.
    touched: Vec<usize>,
}

pub fn rows(scene: Scene<'_>) -> Rows {
    let machine = scene.machine;
    let lane_width = if scene.width >= 42 { 2 } else { 1 };
    let gutter_width = if scene.program.manual.has_static_links() { LANES * lane_width } else { 0 };
    let width = scene.width.saturating_sub(gutter_width);
    let address_width = text::digits(machine.height() + 10).max(2);
    let room = width.saturating_sub(MARKER_WIDTH + address_width + 2);
    // Plain values are short beside their names, and references to objects are long.
    let value_width =
        if scene.program.manual.keeps_code_in_heap { (room / 2).min(28) } else { (room / 4).clamp(4, 12) };
    let registers = machine.registers().into_iter().filter(|register| register.points_to == PointsTo::Cell).collect();
    let painter = Painter { scene, registers, width, address_width, value_width, touched: touched(&scene) };

    let mut items = folding::items(&scene);
    items.reverse();
    let popped = scene.debugger.change().map_or(&[][..], |change| &change.popped);
    let popped = &popped[..popped.len().min(scene.height.saturating_sub(items.len()))];
    let mut rows = vec![Row::default(); scene.height.saturating_sub(items.len() + popped.len())];
    rows.extend(
        popped.iter().enumerate().rev().map(|(above, cell)| painter.popped(machine.height() + above, cell).into()),
    );
    let first = rows.len();

    let gutter = Gutter::new(arrows(&scene, &items), lane_width);
    for (index, item) in items.iter().enumerate() {
        let Row { ink, subject } = painter.item(item, gutter.end(index));
        rows.push(Row {
            ink: if gutter_width > 0 { ink.clip(width).pad(width).join(gutter.row(index)) } else { ink },
            subject,
        });
    }
    let selected = Subject::Frame(scene.debugger.selected_frame());
    let is_top_selected = scene.debugger.selected_frame() == machine.calls().running();
    let anchor = rows.iter().position(|row| row.subject == selected).filter(|_| !is_top_selected).unwrap_or(first);
    let written = painter
        .touched
        .first()
        .and_then(|&address| items.iter().position(|item| painter.cells_of(item).contains(&address)));
    let anchor = written.filter(|_| is_top_selected && rows.len() > scene.height).map_or(anchor, |row| first + row);
    Rows { rows, anchor: anchor..anchor + 1 }
}

fn touched(scene: &Scene<'_>) -> Vec<usize> {
    let single = |location: &Location| match location {
        Location::Cells(cells) if cells.end - cells.start == 1 => usize::try_from(cells.start).ok(),
        _ => None,
    };
    let read = scene.machine.copy_source().filter(|_| !scene.machine.halted());
    let touched = scene.debugger.change().into_iter().flat_map(|change| change.writes()).take(8).chain(&read);
    touched.filter_map(single).filter(|&address| address < scene.machine.height()).collect()
}

/// `items` run from the top of the stack down.
fn arrows(scene: &Scene<'_>, items: &[Item]) -> Vec<Arrow> {
    let machine = scene.machine;
    let followed = if scene.view.question.is_some() { Vec::new() } else { scene.machine.followed_links() };
    let chain: Vec<usize> = machine.static_chain(scene.debugger.selected_frame()).take(items.len()).collect();
    let boundaries = items
        .iter()
        .enumerate()
        .filter_map(|(row, item)| if let Item::Boundary { frame, .. } = item { Some((row, *frame)) } else { None });
    let arrow = |(row, index): (usize, usize)| {
        let frame = machine.frame(index);
        let target = frame.static_predecessor()?;
        let link = frame.static_link()?.cell;
        let is_link = |item: &Item| match item {
            Item::Cell(address) => *address == link,
            Item::Cells { cells, .. } => cells.contains(&link),
            _ => false,
        };
        let own_rows = items[..row].iter().rev().take_while(|item| matches!(item, Item::Cell(_) | Item::Cells { .. }));
        let from = row - { own_rows }.position(is_link).map_or(0, |above| above + 1);
        let to = items.iter().position(|item| {
            matches!(item, Item::Boundary { frame, .. } if *frame == target)
                || matches!(item, Item::Frames(frames) if frames.contains(&target))
        })?;
        let weight = match () {
            () if followed.contains(&frame.base) => Weight::Followed,
            () if chain.contains(&index) || !frame.entered => Weight::Chain,
            () => Weight::Other,
        };
        Some(Arrow { from, to, weight })
    };
    boundaries.filter_map(arrow).collect()
}

impl Painter<'_> {
    /// The cells that a row stands for.
    fn cells_of(&self, item: &Item) -> Range<usize> {
        let machine = self.scene.machine;
        match item {
            Item::Cell(address) => *address..address + 1,
            Item::Cells { cells, .. } => cells.clone(),
            Item::Boundary { frame, is_folded: true } => machine.frame_cells(*frame),
            Item::Boundary { .. } => 0..0,
            Item::Frames(frames) => machine.frame_cells(frames.start).start..machine.frame_cells(frames.end - 1).end,
        }
    }

    /// A fold lends its row to a cell inside it that is touched, so that no other row need move.
    fn lent_row(&self, item: &Item, width: usize) -> Option<(Ink, Subject)> {
        let cells = self.cells_of(item);
        // The links of a new frame are written together, and say more as a fold.
        let mut inside = self.touched.iter().filter(|address| cells.contains(address));
        let address = *inside.next().filter(|_| inside.count() < 2)?;
        let machine = self.scene.machine;
        let remark = match item {
            Item::Cell(_) => return None,
            Item::Cells { .. } => format!(" ┊+{}", cells.len() - 1),
            Item::Boundary { .. } | Item::Frames(_) => {
                format!(" ┊{}", text::clip(&machine.frame(machine.frame_of(address)).name, width / 5))
            }
        };
        let room = width.saturating_sub(text::width(&remark));
        Some((self.cell(address, room).pad(room).add(remark, theme::FRAME), Subject::Cell(address)))
    }

    /// A fold that is one value shows that value.
    fn compound_row(&self, item: &Item) -> Option<(Ink, Subject)> {
        let Item::Cells { cells, .. } = item else { return None };
        let compound =
            self.scene.machine.compound(cells.start).filter(|compound| compound.cells.start == cells.start)?;
        let ink = (cells.end <= compound.cells.end).then(|| self.value(cells.clone(), &compound.cell, self.width))?;
        Some((ink, Subject::Fold(Fold::Cells(cells.start))))
    }

    fn item(&self, item: &Item, end: Option<End>) -> Row {
        let lent = self.compound_row(item).or_else(|| self.lent_row(item, self.width - usize::from(end.is_some())));
        let (ink, subject) = lent.unwrap_or_else(|| match item {
            Item::Cell(address) => (self.cell(*address, self.width), Subject::Cell(*address)),
            Item::Cells { cells, name } => (self.folded(cells, name), Subject::Fold(Fold::Cells(cells.start))),
            Item::Frames(frames) => {
                let ink = Ink::default()
                    .pad(MARKER_WIDTH + self.address_width)
                    .add(format!(" ┊ {}", count(frames.len(), "frame")), theme::FRAME);
                (ink, Subject::Fold(Fold::Frames(frames.end - 1)))
            }
            Item::Boundary { frame, is_folded } => {
                let subject = if *is_folded { Subject::Fold(Fold::Frames(*frame)) } else { Subject::Frame(*frame) };
                (self.boundary(*frame, *is_folded, self.width - usize::from(end.is_some())), subject)
            }
        });
        let ink = match end {
            None => ink,
            Some(End::Head(weight)) => ink.clip(self.width - 1).pad(self.width - 1).add("◀", weight.style()),
            Some(End::Tail(weight)) => {
                let ink = ink.clip(self.width - 1);
                let dot = (ink.width() + 1).min(self.width - 1);
                ink.pad(dot).add("●", weight.style()).fill("─", self.width, weight.style())
            }
        };
        Row { ink, subject }
    }

    fn pointing_at(&self, cells: Range<usize>) -> impl Iterator<Item = &Register> {
        self.registers
            .iter()
            .filter(move |register| usize::try_from(register.value).is_ok_and(|address| cells.contains(&address)))
    }

    fn marker(&self, cells: Range<usize>) -> Ink {
        let first = self.pointing_at(cells).next().map_or(String::new(), |register| format!("{}▸", register.name));
        Ink::of(first, theme::CURRENT).pad(MARKER_WIDTH)
    }

    /// The longest of the cell's names that leaves `room` to its value, with the cell that it points to.
    fn name(cell: &Cell, room: usize) -> String {
        let mut names = std::iter::once(&cell.name).chain(&cell.short_names);
        let name = names.find(|name| text::width(name) <= room).or(cell.short_names.last()).unwrap_or(&cell.name);
        match &cell.target {
            Some(target) => format!("{name} → {target}").trim_start().to_owned(),
            None => name.clone(),
        }
    }

    fn cell(&self, address: usize, width: usize) -> Ink {
        self.value(address..address + 1, &self.scene.machine.cell(address), width)
    }

    /// The row of one cell, or of a compound.
    fn value(&self, cells: Range<usize>, cell: &Cell, width: usize) -> Ink {
        let address = cells.start;
        let is_changed = self.scene.was_written(&Location::Cells(address as i64..cells.end as i64));
        let style = match () {
            () if cell.object.is_some() && cell.object == self.scene.lit_object() => theme::LIT,
            () if is_changed => theme::CHANGED,
            () => theme::PLAIN,
        };
        let name_style = match cell.role {
            Role::StaticLink | Role::Temporary => theme::PLAIN,
            Role::Organisation => theme::FAINT,
            Role::Variable => theme::NAME,
        };
        let others = self.pointing_at(cells.clone()).skip(1);
        let others: String = others.map(|register| format!(" ◂{}", register.name)).collect();
        let width = width.saturating_sub(text::width(&others));
        let ink = self.marker(cells.clone()).add(format!("{address:>0$}", self.address_width), theme::FAINT);
        let ink = ink.add(if is_changed { "*" } else { " " }, theme::CHANGED);
        let ink = if cells.len() > 1 { ink.add("┊", theme::FAINT) } else { ink.add(" ", theme::CHANGED) };
        let room = width.saturating_sub(ink.width());
        // A value may run on into the name's column, but two blanks always part them.
        let least = text::width(&cell.text).min(self.value_width.max(6));
        let name = Self::name(cell, room.saturating_sub(least + NAME_GAP));
        let name_width = if name.is_empty() { 0 } else { text::width(&name) + NAME_GAP };
        let name_column = (ink.width() + self.value_width).min(width.saturating_sub(text::width(&name)));
        let ink = ink.add(text::clip(&cell.text, room.saturating_sub(name_width).max(least)), style);
        let column = name_column.max(ink.width() + NAME_GAP);
        let ink = if name.is_empty() { ink } else { ink.pad(column).add(name, name_style) };
        ink.clip(width).add(others, theme::CURRENT)
    }

    /// Folded links still tell the static one.
    fn folded(&self, cells: &Range<usize>, name: &str) -> Ink {
        let machine = self.scene.machine;
        let link = machine.frame(machine.frame_of(cells.start)).static_link().map(|link| link.cell);
        let link = link.filter(|link| cells.contains(link)).map(|link| machine.cell(link));
        let ink = self
            .marker(cells.clone())
            .add(format!("{:>2$}-{} ", cells.start, cells.end - 1, self.address_width), theme::FAINT);
        let name = if name.is_empty() { count(cells.len(), "cell") } else { name.to_owned() };
        let Some(link) = link else { return ink.add(format!("┊ {name}"), theme::FAINT) };
        let wordings = [format!("┊ static link {}", link.text), "static link".to_owned()];
        let fitting = wordings.into_iter().find(|wording| ink.width() + text::width(wording) < self.width);
        ink.add(fitting.unwrap_or("link".to_owned()), theme::PLAIN)
    }

    fn popped(&self, address: usize, cell: &Cell) -> Ink {
        let ink = Ink::default().pad(MARKER_WIDTH).add(format!("{address:>0$}  ", self.address_width), theme::PLAIN);
        let room = self.width.saturating_sub(ink.width() + NAME_GAP + "popped".len());
        let column = ink.width() + self.value_width;
        ink.add(text::clip(&cell.text, room), theme::PLAIN)
            .add(" ".repeat(NAME_GAP), theme::PLAIN)
            .pad(column)
            .add("popped", theme::PLAIN)
            .styled(theme::FAINT)
    }

    /// As many of a frame's variables as fit `room`, and the number of its other cells.
    fn summary(&self, index: usize, room: usize) -> String {
        let machine = self.scene.machine;
        let cells = machine.frame_cells(index);
        let searched: Vec<Compound> = machine.values(cells.clone()).take(CELLS_SUMMARISED).collect();
        let unsearched = searched.last().map_or(0, |last| cells.end.saturating_sub(last.cells.end));
        let variables: Vec<Cell> =
            searched.into_iter().map(|value| value.cell).filter(|cell| cell.role == Role::Variable).collect();
        let total = variables.len() + unsearched;
        let entry = |cell: &Cell| {
            let value =
                cell.object.and_then(|id| machine.object(id)).map_or(cell.text.clone(), |object| object.glimpse());
            format!("{}={value}", cell.name)
        };
        let entries: Vec<String> = variables.iter().take(6).map(entry).collect();
        let wording = |shown: usize| {
            let rest = (shown < total).then(|| format!("+{}", total - shown));
            entries[..shown].iter().cloned().chain(rest).collect::<Vec<_>>().join(" ")
        };
        (0..=entries.len())
            .rev()
            .map(wording)
            .find(|wording| text::width(wording) <= room)
            .unwrap_or_else(|| wording(0))
    }

    fn boundary(&self, index: usize, is_folded: bool, width: usize) -> Ink {
        let machine = self.scene.machine;
        let frame = self.scene.machine.frame(index);
        let rule = if frame.entered { "═" } else { "┄" };
        let is_selected = index == self.scene.debugger.selected_frame();
        let mut ink = Ink::of(rule.repeat(2), theme::FRAME).add(" ", theme::PLAIN).add(
            text::clip(
                &frame.name,
                width.saturating_sub(if is_folded && !self.summary(index, 0).is_empty() { 10 } else { 4 }),
            ),
            if is_selected { theme::CURRENT } else { theme::FOCUSED },
        );
        if is_selected && index != machine.calls().running() {
            ink = ink.add(" (selected)", theme::CURRENT);
        }
        if frame.broken_links().next().is_some() {
            ink = ink.add(" broken link", theme::ERROR);
        }
        let remark = match frame.depth {
            _ if !frame.entered => "being called".to_owned(),
            _ if is_folded => self.summary(index, width.saturating_sub(ink.width() + 4)),
            depth => depth.map_or(String::new(), |depth| format!("depth {depth}")),
        };
        if !remark.is_empty() && ink.width() + text::width(&remark) + 3 < width {
            ink = ink.add(format!(" · {remark}"), if is_folded { theme::PLAIN } else { theme::FRAME });
        }
        ink.clip(width.saturating_sub(1)).add(" ", theme::PLAIN).fill(rule, width, theme::FRAME)
    }
}

pub fn answer(scene: Scene<'_>, gesture: Gesture) -> Option<Answer> {
    match (scene.view.pointed, gesture) {
        (Subject::Fold(fold), Gesture::Open) => Some(Answer::Toggle(fold)),
        (Subject::Frame(_), Gesture::Open) => Some(Answer::Run(Command::Inspect(Inspection::Backtrace))),
        (Subject::Cell(address), Gesture::Open) => {
            gesture.on_value(scene.debugger.expression_for(address)).map(Answer::Run)
        }
        (Subject::Cell(address), _) => gesture.on_value(Expression::cell(address)).map(Answer::Run),
        _ => None,
    }
}
