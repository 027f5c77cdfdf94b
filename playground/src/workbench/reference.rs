//! The syntax at a glance.

use labelflow::Language;
use yew::prelude::*;

use crate::text::prose;

type Section = (&'static str, &'static [(&'static str, &'static str)]);

const CALCULUS: &[Section] = &[
    (
        "Labels",
        &[
            ("1^A", "A constructor, which makes a value, named `A`"),
            ("a +^B b", "A destructor, which uses one, named `B`. The sum is `B'`"),
            ("f^i", "A use of a definition: the site of `(i` and `)i`"),
        ],
    ),
    (
        "Values",
        &[
            ("1  true  ()", "Literals"),
            ("...", "An unknown integer. A run tries both branches on it"),
            ("+  -  *  ==  <", "Arithmetic"),
            ("if0^L e then a else b", "A test for zero. `if` tests a Boolean"),
            ("(a, b)^L  e.1^L  e.2", "Pairs. Also `let (x, y) = e in b`"),
        ],
    ),
    (
        "Functions",
        &[
            ("\\^L x y. e", "A function. Also `λx. e`, `fun x -> e` and `\\x: int. e`"),
            ("f x  f @^L x", "A call"),
            ("let f x = e in b", "A definition, polymorphic in its labels"),
            ("let rec f x = e in b", "Recursion. Also `fix^i f. e`"),
        ],
    ),
    (
        "Packages",
        &[
            ("pack^i e as T", "Without `as T`, labelflow searches for the annotation"),
            ("unpack x = e in b", "Also `unpack (x, y) = e in b`"),
            ("exists a. int^a * int", "A type that binds its first position"),
            ("type Name = T in e", "An abbreviation"),
            ("int bool unit lock _", "With `list T`, `ref T`, `T * T`, `T + T` and `T -> T`"),
        ],
    ),
    (
        "Data",
        &[
            ("inl e  inr e", "`case e of inl x -> a | inr y -> b`"),
            ("[]  a :: b  [a, b]", "`case e of [] -> a | x :: xs -> b`"),
        ],
    ),
    (
        "Threads",
        &[
            ("ref e  !r  r := e", "Make, read and write a location"),
            ("newlock", "A lock, for `acquire l` and `release l`"),
            ("!{l} r  r :={l} e", "An access with `l` held around it"),
            ("fork e  a; b", "A new thread, and a sequence"),
        ],
    ),
    ("Comments", &[("// line  (* block *)", "Ignored")]),
];

/// The forms that both languages have.
const EVERYDAY: &[Section] = &[(
    "Everyday ML",
    &[
        ("let x = e  let rec f x = a and g y = b", "Definitions at the top level need no `in`"),
        ("type 'a t = Leaf | Node of 'a t * 'a", "A variant. `option` is one"),
        (
            "type r = { x : int; mutable y : int }",
            "A record, for `r.x`, `r.y <- e` and `{ r with x = e }`",
        ),
        (
            "match e with p when c -> a | q -> b",
            "Nested patterns, with `|` and `as`. Also `function`",
        ),
        ("[a; b]  [| a; b |]  a.(i) <- e", "Lists and arrays"),
        ("\"text\"  'c'  1.5", "Strings, characters and floats"),
        ("while c do e done", "Also `for i = a to b do e done`"),
        ("raise e  failwith s  assert c", "An exception ends the run. There is no `try`"),
        (
            "Thread.create f x  Thread.join t",
            "With `Mutex.create`, `Mutex.lock` and `Mutex.unlock`",
        ),
        (
            "List.map  Printf.printf",
            "The common functions of `List`, `Array`, `String` and `Option`",
        ),
    ],
)];

const OCAML: &[Section] = &[(
    "Labels and existentials",
    &[
        ("(1 [@label A])", "A constructor, which makes a value, named `A`"),
        ("((a + b) [@label P])", "A destructor, which uses one, named `P`"),
        (
            "type t = { … } [@@existential]",
            "Each value of `t` is a package, and each pattern opens it",
        ),
        ("| C of a * b [@existential]", "The same for one constructor"),
        (
            "[@@existential \"f.arg data\"]",
            "The positions that it binds. Without them, labelflow searches",
        ),
    ],
)];

const C: &[Section] = &[(
    "What the check follows",
    &[
        ("pthread_create", "Starts a thread. In a loop, it may race with itself"),
        ("pthread_join", "Orders a thread before what follows, also in a loop over one range"),
        (
            "pthread_mutex_lock",
            "Guards if it is one lock, or is reached from the same pointer as the data",
        ),
        ("pthread_mutex_trylock", "Held where its result is known to be 0"),
        ("pthread_rwlock_rdlock", "Keeps out writers only"),
        ("_Atomic int n", "Two atomic accesses never race. `volatile` is no guard"),
        ("sem_wait", "Orders nothing, like barriers and condition variables"),
    ],
)];

pub fn reference(language: Language, on_reference: &Callback<bool>) -> Html {
    let (own, optional) = match language {
        Language::Ml => ([OCAML, EVERYDAY], "Every attribute is optional."),
        Language::C => ([C, &[]], "One file of C11, which starts at `main`."),
        _ => ([CALCULUS, EVERYDAY], "Every `^Name` is optional."),
    };
    let onkeydown = {
        let on_reference = on_reference.clone();
        move |event: KeyboardEvent| {
            if event.key() == "Escape" {
                on_reference.emit(false);
            }
        }
    };
    html! {
        <div class="reference" role="region" aria-label="Syntax reference" tabindex="0" {onkeydown}>
            <div class="heading">
                <h2>{ "Syntax" }</h2>
                <p class="hint">{ prose(optional) }</p>
                <button type="button" onclick={on_reference.reform(|_| false)}>{ "Close" }</button>
            </div>
            for (title, rows) in own.into_iter().flatten() {
                <h3>{ *title }</h3>
                <dl>
                    for (form, meaning) in rows.iter() {
                        <dt><code>{ *form }</code></dt>
                        <dd>{ prose(meaning) }</dd>
                    }
                </dl>
            }
        </div>
    }
}
