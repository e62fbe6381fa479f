//! Places on a grid of character cells. y grows downward.

use std::ops::{Add, Range};

/// A cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Point {
    pub y: i32,
    pub x: i32,
}

/// Columns and rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    pub width: i32,
    pub height: i32,
}

/// A rectangle of cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Area {
    pub at: Point,
    pub size: Size,
}

/// The way from a cell to one beside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Direction {
    Up,
    Down,
    Left,
    Right,
}

pub fn point(x: i32, y: i32) -> Point {
    Point { x, y }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Point {
    pub fn step(self, direction: Direction) -> Self {
        self + match direction {
            Direction::Up => point(0, -1),
            Direction::Down => point(0, 1),
            Direction::Left => point(-1, 0),
            Direction::Right => point(1, 0),
        }
    }

    /// `other` lies in the same row or column.
    pub fn direction_to(self, other: Self) -> Direction {
        match () {
            () if other.y < self.y => Direction::Up,
            () if other.y > self.y => Direction::Down,
            () if other.x < self.x => Direction::Left,
            () => Direction::Right,
        }
    }
}

impl Direction {
    pub const ALL: [Self; 4] = [Self::Up, Self::Down, Self::Left, Self::Right];

    pub fn is_vertical(self) -> bool {
        matches!(self, Self::Up | Self::Down)
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::Up => Self::Down,
            Self::Down => Self::Up,
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }
}

impl Area {
    pub fn new(at: Point, width: i32, height: i32) -> Self {
        Self { at, size: Size { width, height } }
    }

    /// The first column behind it.
    pub fn right(self) -> i32 {
        self.at.x + self.size.width
    }

    /// The first row under it.
    pub fn bottom(self) -> i32 {
        self.at.y + self.size.height
    }

    pub fn middle(self) -> i32 {
        self.at.x + (self.size.width - 1) / 2
    }

    pub fn columns(self) -> Range<i32> {
        self.at.x..self.right()
    }

    pub fn rows(self) -> Range<i32> {
        self.at.y..self.bottom()
    }

    pub fn contains(self, point: Point) -> bool {
        self.columns().contains(&point.x) && self.rows().contains(&point.y)
    }

    pub fn points(self) -> impl Iterator<Item = Point> {
        self.rows().flat_map(move |y| self.columns().map(move |x| point(x, y)))
    }

    /// With this many more columns on either side, and rows above and below.
    pub fn grown(self, columns: i32, rows: i32) -> Self {
        Self::new(self.at + point(-columns, -rows), self.size.width + 2 * columns, self.size.height + 2 * rows)
    }
}

/// Every cell on the way from corner to corner.
pub fn path(corners: &[Point]) -> Vec<Point> {
    let mut points = corners[..1].to_vec();
    for pair in corners.windows(2) {
        let mut at = pair[0];
        while at != pair[1] {
            at = at.step(at.direction_to(pair[1]));
            points.push(at);
        }
    }
    points
}
