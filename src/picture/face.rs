//! How a node looks: rows of text, and the cells of an object set into them.

use crate::machine::ObjectId;
use crate::machine::view::Shape;
use crate::source::text;

/// The dot from which a line starts.
pub const DOT: &str = "●";

/// A name and a value are cut to these widths in turn, until the cells fit their row.
const SQUEEZES: [Squeeze; 6] = [
    Squeeze { name: 24, value: 48 },
    Squeeze { name: 12, value: 24 },
    Squeeze { name: 8, value: 16 },
    Squeeze { name: 8, value: 10 },
    Squeeze { name: 5, value: 8 },
    Squeeze { name: 3, value: 6 },
];

#[derive(Clone, Copy)]
struct Squeeze {
    name: usize,
    value: usize,
}

/// The text of something in the picture.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Face {
    pub rows: Vec<Row>,
}

/// One line of a face.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Row {
    pub spans: Vec<Span>,
}

/// Text of one look.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Span {
    pub text: String,
    pub tone: Tone,
    /// The plain value that it shows in place of a reference.
    pub object: Option<ObjectId>,
}

/// What a text means. Each way of drawing has its own styles for these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Object(Shape),
    Plain,
    /// A value that several cells refer to, though each shows it.
    Shared,
    Name,
    Faint,
    Changed,
}

/// One cell of an object.
#[derive(Clone, Debug)]
pub struct Cell {
    pub name: String,
    pub filling: Filling,
}

#[derive(Clone, Debug)]
pub enum Filling {
    Text(Span),
    /// A dot, from which a line goes to this object.
    Port(ObjectId),
    /// A dot only, because the line leaves as that of a list or a tree.
    Dot,
}

/// A dot in a row.
#[derive(Clone, Copy, Debug)]
pub struct Port {
    pub column: i32,
    pub to: ObjectId,
}

/// Cells in a row.
#[derive(Default)]
pub struct Setting {
    pub row: Row,
    pub ports: Vec<Port>,
    /// The cells that had no room.
    pub omitted: usize,
}

/// What stands between a cell's name and its value, and between two cells.
#[derive(Clone, Copy)]
pub struct Spacing {
    before_text: &'static str,
    before_dot: &'static str,
    between: &'static str,
}

impl Spacing {
    /// `n=3 t●`
    pub const TIGHT: Self = Self { before_text: "=", before_dot: "", between: " " };
    /// `key 3  next ●`
    pub const WIDE: Self = Self { before_text: " ", before_dot: " ", between: "  " };
}

impl Span {
    pub fn new(text: impl AsRef<str>, tone: Tone) -> Self {
        Self { text: text::printable(text.as_ref()).into_owned(), tone, object: None }
    }
}

impl Row {
    pub fn of(text: impl AsRef<str>, tone: Tone) -> Self {
        Self::default().add(text, tone)
    }

    #[must_use]
    pub fn add(mut self, text: impl AsRef<str>, tone: Tone) -> Self {
        self.spans.push(Span::new(text, tone));
        self
    }

    #[must_use]
    pub fn join(mut self, other: Row) -> Self {
        self.spans.extend(other.spans);
        self
    }

    pub fn width(&self) -> usize {
        self.spans.iter().map(|span| text::width(&span.text)).sum()
    }

    pub fn text(&self) -> String {
        self.spans.iter().map(|span| span.text.as_str()).collect()
    }
}

impl From<Row> for Face {
    fn from(row: Row) -> Self {
        Self { rows: vec![row] }
    }
}

impl Face {
    pub fn width(&self) -> i32 {
        self.rows.iter().map(Row::width).max().unwrap_or(0) as i32
    }

    pub fn height(&self) -> i32 {
        self.rows.len() as i32
    }

    /// Whether it shows the value of `object` in one of its cells.
    pub fn shows(&self, object: ObjectId) -> bool {
        self.rows.iter().flat_map(|row| &row.spans).any(|span| span.object == Some(object))
    }

    /// A box around `rows`, which start in its column 2. Lines leave its bottom edge under the `ports`.
    pub fn boxed(title: Row, rows: Vec<Row>, ports: &[Port], tone: Tone) -> Self {
        let inside = rows.iter().map(Row::width).max().unwrap_or(0).max(title.width());
        let rule = "─".repeat(inside - title.width());
        let mut face = Self::from(Row::of("╭ ", tone).join(title).add(format!(" {rule}╮"), tone));
        for row in rows {
            let padding = " ".repeat(inside - row.width());
            face.rows.push(Row::of("│ ", tone).join(row).add(format!("{padding} │"), tone));
        }
        let edge = |column| if ports.iter().any(|port| port.column == column) { '┬' } else { '─' };
        let bottom: String = (1..inside as i32 + 3).map(edge).collect();
        face.rows.push(Row::of(format!("╰{bottom}╯"), tone));
        face
    }
}

impl Cell {
    fn row(&self, spacing: Spacing, squeeze: Squeeze) -> Row {
        let (gap, value) = match &self.filling {
            Filling::Text(span) => {
                (spacing.before_text, Span { text: text::clip(&span.text, squeeze.value), ..span.clone() })
            }
            Filling::Port(_) | Filling::Dot => (spacing.before_dot, Span::new(DOT, Tone::Plain)),
        };
        let mut row = Row::default();
        if !self.name.is_empty() {
            // The mark takes the place of the gap, so that nothing moves when it goes.
            let gap = if value.tone == Tone::Changed { Row::of("*", Tone::Changed) } else { Row::of(gap, Tone::Faint) };
            row = row.add(text::clip(&self.name, squeeze.name), Tone::Name).join(gap);
        }
        row.spans.push(value);
        row
    }
}

/// Sets `cells` in a row that starts in column `start` and may be `room` wide.
pub fn set(cells: &[Cell], spacing: Spacing, start: usize, room: usize) -> Setting {
    let whole = SQUEEZES.iter().map(|&squeeze| set_all(cells, spacing, squeeze, start));
    let tightest = SQUEEZES[SQUEEZES.len() - 1];
    let partial = (0..cells.len()).rev().map(|kept| {
        let omitted = cells.len() - kept;
        let setting = set_all(&cells[..kept], spacing, tightest, start);
        let gap = if kept > 0 { " " } else { "" };
        Setting { row: setting.row.add(format!("{gap}+{omitted}"), Tone::Faint), omitted, ..setting }
    });
    let fitting = whole.chain(partial).find(|setting| setting.row.width() <= room);
    fitting.unwrap_or(Setting { omitted: cells.len(), ..Setting::default() })
}

fn set_all(cells: &[Cell], spacing: Spacing, squeeze: Squeeze, start: usize) -> Setting {
    let mut row = Row::default();
    let mut ports: Vec<Port> = Vec::new();
    for (index, cell) in cells.iter().enumerate() {
        if index > 0 {
            // Each line needs three columns under its dot.
            let is_cramped = cell.name.is_empty() && matches!(cell.filling, Filling::Port(_)) && !ports.is_empty();
            row = row.add(if is_cramped { "  " } else { spacing.between }, Tone::Plain);
        }
        row = row.join(cell.row(spacing, squeeze));
        if let Filling::Port(to) = cell.filling {
            ports.push(Port { column: (start + row.width() - 1) as i32, to });
        }
    }
    Setting { row, ports, omitted: 0 }
}

/// Sets `cells` in as many rows of the width `room` as they need, but in no more than `most`.
pub fn wrap(first: Row, cells: &[Cell], room: usize, most: usize) -> Vec<Row> {
    let mut rows = vec![first];
    for (index, cell) in cells.iter().enumerate() {
        let row = set(std::slice::from_ref(cell), Spacing::WIDE, 0, room).row;
        let last = rows.pop().unwrap_or_default();
        let is_full = rows.len() + 1 >= most;
        let reserved = if is_full && index + 1 < cells.len() { " +99".len() } else { 0 };
        let gap = if last.width() == 0 { "" } else { Spacing::WIDE.between };
        if last.width() + gap.len() + row.width() + reserved <= room {
            rows.push(last.add(gap, Tone::Plain).join(row));
        } else if is_full {
            let remark = format!(" +{}", cells.len() - index);
            rows.push(if last.width() + remark.len() <= room { last.add(remark, Tone::Faint) } else { last });
            break;
        } else {
            rows.extend([last, row]);
        }
    }
    rows
}
