//! The program, its blocks and their declarations.

use nom::Parser;
use nom::combinator::{cut, opt};
use nom::sequence::{delimited, preceded, terminated};

use super::common::{Closers, label, name, sees_a_name, sees_any, unsupported};
use super::expressions::expression;
use super::statements::statements;
use super::types::type_expr;
use crate::pascal::tree::{
    Block, Declaration, FieldValue, Heading, Initial, Name, Passing, Procedure, Program, Spec, Unit, Variables,
};
use crate::source::lexer::Kind;
use crate::source::syntax::{Parsed, Tokens, any_token, nested, of_kind, separated, token};
use crate::source::text;

pub fn program(start: Tokens<'_>, closers: Closers) -> Parsed<'_, Program> {
    if start.sees_name("unit") || start.sees_name("library") {
        return unsupported(start, "units");
    }
    let (input, name) = program_heading(start)?;
    let heading = input.since(start);
    let (input, units) = uses(input)?;
    let (input, block) = block(input, closers, Owner::Program)?;
    let (rest, _) = of_kind(Kind::End, "`.` and the end of the program")(input)?;
    Ok((rest, Program { name, heading, units, block }))
}

/// Each part of `program name (files);` may be missing.
fn program_heading(input: Tokens<'_>) -> Parsed<'_, Option<Name>> {
    if !input.sees("program") {
        return Ok((input, None));
    }
    let (input, program_name) = program_name(input.advance())?;
    let (input, _) = opt(delimited(token("("), opt(separated(",", name)), token(")"))).parse(input)?;
    let (rest, _) = opt(token(";")).parse(input)?;
    Ok((rest, program_name))
}

/// In `program proc p`, the word `proc` opens a declaration. In `program proc proc p`, the first one is the name.
fn program_name(input: Tokens<'_>) -> Parsed<'_, Option<Name>> {
    let opens_part = |input| starts_procedure(input) || starts_uses(input);
    if opens_part(input) && !opens_part(input.advance()) {
        return Ok((input, None));
    }
    opt(name).parse(input)
}

fn starts_uses(input: Tokens<'_>) -> bool {
    input.sees_name("uses") && sees_a_name(input.advance())
}

const UNITS: &[Unit] = &[
    Unit::System,
    Unit::Crt,
    Unit::Math,
    Unit::SysUtils,
    Unit::Idle("classes"),
    Unit::Idle("cthreads"),
    Unit::Idle("dateutils"),
    Unit::Idle("dos"),
    Unit::Idle("strings"),
    Unit::Idle("strutils"),
    Unit::Idle("types"),
    Unit::Idle("variants"),
];

fn uses(input: Tokens<'_>) -> Parsed<'_, Vec<Unit>> {
    if !input.sees_name("uses") {
        return Ok((input, Vec::new()));
    }
    terminated(separated(",", unit), token(";")).parse(input.advance())
}

fn unit(input: Tokens<'_>) -> Parsed<'_, Unit> {
    match UNITS.iter().find(|unit| input.sees_name(unit.name())) {
        Some(&unit) => Ok((input.advance(), unit)),
        None if input.sees_name("wincrt") => Ok((input.advance(), Unit::Crt)),
        None if sees_a_name(input) => unsupported(input, "units other than crt, math and sysutils"),
        None => input.expected("a unit's name"),
    }
}

/// Whose block it is.
#[derive(Clone, Copy)]
enum Owner<'n> {
    Program,
    Procedure(&'n Name),
}

fn block<'a>(mut input: Tokens<'a>, closers: Closers, owner: Owner<'_>) -> Parsed<'a, Block> {
    let mut declarations = Vec::new();
    while !input.sees("begin") {
        if let Some(message) = missing_body(input, owner) {
            return input.reject(message);
        }
        let (rest, more) = declaration_part(input, closers)?;
        declarations.extend(more);
        input = rest;
    }
    let (input, body) = statements(input.advance(), closers, &["end"], "`;` or `end`")?;
    Ok((input.advance(), Block { declarations, body, end: input.peek().span }))
}

/// Slides sketch a block without `begin`, or without a body.
fn missing_body(input: Tokens<'_>, owner: Owner<'_>) -> Option<String> {
    let lacks = if starts_statement(input) {
        "lacks `begin` and `end` around its statements"
    } else if input.sees("end") || input.peek().kind == Kind::End {
        "lacks its body, which is at least `begin end`"
    } else {
        return None;
    };
    Some(match owner {
        Owner::Program => format!("the main program {lacks}"),
        Owner::Procedure(name) => format!("{} {lacks}", text::quoted(&name.text)),
    })
}

/// A bare name may as well be a misspelt keyword, so what follows it decides.
fn starts_statement(input: Tokens<'_>) -> bool {
    if sees_a_name(input) && !starts_procedure(input) {
        let after = input.advance();
        return sees_any(after, &[":=", "(", "[", ".", "^", "end"]) || starts_procedure(after);
    }
    sees_any(input, &["if", "while", "repeat", "for", "case", "with", "goto"])
}

/// A procedure, or a section with its items.
fn declaration_part(input: Tokens<'_>, closers: Closers) -> Parsed<'_, Vec<Declaration>> {
    if starts_procedure(input) {
        let (rest, procedure) = nested(input, |input| procedure(input, closers))?;
        Ok((rest, vec![Declaration::Procedure(Box::new(procedure))]))
    } else if input.sees("const") {
        section(input.advance(), constant, starts_item)
    } else if input.sees("type") {
        section(input.advance(), type_definition, starts_item)
    } else if input.sees("var") {
        section(input.advance(), variables, starts_variables)
    } else if input.sees("label") {
        terminated(separated(",", label.map(Declaration::Label)), token(";")).parse(input.advance())
    } else if input.sees_name("operator") {
        unsupported(input, "overloaded operators")
    } else {
        input.expected("a declaration or `begin`")
    }
}

fn section(
    mut input: Tokens<'_>,
    item: fn(Tokens<'_>) -> Parsed<'_, Declaration>,
    goes_on: fn(Tokens<'_>) -> bool,
) -> Parsed<'_, Vec<Declaration>> {
    let mut items = Vec::new();
    loop {
        let (rest, declaration) = terminated(item, token(";")).parse(input)?;
        items.push(declaration);
        if !goes_on(rest) {
            return Ok((rest, items));
        }
        input = rest;
    }
}

fn starts_item(input: Tokens<'_>) -> bool {
    let starts_operator = input.sees_name("operator") && !sees_any(input.advance(), &[":", ",", "="]);
    sees_a_name(input) && !starts_procedure(input) && !starts_operator
}

/// Among constants and types, `x := 1` is more likely a slip for `x = 1` than a statement.
fn starts_variables(input: Tokens<'_>) -> bool {
    starts_item(input) && !input.advance().sees(":=")
}

fn constant(input: Tokens<'_>) -> Parsed<'_, Declaration> {
    let (input, name) = name(input)?;
    let (input, of) = opt(preceded(token(":"), cut(type_expr))).parse(input)?;
    let (input, _) = token("=")(input)?;
    let Some(of) = of else {
        let (rest, value) = expression(input)?;
        return Ok((rest, Declaration::Constant { name, value }));
    };
    let (rest, initial) = initial(input)?;
    Ok((rest, Declaration::Variables(Variables { names: vec![name], of, initial: Some(initial), is_constant: true })))
}

fn type_definition(input: Tokens<'_>) -> Parsed<'_, Declaration> {
    let (input, name) = name(input)?;
    let (rest, definition) = preceded(token("="), type_expr).parse(input)?;
    Ok((rest, Declaration::Type { name, definition }))
}

fn variables(input: Tokens<'_>) -> Parsed<'_, Declaration> {
    let (input, names) = names_and_colon(input)?;
    let (input, of) = type_expr(input)?;
    let (rest, initial) = opt(preceded(token("="), cut(initial))).parse(input)?;
    Ok((rest, Declaration::Variables(Variables { names, of, initial, is_constant: false })))
}

fn names_and_colon(input: Tokens<'_>) -> Parsed<'_, Vec<Name>> {
    let (input, names) = separated(",", name)(input)?;
    let is_over = sees_any(input, &[";", ")", "begin", "const", "type", "var"]) || starts_procedure(input);
    if is_over && let Some(last) = names.last() {
        return input.reject(format!("{} lacks its type, such as `: integer`", text::quoted(&last.text)));
    }
    let (rest, _) = any_token(&[":"], "`,` or `:`")(input)?;
    Ok((rest, names))
}

fn initial(start: Tokens<'_>) -> Parsed<'_, Initial> {
    let inside = start.advance();
    if start.sees("(") && sees_a_name(inside) && inside.advance().sees(":") {
        let (rest, fields) = field_values(inside)?;
        return Ok((rest, Initial::Fields(fields, rest.since(start))));
    }
    if start.sees("(") && opens_list(inside) {
        let (rest, elements) = terminated(separated(",", |input| nested(input, initial)), token(")")).parse(inside)?;
        return Ok((rest, Initial::Elements(elements, rest.since(start))));
    }
    expression.map(Initial::Value).parse(start)
}

/// With the closing bracket, before which a `;` may stand.
fn field_values(mut input: Tokens<'_>) -> Parsed<'_, Vec<FieldValue>> {
    let mut values = Vec::new();
    while !input.sees(")") {
        let (rest, value) = field_value(input)?;
        values.push(value);
        input = if rest.sees(")") { rest } else { any_token(&[";"], "`;` or `)`")(rest)?.0 };
    }
    Ok((input.advance(), values))
}

fn field_value(input: Tokens<'_>) -> Parsed<'_, FieldValue> {
    let (input, name) = terminated(name, token(":")).parse(input)?;
    let (rest, value) = nested(input, initial)?;
    Ok((rest, FieldValue { name, value }))
}

/// Whether nothing but the end of an initial value follows the bracket that is open here. In `(1 + 2) * 3`, more does.
fn opens_list(mut input: Tokens<'_>) -> bool {
    let mut open = 1;
    while open > 0 && input.peek().kind != Kind::End && !(open == 1 && input.sees(",")) {
        if input.sees("(") {
            open += 1;
        } else if input.sees(")") {
            open -= 1;
        }
        input = input.advance();
    }
    sees_any(input, &[",", ";", ")"])
}

/// `proc` and `func` are keywords only where a name follows.
fn starts_procedure(input: Tokens<'_>) -> bool {
    let is_short = (input.sees_name("proc") || input.sees_name("func")) && sees_a_name(input.advance());
    is_short || input.sees("procedure") || input.sees("function")
}

/// What may follow a heading, and changes nothing here.
const HINTS: &[&str] = &["inline", "overload", "far", "near", "register", "cdecl", "stdcall"];

fn procedure(input: Tokens<'_>, closers: Closers) -> Parsed<'_, Procedure> {
    let (mut input, heading) = terminated(heading, opt(token(";"))).parse(input)?;
    while HINTS.iter().any(|hint| input.sees_name(hint)) {
        (input, _) = token(";")(input.advance())?;
    }
    let (input, block) = block_or_forward(input, closers, &heading.name)?;
    let (rest, _) = opt(token(";")).parse(input)?;
    Ok((rest, Procedure { heading, block }))
}

fn block_or_forward<'a>(input: Tokens<'a>, closers: Closers, name: &Name) -> Parsed<'a, Option<Block>> {
    if input.sees_name("forward") {
        return Ok((input.advance(), None));
    }
    let (rest, block) = block(input, closers, Owner::Procedure(name))?;
    Ok((rest, Some(block)))
}

fn heading(start: Tokens<'_>) -> Parsed<'_, Heading> {
    let (input, name) = name(start.advance())?;
    if input.sees(".") {
        return unsupported(input, "classes and objects");
    }
    rest_of_heading(start, input, name)
}

/// A heading without a name.
pub fn procedural_type(start: Tokens<'_>) -> Parsed<'_, Heading> {
    let keyword = Name { text: start.peek().text.into(), span: start.peek().span };
    let (rest, heading) = rest_of_heading(start, start.advance(), keyword)?;
    if rest.sees("of") {
        return unsupported(rest, "classes and objects");
    }
    Ok((rest, heading))
}

fn rest_of_heading<'a>(start: Tokens<'a>, input: Tokens<'a>, name: Name) -> Parsed<'a, Heading> {
    let is_function = start.sees("function") || start.sees_name("func");
    let (input, specs) = specs(input)?;
    if input.sees(":") && !is_function {
        return input.reject("a procedure has no result type; declare a function");
    }
    let (rest, result) = opt(preceded(token(":"), cut(type_expr))).parse(input)?;
    Ok((rest, Heading { name, is_function, specs, result, span: rest.since(start) }))
}

fn specs(input: Tokens<'_>) -> Parsed<'_, Option<Vec<Spec>>> {
    if !input.sees("(") {
        return Ok((input, None));
    }
    let inside = input.advance();
    if inside.sees(")") {
        return Ok((inside.advance(), Some(Vec::new())));
    }
    terminated(separated(";", spec), any_token(&[")"], "`;` or `)`")).map(Some).parse(inside)
}

fn spec(input: Tokens<'_>) -> Parsed<'_, Spec> {
    if starts_procedure(input) {
        let (rest, heading) = nested(input, heading)?;
        return Ok((rest, Spec::Procedure(heading)));
    }
    let (input, passing) = passing(input)?;
    let (input, names) = names_and_colon(input)?;
    let (rest, of) = type_expr(input)?;
    if rest.sees("=") {
        return unsupported(rest, "default values of parameters");
    }
    Ok((rest, Spec::Data { passing, names, of }))
}

/// `out` and `value` are keywords only where a name follows.
fn passing(input: Tokens<'_>) -> Parsed<'_, Passing> {
    let after = input.advance();
    let marks = |word| input.sees_name(word) && sees_a_name(after);
    if input.sees("var") || marks("out") {
        Ok((after, Passing::Var))
    } else if input.sees("const") || marks("constref") {
        Ok((after, Passing::Const))
    } else if marks("value") {
        Ok((after, Passing::Value))
    } else {
        Ok((input, Passing::Value))
    }
}
