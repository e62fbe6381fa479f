//! Random well-typed programs give the direct evaluator's result under every mix of optimisations.
//! They have parts that fail, partial and higher-order calls, recursion, and few names, so that many are shadowed.

use std::cell::Cell;
use std::rc::Rc;

use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use crate::evaluator::{Expr, Name, Stop, evaluate};
use crate::support::*;

const NAMES: [Name; 5] = ["a", "b", "c", "d", "e"];
const OPTIMISATIONS: [&str; 6] = ["closures", "strict", "globals", "share", "last-call", "layout"];

#[derive(Clone, PartialEq)]
enum Type {
    Number,
    List,
    Pair,
    Function(Rc<Type>, Rc<Type>),
}

type Scope = Vec<(Name, Type)>;

/// Bytes decide its choices, so that shrinking them shrinks the program.
struct Generator(std::vec::IntoIter<u8>);

fn with(scope: &Scope, more: impl IntoIterator<Item = (Name, Type)>) -> Scope {
    more.into_iter().fold(scope.clone(), |scope, entry| {
        scope.into_iter().filter(|(name, _)| *name != entry.0).chain([entry.clone()]).collect()
    })
}

fn function(from: Type, to: Type) -> Type {
    Type::Function(from.into(), to.into())
}

impl Generator {
    fn below(&mut self, limit: usize) -> usize {
        usize::from(self.0.next().unwrap_or(0)) % limit
    }

    fn names<const N: usize>(&mut self) -> [Name; N] {
        let first = self.below(NAMES.len());
        std::array::from_fn(|index| NAMES[(first + index) % NAMES.len()])
    }

    fn any_type(&mut self) -> Type {
        match self.below(9) {
            0..4 => Type::Number,
            4 => Type::List,
            5 => Type::Pair,
            6 => function(Type::Number, Type::Number),
            7 => function(Type::Number, function(Type::Number, Type::Number)),
            _ => function(function(Type::Number, Type::Number), Type::Number),
        }
    }

    fn expression(&mut self, of: &Type, scope: &Scope, depth: usize) -> Rc<Expr> {
        let Some(depth) = depth.checked_sub(1) else {
            return self.variable(of, scope).unwrap_or_else(|| self.value(of, scope, 0));
        };
        Rc::new(match self.below(16) {
            0..3 => return self.value(of, scope, depth),
            3 | 4 => return self.variable(of, scope).unwrap_or_else(|| self.value(of, scope, depth)),
            5 => Expr::If(
                self.expression(&Type::Number, scope, depth),
                self.expression(of, scope, depth),
                self.expression(of, scope, depth),
            ),
            6..9 => {
                let types: Vec<Type> = (0..=self.below(2)).map(|_| self.any_type()).collect();
                let callee = types.iter().rev().fold(of.clone(), |result, argument| function(argument.clone(), result));
                Expr::Apply(
                    self.expression(&callee, scope, depth),
                    types.iter().map(|argument| self.expression(argument, scope, depth)).collect(),
                )
            }
            9 | 10 => {
                let (mut scope, mut bindings) = (scope.clone(), Vec::new());
                for _ in 0..=self.below(3) {
                    let ([name], bound) = (self.names(), self.any_type());
                    bindings.push((name, self.expression(&bound, &scope, depth)));
                    scope = with(&scope, [(name, bound)]);
                }
                Expr::Let(bindings, self.expression(of, &scope, depth))
            }
            11 => {
                let entries: Scope = self.names::<3>().into_iter().map(|name| (name, self.any_type())).collect();
                let scope = with(scope, entries.clone());
                Expr::Letrec(
                    entries.iter().map(|(name, bound)| (*name, self.expression(bound, &scope, depth / 2))).collect(),
                    self.expression(of, &scope, depth),
                )
            }
            12 | 13 => return self.recursion(of, scope, depth),
            14 => {
                let names = self.names();
                let inner = with(scope, names.into_iter().zip([Type::Number, Type::List]));
                Expr::Case(
                    self.expression(&Type::List, scope, depth),
                    self.expression(of, scope, depth),
                    names,
                    self.expression(of, &inner, depth),
                )
            }
            _ => {
                let names = self.names();
                Expr::Unpack(
                    names,
                    self.expression(&Type::Pair, scope, depth),
                    self.expression(of, &with(scope, names.map(|name| (name, Type::Number))), depth),
                )
            }
        })
    }

    /// A loop that ends, with an accumulator that it may or may not need.
    fn recursion(&mut self, of: &Type, scope: &Scope, depth: usize) -> Rc<Expr> {
        let ([f, n, accumulator], carried) = (self.names(), self.any_type());
        let hidden: Scope = scope.iter().filter(|(name, _)| *name != f).cloned().collect();
        let inner = with(&hidden, [(n, Type::Number), (accumulator, carried.clone())]);
        let (variable, one) = (|name| Rc::new(Expr::Variable(name)), Rc::new(Expr::Number(1)));
        let again = Expr::Apply(
            variable(f),
            vec![Expr::Binary("-", variable(n), one.clone()).into(), self.expression(&carried, &inner, depth / 2)],
        );
        let body =
            Expr::If(Expr::Binary("<", variable(n), one).into(), self.expression(of, &inner, depth / 2), again.into());
        let start = Expr::Apply(
            variable(f),
            vec![Expr::Number(self.below(4) as i64).into(), self.expression(&carried, &hidden, depth)],
        );
        Expr::Letrec(vec![(f, Expr::Function(vec![n, accumulator], body.into()).into())], start.into()).into()
    }

    fn variable(&mut self, of: &Type, scope: &Scope) -> Option<Rc<Expr>> {
        let fitting: Vec<Name> = scope.iter().filter(|(_, bound)| bound == of).map(|(name, _)| *name).collect();
        fitting.get(self.below(fitting.len().max(1))).map(|name| Expr::Variable(name).into())
    }

    fn value(&mut self, of: &Type, scope: &Scope, depth: usize) -> Rc<Expr> {
        let number = |this: &mut Self| this.expression(&Type::Number, scope, depth);
        Rc::new(match (of, self.below(10)) {
            (Type::Number, 9) => Expr::Binary("/", Expr::Number(1).into(), Expr::Number(0).into()),
            (Type::Number, choice) if depth == 0 => Expr::Number(choice as i64),
            (Type::Number, 8) => Expr::Select(self.below(2), self.expression(&Type::Pair, scope, depth)),
            (Type::Number, choice) => Expr::Binary(["+", "-", "*", "<", "&&"][choice % 5], number(self), number(self)),
            (Type::List, 0..3) => Expr::Nil,
            (Type::List, _) => {
                Expr::Cons(number(self), if depth == 0 { Expr::Nil.into() } else { self.expression(of, scope, depth) })
            }
            (Type::Pair, _) => Expr::Pair(number(self), number(self)),
            (Type::Function(from, to), choice) => {
                let [x, y] = self.names();
                let scope = with(scope, [(x, (**from).clone())]);
                match &**to {
                    Type::Function(second, result) if choice < 7 => Expr::Function(
                        vec![x, y],
                        self.expression(result, &with(&scope, [(y, (**second).clone())]), depth),
                    ),
                    _ => Expr::Function(vec![x], self.expression(to, &scope, depth)),
                }
            }
        })
    }
}

/// Returns how many of the runs had a value to compare.
fn compare(cases: u32, mixes: std::ops::Range<usize>) -> usize {
    let values = Cell::new(0);
    let result = TestRunner::new(seeded(cases)).run(&prop::collection::vec(any::<u8>(), 0..600), |bytes| {
        let mut generator = Generator(bytes.into_iter());
        let of = generator.any_type();
        let program = generator.expression(&of, &Vec::new(), 5);
        for (strategy, by_need) in [("--cbn", true), ("--cbv", false)] {
            let expected = evaluate(&program, by_need);
            values.set(values.get() + usize::from(expected.is_ok()));
            for mix in mixes.clone().filter(|_| expected != Err(Stop::Unknown)) {
                let chosen = OPTIMISATIONS.iter().enumerate().filter(|(bit, _)| mix >> bit & 1 == 1);
                let arguments = chosen.fold(format!("a.puf {strategy} --store 3000"), |arguments, (_, name)| {
                    format!("{arguments} --opt {name}")
                });
                let mut session = open_text(&arguments, &program.to_string());
                let answer = session.run("continue");
                let found = answer
                    .split_once("halted with the result ")
                    .map(|(_, result)| result)
                    .filter(|result| !result.contains("..."));
                prop_assert_eq!(found, expected.as_deref().ok(), "{} on {}", arguments, program);
            }
        }
        Ok(())
    });
    result.unwrap();
    values.get()
}

#[test]
fn the_plain_schemes_agree_with_the_evaluator() {
    assert!(compare(1000, 0..1) > 600);
}

#[test]
fn all_64_mixes_agree_with_the_evaluator() {
    assert!(compare(100, 0..64) > 60);
}
