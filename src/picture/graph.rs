//! What a layout starts from: nodes that know their looks, and the ways from one to another.

use super::face::Face;
use crate::machine::ObjectId;

/// An index into [`Graph::nodes`].
pub type NodeId = usize;

#[derive(Debug, Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    /// In the order in which they get room.
    pub roots: Vec<Root>,
    pub subject: Option<SubjectNodes>,
    /// The picture starts with the running code, and the data lies under it.
    pub starts_with_code: bool,
}

#[derive(Debug)]
pub struct Node {
    pub object: ObjectId,
    pub kind: Kind,
    pub face: Face,
    pub links: Vec<Link>,
    /// It is the last to be folded.
    pub is_pinned: bool,
    pub standing: Standing,
}

/// How much a node insists on a place of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Anywhere,
    /// A variable names it. It may be part of a list or a tree, but hangs from no other node.
    Named,
    /// It starts a figure.
    Running,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Object,
    /// It stands for objects that were not looked at, and is never drawn as itself.
    Unseen(Amount),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    pub to: NodeId,
    pub way: Way,
}

/// How a reference leaves its node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    /// Down from the dot in this column of the face.
    Port(i32),
    /// To the right, as in a list.
    Next,
    /// Against a `Next` or a `Child`.
    Back,
    /// Down as in a tree. It is number `index` of the children that the node has room for.
    Child { index: usize, of: usize },
}

#[derive(Debug)]
pub struct Root {
    pub name: String,
    /// Otherwise it is named only where it starts a figure.
    pub is_always_named: bool,
    pub node: NodeId,
    pub tier: Tier,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    /// The main program's lists and trees. They keep their place while frames come and go.
    Data,
    /// The selected frame and its registers.
    Here,
    /// Other frames. They get what room is left.
    Callers,
    /// Intermediate values. They come last, so that a push or a pop moves nothing else.
    Passing,
}

/// The two ways to show all the cells of the step's subject.
#[derive(Debug)]
pub struct SubjectNodes {
    /// The node that shows it in the picture as any other step would.
    pub usual: Option<NodeId>,
    /// A node with all its cells, if they fit a row. It is used where `usual` is not in the picture.
    pub open: Option<NodeId>,
    /// `usual` has all its cells already.
    pub is_shown_whole: bool,
    pub object: ObjectId,
    /// All its cells, with numbers for lines. It is used otherwise.
    pub card: Face,
}

/// A number of objects.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Amount {
    pub count: usize,
    /// There may be more, which were not counted.
    pub is_open: bool,
}

impl std::ops::AddAssign for Amount {
    fn add_assign(&mut self, other: Self) {
        self.count += other.count;
        self.is_open |= other.is_open;
    }
}

impl std::fmt::Display for Amount {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}{}", self.count, if self.is_open { "…" } else { "" })
    }
}

impl Node {
    pub fn amount(&self) -> Amount {
        match self.kind {
            Kind::Object => Amount { count: 1, is_open: false },
            Kind::Unseen(amount) => amount,
        }
    }

    pub fn next(&self) -> Option<NodeId> {
        self.links.iter().find(|link| link.way == Way::Next).map(|link| link.to)
    }

    pub fn has_ports(&self) -> bool {
        self.links.iter().any(|link| matches!(link.way, Way::Port(_)))
    }

    pub fn has_children(&self) -> bool {
        self.links.iter().any(|link| matches!(link.way, Way::Child { .. }))
    }
}

impl Graph {
    /// For each node, the oldest one that leads to it within a list or a tree.
    pub fn predecessors(&self) -> Vec<Option<NodeId>> {
        let mut predecessors: Vec<Option<NodeId>> = vec![None; self.nodes.len()];
        let open_subject = self.subject.as_ref().and_then(|subject| subject.open);
        for (from, node) in self.nodes.iter().enumerate().filter(|&(from, _)| Some(from) != open_subject) {
            for link in node.links.iter().filter(|link| matches!(link.way, Way::Next | Way::Child { .. })) {
                let known = &mut predecessors[link.to];
                if known.is_none_or(|other| node.object < self.nodes[other].object) {
                    *known = Some(from);
                }
            }
        }
        predecessors
    }
}
