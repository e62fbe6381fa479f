//! Types as C writes them: specifiers, and a declarator around the name.

use nom::Parser;
use nom::combinator::opt;

use super::tokens::{QUALIFIERS, unsupported_type};
use super::{Grammar, Sort, name, next_word, sees_a_name, unsupported};
use crate::c::tree::{Base, Declarator, Enumerator, Layer, Parameters, Specifiers, Storage, TypeName};
use crate::source::lexer::Kind;
use crate::source::syntax::{Parsed, Tokens, any_token, nested, token};
use crate::source::text;

const SPECIFIERS: [&str; 8] = ["void", "int", "char", "struct", "enum", "static", "extern", "typedef"];

impl Grammar {
    /// Whether a type comes next. A word of an unsupported type counts, so that it is refused as such.
    pub(super) fn sees_type(&self, input: Tokens<'_>) -> bool {
        let word = input.peek().text;
        match input.peek().kind {
            Kind::Keyword => {
                SPECIFIERS.contains(&word) || QUALIFIERS.contains(&word) || unsupported_type(word).is_some()
            }
            Kind::Name => self.sort_of(word).map_or(unsupported_type(word).is_some(), |sort| sort == Sort::Type),
            _ => false,
        }
    }

    pub(super) fn specifiers<'a>(&mut self, start: Tokens<'a>) -> Parsed<'a, Specifiers> {
        let mut input = start;
        let mut storage = Storage::Automatic;
        let mut base = None;
        let mut is_signed = false;
        while self.sees_type(input) && !(sees_a_name(input) && (base.is_some() || is_signed)) {
            match next_word(input) {
                "static" => storage = Storage::Static,
                "extern" => storage = Storage::Extern,
                "typedef" => storage = Storage::Typedef,
                "signed" => is_signed = true,
                word if QUALIFIERS.contains(&word) => {}
                word if base.is_some() && unsupported_type(word).is_none() => {
                    return input.reject("a second type starts here: a `;` may be missing before it");
                }
                _ => {
                    let (rest, named) = self.base(input)?;
                    base = Some(named);
                    input = rest;
                    continue;
                }
            }
            input = input.advance();
        }
        match base.or(is_signed.then_some(Base::Int)) {
            Some(base) => Ok((input, Specifiers { storage, base, span: input.since(start) })),
            None if sees_a_name(input) => input.reject(format!("there is no type {}", text::quoted(input.peek().text))),
            None => input.expected("a type"),
        }
    }

    fn base<'a>(&mut self, input: Tokens<'a>) -> Parsed<'a, Base> {
        let after = input.advance();
        match input.peek().text {
            "void" => Ok((after, Base::Void)),
            "int" => Ok((after, Base::Int)),
            "char" => Ok((after, Base::Char)),
            "struct" => nested(after, |input| self.structure(input)),
            "enum" => self.enumeration(after),
            word => match unsupported_type(word).filter(|_| self.sort_of(word).is_none()) {
                Some(feature) => unsupported(input, &feature),
                None => name.map(Base::Named).parse(input),
            },
        }
    }

    fn structure<'a>(&mut self, input: Tokens<'a>) -> Parsed<'a, Base> {
        let (input, tag) = opt(name).parse(input)?;
        if !input.sees("{") {
            return if tag.is_some() {
                Ok((input, Base::Struct { tag, fields: None }))
            } else {
                input.expected("a name")
            };
        }
        let mut input = input.advance();
        let mut fields = Vec::new();
        while !input.sees("}") {
            // A field's name hides no type.
            let (rest, declaration) = self.scoped(|this| this.declaration(input))?;
            fields.push(declaration);
            input = rest;
        }
        Ok((input.advance(), Base::Struct { tag, fields: Some(fields) }))
    }

    fn enumeration<'a>(&mut self, input: Tokens<'a>) -> Parsed<'a, Base> {
        let (input, tag) = opt(name).parse(input)?;
        if !input.sees("{") {
            return if tag.is_some() {
                Ok((input, Base::Enum { tag, constants: None }))
            } else {
                input.expected("a name")
            };
        }
        let (rest, constants) = self.braced(input, Self::enumerator)?;
        Ok((rest, Base::Enum { tag, constants: Some(constants) }))
    }

    fn enumerator<'a>(&mut self, input: Tokens<'a>) -> Parsed<'a, Enumerator> {
        let (input, name) = name(input)?;
        self.declare(&name, Sort::Value);
        if !input.sees("=") {
            return Ok((input, Enumerator { name, value: None }));
        }
        let (rest, value) = self.assignment(input.advance())?;
        Ok((rest, Enumerator { name, value: Some(value) }))
    }

    pub(super) fn type_name<'a>(&mut self, input: Tokens<'a>) -> Parsed<'a, TypeName> {
        let outer = std::mem::take(&mut self.highest);
        let (input, specifiers) = self.specifiers(input)?;
        let (rest, declarator) = self.declarator(input)?;
        let height = self.highest;
        self.highest = height.max(outer);
        Ok((rest, TypeName { specifiers, declarator, height }))
    }

    pub(super) fn named_declarator<'a>(&mut self, input: Tokens<'a>) -> Parsed<'a, Declarator> {
        let (rest, declarator) = self.declarator(input)?;
        if declarator.name.is_some() { Ok((rest, declarator)) } else { rest.expected("a name") }
    }

    /// Stars apply to the base type first, then brackets from the right, and what stands in parentheses last.
    fn declarator<'a>(&mut self, start: Tokens<'a>) -> Parsed<'a, Declarator> {
        let mut input = start;
        let mut layers = Vec::new();
        while input.sees("*") || QUALIFIERS.contains(&next_word(input)) {
            layers.extend(input.sees("*").then_some(Layer::Pointer));
            input = input.advance();
        }
        let (input, inner) = self.core(input)?;
        let (rest, suffixes) = self.suffixes(input)?;
        layers.extend(suffixes.into_iter().rev());
        layers.extend(inner.layers);
        Ok((rest, Declarator { name: inner.name, layers, span: rest.since(start) }))
    }

    /// The name, a declarator in parentheses, or nothing.
    fn core<'a>(&mut self, input: Tokens<'a>) -> Parsed<'a, Declarator> {
        let after = input.advance();
        if input.sees("(") && !after.sees(")") && !self.sees_type(after) {
            let (rest, inner) = nested(after, |input| self.declarator(input))?;
            return Ok((token(")")(rest)?.0, inner));
        }
        let (rest, name) = opt(name).parse(input)?;
        Ok((rest, Declarator { name, layers: Vec::new(), span: input.peek().span }))
    }

    fn suffixes<'a>(&mut self, mut input: Tokens<'a>) -> Parsed<'a, Vec<Layer>> {
        let mut layers = Vec::new();
        loop {
            let after = input.advance();
            let (rest, layer) = match next_word(input) {
                "[" if after.sees("]") => (after.advance(), Layer::Array(None)),
                "[" => self.enclosed(input, "]").map(|(rest, length)| (rest, Layer::Array(Some(length))))?,
                "(" => {
                    nested(after, |input| self.parameters(input)).map(|(rest, list)| (rest, Layer::Function(list)))?
                }
                _ => return Ok((input, layers)),
            };
            layers.push(layer);
            input = rest;
        }
    }

    fn parameters<'a>(&mut self, start: Tokens<'a>) -> Parsed<'a, Parameters> {
        let mut parameters = Parameters { list: Vec::new(), ellipsis: None };
        let mut input = if start.sees("void") && start.advance().sees(")") { start.advance() } else { start };
        while !input.sees(")") {
            if !parameters.list.is_empty() {
                input = any_token(&[","], "`,` or `)`")(input)?.0;
            }
            if input.sees("...") {
                parameters.ellipsis = Some(input.peek().span);
                return Ok((token(")")(input.advance())?.0, parameters));
            }
            let (rest, parameter) = self.type_name(input)?;
            parameters.list.push(parameter);
            input = rest;
        }
        Ok((input.advance(), parameters))
    }
}
