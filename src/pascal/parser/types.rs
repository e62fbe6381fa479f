//! Types.

use nom::Parser;
use nom::combinator::{cut, opt};
use nom::sequence::{delimited, preceded, terminated};

use super::common::{name, sees_a_name, sees_any, unsupported};
use super::expressions::simple_expression;
use crate::pascal::tree::{Fields, TypeExpr, TypeKind};
use crate::source::lexer::Kind;
use crate::source::syntax::{Parsed, Tokens, any_token, nested, separated, token};

pub fn type_expr(start: Tokens<'_>) -> Parsed<'_, TypeExpr> {
    let (rest, kind) = nested(start, |input| cut(preceded(opt(token("packed")), type_kind)).parse(input))?;
    Ok((rest, TypeExpr { kind, span: rest.since(start) }))
}

fn type_kind(input: Tokens<'_>) -> Parsed<'_, TypeKind> {
    let after = input.advance();
    if input.sees_name("string") && after.sees("[") {
        return unsupported(input, "`string` variables");
    }
    if (input.sees_name("class") || input.sees_name("object")) && !sees_any(after, &[";", ")"]) {
        return unsupported(input, "classes and objects");
    }
    if !matches!(input.peek().kind, Kind::Keyword | Kind::Symbol) {
        return name_or_range(input);
    }
    match input.peek().text {
        "set" => unsupported(input, "sets"),
        "file" => unsupported(input, "files"),
        "procedure" | "function" => unsupported(input, "procedural types"),
        "array" if after.sees("of") => unsupported(input, "open arrays (name the bounds, as in `array [m..n]`)"),
        "array" => array(after),
        "record" => record(after),
        "^" => name.map(TypeKind::Pointer).parse(after),
        "(" if sees_a_name(after) && after.advance().sees("=") => {
            unsupported(after.advance(), "enumerations with given values")
        }
        "(" if sees_a_name(after) && sees_any(after.advance(), &[",", ")"]) => {
            terminated(separated(",", name), token(")")).map(TypeKind::Enumeration).parse(after)
        }
        "(" | "-" | "+" => name_or_range(input),
        _ => input.expected("a type"),
    }
}

fn name_or_range(input: Tokens<'_>) -> Parsed<'_, TypeKind> {
    let (input, low) = simple_expression(input)?;
    if let Some(name) = low.as_name()
        && !input.sees("..")
    {
        return Ok((input, TypeKind::Named(name.clone())));
    }
    let (rest, high) = preceded(token(".."), simple_expression).parse(input)?;
    Ok((rest, TypeKind::Range { low: Box::new(low), high: Box::new(high), of: None }))
}

fn array(start: Tokens<'_>) -> Parsed<'_, TypeKind> {
    let groups = separated(";", separated(",", index));
    let (input, groups) = delimited(token("["), groups, any_token(&["]"], "`,` or `]`")).parse(start)?;
    let (rest, element) = preceded(token("of"), type_expr).parse(input)?;
    let indices: Vec<TypeExpr> = groups.into_iter().flatten().collect();
    start.within_nesting(indices.len() as u32)?;
    Ok((rest, TypeKind::Array { indices, element: Box::new(element) }))
}

fn index(input: Tokens<'_>) -> Parsed<'_, TypeExpr> {
    let (mut rest, mut index) = type_expr(input)?;
    if let TypeKind::Range { of, .. } = &mut index.kind {
        (rest, *of) = opt(preceded(token(":"), cut(name))).parse(rest)?;
    }
    Ok((rest, index))
}

fn record(mut input: Tokens<'_>) -> Parsed<'_, TypeKind> {
    let mut sections = Vec::new();
    while !input.sees("end") {
        if input.sees("case") {
            return unsupported(input, "variant records");
        }
        let (rest, section) = fields(input)?;
        sections.push(section);
        input = rest;
    }
    Ok((input.advance(), TypeKind::Record(sections)))
}

/// With their `;`, which the last ones may lack.
fn fields(input: Tokens<'_>) -> Parsed<'_, Fields> {
    let (input, names) = terminated(separated(",", name), token(":")).parse(input)?;
    let (mut rest, of) = type_expr(input)?;
    if !rest.sees("end") {
        (rest, _) = any_token(&[";"], "`;` or `end`")(rest)?;
    }
    Ok((rest, Fields { names, of }))
}
