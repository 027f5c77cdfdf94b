//! OCaml programs with threads, which mostly lock and join as they should. The near misses test the check.

use fastrand::Rng;

const PRELUDE: &str = "type cell = { lock : Mutex.t; mutable count : int } MARK
type node = { key : Mutex.t; mutable value : int; next : node option } MARK
let cell () = { lock = Mutex.create (); count = 0 }
let rec build n = if n = 0 then None else Some { key = Mutex.create (); value = 0; next = build (n - 1) }
let m = Mutex.create () and n = Mutex.create ()
let r = ref 0 and a = Array.make 2 0
let c = cell () and d = cell ()
let nodes = build 2
let twice f = f (); f ()
";

struct Generator {
    rng: Rng,
    /// How often in a hundred it slips.
    slips: u8,
    /// The threads that have a name here.
    threads: Vec<String>,
    /// What this program mostly works on, so that its threads meet.
    favourite: usize,
}

pub fn program(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let (slips, favourite) = ([0, 5, 15, 35][rng.usize(..4)], rng.usize(..8));
    let mut it = Generator { rng, slips, threads: Vec::new(), favourite };
    let prelude = PRELUDE.replace("MARK", if it.chance(80) { "[@@existential]" } else { "" });
    let walk = it.walk();
    let main = match it.rng.usize(..4) {
        0 => {
            format!("let work () = {} in ignore (Thread.create work ()); work ()", it.statement(2))
        }
        1 => format!("twice (fun () -> {})", it.spawn(2)),
        _ => it.spawn(2),
    };
    format!("{prelude}{walk}\nlet () = {main}\n")
}

impl Generator {
    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    fn either<'a>(&mut self, right: &'a str, wrong: &[&'a str]) -> &'a str {
        if self.chance(self.slips) { wrong[self.rng.usize(..wrong.len())] } else { right }
    }

    /// Hand-over-hand locking, with its steps now and then in another order or on the node before.
    fn walk(&mut self) -> String {
        let (pattern, key) =
            [("here", "here.key"), ("({ key; _ } as here)", "key")][self.rng.usize(..2)];
        let lock = self.either(key, &["held", "m"]);
        let unlock = self.either("held", &[key]);
        let write = self.either("here.value <- 1", &["before ()", "r := 1"]);
        let passed = self.either(key, &["held"]);
        let mut steps = [
            format!("Mutex.lock {lock}"),
            format!("Mutex.unlock {unlock}"),
            write.to_owned(),
            format!(
                "walk {passed} (fun () -> {}) here.next",
                self.either("()", &["here.value <- 2", "here.value <- 3"])
            ),
        ];
        if self.chance(2 * self.slips) {
            steps.swap(self.rng.usize(..4), self.rng.usize(..4));
        }
        let last = self.either("Mutex.unlock held", &["Mutex.unlock held; before ()", "()"]);
        format!(
            "let rec walk held before = function None -> {last} | Some {pattern} -> {}",
            steps.join("; ")
        )
    }

    fn spawn(&mut self, depth: u8) -> String {
        let (name, body) = (format!("t{}", self.threads.len()), self.statement(depth));
        self.threads.push(name.clone());
        let (during, after) = (self.statement(depth.saturating_sub(1)), self.statement(0));
        let joined = self.threads[self.rng.usize(..self.threads.len())].clone();
        let join = match self.rng.usize(..if self.slips > 0 { 8 } else { 1 }) {
            4 => format!("if Random.bool () then Thread.join {name}"),
            5 => format!("Thread.join {joined}"),
            6 => format!("ignore (Thread.create Thread.join {name})"),
            7 => format!("for _ = 1 to Random.int 2 do Thread.join {name} done"),
            _ => format!("Thread.join {name}"),
        };
        self.threads.pop();
        let bare = if self.chance(60) { self.access().1 } else { after };
        format!("(let {name} = Thread.create (fun () -> {body}) () in {during}; ({join}); {bare})")
    }

    /// A lock, and an access that it is meant to guard.
    fn access(&mut self) -> (&'static str, String) {
        let kind = if self.chance(70) { self.favourite } else { self.rng.usize(..8) };
        let (lock, accesses): (_, &[&str]) = match kind % 4 {
            0 => (
                "m",
                &[
                    "incr r",
                    "ignore !r",
                    "ignore (r = ref 1)",
                    "(match r with { contents = 0 } -> () | _ -> ())",
                ],
            ),
            1 => (
                "n",
                &["a.(0) <- 1", "ignore a.(0)", "Array.iter ignore a", "ignore ([a] < [[| 1 |]])"],
            ),
            2 => (
                "c.lock",
                &[
                    "c.count <- 1",
                    "ignore { c with lock = m }",
                    "(let { count; _ } = c in ignore count)",
                ],
            ),
            _ => ("d.lock", &["d.count <- d.count + 1"]),
        };
        (
            self.either(lock, &["m", "n", "c.lock"]),
            accesses[self.rng.usize(..accesses.len())].into(),
        )
    }

    fn statement(&mut self, depth: u8) -> String {
        let less = depth.saturating_sub(1);
        let text = match self.rng.usize(..if depth == 0 { 1 } else { 12 }) {
            1 => format!("for _ = 1 to 2 do {} done", self.statement(less)),
            2 => format!("while Random.bool () do {} done", self.statement(0)),
            3 => format!(
                "match Random.bool () with true when ({}; Random.bool ()) -> {} | _ -> ()",
                self.statement(0),
                self.statement(less)
            ),
            4 => format!("{}; {}", self.statement(less), self.statement(0)),
            5 => self.spawn(less),
            6 if self.chance(self.slips) => {
                format!("ignore (Thread.create (fun () -> {}) ())", self.statement(0))
            }
            7 if self.chance(self.slips) => {
                format!("if Random.bool () then failwith \"stop\"; {}", self.statement(less))
            }
            _ if self.favourite >= 6 => "Mutex.lock m; walk m ignore nodes".into(),
            _ if self.favourite >= 4 => {
                let (lock, owner) = (
                    self.either("x.lock", &["c.lock", "(choose ()).lock"]),
                    self.either("x", &["d", "(choose ())"]),
                );
                let body = format!(
                    "(fun x -> let l = {lock} in Mutex.lock l; {owner}.count <- 1; Mutex.unlock l)"
                );
                let call = if self.chance(50) {
                    format!("List.iter {body} [c; d]")
                } else {
                    format!("{body} (choose ())")
                };
                format!("let choose () = if Random.bool () then c else d in {call}")
            }
            _ => {
                let (lock, access) = self.access();
                match self.rng.usize(..if self.slips > 5 { 10 } else { 1 }) {
                    7 => access,
                    8 => format!(
                        "Mutex.lock {lock}; for _ = 1 to 2 do {access}; Mutex.unlock {lock} done"
                    ),
                    9 => format!("ignore (Mutex.lock {lock}, {access}); Mutex.unlock {lock}"),
                    _ => format!("Mutex.lock {lock}; {access}; Mutex.unlock {lock}"),
                }
            }
        };
        format!("({text})")
    }
}
