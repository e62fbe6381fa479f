//! Picks the objects that may get into the picture. However large the heap is, it looks at a few hundred.

use std::collections::{BTreeMap, HashSet, VecDeque};

use super::Viewpoint;
use super::graph::{Amount, Tier, Way};
use super::links::Links;
use crate::machine::view::{Holder, Object, Root, Shape};
use crate::machine::{Machine, ObjectId};

/// Objects that are looked at for the roots that last, and for the intermediate values.
const LASTING_OBJECTS: usize = 600;
const PASSING_OBJECTS: usize = 80;
/// Besides the main program's and the selected one, this many of the newest frames supply roots.
const FRAMES: usize = 8;
/// Up to this many frames, all the main program's variables are roots.
const SHALLOW: usize = 3;
/// List cells that are counted for folds, in all.
const COUNTED_CELLS: usize = 20_000;
/// The end of a long list shows this many cells.
const LAST_CELLS: usize = 3;

pub struct Survey {
    pub objects: BTreeMap<ObjectId, Object>,
    /// In the order of their tiers.
    pub roots: Vec<TieredRoot>,
    /// The middles of long lists, by their first cell.
    pub gaps: BTreeMap<ObjectId, Gap>,
    pub links: Links,
}

pub struct TieredRoot {
    pub root: Root,
    pub tier: Tier,
    /// The selected frame can name it.
    pub is_in_scope: bool,
}

/// List cells that were only counted.
pub struct Gap {
    pub amount: Amount,
    pub next: Option<ObjectId>,
}

impl Survey {
    pub fn new(viewpoint: Viewpoint<'_>) -> Self {
        let machine = viewpoint.machine;
        let roots = roots(viewpoint);
        let (passing, lasting): (Vec<_>, Vec<_>) = roots.iter().partition(|root| root.tier == Tier::Passing);
        let starts = |roots: Vec<&TieredRoot>| roots.iter().map(|root| root.root.object).collect::<Vec<_>>();
        let mut objects = BTreeMap::new();
        explore(machine, starts(lasting).into_iter(), LASTING_OBJECTS, &mut objects);
        let subject = viewpoint.subject.map(|subject| subject.object);
        explore(machine, subject.into_iter().chain(starts(passing)), PASSING_OBJECTS, &mut objects);
        let links = Links::new(&objects);
        let mut survey = Self { objects, roots, gaps: BTreeMap::new(), links };
        survey.bridge_lists(machine);
        survey
    }

    /// Where a list leaves the objects that were looked at, counts its cells up to its end or to a known one.
    fn bridge_lists(&mut self, machine: &dyn Machine) {
        let loose_ends = self.objects.values().filter_map(|object| self.next_of(object));
        let loose_ends: Vec<ObjectId> = loose_ends.filter(|next| !self.objects.contains_key(next)).collect();
        let mut budget = COUNTED_CELLS;
        for first in loose_ends {
            let Some(field) = machine.object(first).and_then(|object| self.next_field(&object)) else { continue };
            let mut cells = Vec::new();
            let mut seen = HashSet::new();
            let mut next = Some(first);
            while let Some(cell) =
                next.filter(|cell| !self.objects.contains_key(cell) && budget > 0 && seen.insert(*cell))
            {
                cells.push(cell);
                budget -= 1;
                next = machine.follow(cell, field);
            }
            if budget == 0 {
                self.gaps
                    .insert(first, Gap { amount: Amount { count: cells.len().max(1), is_open: true }, next: None });
                continue;
            }
            let last = cells.split_off(cells.len().saturating_sub(LAST_CELLS));
            if !cells.is_empty() {
                let amount = Amount { count: cells.len(), is_open: false };
                self.gaps.insert(first, Gap { amount, next: last.first().copied() });
            }
            let without_links = last.iter().filter_map(|&id| machine.object(id)).flat_map(|object| object.fields);
            let parts = without_links.filter(|field| !field.is_link).filter_map(|field| field.content.target());
            let starts: Vec<ObjectId> = last.iter().copied().chain(parts).collect();
            explore(machine, starts.iter().copied(), starts.len(), &mut self.objects);
        }
    }

    fn next_field(&self, object: &Object) -> Option<usize> {
        self.links.ways(object).iter().position(|way| *way == Some(Way::Next))
    }

    fn next_of(&self, object: &Object) -> Option<ObjectId> {
        object.fields[self.next_field(object)?].content.target()
    }
}

/// Adds up to `budget` objects, the nearest to the `starts` first.
fn explore(
    machine: &dyn Machine,
    starts: impl Iterator<Item = ObjectId>,
    mut budget: usize,
    objects: &mut BTreeMap<ObjectId, Object>,
) {
    let mut pending: VecDeque<ObjectId> = starts.collect();
    while let Some(id) = pending.pop_front().filter(|_| budget > 0) {
        if let Some(object) = (!objects.contains_key(&id)).then(|| machine.object(id)).flatten() {
            pending.extend(object.fields.iter().filter_map(|field| field.content.target()));
            objects.insert(id, object);
            budget -= 1;
        }
    }
}

fn roots(viewpoint: Viewpoint<'_>) -> Vec<TieredRoot> {
    let Viewpoint { machine, frame: selected, wishes, .. } = viewpoint;
    let count = machine.frame_count();
    let running = machine.calls().running();
    let in_scope: Vec<usize> = machine.static_chain(selected).take(FRAMES).chain([0]).collect();
    let mut frames: Vec<usize> = in_scope.iter().copied().chain(count.saturating_sub(FRAMES)..count).collect();
    frames.sort_unstable();
    frames.dedup();

    let shows_callers = !machine.program().manual.keeps_code_in_heap || viewpoint.is_roomy();
    let followed = wishes.followed.map(|object| Root { name: object.to_string(), object, holder: Holder::Variable });
    let mut roots: Vec<TieredRoot> = Vec::new();
    roots.extend(followed.map(|root| TieredRoot { root, tier: Tier::Here, is_in_scope: true }));
    for frame in frames {
        let is_in_scope = in_scope.contains(&frame);
        let mut own = Vec::new();
        for mut root in machine.roots(frame) {
            let Some(object) = machine.object(root.object) else { continue };
            let is_structure = matches!(object.shape, Shape::ListCell | Shape::Record);
            let tier = match root.holder {
                _ if wishes.hides_functions && (object.shape == Shape::Function || object.is_definition) => continue,
                Holder::Temporary if frame >= running => Tier::Passing,
                Holder::Variable if frame > running => Tier::Passing,
                Holder::Variable if frame == 0 && is_structure => Tier::Data,
                _ if frame == selected || (is_in_scope && frame > 0) => Tier::Here,
                // Further down, the main program's closures and functions would only crowd the picture.
                Holder::Variable if frame == 0 && count <= SHALLOW => Tier::Callers,
                Holder::Variable | Holder::Temporary if is_structure && shows_callers => Tier::Callers,
                _ => continue,
            };
            if !is_in_scope && root.holder == Holder::Variable {
                root.name = format!("{}.{}", machine.frame(frame).name, root.name);
            }
            own.push(TieredRoot { root, tier, is_in_scope });
        }
        roots.extend(own);
    }
    roots.sort_by_key(|root| root.tier);
    roots
}
