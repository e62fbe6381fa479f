//! `last-call`: a call whose result is the function's result takes over the function's frame.

use std::collections::HashMap;

use super::Optimisation;
use crate::mama::instruction::{Instruction, Op};
use crate::puf::environment::Env;
use crate::puf::schemes::Compiler;
use crate::puf::tree::{Expr, ExprId, Kind};

pub fn find(program: &Expr) -> HashMap<ExprId, i32> {
    let mut calls = HashMap::new();
    program.walk(&mut |e| {
        let Kind::Function { parameters, body } = &e.kind else { return };
        let mut tails = vec![&**body];
        while let Some(tail) = tails.pop() {
            match &tail.kind {
                Kind::Application { .. } => _ = calls.insert(tail.id, parameters.len() as i32),
                Kind::If { then, otherwise, .. } => tails.extend([&**then, otherwise]),
                Kind::Case(case) => tails.extend([&case.if_empty, &case.otherwise]),
                Kind::Let { body, .. } | Kind::Letrec { body, .. } => tails.push(body),
                _ => {}
            }
        }
    });
    calls
}

impl Compiler<'_> {
    /// `k` is the number of parameters of the function around the call.
    pub fn last_call(&mut self, function: &Expr, arguments: &[Expr], k: i32, env: Env, sd: i32) {
        let m = arguments.len() as i32;
        (sd..).zip(arguments.iter().rev()).for_each(|(sd, argument)| self.code_c(argument, env, sd));
        self.code_v(function, env, sd + m);
        let first = self.out.address();
        self.emit(sd + m + 1, Instruction { op: Op::Move, operand: (sd + k).into(), kept: m as u32 + 1 });
        self.out.scope = self.environments.without_locals(env);
        self.emit(m + 1 - k, Op::Apply.bare());
        (first..first + 2).for_each(|address| self.out.credit(address, Optimisation::LastCall.name()));
    }
}
