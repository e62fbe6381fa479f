use nom::Parser;
use nom::combinator::{cut, opt};
use nom::sequence::{preceded, terminated};

use super::{name, unsupported};
use crate::pascal::tree::{Class, Expr, ExprKind, Operator};
use crate::pmachine::instruction::Op;
use crate::source::lexer::{Kind, unquote};
use crate::source::syntax::{Parsed, Tokens, any_token, integer, nested, separated, token};

const fn operator(symbol: &'static str, op: Op, class: Class) -> Operator {
    Operator { symbol, op, class }
}

/// From loose to tight.
const LEVELS: [&[Operator]; 3] = [
    &[
        operator("=", Op::Equ, Class::Comparison),
        operator("<>", Op::Neq, Class::Comparison),
        operator("<", Op::Les, Class::Comparison),
        operator("<=", Op::Leq, Class::Comparison),
        operator(">", Op::Grt, Class::Comparison),
        operator(">=", Op::Geq, Class::Comparison),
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
    ],
];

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

fn operators(start: Tokens<'_>, lowest: usize) -> Parsed<'_, Expr> {
    let (mut input, mut left) = factor(start)?;
    loop {
        if input.sees("in") {
            return unsupported(input, "sets");
        } else if input.sees_name("shl") || input.sees_name("shr") {
            return unsupported(input, "bit operations");
        }
        let is_next = |operator: &&Operator| input.sees(operator.symbol) || input.sees_name(operator.symbol);
        let next = (lowest..LEVELS.len()).find_map(|level| Some((level, *LEVELS[level].iter().find(is_next)?)));
        let Some((level, operator)) = next else { return Ok((input, left)) };
        let (rest, right) = operators(input.advance(), level + 1)?;
        (input, left) = node(start, rest, ExprKind::Binary(operator, Box::new(left), Box::new(right)))?;
    }
}

fn factor(start: Tokens<'_>) -> Parsed<'_, Expr> {
    let (first, after) = (start.peek(), start.advance());
    let prefix = |op| nested(after, factor).map(|(rest, operand)| (rest, ExprKind::Unary(op, Box::new(operand))));
    let (rest, kind) = match (first.kind, first.text) {
        (Kind::Name, _) => return designator(start),
        (Kind::Integer, _) => integer.map(ExprKind::Integer).parse(start)?,
        (Kind::Real, digits) => match digits.parse::<f64>() {
            Ok(real) if real.is_finite() => (after, ExprKind::Real(real)),
            _ => return start.reject("this number is too large for a real"),
        },
        (Kind::Text, quoted) => (after, ExprKind::Text(unquote(quoted).into())),
        (_, "nil") => (after, ExprKind::Nil),
        (_, "not") => prefix(Op::Not)?,
        (_, "-") => prefix(Op::Neg)?,
        (_, "+") => prefix(Op::Add)?,
        (_, "(") => return terminated(expression, token(")")).parse(after),
        (_, "[") => return unsupported(start, "sets"),
        (_, "@") => return unsupported(start, "addresses taken with `@`"),
        _ => return start.expected("an expression"),
    };
    node(start, rest, kind)
}

/// A name or a call, with the selectors that follow it.
pub fn designator(start: Tokens<'_>) -> Parsed<'_, Expr> {
    let (input, first) = name(start)?;
    let (mut input, mut expr) = match input.sees("(") {
        true => arguments(input.advance())
            .and_then(|(rest, arguments)| node(start, rest, ExprKind::Call { name: first, arguments }))?,
        false => node(start, input, ExprKind::Name(first))?,
    };
    loop {
        let (rest, kind) = if input.sees("[") {
            let (rest, indices) =
                terminated(separated(",", expression), any_token(&["]"], "`,` or `]`")).parse(input.advance())?;
            (rest, ExprKind::Index { array: Box::new(expr), indices })
        } else if input.sees(".") {
            name(input.advance()).map(|(rest, name)| (rest, ExprKind::Field { record: Box::new(expr), name }))?
        } else if input.sees("^") {
            (input.advance(), ExprKind::Dereference(Box::new(expr)))
        } else {
            return Ok((input, expr));
        };
        (input, expr) = node(start, rest, kind)?;
    }
}

fn arguments(input: Tokens<'_>) -> Parsed<'_, Vec<Expr>> {
    if input.sees(")") {
        return Ok((input.advance(), Vec::new()));
    }
    terminated(separated(",", argument), any_token(&[")"], "`,` or `)`")).parse(input)
}

fn argument(start: Tokens<'_>) -> Parsed<'_, Expr> {
    let size = || opt(preceded(token(":"), expression.map(Box::new)));
    match (expression, size(), size()).parse(start)? {
        (rest, (value, Some(width), decimals)) => {
            node(start, rest, ExprKind::Formatted { value: Box::new(value), width, decimals })
        }
        (rest, (value, ..)) => Ok((rest, value)),
    }
}
