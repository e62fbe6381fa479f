//! Gives variables their addresses: the globals from 1 up, parameters below a frame's links, and locals above them.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::Checker;
use crate::c::errors::{Checked, check_cells};
use crate::c::tree::Name;
use crate::c::typed::{Initialisation, Part, PartValue, Place, PlaceKind};
use crate::cma::instruction::LINK_CELLS;
use crate::cma::literal;
use crate::cma::symbols::{Address, FramePlan, Variable};
use crate::cma::types::{CHAR, Type, TypeId};
use crate::source::{Span, text};

#[derive(Default)]
pub struct Globals {
    variables: Vec<Variable>,
    cells: i64,
    strings: HashMap<Arc<[u8]>, Address>,
    initialised: HashSet<i64>,
}

#[derive(Default)]
pub struct Frame {
    variables: Vec<Variable>,
    parameter_cells: i64,
    /// The local cells in use, and the most that ever were.
    taken: i64,
    most: i64,
}

/// The local cells in use at some point.
#[must_use]
pub struct Taken(i64);

impl Globals {
    pub fn cells(&self) -> i64 {
        self.cells
    }

    pub fn into_variables(self) -> Vec<Variable> {
        self.variables
    }

    /// Returns whether this is the variable's first initialiser.
    pub fn initialise(&mut self, address: Address) -> bool {
        self.initialised.insert(address.number())
    }
}

impl Frame {
    pub fn taken(&self) -> Taken {
        Taken(self.taken)
    }

    /// Sibling blocks share their cells.
    pub fn release(&mut self, before: Taken) {
        self.taken = before.0;
    }

    pub fn parameter_cells(&self) -> i64 {
        self.parameter_cells
    }

    pub fn into_plan(self, result: TypeId) -> FramePlan {
        FramePlan { variables: self.variables, result, locals: self.most }
    }
}

fn variable(name: &Name, address: Address, of: TypeId) -> Variable {
    Variable { name: name.text.clone(), address, of, declared: name.span }
}

impl Checker<'_> {
    pub(super) fn global(&mut self, name: &Name, of: TypeId) -> Checked<Address> {
        let address = Address::Global(self.globals.cells + 1);
        self.globals.cells += self.types.size(of);
        check_cells(self.globals.cells, name.span)?;
        self.globals.variables.push(variable(name, address, of));
        Ok(address)
    }

    /// A variable that an open term's ρ has placed. Later ones go behind it.
    pub(super) fn assumed(&mut self, name: &Name, address: Address, of: TypeId) {
        let last = address.number() + self.types.size(of) - 1;
        let (variables, taken) = match address {
            Address::Global(_) => (&mut self.globals.variables, &mut self.globals.cells),
            Address::Local(_) => (&mut self.frame.variables, &mut self.frame.taken),
        };
        variables.push(variable(name, address, of));
        *taken = last.max(*taken);
    }

    pub(super) fn parameter(&mut self, name: &Name, of: TypeId) -> Checked<Address> {
        self.frame.parameter_cells += self.types.size(of);
        check_cells(self.frame.parameter_cells, name.span)?;
        let address = Address::Local(1 - i64::from(LINK_CELLS) - self.frame.parameter_cells);
        self.frame.variables.push(variable(name, address, of));
        Ok(address)
    }

    pub(super) fn local(&mut self, name: &Name, of: TypeId) -> Checked<Address> {
        let address = Address::Local(self.frame.taken + 1);
        self.frame.taken += self.types.size(of);
        self.frame.most = self.frame.most.max(self.frame.taken);
        check_cells(self.frame.taken, name.span)?;
        self.frame.variables.push(variable(name, address, of));
        Ok(address)
    }

    /// Local cells that keep what stands at `span` until its statement ends. `prefix` goes before that in their name.
    pub(super) fn temporary(&mut self, prefix: &str, span: Span, of: TypeId) -> Checked<i64> {
        let name = Name { text: format!("{prefix}{}", self.sources.excerpt(span, 24)).into(), span };
        self.local(&name, of).map(Address::number)
    }

    /// A string lies among the globals, once however often it is written.
    pub(super) fn string(&mut self, bytes: &Arc<[u8]>, span: Span) -> Checked<Place> {
        let of = self.types.intern(Type::Array { element: CHAR, length: bytes.len() as i64 + 1 });
        let place = |address| Place { kind: PlaceKind::Variable(address), of, span };
        if let Some(&address) = self.globals.strings.get(bytes) {
            return Ok(place(address));
        }
        let name = Name { text: text::clip(&literal::string(bytes), 16).into(), span };
        let address = self.global(&name, of)?;
        self.globals.strings.insert(Arc::clone(bytes), address);
        let parts = vec![Part { offset: 0, value: PartValue::Characters(bytes.to_vec()) }];
        self.initialisations.push(Initialisation { name: name.text, address, of, cleared: None, parts, span });
        Ok(place(address))
    }
}
