//! Statements, in standard Pascal's form and with the lecture's `fi` and `od`.

use nom::Parser;
use nom::combinator::{cut, opt};
use nom::sequence::{preceded, terminated};

use super::common::{Closers, label, sees_a_name, sees_any, unsupported};
use super::expressions::{designator, expression, updating_operator, value_range};
use crate::pascal::tree::{Arm, Case, Direction, Expr, ExprKind, For, ForIn, Statement, StatementKind};
use crate::source::lexer::Kind;
use crate::source::syntax::{Parsed, Tokens, any_token, nested, separated, token};

/// Statements up to one of the words `ends`, which is not consumed.
pub fn statements<'a>(
    input: Tokens<'a>,
    closers: Closers,
    ends: &[&str],
    what: &'static str,
) -> Parsed<'a, Vec<Statement>> {
    let (rest, list) = sequence(input, closers)?;
    let ends_in_if = matches!(list[..], [.., Statement { kind: StatementKind::If { .. }, .. }, _]);
    if sees_any(rest, ends) {
        Ok((rest, list))
    } else if rest.sees("else") && ends_in_if {
        rest.reject("this `else` has no `if`: a `;` must not stand before it")
    } else {
        rest.expected(what)
    }
}

pub fn sequence(input: Tokens<'_>, closers: Closers) -> Parsed<'_, Vec<Statement>> {
    separated(";", |input| statement(input, closers))(input)
}

fn statement(start: Tokens<'_>, closers: Closers) -> Parsed<'_, Statement> {
    let (rest, kind) = nested(start, |input| cut(|input| statement_kind(input, closers)).parse(input))?;
    Ok((rest, Statement { kind, span: rest.since(start) }))
}

fn statement_kind(input: Tokens<'_>, closers: Closers) -> Parsed<'_, StatementKind> {
    let after = input.advance();
    if matches!(input.peek().kind, Kind::Name | Kind::Integer) && after.sees(":") && !after.advance().sees("=") {
        return labelled(input, closers);
    }
    if (input.sees_name("try") || input.sees_name("raise")) && starts_statement(after) {
        return unsupported(input, "exceptions");
    }
    if input.sees_name("asm") && sees_a_name(after) {
        return unsupported(input, "`asm` blocks");
    }
    if sees_a_name(input) {
        return assignment_or_call(input);
    }
    match input.peek().text {
        "begin" => compound(after, closers),
        "if" => conditional(after, closers),
        "while" => while_loop(after, closers),
        "repeat" => repeat_loop(after, closers),
        "for" => for_loop(after, closers),
        "case" => case(after, closers),
        "with" => with(after, closers),
        "goto" => label.map(StatementKind::Goto).parse(after),
        _ => Ok((input, StatementKind::Sequence(Vec::new()))),
    }
}

fn starts_statement(input: Tokens<'_>) -> bool {
    sees_a_name(input) || sees_any(input, &["begin", "if", "while", "repeat", "for", "case", "with"])
}

fn labelled(input: Tokens<'_>, closers: Closers) -> Parsed<'_, StatementKind> {
    let (colon, label) = label(input)?;
    let (rest, statement) = statement(colon.advance(), closers)?;
    Ok((rest, StatementKind::Labelled(label, Box::new(statement))))
}

fn assignment_or_call(input: Tokens<'_>) -> Parsed<'_, StatementKind> {
    let (input, target) = designator(input)?;
    if let Some(operator) = updating_operator(input) {
        let (rest, value) = expression(input.advance().advance())?;
        return Ok((rest, StatementKind::Update { target, operator, value }));
    }
    if input.sees(":=") {
        let (rest, value) = expression(input.advance())?;
        return Ok((rest, StatementKind::Assignment { target, value }));
    }
    match target.kind {
        ExprKind::Name(name) if !input.sees("=") => Ok((input, StatementKind::Call { name, arguments: Vec::new() })),
        ExprKind::Call { name, arguments } => Ok((input, StatementKind::Call { name, arguments })),
        ExprKind::Apply { function, arguments } => {
            Ok((input, StatementKind::Apply { procedure: *function, arguments }))
        }
        _ if sees_any(input, &[";", "end", "else", "until"]) => {
            Ok((input, StatementKind::Apply { procedure: target, arguments: Vec::new() }))
        }
        _ => input.expected("`:=`"),
    }
}

fn compound(input: Tokens<'_>, closers: Closers) -> Parsed<'_, StatementKind> {
    let (end, list) = statements(input, closers, &["end"], "`;` or `end`")?;
    Ok((end.advance(), StatementKind::Sequence(list)))
}

/// A statement list up to one of the lecture's closers, which is not consumed.
fn closed<'a>(start: Tokens<'a>, closers: Closers, ends: &[&str], what: &'static str) -> Parsed<'a, Statement> {
    let (rest, list) = statements(start, closers, ends, what)?;
    Ok((rest, Statement { kind: StatementKind::Sequence(list), span: rest.since(start) }))
}

fn conditional(input: Tokens<'_>, closers: Closers) -> Parsed<'_, StatementKind> {
    let (input, condition) = terminated(expression, token("then")).parse(input)?;
    let (input, then) = branch(input, closers, &["else", "fi"], "`;`, `else` or `fi`")?;
    let last_branch = |input| branch(input, closers, &["fi"], "`;` or `fi`");
    let (input, otherwise) = opt(preceded(token("else"), cut(last_branch))).parse(input)?;
    let rest = if closers == Closers::None { input } else { input.advance() };
    Ok((rest, StatementKind::If { condition, then: Box::new(then), otherwise: otherwise.map(Box::new) }))
}

fn branch<'a>(input: Tokens<'a>, closers: Closers, ends: &[&str], what: &'static str) -> Parsed<'a, Statement> {
    if closers == Closers::None { statement(input, closers) } else { closed(input, closers, ends, what) }
}

/// This kind of loop ends in `od` if the file uses at least the closers `needed`.
fn loop_body(input: Tokens<'_>, closers: Closers, needed: Closers) -> Parsed<'_, Statement> {
    if closers < needed {
        return statement(input, closers);
    }
    let (od, body) = closed(input, closers, &["od"], "`;` or `od`")?;
    Ok((od.advance(), body))
}

fn while_loop(input: Tokens<'_>, closers: Closers) -> Parsed<'_, StatementKind> {
    let (input, condition) = terminated(expression, token("do")).parse(input)?;
    let (rest, body) = loop_body(input, closers, Closers::IfAndWhile)?;
    Ok((rest, StatementKind::While { condition, body: Box::new(body) }))
}

fn repeat_loop(input: Tokens<'_>, closers: Closers) -> Parsed<'_, StatementKind> {
    let (until, body) = statements(input, closers, &["until"], "`;` or `until`")?;
    let (rest, condition) = expression(until.advance())?;
    Ok((rest, StatementKind::Repeat { body, condition }))
}

fn for_loop(input: Tokens<'_>, closers: Closers) -> Parsed<'_, StatementKind> {
    let (input, variable) = designator(input)?;
    if input.sees("in") {
        return for_in(input.advance(), closers, variable);
    }
    let (input, from) = preceded(token(":="), expression).parse(input)?;
    let (input, word) = any_token(&["to", "downto"], "`to` or `downto`")(input)?;
    let direction = if word == "to" { Direction::Up } else { Direction::Down };
    let (input, to) = terminated(expression, token("do")).parse(input)?;
    let (rest, body) = loop_body(input, closers, Closers::AlsoFor)?;
    Ok((rest, StatementKind::For(Box::new(For { variable, from, to, direction, body }))))
}

fn for_in(input: Tokens<'_>, closers: Closers, variable: Expr) -> Parsed<'_, StatementKind> {
    let (input, collection) = terminated(expression, token("do")).parse(input)?;
    let (rest, body) = loop_body(input, closers, Closers::AlsoFor)?;
    Ok((rest, StatementKind::ForIn(Box::new(ForIn { variable, collection, body }))))
}

fn with(input: Tokens<'_>, closers: Closers) -> Parsed<'_, StatementKind> {
    let (input, records) = terminated(separated(",", designator), token("do")).parse(input)?;
    let (rest, body) = statement(input, closers)?;
    Ok((rest, StatementKind::With { records, body: Box::new(body) }))
}

fn case(input: Tokens<'_>, closers: Closers) -> Parsed<'_, StatementKind> {
    let (mut input, selector) = terminated(expression, token("of")).parse(input)?;
    let mut arms = Vec::new();
    while !ends_arms(input) {
        let (rest, arm) = arm(input, closers)?;
        arms.push(arm);
        input = rest;
    }
    let (end, otherwise) = default_arm(input, closers)?;
    Ok((end.advance(), StatementKind::Case(Box::new(Case { selector, arms, otherwise }))))
}

/// `otherwise` is a keyword only where no `:` follows.
fn ends_arms(input: Tokens<'_>) -> bool {
    sees_any(input, &["end", "else"]) || (input.sees_name("otherwise") && !input.advance().sees(":"))
}

/// With its `;`, which the last one may lack.
fn arm(input: Tokens<'_>, closers: Closers) -> Parsed<'_, Arm> {
    let (input, labels) = terminated(separated(",", value_range), token(":")).parse(input)?;
    let (mut rest, body) = statement(input, closers)?;
    if !ends_arms(rest) {
        (rest, _) = any_token(&[";"], "`;` or `end`")(rest)?;
    }
    Ok((rest, Arm { labels, body }))
}

/// What stands between the arms and `end`.
fn default_arm(input: Tokens<'_>, closers: Closers) -> Parsed<'_, Option<Vec<Statement>>> {
    if input.sees("end") {
        return Ok((input, None));
    }
    let (end, list) = statements(input.advance(), closers, &["end"], "`;` or `end`")?;
    Ok((end, Some(list)))
}
