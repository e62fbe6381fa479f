//! Static links as arrows in a gutter beside the stack. Links to one frame share a lane.

use std::collections::BTreeMap;

use ratatui::style::Style;

use crate::tui::ink::Ink;
use crate::tui::theme;

pub const LANES: usize = 3;

/// From one row down to a later one.
pub struct Arrow {
    pub from: usize,
    pub to: usize,
    pub weight: Weight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Weight {
    Other,
    /// A link of the selected frame's chain.
    Chain,
    /// The next instruction follows it.
    Followed,
}

impl Weight {
    pub fn style(self) -> Style {
        match self {
            Self::Other => theme::LINK.patch(theme::FAINT),
            Self::Chain => theme::LINK,
            Self::Followed => theme::CURRENT,
        }
    }
}

struct Bundle {
    arrows: Vec<Arrow>,
    rows: std::ops::RangeInclusive<usize>,
    lane: usize,
}

pub struct Gutter {
    bundles: Vec<Bundle>,
    lane_width: usize,
}

/// How a row takes part in an arrow.
pub enum End {
    Tail(Weight),
    Head(Weight),
}

impl Gutter {
    /// If the lanes do not suffice, the least weighty arrows are left out.
    pub fn new(arrows: Vec<Arrow>, lane_width: usize) -> Self {
        let mut by_target: BTreeMap<usize, Vec<Arrow>> = BTreeMap::new();
        for arrow in arrows {
            by_target.entry(arrow.to).or_default().push(arrow);
        }
        let bundle = |(to, arrows): (usize, Vec<Arrow>)| Bundle {
            rows: arrows.iter().map(|arrow| arrow.from).min().unwrap_or(to)..=to,
            arrows,
            lane: 0,
        };
        let mut waiting: Vec<Bundle> = by_target.into_iter().map(bundle).collect();
        // Short arrows take the inner lanes, so that fewer lines cross.
        waiting.sort_by_key(|bundle| {
            (bundle.arrows.iter().all(|arrow| arrow.weight == Weight::Other), bundle.rows.end() - bundle.rows.start())
        });
        let mut bundles: Vec<Bundle> = Vec::new();
        for bundle in waiting {
            let overlaps =
                |other: &Bundle| other.rows.start() <= bundle.rows.end() && bundle.rows.start() <= other.rows.end();
            if let Some(lane) =
                (0..LANES).find(|&lane| !bundles.iter().any(|other| other.lane == lane && overlaps(other)))
            {
                bundles.push(Bundle { lane, ..bundle });
            }
        }
        Self { bundles, lane_width }
    }

    pub fn end(&self, row: usize) -> Option<End> {
        let heaviest = |is_end: &dyn Fn(&Arrow) -> bool| {
            self.bundles
                .iter()
                .flat_map(|bundle| &bundle.arrows)
                .filter(|arrow| is_end(arrow))
                .map(|arrow| arrow.weight)
                .max()
        };
        heaviest(&|arrow| arrow.to == row)
            .map(End::Head)
            .or_else(|| heaviest(&|arrow| arrow.from == row).map(End::Tail))
    }

    pub fn row(&self, row: usize) -> Ink {
        let turning = |bundle: &Bundle| {
            bundle.arrows.iter().filter(|arrow| arrow.from == row || arrow.to == row).map(|arrow| arrow.weight).max()
        };
        (0..LANES).fold(Ink::default(), |ink, lane| {
            let here = self.bundles.iter().find(|bundle| bundle.lane == lane && bundle.rows.contains(&row));
            let passing =
                |from_lane| self.bundles.iter().filter(|bundle| bundle.lane >= from_lane).filter_map(turning).max();
            let weight = here.and_then(|bundle| {
                bundle.arrows.iter().filter(|arrow| arrow.from <= row).map(|arrow| arrow.weight).max()
            });
            let glyph = match (here, here.and_then(turning).is_some(), passing(lane + 1).is_some()) {
                (None, _, goes_on) => {
                    if goes_on {
                        "─"
                    } else {
                        " "
                    }
                }
                (Some(_), false, goes_on) => {
                    if goes_on {
                        "┼"
                    } else {
                        "│"
                    }
                }
                (Some(bundle), true, goes_on) if *bundle.rows.start() == row => {
                    if goes_on {
                        "┬"
                    } else {
                        "╮"
                    }
                }
                (Some(bundle), true, goes_on) if *bundle.rows.end() == row => {
                    if goes_on {
                        "┴"
                    } else {
                        "╯"
                    }
                }
                (Some(_), true, goes_on) => {
                    if goes_on {
                        "┼"
                    } else {
                        "┤"
                    }
                }
            };
            let style = |weight: Option<Weight>| weight.map_or(theme::PLAIN, Weight::style);
            let lead = if passing(lane).is_some() { "─" } else { " " };
            ink.add(lead.repeat(self.lane_width - 1), style(passing(lane)))
                .add(glyph, style(weight.or(passing(lane + 1))))
        })
    }
}
