//! Text that is wrong, huge or oddly saved.

use labelflow::{Analysis, CSource, Code, Export, Language, Source, Status, decode_c};

use crate::{cases, races, racing_lines};

#[test]
fn a_mistake_is_pointed_at() {
    let rows = [
        ("int main() { int x = «1»\n return x; }", "`;` is missing"),
        ("int main() { f(1«;» }", "expected `)`"),
        ("int main() «{» if (1) { }", "never closed"),
        ("int main() { puts(«\"»a); }", "not closed"),
        ("int main() { } «/»* a", "comment"),
        ("int main() { 1 «@» 2; }", "no part of C"),
        ("int main() { «break;» }", "no loop"),
        ("«#if 1»\nint main() { }", "`#endif`"),
        ("«#endif»", "no `#if`"),
        ("«#inclde <a.h>»", "not a directive"),
        ("#define f(a, b) a\nint x = «f»(1);", "takes 2 arguments"),
        ("«»int f() { }", "no `main`"),
    ];
    let mut wrong = Vec::new();
    for (marked, words) in rows {
        let text = marked.replace(['«', '»'], "");
        let report = CSource::new(&text).check().into_report();
        let (first, at) = (&report.diagnostics[0], report.diagnostics[0].span.range());
        let pointed = format!("{}«{}»{}", &text[..at.start], &text[at.clone()], &text[at.end..]);
        if pointed != marked || !first.message.contains(words) || report.status != Status::Error {
            wrong.push(format!("{marked:?} gave {pointed:?}: {}", first.message));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn only_races_are_asked_of_c() {
    let source = Source::new("int main() { }", Language::C);
    for refusal in
        [&source.analyze(Analysis::Cfl).report().diagnostics[0], &source.run().diagnostics[0]]
    {
        assert!(
            refusal.code == Code::Unsupported && refusal.help.as_ref().unwrap().contains("`races`")
        );
    }
}

#[test]
fn a_file_gives_one_answer_however_it_is_saved() {
    for (name, text) in cases::all() {
        let windows =
            format!("/* caf? */ char *s_ = \"?\"; // ?\r\n{}\x1a", text.replace('\n', "\r\n"));
        let latin: Vec<u8> = windows
            .bytes()
            .enumerate()
            .map(|(at, byte)| if byte == b'?' && at < 40 { 0xE9 } else { byte })
            .collect();
        let wide: Vec<u8> =
            format!("\u{feff}{windows}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let clean = racing_lines(&races(&format!("\n{text}")));
        for bytes in [latin, format!("\u{feff}{windows}").into_bytes(), wide] {
            assert_eq!(racing_lines(&races(&decode_c(&bytes).unwrap())), clean, "{name}");
        }
    }
    assert_eq!(decode_c(b"int caf\xE9;").unwrap_err().code, Code::Encoding);
}

/// Ways to nest, each with the number of levels that must be accepted.
fn nested(scale: usize) -> Vec<String> {
    let around = |open: &str, inner: &str, close: &str, count: usize| {
        format!("{}{inner}{}", open.repeat(count * scale), close.repeat(count * scale))
    };
    let statements = [
        around("(", "x", ")", 190),
        around("{", "x;", "}", 190),
        around("f(", "x", ")", 190),
        around("a[", "x", "]", 190),
        around("({", "x", ";})", 95),
        around("(int)(", "x", ")", 135),
        around("sizeof(int[", "x", "])", 8),
        format!("int {}", around("(", "y", ")", 190)),
        format!("int y[] = {}", around("{", "x", "}", 190)),
        around("struct {", "int y;", "} y;", 190),
        around("(struct s){", "x", "}", 135),
        around("x + ", "x", "", 480),
        around("x = ", "x", "", 480),
        around("x ? x : ", "x", "", 480),
        around("x && ", "x", "", 480),
        around("- ", "x", "", 480),
        around("(int)", "x", "", 480),
        around("if (x) x++; else ", "x", "", 950),
        around("while (x) ", "x", "", 320),
        format!("switch (x) {{ {} }}", around("case 1: ", "x;", "", 950)),
    ];
    statements.map(|it| format!("int x, a[1]; struct s {{ int n; }}; int f(int n) {{ return n; }} int main() {{ {it}; }}")).into()
}

#[test]
fn nesting_is_read_up_to_its_limit_on_a_small_stack() {
    let thread = std::thread::Builder::new().stack_size(256 << 10);
    thread.spawn(|| nested(1).iter().for_each(|text| drop(races(text)))).unwrap().join().unwrap();
}

#[test]
fn what_is_too_deep_or_explodes_gets_a_limit() {
    let doubling = |use_twice: &str| {
        let lines = (0..60).map(|n| {
            use_twice.replace("NEXT", &format!("m{}", n + 1)).replace("OWN", &format!("m{n}"))
        });
        lines.collect::<Vec<_>>().join("\n")
    };
    let mut texts = nested(20);
    texts.extend([
        format!("{}\nm0", doubling("#define OWN NEXT NEXT")),
        format!("{}\n#define m60\nm0", doubling("#define OWN NEXT NEXT")),
        format!("{}\nm0(a)", doubling("#define OWN(x) NEXT(x ## x)")),
        format!("#define s(x) #x\n#define t(x) s(x x)\n{}a{}", "t(".repeat(100), ")".repeat(100)),
        format!("#define f(x) x\n{}a{}", "f(".repeat(50_000), ")".repeat(50_000)),
        format!("#if {}1\n#endif", "(".repeat(100_000)),
        "#include \"self.h\"".to_owned(),
    ]);
    let find =
        |_: labelflow::Include| Some(("self.h".to_owned(), "#include \"self.h\"\n".repeat(2)));
    for text in texts {
        let report = CSource::new(&text).headers(&find).check().into_report();
        assert_eq!(report.diagnostics[0].code, Code::Limit, "{}", &text[..text.len().min(120)]);
    }
}

#[test]
fn long_programs_and_many_contexts_get_verdicts() {
    let lines =
        |count: usize, line: &dyn Fn(usize) -> String| (0..count).map(line).collect::<String>();
    let racing = |body: &str| {
        format!(
            "void *f() {{ {body} }} int main() {{ pthread_t t; for (;;) pthread_create(&t, 0, f, 0); }}"
        )
    };
    let doubling = lines(60, &|n| format!("void g{}(int *p) {{ g{n}(p); g{n}(p); }}\n", n + 1));
    let chain = lines(3_000, &|n| format!("void g{}(int *p) {{ g{n}(p); }}\n", n + 1));
    for text in [
        format!("int x; void g0(int *p) {{ ++*p; }} {doubling} {}", racing("g60(&x);")),
        format!("int x; void g0(int *p) {{ ++*p; }} {chain} {}", racing("g3000(&x);")),
        format!("int x; {}", racing(&lines(20_000, &|n| format!("if (x) x = {n};\n")))),
    ] {
        assert!(
            races(&text).locations.iter().any(|location| location.text == "x" && location.race)
        );
    }
}

#[test]
fn a_damaged_program_never_panics() {
    let (mut random, texts): (_, Vec<_>) =
        (fastrand::Rng::with_seed(1), cases::all().map(|case| case.1).collect());
    let mut accepted = 0;
    for _ in 0..1_500 {
        let mut words: Vec<&str> =
            texts[random.usize(..texts.len())].split_inclusive([' ', '(', ')', ',', ';']).collect();
        let places = [(); 2].map(|()| random.usize(words.len() / 2..words.len()));
        words[places[0]] = if random.bool() { words[places[1]] } else { "" };
        let checked = CSource::new(&words.concat()).check();
        accepted += usize::from(checked.export("", Export::Svg).is_ok());
    }
    assert!(accepted > 200, "{accepted}");
}
