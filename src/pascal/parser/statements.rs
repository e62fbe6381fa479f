use nom::Parser;
use nom::combinator::{cut, opt};
use nom::sequence::{preceded, terminated};

use super::expressions::{designator, expression};
use super::{Closers, unsupported};
use crate::pascal::tree::{Arm, Case, CaseLabel, ExprKind, For, Statement, StatementKind};
use crate::source::lexer::Kind;
use crate::source::syntax::{Parsed, Tokens, any_token, nested, separated, token};

/// Statements up to one of the words `ends`, which is not consumed.
pub fn statements<'a>(
    input: Tokens<'a>,
    closers: Closers,
    ends: &[&str],
    what: &'static str,
) -> Parsed<'a, Vec<Statement>> {
    let (rest, list) = separated(";", |input| statement(input, closers))(input)?;
    if ends.iter().any(|end| rest.sees(end)) {
        Ok((rest, list))
    } else if rest.sees("else") && list.len() > 1 && matches!(list[list.len() - 2].kind, StatementKind::If { .. }) {
        rest.reject("this `else` has no `if`: a `;` must not stand before it")
    } else {
        rest.expected(what)
    }
}

fn statement(start: Tokens<'_>, closers: Closers) -> Parsed<'_, Statement> {
    let (rest, kind) = nested(start, |input| cut(|input| statement_kind(input, closers)).parse(input))?;
    Ok((rest, Statement { kind, span: rest.since(start) }))
}

fn statement_kind(input: Tokens<'_>, closers: Closers) -> Parsed<'_, StatementKind> {
    let after = input.advance();
    match input.peek().text {
        _ if input.peek().kind == Kind::Name => assignment_or_call(input),
        "begin" => statements(after, closers, &["end"], "`;` or `end`")
            .map(|(rest, list)| (rest.advance(), StatementKind::Sequence(list))),
        "if" => conditional(after, closers),
        "while" => {
            let (rest, (condition, body)) =
                (terminated(expression, token("do")), loop_body(closers, Closers::IfAndWhile)).parse(after)?;
            Ok((rest, StatementKind::While { condition, body: Box::new(body) }))
        }
        "repeat" => {
            let (input, body) = statements(after, closers, &["until"], "`;` or `until`")?;
            expression(input.advance()).map(|(rest, condition)| (rest, StatementKind::Repeat { body, condition }))
        }
        "for" => for_loop(after, closers),
        "case" => case(after, closers),
        "with" => {
            let (input, records) = terminated(separated(",", designator), token("do")).parse(after)?;
            statement(input, closers).map(|(rest, body)| (rest, StatementKind::With { records, body: Box::new(body) }))
        }
        "goto" => unsupported(input, "labels and `goto`"),
        _ => Ok((input, StatementKind::Sequence(Vec::new()))),
    }
}

fn assignment_or_call(input: Tokens<'_>) -> Parsed<'_, StatementKind> {
    let (rest, target) = designator(input)?;
    if ["+", "-", "*", "/"].iter().any(|operator| rest.sees(operator)) && rest.advance().sees("=") {
        return unsupported(rest, "assignments such as `+=`");
    }
    match target.kind {
        _ if rest.sees(":=") => {
            expression(rest.advance()).map(|(rest, value)| (rest, StatementKind::Assignment { target, value }))
        }
        ExprKind::Name(name) if !rest.sees("=") => Ok((rest, StatementKind::Call { name, arguments: Vec::new() })),
        ExprKind::Call { name, arguments } => Ok((rest, StatementKind::Call { name, arguments })),
        _ => rest.expected("`:=`"),
    }
}

/// A statement list that one of the lecture's closers ends.
fn closed<'a>(start: Tokens<'a>, closers: Closers, ends: &[&str], what: &'static str) -> Parsed<'a, Statement> {
    let (rest, list) = statements(start, closers, ends, what)?;
    Ok((rest, Statement { kind: StatementKind::Sequence(list), span: rest.since(start) }))
}

fn conditional(input: Tokens<'_>, closers: Closers) -> Parsed<'_, StatementKind> {
    let branch = |input, ends: &[&str], what| {
        if closers == Closers::None { statement(input, closers) } else { closed(input, closers, ends, what) }
    };
    let (input, condition) = terminated(expression, token("then")).parse(input)?;
    let (input, then) = branch(input, &["else", "fi"], "`;`, `else` or `fi`")?;
    let (input, otherwise) =
        opt(preceded(token("else"), cut(|input| branch(input, &["fi"], "`;` or `fi`")))).parse(input)?;
    let rest = if closers == Closers::None { input } else { input.advance() };
    Ok((rest, StatementKind::If { condition, then: Box::new(then), otherwise: otherwise.map(Box::new) }))
}

/// This kind of loop ends in `od` if the file uses at least the closers `needed`.
fn loop_body<'a>(closers: Closers, needed: Closers) -> impl Fn(Tokens<'a>) -> Parsed<'a, Statement> {
    move |input| match closers >= needed {
        true => closed(input, closers, &["od"], "`;` or `od`").map(|(rest, body)| (rest.advance(), body)),
        false => statement(input, closers),
    }
}

fn for_loop(input: Tokens<'_>, closers: Closers) -> Parsed<'_, StatementKind> {
    let (input, variable) = designator(input)?;
    if input.sees("in") {
        return unsupported(input, "`for … in` loops");
    }
    let range = (preceded(token(":="), expression), any_token(&["to", "downto"], "`to` or `downto`"), expression);
    let (rest, ((from, direction, to), body)) =
        (terminated(range, token("do")), loop_body(closers, Closers::AlsoFor)).parse(input)?;
    Ok((rest, StatementKind::For(Box::new(For { variable, from, to, is_downward: direction == "downto", body }))))
}

fn case(input: Tokens<'_>, closers: Closers) -> Parsed<'_, StatementKind> {
    let (mut input, selector) = terminated(expression, token("of")).parse(input)?;
    let starts_default =
        |input: Tokens<'_>| input.sees("else") || (input.sees_name("otherwise") && !input.advance().sees(":"));
    let mut arms = Vec::new();
    while !input.sees("end") && !starts_default(input) {
        let label = (expression, opt(preceded(token(".."), expression))).map(|(low, high)| CaseLabel { low, high });
        let (rest, labels) = terminated(separated(",", label), token(":")).parse(input)?;
        let (rest, body) = statement(rest, closers)?;
        arms.push(Arm { labels, body });
        input =
            if rest.sees("end") || starts_default(rest) { rest } else { any_token(&[";"], "`;` or `end`")(rest)?.0 };
    }
    let mut otherwise = None;
    if starts_default(input) {
        (input, otherwise) =
            statements(input.advance(), closers, &["end"], "`;` or `end`").map(|(rest, list)| (rest, Some(list)))?;
    }
    Ok((input.advance(), StatementKind::Case(Box::new(Case { selector, arms, otherwise }))))
}
