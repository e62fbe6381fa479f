use nom::Parser;
use nom::combinator::{cut, opt};
use nom::sequence::{delimited, preceded, terminated};

use super::expressions::simple_expression;
use super::{name, unsupported};
use crate::pascal::tree::{Expr, ExprKind, Fields, TypeExpr, TypeKind};
use crate::source::lexer::Kind;
use crate::source::syntax::{Parsed, Tokens, any_token, nested, separated, token};

pub fn type_expr(start: Tokens<'_>) -> Parsed<'_, TypeExpr> {
    let (rest, kind) =
        nested(start, |input| cut(type_kind).parse(if input.sees("packed") { input.advance() } else { input }))?;
    Ok((rest, TypeExpr { kind, span: rest.since(start) }))
}

fn type_kind(input: Tokens<'_>) -> Parsed<'_, TypeKind> {
    let after = input.advance();
    match input.peek().text {
        _ if input.sees_name("string") && after.sees("[") => unsupported(input, "`string` variables"),
        _ if (input.sees_name("class") || input.sees_name("object")) && !after.sees(";") && !after.sees(")") => {
            unsupported(input, "classes and objects")
        }
        _ if !matches!(input.peek().kind, Kind::Keyword | Kind::Symbol) => name_or_range(input),
        "set" => unsupported(input, "sets"),
        "file" => unsupported(input, "files"),
        "procedure" | "function" => unsupported(input, "procedural types"),
        "array" if after.sees("of") => unsupported(input, "open arrays (name the bounds, as in `array [m..n]`)"),
        "array" => array(after),
        "record" => record(after),
        "^" => name.map(TypeKind::Pointer).parse(after),
        "(" if after.peek().kind == Kind::Name && after.advance().sees("=") => {
            unsupported(after.advance(), "enumerations with given values")
        }
        "(" if after.peek().kind == Kind::Name && [",", ")"].iter().any(|next| after.advance().sees(next)) => {
            terminated(separated(",", name), token(")")).map(TypeKind::Enumeration).parse(after)
        }
        "(" | "-" | "+" => name_or_range(input),
        _ => input.expected("a type"),
    }
}

fn name_or_range(input: Tokens<'_>) -> Parsed<'_, TypeKind> {
    match simple_expression(input)? {
        (rest, Expr { kind: ExprKind::Name(name), .. }) if !rest.sees("..") => Ok((rest, TypeKind::Named(name))),
        (rest, low) => {
            let (rest, high) = preceded(token(".."), simple_expression).parse(rest)?;
            Ok((rest, TypeKind::Range { low: Box::new(low), high: Box::new(high), of: None }))
        }
    }
}

fn array(input: Tokens<'_>) -> Parsed<'_, TypeKind> {
    let groups = delimited(token("["), separated(";", separated(",", index)), any_token(&["]"], "`,` or `]`"));
    let (rest, (groups, element)) = (groups, preceded(token("of"), type_expr)).parse(input)?;
    let indices: Vec<TypeExpr> = groups.into_iter().flatten().collect();
    input.within_nesting(indices.len() as u32)?;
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
        let (rest, (names, of)) = (separated(",", name), preceded(token(":"), type_expr)).parse(input)?;
        sections.push(Fields { names, of });
        input = if rest.sees("end") { rest } else { any_token(&[";"], "`;` or `end`")(rest)?.0 };
    }
    Ok((input.advance(), TypeKind::Record(sections)))
}
