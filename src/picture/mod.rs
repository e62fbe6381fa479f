//! The heap as a lecturer would draw it, for any machine: which objects, how each looks, and where it goes.
//!
//! `survey` picks the objects, `nodes` turns them into a [`graph::Graph`], and `layout` places that on a grid. Only the
//! first looks at the machine.

pub mod face;
mod graph;
mod layout;
mod links;
mod nodes;
mod survey;

use std::collections::HashSet;

pub use graph::Amount;
pub use layout::geometry::{Direction, Point, Size};
pub use layout::{Ends, Layout, Piece, Role, Wire};

use crate::debugger::subject::Subject;
use crate::machine::{Machine, ObjectId};

/// A picture is roomy with this many cells, or with so many for each object that the program has made.
const ROOMY_CELLS: u64 = 2500;
const CELLS_PER_OBJECT: u64 = 20;

/// What the viewer has asked to see.
#[derive(Clone, Debug, Default)]
pub struct Wishes {
    /// Objects that show their number and all their cells.
    pub opened: HashSet<ObjectId>,
    pub opens_all: bool,
    pub hides_functions: bool,
    /// An object that must be in view, because the fold around it was opened.
    pub followed: Option<ObjectId>,
}

/// All that a picture depends on.
#[derive(Clone, Copy)]
pub struct Viewpoint<'a> {
    pub machine: &'a dyn Machine,
    /// The frame whose variables are named.
    pub frame: usize,
    pub subject: Option<&'a Subject>,
    pub wishes: &'a Wishes,
    pub size: Size,
}

impl Viewpoint<'_> {
    /// Whether the picture has the room for more than it needs.
    fn is_roomy(self) -> bool {
        let cells = (self.size.width * self.size.height) as u64;
        cells >= ROOMY_CELLS.min(self.machine.objects_made() * CELLS_PER_OBJECT)
    }
}

/// The picture of the heap. Nothing in it lies outside the size.
pub fn heap(viewpoint: Viewpoint<'_>) -> Layout {
    let survey = survey::Survey::new(viewpoint);
    layout::arrange(&nodes::graph(&survey, viewpoint), viewpoint.size)
}
