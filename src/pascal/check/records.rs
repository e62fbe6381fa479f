//! Record types and their fields. Variants share their cells, behind a marker that says which one was last written.

use std::collections::HashSet;
use std::sync::Arc;

use super::Checker;
use super::conversions::into_place;
use crate::pascal::errors::{Checked, check_cells};
use crate::pascal::tree::{self, FieldList, Name, VariantPart};
use crate::pascal::typed::{Access, Place, PlaceKind};
use crate::pmachine::types::{Bounds, Field, Type, TypeId, Variant};
use crate::source::{Diagnostic, Span, text};

/// Each field keeps a list of the variants around it.
const MAX_VARIANT_NESTING: usize = 100;

/// The fields of a record so far.
#[derive(Default)]
struct Layout {
    fields: Vec<Field>,
    seen: HashSet<String>,
    nesting: usize,
}

impl Checker<'_> {
    pub(super) fn record(&mut self, list: &FieldList, span: Span) -> Checked<TypeId> {
        let mut layout = Layout::default();
        self.field_list(list, 0, &mut layout)?;
        self.sized(Type::Record(layout.fields.into()), span)
    }

    /// Lays out fields from `offset` on, and returns the offset behind them.
    fn field_list(&mut self, list: &FieldList, mut offset: i64, layout: &mut Layout) -> Checked<i64> {
        for section in &list.fixed {
            let of = self.elab_type(&section.of)?;
            for name in &section.names {
                layout.add(name, offset, of)?;
                offset += self.types.size(of);
            }
        }
        match &list.variant_part {
            Some(part) => self.variant_part(part, offset, layout),
            None => Ok(offset),
        }
    }

    fn variant_part(&mut self, part: &VariantPart, offset: i64, layout: &mut Layout) -> Checked<i64> {
        let of = self.elab_type(&part.of)?;
        if self.types.bounds(of).is_none() {
            return Err(self.mismatch(part.of.span, "an ordinal type", of));
        }
        layout.nesting += 1;
        if layout.nesting > MAX_VARIANT_NESTING {
            return Err(Diagnostic::new(part.of.span, "variants are nested too deeply: the limit is 100 levels"));
        }
        let mut marker = offset;
        if let Some(name) = &part.tag {
            layout.add(name, offset, of)?;
            marker += 1;
        }
        let labels = self.variant_labels(part, self.types.host(of))?;
        let mut end = marker;
        let mut members = Vec::new();
        for variant in &part.variants {
            let first = layout.fields.len();
            end = end.max(self.field_list(&variant.fields, marker + 1, layout)?);
            members.push(first..layout.fields.len());
        }
        check_cells(end, part.of.span)?;
        let tag = part.tag.as_ref().map(|_| offset);
        for (number, (members, labels)) in (1..).zip(members.into_iter().zip(labels)) {
            let variant = Arc::new(Variant { tag, labels, marker, number, room: end - marker - 1 });
            for field in &mut layout.fields[members] {
                field.variants.insert(0, variant.clone());
            }
        }
        layout.nesting -= 1;
        Ok(end)
    }

    /// For each variant, its labels in order.
    fn variant_labels(&mut self, part: &VariantPart, of: TypeId) -> Checked<Vec<Vec<Bounds>>> {
        let mut labels = vec![Vec::new(); part.variants.len()];
        for choice in self.choices(part.variants.iter().map(|variant| &variant.labels[..]), of)? {
            if i32::try_from(choice.values.low).is_err() {
                return Err(Diagnostic::new(choice.span, "a variant's label must fit 32 bits"));
            }
            labels[choice.arm].push(choice.values);
        }
        Ok(labels)
    }

    /// `record.name`.
    pub(super) fn field(&mut self, record: &tree::Expr, name: &Name, span: Span) -> Checked<Place> {
        let record = self.expression(record)?;
        let field = self.field_of(record.of, name)?;
        Ok(select(into_place(record)?, field, name, span))
    }

    pub(super) fn field_of(&self, record: TypeId, name: &Name) -> Checked<&Field> {
        if let Some(field) = self.types.field(record, &name.text) {
            return Ok(field);
        }
        let hint = match self.types[record] {
            Type::Pointer(_) => Some(format!("it is a pointer; follow it first, with `^.{}`", name.text)),
            _ => text::suggestion(&name.text, self.types.fields(record).iter().map(|field| &field.name)),
        };
        let message = format!("{} has no field {}", self.types.name(record), text::quoted(&name.text));
        Err(Diagnostic::new(name.span, message).note(hint))
    }
}

/// A field of `record`, by way of the variants that it lies in.
pub fn select(mut record: Place, field: &Field, name: &Name, span: Span) -> Place {
    for variant in &field.variants {
        let of = record.of;
        let variant = variant.clone();
        let kind = PlaceKind::Variant { record: Box::new(record), variant, field: span, access: Access::Read };
        record = Place { kind, of, span };
    }
    let kind = PlaceKind::Field { record: Box::new(record), name: name.clone(), offset: field.offset };
    Place { kind, of: field.of, span }
}

impl Layout {
    fn add(&mut self, name: &Name, offset: i64, of: TypeId) -> Checked {
        if !self.seen.insert(name.text.to_lowercase()) {
            let message = format!("the field {} is declared twice", text::quoted(&name.text));
            return Err(Diagnostic::new(name.span, message));
        }
        self.fields.push(Field { name: name.text.clone(), offset, of, variants: Vec::new() });
        Ok(())
    }
}
