//! Types.

use nom::Parser;
use nom::combinator::{cut, opt};
use nom::sequence::{delimited, preceded, terminated};

use super::common::{name, sees_a_name, sees_any, unsupported};
use super::declarations::procedural_type;
use super::expressions::{expression, simple_expression, value_range};
use crate::pascal::tree::{FieldList, Fields, TypeExpr, TypeKind, Variant, VariantPart};
use crate::source::lexer::Kind;
use crate::source::syntax::{Parsed, Tokens, any_token, nested, separated, token};

pub fn type_expr(start: Tokens<'_>) -> Parsed<'_, TypeExpr> {
    let (rest, kind) = nested(start, |input| cut(preceded(opt(token("packed")), type_kind)).parse(input))?;
    Ok((rest, TypeExpr { kind, span: rest.since(start) }))
}

fn type_kind(input: Tokens<'_>) -> Parsed<'_, TypeKind> {
    let after = input.advance();
    if input.sees_name("string") && after.sees("[") {
        let (rest, capacity) = terminated(expression, token("]")).parse(after.advance())?;
        return Ok((rest, TypeKind::BoundedString(Box::new(capacity))));
    }
    if (input.sees_name("class") || input.sees_name("object")) && !sees_any(after, &[";", ")"]) {
        return unsupported(input, "classes and objects");
    }
    if !matches!(input.peek().kind, Kind::Keyword | Kind::Symbol) {
        return name_or_range(input);
    }
    match input.peek().text {
        "set" => preceded(token("of"), type_expr).map(|base| TypeKind::Set(Box::new(base))).parse(after),
        "file" => unsupported(input, "files"),
        "procedure" | "function" => procedural_type.map(|heading| TypeKind::Procedural(Box::new(heading))).parse(input),
        "array" if after.sees("of") && after.advance().sees("const") => unsupported(input, "arrays of `const`"),
        "array" if after.sees("of") => {
            type_expr.map(|element| TypeKind::OpenArray(Box::new(element))).parse(after.advance())
        }
        "array" => array(after),
        "record" => terminated(|input| field_list(input, "end"), token("end")).map(TypeKind::Record).parse(after),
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

/// Up to `closer`, which is not consumed.
fn field_list<'a>(mut input: Tokens<'a>, closer: &'static str) -> Parsed<'a, FieldList> {
    let mut fixed = Vec::new();
    while !input.sees(closer) {
        if input.sees("case") {
            let (rest, part) = nested(input.advance(), |input| variant_part(input, closer))?;
            return Ok((rest, FieldList { fixed, variant_part: Some(Box::new(part)) }));
        }
        if sees_any(input, &["procedure", "function"]) {
            return unsupported(input, "methods of records");
        }
        let (rest, section) = fields(input)?;
        fixed.push(section);
        (input, ()) = separator(rest, closer)?;
    }
    Ok((input, FieldList { fixed, variant_part: None }))
}

fn fields(input: Tokens<'_>) -> Parsed<'_, Fields> {
    let (input, names) = terminated(separated(",", name), token(":")).parse(input)?;
    let (rest, of) = type_expr(input)?;
    Ok((rest, Fields { names, of }))
}

/// A `;`, which may be missing before `closer`.
fn separator<'a>(input: Tokens<'a>, closer: &str) -> Parsed<'a, ()> {
    if input.sees(closer) {
        return Ok((input, ()));
    }
    let what = if closer == "end" { "`;` or `end`" } else { "`;` or `)`" };
    any_token(&[";"], what).map(|_| ()).parse(input)
}

fn variant_part<'a>(input: Tokens<'a>, closer: &'static str) -> Parsed<'a, VariantPart> {
    let (input, tag) = opt(terminated(name, token(":"))).parse(input)?;
    let (mut input, of) = terminated(type_expr, token("of")).parse(input)?;
    let mut variants = Vec::new();
    while !input.sees(closer) {
        let (rest, next) = variant(input)?;
        variants.push(next);
        (input, ()) = separator(rest, closer)?;
    }
    Ok((input, VariantPart { tag, of, variants }))
}

fn variant(input: Tokens<'_>) -> Parsed<'_, Variant> {
    let (input, labels) = terminated(separated(",", value_range), token(":")).parse(input)?;
    let (rest, fields) = delimited(token("("), |input| field_list(input, ")"), token(")")).parse(input)?;
    Ok((rest, Variant { labels, fields }))
}
