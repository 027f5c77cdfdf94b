//! The cause of each alarm on the programs of textbook.txt.

use labelflow::{Severity, races, run};

#[test]
fn each_alarm_on_a_textbook_program_points_at_its_cause() {
    let text = include_str!("textbook.txt").replace("\r\n", "\n");
    let programs: Vec<_> = text.split("\n== ").skip(1).collect();
    assert!(programs.len() >= 20);
    let mut wrong = Vec::new();
    for expected in programs {
        let (heading, marked) = expected.split_once('\n').unwrap();
        let (name, _) = heading.split_once(':').unwrap();
        let source = marked.replace(['«', '»'], "");
        let (report, run) = (races(&source), run(&source));
        assert!(run.exhaustive, "{name}");
        assert!(report.diagnostics.iter().all(|it| it.severity == Severity::Note), "{name}");

        let truth = if run.races.is_empty() { "safe" } else { "racy" };
        let cause = report.locations.into_iter().find_map(|location| location.evidence?.cause);
        let found = cause.map_or(format!("{name}: {truth}\n{source}"), |cause| {
            let (kind, place) = (serde_json::to_value(cause.kind).unwrap(), cause.span.range());
            let (before, after) = (&source[..place.start], &source[place.end..]);
            format!(
                "{name}: {truth} {}\n{before}«{}»{after}",
                kind.as_str().unwrap(),
                &source[place]
            )
        });
        wrong.extend((found != expected).then_some(found));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_cause_says_what_to_change() {
    for (source, message, help) in [
        (
            "let x = ref 0 in fork (x := 1); x := 2",
            "neither this write of `x` nor the other access takes a lock",
            "`let l = newlock in`",
        ),
        (
            "let l = newlock in let x = ref 0 in acquire l; fork (x := 1); x := 2",
            "the parent holds `l` here",
            "Acquire `l` inside the `fork`",
        ),
        (
            include_str!("../../../tests/cases/locks/lock-inside-plain-pair.lf"),
            "`X` travels with its lock in this plain pair",
            "`pack (l, r) as exists k c. lock^k * ref^c int`",
        ),
        (
            include_str!("../../../tests/cases/locks/fresh-lock-each-round.lf"),
            "makes a new lock each time",
            "Make the lock once, where `X` is made",
        ),
        (
            "let l = newlock in let done = ref false in let x = ref 0 in
             fork (x := 1; done :={l} true); if !{l} done then !x else 0",
            "neither this write of `x`",
            "testing a flag",
        ),
        (
            "let start r = fork (r := 1) in let rec all n = if0 n then [] else ref 0 :: all (n - 1) in
             let rec each l = case l of [] -> () | r :: rest -> start r; each rest in each (all 2)",
            "neither this write of `ref 0`",
            "make it inside the `fork`",
        ),
    ] {
        let cause = races(source).locations.into_iter().find_map(|it| it.evidence?.cause).unwrap();
        assert!(cause.message.contains(message) && cause.help.contains(help), "{cause:?}");
    }
}
