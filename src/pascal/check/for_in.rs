//! `for x in …`, which becomes a `for` loop with a hidden counter.

use super::Checker;
use super::assignments::Held;
use super::conversions::{content, into_place};
use super::environment::Meaning;
use super::expressions::integer;
use super::library::computed;
use super::sets::ordinal;
use super::standard_functions::dynamic_extreme;
use crate::pascal::errors::Checked;
use crate::pascal::tree::{self, Direction};
use crate::pascal::typed::{
    Binding, DynamicIndex, Expr, Extreme, For, Index, Place, PlaceKind, Statement, StatementKind,
};
use crate::pmachine::library::Primitive;
use crate::pmachine::types::{Bounds, CHAR, INTEGER, Type, TypeId};
use crate::source::Span;

/// How a loop goes through its collection.
struct Walk {
    counter: Binding,
    from: Expr,
    to: Expr,
    /// What the loop's variable gets in a round.
    element: Expr,
    /// Whether a round has an element at all.
    filter: Option<Expr>,
}

impl Checker<'_> {
    pub(super) fn for_in(&mut self, written: &tree::ForIn, span: Span) -> Checked<StatementKind> {
        self.names.note_free_pascal();
        let at = written.collection.span;
        if let Some(name) = written.collection.as_name()
            && let Some(&Meaning::Type(of)) = self.names.meaning(&name.text)
        {
            let bounds = self.types.bounds(of).ok_or_else(|| self.mismatch(at, "an ordinal type", of))?;
            let walk = self.walk_values(self.types.host(of), bounds, at)?;
            return self.walking(written, walk, span);
        }
        let collection = self.expression(&written.collection)?;
        let collection = self.unchanging(collection)?;
        self.holding(collection, |this, collection| {
            let walk = this.walk(collection)?;
            this.walking(written, walk, span)
        })
    }

    /// A string or a set is copied, so that the body may change it.
    fn unchanging(&mut self, collection: Expr) -> Checked<Place> {
        let Expr { of, span, .. } = collection;
        match self.types[of] {
            Type::String { .. } => self.as_string(collection, of),
            Type::Char => {
                let of = self.types.string(1);
                self.as_string(collection, of)
            }
            Type::Set { .. } => {
                let nothing = content(Place { kind: PlaceKind::Set(Vec::new()), of, span });
                Ok(computed(Primitive::Union, span, vec![collection, nothing], of))
            }
            Type::Array { .. } => into_place(collection),
            Type::Dynamic { ref indices, .. } if indices.len() == 1 => into_place(collection),
            _ => Err(self.mismatch(span, "an array, a string, a set or an ordinal type", of)),
        }
    }

    fn walk(&mut self, collection: Held) -> Checked<Walk> {
        let Place { of, span, .. } = collection.place();
        let element = |of, dynamic, indices| {
            content(Place {
                kind: PlaceKind::Element { array: Box::new(collection.place()), dynamic, indices },
                of,
                span,
            })
        };
        match self.types[of].clone() {
            Type::Array { index, bounds, element: of, .. } => {
                let walk = self.walk_values(index, bounds, span)?;
                let index = Index { value: walk.element, low: bounds.low, element: of };
                Ok(Walk { element: element(of, Vec::new(), vec![index]), ..walk })
            }
            Type::Dynamic { indices, element: of } => {
                let walk = self.walk_values(indices[0], Bounds::EMPTY, span)?;
                let index = DynamicIndex { value: walk.element, of: indices[0] };
                Ok(Walk {
                    from: dynamic_extreme(Extreme::Low, collection.place(), indices[0], span),
                    to: dynamic_extreme(Extreme::High, collection.place(), indices[0], span),
                    element: element(of, vec![index], Vec::new()),
                    ..walk
                })
            }
            Type::Set { of, bounds } => {
                let walk = self.walk_values(if bounds.count() == 0 { INTEGER } else { of }, bounds, span)?;
                let candidate = content(Place::variable(walk.counter, span));
                Ok(Walk { filter: Some(self.membership(candidate, content(collection.place()), span)?), ..walk })
            }
            _ => {
                let walk = self.walk_values(INTEGER, Bounds::EMPTY, span)?;
                let index = Index { value: walk.element, low: 0, element: CHAR };
                Ok(Walk {
                    from: integer(1, span),
                    to: self.string_length(collection.place(), span),
                    element: element(CHAR, Vec::new(), vec![index]),
                    ..walk
                })
            }
        }
    }

    fn walk_values(&mut self, of: TypeId, bounds: Bounds, span: Span) -> Checked<Walk> {
        let purpose = format!("position in {}", self.sources.excerpt(span, 32));
        let counter = self.hidden_variable(&purpose, of, span)?;
        Ok(Walk {
            counter,
            from: ordinal(&self.types, bounds.low, of, span),
            to: ordinal(&self.types, bounds.high, of, span),
            element: content(Place::variable(counter, span)),
            filter: None,
        })
    }

    fn walking(&mut self, written: &tree::ForIn, walk: Walk, span: Span) -> Checked<StatementKind> {
        let heading = Span { end: written.collection.span.end, ..span };
        let variable = self.assignable(&written.variable, "a `for` loop")?;
        let protected = if let PlaceKind::Variable(binding) = variable.kind { Some(binding) } else { None };
        let fetch = Statement { kind: self.assign(variable, walk.element)?, span: heading };
        let body = self.counted_body(&written.body, protected, span)?;
        let mut round = Statement { kind: StatementKind::Sequence(vec![fetch, body]), span };
        if let Some(condition) = walk.filter {
            round = Statement {
                kind: StatementKind::If { condition, then: Box::new(round), otherwise: None },
                span: heading,
            };
        }
        Ok(StatementKind::For(Box::new(For {
            heading,
            counter: walk.counter,
            counter_span: written.collection.span,
            from: walk.from,
            to: walk.to,
            direction: Direction::Up,
            first_check: None,
            step_check: None,
            body: round,
        })))
    }
}
