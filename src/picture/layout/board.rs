//! The grid while it fills: what each cell holds, and where each node is.

use std::collections::HashSet;

use super::figure::{Figure, LinkId, stub};
use super::geometry::{Area, Direction, Point, Size};
use super::{Ends, Piece, Wire};
use crate::picture::graph::{Amount, Graph, NodeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    Free,
    /// Text, or whatever else no line may touch.
    Solid,
    /// It is kept for the start of a line.
    Stub(LinkId),
    /// A straight or bent piece of a line, which another line to the same node may join.
    Line {
        run: Run,
        to: Option<NodeId>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Run {
    Horizontal,
    Vertical,
    Bend,
}

#[derive(Clone)]
pub struct Board<'a> {
    pub graph: &'a Graph,
    pub size: Size,
    cells: Vec<Cell>,
    /// Where each node is drawn, or the fold that covers it.
    pub areas: Vec<Option<Area>>,
    /// The nodes that are drawn as themselves, in the order of their placing.
    pub drawn: Vec<NodeId>,
    /// The links that a line or a fold stands for.
    pub settled: HashSet<LinkId>,
    pub pieces: Vec<Piece>,
    pub wires: Vec<Wire>,
}

impl Cell {
    /// Whether a line that goes straight on in `direction` can pass through it.
    pub fn lets_pass(self, direction: Direction) -> bool {
        let across = if direction.is_vertical() { Run::Horizontal } else { Run::Vertical };
        self == Self::Free || matches!(self, Self::Line { run, .. } if run == across)
    }
}

impl<'a> Board<'a> {
    pub fn new(graph: &'a Graph, size: Size) -> Self {
        Self {
            graph,
            size,
            cells: vec![Cell::Free; (size.width * size.height) as usize],
            areas: vec![None; graph.nodes.len()],
            drawn: Vec::new(),
            settled: HashSet::new(),
            pieces: Vec::new(),
            wires: Vec::new(),
        }
    }

    pub fn index(&self, point: Point) -> Option<usize> {
        let whole = Area { at: Point::default(), size: self.size };
        whole.contains(point).then(|| (point.y * self.size.width + point.x) as usize)
    }

    /// Outside the board, all is solid.
    pub fn get(&self, point: Point) -> Cell {
        self.index(point).map_or(Cell::Solid, |index| self.cells[index])
    }

    fn set(&mut self, point: Point, cell: Cell) {
        if let Some(index) = self.index(point) {
            self.cells[index] = cell;
        }
    }

    pub fn is_placed(&self, node: NodeId) -> bool {
        self.areas[node].is_some()
    }

    pub fn is_free(&self, area: Area) -> bool {
        area.points().all(|point| self.get(point) == Cell::Free)
    }

    /// Whether `area` is free, and touches no text on its left and right.
    pub fn has_room(&self, area: Area) -> bool {
        let is_text = |point| self.index(point).is_some() && self.get(point) == Cell::Solid;
        self.is_free(area) && !area.grown(1, 0).points().any(is_text)
    }

    /// How many lines a line along `points` would cross. `None` if it cannot go there. Its two ends are not looked at.
    pub fn crossings(&self, points: &[Point]) -> Option<i32> {
        let mut crossings = 0;
        for step in points.windows(3) {
            let cell = self.get(step[1]);
            let direction = step[0].direction_to(step[1]);
            let is_straight = direction == step[1].direction_to(step[2]);
            let is_head = step[2] == points[points.len() - 1];
            if cell != Cell::Free && !(is_straight && !is_head && cell.lets_pass(direction)) {
                return None;
            }
            crossings += i32::from(cell != Cell::Free);
        }
        Some(crossings)
    }

    pub fn add_piece(&mut self, piece: Piece) {
        piece.area().points().for_each(|point| self.set(point, Cell::Solid));
        self.pieces.push(piece);
    }

    /// Other lines may join it if it is known to lead `to` a node.
    pub fn add_wire(&mut self, wire: Wire, to: Option<NodeId>) {
        for step in wire.points.windows(3) {
            let run = match step[0].direction_to(step[1]) {
                direction if direction != step[1].direction_to(step[2]) => Run::Bend,
                direction if direction.is_vertical() => Run::Vertical,
                _ => Run::Horizontal,
            };
            let cell = if self.get(step[1]) == Cell::Free { Cell::Line { run, to } } else { TAKEN };
            self.set(step[1], cell);
        }
        let last = wire.points.len() - 1;
        // A line that is crossed right at its start would seem to have none.
        if let Cell::Line { to, .. } = self.get(wire.points[1]) {
            self.set(wire.points[1], Cell::Line { run: Run::Bend, to });
        }
        match wire.ends {
            Ends::Plain => {}
            Ends::Join => self.set(wire.points[last], TAKEN),
            Ends::Arrow => self.set(wire.points[last - 1], TAKEN),
            Ends::Mutual => [1, last - 1].into_iter().for_each(|index| self.set(wire.points[index], TAKEN)),
        }
        self.wires.push(wire);
    }

    pub fn add_figure(&mut self, figure: Figure, at: Point) {
        self.settled.extend(figure.settled);
        for part in figure.parts {
            let piece = Piece { at: part.piece.at + at, ..part.piece };
            for &node in &part.covers {
                self.areas[node] = Some(piece.area());
            }
            self.drawn.extend(part.node);
            self.add_piece(piece);
            part.node.into_iter().for_each(|node| self.keep_stubs(node));
        }
        for line in figure.lines {
            let points = line.wire.points.iter().map(|&point| point + at).collect();
            self.add_wire(Wire { points, ..line.wire }, line.to);
        }
    }

    fn keep_stubs(&mut self, node: NodeId) {
        for link in self.open_links(node) {
            self.keep_stub(link);
        }
    }

    fn stub_of(&self, link: LinkId) -> Option<Area> {
        stub(self.areas[link.node]?, self.graph.nodes[link.node].links[link.index].way)
    }

    pub fn keep_stub(&mut self, link: LinkId) {
        self.replace_in_stub(link, Cell::Free, Cell::Stub(link));
    }

    pub fn release_stub(&mut self, link: LinkId) {
        self.replace_in_stub(link, Cell::Stub(link), Cell::Free);
    }

    fn replace_in_stub(&mut self, link: LinkId, old: Cell, new: Cell) {
        for point in self.stub_of(link).into_iter().flat_map(Area::points) {
            if self.get(point) == old {
                self.set(point, new);
            }
        }
    }

    /// The links of `node` that nothing stands for yet.
    pub fn open_links(&self, node: NodeId) -> Vec<LinkId> {
        let links = (0..self.graph.nodes[node].links.len()).map(|index| LinkId { node, index });
        links.filter(|link| !self.settled.contains(link)).collect()
    }

    /// The objects that can be reached from `starts` without passing through the picture.
    pub fn hidden_behind(&self, starts: impl IntoIterator<Item = NodeId>) -> Amount {
        let mut pending: Vec<NodeId> = starts.into_iter().collect();
        let mut seen = HashSet::new();
        let mut amount = Amount::default();
        while let Some(id) = pending.pop() {
            let node = &self.graph.nodes[id];
            if !self.is_placed(id) && seen.insert(node.object) {
                amount += node.amount();
                pending.extend(node.links.iter().map(|link| link.to));
            }
        }
        amount
    }
}

/// An arrow's head, a crossing or a junction. No further line may pass or join there.
const TAKEN: Cell = Cell::Line { run: Run::Bend, to: None };
