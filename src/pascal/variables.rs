//! codeL: the address of a variable, with the selectors of codeM.

use super::compiler::{Compiler, Counter};
use super::environment::{Meaning, ProcedureId, Protection};
use super::tree::{Expr, ExprKind, Name};
use super::{Checked, unsupported};
use crate::pmachine::cell::Kind;
use crate::pmachine::instruction::Op;
use crate::pmachine::symbols::{Check, Storage, Variable, descriptor};
use crate::pmachine::types::{Field, Type, TypeId};
use crate::source::{Diagnostic, Span, text};

/// What a name that stands for cells was found to mean.
pub struct Found {
    pub variable: Variable,
    pub depth: u32,
    pub protection: Protection,
    /// The field that is meant, if `variable` holds the address of a `with` statement's record.
    pub field: Option<Field>,
}

impl Found {
    pub fn of(&self) -> TypeId {
        self.field.as_ref().map_or(self.variable.of, |field| field.of)
    }
}

/// `a[i][j, k]` as `a` and `i, j, k`.
struct Subscripted<'e> {
    array: &'e Expr,
    indices: Vec<&'e Expr>,
}

impl<'e> Subscripted<'e> {
    fn new(mut array: &'e Expr) -> Self {
        let mut indices = Vec::new();
        while let ExprKind::Index { array: inner, indices: more } = &array.kind {
            indices.extend(more.iter().rev());
            array = inner;
        }
        indices.reverse();
        Self { array, indices }
    }
}

/// `a` for `a[i].f`.
pub fn whole_of(mut part: &Expr) -> &Expr {
    while let ExprKind::Index { array: inner, .. } | ExprKind::Field { record: inner, .. } = &part.kind {
        part = inner;
    }
    part
}

impl Compiler<'_> {
    /// `None` if the name stands for no cells. In its own body, a function's name stands for its result where it
    /// `is_assigned`, and wherever it cannot be a call.
    pub fn variable(&self, name: &Name, is_assigned: bool) -> Checked<Option<Found>> {
        let entry = match (self.names.look_up(name), self.frame.procedure) {
            (Err(error), Some(id)) if name.text.eq_ignore_ascii_case("result") => {
                return self.result_of(id).map(Some).ok_or(error);
            }
            (entry, _) => entry?,
        };
        let found = |variable, protection, field| Some(Found { variable, depth: entry.depth, protection, field });
        Ok(match entry.meaning.clone() {
            Meaning::Variable(variable, _) if matches!(self.types()[variable.of], Type::Routine(_)) => None,
            Meaning::Variable(variable, protection) => found(variable, protection, None),
            Meaning::Field(record, field, protection) => found(record, protection, Some(field)),
            Meaning::Procedure(id) => {
                let procedure = &self.procedures[id.0];
                self.result_of(id).filter(|_| is_assigned || self.is_free_pascal || procedure.heading.specs.is_some())
            }
            _ => None,
        })
    }

    /// The result cell of a function that is being compiled.
    pub fn result_of(&self, id: ProcedureId) -> Option<Found> {
        let procedure = &self.procedures[id.0];
        let frame = self.outer.get(procedure.depth as usize).unwrap_or(&self.frame);
        let of = procedure.specs.signature.result.filter(|_| frame.procedure == Some(id))?;
        Some(Found {
            variable: Variable { offset: 0, of, storage: Storage::Direct },
            depth: frame.st,
            protection: Protection::None,
            field: None,
        })
    }

    pub fn is_variable(&self, e: &Expr) -> Checked<bool> {
        match &e.kind {
            ExprKind::Name(name) => Ok(self.variable(name, false)?.is_some()),
            kind => Ok(matches!(kind, ExprKind::Index { .. } | ExprKind::Field { .. } | ExprKind::Dereference(_))),
        }
    }

    /// The type of `e`, which must be something that a program may change. `role` says what it is wanted for.
    pub fn assignable(&mut self, e: &Expr, role: &str) -> Checked<TypeId> {
        let whole = whole_of(e);
        let found = match &whole.kind {
            ExprKind::Dereference(_) => return self.type_of(e),
            ExprKind::Name(name) => self.variable(name, true)?,
            _ => None,
        };
        let found = found.ok_or_else(|| {
            Diagnostic::new(
                e.span,
                format!("{role} needs a variable, and {} is none", text::quoted(&self.excerpt(e.span))),
            )
        })?;
        let is_counter = self.frame.counters.contains(&Counter { depth: found.depth, offset: found.variable.offset });
        let reason = match found.protection {
            Protection::None if is_counter => "it counts a `for` loop".to_owned(),
            Protection::None => return if whole.span == e.span { Ok(found.of()) } else { self.type_of(e) },
            Protection::ConstParameter => "it is a `const` parameter".to_owned(),
            Protection::Bound => "it is the bound of an array".to_owned(),
            Protection::LocalConstant => unsupported("local typed constants that change"),
        };
        Err(Diagnostic::new(e.span, format!("{} cannot be changed: {reason}", text::quoted(&self.excerpt(whole.span)))))
    }

    /// Leaves the address of `e` on the stack. For a dynamic array, that is its descriptor's.
    pub fn code_l(&mut self, e: &Expr) -> Checked {
        let rule = match e.kind {
            ExprKind::Index { .. } => "array element",
            ExprKind::Field { .. } => "record field",
            ExprKind::Dereference(_) => "pointer",
            _ => "name",
        };
        self.scheme("codeL", rule, e.span, |this| match &e.kind {
            ExprKind::Index { .. } => this.code_m(Subscripted::new(e)),
            ExprKind::Field { record, name } => {
                let of = this.type_of(record)?;
                let offset = this.types().field(of, &name.text).ok_or_else(|| this.no_such_field(of, name))?.offset;
                this.code_l(record)?;
                this.emit(Op::Inc.typed(Kind::Address).q(offset)).about(&name.text);
                Ok(())
            }
            ExprKind::Dereference(pointer) => this.code_r(pointer),
            _ => {
                let found = e.as_name().map(|name| this.variable(name, true)).transpose()?.flatten();
                let found = found.ok_or_else(|| Diagnostic::new(e.span, "expected a variable, found a value"))?;
                this.address_of(&found, &this.excerpt(e.span));
                Ok(())
            }
        })
    }

    pub fn address_of(&mut self, found: &Found, name: &str) {
        let (d, ra) = (self.distance(found.depth), found.variable.offset);
        let (direct, indirect) = (Op::Lda.bare().p(d), Op::Lod.typed(Kind::Address).p(d).q(ra));
        let (first, further) = match found.variable.storage {
            Storage::Direct => (direct.q(ra), None),
            Storage::Described(dimensions) => (direct.q(ra + descriptor::size(dimensions)), None),
            Storage::Reference => (indirect, found.field.as_ref().map(|field| field.offset)),
            Storage::Bound { cell, by_reference: false } => (direct.q(ra + cell), None),
            Storage::Bound { cell, by_reference: true } => (indirect, Some(cell)),
        };
        self.emit(first).about(name);
        if let Some(offset) = further {
            self.emit(Op::Inc.typed(Kind::Address).q(offset));
        }
    }

    /// st - st': the static links between here and a definition.
    pub fn distance(&self, depth: u32) -> i32 {
        (self.frame.st - depth) as i32
    }

    pub fn element_type(&mut self, e: &Expr) -> Checked<TypeId> {
        let Subscripted { array, indices } = Subscripted::new(e);
        let (mut of, mut indices) = (self.type_of(array)?, indices.as_slice());
        while let Some(first) = indices.first() {
            let (wanted, element) = match &self.types()[of] {
                Type::Array { index, element, .. } => (vec![*index], *element),
                Type::Dynamic { indices, element } => (indices.to_vec(), *element),
                _ => {
                    return Err(Diagnostic::new(
                        first.span,
                        format!("this index has no array: what stands before it is {}", self.types().name(of)),
                    ));
                }
            };
            let missing = || {
                Diagnostic::new(e.span, format!("this dynamic array takes all its {} indices at once", wanted.len()))
            };
            let (used, rest) = indices.split_at_checked(wanted.len()).ok_or_else(missing)?;
            used.iter().zip(&wanted).try_for_each(|(index, &wanted)| self.expect(index, wanted))?;
            (of, indices) = (element, rest);
        }
        Ok(of)
    }

    /// The indices are checked already.
    fn code_m(&mut self, Subscripted { array, indices }: Subscripted<'_>) -> Checked {
        let (mut of, mut indices) = (self.type_of(array)?, indices.as_slice());
        self.structure(array, of)?;
        if let Type::Dynamic { indices: types, element } = self.types()[of].clone() {
            let (own, rest) = indices.split_at(types.len().min(indices.len()));
            self.dynamic_element(own, &types, element, array.span)?;
            (of, indices) = (element, rest);
        }
        let mut subtracted = 0i64;
        for index in indices {
            let Type::Array { index: index_type, bounds, element, .. } = self.types()[of] else { break };
            self.code_r(index)?;
            self.chk(bounds, Check { is_index: true, of: index_type }, array.span);
            self.emit(Op::Ixa.with(self.types().size(element)));
            subtracted = subtracted.saturating_add(bounds.low * self.types().size(element));
            of = element;
        }
        if !indices.is_empty() {
            self.emit(Op::Dec.typed(Kind::Address).q(subtracted));
        }
        Ok(())
    }

    /// Turns the address of a descriptor into that of an element.
    fn dynamic_element(&mut self, indices: &[&Expr], types: &[TypeId], element: TypeId, array: Span) -> Checked {
        self.emit(Op::Dpl.typed(Kind::Address));
        self.emit(Op::Ind.typed(Kind::Address));
        for ((j, index), &of) in (1..).zip(indices).zip(types) {
            if j > 1 {
                self.emit(Op::Ldd.with(descriptor::extent(types.len() as i64, j)));
                self.emit(Op::Mul.typed(Kind::Int));
            }
            self.code_r(index)?;
            let chd = Op::Chd.with(descriptor::lower_bound(j)).p(if j > 1 { 3 } else { 2 });
            self.emit_check(chd, Check { is_index: true, of }, array);
            self.convert(of, Kind::Int);
            if j > 1 {
                self.emit(Op::Add.typed(Kind::Int));
            }
        }
        self.emit(Op::Ixa.with(self.types().size(element)));
        self.emit(Op::Sli.typed(Kind::Address));
        Ok(())
    }
}
