//! Finds a line between two things that are already in the picture: short, with few bends and fewer crossings.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use super::Ends;
use super::board::{Board, Cell};
use super::geometry::{Area, Direction, Point};
use crate::picture::graph::NodeId;

/// A row is about twice as high as a column is wide.
const ROW_COST: i32 = 2;
const BEND_COST: i32 = 4;
const CROSSING_COST: i32 = 12;
/// An arrow from below could be taken for a line that leaves the node.
const FROM_BELOW_COST: i32 = 3;
/// A line that costs this much more than the straight way could not be followed by eye.
const MOST_DETOUR: i32 = 70;
/// The search for one line looks at this many cells at the most.
const EFFORT: usize = 4000;

/// A cell in a node, and the way in which a line may leave it.
#[derive(Clone, Copy)]
pub struct Exit {
    pub from: Point,
    pub direction: Direction,
    pub cost: i32,
}

pub struct Route {
    pub points: Vec<Point>,
    pub ends: Ends,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Step {
    at: Point,
    direction: Direction,
    previous: Option<usize>,
    cost: i32,
}

/// All ways out of `area`.
pub fn exits(area: Area, cost: i32) -> impl Iterator<Item = Exit> {
    let outward = move |from: Point| {
        let directions = Direction::ALL.into_iter().filter(move |&direction| !area.contains(from.step(direction)));
        directions.map(move |direction| Exit { from, direction, cost: cost + (from.x - area.middle()).abs() / 4 })
    };
    area.points().flat_map(outward)
}

/// It ends at `node` in `goal`, or on a line that leads there. `effort` is what all searches together have left.
pub fn route(board: &Board<'_>, exits: &[Exit], node: NodeId, goal: Area, effort: &mut usize) -> Option<Route> {
    let distance = |at: Point| {
        let columns = (goal.at.x - at.x).max(at.x + 1 - goal.right()).max(0);
        columns + ROW_COST * (goal.at.y - at.y).max(at.y + 1 - goal.bottom()).max(0)
    };
    let most = exits.iter().map(|exit| distance(exit.from)).min()? + MOST_DETOUR;
    let mut steps: Vec<Step> = Vec::new();
    let mut queue = BinaryHeap::new();
    for exit in exits.iter().filter(|exit| board.get(exit.from.step(exit.direction)) == Cell::Free) {
        steps.push(Step { at: exit.from, direction: exit.direction, previous: None, cost: exit.cost });
        let first =
            Step { at: exit.from.step(exit.direction), previous: Some(steps.len() - 1), ..steps[steps.len() - 1] };
        queue.push(Reverse((first.cost + eager(distance(first.at)), first)));
    }
    let mut settled = HashSet::new();
    let mut own_effort = EFFORT;
    while let Some(Reverse((_, step))) = queue.pop() {
        if own_effort == 0 || *effort == 0 {
            return None;
        }
        if step.cost + distance(step.at) > most || !settled.insert((step.at, step.direction)) {
            continue;
        }
        own_effort -= 1;
        *effort -= 1;
        steps.push(step);
        let here = board.get(step.at);
        let joins = |cell: Cell| matches!(cell, Cell::Line { to, .. } if to == Some(node));
        if goal.contains(step.at) || joins(here) {
            let ends = if joins(here) { Ends::Join } else { Ends::Arrow };
            return Some(Route { points: trace(&steps), ends });
        }
        for direction in Direction::ALL.into_iter().filter(|&direction| direction != step.direction.opposite()) {
            let at = step.at.step(direction);
            let cell = board.get(at);
            let is_straight = direction == step.direction;
            let extra = match () {
                () if here != Cell::Free && !is_straight => continue,
                // An arrow's head needs a free cell, and points the way that the line runs.
                () if goal.contains(at) && (here != Cell::Free || !is_straight) => continue,
                () if goal.contains(at) && direction == Direction::Up => FROM_BELOW_COST,
                () if goal.contains(at) || joins(cell) || cell == Cell::Free => 0,
                () if cell.lets_pass(direction) => CROSSING_COST,
                () => continue,
            };
            let length = if direction.is_vertical() { ROW_COST } else { 1 };
            let cost = step.cost + length + extra + if is_straight { 0 } else { BEND_COST };
            let left = if joins(cell) { 0 } else { eager(distance(at)) };
            queue.push(Reverse((cost + left, Step { at, direction, previous: Some(steps.len() - 1), cost })));
        }
    }
    None
}

/// Overrating the distance makes the search head for its goal, instead of trying all ways that are equally long.
fn eager(distance: i32) -> i32 {
    distance + distance / 3
}

/// The cells on the way to the last of `steps`.
fn trace(steps: &[Step]) -> Vec<Point> {
    let backwards = std::iter::successors(steps.last(), |step| steps.get(step.previous?));
    let mut points: Vec<Point> = backwards.map(|step| step.at).collect();
    points.reverse();
    points
}
