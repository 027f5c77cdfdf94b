//! Well-typed OCaml programs of one thread, which print as they go.

use fastrand::Rng;

#[derive(Clone, PartialEq)]
enum Type {
    Int,
    Bool,
    Text,
    /// These three hold a function and its argument. The first two may be existential.
    Closure,
    Job,
    Even,
    Tuple(Vec<Type>),
    Function(Box<Type>, Box<Type>),
    Of(Holder, Box<Type>),
}

#[derive(Clone, Copy, PartialEq)]
enum Holder {
    List,
    Maybe,
    Tree,
    Slot,
    Array,
    Ref,
}

use Holder::*;
use Type::*;

const PRELUDE: &str = "type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
type 'a slot = { mutable item : 'a; tag : int }
type closure = { code : int -> int; data : int } CLOSURE
type job = Idle | Job of (int -> int) * int JOB
type even = Zero | Even of int * odd and odd = Odd of (int -> int) * even
let id x = x
let choose c a b = if c then a else b
let rec last d = function Leaf -> d | Node (_, x, r) -> last x r
";

struct Generator {
    rng: Rng,
    scope: Vec<(String, Type)>,
    names: usize,
    has_unknowns: bool,
    /// How many more values may be taken apart, which keeps the program finite.
    fuel: usize,
}

/// Without unknowns, the program has one execution.
pub fn program(seed: u64, has_unknowns: bool) -> String {
    let mut it = Generator {
        rng: Rng::with_seed(seed),
        scope: Vec::new(),
        names: 0,
        has_unknowns,
        fuel: 40,
    };
    let closure = it.one_of(&[
        "",
        "[@@existential]",
        "[@@existential \"code.arg data\"]",
        "[@@existential \"data\"]",
    ]);
    let mut text =
        PRELUDE.replace("CLOSURE", closure).replace("JOB", it.one_of(&["", "[@existential]"]));
    for _ in 0..it.rng.usize(1..4) {
        let of = it.some_type(2);
        let value = it.term(&of, 3);
        text += &format!("let {} = {value}\n", it.variable(&of));
    }
    for _ in 0..2 {
        text += &format!("let () = Printf.printf \"%d\\n\" {}\n", it.term(&Int, 4));
    }
    text
}

fn function(from: &Type, to: &Type) -> Type {
    Function(from.clone().into(), to.clone().into())
}

fn holding(holder: Holder, item: &Type) -> Type {
    Of(holder, item.clone().into())
}

impl Type {
    fn is_comparable(&self) -> bool {
        match self {
            Int | Bool | Text => true,
            Closure | Job | Even | Function(..) => false,
            Tuple(parts) => parts.iter().all(Type::is_comparable),
            Of(_, item) => item.is_comparable(),
        }
    }
}

impl Generator {
    fn one_of<T: Copy>(&mut self, all: &[T]) -> T {
        all[self.rng.usize(..all.len())]
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("v{}", self.names)
    }

    fn variable(&mut self, of: &Type) -> String {
        let name = self.name();
        self.scope.push((name.clone(), of.clone()));
        name
    }

    fn scoped(&mut self, make: impl FnOnce(&mut Self) -> String) -> String {
        let size = self.scope.len();
        let text = make(self);
        self.scope.truncate(size);
        text
    }

    fn some_type(&mut self, depth: u8) -> Type {
        match self.rng.usize(..if depth == 0 { 8 } else { 17 }) {
            0..=2 => Int,
            3 => [Bool, Text, Even][self.rng.usize(..3)].clone(),
            4 | 5 => Closure,
            6 => Job,
            7 => function(&Int, &Int),
            8 | 9 => Tuple((0..self.rng.usize(2..4)).map(|_| self.some_type(depth - 1)).collect()),
            10 | 11 => function(&self.some_type(depth - 1), &self.some_type(depth - 1)),
            _ => holding(
                self.one_of(&[List, Maybe, Tree, Slot, Array, Ref]),
                &self.some_type(depth - 1),
            ),
        }
    }

    /// Something in scope that passes the test, the newest being likeliest.
    fn pick(&mut self, test: impl Fn(&Type) -> bool) -> Option<(String, Type)> {
        let fitting: Vec<_> = self.scope.iter().filter(|(_, of)| test(of)).cloned().collect();
        let count = fitting.len().max(1);
        fitting.into_iter().nth(self.rng.usize(..count).max(self.rng.usize(..count)))
    }

    fn term(&mut self, wanted: &Type, depth: u8) -> String {
        let Some(less) = depth.checked_sub(1) else {
            let known = self.pick(|of| of == wanted).filter(|_| self.rng.usize(..5) > 0);
            return known.map_or_else(|| self.make(wanted, 0), |(name, _)| name);
        };
        let text = match self.rng.usize(..16) {
            0 => format!(
                "if {} then {} else {}",
                self.make(&Bool, less),
                self.term(wanted, less),
                self.term(wanted, 0)
            ),
            1 => format!(
                "choose {} {} {}",
                self.make(&Bool, 0),
                self.term(wanted, less),
                self.term(wanted, 0)
            ),
            2 => format!("{} |> id", self.term(wanted, less)),
            3 => self.scoped(|it| {
                let of = it.some_type(1);
                let value = it.term(&of, less);
                format!("let {} = {value} in {}", it.variable(&of), it.term(wanted, less))
            }),
            4 => format!("{}; {}", self.statement(less), self.term(wanted, less)),
            5 => self.recursion(wanted, less),
            6..=8 => self.make(wanted, less),
            9 => {
                let of = self.some_type(2);
                let subject = self.make(&of, less);
                self.consume(&subject, &of, wanted, less)
            }
            _ => match self.pick(|_| true) {
                Some((name, of)) => self.consume(&name, &of, wanted, less),
                None => self.make(wanted, less),
            },
        };
        format!("({text})")
    }

    fn recursion(&mut self, wanted: &Type, depth: u8) -> String {
        let [f, g, n, x] = [(); 4].map(|()| self.name());
        let first = self.term(wanted, 0);
        self.scoped(|it| {
            it.scope.push((x.clone(), wanted.clone()));
            let next = it.term(wanted, depth);
            format!("let rec {f} {n} {x} = if {n} <= 0 then {x} else {g} ({n} - 1) {x} and {g} {n} {x} = {f} {n} {next} in {f} 2 {first}")
        })
    }

    fn make(&mut self, wanted: &Type, depth: u8) -> String {
        let (choice, less) = (self.rng.usize(..4), depth / 2);
        let code = function(&Int, &Int);
        let text = match wanted {
            Int if depth == 0 => self.rng.usize(..4).to_string(),
            Int if choice == 0 => format!("String.length {}", self.term(&Text, less)),
            Int => format!(
                "{} {} {}",
                self.term(&Int, depth),
                self.one_of(&["+", "-", "*", "lxor"]),
                self.term(&Int, less)
            ),
            Bool if self.has_unknowns && choice < 2 => "Random.bool ()".into(),
            Bool if depth == 0 => self.rng.bool().to_string(),
            Bool if choice == 2 => format!(
                "{} {} not {}",
                self.term(&Bool, less),
                self.one_of(&["&&", "||"]),
                self.term(&Bool, less)
            ),
            Bool => {
                let of = Some(self.some_type(1)).filter(Type::is_comparable).unwrap_or(Int);
                format!(
                    "{} {} {}",
                    self.term(&of, less),
                    self.one_of(&["=", "<>", "<", ">="]),
                    self.term(&of, less)
                )
            }
            Text if depth == 0 => self.one_of(&["\"a\"", "\"\""]).into(),
            Text => format!("{} ^ string_of_int {}", self.term(&Text, less), self.term(&Int, less)),
            Closure if choice == 0 && depth > 0 => {
                format!("{{ {} with data = {} }}", self.term(&Closure, less), self.term(&Int, 0))
            }
            Closure => {
                format!("{{ data = {}; code = {} }}", self.term(&Int, 0), self.term(&code, less))
            }
            Job if choice == 0 => "Idle".into(),
            Job => format!("Job ({}, {})", self.term(&code, less), self.term(&Int, 0)),
            Even if choice == 0 => "Zero".into(),
            Even => format!(
                "Even ({}, Odd ({}, {}))",
                self.term(&Int, 0),
                self.term(&code, less),
                self.shorter(wanted, depth, "Zero")
            ),
            Tuple(parts) => {
                parts.iter().map(|part| self.term(part, less)).collect::<Vec<_>>().join(", ")
            }
            Function(from, to) => self.scoped(|it| {
                let x = it.variable(from);
                format!("fun {x} -> {}", it.consume(&x, from, to, depth))
            }),
            Of(holder @ (List | Maybe | Array), item) if choice == 0 && depth > 0 => {
                let (from, module) =
                    (self.some_type(0), ["List", "Option", "", "", "Array"][*holder as usize]);
                format!(
                    "{module}.map {} {}",
                    self.make(&function(&from, item), less),
                    self.term(&holding(*holder, &from), less)
                )
            }
            Of(holder, item) => {
                let one = self.term(item, less);
                match holder {
                    List if choice == 1 => format!(
                        "[{one}; {}] @ {}",
                        self.term(item, 0),
                        self.shorter(wanted, depth, "[]")
                    ),
                    List => format!("{one} :: {}", self.shorter(wanted, depth, "[]")),
                    Maybe if choice == 1 => "None".into(),
                    Maybe => format!("Some {one}"),
                    Tree => format!(
                        "Node ({}, {one}, {})",
                        self.shorter(wanted, depth, "Leaf"),
                        self.shorter(wanted, depth, "Leaf")
                    ),
                    Slot => format!("{{ item = {one}; tag = {} }}", self.term(&Int, 0)),
                    Array if choice == 1 => format!("Array.make 2 {one}"),
                    Array => format!("[| {one}; {} |]", self.term(item, 0)),
                    Ref => format!("ref {one}"),
                }
            }
        };
        format!("({text})")
    }

    fn shorter(&mut self, wanted: &Type, depth: u8, empty: &str) -> String {
        if depth == 0 { empty.into() } else { self.term(wanted, depth / 2) }
    }

    /// Uses `value`, and goes on to give a `wanted`.
    fn consume(&mut self, value: &str, of: &Type, wanted: &Type, depth: u8) -> String {
        let Some(fuel) = self.fuel.checked_sub(1) else { return self.term(wanted, 0) };
        self.fuel = fuel;
        let (choice, less) = (self.rng.usize(..3), depth.saturating_sub(1));
        let (part, got) = match of {
            _ if of == wanted && choice == 0 => return value.into(),
            Int if *wanted == Int => return format!("({value} + {})", self.term(&Int, less)),
            Function(from, to) => (format!("({value} {})", self.term(from, less)), (**to).clone()),
            Closure if choice == 0 => (format!("({value}.code {value}.data)"), Int),
            Closure if choice == 1 => {
                (format!("(let {{ code; data }} = {value} in code data)"), Int)
            }
            Of(Array, item) => (format!("({value}.({}))", self.rng.usize(..2)), (**item).clone()),
            Of(Ref, item) => (format!("(!{value})"), (**item).clone()),
            Of(Slot, item) if choice == 0 => (format!("({value}.item)"), (**item).clone()),
            Of(Tree, item) if choice == 0 => {
                (format!("(last {} {value})", self.term(item, 0)), (**item).clone())
            }
            Of(List, item) if choice == 0 => {
                let step = function(wanted, &function(item, wanted));
                return format!(
                    "(List.fold_left {} {} {value})",
                    self.make(&step, less),
                    self.term(wanted, 0)
                );
            }
            _ => return self.matching(value, of, wanted, less),
        };
        self.consume(&part, &got, wanted, less)
    }

    fn matching(&mut self, value: &str, of: &Type, wanted: &Type, depth: u8) -> String {
        let mut text = format!("(match {value} with");
        for _ in 0..self.rng.usize(1..3) {
            text += &self.scoped(|it| {
                let before = it.scope.len();
                let pattern = it.pattern(of, 2);
                let guard = if it.rng.usize(..4) == 0 {
                    format!(" when {}", it.make(&Bool, 1))
                } else {
                    String::new()
                };
                let bound = it.scope[before..].to_vec();
                let body =
                    match bound.iter().find(|it| matches!(it.1, Function(..))).or(bound.last()) {
                        Some((name, part)) if depth > 0 || matches!(part, Function(..) | Int) => {
                            it.consume(name, part, wanted, depth)
                        }
                        _ => it.term(wanted, depth),
                    };
                format!(" | {pattern}{guard} -> {body}")
            });
        }
        format!("{text} | _ -> {})", self.term(wanted, 0))
    }

    /// Its variables come into scope.
    fn pattern(&mut self, of: &Type, depth: u8) -> String {
        let (choice, Some(less)) = (self.rng.usize(..4), depth.checked_sub(1)) else {
            return self.variable(of);
        };
        let code = function(&Int, &Int);
        let text = match of {
            Int if choice == 0 => "0 | 1".into(),
            Bool => "true".into(),
            Text if choice == 0 => "\"a\"".into(),
            Closure => format!(
                "{{ code = {}; data = {} }}",
                self.variable(&code),
                self.pattern(&Int, less)
            ),
            Job => format!("Job ({}, {})", self.variable(&code), self.pattern(&Int, less)),
            Even => format!(
                "Even ({}, Odd ({}, {}))",
                self.variable(&Int),
                self.variable(&code),
                self.pattern(of, less)
            ),
            Tuple(parts) => {
                parts.iter().map(|part| self.pattern(part, less)).collect::<Vec<_>>().join(", ")
            }
            Of(List, item) if choice == 0 => {
                let x = self.variable(item);
                format!("[{x}] | _ :: {x} :: _")
            }
            Of(List, item) => format!("{} :: {}", self.pattern(item, less), self.pattern(of, less)),
            Of(Maybe, item) => format!("Some {}", self.pattern(item, less)),
            Of(Tree, item) => {
                format!("Node (_, {}, {})", self.pattern(item, less), self.pattern(of, less))
            }
            Of(Slot, item) => format!("{{ item = {}; _ }}", self.pattern(item, less)),
            Of(Ref, item) => format!("{{ contents = {} }}", self.pattern(item, less)),
            _ => return self.variable(of),
        };
        match self.rng.usize(..6) {
            0 => format!("(({text}) as {})", self.variable(of)),
            _ => format!("({text})"),
        }
    }

    fn statement(&mut self, depth: u8) -> String {
        let less = depth.saturating_sub(1);
        let location = self.pick(|of| matches!(of, Of(Slot | Array | Ref, _)));
        let text = match (self.rng.usize(..8), location) {
            (0, _) if depth > 0 => self.scoped(|it| {
                format!("for {} = 1 to 2 do {} done", it.variable(&Int), it.statement(less))
            }),
            (1, _) if depth > 0 => {
                let n = self.name();
                format!(
                    "let {n} = ref 2 in while !{n} > 0 do decr {n}; {} done",
                    self.statement(less)
                )
            }
            (2, _) if depth > 0 => {
                format!("if {} then {}", self.make(&Bool, 1), self.statement(less))
            }
            (_, Some((name, Of(Slot, item)))) => {
                format!("{name}.item <- {}", self.term(&item, less))
            }
            (_, Some((name, Of(Array, item)))) => {
                format!("{name}.(0) <- {}", self.term(&item, less))
            }
            (_, Some((name, Of(_, item)))) => format!("{name} := {}", self.term(&item, less)),
            _ => format!("print_int {}", self.term(&Int, less)),
        };
        format!("({text})")
    }
}
