//! Labels, and the jumps to them.

use std::collections::HashMap;

use crate::pascal::errors::Checked;
use crate::pascal::tree::Name;
use crate::pascal::typed::{LabelId, StatementKind};
use crate::source::{Diagnostic, Span, text};

#[derive(Default)]
pub struct Labels {
    all: Vec<Label>,
    /// Innermost last.
    in_scope: HashMap<String, Vec<LabelId>>,
}

struct Label {
    name: Name,
    depth: u32,
    site: Option<Site>,
    jumps: Vec<Span>,
}

/// Where a label stands.
struct Site {
    /// The innermost `for` or `with` statement around it.
    enclosure: Option<Span>,
}

impl Labels {
    pub fn declare(&mut self, name: &Name, depth: u32) -> Checked<LabelId> {
        let namesakes = self.in_scope.entry(name.text.to_lowercase()).or_default();
        if namesakes.last().is_some_and(|other| self.all[other.0].depth == depth) {
            return Err(error(name, "is declared twice"));
        }
        let id = LabelId(self.all.len());
        namesakes.push(id);
        self.all.push(Label { name: name.clone(), depth, site: None, jumps: Vec::new() });
        Ok(id)
    }

    /// The label stands before a statement of the block at this `depth`.
    pub fn place(&mut self, name: &Name, depth: u32, enclosure: Option<Span>) -> Checked<LabelId> {
        let id = self.look_up(name)?;
        let label = &mut self.all[id.0];
        if label.depth != depth {
            return Err(error(name, "belongs to an outer block, and can stand only in its body"));
        }
        if label.site.replace(Site { enclosure }).is_some() {
            return Err(error(name, "stands twice"));
        }
        Ok(id)
    }

    pub fn goto(&mut self, name: &Name) -> Checked<StatementKind> {
        let id = self.look_up(name)?;
        let label = &mut self.all[id.0];
        label.jumps.push(name.span);
        Ok(StatementKind::Goto { label: id, depth: label.depth })
    }

    /// Checks the jumps to the labels of a block that is complete.
    pub fn close(&mut self, labels: &[LabelId]) -> Checked {
        for id in labels {
            let label = &self.all[id.0];
            self.in_scope.get_mut(&label.name.text.to_lowercase()).and_then(Vec::pop);
            label.jumps.iter().try_for_each(|&jump| label.admits(jump))?;
        }
        Ok(())
    }

    fn look_up(&self, name: &Name) -> Checked<LabelId> {
        let innermost = self.in_scope.get(&name.text.to_lowercase()).and_then(|namesakes| namesakes.last());
        innermost.copied().ok_or_else(|| {
            error(name, "is not declared").note(format!("a block declares it with `label {};`", name.text))
        })
    }
}

impl Label {
    fn admits(&self, jump: Span) -> Checked {
        let name = Name { text: self.name.text.clone(), span: jump };
        match self.site {
            None => Err(error(&name, "stands before no statement")),
            Some(Site { enclosure: Some(around) }) if !(around.start..around.end).contains(&jump.start) => {
                Err(error(&name, "stands inside a `for` or `with` statement, which no `goto` may enter"))
            }
            Some(_) => Ok(()),
        }
    }
}

fn error(name: &Name, predicate: &str) -> Diagnostic {
    Diagnostic::new(name.span, format!("the label {} {predicate}", text::quoted(&name.text)))
}
