//! From a graph and a size to placed nodes and lines. It is a pure function.
//!
//! Things get their place in the order of how long they last, and nothing gives way to what comes later. So a step
//! that changes little moves little.

mod board;
mod figure;
mod finish;
pub mod geometry;
mod gutter;
mod hang;
mod list;
mod roots;
mod route;
#[cfg(test)]
mod tests;
mod tree;

use board::Board;
use geometry::{Area, Point, Size, point};
use roots::Planter;

use super::face::Face;
use super::graph::{Amount, Graph, Root, SubjectNodes, Tier};
use crate::machine::ObjectId;

/// The data follows the running code and the subject after this many rows, or after a third of a higher picture.
const CODE_ROWS: i32 = 14;
/// The room for the data changes in steps of this many rows, so that it seldom does.
const DATA_STEP: i32 = 2;

/// From this many crossings and missing lines on, a graph is better drawn in rows.
const TANGLED: i32 = 2;

/// A finished picture.
#[derive(Debug, Default)]
pub struct Layout {
    pub pieces: Vec<Piece>,
    pub wires: Vec<Wire>,
    /// What the roots lead to, and is neither in the picture nor behind one of its folds.
    pub left_out: Amount,
}

/// Text at a place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    pub at: Point,
    pub face: Face,
    pub role: Role,
}

/// What a piece is, and which object it is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Object(ObjectId),
    /// All the cells of the step's subject.
    Card(ObjectId),
    /// It stands for this object and others behind it.
    Fold(ObjectId),
    /// A variable or register.
    Name(ObjectId),
    /// It stands in for a line.
    Number(ObjectId),
}

/// A line. Its first and last cell belong to what it joins.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wire {
    pub points: Vec<Point>,
    pub ends: Ends,
    /// A name is no object.
    pub from: Option<ObjectId>,
    pub to: ObjectId,
}

/// How a line ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ends {
    /// As in a tree.
    Plain,
    Arrow,
    /// With an arrow at both ends.
    Mutual,
    /// On another line to the same node.
    Join,
}

impl Piece {
    pub fn area(&self) -> Area {
        Area::new(self.at, self.face.width(), self.face.height())
    }
}

impl Role {
    pub fn object(self) -> ObjectId {
        let (Self::Object(id) | Self::Card(id) | Self::Fold(id) | Self::Name(id) | Self::Number(id)) = self;
        id
    }
}

pub fn arrange(graph: &Graph, size: Size) -> Layout {
    let mut board = figures(graph, size);
    let tangle = finish::settle_links(&mut board);
    if tangle >= TANGLED && !graph.starts_with_code {
        let card = graph.subject.as_ref().map(|subject| card(subject, size.height));
        let mut rows = Board::new(graph, size);
        if gutter::arrange(&mut rows, card.as_ref().map_or(size.height, |card| card.at.y)) {
            card.into_iter().for_each(|card| rows.add_piece(card));
            board = rows;
        }
    }
    let named = graph.roots.iter().filter(|root| root.is_always_named);
    let left_out = board.hidden_behind(named.map(|root| root.node));
    Layout { pieces: board.pieces, wires: board.wires, left_out }
}

fn card(subject: &SubjectNodes, bottom: i32) -> Piece {
    Piece { at: point(0, bottom - subject.card.height()), face: subject.card.clone(), role: Role::Card(subject.object) }
}

/// Lists, trees and single nodes, with their names.
fn figures(graph: &Graph, size: Size) -> Board<'_> {
    let tier = |tier| graph.roots.iter().filter(|root| root.tier == tier).collect::<Vec<&Root>>();
    let mut planter = Planter::new(Board::new(graph, size));
    let card_height = graph.subject.as_ref().map_or(0, |subject| subject.card.height());
    let band = if graph.starts_with_code {
        // From the top: the running code, a band for the step's subject, and the data.
        let band_height = card_height.max(if size.height >= 20 { 4 } else { 2 });
        let data_height = planter.height_of(&tier(Tier::Data), size.height * 2 / 5);
        let data_height = (data_height + DATA_STEP - 1) / DATA_STEP * DATA_STEP;
        let data_top = (size.height - data_height).min(CODE_ROWS.max(size.height / 3));
        planter.plant_all(&tier(Tier::Data), data_top..size.height);
        planter.plant_all(&tier(Tier::Here), 0..data_top - band_height);
        data_top - band_height..data_top
    } else {
        let lasting = [tier(Tier::Data), tier(Tier::Here)].concat();
        planter.plant_all(&lasting, 0..size.height - card_height);
        size.height - card_height..size.height
    };
    for root in [tier(Tier::Here), tier(Tier::Data), tier(Tier::Callers)].concat() {
        let _ = planter.plant_spare(root, 0..band.start) || planter.plant_spare(root, band.end..size.height);
    }
    planter.name_nodes();
    if let Some(subject) = &graph.subject {
        show_subject(&mut planter, subject, band);
    }
    for root in tier(Tier::Passing) {
        planter.plant_spare(root, 0..size.height);
    }
    planter.board
}

/// A subject that is in the picture stays as it is, and gets a card. Any other is drawn with all its cells.
fn show_subject(planter: &mut Planter<'_>, subject: &SubjectNodes, band: std::ops::Range<i32>) {
    let board = &planter.board;
    let is_drawn = subject.usual.is_some_and(|usual| board.drawn.contains(&usual));
    if is_drawn && subject.is_shown_whole {
        return;
    }
    let is_in_picture = is_drawn || board.pieces.iter().any(|piece| piece.face.shows(subject.object));
    if let Some(open) = subject.open.filter(|_| !is_in_picture)
        && planter.plant_subject(open, 0..planter.board.size.height)
    {
        if let Some(usual) = subject.usual {
            planter.board.areas[usual] = planter.board.areas[open];
        }
        return;
    }
    planter.board.add_piece(card(subject, band.end));
    if let Some(usual) = subject.usual.filter(|_| !is_in_picture) {
        planter.plant_subject(usual, 0..band.start);
    }
}
