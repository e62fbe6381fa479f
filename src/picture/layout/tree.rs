//! A tree grows down from its root. Subtrees lie as close as their outlines allow, and a lone child leans to its side.

use std::collections::{HashSet, VecDeque};

use super::Ends;
use super::board::Board;
use super::figure::{Bounds, Figure, LinkId, Part};
use super::geometry::point;
use crate::picture::graph::{Kind, NodeId, Way};

/// A node's row, and that of the lines under it.
const LEVEL_HEIGHT: i32 = 2;
/// The columns between two subtrees: the first of these at which the tree fits.
const GAPS: [i32; 3] = [4, 2, 1];
/// How far a lone child lies from the middle of its parent.
const LEAN: i32 = 2;

/// A node of the spanning tree. Its parent comes before it.
struct Branch {
    node: NodeId,
    depth: i32,
    parent: Option<usize>,
    /// The parent's link to it.
    link: Option<LinkId>,
    children: Vec<usize>,
    is_shown: bool,
}

/// The columns that a subtree takes on one level, from the middle of its root.
#[derive(Clone, Copy)]
struct Extent {
    left: i32,
    right: i32,
}

pub fn figure(board: &Board<'_>, root: NodeId, bounds: Bounds) -> Figure {
    let mut branches = span(board, root);
    prune(board, &mut branches, bounds);
    let fits = |figure: &Figure| figure.size(board.graph).width <= bounds.size.width;
    let mut figures = GAPS.iter().map(|&gap| draw(board, &branches, gap, bounds.indent));
    figures.find(fits).unwrap_or_else(|| draw(board, &branches, 1, bounds.indent))
}

fn span(board: &Board<'_>, root: NodeId) -> Vec<Branch> {
    let branch =
        |node, depth, parent, link| Branch { node, depth, parent, link, children: Vec::new(), is_shown: false };
    let mut branches = vec![branch(root, 0, None, None)];
    let mut seen = HashSet::from([root]);
    let mut pending = VecDeque::from([0]);
    while let Some(parent) = pending.pop_front() {
        let Branch { node, depth, .. } = branches[parent];
        for (index, link) in board.graph.nodes[node].links.iter().enumerate() {
            if matches!(link.way, Way::Child { .. }) && !board.is_placed(link.to) && seen.insert(link.to) {
                let child = branches.len();
                branches.push(branch(link.to, depth + 1, Some(parent), Some(LinkId { node, index })));
                branches[parent].children.push(child);
                pending.push_back(child);
            }
        }
    }
    branches
}

/// Shows the ways to the pinned nodes first, and then what is nearest to those ways.
fn prune(board: &Board<'_>, branches: &mut [Branch], bounds: Bounds) {
    let nodes = &board.graph.nodes;
    let mut distances: Vec<i32> = branches.iter().map(|branch| i32::from(!nodes[branch.node].is_pinned)).collect();
    for (index, branch) in branches.iter().enumerate().rev() {
        if let Some(parent) = branch.parent.filter(|_| distances[index] == 0) {
            distances[parent] = 0;
        }
    }
    for (index, branch) in branches.iter().enumerate() {
        if let Some(parent) = branch.parent.filter(|_| distances[index] > 0) {
            distances[index] = distances[parent] + 1;
        }
    }
    let deepest = (bounds.size.height - 1) / LEVEL_HEIGHT;
    let mut order: Vec<usize> = (0..branches.len()).collect();
    order.sort_by_key(|&index| (distances[index], index));
    let mut left = bounds.quota;
    for index in order {
        let branch = &branches[index];
        // A node with children needs a level under it, if only for their folds.
        let has_room = branch.depth + i32::from(!branch.children.is_empty()) <= deepest;
        let can_show = has_room && left > 0 && nodes[branch.node].kind == Kind::Object;
        if branch.parent.is_none_or(|parent| can_show && branches[parent].is_shown) {
            branches[index].is_shown = true;
            left = left.saturating_sub(1);
        }
    }
}

fn draw(board: &Board<'_>, branches: &[Branch], gap: i32, indent: i32) -> Figure {
    let graph = board.graph;
    let is_drawn = |branch: &Branch| branch.parent.is_none_or(|parent| branches[parent].is_shown);
    let mut parts: Vec<Option<Part>> = Vec::new();
    for (index, branch) in branches.iter().enumerate() {
        let part =
            || if branch.is_shown { Part::node(graph, branch.node, point(0, 0)) } else { fold(board, branches, index) };
        parts.push(is_drawn(branch).then(part));
    }

    // From the leaves up: each child's distance from the middle of its parent.
    let mut offsets = vec![0; branches.len()];
    let mut outlines: Vec<Vec<Extent>> = vec![Vec::new(); branches.len()];
    for (index, branch) in branches.iter().enumerate().rev() {
        let Some(part) = &parts[index] else { continue };
        let width = part.piece.face.width();
        let own = Extent { left: -(width - 1) / 2, right: width - (width - 1) / 2 };
        let children = if branch.is_shown { &branch.children[..] } else { &[] };
        let mut below: Vec<Extent> = Vec::new();
        for &child in children {
            let needed = below.iter().zip(&outlines[child]).map(|(left, right)| left.right + gap - right.left);
            offsets[child] = needed.max().unwrap_or(0);
            merge(&mut below, &outlines[child], offsets[child]);
        }
        let middle = match children {
            [] => 0,
            [only] => -lean(board, &branches[*only]),
            [first, .., last] => (offsets[*first] + offsets[*last]) / 2,
        };
        children.iter().for_each(|&child| offsets[child] -= middle);
        let shifted = below.iter().map(|extent| Extent { left: extent.left - middle, right: extent.right - middle });
        outlines[index] = std::iter::once(own).chain(shifted).collect();
    }

    // From the root down: the middles themselves.
    let leftmost = outlines[0].iter().map(|extent| extent.left).min().unwrap_or(0);
    let mut middles = vec![(-leftmost).max(indent - outlines[0][0].left); branches.len()];
    let mut positions = vec![0; branches.len()];
    let mut figure = Figure::default();
    for (index, (branch, part)) in branches.iter().zip(parts).enumerate() {
        let Some(mut part) = part else { continue };
        middles[index] = branch.parent.map_or(middles[0], |parent| middles[parent] + offsets[index]);
        let top = point(middles[index], branch.depth * LEVEL_HEIGHT);
        part.piece.at = top + point(outlines[index][0].left, 0);
        positions[index] = figure.parts.len();
        figure.parts.push(part);
        if let Some(parent) = branch.parent {
            let from = point(middles[parent], top.y - LEVEL_HEIGHT);
            let corners = [from, point(from.x, top.y - 1), point(top.x, top.y - 1), top];
            figure.connect(graph, positions[parent], positions[index], &corners, Ends::Plain);
            figure.settled.extend(branch.link);
        }
    }
    figure
}

fn merge(outline: &mut Vec<Extent>, other: &[Extent], offset: i32) {
    for (level, extent) in other.iter().enumerate() {
        match outline.get_mut(level) {
            Some(known) => known.right = extent.right + offset,
            None => outline.push(Extent { left: extent.left + offset, right: extent.right + offset }),
        }
    }
}

/// Negative for a left child.
fn lean(board: &Board<'_>, child: &Branch) -> i32 {
    match child.link.map(|link| board.graph.nodes[link.node].links[link.index].way) {
        Some(Way::Child { index, of }) => LEAN * (2 * index as i32 + 1 - of as i32).signum(),
        _ => 0,
    }
}

fn fold(board: &Board<'_>, branches: &[Branch], first: usize) -> Part {
    let mut amount = crate::picture::Amount::default();
    let mut pending = vec![first];
    while let Some(index) = pending.pop() {
        amount += board.graph.nodes[branches[index].node].amount();
        pending.extend(&branches[index].children);
    }
    Part::fold(board.graph, branches[first].node, amount)
}
