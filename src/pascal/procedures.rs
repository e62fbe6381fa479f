//! The schemes for the main program and for procedure declarations, with codeS and codeP.

use super::Checked;
use super::compiler::{Compiler, Frame};
use super::declarations::{Formal, Local};
use super::environment::{Meaning, ProcedureId};
use super::tree::{Block, Initial, Program, TypeKind};
use crate::machine::program::RoutineKind;
use crate::pmachine::cell::{Cell, Kind};
use crate::pmachine::instruction::{Instruction, Op};
use crate::pmachine::symbols::{self, Storage, Variable, descriptor};
use crate::pmachine::types::{Type, TypeId, same_name};
use crate::source::{Diagnostic, Span, text};

impl<'a> Compiler<'a> {
    pub fn program(&mut self, program: &'a Program) -> Checked {
        self.predeclare()?;
        self.block("main program", program.heading, &[], &program.block, Op::Stp)
    }

    fn procedure(&mut self, id: ProcedureId) -> Checked {
        let procedure = &self.procedures[id.0];
        let (name, specs) = (&procedure.heading.name, procedure.specs.clone());
        let Some((heading, block)) =
            procedure.definition.and_then(|definition| Some((&definition.heading, definition.block.as_ref()?)))
        else {
            return Err(Diagnostic::new(
                name.span,
                format!("{} is declared `forward`, but never gets a body", text::quoted(&name.text)),
            ));
        };
        self.out.place(procedure.label);
        let st = self.frame.st + 1;
        let routine = self.out.begin_routine(name.text.to_string(), RoutineKind::Function, heading.span, Some(st));
        let (names, scope, frame) = (self.names.mark(), self.out.scope, Frame::new(Some(id), st, self.out.label()));
        self.outer.push(std::mem::replace(&mut self.frame, frame));
        self.names.horizons.push(heading.name.span.start);

        if let Some(of) = specs.signature.result {
            self.record(
                "result".into(),
                symbols::Meaning::Variable(Variable { offset: 0, of, storage: Storage::Direct }),
            );
        }
        for Formal { name, variable, protection } in specs.formals.iter() {
            self.declare(name, Meaning::Variable(*variable, *protection))?;
        }
        self.reserve(specs.size, heading.span)?;
        let leave = if specs.signature.result.is_some() { Op::Retf } else { Op::Retp };
        self.block("procedure declaration", heading.span, &specs.formals, block, leave)?;

        self.names.horizons.pop();
        self.frame = self.outer.pop().unwrap_or_else(|| Frame::new(None, 1, self.out.label()));
        self.names.release(names);
        self.out.scope = scope;
        self.out.end_routine(routine);
        Ok(())
    }

    /// The operands of `ssp` and `sep` are known only at the end, and are filled in then.
    fn block(&mut self, rule: &'static str, heading: Span, formals: &[Formal], block: &'a Block, leave: Op) -> Checked {
        let declared = self.elab_block(block)?;
        self.scheme("code", rule, heading, |this| {
            let (ssp, body) = (this.out.address(), this.out.label());
            this.emit(Op::Ssp.bare());
            this.code_s(formals)?;
            declared.locals.iter().try_for_each(|local| this.code_p(local))?;
            let sep = this.out.address();
            this.emit(Op::Sep.bare());
            this.emit_to(Op::Ujp.bare(), body);
            declared.procedures.iter().try_for_each(|&procedure| this.procedure(procedure))?;
            this.out.place(body);
            this.frame.deepest = 0;
            this.statements(&block.body)?;
            this.out.place(this.frame.exit);
            this.out.start_here();
            this.emit(leave.bare()).span = block.end;
            this.out.patch(ssp, Op::Ssp.with(this.frame.size));
            this.out.patch(sep, Op::Sep.with(this.frame.deepest.min(i32::MAX.into())));
            Ok(())
        })
    }

    /// Copies the elements of value array parameters into the frame's dynamic part.
    fn code_s(&mut self, formals: &[Formal]) -> Checked {
        for Formal { name, variable, .. } in formals {
            if variable.storage == Storage::Direct && matches!(self.types()[variable.of], Type::Dynamic { .. }) {
                self.scheme("codeS", "value array parameter", name.span, |this| {
                    Ok(_ = this.emit(Op::Movd.with(variable.offset)).about(&name.text))
                })?;
            }
        }
        Ok(())
    }

    /// Fills in a local array's descriptor, and gives a variable its initial value.
    fn code_p(&mut self, local: &Local<'_>) -> Checked {
        let Variable { offset, of, storage } = local.variable;
        let (name, mut first) = (&local.name.text, offset);
        if let Storage::Described(dimensions) = storage {
            first += descriptor::size(dimensions);
            self.scheme("codeP", "static array", local.name.span, |this| {
                this.emit(Op::Lda.with(first)).about(name);
                this.describe(of, dimensions, Some(offset));
                Ok(())
            })?;
        } else if let Type::Dynamic { element, .. } = self.types()[of] {
            self.scheme("codeP", "dynamic array", local.name.span, |this| this.dynamic_array(local, element))?;
        }
        local.initial.map_or(Ok(()), |initial| {
            self.scheme("codeP", "initial value", local.name.span, |this| this.initialise(first, of, initial))
        })
    }

    /// With the address of a static array on top, builds its descriptor: in the frame at `home`, or else on the stack.
    pub fn describe(&mut self, array: TypeId, dimensions: i64, home: Option<i64>) {
        let (mut bounds, mut extents, mut subtracted, mut inner) = (Vec::new(), Vec::new(), 0i64, array);
        for _ in 0..dimensions {
            let Type::Array { index, bounds: range, element, .. } = self.types()[inner] else { break };
            let kind = self.types().kind(index).unwrap_or(Kind::Int);
            bounds.extend([range.low, range.high].map(|bits| Cell { kind, bits }));
            extents.push(Cell::int(range.count()));
            subtracted = subtracted.saturating_add(range.low * self.types().size(element));
            inner = element;
        }
        let store =
            |this: &mut Self, kind, cell| _ = home.map(|home| _ = this.emit(Op::Str.typed(kind).q(home + cell)));
        self.emit(Op::Dec.typed(Kind::Address).q(subtracted));
        store(self, Kind::Address, descriptor::FICTITIOUS_START);
        let cells = [Cell::int(self.types().size(array)), Cell::int(subtracted)]
            .into_iter()
            .chain(bounds)
            .chain(extents.into_iter().skip(1));
        for (index, cell) in (descriptor::SIZE..).zip(cells) {
            self.emit(Instruction::ldc(cell));
            store(self, cell.kind, index);
        }
    }

    fn dynamic_array(&mut self, local: &Local<'_>, element: TypeId) -> Checked {
        let offset = local.variable.offset;
        for (dimension, index) in (1..).zip(&local.dynamic_indices) {
            let cell = offset + descriptor::lower_bound(dimension);
            if let TypeKind::Range { low, high, .. } = &index.kind {
                let of = self.ordinal_type(low)?;
                for (cell, bound) in [(cell, low), (cell + 1, high)] {
                    let kind = self.value_for(bound, self.types().host(of), local.name.span)?;
                    self.emit(Op::Str.typed(kind).q(cell));
                }
            } else {
                let (of, bounds) = self.index_type(index)?;
                let kind = self.types().kind(of).unwrap_or(Kind::Int);
                for (cell, bits) in [(cell, bounds.low), (cell + 1, bounds.high)] {
                    self.emit(Instruction::ldc(Cell { kind, bits }));
                    self.emit(Op::Str.typed(kind).q(cell));
                }
            }
        }
        self.emit(Instruction::ldc(Cell::int(self.types().size(element))));
        self.emit(Op::Mkd.with(offset).p(local.dynamic_indices.len() as i32)).about(&local.name.text);
        Ok(())
    }

    fn initialise(&mut self, offset: i64, of: TypeId, initial: &Initial) -> Checked {
        let mismatch = |this: &Self, span, what: &str| {
            Err(Diagnostic::new(span, format!("expected {}, found {what}", this.types().name(of))))
        };
        match (initial, self.types()[of].clone()) {
            (Initial::Elements(elements, span), Type::Array { bounds, element, .. }) => {
                if elements.len() as i64 != bounds.count() {
                    return mismatch(self, *span, &text::count(elements.len(), "value"));
                }
                let size = self.types().size(element);
                (0..)
                    .zip(elements)
                    .try_for_each(|(index, value)| self.initialise(offset + index * size, element, value))
            }
            (Initial::Fields(values, _), Type::Record(fields)) => values.iter().try_for_each(|value| {
                let field = fields.iter().find(|field| same_name(&field.name, &value.name.text));
                let field = field.ok_or_else(|| self.no_such_field(of, &value.name))?;
                self.initialise(offset + field.offset, field.of, &value.value)
            }),
            (Initial::Elements(elements, _), _) if elements.len() == 1 => self.initialise(offset, of, &elements[0]),
            (Initial::Elements(_, span) | Initial::Fields(_, span), _) => mismatch(self, *span, "a list of values"),
            (Initial::Value(value), _) => {
                self.required_constant(value)?;
                if self.types().kind(of).is_none() {
                    let text = self
                        .text_for(value, of)?
                        .map_or_else(|| mismatch(self, value.span, "a single value").map(|()| Vec::new()), Ok)?;
                    self.store_text(&text, offset);
                    return Ok(());
                }
                let kind = self.value_for(value, of, value.span)?;
                self.emit(Op::Str.typed(kind).q(offset));
                Ok(())
            }
        }
    }
}
