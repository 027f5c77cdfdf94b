//! Warnings about code that never runs, and advice on mistakes. In a row, « » mark the place that
//! the one diagnostic points at, and the second column is part of what it says.

#[path = "support/programs.rs"]
mod programs;

use std::fs;
use std::path::Path;

use labelflow::{Analysis, Code, Diagnostic, Severity, Status, analyze, races};

/// Stands before each row's program.
const PRELUDE: &str = "let x = ref 0 in let l = newlock in let add a b = a + b in\n";

fn check(severity: Severity, answer: impl Fn(&str) -> Vec<Diagnostic>, rows: &[(&str, &str)]) {
    let mut wrong = Vec::new();
    for (marked, words) in rows {
        let source = marked.replace(['«', '»'], "");
        let show = |diagnostic: &Diagnostic| {
            let Diagnostic { span, message, help, .. } = diagnostic;
            let [start, end] = [span.start, span.end].map(|at| at as usize - PRELUDE.len());
            let pointed =
                format!("{}«{}»{}", &source[..start], &source[start..end], &source[end..]);
            (diagnostic.severity, pointed, format!("{message}. {}", help.as_ref().unwrap()))
        };
        let found: Vec<_> = answer(&format!("{PRELUDE}{source}")).iter().map(show).collect();
        if !matches!(&found[..], [it] if (it.0, &&it.1[..]) == (severity, marked) && it.2.contains(words))
        {
            wrong.push(format!("{marked} gave {found:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

fn race_diagnostics(source: &str) -> Vec<Diagnostic> {
    races(source).diagnostics
}

#[test]
fn a_function_that_is_dropped_gets_a_warning_from_every_analysis() {
    let rows = [
        (r"fork («\u. x := 1»); x := 2", "Write `fork (x := 1)`"),
        ("let f u = x := 1 in fork «f»; x := 2", "Write `fork (f ())`"),
        ("let rec f n = x := n; f n in fork «f»; x := 2", "Write `fork (f n)`"),
        ("let f a b = x := b in fork («f 1»); x := 2", "all its arguments: `fork (f 1 b)`"),
        ("let f r = r := 1 in fork («f», x); x := 2", "`fork` does not call"),
        (r"let spawn f = fork «f» in spawn (\u. x := 1); x := 2", "Write `fork (f ())`"),
        (r"let drop f = «f»; () in drop (\u. 1); drop (\u. true)", "`;` drops it"),
        ("let job = x := 1 in fork «job»; x := 2", "the new thread does nothing"),
        ("«add 1»; 2", "`add 1` still lacks the argument `b`"),
        ("let f a b = b in «f (1, 2)»; 2", "A pair is one argument"),
        ("«add»; 2", "write `add a b`"),
        (r"(«\u. x := 1»); 2", "just its body: `x := 1`"),
        ("let make u = let r = ref 0 in \\v. r := v in «make ()»; 2", "`;` drops it"),
        ("let rec stop u = stop u in (let y = 1 in x := y; «add y»); 2", "`;` drops it"),
        ("let _ = «add 1» in 2", "`_` is not used"),
        ("let _ = «add» in 2", "write `add a b`"),
        ("let sum = «add 1» in 2", "`sum` is not used"),
    ];
    check(Severity::Warning, race_diagnostics, &rows);
    // These programs have references, which intersections refuse, and on which `shivers` has a note.
    let refusing = [Analysis::Intersection, Analysis::Exact, Analysis::Union];
    for &analysis in Analysis::NAMED.iter().filter(|it| !refusing.contains(it)) {
        let diagnostics = |source: &str| {
            let mut all = analyze(source, analysis).into_report().diagnostics;
            all.retain(|it| (it.severity, it.code) != (Severity::Note, Code::Unsupported));
            all
        };
        check(Severity::Warning, diagnostics, &rows);
    }
}

#[test]
fn each_branch_that_drops_a_function_gets_a_warning_and_the_answer_stands() {
    let source =
        format!("{PRELUDE}(case [1] of [] -> add 1 | y :: _ -> if true then add y else add 3); 4");
    let report = races(&source);
    let places: Vec<_> = report.diagnostics.iter().map(|it| &source[it.span.range()]).collect();
    assert_eq!(places, ["add 1", "add y", "add 3"]);
    assert_eq!((report.status, report.diagnostics[0].code), (Status::Ok, Code::Unused));
    assert_eq!(races(&format!("{PRELUDE}{}0", "add 1; ".repeat(500))).diagnostics.len(), 20);
}

#[test]
fn code_that_a_race_verdict_leaves_out_gets_a_warning() {
    let rows = [
        ("let «main» u = fork (x := 1); x := 2 in main", "`main ()` or `fork (main ())`"),
        ("let «main» u = let y = ref 0 in fork (y := 1); y := 2 in ()", "the new thread"),
        ("let «go» r = fork (r := 1); r := 2 in ()", "`go r`"),
        (
            "let set u = x := 1 in let «main» u = fork (set ()); set () in ()",
            "`main` is never called",
        ),
        ("let rec «work» u = x := 1; work u in fork (); x := 2", "the use of `x`"),
        ("let «audit» u = !x in fork (x :={l} 1); x :={l} 2", "the use of `x`"),
        (
            "let y = ref 0 in let set r = r := 1 in let «job» u = set x in fork (set y); !x",
            "the use of `x`",
        ),
        (r"let jobs = [«\u. x := 1»] in fork (); x := 2", "is never called"),
        (
            "let f a «b» = x := b in let job = ref (f 1) in fork (); x := 2",
            "no call gives the argument `b`",
        ),
        ("let rec serve u = x := 1; serve u in «serve ()»; fork (x := 2)", "`fork (serve ())`"),
    ];
    check(Severity::Warning, race_diagnostics, &rows);
}

fn assert_no_warning<'a>(source: impl Into<labelflow::Source<'a>>) {
    let source = source.into();
    for found in
        [source.races().diagnostics, source.analyze(Analysis::Closure).into_report().diagnostics]
    {
        assert_eq!(found.iter().find(|it| it.severity == Severity::Warning), None, "{source:?}");
    }
}

#[test]
fn ordinary_programs_get_no_warning() {
    for source in [
        "add 1",
        "let inc = add 1 in inc 2; inc",
        "let unused u = x := 1 in x := 2",
        r"let alias = add in let table = (add, \y. y) in 0",
        "let make u = let r = ref 0 in \\v. r := v in let spare = make () in let _ = make () in 0",
        "let get u = !{l} x in fork (x :={l} 1); x :={l} 2",
        "let sum n = let total = ref 0 in total := n; !total in fork (x :={l} 1); x :={l} 2",
        "let spawn f = fork (f ()) in fork (x :={l} 1); x :={l} 2",
        "let reset u = x := 0 in fork (x := 1); x := 2",
        "let rec serve u = x :={l} 1; serve u in fork (serve ()); serve ()",
        "let rec stop u = stop u in let twice f = f (); f () in fork (twice stop); twice (\\u. !x)",
        "fix again. (x :={l} 1; fork again)",
    ] {
        assert_eq!(races(&format!("{PRELUDE}{source}")).status, Status::Ok, "{source}");
        assert_no_warning(&format!("{PRELUDE}{source}"));
    }
}

#[test]
fn no_example_lesson_or_test_program_gets_a_warning() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let texts = |folder: &str| {
        let paths = fs::read_dir(root.join(folder)).unwrap().map(|file| file.unwrap().path());
        paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
    };
    let mut sources = programs::cases();
    sources.extend(texts("tests/programs").chain(texts("www/examples")));
    for (path, lesson) in texts("www/lessons") {
        let path = path.with_extension(if lesson.contains("```lf-ml") { "ml" } else { "lf" });
        let blocks = lesson.split("```lf").skip(1).map(|rest| rest.split("```").next().unwrap());
        let programs = blocks
            .map(|block| block.split_once('\n').unwrap().1)
            .chain(lesson.split("'''").skip(1).step_by(2));
        sources.extend(programs.map(|text| (path.clone(), text.to_owned())));
    }
    assert!(sources.len() > 120, "{}", sources.len());
    sources.iter().for_each(|(path, text)| assert_no_warning(programs::source(path, text)));
}

#[test]
fn a_keyword_that_is_taken_for_a_function_is_told_what_to_write() {
    let rows = [
        ("let f u = x := 1 in «fork f» ()", "Write `fork (f ())`"),
        ("«fork add» 1 2; x := 2", "Write `fork (add 1 2)`"),
        (r"\f. «fork f» x", "Write `fork (f x)`"),
        ("«fork x» := 1", "Write `fork (x := 1)`"),
        ("«fork !x» + 1", "Write `fork (!x + 1)`"),
        ("«fork (x := 1)»\nx := 2", "put `;` before it"),
        ("«acquire l»\nx := 2", "put `;` before it"),
        ("«newlock» ()", "`newlock` takes no argument"),
        ("let get u = l in acquire «get» ()", "Write `acquire (get ())`"),
        ("let get u = x in !«get» ()", "Write `!(get ())`"),
        ("«ref add» 1 2", "Write `ref (add 1 2)`"),
        ("«inl add» 1", "Write `inl (add 1)`"),
        ("«ref 1» + 2", "Write `ref (1 + 2)`"),
        ("release «()»", "A lock is needed"),
        ("acquire «(l, l)»", "one lock at a time"),
        ("«x» ()", "leave out the `()`"),
        ("add «(1, 2)»", "`f a b`"),
        ("let f p = p.1 + p.2 in f «1» 2", "`f (a, b)`"),
        ("«add» -1", "`f (-1)`"),
    ];
    check(Severity::Error, race_diagnostics, &rows);
}

#[test]
fn advice_on_a_mismatch_fits_both_its_ends() {
    let rows = [
        ("«true» + 1", "A boolean is no number"),
        ("add «true»", "A boolean is no number"),
        ("if0 «true» then 1 else 2", "`if` rather than `if0`"),
        ("if «1» then 1 else 2", "write `if0`"),
        (r"(\b. if b then 1 else 2) «3»", "To make a boolean"),
        ("«true» == false", "write `a = b`"),
        ("if true then 1 else «false»", "Both branches"),
        ("if true then x := 1 else «x»", "`; ()`"),
        ("«x» + 1", "Read the reference"),
        ("«ref true» + 1", "both a `ref` and an `int`. Change one"),
        ("acquire «x»", "A lock is needed"),
        ("«x» == 1", "To store in it, write `:=`"),
        ("«!x» := 1", "with no `!`"),
        ("let y = 1 in «y» := 2", "Make one with `ref`"),
        ("!«true»", "not a"),
        ("«add 1» + 1", "An argument may be missing"),
        ("if «add 1» then 1 else 2", "both a function and a `bool`. Change one"),
        ("«pack 1» + 1", "Open the package"),
        ("«pack true» + 1", "both a package and an `int`. Change one"),
        ("unpack (a, b) = «(1, 2)» in a", "`let (x, y) = p in`"),
        (r"(\f. f ()) «1»", "A function is needed"),
        ("«[1]» + [2]", "`x :: xs`"),
        ("1 :: «2»", "`[x]`"),
        ("«(1, 2)» + 3", "`.1` or `.2`"),
        ("case «true» of inl a -> a | inr b -> b", "tested with `if`"),
    ];
    check(Severity::Error, race_diagnostics, &rows);
}

#[test]
fn a_look_alike_is_told_which_character_is_meant() {
    let rows = [
        ("«（»1 + 2）", "`（` (U+FF08) only looks like `(`. Write `(`"),
        ("(1«，»2)", "Write `,`"),
        ("let y «＝» 1 in y", "Write `=`"),
        ("x :«＝» 1", "Write `=`"),
        ("fun y -«＞» y", "Write `>`"),
        ("1 «＞» 2", "Write `>`"),
        ("1 «／»／ comment", "Write `/`"),
        ("«１» + 2", "Write `1`"),
        ("«1２»", "Write `12`"),
        ("1«＾»L", "Write `^`"),
        ("«ｌｅｔ» y = 1 in y", "Write `let`"),
        ("let y = 1 «ｉｎ» y", "Write `in`"),
        ("«ｔｒｕｅ»", "Did you mean `true`?"),
        ("!«ｘ»", "Did you mean `x`?"),
        ("!«х»", "`х` (U+0445) only looks like `x`"),
        ("!«𝑥»", "Did you mean `x`?"),
        ("1 «—» 2", "Write `-`"),
        ("1 «ー» 2", "Did you mean `-`?"),
        ("fun y «➔» y", "Write `->`"),
        ("fun y «⟹» y", "Write `->`"),
        ("«¥»y. y", r"Write `\`"),
        ("x := 1«\u{37e}» 2", "Write `;`"),
        ("let y«‘» = 1 in 2", "Write `'`"),
        ("«“»one”", "only looks like `\"`"),
        ("1 +«\u{2800}»2", "a plain space"),
        ("1 + «\u{202e}»2", "an invisible character"),
        ("«(*» comment *） 1", "only looks like `*)`"),
        ("1 «⊕» 2", "Remove this character"),
    ];
    check(Severity::Error, race_diagnostics, &rows);
}

#[test]
fn every_full_width_sign_is_named() {
    for wide in ('\u{ff01}'..='\u{ff5e}').filter(|wide| !wide.is_alphabetic()) {
        let meant = char::from_u32(u32::from(wide) - 0xfee0).unwrap();
        let message = &races(&format!("1 {wide} 2")).diagnostics[0].message;
        assert!(message.ends_with(&format!("only looks like `{meant}`")), "{message}");
    }
}
