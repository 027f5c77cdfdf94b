//! Well-typed concurrent programs that are mostly careful with their locks. A careless program
//! would be reported whatever the analysis did, so it is the near misses that test it.

use fastrand::Rng;

#[derive(Clone, PartialEq)]
enum Type {
    Unit,
    Lock,
    Location,
    Pair(Box<Type>, Box<Type>),
    Sum(Box<Type>),
    Function(Box<Type>, Box<Type>),
    List(Box<Type>),
    Cell(Box<Type>),
    Package(Box<Type>),
}

use Type::*;

fn pair(left: Type, right: Type) -> Type {
    Pair(left.into(), right.into())
}

fn function(from: Type, to: Type) -> Type {
    Function(from.into(), to.into())
}

/// A lock with the location that it is meant to guard.
fn duo() -> Type {
    pair(Lock, Location)
}

const PRELUDE: &str = "let g = newlock in
let take l = acquire l in
let drop l = release l in
let with l f = acquire l; f (); release l in
let twice f = f (); f () in
";

struct Generator {
    rng: Rng,
    /// Terms that can be used here, with their types.
    scope: Vec<(String, Type)>,
    /// Locks and locations in scope that belong together.
    duos: Vec<(String, String)>,
    annotations: Vec<(Type, String)>,
    /// The types that this program favours, so that its parts fit each other.
    favourites: Vec<Type>,
    /// How often in a hundred it slips.
    slips: u8,
    names: usize,
}

pub fn program(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let slips = [0, 5, 15, 35][rng.usize(..4)];
    let (scope, duos, annotations, favourites) = Default::default();
    let mut it = Generator { rng, scope, duos, annotations, favourites, slips, names: 0 };
    it.favourites = (0..2).map(|_| it.new_type(2)).collect();
    let mut text = String::new();
    for _ in 0..it.rng.usize(1..=3) {
        let ty = it.some_type();
        text += &it.definition(&ty, 3);
        text += "\n";
    }
    text += &match it.rng.usize(..3) {
        0 => format!("twice (\\u. fork {})", it.term(&Unit, 4)),
        1 => format!("let work u = {} in\nfork (work ()); work ()", it.term(&Unit, 4)),
        _ => format!("fork {};\n{}", it.term(&Unit, 3), it.term(&Unit, 3)),
    };
    // Run twice, the whole program has no lock that is linear everywhere.
    match it.rng.usize(..4) {
        0 => format!("{PRELUDE}twice (\\u.\n{text})"),
        _ => format!("{PRELUDE}{text}"),
    }
}

impl Generator {
    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn new_type(&mut self, depth: u8) -> Type {
        if depth == 0 {
            return [duo(), duo(), duo(), Lock, Location, Unit][self.rng.usize(..6)].clone();
        }
        let inner = self.new_type(depth - 1);
        match self.rng.usize(..14) {
            0 | 1 => Package(duo().into()),
            2 => Package(inner.into()),
            3 => Package(pair(Lock, inner).into()),
            4 => Package(pair(function(inner.clone(), Unit), inner).into()),
            5 => List(inner.into()),
            6 | 7 => Cell(inner.into()),
            8 => function(inner, Unit),
            9 => function(Unit, inner),
            10 => function(inner.clone(), inner),
            11 => pair(inner, self.new_type(depth - 1)),
            12 => Sum(inner.into()),
            _ => inner,
        }
    }

    fn some_type(&mut self) -> Type {
        match self.rng.usize(..5) {
            0 | 1 => duo(),
            2 => self.new_type(1),
            _ => self.favourites[self.rng.usize(..2)].clone(),
        }
    }

    /// A type with some of its positions marked `^a`.
    fn spell(&mut self, ty: &Type, percent: u8) -> String {
        let mark = if self.chance(percent) { "^a" } else { "" };
        match ty {
            Unit | Package(_) => "_".into(),
            Lock => format!("lock{mark}"),
            Location => format!("(ref{mark} int)"),
            Pair(a, b) => format!("({} * {})", self.spell(a, percent), self.spell(b, percent)),
            Function(a, b) => format!("({} -> {})", self.spell(a, percent), self.spell(b, percent)),
            Sum(a) => format!("({} + _)", self.spell(a, percent)),
            List(a) => format!("(list {})", self.spell(a, percent)),
            Cell(a) => format!("(ref{mark} {})", self.spell(a, percent)),
        }
    }

    fn annotation(&mut self, contents: &Type) -> String {
        if let Some((_, known)) = self.annotations.iter().find(|(ty, _)| ty == contents) {
            return known.clone();
        }
        let percent = [100, 100, 100, 50, 0][self.rng.usize(..5)];
        let body = self.spell(contents, percent);
        let bound = if body.contains('^') { "a" } else { "" };
        let text =
            if self.chance(25) { String::new() } else { format!(" as exists {bound} . {body}") };
        self.annotations.push((contents.clone(), text.clone()));
        text
    }

    /// A pattern for a value of this type, whose variables come into scope.
    fn pattern(&mut self, ty: &Type) -> String {
        match ty {
            Pair(left, right) if self.chance(70) => {
                let (first, second) = (self.variable(left), self.variable(right));
                if *ty == duo() {
                    self.duos.push((first.clone(), second.clone()));
                }
                format!("({first}, {second})")
            }
            _ => self.variable(ty),
        }
    }

    fn variable(&mut self, ty: &Type) -> String {
        let name = self.name("v");
        self.scope.push((name.clone(), ty.clone()));
        name
    }

    fn scoped(&mut self, make: impl FnOnce(&mut Self) -> String) -> String {
        let sizes = (self.scope.len(), self.duos.len());
        let text = make(self);
        self.scope.truncate(sizes.0);
        self.duos.truncate(sizes.1);
        format!("({text})")
    }

    /// `let … in`, whose variables stay in scope.
    fn definition(&mut self, ty: &Type, depth: u8) -> String {
        match ty {
            Function(from, to) if self.chance(40) => {
                let (f, n) = (self.name("f"), self.name("n"));
                let body = self.scoped(|it| {
                    let (param, base) = (it.variable(from), it.term(to, depth.min(1)));
                    let again = format!("({f} ({n} - 1))");
                    it.scope.push((again.clone(), ty.clone()));
                    let step = it.consume((again, ty.clone()), to, depth);
                    format!("\\{param}. if0 {n} then {base} else {step}")
                });
                self.scope.push((format!("({f} 2)"), ty.clone()));
                format!("let rec {f} {n} = {body} in ")
            }
            _ if *ty == duo() && self.chance(50) => {
                let (lock, location) = (self.variable(&Lock), self.variable(&Location));
                self.duos.push((lock.clone(), location.clone()));
                format!("let {lock} = newlock in let {location} = ref 0 in ")
            }
            _ => {
                let value = self.term(ty, depth);
                format!("let {} = {value} in ", self.pattern(ty))
            }
        }
    }

    /// Something in scope that passes the test, the newest being likeliest.
    fn pick(&mut self, test: impl Fn(&Type) -> bool) -> Option<(String, Type)> {
        let fitting: Vec<_> = self.scope.iter().filter(|(_, ty)| test(ty)).cloned().collect();
        let count = fitting.len().max(1);
        fitting.into_iter().nth(self.rng.usize(..count).max(self.rng.usize(..count)))
    }

    fn term(&mut self, ty: &Type, depth: u8) -> String {
        let Some(less) = depth.checked_sub(1) else { return self.atom(ty, 0) };
        match self.rng.usize(..16) {
            0 => format!("(if0 ... then {} else {})", self.term(ty, less), self.term(ty, less)),
            1 => format!("({}; {})", self.term(&Unit, less), self.term(ty, less)),
            2 | 3 => self.scoped(|it| {
                let defined = it.some_type();
                it.definition(&defined, less) + &it.term(ty, less)
            }),
            4 => {
                let passed = self.some_type();
                let lambda = self.make(&function(passed.clone(), ty.clone()), less);
                format!("({lambda} {})", self.term(&passed, less))
            }
            5 if self.chance(25) => {
                let f = self.name("f");
                let (last, first) = (self.term(ty, less), self.term(&Unit, less));
                format!("(fix {f}. if0 ... then {last} else ({first}; {f}))")
            }
            5..=10 => match self.pick(|ty| !matches!(ty, Unit | Lock | Location)) {
                Some(subject) => self.consume(subject, ty, less),
                None => self.atom(ty, less),
            },
            _ => self.atom(ty, less),
        }
    }

    /// Takes a value apart, and goes on to make a `ty`.
    fn consume(&mut self, (value, of): (String, Type), ty: &Type, depth: u8) -> String {
        let next = |it: &mut Self, got: &Type| match it.scope.last().cloned() {
            Some(newest)
                if !matches!(got, Unit | Lock | Location) && *got != duo() && it.chance(70) =>
            {
                it.consume(newest, ty, depth.saturating_sub(1))
            }
            _ => it.term(ty, depth),
        };
        self.scoped(|it| match &of {
            Package(inner) => {
                format!("unpack {} = {value} in {}", it.pattern(inner), next(it, inner))
            }
            Function(from, to) => {
                let argument = it.term(from, depth.saturating_sub(1));
                format!("let {} = {value} {argument} in {}", it.pattern(to), next(it, to))
            }
            Cell(inner) if it.chance(40) => {
                format!("{value} :={{g}} {}; {}", it.term(inner, depth), it.term(ty, depth))
            }
            Cell(inner) => {
                format!("let {} = !{{g}} {value} in {}", it.pattern(inner), next(it, inner))
            }
            Sum(inner) => {
                let other = it.term(ty, 0);
                format!(
                    "case {value} of inr u -> {other} | inl {} -> {}",
                    it.variable(inner),
                    next(it, inner)
                )
            }
            List(inner) => {
                let (walk, rest, end) = (it.name("walk"), it.name("rest"), it.term(ty, 0));
                let (head, each) = (it.variable(inner), next(it, inner));
                format!(
                    "let rec {walk} {rest} = case {rest} of [] -> {end} | {head} :: {rest} -> \
                     (let r = {each} in {walk} {rest}; r) in {walk} {value}"
                )
            }
            _ => format!("let {} = {value} in {}", it.pattern(&of), it.term(ty, depth)),
        })
    }

    fn atom(&mut self, ty: &Type, depth: u8) -> String {
        if let (Lock | Location, Some((lock, location))) = (ty, self.known_duo())
            && self.chance(50)
        {
            return if *ty == Lock { lock } else { location };
        }
        match self.pick(|other| other == ty) {
            Some((name, _)) if *ty != Unit && self.chance(70) => name,
            _ => self.make(ty, depth),
        }
    }

    fn make(&mut self, ty: &Type, depth: u8) -> String {
        match ty {
            Unit => self.statement(depth),
            Lock => "newlock".into(),
            Location => "(ref 0)".into(),
            _ if *ty == duo() && !self.chance(self.slips + 5) => match self.known_duo() {
                Some((lock, location)) if self.chance(65) => format!("({lock}, {location})"),
                _ => "(newlock, ref 0)".into(),
            },
            Pair(a, b) => format!("({}, {})", self.term(a, depth / 2), self.term(b, depth / 2)),
            Sum(_) if self.chance(15) => "(inr ())".into(),
            Sum(inner) => format!("(inl {})", self.term(inner, depth)),
            List(inner) => format!("[{}, {}]", self.term(inner, depth / 2), self.term(inner, 0)),
            Cell(inner) => format!("(ref {})", self.term(inner, depth)),
            Package(inner) => {
                format!("(pack {}{})", self.term(inner, depth), self.annotation(inner))
            }
            Function(from, to) => {
                self.scoped(|it| format!("\\{}. {}", it.variable(from), it.term(to, depth)))
            }
        }
    }

    fn known_duo(&mut self) -> Option<(String, String)> {
        let mut duos = self.duos.clone();
        duos.extend(
            self.pick(|ty| *ty == duo()).map(|(it, _)| (format!("{it}.1"), format!("{it}.2"))),
        );
        let count = duos.len().max(1);
        duos.into_iter().nth(self.rng.usize(..count).max(self.rng.usize(..count)))
    }

    fn statement(&mut self, depth: u8) -> String {
        match self.rng.usize(..12) {
            0 | 1 if depth > 0 => return format!("(fork {})", self.term(&Unit, depth)),
            2 if depth > 0 => return format!("(twice (\\u. {}))", self.term(&Unit, depth - 1)),
            3 | 4 if depth > 0 => {
                return format!("(fork {}; {})", self.statement(0), self.term(&Unit, depth - 1));
            }
            _ => {}
        }
        let (lock, location) = match self.known_duo() {
            Some(duo) if !self.chance(self.slips + 5) => duo,
            _ => (self.atom(&Lock, 0), self.atom(&Location, 0)),
        };
        let access =
            if self.chance(75) { format!("{location} := 1") } else { format!("(!{location}; ())") };
        if self.chance(self.slips / 3) {
            return match self.rng.usize(..4) {
                0 => format!("({access})"),
                1 => format!("(with {lock} (\\u. fork ({access})))"),
                2 => format!("(take {lock}; {}; {access})", self.term(&Unit, depth)),
                _ => format!("(take {lock}; drop {}; {access})", self.term(&Lock, 1)),
            };
        }
        let between =
            if depth > 0 && self.chance(25) { self.term(&Unit, depth - 1) } else { "()".into() };
        match self.rng.usize(..6) {
            0 => format!("(acquire {lock}; {between}; {access}; release {lock})"),
            1 => format!("(take {lock}; {between}; {access}; drop {lock})"),
            2 => format!("(with {lock} (\\u. {between}; {access}))"),
            3 => format!("(!{{{lock}}} {location}; {between})"),
            _ => format!("({between}; {location} :={{{lock}}} 1)"),
        }
    }
}
