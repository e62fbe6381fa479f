//! One file for each pane. It makes the pane's sheet, and answers the keys that act on its cursor.

mod arrows;
mod folding;
mod heap;
mod instructions;
mod lists;
mod source;
mod stack;
pub mod step;
mod variables;

use super::action::{Answer, Gesture};
use super::pane::Pane;
use super::scene::Scene;
use super::sheet::Sheet;

pub fn sheet<'a>(scene: Scene<'a>, pane: Pane) -> Box<dyn Sheet + 'a> {
    match pane {
        Pane::Source => Box::new(source::Source::new(scene)),
        Pane::Instructions => Box::new(instructions::Instructions::new(scene)),
        Pane::Stack => Box::new(stack::rows(scene)),
        Pane::Heap if scene.view.lists_objects => Box::new(lists::Objects(scene)),
        Pane::Heap => Box::new(heap::Heap::new(scene)),
        Pane::Variables => Box::new(variables::rows(scene)),
        Pane::Registers => Box::new(lists::registers(scene)),
        Pane::Step => Box::new(step::rows(scene)),
        Pane::Output => Box::new(lists::output(scene)),
        Pane::Calls => Box::new(lists::calls(scene)),
        Pane::Breakpoints => Box::new(lists::breakpoints(scene)),
    }
}

/// `None` if the gesture means nothing special where the cursor is.
pub fn answer(scene: Scene<'_>, pane: Pane, gesture: Gesture) -> Option<Answer> {
    match pane {
        Pane::Source => source::answer(scene, gesture),
        Pane::Instructions => instructions::answer(scene, gesture),
        Pane::Stack => stack::answer(scene, gesture),
        Pane::Heap => heap::answer(scene, gesture),
        Pane::Breakpoints => lists::answer_on_breakpoint(scene, gesture),
        Pane::Variables | Pane::Registers | Pane::Step | Pane::Output | Pane::Calls => None,
    }
}
