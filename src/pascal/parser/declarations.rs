use nom::Parser;
use nom::combinator::{cut, opt};
use nom::sequence::{delimited, preceded, terminated};

use super::expressions::expression;
use super::statements::statements;
use super::types::type_expr;
use super::{Closers, name, unsupported};
use crate::pascal::tree::{
    Block, Declaration, FieldValue, Heading, Initial, Mode, Procedure, Program, Spec, Variables,
};
use crate::source::lexer::Kind;
use crate::source::syntax::{Parsed, Tokens, any_token, nested, of_kind, separated, token};

pub fn program(start: Tokens<'_>, closers: Closers) -> Parsed<'_, Program> {
    if start.sees_name("unit") {
        return unsupported(start, "units");
    }
    let files = delimited(token("("), opt(separated(",", name)), token(")"));
    let (input, name) = opt(delimited(token("program"), opt(name), (opt(files), opt(token(";"))))).parse(start)?;
    let heading = input.since(start);
    let (input, ()) = uses(input)?;
    let (input, block) = block(input, closers)?;
    let (rest, _) = of_kind(Kind::End, "`.` and the end of the program")(input)?;
    Ok((rest, Program { name: name.flatten(), heading, block }))
}

fn uses(mut input: Tokens<'_>) -> Parsed<'_, ()> {
    if !input.sees_name("uses") {
        return Ok((input, ()));
    }
    loop {
        input = input.advance();
        if !input.sees_name("crt") {
            return unsupported(input, "units other than crt");
        }
        input = input.advance();
        if !input.sees(",") {
            return token(";").map(|_| ()).parse(input);
        }
    }
}

fn block(mut input: Tokens<'_>, closers: Closers) -> Parsed<'_, Block> {
    let mut declarations = Vec::new();
    while !input.sees("begin") {
        if starts_procedure(input) {
            let (rest, procedure) = nested(input, |input| procedure(input, closers))?;
            declarations.push(Declaration::Procedure(Box::new(procedure)));
            input = rest;
            continue;
        }
        let item = match input.peek().text {
            _ if input.sees("label") => return unsupported(input, "labels and `goto`"),
            _ if input.peek().kind != Kind::Keyword => return input.expected("a declaration or `begin`"),
            "const" => constant,
            "type" => type_definition,
            "var" => variables,
            _ => return input.expected("a declaration or `begin`"),
        };
        input = input.advance();
        loop {
            let (rest, declaration) = terminated(item, token(";")).parse(input)?;
            declarations.push(declaration);
            input = rest;
            if input.peek().kind != Kind::Name || starts_procedure(input) {
                break;
            }
        }
    }
    let (input, body) = statements(input.advance(), closers, &["end"], "`;` or `end`")?;
    Ok((input.advance(), Block { declarations, body, end: input.peek().span }))
}

fn constant(input: Tokens<'_>) -> Parsed<'_, Declaration> {
    let (input, (name, of)) = terminated((name, opt(preceded(token(":"), cut(type_expr)))), token("=")).parse(input)?;
    let Some(of) = of else {
        return expression(input).map(|(rest, value)| (rest, Declaration::Constant { name, value }));
    };
    let (rest, initial) = initial(input)?;
    Ok((rest, Declaration::Variables(Variables { names: vec![name], of, initial: Some(initial), is_constant: true })))
}

fn type_definition(input: Tokens<'_>) -> Parsed<'_, Declaration> {
    (name, preceded(token("="), type_expr))
        .map(|(name, definition)| Declaration::Type { name, definition })
        .parse(input)
}

fn variables(input: Tokens<'_>) -> Parsed<'_, Declaration> {
    let parts = (
        separated(",", name),
        preceded(any_token(&[":"], "`,` or `:`"), type_expr),
        opt(preceded(token("="), cut(initial))),
    );
    parts
        .map(|(names, of, initial)| Declaration::Variables(Variables { names, of, initial, is_constant: false }))
        .parse(input)
}

fn initial(start: Tokens<'_>) -> Parsed<'_, Initial> {
    let inside = start.advance();
    if start.sees("(") && inside.peek().kind == Kind::Name && inside.advance().sees(":") {
        let field = (name, preceded(token(":"), |input| nested(input, initial)))
            .map(|(name, value)| FieldValue { name, value });
        let (rest, fields) = terminated(separated(";", field), token(")")).parse(inside)?;
        return Ok((rest, Initial::Fields(fields, rest.since(start))));
    }
    if start.sees("(") && opens_list(inside) {
        let (rest, elements) = terminated(separated(",", |input| nested(input, initial)), token(")")).parse(inside)?;
        return Ok((rest, Initial::Elements(elements, rest.since(start))));
    }
    expression.map(Initial::Value).parse(start)
}

/// Whether nothing but the end of an initial value follows the bracket that is open here. In `(1 + 2) * 3`, more does.
fn opens_list(mut input: Tokens<'_>) -> bool {
    let mut open = 1;
    while open > 0 && input.peek().kind != Kind::End && !(open == 1 && input.sees(",")) {
        open += i32::from(input.sees("(")) - i32::from(input.sees(")"));
        input = input.advance();
    }
    [",", ";", ")"].iter().any(|end| input.sees(end))
}

/// `proc` and `func` are keywords only where a name follows.
fn starts_procedure(input: Tokens<'_>) -> bool {
    let is_short = (input.sees_name("proc") || input.sees_name("func")) && input.advance().peek().kind == Kind::Name;
    is_short || input.sees("procedure") || input.sees("function")
}

fn procedure(input: Tokens<'_>, closers: Closers) -> Parsed<'_, Procedure> {
    let (mut input, heading) = terminated(heading, opt(token(";"))).parse(input)?;
    while input.sees_name("inline") {
        (input, _) = token(";")(input.advance())?;
    }
    let (input, block) = match input.sees_name("forward") {
        true => (input.advance(), None),
        false => block(input, closers).map(|(rest, block)| (rest, Some(block)))?,
    };
    opt(token(";")).parse(input).map(|(rest, _)| (rest, Procedure { heading, block }))
}

fn heading(start: Tokens<'_>) -> Parsed<'_, Heading> {
    let is_function = start.sees("function") || start.sees_name("func");
    let (input, name) = name(start.advance())?;
    let (input, specs) = match input.sees("(") {
        true if input.advance().sees(")") => (input.advance().advance(), Some(Vec::new())),
        true => terminated(separated(";", spec), any_token(&[")"], "`;` or `)`")).map(Some).parse(input.advance())?,
        false => (input, None),
    };
    if input.sees(":") && !is_function {
        return input.reject("a procedure has no result type; declare a function");
    }
    let (rest, result) = opt(preceded(token(":"), cut(type_expr))).parse(input)?;
    Ok((rest, Heading { name, is_function, specs, result, span: rest.since(start) }))
}

fn spec(input: Tokens<'_>) -> Parsed<'_, Spec> {
    if starts_procedure(input) {
        return nested(input, heading).map(|(rest, heading)| (rest, Spec::Procedure(heading)));
    }
    let marks = |word| input.sees_name(word) && input.advance().peek().kind == Kind::Name;
    let (input, mode) = match () {
        () if input.sees("var") || marks("out") => (input.advance(), Mode::Var),
        () if input.sees("const") => (input.advance(), Mode::Const),
        () if marks("value") => (input.advance(), Mode::Value),
        () => (input, Mode::Value),
    };
    (separated(",", name), preceded(any_token(&[":"], "`,` or `:`"), type_expr))
        .map(|(names, of)| Spec::Data { mode, names, of })
        .parse(input)
}
