//! Programs of any length whose answers grow in step with it.

/// A name, and the program with about a given number of lines.
type Family = (&'static str, fn(usize) -> String);

pub const FAMILIES: [Family; 20] = [
    ("chain-of-functions", chain_of_functions),
    ("chain-of-values", chain_of_values),
    ("one-function-many-uses", one_function_many_uses),
    ("under-one-lambda", under_one_lambda),
    ("gathering-variables", gathering_variables),
    ("gathering-references", gathering_references),
    ("gathering-unpacks", gathering_unpacks),
    ("chain-of-recursions", chain_of_recursions),
    ("nested-recursion", nested_recursion),
    ("inside-one-recursion", inside_one_recursion),
    ("packages-annotated", |lines| packages(lines, CLOSURE)),
    ("packages-searched", |lines| packages(lines, "")),
    ("nested-unpacks", nested_unpacks),
    ("list-annotated", |lines| list_of_packages(lines, CLOSURE)),
    ("list-searched", |lines| list_of_packages(lines, "")),
    ("repacking-annotated", |lines| repacking(lines, CLOSURE)),
    ("repacking-searched", |lines| repacking(lines, "")),
    ("wide-variant", wide_variant),
    ("deep-pattern", deep_pattern),
    ("top-level-chain", top_level_chain),
];

const CLOSURE: &str = " as exists a b. (int^a -> int) * int^b";

/// The lines numbered from 1 to `count`.
pub fn each(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(|n| line(n) + "\n").collect()
}

fn chain_of_functions(lines: usize) -> String {
    let chain = each(lines, |n| format!("let f{n} x = if0 {n} then x else f{} x in", n - 1));
    format!("let f0 x = x in\n{chain}f{lines} 1 + 2")
}

/// Every constant reaches the last line.
fn chain_of_values(lines: usize) -> String {
    let chain = each(lines, |n| format!("let x{n} = if true then {n} else x{} in", n - 1));
    format!("let x0 = 0 in\n{chain}x{lines} + 1")
}

fn one_function_many_uses(lines: usize) -> String {
    let uses = each(lines, |n| format!("let x{n} = (swap ({n}, x{})).2 + 1 in", n - 1));
    format!("let swap p = (p.2, p.1) in\nlet x0 = 0 in\n{uses}x{lines}")
}

/// The lambda's labels have self-loops for every site.
fn under_one_lambda(lines: usize) -> String {
    let chain = each(lines, |n| format!("let f{n} x = if0 y then f{} x else y in", n - 1));
    format!("(\\y.\nlet f0 x = x in\n{chain}f{lines} 1) 2 + 3")
}

/// Each definition's result may be any of the monomorphic variables before it.
fn gathering_variables(lines: usize) -> String {
    let line = |n| {
        format!("let (a{n}, b{n}) = ({n}, 0) in let s{n} = if true then a{n} else s{} in", n - 1)
    };
    format!("let s0 = 0 in\n{}s{lines} + 1", each(lines, line))
}

/// Each function's argument is stored in all the references before it.
fn gathering_references(lines: usize) -> String {
    let line = |n| format!("let r{n} = ref 0 in let f{n} x = (r{n} := x; f{} x) in", n - 1);
    format!("let f0 x = x in\n{}f{lines} 1 + 2", each(lines, line))
}

/// The same through packages, which the annotation search and the escape check must see to.
fn gathering_unpacks(lines: usize) -> String {
    let line = |n| {
        format!("unpack a{n} = pack {n} in let f{n} x = if true then a{n} else f{} x in", n - 1)
    };
    format!("let f0 x = x in\n{}f{lines} 1 + 2", each(lines, line))
}

fn chain_of_recursions(lines: usize) -> String {
    let line = |n| format!("let rec f{n} x y = if0 {n} then f{} x y else f{n} y x in", n - 1);
    format!("let f0 x y = x in\n{}f{lines} 1 2 + 3", each(lines, line))
}

/// Towers of 50 recursive functions, where each is defined inside the last and calls it.
fn nested_recursion(lines: usize) -> String {
    const DEPTH: usize = 50;
    let down = each(DEPTH - 1, |n| format!("let rec g{n} x = if0 {n} then g{} x else", n - 1));
    let up = each(DEPTH - 1, |n| format!("in g{} x", DEPTH - n));
    let tower = |n| {
        format!("let r{n} = let rec g0 x =\n{down}if0 0 then x else g0 x\n{up}in g0 {n} + 1 in")
    };
    each(lines / (2 * DEPTH), |n| tower(n).replacen('\n', " ", 1)) + "0"
}

/// Each inner function calls the one before it, and the function that they are all inside.
fn inside_one_recursion(lines: usize) -> String {
    let line = |n| format!("let rec f{n} x = if0 {n} then f{} (outer x) else f{n} x in", n - 1);
    format!(
        "let rec outer y =\nlet f0 x = x in\n{}if0 0 then y else f{lines} y\nin outer 1 + 2",
        each(lines, line)
    )
}

/// Each line chooses between two closures, and opens and calls its choice.
fn packages(lines: usize, annotation: &str) -> String {
    let line = |n| {
        let choice =
            format!("if true then pack (\\x. x + 1, {n}){annotation} else pack (\\x. x * 2, 0)");
        format!("let r{n} = unpack (f, e) = ({choice}) in f e in")
    };
    each(lines, line) + "0"
}

/// Each `unpack` is in the scope of all the ones before it.
fn nested_unpacks(lines: usize) -> String {
    each(lines, |n| format!("unpack (f{n}, e{n}) = pack (\\x. x + 1, {n}) in f{n} e{n} +")) + "0"
}

/// Closures in one list. Each one's argument reaches only its own function, once both are bound.
fn list_of_packages(lines: usize, annotation: &str) -> String {
    let cells = each(lines, |n| format!("(pack (\\x. x + 1, {n}){annotation}) ::"));
    let run = "case l of [] -> 0 | p :: rest -> (unpack (f, e) = p in f e) + run rest";
    format!("let rec run l = {run} in\nrun (\n{cells}[])")
}

/// Each package is opened to make the next.
fn repacking(lines: usize, annotation: &str) -> String {
    let line = |n| {
        format!("let p{n} = unpack (f, e) = p{} in pack (\\x. x + 1, f e){annotation} in", n - 1)
    };
    format!("let p0 = pack (\\x. x + 1, 0){annotation} in\n{}0", each(lines, line))
}

fn wide_variant(lines: usize) -> String {
    let constructors = each(lines / 2, |n| format!("| C{n} of int"));
    let arms = each(lines / 2, |n| format!("| C{n} x -> x + {n}"));
    format!("type t =\n{constructors}let f = function\n{arms}let y = f (C1 1) + f (C2 2)")
}

fn deep_pattern(lines: usize) -> String {
    let cells = each(lines / 2, |n| format!("(x{n}, Some {n}) ::"));
    let uses = each(lines / 2, |n| format!("+ x{n}"));
    format!("let f = function\n{cells}_ -> 0\n{uses}| _ -> 0\nlet y = f [(1, Some 2)]")
}

fn top_level_chain(lines: usize) -> String {
    let chain = each(lines, |n| {
        format!("let f{n} r = if r.x > {n} then r else f{} {{ r with y = r.x }}", n - 1)
    });
    format!(
        "type p = {{ x : int; y : int }}\nlet f0 r = r\n{chain}let z = (f{lines} {{ x = 1; y = 2 }}).y + 1"
    )
}
