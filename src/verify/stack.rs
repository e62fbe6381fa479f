//! Stacks of what is known about cells. They share their lower parts, so a copy costs nothing however high they are.

/// All stacks of one pass.
pub struct Stacks<V> {
    nodes: Vec<Node<V>>,
}

/// One of them. The default is the empty one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stack(Option<u32>);

/// A run of equal cells.
struct Node<V> {
    value: V,
    /// Up to and with this run.
    height: usize,
    /// The runs under it.
    depth: u32,
    below: Stack,
    /// Far below, at distances that let a search take logarithmic time.
    leap: Stack,
}

impl<V> Default for Stacks<V> {
    fn default() -> Self {
        Self { nodes: Vec::new() }
    }
}

impl<V: Copy + PartialEq> Stacks<V> {
    fn node(&self, stack: Stack) -> Option<&Node<V>> {
        stack.0.map(|index| &self.nodes[index as usize])
    }

    pub fn height(&self, stack: Stack) -> usize {
        self.node(stack).map_or(0, |node| node.height)
    }

    pub fn push(&mut self, below: Stack, value: V, count: usize) -> Stack {
        if count == 0 {
            return below;
        }
        let depth = |stack| self.node(stack).map_or(0, |node| node.depth);
        let leap = |stack| self.node(stack).map_or(Stack::default(), |node| node.leap);
        let near = leap(below);
        let far = leap(near);
        let leap = if depth(below) - depth(near) == depth(near) - depth(far) { far } else { below };
        let height = self.height(below).saturating_add(count);
        self.nodes.push(Node { value, height, depth: depth(below) + 1, below, leap });
        Stack(Some(self.nodes.len() as u32 - 1))
    }

    /// The lowest part of `stack` that is still `height` cells high.
    fn reaching(&self, mut stack: Stack, height: usize) -> Stack {
        while let Some(node) = self.node(stack).filter(|node| self.height(node.below) >= height) {
            stack = if self.height(node.leap) >= height { node.leap } else { node.below };
        }
        stack
    }

    /// The cell that lies `depth` under the top.
    pub fn peek(&self, stack: Stack, depth: usize) -> Option<V> {
        let height = self.height(stack).checked_sub(depth).filter(|&height| height > 0)?;
        self.node(self.reaching(stack, height)).map(|node| node.value)
    }

    /// Without its top `count` cells, or empty if it has fewer.
    pub fn pop(&mut self, stack: Stack, count: usize) -> Stack {
        let height = self.height(stack).saturating_sub(count);
        let kept = self.reaching(stack, height);
        match self.node(kept) {
            Some(&Node { value, below, height: whole, .. }) if whole > height => {
                self.push(below, value, height - self.height(below))
            }
            _ => kept,
        }
    }

    /// Two stacks of one height, with `join` for the cells that differ.
    pub fn join(&mut self, mut one: Stack, mut other: Stack, join: impl Fn(V, V) -> V) -> Stack {
        let mut runs = Vec::new();
        while let Some((a, b)) = self.node(one).zip(self.node(other)).filter(|_| one != other) {
            let count = a.height - self.height(a.below).max(self.height(b.below));
            runs.push((join(a.value, b.value), count));
            one = self.pop(one, count);
            other = self.pop(other, count);
        }
        runs.into_iter().rev().fold(one, |below, (value, count)| self.push(below, value, count))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_cell_of_a_high_stack_is_found() {
        let mut stacks = Stacks::default();
        let stack = (0..500).fold(Stack::default(), |below, value| stacks.push(below, value, 2));
        assert!((0..1000).all(|depth| stacks.peek(stack, depth) == Some(499 - depth / 2)));
        assert_eq!(stacks.peek(stack, 1000), None);
    }

    #[test]
    fn a_pop_may_end_inside_a_run() {
        let mut stacks = Stacks::default();
        let stack = stacks.push(Stack::default(), 'a', 5);
        let popped = stacks.pop(stack, 2);
        assert_eq!((stacks.height(popped), stacks.peek(popped, 0)), (3, Some('a')));
    }
}
