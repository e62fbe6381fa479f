//! Blocks and procedure declarations. All of a block's names are declared before any body in it is checked.

use super::Checker;
use super::compatibility::same;
use super::constants;
use super::environment::Meaning;
use super::frame::Frame;
use super::headings::{Definition, Formal, KnownProcedure, Specs};
use super::variables::Elaborated;
use crate::pascal::errors::Checked;
use crate::pascal::tree::{self, Declaration, Heading, Name};
use crate::pascal::typed::{Block, Declared, LabelId, Procedure, ProcedureId};
use crate::pmachine::symbols;
use crate::source::{Diagnostic, text};

/// What a block's declarations leave to be checked.
#[derive(Default)]
struct Pending<'a> {
    labels: Vec<LabelId>,
    variables: Vec<Elaborated<'a>>,
    procedures: Vec<ProcedureId>,
}

impl<'a> Checker<'a> {
    /// Checks the block of the current frame.
    pub(super) fn block(&mut self, block: &'a tree::Block) -> Checked<Block> {
        let pending = self.elab_decls(&block.declarations)?;
        let mut variables = Vec::new();
        for elaborated in pending.variables {
            variables.extend(self.variables(elaborated)?);
        }
        let mut procedures = Vec::new();
        for id in pending.procedures {
            procedures.push(self.procedure(id)?);
        }
        let body = self.statements(&block.body)?;
        let labels = pending.labels;
        self.labels.close(&labels)?;
        let symbols = self.frame.take_symbols();
        Ok(Block {
            st: self.frame.st(),
            n_a: self.frame.n_a(),
            symbols,
            labels,
            variables,
            procedures,
            body,
            end: block.end,
        })
    }

    fn elab_decls(&mut self, declarations: &'a [Declaration]) -> Checked<Pending<'a>> {
        let mut pending = Pending::default();
        for declaration in declarations {
            if !matches!(declaration, Declaration::Type { .. }) {
                self.aim_pointers()?;
            }
            match declaration {
                Declaration::Label(name) => pending.labels.push(self.labels.declare(name, self.frame.st())?),
                Declaration::Constant { name, value } => {
                    let value = constants::required(&self.unevaluated(value)?)?;
                    self.declare(name, Meaning::Constant(value))?;
                }
                Declaration::Type { name, definition } => {
                    let of = self.elab_type(definition)?;
                    self.types.christen(of, name.text.clone());
                    self.declare(name, Meaning::Type(of))?;
                }
                Declaration::Variables(variables) => pending.variables.push(self.elab_vdecls(variables)?),
                Declaration::Procedure(procedure) => match self.forward_of(&procedure.heading) {
                    Some(id) => self.complete_forward(id, procedure)?,
                    None => pending.procedures.push(self.elab_pdecl(procedure)?),
                },
            }
        }
        self.aim_pointers()?;
        Ok(pending)
    }

    fn elab_pdecl(&mut self, procedure: &'a tree::Procedure) -> Checked<ProcedureId> {
        let heading = &procedure.heading;
        if heading.is_function && heading.result.is_none() {
            let message = format!("the function {} needs a result type", text::quoted(&heading.name.text));
            return Err(Diagnostic::new(heading.span, message));
        }
        let specs = self.elab_specs(heading, None)?;
        self.aim_pointers()?;
        let known = KnownProcedure { heading, definition: definition(procedure), depth: self.frame.st(), specs };
        let id = self.headings.add(known);
        self.declare(&heading.name, Meaning::Procedure(id))?;
        Ok(id)
    }

    /// The procedure of this block that has the heading's name, and no body yet.
    fn forward_of(&self, heading: &Heading) -> Option<ProcedureId> {
        let &Meaning::Procedure(id) = self.names.meaning(&heading.name.text)? else { return None };
        let known = &self.headings[id];
        (known.depth == self.frame.st() && known.definition.is_none()).then_some(id)
    }

    /// The second heading may leave out the parameters. If it has them, its names for them count.
    fn complete_forward(&mut self, id: ProcedureId, procedure: &'a tree::Procedure) -> Checked {
        let heading = &procedure.heading;
        let promised = self.headings[id].specs.of;
        if heading.specs.is_some() {
            let result = self.headings[id].specs.signature.result;
            self.headings[id].specs = self.elab_specs(heading, result)?;
            self.aim_pointers()?;
        }
        let known = &mut self.headings[id];
        if known.heading.is_function != heading.is_function || !same(&self.types, promised, known.specs.of) {
            let promised = self.types.name(promised);
            let message = format!("this heading differs from the `forward` one, which is a {promised}");
            return Err(Diagnostic::new(heading.span, message));
        }
        known.definition = definition(procedure);
        Ok(())
    }

    fn procedure(&mut self, id: ProcedureId) -> Checked<Procedure> {
        let known = &self.headings[id];
        let name = known.heading.name.clone();
        let Some(Definition { heading, block }) = known.definition else {
            return Err(name.error("is declared `forward`, but never gets a body"));
        };
        let specs = known.specs.clone();

        let names = self.names.mark();
        self.names.enter_procedure(&heading.name);
        let frame = Frame::new(Some(id), self.frame.st() + 1);
        self.outer.push(std::mem::replace(&mut self.frame, frame));
        self.declare_formals(&specs, heading)?;
        let result_address = self.own_result().filter(|result| result.variable.offset > 0);
        let block = self.block(block)?;
        self.frame = self.outer.pop().expect("the outer frame was pushed above");
        self.names.release(names);

        let mut formals: Vec<Declared> = specs.formals.into_iter().map(|formal| formal.declared).collect();
        if let Some(result) = result_address {
            formals.push(Declared { name: Name { text: "result".into(), span: name.span }, variable: result.variable });
        }
        Ok(Procedure { id, name, heading: heading.span, formals, result: specs.signature.result, block })
    }

    fn declare_formals(&mut self, specs: &Specs, heading: &Heading) -> Checked {
        if let Some(result) = self.own_result() {
            self.frame.show("result".into(), symbols::Meaning::Variable(result.variable));
        }
        for Formal { declared, protection } in &specs.formals {
            self.declare(&declared.name, Meaning::Variable(declared.variable, *protection))?;
        }
        self.frame.reserve(specs.size, heading.span)?;
        Ok(())
    }
}

/// `None` for `forward`.
fn definition(procedure: &tree::Procedure) -> Option<Definition<'_>> {
    Some(Definition { heading: &procedure.heading, block: procedure.block.as_ref()? })
}
