//! A list runs from left to right, wraps, and folds where nothing points at it.

use std::collections::HashSet;

use super::Ends;
use super::board::Board;
use super::figure::{Bounds, Figure, LinkId, Part};
use super::geometry::point;
use crate::picture::graph::{Amount, Graph, Kind, NodeId, Standing, Way};

/// The columns of an arrow between two cells, and those before the first cell of a further row.
const ARROW: i32 = 2;
/// In a figure that may be this high, each row has one under it for names.
const ROOMY_HEIGHT: i32 = 13;

/// A node that leads nowhere is a list of one.
pub fn figure(board: &Board<'_>, start: NodeId, bounds: Bounds) -> Figure {
    let graph = board.graph;
    let parts = fold(graph, &chain(board, start), bounds.quota);
    let mut figure = Figure::default();
    let mut at = point(bounds.indent, 0);
    let mut row_has_ports = false;
    let count = parts.len();
    for (index, mut part) in parts.into_iter().enumerate() {
        let width = part.piece.face.width();
        let goes_on = index + 1 < count || part.node.is_some_and(|node| graph.nodes[node].next().is_some());
        let wraps = index > 0 && at.x + width + if goes_on { ARROW } else { 0 } > bounds.size.width;
        if wraps {
            // Under each row there is room for names, or for what its cells refer to.
            let pitch = 2 + i32::from(bounds.size.height >= ROOMY_HEIGHT) + i32::from(row_has_ports);
            at = point(ARROW, at.y + pitch);
            row_has_ports = false;
        }
        row_has_ports |= part.node.is_some_and(|node| graph.nodes[node].has_ports());
        part.piece.at = at;
        figure.parts.push(part);
        if index > 0 {
            let previous = figure.parts[index - 1].piece.area();
            let from = point(previous.right() - 1, previous.at.y);
            let turn = previous.right() + ARROW - 1;
            let around = [from, point(turn, from.y), point(turn, at.y - 1), point(0, at.y - 1), point(0, at.y), at];
            let straight = [from, at];
            figure.connect(graph, index - 1, index, if wraps { &around } else { &straight }, Ends::Arrow);
            figure.settled.extend(figure.parts[index - 1].node.and_then(|node| next_link(graph, node)));
        }
        at.x += width + ARROW;
    }
    figure
}

fn next_link(graph: &Graph, node: NodeId) -> Option<LinkId> {
    graph.nodes[node].links.iter().position(|link| link.way == Way::Next).map(|index| LinkId { node, index })
}

/// The cells from `start` on, up to one that is drawn elsewhere or is no list cell.
fn chain(board: &Board<'_>, start: NodeId) -> Vec<NodeId> {
    let nodes = &board.graph.nodes;
    let mut seen = HashSet::from([start]);
    let is_link_in_chain = |next: &NodeId| {
        let node = &nodes[*next];
        let is_own_figure = node.has_children() || node.face.height() > 1 || node.standing == Standing::Running;
        !board.is_placed(*next) && !is_own_figure
    };
    let next = |&cell: &NodeId| nodes[cell].next().filter(is_link_in_chain).filter(|&next| seen.insert(next));
    std::iter::successors(Some(start), next).collect()
}

/// Keeps `quota` cells: the first, the pinned ones, the last, and then those nearest to these.
fn fold(graph: &Graph, chain: &[NodeId], quota: usize) -> Vec<Part> {
    let is_object = |index: &usize| graph.nodes[chain[*index]].kind == Kind::Object;
    let pins: Vec<usize> = (0..chain.len()).filter(|&index| graph.nodes[chain[index]].is_pinned).collect();
    let rank = |&index: &usize| {
        let from_pin = pins.iter().map(|&pin| 2 * pin.abs_diff(index) + 1).min().unwrap_or(usize::MAX);
        let from_end = 3 * (chain.len() - 1 - index) + 2;
        (index.min(from_pin).min(from_end), index)
    };
    let mut kept: Vec<usize> = (0..chain.len()).filter(is_object).collect();
    kept.sort_by_key(rank);
    let kept: HashSet<usize> = kept.into_iter().take(quota).collect();

    let indices: Vec<usize> = (0..chain.len()).collect();
    let mut parts = Vec::new();
    for run in indices.chunk_by(|one, next| !kept.contains(one) && !kept.contains(next)) {
        if kept.contains(&run[0]) {
            parts.push(Part::node(graph, chain[run[0]], point(0, 0)));
            continue;
        }
        let covers: Vec<NodeId> = run.iter().map(|&index| chain[index]).collect();
        let mut amount = Amount::default();
        covers.iter().for_each(|&node| amount += graph.nodes[node].amount());
        parts.push(Part { covers: covers.clone(), ..Part::fold(graph, covers[0], amount) });
    }
    parts
}
