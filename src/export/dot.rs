//! The reachable heap as a Graphviz graph.

use std::collections::{HashSet, VecDeque};
use std::fmt::Write;

use super::mark::{self, Comment};
use crate::machine::Machine;
use crate::machine::view::{Content, Holder, Object, Shape};
use crate::source::text;

/// Graphviz cannot lay out more in reasonable time.
const MAX_OBJECTS: usize = 2000;
const MAX_FRAMES: usize = 50;

pub fn heap(machine: &dyn Machine) -> String {
    let mut dot = "digraph heap {\n  rankdir=LR;\n  node [shape=record, fontname=\"monospace\"];\n".to_owned();
    let mut pending = VecDeque::new();
    for frame in [0].into_iter().chain(machine.frame_count().saturating_sub(MAX_FRAMES).max(1)..machine.frame_count()) {
        let mut roots = machine.roots(frame);
        // The running closure lies in the frame below.
        roots.retain(|root| root.holder != Holder::Running);
        let cells: String =
            roots.iter().enumerate().map(|(port, root)| format!("|<p{port}> {}", escape(&root.name))).collect();
        let _ = writeln!(dot, "  frame{frame} [style=bold, label=\"{}{cells}\"];", escape(&machine.frame(frame).name));
        for (port, root) in roots.iter().enumerate() {
            let _ = writeln!(dot, "  frame{frame}:p{port} -> object{}:top;", root.object.0);
            pending.push_back(root.object);
        }
    }
    let mut seen = HashSet::new();
    while let Some(id) = pending.pop_front() {
        let Some(object) = seen.insert(id).then(|| machine.object(id)).flatten() else { continue };
        if seen.len() > MAX_OBJECTS {
            let _ = writeln!(dot, "  object{} [style=dashed, label=\"<top> {id} …\"];", id.0);
            continue;
        }
        dot += &node(&object);
        for (port, field) in object.fields.iter().enumerate() {
            if let Content::Reference(target) = field.content {
                let _ = writeln!(dot, "  object{}:p{port} -> object{}:top;", id.0, target.0);
                pending.push_back(target);
            }
        }
    }
    mark::marked(dot + "}\n", Comment { open: "//", close: "" })
}

fn node(object: &Object) -> String {
    let mut label = format!("<top> {}", escape(&object.title()));
    for (port, field) in object.fields.iter().enumerate() {
        let value = if let Content::Text(text) = &field.content { format!(": {text}") } else { String::new() };
        label += &format!("|<p{port}> {}", escape(&format!("{}{value}", field.name)));
    }
    if object.omitted > 0 {
        label += &format!("|{} more", object.omitted);
    }
    let style = if matches!(object.shape, Shape::Suspended | Shape::Invalid) { "rounded,dashed" } else { "rounded" };
    format!("  object{} [style=\"{style}\", label=\"{label}\"];\n", object.id.0)
}

fn escape(label: &str) -> String {
    let escaped = |character| match character {
        '&' => "&amp;".to_owned(),
        '"' | '\\' | '|' | '{' | '}' | '<' | '>' => format!("\\{character}"),
        _ => character.to_string(),
    };
    text::printable(label).chars().map(escaped).collect()
}
