//! Functions and declarations, with their initialisers.

use nom::Parser;

use super::{Grammar, Sort, name, next_word, unsupported};
use crate::c::tree::{
    Base, Declaration, Declarator, Declared, Designator, External, Function, Initialiser, Item, Layer, Specifiers,
    Storage,
};
use crate::source::lexer::Kind;
use crate::source::syntax::{Parsed, Tokens, any_token, nested, separated, token};

impl Grammar {
    pub(super) fn file<'a>(&mut self, mut input: Tokens<'a>) -> Parsed<'a, Vec<External>> {
        let mut externals = Vec::new();
        while input.peek().kind != Kind::End {
            if input.sees(";") {
                input = input.advance();
                continue;
            }
            let (rest, external) = self.external(input)?;
            externals.push(external);
            input = rest;
        }
        Ok((input, externals))
    }

    fn external<'a>(&mut self, start: Tokens<'a>) -> Parsed<'a, External> {
        let (input, specifiers) = self.specifiers_or_int(start)?;
        if !input.sees(";") {
            let (rest, declarator) = self.named_declarator(input)?;
            if rest.sees("{") {
                let (rest, function) = self.function(rest, specifiers, declarator)?;
                return Ok((rest, External::Function(function)));
            }
        }
        let (rest, declaration) = self.declared_list(input, specifiers)?;
        Ok((rest, External::Declaration(declaration)))
    }

    /// The slides write `main()` without its `int`.
    fn specifiers_or_int<'a>(&mut self, input: Tokens<'a>) -> Parsed<'a, Specifiers> {
        if input.peek().text == "main" && input.advance().sees("(") {
            return Ok((input, Specifiers { storage: Storage::Automatic, base: Base::Int, span: input.peek().span }));
        }
        self.specifiers(input)
    }

    fn function<'a>(
        &mut self,
        input: Tokens<'a>,
        specifiers: Specifiers,
        declarator: Declarator,
    ) -> Parsed<'a, Function> {
        let Some(Layer::Function(parameters)) = declarator.layers.last() else { return input.expected("`=` or `;`") };
        let (rest, body) = self.scoped(|this| {
            for name in parameters.list.iter().filter_map(|parameter| parameter.declarator.name.as_ref()) {
                this.declare(name, Sort::Value);
            }
            this.statements(input.advance())
        })?;
        let (rest, end) = token("}")(rest)?;
        Ok((rest, Function { specifiers, declarator, body, end }))
    }

    pub(super) fn declaration<'a>(&mut self, input: Tokens<'a>) -> Parsed<'a, Declaration> {
        let (input, specifiers) = self.specifiers(input)?;
        self.declared_list(input, specifiers)
    }

    fn declared_list<'a>(&mut self, input: Tokens<'a>, specifiers: Specifiers) -> Parsed<'a, Declaration> {
        if input.sees(";") {
            return Ok((input.advance(), Declaration { specifiers, declared: Vec::new() }));
        }
        let sort = if specifiers.storage == Storage::Typedef { Sort::Type } else { Sort::Value };
        let (input, declared) = separated(",", |input| self.declared(input, sort))(input)?;
        if input.sees("{") {
            return unsupported(input, "functions inside functions");
        }
        let (rest, _) = any_token(&[";"], "`,` or `;`")(input)?;
        Ok((rest, Declaration { specifiers, declared }))
    }

    fn declared<'a>(&mut self, start: Tokens<'a>, sort: Sort) -> Parsed<'a, Declared> {
        let (input, declarator) = self.named_declarator(start)?;
        if let Some(name) = &declarator.name {
            self.declare(name, sort);
        }
        if input.sees(":") {
            return unsupported(input, "bit fields");
        }
        if !input.sees("=") {
            return Ok((input, Declared { declarator, initialiser: None, span: input.since(start) }));
        }
        let (rest, initialiser) = self.initialiser(input.advance())?;
        Ok((rest, Declared { declarator, initialiser: Some(initialiser), span: rest.since(start) }))
    }

    /// `{ a, b }`, where a comma may follow the last item too.
    pub(super) fn braced<'a, T>(
        &mut self,
        open: Tokens<'a>,
        item: fn(&mut Self, Tokens<'a>) -> Parsed<'a, T>,
    ) -> Parsed<'a, Vec<T>> {
        let mut input = open.advance();
        let mut items = Vec::new();
        while !input.sees("}") {
            let (rest, next) = item(self, input)?;
            items.push(next);
            input = if rest.sees("}") { rest } else { any_token(&[","], "`,` or `}`")(rest)?.0 };
        }
        Ok((input.advance(), items))
    }

    fn initialiser<'a>(&mut self, start: Tokens<'a>) -> Parsed<'a, Initialiser> {
        if !start.sees("{") {
            let (rest, value) = self.assignment(start)?;
            return Ok((rest, Initialiser::Single(value)));
        }
        let (rest, items) = nested(start, |input| self.braced(input, Self::item))?;
        Ok((rest, Initialiser::List { items, span: rest.since(start) }))
    }

    fn item<'a>(&mut self, input: Tokens<'a>) -> Parsed<'a, Item> {
        let (mut input, designator) = self.designator(input)?;
        if designator.is_some() {
            if input.sees(".") || input.sees("[") {
                return unsupported(input, "designators of several steps");
            }
            input = token("=")(input)?.0;
        }
        let (rest, value) = self.initialiser(input)?;
        Ok((rest, Item { designator, value }))
    }

    fn designator<'a>(&mut self, input: Tokens<'a>) -> Parsed<'a, Option<Designator>> {
        match next_word(input) {
            "." => name.map(Designator::Field).map(Some).parse(input.advance()),
            "[" => {
                let (rest, index) = self.enclosed(input, "]")?;
                Ok((rest, Some(Designator::Index(index))))
            }
            _ => Ok((input, None)),
        }
    }
}
