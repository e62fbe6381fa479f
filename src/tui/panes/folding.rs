//! Decides which cells and frames of a stack get rows, so that any stack fits its pane and costs only what is shown.
//!
//! What a step reads or writes has no say here, and the top of the stack has room to spare. So rows keep still until
//! a frame comes or goes.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::machine::view::{Group, Role};
use crate::tui::pane::Fold;
use crate::tui::scene::Scene;

/// Only this many of the newest frames can get rows of their own, besides the important ones.
const NEWEST_FRAMES: usize = 40;
const CHAIN_FRAMES: usize = 12;
/// What `Enter` on a fold brings to light.
const OPENED_FRAMES: usize = 20;
const OPENED_CELLS: usize = 64;
/// The top of the stack is never folded.
const TOP_CELLS: usize = 6;
/// Room for intermediate values is reserved in steps of this many rows.
const ROOM_STEP: usize = 5;
const GROUPS_SEARCHED: usize = 500;

/// One row of the pane.
pub enum Item {
    Cell(usize),
    Cells {
        cells: Range<usize>,
        name: String,
    },
    /// The boundary under a frame. A folded frame has no rows for its variables.
    Boundary {
        frame: usize,
        is_folded: bool,
    },
    Frames(Range<usize>),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Detail {
    Hidden,
    Boundary,
    /// A row for the links, and little more than the top of the stack.
    Packed,
    /// A row for the links and for each array.
    Brief,
    /// Long arrays show their ends.
    Full,
    /// All but huge arrays are shown whole.
    Whole,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Rank {
    Other,
    /// The main program, where nothing links to it.
    Main,
    /// A static predecessor of the selected frame.
    Important,
    /// The selected frame, or one above the running one.
    Active,
    /// The user has unfolded it.
    Opened,
}

/// Gives the `most` newest frames of a rank more detail, as far as the room goes.
struct Gain {
    rank: Rank,
    detail: Detail,
    most: usize,
}

const fn gain(rank: Rank, detail: Detail, most: usize) -> Gain {
    Gain { rank, detail, most }
}

const ALL: usize = usize::MAX;
const GAINS: [Gain; 14] = [
    gain(Rank::Active, Detail::Brief, ALL),
    gain(Rank::Other, Detail::Boundary, 1),
    gain(Rank::Important, Detail::Packed, ALL),
    gain(Rank::Active, Detail::Full, 1),
    gain(Rank::Important, Detail::Brief, ALL),
    gain(Rank::Active, Detail::Full, ALL),
    gain(Rank::Other, Detail::Brief, 1),
    gain(Rank::Other, Detail::Boundary, 6),
    gain(Rank::Main, Detail::Brief, ALL),
    gain(Rank::Other, Detail::Brief, ALL),
    gain(Rank::Other, Detail::Boundary, ALL),
    gain(Rank::Important, Detail::Full, ALL),
    gain(Rank::Other, Detail::Full, ALL),
    gain(Rank::Active, Detail::Whole, ALL),
];

struct Candidate {
    rank: Rank,
    detail: Detail,
    cells: Range<usize>,
    groups: Vec<Group>,
    /// Its static link keeps a row of its own, because another link arrives at its boundary.
    link_row: Option<Range<usize>>,
    /// With its boundary.
    rows: usize,
}

struct Folding<'a> {
    scene: &'a Scene<'a>,
    candidates: BTreeMap<usize, Candidate>,
    /// The first cell that is an intermediate value of the running frame, or lies above it.
    passing: usize,
}

/// From the bottom of the stack up.
pub fn items(scene: &Scene<'_>) -> Vec<Item> {
    let mut folding = Folding::new(scene);
    folding.fit();
    let mut items = Vec::new();
    let mut next = 0;
    for (&frame, candidate) in folding.shown() {
        items.extend((next < frame).then_some(Item::Frames(next..frame)));
        items.push(Item::Boundary { frame, is_folded: candidate.detail == Detail::Boundary });
        items.extend(folding.items(frame, candidate.detail));
        next = frame + 1;
    }
    items
}

fn ranks(scene: &Scene<'_>) -> BTreeMap<usize, Rank> {
    let machine = scene.machine;
    let count = machine.frame_count();
    let selected = scene.debugger.selected_frame();
    let newest = count.saturating_sub(NEWEST_FRAMES)..count;
    let mut ranks: BTreeMap<usize, Rank> = newest.clone().map(|frame| (frame, Rank::Other)).collect();
    let chains = [selected, count - 1].into_iter().flat_map(|frame| machine.static_chain(frame).take(CHAIN_FRAMES));
    ranks.insert(0, Rank::Main);
    ranks.extend(chains.map(|frame| (frame, Rank::Important)));
    let active = machine.calls().running().max(newest.start)..count;
    ranks.extend(active.chain([selected]).map(|frame| (frame, Rank::Active)));
    for fold in &scene.view.toggled {
        if let Fold::Frames(last) = *fold {
            let opened = last.saturating_sub(OPENED_FRAMES - 1)..count.min(last + 1);
            ranks.extend(opened.map(|frame| (frame, Rank::Opened)));
        }
    }
    ranks
}

impl<'a> Folding<'a> {
    fn new(scene: &'a Scene<'a>) -> Self {
        let machine = scene.machine;
        let ranks = ranks(scene);
        let targets: Vec<usize> = ranks.keys().filter_map(|&frame| machine.frame(frame).static_predecessor()).collect();
        let candidate = |(frame, rank): (usize, Rank)| {
            let groups = machine.groups(frame);
            let link = targets.contains(&frame).then(|| machine.frame(frame).static_link().copied()).flatten();
            let link_row = link.and_then(|link| groups.iter().find(|group| group.cells.contains(&link.cell)));
            let link_row = link_row.map(|group| group.cells.clone());
            (
                frame,
                Candidate {
                    rank,
                    detail: Detail::Hidden,
                    cells: machine.frame_cells(frame),
                    groups,
                    link_row,
                    rows: 0,
                },
            )
        };
        let running = machine.frame_cells(machine.calls().running());
        let is_passing = |address: &usize| machine.cell(*address).role == Role::Temporary;
        let passing = running.end - running.rev().take(scene.height).take_while(is_passing).count();
        Self { scene, candidates: ranks.into_iter().map(candidate).collect(), passing }
    }

    fn shown(&self) -> impl Iterator<Item = (&usize, &Candidate)> + Clone {
        self.candidates.iter().filter(|(_, candidate)| candidate.detail > Detail::Hidden)
    }

    fn set(&mut self, frame: usize, detail: Detail) {
        let rows = if detail == Detail::Hidden { 0 } else { 1 + self.items(frame, detail).len() };
        if let Some(candidate) = self.candidates.get_mut(&frame) {
            candidate.detail = detail;
            candidate.rows = rows;
        }
    }

    /// With the room that is kept for intermediate values.
    fn rows(&self) -> usize {
        let machine = self.scene.machine;
        let running = machine.calls().running();
        let shown = self.shown();
        let gaps = shown.clone().zip(shown.clone().skip(1)).filter(|((lower, _), (upper, _))| **lower + 1 < **upper);
        let rows = |is_wanted: &dyn Fn(usize) -> bool| {
            let counted =
                shown.clone().filter(|(frame, candidate)| is_wanted(**frame) && candidate.rank != Rank::Opened);
            counted.map(|(_, candidate)| candidate.rows).sum::<usize>()
        };
        let on_top = machine.frame_cells(running).end - self.passing;
        let passing = on_top + rows(&|frame| frame > running);
        let step = ROOM_STEP.min(self.scene.height / 6 + 1);
        let reserved = passing.max(1).next_multiple_of(step);
        gaps.count() + rows(&|frame| frame <= running).saturating_sub(on_top) + reserved
    }

    /// Starts from the least that must show, and adds detail while it fits.
    fn fit(&mut self) {
        let ranks: Vec<(usize, Rank)> =
            self.candidates.iter().rev().map(|(&frame, candidate)| (frame, candidate.rank)).collect();
        for &(frame, rank) in &ranks {
            match rank {
                Rank::Other => {}
                Rank::Main | Rank::Important => self.set(frame, Detail::Boundary),
                Rank::Active => self.set(frame, Detail::Packed),
                Rank::Opened => self.set(frame, Detail::Full),
            }
        }
        for gain in GAINS {
            for &(frame, _) in ranks.iter().filter(|(_, rank)| *rank == gain.rank).take(gain.most) {
                let before = self.rows();
                let old = self.candidates[&frame].detail;
                self.set(frame, gain.detail.max(old));
                if self.rows() > self.scene.height.max(before) {
                    self.set(frame, old);
                    if gain.rank == Rank::Other {
                        break;
                    }
                }
            }
        }
    }

    /// The rows of a frame above its boundary.
    fn items(&self, frame: usize, detail: Detail) -> Vec<Item> {
        let Candidate { cells, groups, link_row, .. } = &self.candidates[&frame];
        if detail == Detail::Boundary {
            return link_row.iter().map(|cells| Item::Cells { cells: cells.clone(), name: String::new() }).collect();
        }
        let mut items = Vec::new();
        let mut next = cells.start;
        // A packed frame is one run behind its links.
        let most = if detail == Detail::Packed { 1 } else { GROUPS_SEARCHED };
        for group in groups.iter().take(most) {
            let own = group.cells.start.clamp(next, cells.end)..group.cells.end.clamp(next, cells.end);
            self.run(next..own.start, None, detail, &mut items);
            next = own.end;
            // The main program's links mean nothing.
            let detail = if frame == 0 && own.start == 0 && group.is_organisation { Detail::Brief } else { detail };
            self.run(own, Some(group), detail, &mut items);
        }
        self.run(next..cells.end, None, detail, &mut items);
        items
    }

    fn run(&self, cells: Range<usize>, group: Option<&Group>, detail: Detail, items: &mut Vec<Item>) {
        let is_organisation = group.is_some_and(|group| group.is_organisation);
        // A run of more than `longest` cells keeps only `ends` at either end.
        let (longest, ends) = match (group, detail) {
            (Some(group), _) if self.scene.machine.compound(group.cells.start).is_some() => (0, 0),
            (Some(_), Detail::Full | Detail::Whole) if is_organisation => (OPENED_CELLS, 2),
            (Some(_), _) if is_organisation => (0, 0),
            (_, Detail::Whole) => (OPENED_CELLS, TOP_CELLS),
            (Some(_), Detail::Full) => (12, 2),
            (Some(_), _) => (3, 0),
            (None, Detail::Full) => (48, TOP_CELLS),
            (None, Detail::Brief) => (16, 4),
            (None, _) => (2, 0),
        };
        if cells.len() <= longest {
            return items.extend(cells.map(Item::Cell));
        }
        let height = self.scene.machine.height();
        let top = height.saturating_sub(if detail == Detail::Packed { 3 } else { TOP_CELLS })..height;
        let top = top.filter(|_| group.is_none());
        let kept = (cells.start..cells.start + ends).chain(cells.end - ends..cells.end).chain(top);
        let mut kept: Vec<usize> = kept.filter(|address| cells.contains(address)).chain([cells.end]).collect();
        kept.sort_unstable();
        kept.dedup();
        let mut next = cells.start;
        for address in kept {
            while next < address && (address - next == 1 || self.scene.view.toggled.contains(&Fold::Cells(next))) {
                let opened = next..address.min(next + OPENED_CELLS);
                next = opened.end;
                items.extend(opened.map(Item::Cell));
            }
            let name = group.map_or(String::new(), |group| group.name.clone());
            items.extend((next < address).then_some(Item::Cells { cells: next..address, name }));
            items.extend((address < cells.end).then_some(Item::Cell(address)));
            next = address + 1;
        }
    }
}
