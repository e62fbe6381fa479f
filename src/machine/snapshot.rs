//! Saved states that share their unchanged pages, so that large data costs its size only once.

use std::any::Any;
use std::rc::Rc;

const PAGE: usize = 2048;

pub trait Snapshot: Any {
    /// The bytes that dropping this snapshot would free.
    fn own_bytes(&self) -> usize;
}

/// The machine's own type behind a snapshot that it made.
pub fn downcast<S: Snapshot>(snapshot: &dyn Snapshot) -> Option<&S> {
    (snapshot as &dyn Any).downcast_ref()
}

/// A way to keep a run of items, which is never empty.
pub trait Page {
    type Item;

    fn new(items: &[Self::Item]) -> Self;
    fn holds(&self, items: &[Self::Item]) -> bool;
    fn append_to(&self, items: &mut Vec<Self::Item>);
    fn bytes(&self) -> usize;
}

impl<T: Copy + PartialEq> Page for Box<[T]> {
    type Item = T;

    fn new(items: &[T]) -> Self {
        items.into()
    }

    fn holds(&self, items: &[T]) -> bool {
        **self == *items
    }

    fn append_to(&self, items: &mut Vec<T>) {
        items.extend_from_slice(self);
    }

    fn bytes(&self) -> usize {
        size_of_val(&**self)
    }
}

pub struct Pages<T, P: Page<Item = T> = Box<[T]>>(Vec<Rc<P>>);

impl<T, P: Page<Item = T>> Pages<T, P> {
    /// Copies the pages that differ from those of `like`, paying for them out of `allowance`.
    pub fn capture(items: &[T], like: Option<&Self>, allowance: &mut usize) -> Option<Self> {
        let page = |(index, items): (usize, &[T])| {
            if let Some(same) = like.and_then(|like| like.0.get(index)).filter(|page| page.holds(items)) {
                return Some(Rc::clone(same));
            }
            let page = P::new(items);
            *allowance = allowance.checked_sub(page.bytes())?;
            Some(Rc::new(page))
        };
        items.chunks(PAGE).enumerate().map(page).collect::<Option<_>>().map(Self)
    }

    pub fn restore(&self, items: &mut Vec<T>) {
        items.clear();
        self.0.iter().for_each(|page| page.append_to(items));
    }

    pub fn own_bytes(&self) -> usize {
        let unshared = self.0.iter().filter(|page| Rc::strong_count(page) == 1);
        size_of_val(self.0.as_slice()) + unshared.map(|page| page.bytes()).sum::<usize>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_changed_pages_are_paid_for() {
        let mut items = vec![0u8; 10 * PAGE];
        let first: Pages<u8> = Pages::capture(&items, None, &mut { usize::MAX }).unwrap();
        items[3 * PAGE] = 1;
        assert!(Pages::capture(&items, Some(&first), &mut (PAGE - 1)).is_none());
        let second = Pages::capture(&items, Some(&first), &mut { PAGE }).unwrap();
        let mut restored = Vec::new();
        second.restore(&mut restored);
        assert_eq!(restored, items);
    }
}
