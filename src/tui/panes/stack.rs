//! The stack, growing upward as in the lectures, with named frames and their static links.

use super::arrows::{Arrow, End, Gutter, LANES, Weight};
use super::folding::{self, Item};
use super::{Row, Rows, Scene, digits};
use crate::machine::Location;
use crate::machine::view::{Cell, PointsTo, Register, Role, StaticLink};
use crate::source::text::{self, count};
use crate::tui::ink::Ink;
use crate::tui::theme;
use crate::tui::view::{Fold, Subject};

const MARKER_WIDTH: usize = 3;

struct Painter<'a> {
    scene: Scene<'a>,
    registers: Vec<Register>,
    /// The columns left of the gutter.
    width: usize,
    address_width: usize,
    value_width: usize,
}

pub fn rows(scene: Scene<'_>) -> Rows {
    let machine = scene.machine;
    let lane_width = if scene.width >= 42 { 2 } else { 1 };
    let gutter_width = if scene.program.manual.has_static_links { LANES * lane_width } else { 0 };
    let (width, address_width) = (scene.width.saturating_sub(gutter_width), digits(machine.height() + 10).max(2));
    let room = width.saturating_sub(MARKER_WIDTH + address_width + 2);
    // Plain values are short beside their names, and references to objects are long.
    let value_width = if scene.program.manual.has_static_links { (room / 4).clamp(4, 12) } else { (room / 2).min(28) };
    let registers = machine.registers().into_iter().filter(|register| register.points_to == PointsTo::Cell).collect();
    let painter = Painter { scene, registers, width, address_width, value_width };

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
    Rows { rows, anchor: anchor..anchor + 1 }
}

/// `items` run from the top of the stack down.
fn arrows(scene: &Scene<'_>, items: &[Item]) -> Vec<Arrow> {
    let (machine, followed) = (scene.machine, scene.machine.followed_links());
    let chain: Vec<usize> = scene.debugger.static_chain(scene.debugger.selected_frame()).take(items.len()).collect();
    let boundaries = items
        .iter()
        .enumerate()
        .filter_map(|(row, item)| if let Item::Boundary { frame, .. } = item { Some((row, *frame)) } else { None });
    let arrow = |(row, index): (usize, usize)| {
        let frame = machine.frame(index);
        let StaticLink::To { frame: target, .. } = frame.static_link else { return None };
        let is_link = |item: &Item| match item {
            Item::Cell(address) => *address < frame.first + 2 && machine.cell(*address).role == Role::StaticLink,
            Item::Cells { cells, .. } => cells.contains(&(frame.first + 1)),
            _ => false,
        };
        let own_rows = items[..row].iter().rev().take_while(|item| matches!(item, Item::Cell(_) | Item::Cells { .. }));
        let from = row - own_rows.take(2).position(is_link).map_or(0, |above| above + 1);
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
    fn item(&self, item: &Item, end: Option<End>) -> Row {
        let (ink, subject) = match item {
            Item::Cell(address) => (self.cell(*address), Subject::Cell(*address)),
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
        };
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

    fn pointing_at(&self, cells: std::ops::Range<usize>) -> impl Iterator<Item = &Register> {
        self.registers
            .iter()
            .filter(move |register| usize::try_from(register.value).is_ok_and(|address| cells.contains(&address)))
    }

    fn marker(&self, cells: std::ops::Range<usize>) -> Ink {
        let first = self.pointing_at(cells).next().map_or(String::new(), |register| format!("{}▸", register.name));
        Ink::of(first, theme::CURRENT).pad(MARKER_WIDTH)
    }

    fn cell(&self, address: usize) -> Ink {
        let mut cell = self.scene.machine.cell(address);
        // In a narrow pane, `return address` is just `return`.
        if let Some((first, _)) = cell
            .name
            .split_once(' ')
            .filter(|_| cell.role == Role::Organisation && text::width(&cell.name) + 12 > self.width)
        {
            cell.name = first.to_owned();
        } else if MARKER_WIDTH + self.address_width + 3 + self.value_width + text::width(&cell.name) > self.width {
            cell.name =
                cell.name.replace(" address", " addr.").replace("argument ", "arg ").replace("parameter ", "par ");
        }
        if let Some(target) = &cell.target {
            cell.name = format!("{} → {target}", cell.name).trim_start().to_owned();
        }
        let is_changed = self.scene.was_written(&Location::cell(address as i64));
        let style = match () {
            () if cell.object.is_some() && cell.object == self.scene.lit_object() => theme::LIT,
            () if is_changed => theme::CHANGED,
            () => theme::PLAIN,
        };
        let ink = self.marker(address..address + 1).add(format!("{address:>0$}", self.address_width), theme::FAINT);
        let ink = ink.add(if is_changed { "*" } else { " " }, theme::CHANGED).add(" ", theme::PLAIN);
        let others: String =
            self.pointing_at(address..address + 1).skip(1).map(|register| format!(" ◂{}", register.name)).collect();
        let name_column = ink.width() + self.value_width;
        // A value may run on into the name's column, as far as the name leaves room.
        // Two blanks part a name from a value of several words.
        let gap = if cell.text.matches(' ').count() > 2 { "  " } else { " " };
        let name_width = if cell.name.is_empty() { 0 } else { text::width(&cell.name) + gap.len() };
        let most = self.width.saturating_sub(ink.width() + name_width + text::width(&others)).max(self.value_width - 1);
        let mut ink = ink.add(text::clip(&cell.text, most), style);
        if !cell.name.is_empty() {
            let column = name_column.min(self.width.saturating_sub(name_width + text::width(&others)));
            ink = ink.add(gap, theme::PLAIN).pad(column).add(
                &cell.name,
                match cell.role {
                    Role::StaticLink => theme::PLAIN,
                    Role::Organisation => theme::FAINT,
                    Role::Variable => theme::NAME,
                    Role::Temporary => theme::PLAIN,
                },
            );
        }
        ink.clip(self.width.saturating_sub(text::width(&others))).add(others, theme::CURRENT)
    }

    /// Folded links still tell the static one.
    fn folded(&self, cells: &std::ops::Range<usize>, name: &str) -> Ink {
        let link = Some(cells.start + 1)
            .map(|address| self.scene.machine.cell(address))
            .filter(|cell| cell.role == Role::StaticLink);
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
        let column = ink.width() + self.value_width;
        ink.add(text::clip(&cell.text, self.value_width - 1), theme::PLAIN)
            .pad(column)
            .add("popped", theme::PLAIN)
            .styled(theme::FAINT)
    }

    fn boundary(&self, index: usize, is_folded: bool, width: usize) -> Ink {
        let (machine, frame) = (self.scene.machine, self.scene.machine.frame(index));
        let rule = if frame.entered { "═" } else { "┄" };
        let is_selected = index == self.scene.debugger.selected_frame();
        let mut ink = Ink::of(rule.repeat(2), theme::FRAME)
            .add(" ", theme::PLAIN)
            .add(&frame.name, if is_selected { theme::CURRENT } else { theme::FOCUSED });
        if is_selected && index != machine.calls().running() {
            ink = ink.add(" (selected)", theme::CURRENT);
        }
        if frame.broken || matches!(frame.static_link, StaticLink::Broken(_)) {
            ink = ink.add(" broken link", theme::ERROR);
        }
        let variables = machine
            .frame_cells(index)
            .take(24)
            .map(|address| machine.cell(address))
            .filter(|cell| cell.role == Role::Variable);
        let value = |cell: &Cell| {
            cell.object.and_then(|id| machine.object(id)).map_or(cell.text.clone(), |object| object.glimpse())
        };
        let remark = match frame.depth {
            _ if !frame.entered => "being called".to_owned(),
            _ if is_folded => {
                variables.take(3).map(|cell| format!("{} = {}", cell.name, value(&cell))).collect::<Vec<_>>().join(", ")
            }
            depth => depth.map_or(String::new(), |depth| format!("depth {depth}")),
        };
        if !remark.is_empty() && ink.width() + 8 < width {
            ink = ink.add(format!(" · {remark}"), if is_folded { theme::PLAIN } else { theme::FRAME });
        }
        ink.clip(width.saturating_sub(1)).add(" ", theme::PLAIN).fill(rule, width, theme::FRAME)
    }
}
