//! Panes with their borders, and a drawn screen as text.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::border::{Border, draw_border};
use super::ink::Ink;
use super::layout::{SMALLEST, Slot};
use super::pane::Pane;
use super::scene::Scene;
use super::sheet::Sheet;
use super::{panes, theme};
use crate::source::text;

pub fn pane(scene: Scene<'_>, slot: &Slot, buffer: &mut Buffer) {
    let sheet = panes::sheet(scene, slot.pane);
    let is_focused = scene.view.focus == slot.pane;
    let top = scene.top(slot.pane, &*sheet);
    let border = Border {
        title: title(scene, slot, &*sheet),
        style: if is_focused { theme::FRAME } else { theme::FAINT },
        has_more_above: top > 0,
        has_more_below: scene.height > 0 && top + scene.height < sheet.len(),
    };
    draw_border(border, slot.area, buffer);
    if let Some(footnote) = sheet.footnote() {
        let width = (text::width(&footnote) as u16 + 2).min(slot.area.width - 2);
        let area = Rect::new(slot.area.right() - 1 - width, slot.area.bottom() - 1, width, 1);
        Ink::of(format!(" {footnote} "), theme::FAINT).draw(area, buffer);
    }
    let cursor = scene.view.scrolls[slot.pane as usize].cursor.filter(|_| is_focused && !sheet.draws_its_cursor());
    for (index, area) in (top..sheet.len()).zip(slot.inside().rows()) {
        sheet.row(index).ink.draw(area, buffer);
        if cursor == Some(index) {
            buffer.set_style(area, Style::reset().patch(theme::CURSOR));
        }
    }
}

/// A remark takes the place of the tabs, unless one of them is the other view of a listing.
fn title(scene: Scene<'_>, slot: &Slot, sheet: &dyn Sheet) -> Ink {
    let style = if scene.view.focus == slot.pane { theme::FOCUSED.patch(theme::CURSOR) } else { theme::STRONG };
    let title = Ink::of(format!(" {} ", slot.pane.title()), style);
    let fits = |remark: &String| title.width() + text::width(remark) + 3 <= scene.width;
    match sheet.remark().filter(fits).filter(|_| !slot.tabs.contains(&Pane::Source)) {
        Some(remark) => title.add(format!("· {remark} "), theme::FAINT),
        None => {
            slot.tab_columns().fold(title, |title, (tab, _)| title.add(format!("· {} ", tab.title()), theme::FAINT))
        }
    }
}

pub fn too_small(buffer: &mut Buffer) {
    let size = buffer.area;
    let notice = format!(
        "Too small: keller needs {}x{}, and this is {}x{}. z zooms one pane, q quits.",
        SMALLEST.width, SMALLEST.height, size.width, size.height
    );
    for (line, row) in text::wrap(&notice, size.width.into()).into_iter().zip(size.rows()) {
        Ink::of(line, theme::PLAIN).draw(row, buffer);
    }
}

pub fn as_text(buffer: &Buffer) -> String {
    buffer.content.chunks(usize::from(buffer.area.width).max(1)).map(row_text).collect()
}

fn row_text(cells: &[Cell]) -> String {
    // A wide character covers the next cell.
    let is_covered = |at: &usize| at.checked_sub(1).is_some_and(|before| text::width(cells[before].symbol()) > 1);
    let row: String = (0..cells.len()).filter(|at| !is_covered(at)).map(|at| cells[at].symbol()).collect();
    row.trim_end().to_owned() + "\n"
}
