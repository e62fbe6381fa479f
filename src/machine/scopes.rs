//! Address environments as a compiler recorded them: each is an older one plus one entry.

/// An environment. The default is the empty one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ScopeId(u32);

#[derive(Debug)]
pub struct Scopes<Entry> {
    nodes: Vec<(Entry, ScopeId)>,
}

impl<Entry> Default for Scopes<Entry> {
    fn default() -> Self {
        Self { nodes: Vec::new() }
    }
}

impl<Entry> Scopes<Entry> {
    pub fn extend(&mut self, scope: ScopeId, entry: Entry) -> ScopeId {
        self.nodes.push((entry, scope));
        ScopeId(self.nodes.len() as u32)
    }

    /// Newest first, so the first entry with a name hides the others.
    pub fn entries(&self, mut scope: ScopeId) -> impl Iterator<Item = &Entry> {
        std::iter::from_fn(move || {
            let (entry, older) = self.nodes.get(scope.0.checked_sub(1)? as usize)?;
            scope = *older;
            Some(entry)
        })
    }
}
