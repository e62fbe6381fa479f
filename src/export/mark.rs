//! Tells keller's own exports from other files, so that `export` overwrites nothing else.

use crate::source::checksum;

const MARK: &str = "exported by keller";

/// How a format writes a comment.
#[derive(Clone, Copy)]
pub struct Comment {
    pub open: &'static str,
    pub close: &'static str,
}

/// Adds a last line with a checksum, so that an export that somebody has edited no longer counts as keller's.
pub fn marked(text: String, comment: Comment) -> String {
    format!("{text}{} {}{}\n", comment.open, mark_of(&text), comment.close)
}

fn mark_of(text: &str) -> String {
    format!("{MARK}, {:016x}", checksum(text.as_bytes()))
}

/// Whether `text` is an export just as keller wrote it.
pub fn is_export(text: &str) -> bool {
    let body = text.trim_end().rfind('\n').map_or("", |end| &text[..=end]);
    text[body.len()..].contains(&mark_of(body)) || is_unmarked_svg(text) || is_unmarked_dot(text)
}

/// Version 0.1.0 wrote no mark, so its exports are known by their exact form.
fn is_unmarked_svg(text: &str) -> bool {
    const FONT: &str =
        r#"font-family="'DejaVu Sans Mono',Menlo,Consolas,monospace" font-size="15" xml:space="preserve">"#;
    let Some((first, rest)) = text.split_once('\n') else { return false };
    let is_own = |line: &str| match line.split_once(' ') {
        Some(("<rect", rest)) => rest.contains(" height=\"18\" fill=") || rest.contains(" rx=\"6\" fill="),
        Some(("<path", rest)) => rest.starts_with("d=\"M") && rest.contains(" fill=\"none\" stroke="),
        Some(("<text", rest)) => rest.contains(" textLength="),
        _ => line == "</svg>",
    };
    first.starts_with("<svg xmlns=") && first.ends_with(FONT) && rest.lines().all(is_own)
}

fn is_unmarked_dot(text: &str) -> bool {
    const HEAD: &str = "digraph heap {\n  rankdir=LR;\n  node [shape=record, fontname=\"monospace\"];\n";
    let is_own = |line: &str| line.starts_with("  frame") || line.starts_with("  object") || line == "}";
    text.strip_prefix(HEAD).is_some_and(|rest| rest.lines().all(is_own))
}
