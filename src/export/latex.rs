//! A table for LaTeX that needs no package, is as wide as the line, and breaks across pages.
//!
//! Each row is a box of its own, so that a page may end behind it. The columns line up because their widths are
//! counted here, in characters of the typewriter font. The last column takes the rest of the line.

use super::trace::Column;
use crate::source::text;

/// Rows wait until there are this many, since their widths decide the layout. Then a new table starts.
const ROWS_PER_TABLE: usize = 2000;
/// A column of text wraps at this width.
const WIDEST_TEXT: usize = 14;
/// The font shrinks to give the stack this width, but it is tiny only to give it the narrowest.
const WIDE_STACK: usize = 50;
const NARROWEST_STACK: usize = 22;
/// A row must fit a page, so cells are cut to these lengths.
const LONGEST_TEXT: usize = 20 * WIDEST_TEXT;
const LONGEST_STACK: usize = 30 * NARROWEST_STACK;

/// `\tracerow` starts a new page, with the titles again, if its row would not fit this one.
const MACROS: &str = r"\def\tracerule{\noindent\vbox{\kern2pt\hrule width\linewidth\kern2pt}\par}
\def\tracetop{\tracerule\nobreak\noindent\tracetitles\par\nobreak\tracerule\nobreak\let\tracenext\relax}
\def\tracerow#1\\{\setbox0\tracecells{#1}\ifinner\else\penalty0
  \ifdim\dimexpr\pagetotal+\dp0+4\baselineskip>\pagegoal\newpage\let\tracenext\tracetop\fi\fi
  \tracenext\noindent\tracecells{#1}\par}
\let\tracenext\tracetop
";

/// The rows that are not written yet, as plain text.
#[derive(Default)]
pub struct Rows {
    waiting: Vec<Vec<String>>,
    has_table: bool,
}

impl Rows {
    /// Returns what can be written now, which is mostly nothing.
    pub fn push(&mut self, columns: &[Column], mut cells: Vec<String>) -> String {
        let stack = cells.pop().unwrap_or_default();
        let mut row: Vec<String> = cells.iter().map(|cell| plain(&text::clip(&plain(cell), LONGEST_TEXT))).collect();
        row.push(top_of(plain(&stack)));
        self.waiting.push(row);
        if self.waiting.len() < ROWS_PER_TABLE { String::new() } else { self.table(columns) }
    }

    pub fn finish(&mut self, columns: &[Column]) -> String {
        if self.has_table && self.waiting.is_empty() { String::new() } else { self.table(columns) }
    }

    fn table(&mut self, columns: &[Column]) -> String {
        self.has_table = true;
        let rows = std::mem::take(&mut self.waiting);
        let widths: Vec<usize> = (0..columns.len()).map(|index| width_of(columns, index, &rows)).collect();
        let mut table = preamble(columns, &widths);
        for row in &rows {
            let Some((stack, others)) = row.split_last() else { continue };
            let others: String =
                others.iter().zip(&widths).map(|(cell, &width)| wrapped(cell, width) + " & ").collect();
            table += &format!("\\tracerow {others}{} \\\\\n", wrapped_stack(stack));
        }
        table + "\\tracenext\\nobreak\\tracerule}\n"
    }
}

fn width_of(columns: &[Column], index: usize, rows: &[Vec<String>]) -> usize {
    let column = &columns[index];
    let longest = rows.iter().map(|row| row[index].chars().count()).max().unwrap_or(0);
    let limit = match column.is_numeric {
        true => longest,
        false if index + 1 == columns.len() => WIDE_STACK,
        false => WIDEST_TEXT,
    };
    longest.min(limit).max(column.title.len())
}

fn preamble(columns: &[Column], widths: &[usize]) -> String {
    let before_stack = &widths[..widths.len() - 1];
    let taken: usize = before_stack.iter().map(|width| width + 1).sum();
    let wanted = taken + widths[widths.len() - 1];
    let needed = wanted.min(taken + NARROWEST_STACK);
    let template = |(width, column): (&usize, &Column)| {
        let kind = if column.is_numeric { "number" } else { "text" };
        format!("\\trace{kind}{{{width}\\tracechar}}{{##}}\\ &")
    };
    let templates: String = before_stack.iter().zip(columns).map(template).collect();
    let titles = columns.iter().map(|column| column.title).collect::<Vec<_>>().join(" & ");
    format!(
        r"{{\par\ttfamily\small\frenchspacing\parskip0pt\def\tracechar{{\fontdimen2\font}}
\def\traceshrink#1#2{{\ifdim\linewidth<#1\tracechar#2\fi}}\lineskip0pt
\traceshrink{{{wanted}}}\footnotesize\traceshrink{{{wanted}}}\scriptsize\traceshrink{{{needed}}}\tiny
\def\tracenumber#1#2{{\makebox[#1][r]{{#2\unskip}}}}
\def\tracetext#1#2{{\parbox[t]{{#1}}{{\raggedright\strut#2\unskip\strut}}}}
\def\tracecells#1{{\vtop{{\halign{{{templates}
  \tracetext{{\dimexpr\linewidth-{taken}\tracechar}}{{##}}\cr#1\cr}}}}}}
\def\tracetitles{{\tracecells{{{titles}}}}}
{MACROS}"
    )
}

/// `text` for the typewriter font, with the lectures' signs in one column each.
pub fn typewritten(text: &str) -> String {
    let each = |character: char| match sign(character) {
        Some(sign) => format!(r"\makebox[.5em]{{${sign}$}}"),
        None => plain(&character.to_string()).chars().map(escaped).collect(),
    };
    text.chars().map(each).collect()
}

/// The columns that [`typewritten`] takes for `text`.
pub fn columns(text: &str) -> usize {
    text.chars().map(|next| if sign(next).is_some() { 1 } else { plain(&next.to_string()).chars().count() }).sum()
}

fn sign(character: char) -> Option<&'static str> {
    Some(match character {
        'ρ' => r"\rho",
        '↦' => r"\scriptstyle\mapsto",
        '→' => r"\scriptstyle\to",
        '⊕' => r"\scriptstyle\oplus",
        '∅' => r"\emptyset",
        '…' => r"\scriptstyle...",
        _ => return None,
    })
}

/// Only characters that pdfLaTeX knows, each one column wide.
fn plain(cell: &str) -> String {
    let known = |character: char| match character {
        '…' => "...".to_owned(),
        ' '..='~' | 'À'..='ÿ' if !"ÐðÞþ".contains(character) => character.to_string(),
        _ => format!("U+{:04X}", u32::from(character)),
    };
    cell.chars().map(known).collect()
}

fn top_of(stack: String) -> String {
    let surplus = stack.chars().count().saturating_sub(LONGEST_STACK);
    if surplus == 0 { stack } else { "[... ".chars().chain(stack.chars().skip(surplus)).collect() }
}

/// A line may end between cells, and inside only those that are too long for one.
fn wrapped_stack(stack: &str) -> String {
    let cells = stack.split_inclusive(" | ").flat_map(|frame| frame.split_inclusive(", "));
    cells.map(|cell| wrapped(cell.trim_end(), NARROWEST_STACK)).collect::<Vec<_>>().join(" ")
}

/// With a place to break after every `width` characters, and none elsewhere.
fn wrapped(cell: &str, width: usize) -> String {
    let characters: Vec<char> = cell.chars().collect();
    let lines = characters.chunks(width).map(|line| line.iter().copied().map(escaped).collect::<String>());
    lines.collect::<Vec<_>>().join(r"\allowbreak{}")
}

fn escaped(character: char) -> String {
    match character {
        ' ' => "~".to_owned(),
        '&' | '%' | '#' => format!("\\{character}"),
        '\\' | '^' | '~' | '"' | '$' | '_' | '{' | '}' => format!("\\symbol{{{}}}", u32::from(character)),
        // Behind `?` or `!`, it would form a ligature.
        '`' => r"{}\symbol{96}".to_owned(),
        _ => character.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_users_text_stays_text() {
        assert_eq!(wrapped(&plain("\\input{x} 5% 日"), 40), r"\symbol{92}input\symbol{123}x\symbol{125}~5\%~U+65E5");
    }

    #[test]
    fn a_stack_breaks_between_its_cells() {
        assert_eq!(wrapped_stack("[@0 B 1, 2 | 3]"), "[@0~B~1, 2~| 3]");
    }
}
