//! PuF's meaning, written directly, for the compiler and the machine to be compared with.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::rc::Rc;

pub type Name = &'static str;

#[derive(Debug)]
pub enum Expr {
    Number(i64),
    Variable(Name),
    Binary(&'static str, Rc<Expr>, Rc<Expr>),
    If(Rc<Expr>, Rc<Expr>, Rc<Expr>),
    Function(Vec<Name>, Rc<Expr>),
    Apply(Rc<Expr>, Vec<Rc<Expr>>),
    Let(Vec<(Name, Rc<Expr>)>, Rc<Expr>),
    Letrec(Vec<(Name, Rc<Expr>)>, Rc<Expr>),
    Unpack([Name; 2], Rc<Expr>, Rc<Expr>),
    Pair(Rc<Expr>, Rc<Expr>),
    Select(usize, Rc<Expr>),
    Nil,
    Cons(Rc<Expr>, Rc<Expr>),
    Case(Rc<Expr>, Rc<Expr>, [Name; 2], Rc<Expr>),
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bindings = |bindings: &[(Name, Rc<Expr>)]| {
            bindings.iter().map(|(name, value)| format!("{name} = {value}; ")).collect::<String>()
        };
        match self {
            Self::Number(value) => write!(f, "{value}"),
            Self::Variable(name) => write!(f, "{name}"),
            Self::Binary(operator, left, right) => write!(f, "({left} {operator} {right})"),
            Self::If(condition, then, otherwise) => write!(f, "(if {condition} then {then} else {otherwise})"),
            Self::Function(parameters, body) => write!(f, "(fn {} => {body})", parameters.join(", ")),
            Self::Apply(function, arguments) => {
                write!(f, "({function}{})", arguments.iter().map(|argument| format!(" {argument}")).collect::<String>())
            }
            Self::Let(list, body) => write!(f, "(let {}in {body})", bindings(list)),
            Self::Letrec(list, body) => write!(f, "(letrec {}in {body})", bindings(list)),
            Self::Unpack([x, y], pair, body) => write!(f, "(let ({x}, {y}) = {pair} in {body})"),
            Self::Pair(first, second) => write!(f, "({first}, {second})"),
            Self::Select(index, pair) => write!(f, "(#{index} {pair})"),
            Self::Nil => write!(f, "[]"),
            Self::Cons(head, tail) => write!(f, "({head} : {tail})"),
            Self::Case(list, empty, [h, t], otherwise) => {
                write!(f, "(case {list} of [] -> {empty}; {h} : {t} -> {otherwise})")
            }
        }
    }
}

#[derive(Debug, PartialEq)]
pub enum Stop {
    Fault,
    /// It may never end, or it uses a `letrec` value too early, which by value is undefined.
    Unknown,
}

#[derive(Clone)]
enum Value {
    Number(i64),
    Function(Vec<Name>, Rc<Expr>, Env),
    Pair([Thunk; 2]),
    Nil,
    Cons([Thunk; 2]),
}

enum State {
    Waiting(Rc<Expr>, Env),
    Unfinished,
    Done(Value),
}

type Thunk = Rc<RefCell<State>>;
type Env = Vec<(Name, Thunk)>;

pub fn evaluate(program: &Rc<Expr>, by_need: bool) -> Result<String, Stop> {
    let evaluator = Evaluator { by_need, fuel: Cell::new(600) };
    evaluator.show(evaluator.value(program, &Vec::new())?)
}

struct Evaluator {
    by_need: bool,
    fuel: Cell<u32>,
}

fn extended(env: &Env, more: impl IntoIterator<Item = (Name, Thunk)>) -> Env {
    env.iter().cloned().chain(more).collect()
}

impl Evaluator {
    fn burn(&self) -> Result<(), Stop> {
        self.fuel.get().checked_sub(1).map(|left| self.fuel.set(left)).ok_or(Stop::Unknown)
    }

    fn delay(&self, e: &Rc<Expr>, env: &Env) -> Result<Thunk, Stop> {
        Ok(Rc::new(RefCell::new(if self.by_need {
            State::Waiting(e.clone(), env.clone())
        } else {
            State::Done(self.value(e, env)?)
        })))
    }

    fn force(&self, thunk: &Thunk) -> Result<Value, Stop> {
        let value = match thunk.replace(State::Unfinished) {
            State::Waiting(e, env) => self.value(&e, &env)?,
            State::Unfinished => return Err(if self.by_need { Stop::Fault } else { Stop::Unknown }),
            State::Done(value) => value,
        };
        thunk.replace(State::Done(value.clone()));
        Ok(value)
    }

    fn number(&self, e: &Rc<Expr>, env: &Env) -> Result<i64, Stop> {
        if let Value::Number(value) = self.value(e, env)? { Ok(value) } else { Err(Stop::Fault) }
    }

    fn pair(&self, e: &Rc<Expr>, env: &Env) -> Result<[Thunk; 2], Stop> {
        if let Value::Pair(parts) = self.value(e, env)? { Ok(parts) } else { Err(Stop::Fault) }
    }

    fn value(&self, e: &Rc<Expr>, env: &Env) -> Result<Value, Stop> {
        self.burn()?;
        match &**e {
            Expr::Number(value) => Ok(Value::Number(*value)),
            Expr::Variable(name) => self.force(&env.iter().rev().find(|(bound, _)| bound == name).unwrap().1),
            Expr::Binary(operator, left, right) => {
                let (x, y) = (self.number(left, env)?, self.number(right, env)?);
                let result = match *operator {
                    "+" => x.checked_add(y),
                    "-" => x.checked_sub(y),
                    "*" => x.checked_mul(y),
                    "/" => x.checked_div(y),
                    "<" => Some((x < y).into()),
                    _ => Some((x != 0 && y != 0).into()),
                };
                result.map(Value::Number).ok_or(Stop::Fault)
            }
            Expr::If(condition, then, otherwise) => {
                self.value(if self.number(condition, env)? != 0 { then } else { otherwise }, env)
            }
            Expr::Function(parameters, body) => Ok(Value::Function(parameters.clone(), body.clone(), env.clone())),
            Expr::Apply(function, arguments) => {
                let arguments: Vec<Thunk> =
                    arguments.iter().rev().map(|argument| self.delay(argument, env)).collect::<Result<_, _>>()?;
                arguments
                    .into_iter()
                    .rev()
                    .try_fold(self.value(function, env)?, |function, argument| self.apply(function, argument))
            }
            Expr::Let(bindings, body) => {
                let bind = |env: Env, (name, value): &(Name, Rc<Expr>)| {
                    Ok(extended(&env, [(*name, self.delay(value, &env)?)]))
                };
                self.value(body, &bindings.iter().try_fold(env.clone(), bind)?)
            }
            Expr::Letrec(bindings, body) => {
                let inner =
                    extended(env, bindings.iter().map(|(name, _)| (*name, Rc::new(RefCell::new(State::Unfinished)))));
                for ((_, value), (_, thunk)) in bindings.iter().zip(&inner[env.len()..]) {
                    thunk.swap(&*self.delay(value, &inner)?);
                }
                self.value(body, &inner)
            }
            Expr::Unpack(names, pair, body) => {
                self.value(body, &extended(env, names.iter().copied().zip(self.pair(pair, env)?)))
            }
            Expr::Pair(first, second) => Ok(Value::Pair([self.delay(first, env)?, self.delay(second, env)?])),
            Expr::Select(index, pair) => self.force(&self.pair(pair, env)?[*index]),
            Expr::Nil => Ok(Value::Nil),
            Expr::Cons(head, tail) => Ok(Value::Cons([self.delay(head, env)?, self.delay(tail, env)?])),
            Expr::Case(list, empty, names, otherwise) => match self.value(list, env)? {
                Value::Nil => self.value(empty, env),
                Value::Cons(parts) => self.value(otherwise, &extended(env, names.iter().copied().zip(parts))),
                _ => Err(Stop::Fault),
            },
        }
    }

    fn apply(&self, function: Value, argument: Thunk) -> Result<Value, Stop> {
        let Value::Function(parameters, body, env) = function else { return Err(Stop::Fault) };
        let env = extended(&env, [(parameters[0], argument)]);
        if parameters.len() == 1 {
            self.value(&body, &env)
        } else {
            Ok(Value::Function(parameters[1..].to_vec(), body, env))
        }
    }

    fn show(&self, value: Value) -> Result<String, Stop> {
        self.burn()?;
        Ok(match value {
            Value::Number(value) => value.to_string(),
            Value::Function(..) => "<function>".to_owned(),
            Value::Pair([first, second]) => {
                format!("({}, {})", self.show(self.force(&first)?)?, self.show(self.force(&second)?)?)
            }
            Value::Nil => "[]".to_owned(),
            Value::Cons([head, tail]) => {
                let (head, tail) = (self.show(self.force(&head)?)?, self.show(self.force(&tail)?)?);
                format!("[{head}{}{}", if tail == "[]" { "" } else { ", " }, &tail[1..])
            }
        })
    }
}
