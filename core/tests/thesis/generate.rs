//! Small programs that call a few functions many times, since that is what tells the analyses apart.

use std::rc::Rc;

use crate::terms::Term::*;
use crate::terms::{Name, Tree};

#[derive(Clone, PartialEq)]
enum Type {
    Bool,
    Int,
    Function(Rc<Type>, Rc<Type>),
    Both(Rc<Type>, Rc<Type>),
    OneOf(Rc<Type>, Rc<Type>),
}

pub struct Program {
    pub tree: Tree,
    /// Whether it may use a variable at any type, or apply one to itself, so that it may have no shapes.
    pub is_wild: bool,
    pub may_add: bool,
}

struct Generator {
    random: fastrand::Rng,
    names: u32,
    scope: Vec<(Name, Type)>,
    is_wild: bool,
    may_add: bool,
    may_recur: bool,
}

pub fn program(seed: u64) -> Program {
    let mut random = fastrand::Rng::with_seed(seed);
    let (is_wild, may_add, may_recur) = (random.u8(..4) == 0, random.bool(), random.u8(..3) == 0);
    let mut this = Generator { random, names: 0, scope: Vec::new(), is_wild, may_add, may_recur };
    let definitions = this.random.usize(1..5);
    Program { tree: this.definitions(definitions), is_wild, may_add }
}

fn function(from: &Type, to: &Type) -> Type {
    Type::Function(from.clone().into(), to.clone().into())
}

impl Generator {
    fn fresh(&mut self) -> u32 {
        self.names += 1;
        self.names
    }

    fn under(&mut self, x: Name, of: &Type, make: impl FnOnce(&mut Self) -> Tree) -> Tree {
        self.scope.push((x, of.clone()));
        let made = make(self);
        self.scope.pop();
        made
    }

    fn some_type(&mut self, depth: usize) -> Type {
        let mut part = || Rc::new(self.some_type(depth - 1));
        let parts = (depth > 0).then(|| (part(), part()));
        match (self.random.u8(..8), parts) {
            (0..=2, Some((a, b))) => Type::Function(a, b),
            (3, Some((a, b))) => Type::Both(a, b),
            (4, Some((a, b))) if self.random.bool() => Type::OneOf(a, b),
            (7, _) => Type::Int,
            _ => Type::Bool,
        }
    }

    fn definitions(&mut self, count: usize) -> Tree {
        if count == 0 {
            let (l, mut part) = (self.fresh(), || self.test(3));
            return Pair(l, part(), part()).into();
        }
        let (from, to) = (self.some_type(1), self.some_type(1));
        let of = match self.random.u8(..6) {
            0 => Type::Both(function(&from, &Type::Bool).into(), from.into()),
            1 | 2 => function(&from, &from),
            _ => function(&from, &to),
        };
        let value = match of {
            Type::Function(..) if self.is_wild && self.random.bool() => self.applied_to_itself(&of),
            Type::Function(..) if self.may_recur && self.random.bool() => {
                let f = self.fresh();
                Fix(f, self.under(f, &of, |this| this.introduce(&of, 3))).into()
            }
            Type::Function(..) => self.introduce(&of, 2),
            _ => self.choice(&of, 1),
        };
        let wrappers = self.random.usize(..6).saturating_sub(3)
            * usize::from(matches!(of, Type::Function(..)));
        let (value, x) = ((0..wrappers).fold(value, |inner, _| self.wrapped(inner)), self.fresh());
        Let(x, value, self.under(x, &of, |this| this.definitions(count - 1))).into()
    }

    /// `let f = inner in \x. f x`, which takes a longer call string to see through.
    fn wrapped(&mut self, inner: Tree) -> Tree {
        let [f, x, made, called] = [(); 4].map(|()| self.fresh());
        Let(f, inner, Lam(made, x, App(called, Var(f).into(), Var(x).into()).into()).into()).into()
    }

    /// `let s = … in s s`, where `s` calls itself by `s s` too. Only a shape that contains itself fits.
    fn applied_to_itself(&mut self, of: &Type) -> Tree {
        let [s, own, f, x, l1, l2, l3, l4, l5] = [(); 9].map(|()| self.fresh());
        let again = App(l1, App(l2, Var(own).into(), Var(own).into()).into(), Var(x).into());
        let body = self.under(f, of, |this| this.introduce(of, 2));
        let maker = Lam(l3, own, Let(f, Lam(l4, x, again.into()).into(), body).into());
        Let(s, maker.into(), App(l5, Var(s).into(), Var(s).into()).into()).into()
    }

    /// A boolean that is looked at, so that what reaches it is a flow.
    fn test(&mut self, depth: usize) -> Tree {
        let (l, subject) = (self.fresh(), self.use_variable(&Type::Bool, depth));
        If(l, "if", subject, self.expression(&Type::Bool, depth - 1), self.leaf(&Type::Bool)).into()
    }

    fn choice(&mut self, wanted: &Type, depth: usize) -> Tree {
        let (l, test) = (self.fresh(), self.leaf(&Type::Int));
        If(l, "if0", test, self.introduce(wanted, depth), self.introduce(wanted, depth)).into()
    }

    fn expression(&mut self, wanted: &Type, depth: usize) -> Tree {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(wanted) };
        match self.random.u8(..10) {
            0 | 1 => self.leaf(wanted),
            2 => self.introduce(wanted, depth),
            3 => self.choice(wanted, depth),
            _ => self.use_variable(wanted, depth),
        }
    }

    fn use_variable(&mut self, wanted: &Type, depth: usize) -> Tree {
        let Some((x, of)) = self.random.choice(&self.scope).cloned() else {
            return self.introduce(wanted, depth);
        };
        self.eliminate(Var(x).into(), &of, wanted, depth)
    }

    fn leaf(&mut self, wanted: &Type) -> Tree {
        let is_free = self.is_wild && self.random.u8(..24) == 0;
        let fitting: Vec<_> = self.scope.iter().filter(|it| is_free || it.1 == *wanted).collect();
        match self.random.choice(fitting) {
            Some(&(x, _)) if self.random.u8(..5) > 0 => Var(x).into(),
            _ => self.introduce(wanted, 0),
        }
    }

    fn introduce(&mut self, wanted: &Type, depth: usize) -> Tree {
        let l = self.fresh();
        Rc::new(match wanted {
            Type::Bool => Literal(l, ["true", "false"][self.random.usize(..2)]),
            Type::Int => Literal(l, ["0", "1", "...", "..."][self.random.usize(..4)]),
            Type::Function(from, to) => {
                let x = self.fresh();
                let body = self.under(x, from, |this| match this.random.bool() {
                    true => this.eliminate(Var(x).into(), from, to, depth),
                    false => this.expression(to, depth),
                });
                Lam(l, x, body)
            }
            Type::Both(a, b) => Pair(l, self.expression(a, depth), self.expression(b, depth)),
            Type::OneOf(a, b) => {
                let is_left = self.random.bool();
                Inject(l, is_left, self.expression(if is_left { a } else { b }, depth))
            }
        })
    }

    /// An expression of type `wanted` that uses `subject`, whose type is `of`.
    fn eliminate(&mut self, subject: Tree, of: &Type, wanted: &Type, depth: usize) -> Tree {
        if of == wanted && self.random.u8(..4) > 0 {
            return subject;
        }
        let (l, x, y, less) = (self.fresh(), self.fresh(), self.fresh(), depth.saturating_sub(1));
        let going_on =
            |this: &mut Self, x, of: &Type| this.eliminate(Var(x).into(), of, wanted, less);
        Rc::new(match of {
            Type::Int if self.may_add && *wanted == Type::Int => Add(l, subject, self.leaf(wanted)),
            Type::Int | Type::Bool => {
                let word = if *of == Type::Int { "if0" } else { "if" };
                If(l, word, subject, self.expression(wanted, less), self.expression(wanted, less))
            }
            Type::Function(from, to) => {
                let call = App(l, subject, self.expression(from, less));
                return self.eliminate(call.into(), to, wanted, less);
            }
            Type::Both(a, b) => {
                let (used, of) = if self.random.u8(..4) > 0 { (x, a) } else { (y, b) };
                let body = self.under(x, a, |it| it.under(y, b, |it| going_on(it, used, of)));
                LetPair(l, x, y, subject, body)
            }
            Type::OneOf(a, b) => {
                let left = self.under(x, a, |this| going_on(this, x, a));
                Case(l, subject, (x, left), (y, self.under(y, b, |this| going_on(this, y, b))))
            }
        })
    }
}
