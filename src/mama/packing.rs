//! The heap as a checkpoint keeps it. Most objects need half of the room that they have while they run.

use super::heap::{Object, Ref, Vector};
use crate::machine::ObjectId;
use crate::machine::snapshot::Page;

/// Each object is a tag, and as many words as that tag needs.
pub struct PackedObjects {
    tags: Box<[Tag]>,
    words: Box<[u32]>,
}

#[derive(Clone, Copy)]
enum Tag {
    Short,
    Long,
    Waiting,
    Running,
    Dummy,
    Function,
    Vector,
    Nil,
    Cons,
}

impl PackedObjects {
    fn objects(&self) -> impl Iterator<Item = Object> {
        let mut words = self.words.iter().copied();
        self.tags.iter().map(move |tag| {
            let mut word = || words.next().unwrap_or(0);
            match tag {
                Tag::Short => Object::Basic((word() as i32).into()),
                Tag::Long => Object::Basic((u64::from(word()) << 32 | u64::from(word())) as i64),
                Tag::Waiting => Object::Closure { cp: word(), gp: Ref(word()), running: false },
                Tag::Running => Object::Closure { cp: word(), gp: Ref(word()), running: true },
                Tag::Dummy => Object::Dummy { site: word(), index: word() },
                Tag::Function => Object::Function { cp: word(), ap: Ref(word()), gp: Ref(word()) },
                Tag::Vector => Object::Vector(Vector { first: word(), len: word(), site: word() }),
                Tag::Nil => Object::Nil,
                Tag::Cons => Object::Cons { head: Ref(word()), tail: Ref(word()) },
            }
        })
    }
}

impl Page for PackedObjects {
    type Item = Object;

    fn new(objects: &[Object]) -> Self {
        let mut words = Vec::with_capacity(3 * objects.len());
        let mut pack = |tag, own: &[u32]| {
            words.extend_from_slice(own);
            tag
        };
        let tags = objects.iter().map(|&object| match object {
            Object::Basic(value) if i32::try_from(value).is_ok() => pack(Tag::Short, &[value as u32]),
            Object::Basic(value) => pack(Tag::Long, &[(value >> 32) as u32, value as u32]),
            Object::Closure { cp, gp, running } => pack(if running { Tag::Running } else { Tag::Waiting }, &[cp, gp.0]),
            Object::Dummy { site, index } => pack(Tag::Dummy, &[site, index]),
            Object::Function { cp, ap, gp } => pack(Tag::Function, &[cp, ap.0, gp.0]),
            Object::Vector(Vector { first, len, site }) => pack(Tag::Vector, &[first, len, site]),
            Object::Nil => Tag::Nil,
            Object::Cons { head, tail } => pack(Tag::Cons, &[head.0, tail.0]),
        });
        let tags = tags.collect();
        Self { tags, words: words.as_slice().into() }
    }

    fn holds(&self, objects: &[Object]) -> bool {
        self.objects().eq(objects.iter().copied())
    }

    fn append_to(&self, objects: &mut Vec<Object>) {
        objects.extend(self.objects());
    }

    fn bytes(&self) -> usize {
        size_of::<Self>() + self.tags.len() + size_of_val(&*self.words)
    }
}

/// The numbers of survivors rise, mostly in small steps.
pub enum PackedIds {
    Near { first: u64, offsets: Box<[u16]> },
    Far(Box<[ObjectId]>),
}

impl Page for PackedIds {
    type Item = ObjectId;

    fn new(ids: &[ObjectId]) -> Self {
        let first = ids[0].0;
        let offsets = ids.iter().map(|id| u16::try_from(id.0.wrapping_sub(first)).ok()).collect::<Option<_>>();
        offsets.map_or_else(|| Self::Far(ids.into()), |offsets| Self::Near { first, offsets })
    }

    fn holds(&self, ids: &[ObjectId]) -> bool {
        match self {
            Self::Near { first, offsets } => {
                offsets.iter().map(|&offset| first + u64::from(offset)).eq(ids.iter().map(|id| id.0))
            }
            Self::Far(own) => **own == *ids,
        }
    }

    fn append_to(&self, ids: &mut Vec<ObjectId>) {
        match self {
            Self::Near { first, offsets } => {
                ids.extend(offsets.iter().map(|&offset| ObjectId(first + u64::from(offset))))
            }
            Self::Far(own) => ids.extend_from_slice(own),
        }
    }

    fn bytes(&self) -> usize {
        match self {
            Self::Near { offsets, .. } => size_of_val(&**offsets),
            Self::Far(own) => size_of_val(&**own),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_comes_back<P: Page<Item: PartialEq + std::fmt::Debug>>(items: &[P::Item]) {
        let page = P::new(items);
        let mut restored = Vec::new();
        page.append_to(&mut restored);
        assert_eq!(restored, items);
        assert!(page.holds(items) && !page.holds(&items[1..]));
    }

    #[test]
    fn every_kind_of_object_comes_back_unchanged() {
        let numbers = [0, -1, i32::MIN.into(), 1 << 31, i64::MIN, i64::MAX].map(Object::Basic);
        let others = [
            Object::Closure { cp: 1, gp: Ref::NONE, running: true },
            Object::Closure { cp: 2, gp: Ref(3), running: false },
            Object::Dummy { site: 4, index: 5 },
            Object::Function { cp: 6, ap: Ref(7), gp: Ref(8) },
            Object::Vector(Vector { first: 9, len: 10, site: 11 }),
            Object::Nil,
            Object::Cons { head: Ref(12), tail: Ref(13) },
        ];
        assert_comes_back::<PackedObjects>(&[&numbers[..], &others].concat());
        assert_comes_back::<PackedIds>(&[7, 8, 65_542].map(ObjectId));
        assert_comes_back::<PackedIds>(&[7, 65_543].map(ObjectId));
    }
}
