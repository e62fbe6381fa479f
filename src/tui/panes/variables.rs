//! The displays, and the variables in scope.

use crate::tui::blocks::{Typesetter, flow};
use crate::tui::scene::Scene;
use crate::tui::sheet::Rows;

pub fn rows(scene: Scene<'_>) -> Rows {
    let Scene { machine, debugger, width, height, .. } = scene;
    let typesetter = Typesetter { machine, change: debugger.change(), width, height };
    let mut sheet = Rows::default();
    for display in debugger.displayed() {
        flow(vec![typesetter.block(&display)], width, &mut sheet);
    }
    flow(typesetter.blocks(debugger.selected_frame()), width, &mut sheet);
    match sheet.rows.is_empty() {
        true if scene.program.is_bare() => Rows::notice("a listing has none: try :display S[5]"),
        true => Rows::notice("none in scope"),
        false => sheet,
    }
}
