//! The first edition's `true`, `false`, `head`, `tail` and `isnil`. Each is short for a constant or a `case`.

use super::tree::{Case, Expr, Kind, Name, VarId};
use crate::source::Span;

pub const NAMES: [&str; 5] = ["true", "false", "head", "tail", "isnil"];

#[derive(Clone, Copy)]
enum Predefined {
    Truth(bool),
    OnList(ListFunction),
}

#[derive(Clone, Copy)]
enum ListFunction {
    Head,
    Tail,
    IsNil,
}

fn named(name: &str) -> Option<Predefined> {
    match name {
        "true" => Some(Predefined::Truth(true)),
        "false" => Some(Predefined::Truth(false)),
        "head" => Some(Predefined::OnList(ListFunction::Head)),
        "tail" => Some(Predefined::OnList(ListFunction::Tail)),
        "isnil" => Some(Predefined::OnList(ListFunction::IsNil)),
        _ => None,
    }
}

/// Writes `expr` out, if it is a predefined name or applies one. A name that the program binds is its own.
pub fn expand(expr: &mut Expr, is_bound: impl Fn(&str) -> bool) {
    let meaning = |expr: &Expr| match &expr.kind {
        Kind::Variable(name) => named(&name.text).filter(|_| !is_bound(&name.text)),
        _ => None,
    };
    let span = expr.span;
    match meaning(expr) {
        Some(Predefined::Truth(truth)) => expr.kind = Kind::Constant(truth.into()),
        Some(Predefined::OnList(function)) => {
            let body = Expr::new(function.applied_to(variable("list", span), span), span);
            expr.kind = Kind::Function { parameters: vec![name("list", span)], body: Box::new(body) };
            expr.bound_to.get_or_insert_with(|| function.name().into());
        }
        None => {
            let Kind::Application { function, arguments } = &mut expr.kind else { return };
            let Some(Predefined::OnList(applied)) = meaning(function) else { return };
            let list = arguments.remove(0);
            let call = function.span.to(list.span);
            if arguments.is_empty() {
                expr.kind = applied.applied_to(list, span);
            } else {
                **function = Expr::new(applied.applied_to(list, call), call);
            }
        }
    }
}

impl ListFunction {
    fn name(self) -> &'static str {
        match self {
            Self::Head => "head",
            Self::Tail => "tail",
            Self::IsNil => "isnil",
        }
    }

    fn applied_to(self, list: Expr, span: Span) -> Kind {
        let if_empty = match self {
            Self::Head | Self::Tail => Kind::NoCell(self.name()),
            Self::IsNil => Kind::Constant(1),
        };
        let otherwise = match self {
            Self::Head | Self::Tail => variable(self.name(), span),
            Self::IsNil => Expr::new(Kind::Constant(0), span),
        };
        let if_empty = Expr::new(if_empty, span);
        Kind::Case(Box::new(Case { list, if_empty, head: name("head", span), tail: name("tail", span), otherwise }))
    }
}

fn name(text: &str, span: Span) -> Name {
    Name { text: text.into(), span, variable: VarId::default() }
}

fn variable(text: &str, span: Span) -> Expr {
    Expr::new(Kind::Variable(name(text, span)), span)
}
