//! Hangs a figure under the dot that refers to it, by a line with two bends at the most.

use std::ops::Range;

use super::board::Board;
use super::figure::{Bounds, Figure, LinkId};
use super::geometry::{Area, Point, Size, path, point};
use super::{Ends, Role, Wire};
use crate::picture::face::{DOT, Face};
use crate::picture::graph::Way;

/// How far under its dot, and how far aside, a figure may hang.
const DROP: i32 = 6;
const REACH: i32 = 24;
/// What counts against a spot, in columns of line.
const ROW_COST: i32 = 8;
const CROSSING_COST: i32 = 12;
const BLOCKING_COST: i32 = 10;

/// A place for the figure, with the line that leads there.
struct Spot {
    at: Point,
    corners: Vec<Point>,
    cost: i32,
}

/// Returns whether the target of `link` has found room within `rows`.
pub fn hang(board: &mut Board<'_>, link: LinkId, name: Option<&Face>, rows: &Range<i32>, mut quota: usize) -> bool {
    let from = &board.graph.nodes[link.node];
    let target = from.links[link.index];
    let Some(area) = board.areas[link.node] else { return false };
    let dot = match target.way {
        Way::Port(column) => point(area.at.x + column, area.bottom() - 1),
        _ => point(area.middle(), area.bottom() - 1),
    };
    let size = Size { width: board.size.width - if name.is_some() { 0 } else { 2 }, height: rows.end - area.bottom() };
    let column_of = |other: LinkId| match from.links[other.index].way {
        Way::Port(column) => Some(area.at.x + column),
        _ => None,
    };
    let waiting: Vec<i32> =
        board.open_links(link.node).into_iter().filter(|&other| other != link).filter_map(column_of).collect();
    board.release_stub(link);
    let indent = name.map_or(0, |name| name.width() + 2);
    while let Some(mut figure) = Figure::new(board, target.to, Bounds { size, quota, indent }) {
        if let Some(name) = name {
            figure.name(name.clone());
        }
        if let Some(spot) = best_spot(board, &figure, dot, rows, &waiting) {
            let to = board.graph.nodes[target.to].object;
            board.add_figure(figure, spot.at);
            let wire = Wire { points: path(&spot.corners), ends: Ends::Arrow, from: Some(from.object), to };
            board.add_wire(wire, Some(target.to));
            board.settled.insert(link);
            return true;
        }
        quota = figure.parts.iter().filter(|part| part.node.is_some()).count() * 2 / 3;
    }
    board.keep_stub(link);
    false
}

/// `waiting` are the columns of the node's other dots, whose lines have yet to leave.
fn best_spot(board: &Board<'_>, figure: &Figure, dot: Point, rows: &Range<i32>, waiting: &[i32]) -> Option<Spot> {
    let size = figure.size(board.graph);
    let mut best: Option<Spot> = None;
    for drop in 1..=DROP {
        let y = dot.y + drop;
        if y + size.height > rows.end || best.as_ref().is_some_and(|best| best.cost <= drop * ROW_COST) {
            break;
        }
        for mut spot in spots(figure, size, dot, y) {
            let covered = spot.at.x.min(dot.x) - 1..=(spot.at.x + size.width).max(dot.x);
            let blocked = waiting.iter().filter(|column| covered.contains(column)).count() as i32;
            spot.cost += drop * ROW_COST + blocked * BLOCKING_COST;
            if best.as_ref().is_some_and(|best| best.cost <= spot.cost) || !board.has_room(Area { at: spot.at, size }) {
                continue;
            }
            let Some(crossings) = board.crossings(&path(&spot.corners)) else { continue };
            spot.cost += crossings * CROSSING_COST;
            if best.as_ref().is_none_or(|best| spot.cost < best.cost) {
                best = Some(spot);
            }
        }
    }
    best
}

/// The ways to reach a figure whose top row is `y`.
fn spots(figure: &Figure, size: Size, dot: Point, y: i32) -> Vec<Spot> {
    let entry = figure.entry();
    let bend = point(dot.x, y);
    let is_named = figure.parts.iter().any(|part| matches!(part.piece.role, Role::Name(_)));
    // An arrow beside a dot could be taken for that dot's line.
    let ends_in_dot = figure.parts[0].piece.face.rows.iter().any(|row| row.text().ends_with(DOT));
    let mut spots = Vec::new();
    for extra in 0..REACH {
        // ╰▶[…]
        let at = point(dot.x + 2 + extra, y);
        spots.extend((!is_named).then(|| Spot { at, corners: vec![dot, bend, at + entry.at], cost: extra }));
        // […]◀╯
        if entry.right() == size.width {
            let at = point(dot.x - 1 - extra - size.width, y);
            spots.push(Spot {
                at,
                corners: vec![dot, bend, point(at.x + size.width - 1, y)],
                cost: extra + 1 + if ends_in_dot { ROW_COST + 2 } else { 0 },
            });
        }
    }
    if y > dot.y + 1 {
        // Straight down.
        for column in entry.columns() {
            let cost = (column - entry.middle()).abs() / 4;
            spots.push(Spot { at: point(dot.x - column, y), corners: vec![dot, bend], cost });
        }
        // Back to the left, as a list wraps.
        for turn in (0..dot.x).filter(|_| !is_named) {
            let at = point(turn + 2, y);
            let corners = vec![dot, point(dot.x, y - 1), point(turn, y - 1), point(turn, y), at + entry.at];
            spots.push(Spot { at, corners, cost: 6 + (dot.x - turn) / 4 });
        }
    }
    if y > dot.y + 2 {
        // Aside, and then down.
        for x in (0..dot.x + REACH).filter(|x| x + entry.middle() != dot.x) {
            let top = point(x + entry.middle(), y);
            let corners = vec![dot, point(dot.x, y - 2), point(top.x, y - 2), top];
            spots.push(Spot { at: point(x, y), corners, cost: 2 + (dot.x - top.x).abs() / 4 });
        }
    }
    spots
}
