//! The schemes for calls of declared and of formal procedures, with codeA.

use super::emitter::Emitter;
use crate::machine::scopes::ScopeId;
use crate::pascal::typed::{Argument, ArgumentKind, ArrayArgument, Binding, Call, Callee, Descriptor, Target};
use crate::pmachine::LINK_CELLS;
use crate::pmachine::cell::{Cell, Kind};
use crate::pmachine::instruction::{Instruction, Op};
use crate::pmachine::symbols::{Meaning, Storage, Symbol, Variable, descriptor};
use crate::pmachine::types::{Parameter, Signature};
use crate::source::Span;

impl Emitter<'_> {
    pub(super) fn call(&mut self, call: &Call) {
        self.any_call(call, None);
    }

    /// A result that is no single value goes to the cells from `ra` on, whose address is a first, hidden parameter.
    pub(super) fn call_with_result_at(&mut self, call: &Call, ra: i64) {
        self.any_call(call, Some(ra));
    }

    fn any_call(&mut self, call: &Call, result: Option<i64>) {
        let callee = &call.callee;
        let d = self.distance(callee.depth);
        let below = self.frame().height();
        match &callee.target {
            Target::Declared(id) => {
                let entry = self.entry(*id);
                self.emit_mark(Op::Mst.bare().p(d), entry.parameters).about(&callee.name);
                let s = self.arguments(&call.arguments, result);
                if call.is_bare_recursion {
                    let site = self.address();
                    self.strictness().bare_calls.insert(site);
                }
                self.emit_to(Op::Cup.bare().p(s as i32), entry.label);
            }
            Target::Formal(ra) => self.formal_call(call, d, *ra, result),
            Target::Stored(place) => {
                let ra = self.temporary(&callee.name, callee.of, place.span);
                self.store_procedure(Some(callee), callee.of, ra);
                self.formal_call(call, 0, ra, result);
            }
        }
        let leaves_value = callee.signature.result.is_some() && result.is_none();
        self.frame().return_to(below + i64::from(leaves_value));
    }

    fn formal_call(&mut self, Call { callee, arguments, .. }: &Call, d: i32, ra: i64, result: Option<i64>) {
        let parameters = self.formal_parameters(&callee.signature);
        self.emit_mark(Op::Mstf.with(ra).p(d), parameters).about(&callee.name);
        let s = self.arguments(arguments, result);
        self.emit(Op::Smp.with(s));
        self.emit(Op::Cupi.with(ra).p(d)).about(&callee.name);
    }

    /// Returns s, the cells that they take.
    fn arguments(&mut self, arguments: &[Argument], result: Option<i64>) -> i64 {
        let below = self.frame().height();
        if let Some(ra) = result {
            self.emit(Op::Lda.with(ra)).about("result");
        }
        for argument in arguments {
            self.code_a(argument);
        }
        self.frame().height() - below
    }

    /// Passes one actual parameter.
    fn code_a(&mut self, Argument { kind, parameter, span }: &Argument) {
        let span = *span;
        match kind {
            ArgumentKind::Var(x) => self.scheme("codeA", "var parameter", span, |this| this.code_l(x)),
            ArgumentKind::Value(e) => self.scheme("codeA", "value parameter", span, |this| this.code_r(e)),
            ArgumentKind::Structure(x) => self.scheme("codeA", "structured value parameter", span, |this| {
                this.code_l(x);
                this.emit(Op::Movs.with(this.size(x.of))).about(parameter);
            }),
            ArgumentKind::Procedure(f) => self.scheme("codeA", "procedure", span, |this| this.procedure_descriptor(f)),
            ArgumentKind::ValueArray(array) => self.scheme("codeA", "array descriptor", span, |this| {
                this.descriptor_copy(array, parameter, span);
            }),
            ArgumentKind::VarArray(array) => self.scheme("codeA", "array descriptor", span, |this| {
                this.descriptor_address(array, span);
            }),
        }
    }

    pub(super) fn procedure_descriptor(&mut self, f: &Callee) {
        let d = self.distance(f.depth);
        match &f.target {
            Target::Declared(id) => {
                self.emit_to(Instruction::ldc(Cell { kind: Kind::Code, bits: 0 }), self.entry(*id).label);
                self.emit(Op::Lda.bare().p(d)).about("static link");
            }
            Target::Formal(ra) => {
                self.emit(Op::Lda.with(*ra).p(d)).about(&f.name);
                self.emit(Op::Movs.with(2));
            }
            Target::Stored(place) => {
                self.code_l(place);
                self.emit(Op::Movs.with(2));
            }
        }
    }

    fn descriptor_copy(&mut self, array: &ArrayArgument, parameter: &str, span: Span) {
        if let Descriptor::Missing(x) = &array.descriptor {
            self.code_l(x);
            self.push_descriptor(x.of, array.dimensions);
        } else {
            self.descriptor_address(array, span);
            self.emit(Op::Movs.with(descriptor::size(array.dimensions))).about(parameter);
        }
    }

    fn descriptor_address(&mut self, array: &ArrayArgument, span: Span) {
        match &array.descriptor {
            Descriptor::Declared(Binding { variable, depth }) => {
                self.emit_about(Op::Lda.with(variable.offset).p(self.distance(*depth)), span);
            }
            Descriptor::Dynamic(x) => self.code_l(x),
            Descriptor::Missing(x) => {
                self.code_l(x);
                let ra = self.temporary(&self.excerpt(span), array.formal, span);
                self.store_descriptor(x.of, array.dimensions, ra);
                self.emit(Op::Lda.with(ra));
            }
        }
    }

    /// Names for the cells of the frame that a formal procedure is about to get.
    fn formal_parameters(&mut self, signature: &Signature) -> ScopeId {
        let mut symbols = Vec::new();
        let mut offset = LINK_CELLS as i64;
        if let Some(result) = Variable::result(self.types(), signature).filter(|result| result.offset == offset) {
            symbols.push(Symbol { name: "result".into(), depth: 0, meaning: Meaning::Variable(result) });
            offset += 1;
        }
        for Parameter { name, of, by_reference } in signature.parameters.iter().cloned() {
            let storage = if by_reference { Storage::Reference } else { Storage::Direct };
            symbols.push(Symbol { name, depth: 0, meaning: Meaning::Variable(Variable { offset, of, storage }) });
            offset += if by_reference { 1 } else { self.size(of) };
        }
        self.scope_of(symbols)
    }
}
