//! Heap objects as views, and in the words that faults and explanations use.

use super::cell::{Cell, Tag};
use super::heap::{Object, Ref, Vector};
use super::instruction::Op;
use super::{Address, Mama};
use crate::machine::program::RoutineKind;
use crate::machine::view::{self, Content, Field, Inspect, Shape};
use crate::source::text::{clip, count};

const FIELDS_SHOWN: usize = 24;
const TEXT_WIDTH: usize = 120;
const TOP_LEVEL_SEARCHED: usize = 500;

impl Mama {
    pub(super) fn object_view(&self, reference: Ref) -> Option<view::Object> {
        let object = *self.heap.get(reference)?;
        let field = |name: &str, to: Ref| {
            let content = self.id_of(Cell::reference(to)).map_or(Content::Text("-1".to_owned()), Content::Reference);
            Field { name: name.to_owned(), content, address: None, is_link: false }
        };
        let code = |cp: u32| {
            let text = self.code_text(cp).unwrap_or_else(|| self.program().address_name(cp as usize));
            Field { name: "cp".to_owned(), content: Content::Text(text), address: None, is_link: false }
        };
        let mut view = self.outline(reference, object);
        match object {
            Object::Closure { cp, gp, .. } => view.fields = vec![code(cp), field("gp", gp)],
            Object::Function { cp, ap, gp } => view.fields = vec![code(cp), field("ap", ap), field("gp", gp)],
            Object::Cons { head, tail } => {
                view.fields = vec![field("head", head), Field { is_link: true, ..field("tail", tail) }]
            }
            Object::Vector(vector) => {
                let items = self.heap.items(vector).iter().take(FIELDS_SHOWN).enumerate();
                view.fields = items.map(|(index, &item)| field(&self.item_name(vector, index), item)).collect();
                view.omitted = vector.len as usize - view.fields.len();
            }
            Object::Basic(_) | Object::Dummy { .. } | Object::Nil => {}
        }
        Some(view)
    }

    /// The view without its fields.
    fn outline(&self, reference: Ref, object: Object) -> view::Object {
        let name = |cp: u32| clip(&self.program().routine_name(cp as usize), 40);
        let (tag, shape, summary) = match object {
            Object::Basic(value) => ("B", Shape::Value, value.to_string()),
            Object::Closure { cp, .. } => {
                ("C", Shape::Suspended, self.code_text(cp).map_or_else(|| name(cp), |text| clip(&text, 40)))
            }
            Object::Dummy { site, index } => (
                "C",
                Shape::Invalid,
                self.dummy_name(site, index).map_or("dummy".to_owned(), |name| format!("dummy for {name}")),
            ),
            Object::Function { cp, .. } => ("F", Shape::Function, name(cp)),
            Object::Vector(vector) if vector.len == 0 => ("V", Shape::Vector, "empty".to_owned()),
            Object::Vector(_) => ("V", Shape::Vector, String::new()),
            Object::Nil => ("Nil", Shape::Value, String::new()),
            Object::Cons { .. } => ("Cons", Shape::ListCell, String::new()),
        };
        let state = match object {
            Object::Closure { running, .. } => Some(if running { "running" } else { "waiting" }),
            _ => None,
        };
        let id = self.heap.id(reference);
        let tag = tag.to_owned();
        view::Object {
            id,
            tag,
            shape,
            summary,
            state,
            fields: Vec::new(),
            omitted: 0,
            is_definition: self.is_definition(object),
        }
    }

    fn is_definition(&self, object: Object) -> bool {
        let program = self.program();
        let is_top_level =
            |name: &str| self.code.top_level().take(TOP_LEVEL_SEARCHED).any(|variable| &*variable.name == name);
        match object {
            Object::Function { cp, ap, .. } => {
                let has_arguments = self.heap.vector_at(ap).is_some_and(|arguments| arguments.len > 0);
                !has_arguments && program.routine_at(cp as usize).is_some_and(|routine| is_top_level(&routine.name))
            }
            // The code of a function follows that of the closure for it, and comes from the same text.
            Object::Closure { cp, .. } => {
                let own = program.lines.get(cp as usize).map_or(usize::MAX, |line| line.routine as usize);
                let Some([closure, function]) = program.routines.get(own..).and_then(<[_]>::first_chunk) else {
                    return false;
                };
                function.kind == RoutineKind::Function && function.span == closure.span && is_top_level(&closure.name)
            }
            _ => false,
        }
    }

    /// `@3 B 17`.
    pub(super) fn brief(&self, reference: Ref) -> String {
        self.heap.get(reference).map_or("-1".to_owned(), |&object| self.outline(reference, object).brief())
    }

    /// The source of the function or closure whose code starts at `cp`.
    pub(super) fn code_text(&self, cp: u32) -> Option<String> {
        let routine = self.program().routine_at(cp as usize)?;
        Some(self.program().sources.excerpt(routine.span, TEXT_WIDTH))
    }

    fn dummy_name(&self, site: u32, index: u32) -> Option<&str> {
        let first = self.program().lines.get(site as usize)?.sd? + index as i32;
        let addresses = [Address::Local(first + 1), Address::Absolute(first as u32)];
        let is_main = self.program().lines[site as usize].routine == 0;
        let mut variables = self.variables_at(site as usize + 1);
        variables
            .find(|variable| addresses[..1 + usize::from(is_main)].contains(&variable.address))
            .map(|variable| &*variable.name)
    }

    /// A parameter's name in an argument vector, a variable's in a global vector, and otherwise the index.
    pub(super) fn item_name(&self, vector: Vector, index: usize) -> String {
        let site = vector.site as usize;
        let len = vector.len as usize;
        let op = |address: usize| self.code.instructions.get(address).map(|instruction| instruction.op);
        let line = |address: usize| self.program().lines.get(address);
        let name = if op(site) == Some(Op::Targ) {
            // The first argument is the last item.
            let parameter = Address::Local(index as i32 + 1 - len as i32);
            self.variables_at(site).find(|variable| variable.address == parameter).map(|variable| &variable.name)
        } else if matches!(op(site + 1), Some(Op::Mkclos | Op::Mkfunval))
            || line(site).is_some_and(|line| line.optimisation == Some("share"))
        {
            // One `getvar` for each item stands before the `mkvec`.
            let getvar = (site + index)
                .checked_sub(len)
                .filter(|&getvar| matches!(op(getvar), Some(Op::Pushloc | Op::Pushglob)));
            getvar.and_then(|getvar| line(getvar)?.note.as_ref())
        } else {
            None
        };
        name.map_or_else(|| format!("#{index}"), |name| name.to_string())
    }

    /// A noun phrase for the cell's content.
    pub(super) fn describe(&self, cell: Cell) -> String {
        match (cell.tag, cell.points_to()) {
            (Tag::Plain, _) => format!("the plain value {}", cell.value),
            (Tag::Reference, Some(reference)) => self.describe_object(reference),
            (Tag::Reference, None) => "the missing global vector of the main program".to_owned(),
            (link, _) => format!("a {} ({})", super::view::link_name(link), self.cell_text(cell)),
        }
    }

    pub(super) fn describe_object(&self, reference: Ref) -> String {
        let Some(&object) = self.heap.get(reference) else { return "nothing".to_owned() };
        let view::Object { id, summary, .. } = self.outline(reference, object);
        let is_named = |cp: u32| {
            self.program().routine_at(cp as usize).is_some_and(|routine| routine.kind == RoutineKind::NamedClosure)
        };
        match object {
            Object::Basic(value) => format!("the B-object {id} ({value})"),
            Object::Closure { cp, .. } if is_named(cp) => {
                format!("the closure {id} ({} = {summary})", self.program().routine_name(cp as usize))
            }
            Object::Closure { .. } => format!("the closure {id} ({summary})"),
            Object::Dummy { .. } => format!("the {summary} ({id})"),
            Object::Function { .. } => format!("the function {id} ({summary})"),
            Object::Vector(vector) => format!("the vector {id} of {}", count(vector.len, "item")),
            Object::Nil => format!("the empty list {id}"),
            Object::Cons { .. } => format!("the list cell {id}"),
        }
    }
}
