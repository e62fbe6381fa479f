//! A screen as a picture. Box-drawing characters become lines, so that they join in any font.

use std::fmt::Write;

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};

use super::mark::{self, Comment};
use crate::source::text;

const WIDTH: usize = 9;
const HEIGHT: usize = 18;
const MARGIN: usize = 8;

/// The background of a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Paper {
    Dark,
    Light,
}

struct Palette {
    paper: &'static str,
    ink: &'static str,
    /// In the order of `COLOURS`.
    colours: [&'static str; 6],
}

const COLOURS: [Color; 6] = [Color::Red, Color::Green, Color::Yellow, Color::Blue, Color::Magenta, Color::Cyan];
const DARK: Palette = Palette {
    paper: "#1b1e24",
    ink: "#d8dee9",
    colours: ["#e06c75", "#98c379", "#e5c07b", "#61afef", "#c678dd", "#56b6c2"],
};
const LIGHT: Palette = Palette {
    paper: "#ffffff",
    ink: "#1b1e24",
    colours: ["#c0262d", "#2b7a2b", "#9a6400", "#1a5fc8", "#9430a8", "#0b7285"],
};

#[derive(Clone, Copy, PartialEq)]
struct Look {
    colour: &'static str,
    ink: &'static str,
    modifier: Modifier,
}

impl Look {
    fn of(cell: &Cell, palette: &Palette) -> Self {
        let colour =
            COLOURS.iter().position(|&colour| colour == cell.fg).map_or(palette.ink, |index| palette.colours[index]);
        let ink = if cell.modifier.contains(Modifier::REVERSED) { palette.paper } else { colour };
        Self { colour, ink, modifier: cell.modifier }
    }

    fn attributes(self) -> String {
        let all = [
            (Modifier::BOLD, r#" font-weight="bold""#),
            (Modifier::DIM, r#" opacity=".55""#),
            (Modifier::UNDERLINED, r#" text-decoration="underline""#),
        ];
        all.iter().filter(|(modifier, _)| self.modifier.contains(*modifier)).map(|(_, attribute)| *attribute).collect()
    }
}

pub fn screen(buffer: &Buffer, paper: Paper) -> String {
    let palette = match paper {
        Paper::Dark => &DARK,
        Paper::Light => &LIGHT,
    };
    let paper = palette.paper;
    let columns = usize::from(buffer.area.width);
    let rows = usize::from(buffer.area.height);
    let width = columns * WIDTH + 2 * MARGIN;
    let height = rows * HEIGHT + 2 * MARGIN;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"'DejaVu Sans Mono',Menlo,Consolas,monospace\" font-size=\"15\" xml:space=\"preserve\">\n\
         <rect width=\"{width}\" height=\"{height}\" rx=\"6\" fill=\"{paper}\"/>\n"
    );
    for (row, cells) in buffer.content.chunks(columns.max(1)).enumerate() {
        let mut column = 0;
        // Only plain characters run together: another font may draw the others at another width.
        let joins = |one: &Cell, next: &Cell| {
            let is_line = one.symbol() == next.symbol() && ["─", "━", "═"].contains(&one.symbol());
            Look::of(one, palette) == Look::of(next, palette)
                && (is_line || (one.symbol().is_ascii() && next.symbol().is_ascii()))
        };
        for run in cells.chunk_by(joins) {
            draw_run(&mut svg, run, Look::of(&run[0], palette), MARGIN + column * WIDTH, MARGIN + row * HEIGHT);
            column += run.len();
        }
    }
    mark::marked(svg + "</svg>\n", Comment { open: "<!--", close: " -->" })
}

fn draw_run(svg: &mut String, run: &[Cell], look: Look, x: usize, y: usize) {
    let width = run.len() * WIDTH;
    if look.modifier.contains(Modifier::REVERSED) {
        let _ = writeln!(svg, r#"<rect x="{x}" y="{y}" width="{width}" height="{HEIGHT}" fill="{}"/>"#, look.colour);
    }
    if let Some(path) = line(run[0].symbol(), width) {
        let weight = if run[0].symbol() == "━" { 3 } else { 1 };
        let _ = writeln!(
            svg,
            r#"<path d="M{x} {y}{path}" fill="none" stroke="{}" stroke-width="{weight}"{}/>"#,
            look.ink,
            look.attributes()
        );
        return;
    }
    let text: String = run.iter().map(Cell::symbol).collect();
    let shown = text.trim();
    let indent = text.len() - text.trim_start().len();
    if !shown.is_empty() {
        let escaped = text::printable(shown).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        let x = x + indent * WIDTH;
        let y = y + HEIGHT - 4;
        let length = text::width(shown) * WIDTH;
        let _ = writeln!(
            svg,
            r#"<text x="{x}" y="{y}" textLength="{length}" fill="{}"{}>{escaped}</text>"#,
            look.ink,
            look.attributes()
        );
    }
}

/// A path from the top left corner of a cell of 9 by 18.
fn line(symbol: &str, width: usize) -> Option<String> {
    Some(match symbol {
        "─" | "━" => format!("m0 9.5h{width}"),
        "═" => format!("m0 7.5h{width}m0 4h-{width}"),
        "│" => "m4.5 0v18".to_owned(),
        "┼" => "m4.5 0v18m-4.5-8.5h9".to_owned(),
        "├" => "m4.5 0v18m0-8.5h4.5".to_owned(),
        "┤" => "m4.5 0v18m0-8.5h-4.5".to_owned(),
        "┬" => "m0 9.5h9m-4.5 0v8.5".to_owned(),
        "┴" => "m0 9.5h9m-4.5 0v-9.5".to_owned(),
        "╭" => "m9 9.5q-4.5 0-4.5 4.5v4".to_owned(),
        "╮" => "m0 9.5q4.5 0 4.5 4.5v4".to_owned(),
        "╰" => "m9 9.5q-4.5 0-4.5-4.5v-5".to_owned(),
        "╯" => "m0 9.5q4.5 0 4.5-4.5v-5".to_owned(),
        _ => return None,
    })
}
