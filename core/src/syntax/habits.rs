//! What people write out of habit from other languages, and what to write here instead.

/// The keywords that an undefined name may be a slip for.
pub const OPERAND_KEYWORDS: [&str; 7] =
    ["true", "false", "pack", "newlock", "acquire", "release", "fork"];

pub const FUNCTION: &str = "A function is written `\\x. e` or `fun x -> e`.";
pub const DEFINITION: &str = "A definition is written `let f x = e in ...`.";
pub const CONDITIONAL: &str = "A test is written `if c then a else b`, or `if0 n then a else b`.";
pub const CASE: &str = "Write `case e of inl x -> a | inr y -> b`, \
                        or `case e of [] -> a | x :: xs -> b`.";
pub const COMMENT: &str = "A comment is written `// to the end of the line` or `(* like this *)`.";
pub const TYPES: &str = "The types are `int`, `bool`, `unit`, `lock`, `_`, `list T`, `ref T`, \
                         `T * T`, `T + T`, `T -> T` and `exists a. T`.";
const AND: &str = "For \"a and b\", write `if a then b else false`.";
const OR: &str = "For \"a or b\", write `if a then true else b`.";
const NOT: &str = "For \"not a\", write `if a then false else true`.";
const ARITHMETIC: &str = "The operators on integers are `+`, `-`, `*`, `==` and `<`.";

/// Advice on a word that starts or continues a form in another language.
pub fn foreign_keyword(word: &str) -> Option<&'static str> {
    Some(match word {
        "lambda" | "fn" | "function" | "func" => FUNCTION,
        "def" | "define" | "var" | "val" | "const" | "where" => DEFINITION,
        "letrec" => "Write `let rec`, as two words.",
        "mut" | "mutable" => "For a variable that changes, write `let x = ref 0 in x := !x + 1`.",
        "match" | "with" | "switch" => CASE,
        "elif" | "elsif" | "elseif" => "Write `else if`.",
        "ifz" | "ifzero" => "Write `if0 n then a else b`.",
        "begin" | "end" | "fi" | "endif" => "Nothing marks the end of a form. Group with `( )`.",
        "while" | "for" | "do" => "There are no loops. Write `let rec loop n = ... in loop 0`.",
        "return" => "A function's value is its body. Leave out `return`.",
        "open" => "A package is opened by `unpack x = p in e`.",
        "forall" => "Polymorphism is inferred at each `let`, and never written.",
        "and" => {
            "Give each definition its own `let ... in`. \
             For \"a and b\", write `if a then b else false`."
        }
        _ => return None,
    })
}

/// Advice on a name that is not defined here, but is elsewhere.
pub fn foreign_name(name: &str) -> Option<&'static str> {
    Some(match name {
        "_" => "`_` binds nothing that can be used. Give the variable a name.",
        "fst" | "first" | "π1" | "π₁" => "The first part of a pair `p` is `p.1`.",
        "snd" | "second" | "π2" | "π₂" => "The second part of a pair `p` is `p.2`.",
        "hd" | "tl" | "head" | "tail" | "car" | "cdr" => {
            "A list is taken apart by `case e of [] -> a | x :: xs -> b`."
        }
        "nil" | "Nil" => "The empty list is `[]`.",
        "cons" | "Cons" => "A list cell is `x :: xs`.",
        "Left" | "Right" | "Inl" | "Inr" | "Ok" | "Err" => "A sum is made by `inl e` or `inr e`.",
        "Some" | "None" | "Just" | "Nothing" | "null" => {
            "An optional value is a sum: `inl ()` or `inr e`."
        }
        "unit" | "skip" | "void" | "pass" => "The unit value is `()`.",
        "not" => NOT,
        "or" | "orelse" => OR,
        "andalso" => AND,
        "mod" | "div" | "succ" | "pred" => ARITHMETIC,
        "spawn" | "thread" => "A thread is started by `fork e`.",
        "lock" | "unlock" | "mutex" => "Locks have `newlock`, `acquire l` and `release l`.",
        "print" | "println" | "printf" | "print_int" => {
            "There is no output. A program is one expression, and `run` shows its value."
        }
        _ => return foreign_keyword(name),
    })
}

/// Advice on a type name that is not defined.
pub fn foreign_type(name: &str) -> &'static str {
    match name {
        "Integer" | "integer" | "nat" | "number" | "i32" | "i64" => "Write `int`.",
        "boolean" | "Boolean" => "Write `bool`.",
        "void" => "Write `unit`.",
        _ if name.chars().count() == 1 && name.chars().all(char::is_lowercase) => {
            "`exists` binds labels, not types. Write `int^a`, or `_^a` for any shape."
        }
        _ => "Define it first, with `type T = int * int in`. An abbreviation cannot use itself.",
    }
}

/// Advice on a symbol that is no part of the language.
pub fn foreign_symbol(symbol: &str) -> Option<&'static str> {
    Some(match symbol {
        "=>" | "⇒" | "↦" => {
            "Write `->`, as in `fun x -> e` and `inl x -> e`, or write `\\x. e`."
        }
        "#" => {
            "A comment is written `// to the end of the line` or `(* like this *)`. \
             The parts of a pair are `p.1` and `p.2`."
        }
        "--" | "/*" => COMMENT,
        "%" => "There is no remainder. A comment is written `// to the end of the line`.",
        ";;" => "A program is one expression. Join definitions with `in`: `let x = 1 in x`.",
        "&&" | "&" | "∧" => AND,
        "||" | "∨" => OR,
        "¬" | "~" => NOT,
        ">" => "For `a > b`, write `b < a`.",
        "<=" | "≤" => "For `a <= b`, write `a < b + 1`.",
        ">=" | "≥" => "For `a >= b`, write `b < a + 1`.",
        "!=" | "<>" | "/=" | "≠" => "Test `a == b`, and swap the branches.",
        "===" | "≡" => "Write `==`.",
        "/" | "÷" | "**" | "·" => ARITHMETIC,
        "<-" | "←" => "To store in a reference, write `r := e`.",
        "+=" | "++" => "To add to a reference, write `r := !r + 1`. To extend a list, `x :: xs`.",
        "|>" | "$" => "A call is written `f x`, or `f (g x)`.",
        "?" => CONDITIONAL,
        "\"" | "'" => {
            "There are no strings, characters or type variables. In a type, `_` is any shape."
        }
        "\u{1b}" => "This starts a terminal's colour code. Copy or save the text without colours.",
        "`" => "Leave out the backquotes that marked this as code.",
        "⟨" | "⟩" | "〈" | "〉" => "A pair is written `(a, b)`.",
        "∀" | "Λ" => return foreign_keyword("forall"),
        _ => return None,
    })
}
