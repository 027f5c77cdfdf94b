//! Thirty mistakes that beginners make in OCaml. Each error shows both ends, and says what to do.

use labelflow::{Analysis, Code, Language, Source, analyze};

const MISTAKES: [(&str, &str); 30] = [
    ("let area r = 3.14 * r * r", "`*.`"),
    ("let half x = x /. 2", "with a dot"),
    (r#"let greet name = "Hi " + name"#, "`a ^ b`"),
    ("let rec sum l = match l with [] -> 0 | h :: t -> h + sum", "argument may be missing"),
    (
        "let rec len = function [] -> 0 | _ :: t -> 1 + len t;; print_string (len [1])",
        "string_of_int",
    ),
    ("let f x y = x + y;; let z = f (1, 2)", "A tuple is one argument"),
    ("let f x = x + 1;; let y = f -1", "`f (-1)`"),
    ("let xs = [1, 2, 3];; let n = List.fold_left (+) 0 xs", "Separate the elements with `;`"),
    (
        "let rec app a b = match a with [] -> b | h :: t -> [h] :: app t b;; let r = 1 :: app [1] []",
        "`[x]`",
    ),
    ("let rec rev = function [] -> [] | h :: t -> rev t :: h", "`@` joins two lists"),
    ("let sign n = if n > 0 then 1", "Add an `else`"),
    (r#"let say b = if b then "yes" else 0"#, "string_of_int"),
    ("let c = ref 0;; let () = c := c + 1", "with `!`"),
    ("let c = 0;; let () = c := 1", "Make one with `ref`"),
    ("let () = print_int 1 print_newline ()", "A `;`"),
    ("let () = print_int List.length [1]", "`f (g x)`"),
    ("let first l = match l with [] -> None | h :: _ -> h;; let n = first [1]", "is an option"),
    ("let get o = o + 1;; let n = get (Some 1)", "with `match`"),
    (r#"let both f = (f 1, f "a")"#, "one shape in all its uses"),
    (
        r#"let r = ref [];; let () = r := [1];; let () = r := ["a"]"#,
        "`r` holds values of one shape",
    ),
    ("let xs = [1; 2.0]", "with a dot"),
    (r#"let is_a c = c = "a";; let b = is_a 'a'"#, "is a character"),
    ("let ys = List.map [1; 2] (fun x -> x + 1)", "wrong order"),
    ("let rec fact n = if n = 0 then 1 else n * fact n - 1.0", "`-.`"),
    ("let f (x : int) : string = x + 1", "string_of_int"),
    ("let g p = match p with (a, b) -> a | [] -> 0", "All the patterns"),
    ("let add a b = a + b;; let () = print_int (add 1)", "argument may be missing"),
    (r#"let () = if 1 then print_string "a""#, "`n > 0`"),
    ("let xs = 1 @ [2]", "`[x]`"),
    ("let t = (1, 2, 3);; let a = fst t", "differ in length"),
];

#[test]
fn each_mistake_gets_its_own_advice() {
    let mut wrong = Vec::new();
    for (text, advice) in MISTAKES {
        let error = Source::new(text, Language::Ml)
            .analyze(Analysis::Cfl)
            .into_report()
            .diagnostics
            .remove(0);
        let ends = if error.message.contains("contain itself") { 1 } else { 2 };
        if error.code != Code::Shape
            || error.related.len() < ends
            || !error.help.as_ref().unwrap().contains(advice)
        {
            wrong.push(format!("{text}\n  {error} {:?}", error.help));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_boolean_in_a_sum_is_not_told_to_use_if() {
    let error = analyze("true + 1", Analysis::Cfl).into_report().diagnostics.remove(0);
    assert!(!error.help.unwrap().contains("`if"));
}

#[test]
fn advice_names_only_what_the_program_has() {
    let error = |text| Source::new(text, Language::Ml).shapes(false).diagnostics.remove(0);
    let head_for_tail = error("let rec len l = match l with [] -> 0 | h :: t -> 1 + len h");
    assert!(head_for_tail.message.starts_with("this recursive use needs `'a -> int`"));
    assert_eq!(head_for_tail.span.range(), 53..58, "it is `len h`");
    assert!(head_for_tail.help.unwrap().contains("`h` for `t`"));

    let short_recursion = error("let rec g x y = if x = 0 then y + 1 else g (x - 1)");
    assert_eq!(short_recursion.help.unwrap(), "A call may lack the argument for `y`.");

    let short_call = error("let add x y = x + y;; let z = add 1;; let () = print_int z");
    assert_eq!(short_call.text.path, ["y", "add", "z", "print_int"]);
    assert_eq!(short_call.related[0].message, "this parameter makes a function");
}
