//! One grammar for the spellings of PuF, one function for each rule.

use std::collections::HashSet;

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{cut, opt};
use nom::multi::many0;
use nom::sequence::{delimited, preceded, terminated};

use super::predefined;
use super::spelling::{self, BINDERS};
use super::tree::{Binding, Case, Expr, Kind, Name, VarId};
use crate::mama::instruction::Op;
use crate::source::lexer::{Brackets, Kind as TokenKind, Lexicon, Literals, Token};
use crate::source::syntax::{self, Parsed, Tokens, any_token, integer, nested, of_kind, separated, token};
use crate::source::{Diagnostic, Sources, Span, text};

pub static LEXICON: Lexicon = Lexicon {
    line_comments: &["//"],
    block_comments: &[Brackets { open: "/*", close: "*/" }, Brackets { open: "(*", close: "*)" }],
    keywords: &[
        "if", "then", "else", "let", "letrec", "in", "and", "fn", "fun", "case", "of", "match", "with", "neg", "not",
        "mod",
    ],
    symbols: &[
        "=>", "->", "<=", ">=", "==", "/=", "!=", "<>", "&&", "||", "::", "+", "-", "*", "/", "%", "<", ">", "=", ":",
        ";", ",", "(", ")", "[", "]", "#", "|", "\\", "...", "…", ".",
    ],
    ignore_case: false,
    literals: Literals::Integers,
    nests_comments: false,
};

const CONS_LEVEL: u8 = 4;

pub fn parse(tokens: &[Token<'_>], sources: &Sources) -> Result<Expr, Diagnostic> {
    if tokens.len() == 1 {
        return Err(Diagnostic::new(tokens[0].span, "the program is empty"));
    }
    let tokens = spelling::prepare(tokens)?;
    let as_expression =
        || syntax::parse(&tokens, "the end of the file", |input| terminated(expression, end).parse(input));
    if tokens[0].kind != TokenKind::Name {
        return as_expression();
    }
    if !spelling::has_definitions(&tokens) {
        let program = as_expression();
        if program.is_ok() || predefined::NAMES.contains(&tokens[0].text) {
            return program;
        }
    }
    let definitions = syntax::parse(&tokens, "the end of the file", definitions)?;
    program_of(definitions, sources)
}

/// One `letrec` around `main`. A file's own definition replaces an included one.
fn program_of(mut bindings: Vec<Binding>, sources: &Sources) -> Result<Expr, Diagnostic> {
    let is_own = |binding: &Binding| sources.line(binding.span).file == 0;
    let own: HashSet<_> =
        bindings.iter().filter(|binding| is_own(binding)).map(|binding| binding.names[0].text.clone()).collect();
    let mut seen = HashSet::new();
    // A file that is included twice defines its names once.
    bindings.retain(|binding| is_own(binding) || (!own.contains(&binding.names[0].text) && seen.insert(binding.span)));

    let Some(main) = bindings.iter().map(|binding| &binding.names[0]).find(|name| &*name.text == "main") else {
        let names = bindings.iter().map(|binding| &binding.names[0].text);
        let near = text::suggestion("main", names).map(|_| "check the spelling of `main`".to_owned());
        return Err(Diagnostic::new(bindings[0].names[0].span, "there is no definition of `main`").note(
            near.unwrap_or_else(|| {
                "a file that starts with a name is a list of definitions, such as `main = 1 + 2;`".to_owned()
            }),
        ));
    };
    let span = main.span;
    let body = Box::new(Expr::new(Kind::Variable(main.clone()), main.span));
    Ok(Expr::new(Kind::Letrec { bindings, body, is_program: true }, span))
}

fn definitions(mut input: Tokens<'_>) -> Parsed<'_, Vec<Binding>> {
    let mut bindings = Vec::new();
    while input.peek().kind != TokenKind::End {
        let (rest, binding) = named_binding(input)?;
        bindings.push(binding);
        (input, _) = if rest.peek().kind == TokenKind::End { (rest, Span::default()) } else { token(";")(rest)? };
    }
    Ok((input, bindings))
}

fn end(input: Tokens<'_>) -> Parsed<'_, Token<'_>> {
    preceded(many0(token(";")), of_kind(TokenKind::End, "an operator or the end of the program")).parse(input)
}

fn name(input: Tokens<'_>) -> Parsed<'_, Name> {
    let name = |token: Token<'_>| Name { text: token.text.into(), span: token.span, variable: VarId::default() };
    of_kind(TokenKind::Name, "a name").map(name).parse(input)
}

fn node<'a>(start: Tokens<'a>, rest: Tokens<'a>, kind: Kind) -> Parsed<'a, Expr> {
    let expr = Expr::new(kind, rest.since(start));
    start.within_nesting(expr.height)?;
    Ok((rest, expr))
}

/// Wherever this is called, an expression must follow.
fn expression(input: Tokens<'_>) -> Parsed<'_, Expr> {
    nested(input, |input| cut(|input| operators(input, 0)).parse(input))
}

fn boxed(input: Tokens<'_>) -> Parsed<'_, Box<Expr>> {
    expression.map(Box::new).parse(input)
}

struct Infix {
    level: u8,
    op: Op,
}

fn infix(input: Tokens<'_>) -> Option<Infix> {
    let (level, op) = match Some(input.peek()).filter(|token| token.kind != TokenKind::Name)?.text {
        "||" => (0, Op::Or),
        "&&" => (1, Op::And),
        "==" | "=" => (2, Op::Eq),
        "/=" | "!=" | "<>" => (2, Op::Neq),
        "<" => (3, Op::Le),
        "<=" => (3, Op::Leq),
        ">" => (3, Op::Gr),
        ">=" => (3, Op::Geq),
        ":" | "::" => (CONS_LEVEL, Op::Cons),
        "+" => (5, Op::Add),
        "-" => (5, Op::Sub),
        "*" => (6, Op::Mul),
        "/" => (6, Op::Div),
        "%" | "mod" => (6, Op::Mod),
        _ => return None,
    };
    Some(Infix { level, op })
}

/// Operands joined by operators of level `lowest` and tighter.
fn operators(start: Tokens<'_>, lowest: u8) -> Parsed<'_, Expr> {
    let (mut input, mut left) = operand(start)?;
    while let Some(Infix { level, op }) = infix(input).filter(|infix| infix.level >= lowest) {
        (input, left) = if op == Op::Cons {
            cons_chain(start, input, left)?
        } else {
            let (rest, right) = operators(input.advance(), level + 1)?;
            node(start, rest, Kind::Binary(op, Box::new(left), Box::new(right)))?
        };
    }
    Ok((input, left))
}

struct Element<'a> {
    start: Tokens<'a>,
    value: Expr,
}

/// `first : b : c`, which groups to the right.
fn cons_chain<'a>(start: Tokens<'a>, mut input: Tokens<'a>, first: Expr) -> Parsed<'a, Expr> {
    let mut elements = Vec::new();
    let mut last = Element { start, value: first };
    while infix(input).is_some_and(|infix| infix.op == Op::Cons) {
        let start = input.advance();
        let (rest, value) = operators(start, CONS_LEVEL + 1)?;
        elements.push(std::mem::replace(&mut last, Element { start, value }));
        (input, _) = rest.within_nesting(elements.len() as u32)?;
    }
    list_of(elements, last.value, input)
}

fn list_of<'a>(elements: Vec<Element<'a>>, mut tail: Expr, rest: Tokens<'a>) -> Parsed<'a, Expr> {
    for Element { start, value } in elements.into_iter().rev() {
        (_, tail) = node(start, rest, Kind::Cons(Box::new(value), Box::new(tail)))?;
    }
    Ok((rest, tail))
}

fn operand(input: Tokens<'_>) -> Parsed<'_, Expr> {
    let inner = |input| nested(input, operand).map(|(rest, inner)| (rest, Box::new(inner)));
    let after = input.advance();
    let (rest, kind) = match if input.peek().kind == TokenKind::Name { "" } else { input.peek().text } {
        "-" | "neg" => inner.map(|inner| Kind::Unary(Op::Neg, inner)).parse(after)?,
        "not" => inner.map(|inner| Kind::Unary(Op::Not, inner)).parse(after)?,
        "#" => (component, inner).map(|(index, inner)| Kind::Select(index, inner)).parse(after)?,
        "if" => conditional(after)?,
        "fn" | "fun" | "\\" => function(after)?,
        "let" if after.sees_name("rec") && after.advance().peek().kind == TokenKind::Name => letrec(after.advance())?,
        "let" => block(after, binding).map(|(rest, (bindings, body))| (rest, Kind::Let { bindings, body }))?,
        "letrec" => letrec(after)?,
        "case" | "match" => case(after)?,
        _ => return application(input),
    };
    node(input, rest, kind)
}

fn component(input: Tokens<'_>) -> Parsed<'_, u32> {
    let (rest, index) = integer(input)?;
    i32::try_from(index).map_or_else(
        |_| input.reject("this number is too large for a tuple's component"),
        |index| Ok((rest, index as u32)),
    )
}

fn conditional(input: Tokens<'_>) -> Parsed<'_, Kind> {
    let branches = (boxed, preceded(token("then"), boxed), preceded(token("else"), boxed));
    branches.map(|(condition, then, otherwise)| Kind::If { condition, then, otherwise }).parse(input)
}

fn function(input: Tokens<'_>) -> Parsed<'_, Kind> {
    let (input, (first, others)) = (name, many0(preceded(opt(token(",")), name))).parse(input)?;
    let (input, body) =
        preceded(any_token(&["=>", "->", "."], "a parameter, `=>`, `->` or `.`"), boxed).parse(input)?;
    Ok((input, Kind::Function { parameters: [first].into_iter().chain(others).collect(), body }))
}

fn letrec(input: Tokens<'_>) -> Parsed<'_, Kind> {
    block(input, named_binding)
        .map(|(rest, (bindings, body))| (rest, Kind::Letrec { bindings, body, is_program: false }))
}

type Block = (Vec<Binding>, Box<Expr>);

/// Bindings, `in` and the body.
fn block<'a>(mut input: Tokens<'a>, binding: fn(Tokens<'a>) -> Parsed<'a, Binding>) -> Parsed<'a, Block> {
    let mut bindings = Vec::new();
    loop {
        let (rest, next) = binding(input)?;
        bindings.push(next);
        let (rest, separator) = any_token(&[";", "and", "in"], "`;` or `in`")(rest)?;
        if separator == "in" || rest.sees("in") {
            return boxed(if separator == "in" { rest } else { rest.advance() })
                .map(|(rest, body)| (rest, (bindings, body)));
        }
        input = rest;
    }
}

fn binding(start: Tokens<'_>) -> Parsed<'_, Binding> {
    if !start.sees("(") {
        return named_binding(start);
    }
    let names = delimited(token("("), opt(separated(",", name)), token(")"));
    let (rest, (names, value)) = (names, preceded(any_token(BINDERS, "`=`"), expression)).parse(start)?;
    let names = names.unwrap_or_default();
    Ok((rest, Binding { is_tuple: names.len() != 1, names, value, span: rest.since(start) }))
}

/// `x = e`, or `f x y = e`.
fn named_binding(start: Tokens<'_>) -> Parsed<'_, Binding> {
    let (input, (name, parameters)) = (name, many0(name)).parse(start)?;
    let (mut rest, mut value) = preceded(any_token(BINDERS, "a parameter or `=`"), expression).parse(input)?;
    if !parameters.is_empty() {
        (rest, value) = node(start, rest, Kind::Function { parameters, body: Box::new(value) })?;
    }
    value.bound_to = Some(name.text.clone());
    Ok((rest, Binding { names: vec![name], is_tuple: false, value, span: rest.since(start) }))
}

/// The two branches may come in either order.
fn case(input: Tokens<'_>) -> Parsed<'_, Kind> {
    let arrow = || any_token(&["->", "=>"], "`->`");
    let between = || any_token(&[";", "|"], "`;` or `|` and the other branch");
    let empty = || preceded((any_token(&["["], "the pattern `[]`"), token("]"), arrow()), expression);
    let parts = || (name, preceded(any_token(&[":", "::"], "`:`"), name));
    let cell = || (alt((delimited(token("("), parts(), token(")")), parts())), preceded(arrow(), expression));

    let (input, list) =
        terminated(expression, (any_token(&["of", "with"], "`of` or `with`"), opt(token("|")))).parse(input)?;
    let (rest, (if_empty, ((head, tail), otherwise))) = match input.sees("[") {
        true => (empty(), preceded(between(), cell())).parse(input)?,
        false => (cell(), preceded(between(), empty())).map(|(cell, empty)| (empty, cell)).parse(input)?,
    };
    Ok((rest, Kind::Case(Box::new(Case { list, if_empty, head, tail, otherwise }))))
}

fn application(start: Tokens<'_>) -> Parsed<'_, Expr> {
    let (rest, (function, arguments)) = (atom, many0(atom)).parse(start)?;
    match arguments.is_empty() {
        true => Ok((rest, function)),
        false => node(start, rest, Kind::Application { function: Box::new(function), arguments }),
    }
}

fn atom(start: Tokens<'_>) -> Parsed<'_, Expr> {
    let (rest, kind) = match start.peek().kind {
        TokenKind::Integer => integer.map(Kind::Constant).parse(start)?,
        TokenKind::Name => name.map(Kind::Variable).parse(start)?,
        _ if start.sees("(") => return cut(parenthesised).parse(start),
        _ if start.sees("[") => return cut(list).parse(start),
        _ => return start.expected("an expression"),
    };
    node(start, rest, kind)
}

fn parenthesised(start: Tokens<'_>) -> Parsed<'_, Expr> {
    let input = start.advance();
    let (input, mut items) = if input.sees(")") { (input, Vec::new()) } else { separated(",", expression)(input)? };
    let (rest, _) = token(")")(input)?;
    if items.len() == 1 { Ok((rest, items.remove(0))) } else { node(start, rest, Kind::Tuple(items)) }
}

fn list(start: Tokens<'_>) -> Parsed<'_, Expr> {
    let mut input = start.advance();
    let mut elements = Vec::new();
    let mut from = start;
    while !input.sees("]") {
        if !elements.is_empty() {
            (input, _) = any_token(&[",", ";"], "`,` or `]`")(input)?;
            from = input;
        }
        let (rest, value) = expression(input)?;
        elements.push(Element { start: from, value });
        (input, _) = rest.within_nesting(elements.len() as u32)?;
    }
    let (rest, nil) = node(if elements.is_empty() { start } else { input }, input.advance(), Kind::Nil)?;
    list_of(elements, nil, rest)
}
