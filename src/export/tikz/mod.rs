//! The stack and the heap as the lectures draw them, in TikZ: a column of cells, with arrows into objects.

mod heap;
mod stack;

use super::latex::typewritten;
use super::mark::{self, Comment};
use crate::machine::Machine;
use crate::source::text;

/// Lengths count in characters across and in cells down, so that all sizes are known without TeX.
const STYLES: &str = r"x=4.8pt, y=-15pt, font=\ttfamily\small, >=stealth,
  every node/.style={inner sep=0pt, text height=1.5ex, text depth=.25ex},
  note/.style={font=\ttfamily\footnotesize, text=black!65},
  number/.style={font=\ttfamily\tiny, text=black!65},
  cell/.style={draw, fill=white}, organisational/.style={draw, fill=black!10}, tag/.style={draw, fill=blue!12},
  frame/.style={line width=1.4pt}, reference/.style={->, rounded corners=3pt}, shared/.style={->, blue!65!black},
  static/.style={->, thick, red!70!black}, dynamic/.style={->, dashed, black!65}";

/// Outside a document that has loaded TikZ, the file is a document of its own.
const HEAD: &str = r"% Typeset this file as it is, or \input it behind \usepackage{tikz}.
\ifdefined\tikz\def\kellerend{}\else
  \documentclass{article}\usepackage{tikz}\pagestyle{empty}\def\kellerend{\end{document}}\begin{document}
\fi
";

/// The picture shrinks to fit the line and the page.
const FOOT: &str = r"\ifdim\wd0>\linewidth\sbox0{\resizebox{\linewidth}{!}{\box0}}\fi
\ifdim\ht0>.85\textheight\sbox0{\resizebox{!}{.85\textheight}{\box0}}\fi
\noindent\box0}
\kellerend
";

/// A place in the picture. `y` is the middle of a row, and grows downward.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Point {
    x: f32,
    y: f32,
}

/// Commands in the order of painting, so that no arrow runs over a cell's text.
#[derive(Default)]
struct Canvas {
    behind: String,
    cells: String,
    in_front: String,
}

pub fn picture(machine: &dyn Machine) -> String {
    let mut canvas = Canvas::default();
    let references = stack::draw(machine, &mut canvas);
    heap::draw(machine, &references, &mut canvas);
    let Canvas { behind, cells, in_front } = canvas;
    let picture = format!("\\begin{{tikzpicture}}[{STYLES}]\n{behind}{cells}{in_front}\\end{{tikzpicture}}");
    mark::marked(format!("{HEAD}{{\\sbox0{{{picture}}}%\n{FOOT}"), Comment { open: "%", close: "" })
}

impl std::fmt::Display for Point {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "({:.2},{:.2})", self.x, self.y)
    }
}

impl Point {
    fn moved(self, right: f32, down: f32) -> Self {
        Self { x: self.x + right, y: self.y + down }
    }
}

impl Canvas {
    /// A box whose left edge has its middle at `at`.
    fn cell(&mut self, style: &str, at: Point, width: f32, content: &str) {
        self.cells += &format!("\\path[{style}] {} rectangle {};\n", at.moved(0.0, -0.5), at.moved(width, 0.5));
        self.text("", at.moved(width / 2.0, 0.0), content);
    }

    fn text(&mut self, style: &str, at: Point, content: &str) {
        if !content.is_empty() {
            self.in_front += &format!("\\node[{style}] at {at} {{{}}};\n", typewritten(content));
        }
    }

    /// Where a reference starts.
    fn dot(&mut self, at: Point) {
        self.in_front += &format!("\\fill {at} circle[radius=1.5pt];\n");
    }
}

/// `content`, cut to `most` characters, and the room that it takes in LaTeX.
fn fitted(content: &str, most: usize) -> (String, f32) {
    let content = text::clip(content, most);
    let width = super::latex::columns(&content) as f32;
    (content, width)
}
