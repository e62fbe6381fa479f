//! For a graph with no shape: one row a node, and the lines in a gutter on the right, with a lane for each target.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::board::Board;
use super::figure::{Figure, LinkId, Part};
use super::geometry::{Point, path, point};
use super::{Ends, Piece, Role, Wire};
use crate::picture::face::{Face, Row, Tone};
use crate::picture::graph::{Graph, Kind, NodeId, Way};
use crate::source::text;

/// The cells of a list step to the right under the node that it starts from, this many times at the most.
const STEPS: i32 = 4;
const STEP_WIDTH: i32 = 3;
const LANE_WIDTH: i32 = 2;
const NAME_WIDTH: i32 = 8;

struct Entry {
    node: NodeId,
    /// How many list cells lie between it and the left edge.
    step: i32,
}

/// A line from its node to the gutter.
struct Departure {
    from: NodeId,
    corners: Vec<Point>,
}

/// Draws all that the roots lead to. Returns false, with the board spoilt, if that does not fit `height`.
pub fn arrange(board: &mut Board<'_>, height: i32) -> bool {
    let graph = board.graph;
    let entries = entries(graph);
    if entries.len() > height as usize || entries.iter().any(|entry| graph.nodes[entry.node].kind != Kind::Object) {
        return false;
    }
    let is_stepped_to = |index: usize| entries.get(index).is_some_and(|entry| entry.step > 0);
    let gutter_links = |index: usize| {
        let links = graph.nodes[entries[index].node].links.iter();
        links.filter(move |link| link.way != Way::Next || !is_stepped_to(index + 1))
    };
    let is_target = |node: NodeId| (0..entries.len()).flat_map(gutter_links).any(|link| link.to == node);
    let left = NAME_WIDTH.min(board.size.width / 4) + 2;
    let mut figure = Figure::default();
    let mut departures: BTreeMap<NodeId, Vec<Departure>> = BTreeMap::new();
    let mut y = 0;
    for (index, entry) in entries.iter().enumerate() {
        let part = Part::node(graph, entry.node, point(left + entry.step * STEP_WIDTH, y));
        let area = part.piece.area();
        figure.parts.push(part);
        figure.settled.extend((0..graph.nodes[entry.node].links.len()).map(|index| LinkId { node: entry.node, index }));
        if entry.step > 0 {
            let from = figure.parts[index - 1].piece.at + point(1, 0);
            figure.connect(graph, index - 1, index, &[from, point(from.x, y), area.at], Ends::Arrow);
        }
        // A row holds one line. Further ones leave downward, the last one first.
        let mut is_row_taken = is_target(entry.node);
        for (number, link) in gutter_links(index).rev().enumerate() {
            let end = point(area.right() - 1, area.at.y);
            let below = point((end.x - number as i32).max(area.at.x), y + 1);
            let corners = if is_row_taken { vec![point(below.x, end.y), below] } else { vec![end] };
            y += i32::from(is_row_taken);
            is_row_taken = true;
            departures.entry(link.to).or_default().push(Departure { from: entry.node, corners });
        }
        y += 1;
    }
    let first_lane = figure.size(graph).width + 2;
    board.add_figure(figure, Point::default());
    let right = add_lanes(board, &departures, first_lane);
    add_names(board, &entries, left);
    y <= height && right <= board.size.width
}

/// Each root's node with the list that starts at it, and then the nodes that only lines lead to.
fn entries(graph: &Graph) -> Vec<Entry> {
    let predecessors = graph.predecessors();
    let roots = graph.roots.iter().map(|root| root.node);
    let heads = roots.clone().chain(0..graph.nodes.len()).filter(|&node| predecessors[node].is_none());
    let mut is_listed = vec![false; graph.nodes.len()];
    let mut entries = Vec::new();
    for head in heads.chain(0..graph.nodes.len()) {
        let list = std::iter::successors(Some(head), |&cell| graph.nodes[cell].next());
        for (node, step) in list.zip(0..) {
            if std::mem::replace(&mut is_listed[node], true) {
                break;
            }
            entries.push(Entry { node, step: step % (STEPS + 1) });
        }
    }
    entries
}

/// Short lanes lie inside, so that fewer lines cross. Returns the first column that stays free.
fn add_lanes(board: &mut Board<'_>, departures: &BTreeMap<NodeId, Vec<Departure>>, first_lane: i32) -> i32 {
    let row_of = |departure: &Departure| departure.corners[departure.corners.len() - 1].y;
    let mut bundles = Vec::new();
    for (&target, departures) in departures {
        let Some(goal) = board.areas[target] else { continue };
        let rows = || departures.iter().map(row_of).chain([goal.at.y]);
        bundles.push((target, goal, rows().min().unwrap_or(0)..=rows().max().unwrap_or(0)));
    }
    bundles.sort_by_key(|(_, _, rows)| rows.end() - rows.start());
    let mut lanes: Vec<Vec<RangeInclusive<i32>>> = Vec::new();
    for (target, goal, rows) in bundles {
        let is_apart = |other: &RangeInclusive<i32>| other.end() < rows.start() || rows.end() < other.start();
        let lane = lanes.iter().position(|taken| taken.iter().all(is_apart)).unwrap_or(lanes.len());
        lanes.resize(lanes.len().max(lane + 1), Vec::new());
        lanes[lane].push(rows);
        let x = first_lane + lane as i32 * LANE_WIDTH;
        for departure in &departures[&target] {
            let rest = [point(x, row_of(departure)), point(x, goal.at.y), point(goal.right() - 1, goal.at.y)];
            let nodes = &board.graph.nodes;
            let points = path(&[&departure.corners[..], &rest].concat());
            let wire =
                Wire { points, ends: Ends::Arrow, from: Some(nodes[departure.from].object), to: nodes[target].object };
            board.add_wire(wire, None);
        }
    }
    first_lane + lanes.len() as i32 * LANE_WIDTH - 1
}

fn add_names(board: &mut Board<'_>, entries: &[Entry], left: i32) {
    for entry in entries {
        let roots = board.graph.roots.iter().filter(|root| root.node == entry.node && root.is_always_named);
        let names: Vec<&str> = roots.map(|root| root.name.as_str()).collect();
        let Some(area) = board.areas[entry.node].filter(|_| !names.is_empty()) else { continue };
        let face = Face::from(Row::of(text::clip(&names.join(","), left as usize - 2), Tone::Name));
        let object = board.graph.nodes[entry.node].object;
        let points = path(&[point(face.width() - 1, area.at.y), area.at]);
        board.add_piece(Piece { at: point(0, area.at.y), face, role: Role::Name(object) });
        board.add_wire(Wire { points, ends: Ends::Arrow, from: None, to: object }, None);
    }
}
