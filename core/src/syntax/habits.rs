//! What people write out of habit from other languages, and what to write here instead.

use crate::language::Language;

/// The keywords that an undefined name may be a slip for.
pub const OPERAND_KEYWORDS: [&str; 7] =
    ["true", "false", "pack", "newlock", "acquire", "release", "fork"];

pub const DEFINITION: &str = "A definition is written `let f x = e in ...`.";
pub const CASE: &str = "Write `case e of inl x -> a | inr y -> b`, \
                        or `case e of [] -> a | x :: xs -> b`.";
pub const MATCH: &str =
    "Write `match e with [] -> a | x :: xs -> b`, with a pattern before each `->`.";
pub const DECLARATION: &str =
    "Write `type t = A | B of int`, `type t = { x : int }` or `type t = int * int`.";
pub const RECORD: &str = "A record is written `{ x = 1; y = 2 }`. Group with `( )`.";
pub const LOOPS: &str = "Write `while c do e done` or `for i = 1 to n do e done`.";

pub fn function(language: Language) -> &'static str {
    language.choose(
        "A function is written `\\x. e` or `fun x -> e`.",
        "A function is written `fun x -> e`.",
    )
}

pub fn conditional(language: Language) -> &'static str {
    language.choose(
        "A test is written `if c then a else b`, or `if0 n then a else b`.",
        "A test is written `if c then a else b`.",
    )
}

pub fn comment(language: Language) -> &'static str {
    language.choose(
        "A comment is written `// to the end of the line` or `(* like this *)`.",
        "A comment is written `(* like this *)`.",
    )
}

pub fn types(language: Language) -> &'static str {
    language.choose(
        "The types are `int`, `bool`, `unit`, `lock`, `_`, `list T`, `ref T`, \
         `T * T`, `T + T`, `T -> T`, `exists a. T`, and those of OCaml.",
        "A type is written as `int`, `'a list`, `int * string` or `int -> bool`.",
    )
}

/// Advice on a word that starts or continues a form in another language.
pub fn foreign_keyword(word: &str, language: Language) -> Option<&'static str> {
    Some(match word {
        "lambda" | "fn" | "func" => function(language),
        "def" | "define" | "var" | "val" | "const" | "where" => DEFINITION,
        "letrec" => "Write `let rec`, as two words.",
        "mut" => "For a variable that changes, write `let x = ref 0 in x := !x + 1`.",
        "switch" | "case" => MATCH,
        "elif" | "elsif" | "elseif" => "Write `else if`.",
        "ifz" | "ifzero" | "if0" => {
            language.choose("Write `if0 n then a else b`.", "Write `if n = 0 then a else b`.")
        }
        "fi" | "endif" => "Nothing marks the end of an `if`. Group with `( )`.",
        "return" => "A function's value is its body. Leave out `return`.",
        "forall" => "Polymorphism is inferred at each `let`, and never written.",
        _ => return None,
    })
}

/// Advice on a name that is not defined here, but is elsewhere.
pub fn foreign_name(name: &str, language: Language) -> Option<&'static str> {
    Some(match name {
        "_" => "`_` binds nothing that can be used. Give the variable a name.",
        "first" | "π1" | "π₁" => "The first part of a pair `p` is `fst p`.",
        "second" | "π2" | "π₂" => "The second part of a pair `p` is `snd p`.",
        "head" | "tail" | "car" | "cdr" => {
            "A list is taken apart by `match e with [] -> a | x :: xs -> b`."
        }
        "nil" | "Nil" => "The empty list is `[]`.",
        "cons" | "Cons" => "A list cell is `x :: xs`.",
        "Left" | "Right" | "Inl" | "Inr" if !language.is_ml() => {
            "A sum is made by `inl e` or `inr e`."
        }
        "Just" | "Nothing" | "null" => "An optional value is `None` or `Some e`.",
        "unit" | "skip" | "void" | "pass" => "The unit value is `()`.",
        "orelse" => "Write `a || b`.",
        "andalso" => "Write `a && b`.",
        "div" => "Write `a / b`.",
        "spawn" | "thread" | "fork" => language.choose(
            "A thread is started by `fork e`.",
            "A thread is started by `Thread.create f x`.",
        ),
        "lock" | "unlock" | "mutex" | "newlock" => language.choose(
            "Locks have `newlock`, `acquire l` and `release l`.",
            "Locks have `Mutex.create ()`, `Mutex.lock m` and `Mutex.unlock m`.",
        ),
        "print" | "println" | "printf" => {
            "Write `print_int n`, `print_endline s` or `Printf.printf \"%d\" n`."
        }
        _ => return foreign_keyword(name, language),
    })
}

/// Advice on a type name that is not defined.
pub fn foreign_type(name: &str, language: Language) -> &'static str {
    match name {
        "Integer" | "integer" | "nat" | "number" | "i32" | "i64" => "Write `int`.",
        "boolean" | "Boolean" => "Write `bool`.",
        "void" => "Write `unit`.",
        _ if name.chars().count() == 1 && name.chars().all(char::is_lowercase) => language.choose(
            "`exists` binds labels, not types. Write `int^a`, or `_^a` for any shape.",
            "Declare it first. A type variable starts with a quote: `'a`.",
        ),
        _ => language.choose(
            "Define it first, with `type T = int * int in`. An abbreviation cannot use itself.",
            "Declare it first, with `type`. An abbreviation cannot use itself.",
        ),
    }
}

/// Advice on a symbol that is no part of the language.
pub fn foreign_symbol(symbol: &str, language: Language) -> Option<&'static str> {
    Some(match symbol {
        "=>" | "⇒" | "↦" => "Write `->`, as in `fun x -> e`.",
        "#" | "--" | "/*" | "//" => comment(language),
        "\\" | "λ" => function(language),
        "%" => "The remainder is `a mod b`.",
        "∧" => "Write `a && b`.",
        "∨" => "Write `a || b`.",
        "¬" | "~" => "Write `not a`.",
        "≤" => "Write `<=`.",
        "≥" => "Write `>=`.",
        "/=" | "≠" => "Write `<>`.",
        "===" | "≡" => "Write `=`.",
        "÷" => "Write `/`.",
        "·" => "Write `*`.",
        "←" => "To store in a reference, write `r := e`.",
        "+=" | "++" => "To add to a reference, write `r := !r + 1`. To extend a list, `x :: xs`.",
        "$" => "A call is written `f x`, or `f @@ g x`.",
        "?" => conditional(language),
        "\"" => "This string never ends. Close it with `\"`.",
        "'" => "A character is written `'a'`, and a string `\"abc\"`.",
        "\u{1b}" => "This starts a terminal's colour code. Copy or save the text without colours.",
        "`" => "Leave out the backquotes that marked this as code.",
        "⟨" | "⟩" | "〈" | "〉" => "A pair is written `(a, b)`.",
        "∀" | "Λ" => return foreign_keyword("forall", language),
        _ => return None,
    })
}

/// What a part of OCaml that is left out is called, and what to do without it.
pub fn left_out(token: &str) -> (&'static str, &'static str) {
    match token {
        "try" => (
            "`try` is",
            "An exception ends the run here. Return an `option` or a `result` instead.",
        ),
        "module" | "struct" | "sig" | "functor" | "include" | "val" => {
            ("modules are", "Put the definitions at the top level.")
        }
        "object" | "class" | "method" | "new" | "inherit" | "initializer" | "virtual" | "#" => (
            "objects and directives are",
            "Use a record of functions, and leave out any line such as `#use`.",
        ),
        "lazy" => ("`lazy` is", "Put a computation off with `fun () -> e`."),
        "external" => ("`external` is", "Define the function with `let`."),
        "`" => ("polymorphic variants are", "Declare a variant, as in `type t = A | B of int`."),
        _ if token.starts_with(['~', '?']) => {
            ("labelled and optional arguments are", "Give the arguments by their places.")
        }
        _ if token.starts_with(|c: char| c.is_ascii_digit()) => {
            ("`int32`, `int64` and `nativeint` are", "Use `int`.")
        }
        _ => ("this keyword is", "Leave it out."),
    }
}
