//! Expressions, by precedence climbing.

use nom::Parser;
use nom::combinator::{cut, opt};
use nom::sequence::{preceded, terminated};

use super::common::name;
use crate::pascal::tree::{Class, Expr, ExprKind, Operator, Prefix, ValueRange};
use crate::pmachine::instruction::Op;
use crate::pmachine::library::Primitive;
use crate::source::lexer::{Kind, unquote};
use crate::source::syntax::{Parsed, Tokens, any_token, integer, nested, separated, token};

const fn operator(symbol: &'static str, op: Op, class: Class) -> Operator {
    Operator { symbol, op, class }
}

/// From loose to tight.
const LEVELS: [&[Operator]; 4] = [
    &[
        operator("=", Op::Equ, Class::Comparison),
        operator("<>", Op::Neq, Class::Comparison),
        operator("<", Op::Les, Class::Comparison),
        operator("<=", Op::Leq, Class::Comparison),
        operator(">", Op::Grt, Class::Comparison),
        operator(">=", Op::Geq, Class::Comparison),
        operator("in", Op::Csp, Class::Membership),
    ],
    &[
        operator("+", Op::Add, Class::Arithmetic),
        operator("-", Op::Sub, Class::Arithmetic),
        operator("or", Op::Or, Class::Logical),
        operator("xor", Op::Neq, Class::Logical),
    ],
    &[
        operator("*", Op::Mul, Class::Arithmetic),
        operator("/", Op::Div, Class::RealDivision),
        operator("div", Op::Div, Class::Integer),
        operator("mod", Op::Mod, Class::Integer),
        operator("and", Op::And, Class::Logical),
        operator("shl", Op::Csp, Class::Shift(Primitive::Shl)),
        operator("shr", Op::Csp, Class::Shift(Primitive::Shr)),
    ],
    &[operator("**", Op::Csp, Class::Power)],
];
const POWER_LEVEL: usize = 3;

/// The operator of `+=`, `-=`, `*=` or `/=`, if one of them comes next.
pub fn updating_operator(input: Tokens<'_>) -> Option<Operator> {
    let operator = next_operator(input, 1)?.operator;
    let updates = matches!(operator.class, Class::Arithmetic | Class::RealDivision);
    (updates && input.advance().sees("=")).then_some(operator)
}

/// `low`, or `low..high`.
pub fn value_range(input: Tokens<'_>) -> Parsed<'_, ValueRange> {
    let (input, low) = expression(input)?;
    let (rest, high) = opt(preceded(token(".."), expression)).parse(input)?;
    Ok((rest, ValueRange { low, high }))
}

/// An expression for the tokens from `start` up to `rest`.
fn node<'a>(start: Tokens<'a>, rest: Tokens<'a>, kind: ExprKind) -> Parsed<'a, Expr> {
    let expr = Expr::new(kind, rest.since(start));
    start.within_nesting(expr.height)?;
    Ok((rest, expr))
}

pub fn expression(input: Tokens<'_>) -> Parsed<'_, Expr> {
    nested(input, |input| cut(|input| operators(input, 0)).parse(input))
}

/// An expression without a comparison.
pub fn simple_expression(input: Tokens<'_>) -> Parsed<'_, Expr> {
    operators(input, 1)
}

/// Takes the operators from the level `lowest` on.
fn operators(start: Tokens<'_>, lowest: usize) -> Parsed<'_, Expr> {
    let (mut input, mut left) = factor(start)?;
    loop {
        let Some(Ranked { operator, level }) = next_operator(input, lowest) else { return Ok((input, left)) };
        let (rest, right) = operators(input.advance(), level + 1)?;
        (input, left) = node(start, rest, ExprKind::Binary(operator, Box::new(left), Box::new(right)))?;
    }
}

struct Ranked {
    operator: Operator,
    level: usize,
}

fn next_operator(input: Tokens<'_>, lowest: usize) -> Option<Ranked> {
    for (level, operators) in LEVELS.iter().enumerate().skip(lowest) {
        for &operator in *operators {
            if input.sees(operator.symbol) || input.sees_name(operator.symbol) {
                return Some(Ranked { operator, level });
            }
        }
    }
    None
}

fn factor(start: Tokens<'_>) -> Parsed<'_, Expr> {
    let first = start.peek();
    let after = start.advance();
    let (rest, kind) = match (first.kind, first.text) {
        (Kind::Name, _) => return designator(start),
        (Kind::Integer, _) => integer.map(ExprKind::Integer).parse(start)?,
        (Kind::Real, digits) => match digits.parse::<f64>() {
            Ok(real) if real.is_finite() => (after, ExprKind::Real(real)),
            _ => return start.reject("this number is too large for a real"),
        },
        (Kind::Text, quoted) => (after, ExprKind::Text(unquote(quoted).into())),
        (_, "nil") => (after, ExprKind::Nil),
        (_, "not") => prefixed(after, Prefix::Not)?,
        (_, "-") => prefixed(after, Prefix::Minus)?,
        (_, "+") => prefixed(after, Prefix::Plus)?,
        (_, "(") => {
            let (rest, inner) = terminated(expression, token(")")).parse(after)?;
            return selectors(start, rest, inner);
        }
        (_, "[") => brackets(after)?,
        (_, "@") => designator.map(|x| ExprKind::Address(Box::new(x))).parse(after)?,
        _ => return start.expected("an expression"),
    };
    node(start, rest, kind)
}

fn prefixed(input: Tokens<'_>, prefix: Prefix) -> Parsed<'_, ExprKind> {
    let (rest, operand) = nested(input, |input| operators(input, POWER_LEVEL))?;
    Ok((rest, ExprKind::Unary(prefix, Box::new(operand))))
}

fn brackets(input: Tokens<'_>) -> Parsed<'_, ExprKind> {
    if input.sees("]") {
        return Ok((input.advance(), ExprKind::Brackets(Vec::new())));
    }
    terminated(separated(",", value_range), any_token(&["]"], "`,` or `]`")).map(ExprKind::Brackets).parse(input)
}

/// A name or a call, with the selectors that follow it.
pub fn designator(start: Tokens<'_>) -> Parsed<'_, Expr> {
    let (input, expr) = name_or_call(start)?;
    selectors(start, input, expr)
}

/// Applies the selectors from `input` on to `expr`, which began at `start`.
fn selectors<'a>(start: Tokens<'a>, mut input: Tokens<'a>, mut expr: Expr) -> Parsed<'a, Expr> {
    loop {
        let after = input.advance();
        (input, expr) = if input.sees("[") {
            let (rest, indices) =
                terminated(separated(",", expression), any_token(&["]"], "`,` or `]`")).parse(after)?;
            node(start, rest, ExprKind::Index { array: Box::new(expr), indices })?
        } else if input.sees(".") {
            let (rest, name) = name(after)?;
            node(start, rest, ExprKind::Field { record: Box::new(expr), name })?
        } else if input.sees("^") {
            node(start, after, ExprKind::Dereference(Box::new(expr)))?
        } else if input.sees("(") {
            let (rest, arguments) = arguments(after)?;
            node(start, rest, ExprKind::Apply { function: Box::new(expr), arguments })?
        } else {
            return Ok((input, expr));
        };
    }
}

fn name_or_call(start: Tokens<'_>) -> Parsed<'_, Expr> {
    let (input, name) = name(start)?;
    if !input.sees("(") {
        return node(start, input, ExprKind::Name(name));
    }
    let (rest, arguments) = arguments(input.advance())?;
    node(start, rest, ExprKind::Call { name, arguments })
}

fn arguments(input: Tokens<'_>) -> Parsed<'_, Vec<Expr>> {
    if input.sees(")") {
        return Ok((input.advance(), Vec::new()));
    }
    terminated(separated(",", argument), any_token(&[")"], "`,` or `)`")).parse(input)
}

fn argument(start: Tokens<'_>) -> Parsed<'_, Expr> {
    let (input, value) = expression(start)?;
    let (input, width) = format_part(input)?;
    let Some(width) = width else { return Ok((input, value)) };
    let (rest, decimals) = format_part(input)?;
    node(start, rest, ExprKind::Formatted { value: Box::new(value), width, decimals })
}

/// `:width` or `:decimals`.
fn format_part(input: Tokens<'_>) -> Parsed<'_, Option<Box<Expr>>> {
    opt(preceded(token(":"), expression.map(Box::new))).parse(input)
}
