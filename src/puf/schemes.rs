//! The lectures' translation schemes codeB, codeV and codeC. Each `emit` names the stack distance before it.

use super::environment::{Env, Environments, VectorId};
use super::optimise::{self, Decisions, Optimisation};
use super::resolve::Names;
use super::term::{Context, Goal};
use super::tree::{Binding, Case, Expr, Kind, Name, VarId};
use super::{LEXICON, Options, Strategy, order};
use crate::machine::assembler::{Assembler, Label};
use crate::machine::program::{Line, Program, Routine, RoutineKind};
use crate::mama::instruction::{Instruction, Op};
use crate::mama::{Address, Code, MANUAL};
use crate::source::{Diagnostic, Sources};

pub struct Compiler<'a> {
    pub out: Assembler<Instruction>,
    pub environments: Environments<'a>,
    pub names: &'a Names,
    pub options: &'a Options,
    pub decisions: Decisions,
    sources: &'a Sources,
}

/// With a `context`, the expression is an open term.
pub fn code(
    program: &Expr,
    context: Option<&Context>,
    names: &Names,
    options: &Options,
    sources: &Sources,
) -> Result<Code, Diagnostic> {
    let main = Routine { name: "main".to_owned(), kind: RoutineKind::Main, entry: 0, span: program.span, depth: None };
    let out = Assembler::new(main);
    let environments = Environments::new(names);
    let decisions = Decisions::new(program, names, options);
    let mut compiler = Compiler { out, environments, names, options, decisions, sources };
    match context {
        Some(context) => compiler.term(program, context),
        None => compiler.program(program),
    }
    compiler.out.check_size(program.span)?;

    let mut assembly = compiler.out.finish();
    if options.has(Optimisation::Layout) {
        optimise::layout::move_bodies_behind_halt(&mut assembly);
    }
    let labels = assembly.link(letters);
    let program = Program {
        manual: &MANUAL,
        variant: options.to_string(),
        mode: None,
        sources: sources.clone(),
        lexicon: &LEXICON,
        lines: assembly.lines,
        labels,
        routines: assembly.routines,
        derivations: assembly.derivations,
        warnings: Vec::new(),
        uses_heap: true,
        uses_output: false,
    };
    Ok(Code::new(program, assembly.code, compiler.environments.scopes))
}

/// A to Z, then A1 to Z1, and so on.
fn letters(index: usize) -> String {
    let letter = char::from(b'A' + (index % 26) as u8);
    if index < 26 { letter.to_string() } else { format!("{letter}{}", index / 26) }
}

impl Compiler<'_> {
    fn program(&mut self, e: &Expr) {
        self.out.begin_scheme("code", "program", e.span, 0);
        self.code_v(e, Env::default(), 0);
        let globals = self.decisions.globals.cells;
        self.out.scope = self.environments.without_locals(Env::default());
        self.emit(globals + 1, Op::Halt.bare());
    }

    fn term(&mut self, e: &Expr, context: &Context) {
        let mut env = Env::default();
        for (variable, free) in (0..).map(VarId).zip(&context.free) {
            env = self.environments.bind(env, variable, free.address);
        }
        match context.scheme {
            Goal::Basic => self.code_b(e, env, context.sd),
            Goal::Value => self.code_v(e, env, context.sd),
            Goal::Closure => self.code_c(e, env, context.sd),
        }
    }

    /// Leaves the plain value of `e` on the stack.
    fn code_b(&mut self, e: &Expr, env: Env, sd: i32) {
        self.scheme("codeB", e, env, sd, |this| match &e.kind {
            Kind::Constant(value) => _ = this.emit(sd, Op::Loadc.with(*value)),
            Kind::Unary(op, operand) => {
                this.code_b(operand, env, sd);
                this.emit(sd + 1, op.bare());
            }
            Kind::Binary(op, left, right) => {
                this.code_b(left, env, sd);
                this.code_b(right, env, sd + 1);
                this.emit(sd + 2, op.bare());
            }
            Kind::If { condition, then, otherwise } => {
                this.conditional(condition, [then, otherwise], Self::code_b, env, sd)
            }
            _ => {
                this.code_v(e, env, sd);
                this.emit(sd + 1, Op::Getbasic.bare());
            }
        });
    }

    /// Leaves a reference to the value of `e` on the stack.
    pub fn code_v(&mut self, e: &Expr, env: Env, sd: i32) {
        self.scheme("codeV", e, env, sd, |this| match &e.kind {
            Kind::Constant(_) | Kind::Unary(..) | Kind::Binary(..) => {
                this.code_b(e, env, sd);
                this.emit(sd + 1, Op::Mkbasic.bare());
            }
            Kind::Variable(name) => {
                this.getvar(name.variable, env, sd);
                this.eval(sd + 1, Some(name));
            }
            Kind::If { condition, then, otherwise } => {
                this.conditional(condition, [then, otherwise], Self::code_v, env, sd)
            }
            Kind::Function { parameters, body } => this.function(e, parameters, body, env, sd),
            Kind::Application { function, arguments } => this.application(e, function, arguments, env, sd),
            Kind::Let { bindings, body } => this.let_in(e, bindings, body, env, sd),
            Kind::Letrec { bindings, body, is_program } => this.letrec(e, bindings, body, *is_program, env, sd),
            Kind::Tuple(items) => {
                (sd..).zip(items).for_each(|(sd, item)| this.code_c(item, env, sd));
                this.emit(sd + items.len() as i32, Op::Mkvec.with(items.len() as i64));
            }
            Kind::Select(j, tuple) => {
                this.code_v(tuple, env, sd);
                this.emit(sd + 1, Op::Get.with((*j).into()));
                this.eval(sd + 1, None);
            }
            Kind::Nil => _ = this.emit(sd, Op::Nil.bare()),
            Kind::Cons(head, tail) => {
                this.code_c(head, env, sd);
                this.code_c(tail, env, sd + 1);
                this.emit(sd + 2, Op::Cons.bare());
            }
            Kind::Case(case) => this.case(case, env, sd),
            // No instruction just faults, but `get` does on an empty list.
            Kind::NoCell(function) => {
                this.emit(sd, Op::Nil.bare());
                this.emit(sd + 1, Op::Get.with(0)).about(function);
            }
        });
    }

    /// Leaves a reference to a closure for `e` on the stack. By value, it is codeV.
    pub fn code_c(&mut self, e: &Expr, env: Env, sd: i32) {
        if self.options.strategy == Strategy::ByValue {
            return self.code_v(e, env, sd);
        }
        self.scheme("codeC", e, env, sd, |this| match this.decisions.shortcut(e) {
            Some(shortcut) => this.without_closure(shortcut, e, env, sd),
            None => this.closure(e, env, sd),
        });
    }

    pub fn getvar(&mut self, variable: VarId, env: Env, sd: i32) {
        let (instruction, optimisation) = match self.environments.address(env, variable) {
            Address::Local(i) => (Op::Pushloc.with((sd - i).into()), None),
            Address::Global(j) => (Op::Pushglob.with(j.into()), None),
            Address::Absolute(address) => (Op::Pushabs.with(address.into()), Some(Optimisation::Globals.name())),
        };
        let name = self.names.name(variable).clone();
        let line = self.emit(sd, instruction);
        line.note = Some(name);
        line.optimisation = optimisation;
    }

    fn eval(&mut self, sd: i32, variable: Option<&Name>) {
        if self.options.strategy == Strategy::ByNeed {
            self.emit(sd, Op::Eval.bare()).note = variable.map(|name| name.text.clone());
        }
    }

    fn conditional(
        &mut self,
        condition: &Expr,
        [then, otherwise]: [&Expr; 2],
        code: fn(&mut Self, &Expr, Env, i32),
        env: Env,
        sd: i32,
    ) {
        let a = self.out.label();
        let b = self.out.label();
        self.code_b(condition, env, sd);
        self.emit_to(sd + 1, Op::Jumpz, a);
        code(self, then, env, sd);
        self.emit_to(sd + 1, Op::Jump, b);
        self.out.place(a);
        code(self, otherwise, env, sd);
        self.out.place(b);
    }

    fn function(&mut self, e: &Expr, parameters: &[Name], body: &Expr, env: Env, sd: i32) {
        let k = parameters.len() as i64;
        let name = e.bound_to.as_deref().map_or_else(|| format!("fn {}", parameters[0].text), str::to_owned);
        self.package(name, RoutineKind::Function, e, env, sd, |this, mut inner| {
            for (i, parameter) in (0..).zip(parameters) {
                inner = this.bind(inner, parameter, Address::Local(-i));
            }
            this.emit(0, Op::Targ.with(k));
            this.code_v(body, inner, 0);
            this.emit(1, Op::Return.with(k));
        });
    }

    fn closure(&mut self, e: &Expr, env: Env, sd: i32) {
        let (name, kind) = match &e.bound_to {
            Some(name) => (name.to_string(), RoutineKind::NamedClosure),
            None => (self.sources.excerpt(e.span, 24), RoutineKind::Closure),
        };
        self.package(name, kind, e, env, sd, |this, inner| {
            this.code_v(e, inner, 0);
            this.emit(1, Op::Update.bare()).note = e.bound_to.clone();
        });
    }

    /// What functions and closures share: the global vector, the object, and the jump over their code.
    fn package(
        &mut self,
        name: String,
        kind: RoutineKind,
        e: &Expr,
        env: Env,
        sd: i32,
        body: impl FnOnce(&mut Self, Env),
    ) {
        if self.out.check_size(e.span).is_err() {
            return;
        }
        let a = self.out.label();
        let b = self.out.label();
        let free = self.captured(e);
        let vector = self.reuse_vector(&free, env, sd).unwrap_or_else(|| self.global_vector(&free, env, sd));
        let make = if kind == RoutineKind::Function { Op::Mkfunval } else { Op::Mkclos };
        self.emit_to(sd + 1, make, a).about(&name);
        self.emit_to(sd + 1, Op::Jump, b);
        self.out.place(a);
        let inner = self.environments.inside(vector);
        let outer = self.out.begin_routine(name, kind, e.span, None);
        self.out.scope = inner.scope;
        body(self, inner);
        self.out.end_routine(outer);
        self.out.place(b);
    }

    /// The free variables of `e` that need a place in its global vector.
    pub fn captured(&self, e: &Expr) -> Vec<VarId> {
        self.names.free(e).into_iter().filter(|&variable| !self.environments.is_absolute(variable)).collect()
    }

    pub fn global_vector(&mut self, variables: &[VarId], env: Env, sd: i32) -> VectorId {
        (sd..).zip(variables).for_each(|(sd, &variable)| self.getvar(variable, env, sd));
        self.emit(sd + variables.len() as i32, Op::Mkvec.with(variables.len() as i64));
        self.environments.vector_of(variables)
    }

    fn application(&mut self, e: &Expr, function: &Expr, arguments: &[Expr], mut env: Env, sd: i32) {
        let kept = self.keep_vector(e, arguments.iter(), &mut env, sd);
        let sd = sd + kept;
        if let Some(&k) = self.decisions.last_calls.get(&e.id) {
            return self.last_call(function, arguments, k, env, sd);
        }
        let a = self.out.label();
        let m = arguments.len() as i32;
        let callee = self.sources.excerpt(function.span, 24);
        self.emit_to(sd, Op::Mark, a).about(&callee);
        (sd + 3..).zip(arguments.iter().rev()).for_each(|(sd, argument)| self.code_c(argument, env, sd));
        self.code_v(function, env, sd + m + 3);
        self.emit(sd + m + 4, Op::Apply.bare()).about(&callee);
        self.out.place(a);
        if kept > 0 {
            self.emit(sd + 1, Op::Slide.with(kept.into())).optimisation = Some(Optimisation::Share.name());
        }
    }

    fn let_in(&mut self, e: &Expr, bindings: &[Binding], body: &Expr, mut env: Env, sd: i32) {
        let mut n = self.keep_vector(e, bindings.iter().map(|binding| &binding.value), &mut env, sd);
        for Binding { names, is_tuple, value, span } in bindings {
            if *is_tuple {
                self.code_v(value, env, sd + n);
                self.emit(sd + n + 1, Op::Getvec.with(names.len() as i64)).span = *span;
            } else {
                self.code_c(value, env, sd + n);
            }
            for name in names {
                n += 1;
                env = self.bind(env, name, self.decisions.globals.address(e, sd + n));
            }
        }
        self.code_v(body, env, sd + n);
        self.drop_locals(e, n, sd);
    }

    /// Dummies come first, so that each right-hand side can refer to all the others.
    fn letrec(&mut self, e: &Expr, bindings: &[Binding], body: &Expr, is_program: bool, mut env: Env, sd: i32) {
        let names: Vec<&str> = bindings.iter().take(8).map(|binding| &*binding.names[0].text).collect();
        let mut n = bindings.len() as i32;
        self.emit(sd, Op::Alloc.with(n.into())).about(&names.join(", "));
        for (i, binding) in (1..).zip(bindings) {
            env = self.bind(env, &binding.names[0], self.decisions.globals.address(e, sd + i));
        }
        n += self.keep_vector(e, bindings.iter().map(|binding| &binding.value), &mut env, sd + n);
        let order = match self.options.strategy {
            Strategy::ByValue if is_program => order::by_dependency(bindings, self.names),
            _ => self.decisions.letrec_order(bindings),
        };
        for i in order {
            self.code_c(&bindings[i].value, env, sd + n);
            let rewrite = self.emit(sd + n + 1, Op::Rewrite.with(i64::from(n) - i as i64));
            rewrite.about(&bindings[i].names[0].text).span = bindings[i].span;
        }
        self.code_v(body, env, sd + n);
        self.drop_locals(e, n, sd);
    }

    fn drop_locals(&mut self, e: &Expr, n: i32, sd: i32) {
        if !self.decisions.globals.stay(e, n) {
            self.emit(sd + n + 1, Op::Slide.with(n.into()));
        }
    }

    fn case(&mut self, case: &Case, env: Env, sd: i32) {
        let a = self.out.label();
        let b = self.out.label();
        self.code_v(&case.list, env, sd);
        self.emit_to(sd + 1, Op::Tlist, a);
        self.code_v(&case.if_empty, env, sd);
        self.emit_to(sd + 1, Op::Jump, b);
        self.out.place(a);
        let env = self.bind(env, &case.head, Address::Local(sd + 1));
        let env = self.bind(env, &case.tail, Address::Local(sd + 2));
        self.code_v(&case.otherwise, env, sd + 2);
        self.emit(sd + 3, Op::Slide.with(2));
        self.out.place(b);
    }

    /// Records that what `emit` produces comes from this use of a scheme.
    fn scheme(&mut self, scheme: &'static str, e: &Expr, env: Env, sd: i32, emit: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.out.scope, env.scope);
        self.out.begin_scheme(scheme, e.rule(), e.span, sd as u32);
        self.out.start_here();
        emit(self);
        self.out.end_scheme();
        self.out.scope = outer;
    }

    fn bind(&mut self, env: Env, name: &Name, address: Address) -> Env {
        let env = self.environments.bind(env, name.variable, address);
        self.out.scope = env.scope;
        env
    }

    pub fn emit(&mut self, sd: i32, instruction: Instruction) -> &mut Line {
        let line = self.out.emit(instruction);
        line.sd = Some(sd);
        line
    }

    fn emit_to(&mut self, sd: i32, op: Op, label: Label) -> &mut Line {
        let line = self.out.emit_to(op.bare(), label);
        line.sd = Some(sd);
        line
    }
}
