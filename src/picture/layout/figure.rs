//! A figure is a part of the picture that is placed as a whole: a single node, a list or a tree.

use super::board::Board;
use super::geometry::{Area, Point, Size, path, point};
use super::{Ends, Piece, Role, Wire, list, tree};
use crate::picture::face::{Face, Row, Tone};
use crate::picture::graph::{Amount, Graph, Kind, NodeId, Way};

/// Link number `index` of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LinkId {
    pub node: NodeId,
    pub index: usize,
}

/// Its coordinates start at its own top left corner.
#[derive(Default)]
pub struct Figure {
    /// Lines from outside arrive at the first.
    pub parts: Vec<Part>,
    pub lines: Vec<Line>,
    pub settled: Vec<LinkId>,
}

pub struct Part {
    pub piece: Piece,
    /// The node that it shows, unless it is a fold or a name.
    pub node: Option<NodeId>,
    /// The nodes to which a line may lead by ending here.
    pub covers: Vec<NodeId>,
}

pub struct Line {
    pub wire: Wire,
    pub to: Option<NodeId>,
}

/// How large a figure may get.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub size: Size,
    /// Nodes, before the rest is folded.
    pub quota: usize,
    /// Columns that stay free on the left of its first node, for a name.
    pub indent: i32,
}

/// The cells that the line of a link needs beside its node.
pub fn stub(node: Area, way: Way) -> Option<Area> {
    match way {
        Way::Port(column) => Some(Area::new(point(node.at.x + column - 1, node.bottom()), 3, 1)),
        Way::Next => Some(Area::new(point(node.right(), node.at.y), 2, 1)),
        Way::Back | Way::Child { .. } => None,
    }
}

impl Part {
    pub fn node(graph: &Graph, id: NodeId, at: Point) -> Self {
        let node = &graph.nodes[id];
        Self {
            piece: Piece { at, face: node.face.clone(), role: Role::Object(node.object) },
            node: Some(id),
            covers: vec![id],
        }
    }

    /// `first` is the node that comes to light when it is opened.
    pub fn fold(graph: &Graph, first: NodeId, amount: Amount) -> Self {
        let face = Row::of(format!("+{amount}"), Tone::Faint).into();
        let piece = Piece { at: Point::default(), face, role: Role::Fold(graph.nodes[first].object) };
        Self { piece, node: None, covers: Vec::new() }
    }
}

impl Figure {
    /// The largest figure from `start` on that keeps to `bounds`.
    pub fn new(board: &Board<'_>, start: NodeId, bounds: Bounds) -> Option<Self> {
        let node = &board.graph.nodes[start];
        let mut quota = bounds.quota.min(board.graph.nodes.len());
        while quota > 0 && node.kind == Kind::Object {
            let bounds = Bounds { quota, ..bounds };
            let figure = if node.has_children() {
                tree::figure(board, start, bounds)
            } else {
                list::figure(board, start, bounds)
            };
            let Size { width, height } = figure.size(board.graph);
            if width <= bounds.size.width && height <= bounds.size.height {
                return Some(figure);
            }
            let shown = figure.parts.iter().filter(|part| part.node.is_some()).count();
            quota = quota.min(shown) * 7 / 8;
        }
        None
    }

    pub fn entry(&self) -> Area {
        self.parts[0].piece.area()
    }

    /// With the cells that its open links need.
    pub fn size(&self, graph: &Graph) -> Size {
        let mut areas: Vec<Area> = self.parts.iter().map(|part| part.piece.area()).collect();
        areas.extend(self.lines.iter().flat_map(|line| &line.wire.points).map(|&at| Area::new(at, 1, 1)));
        for part in &self.parts {
            let Some(node) = part.node else { continue };
            for (index, link) in graph.nodes[node].links.iter().enumerate() {
                if !self.settled.contains(&LinkId { node, index }) {
                    // A dot in the last column does without the cell on its right.
                    let stub = stub(part.piece.area(), link.way);
                    areas.extend(stub.map(|stub| if link.way == Way::Next { stub } else { stub.grown(-1, 0) }));
                }
            }
        }
        let width = areas.iter().map(|area| area.right()).max().unwrap_or(0);
        Size { width, height: areas.iter().map(|area| area.bottom()).max().unwrap_or(0) }
    }

    /// Draws the link from the part `from` to the part `to`, and the one that answers it, along these corners.
    pub fn connect(&mut self, graph: &Graph, from: usize, to: usize, corners: &[Point], mut ends: Ends) {
        let source = &self.parts[from];
        let target = &self.parts[to];
        let first = target.covers.first().copied();
        let last = source.covers.last().copied();
        if let Some((node, back_to)) = target.node.zip(last) {
            let is_answer = |link: &crate::picture::graph::Link| link.way == Way::Back && link.to == back_to;
            if let Some(index) = graph.nodes[node].links.iter().position(is_answer) {
                self.settled.push(LinkId { node, index });
                ends = if ends == Ends::Arrow { Ends::Mutual } else { ends };
            }
        }
        let wire = Wire {
            points: path(corners),
            ends,
            from: Some(source.piece.role.object()),
            to: target.piece.role.object(),
        };
        self.lines.push(Line { wire, to: first.filter(|_| ends == Ends::Arrow) });
    }

    /// Puts `name` on the left of its first node, in the columns that were left free there.
    pub fn name(&mut self, name: Face) {
        let entry = self.entry();
        let object = self.parts[0].piece.role.object();
        let y = entry.at.y + entry.size.height / 2;
        let points = path(&[point(name.width() - 1, y), point(entry.at.x, y)]);
        self.lines.push(Line { wire: Wire { points, ends: Ends::Arrow, from: None, to: object }, to: None });
        self.parts.push(Part {
            piece: Piece { at: point(0, y), face: name, role: Role::Name(object) },
            node: None,
            covers: Vec::new(),
        });
    }
}
