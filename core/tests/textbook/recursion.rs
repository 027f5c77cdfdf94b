//! Recursions that always end, and whose calls are not all tail calls. The other generators seldom make
//! one, and only these tell the region rules `full` and `let` apart.

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Int,
    Pair,
    List,
    Function,
}

const TYPES: [Type; 4] = [Type::Int, Type::Pair, Type::List, Type::Function];

struct Generator {
    random: fastrand::Rng,
    /// Those of the second parameter of `f`, and of its result.
    passed: Type,
    result: Type,
    /// How many recursive calls may still be written.
    calls: usize,
}

pub fn program(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let [passed, result] = [(); 2].map(|()| random.choice(TYPES).unwrap());
    let mut this = Generator { random, passed, result, calls: 0 };
    let (base, first) = (this.of(result, 2), this.made(passed, 0).replace('n', "1"));
    this.calls = 2;
    let (call, step) = (this.call(1), this.of(result, 3));
    let step = if this.random.bool() {
        format!("{call}; {step}")
    } else {
        format!("if0 ... then {step} else {call}")
    };
    let start = this.random.u8(2..5);
    format!("let rec f n x = if n < 1 then {base} else ({step}) in\nf {start} {first}")
}

impl Generator {
    fn call(&mut self, depth: usize) -> String {
        self.calls -= 1;
        format!("(f (n - {}) {})", self.random.u8(1..3), self.of(self.passed, depth))
    }

    fn of(&mut self, wanted: Type, depth: usize) -> String {
        match self.random.u8(..4) {
            0 if wanted == self.passed => "x".into(),
            1 | 2 if wanted == self.result && self.calls > 0 => self.call(depth.saturating_sub(1)),
            3 if depth > 0 => {
                let (dropped, kept) = (self.of(self.result, depth - 1), self.of(wanted, depth - 1));
                format!("(let y = {dropped} in {kept})")
            }
            _ => self.made(wanted, depth),
        }
    }

    fn made(&mut self, wanted: Type, depth: usize) -> String {
        let choice = self.random.u8(..4);
        let mut part = |of| if depth == 0 { "n".to_owned() } else { self.of(of, depth - 1) };
        match (wanted, choice) {
            (Type::Int, _) if depth == 0 => part(Type::Int),
            (Type::Int, 0) => format!("{}.1", part(Type::Pair)),
            (Type::Int, 1) => format!("({} {})", part(Type::Function), part(Type::Int)),
            (Type::Int, 2) => format!("(case {} of [] -> 0 | h :: t -> h)", part(Type::List)),
            (Type::Int, _) => format!("({} + {})", part(Type::Int), part(Type::Int)),
            (Type::Pair, _) => format!("({}, {})", part(Type::Int), part(Type::Int)),
            (Type::List, _) if depth == 0 => format!("[{}]", part(Type::Int)),
            (Type::List, _) => format!("({} :: {})", part(Type::Int), part(Type::List)),
            (Type::Function, _) => format!("(\\a. a + {})", part(Type::Int)),
        }
    }
}
