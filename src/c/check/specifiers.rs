//! The types that specifiers and declarators describe.

use std::collections::HashSet;

use super::Checker;
use super::constants::constant;
use super::environment::{Binding, Space};
use crate::c::errors::{Checked, check_cells, refuse, unsupported};
use crate::c::tree::{self, Base, Declaration, Expr, Layer, Name, Parameters, Specifiers, Storage, TypeName};
use crate::cma::types::{CHAR, Enumerator, Field, INT, Signature, Type, TypeId, VOID};
use crate::source::{Diagnostic, Span, text};

/// Whatever walks a value by its type recurses this deep at most.
const MAX_DEPTH: u32 = 256;

impl Checker<'_> {
    pub(super) fn base(&mut self, specifiers: &Specifiers) -> Checked<TypeId> {
        match &specifiers.base {
            Base::Void => Ok(VOID),
            Base::Int => Ok(INT),
            Base::Char => Ok(CHAR),
            Base::Named(name) => match self.environment.find(Space::Ordinary, name) {
                Some(Binding::Type(of)) => Ok(of),
                _ => refuse(name.span, format!("{} is no type here", text::quoted(&name.text))),
            },
            Base::Struct { tag, fields } => self.structure(tag.as_ref(), fields.as_deref(), specifiers.span),
            Base::Enum { tag, constants } => self.enumeration(tag.as_ref(), constants.as_deref()),
        }
    }

    fn structure(&mut self, tag: Option<&Name>, fields: Option<&[Declaration]>, span: Span) -> Checked<TypeId> {
        let known = tag.and_then(|tag| match fields {
            Some(_) => self.environment.find_here(Space::Tag, tag),
            None => self.environment.find(Space::Tag, tag),
        });
        let id = match known {
            Some(Binding::Type(id)) if self.types.is_struct(id) => id,
            Some(_) => return refuse(span, "this tag names an enum, and no struct"),
            None => self.tagged(Type::Struct([].into()), "struct", tag)?,
        };
        let Some(declarations) = fields else { return Ok(id) };
        let fields = self.fields(declarations)?;
        if fields.is_empty() {
            return refuse(span, "a struct needs at least one field");
        }
        if self.types.size(id) > 0 {
            return refuse(span, format!("{} is defined twice", self.shown(id)));
        }
        self.types.define(id, Type::Struct(fields.into()));
        self.within_limits(id, span)
    }

    fn tagged(&mut self, definition: Type, keyword: &str, tag: Option<&Name>) -> Checked<TypeId> {
        let id = self.types.add(definition);
        if let Some(tag) = tag {
            self.types.christen(id, format!("{keyword} {}", tag.text).into());
            self.environment.declare(Space::Tag, tag, Binding::Type(id))?;
        }
        Ok(id)
    }

    fn fields(&mut self, declarations: &[Declaration]) -> Checked<Vec<Field>> {
        let mut fields = Vec::new();
        let mut names = HashSet::new();
        let mut offset = 0;
        for Declaration { specifiers, declared } in declarations {
            if declared.is_empty() {
                return refuse(specifiers.span, unsupported("fields without a name"));
            }
            let base = self.plain_base(specifiers)?;
            for field in declared {
                let name = declared_name(&field.declarator)?;
                if let Some(initialiser) = &field.initialiser {
                    return refuse(initialiser.span(), "a field cannot have an initial value");
                }
                if !names.insert(name.text.clone()) {
                    return refuse(name.span, format!("there are two fields {}", text::quoted(&name.text)));
                }
                let of = self.layered(base, &field.declarator.layers, field.span)?;
                fields.push(Field { name: name.text.clone(), offset, of });
                offset += self.size_of(of, name.span)?;
                check_cells(offset, name.span)?;
            }
        }
        Ok(fields)
    }

    fn enumeration(&mut self, tag: Option<&Name>, constants: Option<&[tree::Enumerator]>) -> Checked<TypeId> {
        if let (Some(tag), None) = (tag, constants) {
            return match self.environment.find(Space::Tag, tag) {
                Some(Binding::Type(id)) if !self.types.is_struct(id) => Ok(id),
                _ => refuse(tag.span, format!("there is no enum {}", text::quoted(&tag.text))),
            };
        }
        let mut enumerators = Vec::new();
        let mut next = 0;
        for tree::Enumerator { name, value } in constants.unwrap_or_default() {
            let value = value.as_ref().map_or(Ok(next), |value| self.constant(value))?;
            self.environment.declare(Space::Ordinary, name, Binding::Constant(value))?;
            enumerators.push(Enumerator { name: name.text.clone(), value });
            next = value.wrapping_add(1);
        }
        self.tagged(Type::Enum(enumerators.into()), "enum", tag)
    }

    /// The base type of a field, a parameter or a cast.
    fn plain_base(&mut self, specifiers: &Specifiers) -> Checked<TypeId> {
        if specifiers.storage != Storage::Automatic {
            return refuse(specifiers.span, "`static`, `extern` and `typedef` have no meaning here");
        }
        self.base(specifiers)
    }

    pub(super) fn type_name(&mut self, named: &TypeName) -> Checked<TypeId> {
        if let Some(name) = &named.declarator.name {
            return refuse(name.span, format!("expected `)`, found {}", text::quoted(&name.text)));
        }
        let base = self.plain_base(&named.specifiers)?;
        self.layered(base, &named.declarator.layers, named.specifiers.span)
    }

    /// `base`, with the pointers, arrays and functions of the declarator at `span` around it.
    pub(super) fn layered(&mut self, base: TypeId, layers: &[Layer], span: Span) -> Checked<TypeId> {
        layers.iter().try_fold(base, |inner, layer| match layer {
            Layer::Pointer => Ok(self.types.pointer_to(inner)),
            Layer::Array(None) => refuse(span, "this array needs a length"),
            Layer::Array(Some(length)) => {
                let length = self.length(length)?;
                self.array(inner, length, span)
            }
            Layer::Function(parameters) => self.function_type(inner, parameters, span),
        })
    }

    fn length(&mut self, written: &Expr) -> Checked<i64> {
        let length = self.integer(written)?;
        if !length.is_static() {
            let advice = "`#define` or `enum` gives a constant, and `malloc` an array of any length";
            return Err(Diagnostic::new(written.span, unsupported("arrays of variable length")).note(advice.to_owned()));
        }
        match constant(&length) {
            Some(length) if length > 0 => Ok(length.into()),
            _ => refuse(written.span, "the length of an array must be a constant greater than 0"),
        }
    }

    pub(super) fn array(&mut self, element: TypeId, length: i64, span: Span) -> Checked<TypeId> {
        self.size_of(element, span)?;
        let id = self.types.intern(Type::Array { element, length });
        self.within_limits(id, span)
    }

    fn within_limits(&self, id: TypeId, span: Span) -> Checked<TypeId> {
        if self.types.depth(id) > MAX_DEPTH {
            return refuse(span, "this type is nested too deeply: the limit is 256 arrays and structs");
        }
        check_cells(self.types.size(id), span).map(|()| id)
    }

    fn function_type(&mut self, result: TypeId, parameters: &Parameters, span: Span) -> Checked<TypeId> {
        if let Some(ellipsis) = parameters.ellipsis {
            return refuse(ellipsis, unsupported("functions with a variable number of arguments"));
        }
        if matches!(self.types[result], Type::Array { .. } | Type::Function(_)) {
            return refuse(span, format!("a function cannot return {}, only a pointer to it", self.shown(result)));
        }
        let parameters = parameters.list.iter().map(|each| self.parameter_type(each)).collect::<Checked<_>>()?;
        Ok(self.types.intern(Type::Function(Signature { parameters, result })))
    }

    /// Arrays and functions are passed as pointers.
    fn parameter_type(&mut self, parameter: &TypeName) -> Checked<TypeId> {
        let span = parameter.specifiers.span;
        let base = self.plain_base(&parameter.specifiers)?;
        if let [inner @ .., Layer::Array(_)] = &parameter.declarator.layers[..] {
            let element = self.layered(base, inner, span)?;
            return Ok(self.types.pointer_to(element));
        }
        let of = self.layered(base, &parameter.declarator.layers, span)?;
        match self.types[of] {
            Type::Void => refuse(span, "a parameter cannot be `void`"),
            Type::Array { element, .. } => Ok(self.types.pointer_to(element)),
            Type::Function(_) => Ok(self.types.pointer_to(of)),
            _ => Ok(of),
        }
    }

    /// |t|, where the type must have one.
    pub(super) fn size_of(&self, of: TypeId, span: Span) -> Checked<i64> {
        match self.types.size(of) {
            0 if self.types.is_struct(of) => {
                refuse(span, format!("the fields of {} are not known here, so it has no size", self.shown(of)))
            }
            0 => refuse(span, format!("{} has no values, and so no size", self.shown(of))),
            size => Ok(size),
        }
    }
}

pub(super) fn declared_name(declarator: &tree::Declarator) -> Checked<&Name> {
    declarator.name.as_ref().ok_or_else(|| Diagnostic::new(declarator.span, "a name is missing here"))
}
