//! Declarations of variables and of type names.

use super::Checker;
use super::environment::{Binding, Space};
use super::initialisers::Filled;
use super::specifiers::declared_name;
use crate::c::errors::{Checked, refuse, unsupported};
use crate::c::tree::{Declaration, Declared, Layer, Name, Storage};
use crate::c::typed::{Initialisation, PartValue, Statement, StatementKind};
use crate::cma::symbols::Address;
use crate::cma::types::TypeId;
use crate::source::text;

impl Checker<'_> {
    /// Returns the statements that give local variables their initial values.
    pub(super) fn declaration(&mut self, declaration: &Declaration) -> Checked<Vec<Statement>> {
        let storage = declaration.specifiers.storage;
        let base = self.base(&declaration.specifiers)?;
        let mut statements = Vec::new();
        for declared in &declaration.declared {
            if let Some(initialisation) = self.declared(storage, base, declared)? {
                let kind = StatementKind::Initialisation(initialisation);
                statements.push(Statement { kind, span: declared.span, scope: self.environment.scope() });
            }
        }
        Ok(statements)
    }

    fn declared(&mut self, storage: Storage, base: TypeId, declared: &Declared) -> Checked<Option<Initialisation>> {
        let name = declared_name(&declared.declarator)?;
        let layers = &declared.declarator.layers[..];
        if matches!(layers.last(), Some(Layer::Function(_))) && self.is_library_function(name) {
            return Ok(None);
        }
        if let ([inner @ .., Layer::Array(None)], Some(initialiser)) = (layers, &declared.initialiser) {
            let element = self.layered(base, inner, declared.span)?;
            let filled = self.open_array(element, initialiser)?;
            let address = self.variable(storage, name, filled.of)?;
            return self.initialise(name, address, filled, declared);
        }
        let of = self.layered(base, layers, declared.span)?;
        let is_variable = storage != Storage::Typedef && self.types.signature(of).is_none();
        match &declared.initialiser {
            Some(initialiser) if !is_variable => refuse(initialiser.span(), "only a variable has an initial value"),
            Some(initialiser) => {
                let address = self.variable(storage, name, of)?;
                let filled = self.initial_value(of, initialiser)?;
                self.initialise(name, address, filled, declared)
            }
            None if is_variable => self.variable(storage, name, of).map(|_| None),
            None if storage == Storage::Typedef => self.type_definition(name, of).map(|()| None),
            None => self.declare_function(name, of).map(|_| None),
        }
    }

    fn type_definition(&mut self, name: &Name, of: TypeId) -> Checked {
        if matches!(self.environment.find_here(Space::Ordinary, name), Some(Binding::Type(known)) if known == of) {
            return Ok(());
        }
        self.types.christen(of, name.text.clone());
        self.environment.declare(Space::Ordinary, name, Binding::Type(of))
    }

    fn variable(&mut self, storage: Storage, name: &Name, of: TypeId) -> Checked<Address> {
        self.size_of(of, name.span)?;
        let is_file_level = self.environment.is_file_level();
        let address = match (self.environment.find_here(Space::Ordinary, name), storage) {
            // A global may be declared again.
            (Some(Binding::Variable { address, of: known }), _) if is_file_level && known == of => return Ok(address),
            (_, Storage::Typedef) => return refuse(name.span, "only a variable has an initial value"),
            _ if is_file_level => self.global(name, of)?,
            (_, Storage::Extern) => return refuse(name.span, unsupported("`extern` variables inside functions")),
            (_, Storage::Static) => self.global(name, of)?,
            (_, Storage::Automatic) => self.local(name, of)?,
        };
        self.environment.declare(Space::Ordinary, name, Binding::Variable { address, of })?;
        Ok(address)
    }

    /// A global's initialisation is kept for the program's start.
    fn initialise(
        &mut self,
        name: &Name,
        address: Address,
        filled: Filled,
        declared: &Declared,
    ) -> Checked<Option<Initialisation>> {
        let cleared = filled.has_gaps.then(|| self.types.size(filled.of));
        let initialisation = Initialisation {
            name: name.text.clone(),
            address,
            of: filled.of,
            cleared,
            parts: filled.parts,
            span: declared.span,
        };
        if matches!(address, Address::Local(_)) {
            return Ok(Some(initialisation));
        }
        if !self.globals.initialise(address) {
            return refuse(name.span, format!("{} is given an initial value twice", text::quoted(&name.text)));
        }
        for part in &initialisation.parts {
            if let PartValue::Single(value) = &part.value
                && !value.is_static()
            {
                return refuse(value.span, "the initial value of a global or static variable must be a constant");
            }
        }
        self.initialisations.push(Initialisation { cleared: None, ..initialisation });
        Ok(None)
    }
}
