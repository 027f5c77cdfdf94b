//! The format of a lesson.

use labelflow_lessons::{Block, Claim, Extent, Lesson, check, read};

fn lesson(body: &str) -> Result<Lesson, String> {
    read::lesson("07-sample", &format!("# Title\n\nSummary.\n\n{body}"))
}

fn prose(body: &str) -> String {
    match &lesson(body).unwrap().blocks[..] {
        [Block::Prose(markup)] => markup.0.trim().to_owned(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn stated_results_are_taken_out_of_the_program() {
    let text = "```lf let types\n1^A +^P 0\n// expect run: A->P\n// expect let lacks A->P\n```";
    let lesson = lesson(text).unwrap();
    let [Block::Example(example)] = &lesson.blocks[..] else { panic!() };
    assert_eq!((&*lesson.name, &*lesson.title), ("sample", "Title"));
    let setup = &example.setup;
    assert_eq!(
        (&*setup.source, &*setup.analysis, setup.panel.name()),
        ("1^A +^P 0", "let", "Types")
    );
    let claim =
        |judge: &str, extent| Claim::Flows(judge.into(), extent, vec![("A".into(), "P".into())]);
    assert_eq!(example.claims, [claim("run", Extent::Exactly), claim("let", Extent::Lacks)]);
}

#[test]
fn a_file_from_windows_reads_the_same() {
    let text = "# Title\n\nSummary.\n\n```lf\n1^A\n+^P 0\n// expect cfl: A->P\n```\n";
    let saved = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    assert_eq!(read::lesson("a", &saved).unwrap(), read::lesson("a", text).unwrap());
}

#[test]
fn raw_html_stays_text() {
    assert_eq!(prose("a <b onclick=x>b</b>"), "<p>a &lt;b onclick=x&gt;b&lt;/b&gt;</p>");
    assert_eq!(prose("<script>x</script>"), "<p>&lt;script&gt;x&lt;/script&gt;</p>");
}

#[test]
fn unsafe_links_and_pictures_leave_only_their_words() {
    let addresses =
        ["javascript:x", "JaVaScRiPt:x", "java&#9;script:x", "javascript&colon;x", "data:,x"];
    for address in addresses {
        assert_eq!(prose(&format!("[words]({address})")), "<p>words</p>", "{address}");
    }
    assert_eq!(prose("<javascript:x>"), "<p>javascript:x</p>");
    assert_eq!(prose("![words](https://example.org/a.png)"), "<p>words</p>");
    for address in ["https://example.org/a:b", "#packages", "notes/week:1.pdf"] {
        assert_eq!(
            prose(&format!("[a]({address})")),
            format!("<p><a href=\"{address}\">a</a></p>")
        );
    }
}

#[test]
fn links_to_lessons_are_resolved_and_no_other_text_is() {
    let body = "[a](#lists) [b](notes.pdf#top) `<a href=\"#code\">`\n\n".to_owned()
        + &EXERCISE.replace("ask = '?'", "ask = '?'\nhint = '[c](#locks \"Title\")'");
    let mut lesson = read::lesson("sample", &format!("# T\n\n[s](#)\n\n{body}")).unwrap();
    lesson.resolve_links(|name| format!("at/{name}"));

    assert_eq!(lesson.summary.0.trim(), r#"<p><a href="at/">s</a></p>"#);
    let Block::Prose(text) = &lesson.blocks[0] else { panic!("{:?}", lesson.blocks[0]) };
    assert!(text.0.contains(r#"<a href="at/lists">a</a> <a href="notes.pdf#top">"#), "{text:?}");
    assert!(text.0.contains("#code"), "{text:?}");
    let hint = lesson.exercises().next().unwrap().hint.as_ref().unwrap();
    assert!(hint.0.contains(r#"<a href="at/locks" title="Title">c</a>"#), "{hint:?}");
}

const EXERCISE: &str = "```exercise\nid = 'a'\nkind = 'flows'\nask = '?'\nprogram = '1^A +^P 0'\nsolution = 'A->P'\n```\n";

#[test]
fn a_slip_in_the_format_is_named_with_its_line() {
    let slips = [
        ("```lf cfl graph\n1\n```".to_owned(), "5: `graph` is not a panel"),
        ("```lf\n1\n// expect cfl: A -> P\n```".into(), "5: `A` is not a flow"),
        ("```lf\n1\n// expect cfl A->P\n```".into(), "5: `cfl A->P` is not a claim"),
        ("- a\n\n  ```lf\n  1\n  ```".into(), "7: a program cannot be inside a list"),
        ("# Again".into(), "5: a lesson has one title"),
        (EXERCISE.replace("ask", "aks"), "unknown field `aks`"),
        (
            EXERCISE.replace("flows", "write"),
            "5: `annotate`, `repackage` and `write` need a `goal`",
        ),
        (EXERCISE.repeat(2), "12: another exercise has the id `a`"),
    ];
    for (body, expected) in slips {
        let error = lesson(&body).unwrap_err();
        assert!(error.contains(expected), "{error}");
    }
    assert!(read::lesson("a", "").unwrap_err().contains("starts with its title"));
    assert!(read::lesson("my lesson", "# T\n\nS").unwrap_err().contains("name the file"));
}

#[test]
fn a_lesson_that_is_wrong_is_found_out() {
    let wrong = [
        ("```lf\n1 +\n```".to_owned(), "not accepted"),
        ("```lf best\n1\n```".into(), "`best`, which is not an analysis"),
        ("```lf\n1^A +^P 0\n// expect cfl:\n```".into(), "`A` reaches `P`"),
        ("```lf\n1^A +^P 0\n// expect cfl lacks A->Q\n```".into(), "no label `Q`"),
        ("```lf\n1\n// expect cfl: !escape\n```".into(), "does not give the error"),
        ("```lf\nlet f x = x in f 1\n// expect type f: int\n```".into(), "`f` has the type"),
        ("```lf\nref^X 1\n// expect races: X\n```".into(), "X"),
        (EXERCISE.replace("'A->P'", "''"), "The solution fails"),
        (EXERCISE.replace("'A->P'", "''").replace("1^A", "1"), "passed by doing nothing"),
    ];
    for (body, expected) in wrong {
        let faults = check::faults(&lesson(&body).unwrap());
        assert!(
            matches!(&faults[..], [(5, fault)] if fault.contains(expected)),
            "{body}: {faults:?}"
        );
    }
    assert_eq!(check::faults(&lesson(EXERCISE).unwrap()), []);
}

#[test]
fn the_lesson_in_the_manual_is_sound() {
    let manual = include_str!("../../docs/teaching.md").replace("\r\n", "\n");
    let (_, rest) = manual.split_once("````markdown\n").unwrap();
    let lesson = read::lesson("sample", rest.split_once("````").unwrap().0).unwrap();
    assert_eq!(lesson.exercises().count(), 1);
    assert_eq!(check::faults(&lesson), []);
}
