//! Resolves names, lays out the store and checks types, turning the syntax tree into the typed one.
//!
//! | what | file |
//! | --- | --- |
//! | scopes and addresses | `environment`, `storage` |
//! | types as they are written | `specifiers` |
//! | variables, functions and their initial values | `declarations`, `functions`, `initialisers` |
//! | statements | `statements` |
//! | expressions | `expressions`, `places`, `operators`, `conversions`, `constants` |
//! | calls | `calls`, `library` |

mod calls;
mod constants;
mod conversions;
mod declarations;
mod environment;
mod expressions;
mod functions;
mod initialisers;
mod library;
mod operators;
mod places;
mod specifiers;
mod statements;
mod storage;
mod term;

use std::collections::HashSet;
use std::sync::Arc;

use super::errors::{Checked, refuse};
use super::tree::External;
use super::typed::{Function, Initialisation, Program};
use crate::cma::symbols::Symbols;
use crate::cma::types::{TypeId, Types};
use crate::source::{Sources, Span, text};
use environment::Environment;
use functions::Functions;
use statements::Body;
use storage::{Frame, Globals};
pub use term::term;

struct Checker<'a> {
    types: Types,
    environment: Environment,
    globals: Globals,
    initialisations: Vec<Initialisation>,
    functions: Functions,
    definitions: Vec<Function>,
    /// The functions that have a body somewhere in the file.
    defined_names: HashSet<Arc<str>>,
    frame: Frame,
    body: Body,
    sources: &'a Sources,
}

pub fn program(file: &[External], sources: &Sources) -> Checked<Program> {
    let mut checker = Checker::new(file, sources);
    for external in file {
        checker.external(external)?;
    }
    checker.functions.check_defined(&[])?;
    let Some(main) = checker.definitions.iter().position(|function| &*function.name.text == "main") else {
        return refuse(Span::default(), "the program has no function `main`");
    };
    Ok(Program {
        k: checker.globals.cells(),
        initialisations: std::mem::take(&mut checker.initialisations),
        functions: std::mem::take(&mut checker.definitions),
        main,
        symbols: checker.into_symbols(),
    })
}

impl<'a> Checker<'a> {
    fn new(file: &[External], sources: &'a Sources) -> Self {
        let defined_name = |external: &External| match external {
            External::Function(function) => Some(function.declarator.name.as_ref()?.text.clone()),
            External::Declaration(_) => None,
        };
        Self {
            types: Types::default(),
            environment: Environment::default(),
            globals: Globals::default(),
            initialisations: Vec::new(),
            functions: Functions::default(),
            definitions: Vec::new(),
            defined_names: file.iter().filter_map(defined_name).collect(),
            frame: Frame::default(),
            body: Body::default(),
            sources,
        }
    }

    fn external(&mut self, external: &External) -> Checked {
        match external {
            External::Declaration(declaration) => self.declaration(declaration).map(drop),
            External::Function(function) => self.function(function),
        }
    }

    fn into_symbols(self) -> Symbols {
        Symbols {
            types: self.types,
            file_scope: self.environment.scope(),
            scopes: self.environment.into_scopes(),
            globals: self.globals.into_variables(),
            ..Symbols::default()
        }
    }

    /// A type's name, for a message.
    fn shown(&self, of: TypeId) -> String {
        format!("`{}`", text::clip(&self.types.name(of), 80))
    }

    /// A piece of the source, for a message.
    fn quoted(&self, span: Span) -> String {
        text::quoted(&self.sources.excerpt(span, 40))
    }
}
