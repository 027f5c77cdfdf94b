//! Well-typed programs, read off a tape of choices.
//!
//! Any tape gives a program, and a zero always makes the simplest choice, so shrinking a tape
//! shrinks its program. Variables are `v1`, `v2`, ... and labels `L1`, `L2`, ..., each bound or
//! written once.
//!
//! Packages only matter when several meet and one part of a package is then applied to another. So
//! their contents lean towards closures, and the variables bound last are the likeliest to be used.

mod types;

use types::{FREE, Type, function, pair};

pub struct Generated {
    pub source: String,
    pub features: Features,
    /// The name and the value of each `let`.
    pub definitions: Vec<(String, String)>,
}

/// What a program may use.
#[derive(Clone, Copy)]
pub struct Features {
    pub lists: bool,
    pub references: bool,
    /// Without this, the program is simply typed.
    pub polymorphism: bool,
}

/// `LABELFLOW_PROGRAMS` sets how many there are, and `LABELFLOW_SEED` the first.
pub fn seeds() -> std::ops::Range<u64> {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let first = setting("LABELFLOW_SEED", 0);
    first..first + setting("LABELFLOW_PROGRAMS", 600)
}

pub fn random_tape(seed: u64) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..random.usize(60..400)).map(|_| random.u8(..)).collect()
}

pub fn generate(tape: &[u8]) -> Generated {
    let features = Features { lists: false, references: false, polymorphism: false };
    let mut generator = Generator {
        tape: tape.iter(),
        features,
        names: 0,
        scope: Vec::new(),
        packages: Vec::new(),
        definitions: Vec::new(),
    };
    let source = generator.program();
    Generated { source, features: generator.features, definitions: generator.definitions }
}

#[derive(Clone)]
struct Variable {
    name: String,
    of: Type,
    /// The type variable that each use may choose anew.
    generic: Option<usize>,
}

struct Generator<'a> {
    tape: std::slice::Iter<'a, u8>,
    features: Features,
    names: usize,
    scope: Vec<Variable>,
    /// The package types that this program favours.
    packages: Vec<Type>,
    definitions: Vec<(String, String)>,
}

impl Generator<'_> {
    fn below(&mut self, bound: usize) -> usize {
        self.tape.next().map_or(0, |&byte| usize::from(byte) % bound)
    }

    fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == odds - 1
    }

    fn number(&mut self) -> usize {
        self.names += 1;
        self.names
    }

    fn label(&mut self) -> String {
        format!("^L{}", self.number())
    }

    fn variable(&mut self, of: &Type) -> Variable {
        Variable { name: format!("v{}", self.number()), of: of.clone(), generic: None }
    }

    fn under<T>(&mut self, variables: &[&Variable], make: impl FnOnce(&mut Self) -> T) -> T {
        self.scope.extend(variables.iter().copied().cloned());
        let made = make(self);
        self.scope.truncate(self.scope.len() - variables.len());
        made
    }

    fn program(&mut self) -> String {
        if self.one_in(5) {
            return self.small_program();
        }
        self.features.lists = self.one_in(2);
        self.features.references = self.one_in(5);
        self.features.polymorphism = self.one_in(3);
        for _ in 0..self.below(4) {
            self.add_package_type();
        }
        let definitions = self.below(4);
        self.definitions_then_uses(definitions)
    }

    /// Few enough positions to try every annotation, and none written.
    fn small_program(&mut self) -> String {
        let closure = pair(function(Type::Int, Type::Int), Type::Int);
        self.packages.push(Type::Package(closure.into(), None));
        if self.one_in(3) {
            self.packages.push(Type::Package(Type::Int.into(), None));
        }
        let definitions = self.below(2);
        self.definitions_then_uses(definitions)
    }

    fn definitions_then_uses(&mut self, definitions: usize) -> String {
        if definitions > 0 {
            return self.definition(3, |this| this.definitions_then_uses(definitions - 1));
        }
        let mut uses = Vec::new();
        for package in self.packages.clone() {
            let (one, other) = (self.expression(&package, 2), self.expression(&package, 2));
            let either = self.either(&one, &other);
            uses.push(self.eliminate(either, &package, &Type::Int, 3));
        }
        for _ in 0..=self.below(2) {
            uses.push(self.expression(&Type::Int, 4));
        }
        uses.into_iter().reduce(|sum, next| format!("{sum}\n+{} {next}", self.label())).unwrap()
    }

    fn add_package_type(&mut self) {
        let hidden = self.some_type(1);
        let closure = pair(function(hidden.clone(), Type::Int), hidden.clone());
        let content = match self.below(6) {
            0..=2 => closure.clone(),
            3 => pair(self.some_type(1), closure.clone()),
            4 if self.features.references => pair(
                function(Type::Ref(hidden.clone().into()), Type::Int),
                Type::Ref(hidden.clone().into()),
            ),
            _ => self.some_type(2),
        };
        // Were two annotated shapes alike, one definition used at both would make them disagree.
        let outline = |of: &Type| of.template().replace(|c| !"*+>".contains(c), "");
        let alike = |other: &Type| matches!(other, Type::Package(inside, Some(_)) if outline(inside) == outline(&content));
        let is_new = !self.packages.iter().any(alike);
        let name = format!("a{}", self.number());
        let body = match self.below(6) {
            _ if !is_new => None,
            0 => None,
            // The annotation that a person would write.
            1..=3 if content == closure => {
                let hidden = hidden.template().replace(FREE, &format!("^{name}"));
                Some(format!("({hidden} ->{FREE} int{FREE}) *{FREE} {hidden}"))
            }
            _ => Some(self.bind_at_random(&content, &name)),
        };
        let annotation = body.map(|body| format!("(exists{FREE} {name}. {body})"));
        self.packages.push(Type::Package(content.into(), annotation));
    }

    fn bind_at_random(&mut self, content: &Type, name: &str) -> String {
        let (mut text, odds) = (String::new(), 1 + self.below(3));
        for c in content.template().chars() {
            if c == FREE && self.one_in(odds) {
                text.extend(["^", name]);
            } else {
                text.push(c);
            }
        }
        text
    }

    fn some_type(&mut self, depth: usize) -> Type {
        let part = |this: &mut Self| Box::new(this.some_type(depth - 1));
        match self.below(if depth == 0 { 8 } else { 16 }) {
            4 => Type::Bool,
            5 if self.one_in(3) => Type::Unit,
            5 | 6 if !self.packages.is_empty() => {
                let index = self.below(self.packages.len());
                self.packages[index].clone()
            }
            7 => self.recent().map_or(Type::Int, |variable| self.instance(&variable)),
            8 | 9 => Type::Pair(part(self), part(self)),
            10 | 11 => Type::Function(part(self), part(self)),
            12 => Type::Sum(part(self), part(self)),
            2 | 13 if self.features.lists && depth > 0 => Type::List(part(self)),
            14 if self.one_in(2) => Type::Package(part(self), None),
            3 | 15 if self.features.references && depth > 0 => Type::Ref(part(self)),
            _ => Type::Int,
        }
    }

    /// A variable in scope, the later ones more likely.
    fn recent(&mut self) -> Option<Variable> {
        let count = self.scope.len();
        let back = self.below(count.max(1)).min(self.below(count.max(1)));
        self.scope.iter().rev().nth(back).cloned()
    }

    fn instance(&mut self, variable: &Variable) -> Type {
        match variable.generic {
            Some(generic) => variable.of.substitute(generic, &self.some_type(1)),
            None => variable.of.clone(),
        }
    }

    fn expression(&mut self, wanted: &Type, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(wanted) };
        match self.below(14) {
            0 | 1 => self.leaf(wanted),
            2..=4 => self.introduce(wanted, depth),
            5 => self.definition(depth, |this| this.expression(wanted, depth)),
            6 => {
                let (one, other) = (self.expression(wanted, depth), self.expression(wanted, depth));
                self.either(&one, &other)
            }
            7 => {
                let of = self.some_type(1);
                let subject = self.introduce(&of, depth);
                self.eliminate(subject, &of, wanted, depth)
            }
            _ => match self.recent() {
                Some(variable) => {
                    let of = self.instance(&variable);
                    self.eliminate(variable.name, &of, wanted, depth)
                }
                None => self.introduce(wanted, depth),
            },
        }
    }

    fn either(&mut self, one: &str, other: &str) -> String {
        format!("(if0{} ... then {one} else {other})", self.label())
    }

    /// A variable or a part of one if any fits, and otherwise a small value.
    fn leaf(&mut self, wanted: &Type) -> String {
        let mut fitting = Vec::new();
        for Variable { name, of, .. } in self.scope.iter().rev() {
            match of {
                _ if of == wanted => fitting.push((name.clone(), "")),
                Type::Pair(left, _) if **left == *wanted => fitting.push((name.clone(), ".1")),
                Type::Pair(_, right) if **right == *wanted => fitting.push((name.clone(), ".2")),
                _ => {}
            }
        }
        if fitting.is_empty() || (self.one_in(4) && !matches!(wanted, Type::Variable(_))) {
            return self.introduce(wanted, 0);
        }
        let index = self.below(fitting.len()).min(self.below(fitting.len()));
        match &fitting[index] {
            (name, "") => name.clone(),
            (name, part) => format!("{name}{part}{}", self.label()),
        }
    }

    /// An expression whose outermost form is the constructor of `wanted`.
    fn introduce(&mut self, wanted: &Type, depth: usize) -> String {
        let l = self.label();
        let mut part = |of: &Type| self.expression(of, depth);
        match wanted {
            Type::Int => format!("{}{l}", ["0", "1", "...", "2"][self.below(4)]),
            Type::Bool if depth > 0 => format!("({} <{l} {})", part(&Type::Int), part(&Type::Int)),
            Type::Bool => format!("{}{l}", self.one_in(2)),
            Type::Unit => format!("(){l}"),
            // Its parameter is always in scope.
            Type::Variable(_) => self.leaf(wanted),
            Type::Pair(left, right) => format!("({}, {}){l}", part(left), part(right)),
            Type::Ref(content) => format!("(ref{l} {})", part(content)),
            Type::Sum(left, right) => {
                let (side, of) = if self.one_in(2) { ("inr", right) } else { ("inl", left) };
                format!("({side}{l} {})", self.expression(of, depth))
            }
            Type::List(item) => match self.below(3) {
                0 => format!("[]{l}"),
                _ => format!("({} ::{l} {})", self.expression(item, depth), self.leaf(wanted)),
            },
            Type::Function(argument, result) => {
                let x = self.variable(argument);
                let body = self.under(&[&x], |this| match this.below(3) {
                    0 => this.expression(result, depth),
                    _ => this.eliminate(x.name.clone(), argument, result, depth.saturating_sub(1)),
                });
                format!("(\\{l} {}. {body})", x.name)
            }
            Type::Package(content, annotation) => {
                let content = match self.below(4) {
                    0 => self.expression(content, depth),
                    _ => self.introduce(content, depth),
                };
                let annotation = annotation.as_ref().filter(|_| !self.one_in(8));
                let clause = annotation.map(|text| format!(" as {}", text.replace(FREE, "")));
                format!("(pack{l} {content}{})", clause.unwrap_or_default())
            }
        }
    }

    /// An expression of type `wanted` that uses `subject`, whose type is `of`.
    fn eliminate(&mut self, subject: String, of: &Type, wanted: &Type, depth: usize) -> String {
        if of == wanted && self.below(3) == 0 {
            return subject;
        }
        let (l, less) = (self.label(), depth.saturating_sub(1));
        let rest = |this: &mut Self| this.expression(wanted, less);
        // The body of a form that binds `x`, which mostly goes on to use it.
        let with = |this: &mut Self, x: &Variable| match this.below(5) {
            0 => rest(this),
            _ => this.eliminate(x.name.clone(), &x.of, wanted, less),
        };
        match of {
            Type::Int if *wanted == Type::Int => format!("({subject} +{l} {})", rest(self)),
            Type::Unit | Type::Variable(_) => {
                format!("({subject}; {})", rest(self))
            }
            Type::Int => {
                format!("(if0{l} {subject} then {} else {})", rest(self), rest(self))
            }
            Type::Bool => format!("(if{l} {subject} then {} else {})", rest(self), rest(self)),
            Type::Function(argument, result) => {
                let call = format!("({subject} @{l} {})", self.expression(argument, less));
                self.eliminate(call, result, wanted, less)
            }
            Type::Pair(left, right) if self.one_in(4) => {
                let (index, part) = if self.one_in(2) { (2, right) } else { (1, left) };
                self.eliminate(format!("({subject}.{index}{l})"), part, wanted, depth)
            }
            Type::Pair(left, right) => {
                let (x, y) = (self.variable(left), self.variable(right));
                let used =
                    if matches!(x.of, Type::Function(..)) || self.one_in(2) { &x } else { &y };
                let body = self.under(&[&x, &y], |this| with(this, used));
                format!("(let{l} ({}, {}) = {subject} in {body})", x.name, y.name)
            }
            Type::Sum(left, right) => {
                let [(x, a), (y, b)] = [left, right].map(|of| {
                    let x = self.variable(of);
                    (x.name.clone(), self.under(&[&x], |this| with(this, &x)))
                });
                format!("(case{l} {subject} of inl {x} -> {a} | inr {y} -> {b})")
            }
            Type::List(item) => {
                let (x, xs) = (self.variable(item), self.variable(of));
                let (nil, cons) = (rest(self), self.under(&[&xs, &x], |this| with(this, &x)));
                format!("(case{l} {subject} of {} :: {} -> {cons} | [] -> {nil})", x.name, xs.name)
            }
            Type::Ref(content) if self.one_in(2) => {
                format!("({subject} :={l} {}; {})", self.expression(content, less), rest(self))
            }
            Type::Ref(content) => {
                self.eliminate(format!("(!{l} {subject})"), content, wanted, less)
            }
            Type::Package(content, _) => match &**content {
                Type::Pair(left, right) if self.one_in(2) => {
                    let (x, y) = (self.variable(left), self.variable(right));
                    let body = self.under(&[&x, &y], |this| with(this, &x));
                    format!("(unpack{l} ({}, {}) = {subject} in {body})", x.name, y.name)
                }
                _ => {
                    let x = self.variable(content);
                    let body = self.under(&[&x], |this| with(this, &x));
                    format!("(unpack{l} {} = {subject} in {body})", x.name)
                }
            },
        }
    }

    fn definition(&mut self, depth: usize, body: impl FnOnce(&mut Self) -> String) -> String {
        let mut generic = None;
        let (of, value) = match self.below(6) {
            0 | 1 => {
                let of = self.some_type(2);
                let value = self.expression(&of, depth);
                (of, value)
            }
            2 => self.recursive_function(depth),
            kind => {
                generic = (self.features.polymorphism && kind > 3).then(|| self.number());
                let argument = generic.map_or_else(|| self.some_type(1), Type::Variable);
                let x = self.variable(&argument);
                let (result, body) = self.under(&[&x], |this| {
                    let result = match this.below(4) {
                        0 => argument.clone(),
                        1 => pair(argument.clone(), this.some_type(1)),
                        _ => this.some_type(2),
                    };
                    let body = this.expression(&result, depth.saturating_sub(1));
                    (result, body)
                });
                (function(argument, result), format!("(\\{} {}. {body})", self.label(), x.name))
            }
        };
        let defined = Variable { generic, ..self.variable(&of) };
        self.definitions.push((defined.name.clone(), value.clone()));
        format!("(let {} = {value} in\n{})", defined.name, self.under(&[&defined], body))
    }

    fn recursive_function(&mut self, depth: usize) -> (Type, String) {
        let argument = self.some_type(1);
        let result = if self.one_in(2) { self.some_type(1) } else { argument.clone() };
        let of = function(argument.clone(), result.clone());
        let (f, x) = (self.variable(&of), self.variable(&argument));
        let base = self.under(&[&x], |this| this.expression(&result, depth.min(1)));
        let step =
            self.under(&[&f, &x], |this| this.eliminate(f.name.clone(), &of, &result, depth));
        let (l, test) = (self.label(), self.label());
        (of, format!("(fix {}. \\{l} {}. if0{test} ... then {base} else {step})", f.name, x.name))
    }
}
