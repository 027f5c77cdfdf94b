//! Inputs that are past a limit. Each limit has the slowest ways to it that we know.

use crate::programs::each;

pub struct Input {
    pub name: &'static str,
    /// As [`crate::answer_size::answer_size`] names it.
    pub question: &'static str,
    pub text: fn() -> String,
}

const fn input(name: &'static str, question: &'static str, text: fn() -> String) -> Input {
    Input { name, question, text }
}

pub const INPUTS: &[Input] = &[
    input("5 MB of text", "cfl", || "1 + ".repeat(1_250_000) + "1"),
    input("200,000 open brackets", "cfl", || "(".repeat(200_000)),
    input("a pair doubled 60 times", "cfl", || doubled_pair(60) + "x60"),
    input("a result doubled by 30 functions", "cfl", doubling_functions),
    input("100,000 lambdas", "cfl", || "\\x. ".repeat(100_000) + "1"),
    input("two shapes at each of 40 levels", "cfl", two_shapes_at_each_level),
    input("1,000 uses of a large pair", "cfl", || uses_of_a_large_pair(1_000)),
    input("4,096 arguments to 4,096 results", "cfl", all_to_all),
    input("the same, copied", "copy", all_to_all),
    input("the same, after 1 MB of definitions", "cfl", || long_prelude() + &all_to_all()),
    input("the same, after 11 uses of a large pair", "cfl", after_a_large_pair),
    input("1,500 values to 1,500 uses", "cfl", many_flows),
    input("the same, unified", "equality", many_flows),
    input("the same, untyped", "closure", many_flows),
    input("the steps of 100,000 operands", "steps", || "1 + ".repeat(100_000) + "1"),
    input("a run of 2⁸⁰ calls", "run", doubling_calls),
    input("10,000 locks in plain pairs", "races", locks_in_plain_pairs),
    input("3,000 locks held", "races", many_locks_held),
    input("a graph file of 65 MiB", "solve", || "1 2 a\n".repeat((65 << 20) / 6)),
    input("4,100,000 edges", "solve", || each(4_100_000, |n| format!("{n} 0 a"))),
    input("3,000 calls to 3,000 returns", "solve", || calls_to_returns(3_000)),
];

/// Blow-ups in large inputs, up to the largest, which are allowed more work and memory.
pub const LARGE: &[Input] = &[
    input("4,096 arguments to 4,096 results, after 1.8 MB", "cfl", || {
        dense_prelude() + &all_to_all()
    }),
    input("3,000 locks held, after 1.8 MB", "races", || dense_prelude() + &many_locks_held()),
    input("1,500,000 calls to as many returns", "solve", || calls_to_returns(1_500_000)),
    input("a grid of 400 by 400", "solve", || grid(400)),
    input("a grid of 1,400 by 1,400", "solve", || grid(1_400)),
    input("600 entries to a chain of 1,900,000 exits", "solve", entries_to_a_chain),
];

fn doubled_pair(levels: usize) -> String {
    format!("let x0 = 1 in\n{}", each(levels, |n| format!("let x{n} = (x{0}, x{0}) in", n - 1)))
}

fn calls_twice(levels: usize) -> String {
    each(levels, |n| format!("let f{n} x = f{0} (f{0} x) in", n - 1))
}

fn doubling_functions() -> String {
    format!("let f0 x = (x, x) in\n{}f30 1", calls_twice(30))
}

fn doubling_calls() -> String {
    format!("let f0 x = x in\n{}f80 1", calls_twice(80))
}

fn two_shapes_at_each_level() -> String {
    let levels = each(40, |n| format!("let f{n} x = f{0} (x, 1); f{0} (x, true) in", n - 1));
    format!("let f0 x = () in\n{levels}f40 1")
}

fn uses_of_a_large_pair(uses: usize) -> String {
    format!("{}{}0", doubled_pair(14), "(\\p. p) x14; ".repeat(uses))
}

/// One function takes each leaf of a tree to each leaf of another.
fn all_to_all() -> String {
    let level = |n| {
        let gather = format!("let any{n} p = if true then any{0} p.1 else any{0} p.2 in", n - 1);
        format!("{gather} let all{n} x = let y = all{} x in (y, y) in", n - 1)
    };
    let start = "let any0 x = x in let all0 x = x in";
    format!("{start}\n{}let f p = all12 (any12 p) in f (all12 1)", each(12, level))
}

/// Nearly too many labels, and then too much work.
fn after_a_large_pair() -> String {
    format!("{}; {}", uses_of_a_large_pair(11), all_to_all())
}

fn long_prelude() -> String {
    each(20_000, |n| format!("let value{n} = (\\argument. argument) 1000000000 in"))
}

fn dense_prelude() -> String {
    format!("(\\u. {}u) 0;", "u;   ".repeat(360_000))
}

fn many_flows() -> String {
    format!("(\\x. 0{}) ({}0)", " + x".repeat(1_500), "if0 ... then 1 else ".repeat(1_500))
}

fn locks_in_plain_pairs() -> String {
    let pairs = each(10_000, |_| "(newlock, ref 0) ::".to_owned());
    let visit = "let rec visit l = case l of [] -> () | p :: rest -> p.2 :={p.1} 1; visit rest in";
    format!("{visit} let all = {pairs} [] in fork (visit all); visit all")
}

fn many_locks_held() -> String {
    let lines = each(3_000, |n| format!("let l{n} = newlock in acquire l{n}; x := {n};"));
    format!("let x = ref 0 in fork (x := 0);\n{lines}0")
}

fn calls_to_returns(calls: usize) -> String {
    each(calls, |n| format!("{n} 0 call_i 1\n0 {} ret_i 1", calls + n))
}

fn grid(side: usize) -> String {
    each(side * (side - 1), |n| {
        let along = if n % side == 0 { n } else { n + 1 };
        format!("{n} {along} a\n{n} {} a", n + side)
    })
}

fn entries_to_a_chain() -> String {
    let entries = each(600, |n| format!("0 {0} call_i 1\n{0} 1 a", 2_000_000 + n));
    entries + &each(1_900_000, |n| format!("{n} {} a\n{n} 0 ret_i 2", n + 1))
}
