//! Statements.

use super::{Grammar, name, next_word, sees_a_name};
use crate::c::tree::{Expr, For, Label, Statement, StatementKind};
use crate::source::lexer::Kind;
use crate::source::syntax::{Parsed, Tokens, nested, token};

impl Grammar {
    /// Up to a closing brace, which it leaves.
    pub(super) fn statements<'a>(&mut self, mut input: Tokens<'a>) -> Parsed<'a, Vec<Statement>> {
        let mut statements = Vec::new();
        while !input.sees("}") && input.peek().kind != Kind::End {
            let (rest, statement) = self.statement(input)?;
            statements.push(statement);
            input = rest;
        }
        Ok((input, statements))
    }

    fn statement<'a>(&mut self, input: Tokens<'a>) -> Parsed<'a, Statement> {
        let (start, labels) = self.labels(input)?;
        if start.sees("}") && !labels.is_empty() {
            return Ok((start, Statement { labels, kind: StatementKind::Empty, span: start.peek().span }));
        }
        let (rest, kind) = nested(start, |input| self.unlabelled(input))?;
        Ok((rest, Statement { labels, kind, span: rest.since(start) }))
    }

    /// The body of a loop or a branch.
    fn body<'a>(&mut self, input: Tokens<'a>) -> Parsed<'a, Box<Statement>> {
        let (rest, statement) = self.statement(input)?;
        if matches!(statement.kind, StatementKind::Declaration(_)) {
            return input.reject("a declaration cannot stand alone here: put it in braces");
        }
        Ok((rest, Box::new(statement)))
    }

    fn labels<'a>(&mut self, mut input: Tokens<'a>) -> Parsed<'a, Vec<Label>> {
        let mut labels = Vec::new();
        loop {
            let after = input.advance();
            let (rest, label) = match next_word(input) {
                "case" => self.assignment(after).map(|(rest, value)| (rest, Label::Case(value)))?,
                "default" => (after, Label::Default(input.peek().span)),
                _ if sees_a_name(input) && after.sees(":") => (after, Label::Named(name(input)?.1)),
                _ => return Ok((input, labels)),
            };
            labels.push(label);
            input = token(":")(rest)?.0;
        }
    }

    fn unlabelled<'a>(&mut self, input: Tokens<'a>) -> Parsed<'a, StatementKind> {
        let after = input.advance();
        match next_word(input) {
            "{" => self.scoped(|this| this.block(after)),
            "if" => self.if_statement(after),
            "while" => self.while_loop(after),
            "do" => self.do_loop(after),
            "for" => self.scoped(|this| this.for_loop(after)),
            "switch" => self.switch(after),
            "break" => ended(after, StatementKind::Break),
            "continue" => ended(after, StatementKind::Continue),
            "goto" => name(after).and_then(|(rest, label)| ended(rest, StatementKind::Goto(label))),
            "return" => self.optional(after, ";").map(|(rest, value)| (rest, StatementKind::Return(value))),
            "else" => input.reject("this `else` belongs to no `if`"),
            _ => self.simple(input),
        }
    }

    /// What may also start a `for` loop.
    fn simple<'a>(&mut self, input: Tokens<'a>) -> Parsed<'a, StatementKind> {
        // Two names in a row can only be a declaration, whose type may be misspelt.
        let is_two_names = sees_a_name(input) && sees_a_name(input.advance());
        if self.sees_type(input) || (is_two_names && self.sort_of(input.peek().text).is_none()) {
            let (rest, declaration) = self.declaration(input)?;
            return Ok((rest, StatementKind::Declaration(declaration)));
        }
        let (rest, expression) = self.optional(input, ";")?;
        Ok((rest, expression.map_or(StatementKind::Empty, StatementKind::Expression)))
    }

    /// An expression or none, and the symbol that ends it.
    fn optional<'a>(&mut self, input: Tokens<'a>, end: &'static str) -> Parsed<'a, Option<Expr>> {
        if input.sees(end) {
            return Ok((input.advance(), None));
        }
        let (rest, expression) = self.expression(input)?;
        Ok((token(end)(rest)?.0, Some(expression)))
    }

    fn block<'a>(&mut self, input: Tokens<'a>) -> Parsed<'a, StatementKind> {
        let (rest, statements) = self.statements(input)?;
        Ok((token("}")(rest)?.0, StatementKind::Block(statements)))
    }

    fn condition<'a>(&mut self, input: Tokens<'a>) -> Parsed<'a, Expr> {
        token("(")(input)?;
        self.enclosed(input, ")")
    }

    fn if_statement<'a>(&mut self, input: Tokens<'a>) -> Parsed<'a, StatementKind> {
        let (input, condition) = self.condition(input)?;
        let (input, then) = self.body(input)?;
        if !input.sees("else") {
            return Ok((input, StatementKind::If { condition, then, otherwise: None }));
        }
        let (rest, otherwise) = self.body(input.advance())?;
        Ok((rest, StatementKind::If { condition, then, otherwise: Some(otherwise) }))
    }

    fn while_loop<'a>(&mut self, input: Tokens<'a>) -> Parsed<'a, StatementKind> {
        let (input, condition) = self.condition(input)?;
        let (rest, body) = self.body(input)?;
        Ok((rest, StatementKind::While { condition, body }))
    }

    fn do_loop<'a>(&mut self, input: Tokens<'a>) -> Parsed<'a, StatementKind> {
        let (input, body) = self.body(input)?;
        let (input, _) = token("while")(input)?;
        let (rest, condition) = self.condition(input)?;
        ended(rest, StatementKind::DoWhile { body, condition })
    }

    fn for_loop<'a>(&mut self, input: Tokens<'a>) -> Parsed<'a, StatementKind> {
        let (first, _) = token("(")(input)?;
        let (input, kind) = self.simple(first)?;
        let start = Statement { labels: Vec::new(), kind, span: input.since(first) };
        let (input, condition) = self.optional(input, ";")?;
        let (input, step) = self.optional(input, ")")?;
        let (rest, body) = self.body(input)?;
        Ok((rest, StatementKind::For(Box::new(For { start, condition, step, body: *body }))))
    }

    fn switch<'a>(&mut self, input: Tokens<'a>) -> Parsed<'a, StatementKind> {
        let (input, selector) = self.condition(input)?;
        let (rest, body) = self.body(input)?;
        Ok((rest, StatementKind::Switch { selector, body }))
    }
}

fn ended(input: Tokens<'_>, kind: StatementKind) -> Parsed<'_, StatementKind> {
    Ok((token(";")(input)?.0, kind))
}
