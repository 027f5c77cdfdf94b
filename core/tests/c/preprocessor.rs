//! The preprocessor, seen through the names of the variables that a program ends up writing.

use labelflow::{CSource, Include, Severity};

use crate::races;

/// `before` comes first, and `statement` must then write the global variable `name` and no other.
#[track_caller]
fn assert_writes(before: &str, statement: &str, name: &str) {
    let report = races(&format!("{before}\nint {name};\nint main() {{ {statement}; }}"));
    let names: Vec<_> = report.locations.iter().map(|location| &*location.text).collect();
    assert_eq!((&names[..], &report.diagnostics[..]), (&[name][..], &[][..]), "{before}");
}

#[test]
fn macros_expand_as_the_standard_says() {
    assert_writes("#define a a", "a = 1", "a");
    assert_writes("#define a b\n#define b a", "a = 1", "a");
    assert_writes("#define f(x) x\n#define g f", "g(g(v)) = 1", "v");
    assert_writes("#define f(x) f", "f(0) = 1", "f");
    assert_writes("#define cat(a, b) a ## b\n#define n 1", "cat(v, n) = 1", "vn");
    assert_writes(
        "#define cat(a, b) a ## b\n#define on(a, b) cat(a, b)\n#define n 1",
        "on(v, n) = 1",
        "v1",
    );
    assert_writes("#define cat(a, b, c) a ## b ## c", "cat(, v, ) cat(, , ) cat(+, , =) 1", "v");
    assert_writes("#define say(x) puts(#x)", "say(w = \"\\\"\"); v = 1", "v");
    assert_writes("#define all(...) (__VA_ARGS__)", "all(1, (2, 3), v = 1)", "v");
    assert_writes("#define say(f, rest...) printf(f, ## rest)", "say(\"\"); say(\"\", v = 1)", "v");
    assert_writes("#define a b\n#undef a", "a = 1", "a");
    assert_writes("#define set(x) \\\r\n x = 1 // \\\n w = 1", "se\\\nt(\nv)", "v");
    assert_writes("#define set(x) x = 1", "set(\n#if 0\nw\n#else\nv\n#endif\n)", "v");
    assert_writes("# 7 \"other.c\" 2\n#line 9\n#pragma merger(0)\n#", "v = 1", "v");
}

#[test]
fn conditions_are_worked_out() {
    let holding = [
        "defined A && !defined(B)",
        "A * 2 + 1 == 7",
        "-1 < 0 && -1 > 0u",
        "0 && 1 / 0 || 'a' == 97",
        "B ? 0 : 1 << 4 >> 4",
    ];
    for test in holding {
        assert_writes(
            &format!(
                "#define A 3\n#if !({test})\n#error it's off\n#elif {test}\n#define n v\n#else\n#define n w\n#endif"
            ),
            "n = 1",
            "v",
        );
    }
    assert_writes("#if 0\n#if 1\n#define v w\n#else\n#define v w\n#endif\n#endif", "v = 1", "v");
}

#[test]
fn code_from_a_macro_points_at_its_use() {
    let text = "#define BUMP(n) total += n\nint total;\nvoid *f() { BUMP(2); }\nint main() { pthread_t t; for (;;) pthread_create(&t, 0, f, 0); }";
    assert_eq!(&text[races(text).locations[0].racing[0].span.range()], "BUMP(2)");
}

#[test]
fn a_place_in_a_header_has_its_file() {
    let text = "#include \"a.h\"\n#include \"a.h\"\n#include <lost.h>\nint main() { pthread_t t; for (;;) pthread_create(&t, 0, f, 0); }";
    let find = |include: Include| match (include.name, include.from) {
        ("a.h", None) => Some(("dir/a.h".into(), "#pragma once\n#include \"b.h\"".into())),
        ("b.h", Some("dir/a.h")) => {
            Some(("dir/b.h".into(), "int n;\nvoid *f() { n += STEP; }".into()))
        }
        _ => None,
    };
    let report = CSource::new(text).define("STEP", "2").headers(&find).check().into_report();
    let racing = &report.locations.iter().find(|location| location.race).unwrap().racing[0];
    assert_eq!((racing.file.as_deref(), racing.line, racing.column), (Some("dir/b.h"), 2, 13));
    assert_eq!(&text[racing.span.range()], "#include \"a.h\"");
    let [note] = &report.diagnostics[..] else { panic!("{:?}", report.diagnostics) };
    assert_eq!((note.severity, note.line, report.assumptions[0].line), (Severity::Note, 3, 3));
}

#[test]
fn every_built_in_header_can_be_included_with_the_others() {
    let names = "pthread semaphore sched stdatomic assert ctype errno fcntl limits math setjmp signal stdarg stdbool \
        stddef stdint stdio stdlib string time unistd sys/types sys/time";
    let all: Vec<_> = names.split(' ').map(|name| format!("#include <{name}.h>\n")).collect();
    all.iter()
        .chain([&all.concat()])
        .for_each(|headers| assert_writes(headers, "v = sizeof(size_t)", "v"));
}
