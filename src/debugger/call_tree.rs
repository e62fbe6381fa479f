//! The lecture's two trees: that of all calls so far, and that of the static predecessors of the live ones.

use super::Debugger;
use super::timeline::Host;
use crate::machine::observer::{Event, Observer};
use crate::machine::view::Target;

/// Calls beyond this many are only counted once they have returned.
const NODES_KEPT: usize = 300;
const DEEPEST_INDENT: usize = 40;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    /// The lines that lead to it.
    pub branch: String,
    pub name: String,
    pub life: Life,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Life {
    Finished,
    Live,
    Running,
}

struct Node {
    name: String,
    life: Life,
    children: Vec<usize>,
}

/// A call that returned, or is live.
struct Incarnation {
    entry: usize,
    base: i64,
    children: Vec<Incarnation>,
    /// Its calls, with theirs, that are not among `children`.
    omitted: u64,
    is_kept: bool,
}

struct Recorder {
    /// The live path, from the main program on.
    path: Vec<Incarnation>,
    calls: usize,
}

impl Observer for Recorder {
    fn event(&mut self, event: Event) {
        let (Event::Entered { base, .. } | Event::Reused { base, .. } | Event::Left { base }) = event else { return };
        while self.path.len() > 1 && self.path[self.path.len() - 1].base >= base {
            let (Some(done), Some(caller)) = (self.path.pop(), self.path.last_mut()) else { break };
            if done.is_kept {
                caller.children.push(done);
            } else {
                caller.omitted += 1 + done.omitted;
            }
        }
        if let Event::Entered { entry, .. } | Event::Reused { entry, .. } = event {
            self.calls += 1;
            self.path.push(Incarnation {
                entry,
                base,
                children: Vec::new(),
                omitted: 0,
                is_kept: self.calls <= NODES_KEPT,
            });
        }
    }
}

impl Debugger {
    /// Of a long live path, it shows `ends` calls at either end. Without a host, the run is not replayed, and the tree is just the live path.
    pub fn call_tree(&self, ends: usize, host: Option<&mut dyn Host>) -> Vec<Row> {
        let incarnation = |entry| Incarnation { entry, base: -1, children: Vec::new(), omitted: 0, is_kept: true };
        let mut recorder = Recorder { path: vec![incarnation(0)], calls: 0 };
        if host.is_none_or(|host| self.timeline.replay(&mut recorder, host).is_err()) {
            recorder.path = [0]
                .into_iter()
                .chain(self.machine().calls().calls.iter().filter_map(|call| call.entry()))
                .map(incarnation)
                .collect();
        }
        let program = self.machine().program();
        let mut tree = Tree::default();
        let length = recorder.path.len();
        let mut parent = None;
        for (level, live) in recorder.path.iter().enumerate() {
            if (ends..length.saturating_sub(ends)).contains(&level) && length > 3 * ends {
                if level == ends {
                    parent = Some(tree.add(parent, format!("… {} live calls", length - 2 * ends), Life::Live));
                }
                continue;
            }
            let name = if level == 0 { program.main_name() } else { program.routine_name(live.entry) };
            let node = tree.add(parent, name, if level + 1 == length { Life::Running } else { Life::Live });
            let mut pending = vec![(node, live)];
            while let Some((node, call)) = pending.pop() {
                pending.extend(
                    call.children
                        .iter()
                        .map(|child| (tree.add(Some(node), program.routine_name(child.entry), Life::Finished), child)),
                );
                if call.omitted > 0 {
                    tree.add(Some(node), format!("… {} more", call.omitted), Life::Finished);
                }
            }
            parent = Some(node);
        }
        tree.rows()
    }

    /// Twice `ends` of the newest live frames, with all their static predecessors, each under its own.
    pub fn static_tree(&self, ends: usize) -> Vec<Row> {
        let machine = self.machine();
        let mut shown = std::collections::BTreeMap::from([(0, 0)]);
        for frame in self.dynamic_chain().take(2 * ends) {
            shown.extend(machine.static_chain(frame).take(DEEPEST_INDENT).map(|frame| (frame, 0)));
        }
        let mut tree = Tree::default();
        for index in shown.keys().copied().collect::<Vec<_>>() {
            let frame = machine.frame(index);
            let (parent, remark) = match frame.static_link().map(|link| link.target) {
                Some(Target::Frame { index, .. }) if shown.contains_key(&index) => (Some(shown[&index]), ""),
                None => (None, ""),
                Some(Target::Frame { .. }) => (Some(0), ", far below"),
                Some(Target::Broken(_)) => (Some(0), ", broken link"),
            };
            let life = if index == machine.calls().running() { Life::Running } else { Life::Live };
            shown.insert(index, tree.add(parent, format!("{}{remark}", frame.name), life));
        }
        let older = self.dynamic_chain().filter(|frame| !shown.contains_key(frame)).count();
        if older > 0 {
            tree.add(Some(0), format!("… {older} more"), Life::Finished);
        }
        tree.rows()
    }
}

#[derive(Default)]
struct Tree {
    nodes: Vec<Node>,
}

impl Tree {
    fn add(&mut self, parent: Option<usize>, name: String, life: Life) -> usize {
        let index = self.nodes.len();
        self.nodes.push(Node { name, life, children: Vec::new() });
        if let Some(parent) = parent {
            self.nodes[parent].children.push(index);
        }
        index
    }

    fn rows(&self) -> Vec<Row> {
        let mut rows = Vec::new();
        let mut pending = vec![(0, String::new(), String::new())];
        while let Some((index, branch, trunk)) = pending.pop() {
            let Node { name, life, children } = &self.nodes[index];
            rows.push(Row { branch, name: name.clone(), life: *life });
            let trunk: String = trunk.chars().take(2 * DEEPEST_INDENT).collect();
            for (position, &child) in children.iter().rev().enumerate() {
                let (joint, line) = if position == 0 { ("╰ ", "  ") } else { ("├ ", "│ ") };
                pending.push((child, format!("{trunk}{joint}"), format!("{trunk}{line}")));
            }
        }
        rows
    }
}

impl std::fmt::Display for Row {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mark = match self.life {
            Life::Finished => "",
            Life::Live => " •",
            Life::Running => " ◀",
        };
        write!(formatter, "{}{}{mark}", self.branch, self.name)
    }
}
