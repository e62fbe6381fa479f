//! The heap's picture in characters. `picture` decides what goes where.

use std::ops::Range;

use ratatui::style::{Modifier, Style};

use crate::debugger::expression::Expression;
use crate::machine::ObjectId;
use crate::picture::face::{Span, Tone};
use crate::picture::{self, Direction, Ends, Layout, Piece, Point, Role, Size, Viewpoint, Wire};
use crate::source::text;
use crate::tui::action::{Answer, Gesture};
use crate::tui::ink::Ink;
use crate::tui::pane::Subject;
use crate::tui::scene::Scene;
use crate::tui::sheet::{Row, Sheet, Spot};
use crate::tui::theme;

/// A line's glyph by the sides that it touches: up 1, down 2, left 4, right 8.
const GLYPHS: [&str; 16] = [" ", "│", "│", "│", "─", "╯", "╮", "┤", "─", "╰", "╭", "├", "─", "┴", "┬", "┼"];
const VERTICAL: usize = 3;

pub struct Heap<'a> {
    scene: Scene<'a>,
    layout: Layout,
    /// What the cursor can be on, in reading order.
    spots: Vec<Piece>,
    strokes: Vec<Stroke>,
    lit: Option<ObjectId>,
}

/// What the lines make of one cell.
#[derive(Clone, Copy, Default)]
struct Stroke {
    sides: usize,
    to: Option<ObjectId>,
    head: Option<&'static str>,
    is_lit: bool,
}

fn side(direction: Direction) -> usize {
    match direction {
        Direction::Up => 1,
        Direction::Down => 2,
        Direction::Left => 4,
        Direction::Right => 8,
    }
}

fn head(direction: Direction) -> &'static str {
    match direction {
        Direction::Up => "▲",
        Direction::Down => "▼",
        Direction::Left => "◀",
        Direction::Right => "▶",
    }
}

impl<'a> Heap<'a> {
    pub fn new(scene: Scene<'a>) -> Self {
        let layout = picture::heap(Viewpoint {
            machine: scene.machine,
            frame: scene.debugger.selected_frame(),
            subject: scene.debugger.subject(),
            wishes: &scene.view.wishes,
            size: Size { width: scene.width as i32, height: scene.height as i32 },
        });
        let mut spots: Vec<Piece> =
            layout.pieces.iter().filter(|piece| subject(piece) != Subject::None).cloned().collect();
        spots.sort_by_key(|piece| piece.at);
        let strokes = vec![Stroke::default(); scene.width * scene.height];
        let mut heap = Self { scene, layout, spots, strokes, lit: scene.lit_object() };
        for wire in std::mem::take(&mut heap.layout.wires) {
            heap.add_wire(&wire);
        }
        heap
    }

    fn stroke(&mut self, at: Point) -> Option<&mut Stroke> {
        self.strokes.get_mut(at.y as usize * self.scene.width + at.x as usize)
    }

    fn add_wire(&mut self, wire: &Wire) {
        let is_lit = self.lit.is_some_and(|lit| wire.to == lit || wire.from == Some(lit));
        let points = &wire.points;
        let last = points.len() - 1;
        for step in points.windows(3) {
            let sides = side(step[1].direction_to(step[0])) | side(step[1].direction_to(step[2]));
            let Some(stroke) = self.stroke(step[1]) else { continue };
            // Lines that only cross do not touch: the vertical one passes over the other.
            let are_strangers = wire.ends != Ends::Plain && stroke.to.is_some_and(|other| other != wire.to);
            if !are_strangers {
                stroke.sides |= sides;
            } else if stroke.sides & VERTICAL == 0 && sides & VERTICAL != 0 {
                stroke.sides = sides;
                stroke.to = None;
            }
            stroke.to.get_or_insert(wire.to);
            stroke.is_lit |= is_lit;
        }
        let mut point_at = |from: Point, to: Point| {
            if let Some(stroke) = self.stroke(from) {
                stroke.head = Some(head(from.direction_to(to)));
            }
        };
        match wire.ends {
            Ends::Plain => {}
            Ends::Arrow => point_at(points[last - 1], points[last]),
            Ends::Mutual => {
                point_at(points[1], points[0]);
                point_at(points[last - 1], points[last]);
            }
            Ends::Join => {
                if let Some(stroke) = self.stroke(points[last]) {
                    stroke.sides |= side(points[last].direction_to(points[last - 1]));
                }
            }
        }
    }

    fn style(&self, piece: &Piece, span: &Span) -> Style {
        let object = span.object.unwrap_or(piece.role.object());
        let is_outline = matches!(span.tone, Tone::Object(_));
        let is_own = span.object.is_some() || matches!(piece.role, Role::Object(_) | Role::Card(_));
        let is_row = piece.face.rows.len() == 1;
        let is_subject = is_own && self.scene.debugger.subject().is_some_and(|subject| subject.object == object);
        let usual = match span.tone {
            Tone::Object(shape) => theme::of_shape(shape),
            Tone::Plain => theme::PLAIN,
            Tone::Shared => theme::PLAIN.add_modifier(Modifier::UNDERLINED),
            Tone::Name => theme::NAME,
            Tone::Faint => theme::FAINT,
            Tone::Changed => theme::CHANGED,
        };
        let is_cursor = self.scene.view.pointed == subject(piece) && subject(piece) != Subject::None;
        let stands_out = is_outline || span.object.is_some() || (is_row && matches!(piece.role, Role::Object(_)));
        match () {
            () if is_cursor && (is_row || is_outline) => theme::CURSOR,
            () if self.lit == Some(object) && (is_row || stands_out) => theme::LIT,
            () if is_subject && stands_out && self.scene.was_changed(object) => theme::CHANGED,
            () if is_subject && stands_out => usual.patch(theme::STRONG),
            () => usual,
        }
    }
}

fn subject(piece: &Piece) -> Subject {
    match piece.role {
        Role::Object(id) => Subject::Object(id),
        Role::Fold(id) => Subject::Hidden(id),
        Role::Card(_) | Role::Name(_) | Role::Number(_) => Subject::None,
    }
}

impl Sheet for Heap<'_> {
    fn len(&self) -> usize {
        self.scene.height
    }

    fn row(&self, index: usize) -> Row {
        if self.layout.pieces.is_empty() && index == 0 {
            let notice =
                if self.scene.machine.object_count() > 0 { " nothing in use here: a lists all" } else { " empty" };
            return Ink::of(notice, theme::FAINT).into();
        }
        let y = index as i32;
        let mut pieces: Vec<&Piece> =
            self.layout.pieces.iter().filter(|piece| piece.area().rows().contains(&y)).collect();
        pieces.sort_by_key(|piece| std::cmp::Reverse(piece.at.x));
        let mut ink = Ink::default();
        while ink.width() < self.scene.width {
            if let Some(piece) = pieces.pop_if(|piece| piece.at.x as usize <= ink.width()) {
                for span in &piece.face.rows[(y - piece.at.y) as usize].spans {
                    ink = ink.add(&span.text, self.style(piece, span));
                }
                continue;
            }
            let stroke = self.strokes[index * self.scene.width + ink.width()];
            let style = if stroke.is_lit { theme::LIT_LINE } else { theme::PLAIN };
            ink = ink.add(stroke.head.unwrap_or(GLYPHS[stroke.sides]), style);
        }
        ink.into()
    }

    fn anchor(&self) -> Range<usize> {
        0..0
    }

    fn remark(&self) -> Option<String> {
        let wishes = &self.scene.view.wishes;
        let remarks = [
            (!self.scene.program.uses_heap).then_some("not used"),
            wishes.opens_all.then_some("all cells"),
            wishes.hides_functions.then_some("no functions"),
        ];
        let remarks: Vec<&str> = remarks.into_iter().flatten().collect();
        (!remarks.is_empty()).then(|| remarks.join(", "))
    }

    fn footnote(&self) -> Option<String> {
        let left_out = self.layout.left_out;
        let noun = if left_out.count == 1 { "object" } else { "objects" };
        (left_out.count > 0).then(|| format!("+{left_out} {noun}"))
    }

    fn spot_count(&self) -> usize {
        self.spots.len()
    }

    fn spot(&self, index: usize) -> Spot {
        let piece = &self.spots[index];
        let rows: Vec<String> = piece.face.rows.iter().map(|row| row.text()).collect();
        let text = format!("{} {}", piece.role.object(), text::printable(&rows.join(" ")));
        Spot { row: piece.at.y as usize, subject: subject(piece), text }
    }

    fn spot_at(&self, row: usize, column: usize) -> Option<usize> {
        self.spots.iter().position(|piece| piece.area().contains(Point { x: column as i32, y: row as i32 }))
    }

    fn first_spot(&self) -> usize {
        let subject = self.scene.debugger.subject().map(|subject| Role::Object(subject.object));
        self.spots.iter().position(|piece| Some(piece.role) == subject).unwrap_or(0)
    }

    fn draws_its_cursor(&self) -> bool {
        true
    }
}

pub fn answer(scene: Scene<'_>, gesture: Gesture) -> Option<Answer> {
    match (scene.view.pointed, gesture) {
        (Subject::Hidden(id), Gesture::Open) => Some(Answer::Follow(id)),
        (Subject::Object(id), Gesture::Open) if !scene.view.lists_objects => Some(Answer::ToggleCells(id)),
        (Subject::Object(id), _) => gesture.on_value(Expression::object(id)).map(Answer::Run),
        _ => None,
    }
}
