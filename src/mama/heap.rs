//! The heap and its collector. Objects lie in order of allocation, and a collection slides the live ones together.

use super::packing::{PackedIds, PackedObjects};
use crate::machine::ObjectId;
use crate::machine::snapshot::Pages;

/// Objects between two collections, at the least. They fit the processor's cache.
const NURSERY: usize = 1 << 14;
/// A heap may double between two collections until it has this many objects, and then grows by half.
const LARGE: usize = 1 << 20;
/// Vector items that are allowed for each object.
const ITEMS_PER_OBJECT: usize = 4;

/// An object's position, which a collection changes. People see its [`ObjectId`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ref(pub u32);

impl Ref {
    /// GP at the start.
    pub const NONE: Ref = Ref(u32::MAX);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Object {
    Basic(i64),
    Closure {
        cp: u32,
        gp: Ref,
        running: bool,
    },
    /// Number `index` of those that the `alloc` at `site` made.
    Dummy {
        site: u32,
        index: u32,
    },
    Function {
        cp: u32,
        ap: Ref,
        gp: Ref,
    },
    Vector(Vector),
    Nil,
    Cons {
        head: Ref,
        tail: Ref,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Vector {
    pub(super) first: u32,
    pub len: u32,
    /// The instruction that made it, which tells what its items are.
    pub site: u32,
}

/// How much an instruction is about to allocate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Need {
    pub objects: usize,
    pub items: usize,
}

#[derive(Clone, Debug)]
pub struct Heap {
    pub objects: Vec<Object>,
    items: Vec<Ref>,
    /// The numbers of the objects that survived the last collection. Younger ones are numbered in a row.
    survivors: Vec<ObjectId>,
    quota: Quota,
}

#[derive(Clone, Copy, Debug)]
struct Quota {
    first_young: u64,
    /// The next collection comes when these are passed.
    objects: usize,
    items: usize,
}

/// The live objects and the new ones would not fit the store.
pub struct HeapFull;

impl Heap {
    pub fn new(store: usize) -> Self {
        let quota = Quota { first_young: 0, objects: NURSERY.min(store), items: NURSERY.min(store) * ITEMS_PER_OBJECT };
        Self { objects: Vec::new(), items: Vec::new(), survivors: Vec::new(), quota }
    }

    #[inline(always)]
    pub fn has_room(&self, need: Need) -> bool {
        self.objects.len() + need.objects <= self.quota.objects
            && (need.items == 0 || self.items.len() + need.items <= self.quota.items)
    }

    #[inline(always)]
    pub fn add(&mut self, object: Object) -> Ref {
        let reference = Ref(self.objects.len() as u32);
        self.objects.push(object);
        reference
    }

    #[inline(always)]
    pub fn vector(&mut self, items: impl Iterator<Item = Ref>, site: usize) -> Vector {
        let first = self.items.len();
        for item in items {
            self.items.push(item);
        }
        Vector { first: first as u32, len: (self.items.len() - first) as u32, site: site as u32 }
    }

    /// Each vector owns its items, so that a collection never multiplies them.
    pub fn copy_items(&mut self, vector: Vector) -> Vector {
        let first = self.items.len() as u32;
        self.items.extend_from_within(vector.first as usize..(vector.first + vector.len) as usize);
        Vector { first, ..vector }
    }

    #[inline(always)]
    pub fn get(&self, reference: Ref) -> Option<&Object> {
        self.objects.get(reference.0 as usize)
    }

    #[inline(always)]
    pub fn item(&self, vector: Vector, index: usize) -> Option<Ref> {
        if index < vector.len as usize { self.items.get(vector.first as usize + index).copied() } else { None }
    }

    pub fn vector_at(&self, reference: Ref) -> Option<Vector> {
        if let Some(&Object::Vector(vector)) = self.get(reference) { Some(vector) } else { None }
    }

    #[inline(always)]
    pub fn items(&self, vector: Vector) -> &[Ref] {
        &self.items[vector.first as usize..][..vector.len as usize]
    }

    pub fn id(&self, reference: Ref) -> ObjectId {
        let index = reference.0 as usize;
        let young = || ObjectId(self.quota.first_young + (index - self.survivors.len()) as u64);
        self.survivors.get(index).copied().unwrap_or_else(young)
    }

    pub fn find(&self, id: ObjectId) -> Option<Ref> {
        let index = match id.0.checked_sub(self.quota.first_young) {
            Some(young) => usize::try_from(young).ok()?.checked_add(self.survivors.len())?,
            None => self.survivors.binary_search(&id).ok()?,
        };
        (index < self.objects.len()).then_some(Ref(index as u32))
    }

    /// How many objects were ever allocated.
    pub fn made(&self) -> u64 {
        self.id(Ref(self.objects.len() as u32)).0
    }

    pub fn reachable(&self, roots: impl Iterator<Item = Ref>) -> Vec<bool> {
        let mut live = vec![false; self.objects.len()];
        let mut pending = Vec::new();
        for root in roots {
            pending.push(root);
            while let Some(Ref(index)) = pending.pop() {
                if live.get_mut(index as usize).is_some_and(|live| !std::mem::replace(live, true)) {
                    match self.objects[index as usize] {
                        Object::Closure { gp, .. } => pending.push(gp),
                        Object::Function { ap, gp, .. } => pending.extend([ap, gp]),
                        Object::Vector(vector) => pending.extend(self.items(vector)),
                        Object::Cons { head, tail } => pending.extend([tail, head]),
                        Object::Basic(_) | Object::Dummy { .. } | Object::Nil => {}
                    }
                }
            }
        }
        live
    }

    /// Keeps the `live` objects and makes room for `need`. The result tells where each object went.
    /// `roots` is the number of roots: a deep stack makes collections dear, so they become rarer.
    pub fn collect(&mut self, live: &[bool], need: Need, roots: usize, store: usize) -> Result<Moves, HeapFull> {
        let mut objects = 0;
        let mut items = 0;
        let mut moves = Moves(Vec::with_capacity(live.len()));
        for (object, &is_live) in self.objects.iter().zip(live) {
            moves.0.push(objects as u32);
            objects += usize::from(is_live);
            if let (true, Object::Vector(vector)) = (is_live, object) {
                items += vector.len as usize;
            }
        }
        let wanted = objects + need.objects;
        let wanted_items = items + need.items;
        if wanted > store || wanted_items > store.saturating_mul(ITEMS_PER_OBJECT).min(1 << 31) {
            return Err(HeapFull);
        }
        let first_young = self.made();
        self.compact(live, &moves, items);
        let load = objects + items / ITEMS_PER_OBJECT + roots / 2;
        let growth = load.clamp(NURSERY, LARGE).max(load / 2);
        // A heap near its limit still gets some slack, or it would be collected at every step.
        let slack = growth.min((store - wanted).max(store / 4));
        let item_quota = (wanted_items + slack * ITEMS_PER_OBJECT).min(u32::MAX as usize);
        self.quota = Quota { first_young, objects: wanted + slack, items: item_quota };
        Ok(moves)
    }

    fn compact(&mut self, live: &[bool], moves: &Moves, live_items: usize) {
        let mut items = Vec::with_capacity(live_items);
        let old = self.survivors.len();
        let mut kept = 0;
        for index in (0..live.len()).filter(|&index| live[index]) {
            self.objects[kept] = match self.objects[index] {
                Object::Closure { cp, gp, running } => Object::Closure { cp, gp: moves.apply(gp), running },
                Object::Function { cp, ap, gp } => Object::Function { cp, ap: moves.apply(ap), gp: moves.apply(gp) },
                Object::Cons { head, tail } => Object::Cons { head: moves.apply(head), tail: moves.apply(tail) },
                Object::Vector(vector) => {
                    let first = items.len() as u32;
                    items.extend(self.items(vector).iter().map(|&item| moves.apply(item)));
                    Object::Vector(Vector { first, ..vector })
                }
                leaf => leaf,
            };
            let id = if index < old {
                self.survivors[index]
            } else {
                ObjectId(self.quota.first_young + (index - old) as u64)
            };
            match self.survivors.get_mut(kept) {
                Some(place) => *place = id,
                None => self.survivors.push(id),
            }
            kept += 1;
        }
        self.objects.truncate(kept);
        self.survivors.truncate(kept);
        self.items.clear();
        self.items.extend(items);
    }

    pub fn size(&self) -> usize {
        size_of_val(self.objects.as_slice())
            + size_of_val(self.items.as_slice())
            + size_of_val(self.survivors.as_slice())
    }

    pub fn save(&self, like: Option<&SavedHeap>, allowance: &mut usize) -> Option<SavedHeap> {
        Some(SavedHeap {
            objects: Pages::capture(&self.objects, like.map(|like| &like.objects), allowance)?,
            items: Pages::capture(&self.items, like.map(|like| &like.items), allowance)?,
            survivors: Pages::capture(&self.survivors, like.map(|like| &like.survivors), allowance)?,
            quota: self.quota,
        })
    }

    pub fn restore(&mut self, saved: &SavedHeap) {
        saved.objects.restore(&mut self.objects);
        saved.items.restore(&mut self.items);
        saved.survivors.restore(&mut self.survivors);
        self.quota = saved.quota;
    }
}

pub struct Moves(Vec<u32>);

impl Moves {
    pub fn apply(&self, reference: Ref) -> Ref {
        self.0.get(reference.0 as usize).map_or(Ref::NONE, |&index| Ref(index))
    }
}

pub struct SavedHeap {
    objects: Pages<Object, PackedObjects>,
    items: Pages<Ref>,
    survivors: Pages<ObjectId, PackedIds>,
    quota: Quota,
}

impl SavedHeap {
    pub fn own_bytes(&self) -> usize {
        self.objects.own_bytes() + self.items.own_bytes() + self.survivors.own_bytes()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn objects_keep_their_numbers_across_a_collection() {
        let mut heap = Heap::new(100);
        heap.add(Object::Basic(0));
        let head = heap.add(Object::Basic(1));
        let list = heap.add(Object::Cons { head, tail: Ref(2) });
        let live = heap.reachable([list, Ref::NONE].into_iter());
        let list = heap.collect(&live, Need::default(), 1, 100).ok().unwrap().apply(list);

        assert_eq!(heap.get(list), Some(&Object::Cons { head: Ref(0), tail: list }));
        assert_eq!((heap.id(list), heap.find(ObjectId(1)), heap.find(ObjectId(0))), (ObjectId(2), Some(Ref(0)), None));
        let young = heap.add(Object::Nil);
        assert_eq!(heap.id(young), ObjectId(3));
    }
}
