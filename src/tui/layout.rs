//! Where the panes go. It depends on the program, the terminal's size and the user's wishes. Only a fault changes it
//! from one step to the next.

use std::collections::HashMap;
use std::ops::Range;

use ratatui::layout::{Margin, Position, Rect};

use super::appetite::Appetite;
use super::pane::Pane;
use crate::machine::program::Program;

pub const SMALLEST: Rect = Rect::new(0, 0, 80, 24);
/// One zoomed pane is still of use at this size.
const SMALLEST_ZOOMED: Rect = Rect::new(0, 0, 30, 8);
const BORDERS: usize = 2;
/// No split can be moved further than to leave this much.
const LEAST_WIDTH: usize = 14;
const LEAST_HEIGHT: usize = 3;
/// In a right column of this width, the small panes stand side by side.
const WIDE_COLUMN: u16 = 84;

/// All that the layout depends on.
pub struct Demands<'a> {
    pub size: Rect,
    pub zoomed: Option<Pane>,
    pub program: &'a Program,
    pub appetite: &'a Appetite,
    /// A pane that was picked, and so must be shown.
    pub tab: Option<Pane>,
    /// The one of Source and Instructions that shows a bare listing.
    pub listing: Pane,
    pub display_rows: usize,
    /// The rows that the Step pane needs at a width, where a fault must be told whole.
    pub needed_rows: &'a dyn Fn(usize) -> usize,
    pub moved: &'a HashMap<Split, i32>,
}

/// A border between panes, which can be moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Split {
    /// On the right of this column.
    Column(usize),
    Under(Pane),
    /// Above Registers and Step.
    Lower,
}

pub struct Areas {
    pub status: Rect,
    pub panes: Vec<Slot>,
    pub bottom: Rect,
    pub seams: Vec<Seam>,
}

/// The two borders that meet at a split.
pub struct Seam {
    pub split: Split,
    pub area: Rect,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Slot {
    pub pane: Pane,
    pub area: Rect,
    /// Panes that are not shown, and would appear here or near here.
    pub tabs: Vec<Pane>,
}

/// What a pane asks of its column, borders included.
#[derive(Clone, Copy)]
struct Wish {
    pane: Pane,
    least: usize,
    most: usize,
}

impl Slot {
    /// Its tabs, with the columns of its title that each takes.
    pub fn tab_columns(&self) -> impl Iterator<Item = (Pane, Range<u16>)> {
        let mut next = self.area.x + 3 + self.pane.title().len() as u16;
        let placed = self.tabs.iter().map(move |&tab| {
            let start = next;
            next += tab.title().len() as u16 + 3;
            (tab, start..next)
        });
        placed.filter(|(_, columns)| columns.end < self.area.right())
    }

    pub fn inside(&self) -> Rect {
        self.area.inner(Margin::new(1, 1))
    }
}

impl Wish {
    fn rows(pane: Pane, least: usize, most: usize) -> Self {
        Self { pane, least: least.min(most) + BORDERS, most: most.saturating_add(BORDERS) }
    }
}

impl Areas {
    /// `None` if the terminal is too small.
    pub fn new(demands: &Demands<'_>) -> Option<Self> {
        let size = demands.size;
        let smallest = if demands.zoomed.is_some() { SMALLEST_ZOOMED } else { SMALLEST };
        if size.width < smallest.width || size.height < smallest.height {
            return None;
        }
        let status = Rect { height: 1, ..size };
        let bottom = Rect { y: size.bottom() - 1, ..status };
        let middle = Rect { y: size.y + 1, height: size.height - 2, ..size };
        let mut areas = Self { status, panes: Vec::new(), bottom, seams: Vec::new() };
        match demands.zoomed {
            Some(pane) => areas.add(pane, middle),
            None => areas.divide(middle, demands),
        }
        Some(areas)
    }

    pub fn of(&self, pane: Pane) -> Option<&Slot> {
        self.panes.iter().find(|slot| slot.pane == pane)
    }

    pub fn at(&self, position: Position) -> Option<&Slot> {
        self.panes.iter().find(|slot| slot.area.contains(position))
    }

    fn add(&mut self, pane: Pane, area: Rect) {
        self.panes.push(Slot { pane, area, tabs: Vec::new() });
    }

    fn divide(&mut self, area: Rect, demands: &Demands<'_>) {
        let registers_width = if area.width >= 110 { 26 } else { 18 };
        let usual = if area.height >= 30 { 7 } else { 6 };
        let for_fault = (demands.needed_rows)(usize::from(area.width - registers_width) - BORDERS) + BORDERS;
        let height = usize::from(area.height);
        let lower = for_fault.clamp(usual, height / 2);
        let mut heights = [height - lower, lower];
        // Each column keeps room for its panes.
        let moved =
            demands.moved.get(&Split::Lower).map_or(0, |&moved| moved.max(4 * LEAST_HEIGHT as i32 - heights[0] as i32));
        nudge(&mut heights, 0, moved, LEAST_HEIGHT);
        let upper = Rect { height: heights[0] as u16, ..area };
        let lower = Rect { y: upper.bottom(), height: heights[1] as u16, ..area };
        self.seams.push(Seam { split: Split::Lower, area: Rect { y: lower.y - 1, height: 2, ..area } });

        let [left, middle, right] = self.columns(upper, demands);
        let side_panes = side_panes(demands, right);
        self.stack(left, &left_column(demands, left), demands);
        self.stack(middle, &middle_column(demands, middle, &side_panes), demands);
        self.right_column(right, &side_panes, demands);
        self.add(Pane::Registers, Rect { width: registers_width, ..lower });
        self.add(Pane::Step, Rect { x: lower.x + registers_width, width: lower.width - registers_width, ..lower });
        self.add_tabs(demands);
    }

    fn columns(&mut self, area: Rect, demands: &Demands<'_>) -> [Rect; 3] {
        let width = usize::from(area.width);
        let program = demands.program;
        // Static links need a gutter, and a reference to an object is long.
        let stack = (width * 29 / 100).clamp(if program.manual.has_static_links() { 28 } else { 25 }, 46);
        let right = if program.uses_heap || width >= 110 { width * 36 / 100 } else { width * 32 / 100 };
        let left = (width - stack - right).min((demands.appetite.source_width + 8).max(38));
        // One pane bears the titles of both views of a listing.
        let left = if program.is_bare() { left.max(29) } else { left };
        let mut widths = [left, stack, width - left - stack];
        for column in 0..2 {
            nudge(&mut widths, column, demands.moved.get(&Split::Column(column)).copied().unwrap_or(0), LEAST_WIDTH);
        }
        let mut x = area.x;
        let columns = widths.map(|width| {
            x += width as u16;
            Rect { x: x - width as u16, width: width as u16, ..area }
        });
        let seam = |index: usize| Seam {
            split: Split::Column(index),
            area: Rect { x: columns[index].right() - 1, width: 2, ..area },
        };
        self.seams.extend([seam(0), seam(1)]);
        columns
    }

    /// The first pane that can take any number of rows gets those that are left over.
    fn stack(&mut self, area: Rect, wishes: &[Wish], demands: &Demands<'_>) {
        let mut heights: Vec<usize> = wishes.iter().map(|wish| wish.least).collect();
        let total = usize::from(area.height);
        while heights.iter().sum::<usize>() > total {
            heights.iter_mut().max().into_iter().for_each(|highest| *highest -= 1);
        }
        for _ in heights.iter().sum()..total {
            let hungry = (0..wishes.len()).filter(|&index| heights[index] < wishes[index].most);
            let greediest = || (0..wishes.len()).max_by_key(|&index| wishes[index].most).unwrap_or(0);
            let lowest = hungry.min_by_key(|&index| heights[index]).unwrap_or_else(greediest);
            heights[lowest] += 1;
        }
        let mut y = area.y;
        for (index, wish) in wishes.iter().enumerate() {
            let is_last = index + 1 == wishes.len();
            if !is_last {
                let moved = demands.moved.get(&Split::Under(wish.pane)).copied().unwrap_or(0);
                nudge(&mut heights, index, moved, LEAST_HEIGHT);
            }
            self.add(wish.pane, Rect { y, height: heights[index] as u16, ..area });
            y += heights[index] as u16;
            if !is_last {
                self.seams.push(Seam { split: Split::Under(wish.pane), area: Rect { y: y - 1, height: 2, ..area } });
            }
        }
    }

    fn right_column(&mut self, area: Rect, wishes: &[Wish], demands: &Demands<'_>) {
        let large = wishes
            .iter()
            .position(|wish| wish.pane == if demands.program.uses_heap { Pane::Heap } else { Pane::Variables });
        let Some(large) = large.filter(|&large| area.width >= WIDE_COLUMN && wishes.len() > large + 2) else {
            return self.stack(area, wishes, demands);
        };
        let small = &wishes[large + 1..];
        let most = small.iter().map(|wish| wish.most).max().unwrap_or(0);
        let most = if demands.program.uses_heap { most.min(usize::from(area.height) / 4) } else { most };
        let row = Wish { most, least: small[0].least.min(most), ..small[0] };
        self.stack(area, &[&wishes[..=large], &[row]].concat(), demands);
        let Some(Slot { area: row, .. }) = self.panes.pop() else { return };
        let edge = |index: usize| row.x + (usize::from(row.width) * index / small.len()) as u16;
        for (index, wish) in small.iter().enumerate() {
            self.add(wish.pane, Rect { x: edge(index), width: edge(index + 1) - edge(index), ..row });
        }
    }

    fn add_tabs(&mut self, demands: &Demands<'_>) {
        let hosts = [
            (Pane::Source, Pane::Instructions),
            (Pane::Instructions, Pane::Source),
            (Pane::Variables, Pane::Stack),
            (Pane::Calls, if demands.program.uses_heap { Pane::Heap } else { Pane::Variables }),
            (Pane::Breakpoints, if demands.program.uses_heap { Pane::Heap } else { Pane::Calls }),
        ];
        for (tab, host) in hosts {
            if self.of(tab).is_none() {
                let host = if self.of(host).is_some() { host } else { Pane::Heap };
                self.panes.iter_mut().filter(|slot| slot.pane == host).for_each(|slot| slot.tabs.push(tab));
            }
        }
    }
}

/// Moves the border behind `sizes[index]`, as far as both sides keep `least`.
fn nudge(sizes: &mut [usize], index: usize, by: i32, least: usize) {
    let spare = |size: usize| size.saturating_sub(least) as i32;
    let by = by.clamp(-spare(sizes[index]), spare(sizes[index + 1]));
    sizes[index] = (sizes[index] as i32 + by) as usize;
    sizes[index + 1] = (sizes[index + 1] as i32 - by) as usize;
}

fn left_column(demands: &Demands<'_>, area: Rect) -> Vec<Wish> {
    if demands.program.is_bare() {
        return vec![Wish::rows(demands.listing, 4, usize::MAX)];
    }
    let appetite = demands.appetite;
    let wraps = appetite.source_width + 8 > usize::from(area.width);
    let source_rows = appetite.source_rows + if wraps { appetite.source_rows / 3 + 2 } else { 2 };
    vec![Wish::rows(Pane::Source, 4, source_rows), Wish::rows(Pane::Instructions, 4, usize::MAX)]
}

fn variable_rows(demands: &Demands<'_>, area: Rect) -> usize {
    demands.appetite.variable_rows(usize::from(area.width) - BORDERS) + demands.display_rows
}

/// Variables take the room above a stack that stays low, unless they have a place on the right.
fn middle_column(demands: &Demands<'_>, area: Rect, side_panes: &[Wish]) -> Vec<Wish> {
    let stack = Wish::rows(Pane::Stack, 4, usize::MAX);
    let rows = variable_rows(demands, area);
    let height = usize::from(area.height);
    let is_asked_for = demands.tab == Some(Pane::Variables) || demands.display_rows > 0;
    let is_spare = rows > 0 && demands.appetite.stack_rows + rows + 2 * BORDERS < height;
    if side_panes.iter().any(|wish| wish.pane == Pane::Variables) || !(is_asked_for || is_spare) {
        return vec![stack];
    }
    let rows = if is_spare { rows } else { rows.clamp(1, height / 4) };
    vec![Wish::rows(Pane::Variables, rows, rows), stack]
}

/// The panes of the right column, from the top.
fn side_panes(demands: &Demands<'_>, area: Rect) -> Vec<Wish> {
    let Demands { program, appetite, tab, .. } = *demands;
    let height = usize::from(area.height);
    let variables = variable_rows(demands, area);
    let has_variables = variables > 0 || tab == Some(Pane::Variables);
    let output_rows = appetite.output_rows(usize::from(area.width) - BORDERS).max(1);
    let output_share = if program.uses_heap { height / 5 } else { height / 3 };
    let output = Wish::rows(Pane::Output, output_share.min(4), output_rows.min(output_share));
    let output = (program.uses_output || tab == Some(Pane::Output)).then_some(output);
    let picked = tab.filter(|tab| matches!(tab, Pane::Calls | Pane::Breakpoints));
    let output_height = output.map_or(0, |output| output.most);

    let mut wishes = Vec::new();
    if program.uses_heap {
        wishes.push(Wish::rows(Pane::Heap, height / 3, usize::MAX));
        let heap_rows = appetite.objects.saturating_mul(2).saturating_add(6).min(24) as usize;
        let is_spare = area.width >= WIDE_COLUMN || heap_rows + variables + output_height + 2 * BORDERS <= height;
        let variables = Wish::rows(Pane::Variables, 1, variables.clamp(1, height / 3));
        wishes.extend((has_variables && is_spare && picked.is_none()).then_some(variables));
        wishes.extend(picked.map(|pane| Wish::rows(pane, 3, height * 2 / 5)));
    } else {
        wishes.push(Wish::rows(Pane::Heap, 0, 0));
        let has_room_for_calls = area.width >= WIDE_COLUMN || variables + output_height + 3 * BORDERS + 4 <= height;
        let third = picked.or((has_room_for_calls || !has_variables).then_some(Pane::Calls));
        let is_crowded_out = picked.is_some() && height < 20;
        // Values take more room as they grow.
        let variables = Wish::rows(Pane::Variables, 2, variables + variables / 4 + 1);
        wishes.extend((has_variables && !is_crowded_out).then_some(variables));
        wishes.extend(third.map(|pane| Wish::rows(pane, 3, usize::MAX)));
    }
    wishes.extend(output);
    if wishes.iter().all(|wish| wish.most < usize::MAX) {
        wishes.iter_mut().filter(|wish| wish.pane == Pane::Variables).for_each(|wish| wish.most = usize::MAX);
    }
    wishes
}
