//! Decides which cells and frames of a stack get rows, so that any stack fits its pane and costs only what is shown.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Scene;
use crate::machine::Location;
use crate::machine::view::Group;
use crate::tui::view::Fold;

/// Only this many of the newest frames can get rows of their own, besides the important ones.
const NEWEST_FRAMES: usize = 40;
const CHAIN_FRAMES: usize = 12;
/// What `Enter` on a fold brings to light.
const OPENED_FRAMES: usize = 20;
const OPENED_CELLS: usize = 64;
/// A run of cells with more than this is folded.
const LONG_ARRAY: usize = 12;
const LONG_RUN: usize = 48;
/// The top of the stack is never folded.
const TOP_CELLS: usize = 6;
/// Room is reserved for the top frame in steps of this many rows, so that a push and a pop refold nothing.
const ROOM_STEP: usize = 4;

/// One row of the pane.
pub enum Item {
    Cell(usize),
    Cells {
        cells: Range<usize>,
        name: String,
    },
    /// The boundary under a frame. A folded frame has no other row.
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
    /// Links and descriptors are folded.
    Brief,
    Full,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Rank {
    Other,
    /// A static predecessor of the selected frame, the main program, or a frame that the last step wrote to.
    Important,
    /// The selected frame, or one above the running one.
    Active,
    /// The user has unfolded it.
    Opened,
}

struct Candidate {
    rank: Rank,
    detail: Detail,
    full: Vec<Item>,
    brief: Vec<Item>,
}

impl Candidate {
    fn rows(&self) -> usize {
        match self.detail {
            Detail::Hidden => 0,
            Detail::Boundary => 1,
            Detail::Brief => 1 + self.brief.len(),
            Detail::Full => 1 + self.full.len(),
        }
    }
}

/// From the bottom of the stack up.
pub fn items(scene: &Scene<'_>) -> Vec<Item> {
    let mut candidates = candidates(scene);
    fit(&mut candidates, scene.height, scene.machine.frame_count());
    let (mut items, mut next) = (Vec::new(), 0);
    for (frame, candidate) in candidates.into_iter().filter(|(_, candidate)| candidate.detail > Detail::Hidden) {
        items.extend((next < frame).then_some(Item::Frames(next..frame)));
        items.push(Item::Boundary { frame, is_folded: candidate.detail == Detail::Boundary });
        items.extend(match candidate.detail {
            Detail::Full => candidate.full,
            Detail::Brief => candidate.brief,
            _ => Vec::new(),
        });
        next = frame + 1;
    }
    items
}

fn candidates(scene: &Scene<'_>) -> BTreeMap<usize, Candidate> {
    let (machine, count, selected) = (scene.machine, scene.machine.frame_count(), scene.debugger.selected_frame());
    let written = written_cells(scene);
    let newest = count.saturating_sub(NEWEST_FRAMES)..count;
    let mut ranks: BTreeMap<usize, Rank> = newest.clone().map(|frame| (frame, Rank::Other)).collect();
    let chains =
        [selected, count - 1].into_iter().flat_map(|frame| scene.debugger.static_chain(frame).take(CHAIN_FRAMES));
    let important = chains.chain([0]).chain(written.iter().map(|&address| machine.frame_of(address)));
    ranks.extend(important.map(|frame| (frame, Rank::Important)));
    ranks.extend(
        (machine.calls().running().max(newest.start)..count).chain([selected]).map(|frame| (frame, Rank::Active)),
    );
    for fold in &scene.view.toggled {
        if let Fold::Frames(last) = *fold {
            ranks.extend(
                (last.saturating_sub(OPENED_FRAMES - 1)..count.min(last + 1)).map(|frame| (frame, Rank::Opened)),
            );
        }
    }
    let candidate = |(frame, rank)| {
        let (cells, groups) = (machine.frame_cells(frame), machine.groups(frame));
        let items =
            |is_brief| Folder { scene, written: &written, is_brief, is_main: frame == 0 }.frame(cells.clone(), &groups);
        (frame, Candidate { rank, detail: Detail::Full, full: items(false), brief: items(true) })
    };
    ranks.into_iter().map(candidate).collect()
}

fn written_cells(scene: &Scene<'_>) -> Vec<usize> {
    let single = |location: &Location| match location {
        Location::Cells(cells) if cells.end - cells.start == 1 => usize::try_from(cells.start).ok(),
        _ => None,
    };
    let read = scene.machine.copy_source();
    let touched = scene.debugger.change().into_iter().flat_map(|change| change.writes()).take(8).chain(&read);
    touched.filter_map(single).filter(|&address| address < scene.machine.height()).collect()
}

/// Starts from the least that must show, and adds detail while it fits: to the newest and most important frames first.
fn fit(candidates: &mut BTreeMap<usize, Candidate>, height: usize, count: usize) {
    let step = if height >= 20 { ROOM_STEP } else { ROOM_STEP / 2 };
    let rows = |candidates: &BTreeMap<usize, Candidate>| {
        let shown = || candidates.iter().filter(|(_, candidate)| candidate.detail > Detail::Hidden);
        let gaps = shown().zip(shown().skip(1)).filter(|((lower, _), (upper, _))| **lower + 1 < **upper).count();
        let own = |(&frame, candidate): (&usize, &Candidate)| {
            if frame + 1 == count { candidate.rows().next_multiple_of(step) } else { candidate.rows() }
        };
        gaps + shown().filter(|(_, candidate)| candidate.rank != Rank::Opened).map(own).sum::<usize>()
    };
    for candidate in candidates.values_mut() {
        candidate.detail = match candidate.rank {
            Rank::Other => Detail::Hidden,
            Rank::Important => Detail::Boundary,
            Rank::Active => Detail::Brief,
            Rank::Opened => Detail::Full,
        };
    }
    let gains = [
        (Rank::Active, Detail::Full, usize::from(height >= 20)),
        (Rank::Important, Detail::Brief, usize::MAX),
        (Rank::Other, Detail::Boundary, 1),
        (Rank::Active, Detail::Full, usize::MAX),
        (Rank::Other, Detail::Brief, 1),
        (Rank::Other, Detail::Boundary, usize::MAX),
        (Rank::Other, Detail::Brief, usize::MAX),
        (Rank::Important, Detail::Full, usize::MAX),
        (Rank::Other, Detail::Full, usize::MAX),
    ];
    for (rank, detail, most) in gains {
        let frames: Vec<usize> = candidates
            .iter()
            .rev()
            .filter(|(_, candidate)| candidate.rank == rank)
            .map(|(&frame, _)| frame)
            .take(most)
            .collect();
        for frame in frames {
            let (before, old) = (rows(candidates), candidates[&frame].detail);
            candidates.entry(frame).and_modify(|candidate| candidate.detail = detail.max(old));
            if rows(candidates) > height.max(before) {
                candidates.entry(frame).and_modify(|candidate| candidate.detail = old);
                if rank == Rank::Other {
                    break;
                }
            }
        }
    }
}

/// Folds the cells of one frame.
struct Folder<'a> {
    scene: &'a Scene<'a>,
    written: &'a [usize],
    is_brief: bool,
    /// The main program's links mean nothing.
    is_main: bool,
}

impl Folder<'_> {
    fn frame(&self, cells: Range<usize>, groups: &[Group]) -> Vec<Item> {
        let (mut items, mut next) = (Vec::new(), cells.start);
        for group in groups.iter().take(500) {
            let own = group.cells.start.clamp(next, cells.end)..group.cells.end.clamp(next, cells.end);
            self.run(next..own.start, None, &mut items);
            next = own.end;
            self.run(own, Some(group), &mut items);
        }
        self.run(next..cells.end, None, &mut items);
        items
    }

    fn run(&self, cells: Range<usize>, group: Option<&Group>, items: &mut Vec<Item>) {
        let is_links = group.is_some_and(|group| group.is_organisation);
        let ends = match group {
            Some(_) if is_links => (self.is_brief || (self.is_main && cells.start == 0)).then_some(0),
            Some(_) => (cells.len() > if self.is_brief { LONG_ARRAY / 2 } else { LONG_ARRAY }).then_some(2),
            None => (cells.len() > if self.is_brief { LONG_RUN / 3 } else { LONG_RUN }).then_some(TOP_CELLS),
        };
        let Some(ends) = ends else { return items.extend(cells.map(Item::Cell)) };
        let top =
            if is_links { 0..0 } else { self.scene.machine.height().saturating_sub(ends)..self.scene.machine.height() };
        let kept = (cells.start..cells.start + ends)
            .chain(cells.end - ends..cells.end)
            .chain(top)
            .chain(self.written.iter().copied());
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
            items.extend((next < address).then(|| Item::Cells {
                cells: next..address,
                name: group.map_or(String::new(), |group| group.name.clone()),
            }));
            items.extend((address < cells.end).then_some(Item::Cell(address)));
            next = address + 1;
        }
    }
}
