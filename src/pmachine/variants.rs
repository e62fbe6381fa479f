//! Which variants of a record are in use, for the views and for faults.

use super::PMachine;
use super::cell::Cell;
use super::types::{Field, Variant};
use crate::machine::{Fault, Location};

/// What a marker is called in the views.
pub const MARKER_NAME: &str = "(variant)";

/// How a field stands to the variants around it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Presence {
    Inactive,
    /// The tag selects it, but the cells still hold another variant.
    Unwritten,
    Active,
}

impl PMachine {
    /// For a field of the record at `record`.
    pub(super) fn presence(&self, record: i64, field: &Field) -> Presence {
        field.variants.iter().map(|variant| self.variant_presence(record, variant)).min().unwrap_or(Presence::Active)
    }

    fn variant_presence(&self, record: i64, variant: &Variant) -> Presence {
        let cell = |offset| self.cell_at(record + offset).unwrap_or(Cell::UNDEFINED);
        let tag = variant.tag.map_or(Cell::UNDEFINED, cell);
        let marker = cell(variant.marker);
        let is_selected = tag.scalar().is_some() && variant.labels.iter().any(|label| label.contains(tag.bits));
        let is_written = marker == Cell::int(variant.number.into());
        match () {
            () if tag.is_set() && !is_selected => Presence::Inactive,
            () if is_written || (is_selected && !marker.is_set()) => Presence::Active,
            () if tag.is_set() => Presence::Unwritten,
            () => Presence::Inactive,
        }
    }

    /// The fault of `chv`.
    pub(super) fn inactive_variant(&self, selector: i64) -> Fault {
        let label = self.label(selector);
        let value = self.value_text(self.cell_at(selector).unwrap_or(Cell::UNDEFINED), label.of);
        let reason = if label.name.ends_with(MARKER_NAME) {
            format!("variant {value} was written last")
        } else {
            format!("{} is {value}", self.cell_title(selector))
        };
        Fault::new(format!("inactive variant: chv wanted to read a field{}, but {reason}", self.noted(",")))
            .blaming(Location::cell(selector))
    }
}
