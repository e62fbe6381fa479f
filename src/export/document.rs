//! A short document for an exercise sheet, as text, as Markdown, or as LaTeX that needs no package.

use super::{latex, trace};
use crate::source::text;

/// Lines wrap here. In LaTeX, that many characters fit an article's line.
pub const WIDTH: usize = 78;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Markup {
    #[default]
    Text,
    Markdown,
    Latex,
}

pub enum Block {
    Heading(String),
    /// Lines whose columns line up. They stay on one page, if they are few.
    Lines(Vec<String>),
    /// The first row has the titles.
    Table(Vec<Vec<String>>),
}

/// A page may break inside a block with more lines than this.
const KEPT_TOGETHER: usize = 16;

pub fn render(blocks: &[Block], markup: Markup) -> String {
    let each = blocks.iter().map(|block| match (markup, block) {
        (Markup::Text, Block::Heading(title)) => {
            format!("{}\n{}\n", text::printable(title), "-".repeat(text::width(title).min(WIDTH)))
        }
        (Markup::Text, Block::Lines(lines)) => joined(lines),
        (Markup::Text, Block::Table(rows)) => joined(&aligned(rows)),
        (Markup::Markdown, Block::Heading(title)) => format!("### {}\n", trace::markdown(&text::printable(title))),
        (Markup::Markdown, Block::Lines(lines)) => fenced(&joined(lines)),
        (Markup::Markdown, Block::Table(rows)) => markdown_table(rows),
        (Markup::Latex, Block::Heading(title)) => {
            format!(
                "\\par\\bigskip\\noindent\\texttt{{{}}}\\par\\nobreak\\smallskip\\hrule\\nobreak\n",
                latex::typewritten(&text::clip(title, WIDTH * 4 / 5))
            )
        }
        (Markup::Latex, Block::Lines(lines)) => latex_lines(lines),
        (Markup::Latex, Block::Table(rows)) => latex_lines(&aligned(rows)),
    });
    each.collect::<Vec<_>>().join("\n")
}

/// `text` behind `lead`, going on under its own start.
pub fn hanging(lead: &str, text: &str) -> Vec<String> {
    let indent = text::width(lead).min(WIDTH / 2);
    // An entry of ρ stays on one line.
    let lines = text::wrap(&text.replace(" ↦ ", "↦"), WIDTH - indent - 2 * text.matches('↦').count().min(6));
    let lead = |index| if index == 0 { lead.to_owned() } else { " ".repeat(indent) };
    lines.iter().enumerate().map(|(index, line)| lead(index) + &line.replace('↦', " ↦ ")).collect()
}

fn joined(lines: &[String]) -> String {
    lines.iter().map(|line| text::printable(line.trim_end()).into_owned() + "\n").collect()
}

fn aligned(rows: &[Vec<String>]) -> Vec<String> {
    let width = |column: usize| rows.iter().map(|row| text::width(&row[column])).max().unwrap_or(0).min(WIDTH / 3) + 2;
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        let Some((last, others)) = row.split_last() else { return Vec::new() };
        let lead: String =
            others.iter().zip(&widths).map(|(cell, &width)| text::pad(&format!("{cell}  "), width)).collect();
        if last.is_empty() { vec![lead] } else { hanging(&lead, last) }
    };
    rows.iter().flat_map(line).collect()
}

fn fenced(code: &str) -> String {
    let longest = code.split(|next| next != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}text\n{code}{fence}\n")
}

fn markdown_table(rows: &[Vec<String>]) -> String {
    let cells = |row: &Vec<String>| row.iter().map(|cell| trace::markdown(&text::printable(cell))).collect::<Vec<_>>();
    let mut lines: Vec<String> = rows.iter().map(|row| format!("| {} |\n", cells(row).join(" | "))).collect();
    lines.insert(lines.len().min(1), format!("|{}\n", " --- |".repeat(rows.first().map_or(0, Vec::len))));
    lines.concat()
}

fn latex_lines(lines: &[String]) -> String {
    let glue = if lines.len() <= KEPT_TOGETHER { "\\nobreak" } else { "" };
    let line = |line: &String| format!("\\noindent\\mbox{{{}}}\\par", latex::typewritten(&fitted(line.trim_end())));
    let lines: Vec<String> = lines.iter().map(line).collect();
    format!(
        "{{\\par\\smallskip\\ttfamily\\footnotesize\\frenchspacing\\parskip0pt\n{}}}\\smallskip\n",
        lines.join(&format!("{glue}\n"))
    )
}

/// A character that LaTeX lacks takes several columns, so blanks give way, and then the end of the line.
fn fitted(line: &str) -> String {
    let mut line = text::clip(line, 2 * WIDTH);
    while latex::columns(&line) > WIDTH + 2 {
        match line.rfind("  ") {
            Some(blank) => _ = line.remove(blank),
            None => line = text::clip(&line, text::width(&line) - 1),
        }
    }
    line
}
