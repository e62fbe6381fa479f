//! What goes between the figures once they stand: names, the remaining lines, and marks where a line cannot go.

use std::collections::HashSet;

use super::board::Board;
use super::figure::LinkId;
use super::geometry::{Area, Direction, Point, path, point};
use super::route::{self, Exit};
use super::{Ends, Piece, Role, Wire};
use crate::picture::face::{Face, Row, Tone};
use crate::picture::graph::{NodeId, Way};
use crate::source::text;

/// The cells that the searches for all lines look at together.
const EFFORT: usize = 20_000;
/// A picture stays readable with this many crossings, and one more for each so many cells.
const CROSSINGS: i32 = 3;
const CELLS_PER_CROSSING: i32 = 400;
/// A name that has no room beside its node may stand this far away.
const NAME_REACH: i32 = 4;
/// What a line pays for leaving its node in an unusual direction.
const ODD_EXIT_COST: i32 = 6;
const ODD_DOT_EXIT_COST: i32 = 2;

pub fn name_face(name: &str, board: &Board<'_>) -> Face {
    Row::of(text::clip(name, board.size.width as usize / 3), Tone::Name).into()
}

/// Writes `name` beside `node`, with an arrow to it.
pub fn add_name(board: &mut Board<'_>, name: &str, node: NodeId) {
    let Some(area) = board.areas[node] else { return };
    let face = name_face(name, board);
    let object = board.graph.nodes[node].object;
    let is_clear = |spot: &NameSpot| {
        board.has_room(Area::new(spot.at, face.width(), 1)) && board.crossings(&spot.points) == Some(0)
    };
    let Some(spot) =
        name_spots(area, face.width()).into_iter().find(is_clear).or_else(|| far_spot(board, node, area, &face))
    else {
        return;
    };
    board.add_piece(Piece { at: spot.at, face, role: Role::Name(object) });
    board.add_wire(Wire { points: spot.points, ends: spot.ends, from: None, to: object }, None);
}

struct NameSpot {
    at: Point,
    points: Vec<Point>,
    ends: Ends,
}

fn name_spots(node: Area, width: i32) -> Vec<NameSpot> {
    let y = node.at.y + node.size.height / 2;
    let spot = |at, corners: &[Point]| NameSpot { at, points: path(corners), ends: Ends::Arrow };
    let mut spots = Vec::new();
    for arrow in [2, 1] {
        let end = node.at.x - arrow;
        spots.push(spot(point(end - width, y), &[point(end - 1, y), point(node.at.x, y)]));
        let start = node.right() + arrow;
        spots.push(spot(point(start, y), &[point(start, y), point(node.right() - 1, y)]));
    }
    for (y, edge) in [(node.at.y - 1, node.at.y), (node.bottom(), node.bottom() - 1)] {
        for x in [node.middle(), node.at.x, node.right() - 1] {
            spots.push(spot(point(x + 1, y), &[point(x + 1, y), point(x, y), point(x, edge)]));
            spots.push(spot(point(x - width, y), &[point(x - 1, y), point(x, y), point(x, edge)]));
        }
    }
    spots
}

/// The nearest free place from which a line finds its way to the node.
fn far_spot(board: &Board<'_>, node: NodeId, area: Area, face: &Face) -> Option<NameSpot> {
    let around = area.grown(2 * NAME_REACH + face.width(), NAME_REACH).points();
    let mut free: Vec<Area> =
        around.map(|at| Area::new(at, face.width(), 1)).filter(|place| board.is_free(place.grown(1, 0))).collect();
    free.sort_by_key(|place| (place.middle() - area.middle()).abs() + 3 * (place.at.y - area.at.y).abs());
    free.into_iter().take(6).find_map(|place| {
        let exits: Vec<Exit> = route::exits(place, 0).collect();
        let route = route::route(board, &exits, node, area, &mut { EFFORT / 50 })?;
        let is_clear = !route.points[1..].iter().any(|&point| place.contains(point));
        is_clear.then_some(NameSpot { at: place.at, points: route.points, ends: route.ends })
    })
}

/// Gives each link that is still open a line, or else its target's number, or else a fold. Returns how many
/// lines cross or are missing.
pub fn settle_links(board: &mut Board<'_>) -> i32 {
    let mut effort = EFFORT;
    let mut tangle = 0;
    let most_crossings = CROSSINGS + board.size.width * board.size.height / CELLS_PER_CROSSING;
    let mut links: Vec<LinkId> = board.drawn.iter().flat_map(|&node| board.open_links(node)).collect();
    // Folds have no choice of place, and short lines have less than long ones.
    links.sort_by_key(|&link| length(board, link));
    let mut numbered = HashSet::new();
    for link in links {
        let from = &board.graph.nodes[link.node];
        let target = from.links[link.index];
        let object = board.graph.nodes[target.to].object;
        let Some(area) = board.areas[link.node] else { continue };
        board.release_stub(link);
        let exits = exits(area, target.way);
        let Some(goal) = board.areas[target.to] else {
            // A pointer back to a node that is out of view would only repeat that node's fold.
            if target.way != Way::Back {
                let amount = board.hidden_behind([target.to]);
                add_mark(board, &exits, &format!("+{amount}"), Role::Fold(object));
            }
            continue;
        };
        let route = route::route(board, &exits, target.to, goal, &mut effort);
        let crossings = route.as_ref().map_or(0, |route| board.crossings(&route.points).unwrap_or(0));
        if let Some(route) = route.filter(|_| crossings == 0 || tangle + crossings <= most_crossings) {
            tangle += crossings;
            board.add_wire(
                Wire { points: route.points, ends: route.ends, from: Some(from.object), to: object },
                Some(target.to),
            );
            continue;
        }
        tangle += 1;
        add_mark(board, &exits, &object.to_string(), Role::Number(object));
        let shows_number = board.graph.nodes[target.to].face.rows.first().is_some_and(|row| row.text().contains('@'));
        if !shows_number && numbered.insert(object) {
            let around: Vec<Exit> = route::exits(goal, 0).collect();
            add_mark(board, &around, &format!("={object}"), Role::Number(object));
        }
    }
    tangle
}

fn length(board: &Board<'_>, link: LinkId) -> Option<i32> {
    let from = board.areas[link.node]?;
    let to = board.areas[board.graph.nodes[link.node].links[link.index].to]?;
    Some((from.middle() - to.middle()).abs() + 2 * (from.at.y - to.at.y).abs())
}

/// The usual one comes first.
fn exits(node: Area, way: Way) -> Vec<Exit> {
    let exit = |x, direction| Exit { from: point(x, node.bottom() - 1), direction, cost: 0 };
    let usual = match way {
        Way::Port(column) => {
            let dot = exit(node.at.x + column, Direction::Down);
            let others =
                route::exits(node, ODD_DOT_EXIT_COST).filter(|other| other.from == dot.from && node.size.height == 1);
            return std::iter::once(dot).chain(others.map(|other| Exit { cost: ODD_DOT_EXIT_COST, ..other })).collect();
        }
        Way::Next => exit(node.right() - 1, Direction::Right),
        Way::Back => exit(node.at.x, Direction::Left),
        Way::Child { index, of } if 2 * index < of - 1 => exit(node.at.x, Direction::Down),
        Way::Child { .. } => exit(node.right() - 1, Direction::Down),
    };
    std::iter::once(usual).chain(route::exits(node, ODD_EXIT_COST)).collect()
}

/// Writes `text` right behind the first of the `exits` that has room for it.
fn add_mark(board: &mut Board<'_>, exits: &[Exit], text: &str, role: Role) {
    for text in [text, "…"] {
        let face = Face::from(Row::of(text, Tone::Faint));
        let width = face.width();
        let places = exits.iter().flat_map(|exit| {
            let at = exit.from.step(exit.direction);
            let shifts = match exit.direction {
                Direction::Right => vec![0],
                Direction::Left => vec![width - 1],
                Direction::Up | Direction::Down => std::iter::once((width - 1) / 2).chain(0..width).collect(),
            };
            shifts.into_iter().map(move |shift| at + point(-shift, 0))
        });
        if let Some(at) = { places }.find(|&at| board.is_free(Area::new(at, width, 1))) {
            return board.add_piece(Piece { at, face, role });
        }
    }
}
