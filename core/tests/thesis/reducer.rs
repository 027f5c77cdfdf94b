//! Non-standard reduction (Mossin, figures 6.7 and 6.8), by substitution. It takes both arms of each
//! `if`, reduces under lambdas and discards nothing. It shares no code with the engine.

use std::collections::BTreeSet;

use crate::terms::Term::{self, *};
use crate::terms::{Name, Tree};

/// A variable that nothing binds: the value of a `fix` that is not unfolded further.
const NOTHING: Name = 0;

/// The terms that one reduction may make.
const FUEL: u32 = 60_000;

struct Reducer {
    unfoldings: usize,
    /// It counts down, and also gives each copy of a variable a name of its own.
    fuel: u32,
    consumed: BTreeSet<String>,
}

/// What is consumed if each `fix` is unfolded so many times. `None` if that is too much work.
pub fn consumed(program: &Tree, unfoldings: usize) -> Option<BTreeSet<String>> {
    let mut reducer = Reducer { unfoldings, fuel: FUEL, consumed: BTreeSet::new() };
    reducer.normal(program)?;
    Some(reducer.consumed)
}

impl Reducer {
    fn fresh(&mut self) -> Option<Name> {
        self.fuel = self.fuel.checked_sub(1)?;
        Some(u32::MAX - self.fuel)
    }

    /// `term` with `values` in place of their variables, and with new names for those that it binds.
    fn substitute(&mut self, term: &Tree, values: &[(Name, Tree)]) -> Option<Tree> {
        let (x2, y2) = (self.fresh()?, self.fresh()?);
        let mut within = |part: &Tree, renamed: &[(Name, Name)]| {
            let renamed = renamed.iter().map(|&(old, new)| (old, Var(new).into()));
            self.substitute(part, &renamed.chain(values.iter().cloned()).collect::<Vec<_>>())
        };
        Some(Tree::new(match &**term {
            Var(x) => {
                return Some(values.iter().find(|it| it.0 == *x).map_or(term, |it| &it.1).clone());
            }
            Literal(..) | Result(_) => return Some(term.clone()),
            Lam(l, x, body) => Lam(*l, x2, within(body, &[(*x, x2)])?),
            App(l, f, a) => App(*l, within(f, &[])?, within(a, &[])?),
            Add(l, a, b) => Add(*l, within(a, &[])?, within(b, &[])?),
            If(l, word, test, a, b) => {
                If(*l, word, within(test, &[])?, within(a, &[])?, within(b, &[])?)
            }
            Pair(l, a, b) => Pair(*l, within(a, &[])?, within(b, &[])?),
            LetPair(l, x, y, pair, body) => {
                LetPair(*l, x2, y2, within(pair, &[])?, within(body, &[(*x, x2), (*y, y2)])?)
            }
            Inject(l, is_left, value) => Inject(*l, *is_left, within(value, &[])?),
            Case(l, sum, (x, a), (y, b)) => Case(
                *l,
                within(sum, &[])?,
                (x2, within(a, &[(*x, x2)])?),
                (y2, within(b, &[(*y, y2)])?),
            ),
            Let(x, value, body) => Let(x2, within(value, &[])?, within(body, &[(*x, x2)])?),
            Fix(f, body) => Fix(x2, within(body, &[(*f, x2)])?),
            Either(a, b) => Either(within(a, &[])?, within(b, &[])?),
            Discard(a, b) => Discard(within(a, &[])?, within(b, &[])?),
        }))
    }

    /// Each value is kept beside the body, so it is reduced even if the body does not use it.
    fn bind(&mut self, body: &Tree, values: &[(Name, Tree)]) -> Option<Tree> {
        let body = self.substitute(body, values)?;
        self.normal(&values.iter().fold(body, |body, it| Discard(it.1.clone(), body).into()))
    }

    fn normal(&mut self, term: &Tree) -> Option<Tree> {
        self.fresh()?;
        Some(Tree::new(match &**term {
            Var(_) | Literal(..) | Result(_) => return Some(term.clone()),
            Lam(l, x, body) => Lam(*l, *x, self.normal(body)?),
            Pair(l, a, b) => Pair(*l, self.normal(a)?, self.normal(b)?),
            Inject(l, is_left, value) => Inject(*l, *is_left, self.normal(value)?),
            Either(a, b) => Either(self.normal(a)?, self.normal(b)?),
            Discard(a, b) => Discard(self.normal(a)?, self.normal(b)?),
            Let(x, value, body) => return self.bind(body, &[(*x, value.clone())]),
            Add(l, a, b) => {
                let test =
                    |it: &Tree| If(*l, "if0", it.clone(), Var(NOTHING).into(), Var(NOTHING).into());
                let tests = Either(test(a).into(), test(b).into());
                return self.normal(&Discard(tests.into(), Result(*l).into()).into());
            }
            Fix(f, body) => {
                let mut unfolded = Var(NOTHING).into();
                for _ in 0..self.unfoldings {
                    unfolded = self.substitute(body, &[(*f, unfolded)])?;
                }
                return self.normal(&unfolded);
            }
            App(_, subject, _)
            | If(_, _, subject, ..)
            | LetPair(_, _, _, subject, _)
            | Case(_, subject, ..) => {
                let subject = self.normal(subject)?;
                return self.destruct(term, &subject);
            }
        }))
    }

    /// Reduces the destructor `user`, with the normal form `subject` in place of its own.
    fn destruct(&mut self, user: &Term, subject: &Tree) -> Option<Tree> {
        self.fresh()?;
        // The context rules carry a destructor past whatever is stuck.
        let mut inside = |part: &Tree| self.destruct(user, part);
        let maker = match &**subject {
            Either(a, b) => return Some(Either(inside(a)?, inside(b)?).into()),
            Discard(a, b) => return Some(Discard(a.clone(), inside(b)?).into()),
            If(l, word, test, a, b) => {
                return Some(If(*l, word, test.clone(), inside(a)?, inside(b)?).into());
            }
            LetPair(l, x, y, pair, body) => {
                return Some(LetPair(*l, *x, *y, pair.clone(), inside(body)?).into());
            }
            Case(l, sum, (x, a), (y, b)) => {
                return Some(Case(*l, sum.clone(), (*x, inside(a)?), (*y, inside(b)?)).into());
            }
            Literal(l, _) | Lam(l, ..) | Pair(l, ..) | Inject(l, ..) => Some(format!("L{l}")),
            Result(l) => Some(format!("L{l}'")),
            Var(_) | App(..) | Add(..) | Let(..) | Fix(..) => None,
        };
        let (App(l, ..) | If(l, ..) | LetPair(l, ..) | Case(l, ..)) = user else { unreachable!() };
        let is_stuck = maker.is_none();
        self.consumed.extend(maker.map(|maker| format!("{maker}->L{l}")));
        let subject = subject.clone();
        Some(Tree::new(match (user, &*subject) {
            (App(_, _, argument), Lam(_, x, body)) => {
                return self.bind(body, &[(*x, argument.clone())]);
            }
            (LetPair(_, x, y, _, body), Pair(_, a, b)) => {
                return self.bind(body, &[(*x, a.clone()), (*y, b.clone())]);
            }
            (Case(_, _, left, right), Inject(_, is_left, value)) => {
                let (taken, other) = if *is_left { (left, right) } else { (right, left) };
                let other = self.bind(&other.1, &[(other.0, Var(NOTHING).into())])?;
                Either(self.bind(&taken.1, &[(taken.0, value.clone())])?, other)
            }
            (If(_, _, _, a, b), _) if !is_stuck => Either(self.normal(a)?, self.normal(b)?),
            (If(_, word, _, a, b), _) => If(*l, word, subject, self.normal(a)?, self.normal(b)?),
            (App(_, _, argument), _) => App(*l, subject, self.normal(argument)?),
            (LetPair(_, x, y, _, body), _) => LetPair(*l, *x, *y, subject, self.normal(body)?),
            (Case(_, _, (x, a), (y, b)), _) => {
                Case(*l, subject, (*x, self.normal(a)?), (*y, self.normal(b)?))
            }
            _ => unreachable!("it is a destructor"),
        }))
    }
}
