//! Finds a place for each root's figure, and hangs from it what it refers to, as far as the room goes.

use std::collections::{BTreeMap, HashSet, VecDeque};
use std::ops::Range;

use super::board::Board;
use super::figure::{Bounds, Figure, LinkId};
use super::geometry::{Area, Point, Size, point};
use super::{finish, hang};
use crate::picture::graph::{NodeId, Root, Standing, Tier, Way};

/// The first of these at which all roots have room is taken.
const DETAILS: [Detail; 7] = [
    Detail { depth: 8, quota: 400, gap: 1, below: 0 },
    Detail { depth: 4, quota: 40, gap: 1, below: 0 },
    Detail { depth: 3, quota: 16, gap: 1, below: 0 },
    Detail { depth: 2, quota: 10, gap: 1, below: 0 },
    Detail { depth: 2, quota: 8, gap: 0, below: 0 },
    Detail { depth: 1, quota: 5, gap: 0, below: 0 },
    Detail { depth: 0, quota: 3, gap: 0, below: 0 },
];
/// For what only fills the room that is left.
const SPARE: Detail = Detail { depth: 2, quota: 12, gap: 1, below: 0 };
/// Figures start at multiples of this column, so that they line up.
const COLUMN: i32 = 20;
/// A figure with dots wants this many columns, for what hangs from it.
const ELBOW_ROOM: i32 = 36;
/// A node that a figure had no room for starts another figure, this many nodes before it.
const RUN_UP: usize = 1;

#[derive(Clone, Copy)]
struct Detail {
    /// How many figures may hang from one another.
    depth: usize,
    /// The nodes of one list or tree.
    quota: usize,
    /// Free rows between two figures.
    gap: i32,
    /// Rows that must be free under a figure.
    below: i32,
}

#[derive(Clone)]
pub struct Planter<'a> {
    pub board: Board<'a>,
    predecessors: Vec<Option<NodeId>>,
    /// The names that figures start with.
    written: HashSet<(NodeId, &'a str)>,
}

impl<'a> Planter<'a> {
    pub fn new(board: Board<'a>) -> Self {
        Self { predecessors: board.graph.predecessors(), board, written: HashSet::new() }
    }

    /// The rows that `roots` would take, if they may have `most`.
    pub fn height_of(&self, roots: &[&'a Root], most: i32) -> i32 {
        let mut trial = self.clone();
        trial.plant_all(roots, 0..most);
        let needed = |&node: &NodeId| {
            let has_ports = trial.board.graph.nodes[node].has_ports();
            trial.board.areas[node].map_or(0, |area| area.bottom() + i32::from(has_ports))
        };
        let folds = trial.board.pieces.iter().map(|piece| piece.area().bottom());
        trial.board.drawn.iter().map(needed).chain(folds).max().unwrap_or(0)
    }

    /// With as much detail as lets all of them into `rows`.
    pub fn plant_all(&mut self, roots: &[&'a Root], rows: Range<i32>) {
        let mut best: Option<(usize, Self)> = None;
        for detail in DETAILS {
            let mut trial = self.clone();
            // The main program's lists all start whole, before anything that points into them takes a part.
            let is_data = roots.iter().all(|root| root.tier == Tier::Data) && self.board.graph.starts_with_code;
            let at_first = if is_data { Detail { depth: 0, ..detail } } else { detail };
            let planted = roots.iter().filter(|root| trial.plant(root, &rows, at_first)).count();
            if is_data {
                trial.hang_from(self.board.drawn.len(), &rows, Detail { depth: detail.depth.min(1), ..detail });
            }
            if best.as_ref().is_none_or(|(most, _)| planted > *most) {
                best = Some((planted, trial));
            }
            if planted == roots.len() {
                break;
            }
        }
        if let Some((_, planter)) = best {
            *self = planter;
        }
    }

    /// Returns whether `root` is in the picture now.
    pub fn plant_spare(&mut self, root: &'a Root, rows: Range<i32>) -> bool {
        self.plant(root, &rows, SPARE)
    }

    /// It is best where there is room under it for what it refers to.
    pub fn plant_subject(&mut self, node: NodeId, rows: Range<i32>) -> bool {
        let details = [Detail { below: 3, ..SPARE }, Detail { below: 1, gap: 0, ..SPARE }, Detail { gap: 0, ..SPARE }];
        let has_ports = self.board.graph.nodes[node].has_ports();
        details
            .into_iter()
            .filter(|detail| has_ports || detail.below == 0)
            .any(|detail| self.plant_figure(node, None, &rows, detail))
    }

    /// Writes the names that no figure starts with.
    pub fn name_nodes(&mut self) {
        let mut names: BTreeMap<NodeId, Vec<&str>> = BTreeMap::new();
        for root in self.board.graph.roots.iter().filter(|root| root.is_always_named) {
            if !self.written.contains(&(root.node, &root.name)) {
                names.entry(root.node).or_default().push(&root.name);
            }
        }
        for (node, names) in names {
            finish::add_name(&mut self.board, &names.join(","), node);
        }
    }

    /// A list or a tree is drawn from its start, whichever of its nodes a variable points at.
    fn plant(&mut self, root: &'a Root, rows: &Range<i32>, detail: Detail) -> bool {
        if self.board.is_placed(root.node) {
            return true;
        }
        let way_back = self.way_back(root.node);
        for start in [way_back[way_back.len() - 1], way_back[RUN_UP.min(way_back.len() - 1)], root.node] {
            if !self.board.is_placed(start) && !self.board.is_placed(root.node) {
                let mut roots = self.board.graph.roots.iter();
                let named =
                    roots.find(|other| other.node == start && (other.is_always_named || std::ptr::eq(*other, root)));
                self.plant_figure(start, named, rows, detail);
            }
        }
        self.board.is_placed(root.node)
    }

    /// `node`, and those that lead to it within its list or tree. A ring starts at the first root that points into it.
    fn way_back(&self, node: NodeId) -> Vec<NodeId> {
        let mut way = vec![node];
        if self.board.graph.nodes[node].standing == Standing::Running {
            return way;
        }
        while let Some(before) = self.predecessors[way[way.len() - 1]].filter(|&before| !self.board.is_placed(before)) {
            if let Some(again) = way.iter().position(|&known| known == before) {
                way.truncate(again + 1);
                break;
            }
            way.push(before);
        }
        way
    }

    fn plant_figure(&mut self, start: NodeId, named: Option<&'a Root>, rows: &Range<i32>, detail: Detail) -> bool {
        let name = named.map(|root| finish::name_face(&root.name, &self.board));
        let width = self.board.size.width;
        // A name that would push its node over the edge is written later, wherever it has room.
        let name = name.filter(|name| name.width() + 2 + self.board.graph.nodes[start].face.width() + 2 <= width);
        let indent = name.as_ref().map_or(0, |name| name.width() + 2);
        let mut bounds = Bounds { size: Size { width, height: rows.len() as i32 }, quota: detail.quota, indent };
        while let Some(mut figure) = Figure::new(&self.board, start, bounds) {
            let shown = figure.parts.iter().filter(|part| part.node.is_some()).count();
            let Some(at) = self.free_place(&figure, rows, detail) else {
                bounds.quota = shown * 2 / 3;
                continue;
            };
            if let Some((name, root)) = name.zip(named) {
                figure.name(name);
                self.written.insert((start, &root.name));
            }
            let first = self.board.drawn.len();
            self.board.add_figure(figure, at);
            self.hang_from(first, rows, detail);
            return true;
        }
        false
    }

    /// Down the first column, and then down the next.
    fn free_place(&self, figure: &Figure, rows: &Range<i32>, detail: Detail) -> Option<Point> {
        let board = &self.board;
        let size = figure.size(board.graph);
        let has_ports =
            figure.parts.iter().filter_map(|part| part.node).any(|node| board.graph.nodes[node].has_ports());
        let width = if has_ports { size.width.max(ELBOW_ROOM).min(board.size.width) } else { size.width };
        let is_clear = |at: &Point| {
            let above = if at.y > rows.start { detail.gap } else { 0 };
            let left = at.x.min(2);
            board.is_free(Area::new(point(at.x - left, at.y - above), width + left, size.height + above + detail.below))
                && board.has_room(Area { at: *at, size })
        };
        let columns = (0..=board.size.width - width).step_by(COLUMN as usize);
        columns.flat_map(|x| (rows.start..=rows.end - size.height).map(move |y| point(x, y))).find(is_clear)
    }

    /// A node that has a name hangs together with it, if there is room for both.
    fn hang(&mut self, link: LinkId, rows: &Range<i32>, detail: Detail) -> bool {
        let graph = self.board.graph;
        let target = graph.nodes[link.node].links[link.index].to;
        if let Some(root) = graph.roots.iter().find(|root| root.node == target && root.is_always_named) {
            let name = finish::name_face(&root.name, &self.board);
            if hang::hang(&mut self.board, link, Some(&name), rows, detail.quota) {
                self.written.insert((target, &root.name));
                return true;
            }
        }
        hang::hang(&mut self.board, link, None, rows, detail.quota)
    }

    /// Breadth first from the nodes that were drawn from number `first` on, so that the nearest get room first.
    fn hang_from(&mut self, first: usize, rows: &Range<i32>, detail: Detail) {
        let graph = self.board.graph;
        let mut pending: VecDeque<(NodeId, usize)> = self.board.drawn[first..].iter().map(|&node| (node, 0)).collect();
        while let Some((node, depth)) = pending.pop_front().filter(|&(_, depth)| depth < detail.depth) {
            // The last dot goes first, so that the lines of the others pass on the left of its figure.
            for link in self.board.open_links(node).into_iter().rev() {
                let target = graph.nodes[node].links[link.index];
                let may_hang = graph.nodes[target.to].standing == Standing::Anywhere && target.way != Way::Back;
                let drawn = self.board.drawn.len();
                if may_hang && !self.board.is_placed(target.to) && self.hang(link, rows, detail) {
                    pending.extend(self.board.drawn[drawn..].iter().map(|&node| (node, depth + 1)));
                }
            }
        }
    }
}
