use super::print::{is_in_the_calculus, print};
use super::*;
use crate::diagnostic::Code;
use crate::limits::NESTING;
use crate::source::Span;

#[path = "../../tests/generator/mod.rs"]
#[expect(dead_code, reason = "only the text of the programs matters here")]
#[expect(clippy::wildcard_enum_match_arm, reason = "it is a test's own model of types")]
mod generator;

fn parsed(source: &str) -> Program {
    let program = parse(source).unwrap_or_else(|fault| panic!("{source:.200}: {fault:?}"));
    for (id, expr) in program.exprs.iter_enumerated() {
        let mut next = expr.first;
        for child in expr.kind.children() {
            assert_eq!(program.exprs[child].first, next, "{source:.200}: not in post-order");
            assert!(expr.span.covers(program.exprs[child].span));
            next = child + 1;
        }
        assert_eq!(next, id, "{source:.200}: not in post-order");
    }
    assert!(program.labels.iter().is_sorted_by_key(|label| label.span));
    program
}

/// The tree with written names in place of indices, and no places.
fn outline(program: &Program) -> Vec<String> {
    let mut numbers = vec![0; program.binders.len()];
    let bindings = program.exprs.iter().flat_map(|expr| expr.kind.bindings());
    for (number, (binder, _)) in bindings.enumerate() {
        numbers[binder.index()] = number;
    }
    let written = |name: &str, written| if written { name.to_string() } else { String::new() };
    let describe = |(field, word): (&str, &str)| {
        let index = word.trim_start_matches("Some(").trim_end_matches([',', ')']);
        let Ok(index) = index.parse::<usize>() else { return word.to_string() };
        match field {
            "label:" | "result:" => {
                written(&program.labels[index].name, program.labels[index].written)
            }
            "site:" => written(&program.site_names[index].name, program.site_names[index].written),
            "binder:" | "param:" if index < program.binders.len() => {
                let Binder { name, annotation, .. } = &program.binders[index];
                format!("{name}{}{:?}", numbers[index], annotation.map(|of| shape(program, of)))
            }
            "annotation:" | "definition:" => shape(program, TypeId::new(index)),
            _ => index.to_string(),
        }
    };
    // No real binder will do: their indices depend on the order of a `case`'s arms.
    let blank = program.binders.next_idx();
    let line = |mut kind: ExprKind| {
        if let ExprKind::Pack { clause: span, .. } | ExprKind::TypeDef { name: span, .. } =
            &mut kind
        {
            *span = Span::default();
        }
        let slots = kind.binder_slots().into_iter();
        let bound: Vec<_> = slots.map(|(binder, _)| std::mem::replace(binder, blank)).collect();
        let bound: String = bound.iter().map(|binder| format!(" binder: {binder:?}")).collect();
        let text = format!("{kind:?}{bound}");
        let words = || text.split(' ');
        [""].into_iter().chain(words()).zip(words()).map(describe).collect::<Vec<_>>().join(" ")
    };
    program.exprs.iter().map(|expr| line(expr.kind.clone())).collect()
}

#[expect(clippy::wildcard_enum_match_arm, reason = "only two kinds have names")]
fn shape(program: &Program, of: TypeId) -> String {
    use TypeKind::{Exists, Named};
    let TypeExpr { kind, mark, .. } = &program.types[of];
    let (name, parts) = match kind {
        Exists(names, a, _) => (names.join(" "), vec![*a]),
        Named(name, a) => (name.clone(), vec![*a]),
        other => (String::new(), other.parts().to_vec()),
    };
    let parts: Vec<_> = parts.into_iter().map(|part| shape(program, part)).collect();
    let mark = mark.as_ref().map(|mark| &mark.0);
    format!("{:?} {name} {mark:?} ({})", std::mem::discriminant(kind), parts.join(", "))
}

#[track_caller]
fn assert_round_trip(source: &str) {
    let program = parsed(source);
    let printed = print(&program, source);
    assert_eq!(outline(&parsed(&printed)), outline(&program), "{source}\nprinted as\n{printed}");
}

#[track_caller]
fn assert_same(pairs: &[(&str, &str)]) {
    for (one, other) in pairs {
        let [one, other] = [one, other].map(|text| format!("\\f a b c. let g = 0 in {text}"));
        assert_eq!(outline(&parsed(&one)), outline(&parsed(&other)), "{one}");
        assert_round_trip(&one);
    }
}

#[test]
fn precedence_follows_ocaml() {
    assert_same(&[
        ("a + b * c - a", "(a + (b * c)) - a"),
        ("f a b.1.2 * c", "((f a) ((b.1).2)) * c"),
        ("f a @ b c", "((f a) b) c"),
        ("f !a.1 b", "(f (!(a.1))) b"),
        ("!f a", "(!f) a"),
        ("inl a :: ref !b :: c", "(inl a) :: ((ref (!b)) :: c)"),
        ("a + b :: c == a < b", "(((a + b) :: c) == a) < b"),
        ("a := b := c < a; b; c", "(a := (b := (c < a))); (b; c)"),
        ("if a then b else c := a; b", "(if a then b else (c := a)); b"),
        ("a + if a then b else c + a", "a + (if a then b else (c + a))"),
        ("a * let x = b in x + c; x", "a * (let x = b in ((x + c); x))"),
        ("f \\x. x a", "f (\\x. (x a))"),
        ("pack f a :: b", "(pack (f a)) :: b"),
        ("pack \\x. x + 1 as _", "pack (\\x. x + 1) as _"),
        ("pack pack a as int as bool", "pack (pack a as int) as bool"),
        ("a :=^W{b} !{c}^R a + 1", "a :={b}^W ((!^R{c} a) + 1)"),
        ("1^L1.1", "(1^L1).1"),
        ("f -1 + -2", "(f - 1) + (-2)"),
        (
            "case a of inl x -> case x of [] -> a | y :: z -> y | inr y -> y; b",
            "case a of inl x -> (case x of [] -> a | y :: z -> y) | inr y -> (y; b)",
        ),
        (
            "\\x: list ref int * _ + bool ->^m unit -> exists p. lock^p * int. x",
            "\\(x: (((list (ref int)) * _) + bool) ->^m (unit -> (∃p. (lock^p × int)))). x",
        ),
    ]);
}

#[test]
fn sugar_is_removed() {
    assert_same(&[
        ("\\^L x y. x", "λ^L x. fun y -> x"),
        ("let h x (y: int) = x in h", "let h = \\x. \\y: int. x in h"),
        ("let rec h x = h x in h", "let h = fix h. \\x. h x in h"),
        ("[a, b]", "a :: b :: []"),
        ("case a of | inr y -> y + 1 | inl x -> x", "case a of inl x -> x | inr y -> y + 1"),
        ("case a of x :: y -> x y | [] -> b", "case a of [] -> b | x :: y -> x y"),
        ("pack^L a", "pack^{L} a"),
        ("\\_. \\list exists lock. list", "\\_ list exists lock. list"),
    ]);
}

#[test]
fn printing_a_generated_program_and_parsing_it_gives_the_same_tree() {
    for seed in generator::seeds() {
        assert_round_trip(&generator::generate(&generator::random_tape(seed)).source);
    }
}

#[test]
fn pasted_text_reads_as_clean_text() {
    assert_same(&[
        ("a\u{a0}−\t1^{L1}\r\n// note\r– 2 (* a (* b *) c *)", "a - 1^L1 - 2"),
        ("if 0 a then b else c", "if0 a then b else c"),
        ("if 0^T (a) then b else c", "if0^T a then b else c"),
        ("if 0^Z < a then b else c", "if (0^Z < a) then b else c"),
        ("(…, (···, (· · ·, . . .)))", "(..., (..., (..., ...)))"),
        ("\\x....", "\\x. ..."),
        ("\\x.1", "\\x. 1"),
        ("ﬁx x’. fun größe → x′", "fix x'. \\größe. x'"),
        ("pack^{ L , i } g^1", "pack^{L,i} (g^{1})"),
    ]);
}

#[test]
fn unwritten_names_are_short_and_in_the_order_of_the_text() {
    let names = |source| {
        let program = parsed(source);
        let labels = program.labels.iter().map(|label| &label.name[..]);
        let sites = program.site_names.iter().map(|site| &site.name[..]);
        labels.chain(sites).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        names("let f x = x in f 1 + f^i 2^A *^M f 3"),
        "fun#1 call#1 int#1 add#1 add#1' call#2 A M M' call#3 int#3 f#1 i f#3"
    );
    assert_eq!(names("let int = 1 in pack int"), "int#1 pack#1 pack#1 int#2");
}

#[test]
fn a_pack_knows_where_its_annotation_is_or_would_go() {
    for (source, before, inside) in
        [("pack (1) as _ ", "pack (1)", " as _"), ("pack (1) ", "pack (1)", "")]
    {
        let program = parsed(source);
        let ExprKind::Pack { clause, .. } = program.exprs[program.root()].kind else { panic!() };
        assert_eq!((&source[..clause.start as usize], &source[clause.range()]), (before, inside));
    }
}

/// Each row is a program, with the text at fault between « and », and a part of the advice.
#[track_caller]
fn assert_faults(code: Code, rows: &[(&str, &str)]) {
    let mut wrong = Vec::new();
    for (marked, advice) in rows {
        let source = marked.replace(['«', '»'], "");
        let Err(fault) = parse(&source) else {
            wrong.push(format!("{marked:?} is a program"));
            continue;
        };
        let (start, end) = (fault.span.start as usize, fault.span.end as usize);
        let pointed = format!("{}«{}»{}", &source[..start], &source[start..end], &source[end..]);
        let said = format!("{} {}", fault.message, fault.help.unwrap());
        if (fault.code, &pointed[..]) != (code, marked) || !said.contains(advice) {
            wrong.push(format!("{marked:?} gave {:?} at {pointed:?}: {said}", fault.code));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn habits_from_other_languages_are_told_what_to_write() {
    assert_faults(
        Code::Syntax,
        &[
            ("fun x «=>» x", "`->`"),
            ("\\x «->» x", "`\\x. e`"),
            ("fun x«.» x", "`fun x -> e`"),
            ("x «->» x", "`\\x. e`"),
            ("«lambda» x: x", "`\\x. e`"),
            ("«fn» x => x", "`\\x. e`"),
            ("«def» f(x): 1", "`let f x = e in"),
            ("«Let» x = 1 in x", "lower case"),
            ("1 «#» it's one", "`//"),
            ("«--» one\n1", "`//"),
            ("«/*» one */ 1", "`(*"),
            ("if (true) «{» 1 } else { 2 }", "`if c then a else b`"),
            ("(1, 2)«.0»", "`p.1`"),
            ("«1L1»", "`1^L1`"),
            ("pack 1 as exists a«:» b. int", "`exists a b. T`"),
            ("case [] of [] -> 0 | _ «->» 1", "`case e of"),
        ],
    );
}

#[test]
fn habits_from_ocaml_are_programs() {
    for source in [
        "match [] with [] -> 0 | x :: y -> 1",
        "let x = 1;;",
        "true && false",
        "1 > 2",
        "if 1 = 2 then 3 else 4",
        "(1, 2, 3)",
        "1, 2",
        "[1; 2]",
        "1.5",
        "(1, 2).fst",
        "\"one\"",
        "\\(x, y). x",
        "let f () = 1 in f",
        "let x: int = 1 in x",
        "let (a, b, c) = 1 in a",
        "\\x: int list. x",
        "\\x. -x",
        "let x = 1\nlet y = 2 in\nx + y",
        "type T = int\nlet x = 1 in x",
        "if true then 1",
        "(1; )",
        "fst (1, 2)",
    ] {
        parsed(source);
    }
}

#[test]
fn a_missing_piece_is_reported_where_it_belongs() {
    assert_faults(
        Code::Syntax,
        &[
            ("let x = «1»\nx + 2", "expected `in`"),
            ("let f x =\n  let y = «x»\n  y in\nf 1", "expected `in`"),
            ("let f x =\nx in\nlet y = 1«;»\ny", "in place of this `;`"),
            ("let x = 1 «in»", "expected an expression"),
            ("«»", "empty"),
            ("(1 + «2»", "expected `)`"),
            ("[1, 2«)»", "expected `]`"),
            ("1«)»", "no `(`"),
            ("case [] of [] -> «0»", "second arm"),
            ("case [] of [] -> 0 | «inl x» -> 1", "`| x :: xs ->`"),
            ("let «type» = 1 in 2", "keyword"),
            ("pack 1 + 2 «as» int", "`pack (a + b) as T`"),
            ("1 «(*» (* *)", "never ends"),
            ("1«^» L", "`^L1`"),
            ("«9223372036854775808»", "64 bits"),
            ("1 «\u{1b}»[2J", "`\\u{1b}`"),
        ],
    );
    let unfinished = format!("(\n{})", "let x = 1\n".repeat(2 * NESTING));
    assert_eq!(parse(&unfinished).unwrap_err().span, Span::new(10, 11));
}

#[test]
fn names_must_be_in_scope() {
    assert_faults(
        Code::Unbound,
        &[
            ("let f x = «f» x in f", "`let rec`"),
            ("(\\x. x) «x»", "scope"),
            ("case [] of x :: y -> 0 | [] -> «x»", "scope"),
            ("let total = 1 in «totla»", "`total`"),
            ("«True»", "`true`"),
            ("\\_. «_»", "Give the variable a name"),
            ("pack 1 as exists a. «a»", "`int^a`"),
            ("(type Pair = int in 1); \\x: «Pair». x", "Define it first"),
        ],
    );
}

#[test]
fn a_name_is_written_once_and_on_something_that_takes_one() {
    assert_faults(
        Code::Label,
        &[
            ("(1^A, «2^A»)", "once only"),
            ("let f = 1^A in «f^A»", "once only"),
            ("«pack^{A,A}» 1", "once only"),
            ("1 +^L «2^L'»", "`L'`"),
            ("1^L' «+^L» 2", "`L'`"),
            ("\\x. x«^i»", "`f @^L x`"),
            ("(1 + 2)«^L»", "only group"),
            ("[1]«^L»", "`a ::^L b"),
            ("let«^L» x = 1 in x", "`let^L (x, y)`"),
            ("fork«^L» ()", "nothing here"),
            ("1«^{A,B}»", "`pack^{L,i}`"),
        ],
    );
}

fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

#[test]
fn chains_are_not_nesting() {
    let links = [
        "let x = 1 in ",
        "let (x, y) = 1 in ",
        "unpack x = 1 in ",
        "type T = int in ",
        "1; ",
        "1 + ",
        "1 :: ",
        "x ",
        "x.1.2 @ ",
        "if x then 1 else ",
        "case x of inr y -> 1 | inl z -> ",
        "\\y. ",
        "!ref pack ",
    ];
    on_a_small_stack(move || {
        for link in links.iter().copied().chain([&links.concat()[..]]) {
            let source = format!("\\x. {}x", link.repeat(10_000));
            assert!(parsed(&source).exprs.len() > 10_000);
        }
        let source = format!("let x = [{}1] in {}x", "1, ".repeat(10_000), links[0].repeat(10_000));
        assert_round_trip(&source);
    });
}

#[test]
fn nesting_up_to_the_limit_fits_a_small_stack() {
    on_a_small_stack(|| {
        for (start, open, middle, close) in [
            ("", "(", "1", ")"),
            ("", "(1, ", "1", ")"),
            ("", "[", "1", "]"),
            ("", "1 + !{", "1", "} 1"),
            ("", "1 :={", "1", "} 1"),
            ("", "1 + let rec f x = ", "1", " in 1"),
            ("", "unpack x = ", "1", " in 1"),
            ("", "if ", "1", " then 1 else 1"),
            ("", "if0 1 then ", "1", " else 1"),
            ("", "case ", "1", " of inl x -> 1 | inr y -> 1"),
            ("", "case 1 of | inl x -> ", "1", " | inr y -> 1"),
            ("pack 1 as ", "(", "int", ")"),
            ("pack 1 as ", "(int * ", "int", ")"),
            ("pack 1 as ", "list ", "int", ""),
            ("pack 1 as ", "int -> ", "int", ""),
            ("pack 1 as ", "exists a. ", "int", ""),
        ] {
            let nest = |n| format!("{start}{}{middle}{}", open.repeat(n), close.repeat(n));
            parsed(&nest(NESTING));
            for depth in [NESTING + 1, 20_000] {
                assert_eq!(parse(&nest(depth)).unwrap_err().code, Code::Limit, "{open}");
            }
        }
    });
}

#[test]
fn any_soup_of_tokens_is_parsed_or_explained() {
    let words: Vec<&str> =
        "x x x 1 0 ( ) ( ) [ ] { } , let rec in = \\ . .1 fun -> fix if if0 then \
        else case of | inl inr pack as unpack type int list exists ref ! := :: ; + - * == @ : ^L \
        ^{L,i} λ match # (* ^ \n \n"
            .split(' ')
            .collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut accepted = 0;
    for _ in 0..40_000 {
        let soup: Vec<_> =
            (0..random.usize(..9)).map(|_| words[random.usize(..words.len())]).collect();
        let source = format!("\\x. {}", soup.join(" "));
        assert!(highlight(&source).all(|(span, _)| source.get(span.range()).is_some()));
        match parse(&source) {
            Err(fault) => assert!(source.get(fault.span.range()).is_some() && fault.help.is_some()),
            Ok(program) if !is_in_the_calculus(&program) => drop(parsed(&source)),
            Ok(_) => {
                assert_round_trip(&source);
                accepted += 1;
            }
        }
    }
    assert!(accepted > 500, "only {accepted} were programs");
}

#[test]
fn type_words_are_coloured_only_in_types() {
    use TokenClass::*;
    let classes: Vec<_> = highlight("pack lock as lock^a // c").map(|(_, class)| class).collect();
    assert_eq!(classes, [Keyword, Name, Keyword, Type, Label, Comment]);
}

#[test]
fn every_unicode_encoding_gives_the_same_text() {
    for text in ["1", "λx. x // 😀\r\n", "// 漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字\n1"]
    {
        for marked in [text.to_string(), format!("\u{feff}{text}")] {
            let wide = || marked.chars().map(u32::from);
            let files: [Vec<u8>; 5] = [
                marked.bytes().collect(),
                marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                wide().flat_map(u32::to_le_bytes).collect(),
                wide().flat_map(u32::to_be_bytes).collect(),
            ];
            for file in files {
                assert_eq!(decode(&file).as_deref(), Ok(text), "{file:?}");
            }
        }
    }
}

#[test]
fn a_legacy_code_page_is_read_only_in_comments() {
    assert_eq!(decode(b"1 (* \xE9 *) // \x85").unwrap(), "1 (* \u{fffd} *) // \u{fffd}");
    assert_eq!(decode_graph(b"# caf\xE9\n1 2 a").unwrap(), "# caf\u{fffd}\n1 2 a");
    for refused in [decode(b"// \xE9\n1 \x96 2"), decode_graph(b"# \xE9\n1 \xE9 a")] {
        let error = refused.unwrap_err();
        assert_eq!((error.code, error.line, error.column), (Code::Encoding, 2, 3));
        assert!(error.message.contains("encoding"));
    }
    assert_eq!(decode(b"\xFF\xFE1\0+").unwrap_err().code, Code::Encoding);
}
