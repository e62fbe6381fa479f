//! The layout on graphs that no machine has made.

use std::collections::HashSet;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::picture::face::{Row, Tone};
use crate::picture::graph::{Kind, Link, Node, NodeId, Standing, Way};

const PANE: Size = Size { width: 40, height: 20 };

/// Node `i` is `[i]`, with a dot for each of its ports. The root is node 0.
fn graph(links: Vec<Vec<(Way, NodeId)>>) -> Graph {
    let node = |(index, links): (usize, Vec<(Way, NodeId)>)| {
        let mut text = format!("[{index}]");
        let link = |(way, to)| match way {
            Way::Port(_) => {
                text += " x●";
                Link { to, way: Way::Port(text.chars().count() as i32 - 1) }
            }
            way => Link { to, way },
        };
        let links = links.into_iter().map(link).collect();
        let face = Row::of(text, Tone::Plain).into();
        let object = ObjectId(index as u64);
        Node { object, kind: Kind::Object, face, links, is_pinned: false, standing: Standing::Anywhere }
    };
    let root = Root { name: "p".to_owned(), is_always_named: true, node: 0, tier: Tier::Data };
    Graph { nodes: links.into_iter().enumerate().map(node).collect(), roots: vec![root], ..Graph::default() }
}

fn list(length: usize) -> Vec<Vec<(Way, NodeId)>> {
    (1..=length).map(|next| if next < length { vec![(Way::Next, next)] } else { Vec::new() }).collect()
}

fn child(index: usize, node: NodeId) -> (Way, NodeId) {
    (Way::Child { index, of: 2 }, node)
}

fn full_tree(size: usize) -> Vec<Vec<(Way, NodeId)>> {
    let children =
        |parent: usize| (0..2).map(|side| child(side, 2 * parent + 1 + side)).filter(|link| link.1 < size).collect();
    (0..size).map(children).collect()
}

fn area(layout: &Layout, node: u64) -> Option<Area> {
    layout.pieces.iter().find(|piece| piece.role == Role::Object(ObjectId(node))).map(Piece::area)
}

fn shown(layout: &Layout) -> usize {
    layout.pieces.iter().filter(|piece| matches!(piece.role, Role::Object(_))).count()
}

fn folded(layout: &Layout) -> usize {
    let folds = layout.pieces.iter().filter(|piece| matches!(piece.role, Role::Fold(_)));
    folds.map(|fold| fold.face.rows[0].text().parse::<usize>().unwrap()).sum()
}

#[test]
fn a_list_runs_from_left_to_right_and_wraps() {
    let layout = arrange(&graph(list(10)), PANE);
    let places: Vec<Point> = (0..10).map(|node| area(&layout, node).unwrap().at).collect();
    assert!(places.is_sorted());
    assert_eq!(places[0].y, places[5].y);
    assert!(places[9].y > places[0].y);
}

#[test]
fn a_parent_lies_above_and_between_its_children() {
    let layout = arrange(&graph(full_tree(15)), PANE);
    for parent in 0..7 {
        let [own, left, right] = [parent, 2 * parent + 1, 2 * parent + 2].map(|node| area(&layout, node).unwrap());
        assert!(left.middle() < own.middle() && own.middle() < right.middle());
        assert!(own.at.y < left.at.y && left.at.y == right.at.y);
    }
}

#[test]
fn a_lone_child_leans_to_its_side() {
    for (side, sign) in [(0, -1), (1, 1)] {
        let layout = arrange(&graph(vec![vec![child(side, 1)], Vec::new()]), PANE);
        assert_eq!((area(&layout, 1).unwrap().middle() - area(&layout, 0).unwrap().middle()).signum(), sign);
    }
}

#[test]
fn folds_count_all_that_they_hide() {
    for links in [list(300), full_tree(300)] {
        let layout = arrange(&graph(links), PANE);
        assert!(shown(&layout) >= 7);
        assert_eq!(shown(&layout) + folded(&layout), 300);
    }
}

#[test]
fn a_pinned_node_is_not_folded() {
    for links in [list(300), full_tree(300)] {
        let mut graph = graph(links);
        graph.nodes[200].is_pinned = true;
        assert!(area(&arrange(&graph, PANE), 200).is_some());
    }
}

#[test]
fn a_cycle_closes_with_a_line() {
    let layout = arrange(&graph(vec![vec![(Way::Next, 1)], vec![(Way::Next, 0)]]), PANE);
    assert!(layout.wires.iter().any(|wire| wire.from == Some(ObjectId(1)) && wire.to == ObjectId(0)));
}

#[test]
fn mutual_pointers_are_one_double_arrow() {
    let layout = arrange(&graph(vec![vec![(Way::Next, 1)], vec![(Way::Back, 0)]]), PANE);
    let between: Vec<Ends> = layout.wires.iter().filter(|wire| wire.from.is_some()).map(|wire| wire.ends).collect();
    assert_eq!(between, [Ends::Mutual]);
}

#[test]
fn a_shared_node_is_drawn_once_with_two_lines() {
    let layout = arrange(&graph(vec![vec![(Way::Port(0), 1), (Way::Port(0), 1)], Vec::new()]), PANE);
    assert_eq!(shown(&layout), 2);
    assert_eq!(layout.wires.iter().filter(|wire| wire.to == ObjectId(1)).count(), 2);
}

#[test]
fn an_intermediate_value_moves_nothing() {
    let mut graph = graph([list(6), vec![vec![(Way::Port(0), 3)]]].concat());
    let before = arrange(&graph, PANE);
    graph.roots.push(Root { name: "S[9]".to_owned(), is_always_named: false, node: 6, tier: Tier::Passing });
    let after = arrange(&graph, PANE);
    assert!(area(&after, 6).is_some());
    assert!(before.pieces.iter().all(|piece| after.pieces.contains(piece)));
}

fn any_links() -> impl Strategy<Value = Vec<Vec<(Way, NodeId)>>> {
    const NODES: usize = 30;
    let forms = [
        vec![],
        vec![Way::Next],
        vec![Way::Next, Way::Back],
        vec![Way::Port(0), Way::Next],
        vec![Way::Port(0); 3],
        vec![child(0, 0).0, child(1, 0).0],
        vec![child(1, 0).0, Way::Port(0)],
    ];
    let node = (prop::sample::select(forms.to_vec()), prop::array::uniform3(0..NODES));
    prop::collection::vec(node.prop_map(|(ways, targets)| ways.into_iter().zip(targets).collect()), NODES)
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(2004), failure_persistence: None, ..Config::default() })]

    #[test]
    fn nothing_overlaps_or_leaves_the_picture(links in any_links(), width in 0..90, height in 0..40) {
        let size = Size { width, height };
        let layout = arrange(&graph(links), size);
        let whole = Area { at: Point::default(), size };
        let mut text = HashSet::new();
        for point in layout.pieces.iter().flat_map(|piece| piece.area().points()) {
            prop_assert!(whole.contains(point) && text.insert(point), "text at {point:?}");
        }
        for point in layout.wires.iter().flat_map(|wire| &wire.points[1..wire.points.len() - 1]) {
            prop_assert!(whole.contains(*point) && !text.contains(point), "a line at {point:?}");
        }
    }
}
