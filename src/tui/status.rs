//! The top row: the program, why it rests, and the timeline.

use ratatui::layout::Rect;

use super::ink::Ink;
use super::layout::SMALLEST;
use super::theme;
use crate::debugger::{Debugger, Status};
use crate::machine::program::Program;
use crate::session::Session;
use crate::source::text;

/// A file's name is not clipped below this.
const SHORTEST_NAME: usize = 10;

/// Where the timeline lies in the status line.
pub fn timeline_area(status: Rect) -> Rect {
    let width = if status.width >= SMALLEST.width { status.width / 7 } else { 0 };
    Rect { x: status.right() - width - 1, width, ..status }
}

/// The last step that the timeline shows: the end of the run or, until that is known, the next power of ten.
pub fn timeline_end(step: u64, end: Option<u64>) -> u64 {
    end.unwrap_or_else(|| 10u64.saturating_pow(step.checked_ilog10().unwrap_or(0) + 1).max(1000)).max(1)
}

/// `activity` stands in for the machine's status.
pub fn line(session: &Session, activity: Option<&str>, area: Rect) -> Ink {
    let debugger = session.debugger();
    let timeline = timeline_area(area);
    let status = activity.map_or_else(|| status(debugger), str::to_owned);
    let style = match debugger.status() {
        Status::Fault(_) | Status::Limit => theme::ERROR,
        Status::Halted => theme::CHANGED,
        Status::Paused => theme::PLAIN,
        Status::Stopped(_) | Status::Input | Status::Interrupted => theme::CURRENT,
    };
    let right =
        Ink::of(format!("  {}  ", text::clip(&status, usize::from(area.width) / 3)), style).join(step(debugger));
    let room = usize::from(timeline.x - area.x).saturating_sub(right.width());
    title(session, room).clip(room).pad(room).join(right).join(bar(debugger, timeline))
}

fn status(debugger: &Debugger) -> String {
    match debugger.status() {
        Status::Paused if debugger.machine().halt_step().is_some() => "printing the result".to_owned(),
        _ => debugger.status_text(),
    }
}

fn step(debugger: &Debugger) -> Ink {
    let parts = debugger.machine().parts().filter(|parts| parts.done > 0);
    let part = parts.map_or(String::new(), |parts| format!(" + {}/{}", parts.done, parts.names.len()));
    let total = debugger.end().map_or(String::new(), |end| format!(" of {end}"));
    Ink::of(format!("step {}{part}", debugger.machine().steps()), theme::STRONG).add(format!("{total} "), theme::FAINT)
}

fn title(session: &Session, room: usize) -> Ink {
    let program = session.debugger().machine().program();
    let stale = if session.is_stale() { " (old version)" } else { "" };
    let about = about(program, room.saturating_sub(stale.len() + 1));
    let name_room = room.saturating_sub(text::width(&about) + stale.len() + 1).max(SHORTEST_NAME);
    let name = text::clip(text::file_name(&program.sources.main().name), name_room);
    Ink::of(format!(" {name}"), theme::STRONG).add(stale, theme::ERROR).add(about, theme::PLAIN)
}

/// The machine, and how the program was read. Where `room` is short, a mode outlasts the rest.
fn about(program: &Program, room: usize) -> String {
    let machine = program.manual.title;
    let variant = &program.variant;
    let Some(mode) = program.mode else { return format!(" · {machine} · {variant}") };
    let name = text::width(text::file_name(&program.sources.main().name)).min(SHORTEST_NAME);
    let wordings = [format!(" · {machine} · {variant} ({mode})"), format!(" · {machine} · {mode}")];
    wordings.into_iter().find(|wording| name + text::width(wording) <= room).unwrap_or(format!(" · {mode}"))
}

fn bar(debugger: &Debugger, area: Rect) -> Ink {
    let Some(length) = usize::from(area.width).checked_sub(1).filter(|&length| length > 0) else {
        return Ink::default();
    };
    let step = debugger.machine().steps();
    let share = u128::from(step) * length as u128 / u128::from(timeline_end(step, debugger.end()));
    let done = share.min(length as u128) as usize;
    let ahead = if debugger.end().is_some() { "─" } else { "┄" };
    Ink::of("━".repeat(done), theme::FRAME).add("●", theme::FOCUSED).add(ahead.repeat(length - done), theme::FAINT)
}
