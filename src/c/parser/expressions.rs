//! Expressions, by precedence climbing.

use super::{Grammar, name, next_word, unsupported};
use crate::c::tree::{Connective, Expr, ExprKind, Operator, Prefix, TypeName, Yields};
use crate::cma::instruction::Op;
use crate::cma::literal;
use crate::source::lexer::Kind;
use crate::source::syntax::{Parsed, Tokens, any_token, nested, separated, token};
use crate::source::text;

#[derive(Clone, Copy)]
enum Infix {
    Logical(Connective),
    Plain(Op),
}

/// From loose to tight.
const LEVELS: [&[(&str, Infix)]; 10] = [
    &[("||", Infix::Logical(Connective::Or))],
    &[("&&", Infix::Logical(Connective::And))],
    &[("|", Infix::Plain(Op::Or))],
    &[("^", Infix::Plain(Op::Xor))],
    &[("&", Infix::Plain(Op::And))],
    &[("==", Infix::Plain(Op::Eq)), ("!=", Infix::Plain(Op::Neq))],
    &[
        ("<", Infix::Plain(Op::Le)),
        ("<=", Infix::Plain(Op::Leq)),
        (">", Infix::Plain(Op::Gr)),
        (">=", Infix::Plain(Op::Geq)),
    ],
    &[("<<", Infix::Plain(Op::Shl)), (">>", Infix::Plain(Op::Shr))],
    &[("+", Infix::Plain(Op::Add)), ("-", Infix::Plain(Op::Sub))],
    &[("*", Infix::Plain(Op::Mul)), ("/", Infix::Plain(Op::Div)), ("%", Infix::Plain(Op::Mod))],
];

struct Ranked {
    symbol: &'static str,
    infix: Infix,
    level: usize,
}

fn ranked(word: &str) -> Option<Ranked> {
    LEVELS.iter().enumerate().find_map(|(level, operators)| {
        let &(symbol, infix) = operators.iter().find(|(symbol, _)| *symbol == word)?;
        Some(Ranked { symbol, infix, level })
    })
}

/// The operator in `+=` and its like.
fn compound_operator(word: &str) -> Option<Operator> {
    match ranked(word.strip_suffix('=')?)? {
        Ranked { symbol, infix: Infix::Plain(op), .. } => Some(Operator { symbol, op }),
        _ => None,
    }
}

fn step_operator(word: &str) -> Option<Operator> {
    match word {
        "++" => Some(Operator { symbol: "++", op: Op::Add }),
        "--" => Some(Operator { symbol: "--", op: Op::Sub }),
        _ => None,
    }
}

fn prefix(word: &str) -> Option<Prefix> {
    Some(match word {
        "+" => Prefix::Plus,
        "-" => Prefix::Minus,
        "!" => Prefix::Not,
        "~" => Prefix::Complement,
        "*" => Prefix::Dereference,
        "&" => Prefix::Address,
        "sizeof" => Prefix::SizeOf,
        _ => return None,
    })
}

impl Grammar {
    /// An expression for the tokens from `start` up to `rest`.
    fn node<'a>(&mut self, start: Tokens<'a>, rest: Tokens<'a>, kind: ExprKind) -> Parsed<'a, Expr> {
        let expr = Expr::new(kind, rest.since(start));
        start.within_nesting(expr.height)?;
        self.highest = self.highest.max(expr.height);
        Ok((rest, expr))
    }

    pub(super) fn expression<'a>(&mut self, start: Tokens<'a>) -> Parsed<'a, Expr> {
        let (mut input, mut left) = self.assignment(start)?;
        while input.sees(",") {
            let (rest, right) = self.assignment(input.advance())?;
            (input, left) = self.node(start, rest, ExprKind::Comma(Box::new(left), Box::new(right)))?;
        }
        Ok((input, left))
    }

    /// The expression between the bracket at `open` and `close`.
    pub(super) fn enclosed<'a>(&mut self, open: Tokens<'a>, close: &'static str) -> Parsed<'a, Expr> {
        let (rest, inside) = self.expression(open.advance())?;
        Ok((token(close)(rest)?.0, inside))
    }

    /// An expression without a comma.
    pub(super) fn assignment<'a>(&mut self, start: Tokens<'a>) -> Parsed<'a, Expr> {
        nested(start, |start| {
            let (input, left) = self.operators(start, 0)?;
            if input.sees("?") {
                return self.conditional(start, input, left);
            }
            let operator = compound_operator(next_word(input));
            if operator.is_none() && !input.sees("=") {
                return Ok((input, left));
            }
            let (rest, value) = self.assignment(input.advance())?;
            self.node(start, rest, ExprKind::Assignment { operator, target: Box::new(left), value: Box::new(value) })
        })
    }

    fn conditional<'a>(&mut self, start: Tokens<'a>, mark: Tokens<'a>, condition: Expr) -> Parsed<'a, Expr> {
        let (input, then) = self.enclosed(mark, ":")?;
        let (rest, otherwise) = self.assignment(input)?;
        let condition = Box::new(condition);
        self.node(
            start,
            rest,
            ExprKind::Conditional { condition, then: Box::new(then), otherwise: Box::new(otherwise) },
        )
    }

    /// Takes the operators from the level `lowest` on.
    fn operators<'a>(&mut self, start: Tokens<'a>, lowest: usize) -> Parsed<'a, Expr> {
        let (mut input, mut left) = self.unary(start)?;
        while let Some(Ranked { symbol, infix, level }) = ranked(next_word(input)).filter(|next| next.level >= lowest) {
            let (rest, right) = nested(input.advance(), |input| self.operators(input, level + 1))?;
            let kind = match infix {
                Infix::Logical(connective) => ExprKind::Logical(connective, Box::new(left), Box::new(right)),
                Infix::Plain(op) => ExprKind::Binary(Operator { symbol, op }, Box::new(left), Box::new(right)),
            };
            (input, left) = self.node(start, rest, kind)?;
        }
        Ok((input, left))
    }

    fn unary<'a>(&mut self, start: Tokens<'a>) -> Parsed<'a, Expr> {
        let after = start.advance();
        if start.sees("sizeof") && self.sees_bracketed_type(after) {
            let (rest, of) = self.bracketed_type(after)?;
            self.node(start, rest, ExprKind::SizeOfType(of))
        } else if self.sees_bracketed_type(start) {
            let (input, to) = self.bracketed_type(start)?;
            let (rest, operand) = self.operand(input)?;
            self.node(start, rest, ExprKind::Cast(to, operand))
        } else if let Some(prefix) = prefix(next_word(start)) {
            let (rest, operand) = self.operand(after)?;
            self.node(start, rest, ExprKind::Prefix(prefix, operand))
        } else if let Some(operator) = step_operator(next_word(start)) {
            let (rest, target) = self.operand(after)?;
            self.node(start, rest, ExprKind::Step { operator, target, yields: Yields::New })
        } else {
            self.postfix(start)
        }
    }

    fn operand<'a>(&mut self, input: Tokens<'a>) -> Parsed<'a, Box<Expr>> {
        let (rest, operand) = nested(input, |input| self.unary(input))?;
        Ok((rest, Box::new(operand)))
    }

    fn sees_bracketed_type(&self, input: Tokens<'_>) -> bool {
        input.sees("(") && self.sees_type(input.advance())
    }

    fn bracketed_type<'a>(&mut self, open: Tokens<'a>) -> Parsed<'a, Box<TypeName>> {
        let (input, named) = nested(open.advance(), |input| self.type_name(input))?;
        let (rest, _) = token(")")(input)?;
        if rest.sees("{") {
            return unsupported(open, "compound literals");
        }
        Ok((rest, Box::new(named)))
    }

    fn postfix<'a>(&mut self, start: Tokens<'a>) -> Parsed<'a, Expr> {
        let (mut input, mut expr) = self.primary(start)?;
        while ["[", "(", ".", "->", "++", "--"].contains(&next_word(input)) {
            let (rest, kind) = self.suffix(input, Box::new(expr))?;
            (input, expr) = self.node(start, rest, kind)?;
        }
        Ok((input, expr))
    }

    fn suffix<'a>(&mut self, input: Tokens<'a>, operand: Box<Expr>) -> Parsed<'a, ExprKind> {
        let after = input.advance();
        if let Some(operator) = step_operator(next_word(input)) {
            Ok((after, ExprKind::Step { operator, target: operand, yields: Yields::Old }))
        } else if input.sees("[") {
            let (rest, index) = self.enclosed(input, "]")?;
            Ok((rest, ExprKind::Index { array: operand, index: Box::new(index) }))
        } else if input.sees("(") {
            let (rest, arguments) = self.arguments(after)?;
            Ok((rest, ExprKind::Call { callee: operand, arguments }))
        } else if input.sees(".") {
            let (rest, name) = name(after)?;
            Ok((rest, ExprKind::Field { record: operand, name }))
        } else {
            let (rest, name) = name(after)?;
            Ok((rest, ExprKind::Arrow { pointer: operand, name }))
        }
    }

    fn arguments<'a>(&mut self, input: Tokens<'a>) -> Parsed<'a, Vec<Expr>> {
        if input.sees(")") {
            return Ok((input.advance(), Vec::new()));
        }
        let (rest, arguments) = separated(",", |input| self.assignment(input))(input)?;
        Ok((any_token(&[")"], "`,` or `)`")(rest)?.0, arguments))
    }

    fn primary<'a>(&mut self, start: Tokens<'a>) -> Parsed<'a, Expr> {
        let first = start.peek();
        let (rest, kind) = match first.kind {
            Kind::Name => name(start).map(|(rest, name)| (rest, ExprKind::Name(name)))?,
            Kind::Integer => integer(start)?,
            Kind::Real => return unsupported(start, "floating-point numbers"),
            Kind::Text if first.text.starts_with('"') => string(start)?,
            Kind::Text => match literal::character(first.text) {
                Ok(value) => (start.advance(), ExprKind::Character(value)),
                Err(error) => return start.reject(error.to_string()),
            },
            _ if start.sees("(") => return self.enclosed(start, ")"),
            _ => return start.expected("an expression"),
        };
        self.node(start, rest, kind)
    }
}

fn integer(input: Tokens<'_>) -> Parsed<'_, ExprKind> {
    let written = input.peek().text.to_ascii_lowercase();
    if written.ends_with(['u', 'l']) {
        return unsupported(input, "`unsigned` and `long` integers");
    }
    let parsed = match written.split_at_checked(2) {
        Some(("0x", digits)) => i32::from_str_radix(digits, 16),
        Some(("0b", digits)) => i32::from_str_radix(digits, 2),
        _ if written.starts_with('0') => i32::from_str_radix(&written, 8),
        // Its only use is in `-2147483648`, which wraps to the right value.
        _ if written == "2147483648" => Ok(i32::MIN),
        _ => written.parse(),
    };
    match parsed {
        Ok(value) => Ok((input.advance(), ExprKind::Integer(value))),
        Err(error) if *error.kind() == std::num::IntErrorKind::PosOverflow => {
            input.reject("this number is too large: an `int` has 32 bits")
        }
        Err(_) => input.reject(format!("{} is no number", text::quoted(input.peek().text))),
    }
}

/// Strings that follow each other are one.
fn string(mut input: Tokens<'_>) -> Parsed<'_, ExprKind> {
    let mut bytes = Vec::new();
    while input.peek().kind == Kind::Text && input.peek().text.starts_with('"') {
        match literal::bytes(input.peek().text) {
            Ok(more) => bytes.extend(more),
            Err(error) => return input.reject(error.to_string()),
        }
        input = input.advance();
    }
    Ok((input, ExprKind::String(bytes.into())))
}
